//! What stands for the reader without the feature `pdf-input`. No file opens.

use std::sync::Arc;

use super::{DrawnPage, PageFrame, PdfError};
use crate::limits::Limits;

pub enum Reader {}

impl Reader {
    pub fn new(_: Arc<[u8]>) -> Result<Reader, PdfError> {
        Err(PdfError::NotBuilt)
    }

    pub fn frames(&self) -> Result<Vec<PageFrame>, PdfError> {
        match *self {}
    }

    pub fn draw(&self, _: usize, _: PageFrame, _: &Limits) -> Result<DrawnPage, PdfError> {
        match *self {}
    }
}
