//! Raster and vector images, and their natural sizes.

mod jpeg;
mod png;
mod raster;
mod recolor;
mod store;
mod vector;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

pub use raster::Raster;
pub use recolor::ColorMatrix;
pub use store::{ImageCache, Images, InlineSvg};
pub use vector::Vector;

use crate::cache::hash_sample;
use crate::geom::{Px, Size};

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
    #[error("it is not a PNG, JPEG, GIF, WebP, BMP or SVG image")]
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

    /// The memory that it holds, roughly.
    pub fn cost(&self) -> usize {
        match self {
            Image::Raster(raster) => raster.cost(),
            Image::Vector(vector) => 16 * vector.source().len(),
        }
    }

    fn face_ids(&self) -> impl Iterator<Item = u64> {
        let vector = if let Image::Vector(vector) = self { Some(vector) } else { None };
        vector.into_iter().flat_map(|vector| vector.faces().map(|face| face.id()))
    }

    /// The file, or the XML. Images with the same source and the same fonts are the same.
    pub fn source(&self) -> &[u8] {
        match self {
            Image::Raster(raster) => &raster.file,
            Image::Vector(vector) => vector.source().as_bytes(),
        }
    }
}

/// Tells embedded images apart: by their source, and an SVG image also by the size that it is laid out for.
#[derive(Clone)]
pub struct ImageKey(Arc<Image>, Option<Size>);

impl ImageKey {
    pub fn new(image: &Arc<Image>, size: Size) -> ImageKey {
        ImageKey(image.clone(), matches!(**image, Image::Vector(_)).then_some(size))
    }
}

impl PartialEq for ImageKey {
    fn eq(&self, other: &ImageKey) -> bool {
        self.1 == other.1
            && (Arc::ptr_eq(&self.0, &other.0)
                || self.0.source() == other.0.source() && self.0.face_ids().eq(other.0.face_ids()))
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
