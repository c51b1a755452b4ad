//! The worker's side: noting what it does, and heeding what earlier workers found. Without a supervisor it does nothing.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError, RwLock};
use std::time::Instant;

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::log::{Fate, History, LogRecord, NameHash};
use crate::cache::lock;
use crate::diagnostic::{Error, Location, Result};
use crate::digest::Digest;
use crate::limits::{Limits, exceeded};
use crate::stack::guarded;

pub static WORKER: OnceLock<Worker> = OnceLock::new();

pub struct Worker {
    pub state: Mutex<WorkerState>,
    /// A document that is suspected of a crash takes this lock for writing, and so runs alone. Others read it.
    floor: RwLock<()>,
}

pub struct WorkerState {
    log: BufWriter<File>,
    history: History,
    /// How many documents this worker has reported on.
    reported: usize,
    pub limits: Limits,
    /// Each busy thread's document, and when it began.
    pub running: FxHashMap<usize, (NameHash, Instant)>,
}

impl Worker {
    pub fn open(log: &Path) -> io::Result<Worker> {
        let history = History::read(log)?;
        let log = BufWriter::new(File::options().append(true).open(log)?);
        let state = WorkerState { log, history, reported: 0, limits: Limits::default(), running: FxHashMap::default() };
        Ok(Worker { state: Mutex::new(state), floor: RwLock::new(()) })
    }
}

impl WorkerState {
    /// If the log cannot be written, the work goes on: only a crash would need it.
    fn note(&mut self, record: &LogRecord) {
        let _ = record.write(&mut self.log);
    }

    pub fn note_now(&mut self, record: &LogRecord) {
        self.note(record);
        let _ = self.log.flush();
    }

    fn error(&self, fate: &Fate, document: &str) -> Error {
        let location = Location::of_file(document);
        match fate {
            Fate::PastTime => exceeded("time", self.limits.time.as_secs_f64(), location),
            Fate::PastMemory => exceeded("memory", self.limits.memory, location),
            Fate::Crashed(status) => {
                let message = format!("the process that worked on it died ({status}), also when it had no other work");
                Error::new("crash", location, message)
            }
        }
    }
}

fn with_state<T>(act: impl FnOnce(&mut WorkerState) -> T) -> Option<T> {
    WORKER.get().map(|worker| act(&mut lock(&worker.state)))
}

fn key(document: &str) -> NameHash {
    Digest::of(document).short()
}

fn this_thread() -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    thread_local!(static NUMBER: usize = NEXT.fetch_add(1, Ordering::Relaxed));
    NUMBER.with(|number| *number)
}

pub fn set_limits(limits: &Limits) {
    with_state(|state| state.limits = limits.clone());
}

/// Does the work on one document. Whatever becomes of it, that is this document's failure and no other's.
pub fn supervised<T>(name: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let Some(worker) = WORKER.get() else { return guarded(name, work) };
    let document = key(name);
    let thread = this_thread();
    let is_suspect = {
        let state = lock(&worker.state);
        if let Some(fate) = state.history.failed.get(&document) {
            return Err(state.error(fate, name));
        }
        state.history.suspects.contains(&document)
    };
    let _alone = is_suspect.then(|| worker.floor.write().unwrap_or_else(PoisonError::into_inner));
    let _in_company = (!is_suspect).then(|| worker.floor.read().unwrap_or_else(PoisonError::into_inner));
    with_state(|state| {
        state.running.insert(thread, (document, Instant::now()));
        state.note_now(&if is_suspect {
            LogRecord::OnTrial(document)
        } else {
            LogRecord::Started { thread, document }
        });
    });
    let result = guarded(name, work);
    with_state(|state| {
        state.running.remove(&thread);
        if is_suspect {
            state.note_now(&LogRecord::Cleared);
        }
    });
    result
}

/// Records the result, so that a later worker skips this document.
pub fn note_finished(name: &str, result: &impl Serialize) {
    if WORKER.get().is_some()
        && let Ok(result) = serde_json::to_string(result)
    {
        with_state(|state| state.note(&LogRecord::Finished(key(name), result)));
    }
}

pub fn finished_earlier<T: DeserializeOwned>(name: &str) -> Option<T> {
    let take = |state: &mut WorkerState| match state.history.finished.is_empty() {
        true => None,
        false => state.history.finished.remove(&key(name)),
    };
    serde_json::from_str(&with_state(take)??).ok()
}

/// Counts one more document that is reported on, with messages or without. False if an earlier worker has done that.
pub fn is_news(has_messages: bool) -> bool {
    let count = |state: &mut WorkerState| {
        state.reported += 1;
        let is_news = state.reported > state.history.reported;
        match (is_news, has_messages) {
            (true, true) => state.note_now(&LogRecord::Reported),
            (true, false) => state.note(&LogRecord::Reported),
            (false, _) => {}
        }
        is_news
    };
    with_state(count).unwrap_or(true)
}

/// Half as many for each time that documents have passed the memory limit only together.
pub fn most_threads(wanted: usize) -> usize {
    let halvings = with_state(|state| state.history.crowdings.clamp(0, 16)).unwrap_or(0);
    (wanted >> halvings).max(1)
}

/// Forgets all documents, since they may have changed.
pub fn start_afresh() {
    with_state(|state| {
        let _ = state.log.flush().and_then(|()| state.log.get_ref().set_len(0));
        state.history = History::default();
        state.reported = 0;
    });
}
