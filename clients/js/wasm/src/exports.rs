//! The module's functions. Each one's TypeScript signature is generated from its line here.

#![allow(non_snake_case, reason = "the names are JavaScript's")]

use serde_json::Value;
use tokoin_accumulator::{Element, Prime};
use tokoin_client_core::{
    extension,
    groups::too_busy,
    invitation::{at_doors, parse_wallet, Link, Standing},
    keys::accounts_of,
    listing::check_known,
    preview::Opening,
    redemption,
    sealing::{publishing, sealed_refusal, SealingSecret, REDEEM_AGAIN},
    search::parse_label,
    transaction::{self, Void},
    visit::Event,
    visit_facts::VisitFacts,
};
use tokoin_policy::{parse_address, GroupId, Millis, Name};
use tokoin_protocol::{
    account::{self, KeyRequest, KeySignature, Publication, KEYED},
    device::{DeviceKey, SignedRegistration},
    invitation::InvitationSecret,
    listing::Selection,
    message::SignedMessage,
    pass,
    ticket::Ticket,
    tokoin::{DoorCode, TokoinId, VisitId},
    AccountId, Hash,
};
use tokoin_words::json::hex;
use wasm_bindgen::prelude::*;

use crate::{
    accumulator,
    audit::{self, Page, Refused},
    boundary::{File, FromJs, Thrown, ToJs},
    device::{self, DeviceRequest, Request, Said, Secret},
    door::{self, Doors, Offered},
    evidence,
    history::{self, NamedVisit, Period, Visits},
    invitation::{self, Guest, Invited, Remainder},
    keyring,
    keys::{self, PublicPasskey, ReadRequest, Scheme},
    names::Names,
    node::{Connection, Forecast, Sent, Shown},
    ownership::{self, Extending, Modification},
    policy::{self, GroupIds},
    preview::{self, Asked, Given},
    sealing::{self, Author, Envelopes, Past, Plan, Publisher, Publishing, Unsigned},
    search::{self, Known, Wanted},
    state::{self, CodeWait, Coordinates, Keys, Limits},
    values::{scale, shown, Address, Hex, Place, Scale, Served, Text},
    verifying::{self, Audit, Proof, Trusted},
    visit::{self, Bearing, Conclusion, FullConclusion, VisitEntry},
    Failure,
};

/// Rust's names for types, in TypeScript.
#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = "
import type * as Data from '../primitives/types.js';
import type * as Chain from '../types.js';
type Vec<T> = T[];
type Option<T> = T | null;
type Nothing = null;
type bool = boolean;
type u8 = number;
type u32 = number;
type u64 = number;
type usize = number;
type GroupId = number;
type DoorCode = number;
type Millis = number;
type String = string;
type Address = string;
type Event = Data.Entry['event'];
type Hex = Data.Hex;
type Served = string;
type Text<_> = string;
type Scale<_> = string;
type Secret = string;
type File = Uint8Array;
type Names = (readonly [number, string])[];
type Doors = (readonly [string, string | null])[];
type GroupIds = Record<string, number>;
type Void = 'overtaken' | 'outdated';
type Verdict = Data.Verdict;
type Severity = Data.Severity;
type Opening = Data.Opening;
type Proof = Data.Proof;
type Audit = Omit<Data.VerifiedAudit, 'trust' | 'proof' | 'parts'> & { proof: Hex | Hex[] };
type Disclosed = Audit & Pick<Data.VerifiedDisclosure, 'tokoin' | 'opened' | 'withheld' | 'decisions'>;
type Visits = Data.DoorVisit[];
type NamedVisit = Data.DoorVisit & { name?: string; label?: string };
";

/// Declares types that cross as text, and so need only a name in TypeScript.
macro_rules! spelled {
    ($($name:ident),*) => {
        #[wasm_bindgen(typescript_custom_section)]
        const _: &str = concat!($("type ", stringify!($name), " = never;\n"),*);
    };
}

/// Declares JSON whose type is one of the SDK's public ones.
macro_rules! public {
    ($($name:ident = $typescript:literal;)*) => {$(
        type $name = Value;
        #[wasm_bindgen(typescript_custom_section)]
        const _: &str = concat!("type ", stringify!($name), " = ", $typescript, ";");
    )*};
}

/// Exports each function with its arguments checked, and declares its signature. Errors give an
/// argument's name, so it is the one that the SDK's user knows.
macro_rules! export {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        export!(@ [] "(" ")" $name($($argument: $type),*) -> $result = $body);
    )*};
    ($(async fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        export!(@ [async] "Promise<" ">" $name($($argument: $type),*) -> $result = $body);
    )*};
    (@ [$($async:tt)?] $open:literal $close:literal
        $name:ident($($argument:ident: $type:ty),*) -> $result:ty = $body:expr) => {
        #[wasm_bindgen(skip_typescript)]
        pub $($async)? fn $name($($argument: JsValue),*) -> Result<JsValue, Thrown> {
            $(let $argument = <$type>::from_js(stringify!($argument), $argument)?;)*
            let result: $result = $body;
            Ok(result.into_js())
        }
        #[wasm_bindgen(typescript_custom_section)]
        const _: &str = concat!(
            "export function ", stringify!($name), "(",
            $(stringify!($argument), ": ", stringify!($type), ", ",)*
            "): ", $open, stringify!($result), $close, ";"
        );
    };
}

type Nothing = ();
type Disclosed = Audit;
type Seed = [u8; 32];
type LinkSecret = [u8; 16];
type ModuleError = [u8; 4];
type EncodedPolicy = tokoin_policy::Policy;

spelled!(AccountId, Element, EncodedPolicy, Hash, ModuleError, Name, Nonce, Prime, Seed);
spelled!(Selection, SignedMessage, SignedRegistration, TokoinId);
spelled!(DeviceKey, KeySignature, LinkSecret, Publication);

public! {
    Consequence = "Chain.Consequence";
    Custody = "Chain.Custody";
    Decision = "Omit<Data.Decision, 'warnings'>";
    DecodedPolicy = "Data.Policy & { conditions: Data.Condition[] }";
    Entry = "Data.Entry";
    EndedTokoin = "Omit<Chain.Tokoin, 'id' | 'owner' | 'number' | 'policy'>";
    Judgement = "Omit<Data.CheckedEvidence, keyof Data.Evidence> &
        Pick<Data.Evidence, 'verdict' | 'severity' | 'reached'>";
    LiveTokoin = "Omit<Chain.Tokoin, 'id' | 'owner' | 'number' | 'terms' | 'stranded'>";
    PlacedEvidence = "Omit<Data.Evidence, 'pictures'> & {
        pictures: (Omit<Data.EvidencePicture, 'jpeg'> & { place: [number, number] })[] }";
    Policy = "Data.Policy";
    Registration = "Data.Registration";
    Removal = "Data.Removal";
    Visit = "Chain.Visit";
    Warnings = "Data.PolicyWarning[]";
}

export! {
    fn limits() -> Limits = state::limits();
    fn address(address: String) -> String = shown(parse_address(&address))?;
    fn addressOf(publicKey: Scale<AccountId>) -> String = publicKey.0.to_string();
    fn publicKeyOf(address: Address) -> Hex = hex(address.0);
    fn tokoinId(id: String) -> String = shown(id.parse::<TokoinId>())?;
    fn nameBytes(name: String) -> Hex = hex(shown(name.parse::<Name>())?);
    fn deviceId(device: Scale<Hash>) -> Hex = hex(device.0);
    fn genesisHash(genesis: Scale<Hash>) -> Hex = hex(genesis.0);
    fn position(position: Place) -> Coordinates = state::position(&position)?;
    fn doorCode(text: String) -> DoorCode = redemption::parse_door_code(&text)?;
    fn doorCodeWait(times: Vec<Millis>) -> CodeWait = state::door_code_wait(times);
    fn label(label: String) -> String = parse_label(&label)?;
    fn termsDigest(terms: Scale<Hash>) -> Hex = hex(terms.0);

    fn keys(keys: Keys) -> Vec<Hex> = state::keys(keys);
    fn heldIds(tails: Vec<Served>) -> Vec<String> = state::held_ids(tails)?;
    fn urpos(urpos: Vec<Served>, names: Names, areOpened: bool) -> Vec<LiveTokoin> =
        state::urpos(urpos, names, areOpened)?;
    fn isSealed(urpo: Served) -> bool = state::is_sealed(&urpo)?;
    fn offers(urpos: Vec<Served>, doors: Doors) -> Vec<Option<Offered>> = door::offers(urpos, doors)?;
    fn urpoOpenings(urpos: Vec<Served>, groups: Vec<GroupId>, now: Millis) -> Vec<Option<Opening>> =
        state::urpo_openings(urpos, groups, now)?;
    fn ending(ended: Served) -> EndedTokoin = state::ending(ended)?;
    fn groupSize(group: Served, barred: Option<Served>) -> u32 = state::group_size(group, barred)?;
    fn visit(stored: Served) -> Visit = state::visit(stored)?;

    fn modification(urpo: Served, opened: Option<Served>, policy: Scale<EncodedPolicy>, names: Names) -> Modification =
        ownership::modification(urpo, opened, &policy.0, names)?;
    fn isPlannedAgain(code: String, attempts: u32) -> bool = extension::is_retried(&code, attempts);
    fn isReadAgain(code: String, attempts: u32) -> bool = extension::is_read_again(&code, attempts);
    fn foundByNames(filter: Wanted, tokoins: Vec<Known>) -> Vec<bool> = search::by_names(filter, &tokoins);
    fn foundByTimes(filter: Wanted, policies: Vec<Option<Scale<EncodedPolicy>>>) -> Vec<bool> =
        search::by_times(filter, &policies);

    fn policyText(file: File) -> String = policy::text(&file.0)?;
    fn readPolicy(file: File) -> Policy = policy::read(&file.0)?;
    fn policyWarnings(file: File) -> Warnings = policy::warnings(&file.0)?;
    fn encodePolicy(file: File, groupIds: GroupIds) -> Hex = policy::encode(&file.0, groupIds)?;
    fn encodeWhole(file: File, groupIds: GroupIds) -> Hex = policy::encode_whole(&file.0, groupIds)?;
    fn decodePolicy(encoded: Scale<EncodedPolicy>, groupIds: Names) -> DecodedPolicy =
        policy::decode(encoded.0, groupIds)?;
    fn policyOf(encoded: Scale<EncodedPolicy>, names: Names, isOpened: bool) -> Policy =
        policy::of(&encoded.0, names, isOpened)?;
    fn flaw(error: Scale<ModuleError>) -> Option<String> = policy::flaw(error.0);
    fn checkPolicy(file: File, facts: Given) -> Decision = preview::check(&file.0, facts)?;
    fn policyOpenings(file: File, options: Asked) -> Vec<Opening> =
        preview::openings(&file.0, options)?;
    fn openingAfterRefusal(file: File, now: Millis) -> Option<Millis> =
        preview::opening_after_refusal(&file.0, now)?;

    fn page(page: Served, from: u64, names: Names) -> Page = audit::page(page, from, names)?;
    fn refusal(encoded: Served) -> Refused = audit::refusal(encoded)?;
    fn verifyProof(proof: Proof, anchor: Trusted, scope: Option<Text<Selection>>) -> Audit =
        verifying::of_proof(proof, anchor, scope.map(|it| it.0))?;
    fn verifyDisclosure(file: File, anchor: Option<Trusted>) -> Disclosed =
        verifying::of_disclosure(&file.0, anchor)?;
    fn readEvidence(bundle: File) -> PlacedEvidence = evidence::read(&bundle.0)?;
    fn checkEvidence(bundle: File, proof: Proof, anchor: Trusted) -> Judgement =
        evidence::check(&bundle.0, proof, anchor)?;
    fn pictureDigest(jpeg: File) -> Hex = hex(taco_core::evidence::picture_digest(&jpeg.0));
    fn historyCsv(visits: Vec<NamedVisit>, zone: String) -> String = history::to_csv(visits, &zone)?;

    fn bearing(attempt: u32, entry: VisitEntry) -> Bearing = visit::bearing(attempt, entry)?;
    fn conclusionOf(event: Event) -> Option<Conclusion> = visit::conclusion_of(event);
    fn verdictMeaning(verdict: String) -> Option<String> = visit::meaning(&verdict);
    fn noTerms() -> Hex = hex(redemption::digest_of_shown(None));
    fn isRetried(code: String, retries: u32) -> bool = redemption::is_retried(&code, retries);
    fn birth(height: u64) -> u64 = transaction::birth(height);
    fn isRenewed(cause: Void, renewals: u32, isLate: bool) -> bool =
        transaction::is_renewed(cause, renewals, isLate)?;
    fn tooBusy() -> Failure = too_busy().into();

    fn readDeviceRequest(request: File) -> DeviceRequest = device::read_request(&request.0)?;
    fn registration(stored: Served) -> Registration = device::registration(stored)?;
    fn signDeviceRequest(request: Request, genesis: Scale<Hash>, secretKey: Secret) -> String =
        device::sign_request(request, genesis.0, secretKey)?;
    fn signDeviceMessage(message: Said, genesis: Scale<Hash>, secretKey: Secret) -> Hex =
        device::sign_message(message, genesis.0, secretKey)?;
    fn signedMessage(signed: Scale<SignedMessage>) -> Hex = scale(&signed.0);

    fn hexOf(bytes: File) -> Hex = hex(bytes.0);
    fn count(count: u32) -> u32 = count;
    fn threshold(threshold: u8) -> u32 = threshold.into();
    fn numberOf(stored: Served) -> u32 = stored.decode()?;
    fn transactionText(account: Address, payload: File) -> String =
        keys::text(account::transaction_text(&account.0, &payload.0));
    fn consentText(genesis: Scale<Hash>, account: Address) -> String =
        keys::text(account::consent_text(&genesis.0, &account.0));
    fn passText(genesis: Scale<Hash>, id: Text<TokoinId>, visit: u32) -> String =
        keys::text(pass::payload(&genesis.0, &VisitId { tokoin: id.0, entry: visit }));
    fn challenge(text: String) -> Hex = hex(account::challenge(text.as_bytes()));
    fn keyOf(signature: Scale<KeySignature>) -> String = signature.0.key().to_string();
    fn keyed(signature: Scale<KeySignature>) -> Hex = scale(&(KEYED, signature.0));
    fn signP256(secret: String, text: String) -> Hex = keys::sign_p256(&keys::secret(&secret)?, &text);
    fn pairSignature(scheme: Scheme, key: File, signature: File) -> Hex =
        keys::of_pair(scheme, &key.0, &signature.0)?;
    fn passkeySignature(publicKey: Scale<DeviceKey>, data: File, client: File, der: File) -> Hex =
        keys::of_assertion(publicKey.0, data.0, client.0, &der.0)?;
    fn newPasskey(info: File, data: File) -> PublicPasskey = keys::new_passkey(&info.0, &data.0)?;
    fn passkeysOf(signed: File, der: File) -> Vec<PublicPasskey> = keys::passkeys_of(&signed.0, &der.0)?;
    fn keyRequest(account: Address, consent: Scale<KeySignature>, publication: Option<Scale<Publication>>) -> String =
        KeyRequest { account: account.0, consent: consent.0, publication: publication.map(|it| it.0) }.to_ticket();
    fn readKeyRequest(request: File) -> ReadRequest = keys::read_request(&request.0)?;

    fn genesisOf(anchor: Trusted) -> Hex = hex(anchor.anchor()?.genesis());
    fn openKeyring(anchor: Trusted) -> u32 = keyring::open(anchor.anchor()?);
    fn closeKeyring(number: u32) -> Nothing = keyring::close(number);
    fn clearKeyring(node: Connection) -> Nothing = node.keyring().clear();
    fn addSeed(node: Connection, sealingSeed: File, key: Option<Address>) -> Hex =
        node.sealing.add(keyring::secret_of(&sealingSeed.0)?, key.map(|it| it.0));
    fn addP256(node: Connection, secret: String, key: Option<Address>) -> Hex =
        node.sealing.add(SealingSecret::of_p256(&keys::secret(&secret)?), key.map(|it| it.0));
    fn publication(publisher: Publisher, serial: u32, signature: Scale<KeySignature>) -> Hex =
        scale(&publisher.publication(serial, signature.0));
    fn sealedRefusal(id: Text<TokoinId>) -> Failure = sealed_refusal(&id.0).into();
    fn redeemAgain() -> String = REDEEM_AGAIN.into();

    fn invitationKey(secret: Scale<LinkSecret>) -> Hex = scale(&InvitationSecret(secret.0).key());
    fn invitationLink(invitation: Text<TokoinId>, secret: Scale<LinkSecret>, wallet: Option<String>) -> String =
        Link { invitation: invitation.0, secret: InvitationSecret(secret.0) }
            .at(wallet.as_deref().map(parse_wallet).transpose()?.as_deref());
    fn atDoors(policy: Scale<EncodedPolicy>, doors: Vec<Text<Name>>) -> Vec<Hex> =
        at_doors(&policy.0, &Vec::from_iter(doors.into_iter().map(|it| it.0)))?.iter().map(scale).collect();

    fn modulus() -> Hex = hex(tokoin_accumulator::modulus());
    fn emptyAccumulator() -> Hex = scale(&Element::empty());
    fn prime(seed: Scale<Seed>) -> Hex = scale(&Prime::derive(&seed.0));
    fn memberPrime(group: GroupId, member: Address) -> Hex = accumulator::member_prime(group, member);
    fn accumulate(before: Scale<Element>, primes: Vec<Scale<Prime>>) -> Hex =
        accumulator::add(before.0, primes);
    fn hasMember(group: Scale<Element>, prime: Scale<Prime>, witness: Scale<Element>) -> bool =
        group.0.has_member(&prime.0, &witness.0);
    fn witness(primes: Vec<Scale<Prime>>, prime: Scale<Prime>) -> Option<Hex> =
        accumulator::witness(primes, prime.0);
    fn removal(primes: Vec<Scale<Prime>>, prime: Scale<Prime>) -> Option<Removal> =
        accumulator::removal(primes, prime.0);
}

export! {
    async fn checkKnown(node: Connection, scope: Text<Selection>) -> Nothing =
        check_known(&node, &scope.0).await?;
    async fn verifyAudit(node: Connection, scope: Text<Selection>, anchor: Trusted, partBytes: Option<usize>) -> Audit =
        verifying::at_node(&node, &scope.0, anchor, partBytes).await?;
    async fn history(node: Connection, owner: Address, resource: Text<Name>, options: Period) -> Visits =
        history::read(&node, owner.0, resource.0, options).await?;
    async fn areMembers(node: Connection, group: GroupId, accounts: Vec<Address>) -> Vec<bool> =
        node.are_members(group, accounts).await?;
    async fn fetchWitness(node: Connection, group: GroupId, member: Address) -> Option<Hex> =
        node.witness(group, member).await?;
    async fn fetchRemoval(node: Connection, id: GroupId, group: Served, member: Address) -> Hex =
        node.removal(id, group, member).await?;
    async fn credentials(node: Connection, subject: Address, id: Text<TokoinId>, code: Option<DoorCode>, entropy: Option<Scale<Seed>>) -> Shown =
        node.credentials(subject, &id.0, code, entropy).await?;
    async fn checkTerms(node: Connection, id: Text<TokoinId>, terms: Scale<Hash>) -> Nothing =
        redemption::check_terms(&node, &id.0, terms.0).await?;
    async fn termsChanges(node: Connection, id: Text<TokoinId>) -> Vec<String> =
        redemption::terms_and_changes(&node, &id.0).await?.1;
    async fn past(node: Connection, id: Text<TokoinId>) -> Past = sealing::past(&node, &id.0).await?;
    async fn unlockTime(node: Connection, id: Text<TokoinId>, visit: u32) -> Option<Millis> =
        VisitFacts::read(&node, &id.0, visit).await?.unlocked;
    async fn conclude(node: Connection, id: Text<TokoinId>, attempt: u32, end: VisitEntry) -> FullConclusion =
        visit::conclude(&node, &id.0, attempt, end).await?;
    async fn doors(node: Connection, devices: Vec<Scale<Hash>>) -> Vec<Option<Hex>> =
        door::read(&node, devices).await?;
    async fn consequences(node: Connection, device: Scale<Hash>, request: Option<Scale<SignedRegistration>>) -> Vec<Consequence> =
        door::consequences(&node, device.0, request).await?;
    async fn extending(node: Connection, author: Author, id: Text<TokoinId>, until: Millis) -> Extending =
        ownership::extending(&node, author, &id.0, until).await?;
    async fn custody(node: Connection, account: Address) -> Custody = keys::custody(&node, &account.0).await?;
    async fn accountsOf(node: Connection, key: Address) -> Vec<String> =
        accounts_of(&node, &key.0).await?.iter().map(ToString::to_string).collect();
    async fn invitation(node: Connection, id: Text<TokoinId>) -> Invited =
        invitation::view(Standing::read(&node, &id.0).await?);
    async fn openLink(node: Connection, link: String, guest: Option<Guest>) -> Invited =
        invitation::open(&node, &link, guest).await?;
    async fn remainder(node: Connection, id: Text<TokoinId>) -> Remainder = invitation::remainder(&node, &id.0).await?;
    async fn prospect(node: Connection, sent: Sent, height: u64, block: Scale<Hash>) -> Forecast =
        node.prospect(sent, height, block).await?;

    async fn openUrpos(node: Connection, urpos: Vec<Served>) -> Vec<Option<Hex>> =
        sealing::open_urpos(&node, urpos).await?;
    async fn explain(node: Connection, id: Text<TokoinId>, entry: u32) -> Entry =
        sealing::explain(&node, id.0, entry).await?;
    async fn sealedCreate(node: Connection, author: Author, owner: Address, policy: Scale<EncodedPolicy>, to: Address) -> Plan =
        node.sealer(author).create(&owner.0, &policy.0, &to.0).await?.into();
    async fn sealedInvite(node: Connection, author: Author, owner: Address, policies: Vec<Scale<EncodedPolicy>>, secret: Scale<LinkSecret>) -> Plan = {
        let policies = Vec::from_iter(policies.into_iter().map(|it| it.0));
        node.sealer(author).invite(&owner.0, &policies, &InvitationSecret(secret.0)).await?.into()
    };
    async fn sealedModify(node: Connection, author: Author, id: Text<TokoinId>, policy: Scale<EncodedPolicy>, urpo: Scale<Hash>) -> Plan =
        node.sealer(author).modify(&id.0, &policy.0, urpo.0).await?.into();
    async fn sealedTransfer(node: Connection, author: Author, id: Text<TokoinId>, to: Address, position: Option<Place>) -> Plan = {
        let position = position.as_ref().map(Place::fix).transpose()?.map(|fix| fix.position);
        node.sealer(author).transfer(&id.0, &to.0, position).await?.into()
    };
    async fn share(node: Connection, author: Author, tokoins: Vec<Text<TokoinId>>, which: Envelopes) -> Vec<Plan> =
        sealing::share(&node, author, tokoins, which).await?;
    async fn unshared(node: Connection, account: Address) -> Vec<String> =
        sealing::unshared(&node, &account.0).await?;
    async fn unkeyed(node: Connection, id: Text<TokoinId>, accounts: Vec<Address>) -> Vec<String> =
        sealing::unkeyed(&node, &id.0, accounts).await?;
    async fn publishingOf(node: Connection, publisher: Publisher) -> Publishing =
        sealing::publishing(&node, publisher).await?;
    async fn requestedPublication(node: Connection, publisher: Publisher) -> Unsigned =
        sealing::requested(&node, publisher).await?;
    async fn publish(node: Connection, publication: Scale<Publication>) -> bool =
        publishing::publish(&node, &publication.0).await?;
    async fn disclose(node: Connection, id: Text<TokoinId>, anchor: Trusted) -> String =
        verifying::disclose(&node, id.0, anchor).await?;
}
