//! The `<clipPath>` and `<mask>` elements of the page, as they apply to boxes (CSS Masking 1 §6, §9).

use super::{BoxImage, Painter, ShownImage};
use crate::display::{DisplayItem, Effect, MaskMode, Shape, translation};
use crate::fragment::BoxFragment;
use crate::geom::Rect;
use crate::style::ImageValue;

impl Painter<'_> {
    /// The part of a rectangle over the box that a `<clipPath>` or a `<mask>` lets through.
    fn covered(&self, fragment: &BoxFragment, rect: Rect, kind: BoxImage) -> Option<DisplayItem> {
        let image = self.images.of_box(fragment, kind)?;
        let location = &self.context.dom.location(fragment.source.node);
        self.context.image(ShownImage { image, location, style: &fragment.style, owner: None }, rect)
    }

    /// None if there is no such `<clipPath>`. `rect` is the box's border box.
    pub(super) fn referred_clip(&self, fragment: &BoxFragment, rect: Rect) -> Option<Effect> {
        let item = self.covered(fragment, rect, BoxImage::Clip)?;
        Some(plain_clip(&item).map_or_else(|| Effect::Mask(MaskMode::Alpha, vec![item]), Effect::Clip))
    }

    /// None unless a mask layer's image names a `<mask>`.
    pub(super) fn referred_mask(&self, fragment: &BoxFragment, rect: Rect, image: &ImageValue) -> Option<DisplayItem> {
        let ImageValue::Url(value) = image else { return None };
        self.covered(fragment, rect, BoxImage::Mask(value.fragment.clone()))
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
