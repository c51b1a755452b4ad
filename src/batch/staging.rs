//! Writing files so that each is either whole and new, or as it was.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, RwLock};

use super::Digest;
use super::inputs::is_stdio;
use crate::cache::lock;
use crate::diagnostic::{Error, Location, Result};
use crate::resource::describe;

/// The temporary files that exist now.
static UNFINISHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
/// Shared while files are made or renamed, and taken for good by an interrupt.
static RUNNING: RwLock<()> = RwLock::new(());

/// Makes Ctrl-C and SIGTERM leave no temporary file, and no document half replaced.
pub fn remove_unfinished_on_interrupt() {
    // Without the handler an interrupt still leaves every output whole.
    let _ = ctrlc::set_handler(|| {
        let _stopped = RUNNING.write();
        lock(&UNFINISHED).iter().for_each(|path| drop(fs::remove_file(path)));
        std::process::exit(130);
    });
}

pub fn write_error(path: &Path, error: &io::Error) -> Error {
    let name = if is_stdio(path) { "<stdout>".into() } else { path.display().to_string() };
    Error::new("write", Location::of_file(name), format!("cannot write it: {}", describe(error)))
}

/// Files that take their names together, or not at all.
#[derive(Default)]
pub struct Staged {
    /// Each temporary file and its target.
    files: Vec<(PathBuf, PathBuf)>,
    /// What goes to standard output, a device or a pipe, which cannot be replaced.
    streams: Vec<(PathBuf, Vec<u8>)>,
}

impl Staged {
    pub fn add(&mut self, target: &Path, bytes: Vec<u8>) -> Result<()> {
        if is_stream(target) {
            self.streams.push((target.into(), bytes));
            return Ok(());
        }
        self.create(target)?.write_all(&bytes).map_err(|error| write_error(target, &error))
    }

    /// The temporary file for `target`. Its name is always the same, so that a second run clears up after one that was killed.
    pub fn create(&mut self, target: &Path) -> Result<File> {
        let name = Digest::of(target.file_name().unwrap_or_default().as_encoded_bytes()).short();
        let temporary = target.with_file_name(format!(".reglet-{name:016x}.tmp"));
        let _running = RUNNING.read();
        lock(&UNFINISHED).insert(temporary.clone());
        self.files.push((temporary.clone(), target.into()));
        let file = File::create_new(&temporary).or_else(|error| {
            match error.kind() {
                io::ErrorKind::AlreadyExists => fs::remove_file(&temporary)?,
                _ => fs::create_dir_all(target.parent().unwrap_or(target))?,
            }
            File::create_new(&temporary)
        });
        let is_folder = || target.is_dir().then(|| io::Error::other("it is a folder"));
        file.and_then(|file| is_folder().map_or(Ok(file), Err)).map_err(|error| write_error(target, &error))
    }

    pub fn commit(mut self) -> Result<()> {
        for (target, bytes) in &self.streams {
            let written = if is_stdio(target) {
                io::stdout().write_all(bytes).and_then(|()| io::stdout().flush())
            } else {
                fs::write(target, bytes)
            };
            written.map_err(|error| write_error(target, &error))?;
        }
        let _running = RUNNING.read();
        while let Some((temporary, target)) = self.files.last() {
            fs::rename(temporary, target).map_err(|error| write_error(target, &error))?;
            lock(&UNFINISHED).remove(temporary);
            self.files.pop();
        }
        Ok(())
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        for (temporary, _) in &self.files {
            let _ = fs::remove_file(temporary);
            lock(&UNFINISHED).remove(temporary);
        }
    }
}

pub fn is_stream(target: &Path) -> bool {
    is_stdio(target)
        || target.starts_with("/dev/fd")
        || target == Path::new("/dev/stdout")
        || target.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir())
}

pub fn write_file(target: &Path, bytes: Vec<u8>) -> Result<()> {
    let mut staged = Staged::default();
    staged.add(target, bytes)?;
    staged.commit()
}
