//! Paths and reading, whoever asks.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use crate::diagnostic::{Error, Location, Result};
use crate::limits::{Limits, exceeded};

/// Reads a file that the user named, wherever it lies.
pub fn read_input(path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    let location = || Location::of_file(path.display().to_string());
    match read_to_limit(path, limits.input_size) {
        Ok(bytes) if bytes.len() > limits.input_size => Err(exceeded("input-size", limits.input_size, location())),
        Ok(bytes) => Ok(bytes),
        Err(error) => Err(Error::new("read", location(), format!("cannot read the file: {}", describe(&error)))),
    }
}

/// Reads at most one byte more than `limit`.
pub(super) fn read_to_limit(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let most = (limit as u64).saturating_add(1);
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most) as usize + 1);
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// An I/O error without its number.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error").map(|(cause, _)| cause.to_lowercase()).unwrap_or(text)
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
