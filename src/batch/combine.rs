//! All the documents of a batch in one PDF.

use std::path::Path;

use super::outcome::Output;
use super::{Digest, Message, Outcome, PageRanges, guarded, refuse_warnings, write_file};
use crate::diagnostic::{Error, Location, Result};
use crate::engine::Document;
use crate::export::{Combiner, Settings};

/// A document that fails before it is added is left out. If one fails halfway, no file is written.
pub struct Combined<'a> {
    path: &'a Path,
    chosen: Option<&'a PageRanges>,
    combiner: Combiner,
    /// Whether each document starts on the front of a sheet of paper.
    is_duplex: bool,
    pages: usize,
    is_spoilt: bool,
}

impl<'a> Combined<'a> {
    pub fn new(path: &'a Path, settings: &Settings, chosen: Option<&'a PageRanges>, is_duplex: bool) -> Combined<'a> {
        Combined { path, chosen, combiner: Combiner::new(settings), is_duplex, pages: 0, is_spoilt: false }
    }

    pub fn add(
        &mut self,
        Document { prepared, pages }: Document,
        outcome: &mut Outcome,
        is_strict: bool,
    ) -> Result<()> {
        let numbered =
            pages.iter().zip(1..).filter(|&(_, number)| self.chosen.is_none_or(|chosen| chosen.contains(number)));
        let pages: Vec<_> = numbered.map(|(page, _)| page).collect();
        outcome.pages = pages.len();
        let needs_blank = self.is_duplex && self.pages % 2 == 1 && !pages.is_empty();
        self.pages += usize::from(needs_blank);
        outcome.first_page = (!pages.is_empty()).then_some(self.pages + 1);
        self.pages += pages.len();
        let added = guarded(&outcome.file, || {
            if needs_blank {
                self.combiner.add_blank(prepared.context())?;
            }
            self.combiner.add(pages, prepared.context())
        });
        outcome.warnings = Message::list(&prepared.diagnostics.to_vec());
        let added = added
            .and_then(|()| prepared.images.check_limits())
            .and_then(|()| refuse_warnings(is_strict, &outcome.warnings, &outcome.file));
        added.inspect_err(|_| self.is_spoilt = true)
    }

    pub fn write(self) -> Result<Output> {
        let path = self.path.display().to_string();
        if self.is_spoilt || self.pages == 0 {
            let cause =
                if self.is_spoilt { "a document failed while it was being added" } else { "it would have no pages" };
            return Err(Error::new("write", Location::of_file(path), format!("it is not written, because {cause}")));
        }
        let bytes = self.combiner.finish()?;
        let output = Output { path, bytes: bytes.len(), sha256: Digest::of(&bytes).to_string() };
        write_file(self.path, bytes).map(|()| output)
    }
}
