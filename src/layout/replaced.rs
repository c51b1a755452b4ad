//! The sizes of replaced elements (CSS 2.1 §10.3.2, §10.4, §10.6.2), and where their images go.

use super::context::LayoutContext;
use super::frame::Frame;
use super::ratio::Ratio;
use super::{Baselines, Laid};
use crate::boxes::{BoxId, Replaced};
use crate::fragment::{BoxKind, Extra};
use crate::geom::{LogicalSize, Point, Px, Rect, Size, WritingMode};
use crate::image::Intrinsic;
use crate::style::{ComputedStyle, ObjectFit};

const DEFAULT_SIZE: Size = Size::new(Px::whole(300), Px::whole(150));

/// A replaced element's natural sizes, in the terms of one writing mode.
#[derive(Clone, Copy)]
pub struct NaturalSizes {
    inline_size: Option<Px>,
    block_size: Option<Px>,
    default: LogicalSize,
}

impl NaturalSizes {
    pub fn new(style: &ComputedStyle, replaced: &Replaced, mode: WritingMode) -> NaturalSizes {
        let Intrinsic { mut width, mut height, .. } = replaced.intrinsic;
        // CSS Containment 2 §3.1.
        if style.contains_width() {
            width = Some(style.contain_intrinsic_width().unwrap_or_default());
        }
        if style.contains_height() {
            height = Some(style.contain_intrinsic_height().unwrap_or_default());
        }
        let zoom = style.effective_zoom();
        let default = mode.logical_size(Size::new(DEFAULT_SIZE.width.scale(zoom), DEFAULT_SIZE.height.scale(zoom)));
        match mode.is_vertical() {
            true => NaturalSizes { inline_size: height, block_size: width, default },
            false => NaturalSizes { inline_size: width, block_size: height, default },
        }
    }

    /// The inline size of one that has no specified size. `room` is what a block would get.
    pub fn inline_size(self, ratio: Option<Ratio>, room: Px) -> Px {
        match (self.inline_size, ratio, self.block_size) {
            (Some(size), ..) => size,
            (None, Some(ratio), Some(block_size)) => ratio.inline_size_for(block_size),
            (None, Some(_), None) if room < Px::MAX / 2 => room,
            _ => self.default.inline,
        }
    }

    /// The block size of one that has no ratio.
    pub fn block_size(self) -> Px {
        self.block_size.unwrap_or(self.default.block)
    }
}

impl LayoutContext<'_> {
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
    let size = match intrinsic.ratio {
        Some(ratio) if style.object_fit() != ObjectFit::Fill => {
            let across = content.height.scale(ratio);
            let natural = intrinsic.width.unwrap_or(content.width.min(across));
            let width = match style.object_fit() {
                ObjectFit::Fill | ObjectFit::Contain => content.width.min(across),
                ObjectFit::Cover => content.width.max(across),
                ObjectFit::None => natural,
                ObjectFit::ScaleDown => natural.min(content.width).min(across),
            };
            Size::new(width, width.scale(1.0 / ratio))
        }
        _ => content.size(),
    };
    let position = style.object_position();
    let offset =
        Point::new(position.x.resolve(content.width - size.width), position.y.resolve(content.height - size.height));
    Rect::at(content.origin() + offset, size)
}
