//! The process that the user starts. It runs the same command in a worker, and in another if that one dies.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process::{ExitCode, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Once};
use std::time::Duration;

use tempfile::TempDir;

use super::launch::{self, Process, Started};
use super::log::{History, LogRecord};
use super::watchdog::become_worker;
use super::{INTERRUPTED, LEASE_FILE, LOG_FILE, PAST_LIMIT};
use crate::diagnostic::{Error, Location};
use crate::resource::describe;

/// So many workers in a row may die without a document to blame.
const MOST_UNEXPLAINED_DEATHS: u32 = 3;
/// Ctrl-C reaches both processes, and the worker may be the quicker.
const SIGNAL_DELAY: Duration = Duration::from_millis(50);

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

struct Supervisor {
    folder: TempDir,
    lease: Arc<File>,
}

/// The part that a process has when [`supervise`] returns in it.
pub enum ProcessRole {
    /// It has seen the command through, with this result.
    Supervisor(Result<ExitCode, Error>),
    /// It is a copy of the supervisor, and has to run the command.
    Worker,
}

/// Has this process's command run to its end. The error says why no worker could be started at all.
pub fn supervise() -> io::Result<ProcessRole> {
    let supervisor = Supervisor::new()?;
    match launch::first(supervisor.folder.path())? {
        Started::Other(worker) => {
            let result = supervisor.wait_for(worker).and_then(|status| supervisor.see_through(status));
            Ok(ProcessRole::Supervisor(
                result.map_err(|cause| Error::new("crash", Location::default(), describe(&cause))),
            ))
        }
        Started::ThisProcess => {
            // The folder and the lease remain the supervisor's.
            drop(supervisor.lease);
            become_worker(supervisor.folder.keep());
            Ok(ProcessRole::Worker)
        }
    }
}

impl Supervisor {
    fn new() -> io::Result<Supervisor> {
        // A container may have no writable /tmp.
        let make_in = |place: &Path| tempfile::Builder::new().prefix(".reglet-").tempdir_in(place);
        let folder = make_in(&std::env::temp_dir())
            .or_else(|_| make_in(Path::new("/dev/shm")))
            .or_else(|_| make_in(&std::env::current_dir()?))?;
        File::create(folder.path().join(LOG_FILE))?;
        let lease = File::create(folder.path().join(LEASE_FILE))?;
        lease.lock()?;
        Ok(Supervisor { folder, lease: Arc::new(lease) })
    }

    fn wait_for(&self, worker: Process) -> io::Result<ExitStatus> {
        static HANDLER: Once = Once::new();
        let lease = self.lease.clone();
        // Without the handler a signal ends this process, which gives the lease up too.
        HANDLER.call_once(|| {
            let _ = ctrlc::set_handler(move || {
                IS_INTERRUPTED.store(true, Ordering::SeqCst);
                let _ = lease.unlock();
            });
        });
        worker.wait()
    }

    fn see_through(&self, mut status: ExitStatus) -> io::Result<ExitCode> {
        let (mut findings, mut unexplained) = (0, 0);
        loop {
            let code = status.code().and_then(|code| u8::try_from(code).ok());
            if let Some(code) = code.filter(|&code| code != PAST_LIMIT && code != INTERRUPTED) {
                return Ok(code.into());
            }
            if code != Some(PAST_LIMIT) {
                std::thread::sleep(SIGNAL_DELAY);
            }
            if IS_INTERRUPTED.load(Ordering::SeqCst) {
                return Ok(INTERRUPTED.into());
            }
            let found = self.note_death(status)?.findings();
            unexplained = if found == findings { unexplained + 1 } else { 0 };
            findings = found;
            if unexplained == MOST_UNEXPLAINED_DEATHS {
                return Err(io::Error::other(format!(
                    "the working process keeps dying ({status}), outside any document"
                )));
            }
            status = self.wait_for(launch::spawn(self.folder.path())?)?;
        }
    }

    fn note_death(&self, status: ExitStatus) -> io::Result<History> {
        let path = self.folder.path().join(LOG_FILE);
        let mut log = File::options().append(true).open(&path)?;
        // The worker may have died in the middle of a line.
        writeln!(log)?;
        LogRecord::Died(status.to_string()).write(&mut log)?;
        History::read(&path)
    }
}
