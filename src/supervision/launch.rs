//! Starting a worker process.

use std::io;
use std::path::Path;
use std::process::{Child, Command, ExitStatus};

use super::FOLDER_VARIABLE;
use crate::invocation::Invocation;

pub enum Process {
    Spawned(Child),
    #[cfg(target_os = "linux")]
    Forked(i32),
}

/// Which process the new worker is.
pub enum Started {
    #[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "only a fork gives it"))]
    ThisProcess,
    Other(Process),
}

/// Starts a run's first worker. Loading the program again would take a third of a letter's time, so it is a copy of this
/// process where that is sound.
pub fn first(folder: &Path) -> io::Result<Started> {
    #[cfg(target_os = "linux")]
    if has_one_thread() {
        return Ok(match fork::fork()? {
            fork::Fork::Parent(id) => Started::Other(Process::Forked(id)),
            fork::Fork::Child => Started::ThisProcess,
        });
    }
    spawn(folder).map(Started::Other)
}

/// A copy has only the thread that made it, and would wait for ever on a lock that another thread held.
#[cfg(target_os = "linux")]
fn has_one_thread() -> bool {
    std::fs::read_dir("/proc/self/task").is_ok_and(|threads| threads.count() == 1)
}

/// Starts this program again, with the same arguments.
pub fn spawn(folder: &Path) -> io::Result<Process> {
    let Invocation { launcher, arguments } = Invocation::get();
    let mut command = match launcher.first() {
        Some(program) => Command::new(program),
        None => Command::new(std::env::current_exe()?),
    };
    #[cfg(unix)]
    if let (true, Some(name)) = (launcher.is_empty(), arguments.first()) {
        std::os::unix::process::CommandExt::arg0(&mut command, name);
    }
    command.args(launcher.iter().skip(1)).args(arguments.iter().skip(1));
    command.env(FOLDER_VARIABLE, folder).spawn().map(Process::Spawned)
}

impl Process {
    pub fn wait(self) -> io::Result<ExitStatus> {
        match self {
            Process::Spawned(mut child) => child.wait(),
            #[cfg(target_os = "linux")]
            Process::Forked(id) => fork::waitpid(id).map(std::os::unix::process::ExitStatusExt::from_raw),
        }
    }
}
