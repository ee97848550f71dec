//! Certificates, proofs and formats, checked against Substrate's own types where it has them.

mod certificates;
mod equivocations;
mod formats;
mod life_cycle;
mod listings;
mod proofs;
mod recorded;
mod validators;
