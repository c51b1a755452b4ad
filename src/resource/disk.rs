//! Paths and reading, whoever asks.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use crate::diagnostic::{Error, Location, Result, describe};
use crate::digest::Digest;
use crate::limits::{Limits, exceeded};

/// Reads a file that the user named, wherever it lies.
pub fn read_input(path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    let location = || Location::of_file(path.display().to_string());
    let read = if is_read_once(path) { read_stream(path, limits) } else { read_to_limit(path, limits.input_size) };
    match read {
        Ok(bytes) if bytes.len() > limits.input_size => Err(exceeded("input-size", limits.input_size, location())),
        Ok(bytes) => Ok(bytes),
        Err(error) => Err(Error::new("read", location(), format!("cannot read the file: {}", describe(&error)))),
    }
}

/// Reads at most one byte more than the limit.
pub fn read_stream(path: &Path, limits: &Limits) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open_stream(path, (limits.input_size as u64).saturating_add(1))?.read_to_end(&mut bytes).map(|_| bytes)
}

/// Reads at most one byte more than `limit`.
pub(super) fn read_to_limit(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let most = (limit as u64).saturating_add(1);
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most) as usize + 1);
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn is_stdio(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether it is standard input, a pipe or a device, which can be read only once.
pub fn is_read_once(path: &Path) -> bool {
    is_stdio(path) || path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir())
}

static KEPT_STREAMS: OnceLock<PathBuf> = OnceLock::new();

/// From now on, what can be read only once is copied to this folder, where a later process finds it.
pub fn keep_streams_in(folder: PathBuf) {
    let _ = KEPT_STREAMS.set(folder);
}

/// Opens such a stream, of which no more than `most` bytes are wanted.
pub fn open_stream(path: &Path, most: u64) -> io::Result<Box<dyn Read>> {
    let open = || -> io::Result<Box<dyn Read>> {
        Ok(if is_stdio(path) { Box::new(io::stdin().take(most)) } else { Box::new(File::open(path)?.take(most)) })
    };
    let Some(folder) = KEPT_STREAMS.get() else { return open() };
    let copy = folder.join(Digest::of(path.as_os_str().as_encoded_bytes()).to_string());
    if !copy.exists() {
        // One that is there already was cut short, and the rest of the stream must not pass for all of it.
        let partial = copy.with_extension("part");
        io::copy(&mut open()?, &mut File::create_new(&partial)?)?;
        std::fs::rename(partial, &copy)?;
    }
    Ok(Box::new(File::open(copy)?))
}

/// An absolute path without `.` or `..`. Symbolic links are not followed.
pub fn absolute(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    let path = std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned());
    for component in path.components() {
        match component {
            Component::ParentDir => drop(normal.pop()),
            Component::CurDir => {}
            _ => normal.push(component),
        }
    }
    normal
}

/// The root for what lies in the absolute `folder`: the working folder if that holds it, else `folder` itself.
pub fn default_root(folder: &Path) -> PathBuf {
    std::env::current_dir().ok().filter(|working| folder.starts_with(working)).unwrap_or_else(|| folder.to_owned())
}
