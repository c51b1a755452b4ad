//! What changes a box as a whole: filters (Filter Effects 1), clip paths and masks (CSS Masking 1).

use super::background::Areas;
use super::{Painter, shadow};
use crate::display::{DisplayItem, Effect, MaskMode, Shape, basic_shape, recolor};
use crate::fragment::BoxFragment;
use crate::geom::{Point, Px, Sides};
use crate::image::ColorMatrix;
use crate::style::{BackgroundBox, BasicShape, ClipPath, ComputedStyle, Filter, FilterFunction, GeometryBox};

/// Each drop shadow doubles the items under it, and each blur goes over all their pixels again.
const MOST_NESTED_BLURS: usize = 8;

pub fn has_effects(style: &ComputedStyle) -> bool {
    !style.filter().is_empty() || style.clip_path().is_some() || style.mask_image().iter().any(Option::is_some)
}

impl Painter<'_> {
    /// What `paint` draws for a box, through the box's filters, clip path and mask.
    pub(super) fn with_effects(
        &mut self,
        fragment: &BoxFragment,
        origin: Point,
        paint: impl FnOnce(&mut Self),
    ) -> Vec<DisplayItem> {
        let style = &fragment.style;
        let areas = self.areas(fragment, origin);
        let beside = std::mem::take(&mut self.blur_depth);
        // A filter changes what is drawn, so under one a PDF's page has to be drawn.
        let copies_pages = self.context.copies_pages;
        self.context.copies_pages &= style.filter().is_empty();
        let mut items = self.record(paint);
        self.context.copies_pages = copies_pages;
        for filter in style.filter().iter() {
            let is_costly = matches!(filter, Filter::DropShadow(_) | Filter::Blur(_));
            self.blur_depth += usize::from(is_costly);
            if !is_costly || self.blur_depth <= MOST_NESTED_BLURS {
                items = filtered(items, filter);
            } else if self.blur_depth == MOST_NESTED_BLURS + 1 {
                let message = format!(
                    "the limit of {MOST_NESTED_BLURS} blurs and drop shadows over one another is exceeded, so the outer ones are not drawn"
                );
                self.context.diagnostics.warn(
                    "unsupported-value",
                    self.context.dom.location(fragment.source.node),
                    message,
                );
            }
        }
        self.blur_depth = self.blur_depth.max(beside);
        let clip = style.clip_path().as_ref().and_then(|clip| match &clip.shape {
            Some(BasicShape::Element(_)) => self.referred_clip(fragment, areas.border.rect),
            _ => Some(Effect::Clip(clip_shape(clip, &areas, fragment.margin))),
        });
        if let Some(clip) = clip {
            items = vec![DisplayItem::Group(clip, items)];
        }
        if style.mask_layers().next().is_some() {
            let mask = self.record(|painter| {
                for layer in style.mask_layers().rev() {
                    if let Some(mask) = painter.referred_mask(fragment, areas.border.rect, layer.image) {
                        painter.items.push(mask);
                        continue;
                    }
                    let area = areas.of_whole(fragment).curve(layer.origin).rect;
                    let clip = areas.curve(layer.clip).rect;
                    painter.background_layer(&layer, area, clip.into(), style);
                }
            });
            items = vec![DisplayItem::Group(Effect::Mask(MaskMode::Alpha, mask), items)];
        }
        items
    }
}

fn filtered(mut items: Vec<DisplayItem>, filter: &Filter) -> Vec<DisplayItem> {
    match *filter {
        Filter::Color(FilterFunction::Opacity, amount) => {
            vec![DisplayItem::Group(Effect::Opacity(amount as f32), items)]
        }
        Filter::Color(function, amount) => {
            let matrix = color_matrix(function, amount as f32);
            if matrix != color_matrix(FilterFunction::Brightness, 1.0) {
                recolor(&mut items, matrix);
            }
            items
        }
        Filter::Blur(deviation) => shadow::blurred(items, deviation),
        Filter::DropShadow(cast) => [shadow::cast_by(&items, cast, cast.blur), items].concat(),
    }
}

/// Filter Effects 1 §13.1.
fn color_matrix(function: FilterFunction, amount: f32) -> ColorMatrix {
    const GRAY: [[f32; 3]; 3] = [[0.2126, 0.7152, 0.0722]; 3];
    const SEPIA: [[f32; 3]; 3] = [[0.393, 0.769, 0.189], [0.349, 0.686, 0.168], [0.272, 0.534, 0.131]];
    const TURN: [[f32; 3]; 3] = [[-0.213, -0.715, 0.928], [0.143, 0.140, -0.283], [-0.787, 0.715, 0.072]];
    let (sin, cos) = amount.to_radians().sin_cos();
    // How much of each channel stays, the shares of two other matrices, and a constant.
    let (own, others, constant) = match function {
        FilterFunction::Grayscale => (1.0 - amount, [(amount, GRAY), (0.0, TURN)], 0.0),
        FilterFunction::Saturate => (amount, [(1.0 - amount, GRAY), (0.0, TURN)], 0.0),
        FilterFunction::Sepia => (1.0 - amount, [(amount, SEPIA), (0.0, TURN)], 0.0),
        FilterFunction::HueRotate => (cos, [(1.0 - cos, GRAY), (sin, TURN)], 0.0),
        FilterFunction::Invert => (1.0 - 2.0 * amount, [(0.0, GRAY); 2], amount),
        FilterFunction::Contrast => (amount, [(0.0, GRAY); 2], (1.0 - amount) / 2.0),
        FilterFunction::Brightness | FilterFunction::Opacity => (amount, [(0.0, GRAY); 2], 0.0),
    };
    ColorMatrix(std::array::from_fn(|row| {
        let [r, g, b] = std::array::from_fn(|column| {
            others
                .iter()
                .fold(if row == column { own } else { 0.0 }, |sum, (share, other)| sum + share * other[row][column])
        });
        [r, g, b, constant]
    }))
}

/// CSS Shapes 1 §3.1.
fn clip_shape(clip: &ClipPath, areas: &Areas, margin: Sides<Px>) -> Shape {
    let reference = match clip.reference {
        GeometryBox::MarginBox => areas.border.inset(margin.map(|side| -side)),
        GeometryBox::BorderBox => areas.border,
        GeometryBox::PaddingBox => areas.curve(BackgroundBox::PaddingBox),
        GeometryBox::ContentBox => areas.content_curve(),
    };
    basic_shape(clip.shape.as_ref(), reference)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colour_filters_follow_their_matrices() {
        let filter = |function, amount, rgb| color_matrix(function, amount).apply(rgb);
        assert_eq!(filter(FilterFunction::Grayscale, 1.0, [255, 0, 0]), [54; 3]);
        assert_eq!(filter(FilterFunction::Sepia, 1.0, [100, 100, 100]), [135, 120, 94]);
        assert_eq!(filter(FilterFunction::Invert, 0.75, [0, 255, 100]), [191, 64, 141]);
        assert_eq!(filter(FilterFunction::Contrast, 2.0, [100, 200, 0]), [73, 255, 0]);
        assert_eq!(filter(FilterFunction::HueRotate, 180.0, [255, 0, 0]), [0, 108, 108]);
    }
}
