//! Tells whether files that were just read for the first time may be in the middle of a save.
//!
//! There is no earlier snapshot to compare with, so this goes by when each file last changed.

use std::rc::Rc;
use std::thread;
use std::time::{Duration, Instant};

use super::git;
use super::save::{self, DAMAGE_TIMEOUT, Disturbance, GIT_TIMEOUT, REREAD_INTERVAL, Wait};
use super::watcher::Watcher;
use crate::files::cache::{Cache, LastChange};
use crate::workspace::Snapshot;
use crate::workspace::read_log::Dependency;

/// Calls `load` until no file of its snapshot has just gone missing, empty or broken, but for no
/// longer than a save may take.
///
/// It is for a first answer that the client will act on, and that has no push to wait for.
pub fn whole_snapshot(cache: &Cache, mut load: impl FnMut() -> Rc<Snapshot>) -> Rc<Snapshot> {
    let began = Instant::now();
    loop {
        let snapshot = load();
        let changes = recent_changes(cache, &snapshot, DAMAGE_TIMEOUT);
        let has_loss = changes.iter().any(|(_, change)| change.is_loss);
        if !has_loss || began.elapsed() >= DAMAGE_TIMEOUT {
            return snapshot;
        }
        thread::sleep(REREAD_INTERVAL);
    }
}

/// `None` if `snapshot`, whose files are watched by now, can be pushed. `since` is when it was
/// first asked for.
pub(super) fn wait_for(
    cache: &Cache,
    watcher: &Watcher,
    snapshot: &Snapshot,
    since: Instant,
) -> Option<Wait> {
    let changes = recent_changes(cache, snapshot, GIT_TIMEOUT);
    if changes.is_empty() {
        return None;
    }

    // The event for a write that this reading saw may still be on its way.
    watcher.catch_up();

    let mut disturbance = Disturbance::default();
    for (dependency, change) in &changes {
        let entry = &dependency.entry;
        if change.is_loss {
            disturbance.loss = disturbance.loss.max(Some(change.at));
        }
        if let Some(write) = watcher.index().last_write(entry.id)
            && write.is_open
        {
            disturbance.open_write = disturbance.open_write.max(Some(write.at));
        }
        if watcher.is_polling() {
            let presumed = save::presumed_write(change.at);
            disturbance.open_write = disturbance.open_write.max(presumed);
        }
    }

    // This comes after the look at the writers: one that has closed since has changed the stamp.
    let revision = cache.now();
    disturbance.is_overtaken = changes
        .iter()
        .any(|(dependency, _)| !dependency.is_fresh(revision));

    // git changes a work tree from one end to the other, so the newest file stands for all.
    if let Some((newest, _)) = changes.iter().max_by_key(|(_, change)| change.at) {
        disturbance.is_git_busy = git::is_busy(&newest.entry.path);
    }
    save::judge_first_reading(since, Instant::now(), &disturbance)
}

/// What `snapshot` depends on that has changed within `period`.
fn recent_changes(
    cache: &Cache,
    snapshot: &Snapshot,
    period: Duration,
) -> Vec<(Dependency, LastChange)> {
    let now = Instant::now();
    let is_recent = |at: Instant| now < at + period;
    if !cache.latest_change().is_some_and(is_recent) {
        return Vec::new();
    }

    let personal = snapshot.personal.dependencies();
    let mut changes = Vec::new();
    for dependency in personal.iter().chain(&snapshot.reads.dependencies) {
        if let Some(change) = dependency.entry.last_change()
            && is_recent(change.at)
        {
            changes.push((dependency.clone(), change));
        }
    }
    changes
}
