//! Holds one client's snapshots, and notes which of them may be out of date.
//!
//! Replacing those is the job of `reload.rs`.

use std::borrow::Cow;
use std::mem;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};

use super::first_reading;
use super::inbox::Inbox;
use super::shared::SharedWatcher;
use super::watcher::Watcher;
use super::watchlist::{SubscriptionId, Watchlist};
use crate::formats::Weight;
use crate::workspace::read_log::Dependency;
use crate::workspace::{Personal, Snapshot, Workspace};

/// How long after a query saw a change the watcher must have reported it.
const AUDIT_DELAY: Duration = Duration::from_secs(1);

/// The times of a subscription that may be out of date. Every wait is counted from one of them.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    pub first_hint: Instant,
    pub last_hint: Instant,
    /// When to look again if no hint comes.
    pub due: Instant,
}

impl Pending {
    pub fn new(now: Instant) -> Self {
        Self {
            first_hint: now,
            last_hint: now,
            due: now,
        }
    }
}

/// One client's snapshots, kept in step with the disk.
///
/// It replaces a snapshot only once a save is finished, so what is pushed from here never shows
/// half of one. It has no thread: its owner calls [`Self::reload_finished`] when it is woken, and
/// at [`Self::deadline`].
pub struct Tracker {
    pub(super) workspace: Arc<Workspace>,
    pub(super) watcher: Arc<Watcher>,
    pub(super) pending: FxHashMap<SubscriptionId, Pending>,
    pub(super) snapshots: FxHashMap<SubscriptionId, Rc<Snapshot>>,
    /// The subscriptions whose first snapshots may show half a save. All of them are pending.
    pub(super) provisional: FxHashSet<SubscriptionId>,
    personal: Arc<Personal>,
    watchlist: Watchlist,
    weight: Weight,
    audit_due: Option<Instant>,
    has_given_notice: bool,
}

impl Tracker {
    /// The subscription to the personal tier, which every tracker has.
    pub const PERSONAL: SubscriptionId = SubscriptionId(0);

    /// `wake` is called, from any thread, when [`Self::reload_finished`] has work.
    pub fn new(shared: &SharedWatcher, wake: impl Fn() + Send + Sync + 'static) -> Self {
        let watcher = shared.started();
        // Read before this counts as a client, since a client's watches are trusted to be in place.
        let personal = shared.workspace.personal();

        let mut tracker = Self {
            workspace: shared.workspace.clone(),
            watcher: watcher.clone(),
            pending: FxHashMap::default(),
            snapshots: FxHashMap::default(),
            provisional: FxHashSet::default(),
            personal: personal.clone(),
            watchlist: Watchlist::new(watcher, Inbox::new(wake)),
            weight: Weight::default(),
            audit_due: None,
            has_given_notice: false,
        };
        tracker.rewatch(Self::PERSONAL, &[], &personal.dependencies());
        tracker.watcher.force_polling(personal.always_polls);
        tracker
    }

    pub fn personal(&self) -> &Arc<Personal> {
        &self.personal
    }

    pub fn snapshot(&self, id: SubscriptionId) -> Option<&Rc<Snapshot>> {
        self.snapshots.get(&id)
    }

    /// That of all its snapshots together, but for the light ones.
    pub fn weight(&self) -> Weight {
        self.weight
    }

    pub(super) fn dependencies(&self, id: SubscriptionId) -> Cow<'_, [Dependency]> {
        match self.snapshots.get(&id) {
            Some(snapshot) => Cow::Borrowed(&snapshot.reads.dependencies),
            None => self.personal.dependencies().into(),
        }
    }

    /// Whether the snapshot of `id` may show half a save, so that nothing is to be pushed from it.
    ///
    /// That ends when [`Self::reload_finished`] returns `id`.
    pub fn is_provisional(&self, id: SubscriptionId) -> bool {
        self.provisional.contains(&id)
    }

    /// Follows `snapshot`, which comes straight from the disk, in place of what `id` stood for.
    pub fn follow(&mut self, id: SubscriptionId, snapshot: Rc<Snapshot>) {
        self.follow_finished(id, snapshot.clone());

        let now = Instant::now();
        let wait = first_reading::wait_for(&self.workspace.cache, &self.watcher, &snapshot, now);
        // One that is pending already has changed since it was read.
        if wait.is_some() || self.pending.contains_key(&id) {
            self.provisional.insert(id);
            self.mark_pending(id, now);
        }
    }

    /// Follows a snapshot that is known to show no half of a save.
    pub(super) fn follow_finished(&mut self, id: SubscriptionId, snapshot: Rc<Snapshot>) {
        self.provisional.remove(&id);
        let old = self.snapshots.insert(id, snapshot.clone());
        self.weight = self.weight + notable_weight(&snapshot);
        if let Some(old) = &old {
            self.weight = self.weight - notable_weight(old);
        }

        let old_dependencies: &[Dependency] = match &old {
            Some(old) => &old.reads.dependencies,
            None => &[],
        };
        self.rewatch(id, old_dependencies, &snapshot.reads.dependencies);
    }

    pub(super) fn follow_personal(&mut self, personal: Arc<Personal>) {
        let old = mem::replace(&mut self.personal, personal.clone());
        self.rewatch(
            Self::PERSONAL,
            &old.dependencies(),
            &personal.dependencies(),
        );
        self.watcher.force_polling(personal.always_polls);
    }

    pub fn release(&mut self, id: SubscriptionId) {
        self.pending.remove(&id);
        self.provisional.remove(&id);
        if let Some(old) = self.snapshots.remove(&id) {
            self.weight = self.weight - notable_weight(&old);
            self.watchlist.release(id, &old.reads.dependencies);
        }
    }

    /// Moves the watches of `id` to what was just read. It stays pending only if that has changed.
    fn rewatch(&mut self, id: SubscriptionId, old: &[Dependency], new: &[Dependency]) {
        self.pending.remove(&id);
        let newly_watched = self.watchlist.replace(id, old, new);

        // A change between reading a file and watching it raised no event.
        let revision = self.workspace.cache.now();
        let is_current = newly_watched
            .iter()
            .all(|dependency| dependency.is_fresh(revision))
            && new.iter().all(Dependency::is_unchanged_in_cache);
        if !is_current {
            self.mark_pending(id, Instant::now());
        }
    }

    pub(super) fn mark_pending(&mut self, id: SubscriptionId, now: Instant) {
        let pending = self.pending.entry(id).or_insert(Pending::new(now));
        pending.last_hint = now;
        pending.due = now;
    }

    /// Marks the subscriptions that were hinted at as pending, and returns them.
    pub(super) fn take_hints(&mut self, now: Instant) -> FxHashSet<SubscriptionId> {
        let hinted = self.watchlist.take_hints(&self.workspace.cache);
        for id in &hinted {
            self.mark_pending(*id, now);
        }
        hinted
    }

    /// Takes in the events raised so far, such as those of this client's own write.
    pub fn catch_up(&mut self) {
        self.watcher.catch_up();
        self.take_hints(Instant::now());
        if self.is_polling() {
            self.poll_now();
        }
    }

    pub fn is_polling(&self) -> bool {
        self.watcher.is_polling()
    }

    /// Only this client's files are looked at, so another's slow mount cannot hold it up.
    fn poll_now(&mut self) {
        let revision = self.workspace.cache.now();
        let mut stale = Vec::new();
        for id in self.snapshots.keys().copied().chain([Self::PERSONAL]) {
            let dependencies = self.dependencies(id);
            if !dependencies.iter().all(|file| file.is_fresh(revision)) {
                stale.push(id);
            }
        }

        for id in stale {
            self.mark_pending(id, Instant::now());
        }
    }

    /// When [`Self::reload_finished`] must run even if nothing wakes it.
    pub fn deadline(&self) -> Option<Instant> {
        let reloads = self.pending.values().map(|pending| pending.due);
        reloads.chain(self.audit_due).min()
    }

    /// A message that says why changes are polled for. It is given once.
    pub fn notice(&mut self) -> Option<String> {
        if self.has_given_notice {
            return None;
        }

        let cause = self.watcher.trouble()?;
        self.has_given_notice = true;
        Some(format!(
            "strata polls for changes to settings, because {cause}"
        ))
    }

    /// Notes that a query found something new, which the watcher should report too.
    pub fn audit_soon(&mut self) {
        if self.audit_due.is_none() {
            self.audit_due = Some(Instant::now() + AUDIT_DELAY);
        }
    }

    /// Falls back to polling if the cache knows of a change that no hint has announced.
    pub(super) fn audit_if_due(&mut self, now: Instant) {
        if self.audit_due.is_none_or(|due| due > now) {
            return;
        }
        self.audit_due = None;

        let subscriptions = self.snapshots.keys().copied().chain([Self::PERSONAL]);
        let mut missed: Vec<SubscriptionId> =
            subscriptions.filter(|id| self.is_stale(*id)).collect();
        if missed.is_empty() {
            return;
        }

        // The event may be on its way.
        self.catch_up();
        missed.retain(|id| !self.pending.contains_key(id));

        if !missed.is_empty() && self.watcher.polling_cause().is_none() {
            self.watcher
                .fall_back("the file watcher missed a change".to_owned());
        }
        for id in missed {
            self.mark_pending(id, now);
        }
    }

    fn is_stale(&self, id: SubscriptionId) -> bool {
        !self
            .dependencies(id)
            .iter()
            .all(Dependency::is_unchanged_in_cache)
    }
}

/// Many documents share a few small files, which would add up to far more than they take.
fn notable_weight(snapshot: &Snapshot) -> Weight {
    let weight = snapshot.weight();
    if weight.is_light() {
        return Weight::default();
    }
    weight
}
