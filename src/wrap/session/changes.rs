//! Tells the server of settings that have changed, and the user of what is newly wrong.

use std::mem;

use serde_json::json;

use super::state::{Phase, Session};
use crate::protocol::framing;
use crate::watch::SubscriptionId;
use crate::workspace::trust::inert;
use crate::wrap::servers::removal;

impl Session<'_> {
    pub fn report_changes(&mut self) {
        if self.phase != Phase::Running {
            // The reloads are still due, or the tracker's deadline would never move.
            self.follower.reload();
            return;
        }

        loop {
            // Reading the root may find a further save.
            let renewed = self.follower.take_renewed();
            if renewed.is_empty() {
                break;
            }

            let mut has_changed = self.renew_offer();
            for id in renewed {
                has_changed |= self.review(id);
            }
            if has_changed {
                self.announce_change();
            }
        }
        self.show_notices();
    }

    /// Takes the root's offer anew. Returns whether its settings have changed.
    pub fn renew_offer(&mut self) -> bool {
        let new = self.root_offer();
        let old = mem::replace(&mut self.offered, new);
        let new = &self.offered;

        let editors = self.provision.editors_settings();
        let is_stuck = self.recipient.server.is_some_and(|server| {
            removal::needs_restart(server, &old.settings, &new.settings, editors)
        });
        if is_stuck || old.options != new.options {
            self.notices.ask_for_restart(self.recipient.name());
        }
        old.settings != new.settings
    }

    /// A push has only the root's values, but it prompts a server to ask for the rest.
    pub fn announce_change(&mut self) {
        let settings = self.settings_to_push().unwrap_or_else(|| {
            let editors = self.provision.editors_settings();
            if editors.is_object() {
                editors.clone()
            } else {
                json!({})
            }
        });
        self.push(&settings);
    }

    /// Looks at a new snapshot. Returns whether an answer that the server has is now out of date.
    fn review(&mut self, id: SubscriptionId) -> bool {
        let Some(snapshot) = self.follower.tracker.snapshot(id) else {
            return false;
        };
        let Some(followed) = self.follower.followed.get(&id) else {
            return false;
        };

        if !self.proxy.options.has_plugin {
            self.notices.advise_trust(snapshot);
            self.notices.report_errors(id, snapshot);
        }
        if followed.answers.is_empty() {
            return false;
        }

        let written = self.written_in(&followed.target, snapshot);
        let mut answers = followed.answers.clone();
        let mut has_changed = false;
        for (section, answered) in &mut answers {
            let ours = self.our_part(&written, section);
            has_changed |= ours != answered.ours;
            answered.ours = ours;
        }

        if let Some(followed) = self.follower.followed.get_mut(&id) {
            followed.answers = answers;
        }
        has_changed
    }

    fn show_notices(&mut self) {
        self.notices
            .retain(|id| self.follower.followed.contains_key(id));
        self.notices.waiting.extend(self.follower.tracker.notice());

        for text in self.notices.waiting.drain(..) {
            self.proxy
                .editor
                .send(&framing::show_message(&inert(&text)));
        }
    }
}
