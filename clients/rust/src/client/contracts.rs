//! Deploying and calling contracts.
