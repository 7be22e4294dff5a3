//! What Zed's extension adds to the values that Zed itself gives a server.

use std::path::PathBuf;

use serde::Serialize;
use serde_json::{Value, json};

use super::dry_run::written_for;
use super::recipient::Recipient;
use super::state::Options;
use super::tree;
use crate::settings::overlay;
use crate::workspace::{Dialect, Workspace};

/// Each of the values is an object, which is empty if no file has anything for it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Additions {
    initialization_options: Value,
    settings: Value,
    /// For beneath the user's own settings.
    defaults: Value,
    /// The section of the settings that takes the place of the server's options, if one does.
    options_section: Option<&'static str>,
}

/// The additions for `folder`. Zed reads its own files, so those are left out.
pub fn beside_zed(workspace: &Workspace, options: &Options, folder: PathBuf) -> Additions {
    let mut additions = Additions {
        initialization_options: json!({}),
        settings: json!({}),
        defaults: json!({}),
        options_section: None,
    };
    let recipient = Recipient::new(options);
    let Some(server) = recipient.server else {
        return additions;
    };

    let (mut written, _) = written_for(workspace, options, &recipient, folder);
    written.parts.retain(|part| part.dialect != Dialect::Zed);
    let offer = recipient.offer(&written);

    overlay::lay(&mut additions.initialization_options, offer.options);
    overlay::close(&mut additions.initialization_options);

    if !tree::is_empty(&offer.settings) {
        overlay::lay(&mut additions.settings, offer.settings);
        overlay::close(&mut additions.settings);
        additions.defaults = server.defaults.clone().into();
        additions.options_section = server.options_section.as_deref();
    }
    additions
}
