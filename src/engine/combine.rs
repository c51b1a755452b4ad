//! One PDF of many documents. Any thread paints a document, and one adds the painted documents in order.

use std::io::Write;

use super::Prepared;
use crate::diagnostic::{Diagnostic, Error, Location, Result};
use crate::display::Sheet;
use crate::export::{PdfWriter, Settings, draw};
use crate::paint::Navigation;

/// A document whose pages are drawn, ready for a [`Combiner`].
pub struct Painted {
    prepared: Prepared,
    sheets: Vec<Sheet>,
}

impl Prepared {
    /// Lays the document out and draws its pages. `settings` should be those of the combiner that it is for.
    pub fn paint(self, settings: &Settings) -> Result<Painted, Error> {
        let sheets = self.safely(|| {
            let (mut navigation, mut sheets, mut number) = (Navigation::new(self.context()), Vec::new(), 0);
            self.paginate(|page| {
                number += 1;
                if settings.chooses(number) {
                    sheets.push(draw(&page, settings, self.context(), &mut navigation));
                }
                self.check_limits()
            })?;
            Ok(sheets)
        })?;
        Ok(Painted { prepared: self, sheets })
    }
}

impl Painted {
    /// How many pages it will add.
    pub fn page_count(&self) -> usize {
        self.sheets.len()
    }

    /// Its warnings.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.prepared.diagnostics()
    }

    pub(crate) fn prepared(&self) -> &Prepared {
        &self.prepared
    }
}

/// Writes documents one after another as one PDF, in which they share their fonts and images. Its title and author are
/// the first one's.
pub struct Combiner<W> {
    out: W,
    writer: PdfWriter,
    is_duplex: bool,
    /// An empty page of the size of the last.
    blank: Sheet,
    pages: usize,
    is_spoilt: bool,
}

impl<W: Write + Send> Combiner<W> {
    /// Nothing is written to `out` until there are pages.
    pub fn new(out: W, settings: &Settings) -> Combiner<W> {
        let writer = PdfWriter::new(settings);
        Combiner { out, writer, is_duplex: settings.duplex, blank: Sheet::default(), pages: 0, is_spoilt: false }
    }

    /// Adds a document, and gives the number of its first page if it has one. After an error the file holds a part of
    /// the document, and cannot be finished.
    pub fn add(&mut self, document: &Painted) -> Result<Option<usize>, Error> {
        let Some(last) = document.sheets.last() else { return Ok(None) };
        let (prepared, needs_blank) = (&document.prepared, self.is_duplex && self.pages % 2 == 1);
        let first_page = self.pages + usize::from(needs_blank) + 1;
        prepared.resources.deadline.restart();
        let added = prepared.safely(|| {
            for sheet in needs_blank.then_some(&self.blank).into_iter().chain(&document.sheets) {
                self.writer.page(sheet, prepared.context())?;
                self.pages += 1;
                self.writer.take_piece().map_or(Ok(()), |piece| self.out.write_all(&piece))?;
            }
            self.writer.end_document(&prepared.dom)
        });
        self.blank = Sheet { media: last.media, bleed: last.bleed, trim: last.trim, ..Sheet::default() };
        self.is_spoilt |= added.is_err();
        added.map(|()| Some(first_page))
    }

    /// Completes the file, and gives the writer back.
    pub fn finish(mut self) -> Result<W, Error> {
        if self.is_spoilt || self.pages == 0 {
            let cause =
                if self.is_spoilt { "a document failed while it was being added" } else { "it would have no pages" };
            return Err(Error::new("write", Location::default(), format!("it is not written, because {cause}")));
        }
        self.out.write_all(&crate::stack::guarded("", || self.writer.finish())?)?;
        self.out.flush()?;
        Ok(self.out)
    }
}
