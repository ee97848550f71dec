//! Listens to topics on the broker for as long as it is wanted, and connects again after a failure.
//! It publishes nothing, so nothing can be sent late on it.

use std::{thread, time::Duration};

use rand::{rngs::OsRng, Rng};
use rumqttc::{Event, Packet, Publish, QoS, SubscribeFilter, SubscribeReasonCode};

use crate::{broker, endpoint::Endpoint, host};

/// A topic to which nobody has subscribed. To unsubscribe from it is a request that a broker must
/// answer, and so shows that it has dealt with all that came before.
pub const NO_TOPIC: &str = "taco/none";
/// A dead connection is noticed within twice this.
const KEEP_ALIVE: Duration = Duration::from_secs(10);
const RECONNECT_PAUSE: Duration = Duration::from_millis(500);

pub enum Heard {
    /// It has subscribed, and most brokers have sent their retained messages by now.
    Connected,
    Lost(String),
    Message(Publish),
}

/// Gives `hear` all that happens, on a thread of its own, until that yields false.
pub fn start(
    broker: &Endpoint,
    topics: Vec<String>,
    mut hear: impl AsyncFnMut(Heard) -> bool + Send + 'static,
) {
    let (broker, id) = (broker.clone(), format!("tacosub{:016x}", OsRng.gen::<u64>()));
    thread::spawn(move || {
        host::block_on(async {
            while let Err(cause) = listen(&broker, &id, &topics, &mut hear).await {
                if !hear(Heard::Lost(cause)).await {
                    break;
                }
                tokio::time::sleep(RECONNECT_PAUSE).await;
            }
            Ok(())
        })
    });
}

async fn listen(
    broker: &Endpoint,
    id: &str,
    topics: &[String],
    hear: &mut impl AsyncFnMut(Heard) -> bool,
) -> Result<(), String> {
    let mut options = broker::options(broker, id)?;
    options.set_keep_alive(KEEP_ALIVE);
    let (client, mut events) = broker::client(options);
    let filters = topics.iter().map(|topic| SubscribeFilter::new(topic.clone(), QoS::AtMostOnce));
    (client.try_subscribe_many(filters).and_then(|()| client.try_unsubscribe(NO_TOPIC)))
        .map_err(|error| error.to_string())?;
    loop {
        let heard = match events.poll().await.map_err(|error| broker::complaint(broker, error))? {
            Event::Incoming(Packet::SubAck(ack))
                if ack.return_codes.contains(&SubscribeReasonCode::Failure) =>
            {
                return Err(broker::complaint(broker, "it refuses the device's topics"));
            }
            Event::Incoming(Packet::UnsubAck(_)) => Heard::Connected,
            Event::Incoming(Packet::Publish(message)) => Heard::Message(message),
            _ => continue,
        };
        if !hear(heard).await {
            return Ok(());
        }
    }
}
