//! What a peer sends a validator: as bytes, and as the messages of a validator that lies.

#![no_main]

use tokoin_consensus::message::{Message, Polka};
use tokoin_fuzz::{hex_lines, liar, parsers, simulation::machine::GENESIS};

parsers! {
    message: messages().iter().map(Message::to_bytes),
    exchange: liar::seeds().into_iter().chain(messages().into_iter().map(liar::sending)),
}

/// One of each kind.
fn messages() -> Vec<Message> {
    let recorded = hex_lines("node/consensus/tests/consensus/recorded/messages-1.hex");
    let polka = Polka { round: 0, prevotes: vec![(0, [1; 64]), (1, [2; 64])].try_into().unwrap() };
    let recorded = recorded.iter().map(|bytes| Message::from_bytes(bytes).unwrap());
    recorded.chain([Message::Polka { height: 1, block: GENESIS, polka }]).collect()
}

/// A message has one encoding, so a peer cannot make one statement look like two.
fn message(bytes: &[u8]) -> Option<()> {
    let message = Message::from_bytes(bytes).ok()?;
    assert_eq!(message.to_bytes(), bytes);
    if let Message::Signed(signed) = message {
        assert_eq!(signed.id(&GENESIS).slot.author, signed.author);
    }
    Some(())
}

fn exchange(bytes: &[u8]) -> Option<()> {
    liar::play(bytes).map(drop)
}
