//! The loop that carries inputs to the controller and does what it says. It decides nothing.

mod sight;
mod start;

use alloc::string::String;

use codec::{DecodeAll, Encode};
use defmt::{error, info, warn, Display2Format as Text};
use embassy_futures::{
    join::join,
    select::{select4, Either4},
};
use embassy_time::{Duration, Ticker, Timer};
use embedded_io_async::Read;
use taco_boards::{Board, Input, Output as Pin, ThisBoard};
use taco_core::{
    contact::Leaf,
    controller::{Answer, Controller, Event, Motion, Order, Output, Sound},
    gps,
    halt::HaltTimer,
};
use taco_drivers::{replies, store};
use taco_gateway::{Reply, Request, MAX_REPLY_BYTES};
use tokoin_policy::Millis;

use crate::{events, faults, flash::BoardFlash, gateway, ports::GPS, time};
use sight::Sight;

/// The longest wait between ticks, which is also how often the contact is read.
const PACE: Millis = 50;
/// A network world that makes no call for this long has hung.
const NETWORK_PATIENCE: Millis = 30_000;
/// The least uptime before a restart, so that a network image that faults at once leaves time to
/// read the console.
const LEAST_UPTIME: Millis = 5_000;
/// In a visit, at most one part in so many of the time goes to checking proofs.
const CHECKING_SHARE: Millis = 4;
/// The most of the network world's own words in the log.
const MAX_COMPLAINT_BYTES: usize = 120;

struct Door {
    controller: Controller,
    halt_timer: HaltTimer,
    has_contact: bool,
    receiver: gps::Reader,
    has_had_fix: bool,
    sight: Sight,
    sound: Sound,
    network_is_stopped: bool,
    next_check: Millis,
    /// The count of work when the last proof came, and the one that showed the redemption.
    work_at_proof: u32,
    work_at_redemption: u32,
}

pub async fn guard() {
    match start::door() {
        Ok(door) => drop(join(door.run(), sight::film()).await),
        Err(cause) => {
            error!("shut: {}; hold the set-up button through a restart", cause.as_str());
            stay_shut().await
        }
    }
}

pub async fn stay_shut() {
    let mut seconds = Ticker::every(Duration::from_secs(1));
    loop {
        ThisBoard::feed_watchdog();
        seconds.next().await;
    }
}

impl Door {
    async fn run(mut self) {
        let (mut bytes, mut receiver) = ([0; 64], &GPS);
        let mut next_tick = 0;
        loop {
            self.obey();
            ThisBoard::feed_watchdog();
            next_tick = next_tick.min(time::now() + self.controller.tick_interval());
            let tick = Timer::at(embassy_time::Instant::from_millis(next_tick));
            // In the order of need: no flood of replies keeps the door's own senses waiting.
            match select4(tick, sight::next(), receiver.read(&mut bytes), gateway::delivered())
                .await
            {
                Either4::First(()) => {
                    self.tick();
                    next_tick = time::now() + PACE;
                }
                Either4::Second(shot) => self.sight.take(&mut self.controller, shot),
                Either4::Third(Ok(count)) => bytes.iter().take(count).for_each(|it| self.hear(*it)),
                Either4::Fourth(kind) => gateway::take_reply(|bytes| self.ration(kind, bytes)),
            }
        }
    }

    fn tick(&mut self) {
        let now = time::now();
        if self.has_contact {
            let leaf = if ThisBoard::is_on(Input::Contact) { Leaf::Closed } else { Leaf::Open };
            self.controller.handle_contact(now, Some(leaf));
        } else {
            self.controller.handle_tick(now);
        }
        let is_beep = self.sound == Sound::Warning && now % 1_000 < 2 * PACE;
        ThisBoard::set(Pin::Siren, is_beep || self.sound == Sound::Alarm);
        self.obey();
        if let Some(pace) = self.halt_timer.check(now, &self.controller) {
            events::log_pace(pace);
        }
        self.mind_network(now);
    }

    /// Only a restart revives the network world, and that waits for the visit and the alarm to end.
    fn mind_network(&mut self, now: Millis) {
        if let Some(fault) = faults::take_network_fault() {
            error!("network: stopped by {}", fault);
            self.network_is_stopped = true;
        }
        let has_hung = now.saturating_sub(gateway::last_call()) >= NETWORK_PATIENCE;
        let is_calm = !self.controller.may_open() && self.sound == Sound::Off;
        if (self.network_is_stopped || has_hung) && is_calm && now >= LEAST_UPTIME {
            faults::halt("the network world has stopped");
        }
    }

    fn hear(&mut self, byte: u8) {
        if let Some(reading) = self.receiver.push(time::now(), byte) {
            // Take the date from GPS. The board has no calendar, and each restart would renew its
            // trust in old validators.
            if let Some(date) = reading.fix.and(reading.time) {
                self.controller.handle_date(time::now(), date);
            }
            self.controller.handle_gps(time::now(), reading);
            if reading.fix.is_some() && !core::mem::replace(&mut self.has_had_fix, true) {
                defmt::info!("located: the receiver has its first fix");
            }
        }
    }

    /// While the door is watched, checking replies gets a share of the time, and the rest are dropped.
    fn ration(&mut self, kind: Reply, bytes: &[u8]) {
        let started = time::now();
        if !matches!(kind, Reply::Proof | Reply::Handovers) {
            self.receive(kind, bytes);
        } else if started >= self.next_check || self.controller.open_visit().is_none() {
            self.receive(kind, bytes);
            self.next_check = started + CHECKING_SHARE * (time::now() - started);
        }
    }

    fn receive(&mut self, kind: Reply, mut bytes: &[u8]) {
        let (controller, now) = (&mut self.controller, time::now());
        match kind {
            Reply::Void => {}
            Reply::Hint => controller.handle_hint(now),
            Reply::Proof => {
                self.work_at_proof = time::worked_micros();
                if replies::is_small_proof(bytes) {
                    controller.handle_proof(now, bytes);
                } else {
                    warn!(
                        "problem: a proof is malformed, or larger than {} bytes",
                        MAX_REPLY_BYTES
                    );
                    controller.handle_no_proof(now);
                }
            }
            Reply::Handovers => controller.handle_handovers(now, &replies::first_handovers(bytes)),
            Reply::NoProof => controller.handle_no_proof(now),
            Reply::Rejection => {
                if let Ok(message) = DecodeAll::decode_all(&mut bytes) {
                    controller.handle_rejection(now, &message);
                }
            }
            Reply::Complaint => {
                let printable =
                    |byte: &u8| if (b' '..=b'~').contains(byte) { *byte as char } else { '?' };
                let text: String = bytes.iter().take(MAX_COMPLAINT_BYTES).map(printable).collect();
                warn!("network says: {}", text.as_str());
            }
        }
    }

    fn obey(&mut self) {
        while let Some(output) = self.controller.poll_output() {
            match output {
                Output::Store(stored) => store::keep_state(&mut BoardFlash, &stored)
                    .unwrap_or_else(|it| faults::halt(it)),
                Output::Evidence(evidence, seal) => {
                    store::keep_evidence(&mut BoardFlash, &evidence, &seal)
                        .unwrap_or_else(|it| faults::halt(it))
                }
                Output::Prove(keys) => gateway::ask(&Request::Prove(keys)),
                Output::Handovers(set) => gateway::ask(&Request::Handovers(set)),
                Output::Submit(message) => gateway::ask(&Request::Submit(message.encode())),
                Output::SubmitSealed(it) => gateway::ask(&Request::Submit(it.to_message())),
                Output::Notify(notice) => gateway::ask(&Request::Submit(notice.encode())),
                Output::Describe(signed) => gateway::ask(&Request::Submit(signed.to_message())),
                // The modem reaches one Tokoin node, and the board has no display.
                Output::OtherNode | Output::Read(_) | Output::Show(_) => {}
                Output::Check(visit) => self.sight.check(&mut self.controller, visit),
                Output::Lock(order) => self.drive(order),
                Output::Sound(sound) => self.sound = sound,
                Output::Event(_, event) => self.announce(&event),
            }
        }
        self.sight.follow(&self.controller);
    }

    /// The only place that switches the lock's pin on.
    fn drive(&mut self, Order { serial, motion }: Order) {
        let may_open = matches!(motion, Motion::Unlock { by } if time::now() < by)
            && self.controller.open_visit().is_some();
        ThisBoard::set(Pin::Unlock, may_open);
        if may_open {
            let [all, last] = [self.work_at_redemption, self.work_at_proof]
                .map(|then| time::worked_micros().wrapping_sub(then));
            info!("work: {} us since the redemption's proof, {} us since the claim's", all, last);
        }
        let answer = match (motion, ThisBoard::is_set(Pin::Unlock)) {
            (Motion::Unlock { .. }, false) if !may_open => Answer::Unsent,
            (_, is_on) if is_on == may_open => Answer::Confirmed,
            _ => Answer::Unknown,
        };
        self.controller.handle_lock(time::now(), serial, answer);
    }

    fn announce(&mut self, event: &Event) {
        match event {
            Event::Presented { .. } => self.work_at_redemption = self.work_at_proof,
            // Keep the picture if there is room. A picture that finds no room must not cost the
            // alert.
            Event::Alert(breach) => {
                let kept = self
                    .sight
                    .jpeg_of(breach.frame)
                    .map(|jpeg| store::keep_picture(&mut BoardFlash, jpeg));
                kept.and_then(Result::err).inspect(|fault| warn!("problem: {}", Text(fault)));
            }
            _ => {}
        }
        events::log(event);
    }
}
