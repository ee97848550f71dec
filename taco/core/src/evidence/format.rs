//! Evidence as bytes. The first is the format: 1 without steps, 2 with them, 3 for either of those
//! followed by readings, 4 for criteria followed by any of those, and 5 for a salt followed by any of
//! those. Each value has one encoding, because its digest is on chain.

use codec::{Decode, Encode, Error, Input, Output};

use super::{Course, Evidence, Readings};

const PLAIN: u8 = 1;
const STEPS: u8 = 2;
const READINGS: u8 = 3;
const CRITERIA: u8 = 4;
const SALT: u8 = 5;

impl Encode for Evidence {
    fn encode_to<T: Output + ?Sized>(&self, dest: &mut T) {
        if let Some(salt) = &self.salt {
            (SALT, salt).encode_to(dest);
        }
        if let Some(criteria) = &self.criteria {
            (CRITERIA, criteria).encode_to(dest);
        }
        let has_readings = self.readings != Readings::default();
        if has_readings {
            dest.push_byte(READINGS);
        }
        match &self.course {
            Course::Plain => dest.push_byte(PLAIN),
            Course::Steps(stages) => (STEPS, stages).encode_to(dest),
        }
        (&self.visit, self.urpo, &self.subject, self.nonce, self.fix).encode_to(dest);
        (self.block, self.time, self.unlock, &self.breaches, self.pattern).encode_to(dest);
        (self.frames, self.frames_hash, &self.trace, self.locked).encode_to(dest);
        if has_readings {
            self.readings.encode_to(dest);
        }
    }
}

impl Decode for Evidence {
    fn decode<I: Input>(input: &mut I) -> Result<Self, Error> {
        let (salt, format) = match input.read_byte()? {
            SALT => (Some(Decode::decode(input)?), input.read_byte()?),
            format => (None, format),
        };
        let (criteria, format) = match format {
            CRITERIA => (Some(Decode::decode(input)?), input.read_byte()?),
            format => (None, format),
        };
        let course = match if format == READINGS { input.read_byte()? } else { format } {
            PLAIN => Course::Plain,
            STEPS => Course::Steps(Decode::decode(input)?),
            _ => return Err("unknown format of evidence".into()),
        };
        let (visit, urpo, subject, nonce, fix) = Decode::decode(input)?;
        let (block, time, unlock, breaches, pattern) = Decode::decode(input)?;
        let (frames, frames_hash, trace, locked) = Decode::decode(input)?;
        let readings =
            if format == READINGS { Readings::decode(input)? } else { Readings::default() };
        let evidence = Evidence {
            course,
            visit,
            urpo,
            subject,
            nonce,
            fix,
            block,
            time,
            unlock,
            breaches,
            pattern,
            frames,
            frames_hash,
            trace,
            locked,
            readings,
            criteria,
            salt,
        };
        if format == READINGS && evidence.readings == Readings::default() {
            return Err("evidence of format 3 has readings".into());
        }
        if evidence.trace.as_ref().is_some_and(|trace| !trace.is_whole()) {
            return Err("the trace does not fill its rows".into());
        }
        Ok(evidence)
    }
}
