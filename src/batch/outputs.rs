//! The files of one document, from their first piece until they take their names.

use std::io;
use std::path::PathBuf;

use sha2::{Digest as _, Sha256};

use super::outcome::WrittenFile;
use crate::diagnostic::Result;
use crate::digest::Digest;
use crate::export::Format;
use crate::staging::{Staged, StagingFile, write_error};

pub struct OpenFile {
    path: PathBuf,
    open: StagingFile,
    length: usize,
    hasher: Option<Sha256>,
}

impl OpenFile {
    pub fn new(staged: &mut Staged, path: PathBuf, is_hashed: bool) -> Result<OpenFile> {
        Ok(OpenFile { open: staged.open(&path)?, path, length: 0, hasher: is_hashed.then(Sha256::new) })
    }

    pub fn write(&mut self, staged: &mut Staged, bytes: &[u8]) -> io::Result<()> {
        self.length += bytes.len();
        if let Some(hasher) = &mut self.hasher {
            hasher.update(bytes);
        }
        staged.write(&mut self.open, bytes)
    }

    pub fn close(self) -> WrittenFile {
        let sha256 = self.hasher.map(|hasher| Digest::from(hasher).to_string()).unwrap_or_default();
        WrittenFile { path: self.path.display().to_string(), bytes: self.length, sha256 }
    }
}

#[derive(Default)]
pub struct Outputs {
    staged: Staged,
    are_hashed: bool,
    closed: Vec<WrittenFile>,
    /// Those that hold all pages.
    growing: Vec<(Format, OpenFile)>,
}

impl Outputs {
    pub fn new(are_hashed: bool) -> Outputs {
        Outputs { are_hashed, ..Outputs::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.closed.is_empty() && self.growing.is_empty()
    }

    pub fn add_whole(&mut self, path: PathBuf, bytes: &[u8]) -> Result<()> {
        let mut file = OpenFile::new(&mut self.staged, path, self.are_hashed)?;
        file.write(&mut self.staged, bytes).map_err(|error| write_error(&file.path, &error))?;
        self.closed.push(file.close());
        Ok(())
    }

    /// Adds to the one file of this format.
    pub fn append(&mut self, format: Format, path: impl FnOnce() -> PathBuf, bytes: &[u8]) -> Result<()> {
        let index = self.growing.partition_point(|(known, _)| *known < format);
        if self.growing.get(index).is_none_or(|(known, _)| *known != format) {
            self.growing.insert(index, (format, OpenFile::new(&mut self.staged, path(), self.are_hashed)?));
        }
        let file = &mut self.growing[index].1;
        file.write(&mut self.staged, bytes).map_err(|error| write_error(&file.path, &error))
    }

    pub fn close_growing(&mut self) {
        self.closed.extend(self.growing.drain(..).map(|(_, file)| file.close()));
    }

    pub fn commit(mut self) -> Result<Vec<WrittenFile>> {
        self.close_growing();
        self.staged.commit().map(|()| self.closed)
    }
}
