//! Which cache entries one client has watched, and for which of its subscriptions.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::inbox::Inbox;
use super::watcher::Watcher;
use crate::files::cache::{Cache, CacheEntry, EntryId, ReadKind};
use crate::workspace::read_log::Dependency;

/// How many files stay in memory after their last subscription is released.
const MAX_RELEASED: usize = 32;

/// A client's name for one thing that it follows. It stays while the snapshots come and go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SubscriptionId(pub u64);

/// A watched entry and the subscriptions that depend on it. The watch ends with the last of them.
struct UsedEntry {
    entry: Arc<CacheEntry>,
    users: FxHashSet<SubscriptionId>,
}

/// One client's share of the watcher. It turns hints about entries into hints about
/// subscriptions, and gives its watches up when it is dropped.
pub struct Watchlist {
    watcher: Arc<Watcher>,
    inbox: Arc<Inbox>,
    entries: FxHashMap<EntryId, UsedEntry>,
    /// Files that are no longer watched, newest first. Editors close and open a document to
    /// reload it, which must not lose last good values.
    released: VecDeque<Arc<CacheEntry>>,
}

impl Watchlist {
    pub fn new(watcher: Arc<Watcher>, inbox: Inbox) -> Self {
        watcher.add_client();
        Self {
            watcher,
            inbox: Arc::new(inbox),
            entries: FxHashMap::default(),
            released: VecDeque::new(),
        }
    }

    /// Has `id` depend on `new` in place of `old`. Returns those that were not watched until now.
    pub fn replace<'a>(
        &mut self,
        id: SubscriptionId,
        old: &[Dependency],
        new: &'a [Dependency],
    ) -> Vec<&'a Dependency> {
        let mut newly_watched = Vec::new();
        for dependency in new {
            let entry = &dependency.entry;
            if !self.entries.contains_key(&entry.id) {
                self.watcher.subscribe(entry, &self.inbox);
                newly_watched.push(dependency);
            }

            let used = self.entries.entry(entry.id).or_insert_with(|| UsedEntry {
                entry: entry.clone(),
                users: FxHashSet::default(),
            });
            used.users.insert(id);
        }

        let kept: FxHashSet<EntryId> = new.iter().map(|dependency| dependency.entry.id).collect();
        for dependency in old {
            if !kept.contains(&dependency.entry.id) {
                self.remove_user(dependency.entry.id, id);
            }
        }
        newly_watched
    }

    /// Ends the subscription `id`, which depended on `dependencies`.
    pub fn release(&mut self, id: SubscriptionId, dependencies: &[Dependency]) {
        for dependency in dependencies {
            let entry = &dependency.entry;
            self.remove_user(entry.id, id);

            if matches!(entry.kind, ReadKind::File(_)) && !self.entries.contains_key(&entry.id) {
                self.released.retain(|earlier| earlier.id != entry.id);
                self.released.truncate(MAX_RELEASED - 1);
                self.released.push_front(entry.clone());
            }
        }
    }

    fn remove_user(&mut self, entry_id: EntryId, user: SubscriptionId) {
        let Some(used) = self.entries.get_mut(&entry_id) else {
            return;
        };

        used.users.remove(&user);
        if used.users.is_empty() {
            self.entries.remove(&entry_id);
            self.watcher.unsubscribe(entry_id, &self.inbox);
        }
    }

    /// Refreshes the entries that were hinted at, and returns the subscriptions that use them.
    pub fn take_hints(&self, cache: &Cache) -> FxHashSet<SubscriptionId> {
        let hints = self.inbox.take();
        let hinted: Vec<&UsedEntry> = hints.iter().filter_map(|id| self.entries.get(id)).collect();

        // Watch first and read afterwards, so that no change falls between the two.
        for used in &hinted {
            self.watcher.arm(&used.entry);
        }

        let revision = cache.now();
        let mut subscriptions = FxHashSet::default();
        for used in hinted {
            used.entry.refresh(revision, |_, _| ());
            subscriptions.extend(&used.users);
        }
        subscriptions
    }
}

impl Drop for Watchlist {
    fn drop(&mut self) {
        for id in self.entries.keys() {
            self.watcher.unsubscribe(*id, &self.inbox);
        }
        self.watcher.remove_client();
    }
}
