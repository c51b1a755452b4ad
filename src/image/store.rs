//! Loading a document's images, each once, and decoding each once for a batch.

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::vector::{Surroundings, made_whole, svg_text};
use super::{Image, ImageError, Raster, Vector};
use crate::cache::{Cache, FileKey, lock};
use crate::diagnostic::{Diagnostics, Error, Location, Result};
use crate::font::{FontLibrary, Fonts};
use crate::limits::{Limits, exceeded};
use crate::resource::{Kind, Resources, Url};
use crate::text::missing_glyph;

const BYTES_KEPT: usize = 128 << 20;

/// The decoded images of a batch, by their bytes. Clones share them.
#[derive(Clone)]
pub struct ImageCache {
    decoded: Arc<Cache<Source, Decoded>>,
    fonts: FontLibrary,
    limits: Limits,
}

/// A file, or an `<svg>` element with its `currentColor`.
type Source = (FileKey, Option<[u8; 4]>);
type Decoded = Result<Arc<Image>, ImageError>;

/// An `<svg>` element of a document.
pub struct InlineSvg<'a> {
    pub xml: &'a str,
    /// The RGBA value of `currentColor`.
    pub color: [u8; 4],
    pub fonts: &'a Fonts,
    /// The XML of the `<svg>` that holds the element with this id.
    pub neighbour: &'a dyn Fn(&str) -> Option<String>,
}

#[derive(Clone, Copy)]
enum Origin<'a> {
    File(&'a Url),
    Element(&'a InlineSvg<'a>),
}

impl ImageCache {
    pub fn new(fonts: &FontLibrary, limits: &Limits) -> ImageCache {
        ImageCache { decoded: Arc::new(Cache::new(BYTES_KEPT)), fonts: fonts.clone(), limits: limits.clone() }
    }

    /// Reads an image by its content, whatever its name says.
    fn decode(&self, source: Source) -> Decoded {
        self.decoded.get_or_make(source, |(FileKey(bytes), color)| {
            let image = match ::image::guess_format(bytes) {
                Ok(format) => Raster::decode(bytes.clone(), format, &self.limits).map(Image::Raster),
                Err(_) => svg_text(bytes, self.limits.input_size)
                    .and_then(|xml| Vector::parse(&xml, *color, &Fonts::plain(&self.fonts)))
                    .map(Image::Vector),
            };
            let cost = image.as_ref().map_or(bytes.len(), Image::cost);
            (image.map(Arc::new), cost)
        })
    }
}

/// The images of one document.
pub struct Images {
    cache: ImageCache,
    resources: Arc<Resources>,
    diagnostics: Arc<Diagnostics>,
    by_url: Mutex<FxHashMap<Url, Option<Arc<Image>>>>,
    exceeded: OnceLock<Error>,
}

impl Images {
    pub fn new(cache: &ImageCache, resources: Arc<Resources>, diagnostics: Arc<Diagnostics>) -> Images {
        Images { cache: cache.clone(), resources, diagnostics, by_url: Mutex::default(), exceeded: OnceLock::new() }
    }

    /// The image at `url`. One that is missing or damaged gives a warning, the first time.
    pub fn load(&self, url: &Url, location: &Location) -> Option<Arc<Image>> {
        let load = || {
            let decoded = self.decode(self.read(url, location)?.into(), Origin::File(url), location);
            self.report(decoded, format_args!("the image {url}"), location)
        };
        lock(&self.by_url).entry(url.clone()).or_insert_with(load).clone()
    }

    pub fn inline_svg(&self, svg: &InlineSvg, location: &Location) -> Option<Arc<Image>> {
        let decoded = self.decode(svg.xml.as_bytes().into(), Origin::Element(svg), location);
        self.report(decoded, format_args!("this <svg>"), location)
    }

    fn read(&self, url: &Url, location: &Location) -> Option<Vec<u8>> {
        let bytes = self.resources.load(url, Kind::Image, location, &self.diagnostics);
        bytes.map_err(|error| self.exceeded.set(error)).ok()?
    }

    /// An SVG image is read again if it needs more than its own text: other files, or the document's fonts.
    fn decode(&self, bytes: Arc<[u8]>, origin: Origin, location: &Location) -> Decoded {
        let inline = if let Origin::Element(svg) = origin { Some(svg) } else { None };
        let (color, most_bytes) = (inline.map(|svg| svg.color), self.cache.limits.input_size);
        let mut image = self.cache.decode((FileKey(bytes.clone()), color))?;
        let mut whole = None;
        if matches!(&*image, Image::Vector(vector) if !vector.is_whole) {
            let resolve = |reference: &str| match origin {
                Origin::Element(_) => self.resources.resolve(reference),
                Origin::File(base) => self.resources.resolve_from(base, reference),
            };
            let file = &|reference: &str| self.read(&resolve(reference), location);
            let neighbour = inline.map_or(&(|_: &str| None) as &dyn Fn(&str) -> _, |svg| svg.neighbour);
            let xml =
                whole.insert(made_whole(svg_text(&bytes, most_bytes)?, &Surroundings { file, neighbour, most_bytes }));
            // The mark outranks an encoding that the file declares.
            image = self.cache.decode((FileKey(format!("\u{feff}{xml}").into_bytes().into()), color))?;
        }
        match (&*image, inline) {
            (Image::Vector(vector), Some(svg)) if svg.fonts.has_rules() && vector.faces().next().is_some() => {
                Vector::parse(whole.as_deref().unwrap_or(svg.xml), color, svg.fonts).map(Image::Vector).map(Arc::new)
            }
            _ => Ok(image),
        }
    }

    /// The error for the first limit that an image exceeded.
    pub fn check_limits(&self) -> Result<()> {
        self.exceeded.get().cloned().map_or(Ok(()), Err)
    }

    fn report(&self, decoded: Decoded, name: std::fmt::Arguments, location: &Location) -> Option<Arc<Image>> {
        match decoded.as_deref() {
            Ok(Image::Raster(_)) => {}
            Ok(Image::Vector(vector)) => {
                for &c in vector.missing_chars() {
                    self.diagnostics.warn("missing-glyph", location.clone(), missing_glyph(c));
                }
                if vector.had_foreign_text {
                    let message =
                        format!("of a <foreignObject> in {name} only the words are drawn; use <text> for more");
                    self.diagnostics.warn("unsupported-element", location.clone(), message);
                }
            }
            Err(ImageError::TooLarge(_)) => {
                self.exceeded
                    .get_or_init(|| exceeded("image-pixels", self.cache.limits.image_pixels, location.clone()));
            }
            Err(cause) => {
                self.diagnostics.warn("missing-image", location.clone(), format!("cannot use {name}: {cause}"))
            }
        }
        decoded.ok()
    }
}
