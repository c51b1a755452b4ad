//! The folder below which a document may read.

use std::io;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Root {
    pub path: PathBuf,
    /// With its symbolic links followed.
    real: PathBuf,
}

impl Root {
    /// `path` is absolute.
    pub fn new(path: PathBuf) -> Root {
        Root { real: path.canonicalize().unwrap_or_else(|_| path.clone()), path }
    }

    /// Where the file at `path` really lies, if it may be read. What lies outside gets one answer, so that a document
    /// cannot learn which files exist there.
    pub fn admit(&self, path: &Path) -> io::Result<PathBuf> {
        let real = path.canonicalize();
        let is_inside = match &real {
            Ok(real) => real.starts_with(&self.real),
            Err(_) => self.would_hold(path),
        };
        if !is_inside {
            let root = self.path.display();
            return Err(io::Error::other(format!("it lies outside the root folder {root}; widen that with --root")));
        }
        real.and_then(|real| if real.is_file() { Ok(real) } else { Err(io::Error::other("it is not a regular file")) })
    }

    /// Whether a missing file would lie inside. That is decided by the part of its path that exists.
    fn would_hold(&self, path: &Path) -> bool {
        let mut below_root = path.ancestors().take_while(|part| part.starts_with(&self.path));
        match below_root.find(|part| part.symlink_metadata().is_ok()) {
            Some(existing) => existing.canonicalize().is_ok_and(|real| real.starts_with(&self.real)),
            None => path.starts_with(&self.path),
        }
    }
}
