//! One connection to the broker, for one order. It never reconnects, so nothing is sent late.

use rumqttc::{AsyncClient, Event, EventLoop, Packet, QoS};

use crate::{broker, dialect::Message, endpoint::Endpoint, subscription::NO_TOPIC};

pub struct Sender<'a> {
    broker: &'a Endpoint,
    client: AsyncClient,
    events: EventLoop,
}

impl<'a> Sender<'a> {
    pub async fn connect(broker: &'a Endpoint, id: &str) -> Result<Self, String> {
        let (client, events) = broker::client(broker::options(broker, id)?);
        let mut sender = Sender { broker, client, events };
        while !matches!(sender.poll().await?, Event::Incoming(Packet::ConnAck(_))) {}
        Ok(sender)
    }

    /// Returns once the broker has passed it on. It is neither retained nor acknowledged, so a
    /// broker keeps no such message for a lock that has lost its connection.
    pub async fn send(&mut self, (topic, payload): Message) -> Result<(), String> {
        (self.client.try_publish(topic, QoS::AtMostOnce, false, payload))
            .and_then(|()| self.client.try_unsubscribe(NO_TOPIC))
            .map_err(|error| error.to_string())?;
        while !matches!(self.poll().await?, Event::Incoming(Packet::UnsubAck(_))) {}
        Ok(())
    }

    async fn poll(&mut self) -> Result<Event, String> {
        self.events.poll().await.map_err(|error| broker::complaint(self.broker, error))
    }
}
