//! The sizes of replaced elements (CSS 2.1 §10.3.2, §10.4, §10.6.2), and where their images go.

use super::context::Context;
use super::frame::{Frame, clamp};
use super::{Baselines, Laid};
use crate::boxes::{BoxId, Replaced};
use crate::fragment::{BoxKind, Extra};
use crate::geom::{LogicalSize, Point, Px, Rect, Size, WritingMode};
use crate::image::Intrinsic;
use crate::style::{ComputedStyle, ObjectFit, SizeValue};

const DEFAULT_SIZE: Size = Size::new(Px::whole(300), Px::whole(150));

/// A replaced element's natural sizes and preferred ratio, in the terms of one writing mode.
#[derive(Clone, Copy)]
pub struct NaturalSizes {
    inline_size: Option<Px>,
    block_size: Option<Px>,
    /// Inline size over block size.
    ratio: Option<f64>,
    default: LogicalSize,
}

impl NaturalSizes {
    pub fn new(style: &ComputedStyle, intrinsic: Intrinsic, mode: WritingMode) -> NaturalSizes {
        let natural = intrinsic.ratio.filter(|ratio| ratio.is_finite() && *ratio > 0.0);
        let specified = style.aspect_ratio();
        let ratio = if specified.auto { natural.or(specified.ratio) } else { specified.ratio };
        let default = mode.logical_size(DEFAULT_SIZE);
        if mode.is_vertical() {
            let ratio = ratio.map(f64::recip);
            NaturalSizes { inline_size: intrinsic.height, block_size: intrinsic.width, ratio, default }
        } else {
            NaturalSizes { inline_size: intrinsic.width, block_size: intrinsic.height, ratio, default }
        }
    }

    /// The automatic block size that goes with an inline size.
    pub fn block_size_for(self, inline_size: Px) -> Px {
        self.ratio.map(|ratio| inline_size.scale(1.0 / ratio)).or(self.block_size).unwrap_or(self.default.block)
    }

    fn inline_size_for(self, block_size: Option<Px>) -> Option<Px> {
        Some(block_size?.scale(self.ratio?))
    }

    /// The inline size that goes with the frame's block size, or else the natural one. `room` is what a block would get.
    fn tentative_inline_size(self, frame: &Frame, room: Px) -> Px {
        let fills = self.ratio.is_some() && room < Px::MAX / 2;
        self.inline_size_for(frame.block_size)
            .or(self.inline_size)
            .or(self.inline_size_for(self.block_size))
            .unwrap_or(if fills { room } else { self.default.inline })
    }

    /// The automatic inline size, within what the limits of the block size allow.
    pub fn auto_inline_size(self, frame: &Frame, room: Px) -> Px {
        let size = self.tentative_inline_size(frame, room);
        let Some(ratio) = self.ratio else { return size };
        clamp(size, frame.min_block_size.scale(ratio), frame.max_block_size.scale(ratio)).0
    }
}

/// Sets both of the frame's sizes. `room` is what a block would get.
pub fn size(frame: &mut Frame, style: &ComputedStyle, intrinsic: Intrinsic, base: Option<Px>, room: Px) {
    let (natural, logical) = (NaturalSizes::new(style, intrinsic, frame.mode), style.logical(frame.mode));
    let edges = frame.sizing_edges(style).inline;
    let content = |size: &SizeValue| match size {
        SizeValue::Stretch => base.map(|_| room),
        size => size.definite(base).map(|size| (size - edges).non_negative()),
    };
    let min = content(logical.min_inline_size()).unwrap_or_default();
    let max = content(logical.max_inline_size()).unwrap_or(Px::MAX).max(min);
    let specified = content(logical.inline_size());
    let tentative = specified.unwrap_or_else(|| natural.tentative_inline_size(frame, room));
    (frame.inline_size, frame.sizing.inline_clamp) = clamp(tentative, min, max);
    if frame.block_size.is_some() {
        return;
    }
    frame.set_block_size(natural.block_size_for(frame.inline_size));
    // The table of §10.4: a limit on the height carries over to the width, as far as its own limits allow.
    if specified.is_none()
        && frame.sizing.block_clamp.is_some()
        && let Some(carried) = natural.inline_size_for(frame.block_size)
    {
        frame.inline_size = clamp(carried, min, max).0;
    }
}

impl Context<'_> {
    pub(super) fn replaced(&self, id: BoxId, replaced: &Replaced, frame: &Frame) -> Laid {
        let mut fragment = self.fragment(id, frame, BoxKind::Replaced);
        fragment.rect.block_size = frame.block_size.unwrap_or_default() + frame.edges().block_sum();
        if let Some(image) = &replaced.image {
            let content =
                frame.mode.physical_rect(fragment.content_box(), frame.mode.physical_size(fragment.rect.size()));
            fragment.extra = Extra::Image(image.clone(), fit(&fragment.style, replaced.intrinsic, content));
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
