//! What holds of this pallet's storage after every call.
//!
//! Entries are counted by their keys, since iterating over values passes over one that does not decode.

use frame_support::ensure;
use pallet_registry::{Item, Pallet as Registry};
use tokoin_protocol::tokoin::{State, Urpo};

use crate::*;

impl<T: Config> Pallet<T> {
    /// Reads all of the pallet's storage, and names the first thing that is wrong with it.
    pub fn try_state() -> Result<(), &'static str> {
        Self::try_tokoins()?;
        Self::try_mandates_and_invitations()?;
        Self::try_seals()?;
        Self::try_visits()?;
        Self::try_notices()?;
        Self::try_witnesses()?;
        Self::try_deadlines()?;
        Self::try_groups()
    }

    fn try_tokoins() -> Result<(), &'static str> {
        let mut owners = Vec::new();
        for (id, urpo) in Urpos::<T>::iter() {
            ensure!(urpo.tokoin == id, "a URPO is stored under another tokoin");
            Self::try_urpo(&urpo)?;
            owners.push(id.owner);
        }
        let mirrors = [
            Holdings::<T>::iter_keys().count(),
            NftItems::<T>::iter_keys().count(),
            pallet_nfts::Item::<T>::iter_keys().count(),
            DeviceTokoins::<T>::iter_keys().count()
                + Visits::<T>::iter_keys().filter(Registry::<T>::is_retired).count(),
        ];
        ensure!(mirrors == [owners.len(); 4], "a tokoin that is not live has left a trace");
        ensure!(
            Refusals::<T>::iter_keys().all(Urpos::<T>::contains_key),
            "an ended tokoin has a tally of refusals"
        );
        ensure!(
            Reissues::<T>::iter_keys().all(Endings::<T>::contains_key),
            "a live tokoin has been reissued"
        );
        let ever = owners.len() + Endings::<T>::iter_values().count();
        let minted: usize = Minted::<T>::iter_values().map(|count| count as usize).sum();
        ensure!(ever == minted, "a minted tokoin is not either live or ended");
        ensure!(Trails::<T>::iter_values().count() == minted, "a tokoin has no audit trail");
        ensure!(
            Registry::<T>::usage_is(Item::Tokoin, owners),
            "an owner's count of tokoins is wrong"
        );
        Ok(())
    }

    fn try_mandates_and_invitations() -> Result<(), &'static str> {
        ensure!(
            Mandates::<T>::iter().all(|(owner, it, _)| ManagedOwners::<T>::contains_key(it, owner))
                && Mandates::<T>::iter().count() == ManagedOwners::<T>::iter_keys().count(),
            "the mandates and their index differ"
        );
        ensure!(Minters::<T>::iter_keys().all(Urpos::<T>::contains_key), "a minter has no tokoin");
        let mut invited = 0;
        for (id, invitation) in Invitations::<T>::iter() {
            let names_it = |tokoin| InvitedTokoins::<T>::get(tokoin) == Some(id.number);
            ensure!(invitation.tokoins(&id).all(names_it), "a tokoin does not name its invitation");
            invited += invitation.tokoins as usize;
        }
        ensure!(InvitedTokoins::<T>::iter_keys().count() == invited, "an invitation is missing");
        Ok(())
    }

    fn try_seals() -> Result<(), &'static str> {
        for (id, urpo) in Urpos::<T>::iter() {
            let (envelopes, named) = (SealEnvelopes::<T>::get(&id), urpo.policy.seal());
            ensure!(
                Seals::<T>::get(&id).map(|it| it.id()) == named
                    && envelopes.iter().flatten().all(|it| Some(it.seal) == named),
                "a tokoin does not have the seal that it names"
            );
        }
        ensure!(
            Seals::<T>::iter_keys().all(Urpos::<T>::contains_key)
                && SealEnvelopes::<T>::iter_keys().all(Seals::<T>::contains_key)
                && SealedVisits::<T>::iter_keys().all(Visits::<T>::contains_key)
                && InvitationReaders::<T>::iter_keys().all(Invitations::<T>::contains_key),
            "a seal has outlived its tokoin, visit or invitation"
        );
        Ok(())
    }

    fn try_notices() -> Result<(), &'static str> {
        let takes = |device: &_, visit: &_| {
            !Registry::<T>::is_retired(device) || RetiredVisitKeys::<T>::contains_key(visit)
        };
        ensure!(
            Progresses::<T>::iter().all(|(device, progress)| takes(&device, &progress.visit))
                && !DescribedUntil::<T>::iter_keys().any(|it| Registry::<T>::is_retired(&it))
                && RetiredVisitKeys::<T>::iter_keys().all(Notes::<T>::contains_key),
            "a retired device has left a trace"
        );
        for device in Notices::<T>::iter_keys() {
            let tallies = Notices::<T>::get(device);
            ensure!(!tallies.is_empty(), "a device's notices do not decode");
            ensure!(
                tallies.iter().any(|it| takes(&device, &it.visit)),
                "a retired device takes notices"
            );
            for tally in tallies {
                let records = TrailRecords::<T>::get(&tally.visit.tokoin).entries;
                ensure!(u32::from(tally.count) <= records, "a notice is not beside its trail");
            }
        }
        Ok(())
    }

    fn try_urpo(urpo: &Urpo) -> Result<(), &'static str> {
        let (id, is_in_use) = (&urpo.tokoin, matches!(urpo.state, State::InUse { .. }));
        let item = Holdings::<T>::get(&urpo.holder, id).ok_or("a holder's list lacks a tokoin")?;
        ensure!(
            NftItems::<T>::get(item).as_ref() == Some(id)
                && pallet_nfts::Pallet::<T>::owner(COLLECTION, item).as_ref() == Some(&urpo.holder),
            "a tokoin's NFT is not with its holder"
        );
        ensure!(
            DeviceTokoins::<T>::contains_key(urpo.device, id)
                || Registry::<T>::is_retired(&urpo.device)
                    && urpo.state == State::InUse { revoked: true },
            "a device's list lacks a tokoin"
        );
        ensure!(
            urpo.uses_spent <= urpo.policy.uses && (is_in_use || urpo.uses_left() > 0),
            "a tokoin has outlived its uses"
        );
        let is_claimed = Visits::<T>::get(urpo.device)
            .filter(|visit| visit.id.tokoin == *id)
            .map(|visit| visit.claim.is_some());
        ensure!(
            is_claimed == (urpo.state != State::Held).then_some(is_in_use),
            "a tokoin's state does not fit its visit"
        );
        Ok(())
    }

    fn try_visits() -> Result<(), &'static str> {
        let mut visits = Vec::from_iter(UnattestedVisits::<T>::iter_keys());
        for (device, visit) in Visits::<T>::iter() {
            let urpo = Urpos::<T>::get(&visit.id.tokoin);
            ensure!(
                urpo.is_some_and(|urpo| urpo.device == device && urpo.holder == visit.subject),
                "a visit has no tokoin"
            );
            visits.push(visit.id);
        }
        ensure!(
            visits.iter().all(Notes::<T>::contains_key)
                && Notes::<T>::iter_keys().count() == visits.len(),
            "the visits and their notes differ"
        );
        ensure!(
            VisitConditions::<T>::iter_keys().all(Visits::<T>::contains_key),
            "conditions belong to no visit"
        );
        Ok(())
    }

    /// A witness may lack its note: an earlier runtime kept none.
    fn try_witnesses() -> Result<(), &'static str> {
        for subject in CheckedWitnesses::<T>::iter_keys() {
            let notes = CheckedWitnesses::<T>::get(&subject);
            let has_visit = |note: &CheckedWitness| {
                Visits::<T>::get(note.device).is_some_and(|visit| {
                    visit.subject == subject
                        && witnesses::witnessed_groups(&visit).any(|group| group == note.group)
                })
            };
            ensure!(
                !notes.is_empty() && notes.iter().all(has_visit),
                "a checked witness belongs to no unclaimed visit"
            );
        }
        Ok(())
    }

    fn try_deadlines() -> Result<(), &'static str> {
        let visits = Visits::<T>::iter().map(|(device, it)| (it.deadline, Due::Visit(device)));
        let graces = UnattestedVisits::<T>::iter().map(|(id, it)| (it.grace_until, Due::Grace(id)));
        let expiries = Urpos::<T>::iter_values().filter_map(|urpo| {
            let (time, due) = (urpo.policy.expires_at()?, Due::Expiry(urpo.tokoin));
            // One that fell due during a visit is gone; the visit's end looks at the time again.
            let has_passed = matches!(urpo.state, State::InUse { .. })
                && time <= Self::now()
                && !Deadlines::<T>::contains_key(Deadline::new(time, due.clone()));
            (!has_passed).then_some((time, due))
        });
        let mut expected = 0;
        for (time, due) in visits.chain(graces).chain(expiries) {
            ensure!(
                Deadlines::<T>::contains_key(Deadline::new(time, due)),
                "a deadline is missing"
            );
            expected += 1;
        }
        ensure!(Deadlines::<T>::iter_keys().count() == expected, "a deadline belongs to nothing");
        // A visit that an earlier runtime opened is in the first queue alone.
        ensure!(
            VisitDeadlines::<T>::iter_keys()
                .all(|it| matches!(it.due, Due::Visit(_)) && Deadlines::<T>::contains_key(&it)),
            "a visit's deadline belongs to nothing"
        );
        Ok(())
    }

    fn try_groups() -> Result<(), &'static str> {
        for id in 0..NextGroup::<T>::get() {
            let group = Groups::<T>::get(id).ok_or("a group is missing")?;
            ensure!(
                GroupNames::<T>::get(&group.name) == Some(id),
                "a group's name does not find it"
            );
            let barred = Barred::<T>::iter_key_prefix(id).count() as u32;
            ensure!(
                BarredCounts::<T>::get(id) == (barred > 0).then_some(barred),
                "a group's count of barred accounts is wrong"
            );
            ensure!(barred <= group.size(), "a group has more bars than members");
            let recent = RecentAccumulators::<T>::get(id).accumulators;
            let lengths = recent.iter().map(|former| former.changes).chain([group.changes]);
            ensure!(
                lengths.is_sorted_by(|earlier, later| earlier < later),
                "a group's former accumulators are out of order"
            );
        }
        let counts = [Groups::<T>::iter_keys().count(), GroupNames::<T>::iter_keys().count()];
        ensure!(counts == [NextGroup::<T>::get() as usize; 2], "a group's id will be given again");
        Ok(())
    }
}
