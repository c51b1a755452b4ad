//! The manifest: a line of JSON for each document, in the order of the inputs.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::Outcome;
use crate::diagnostic::Result;
use crate::resource::is_stdio;
use crate::staging::{Staged, is_stream, write_error};

/// It takes its name when the run is over, so one that is there is complete.
pub struct Manifest {
    path: PathBuf,
    out: BufWriter<Box<dyn Write + Send>>,
    written: io::Result<()>,
    staged: Staged,
    pub is_stream: bool,
}

impl Manifest {
    pub fn create(path: &Path) -> Result<Manifest> {
        let mut staged = Staged::default();
        let out: Box<dyn Write + Send> = match is_stream(path) {
            true if is_stdio(path) => Box::new(io::stdout()),
            true => Box::new(File::create(path).map_err(|error| write_error(path, &error))?),
            false => Box::new(staged.create(path)?),
        };
        Ok(Manifest {
            path: path.into(),
            out: BufWriter::new(out),
            written: Ok(()),
            staged,
            is_stream: is_stream(path),
        })
    }

    /// A stream is flushed after each line, so a worker that takes over after a crash skips what is not `is_news`.
    pub fn add(&mut self, outcome: &Outcome, is_news: bool) {
        if self.written.is_ok() && (is_news || !self.is_stream) {
            self.written = serde_json::to_writer(&mut self.out, outcome)
                .map_err(io::Error::from)
                .and_then(|()| writeln!(self.out))
                .and_then(|()| if self.is_stream { self.out.flush() } else { Ok(()) });
        }
    }

    pub fn finish(mut self) -> Result<()> {
        self.written.and_then(|()| self.out.flush()).map_err(|error| write_error(&self.path, &error))?;
        drop(self.out);
        self.staged.commit()
    }
}
