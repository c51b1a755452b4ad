//! Preferred aspect ratios (CSS Sizing 4 §5).

use super::context::LayoutContext;
use super::frame::{Frame, clamp};
use crate::boxes::{BoxContent, BoxId};
use crate::geom::{LogicalSize, Px};

/// It takes and gives sizes of the content box.
#[derive(Clone, Copy)]
pub struct Ratio {
    /// Inline size over block size.
    value: f64,
    /// What lies between the content box and the box that the ratio is of.
    edges: LogicalSize,
}

impl Ratio {
    pub fn inline_size_for(self, block_size: Px) -> Px {
        ((block_size + self.edges.block).scale(self.value) - self.edges.inline).non_negative()
    }

    pub fn block_size_for(self, inline_size: Px) -> Px {
        ((inline_size + self.edges.inline).scale(self.value.recip()) - self.edges.block).non_negative()
    }

    /// §5.2.1: the limits of the block size carry over to an automatic inline size.
    pub fn transfer_limits(self, inline_size: Px, frame: &Frame) -> Px {
        let min = self.inline_size_for(frame.min_block_size);
        let max = if frame.max_block_size < Px::MAX { self.inline_size_for(frame.max_block_size) } else { Px::MAX };
        clamp(inline_size, min, max).0
    }
}

impl LayoutContext<'_> {
    pub(super) fn ratio(&self, id: BoxId, frame: &Frame) -> Option<Ratio> {
        let block = &self.tree[id];
        let specified = block.style.aspect_ratio();
        let natural = match &block.content {
            BoxContent::Replaced(replaced)
                if specified.auto && !block.style.contains_width() && !block.style.contains_height() =>
            {
                replaced.intrinsic.ratio.filter(|ratio| ratio.is_normal() && *ratio > 0.0)
            }
            _ => None,
        };
        let physical = natural.or(specified.ratio)?;
        Some(Ratio {
            value: if frame.mode.is_vertical() { physical.recip() } else { physical },
            edges: if specified.auto { LogicalSize::default() } else { frame.sizing_edges(&block.style) },
        })
    }
}
