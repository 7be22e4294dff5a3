//! What an editor asks in order to apply settings: a document's options, and the edits of a save.

use std::path::PathBuf;

use serde_json::{Value, json};
use tower_lsp::lsp_types::{TextEdit, Url};

use super::state::Session;
use crate::error::Error;
use crate::files::disk;
use crate::formats::VSCODE;
use crate::language::{Language, MAX_TEXT_BYTES};
use crate::lsp::allowance::Allowance;
use crate::lsp::saving::Tidying;
use crate::protocol::digest::{Digest, Offer};
use crate::protocol::messages::{DocumentOptions, OptionsQuery, SaveEdits};
use crate::protocol::uri::Address;
use crate::protocol::winners::Winners;
use crate::settings::{Cascade, Scope};
use crate::syntax::encoding::decode;
use crate::workspace::resources::ResourceKind;
use crate::workspace::{Buffer, LanguageSource, Query, Snapshot};

impl Session {
    /// The options of a document that need not be open, so that an editor can ask first.
    pub fn options(&mut self, params: OptionsQuery) -> Result<DocumentOptions, Error> {
        self.client.checks_encodings = true;

        let address = Address::parse(&params.uri)?;
        let mut query = Query::default();
        let snapshot = self.whole_snapshot(self.snapshot_key(Some(&address), &query));
        if !self.documents.contains_key(&address) {
            query.language = language_before_opening(&snapshot, &params);
            // The editor is reading the file now, perhaps because it has just changed.
            snapshot.forget_detection();
        }

        let scope = self.scope_in(&snapshot, Some(&address), &query);
        let offers = self.offers(&address, &scope);
        let native_files = self.native_files();

        Ok(
            snapshot.ask(&query, &scope, &self.client_options, |cascade| {
                let winners = Winners {
                    cascade,
                    native_files: &native_files,
                };
                let mut options = Digest::of(&winners);
                options.offers = offers;
                DocumentOptions {
                    options,
                    value: explicit_values(&cascade, params.section.as_ref()),
                    language_id: scope.language().map(str::to_owned),
                    trims_every_line: Tidying::of(&winners).trims_every_line(),
                }
            }),
        )
    }

    /// The edits to make before a save that the user asked for.
    pub fn tidy(&mut self, uri: &Url) -> Result<Vec<TextEdit>, Error> {
        self.save_edits(SaveEdits {
            uri: uri.to_string(),
            cursors: Vec::new(),
        })
    }

    pub fn save_edits(&mut self, params: SaveEdits) -> Result<Vec<TextEdit>, Error> {
        let address = Address::parse(&params.uri)?;
        let query = Query::default();
        let snapshot = self.whole_snapshot(self.snapshot_key(Some(&address), &query));
        let scope = self.scope_in(&snapshot, Some(&address), &query);
        let native_files = self.native_files();
        let tidying = snapshot.ask(&query, &scope, &self.client_options, |cascade| {
            Tidying::of(&Winners {
                cascade,
                native_files: &native_files,
            })
        });

        let columns = self.client.columns;
        let Some(document) = self.documents.get_mut(&address) else {
            return Ok(Vec::new());
        };
        let text = &mut document.buffer.text;
        let mut spared: Vec<u32> = params.cursors.iter().map(|cursor| cursor.line).collect();

        if tidying.spares_strings {
            let language = scope
                .language()
                .map_or_else(Language::plain, Language::named);
            // A text that is too large for a grammar could have a string anywhere.
            let is_unknown = text.as_str().len() > MAX_TEXT_BYTES;
            let mut allowance = Allowance::for_save();
            for end in tidying.trimmed_line_ends(text.as_str(), columns) {
                // A line that cannot be tokenised in time stays as it is, as it does in VS Code.
                let is_reached = allowance.take(end.character as usize)
                    && text.tokenise_up_to(&language, end, &mut |bytes| allowance.take(bytes));
                if is_unknown
                    || !is_reached
                    || is_in_string(&text.scope_at(&language, end, columns))
                {
                    spared.push(end.line);
                }
            }
        }

        spared.sort_unstable();
        Ok(tidying.edits(text.as_str(), &spared, columns))
    }

    /// Whether the client is a plugin that would convert this file from a guess.
    pub(super) fn may_misread(&self, address: &Address) -> bool {
        if !self.client.is_plugin || self.client.checks_encodings {
            return false;
        }
        let bytes = address.path().and_then(|path| disk::read(path).ok());
        bytes.is_some_and(|bytes| decode(bytes).invalid.is_some())
    }

    /// The settings files that the client's editor reads by itself.
    pub(super) fn native_files(&self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        if self.client.is_vscode {
            for folder in &self.context.folders {
                files.extend(VSCODE.files.iter().map(|file| folder.join(file)));
            }
        }
        files
    }

    /// What strata can do as a language server in a document.
    pub(super) fn offers(&mut self, address: &Address, scope: &Scope) -> Vec<Offer> {
        let mut offers = Vec::new();
        if address
            .path()
            .is_some_and(|path| self.classify(path).is_some())
        {
            offers.push(Offer::Settings);
        }

        let snippets = self.load_resources(ResourceKind::Snippets);
        if !snippets.snippets(&Scope::new([scope.root()])).is_empty() {
            offers.push(Offer::Snippets);
        }
        offers
    }
}

/// All that files set, or only what they set under `section`.
fn explicit_values(cascade: &Cascade<'_>, section: Option<&String>) -> Value {
    let found = match section {
        None => cascade.explicit(&[]),
        Some(name) => {
            let value = cascade.explicit(std::slice::from_ref(name));
            value.map(|value| json!({name: value}))
        }
    };
    found.unwrap_or_else(|| json!({}))
}

/// The language that the editor names for a file that it has not opened yet, if that counts.
fn language_before_opening(snapshot: &Snapshot, params: &OptionsQuery) -> Option<Language> {
    let source = LanguageSource::from_flag(params.is_language_chosen);
    let language_id = params.language_id.as_deref()?;
    let buffer = Buffer::new(
        snapshot.key.path.as_deref(),
        language_id,
        source,
        String::new(),
    );
    snapshot.editors_language(&buffer).cloned()
}

/// Docstrings are scoped as comments, but they are strings all the same.
fn is_in_string(names: &[String]) -> bool {
    names.iter().any(|name| {
        name.starts_with("string.") || name.starts_with("comment.block.documentation.python")
    })
}
