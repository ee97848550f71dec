//! Registrations, and what a device signs.

use serde::{Deserialize, Serialize};
use serde_json::{json, Value};
use tokoin_policy::Name;
use tokoin_protocol::{
    device::{DeviceKey, Registration, Resource, SignedRegistration, SigningKey, Zone},
    message::{Message, Nonce, Report, Severity, Verdict, Violation},
    ticket::{Ticket, MAX_TICKET_BYTES},
    tokoin::{Refusal, TokoinId, VisitId},
    BoundedVec, Hash,
};
use tokoin_words::json::hex;
use tsify::Tsify;

use crate::{
    values::{scale, text_of, Address, Hex, Place, Scale, Served, Text},
    Failure, Result,
};

pub type Secret = Scale<[u8; 32]>;

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Request {
    owner: Address,
    #[serde(default)]
    revision: u32,
    #[tsify(optional, type = "string | null")]
    pattern_digest: Option<Scale<Hash>>,
    resources: Vec<RequestedResource>,
}

#[derive(Deserialize, Tsify)]
struct RequestedResource {
    name: Text<Name>,
    actions: Vec<Text<Name>>,
    zones: Vec<RequestedZone>,
}

#[derive(Deserialize, Tsify)]
struct RequestedZone {
    name: Text<Name>,
    x0: u16,
    y0: u16,
    x1: u16,
    y1: u16,
}

#[derive(Deserialize, Tsify)]
pub struct Said {
    device: Scale<Hash>,
    tokoin: Text<TokoinId>,
    visit: u32,
    report: Reported,
}

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
enum Reported {
    Claim {
        nonce: Scale<Nonce>,
        urpo: Scale<Hash>,
        #[tsify(optional)]
        fix: Option<Place>,
    },
    Refuse(Unable),
    Alert {
        violation: String,
        #[tsify(optional)]
        severity: Option<String>,
    },
    Verdict {
        nonce: Scale<Nonce>,
        verdict: String,
        #[tsify(optional)]
        severity: Option<String>,
        evidence: Scale<Hash>,
    },
}

#[derive(Deserialize, Tsify)]
enum Unable {
    CameraUnavailable,
    LockUnavailable,
    StepsUnsupported,
    NotOffered,
}

#[derive(Serialize, Tsify)]
pub struct DeviceRequest {
    #[tsify(type = "Data.Registration")]
    registration: Value,
    encoded: Hex,
}

const VIOLATIONS: [Violation; 4] = [
    Violation::OverPrivileged(Severity::Minor),
    Violation::OverPrivileged(Severity::Major),
    Violation::MonitoringLost,
    Violation::Overtime,
];

pub fn read_request(file: &[u8]) -> Result<DeviceRequest> {
    // UTF-16 doubles the size.
    let text = text_of(file, 2 * MAX_TICKET_BYTES + 2, "the device's request")?;
    let request = SignedRegistration::from_ticket(&text).map_err(Failure::bad_input)?;
    Ok(DeviceRequest { registration: view(&request.registration), encoded: scale(&request) })
}

pub fn registration(served: Served) -> Result<Value> {
    Ok(view(&served.decode()?))
}

pub fn sign_request(request: Request, genesis: Hash, secret: Secret) -> Result<String> {
    let secret = signing_key(secret)?;
    let key = DeviceKey::of(&secret);
    let resources = request.resources.into_iter().map(resource).collect::<Result<_>>()?;
    let registration = Registration {
        device: key.first_id(),
        owner: request.owner.0,
        revision: request.revision,
        key,
        resources: bounded(resources, "resources")?,
        pattern_digest: request.pattern_digest.map(|Scale(digest)| digest),
    };
    Ok(registration.sign(&genesis, &secret).to_ticket())
}

pub fn sign_message(said: Said, genesis: Hash, secret: Secret) -> Result<String> {
    let visit = VisitId { tokoin: said.tokoin.0, entry: said.visit };
    let message = Message { device: said.device.0, visit, report: report(said.report)? };
    Ok(scale(&message.sign(&genesis, &signing_key(secret)?)))
}

pub fn verdict_named(name: &str, severity: &Option<String>) -> Result<Verdict> {
    let others = [Verdict::Unconfirmed, Verdict::Success, Verdict::NotOpened];
    named(VIOLATIONS.into_iter().map(Verdict::from).chain(others), name, severity)
}

fn view(registration: &Registration) -> Value {
    let resources = registration.resources.iter().map(|resource| {
        let zones = resource.zones.iter().map(|Zone { name, x0, y0, x1, y1 }| {
            json!({ "name": name.to_string(), "x0": x0, "y0": y0, "x1": x1, "y1": y1 })
        });
        json!({
            "name": resource.name.to_string(),
            "actions": Vec::from_iter(resource.actions.iter().map(Name::to_string)),
            "zones": Vec::from_iter(zones),
        })
    });
    json!({
        "device": hex(registration.device), "owner": registration.owner,
        "revision": registration.revision, "key": hex(registration.key.0),
        "patternDigest": registration.pattern_digest.map(hex),
        "resources": Vec::from_iter(resources),
    })
}

fn resource(RequestedResource { name, actions, zones }: RequestedResource) -> Result<Resource> {
    let zone = |RequestedZone { name: Text(name), x0, y0, x1, y1 }| Zone { name, x0, y0, x1, y1 };
    Ok(Resource {
        name: name.0,
        actions: bounded(actions.into_iter().map(|Text(action)| action).collect(), "actions")?,
        zones: bounded(zones.into_iter().map(zone).collect(), "zones")?,
    })
}

fn report(reported: Reported) -> Result<Report> {
    Ok(match reported {
        Reported::Claim { nonce, urpo, fix } => {
            let fix = fix.as_ref().map(Place::fix).transpose()?;
            Report::Claim { nonce: nonce.0, urpo: urpo.0, fix }
        }
        Reported::Refuse(cause) => Report::Refuse(match cause {
            Unable::CameraUnavailable => Refusal::CameraUnavailable,
            Unable::LockUnavailable => Refusal::LockUnavailable,
            Unable::StepsUnsupported => Refusal::StepsUnsupported,
            Unable::NotOffered => Refusal::NotOffered,
        }),
        Reported::Alert { violation, severity } => {
            Report::Alert(named(VIOLATIONS.into_iter(), &violation, &severity)?)
        }
        Reported::Verdict { nonce, verdict, severity, evidence } => {
            let verdict = verdict_named(&verdict, &severity)?;
            Report::Verdict { claim: nonce.0, verdict, evidence: evidence.0 }
        }
    })
}

fn named<T: Copy + Into<Verdict>>(
    mut all: impl Iterator<Item = T>,
    name: &str,
    severity: &Option<String>,
) -> Result<T> {
    let fits =
        |verdict: Verdict| verdict.to_string() == name && verdict.severity_name() == *severity;
    all.find(|each| fits((*each).into())).ok_or_else(|| {
        Failure::bad_input("unknown verdict; `over-privileged`, and no other, takes a severity")
    })
}

fn bounded<T, S>(items: Vec<T>, what: &str) -> Result<BoundedVec<T, S>>
where
    BoundedVec<T, S>: TryFrom<Vec<T>>,
{
    let count = items.len();
    items.try_into().map_err(|_| Failure::bad_input(format!("{count} {what} are too many")))
}

fn signing_key(Scale(secret): Secret) -> Result<SigningKey> {
    SigningKey::from_slice(&secret).map_err(|_| Failure::bad_input("that is no P-256 secret key"))
}
