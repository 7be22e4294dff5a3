//! What the proxy's threads share.

use std::ffi::OsString;
use std::sync::Mutex;
use std::sync::mpsc::{self, Sender};

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::messages::{ConfigurationItem, FoldersChange, TextDocument};
use super::writer::MessageWriter;
use crate::workspace::Projects;

/// What the command line chooses.
pub struct Options {
    /// The server's program and its arguments.
    pub command: Vec<OsString>,
    /// The key whose value goes into `initializationOptions`.
    pub init_options_key: Option<Vec<String>>,
    /// An editor's plugin applies the indentation, and tells of trust and of broken files.
    pub has_plugin: bool,
    pub projects: Projects,
}

/// A message of the editor's that the session may add to, or must hear of before the server does.
pub enum Concern {
    Initialize,
    Initialized,
    Push,
    Formatting,
    /// The response to the server's request for these items.
    Answer(Vec<ConfigurationItem>),
    Shutdown,
}

/// Work for the session's thread, which does it in order.
pub enum Command {
    /// A file may have changed.
    Wake,
    /// Send this message on to the server, and then say so on `done`.
    Forward {
        concern: Concern,
        message: Value,
        raw: Vec<u8>,
        done: Sender<()>,
    },
    /// The server has given its name.
    Introduced(String),
    /// The server asks for settings, and the editor cannot answer.
    Asked {
        id: Value,
        items: Vec<ConfigurationItem>,
    },
    Opened(TextDocument),
    Closed(TextDocument),
    FoldersChanged(FoldersChange),
    /// Send this to the server. A write by the relay that reads the server could wait for ever.
    Reply(Value),
}

/// The server's requests for settings.
#[derive(Default)]
pub struct Requests {
    /// The editor answers `workspace/configuration`.
    pub editor_answers: bool,
    /// strata, and not the editor, has let the server register for pushes.
    pub takes_registration: bool,
    /// The items of each request that the editor has yet to answer, by its id as JSON.
    pub unanswered: FxHashMap<String, Vec<ConfigurationItem>>,
}

/// Both sides of the proxy, and the way to its session.
pub struct ProxyState {
    pub editor: MessageWriter,
    pub server: MessageWriter,
    pub options: Options,
    pub commands: Sender<Command>,
    /// Hold this briefly, and never while writing to a side that may not be reading.
    pub requests: Mutex<Requests>,
}

impl ProxyState {
    pub fn queue(&self, command: Command) {
        // Without a session, the messages still pass.
        let _ = self.commands.send(command);
    }

    /// Waits, so that the editor's messages keep their order. Returns whether the session sent it.
    pub fn forward(&self, concern: Concern, message: Value, raw: &[u8]) -> bool {
        let (done, receipt) = mpsc::channel();
        self.queue(Command::Forward {
            concern,
            message,
            raw: raw.to_vec(),
            done,
        });
        receipt.recv().is_ok()
    }
}
