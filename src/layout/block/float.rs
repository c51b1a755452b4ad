//! Floating boxes (CSS 2.1 §9.5, §10.3.5), and the blocks that must stay clear of them.

use super::floats::{Opening, SideSet};
use super::flow::{Container, Flow};
use super::top_edge::{cleared_sides, float_side};
use crate::boxes::BoxId;
use crate::fragment::{BoxFragment, Rule};
use crate::geom::{Point, Px, Size};
use crate::layout::breaking::{BreakToken, Continuation, Space};
use crate::layout::frame::{AutoWidth, ContainingBlock, Frame};
use crate::layout::{Laid, Layout, SLACK};

impl Layout<'_> {
    pub(in crate::layout) fn float_frame(&mut self, id: BoxId, within: &ContainingBlock) -> Frame {
        let mut frame = self.frame(id, within, AutoWidth::Fit(within.width));
        self.name_rule(id, &mut frame, Rule::Float, Rule::FloatReplaced);
        frame
    }

    /// Places a float no higher than `top`. Gives its fragment, positioned in the flow, unless it has to wait for the
    /// next fragmentainer.
    pub(in crate::layout) fn place_float(
        &mut self,
        float: Continuation,
        top: Px,
        flow: &mut Flow,
    ) -> Option<Box<BoxFragment>> {
        let Continuation { id, containing_block, x, .. } = float;
        let style = &self.tree[id].style;
        let (side, sides) = (float_side(style), cleared_sides(style));
        let starts = float.token.is_none();
        let mut frame = self.float_frame(id, &containing_block);
        if !starts {
            frame.margin.top = Px::ZERO;
        }
        let width = frame.outer_width();
        let cleared = flow.floats.bottom(sides).filter(|_| starts).map_or(top, |bottom| top.max(bottom));
        let at = flow.floats.position(side, width, cleared, x..x + containing_block.width, containing_block.rtl);
        let corner = at + frame.margin.top_left();

        let mut start = self.breaker.fork();
        start.has_content |= at.y > top;
        let may_wait = starts && start.has_content && flow.limit.is_some();
        let follows_waiting = flow.beside.iter().any(|earlier| earlier.token.is_none());
        if may_wait && (follows_waiting || sides.meets(flow.unfinished)) {
            flow.postpone(float, side);
            return None;
        }
        let space = Space { limit: flow.limit.map(|limit| limit - corner.y), token: float.token.as_ref() };
        let (Laid { mut fragment, token, .. }, inner) = self.flow(id, &frame, space, start);
        if may_wait
            && (inner.split_badly() || (token.is_none() && self.breaker.overflows(fragment.rect.height, space.limit)))
        {
            flow.postpone(float, side);
            return None;
        }

        let height = match (&token, flow.limit) {
            (Some(token), Some(limit)) if !token.ended => (limit - at.y).max(Px::ONE),
            _ => fragment.rect.height + frame.margin.vertical(),
        };
        if !float.token.as_ref().is_some_and(|token| token.ended) {
            flow.floats.add(side, at, Size::new(width, height));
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

    /// Lays out a block whose border box may not overlap floats, at `top` or below (§9.5). Its fragment is positioned
    /// in the flow.
    pub(super) fn beside_floats(
        &mut self,
        id: BoxId,
        top: Px,
        flow: &Flow,
        parent: &Container,
        token: Option<&BreakToken>,
    ) -> Laid {
        let (mut y, mut height) = (top, Px::ZERO);
        loop {
            let opening = flow.floats.opening_for_box(y, height, parent.span(), parent.containing_block.rtl);
            let (frame, x) = self.frame_in(id, opening, parent);
            let overlaps = x < opening.left && opening.left > parent.x
                || x + frame.border_width() > opening.right + SLACK && opening.right < parent.span().end
                || frame.border_width() > opening.width() + SLACK;
            if let Some(below) = opening.below.filter(|_| overlaps) {
                (y, height) = (below, Px::ZERO);
                self.breaker.has_content = true;
                continue;
            }
            if flow.floats.narrow_below(y, opening) {
                let needed = self.measured(id, &frame).height;
                if needed > height && flow.floats.opening(y, needed, parent.span()).width() < opening.width() {
                    height = needed;
                    continue;
                }
            }
            let mut laid = self.independent(id, &frame, Space { limit: flow.limit.map(|limit| limit - y), token });
            laid.fragment.rect = laid.fragment.rect.translate(Point::new(x, y));
            return laid;
        }
    }

    /// The block's frame in an opening, and its left border edge. Its margins may lie under the floats.
    fn frame_in(&mut self, id: BoxId, opening: Opening, parent: &Container) -> (Frame, Px) {
        let (within, span) = (&parent.containing_block, parent.span());
        let margin = within.margins(&self.tree[id].style);
        let (mut left, mut right) = (span.start, span.end);
        if opening.below.is_some() {
            left = opening.left.max(span.start + margin.left.non_negative()) - margin.left;
            right = opening.right.min(span.end - margin.right.non_negative()) + margin.right;
        }
        let mut frame = self.frame(id, within, AutoWidth::Fill(right - left));
        frame.share_margins(right - left, within);
        if frame.height.is_none() && frame.sizing.height == Rule::Block {
            frame.sizing.height = Rule::FlowRoot;
        }
        let x = left + frame.margin.left;
        // The room that floats take counts as margin, so that the widths still add up to the containing block's.
        frame.margin.left = x - span.start;
        frame.margin.right = span.end - x - frame.border_width();
        (frame, x)
    }
}

impl Flow {
    fn postpone(&mut self, float: Continuation, side: super::floats::Side) {
        if !float.token.as_ref().is_some_and(|token| token.ended) {
            self.unfinished.insert(side);
        }
        self.beside.push(float);
    }

    pub(super) fn floats_bottom(&self) -> Option<Px> {
        self.floats.bottom(SideSet { left: true, right: true })
    }
}
