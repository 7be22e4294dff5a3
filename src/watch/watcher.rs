//! Keeps the backend watching what the index needs, and polls where events cannot be relied on.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, Weak};
use std::time::Duration;
use std::{mem, thread};

use super::canary;
use super::inbox::Inbox;
use super::index::Index;
use super::places::{PlaceId, Survey};
use super::routes::{Interest, Route};
use crate::files::cache::{Cache, CacheEntry, EntryId};
use crate::mutex::lock;
use crate::platform::IS_POLLING_USUAL;
use crate::platform::events::{self, Backend, Change, Event, Sink};
use crate::workspace::Workspace;

const POLL_INTERVAL: Duration = Duration::from_millis(400);

/// How often in a row a route that keeps changing is traced, before that is left to a later hint.
const MAX_TRACES: usize = 8;

/// The source of hints for all clients of a process. They share it, as a system has few watches.
pub struct Watcher {
    cache: Arc<Cache>,
    /// Locked before `index`, and never by the thread that delivers events, as the backend waits
    /// for that thread. `None` if no backend works.
    backend: Mutex<Option<Box<dyn Backend>>>,
    /// Held while waiting for `backend`, so that a client with much to watch cannot take it again
    /// ahead of one that waits.
    turnstile: Mutex<()>,
    index: Mutex<Index>,
    polling: Mutex<Polling>,
    clients: Arc<AtomicUsize>,
}

/// The reasons to poll that last, and whether a thread is doing so, so that only one does.
#[derive(Default)]
struct Polling {
    /// Why events cannot be relied on any more.
    failure: Option<String>,
    /// The user's settings ask for it.
    is_forced: bool,
    is_running: bool,
}

impl Watcher {
    /// Starts with the backend that `create` makes, or polls if that does not work.
    pub fn start(
        workspace: &Workspace,
        create: impl FnOnce(Sink) -> Result<Box<dyn Backend>, String>,
    ) -> Arc<Self> {
        let watcher = Arc::new(Self {
            cache: workspace.cache.clone(),
            backend: Mutex::default(),
            turnstile: Mutex::default(),
            index: Mutex::default(),
            polling: Mutex::default(),
            clients: workspace.watching_clients.clone(),
        });

        let listener = Arc::downgrade(&watcher);
        let backend = canary::verified_backend(create, move |event| {
            if let Some(watcher) = listener.upgrade() {
                watcher.hear(event);
            }
        });
        match backend {
            Ok(backend) => *lock(&watcher.backend) = Some(backend),
            Err(cause) => watcher.fall_back(cause),
        }
        watcher
    }

    fn hear(self: &Arc<Self>, event: Event) {
        match event {
            Event::Changed(path, change) => self.index().hint_path(&path, change),
            Event::Listing(directory) => self.index().hint_listings(&directory),
            Event::Overflow => {
                tracing::debug!("events were lost, so everything is looked at again");
                self.index().hint_all();
            }
            Event::Failed(cause) => self.fall_back(cause),
        }
    }

    pub fn index(&self) -> MutexGuard<'_, Index> {
        lock(&self.index)
    }

    fn backend(&self) -> MutexGuard<'_, Option<Box<dyn Backend>>> {
        let _turn = lock(&self.turnstile);
        lock(&self.backend)
    }

    pub fn add_client(&self) {
        self.clients.fetch_add(1, SeqCst);
    }

    pub fn remove_client(&self) {
        self.clients.fetch_sub(1, SeqCst);
    }

    fn has_clients(&self) -> bool {
        self.clients.load(SeqCst) > 0
    }

    /// From now on, `inbox` gets a hint whenever `entry` may have changed.
    pub fn subscribe(self: &Arc<Self>, entry: &Arc<CacheEntry>, inbox: &Arc<Inbox>) {
        self.index().subscribe(entry, inbox);
        self.arm(entry);
    }

    pub fn unsubscribe(&self, id: EntryId, inbox: &Arc<Inbox>) {
        let mut unused = self.index().unsubscribe(id, inbox);
        while let Some(place) = unused {
            unused = self.prune(place);
        }
    }

    /// Ends the watches of a place that leads to no entry, and then returns its parent.
    fn prune(&self, place: PlaceId) -> Option<PlaceId> {
        let mut backend = self.backend();
        let pruning = self.index().prune(place)?;
        if let Some(backend) = backend.as_mut() {
            release(backend.as_mut(), &pruning.to_release);
        }
        Some(pruning.parent)
    }

    /// Watches every directory in which a change could lead `entry`'s path elsewhere.
    ///
    /// It goes one place at a time and looks at the disk with no lock held, so neither a deep
    /// folder nor a slow mount holds up other clients.
    pub fn arm(self: &Arc<Self>, entry: &CacheEntry) {
        let unsettled = self.index().unsettled_places(entry.id);
        for place in unsettled {
            let survey = self.index().places.survey(place);
            if let Some(survey) = survey {
                self.settle(&survey);
            }
        }
    }

    fn settle(self: &Arc<Self>, survey: &Survey) {
        let mut route = survey.trace();

        // A change before a watch began raised no event, so trace until the route stays the same.
        for _ in 0..MAX_TRACES {
            let Some(newly_watched) = self.watch_route(survey, &route) else {
                return;
            };
            self.poll_where_unreliable(&route, &newly_watched);

            route = survey.trace();
            if self.index().places.settle(survey, &route) {
                return;
            }
        }
        self.index().hint_places(vec![survey.place], Change::Entry);
    }

    /// Returns the directories whose watches began. `None` if the survey is out of date.
    fn watch_route(self: &Arc<Self>, survey: &Survey, route: &Route) -> Option<Vec<Arc<Path>>> {
        let mut backend = self.backend();
        let rerouting = self.index().reroute(survey, &route.steps)?;
        let Some(backend) = backend.as_mut() else {
            return Some(Vec::new());
        };

        release(backend.as_mut(), &rerouting.to_release);
        for directory in &rerouting.to_watch {
            tracing::debug!(?directory, "watching");
            if let Err(cause) = backend.watch(directory) {
                self.fall_back(cause);
            }
        }
        for step in &route.steps {
            if let Interest::Name(name) = &step.interest
                && let Err(cause) = backend.follow(&step.directory, name)
            {
                self.fall_back(cause);
            }
        }
        Some(rerouting.to_watch)
    }

    fn poll_where_unreliable(self: &Arc<Self>, route: &Route, newly_watched: &[Arc<Path>]) {
        for directory in newly_watched {
            if let Some(reason) = events::why_unreliable(directory) {
                self.index().mark_unreliable(directory, reason);
                self.poll_if_needed();
            }
        }

        if route.is_cut_short {
            let reason = "has a link that leads too far to be watched";
            self.index()
                .mark_unreliable(&route.steps[0].directory, reason);
            self.poll_if_needed();
        }
    }

    /// Returns once the events raised so far have been heard, as far as the system can tell.
    pub fn catch_up(&self) {
        if let Some(backend) = self.backend().as_mut() {
            backend.catch_up();
        }
    }

    /// Why changes are found by polling, if they are.
    pub fn polling_cause(&self) -> Option<String> {
        if let Some(need) = self.need_to_poll() {
            return Some(need);
        }
        if lock(&self.polling).is_forced {
            return Some("`strata.watch` is `poll`".to_owned());
        }
        None
    }

    /// While it polls, no event may tell of an open write, and only quiet shows a save's end.
    pub fn is_polling(&self) -> bool {
        self.polling_cause().is_some()
    }

    /// Why it must poll, if the user should hear of that.
    pub fn trouble(&self) -> Option<String> {
        self.need_to_poll().filter(|_| !IS_POLLING_USUAL)
    }

    /// Why it must poll, whether or not the user asked for that.
    fn need_to_poll(&self) -> Option<String> {
        if let Some(failure) = &lock(&self.polling).failure {
            return Some(failure.clone());
        }

        self.index().need_to_poll()
    }

    /// Stops relying on events, for good.
    pub fn fall_back(self: &Arc<Self>, cause: String) {
        let is_first_failure = lock(&self.polling).failure.is_none();
        if is_first_failure {
            if !IS_POLLING_USUAL {
                tracing::warn!(cause, "polling for changes");
            }
            lock(&self.polling).failure = Some(cause);
            self.index().hint_all();
        }
        self.poll_if_needed();
    }

    pub fn force_polling(self: &Arc<Self>, is_forced: bool) {
        lock(&self.polling).is_forced = is_forced;
        self.poll_if_needed();
    }

    /// Starts the polling thread. It ends by itself, so an idle process never wakes.
    fn poll_if_needed(self: &Arc<Self>) {
        let Some(cause) = self.polling_cause() else {
            return;
        };
        let was_running = mem::replace(&mut lock(&self.polling).is_running, true);
        if was_running {
            return;
        }

        tracing::debug!(cause, "polling starts");
        let watcher = Arc::downgrade(self);
        let builder = thread::Builder::new().name("poll".into());
        if builder.spawn(move || poll_while_needed(&watcher)).is_err() {
            lock(&self.polling).is_running = false;
        }
    }

    fn poll_once(&self) {
        let revision = self.cache.now();
        let entries = self.index().entries();
        for entry in entries {
            let version = entry.refresh(revision, |_, version| version);
            self.index().record_poll(entry.id, version);
        }
    }

    fn stop_polling(self: &Arc<Self>) {
        tracing::debug!("polling stops");
        lock(&self.polling).is_running = false;

        // A client may have come, or the need returned, while this still counted as running.
        if self.has_clients() {
            self.poll_if_needed();
        }
    }
}

fn release(backend: &mut dyn Backend, directories: &[Arc<Path>]) {
    for directory in directories {
        tracing::debug!(?directory, "releasing");
        backend.unwatch(directory);
    }
}

fn poll_while_needed(watcher: &Weak<Watcher>) {
    loop {
        thread::sleep(POLL_INTERVAL);

        let Some(watcher) = watcher.upgrade() else {
            return;
        };
        if watcher.polling_cause().is_none() || !watcher.has_clients() {
            watcher.stop_polling();
            return;
        }
        watcher.poll_once();
    }
}
