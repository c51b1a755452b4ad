//! Documents inside documents: SVG images, their foreign objects, frames and pages of PDFs. Each goes the whole way
//! through for the size of its box, under the confinement and within the time of the outermost document.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::Prepared;
use crate::boxes::{self, BoxTree};
use crate::cache::{Cache, lock};
use crate::diagnostic::{Diagnostics, Error, Location, Result};
use crate::display::{DisplayItem, Drawing, DrawingKey, DrawnLink, Effect, LinkTarget, Shape};
use crate::drawing::{self, DrawingHost, Viewport};
use crate::font::DocumentFonts;
use crate::geom::{Point, Rect, Size};
use crate::image::{FrameDocument, Image, ImageError, ImageKey, Images, Vector};
use crate::input::{Input, InputFormat};
use crate::layout;
use crate::limits::{Limits, exceeded};
use crate::paint::{EmbeddedPainter, NavigationTracker, PaintContext, paint};
use crate::pdf_input::PdfPage;
use crate::resource::Url;
use crate::style::{Medium, Styles};

const BYTES_KEPT: usize = 64 << 20;
/// Each document of a batch may bring a small drawing that no other has.
const DRAWINGS_KEPT: usize = 512;
/// A document may show itself, and more than once.
const DEEPEST: usize = 8;
const MOST_NESTED: usize = 1000;

/// A drawing, and the warnings that each document which uses it gets.
#[derive(Clone)]
pub struct Drawn {
    drawing: Option<Arc<Drawing>>,
    report: Arc<EmbeddedReport>,
}

#[derive(Default)]
struct EmbeddedReport {
    warnings: Vec<(&'static str, String)>,
    /// The name and the value of the first limit that was passed.
    limit: Option<(&'static str, u64)>,
}

impl EmbeddedReport {
    fn warn(&mut self, code: &'static str, message: String) {
        const MOST_WARNINGS: usize = 100;
        if self.warnings.len() < MOST_WARNINGS && !self.warnings.iter().any(|(_, known)| *known == message) {
            self.warnings.push((code, message));
        }
    }

    fn fail(&mut self, subject: &str, cause: ImageError) {
        match cause {
            ImageError::Limit { name, value } => _ = self.limit.get_or_insert((name, value)),
            _ => self.warn("missing-image", format!("cannot use {subject}: {cause}")),
        }
    }
}

pub type SharedDrawings = Cache<DrawingKey, Drawn>;

pub fn shared_drawings() -> SharedDrawings {
    Cache::new(BYTES_KEPT)
}

#[derive(PartialEq, Eq, Hash)]
struct NestedKey {
    image_address: usize,
    size: Size,
    resolution_bits: u32,
}

/// The image is held, so that no other gets its address.
type Held = (Arc<Image>, Option<Arc<Drawing>>);

/// What one document has drawn.
#[derive(Default)]
pub struct Nested {
    drawn: Mutex<FxHashMap<NestedKey, Held>>,
    depth: usize,
    /// The documents that nested documents have opened, in all.
    opened: Arc<AtomicUsize>,
}

impl EmbeddedPainter for Prepared {
    fn draw(&self, image: &Arc<Image>, viewport: Viewport, location: &Location) -> Option<Arc<Drawing>> {
        let own_key = NestedKey {
            image_address: Arc::as_ptr(image).addr(),
            size: viewport.size,
            resolution_bits: viewport.resolution.to_bits(),
        };
        if let Some((_, drawing)) = lock(&self.nested.drawn).get(&own_key) {
            return drawing.clone();
        }
        self.resources.check_time(|| location.clone()).map_err(|error| self.images.refuse(error)).ok()?;
        let drawing = match &**image {
            Image::Vector(_) | Image::Page(_) => self.reported(self.drawn(image, viewport, 0)?, location),
            Image::Document(document) => match self.frame(document, viewport) {
                Ok(drawing) => Some(Arc::new(drawing)),
                Err(error) if error.code() == "limit" => {
                    self.images.refuse(error);
                    None
                }
                Err(error) => {
                    self.diagnostics.warn(
                        "missing-image",
                        location.clone(),
                        format!("this frame is left empty: {}", error.0.message),
                    );
                    None
                }
            },
            Image::Raster(_) => return None,
        };
        // One that other documents share is found again by its key, so it need not be held to the end.
        let is_large = |drawing: &Arc<Drawing>| drawing.key.is_some() && image.cost() > 1 << 16 && image.is_inline();
        if !drawing.as_ref().is_some_and(is_large) {
            lock(&self.nested.drawn).insert(own_key, (image.clone(), drawing.clone()));
        }
        drawing
    }

    fn undrawn(&self, image: &Arc<Image>, page: &PdfPage, location: &Location) -> Option<Arc<Drawing>> {
        self.reported(self.pdf_page(image, page, false), location)
    }
}

impl Prepared {
    fn reported(&self, Drawn { drawing, report }: Drawn, location: &Location) -> Option<Arc<Drawing>> {
        report.warnings.iter().for_each(|(code, message)| self.diagnostics.warn(code, location.clone(), message));
        if let Some((name, value)) = report.limit {
            self.images.refuse(exceeded(name, value, location.clone()));
        }
        drawing
    }

    /// `depth` counts the SVG images around it.
    fn drawn(&self, image: &Arc<Image>, viewport: Viewport, depth: usize) -> Option<Drawn> {
        match &**image {
            Image::Vector(vector) => Some(self.vector(image, vector, viewport, depth)),
            Image::Page(page) => Some(self.pdf_page(image, page, true)),
            Image::Raster(_) | Image::Document(_) => None,
        }
    }

    /// At its own size. Its name is part of the key, as messages have it.
    fn pdf_page(&self, image: &Arc<Image>, page: &PdfPage, has_items: bool) -> Drawn {
        let manner = page.name.bytes().map(u32::from).chain([has_items.into()]).collect();
        self.caches.drawings.get_or_make(DrawingKey { image: ImageKey::new(image, page.frame.size), manner }, |key| {
            let mut report = EmbeddedReport::default();
            let area = Rect::at(Point::ZERO, page.frame.size);
            let mut draw = || {
                if !has_items {
                    return page.pdf.check_contents(&page.pdf.page_object(page.index)?.entries).map(|()| Vec::new());
                }
                let drawn = page.pdf.draw(page.index, &self.options.limits)?;
                drawn
                    .omissions
                    .iter()
                    .for_each(|omission| report.warn("missing-image", format!("in {}, {omission}", page.name)));
                Ok(vec![DisplayItem::Group(Effect::Clip(Shape::Rect(area)), drawn.sheet.items)])
            };
            let drawing = draw().map_err(|cause| report.fail(&page.name, cause.into())).ok().map(|items| {
                let drawing = Drawing::new(items, page.pdf.links(page.index).unwrap_or_default());
                Arc::new(Drawing { key: Some(key.clone()), page: Some(page.clone()), bounds: area, ..drawing })
            });
            let cost = image.cost() + drawing.as_deref().map_or(0, |drawing| drawing.cost);
            (Drawn { drawing, report: Arc::new(report) }, cost.max(BYTES_KEPT / DRAWINGS_KEPT))
        })
    }

    fn vector(&self, image: &Arc<Image>, vector: &Vector, viewport: Viewport, depth: usize) -> Drawn {
        let uses_page = vector.is_inline && vector.has_text && self.styles.fonts().has_rules();
        if uses_page || vector.has_objects || vector.base.is_some() {
            return self.draw_vector(vector, viewport, depth, None);
        }
        let key =
            DrawingKey { image: ImageKey::new(image, viewport.size), manner: vec![viewport.resolution.to_bits()] };
        self.caches.drawings.get_or_make(key, |key| {
            let drawn = self.draw_vector(vector, viewport, depth, Some(key.clone()));
            let cost = image.cost() + drawn.drawing.as_deref().map_or(0, |drawing| drawing.cost);
            (drawn, cost.max(BYTES_KEPT / DRAWINGS_KEPT))
        })
    }

    fn draw_vector(&self, vector: &Vector, viewport: Viewport, depth: usize, key: Option<DrawingKey>) -> Drawn {
        let (plain, mut report) = (DocumentFonts::plain(&self.caches.fonts), EmbeddedReport::default());
        let mut own = None;
        if !vector.is_inline && (vector.has_styles || vector.has_objects) {
            let name = vector.base.as_ref().map_or_else(|| "an SVG image".into(), Url::to_string);
            let input = Input::from_text(name, vector.source()).with_format(InputFormat::Xhtml);
            // What a shared drawing has to say is said again in each document that shows it.
            let log = if key.is_some() { Arc::default() } else { self.diagnostics.clone() };
            match self.open(&input, vector.base.as_ref(), viewport.size, log.clone()) {
                Ok(document) => own = Some(document),
                Err(error) => report.warn(
                    "unsupported-element",
                    format!("an SVG image is drawn without its styles: {}", error.0.message),
                ),
            }
            if key.is_some() {
                log.to_vec().into_iter().for_each(|warning| report.warn(warning.code, warning.message));
            }
        }
        let styled = own.as_ref().map(|own| own.styles.svg_file_source(&own.dom));
        let document = if vector.is_inline { Some(self) } else { own.as_ref() };
        let fonts = document.map_or(&plain, |document| document.styles.fonts());
        let host = SvgHost { outer: self, document, fonts, depth, report: Mutex::new(report) };
        let drawing = drawing::draw(styled.as_deref().unwrap_or(vector.source()), vector.is_inline, viewport, &host);
        let mut report = std::mem::take(&mut *lock(&host.report));
        let drawing = drawing.map_err(|cause| report.fail("this SVG image", cause)).ok();
        if let Some(own) = &own
            && let Err(error) = own.images.check_limits()
        {
            self.images.refuse(error);
        }
        Drawn { drawing: drawing.map(|drawing| Arc::new(Drawing { key, ..drawing })), report: Arc::new(report) }
    }

    fn frame(&self, document: &FrameDocument, viewport: Viewport) -> Result<Drawing> {
        let input = match &document.url {
            Some(Url::File(path)) => Input::from_bytes(Url::File(path.clone()).to_string(), document.bytes.clone()),
            Some(url) => Input::from_bytes(url.to_string(), document.bytes.clone()).with_format(InputFormat::Html),
            // It is never in quirks mode (HTML §13.2.6.4.1).
            None => Input::from_text("srcdoc", format!("<!DOCTYPE html>{}", String::from_utf8_lossy(&document.bytes))),
        };
        let inner = self.open(&input, document.url.as_ref(), viewport.size, self.diagnostics.clone())?;
        let tree = boxes::build(inner.sources())?;
        let Drawing { items, mut links, .. } = inner.lay_out_alone(&tree, viewport, true);
        inner.images.check_limits()?;
        let area = Rect::at(Point::ZERO, viewport.size);
        links.iter_mut().for_each(|link| link.rect = link.rect.intersection(area));
        Ok(Drawing::new(vec![DisplayItem::Group(Effect::Clip(Shape::Rect(area)), items)], links))
    }

    /// Reads and styles a document that lies inside this one.
    fn open(&self, input: &Input, url: Option<&Url>, size: Size, diagnostics: Arc<Diagnostics>) -> Result<Prepared> {
        let Nested { depth, opened, .. } = &self.nested;
        if *depth >= DEEPEST || (*depth > 0 && opened.fetch_add(1, Ordering::Relaxed) >= MOST_NESTED) {
            let cause = format!("documents nest more than {DEEPEST} deep, or more than {MOST_NESTED} lie in others");
            return Err(Error::new("missing-image", Location::default(), cause));
        }
        let dom = input.dom(&self.options.limits, &diagnostics)?;
        let mut resources = self.resources.for_nested(url.unwrap_or(self.resources.base()).clone());
        if let Some(base) = dom.base_href() {
            resources.set_base(base);
        }
        let resources = Arc::new(resources);
        let caches = self.caches.clone();
        let styles =
            Styles::compute(&dom, Medium::Frame(size), &caches.sheets, &caches.fonts, &resources, &diagnostics)?;
        let images = Images::new(&caches.images, resources.clone(), diagnostics.clone());
        let nested = Nested { drawn: Mutex::default(), depth: depth + 1, opened: opened.clone() };
        let options = self.options.clone();
        Prepared { options, dom, buffer: None, styles, images, resources, diagnostics, caches, nested }
            .with_sized_containers(Medium::Frame(size))
    }

    fn lay_out_alone(&self, tree: &BoxTree, viewport: Viewport, has_links: bool) -> Drawing {
        let page = layout::lay_out_alone(tree, self.sources(), viewport.size);
        let context = PaintContext { resolution: viewport.resolution, ..self.context() };
        let mut sheet = paint(&page, context);
        if has_links {
            NavigationTracker::new(context).add(&page, &mut sheet);
        }
        disown(&mut sheet.items);
        let links = sheet.links.into_iter().filter_map(|link| match link.target {
            LinkTarget::Url(href) => Some(DrawnLink { rect: link.rect, href }),
            LinkTarget::Element(_) | LinkTarget::Named(_) => None,
        });
        Drawing::new(sheet.items, links.collect())
    }
}

/// The elements of another document mean nothing to the file that is written.
fn disown(items: &mut [DisplayItem]) {
    for item in items {
        match item {
            DisplayItem::Text(text) => text.owner = None,
            DisplayItem::Picture(picture) => picture.owner = None,
            DisplayItem::Drawing(placed) => placed.owner = None,
            DisplayItem::Group(_, items) => disown(items),
            _ => {}
        }
    }
}

struct SvgHost<'a> {
    outer: &'a Prepared,
    /// The document that the `<svg>` is part of, if it has been styled.
    document: Option<&'a Prepared>,
    fonts: &'a DocumentFonts,
    depth: usize,
    report: Mutex<EmbeddedReport>,
}

impl DrawingHost for SvgHost<'_> {
    fn fonts(&self) -> &DocumentFonts {
        self.fonts
    }

    fn limits(&self) -> &Limits {
        &self.outer.options.limits
    }

    fn decode(&self, bytes: Vec<u8>) -> Option<Arc<Image>> {
        let image = self.outer.images.embedded(bytes);
        let image = image.map_err(|cause| lock(&self.report).fail("a picture in an SVG image", cause)).ok()?;
        if matches!(&*image, Image::Raster(raster) if raster.is_truncated()) {
            self.warn(
                "missing-image",
                "a picture in an SVG image is cut short, so only its first part is drawn".into(),
            );
        }
        Some(image)
    }

    fn nested(&self, image: &Arc<Image>, viewport: Viewport) -> Option<Arc<Drawing>> {
        if self.depth >= DEEPEST {
            self.warn(
                "missing-image",
                format!("SVG images nest more than {DEEPEST} deep, so the innermost are not drawn"),
            );
            return None;
        }
        let Drawn { drawing, report: inner } = self.outer.drawn(image, viewport, self.depth + 1)?;
        let report = &mut *lock(&self.report);
        inner.warnings.iter().for_each(|(code, message)| report.warn(code, message.clone()));
        report.limit = report.limit.or(inner.limit);
        drawing
    }

    fn object(&self, node: usize, viewport: Viewport) -> Option<Drawing> {
        let document = self.document?;
        let dom = &document.dom;
        let node =
            dom.node_at(node).filter(|&node| dom.element(node).is_some_and(|element| element.is_foreign_object()))?;
        let tree = boxes::build_foreign_object(document.sources(), node);
        let tree = tree.map_err(|error| self.warn("unsupported-element", error.0.message)).ok()?;
        Some(document.lay_out_alone(&tree, viewport, dom.descendants(node).any(|node| dom.is_html(node, "a"))))
    }

    fn warn(&self, code: &'static str, message: String) {
        lock(&self.report).warn(code, message);
    }
}
