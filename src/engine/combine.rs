//! One PDF of many documents. Any thread paints a document, and one adds the painted documents in order.

use std::io::Write;

use super::choosing::Chooser;
use super::{Document, Prepared};
use crate::diagnostic::{Diagnostic, Error, Location, Result};
use crate::display::Sheet;
use crate::export::{Attachment, Format, PdfFile, PdfWriter, Settings, check_document, draw};
use crate::limits::Limits;
use crate::paint::NavigationTracker;

/// A document whose pages are drawn, ready for a [`Combiner`].
pub struct Painted {
    prepared: Prepared,
    pub(crate) sheets: Vec<Sheet>,
    attachments: Vec<(Attachment, Location)>,
    appended_pages: usize,
}

impl Prepared {
    /// Lays the document out and draws its pages. `settings` should be those of the combiner that it is for.
    pub fn paint(self, settings: &Settings) -> Result<Painted, Error> {
        let (sheets, attachments) = self.safely(|| {
            let attachments = check_document(settings, self.context())?;
            let mut navigation = NavigationTracker::new(self.context());
            let mut sheets = Vec::new();
            let mut chooser = Chooser::new(&self, settings);
            self.paginate(|page| {
                chooser.page(&page, |chosen| {
                    sheets.push(draw(
                        chosen.page,
                        chosen.cropped_to,
                        Format::Pdf,
                        settings,
                        self.context(),
                        &mut navigation,
                    ));
                    Ok(())
                })
            })?;
            self.images.warn_of_damaged_pixels();
            Ok((sheets, attachments))
        })?;
        let appended_pages = if sheets.is_empty() { 0 } else { settings.appended_pages() };
        Ok(Painted { prepared: self, sheets, attachments, appended_pages })
    }
}

impl Document {
    /// As [`Prepared::paint`], for all pages.
    pub(crate) fn paint(self, settings: &Settings) -> Result<Painted> {
        let Document { prepared, pages } = self;
        let context = prepared.context();
        let attachments = check_document(settings, context)?;
        let mut navigation = NavigationTracker::new(context);
        let sheets =
            pages.iter().map(|page| draw(page, None, Format::Pdf, settings, context, &mut navigation)).collect();
        prepared.check_limits()?;
        Ok(Painted { prepared, sheets, attachments, appended_pages: settings.appended_pages() })
    }
}

impl Painted {
    /// How many pages it will add.
    pub fn page_count(&self) -> usize {
        self.sheets.len() + self.appended_pages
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
    settings: Settings,
    /// An error if the settings allow no file, or if the file holds a part of a document.
    writer: Result<PdfWriter>,
}

fn unwritten(cause: &str) -> Error {
    Error::new("write", Location::default(), format!("it is not written, because {cause}"))
}

impl<W: Write + Send> Combiner<W> {
    /// Nothing is written to `out` until there are pages.
    pub fn new(out: W, settings: &Settings) -> Combiner<W> {
        Combiner { out, settings: settings.clone(), writer: PdfWriter::new(settings, Location::default()) }
    }

    /// Adds a document, and gives the number of its first page if it has one. After an error the file holds a part of
    /// the document, and cannot be finished.
    pub fn add(&mut self, document: &Painted) -> Result<Option<usize>, Error> {
        if document.sheets.is_empty() {
            return Ok(None);
        }
        let prepared = &document.prepared;
        prepared.resources.deadline.restart();
        let added = self.add_pages(|writer, out| {
            prepared.safely(|| {
                writer.begin_document(prepared.context(), &document.attachments)?;
                for sheet in &document.sheets {
                    writer.page(sheet, &prepared.dom)?;
                    writer.take_piece().map_or(Ok(()), |piece| out.write_all(&piece))?;
                }
                writer.end_document(&prepared.dom)
            })
        });
        added.map(Some)
    }

    /// Adds all pages of a PDF, with their links and outline, and gives the number of the first.
    pub fn add_pdf(&mut self, file: &PdfFile) -> Result<usize, Error> {
        [file].into_iter().chain(&self.settings.appended).try_for_each(|file| file.check(&self.settings))?;
        self.add_pages(|writer, out| {
            crate::stack::safely(&Limits::default(), "", || writer.import(file).and_then(|()| writer.append()))?;
            Ok(writer.take_piece().map_or(Ok(()), |piece| out.write_all(&piece))?)
        })
    }

    fn add_pages(&mut self, add: impl FnOnce(&mut PdfWriter, &mut W) -> Result<()>) -> Result<usize> {
        let writer = self.writer.as_mut().map_err(|error| error.clone())?;
        if self.settings.duplex && writer.page_count() % 2 == 1 {
            writer.blank_page();
        }
        let first_page = writer.page_count() + 1;
        let added = add(writer, &mut self.out);
        if added.is_err() {
            self.writer = Err(unwritten("a document failed while it was being added"));
        }
        added.map(|()| first_page)
    }

    /// Completes the file, and gives the writer back.
    pub fn finish(mut self) -> Result<W, Error> {
        let writer = self.writer?;
        if writer.page_count() == 0 {
            return Err(unwritten("it would have no pages"));
        }
        self.out.write_all(&crate::stack::guarded("", || writer.finish())?)?;
        self.out.flush()?;
        Ok(self.out)
    }
}
