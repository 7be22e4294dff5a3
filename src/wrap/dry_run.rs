//! Works out what a server would be given, without starting it.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::rc::Rc;

use serde::Serialize;
use serde_json::{Value, json};

use super::offer::Written;
use super::provision::Provision;
use super::recipient::Recipient;
use super::state::Options;
use super::target::Target;
use crate::workspace::{Snapshot, Workspace};

/// What a server gets from strata in one folder, under an editor that has no settings of its own.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Preview {
    /// `None` for a server that strata does not know.
    pub server: Option<&'static str>,
    pub initialization_options: Value,
    pub settings: Value,
    pub extension_only: BTreeSet<String>,
    pub missing_paths: BTreeSet<String>,
}

/// The preview for `folder`, and the files that it comes from.
pub fn dry_run(
    workspace: &Workspace,
    options: &Options,
    folder: PathBuf,
) -> (Preview, Rc<Snapshot>) {
    let recipient = Recipient::new(options);
    let server = recipient.server;
    let (written, snapshot) = written_for(workspace, options, &recipient, folder);
    let offer = recipient.offer(&written);

    let mut provision = Provision::default();
    let options = provision.options(server, &offer, &Value::Null);
    let settings = provision.settings(server, &offer, Value::Null);
    let preview = Preview {
        server: server.map(|server| server.name()),
        initialization_options: options.unwrap_or(json!({})),
        settings: settings.unwrap_or(json!({})),
        extension_only: offer.extension_only,
        missing_paths: offer.missing_paths,
    };
    (preview, snapshot)
}

/// What files set for a server that starts in `folder`, and the files that it comes from.
pub(super) fn written_for(
    workspace: &Workspace,
    options: &Options,
    recipient: &Recipient,
    folder: PathBuf,
) -> (Written, Rc<Snapshot>) {
    let target = Target::at(Some(folder.clone()));
    let snapshot = workspace.snapshot(target.snapshot_key(&[folder], &options.projects));
    let written = target.written(&snapshot, &recipient.languages, &workspace.homes.user);
    (written, snapshot)
}
