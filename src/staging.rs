//! Writing files so that each is either whole and new, or as it was.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, RwLock};

use tempfile::SpooledTempFile;

use crate::cache::lock;
use crate::diagnostic::{Error, Location, Result};
use crate::digest::Digest;
use crate::resource::{describe, is_stdio};

/// Beyond this, what waits for a stream does so on the disk.
const STREAM_BYTES_IN_MEMORY: usize = 16 << 20;
/// Of runs that write one file at the same time.
const MOST_WRITERS: u32 = 1000;

/// The temporary files that exist now.
static UNFINISHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
/// Shared while files are made or renamed, and taken for good at an exit.
static RUNNING: RwLock<()> = RwLock::new(());

/// Ends the process with no temporary file left, and no document half replaced.
pub fn exit_without_leftovers(status: u8) -> ! {
    let _stopped = RUNNING.write();
    lock(&UNFINISHED).iter().for_each(|path| drop(fs::remove_file(path)));
    std::process::exit(status.into())
}

pub fn write_error(path: &Path, error: &io::Error) -> Error {
    let name = if is_stdio(path) { "<stdout>".into() } else { path.display().to_string() };
    Error::new("write", Location::of_file(name), format!("cannot write it: {}", describe(error)))
}

/// Files that take their names together, or not at all.
///
/// The first temporary file is named after its target and is kept locked, and the others are named after the first. So
/// runs that meet keep apart, and a run clears up after one that was killed.
#[derive(Default)]
pub struct Staged {
    /// Each temporary file and its target.
    files: Vec<(PathBuf, PathBuf)>,
    /// The name of the first, and the handle that holds its lock.
    first: Option<(String, File)>,
    /// What goes to standard output, a device or a pipe, which cannot be replaced.
    streams: Vec<(PathBuf, SpooledTempFile)>,
}

/// One of those files, while it is written.
pub struct StagingFile(StagingPlace);

enum StagingPlace {
    File(File),
    Stream(usize),
}

impl Staged {
    pub fn add(&mut self, target: &Path, bytes: Vec<u8>) -> Result<()> {
        let mut open = self.open(target)?;
        self.write(&mut open, &bytes).map_err(|error| write_error(target, &error))
    }

    pub fn open(&mut self, target: &Path) -> Result<StagingFile> {
        if !is_stream(target) {
            return self.create(target).map(|file| StagingFile(StagingPlace::File(file)));
        }
        self.streams.push((target.into(), SpooledTempFile::new(STREAM_BYTES_IN_MEMORY)));
        Ok(StagingFile(StagingPlace::Stream(self.streams.len() - 1)))
    }

    pub fn write(&mut self, open: &mut StagingFile, bytes: &[u8]) -> io::Result<()> {
        match &mut open.0 {
            StagingPlace::File(file) => file.write_all(bytes),
            StagingPlace::Stream(index) => self.streams[*index].1.write_all(bytes),
        }
    }

    /// The temporary file for `target`.
    pub fn create(&mut self, target: &Path) -> Result<File> {
        let _running = RUNNING.read();
        let created = match &self.first {
            _ if target.is_dir() => Err(io::Error::other("it is a folder")),
            Some((first, _)) => create_later(&target.with_file_name(format!("{first}-{}.tmp", self.files.len()))),
            None => self.create_first(target),
        };
        let (temporary, file) = created.map_err(|error| write_error(target, &error))?;
        lock(&UNFINISHED).insert(temporary.clone());
        self.files.push((temporary, target.into()));
        Ok(file)
    }

    fn create_first(&mut self, target: &Path) -> io::Result<(PathBuf, File)> {
        for writer in 0..MOST_WRITERS {
            let name = first_name(target, writer);
            let temporary = target.with_file_name(format!("{name}.tmp"));
            let created = create_new(&temporary).or_else(|error| match error.kind() {
                io::ErrorKind::AlreadyExists if remove_if_abandoned(&temporary, &name) => create_new(&temporary),
                _ => Err(error),
            });
            match created {
                Ok(file) if claim(&file, &temporary) => {
                    self.first = Some((name, file.try_clone()?));
                    return Ok((temporary, file));
                }
                Err(error) if error.kind() != io::ErrorKind::AlreadyExists => return Err(error),
                _ => {}
            }
        }
        Err(io::Error::other("too many runs are writing it"))
    }

    pub fn commit(mut self) -> Result<()> {
        for (target, bytes) in &mut self.streams {
            let mut send =
                |out: &mut dyn Write| bytes.rewind().and_then(|()| io::copy(bytes, out)).and_then(|_| out.flush());
            let sent = match is_stdio(target) {
                true => send(&mut io::stdout().lock()),
                false => File::create(&target).and_then(|mut out| send(&mut out)),
            };
            sent.map_err(|error| write_error(target, &error))?;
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
        for (temporary, _) in self.files.iter().rev() {
            let _ = fs::remove_file(temporary);
            lock(&UNFINISHED).remove(temporary);
        }
    }
}

fn first_name(target: &Path, writer: u32) -> String {
    let hash = Digest::of(target.file_name().unwrap_or_default().as_encoded_bytes()).short();
    format!(".reglet-{hash:016x}-{writer}")
}

/// Removes what a process that died has left of `target`.
pub fn remove_leftovers(target: &Path) {
    let name = first_name(target, 0);
    remove_if_abandoned(&target.with_file_name(format!("{name}.tmp")), &name);
}

fn create_new(path: &Path) -> io::Result<File> {
    File::create_new(path).or_else(|error| match (error.kind(), path.parent()) {
        (io::ErrorKind::AlreadyExists, _) | (_, None) => Err(error),
        (_, Some(folder)) => fs::create_dir_all(folder).and_then(|()| File::create_new(path)),
    })
}

/// What has this name already is left from a run that was killed.
fn create_later(path: &Path) -> io::Result<(PathBuf, File)> {
    let file =
        create_new(path).or_else(|error| fs::remove_file(path).map_err(|_| error).and_then(|()| create_new(path)))?;
    Ok((path.into(), file))
}

/// Locks a file, unless another run has, or has renamed or removed it meanwhile. Not every file system has locks.
fn claim(file: &File, path: &Path) -> bool {
    !matches!(file.try_lock(), Err(TryLockError::WouldBlock)) && is_at(file, path)
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((file.metadata(), path.symlink_metadata()), (Ok(open), Ok(named)) if open.ino() == named.ino())
}

#[cfg(not(unix))]
fn is_at(_: &File, path: &Path) -> bool {
    path.exists()
}

/// Removes a first temporary file that no run has locked, with the files that are named after it.
fn remove_if_abandoned(first: &Path, name: &str) -> bool {
    let Ok(file) = File::open(first) else { return false };
    if !claim(&file, first) {
        return false;
    }
    for number in 1.. {
        if fs::remove_file(first.with_file_name(format!("{name}-{number}.tmp"))).is_err() {
            break;
        }
    }
    fs::remove_file(first).is_ok()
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

#[test]
fn runs_that_meet_each_commit_their_own_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let targets = ["a.svg", "a-2.svg"].map(|name| folder.path().join(name));
    let stage = |text: &str| {
        let mut staged = Staged::default();
        targets.iter().for_each(|target| staged.add(target, text.into()).unwrap());
        staged
    };
    for (staged, text) in [(stage("one"), "one"), (stage("two"), "two")] {
        staged.commit().unwrap();
        assert_eq!(targets.clone().map(|target| fs::read_to_string(target).unwrap()), [text, text]);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}
