//! Reading a PDF that any program wrote. `hayro` parses and interprets it, and what it draws becomes our display list.

#[cfg(feature = "pdf-input")]
mod device;
#[cfg(feature = "pdf-input")]
mod paint;
#[cfg(feature = "pdf-input")]
mod pictures;
#[cfg_attr(not(feature = "pdf-input"), path = "no_reader.rs")]
mod reader;
#[cfg(all(test, feature = "pdf-input"))]
mod tests;
#[cfg(feature = "pdf-input")]
mod words;

use std::sync::Arc;

use crate::display::{Sheet, Transform};
use crate::geom::{Rect, Size};
use crate::limits::Limits;
use reader::Reader;

/// Readers accept so many bytes before the header (ISO 32000-1 Annex H.3, note 13).
const HEADER_WITHIN: usize = 1024;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PdfError {
    #[error("it is not a PDF")]
    NotPdf,
    #[error("it is a damaged PDF: {0}")]
    Damaged(&'static str),
    #[error("it is a PDF that is locked with a password; give a copy without one")]
    Locked,
    #[error("it has no page {wanted}; its last is {count}")]
    NoSuchPage { wanted: usize, count: usize },
    #[error("the {name} limit of {value} is exceeded")]
    Limit { name: &'static str, value: u64 },
    #[cfg(not(feature = "pdf-input"))]
    #[error("it is a PDF, and this Reglet was built without the feature `pdf-input`")]
    NotBuilt,
}

pub struct Pdf {
    bytes: Arc<[u8]>,
    reader: Reader,
    frames: Vec<PageFrame>,
}

/// The part of a page that a viewer shows: its crop box, turned by `Rotate`.
#[derive(Clone, Copy, Debug)]
pub struct PageFrame {
    pub size: Size,
    /// From the page's default user space to px from the top left corner.
    pub to_px: Transform,
}

/// A page, interpreted. [`rasterize`](crate::export::rasterize) gives the pixels of its sheet.
pub struct DrawnPage {
    /// Text is outlines in it.
    pub sheet: Sheet,
    /// In the order drawn. Invisible text, as under a scan, counts.
    pub words: Vec<Word>,
    /// What could not be drawn, each kind once, as in "a font cannot be read".
    pub omissions: Vec<&'static str>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    /// U+FFFD stands for a glyph whose character the file does not give.
    pub text: String,
    /// Its advances by one em, in px from the page's top left corner.
    pub rect: Rect,
}

pub fn is_pdf(bytes: &[u8]) -> bool {
    memchr::memmem::find(&bytes[..bytes.len().min(HEADER_WITHIN)], b"%PDF-").is_some()
}

impl Pdf {
    /// A file that only restricts printing or copying opens, as it needs no password.
    pub fn open(bytes: Arc<[u8]>) -> Result<Pdf, PdfError> {
        if !is_pdf(&bytes) {
            return Err(PdfError::NotPdf);
        }
        let reader = surviving(|| Reader::new(bytes.clone()))?;
        let frames = surviving(|| reader.frames())?;
        Ok(Pdf { bytes, reader, frames })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// At least one.
    pub fn page_count(&self) -> usize {
        self.frames.len()
    }

    /// Pages count from 0.
    pub fn frame(&self, page: usize) -> Result<PageFrame, PdfError> {
        self.frames.get(page).copied().ok_or(PdfError::NoSuchPage { wanted: page + 1, count: self.frames.len() })
    }

    /// With its annotations, as a viewer shows it. The thread needs a deep stack.
    pub fn draw(&self, page: usize, limits: &Limits) -> Result<DrawnPage, PdfError> {
        let frame = self.frame(page)?;
        self.reader.draw(page, frame, limits)
    }
}

/// A panic of the parser means that the file is damaged.
fn surviving<T>(work: impl FnOnce() -> Result<T, PdfError>) -> Result<T, PdfError> {
    crate::stack::guarded("", || Ok(work())).unwrap_or(Err(PdfError::Damaged("its content cannot be read")))
}
