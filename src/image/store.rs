//! Loading a document's images, each once, and decoding each once for a batch.

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::vector::{Definitions, LinkSurroundings, made_whole, svg_text, with_view};
use super::{FrameDocument, Image, ImageError, Raster, Vector};
use crate::cache::{Cache, FileKey, lock};
use crate::diagnostic::{Diagnostics, Error, Location, Result};
use crate::limits::{Limits, exceeded};
use crate::pdf_input::{Pdf, PdfPage, is_pdf};
use crate::resource::{ResourceKind, Resources, Url};

const FRAGMENT_MARK: &[u8] = b"\0#";
const BYTES_KEPT: usize = 128 << 20;
/// A merge may give each document an `<svg>` of its own, such as a payment code. Those must not fill the budget.
const ELEMENTS_KEPT: usize = 512;

/// The decoded images of a batch, by their bytes. Clones share them.
#[derive(Clone)]
pub struct ImageCache {
    decoded: Arc<Cache<ImageSource, ImageResult>>,
    limits: Limits,
}

/// A file, or an `<svg>` element with its `currentColor`.
type ImageSource = (FileKey, Option<[u8; 4]>);
/// A URL and its fragment.
type ImageReference = (Url, String);
type ImageResult = Result<Arc<Image>, ImageError>;

/// An `<svg>` element of a document.
pub struct InlineSvg<'a> {
    pub xml: &'a str,
    /// The RGBA value of `currentColor`.
    pub color: [u8; 4],
    /// The XML of an `<svg>` that holds the element of the page with this id.
    pub neighbour: &'a dyn Fn(&str) -> Option<String>,
}

#[derive(Clone, Copy)]
enum ImageOrigin<'a> {
    File(&'a Url),
    Element(&'a InlineSvg<'a>),
}

impl ImageCache {
    pub fn new(limits: &Limits) -> ImageCache {
        ImageCache { decoded: Arc::new(Cache::new(BYTES_KEPT)), limits: limits.clone() }
    }

    /// Reads an image by its content, whatever its name says.
    fn decode(&self, source: ImageSource) -> ImageResult {
        self.decoded.get_or_make(source, |(FileKey(bytes), color)| {
            let image = match ::image::guess_format(bytes) {
                Ok(format) => Raster::decode(bytes.clone(), format, &self.limits).map(Arc::new).map(Image::Raster),
                Err(_) if is_pdf(bytes) => first_page(bytes),
                Err(_) => svg_text(bytes, &self.limits).and_then(|xml| Vector::parse(&xml, *color)).map(Image::Vector),
            };
            let cost = image.as_ref().map_or(bytes.len(), Image::cost);
            (image.map(Arc::new), if color.is_some() { cost.max(BYTES_KEPT / ELEMENTS_KEPT) } else { cost })
        })
    }
}

/// A picture whose pixels have not been decoded, and may yet turn out damaged.
struct UncheckedPicture {
    raster: Arc<Raster>,
    name: String,
    /// Of its first use.
    location: Location,
}

/// The images of one document.
pub struct Images {
    cache: ImageCache,
    resources: Arc<Resources>,
    diagnostics: Arc<Diagnostics>,
    by_url: Mutex<FxHashMap<ImageReference, Option<Arc<Image>>>>,
    sprites: Mutex<FxHashMap<Url, Option<Arc<Definitions>>>>,
    unchecked: Mutex<Vec<UncheckedPicture>>,
    exceeded: OnceLock<Error>,
}

impl Images {
    pub fn new(cache: &ImageCache, resources: Arc<Resources>, diagnostics: Arc<Diagnostics>) -> Images {
        Images {
            cache: cache.clone(),
            resources,
            diagnostics,
            by_url: Mutex::default(),
            sprites: Mutex::default(),
            unchecked: Mutex::default(),
            exceeded: OnceLock::new(),
        }
    }

    /// The image at `url`, which was written with this `fragment`. One that is missing or damaged gives a warning, the
    /// first time.
    pub fn load(&self, url: &Url, fragment: &str, location: &Location) -> Option<Arc<Image>> {
        let load = || self.file(self.read(url, location)?, url, fragment, location);
        lock(&self.by_url).entry((url.clone(), fragment.into())).or_insert_with(load).clone()
    }

    /// What a frame shows: an image, or a document of markup or text.
    pub fn load_frame(&self, url: &Url, fragment: &str, location: &Location) -> Option<Arc<Image>> {
        let bytes = self.read(url, location)?;
        let is_text = !bytes.starts_with(b"%PDF") && !bytes.iter().take(1024).any(|&byte| byte == 0);
        let is_svg = || {
            let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]).to_ascii_lowercase();
            let mut tags = start.split('<').skip(1).filter(|tag| !tag.starts_with(['?', '!']));
            tags.next().is_some_and(|root| root.starts_with("svg"))
        };
        let is_html = matches!(url, Url::File(path) if path.extension().is_some_and(|extension| extension == "html" || extension == "htm"));
        if is_html || is_text && ::image::guess_format(&bytes).is_err() && !is_svg() {
            return Some(Arc::new(Image::Document(FrameDocument { bytes, url: Some(url.clone()) })));
        }
        self.file(bytes, url, fragment, location)
    }

    /// A picture inside an SVG image, which has been made whole.
    pub fn embedded(&self, bytes: Vec<u8>) -> ImageResult {
        match bytes.strip_prefix(FRAGMENT_MARK).and_then(|rest| Some(rest.split_at(memchr::memchr(0, rest)?))) {
            Some((fragment, pdf)) => {
                let first = self.cache.decode((FileKey(pdf[1..].into()), None))?;
                chosen_page(first, "a PDF in an SVG image", &String::from_utf8_lossy(fragment))
            }
            None => {
                let image = self.cache.decode((FileKey(bytes.into()), None))?;
                let damage = if let Image::Raster(raster) = &*image { raster.damage().cloned() } else { None };
                damage.map_or(Ok(image), Err)
            }
        }
    }

    fn file(&self, mut bytes: Arc<[u8]>, url: &Url, fragment: &str, location: &Location) -> Option<Arc<Image>> {
        if is_pdf(&bytes) {
            let page = self
                .cache
                .decode((FileKey(bytes), None))
                .and_then(|first| chosen_page(first, &url.to_string(), fragment));
            return self.report(page, format_args!("{url}"), location);
        }
        if !fragment.is_empty()
            && let Some(xml) = svg_text(&bytes, &self.cache.limits).ok().and_then(|xml| with_view(&xml, fragment))
        {
            bytes = as_file(&xml);
        }
        self.report(self.decode(bytes, ImageOrigin::File(url), location), format_args!("the image {url}"), location)
    }

    pub fn inline_svg(&self, svg: &InlineSvg, location: &Location) -> Option<Arc<Image>> {
        let decoded = self.decode(svg.xml.as_bytes().into(), ImageOrigin::Element(svg), location);
        self.report(decoded, format_args!("this <svg>"), location)
    }

    fn read(&self, url: &Url, location: &Location) -> Option<Arc<[u8]>> {
        let bytes = self.resources.load(url, ResourceKind::Image, location, &self.diagnostics);
        bytes.map_err(|error| self.exceeded.set(error)).ok()?
    }

    /// An SVG image is read again if it needs more than its own text: other files, or other elements of the page.
    fn decode(&self, bytes: Arc<[u8]>, origin: ImageOrigin, location: &Location) -> ImageResult {
        let inline = if let ImageOrigin::Element(svg) = origin { Some(svg) } else { None };
        let color = inline.map(|svg| svg.color);
        let most_bytes = self.cache.limits.input_size;
        let mut image = self.cache.decode((FileKey(bytes.clone()), color))?;
        if matches!(&*image, Image::Vector(vector) if !vector.is_whole) {
            let resolve = |reference: &str| match origin {
                ImageOrigin::Element(_) => self.resources.resolve(reference),
                ImageOrigin::File(base) => self.resources.resolve_from(base, reference),
            };
            let file =
                &|reference: &str| Some(with_fragment(self.read(&resolve(reference), location)?.to_vec(), reference));
            let neighbour = inline.map_or(&(|_: &str| None) as &dyn Fn(&str) -> _, |svg| svg.neighbour);
            let sprite = &|reference: &str| self.sprite(resolve(reference), location);
            let xml = made_whole(
                svg_text(&bytes, &self.cache.limits)?,
                &LinkSurroundings { file, sprite, neighbour, most_bytes },
            );
            image = self.cache.decode((FileKey(as_file(&xml)), color))?;
        }
        Ok(match (&*image, origin) {
            (Image::Vector(vector), ImageOrigin::File(url)) if vector.may_load_more() => {
                let mut vector = vector.clone();
                vector.base = Some(url.clone());
                Arc::new(Image::Vector(vector))
            }
            _ => image,
        })
    }

    fn sprite(&self, url: Url, location: &Location) -> Option<Arc<Definitions>> {
        let read = |url: &Url| Definitions::new(svg_text(&self.read(url, location)?, &self.cache.limits).ok()?);
        lock(&self.sprites).entry(url).or_insert_with_key(|url| read(url).map(Arc::new)).clone()
    }

    /// Makes the document fail, as one of its images has passed a limit.
    pub fn refuse(&self, error: Error) {
        self.exceeded.get_or_init(|| error);
    }

    /// The error for the first limit that an image exceeded.
    pub fn check_limits(&self) -> Result<()> {
        self.exceeded.get().cloned().map_or(Ok(()), Err)
    }

    /// Once the pages are written.
    pub fn warn_of_damaged_pixels(&self) {
        for UncheckedPicture { raster, name, location } in lock(&self.unchecked).drain(..) {
            if let Some(cause) = raster.damage() {
                self.diagnostics.warn("missing-image", location, format!("cannot use {name}: {cause}"));
            }
        }
    }

    fn report(&self, decoded: ImageResult, name: std::fmt::Arguments, location: &Location) -> Option<Arc<Image>> {
        match decoded.as_deref() {
            Ok(Image::Raster(raster)) if raster.is_truncated() => {
                let message = format!("{name} is cut short, so only its first part is drawn; get the whole file");
                self.diagnostics.warn("missing-image", location.clone(), message);
            }
            Ok(Image::Raster(raster)) if raster.channels_beside_alpha().is_some() => {
                let picture =
                    UncheckedPicture { raster: raster.clone(), name: name.to_string(), location: location.clone() };
                lock(&self.unchecked).push(picture);
            }
            Ok(_) => {}
            Err(ImageError::Limit { name, value }) => self.refuse(exceeded(name, value, location.clone())),
            Err(cause) => {
                self.diagnostics.warn("missing-image", location.clone(), format!("cannot use {name}: {cause}"))
            }
        }
        decoded.ok()
    }
}

/// A picture reaches an SVG image as bytes alone, so the fragment that chooses a PDF's page goes in front of them.
fn with_fragment(bytes: Vec<u8>, reference: &str) -> Vec<u8> {
    match reference.split_once('#') {
        Some((_, fragment)) if is_pdf(&bytes) => [FRAGMENT_MARK, fragment.as_bytes(), &[0], &bytes].concat(),
        _ => bytes,
    }
}

fn first_page(bytes: &Arc<[u8]>) -> Result<Image, ImageError> {
    let pdf = Arc::new(Pdf::open(bytes.clone())?);
    Ok(Image::Page(PdfPage { frame: pdf.frame(0)?, pdf, index: 0, name: "a PDF".into() }))
}

/// By `page=N` among the parameters of the fragment (RFC 8118 §3).
fn chosen_page(first: Arc<Image>, name: &str, fragment: &str) -> ImageResult {
    let Image::Page(PdfPage { pdf, .. }) = &*first else { return Ok(first) };
    let stated = fragment.split(['&', '#']).find_map(|parameter| parameter.strip_prefix("page=")).unwrap_or("1");
    let index =
        stated.parse::<usize>().ok().and_then(|number| number.checked_sub(1)).ok_or(ImageError::NoPageNumber)?;
    Ok(Arc::new(Image::Page(PdfPage { pdf: pdf.clone(), index, frame: pdf.frame(index)?, name: name.into() })))
}

/// With a byte order mark, which overrides any encoding that the XML declares.
fn as_file(xml: &str) -> Arc<[u8]> {
    format!("\u{feff}{xml}").into_bytes().into()
}
