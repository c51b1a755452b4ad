//! Block containers in a vertical writing mode (CSS Writing Modes 4 §7.3). Their content is set horizontally and then
//! turned on its side, which is right for all text that has no upright forms.

use super::frame::{ContainingBlock, Frame, clamp};
use super::intrinsic::ContentSizes;
use super::{Baselines, Laid, Layout};
use crate::boxes::BoxId;
use crate::fragment::{BoxKind, LogicalBox, LogicalFragment};
use crate::geom::{LogicalPoint, Px};
use crate::style::{VerticalAlign, WritingMode};

impl Layout<'_> {
    /// The frame of the content. Its lines are as long as the box is tall, or else at most as the page is (§7.3.1).
    fn unturned_frame(&mut self, content: BoxId, block_size: Option<Px>) -> Frame {
        let inline_size = block_size.unwrap_or_else(|| {
            self.content_sizes(
                content,
                &Frame::new(&self.context.tree[content].style, &ContainingBlock::indefinite(WritingMode::HorizontalTb)),
            )
            .fit(self.context.page.area.block_size())
        });
        Frame {
            inline_size,
            ..Frame::new(
                &self.context.tree[content].style,
                &ContainingBlock::new(WritingMode::HorizontalTb, inline_size),
            )
        }
    }

    pub(super) fn turned_sizes(&mut self, content: BoxId, block_size: Option<Px>) -> ContentSizes {
        let frame = self.unturned_frame(content, block_size);
        let inline_size = self.measured(content, &frame).block_size;
        ContentSizes { min: inline_size, max: inline_size }
    }

    pub(super) fn turned(&mut self, id: BoxId, content: BoxId, frame: &Frame) -> Laid {
        let mut own = self.unturned_frame(content, frame.block_size);
        own.inline_size = clamp(own.inline_size, frame.min_block_size, frame.max_block_size).0;
        let (mut inner, style) = (self.unbroken(content, &own).fragment, &self.context.tree[id].style);
        let (across, free) = (inner.rect.block_size, frame.inline_size - inner.rect.block_size);
        let line_left = match style.writing_mode() {
            _ if *style.vertical_align() == VerticalAlign::Middle => free / 2,
            WritingMode::VerticalRl | WritingMode::SidewaysRl => free,
            _ => Px::ZERO,
        };
        // The content's transform turns it about its top left corner.
        let corner = match style.writing_mode() {
            WritingMode::SidewaysLr => LogicalPoint::new(line_left, own.inline_size),
            _ => LogicalPoint::new(line_left + across, Px::ZERO),
        };
        if style.writing_mode() == WritingMode::VerticalLr {
            reverse_lines(&mut inner);
        }
        inner.rect = inner.rect.translate(corner + frame.edges().start_corner());
        let mut fragment = self.context.fragment(id, frame, BoxKind::Block);
        fragment.rect.block_size = own.inline_size + frame.edges().block_sum();
        fragment.children.push(LogicalFragment::Box(inner));
        Laid { fragment, baselines: Baselines::default(), token: None }
    }
}

/// Stacks a block's lines and blocks from its bottom up.
fn reverse_lines(block: &mut LogicalBox) {
    for child in &mut block.children {
        let rect = match child {
            LogicalFragment::Line(line) => &mut line.rect,
            LogicalFragment::Box(inner) => {
                reverse_lines(inner);
                &mut inner.rect
            }
            LogicalFragment::Text(_) => continue,
        };
        rect.block = block.rect.block_size - rect.block_end();
    }
}
