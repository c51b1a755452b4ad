//! Raster and vector images, and their natural sizes.

mod color;
mod jpeg;
mod planes;
mod png;
mod raster;
mod recolor;
mod resample;
mod store;
mod vector;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

pub use planes::Planes;
pub use raster::Raster;
pub use recolor::ColorMatrix;
pub use resample::encode_jpeg;
pub use store::{ImageCache, Images, InlineSvg};
pub use vector::{PROPERTIES_OF_THE_BOX, SvgEdits, Vector, parse_xml, view_box};

use crate::cache::hash_sample;
use crate::geom::{Px, Size};
use crate::pdf_input::{PdfError, PdfPage};
use crate::resource::Url;

pub enum Image {
    Raster(Arc<Raster>),
    Vector(Vector),
    Page(PdfPage),
    Document(FrameDocument),
}

/// What an `<iframe>` or an `<object>` shows. It is laid out when the size of its box is known.
pub struct FrameDocument {
    pub bytes: Arc<[u8]>,
    /// `None` for `srcdoc`, which is in UTF-8 and has the base of the document around it.
    pub url: Option<Url>,
}

/// An image's natural dimensions (CSS Images 3 §4.1). An SVG image may lack any of them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Intrinsic {
    pub width: Option<Px>,
    pub height: Option<Px>,
    /// Width over height.
    pub ratio: Option<f64>,
}

impl Intrinsic {
    pub fn scaled(self, factor: f64) -> Intrinsic {
        let [width, height] = [self.width, self.height].map(|side| side.map(|side| side.scale(factor)));
        Intrinsic { width, height, ..self }
    }

    /// The largest size of its ratio inside `area`, or the smallest that covers it.
    pub fn fitted(self, area: Size, cover: bool) -> Size {
        match self.ratio {
            Some(ratio) if (area.height.scale(ratio) > area.width) == cover => {
                Size::new(area.height.scale(ratio), area.height)
            }
            Some(ratio) => Size::new(area.width, area.width.scale(1.0 / ratio)),
            None => area,
        }
    }

    /// The default sizing algorithm of CSS Images 3 §4.3.1.
    pub fn concrete_size(self, area: Size) -> Size {
        match ((self.width, self.height), self.ratio) {
            ((Some(width), None), Some(ratio)) => Size::new(width, width.scale(1.0 / ratio)),
            ((None, Some(height)), Some(ratio)) => Size::new(height.scale(ratio), height),
            ((None, None), _) => self.fitted(area, false),
            ((width, height), _) => Size::new(width.unwrap_or(area.width), height.unwrap_or(area.height)),
        }
    }
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum ImageError {
    #[error("it is not a PNG, JPEG, GIF, WebP, BMP or SVG image, nor a PDF")]
    UnknownFormat,
    #[error("{0}")]
    Pdf(PdfError),
    #[error("#page= takes a number from 1")]
    NoPageNumber,
    #[error("it is damaged: {0}")]
    Damaged(String),
    /// The document that shows it is refused.
    #[error("the {name} limit of {value} is exceeded")]
    Limit { name: &'static str, value: u64 },
}

impl From<PdfError> for ImageError {
    fn from(error: PdfError) -> ImageError {
        match error {
            PdfError::Limit { name, value } => ImageError::Limit { name, value },
            other => ImageError::Pdf(other),
        }
    }
}

impl ImageError {
    pub fn damaged(cause: impl fmt::Display) -> ImageError {
        ImageError::Damaged(cause.to_string())
    }
}

impl Image {
    pub fn intrinsic(&self) -> Intrinsic {
        match self {
            Image::Raster(raster) => {
                let (width, height) = raster.upright_size();
                let (width, height) = (f64::from(width), f64::from(height));
                Intrinsic { width: Some(Px::new(width)), height: Some(Px::new(height)), ratio: Some(width / height) }
            }
            Image::Vector(vector) => vector.intrinsic(),
            Image::Page(page) => {
                let Size { width, height } = page.frame.size;
                Intrinsic { width: Some(width), height: Some(height), ratio: Some(width.ratio(height)) }
            }
            Image::Document(_) => Intrinsic::default(),
        }
    }

    /// The memory that it holds, roughly.
    pub fn cost(&self) -> usize {
        match self {
            Image::Raster(raster) => raster.cost(),
            other => other.source().len(),
        }
    }

    /// The file, or the XML.
    pub fn source(&self) -> &[u8] {
        match self {
            Image::Raster(raster) => &raster.file,
            Image::Vector(vector) => vector.source().as_bytes(),
            Image::Page(page) => page.pdf.bytes(),
            Image::Document(document) => &document.bytes,
        }
    }

    /// Which page of a PDF it is, from 0.
    pub fn page_index(&self) -> Option<usize> {
        if let Image::Page(page) = self { Some(page.index) } else { None }
    }

    pub fn is_raster(&self) -> bool {
        matches!(self, Image::Raster(_))
    }

    pub fn is_inline(&self) -> bool {
        matches!(self, Image::Vector(vector) if vector.is_inline)
    }
}

/// Tells images apart by their source, and by the size that they are laid out for.
#[derive(Clone, Debug)]
pub struct ImageKey(Arc<Image>, Size);

impl ImageKey {
    pub fn new(image: &Arc<Image>, size: Size) -> ImageKey {
        ImageKey(image.clone(), size)
    }
}

impl PartialEq for ImageKey {
    fn eq(&self, other: &ImageKey) -> bool {
        let is_alike = || {
            (self.0.is_inline(), self.0.page_index()) == (other.0.is_inline(), other.0.page_index())
                && (std::ptr::eq(self.0.source(), other.0.source()) || self.0.source() == other.0.source())
        };
        self.1 == other.1 && (Arc::ptr_eq(&self.0, &other.0) || is_alike())
    }
}

impl Eq for ImageKey {}

impl Hash for ImageKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        hash_sample(self.0.source(), state);
        self.1.hash(state);
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Image").field(&self.intrinsic()).finish()
    }
}
