//! Reading a PDF that any program wrote. `hayro` parses and interprets it, and what it draws becomes our display list.

mod archival;
#[cfg(feature = "pdf-input")]
mod device;
mod navigation;
mod objects;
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

use std::fmt;
use std::sync::{Arc, OnceLock};

pub use navigation::{Destinations, Goal};
pub use objects::into_dictionary;

use crate::digest::Digest;
use crate::display::{DrawnLink, Sheet, Transform, from_skia};
use crate::geom::{Rect, Size};
use crate::limits::Limits;
use reader::PdfReader;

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
    reader: PdfReader,
    frames: Vec<PageFrame>,
    digest: OnceLock<Digest>,
    archival: OnceLock<Result<Option<i64>, &'static str>>,
}

/// One page of a file, as an image shows it.
#[derive(Clone, Debug)]
pub struct PdfPage {
    pub pdf: Arc<Pdf>,
    /// From 0.
    pub index: usize,
    pub frame: PageFrame,
    /// The file's, for messages.
    pub name: Arc<str>,
}

impl fmt::Debug for Pdf {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Pdf({})", self.digest())
    }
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
    // Markup may speak of PDF.
    memchr::memmem::find(&bytes[..bytes.len().min(HEADER_WITHIN)], b"%PDF-")
        .is_some_and(|at| !bytes[..at].contains(&b'<'))
}

impl Pdf {
    /// A file that only restricts printing or copying opens, as it needs no password.
    pub fn open(bytes: Arc<[u8]>) -> Result<Pdf, PdfError> {
        if !is_pdf(&bytes) {
            return Err(PdfError::NotPdf);
        }
        let reader = surviving(|| PdfReader::new(bytes.clone()))?;
        let frames = surviving(|| reader.frames())?;
        let pdf = Pdf { bytes, reader, frames, digest: OnceLock::new(), archival: OnceLock::new() };
        let stated = pdf.get(&pdf.dictionary(&pdf.catalog(), "Pages"), "Count").as_i64().unwrap_or(0);
        if stated > pdf.page_count() as i64 {
            return Err(PdfError::Damaged("some of its pages are missing"));
        }
        Ok(pdf)
    }

    pub fn digest(&self) -> Digest {
        *self.digest.get_or_init(|| Digest::of(&self.bytes))
    }

    /// Those of a page that lead to web addresses, in px.
    pub fn links(&self, page: usize) -> Result<Vec<DrawnLink>, PdfError> {
        let to_px = self.frame(page)?.to_px;
        let annotations = self.annotations(&self.page_object(page)?.entries);
        let links = annotations.iter().filter_map(|link| {
            let [x0, y0, x1, y1] = self.numbers(link, "Rect")?;
            let rect = tiny_skia::Rect::from_ltrb(x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1))?.transform(to_px)?;
            Some(DrawnLink { rect: from_skia(rect), href: String::from_utf8(navigation::url(self, link)?).ok()? })
        });
        Ok(links.collect())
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
        self.check_contents(&self.page_object(page)?.entries)?;
        self.reader.draw(page, frame, limits)
    }
}

/// A panic of the parser means that the file is damaged.
fn surviving<T>(work: impl FnOnce() -> Result<T, PdfError>) -> Result<T, PdfError> {
    crate::stack::guarded("", || Ok(work())).unwrap_or(Err(PdfError::Damaged("its content cannot be read")))
}
