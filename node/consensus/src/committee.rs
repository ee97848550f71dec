//! A validator set at work: whose turn it is, and who has signed.

use std::collections::BTreeSet;

use tokoin_protocol::{
    finality::{Rules, Validator, ValidatorKey, ValidatorSet, VoteKind, FIRST_RULES},
    BlockNumber, Hash,
};

use crate::{
    message::{Polka, Signed, Statement},
    Error, Scheme,
};

/// The validator set of one height of one chain.
#[derive(Clone, Debug)]
pub struct Committee {
    pub(crate) genesis: Hash,
    pub(crate) set: ValidatorSet,
    pub(crate) rules: Rules,
    pub(crate) height: BlockNumber,
    pub(crate) scheme: Scheme,
    /// Never zero.
    total: u64,
    stride: u64,
}

impl Committee {
    pub fn new(
        scheme: Scheme,
        genesis: Hash,
        set: ValidatorSet,
        rules: Rules,
        height: BlockNumber,
    ) -> Result<Self, Error> {
        let total = set.total_weight();
        if total == 0 {
            return Err(Error::NoWeight(set.id));
        }
        let golden_section = total * 618_034 / 1_000_000;
        let stride = (golden_section..).find(|&stride| gcd(stride, total) == 1).unwrap_or(1);
        Ok(Committee { genesis, set, rules, height, scheme, total, stride })
    }

    /// The index of the round's proposer. All nodes must agree on this rule.
    ///
    /// Round 0 goes by weight. After it the validators follow in the order of the set, so that the
    /// one whose lock the others need has its turn within as many rounds as there are validators.
    pub fn proposer(&self, round: u32) -> u16 {
        if self.rules == FIRST_RULES {
            return self.by_weight(u128::from(self.height) + u128::from(round));
        }
        let turn = u64::from(self.by_weight(self.height.into())) + u64::from(round);
        (turn % self.set.validators.len() as u64) as u16
    }

    /// The weights lie end to end on a circle, and each turn moves `stride` along it. Being coprime
    /// to the total, the stride meets every point once in `total` turns; being near the golden
    /// section, it spreads a validator's turns evenly.
    fn by_weight(&self, turn: u128) -> u16 {
        let point = turn * u128::from(self.stride) % u128::from(self.total);
        let mut end = 0;
        let owner = self.members().find(|(_, validator)| {
            end += u128::from(validator.weight);
            point < end
        });
        owner.map_or(0, |(index, _)| index)
    }

    pub(crate) fn members(&self) -> impl Iterator<Item = (u16, &Validator)> {
        (0..).zip(&self.set.validators)
    }

    pub(crate) fn member(&self, index: u16) -> Option<&Validator> {
        self.set.validators.get(usize::from(index))
    }

    pub(crate) fn index_of(&self, key: &ValidatorKey) -> Option<u16> {
        self.members().find(|(_, validator)| validator.key == *key).map(|(index, _)| index)
    }

    /// Whether `authors` have more than a third of the weight, so that one of them is honest.
    pub(crate) fn includes_honest(&self, authors: impl Iterator<Item = u16>) -> bool {
        self.weight_of(authors) * 3 > self.total
    }

    pub(crate) fn is_quorum(&self, authors: impl Iterator<Item = u16>) -> bool {
        self.set.is_quorum(self.weight_of(authors))
    }

    /// Whether `signed` is of this height and set, and its author may say it and did.
    pub(crate) fn is_authentic(&self, signed: &Signed) -> bool {
        let is_signed = || {
            self.member(signed.author).is_some_and(|author| {
                (self.scheme.has_signed)(author, &signed.payload(&self.genesis), &signed.signature)
            })
        };
        (signed.set, signed.height) == (self.set.id, self.height)
            && match &signed.statement {
                Statement::Proposal { round, block, polka } => {
                    signed.author == self.proposer(*round)
                        && is_signed()
                        && polka.iter().all(|p| p.round < *round && self.is_polka(p, block.hash))
                }
                Statement::Wake { .. } | Statement::Vote { .. } => is_signed(),
            }
    }

    pub(crate) fn is_polka(&self, polka: &Polka, block: Hash) -> bool {
        let authors = || polka.prevotes.iter().map(|(author, _)| *author);
        are_distinct(authors())
            && self.is_quorum(authors())
            && self.prevotes_of(polka, block).all(|prevote| self.is_authentic(&prevote))
    }

    pub(crate) fn prevotes_of<'a>(
        &self,
        polka: &'a Polka,
        block: Hash,
    ) -> impl Iterator<Item = Signed> + 'a {
        let (set, height, round) = (self.set.id, self.height, polka.round);
        polka.prevotes.iter().map(move |&(author, signature)| {
            let statement = Statement::Vote { round, kind: VoteKind::Prevote, block: Some(block) };
            Signed { set, height, author, statement, signature }
        })
    }

    fn weight_of(&self, authors: impl Iterator<Item = u16>) -> u64 {
        let distinct: BTreeSet<u16> = authors.collect();
        let validators = distinct.into_iter().filter_map(|author| self.member(author));
        validators.map(|validator| u64::from(validator.weight)).sum()
    }
}

/// Whether no author comes twice.
pub(crate) fn are_distinct(mut authors: impl Iterator<Item = u16>) -> bool {
    let mut seen = BTreeSet::new();
    authors.all(|author| seen.insert(author))
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 {
        a
    } else {
        gcd(b, a % b)
    }
}
