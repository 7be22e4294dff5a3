//! The shapes of strata's own messages. `protocol/schemas` is generated from them.
//!
//! The comments on types and fields become the schemas' descriptions, so they address clients.

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::digest::Digest;
use crate::settings::{Change, Force, LayerKind, Precedence, Status};
use crate::syntax::Position;
use crate::workspace::resources::ResourceKind;

/// Gives each type the same derives, and a JSON Schema for the test that checks `protocol/`.
macro_rules! wire {
    ($direction:tt $($item:item)*) => {$(
        #[derive $direction]
        #[cfg_attr(test, derive(schemars::JsonSchema))]
        #[serde(rename_all = "camelCase")]
        $item
    )*};
}

wire! {
    (Clone, Debug, Default, Serialize, Deserialize)

    /// Says which setting is wanted, and for which file and scope. Most methods take one.
    #[cfg_attr(test, schemars(rename = "Query"))]
    pub struct QueryParams {
        /// The file, which need not exist. Without it, only personal settings and a named project apply.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub uri: Option<String>,
        /// Without it, all settings.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub key: Option<String>,
        /// A scope descriptor. `[]` means unscoped.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub scope: Option<Vec<String>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        pub language_id: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        pub position: Option<Position>,
        /// Layer kinds and file URIs. Only these count.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub sources: Option<Vec<String>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        pub exclude_sources: Option<Vec<String>>,
    }

    /// What `strata/serialize` gives, and `initializationOptions.state` takes.
    pub struct State {
        pub deserializer: String,
        pub version: u64,
        #[serde(default)]
        pub overrides: Vec<Override>,
        #[serde(default)]
        pub observers: Vec<Observer>,
        pub project: Option<String>,
    }

    /// The values that a client has set for itself under one selector.
    pub struct Override {
        pub selector: Option<String>,
        pub settings: Value,
    }

    /// A saved `strata/observe`, which goes on under the same id after a restart.
    pub struct Observer {
        pub id: u64,
        pub query: QueryParams,
        /// The last value that the client was given.
        #[serde(default)]
        pub value: Value,
    }
}

wire! {
    (Default, Deserialize)

    /// What a client may choose in `initialize`. A bad option is ignored, with a message.
    pub struct InitializationOptions {
        /// The URI or absolute path of a project file. `false` switches discovery off.
        #[serde(default)]
        pub project: Value,
        pub precedence: Option<Precedence>,
        /// What `strata/serialize` gave.
        #[serde(default)]
        pub state: Value,
        /// The client is an editor plugin: it gets `options` and `strata/followCursor`.
        pub plugin: Option<bool>,
        /// Whether to offer document formatting.
        pub formatting: Option<bool>,
        /// With `vscode`, what VS Code has read from the workspace by itself is left to it.
        pub editor: Option<String>,
    }

    /// The parameters of `strata/options`.
    pub struct OptionsQuery {
        pub uri: String,
        /// For a document that is not open, as `didOpen` would give it.
        pub language_id: Option<String>,
        pub is_language_chosen: Option<bool>,
        /// The one top-level key that `value` is to hold. Most of the work is for the others.
        pub section: Option<String>,
    }

    /// The parameters of `strata/saveEdits`.
    pub struct SaveEdits {
        pub uri: String,
        /// For a save while typing. The edits leave these lines alone.
        #[serde(default)]
        pub cursors: Vec<Position>,
    }

    /// The parameters of `strata/unobserve`.
    pub struct Unobserve {
        pub id: u64,
    }

    /// The parameters of `strata/schema`.
    pub struct SchemaQuery {
        pub key: Option<String>,
    }

    /// The parameters of `strata/replaceProject`.
    pub struct ReplaceProject {
        /// `null` returns to discovery.
        pub uri: Option<String>,
    }

    /// One change to one key.
    pub struct Edit {
        pub key: Option<String>,
        /// `null` unsets.
        #[serde(default, deserialize_with = "present")]
        pub value: Option<Value>,
        pub selector: Option<String>,
    }

    /// The parameters of `strata/set` and `strata/unset`.
    pub struct Write {
        #[serde(flatten)]
        pub edit: Edit,
        /// Several edits, as one write and one push.
        pub edits: Option<Vec<Edit>>,
        /// `user`, `client` or a file URI.
        pub target: Option<String>,
        /// The document to check for shadowing.
        pub uri: Option<String>,
    }

    /// The parameters of `workspace/configuration`, which strata answers as an editor would.
    pub struct ConfigurationQuery {
        pub items: Vec<ConfigurationItem>,
    }

    /// One section of settings that a language server asks for.
    pub struct ConfigurationItem {
        pub scope_uri: Option<String>,
        pub section: Option<String>,
    }

    /// The parameters of `strata/didMoveCursor`, which a plugin sends while it is asked to.
    pub struct DidMoveCursor {
        pub uri: String,
        pub position: Position,
    }
}

wire! {
    (Deserialize)

    /// The parameters of `strata/resources`.
    pub struct ResourceQuery {
        pub kind: ResourceKind,
        #[serde(flatten)]
        pub query: QueryParams,
    }
}

wire! {
    (Serialize)

    /// A part of a file, in the position encoding that was agreed.
    pub struct Range {
        pub start: Position,
        pub end: Position,
    }

    /// Where a value was set, so that a client can show it or go there.
    pub struct Origin {
        pub layer: LayerKind,
        #[serde(skip_serializing_if = "Option::is_none")]
        pub uri: Option<String>,
        /// From the start of the key to the end of the value.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub range: Option<Range>,
        /// The selector, language block or EditorConfig section, as written.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub selector: Option<String>,
    }

    /// The result of `strata/get`.
    pub struct Answer {
        /// `null` when not set.
        pub value: Value,
        #[serde(skip_serializing_if = "Option::is_none")]
        pub origin: Option<Origin>,
    }

    /// The result of `strata/explain`: a value, and all that competed for it.
    pub struct Explanation {
        pub value: Value,
        /// Strongest first, then the inactive ones.
        pub candidates: Vec<Candidate>,
    }

    /// One value that some layer gives a key, and what became of it.
    pub struct Candidate {
        pub value: Value,
        pub origin: Origin,
        pub status: Status,
        /// For people. The wording may change.
        pub reason: String,
        /// What the value may do to a file, where it is no rule.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub force: Option<Force>,
    }

    /// The result of `strata/options`: what a push would tell a plugin about the document.
    pub struct DocumentOptions {
        pub options: Digest,
        pub value: Value,
        pub language_id: Option<String>,
        /// A save trims with no exceptions, so a plugin can do that without sending the text.
        #[serde(skip_serializing_if = "std::ops::Not::not", default)]
        pub trims_every_line: bool,
    }

    /// The result of `strata/observe`: the value now, and the id that its pushes will carry.
    pub struct Observation {
        pub id: u64,
        pub value: Value,
    }

    /// The result of `strata/set` and `strata/unset`, which tells if another value still wins.
    pub struct Written {
        #[serde(skip_serializing_if = "Option::is_none")]
        pub shadowed_by: Option<Origin>,
    }

    /// The result of `strata/scope`.
    pub struct ScopeAnswer {
        pub scope: Vec<String>,
        pub language_id: Option<String>,
    }

    /// The result of `strata/trustStatus`, when settings are kept from language servers.
    pub struct TrustStatus {
        /// The absolute path to give to `strata trust`.
        pub directory: String,
        /// The absolute path of a settings file that is held back.
        pub file: String,
        /// For people. The wording may change.
        pub message: String,
    }

    /// The result of `strata/replaceProject`.
    pub struct ProjectRoots {
        /// Absolute paths.
        pub paths: Vec<String>,
    }

    /// The parameters of `strata/didChange`, the push that tells of a new value.
    pub struct DidChange<'a> {
        #[serde(skip_serializing_if = "Option::is_none")]
        pub id: Option<u64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        pub uri: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        pub language_id: Option<String>,
        pub value: &'a Value,
        pub changes: Vec<Change>,
        /// For a plugin's documents.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub options: Option<Digest>,
    }

    /// The parameters of `strata/followCursor`, which asks a plugin to report its cursor, or to stop.
    pub struct FollowCursor {
        pub uri: String,
        pub follow: bool,
    }
}

/// Tells `null` from a missing field.
fn present<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Value>, D::Error> {
    Value::deserialize(input).map(Some)
}
