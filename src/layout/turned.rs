//! Block containers in a vertical writing mode (CSS Writing Modes 4 §7.3). Their content is set horizontally and then
//! turned on its side, which is right for all text that has no upright forms.

use super::frame::{ContainingBlock, Frame, clamp};
use super::intrinsic::Widths;
use super::{Baselines, Laid, Layout};
use crate::boxes::BoxId;
use crate::fragment::{BoxFragment, BoxKind, Fragment};
use crate::geom::{Point, Px};
use crate::style::{VerticalAlign, WritingMode};

impl Layout<'_> {
    /// The frame of the content. Its lines are as long as the box is tall, or else at most as the page is (§7.3.1).
    fn unturned_frame(&mut self, content: BoxId, height: Option<Px>) -> Frame {
        let width = height.unwrap_or_else(|| self.content_widths(content, None).fit(self.page.size.height));
        Frame { width, ..Frame::new(&self.tree[content].style, &ContainingBlock::of_width(width)) }
    }

    pub(super) fn turned_widths(&mut self, content: BoxId, height: Option<Px>) -> Widths {
        let frame = self.unturned_frame(content, height);
        let width = self.measured(content, &frame).height;
        Widths { min: width, max: width }
    }

    pub(super) fn turned(&mut self, id: BoxId, content: BoxId, frame: &Frame) -> Laid {
        let mut own = self.unturned_frame(content, frame.height);
        own.width = clamp(own.width, frame.min_height, frame.max_height).0;
        let (mut inner, style) = (self.unbroken(content, &own).fragment, &self.tree[id].style);
        let (across, free) = (inner.rect.height, frame.width - inner.rect.height);
        let left = match style.writing_mode() {
            _ if *style.vertical_align() == VerticalAlign::Middle => free / 2,
            WritingMode::VerticalRl => free,
            _ => Px::ZERO,
        };
        // The content's transform turns it about its top left corner.
        let corner = match style.writing_mode() {
            WritingMode::SidewaysLr => Point::new(left, own.width),
            _ => Point::new(left + across, Px::ZERO),
        };
        if style.writing_mode() == WritingMode::VerticalLr {
            reverse_lines(&mut inner);
        }
        inner.rect = inner.rect.translate(corner + frame.edges().top_left());
        let mut fragment = self.fragment(id, frame, BoxKind::Block);
        fragment.rect.height = own.width + frame.edges().vertical();
        fragment.children.push(Fragment::Box(inner));
        Laid { fragment, baselines: Baselines::default(), token: None }
    }
}

/// Stacks a block's lines and blocks from its bottom up.
fn reverse_lines(block: &mut BoxFragment) {
    for child in &mut block.children {
        let rect = match child {
            Fragment::Line(line) => &mut line.rect,
            Fragment::Box(inner) => {
                reverse_lines(inner);
                &mut inner.rect
            }
            Fragment::Text(_) => continue,
        };
        rect.y = block.rect.height - rect.bottom();
    }
}
