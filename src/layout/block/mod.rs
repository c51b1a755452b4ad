//! Block formatting contexts (CSS 2.1 §9.4.1).

mod enclosing;
mod float;
mod floats;
mod flow;
mod marker;
mod shapes;
mod start_edge;

pub use enclosing::EnclosingBlock;
pub use floats::{FloatWidths, Opening};
pub use flow::{BlockContainer, EdgeRule, Flow, Margins};
pub use shapes::FloatArea;

use super::align::AlignAxis;
use super::axis::Axis;
use super::breaking::{BreakPoint, BreakToken, Continuation, Forced, Penalty, Resume, Space};
use super::closing::FlowContents;
use super::frame::{AutoSize, Frame};
use super::rhythm::LineGrid;
use super::{Baselines, Laid, Layout};
use crate::boxes::{BoxContent, BoxId, Breaks};
use crate::fragment::{LogicalBox, LogicalFragment};
use crate::geom::{LogicalPoint, LogicalRect, Px};
use crate::style::{Align, AlignQualifier, BreakBetween, ComputedStyle, MarginBreak};

/// How far a block-level box got.
enum PlacedBlock {
    Whole,
    Split(BreakToken),
    /// None of it is in this fragmentainer.
    Waits,
}

impl Layout<'_> {
    /// Lays out a block container that is the root of a formatting context.
    pub(super) fn flow_root(&mut self, id: BoxId, frame: &Frame, space: Space) -> Laid {
        let block_start = self.open(frame, space);
        let style = &self.context.tree[id].style;
        let edge_rule = match self.context.clips(id, frame.mode) {
            true if style.logical(frame.mode).overflow_inline().scrolls() => EdgeRule::Scrolls,
            true => EdgeRule::IsClipped,
            false => EdgeRule::Overflows,
        };
        let limit = self.inner_limit(id, frame, space);
        let lines_left = style.line_clamp().map(|clamp| clamp.lines);
        let floats = floats::Floats::new(self.context.habits);
        let mut flow = Flow { floats, block_offset: block_start, limit, edge_rule, lines_left, ..Flow::default() };
        flow.line_grid = LineGrid::inside(style, frame.line_grid, block_start);
        flow.fills_column = self.state.breaker.fills_column_with(id);
        flow.after_break = space.token.is_some_and(|token| token.forced.is_none());
        let mut container = BlockContainer {
            containing_block: frame.containing_block(style),
            inline_offset: frame.edges().line_left,
            origin: LogicalPoint::ZERO,
            end_edge: frame.edges().line_right,
            children: Vec::new(),
        };
        for continuation in space.token.iter().flat_map(|token| &token.beside) {
            self.resume_beside(continuation, &mut flow, &mut container);
        }
        let mut token = self.contents(id, &mut flow, &mut container, space.token);

        // §10.6.7. Margins alone never take another page.
        let with_margins = flow.edge().max(flow.floats_block_end().unwrap_or(block_start));
        let block_end = flow
            .limit
            .map_or(with_margins, |limit| with_margins.min(flow.block_offset.max(limit - frame.edges().block_end)));
        if token.is_none() && flow.unfinished != Default::default() {
            token = Some(BreakToken::default());
        }
        let contents = FlowContents { children: container.children, block_size: block_end - block_start, token };
        let (mut fragment, mut token) = self.close(id, frame, space, contents);
        let lowered = self.content_alignment(id, fragment.content_box().block_size - (block_end - block_start));
        if lowered != Px::ZERO && token.is_none() && space.token.is_none() {
            fragment.lower_children(lowered);
            let unaligned = std::mem::take(&mut flow.baselines);
            flow.baselines.extend(unaligned, lowered);
        }
        if !flow.beside.is_empty() {
            let token = token.get_or_insert(BreakToken { ended: true, ..BreakToken::default() });
            token.forced = token.forced.or_else(|| flow.beside.iter().find_map(|other| other.token.as_ref()?.forced));
            token.beside = flow.beside;
        }
        Laid { fragment, baselines: flow.baselines, token }
    }

    /// The part of a block container's `free` height that `align-content` puts above its content (CSS Align 3 §5.1.1).
    fn content_alignment(&self, id: BoxId, free: Px) -> Px {
        let style = &self.context.tree[id].style;
        let value = style.align_content();
        // Unless it is told otherwise, a block container's alignment is safe.
        let free = if value.qualifier == Some(AlignQualifier::Unsafe) { free } else { free.non_negative() };
        match value.keyword {
            Align::Normal if free > Px::ZERO && self.context.tree[id].is_form_control => free / 2,
            Align::Normal => Px::ZERO,
            _ => AlignAxis::of(style, Axis::Block).position(value).offset(free),
        }
    }

    fn resume_beside(&mut self, continuation: &Continuation, flow: &mut Flow, root: &mut BlockContainer) {
        let block_offset = flow.block_offset;
        let enclose = |fragment| enclosing::enclose(fragment, &continuation.enclosing, block_offset);
        if self.context.tree[continuation.id].style.is_floating() {
            let float = self.place_float(continuation.clone(), block_offset, flow);
            root.children.extend(float.map(LogicalFragment::Box).map(enclose));
            return;
        }
        let Continuation { id, containing_block, inline_offset, .. } = *continuation;
        let mut parent = BlockContainer {
            containing_block,
            inline_offset,
            origin: LogicalPoint::ZERO,
            end_edge: Px::ZERO,
            children: Vec::new(),
        };
        let beside_before = flow.beside.len();
        let after_break = flow.after_break;
        let had_content = self.state.breaker.has_content;
        self.block_level(id, flow, &mut parent, continuation.token.as_ref());
        root.children.extend(parent.children.into_iter().map(enclose));
        flow.enclose_beside(beside_before, &continuation.enclosing);
        flow.move_to(block_offset);
        flow.after_break = after_break;
        self.state.breaker.has_content = had_content;
    }

    /// Fills a block container with its lines or blocks, and its marker.
    fn contents(
        &mut self,
        id: BoxId,
        flow: &mut Flow,
        container: &mut BlockContainer,
        from: Option<&BreakToken>,
    ) -> Option<BreakToken> {
        let block = &self.context.tree[id];
        let marker = match block.marker {
            Some(marker) if from.is_none_or(|from| from.marker_waits) => {
                Some(self.start_marker(marker, container.containing_block.mode, flow))
            }
            _ => None,
        };
        let mut token = match (&block.content, from.map(|from| &from.resume)) {
            (BoxContent::Blocks(children), resume) => self.children(children, resume, flow, container),
            (BoxContent::Inline(_), None) => self.lines(id, None, flow, container),
            (BoxContent::Inline(_), Some(Resume::Lines(token))) => self.lines(id, Some(token), flow, container),
            _ => None,
        };
        match (marker, &mut token) {
            (Some(marker), Some(token)) if flow.baselines.first.is_none() => {
                self.withdraw_marker(marker, flow);
                token.marker_waits = true;
            }
            (Some(marker), _) => self.place_marker(marker, flow, container),
            (None, _) => {}
        }
        token
    }

    fn children(
        &mut self,
        children: &[BoxId],
        resume: Option<&Resume>,
        flow: &mut Flow,
        parent: &mut BlockContainer,
    ) -> Option<BreakToken> {
        let tree = self.context.tree;
        let mut previous: Option<Breaks> = None;
        let mut token = None;
        let start = match resume {
            None => 0,
            Some(&Resume::AtSpanner(index, _)) => index,
            Some(&Resume::AfterSpanner(index)) => {
                previous = Some(tree[children[index]].breaks);
                index + 1
            }
            Some(Resume::Child(index, inner)) => {
                token = inner.as_deref();
                *index
            }
            Some(_) => return None,
        };
        for (index, &id) in children.iter().enumerate().skip(start) {
            if flow.lines_left == Some(0) {
                break;
            }
            let child = &tree[id];
            let before = |forced: Option<Forced>| {
                Some(BreakToken { forced, resume: Resume::Child(index, None), ..BreakToken::default() })
            };
            // What is out of flow goes with the sibling after it when the one before it ends the page.
            let is_spanner = flow.fills_column && child.style.is_in_flow() && child.style.spans_columns();
            let next = match previous {
                // The break is one between the columns around the container.
                _ if is_spanner && child.breaks.before == BreakBetween::Column => None,
                _ if child.style.is_in_flow() => Some(id),
                _ if child.style.is_floating() && child.breaks.before.forces_page() => Some(id),
                Some(previous) if previous.after.forces_page() => {
                    children[index..].iter().copied().find(|&next| !tree[next].style.leaves_static_position())
                }
                _ => None,
            };
            if let (Some(previous), Some(next), Some(_)) = (previous, next, flow.limit) {
                let step = self.state.breaker.between(previous, tree[next].breaks, id);
                if step.breaks() {
                    return before(step.forced());
                }
            }
            if !child.style.is_in_flow() {
                self.out_of_flow(id, flow, parent);
                // CSS Break 3 §4.1: there is a break point between a float and the box next to it.
                if child.style.is_floating() && (previous.is_none() || child.breaks.after.forces_page()) {
                    previous = Some(child.breaks);
                }
                continue;
            }
            if is_spanner {
                let forced = Some(Forced::by_spanner(id));
                let resume = Resume::AtSpanner(index, id);
                return Some(BreakToken { forced, resume, ..BreakToken::default() });
            }

            let placed_before = parent.children.len();
            let beside_before = flow.beside.len();
            let baselines = flow.baselines;
            match self.block_level(id, flow, parent, token.take()) {
                PlacedBlock::Whole => previous = Some(child.breaks),
                PlacedBlock::Split(inner) if !self.state.breaker.retreat_to(BreakPoint::Before(id)) => {
                    let forced = inner.forced;
                    let resume = Resume::Child(index, Some(Box::new(inner)));
                    return Some(BreakToken { forced, resume, ..BreakToken::default() });
                }
                _ => {
                    self.state.breaker.retreat_to(BreakPoint::Before(id));
                    parent.children.truncate(placed_before);
                    flow.beside.truncate(beside_before);
                    flow.baselines = baselines;
                    return before(None);
                }
            }
        }
        None
    }

    fn out_of_flow(&mut self, id: BoxId, flow: &mut Flow, parent: &mut BlockContainer) {
        let BlockContainer { containing_block, inline_offset, .. } = *parent;
        let fragment = if self.context.tree[id].style.is_floating() {
            self.place_float(Continuation::new(id, containing_block, inline_offset), flow.edge(), flow)
        } else {
            Some(self.context.static_position(id, static_rect(&self.context.tree[id].style, flow, parent)))
        };
        if let Some(fragment) = fragment {
            parent.push(LogicalFragment::Box(fragment));
        }
    }

    fn block_level(
        &mut self,
        id: BoxId,
        flow: &mut Flow,
        parent: &mut BlockContainer,
        token: Option<&BreakToken>,
    ) -> PlacedBlock {
        let style = &self.context.tree[id].style;
        let within = parent.containing_block;
        if token.is_none() && self.context.cleared_sides(style).meets(flow.unfinished) {
            self.state.breaker.take(flow.penalty_at_start().min(Penalty::AVOID_BETWEEN));
            return PlacedBlock::Waits;
        }
        let mut frame = self.frame(id, &within, AutoSize::Fill(within.inline_size));
        frame.share_margins(within.inline_size, &within);
        let outer_pin = flow.pinned;
        flow.after_break = match style.margin_break() {
            MarginBreak::Keep if token.is_none() => false,
            MarginBreak::Discard if flow.limit.is_some() && !self.state.breaker.has_content => true,
            _ => flow.after_break,
        };
        let (block_start, cleared) = if token.is_none() {
            self.block_start_edge(id, &frame, parent.inline_offset, flow)
        } else {
            (flow.edge(), false)
        };
        let (mut fragment, token) = if self.context.is_independent(id, within.mode) {
            let Some(laid) = self.independent_block(id, block_start, flow, parent, token) else {
                self.state.breaker.take(flow.penalty_at_start());
                return PlacedBlock::Waits;
            };
            laid
        } else {
            let corner = LogicalPoint::new(parent.inline_offset + frame.margin.line_left, block_start);
            let outer_pin = if cleared { None } else { outer_pin };
            let limit = flow.limit;
            let is_monolithic = self.context.is_monolithic(id, within.mode);
            if is_monolithic {
                let block_end = block_start + frame.block_size.unwrap_or_default() + frame.edges().block_sum();
                if self.state.breaker.must_wait(block_end, limit) {
                    self.state.breaker.take(flow.penalty_at_start());
                    return PlacedBlock::Waits;
                }
                flow.limit = None;
            }
            let entry = BlockEntry { corner, outer_pin, token };
            let beside_before = flow.beside.len();
            let laid = self.within(id, |layout| layout.nested_block(id, &frame, entry, flow));
            if flow.beside.len() > beside_before {
                let block = self.context.enclosing_block(id, &frame, corner.inline, within.relative_offset(style));
                flow.enclose_beside(beside_before, block.as_slice());
            }
            flow.limit = limit;
            self.state.breaker.has_content |= is_monolithic;
            laid
        };
        flow.margins.add(fragment.margin.block_end);
        fragment.rect = fragment.rect.translate(within.relative_offset(style));
        parent.push(LogicalFragment::Box(fragment));
        match token {
            Some(token) if !token.ended => PlacedBlock::Split(token),
            Some(token) => {
                flow.beside
                    .push(Continuation { token: Some(token), ..Continuation::new(id, within, parent.inline_offset) });
                PlacedBlock::Whole
            }
            None => PlacedBlock::Whole,
        }
    }

    /// Places a block that has a formatting context of its own, unless it cannot be split and does not fit.
    fn independent_block(
        &mut self,
        id: BoxId,
        block_start: Px,
        flow: &mut Flow,
        parent: &BlockContainer,
        token: Option<&BreakToken>,
    ) -> Option<(Box<LogicalBox>, Option<BreakToken>)> {
        let Laid { fragment, baselines, token } = self.beside_floats(id, block_start, flow, parent, token);
        let block = &self.context.tree[id];
        if self.context.is_monolithic(id, parent.containing_block.mode) {
            if self.state.breaker.must_wait(fragment.rect.block_end(), flow.limit) {
                return None;
            }
            self.state.breaker.has_content = true;
        }
        let in_line = match block.content {
            BoxContent::Table(_) => None,
            BoxContent::Blocks(_) | BoxContent::Inline(_) if block.style.is_scroll_container() => {
                Some(fragment.rect.block_size + fragment.margin.block_end)
            }
            _ => baselines.in_line,
        };
        flow.baselines.extend(Baselines { in_line, ..baselines }, fragment.rect.block);
        flow.move_to(fragment.rect.block_end());
        Some((fragment, token))
    }

    /// Lays out a block container that shares its parent's formatting context (§10.6.3).
    fn nested_block(
        &mut self,
        id: BoxId,
        frame: &Frame,
        entry: BlockEntry,
        flow: &mut Flow,
    ) -> (Box<LogicalBox>, Option<BreakToken>) {
        let block = &self.context.tree[id];
        let corner = entry.corner;
        let limit = flow.limit;
        let space = Space { limit: limit.map(|limit| limit - corner.block), token: entry.token };
        let block_start = corner.block + self.open(frame, space);
        if entry.token.is_some() {
            // Its children's margins adjoin the break, not its own top edge.
            flow.block_offset = block_start;
        } else if block_start == corner.block {
            flow.pin(Some(block_start));
        } else {
            flow.move_to(block_start);
        }
        let containing_block = frame.containing_block(&block.style);
        let mut container = BlockContainer {
            containing_block,
            inline_offset: corner.inline + frame.edges().line_left,
            origin: corner,
            end_edge: frame.edges().line_right,
            children: Vec::new(),
        };
        flow.limit = self.inner_limit(id, frame, space).map(|inner| inner + corner.block);
        let had_content = self.state.breaker.has_content;
        let outer_grid = flow.line_grid;
        flow.line_grid = LineGrid::inside(&block.style, outer_grid, block_start);
        let token = self.contents(id, flow, &mut container, space.token);
        flow.limit = limit;
        flow.line_grid = outer_grid;
        // What follows a box of no height still stands at the top of the fragmentainer.
        if frame.block_size == Some(Px::ZERO) && token.is_none() {
            self.state.breaker.has_content = had_content;
        }

        let through = flow.pinned.is_some() && frame.can_collapse_through() && token.is_none();
        let keeps_margins = frame.edges().block_end != Px::ZERO || flow.after_clearance;
        if !through && (flow.pinned.is_some() || keeps_margins) {
            let content_block_end = flow.block_offset;
            flow.settle();
            flow.block_offset = limit.map_or(flow.block_offset, |limit| {
                flow.block_offset.min(content_block_end.max(limit - frame.edges().block_end))
            });
        }
        let block_size = if through { Px::ZERO } else { flow.block_offset - block_start };
        let (mut fragment, token) =
            self.close(id, frame, space, FlowContents { children: container.children, block_size, token });
        fragment.rect = fragment.rect.translate(corner);
        if through {
            flow.pin(entry.outer_pin);
        } else if frame.block_size.is_some() || fragment.rect.block_end() != flow.block_offset {
            // The last child's margin no longer adjoins this block's.
            flow.move_to(fragment.rect.block_end());
        }
        (fragment, token)
    }
}

/// Where a positioned box that stands among blocks would have been. An inline one would have had a line to itself.
fn static_rect(style: &ComputedStyle, flow: &Flow, parent: &BlockContainer) -> LogicalRect {
    let within = parent.containing_block;
    let block_offset = flow.edge();
    if !style.was_inline() {
        return LogicalRect::new(parent.inline_offset, block_offset, within.inline_size, Px::ZERO);
    }
    let opening = flow.floats.opening(block_offset, Px::ZERO, parent.span());
    let indent = style.text_indent().length.resolve(within.inline_size);
    let start = if within.rtl { opening.line_left } else { opening.line_left + indent };
    let inline_offset =
        start + super::inline::free_room_at_left(within.align, within.rtl, opening.inline_size() - indent);
    LogicalRect::new(inline_offset, block_offset, Px::ZERO, Px::ZERO)
}

/// The state in which a nested block starts.
struct BlockEntry<'t> {
    corner: LogicalPoint,
    /// The edge of the enclosing blocks that are still open if margins collapse through this one.
    outer_pin: Option<Px>,
    token: Option<&'t BreakToken>,
}
