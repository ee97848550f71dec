//! Connections to the MQTT broker.

use std::{fmt::Display, sync::Arc, time::Duration};

use rumqttc::{AsyncClient, EventLoop, MqttOptions, TlsConfiguration, Transport};

use crate::{endpoint::Endpoint, tls};

const MAX_PACKET_BYTES: usize = 64 * 1024;
const MAX_WAITING_REQUESTS: usize = 16;
const KEEP_ALIVE: Duration = Duration::from_secs(30);

/// A clean session: the broker keeps nothing for this client.
pub fn options(broker: &Endpoint, client_id: &str) -> Result<MqttOptions, String> {
    let port = broker.url().port().unwrap_or(if broker.is_secure() { 8883 } else { 1883 });
    let mut options = MqttOptions::new(client_id, broker.host(), port);
    options.set_keep_alive(KEEP_ALIVE).set_max_packet_size(MAX_PACKET_BYTES, MAX_PACKET_BYTES);
    if let Some(login) = broker.login() {
        options.set_credentials(login.name, login.password);
    }
    if broker.is_secure() {
        let tls = tls::client(broker).map_err(|error| complaint(broker, error))?;
        options.set_transport(Transport::Tls(TlsConfiguration::Rustls(Arc::new(tls))));
    }
    Ok(options)
}

pub fn client(options: MqttOptions) -> (AsyncClient, EventLoop) {
    let (client, mut events) = AsyncClient::new(options, MAX_WAITING_REQUESTS);
    events.network_options.set_tcp_nodelay(true);
    (client, events)
}

pub fn complaint(broker: &Endpoint, cause: impl Display) -> String {
    format!("the broker at {broker} is out of reach: {}", tls::explain(cause))
}
