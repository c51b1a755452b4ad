//! The blocks around a float that goes on in the next fragmentainer.
//!
//! Such a float is resumed by the root of its formatting context. A block between the two may move it, fade it, or be the
//! containing block of something in it. That block then gets an empty fragment to hold the float (CSS Break 3 §5.5).

use super::flow::Flow;
use crate::boxes::BoxId;
use crate::fragment::{BoxKind, LogicalBox, LogicalFragment};
use crate::geom::{LogicalPoint, Px};
use crate::layout::closing::{cut_block_end, cut_block_start};
use crate::layout::context::LayoutContext;
use crate::layout::frame::Frame;
use crate::style::BlendMode;

#[derive(Clone, Debug)]
pub struct EnclosingBlock {
    /// Cut open at both ends, and at its inline offset in the formatting context.
    empty: Box<LogicalBox>,
    relative_offset: LogicalPoint,
}

impl LayoutContext<'_> {
    /// None if the block has no effect on what it holds.
    pub(super) fn enclosing_block(
        &self,
        id: BoxId,
        frame: &Frame,
        inline_offset: Px,
        relative_offset: LogicalPoint,
    ) -> Option<EnclosingBlock> {
        let block = &self.tree[id];
        let style = &block.style;
        let has_effect = relative_offset != LogicalPoint::ZERO
            || style.opacity() < 1.0
            || style.mix_blend_mode() != BlendMode::Normal
            || !style.filter().is_empty()
            || style.has_transform()
            || self.tree.paged.containing_blocks.contains(&block.source);
        // An empty fragment would clip everything away.
        let clips =
            self.clips(id, frame.mode) || style.clip_path().is_some() || style.mask_image().iter().any(Option::is_some);
        if !has_effect || clips {
            return None;
        }
        let mut empty = self.fragment(id, frame, BoxKind::Block);
        empty.rect.inline = inline_offset;
        cut_block_start(&mut empty, false);
        cut_block_end(&mut empty, false);
        Some(EnclosingBlock { empty, relative_offset })
    }
}

impl Flow {
    /// Notes that these blocks are around each box in `beside`, from the index `first` on.
    pub(super) fn enclose_beside(&mut self, first: usize, blocks: &[EnclosingBlock]) {
        for continuation in self.beside.iter_mut().skip(first) {
            continuation.enclosing.extend_from_slice(blocks);
        }
    }
}

/// Puts a resumed fragment inside these blocks, innermost first. They start at `block_offset` in the flow.
pub(super) fn enclose(mut inner: LogicalFragment, blocks: &[EnclosingBlock], block_offset: Px) -> LogicalFragment {
    for block in blocks {
        let mut outer = block.empty.clone();
        outer.rect.block = block_offset;
        inner.translate(LogicalPoint::ZERO - outer.rect.origin());
        outer.children.push(inner);
        outer.rect = outer.rect.translate(block.relative_offset);
        inner = LogicalFragment::Box(outer);
    }
    inner
}
