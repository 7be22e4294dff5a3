//! Gathers the evidence about a snapshot's file, as far as the cascade leaves room for it.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use super::neighbours;
use super::order::{self, Witness};
use crate::indentation::{self, Evidence, Sighting};
use crate::settings::{Cascade, RankedLayer, protect};
use crate::workspace::buffer::Buffer;
use crate::workspace::query::Query;
use crate::workspace::sample;
use crate::workspace::snapshot::Snapshot;

impl Snapshot {
    /// Fixes what a document's text shows while it stays open, so that typing changes nothing.
    pub fn detect_on_opening(&self, buffer: &mut Buffer) {
        let Some(language) = self.language(&Query::default(), Some(buffer)) else {
            return;
        };

        let evidence = Evidence::new(&language.id);
        evidence
            .own
            .get_or_init(|| self.sighting_in(buffer.text.as_str(), &language.id));
        buffer.opened = Some(Arc::new(evidence));
    }

    /// The layers that detection adds to `cascade`, if it adds any.
    pub(in crate::workspace) fn detected(
        &self,
        cascade: &Cascade<'_>,
    ) -> Option<Rc<[RankedLayer]>> {
        let scope = cascade.scope;
        let language_id = scope.language()?;
        if (scope.opened.is_none() && self.file().is_none()) || scope.facts.is_git_file {
            return None;
        }

        let mut memo = self.detection.borrow_mut();
        let evidence = match &scope.opened {
            Some(opened) => opened.clone(),
            None => memo.evidence_from_disk(language_id),
        };
        if evidence.is_fruitless() {
            return None;
        }

        Some(memo.layers(cascade, || {
            // A value that is held back from this file settles nothing.
            let harmless = Cascade {
                layers: &protect(Cow::Borrowed(&self.layers), scope),
                ..*cascade
            };
            order::layers(&harmless, &|witness| self.hear(witness, &evidence))
        }))
    }

    /// Has the next query look at the code again, however recently one did.
    pub fn forget_detection(&self) {
        self.detection.take();
    }

    fn hear(&self, witness: Witness, evidence: &Evidence) -> Option<Sighting> {
        let language_id = &evidence.language_id;
        if !indentation::is_detectable(language_id) {
            return None;
        }

        let sighting = match witness {
            Witness::OwnText => evidence.own.get_or_init(|| {
                let text = sample::read(self.file()?, indentation::MAX_BYTES)?;
                self.sighting_in(&text, language_id)
            }),
            Witness::Neighbours => evidence
                .nearby
                .get_or_init(|| neighbours::poll(self, self.file()?, language_id)),
        };
        sighting.clone()
    }

    fn sighting_in(&self, text: &str, language_id: &str) -> Option<Sighting> {
        Some(Sighting {
            finding: indentation::detect(text, language_id)?,
            path: self.file().map(Into::into),
        })
    }
}
