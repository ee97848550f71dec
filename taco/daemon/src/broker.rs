//! Connections to the MQTT broker.

use std::{fmt::Display, sync::Arc, time::Duration};

use rumqttc::{AsyncClient, EventLoop, MqttOptions, TlsConfiguration, Transport};

use crate::{endpoint::Endpoint, tls};

const MAX_PACKET_BYTES: usize = 64 * 1024;
const MAX_WAITING_REQUESTS: usize = 16;
const KEEP_ALIVE: Duration = Duration::from_secs(30);
/// The ways in which a closed connection is reported.
const HANG_UPS: [&str; 5] =
    ["reset by peer", "closed by peer", "Broken pipe", "handshake eof", "close_notify"];
/// What rumqttc puts before a cause, outermost first.
const WRAPPERS: [&str; 5] =
    ["Mqtt state: ", "Mqtt serialization/deserialization error: ", "TLS: ", "I/O: ", "IO: "];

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
    format!("the broker at {broker} is out of reach: {}", explain(broker, &tls::explain(cause)))
}

/// Puts rumqttc's errors in plain words.
fn explain<'a>(broker: &Endpoint, text: &'a str) -> &'a str {
    let says = |signs: &[&str]| signs.iter().any(|sign| text.contains(sign));
    let hangs_up = says(&HANG_UPS);
    if hangs_up && broker.is_secure() {
        "it hangs up; if this port does not speak TLS, use mqtt://, and if it wants a client \
         certificate, none can be given"
    } else if hangs_up {
        "it hangs up; if this port speaks TLS, use mqtts://"
    } else if says(&["NotAuthorized", "BadUserNamePassword"]) {
        "it wants the right NAME:PASSWORD@ in the URL"
    } else if says(&["Network timeout", "Flush timeout", "pingreq"]) {
        "it does not answer in time"
    } else {
        WRAPPERS.iter().fold(text, |text, wrapper| text.strip_prefix(wrapper).unwrap_or(text))
    }
}
