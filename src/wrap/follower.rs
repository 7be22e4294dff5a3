//! Keeps a snapshot of each file and folder that the server has to do with.
//!
//! They are the tracker's, so none of them shows half a save.

use std::collections::BTreeMap;
use std::mem;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::target::Target;
use crate::watch::{SharedWatcher, SubscriptionId, Tracker};
use crate::workspace::{Projects, Snapshot, Workspace};

/// A server may ask about any number of files that are not open, so only this many are followed.
const MAX_TARGETS: usize = 4096;

/// How long a message is held back for a save that is under way, and how often that is looked at.
const SAVE_TIMEOUT: Duration = Duration::from_secs(3);
const SAVE_INTERVAL: Duration = Duration::from_millis(5);

/// One target, with what tells a real change from a mere save.
pub struct Followed {
    pub target: Target,
    /// Each section that the server has asked for.
    pub answers: BTreeMap<Vec<String>, Answered>,
}

/// strata's part in the answers about one section.
#[derive(Clone, Default)]
pub struct Answered {
    /// As it was when the server last heard of it.
    pub ours: Option<Value>,
    pub was_object: bool,
}

/// The followed targets of one server.
pub struct Follower {
    /// The editor's workspace folders, on which every snapshot depends.
    pub folders: Vec<PathBuf>,
    projects: Projects,
    pub tracker: Tracker,
    pub followed: FxHashMap<SubscriptionId, Followed>,
    workspace: Arc<Workspace>,
    watcher: SharedWatcher,
    ids: FxHashMap<Target, SubscriptionId>,
    last_id: SubscriptionId,
    /// The subscriptions whose snapshots are new since [`Self::take_renewed`].
    renewed: IndexSet<SubscriptionId>,
}

impl Follower {
    /// `wake` is called, from any thread, when [`Self::take_renewed`] has work.
    pub fn new(
        workspace: Arc<Workspace>,
        projects: Projects,
        wake: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        let watcher = SharedWatcher::new(&workspace);
        Self {
            folders: Vec::new(),
            projects,
            tracker: Tracker::new(&watcher, wake),
            followed: FxHashMap::default(),
            workspace,
            watcher,
            ids: FxHashMap::default(),
            last_id: Tracker::PERSONAL,
            renewed: IndexSet::new(),
        }
    }

    /// Waits for the saves that are under way, so that what is sent next has the whole of them.
    pub fn await_saves(&mut self) {
        self.tracker.catch_up();
        self.reload_while(|tracker| tracker.deadline().is_some());
    }

    /// The snapshot of `target` after the last finished save. It is followed from now on.
    pub fn snapshot(&mut self, target: &Target) -> Rc<Snapshot> {
        if let Some(id) = self.follow(target) {
            self.reload_while(|tracker| tracker.is_provisional(id));
            if let Some(snapshot) = self.tracker.snapshot(id) {
                return snapshot.clone();
            }
        }

        let key = target.snapshot_key(&self.folders, &self.projects);
        self.watcher
            .finished_snapshot(|| self.workspace.snapshot(key.clone()))
    }

    /// Like [`Self::snapshot`], with a save that has only just finished. It waits for no other.
    pub fn latest_snapshot(&mut self, target: &Target) -> Rc<Snapshot> {
        let snapshot = self.snapshot(target);

        // A look at the files is quicker than a word with the watcher's thread.
        let revision = self.workspace.now();
        let personal = self.workspace.personal_at(revision);
        if Arc::ptr_eq(&snapshot.personal, &personal) && snapshot.reads.is_fresh(revision) {
            return snapshot;
        }

        if self.tracker.is_polling() {
            // Then only a short wait tells that a save has finished.
            self.await_saves();
        } else {
            self.tracker.catch_up();
        }
        self.snapshot(target)
    }

    fn reload_while(&mut self, is_unfinished: impl Fn(&Tracker) -> bool) {
        let limit = Instant::now() + SAVE_TIMEOUT;
        self.reload();
        while is_unfinished(&self.tracker) && Instant::now() < limit {
            thread::sleep(SAVE_INTERVAL);
            self.reload();
        }
    }

    pub fn followed_mut(&mut self, target: &Target) -> Option<&mut Followed> {
        self.followed.get_mut(self.ids.get(target)?)
    }

    /// `None` if there is no room for it.
    pub fn follow(&mut self, target: &Target) -> Option<SubscriptionId> {
        if let Some(id) = self.ids.get(target) {
            return Some(*id);
        }
        if self.ids.len() >= MAX_TARGETS {
            return None;
        }

        let id = SubscriptionId(self.last_id.0 + 1);
        self.last_id = id;
        self.ids.insert(target.clone(), id);

        let followed = Followed {
            target: target.clone(),
            answers: BTreeMap::new(),
        };
        self.followed.insert(id, followed);
        self.read(id, target);
        Some(id)
    }

    fn read(&mut self, id: SubscriptionId, target: &Target) {
        let snapshot = self
            .workspace
            .snapshot(target.snapshot_key(&self.folders, &self.projects));
        self.tracker.follow(id, snapshot);

        // One that may show half a save is renewed when that is over.
        if !self.tracker.is_provisional(id) {
            self.renewed.insert(id);
        }
    }

    pub fn release(&mut self, target: &Target) {
        if let Some(id) = self.ids.remove(target) {
            self.tracker.release(id);
            self.followed.remove(&id);
        }
    }

    pub fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.folders = folders;
        for (target, id) in self.ids.clone() {
            self.read(id, &target);
        }
    }

    /// Takes the saves that are finished.
    pub fn reload(&mut self) {
        self.renewed.extend(self.tracker.reload_finished());
    }

    /// The subscriptions whose snapshots are new since the last call.
    pub fn take_renewed(&mut self) -> Vec<SubscriptionId> {
        self.reload();
        mem::take(&mut self.renewed).into_iter().collect()
    }
}
