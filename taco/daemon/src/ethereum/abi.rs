//! The part of the contract's interface that a door uses.

alloy_sol_types::sol! {
    struct OpenVisit {
        uint256 tokoin;
        uint32 entry;
        bytes32 urpo;
        address subject;
        bytes32 policyHash;
        uint64 policyBlock;
        uint48 deadline;
        bool claimed;
        bytes16 nonce;
        bool hasDoorCode;
        uint32 doorCode;
        uint32[8] groups;
    }

    function door(bytes32 device, uint256 last)
        returns (uint48 time, OpenVisit visit, bool awaitsVerdict, bytes registration);
    function report(bytes message);

    event Created(uint256 indexed tokoin, uint32 entry, bytes policy);
    event Modified(uint256 indexed tokoin, uint32 entry, bytes policy);
}
