//! Reads a tracker's pending subscriptions again, and takes the readings that show finished saves.
//!
//! This gathers the evidence from the disk and the watcher. The rules are in `save.rs`.

use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::index::Write;
use super::save::{self, Evidence, Overtaken, Times, Transition, Verdict};
use super::touches::Touches;
use super::tracker::{Pending, Tracker};
use super::watchlist::SubscriptionId;
use super::{first_reading, git};
use crate::files::cache::{EntryId, FileState, Revision};
use crate::workspace::read_log::Dependency;
use crate::workspace::{Personal, Snapshot};

/// What one subscription's files hold now. It is set aside until no save is known to overlap it.
struct Reading {
    id: SubscriptionId,
    loaded: Loaded,
    /// See [`Verdict::loses_values`].
    loses_values: bool,
}

/// The two things that a tracker follows.
enum Loaded {
    Personal(Arc<Personal>),
    Snapshot(Rc<Snapshot>),
}

/// One pass over the pending subscriptions. They share it, so each file is looked at once.
struct Pass {
    began: Instant,
    revision: Revision,
    /// Whether git is busy, for each entry that this was asked of.
    git_states: FxHashMap<EntryId, bool>,
}

impl Pass {
    fn is_git_busy(&mut self, dependencies: &[Dependency]) -> bool {
        for dependency in changed(dependencies) {
            let entry = &dependency.entry;
            let state = self.git_states.entry(entry.id);
            if *state.or_insert_with(|| git::is_busy(&entry.path)) {
                return true;
            }
        }
        false
    }
}

impl Tracker {
    /// Reloads what has changed and is finished. Returns the subscriptions that have new contents.
    pub fn reload_finished(&mut self) -> Vec<SubscriptionId> {
        let began = Instant::now();
        self.take_hints(began);
        self.audit_if_due(began);
        if self.pending.values().all(|pending| pending.due > began) {
            return Vec::new();
        }

        let readings = self.read_due(began);
        if readings.is_empty() {
            return Vec::new();
        }

        // Another save may have begun while these were being read.
        self.watcher.catch_up();
        let overtaken = self.take_hints(Instant::now());

        let mut sound_readings = Vec::new();
        for reading in readings {
            if !overtaken.contains(&reading.id) || !self.must_read_again(&reading, began) {
                sound_readings.push(reading);
                continue;
            }

            tracing::debug!(
                subscription = reading.id.0,
                "reading again, as a save overlapped"
            );
            if reading.id == Self::PERSONAL {
                // The other readings stand on this one.
                return Vec::new();
            }
        }

        let mut reloaded = Vec::new();
        for Reading { id, loaded, .. } in sound_readings {
            self.accept(id, loaded);
            if overtaken.contains(&id) {
                self.mark_pending(id, Instant::now());
            }
            reloaded.push(id);
        }
        reloaded
    }

    fn accept(&mut self, id: SubscriptionId, loaded: Loaded) {
        match loaded {
            Loaded::Personal(personal) => {
                tracing::debug!(subscription = id.0, "reloading the personal settings");
                self.follow_personal(personal);
            }
            Loaded::Snapshot(snapshot) => {
                let path = snapshot.key.path.as_ref().map(tracing::field::debug);
                tracing::debug!(subscription = id.0, path, "reloading");
                self.follow_finished(id, snapshot);
            }
        }
    }

    /// Returns the new readings that look finished. The others get a later time.
    fn read_due(&mut self, began: Instant) -> Vec<Reading> {
        let mut pass = Pass {
            began,
            revision: self.workspace.cache.now(),
            git_states: FxHashMap::default(),
        };
        let mut readings = Vec::new();

        let personal = self.workspace.personal_at(pass.revision);
        if Arc::ptr_eq(&personal, self.personal()) {
            self.pending.remove(&Self::PERSONAL);
        } else if let Some(reading) = self.read_personal(&personal, &mut pass) {
            readings.push(reading);
        } else {
            return readings;
        }

        let mut due = Vec::new();
        for (id, pending) in &self.pending {
            if pending.due <= began {
                due.push(*id);
            }
        }
        for id in due {
            if let Some(reading) = self.read_snapshot(id, &personal, &mut pass) {
                readings.push(reading);
            }
        }
        readings
    }

    /// Every snapshot stands on the personal tier, so all wait for it, and all are due after it.
    fn read_personal(&mut self, personal: &Arc<Personal>, pass: &mut Pass) -> Option<Reading> {
        let id = Self::PERSONAL;
        let pending = *self.pending.entry(id).or_insert(Pending::new(pass.began));

        let verdict = self.judge(id, pending, &personal.dependencies(), pass);
        if let Some(wait) = verdict.wait {
            for pending in self.pending.values_mut() {
                pending.due = wait.until;
            }
            return None;
        }

        for id in self.snapshots.keys() {
            let pending = self.pending.entry(*id).or_insert(Pending::new(pass.began));
            pending.due = pass.began;
        }
        Some(Reading {
            id,
            loaded: Loaded::Personal(personal.clone()),
            loses_values: verdict.loses_values,
        })
    }

    /// `None` if nothing has changed, or the save is not finished.
    fn read_snapshot(
        &mut self,
        id: SubscriptionId,
        personal: &Arc<Personal>,
        pass: &mut Pass,
    ) -> Option<Reading> {
        let mut pending = *self.pending.get(&id)?;
        let old = self.snapshots.get(&id)?;
        let is_provisional = self.is_provisional(id);
        if !is_provisional
            && Arc::ptr_eq(&old.personal, personal)
            && old.reads.is_fresh(pass.revision)
        {
            self.pending.remove(&id);
            return None;
        }

        let new = self
            .workspace
            .snapshot_at(pass.revision, personal.clone(), old.key.clone());

        let verdict = self.judge(id, pending, &new.reads.dependencies, pass);
        let mut wait = verdict.wait;
        if is_provisional && wait.is_none() {
            let cache = &self.workspace.cache;
            wait = first_reading::wait_for(cache, &self.watcher, &new, pending.first_hint);
        }
        if let Some(wait) = wait {
            pending.due = wait.until;
            self.pending.insert(id, pending);
            return None;
        }
        Some(Reading {
            id,
            loaded: Loaded::Snapshot(new),
            loses_values: verdict.loses_values,
        })
    }

    /// Whether the step from what `id` has to the files in `new` may be only half of a save.
    fn judge(
        &self,
        id: SubscriptionId,
        pending: Pending,
        new: &[Dependency],
        pass: &mut Pass,
    ) -> Verdict {
        let old = self.dependencies(id);
        let transitions = transitions(&old, new, pass.revision);
        let mut last_hint = pending.last_hint;
        let mut open_write = self.last_write(&old, |write| write.is_open);
        if self.is_polling() {
            let files = new
                .iter()
                .filter(|file| file.state_of_file != FileState::Absent);
            let touches = Touches::of(changed(&old).chain(files));
            last_hint = last_hint.max(touches.any.unwrap_or(last_hint));
            open_write = open_write.max(touches.write.and_then(save::presumed_write));
        }
        let evidence = Evidence {
            transitions,
            is_git_busy: pass.is_git_busy(&old),
            open_write,
        };
        let times = Times {
            first_hint: pending.first_hint,
            last_hint,
            reading_began: pass.began,
            now: Instant::now(),
        };

        let verdict = save::judge(times, &evidence);
        if let Some(wait) = verdict.wait {
            let reason = wait.reason.describe();
            let delay = wait.until.saturating_duration_since(times.now);
            tracing::debug!(subscription = id.0, reason, ?delay, "waiting");
        }
        verdict
    }

    /// For a reading during which a hint came.
    fn must_read_again(&self, reading: &Reading, began: Instant) -> bool {
        let Some(pending) = self.pending.get(&reading.id) else {
            return false;
        };
        let overtaken = Overtaken {
            first_hint: pending.first_hint,
            reading_began: began,
            last_write: self.last_write(&self.dependencies(reading.id), |_| true),
            loses_values: reading.loses_values,
        };
        overtaken.must_be_read_again()
    }

    /// The time of the last write that `counts`, among the files that have changed.
    fn last_write(
        &self,
        dependencies: &[Dependency],
        counts: impl Fn(&Write) -> bool,
    ) -> Option<Instant> {
        let index = self.watcher.index();
        changed(dependencies)
            .filter_map(|dependency| index.last_write(dependency.entry.id))
            .filter(counts)
            .map(|write| write.at)
            .max()
    }
}

fn changed(dependencies: &[Dependency]) -> impl Iterator<Item = &Dependency> {
    dependencies
        .iter()
        .filter(|dependency| !dependency.is_unchanged_in_cache())
}

fn transitions(old: &[Dependency], new: &[Dependency], revision: Revision) -> Vec<Transition> {
    let old_states = file_states(old);
    let new_states = file_states(new);
    let mut transitions = Vec::with_capacity(new.len());

    for dependency in new {
        let before = old_states.get(&dependency.entry.id).copied();
        transitions.push(Transition::Read {
            before: before.unwrap_or(FileState::Absent),
            after: dependency.state_of_file,
        });
    }

    for dependency in old {
        let was_present = dependency.state_of_file != FileState::Absent;
        if !was_present || new_states.contains_key(&dependency.entry.id) {
            continue;
        }

        if dependency.is_fresh(revision) {
            transitions.push(Transition::Dropped);
        } else {
            transitions.push(Transition::Vanished);
        }
    }
    transitions
}

fn file_states(dependencies: &[Dependency]) -> FxHashMap<EntryId, FileState> {
    dependencies
        .iter()
        .map(|dependency| (dependency.entry.id, dependency.state_of_file))
        .collect()
}
