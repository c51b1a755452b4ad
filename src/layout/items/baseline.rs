//! Baseline alignment of flex and grid items (CSS Align 3 §9).

use std::ops::Range;

use crate::boxes::BoxId;
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::align::AlignAxis;
use crate::layout::axis::{Axis, Ends, Side};
use crate::layout::frame::Frame;
use crate::style::{Align, Alignment, ComputedStyle};

/// The baseline of an item that takes part in baseline alignment.
#[derive(Clone, Copy, Debug)]
pub struct ItemBaseline {
    /// The side of the line or track that its baseline-sharing group keeps to.
    pub side: Side,
    /// From its margin edge on that side to the baseline.
    pub ascent: Px,
    /// From there to the other margin edge.
    pub descent: Px,
    /// Whether it has no baseline of its own.
    pub is_synthesized: bool,
}

/// The two baseline-sharing groups that a line or a track can have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SharedBaselines {
    pub ascents: Ends<Option<Px>>,
    descents: Ends<Option<Px>>,
}

impl SharedBaselines {
    pub fn include(&mut self, item: ItemBaseline) {
        self.ascents[item.side] = self.ascents[item.side].max(Some(item.ascent));
        self.descents[item.side] = self.descents[item.side].max(Some(item.descent));
    }

    /// The room that the group at this side takes.
    pub fn extent(&self, side: Side) -> Px {
        self.ascents[side].unwrap_or_default() + self.descents[side].unwrap_or_default()
    }

    /// How far an item of a group stands off that group's side.
    pub fn shim(&self, item: ItemBaseline) -> Px {
        self.ascents[item.side].map_or(Px::ZERO, |ascent| ascent - item.ascent)
    }

    /// The part of an item's free space that goes on its low side.
    pub fn offset(&self, item: ItemBaseline, free: Px) -> Px {
        match item.side {
            Side::Low => self.shim(item),
            Side::High => free - self.shim(item),
        }
    }

    /// The first or last baseline of a line or track that lies at `span`.
    pub fn position(&self, span: Range<Px>, is_last: bool) -> Option<Px> {
        let low = self.ascents.low.map(|ascent| span.start + ascent);
        let high = self.ascents.high.map(|ascent| span.end - ascent);
        if is_last { high.or(low) } else { low.or(high) }
    }
}

/// §9.1: the baseline of a border box that has none, from its low edge.
pub fn synthesize(container: &ComputedStyle, axis: Axis, size: Px) -> Px {
    let mode = container.writing_mode();
    let is_under_side_low = match axis {
        Axis::Block => mode.inverts_lines(),
        Axis::Inline => !mode.is_vertical() || mode == crate::geom::WritingMode::SidewaysLr,
    };
    match is_under_side_low {
        _ if container.has_central_baseline() => size / 2,
        true => Px::ZERO,
        false => size,
    }
}

impl Layout<'_> {
    /// None unless `alignment` makes the item take part in baseline alignment along this axis.
    pub(in crate::layout) fn item_baseline(
        &mut self,
        id: BoxId,
        frame: &Frame,
        along: AlignAxis,
        alignment: Alignment,
        container: &ComputedStyle,
    ) -> Option<ItemBaseline> {
        let axis = along.axis;
        if !alignment.is_baseline() || along.auto_margins(axis.ends(frame.auto_margins)).is_some() {
            return None;
        }
        let style = &self.context.tree[id].style;
        let is_last = alignment.keyword == Align::LastBaseline;
        let has_lines_across = axis.seen_from(along.mode, style.writing_mode()) == Axis::Block;
        let block_start = if has_lines_across { axis.start_of(style, along.mode) } else { along.start };
        let size = match axis {
            Axis::Inline => frame.border_inline_size(),
            Axis::Block => self.border_block_size(id, frame),
        };
        let own = if has_lines_across { self.own_baseline(id, frame, is_last) } else { None };
        let from_low = own.map(|baseline| if block_start == Side::Low { baseline } else { size - baseline });
        let position = from_low.unwrap_or_else(|| synthesize(container, axis, size));

        let margin = axis.ends(frame.margin);
        let reach = Ends { low: margin.low + position, high: margin.high + size - position };
        let side = block_start.flipped_if(is_last).flipped_if(along.flex_start != along.start);
        Some(ItemBaseline { side, ascent: reach[side], descent: reach[side.opposite()], is_synthesized: own.is_none() })
    }

    /// A box's first or last baseline, from its own block-start border edge.
    fn own_baseline(&mut self, id: BoxId, frame: &Frame, is_last: bool) -> Option<Px> {
        let own = self.frame_in_own_mode(id, frame);
        let baselines = self.measured(id, &own).baselines;
        if is_last { baselines.last } else { baselines.first }
    }
}
