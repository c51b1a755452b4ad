//! The sizes of replaced elements (CSS 2.1 §10.3.2, §10.4, §10.6.2), and where their images go.

use super::frame::{Frame, clamp};
use super::{Baselines, Laid, Layout};
use crate::boxes::{BoxId, Replaced};
use crate::fragment::{BoxKind, Extra};
use crate::geom::{Point, Px, Rect, Size};
use crate::image::Intrinsic;
use crate::style::{ComputedStyle, ObjectFit, SizeValue};

const DEFAULT_SIZE: Size = Size::new(Px::whole(300), Px::whole(150));

fn ratio(style: &ComputedStyle, intrinsic: Intrinsic) -> Option<f64> {
    let (specified, natural) =
        (style.aspect_ratio(), intrinsic.ratio.filter(|ratio| ratio.is_finite() && *ratio > 0.0));
    if specified.auto { natural.or(specified.ratio) } else { specified.ratio }
}

/// The automatic height that goes with a width.
pub fn height_for(style: &ComputedStyle, intrinsic: Intrinsic, width: Px) -> Px {
    ratio(style, intrinsic).map(|ratio| width.scale(1.0 / ratio)).or(intrinsic.height).unwrap_or(DEFAULT_SIZE.height)
}

/// The width that goes with the frame's height, or else the natural one. `room` is what a block would get.
fn tentative_width(frame: &Frame, ratio: Option<f64>, intrinsic: Intrinsic, room: Px) -> Px {
    let width_for = |height: Option<Px>| Some(height?.scale(ratio?));
    let filling = ratio.filter(|_| room < Px::MAX / 2).map(|_| room);
    width_for(frame.height)
        .or(intrinsic.width)
        .or(width_for(intrinsic.height))
        .or(filling)
        .unwrap_or(DEFAULT_SIZE.width)
}

/// The automatic width, within what the limits of the height allow.
pub fn auto_width(frame: &Frame, style: &ComputedStyle, intrinsic: Intrinsic, room: Px) -> Px {
    let ratio = ratio(style, intrinsic);
    let width = tentative_width(frame, ratio, intrinsic, room);
    ratio.map_or(width, |ratio| clamp(width, frame.min_height.scale(ratio), frame.max_height.scale(ratio)).0)
}

/// Sets the frame's width and height. `room` is what a block would get.
pub fn size(frame: &mut Frame, style: &ComputedStyle, intrinsic: Intrinsic, base: Option<Px>, room: Px) {
    let edges = frame.sizing_edges(style).0;
    let content = |size: &SizeValue| match size {
        SizeValue::Stretch => base.map(|_| room),
        size => size.definite(base).map(|size| (size - edges).non_negative()),
    };
    let min_width = content(style.min_width()).unwrap_or_default();
    let max_width = content(style.max_width()).unwrap_or(Px::MAX).max(min_width);
    let ratio = ratio(style, intrinsic);
    let width_for = |height: Px| ratio.map(|ratio| height.scale(ratio));
    let width = content(style.width());
    let tentative = width.unwrap_or_else(|| tentative_width(frame, ratio, intrinsic, room));
    (frame.width, frame.sizing.width_clamp) = clamp(tentative, min_width, max_width);
    if frame.height.is_none() {
        frame.set_height(height_for(style, intrinsic, frame.width));
        if let (None, Some(_), Some(height), Some(_)) = (width, ratio, frame.height, frame.sizing.height_clamp) {
            // The table of §10.4: a limit on the height carries over to the width, as far as its own limits allow.
            frame.width = clamp(width_for(height).unwrap_or(frame.width), min_width, max_width).0;
        }
    }
}

impl Layout<'_> {
    pub(super) fn replaced(&self, id: BoxId, replaced: &Replaced, frame: &Frame) -> Laid {
        let mut fragment = self.fragment(id, frame, BoxKind::Replaced);
        fragment.rect.height = frame.height.unwrap_or_default() + frame.edges().vertical();
        if let Some(image) = &replaced.image {
            fragment.extra =
                Extra::Image(image.clone(), fit(&fragment.style, replaced.intrinsic, fragment.content_box()));
        }
        Laid { fragment, baselines: Baselines::default(), token: None }
    }
}

/// `object-fit` and `object-position` (CSS Images 3 §4.5).
fn fit(style: &ComputedStyle, intrinsic: Intrinsic, content: Rect) -> Rect {
    let Some(ratio) = intrinsic.ratio.filter(|_| style.object_fit() != ObjectFit::Fill) else { return content };
    let across = content.height.scale(ratio);
    let natural = intrinsic.width.unwrap_or(content.width.min(across));
    let width = match style.object_fit() {
        ObjectFit::Fill | ObjectFit::Contain => content.width.min(across),
        ObjectFit::Cover => content.width.max(across),
        ObjectFit::None => natural,
        ObjectFit::ScaleDown => natural.min(content.width).min(across),
    };
    let size = Size::new(width, width.scale(1.0 / ratio));
    let position = style.object_position();
    let offset =
        Point::new(position.x.resolve(content.width - size.width), position.y.resolve(content.height - size.height));
    Rect::at(content.origin() + offset, size)
}
