//! Floating boxes (CSS 2.1 §9.5, §10.3.5), and the blocks that must stay clear of them.

use super::floats::{Opening, SideSet};
use super::flow::{BlockContainer, Flow};
use crate::boxes::BoxId;
use crate::fragment::{LogicalBox, SizingRule};
use crate::geom::{LogicalPoint, LogicalSize, Px};
use crate::layout::breaking::{BreakToken, Continuation, Space};
use crate::layout::frame::{AutoSize, ContainingBlock, Frame};
use crate::layout::{Laid, Layout, SLACK};

impl Layout<'_> {
    pub(in crate::layout) fn float_frame(&mut self, id: BoxId, within: &ContainingBlock) -> Frame {
        let mut frame = self.frame(id, within, AutoSize::Fit(within.inline_size));
        self.context.name_rule(id, &mut frame, SizingRule::Float, SizingRule::FloatReplaced);
        frame
    }

    /// Places a float no higher than `block_start`. Gives its fragment, positioned in the flow, unless it has to wait
    /// for the next fragmentainer.
    pub(in crate::layout) fn place_float(
        &mut self,
        float: Continuation,
        block_start: Px,
        flow: &mut Flow,
    ) -> Option<Box<LogicalBox>> {
        let Continuation { id, containing_block, inline_offset, .. } = float;
        let style = &self.context.tree[id].style;
        let side = self.context.float_side(style);
        let sides = self.context.cleared_sides(style);
        let starts = float.token.is_none();
        let mut frame = self.float_frame(id, &containing_block);
        if !starts {
            frame.margin.block_start = Px::ZERO;
        }
        let inline_size = frame.outer_inline_size();
        let cleared = match flow.floats.block_end(sides) {
            Some(block_end) if starts => block_start.max(block_end),
            _ => block_start,
        };
        let at = flow.floats.position(
            side,
            inline_size,
            cleared,
            inline_offset..inline_offset + containing_block.inline_size,
            containing_block.rtl,
        );
        let corner = at + frame.margin.start_corner();
        frame.line_grid = flow.line_grid.map(|grid| grid.below(corner.block));

        let mut start = self.state.breaker.fork();
        start.has_content |= at.block > block_start;
        let may_wait = starts && start.has_content && flow.limit.is_some();
        let follows_waiting = flow.beside.iter().any(|earlier| earlier.token.is_none());
        if may_wait && (follows_waiting || sides.meets(flow.unfinished)) {
            flow.postpone(float, side);
            return None;
        }
        let space = Space { limit: flow.limit.map(|limit| limit - corner.block), token: float.token.as_ref() };
        let (Laid { mut fragment, token, .. }, inner) = self.flow(id, &frame, space, start);
        if may_wait
            && (inner.split_badly()
                || (token.is_none() && self.state.breaker.overflows(fragment.rect.block_size, space.limit)))
        {
            flow.postpone(float, side);
            return None;
        }

        let block_size = match (&token, flow.limit) {
            (Some(token), Some(limit)) if !token.ended => (limit - at.block).max(Px::ONE),
            _ => fragment.rect.block_size + frame.margin.block_sum(),
        };
        if !float.token.as_ref().is_some_and(|token| token.ended) {
            let mut shape = None;
            if style.shape_outside().is_some() {
                // The shape of a broken float runs on through its parts.
                let is_whole = starts && token.is_none();
                let whole = Frame { line_grid: None, ..self.float_frame(id, &containing_block) };
                let size = if is_whole { fragment.rect.block_size } else { self.measured(id, &whole).block_size };
                let above = whole.margin.block_start + whole.edges().block_start;
                let before = float.token.as_ref().map_or(Px::ZERO, |token| above + token.consumed);
                shape = self.float_area(id, &whole, size).map(|area| (area, before));
            }
            flow.floats.add(side, at, LogicalSize::new(inline_size, block_size), shape);
        }
        if flow.pinned.is_some() {
            flow.adjoining.insert(side);
        }
        if token.is_some() {
            flow.postpone(Continuation { token, ..float }, side);
        }
        fragment.rect = fragment.rect.translate(corner + containing_block.relative_offset(style));
        Some(fragment)
    }

    /// Lays out a block whose border box may not overlap floats, at `block_start` or below (§9.5). Its fragment is
    /// positioned in the flow.
    pub(super) fn beside_floats(
        &mut self,
        id: BoxId,
        block_start: Px,
        flow: &Flow,
        parent: &BlockContainer,
        token: Option<&BreakToken>,
    ) -> Laid {
        let (mut block_offset, mut block_size) = (block_start, Px::ZERO);
        loop {
            let opening =
                flow.floats.opening_for_box(block_offset, block_size, parent.span(), parent.containing_block.rtl);
            let (mut frame, inline_offset) = self.frame_in(id, opening, parent);
            let overlaps = inline_offset < opening.line_left && opening.line_left > parent.inline_offset
                || inline_offset + frame.border_inline_size() > opening.line_right + SLACK
                    && opening.line_right < parent.span().end
                || frame.border_inline_size() > opening.inline_size() + SLACK;
            if overlaps && let Some(below) = opening.below {
                block_offset = below;
                block_size = Px::ZERO;
                self.state.breaker.has_content = true;
                continue;
            }
            if flow.floats.narrow_below(block_offset, opening) {
                let needed = self.measured(id, &frame).block_size;
                if needed > block_size
                    && flow.floats.opening(block_offset, needed, parent.span()).inline_size() < opening.inline_size()
                {
                    block_size = needed;
                    continue;
                }
            }
            if let Some(grid) = flow.line_grid {
                if token.is_none() {
                    frame.sizing.snapped = self.snap_box(id, &frame, grid, block_offset);
                    frame.margin.block_start += frame.sizing.snapped;
                    block_offset += frame.sizing.snapped;
                }
                frame.line_grid = Some(grid.below(block_offset));
            }
            let mut laid =
                self.independent(id, &frame, Space { limit: flow.limit.map(|limit| limit - block_offset), token });
            laid.fragment.rect = laid.fragment.rect.translate(LogicalPoint::new(inline_offset, block_offset));
            return laid;
        }
    }

    /// The block's frame in an opening, and its left border edge. Its margins may lie under the floats.
    fn frame_in(&mut self, id: BoxId, opening: Opening, parent: &BlockContainer) -> (Frame, Px) {
        let within = &parent.containing_block;
        let span = parent.span();
        let margin = within.margins_on_page(&self.context.tree[id].style, self.context.page.is_left);
        let (mut line_left, mut line_right) = (span.start, span.end);
        if opening.below.is_some() {
            line_left = opening.line_left.max(span.start + margin.line_left.non_negative()) - margin.line_left;
            line_right = opening.line_right.min(span.end - margin.line_right.non_negative()) + margin.line_right;
        }
        let mut frame = self.frame(id, within, AutoSize::Fill(line_right - line_left));
        frame.share_margins(line_right - line_left, within);
        if frame.block_size.is_none() && frame.sizing.block_rule == SizingRule::Block {
            frame.sizing.block_rule = SizingRule::FlowRoot;
        }
        let inline_offset = line_left + frame.margin.line_left;
        // The room that floats take counts as margin, so that the widths still add up to the containing block's.
        frame.margin.line_left = inline_offset - span.start;
        frame.margin.line_right = span.end - inline_offset - frame.border_inline_size();
        (frame, inline_offset)
    }
}

impl Flow {
    fn postpone(&mut self, float: Continuation, side: super::floats::FloatSide) {
        if !float.token.as_ref().is_some_and(|token| token.ended) {
            self.unfinished.insert(side);
        }
        self.beside.push(float);
    }

    pub(super) fn floats_block_end(&self) -> Option<Px> {
        self.floats.block_end(SideSet { line_left: true, line_right: true })
    }
}
