//! `taco doctor`

use std::{path::Path, time::Duration};

use futures::future::try_join_all;
use jiff::{SignedDuration, Timestamp};
use serde_json::json;
use taco_core::{
    contact::Leaf,
    controller::{Controller, Event, Output, Problem, Setup, Stored},
    gps::MAX_FIX_AGE,
    light_client::TRUST_PERIOD,
    vision::{Liveness, Pattern, Rectangle, Waking, Watch},
};
use tokio::{
    sync::mpsc,
    time::{sleep, timeout, Instant},
};
use tokoin_protocol::{status::HALTED_AFTER, BlockNumber};

use crate::{
    camera::{Feed, Source, Surplus},
    config::{Config, Gps, Ledger},
    contact,
    device::Device,
    drawing::{Drawing, ZONE_COLOURS},
    endpoint::Endpoint,
    events::{advice, halt_text},
    failure::{Outcome, Result},
    gps,
    host::{self, Input, Uptime},
    ledger::{self, Link},
    lock,
    output::{fix_text, Format},
    state::StateFolder,
};

const NODE_PATIENCE: Duration = Duration::from_secs(10);
/// A claim takes up to two round trips and a block, and has five seconds.
const MAX_ROUND_TRIP: Duration = Duration::from_millis(1_500);
/// Several blocks of an idle chain.
const MAX_SKEW: SignedDuration = SignedDuration::from_secs(15);

/// What is right, or what is wrong.
type Finding = Result<String, String>;

struct Report {
    format: Format,
    is_sound: bool,
}

/// A controller that only asks one node for proofs.
struct Probe {
    controller: Controller,
    link: Link,
    received: mpsc::Receiver<Input>,
    uptime: Uptime,
    asked: Instant,
    /// How long the last proof took.
    round_trip: Duration,
}

/// Tests each part. It moves no lock, sends the chain nothing, and stores only the picture.
pub fn doctor(path: &Path, format: Format) -> Result<Outcome> {
    host::block_on(examine(&Config::read(path)?, format))
}

async fn examine(config: &Config, format: Format) -> Result<Outcome> {
    let (device, folder) = (Device::read(config)?, StateFolder::new(&config.state));
    let mut report = Report { format, is_sound: true };

    let (mut probes, mut leads) = (Vec::new(), Vec::new());
    for (url, ledger) in endpoints(config.ledger()?) {
        probes.push(chain(url, ledger, &folder, device.setup(config, &folder)?));
    }
    for (finding, lead) in try_join_all(probes).await? {
        report.add("chain", finding);
        leads.extend(lead);
    }
    #[cfg(feature = "ethereum")]
    if let Ledger::Ethereum(settings) = config.ledger()? {
        report.add("gas", crate::ethereum::examine_funds(settings, &folder).await);
    }
    // The node with the newest block gives the least lead.
    report.add("clock", clock(leads.into_iter().min()));
    if let Some(gps) = &config.gps {
        report.add("gps", receiver(gps).await);
    }
    if let Some((camera, pattern)) = config.camera.as_ref().zip(device.pattern.as_ref()) {
        let (finding, jpeg) = view(&camera.source, pattern).await;
        report.add("camera", finding);
        if let Some(jpeg) = jpeg {
            report.add("zones", zones(&device, &jpeg, &config.state.join("zones.jpg")));
        }
    }
    if let Some(reading) = contact::read(config).await {
        report.add("contact", reading.map(leaf));
    }
    report.add("disk", host::examine_storage(config).map_err(|failure| failure.to_string()));
    if let Err(missing) = config.find_alarm_programs() {
        report.add("alarm", Err(missing.to_string()));
    }
    if let Err(missing) = config.find_lock_programs() {
        report.add("lock", Err(missing.to_string()));
        return Ok(Outcome::OutOfReach);
    }
    let mut lock = lock::of(config, None)?;
    let examined = tokio::task::spawn_blocking(move || lock.examine().map_err(|it| it.to_string()));
    report.add("lock", examined.await.unwrap_or_else(|error| Err(error.to_string())));
    Ok(if report.is_sound { Outcome::Done } else { Outcome::OutOfReach })
}

/// Each endpoint, and the ledger as that alone serves it.
fn endpoints(ledger: Ledger<'_>) -> Vec<(&Endpoint, Ledger<'_>)> {
    match ledger {
        Ledger::Tokoin { nodes, checkpoint } => (nodes.iter())
            .map(|url| (url, Ledger::Tokoin { nodes: std::slice::from_ref(url), checkpoint }))
            .collect(),
        #[cfg(feature = "ethereum")]
        Ledger::Ethereum(settings) => vec![(&settings.rpc.0, ledger)],
    }
}

/// Lets a controller prove its registration at one node, and yields how far the machine's clock is
/// ahead of the chain's if that is proved.
async fn chain(
    url: &Endpoint,
    ledger: Ledger<'_>,
    folder: &StateFolder,
    setup: Setup,
) -> Result<(Finding, Option<SignedDuration>)> {
    let mut probe = Probe::start(ledger, folder, setup)?;
    let silent = |_| (Err(format!("{url} gives no proof")), None);
    let registration = timeout(NODE_PATIENCE, probe.registration(url, ledger.has_proofs()));
    let (finding, lead) = registration.await.unwrap_or_else(silent);
    // A block that is dated far from now means a wrong clock or a halt. Only waiting tells which.
    let is_suspect = lead.is_some_and(|lead| lead.abs() > MAX_SKEW);
    if finding.is_ok() && is_suspect && ledger.has_proofs() {
        let block = probe.controller.progress().number;
        if timeout(Duration::from_millis(HALTED_AFTER), probe.block_after(block)).await.is_err() {
            return Ok((Err(format!("{url}: {}", halt_text(block))), lead));
        }
        return Ok((finding, Some(probe.lead())));
    }
    Ok((finding, lead))
}

impl Probe {
    fn start(ledger: Ledger<'_>, folder: &StateFolder, setup: Setup) -> Result<Self> {
        let stored = setup.stored.map(|stored| Stored {
            visit: None,
            notices: Default::default(),
            ..stored
        });
        let (uptime, (inputs, received)) = (Uptime::start(), host::inputs());
        let device = setup.registration.device;
        let controller = ledger::controller(&ledger, 0, Setup { stored, ..setup }, None)?;
        let link = Link::connect(ledger, device, controller.progress().genesis, folder, inputs)?;
        Ok(Probe {
            controller,
            link,
            received,
            uptime,
            asked: Instant::now(),
            round_trip: Duration::ZERO,
        })
    }

    async fn registration(
        &mut self,
        url: &Endpoint,
        has_proofs: bool,
    ) -> (Finding, Option<SignedDuration>) {
        loop {
            match self.step().await {
                Err(problem) => return (Err(problem), None),
                Ok(Some(Event::Ready { .. })) if self.round_trip > MAX_ROUND_TRIP => {
                    let seconds = self.round_trip.as_secs_f32();
                    let text = format!(
                        "{url} takes {seconds:.1} s to answer, which is too slow for a claim"
                    );
                    return (Err(text), Some(self.lead()));
                }
                Ok(Some(Event::Ready { block })) => {
                    let proves = if has_proofs { "proves" } else { "shows" };
                    let text = format!("{url} {proves} the registration at block {block}");
                    return (Ok(text), Some(self.lead()));
                }
                Ok(Some(Event::Problem(problem))) => {
                    let lead = (!matches!(problem, Problem::Distrust(_))).then(|| self.lead());
                    return (Err(format!("{url}: {}", advice(&problem, has_proofs))), lead);
                }
                Ok(_) => {}
            }
        }
    }

    async fn block_after(&mut self, block: BlockNumber) {
        while self.controller.progress().number <= block {
            self.step().await.ok();
        }
    }

    /// Does the controller's next output, or else gives it an input. Fails with the link's problem.
    async fn step(&mut self) -> Result<Option<Event>, String> {
        match self.controller.poll_output() {
            Some(Output::Event(_, event)) => return Ok(Some(event)),
            Some(output @ (Output::Prove(_) | Output::Handovers(_) | Output::Read(_))) => {
                self.asked = Instant::now();
                self.link.serve(output)
            }
            Some(_) => {}
            None => {
                let tick = Duration::from_millis(self.controller.tick_interval());
                tokio::select! {
                    Some(input) = self.received.recv() => {
                        if matches!(input, Input::Proof(_)) {
                            self.round_trip = self.asked.elapsed();
                        }
                        let left = input.give_to(&mut self.controller, self.uptime.now());
                        if let Some(Input::Problem(problem)) = left {
                            return Err(problem);
                        }
                    }
                    () = sleep(tick) => self.controller.handle_tick(self.uptime.now()),
                }
            }
        }
        Ok(None)
    }

    /// How far the machine's clock is ahead of the newest block's time.
    fn lead(&self) -> SignedDuration {
        let now = Timestamp::now().as_millisecond();
        SignedDuration::from_millis(now.saturating_sub_unsigned(self.controller.progress().time))
    }
}

fn clock(lead: Option<SignedDuration>) -> Finding {
    let lead = lead.ok_or("no node proves the chain's time")?;
    let skew = SignedDuration::from_secs(lead.as_secs_f64().abs().round() as i64);
    let advice = match lead.as_millis() > i128::from(TRUST_PERIOD) {
        true => "that is past the trust period, so the door stays shut",
        false => "chain time decides visits, but TLS, webhooks and the log need a true clock",
    };
    let days = skew.as_hours() / 24;
    let gap = if days > 1 { format!("{days} days") } else { format!("{skew:#}") };
    match lead {
        _ if skew <= MAX_SKEW => Ok(format!("it is within {MAX_SKEW:#} of the chain's")),
        _ if lead.is_negative() => Err(format!("it is {gap} behind the chain; {advice}")),
        _ => Err(format!("it is {gap} ahead of the chain, or the chain has stopped; {advice}")),
    }
}

async fn receiver(gps: &Gps) -> Finding {
    let (inputs, mut received) = host::inputs();
    gps::start(gps, Uptime::start(), inputs).map_err(|failure| failure.to_string())?;
    let mut is_heard = false;
    let first_fix = async {
        loop {
            match received.recv().await? {
                Input::Gps(reading) => match reading.fix {
                    Some(fix) => return Some(Ok(fix_text(&fix))),
                    None => is_heard = true,
                },
                Input::Problem(problem) => return Some(Err(problem)),
                _ => {}
            }
        }
    };
    // Outlast the receiver's own patience, so that it names a silence itself.
    let found = timeout(Duration::from_millis(MAX_FIX_AGE + 2_000), first_fix).await.ok().flatten();
    found.unwrap_or_else(|| match is_heard {
        true => Err("the receiver has no fix: give its antenna a view of the sky".into()),
        false => Err("no NMEA sentences come: check the port and its speed".into()),
    })
}

/// Also yields the snapshot, if there is one.
async fn view(source: &Source, pattern: &Pattern) -> (Finding, Option<Vec<u8>>) {
    let mut feed = source.start(Surplus::Drop);
    let shot = match feed.next_preferring(|shot| shot.shows(pattern)).await {
        Ok(shot) => shot,
        Err(failure) => return (Err(failure.to_string()), None),
    };
    let judge = async {
        let picture = shot.picture_for(pattern).map_err(|failure| failure.to_string())?;
        let retake = "if the room is empty and lit, run `taco pattern`";
        let mut watch = Watch::new(Some(Rectangle { x0: 0, y0: 0, x1: 0, y1: 0 }));
        if watch.observe(pattern, 0, picture.cloned()).is_some() {
            return Err(format!("it shows something that the standard pattern lacks; {retake}"));
        }
        if watch.is_blind() {
            return Err(format!("it does not show the room of the standard pattern; {retake}"));
        }
        feed.play();
        (timeout(2 * Duration::from_millis(source.frame_gap()), wakes(&mut feed)).await)
            .map_err(|_| "it sends no more frames")??;
        feed.examine_link().await?;
        let (width, height) = pattern.size();
        Ok(format!("it shows the empty room at {width}x{height}"))
    };
    (judge.await, Some(shot.jpeg))
}

/// Holds the camera to the rule that it must meet before each visit.
async fn wakes(feed: &mut Feed) -> Result<(), String> {
    let mut waking = Waking::default();
    loop {
        let frame = feed.next_readable().await.map_err(|failure| failure.to_string())?.frame;
        match frame.picture.map(|picture| waking.observe(frame.taken, &picture)) {
            Some(Liveness::Live) => return Ok(()),
            Some(Liveness::Frozen) => return Err("its picture is frozen".into()),
            Some(Liveness::Unproved) | None => {}
        }
    }
}

fn zones(device: &Device, jpeg: &[u8], path: &Path) -> Finding {
    let zones = &device.resource.zones;
    let drawn = Drawing::of(jpeg).and_then(|mut drawing| {
        drawing.add_zones(zones.iter().map(Rectangle::from));
        drawing.save(path)
    });
    drawn.map_err(|failure| failure.to_string())?;
    let legend = zones.iter().zip(ZONE_COLOURS);
    let legend: String =
        legend.map(|(zone, (colour, _))| format!(", {} in {colour}", zone.name)).collect();
    Ok(format!("drawn on {path:?}{legend}"))
}

fn leaf((leaf, remark): (Leaf, &str)) -> String {
    format!("the door is {}{remark}", if leaf == Leaf::Open { "open" } else { "closed" })
}

impl Report {
    fn add(&mut self, check: &str, finding: Finding) {
        let ok = finding.is_ok();
        let (Ok(text) | Err(text)) = finding;
        let line = format!("{:<7}{check:<9}{text}", if ok { "ok" } else { "FAILED" });
        self.format.print(&line, &json!({ "check": check, "ok": ok, "text": text }));
        self.is_sound &= ok;
    }
}
