//! A batch outlives any document.
//!
//! A stack overflow, a failed allocation or a hang cannot be caught in the process that has it. So the command runs in a
//! worker process, which notes in a [`log`] what it is at. If the worker dies, the `supervisor` starts another. That one
//! reads the log, passes over what is done, and tries each suspect document alone. One that kills a worker when it is
//! alone has failed.

#[cfg(feature = "cli")]
mod launch;
mod log;
#[cfg(feature = "cli")]
mod supervisor;
#[cfg(feature = "cli")]
mod watchdog;
mod worker;

#[cfg(feature = "cli")]
pub use supervisor::{ProcessRole, supervise};
#[cfg(feature = "cli")]
pub use watchdog::join;
pub use worker::{finished_earlier, is_news, most_threads, note_finished, set_limits, start_afresh, supervised};

/// Holds the folder that a worker shares with its supervisor.
const FOLDER_VARIABLE: &str = "REGLET_SUPERVISED";
const LOG_FILE: &str = "log";
/// The supervisor keeps it locked for as long as it wants the work to go on.
const LEASE_FILE: &str = "lease";
/// The exit status of a worker that has ended itself at a limit.
const PAST_LIMIT: u8 = 75;
pub const INTERRUPTED: u8 = 130;
