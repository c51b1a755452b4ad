//! The file that all the documents of a batch go into.

use std::io::{self, Write};
use std::path::Path;

use super::outcome::WrittenFile;
use super::outputs::OpenFile;
use crate::diagnostic::{Error, Location, Result};
use crate::engine::{Combiner, Painted};
use crate::export::{PdfFile, Settings};
use crate::staging::Staged;

pub struct Combined<'a> {
    path: &'a Path,
    combiner: Combiner<StagedFile>,
}

/// What one input adds.
pub enum CombinedPart {
    Document(Box<Painted>),
    Pdf(PdfFile),
}

struct StagedFile {
    staged: Staged,
    file: OpenFile,
}

impl Write for StagedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(&mut self.staged, bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<'a> Combined<'a> {
    pub fn create(path: &'a Path, settings: &Settings) -> Result<Combined<'a>> {
        let mut staged = Staged::default();
        let file = OpenFile::new(&mut staged, path.into(), true)?;
        Ok(Combined { path, combiner: Combiner::new(StagedFile { staged, file }, settings) })
    }

    /// Gives the number of its first page.
    pub fn add(&mut self, part: &CombinedPart) -> Result<Option<usize>> {
        let added = match part {
            CombinedPart::Document(document) => self.combiner.add(document),
            CombinedPart::Pdf(file) => self.combiner.add_pdf(file).map(Some),
        };
        added.map_err(|error| placed(error, self.path))
    }

    pub fn commit(self) -> Result<WrittenFile> {
        let StagedFile { staged, file } = self.combiner.finish().map_err(|error| placed(error, self.path))?;
        staged.commit().map(|()| file.close())
    }
}

/// An error without a place is about the file itself.
fn placed(mut error: Error, path: &Path) -> Error {
    if error.0.file().is_empty() {
        error.0.location = Location::of_file(path.display().to_string());
    }
    error
}
