//! The sizes and positions of absolutely positioned boxes (CSS 2.1 §10.3.7, §10.3.8, §10.6.4, §10.6.5).
//!
//! A box is solved in its own writing mode. Its containing block and its static position may each have another.

use super::Layout;
use super::context::Context;
use super::frame::{AutoSize, ContainingBlock, Frame};
use crate::boxes::{BoxId, Content};
use crate::fragment::Rule;
use crate::geom::{FlowDirection, LogicalPoint, LogicalRect, LogicalSides, LogicalSize, Px, Rect, Size, WritingMode};
use crate::style::{Align, ComputedStyle, Display, FlexDirection};

/// The padding box that a box is positioned in.
#[derive(Clone, Copy, Debug)]
pub struct AbsoluteContainer {
    pub size: Size,
    pub direction: FlowDirection,
}

/// Where a box would have been.
#[derive(Clone, Copy, Debug, Default)]
pub struct StaticPosition {
    /// Relative to the containing block.
    pub rect: Rect,
    /// That of the block that it would have been in.
    pub direction: FlowDirection,
    pub alignment: Shares,
}

/// In a flex or grid container, the share of the free room that goes at a box's start, in each of its parent's axes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shares {
    pub inline: f64,
    pub block: f64,
}

impl StaticPosition {
    /// The corner of a margin box of this size, in the terms of `mode`.
    fn corner(self, outer: LogicalSize, mode: WritingMode, container: Size) -> LogicalPoint {
        let rect = mode.logical_rect(self.rect, container);
        let Shares { inline, block } = self.alignment;
        let at_left = if self.direction.rtl { 1.0 - inline } else { inline };
        let shares =
            LogicalSides { line_left: at_left, line_right: 1.0 - at_left, block_start: block, block_end: 1.0 - block };
        let shares = self.direction.mode.sides_in(mode, shares);
        LogicalPoint::new(
            rect.inline + (rect.inline_size - outer.inline).scale(shares.line_left),
            rect.block + (rect.block_size - outer.block).scale(shares.block_start),
        )
    }
}

/// How a flex or grid container aligns a positioned child: as if it were its only item (CSS Flexbox 1 §4.1).
#[derive(Clone, Copy)]
pub struct Alignment {
    /// None in a grid.
    direction: Option<FlexDirection>,
    justify: Align,
    align: Align,
}

impl Alignment {
    pub fn of(container: &ComputedStyle) -> Option<Alignment> {
        let (direction, justify) = match container.display() {
            Display::Flex | Display::InlineFlex => (Some(container.flex_direction()), container.justify_content()),
            Display::Grid | Display::InlineGrid => (None, container.justify_items()),
            _ => return None,
        };
        Some(Alignment { direction, justify, align: container.align_items() })
    }

    pub fn shares(self, child: &ComputedStyle) -> Shares {
        let share = |own, given| match if own == Align::Auto { given } else { own } {
            Align::Center | Align::SpaceAround | Align::SpaceEvenly => 0.5,
            Align::End | Align::FlexEnd => 1.0,
            _ => 0.0,
        };
        let (main, cross) = (share(Align::Auto, self.justify), share(child.align_self(), self.align));
        match self.direction {
            None => Shares { inline: share(child.justify_self(), self.justify), block: cross },
            Some(FlexDirection::Row) => Shares { inline: main, block: cross },
            Some(FlexDirection::RowReverse) => Shares { inline: 1.0 - main, block: cross },
            Some(FlexDirection::Column) => Shares { inline: cross, block: main },
            Some(FlexDirection::ColumnReverse) => Shares { inline: cross, block: 1.0 - main },
        }
    }
}

/// One value for each end of an axis.
#[derive(Clone, Copy)]
struct Ends<T> {
    start: T,
    end: T,
}

impl<T> Ends<T> {
    fn inline(sides: LogicalSides<T>) -> Ends<T> {
        Ends { start: sides.line_left, end: sides.line_right }
    }

    fn block(sides: LogicalSides<T>) -> Ends<T> {
        Ends { start: sides.block_start, end: sides.block_end }
    }

    fn reversed(self) -> Ends<T> {
        Ends { start: self.end, end: self.start }
    }

    fn sides(inline: Ends<T>, block: Ends<T>) -> LogicalSides<T> {
        LogicalSides { block_start: block.start, line_right: inline.end, block_end: block.end, line_left: inline.start }
    }
}

/// The terms of one axis's equation. None is `auto`.
#[derive(Clone, Copy)]
struct Equation {
    insets: Ends<Option<Px>>,
    margins: Ends<Option<Px>>,
    /// Of the border box.
    size: Px,
    containing: Px,
    static_start: Px,
    /// Whether this is the containing block's inline axis, where a centred box that is too large overflows at its end.
    starts_firm: bool,
}

struct Solution {
    insets: Ends<Px>,
    margins: Ends<Px>,
    over_constrained: bool,
}

impl Equation {
    /// Solves for what is `auto`. The containing block's start side wins, which is the axis's end if `is_reversed`.
    fn solve(self, is_reversed: bool) -> Solution {
        let mut margins =
            Ends { start: self.margins.start.unwrap_or_default(), end: self.margins.end.unwrap_or_default() };
        let room = self.containing - self.size - margins.start - margins.end;
        if is_reversed {
            let (insets, margins) = (self.insets.reversed(), self.margins.reversed());
            let solution = Equation { insets, margins, static_start: room - self.static_start, ..self }.solve(false);
            return Solution { insets: solution.insets.reversed(), margins: solution.margins.reversed(), ..solution };
        }
        let mut over_constrained = false;
        let start = match (self.insets.start, self.insets.end) {
            (Some(start), Some(end)) => {
                // CSS Position 3 §3.5.1: insets that cross leave no room, not less than none.
                let free = room - start - end.min(self.containing - start);
                match (self.margins.start, self.margins.end) {
                    (None, None) => {
                        margins.start = if free < Px::ZERO && self.starts_firm { Px::ZERO } else { free / 2 };
                        margins.end = free - margins.start;
                    }
                    (None, Some(_)) => margins.start = free,
                    (Some(_), None) => margins.end = free,
                    (Some(_), Some(_)) => over_constrained = free != Px::ZERO,
                }
                start
            }
            (None, Some(end)) => room - end,
            (start, None) => start.unwrap_or(self.static_start),
        };
        let end = self.containing - start - margins.start - self.size - margins.end;
        Solution { insets: Ends { start, end }, margins, over_constrained }
    }
}

impl AbsoluteContainer {
    /// What percentages of margins and padding refer to.
    fn edge_base(self) -> Px {
        self.direction.mode.logical_size(self.size).inline
    }
}

impl Layout<'_> {
    /// The frame of an absolutely positioned box, with `auto` margins as zero.
    pub(super) fn absolute_frame(&mut self, id: BoxId, container: AbsoluteContainer, from: StaticPosition) -> Frame {
        let block = &self.context.tree[id];
        let mode = block.style.writing_mode();
        let (style, size) = (block.style.logical(mode), mode.logical_size(container.size));
        let within = ContainingBlock { edge_base: Some(container.edge_base()), ..ContainingBlock::of_size(mode, size) };
        let insets = self.context.insets(id, mode, size);
        let mut frame = self.edges_and_block_sizes(id, &within);
        let can_stretch = !matches!(block.content, Content::Replaced(_) | Content::Table(_));
        let has_inline_size = !style.inline_size().is_auto() || insets.line_left.and(insets.line_right).is_some();
        let follows_ratio = style.ratio().is_some() && has_inline_size;
        if let (Some(start), Some(end)) = (insets.block_start, insets.block_end)
            && can_stretch
            && style.block_size().is_auto()
            && !follows_ratio
        {
            frame.set_block_size(size.block - start - end - frame.margin.block_sum() - frame.edges().block_sum());
        }
        let static_rect = mode.logical_rect(from.rect, container.size);
        let auto = match (insets.line_left, insets.line_right) {
            (Some(left), Some(right)) => AutoSize::Fill(size.inline - left - right),
            (Some(inset), None) | (None, Some(inset)) => AutoSize::Fit(size.inline - inset),
            (None, None) if from.direction.starts_in(mode).line_right => AutoSize::Fit(static_rect.line_right()),
            (None, None) => AutoSize::Fit(size.inline - static_rect.inline),
        };
        self.resolve_inline_size(id, &mut frame, Some(size.inline), auto);
        self.context.name_rule(id, &mut frame, Rule::Absolute, Rule::AbsoluteReplaced);
        frame
    }
}

impl Context<'_> {
    /// Completes the frame's margins and insets for a border box of this `block_size`. Gives that box in its container.
    pub(super) fn absolute_rect(
        &self,
        id: BoxId,
        frame: &mut Frame,
        block_size: Px,
        container: AbsoluteContainer,
        from: StaticPosition,
    ) -> Rect {
        let (mode, size) = (frame.mode, frame.mode.logical_size(container.size));
        let insets = self.insets(id, mode, size);
        let margins = self.tree[id].style.logical(mode).margin().map(|margin| margin.resolve(container.edge_base()));
        let outer = LogicalSize::new(frame.outer_inline_size(), block_size + frame.margin.block_sum());
        let static_corner = from.corner(outer, mode, container.size);
        let (starts, is_orthogonal) =
            (container.direction.starts_in(mode), container.direction.mode.is_orthogonal_to(mode));
        let inline = Equation {
            insets: Ends::inline(insets),
            margins: Ends::inline(margins),
            size: frame.border_inline_size(),
            containing: size.inline,
            static_start: static_corner.inline,
            starts_firm: !is_orthogonal,
        };
        let block = Equation {
            insets: Ends::block(insets),
            margins: Ends::block(margins),
            size: block_size,
            containing: size.block,
            static_start: static_corner.block,
            starts_firm: is_orthogonal,
        };
        let (inline, block) = (inline.solve(starts.line_right), block.solve(starts.block_end));
        let insets = Ends::sides(inline.insets, block.insets);
        frame.margin = Ends::sides(inline.margins, block.margins);
        frame.sizing.insets = Some(Box::new(mode.physical_sides(insets)));
        frame.sizing.over_constrained = inline.over_constrained;
        let corner = (insets + frame.margin).start_corner();
        let rect = LogicalRect::at(corner, LogicalSize::new(frame.border_inline_size(), block_size));
        mode.physical_rect(rect, container.size)
    }

    fn insets(&self, id: BoxId, mode: WritingMode, container: LogicalSize) -> LogicalSides<Option<Px>> {
        let inset = self.tree[id].style.logical(mode).inset();
        let sides = LogicalSides {
            block_start: inset.block_start.resolve(container.block),
            line_right: inset.line_right.resolve(container.inline),
            block_end: inset.block_end.resolve(container.block),
            line_left: inset.line_left.resolve(container.inline),
        };
        sides.map(|inset| inset.map(|inset| self.snap(inset)))
    }
}
