//! Loading a document's images, each once, and decoding each once for a batch.

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::{Image, ImageError};
use crate::cache::{Cache, lock};
use crate::diagnostic::{Diagnostics, Error, Location, Result};
use crate::font::FontLibrary;
use crate::limits::{Limits, exceeded};
use crate::resource::{Kind, Resources, Url};

const BYTES_KEPT: usize = 128 << 20;

/// The decoded images of a batch, by their bytes. Clones share them.
#[derive(Clone)]
pub struct ImageCache {
    decoded: Arc<Cache<Arc<[u8]>, Decoded>>,
    fonts: FontLibrary,
    limits: Limits,
}

type Decoded = Result<Arc<Image>, ImageError>;

impl ImageCache {
    pub fn new(fonts: &FontLibrary, limits: &Limits) -> ImageCache {
        ImageCache { decoded: Arc::new(Cache::new(BYTES_KEPT)), fonts: fonts.clone(), limits: limits.clone() }
    }

    fn decode(&self, bytes: Arc<[u8]>) -> Decoded {
        self.decoded.get_or_make(bytes, |bytes| {
            let image = Image::decode(bytes.clone(), &self.limits, &self.fonts);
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
            let bytes = self.resources.load(url, Kind::Image, location, &self.diagnostics);
            let bytes = bytes.map_err(|error| self.exceeded.set(error)).ok()??;
            self.report(self.cache.decode(bytes.into()), &format!("the image {url}"), location)
        };
        lock(&self.by_url).entry(url.clone()).or_insert_with(load).clone()
    }

    /// An `<svg>` element, as XML. `color` is the RGBA value of `currentColor`.
    pub fn inline_svg(&self, xml: &str, color: [u8; 4], location: &Location) -> Option<Arc<Image>> {
        self.report(Image::inline_svg(xml, color, &self.cache.fonts).map(Arc::new), "this <svg>", location)
    }

    /// The error for the first limit that an image exceeded.
    pub fn check_limits(&self) -> Result<()> {
        self.exceeded.get().cloned().map_or(Ok(()), Err)
    }

    fn report(&self, decoded: Decoded, name: &str, location: &Location) -> Option<Arc<Image>> {
        match &decoded {
            Ok(_) => {}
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
