//! The sizes and positions of absolutely positioned boxes (CSS 2.1 §10.3.7, §10.3.8, §10.6.4, §10.6.5).
//!
//! A box is solved in its own writing mode. Its containing block and its static position may each have another.

use super::Layout;
use super::align::AlignAxis;
use super::axis::{Axis, Side};
use super::context::LayoutContext;
use super::frame::{AutoSize, ContainingBlock, Frame};
use super::static_position::StaticPosition;
use crate::boxes::{BoxContent, BoxId};
use crate::fragment::SizingRule;
use crate::geom::{FlowDirection, LogicalPoint, LogicalRect, LogicalSides, LogicalSize, Px, Rect, Size, WritingMode};
use crate::style::{Align, Alignment, ComputedStyle};

/// The padding box that a box is positioned in.
#[derive(Clone, Copy, Debug)]
pub struct AbsoluteContainer {
    pub size: Size,
    pub direction: FlowDirection,
}

/// One value for each end of an axis.
#[derive(Clone, Copy)]
struct EachEnd<T> {
    start: T,
    end: T,
}

impl<T> EachEnd<T> {
    fn inline(sides: LogicalSides<T>) -> EachEnd<T> {
        EachEnd { start: sides.line_left, end: sides.line_right }
    }

    fn block(sides: LogicalSides<T>) -> EachEnd<T> {
        EachEnd { start: sides.block_start, end: sides.block_end }
    }

    fn reversed(self) -> EachEnd<T> {
        EachEnd { start: self.end, end: self.start }
    }

    fn sides(inline: EachEnd<T>, block: EachEnd<T>) -> LogicalSides<T> {
        LogicalSides { block_start: block.start, line_right: inline.end, block_end: block.end, line_left: inline.start }
    }
}

/// The terms of one axis's equation. None is `auto`.
#[derive(Clone, Copy)]
struct InsetEquation {
    insets: EachEnd<Option<Px>>,
    margins: EachEnd<Option<Px>>,
    /// Of the border box.
    size: Px,
    containing: Px,
    static_start: Px,
    /// Where `align-self` or `justify-self` puts it between two insets.
    aligned_start: Option<Px>,
    /// Whether this is the containing block's inline axis, where a centred box that is too large overflows at its end.
    starts_firm: bool,
}

struct Solution {
    insets: EachEnd<Px>,
    margins: EachEnd<Px>,
    over_constrained: bool,
}

impl InsetEquation {
    /// Solves for what is `auto`. The containing block's start side wins, which is the axis's end if `is_reversed`.
    fn solve(self, is_reversed: bool) -> Solution {
        let mut margins =
            EachEnd { start: self.margins.start.unwrap_or_default(), end: self.margins.end.unwrap_or_default() };
        let room = self.containing - self.size - margins.start - margins.end;
        if is_reversed {
            let insets = self.insets.reversed();
            let margins = self.margins.reversed();
            let static_start = room - self.static_start;
            let aligned_start = self.aligned_start.map(|start| room - start);
            let solution = InsetEquation { insets, margins, static_start, aligned_start, ..self }.solve(false);
            return Solution { insets: solution.insets.reversed(), margins: solution.margins.reversed(), ..solution };
        }
        let mut over_constrained = false;
        let start = match (self.insets.start, self.insets.end) {
            _ if let (Some(start), Some(_), Some(_)) = (self.aligned_start, self.margins.start, self.margins.end) => {
                start
            }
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
        Solution { insets: EachEnd { start, end }, margins, over_constrained }
    }
}

impl AbsoluteContainer {
    /// What percentages of margins and padding refer to.
    fn edge_base(self) -> Px {
        self.direction.mode.logical_size(self.size).inline
    }

    /// The box's `justify-self` or `align-self`, whichever applies in this axis of its own.
    fn alignment(self, axis: Axis, style: &ComputedStyle) -> Alignment {
        match axis.seen_from(style.writing_mode(), self.direction.mode) {
            Axis::Inline => style.justify_self().or(Alignment::NORMAL),
            Axis::Block => style.align_self().or(Alignment::NORMAL),
        }
    }

    /// CSS Align 3 §6.1.2: the low edge of a margin box of this `size` that is aligned between two insets.
    fn aligned_start(
        self,
        axis: Axis,
        style: &ComputedStyle,
        insets: LogicalSides<Option<Px>>,
        size: Px,
    ) -> Option<Px> {
        let value = self.alignment(axis, style);
        let mode = style.writing_mode();
        let insets = axis.ends(insets);
        if value.keyword == Align::Normal {
            return None;
        }
        let extent = axis.span(LogicalRect::at(LogicalPoint::ZERO, mode.logical_size(self.size))).end;
        let (low, high) = (insets.low?, extent - insets.high?);
        let along = AlignAxis::new(self.direction, axis.seen_from(mode, self.direction.mode));
        let start_side = axis.start_in(self.direction, mode);
        let placement = along.self_position(value, style).flipped_if(start_side != along.start);
        let start = low + placement.offset((high - low).non_negative() - size);
        if value.qualifier.is_some() {
            return Some(start);
        }
        // §4.4.1.2: it overflows the containing block as little as it can, and then at the end.
        let (least, most) = (low.min(Px::ZERO), high.max(extent) - size);
        Some(if start_side == Side::Low { start.min(most).max(least) } else { start.max(least).min(most) })
    }
}

/// Whether an automatic size fills the room between two insets.
fn stretches(value: Alignment, does_by_default: bool) -> bool {
    value.keyword == Align::Stretch || value.keyword == Align::Normal && does_by_default
}

impl Layout<'_> {
    /// The frame of an absolutely positioned box, with `auto` margins as zero.
    pub(super) fn absolute_frame(&mut self, id: BoxId, container: AbsoluteContainer, from: StaticPosition) -> Frame {
        let block = &self.context.tree[id];
        let mode = block.style.writing_mode();
        let style = block.style.logical(mode);
        let size = mode.logical_size(container.size);
        let within = ContainingBlock { edge_base: Some(container.edge_base()), ..ContainingBlock::of_size(mode, size) };
        let insets = self.context.insets(id, mode, size);
        let mut frame = self.edges_and_block_sizes(id, &within);
        let can_stretch = !matches!(block.content, BoxContent::Replaced(_) | BoxContent::Table(_));
        let has_inline_size = !style.inline_size().is_auto() || insets.line_left.and(insets.line_right).is_some();
        let follows_ratio = style.ratio().is_some() && has_inline_size;
        if let (Some(start), Some(end)) = (insets.block_start, insets.block_end)
            && stretches(container.alignment(Axis::Block, &block.style), can_stretch && !follows_ratio)
            && style.block_size().is_auto()
        {
            frame.stretch_block_size(size.block - start - end);
        }
        let auto = match (insets.line_left, insets.line_right) {
            (Some(left), Some(right)) => match container.alignment(Axis::Inline, &block.style).keyword {
                Align::Normal => AutoSize::Fill(size.inline - left - right),
                Align::Stretch => AutoSize::Stretch(size.inline - left - right),
                _ => AutoSize::Fit(size.inline - left - right),
            },
            (Some(inset), None) | (None, Some(inset)) => AutoSize::Fit(size.inline - inset),
            (None, None) => AutoSize::Fit(from.along(Axis::Inline, &block.style, container.size).room(size.inline)),
        };
        self.resolve_inline_size(id, &mut frame, Some(size.inline), auto);
        self.context.name_rule(id, &mut frame, SizingRule::Absolute, SizingRule::AbsoluteReplaced);
        frame
    }
}

impl LayoutContext<'_> {
    /// Completes the frame's margins and insets for a border box of this `block_size`. Gives that box in its container.
    pub(super) fn absolute_rect(
        &self,
        id: BoxId,
        frame: &mut Frame,
        block_size: Px,
        container: AbsoluteContainer,
        from: StaticPosition,
    ) -> Rect {
        let mode = frame.mode;
        let size = frame.mode.logical_size(container.size);
        let insets = self.insets(id, mode, size);
        let margins = self.tree[id].style.logical(mode).margin().map(|margin| margin.resolve(container.edge_base()));
        let outer = LogicalSize::new(frame.outer_inline_size(), block_size + frame.margin.block_sum());
        let style = &self.tree[id].style;
        let starts = container.direction.starts_in(mode);
        let is_orthogonal = container.direction.mode.is_orthogonal_to(mode);
        let inline = InsetEquation {
            insets: EachEnd::inline(insets),
            margins: EachEnd::inline(margins),
            size: frame.border_inline_size(),
            containing: size.inline,
            static_start: from.along(Axis::Inline, style, container.size).start(outer.inline),
            aligned_start: container.aligned_start(Axis::Inline, style, insets, outer.inline),
            starts_firm: !is_orthogonal,
        };
        let block = InsetEquation {
            insets: EachEnd::block(insets),
            margins: EachEnd::block(margins),
            size: block_size,
            containing: size.block,
            static_start: from.along(Axis::Block, style, container.size).start(outer.block),
            aligned_start: container.aligned_start(Axis::Block, style, insets, outer.block),
            starts_firm: is_orthogonal,
        };
        let (inline, block) = (inline.solve(starts.line_right), block.solve(starts.block_end));
        let insets = EachEnd::sides(inline.insets, block.insets);
        frame.margin = EachEnd::sides(inline.margins, block.margins);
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
