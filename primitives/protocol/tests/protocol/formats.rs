use codec::{DecodeAll, Encode};
use p256::ecdsa::Signature;
use scale_info::{TypeDef, TypeInfo};
use sp_runtime::{generic, traits::BlakeTwo256, DigestItem};
use tokoin_protocol::{
    audit::Step,
    device::{DeviceKey, DeviceSignature, SigningKey},
    finality::{ConsensusLog, ENGINE_ID},
    header::Header,
    life_cycle::RulesChange,
    message::{Message, Report, Severity, Verdict},
    proof::Checkpoint,
    record::{Record, Records},
    ticket::{BadTicket, Ticket},
    tokoin::{TokoinId, VisitId},
    AccountId, Hash, Version,
};

use crate::validators::{set, GENESIS};

fn message() -> Message {
    let tokoin = TokoinId { owner: AccountId::new([2; 32]), number: 3 };
    let report = Report::Verdict {
        claim: [6; 16],
        verdict: Verdict::OverPrivileged(Severity::Major),
        evidence: Hash::repeat_byte(5),
    };
    Message { device: Hash::repeat_byte(1), visit: VisitId { tokoin, entry: 4 }, report }
}

#[test]
fn a_header_reads_and_hashes_as_substrates_does() {
    let logs = vec![
        DigestItem::Other(vec![1]),
        DigestItem::PreRuntime(*b"else", vec![2]),
        DigestItem::Consensus(*b"else", ConsensusLog::DecidedBy(8).encode()),
        DigestItem::Consensus(ENGINE_ID, ConsensusLog::DecidedBy(3).encode()),
        DigestItem::Consensus(ENGINE_ID, ConsensusLog::NextSet(set()).encode()),
        DigestItem::RuntimeEnvironmentUpdated,
        DigestItem::Seal(*b"else", vec![3]),
    ];
    let theirs = generic::Header::<u32, BlakeTwo256> {
        parent_hash: Hash::repeat_byte(1),
        number: 70_000,
        state_root: Hash::repeat_byte(2),
        extrinsics_root: Hash::repeat_byte(3),
        digest: generic::Digest { logs },
    };
    let ours = Header::decode_all(&mut &theirs.encode()[..]).expect("a header");
    assert_eq!((ours.hash(), ours.state_root), (theirs.hash(), theirs.state_root));
    assert_eq!((ours.decided_by(), ours.next_set()), (Some(3), Some(set())));
}

#[test]
fn the_twin_of_a_device_signature_is_refused() {
    let secret = SigningKey::from_slice(&[9; 32]).expect("a key");
    let (key, payload) = (DeviceKey::of(&secret), message().payload(&GENESIS));
    let signature = message().sign(&GENESIS, &secret).signature;
    assert!(key.has_signed(&payload, &signature));

    let (r, s) = Signature::from_slice(&signature.0).expect("a signature").split_scalars();
    let twin = Signature::from_scalars(r, -s).expect("a signature");
    assert!(!key.has_signed(&payload, &DeviceSignature(twin.to_bytes().into())));
    assert!(!key.has_signed(&payload, &DeviceSignature([0; 64])));
    assert!(!DeviceKey([0; 33]).has_signed(&payload, &signature));
}

/// The runtime's metadata freezes every other released type, but has no `Step`.
#[test]
fn a_step_takes_no_new_variant() {
    let TypeDef::Variant(steps) = Step::type_info().type_def else { unreachable!() };
    assert_eq!(Vec::from_iter(steps.variants.iter().map(|it| it.index)), Vec::from_iter(0..=10));
}

#[test]
fn a_record_is_its_tag_its_length_and_its_body() {
    let (known, unknown) = ([1, 0, 2 << 2, 5, 0], [9, 1, 3 << 2, 7, 7, 7]);
    let bytes = [&[2 << 2][..], &unknown, &known].concat();
    let records = Records::decode_all(&mut &bytes[..]).expect("two records");
    let read = Vec::from_iter(records.iter().map(|it| (it.tag, it.read::<RulesChange>())));
    assert_eq!(read, [(0x109, None), (1, Some(RulesChange(5)))]);
    assert_eq!(Record::of(&RulesChange(5)).encode(), [&[1][..], &known].concat());
    assert!(Record::decode_all(&mut &(1_u16, vec![0_u8; 513]).encode()[..]).is_err());
}

#[test]
fn an_id_reads_back_from_its_text() {
    let id = message().visit.tokoin;
    assert_eq!(id.to_string().parse(), Ok(id.clone()));
    for bad in
        [String::new(), "/1".into(), "é/1".into(), format!("{id}/1"), format!("{id}99999999999")]
    {
        assert!(bad.parse::<TokoinId>().is_err(), "{bad}");
    }
}

#[test]
fn a_ticket_reads_back_and_a_damaged_one_does_not() {
    let checkpoint =
        Checkpoint { version: Version, genesis: GENESIS, number: 1, time: 2, validators: set() };
    let line = checkpoint.to_ticket();
    assert_eq!(Checkpoint::from_ticket(&format!(" {line}\r\n")), Ok(checkpoint));

    let damaged = Err(BadTicket::Damaged(Checkpoint::KIND));
    assert_eq!(Checkpoint::from_ticket(&line[..line.len() - 2]), damaged);
    assert_eq!(Checkpoint::from_ticket(&line.replacen("0x01", "0x02", 1)), damaged);
    assert_eq!(Checkpoint::from_ticket(&format!("{line}é")), damaged);
    assert_eq!(
        Checkpoint::from_ticket("tokoin-checkpoint-2:0x"),
        Err(BadTicket::OtherKind(Checkpoint::KIND))
    );
}
