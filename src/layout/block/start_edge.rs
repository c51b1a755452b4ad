//! Where a block's top border edge lies: the margins that collapse at it (CSS 2.1 §8.3.1), and clearance (§9.5.2).
//!
//! Descendants' margins take part, so they are looked up ahead. Floats inside the block then have their final position
//! at once, and nothing is laid out twice.

use super::floats::{FloatSide, SideSet};
use super::flow::{Flow, Margins};
use crate::boxes::{BoxContent, BoxId, InlineItem};
use crate::geom::Px;
use crate::layout::context::LayoutContext;
use crate::layout::frame::{AutoSize, ContainingBlock, Frame};
use crate::layout::{Layout, SLACK};
use crate::style::{Clear, ComputedStyle};

impl LayoutContext<'_> {
    pub(in crate::layout) fn float_side(&self, style: &ComputedStyle) -> FloatSide {
        if style.float().is_left(self.page.is_left) { FloatSide::Left } else { FloatSide::Right }
    }

    pub(in crate::layout) fn cleared_sides(&self, style: &ComputedStyle) -> SideSet {
        let (line_left, line_right) = match style.clear() {
            Clear::None => (false, false),
            Clear::Left => (true, false),
            Clear::Right => (false, true),
            Clear::Both => (true, true),
            Clear::Outside => (self.page.is_left, !self.page.is_left),
            Clear::Inside => (!self.page.is_left, self.page.is_left),
        };
        SideSet { line_left, line_right }
    }
}

/// What adjoins a top edge.
#[derive(Clone, Copy, Default)]
struct Adjoining {
    margins: Margins,
    floats: SideSet,
    /// The room that those floats take at the edge.
    float_inline_size: Px,
}

impl Flow {
    /// Whether a box that clears `sides` and follows `margins` has clearance. It always has after an adjoining float,
    /// which its margin would otherwise drag along.
    fn needs_clearance(&self, sides: SideSet, floats: SideSet, margins: Margins) -> bool {
        sides.meets(floats)
            || sides.meets(self.adjoining)
            || self.floats.block_end(sides).is_some_and(|block_end| block_end > self.edge_after(margins))
    }
}

impl Layout<'_> {
    /// Adds the block's top margin to the flow. Gives its top border edge, and whether it has clearance. Its
    /// containing block starts at `inline_offset`.
    pub(super) fn block_start_edge(
        &mut self,
        id: BoxId,
        frame: &Frame,
        inline_offset: Px,
        flow: &mut Flow,
    ) -> (Px, bool) {
        let sides = self.context.cleared_sides(&self.context.tree[id].style);
        let floats_block_end = flow.floats.block_end(sides);
        let mut adjoining = Adjoining::default();
        if flow.pinned.is_none() || floats_block_end.is_some() {
            self.adjoin(id, frame, inline_offset, flow, &mut adjoining);
        }
        let needs_clearance =
            floats_block_end.is_some() && flow.needs_clearance(sides, SideSet::default(), adjoining.margins);
        let clearance = if needs_clearance { floats_block_end } else { None };
        let block_start = clearance.or(flow.pinned).unwrap_or_else(|| flow.edge_after(adjoining.margins));
        if clearance.is_some() {
            flow.move_to(block_start - adjoining.margins.collapsed());
            flow.after_clearance = true;
            self.state.breaker.has_content = true;
        }
        flow.margins.add(frame.margin.block_start);
        (block_start, clearance.is_some())
    }

    /// Collects what adjoins the block's top edge from within. True if margins collapse through the block.
    fn adjoin(&mut self, id: BoxId, frame: &Frame, inline_offset: Px, flow: &Flow, found: &mut Adjoining) -> bool {
        let tree = self.context.tree;
        found.margins.add(frame.margin.block_start);
        if self.context.is_independent(id, frame.mode) || frame.edges().block_start != Px::ZERO {
            return false;
        }
        match &tree[id].content {
            BoxContent::Inline(content) if content.is_empty => {
                for item in &content.items {
                    if let InlineItem::Float(float) = item {
                        found.floats.insert(self.context.float_side(&tree[*float].style));
                    }
                }
            }
            BoxContent::Blocks(children) => {
                let inner = frame.containing_block(&tree[id].style);
                let inner_offset = inline_offset + frame.margin.line_left + frame.edges().line_left;
                for &child in children {
                    if !self.adjoin_child(child, &inner, inner_offset, flow, found) {
                        return false;
                    }
                }
            }
            _ => return false,
        }
        frame.can_collapse_through() && tree[id].marker.is_none()
    }

    fn adjoin_child(
        &mut self,
        id: BoxId,
        within: &ContainingBlock,
        inline_offset: Px,
        flow: &Flow,
        found: &mut Adjoining,
    ) -> bool {
        let child = &self.context.tree[id];
        if flow.fills_column && child.style.spans_columns() {
            return false;
        }
        if child.style.is_floating() {
            found.floats.insert(self.context.float_side(&child.style));
            let frame = self.float_frame(id, within);
            let is_flat = matches!(&child.content, BoxContent::Blocks(children) if children.is_empty())
                && frame.can_collapse_through()
                && frame.margin.block_sum() <= Px::ZERO;
            let beside = found.float_inline_size + if is_flat { Px::ZERO } else { frame.outer_inline_size() };
            if beside <= within.inline_size || found.float_inline_size == Px::ZERO {
                found.float_inline_size = beside;
            }
        }
        if !child.style.is_in_flow() {
            return true;
        }
        let mut frame = self.frame(id, within, AutoSize::Fill(within.inline_size));
        frame.share_margins(within.inline_size, within);
        let mut with_child = *found;
        let through = self.adjoin(id, &frame, inline_offset, flow, &mut with_child);
        let sides = self.context.cleared_sides(&child.style);
        if flow.needs_clearance(sides, found.floats, with_child.margins) {
            let follows_adjoining = sides.meets(found.floats) || sides.meets(flow.adjoining);
            if self.context.habits.cleared_root_moves_parent
                && self.context.is_independent(id, within.mode)
                && !follows_adjoining
            {
                *found = with_child;
            }
            return false;
        }
        // A box that floats push down parts from its parent's margin, as if it had clearance.
        let opening = flow.floats.opening(
            flow.edge_after(with_child.margins),
            Px::ZERO,
            inline_offset..inline_offset + within.inline_size,
        );
        let room = opening.inline_size() - found.float_inline_size;
        if room < within.inline_size
            && self.context.is_independent(id, within.mode)
            && self.frame(id, within, AutoSize::Fill(room)).border_inline_size() > room + SLACK
        {
            return false;
        }
        *found = with_child;
        if through {
            found.margins.add(frame.margin.block_end);
        }
        through
    }
}
