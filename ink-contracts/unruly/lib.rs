//! A fixture for the runtime's tests: it does one thing when asked, and then says yes if it can.

#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::contract]
mod unruly {
    use ink::{
        env::{
            call::{build_call, ExecutionInput, Selector},
            ReturnFlags,
        },
        prelude::vec::Vec,
        scale::{Encode, Output},
        storage::Lazy,
    };
    use policy_contract::{PolicyContract, Request, Version};

    #[ink(storage)]
    pub struct Unruly {
        act: Act,
        /// There from the start, so that changing it needs no deposit.
        old: Lazy<u32>,
        new: Lazy<u32>,
    }

    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    #[cfg_attr(feature = "std", derive(ink::storage::traits::StorageLayout))]
    pub enum Act {
        Nothing,
        /// Says yes only if the caller and the request's fields, in this order, encode to this.
        Expect(Vec<u8>),
        Trap,
        /// Reverts, with the bytes of a yes.
        Revert,
        Loop,
        /// Reads this many times.
        Read(u32),
        Answer(Vec<u8>),
        /// Dispatches this call, and ignores its failure.
        Dispatch(Vec<u8>),
        /// Asks this contract with a little weight, and ignores its failure.
        Ask(AccountId),
        /// Changes storage, emits an event and pays the subject.
        Meddle,
        Grow,
        Terminate,
    }

    #[ink(event)]
    pub struct Meddled {}

    /// Encodes with no length in front.
    struct Raw<'a>(&'a [u8]);

    impl Encode for Raw<'_> {
        fn encode_to<T: Output + ?Sized>(&self, output: &mut T) {
            output.write(self.0);
        }
    }

    impl Unruly {
        #[ink(constructor, payable)]
        pub fn new(act: Act) -> Self {
            let mut old = Lazy::new();
            old.set(&0);
            Unruly { act, old, new: Lazy::new() }
        }
    }

    impl PolicyContract for Unruly {
        #[ink(message)]
        fn allows(&self, request: Request) -> bool {
            use ink::storage::traits::StorageKey;
            match &self.act {
                Act::Nothing => {}
                Act::Expect(expected) => {
                    let Request { version: Version::V1, tokoin, subject, .. } = request;
                    let who = (self.env().caller(), subject, tokoin.number, tokoin.owner);
                    let what = (request.uses_spent, request.action, request.resource);
                    return (who, what).encode() == *expected;
                }
                Act::Trap => panic!(),
                Act::Revert => ink::env::return_value(ReturnFlags::REVERT, &Ok::<_, ()>(true)),
                Act::Loop => loop {
                    core::hint::black_box(());
                },
                Act::Read(times) => (0..*times).for_each(|_| _ = self.old.get()),
                Act::Answer(bytes) => ink::env::return_value(ReturnFlags::empty(), &Raw(bytes)),
                Act::Dispatch(call) => _ = self.env().call_runtime(&Raw(call)),
                Act::Ask(contract) => {
                    let input = ExecutionInput::new(Selector::new(*b"tokn")).push_arg(request);
                    _ = build_call::<Environment>()
                        .call(*contract)
                        .ref_time_limit(self.env().gas_left() / 2)
                        .exec_input(input)
                        .returns::<bool>()
                        .try_invoke();
                }
                Act::Meddle => {
                    ink::env::set_contract_storage(&self.old.key(), &1_u32);
                    self.env().emit_event(Meddled {});
                    return self.env().transfer(request.subject, 1_000_000_000).is_ok();
                }
                Act::Grow => _ = ink::env::set_contract_storage(&self.new.key(), &1_u32),
                Act::Terminate => self.env().terminate_contract(request.subject),
            }
            true
        }
    }
}
