//! SVG images as display-list items.
//!
//! `usvg` resolves references, units and text positions. [`dialect`] first rewrites what browsers take and it does not,
//! [`references`] and [`work`] refuse what would cost too much, and [`tree`] turns the result into items.
//! Every transform is applied to the points, so items are in px of the
//! image's viewport and groups nest only for clips, masks and transparency.

mod arcs;
mod dialect;
mod filter;
mod fonts;
mod notes;
mod paint;
mod pictures;
mod references;
mod spaces;
mod text;
mod tree;
mod values;
mod work;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::display::{DisplayItem, Drawing, Effect, Shape, Transform, bounds, each_color};
use crate::font::DocumentFonts;
use crate::geom::{Point, Px, Rect, Sides, Size};
use crate::image::{Image, ImageError, parse_xml};
use crate::limits::Limits;
use crate::style::InksId;
use tree::{Converter, DrawingState};

/// How far from its viewport a drawing that is not clipped may still show a filter.
const FILTER_OVERFLOW: Px = Px::whole(1000);

/// What a drawing needs from the document that holds it.
pub trait DrawingHost {
    fn fonts(&self) -> &DocumentFonts;
    fn limits(&self) -> &Limits;
    /// A picture that is embedded in the drawing. It warns if there is none.
    fn decode(&self, bytes: Vec<u8>) -> Option<Arc<Image>>;
    /// An SVG image inside this one.
    fn nested(&self, image: &Arc<Image>, viewport: Viewport) -> Option<Arc<Drawing>>;
    /// The `<foreignObject>` that is this node of the drawing's document, laid out.
    fn object(&self, node: usize, viewport: Viewport) -> Option<Drawing>;
    fn warn(&self, code: &'static str, message: String);
}

#[derive(Clone, Copy, Debug)]
pub struct Viewport {
    pub size: Size,
    /// Pixels to the px, for what has to be a bitmap.
    pub resolution: f32,
}

#[derive(Clone, Copy)]
struct SvgSource<'a> {
    xml: &'a str,
    is_inline: bool,
    size: Size,
    /// How many SVG images are around it in a stand-in for a picture.
    depth: usize,
}

/// `usvg`'s tree, and what goes with it.
struct ParsedSvg<'a> {
    tree: usvg::Tree,
    notes: notes::Notes,
    pictures: pictures::Pictures,
    fonts: fonts::Choices<'a>,
    inks: FxHashMap<[u8; 3], InksId>,
    overflows: bool,
}

fn too_many_elements(limits: &Limits) -> ImageError {
    ImageError::Limit { name: "svg-elements", value: limits.svg_elements }
}

impl<'a> ParsedSvg<'a> {
    fn new(source: SvgSource, host: &'a dyn DrawingHost) -> Result<ParsedSvg<'a>, ImageError> {
        let dialect::RewrittenSvg { xml, notes, pictures, inks, overflows } =
            dialect::rewrite(&parse_xml(source.xml).map_err(ImageError::damaged)?, source, host);
        let document = parse_xml(&xml).map_err(ImageError::damaged)?;
        let survey = references::survey(&document);
        if survey.extent.elements > host.limits().svg_elements {
            return Err(too_many_elements(host.limits()));
        }
        if survey.extent.depth > references::DEEPEST {
            return Err(ImageError::damaged(format!("its references nest more than {} deep", references::DEEPEST)));
        }
        if let Some(id) = survey.circular {
            host.warn(
                "unsupported-element",
                format!("#{id} of an SVG image leads back to itself, so that reference is ignored"),
            );
        }
        if let Some(id) = survey.missing {
            host.warn("missing-image", format!("a <use> refers to #{id}, which is not there"));
        }
        let fonts = fonts::Choices::new(host.fonts());
        let mut options =
            usvg::Options { font_size: 16.0, font_resolver: fonts.resolver(), ..usvg::Options::default() };
        options.image_href_resolver = pictures.resolver();
        // `usvg` panics where a size overflows or vanishes.
        let tree = catch_unwind(AssertUnwindSafe(|| match survey.cuts.is_empty() {
            true => usvg::Tree::from_xmltree(&document, &options),
            false => usvg::Tree::from_str(&survey.cuts.apply(&xml), &options),
        }))
        .map_err(|_| ImageError::damaged("a size or a number in it is out of range"))?;
        drop(options);
        fonts.warn(host);
        Ok(ParsedSvg { tree: tree.map_err(ImageError::damaged)?, notes, pictures, fonts, inks, overflows })
    }
}

/// `xml` has the rules of its style sheets in its `style` attributes. If it `is_inline`, its root is a box of the page.
pub fn draw(xml: &str, is_inline: bool, viewport: Viewport, host: &dyn DrawingHost) -> Result<Drawing, ImageError> {
    let parsed = ParsedSvg::new(SvgSource { xml, is_inline, size: viewport.size, depth: 0 }, host)?;
    let area = Rect::at(Point::ZERO, viewport.size);
    let overflows = parsed.overflows;
    let limits = host.limits();
    let state = DrawingState::new(
        Transform::identity(),
        if overflows { area.outset(Sides::all(FILTER_OVERFLOW)) } else { area },
    );
    let filter_resolution = work::affordable_resolution(&parsed.tree, state, viewport.resolution, limits.filter_work)
        .ok_or(ImageError::Limit { name: "filter-work", value: limits.filter_work })?;
    let mut converter = Converter::new(host, &parsed, viewport.resolution, filter_resolution);
    let mut items = Vec::new();
    converter.children(parsed.tree.root(), state, &mut items);
    if converter.is_exhausted() {
        return Err(too_many_elements(limits));
    }
    if !parsed.inks.is_empty() {
        each_color(&mut items, &mut |color| {
            color.inks = color.inks.or(parsed.inks.get(&[color.r, color.g, color.b]).copied())
        });
    }
    if converter.blends {
        items = vec![DisplayItem::Group(Effect::Opacity(1.0), items)];
    }
    let mut links = converter.links;
    if !overflows && bounds(&items).is_some_and(|ink| area.union(ink) != area) {
        items = vec![DisplayItem::Group(Effect::Clip(Shape::Rect(area)), items)];
        links.iter_mut().for_each(|link| link.rect = link.rect.intersection(area));
    }
    Ok(Drawing::new(items, links))
}
