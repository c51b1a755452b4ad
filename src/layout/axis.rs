//! The two axes of a formatting context, for the algorithms that treat them alike.

use std::ops::{Index, IndexMut, Range};

use crate::geom::{FlowDirection, LogicalRect, LogicalSides, Px, WritingMode};
use crate::style::{ComputedStyle, SizeValue};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Inline,
    Block,
}

/// An end of an axis. Positions count from `Low`, which is line-left or block-start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Low,
    High,
}

/// A value for each axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PerAxis<T> {
    pub inline: T,
    pub block: T,
}

/// A value for each end of an axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Ends<T> {
    pub low: T,
    pub high: T,
}

/// A box's size properties in one axis.
#[derive(Clone, Copy)]
pub struct SizeValues<'s> {
    pub preferred: &'s SizeValue,
    pub min: &'s SizeValue,
    pub max: &'s SizeValue,
}

impl SizeValues<'_> {
    pub fn any(self, test: impl Fn(&SizeValue) -> bool) -> bool {
        test(self.preferred) || test(self.min) || test(self.max)
    }
}

impl Axis {
    pub fn other(self) -> Axis {
        match self {
            Axis::Inline => Axis::Block,
            Axis::Block => Axis::Inline,
        }
    }

    /// What this axis of the mode `own` is in the mode `other`.
    pub fn seen_from(self, own: WritingMode, other: WritingMode) -> Axis {
        if own.is_orthogonal_to(other) { self.other() } else { self }
    }

    pub fn ends<T>(self, sides: LogicalSides<T>) -> Ends<T> {
        match self {
            Axis::Inline => Ends { low: sides.line_left, high: sides.line_right },
            Axis::Block => Ends { low: sides.block_start, high: sides.block_end },
        }
    }

    pub fn side_mut<T>(self, sides: &mut LogicalSides<T>, side: Side) -> &mut T {
        match (self, side) {
            (Axis::Inline, Side::Low) => &mut sides.line_left,
            (Axis::Inline, Side::High) => &mut sides.line_right,
            (Axis::Block, Side::Low) => &mut sides.block_start,
            (Axis::Block, Side::High) => &mut sides.block_end,
        }
    }

    pub fn sum(self, sides: LogicalSides<Px>) -> Px {
        let ends = self.ends(sides);
        ends.low + ends.high
    }

    pub fn span(self, rect: LogicalRect) -> Range<Px> {
        match self {
            Axis::Inline => rect.inline..rect.line_right(),
            Axis::Block => rect.block..rect.block_end(),
        }
    }

    pub fn sizes(self, style: &ComputedStyle, mode: WritingMode) -> SizeValues<'_> {
        let style = style.logical(mode);
        match self {
            Axis::Inline => SizeValues {
                preferred: style.inline_size(),
                min: style.min_inline_size(),
                max: style.max_inline_size(),
            },
            Axis::Block => {
                SizeValues { preferred: style.block_size(), min: style.min_block_size(), max: style.max_block_size() }
            }
        }
    }

    /// The end of this axis of `mode` that is a start side of a box with this style.
    pub fn start_of(self, style: &ComputedStyle, mode: WritingMode) -> Side {
        self.start_in(style.flow_direction(), mode)
    }

    pub fn start_in(self, flow: FlowDirection, mode: WritingMode) -> Side {
        if self.ends(flow.starts_in(mode)).low { Side::Low } else { Side::High }
    }
}

impl Side {
    pub fn opposite(self) -> Side {
        match self {
            Side::Low => Side::High,
            Side::High => Side::Low,
        }
    }

    pub fn flipped_if(self, condition: bool) -> Side {
        if condition { self.opposite() } else { self }
    }

    /// Where a span that counts from this side of `extent` lies, counting from the low side.
    pub fn locate(self, span: Range<Px>, extent: Px) -> Range<Px> {
        match self {
            Side::Low => span,
            Side::High => extent - span.end..extent - span.start,
        }
    }
}

impl<T> PerAxis<T> {
    pub fn from_fn(mut value: impl FnMut(Axis) -> T) -> PerAxis<T> {
        PerAxis { inline: value(Axis::Inline), block: value(Axis::Block) }
    }
}

impl PerAxis<Range<Px>> {
    pub fn rect(&self) -> LogicalRect {
        LogicalRect::from_edges(self.inline.start, self.block.start, self.inline.end, self.block.end)
    }
}

macro_rules! index {
    ($pair:ident by $key:ident: $first:ident => $first_field:ident, $second:ident => $second_field:ident) => {
        impl<T> Index<$key> for $pair<T> {
            type Output = T;
            fn index(&self, key: $key) -> &T {
                match key {
                    $key::$first => &self.$first_field,
                    $key::$second => &self.$second_field,
                }
            }
        }

        impl<T> IndexMut<$key> for $pair<T> {
            fn index_mut(&mut self, key: $key) -> &mut T {
                match key {
                    $key::$first => &mut self.$first_field,
                    $key::$second => &mut self.$second_field,
                }
            }
        }
    };
}

index!(PerAxis by Axis: Inline => inline, Block => block);
index!(Ends by Side: Low => low, High => high);
