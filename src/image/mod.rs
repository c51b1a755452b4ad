//! Raster and vector images, and their natural sizes.

mod raster;
mod store;
mod vector;

use std::fmt;
use std::sync::Arc;

pub use raster::Raster;
pub use store::{ImageCache, Images};
pub use vector::Vector;

use crate::font::FontLibrary;
use crate::geom::Px;
use crate::limits::Limits;

pub enum Image {
    Raster(Raster),
    Vector(Vector),
}

/// An image's natural dimensions (CSS Images 3 §4.1). An SVG image may lack any of them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Intrinsic {
    pub width: Option<Px>,
    pub height: Option<Px>,
    /// Width over height.
    pub ratio: Option<f64>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum ImageError {
    #[error("it is not a PNG, JPEG, GIF, WebP or SVG image")]
    UnknownFormat,
    #[error("it is damaged: {0}")]
    Damaged(String),
    #[error("its {0} pixels exceed the limit")]
    TooLarge(u64),
}

impl ImageError {
    fn damaged(cause: impl fmt::Display) -> ImageError {
        ImageError::Damaged(cause.to_string())
    }
}

impl Image {
    /// Reads an image by its content, whatever its name says.
    pub fn decode(bytes: Arc<[u8]>, limits: &Limits, fonts: &FontLibrary) -> Result<Image, ImageError> {
        match ::image::guess_format(&bytes) {
            Ok(format) => Raster::decode(bytes, format, limits).map(Image::Raster),
            Err(_) => Vector::decode(&bytes, limits, fonts).map(Image::Vector),
        }
    }

    /// An `<svg>` element of the document, as XML. `color` is the RGBA value of `currentColor`.
    pub fn inline_svg(xml: &str, color: [u8; 4], fonts: &FontLibrary) -> Result<Image, ImageError> {
        Vector::parse(xml, Some(color), fonts).map(Image::Vector)
    }

    pub fn intrinsic(&self) -> Intrinsic {
        match self {
            Image::Raster(raster) => {
                let (width, height) = raster.upright_size();
                let (width, height) = (f64::from(width), f64::from(height));
                Intrinsic { width: Some(Px::new(width)), height: Some(Px::new(height)), ratio: Some(width / height) }
            }
            Image::Vector(vector) => vector.intrinsic(),
        }
    }

    /// The file, or the XML. Images with the same source are the same.
    pub fn source(&self) -> &[u8] {
        match self {
            Image::Raster(raster) => &raster.file,
            Image::Vector(vector) => vector.source().as_bytes(),
        }
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Image").field(&self.intrinsic()).finish()
    }
}
