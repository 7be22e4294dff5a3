//! The language server: transport, one client's state, and editor features.
//!
//! Invariant: files are reached only through the store, and the messages of
//! one connection take effect in the order sent.

mod assist;
pub mod framing;
pub mod options;
mod outbox;
pub mod protocol;
mod recent;
mod saving;
mod service;
mod session;
mod snippets;
pub mod stdio;
mod transport;
pub mod uri;

pub use transport::{Connection, Server};

#[cfg(test)]
mod tests;
