//! What stands for the reader without the feature `pdf-input`. No file opens.

use std::sync::Arc;

use lopdf::{Object, ObjectId};

use super::objects::PageObject;
use super::{DrawnPage, PageFrame, PdfError};
use crate::limits::Limits;

pub enum PdfReader {}

impl PdfReader {
    pub fn new(_: Arc<[u8]>) -> Result<PdfReader, PdfError> {
        Err(PdfError::NotBuilt)
    }

    pub fn frames(&self) -> Result<Vec<PageFrame>, PdfError> {
        match *self {}
    }

    pub fn root(&self) -> ObjectId {
        match *self {}
    }

    pub fn object(&self, _: ObjectId) -> Object {
        match *self {}
    }

    pub fn data(&self, _: ObjectId) -> Option<Vec<u8>> {
        match *self {}
    }

    pub fn page_object(&self, _: usize) -> PageObject {
        match *self {}
    }

    pub fn draw(&self, _: usize, _: PageFrame, _: &Limits) -> Result<DrawnPage, PdfError> {
        match *self {}
    }
}
