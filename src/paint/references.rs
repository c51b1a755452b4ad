//! The `<clipPath>` and `<mask>` elements of the page, as they apply to boxes (CSS Masking 1 §6, §9).

use super::{Painter, ShownImage};
use crate::display::{DisplayItem, Effect, MaskMode, Shape, translation};
use crate::dom::NodeId;
use crate::fragment::BoxFragment;
use crate::geom::Rect;
use crate::image::InlineSvg;
use crate::markup::Escaped;
use crate::style::{Color, ImageValue};

/// How far beyond a box its content may still show, in px.
const REACH: u32 = 2000;

impl Painter<'_> {
    fn definition(&self, id: &str, name: &str) -> Option<NodeId> {
        let dom = self.context.dom;
        dom.by_id(id)
            .filter(|&node| dom.element(node).is_some_and(|found| found.in_svg_namespace() && found.name() == name))
    }

    /// A rectangle over the box, drawn with `property` referring to `id`. Its stroke is no part of its bounding box.
    fn covered(&self, fragment: &BoxFragment, rect: Rect, property: &str, id: &str) -> Option<DisplayItem> {
        let context = self.context;
        let style = &fragment.style;
        let xml = &format!(
            r##"<svg overflow="visible"><rect width="100%" height="100%" stroke="black" stroke-width="{}" {property}="url(#{})"/></svg>"##,
            2 * REACH,
            Escaped(id)
        );
        let neighbour = &|id: &str| context.styles.svg_definition(context.dom, id, style);
        let Color { r, g, b, a, .. } = style.color();
        let location = &context.dom.location(fragment.source.node);
        let image = &context.images.inline_svg(&InlineSvg { xml, color: [r, g, b, a], neighbour }, location)?;
        context.image(ShownImage { image, location, style, owner: None }, rect)
    }

    /// None if there is no such `<clipPath>`. `rect` is the box's border box.
    pub(super) fn referred_clip(&self, fragment: &BoxFragment, rect: Rect, id: &str) -> Option<Effect> {
        if self.definition(id, "clipPath").is_none() {
            let message = format!("no <clipPath> has the id {id:?}, so nothing is clipped");
            self.context.diagnostics.warn("missing-target", self.context.dom.location(fragment.source.node), message);
            return None;
        }
        let item = self.covered(fragment, rect, "clip-path", id)?;
        Some(plain_clip(&item).map_or_else(|| Effect::Mask(MaskMode::Alpha, vec![item]), Effect::Clip))
    }

    /// None unless a mask layer's image names a `<mask>`.
    pub(super) fn referred_mask(&self, fragment: &BoxFragment, rect: Rect, image: &ImageValue) -> Option<DisplayItem> {
        let ImageValue::Url(value) = image else { return None };
        self.definition(&value.fragment, "mask")?;
        self.covered(fragment, rect, "mask", &value.fragment)
    }
}

/// The shape that a covered box is cut to, if one shape does that.
fn plain_clip(item: &DisplayItem) -> Option<Shape> {
    let DisplayItem::Drawing(placed) = item else { return None };
    let [DisplayItem::Group(Effect::Clip(shape), inner)] = &placed.drawing.items[..] else { return None };
    if inner.iter().any(|item| matches!(item, DisplayItem::Group(..))) {
        return None;
    }
    Some(match shape {
        Shape::Rect(rect) => Shape::Rect(rect.translate(placed.origin)),
        Shape::Path(path) => Shape::Path(path.clone().transform(translation(placed.origin))?),
        Shape::EvenOdd(path) => Shape::EvenOdd(path.clone().transform(translation(placed.origin))?),
    })
}
