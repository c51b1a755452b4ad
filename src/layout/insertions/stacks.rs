//! The boxes at the two ends of a region: floats at its start, and floats and then footnotes at its end.

use super::{ENDLESS, Region, Waiting};
use crate::boxes::BoxId;
use crate::fragment::{LogicalBox, LogicalFragment};
use crate::geom::{LogicalPoint, Px};
use crate::layout::breaking::{Breaker, Space};
use crate::layout::columns::content_end;
use crate::layout::frame::{AutoSize, ContainingBlock, Frame};
use crate::layout::rhythm::LineGrid;
use crate::layout::{Laid, Layout, SLACK};
use crate::style::Float;

/// Boxes one below the other, positioned from the start of the first.
#[derive(Default)]
struct InsertionStack {
    boxes: Vec<LogicalFragment>,
    size: Px,
}

#[derive(Default)]
pub struct Stacks {
    at_start: InsertionStack,
    at_end: InsertionStack,
    /// Where the flow starts, and how much room it has.
    pub(super) start: Px,
    pub(super) room: Px,
    /// What waits for the next region.
    pub left: Vec<Waiting>,
    /// Whether it is the `max-height` of the footnote area that limits the notes.
    pub(super) is_capped: bool,
    line_grid: Option<LineGrid>,
}

impl Stacks {
    pub fn is_empty(&self) -> bool {
        self.at_start.boxes.is_empty() && self.at_end.boxes.is_empty()
    }

    /// Puts the boxes before and after the `children` of the region, and gives where the last of those after them ends.
    /// They stand at the region's end, or else after the flow, which ends at `flow_end`.
    pub fn surround(&mut self, children: &mut Vec<LogicalFragment>, flow_end: Px, follows_flow: bool) -> Option<Px> {
        children.splice(..0, self.at_start.boxes.drain(..));
        if self.at_end.boxes.is_empty() {
            return None;
        }
        let mut start = self.start + self.room;
        if follows_flow || self.room > ENDLESS / 2 {
            start = start.min(self.line_grid.map_or(flow_end, |grid| grid.round_up(flow_end)));
        }
        self.at_end.boxes.iter_mut().for_each(|own| own.translate(LogicalPoint::new(Px::ZERO, start)));
        children.append(&mut self.at_end.boxes);
        Some(start + self.at_end.size)
    }

    /// The room that all the boxes take.
    pub fn size(&self) -> Px {
        self.at_start.size + self.at_end.size
    }
}

/// Where a box is laid out among others.
#[derive(Clone, Copy)]
pub(super) struct InsertionSlot {
    /// The start of its margin box.
    pub start: Px,
    pub limit: Option<Px>,
    /// Whether it may leave the slot empty.
    pub may_wait: bool,
    pub line_grid: Option<LineGrid>,
}

impl Layout<'_> {
    /// Stacks as many of the boxes as fit, in order. Footnotes leave `least_flow` to the flow.
    pub(super) fn stack(&mut self, region: &Region, mut boxes: Vec<Waiting>, least_flow: Px) -> Stacks {
        let mut stacks = Stacks { line_grid: region.line_grid, ..Stacks::default() };
        let mut notes = Vec::new();
        let mut floats_wait = false;
        self.put_in_order(&mut boxes);
        boxes.reverse();
        while let Some(mut next) = boxes.pop() {
            match self.float_of(next.id) {
                Float::Footnote => notes.push(next),
                float if float.is_sidenote() || floats_wait => stacks.left.push(next),
                _ => {
                    boxes.extend(next.split_off_followers());
                    let (inner, rest) = self.stack_float(region, next, &mut stacks);
                    boxes.extend(inner.into_iter().rev());
                    floats_wait = rest.is_some();
                    stacks.left.extend(rest);
                }
            }
        }
        // On a line grid the stack at the end starts a whole number of steps into the region.
        let end_of = |size: Px| region.line_grid.map_or(size, |grid| grid.round_down(size));
        if !notes.is_empty() {
            self.put_in_order(&mut notes);
            let before = stacks.at_start.size + least_flow;
            let limit = region.block_size - region.line_grid.map_or(before, |grid| grid.round_up(before));
            let slot = InsertionSlot {
                start: stacks.at_end.size,
                limit: Some(limit),
                may_wait: region.may_wait || !stacks.is_empty(),
                line_grid: region.line_grid,
            };
            let area = self.footnote_area(region, notes, slot);
            if let Some(fragment) = area.fragment {
                stacks.at_end.size = fragment.rect.block_end() + fragment.margin.block_end;
                stacks.at_end.boxes.push(LogicalFragment::Box(fragment));
            }
            stacks.is_capped = area.is_capped;
            stacks.left.extend(area.left);
        }
        let end = if stacks.at_end.boxes.is_empty() {
            region.block_size
        } else {
            end_of(region.block_size - stacks.at_end.size)
        };
        stacks.start = stacks.at_start.size;
        stacks.room = (end - stacks.start).non_negative();
        stacks
    }

    /// What has started comes first, and the others in document order.
    pub(super) fn put_in_order(&self, boxes: &mut [Waiting]) {
        boxes.sort_by_key(|own| (own.token.is_none(), self.order_of(own.id)));
    }

    /// Adds a float if it fits. One that fits in no region starts in an empty one, and goes on. Gives the boxes that it
    /// anchors, and what is left of it.
    fn stack_float(
        &mut self,
        region: &Region,
        mut float: Waiting,
        stacks: &mut Stacks,
    ) -> (Vec<Waiting>, Option<Waiting>) {
        let is_at_end = match self.float_of(float.id) {
            Float::Top => false,
            Float::Bottom => true,
            Float::Snap if float.is_near_end => true,
            _ => !stacks.at_end.boxes.is_empty(),
        };
        let room = region.block_size - stacks.size();
        let may_wait = region.may_wait || !stacks.is_empty();
        let stack = if is_at_end { &mut stacks.at_end } else { &mut stacks.at_start };
        let frame = self.inserted_frame(float.id, &region.within);
        let slot = InsertionSlot { start: stack.size, limit: None, may_wait: false, line_grid: region.line_grid };
        let fits = |laid: &Laid| laid.fragment.rect.block_end() - slot.start <= room + SLACK;
        let laid = match self.lay_inserted(&float, &frame, slot).filter(fits) {
            None if !may_wait => self.lay_inserted(&float, &frame, InsertionSlot { limit: Some(room), ..slot }),
            whole => whole,
        };
        let Some(Laid { mut fragment, token, .. }) = laid else {
            float.is_near_end = false;
            return (Vec::new(), Some(float));
        };
        stack.size = (fragment.rect.block_end() + fragment.margin.block_end).min(stack.size + room).max(stack.size);
        let inner = self.context.claim_anchors(&mut fragment, region.reference);
        shift_relatively(&mut fragment, &region.within);
        stack.boxes.push(LogicalFragment::Box(fragment));
        (
            inner.into_iter().map(|anchor| Waiting::new(anchor.id)).collect(),
            token.map(|token| Waiting::rest(float.id, token)),
        )
    }

    /// No text stands beside an inserted box, so it is sized as a block is.
    pub(super) fn inserted_frame(&mut self, id: BoxId, within: &ContainingBlock) -> Frame {
        let within = ContainingBlock { rtl: self.context.tree[id].style.is_rtl(), ..*within };
        let mut frame = self.frame(id, &within, AutoSize::Fill(within.inline_size));
        frame.share_margins(within.inline_size, &within);
        frame
    }

    /// The block size of a box's margin box, if nothing broke it.
    pub(super) fn whole_block_size(&mut self, id: BoxId, region: &Region) -> Px {
        let frame = self.inserted_frame(id, &region.within);
        self.measured(id, &frame).block_size + frame.margin.block_sum()
    }

    /// The part of a box that a slot holds, in its place. None if it had better wait.
    pub(super) fn lay_inserted(&mut self, own: &Waiting, frame: &Frame, slot: InsertionSlot) -> Option<Laid> {
        let start = slot.start + if own.token.is_some() { Px::ZERO } else { frame.margin.block_start };
        let frame = Frame { line_grid: slot.line_grid.map(|grid| grid.below(start)), ..frame.clone() };
        let space = Space { limit: slot.limit.map(|limit| limit - start), token: own.token.as_ref() };
        let mut breaker = Breaker::default();
        breaker.has_content = slot.may_wait;
        let (mut laid, inner) = self.flow(own.id, &frame, space, breaker);
        if laid.token.is_some() {
            // What is cut ends at the limit, even if its first line passes that.
            laid.fragment.rect.block_size = laid.fragment.rect.block_size.max(content_end(&laid.fragment));
        }
        let overflows = space.limit.is_some_and(|limit| laid.fragment.rect.block_size > limit + SLACK);
        if slot.may_wait && (inner.took_last_resort() || overflows) {
            return None;
        }
        laid.fragment.rect = laid.fragment.rect.translate(LogicalPoint::new(frame.margin.line_left, start));
        Some(laid)
    }
}

pub(super) fn shift_relatively(fragment: &mut LogicalBox, within: &ContainingBlock) {
    fragment.rect = fragment.rect.translate(within.relative_offset(&fragment.style));
}
