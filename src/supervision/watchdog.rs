//! The worker's thread that ends it: at a document's limit of time or memory, or when its supervisor is gone.

use std::fs::File;
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use super::log::{Fate, LogRecord};
use super::worker::{WORKER, Worker, WorkerState};
use super::{FOLDER_VARIABLE, INTERRUPTED, LEASE_FILE, LOG_FILE, PAST_LIMIT};
use crate::cache::lock;
use crate::resource::keep_streams_in;
use crate::staging::exit_without_leftovers;

const BETWEEN_LOOKS: Duration = Duration::from_millis(20);
/// Most work stops at its time limit by itself. Waiting for that avoids starting a new worker.
const GRACE: Duration = Duration::from_millis(500);

/// Makes this process a worker, if a supervisor has started it. Returns whether one has.
pub fn join() -> bool {
    let Some(folder) = std::env::var_os(FOLDER_VARIABLE) else { return false };
    become_worker(folder.into());
    true
}

/// `folder` is the one that it shares with its supervisor.
pub(super) fn become_worker(folder: PathBuf) {
    if let (Ok(worker), Ok(lease)) = (Worker::open(&folder.join(LOG_FILE)), File::open(folder.join(LEASE_FILE))) {
        keep_streams_in(folder.clone());
        let worker = WORKER.get_or_init(|| worker);
        let _ = thread::Builder::new().stack_size(128 << 10).spawn(move || watch(worker, &lease, folder));
    }
}

fn watch(worker: &Worker, lease: &File, folder: PathBuf) {
    loop {
        thread::sleep(BETWEEN_LOOKS);
        if lease.try_lock().is_ok() {
            let _ = std::fs::remove_dir_all(&folder);
            exit_without_leftovers(INTERRUPTED);
        }
        let memory = memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem);
        let mut state = lock(&worker.state);
        if let Some(record) = reason_to_give_up(&state, memory) {
            state.note_now(&record);
            exit_without_leftovers(PAST_LIMIT);
        }
    }
}

fn reason_to_give_up(state: &WorkerState, memory: usize) -> Option<LogRecord> {
    let &(oldest, started) = state.running.values().min_by_key(|(_, started)| started)?;
    if started.elapsed() > state.limits.time.saturating_add(GRACE) {
        return Some(LogRecord::GaveUp(Fate::PastTime, Some(oldest)));
    }
    (memory > state.limits.memory).then_some(LogRecord::GaveUp(Fate::PastMemory, None))
}
