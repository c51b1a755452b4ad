//! Where an absolutely positioned box would have been, and how it is aligned there (CSS Position 3 §3.5.1).

use std::ops::Range;

use super::align::{AlignAnchor, AlignAxis, Placement};
use super::axis::{Axis, Side};
use super::flex;
use crate::geom::{FlowDirection, Px, Rect, Size};
use crate::style::{Alignment, ComputedStyle};

#[derive(Clone, Copy, Debug, Default)]
pub struct StaticPosition {
    /// Relative to the containing block.
    pub rect: Rect,
    /// That of the block that it would have been in.
    pub direction: FlowDirection,
    pub aligner: StaticAligner,
}

/// What a box's parent says of its alignment: it is placed as if it were the only item (CSS Flexbox 1 §4.1).
#[derive(Clone, Copy, Debug, Default)]
pub enum StaticAligner {
    #[default]
    Block,
    Flex {
        main: AlignAxis,
        cross: AlignAxis,
        justify_content: Alignment,
        align_items: Alignment,
    },
    Grid {
        justify_items: Alignment,
        align_items: Alignment,
    },
}

impl StaticAligner {
    pub fn of(parent: &ComputedStyle) -> StaticAligner {
        let align_items = parent.align_items();
        if parent.display().is_grid() {
            StaticAligner::Grid { justify_items: parent.justify_items(), align_items }
        } else if parent.display().is_flex_or_grid() {
            let [main, cross] = flex::axes(parent);
            StaticAligner::Flex { main, cross, justify_content: parent.justify_content(), align_items }
        } else {
            StaticAligner::Block
        }
    }
}

/// A static position in one axis of the box's own writing mode.
pub struct StaticSpan {
    span: Range<Px>,
    placement: Placement,
}

impl StaticPosition {
    /// `axis` is one of the box's own, and `container` the size of its containing block.
    pub fn along(self, axis: Axis, style: &ComputedStyle, container: Size) -> StaticSpan {
        let mode = style.writing_mode();
        let parents = AlignAxis::new(self.direction, axis.seen_from(mode, self.direction.mode));
        let own = if parents.axis == Axis::Inline { style.justify_self() } else { style.align_self() };
        // Only the word `safe` keeps a box from overflowing at its start here.
        let position = |along: AlignAxis, value: Alignment| {
            let placement = along.self_position(value, style);
            if value.is_safe() { placement } else { Placement::at(placement.anchor) }
        };
        let placement = match self.aligner {
            StaticAligner::Block => position(parents, own),
            StaticAligner::Flex { main, justify_content, .. } if main.axis == parents.axis => {
                // Distributed alignment centres it even if it overflows.
                Placement::at(main.position(justify_content).anchor)
            }
            StaticAligner::Flex { cross, align_items, .. } => position(cross, style.align_self().or(align_items)),
            StaticAligner::Grid { justify_items, align_items } => {
                position(parents, own.or(if parents.axis == Axis::Inline { justify_items } else { align_items }))
            }
        };
        let is_flipped = axis.start_in(self.direction, mode) != parents.start;
        StaticSpan {
            span: axis.span(mode.logical_rect(self.rect, container)),
            placement: placement.flipped_if(is_flipped),
        }
    }
}

impl StaticSpan {
    /// The low edge of a margin box of this size.
    pub fn start(&self, size: Px) -> Px {
        self.span.start + self.placement.offset(self.span.end - self.span.start - size)
    }

    /// How large the box can be, in a containing block of this size, before it passes one of that block's edges.
    pub fn room(&self, containing: Px) -> Px {
        match self.placement.anchor {
            AlignAnchor::Side(Side::Low) => containing - self.span.start,
            AlignAnchor::Side(Side::High) => self.span.end,
            AlignAnchor::Center => {
                let middle = (self.span.start + self.span.end) / 2;
                middle.min(containing - middle) * 2
            }
        }
    }
}
