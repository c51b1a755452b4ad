//! A fieldset's legend, which stands in its block-start border (HTML §15.3.12).

use super::breaking::Space;
use super::frame::{AutoSize, Frame};
use super::{Laid, Layout};
use crate::boxes::BoxId;
use crate::fragment::{BoxKind, LogicalFragment};
use crate::geom::{LogicalPoint, Px};

impl Layout<'_> {
    /// The border grows to hold the legend, and the rest is laid out as in any box. Painting centres the border.
    pub(super) fn fieldset(&mut self, id: BoxId, legend: BoxId, frame: &Frame, space: Space) -> Laid {
        let within = frame.containing_block(&self.context.tree[id].style);
        let mut own = self.frame(legend, &within, AutoSize::Fit(within.inline_size));
        own.share_margins(within.inline_size, &within);
        let border = frame.border.block_start;
        let block_size = self.measured(legend, &own).block_size;
        let start = ((border - block_size) / 2).non_negative();
        let added = (start + block_size + own.margin.block_end - border).non_negative();

        let mut frame = frame.clone();
        frame.border.block_start += added;
        let less = |size: Px| (size - added).non_negative();
        frame.block_size = frame.block_size.map(less);
        frame.percent_base = frame.percent_base.map(less);
        frame.min_block_size = less(frame.min_block_size);
        frame.max_block_size = less(frame.max_block_size);
        let mut laid = self.formatting_context(id, &frame, space);
        if space.token.is_none() {
            let mut fragment = self.unbroken(legend, &own).fragment;
            let corner = LogicalPoint::new(frame.edges().line_left + own.margin.line_left, start);
            fragment.rect = fragment.rect.translate(corner + within.relative_offset(&fragment.style));
            fragment.kind = BoxKind::Legend;
            laid.fragment.children.insert(0, LogicalFragment::Box(fragment));
        }
        laid
    }
}
