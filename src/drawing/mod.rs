//! SVG images as display-list items.
//!
//! `usvg` resolves references, units and text positions. [`dialect`] first rewrites what browsers take and it does not,
//! and [`tree`] turns its result into items. Every transform is applied to the points, so items are in px of the
//! image's viewport and groups nest only for clips, masks and transparency.

mod dialect;
mod filter;
mod fonts;
mod notes;
mod paint;
mod pictures;
mod text;
mod tree;
mod values;

use std::sync::Arc;

use crate::display::{Drawing, Effect, Item, Shape, Transform, bounds};
use crate::font::Fonts;
use crate::geom::{Point, Px, Rect, Sides, Size};
use crate::image::{Image, parse_xml};
use tree::{Converter, State};

/// How far from its viewport a drawing that is not clipped may still show a filter.
const FILTER_OVERFLOW: Px = Px::whole(1000);

/// What a drawing needs from the document that holds it.
pub trait Host {
    fn fonts(&self) -> &Fonts;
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

/// `xml` has the rules of its style sheets in its `style` attributes. If it `is_inline`, its root is a box of the page.
pub fn draw(xml: &str, is_inline: bool, viewport: Viewport, host: &dyn Host) -> Result<Drawing, String> {
    let rewritten =
        dialect::rewrite(&parse_xml(xml).map_err(|cause| cause.to_string())?, is_inline, viewport.size, host);
    let dialect::Rewritten { xml, notes, pictures, overflows } = rewritten;
    let choices = fonts::Choices::new(host.fonts());
    let mut options = usvg::Options { font_size: 16.0, font_resolver: choices.resolver(), ..usvg::Options::default() };
    options.image_href_resolver = pictures.resolver();
    let tree = usvg::Tree::from_str(&xml, &options).map_err(|cause| cause.to_string())?;
    drop(xml);
    choices.warn(host);

    let area = Rect::at(Point::ZERO, viewport.size);
    let seen = if overflows { area.outset(Sides::all(FILTER_OVERFLOW)) } else { area };
    let mut converter = Converter::new(host, &notes, &pictures, &choices, viewport.resolution);
    let mut items = Vec::new();
    converter.children(tree.root(), State::new(Transform::identity(), seen), &mut items);
    if converter.blends {
        items = vec![Item::Group(Effect::Opacity(1.0), items)];
    }
    let mut links = converter.links;
    if !overflows && bounds(&items).is_some_and(|ink| area.union(ink) != area) {
        items = vec![Item::Group(Effect::Clip(Shape::Rect(area)), items)];
        links.iter_mut().for_each(|link| link.rect = link.rect.intersection(area));
    }
    Ok(Drawing::new(items, links))
}
