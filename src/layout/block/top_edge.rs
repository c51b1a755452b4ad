//! Where a block's top border edge lies: the margins that collapse at it (CSS 2.1 §8.3.1), and clearance (§9.5.2).
//!
//! Descendants' margins take part, so they are looked up ahead. Floats inside the block then have their final position
//! at once, and nothing is laid out twice.

use super::floats::{Side, SideSet};
use super::flow::{Flow, Margins};
use crate::boxes::{BoxId, Content, InlineItem};
use crate::geom::Px;
use crate::layout::frame::{AutoWidth, ContainingBlock, Frame};
use crate::layout::{Layout, SLACK};
use crate::style::{Clear, ComputedStyle, Float};

pub fn float_side(style: &ComputedStyle) -> Side {
    if style.float() == Float::Right { Side::Right } else { Side::Left }
}

pub fn cleared_sides(style: &ComputedStyle) -> SideSet {
    let clear = style.clear();
    SideSet { left: matches!(clear, Clear::Left | Clear::Both), right: matches!(clear, Clear::Right | Clear::Both) }
}

/// What adjoins a top edge.
#[derive(Clone, Copy, Default)]
struct Adjoining {
    margins: Margins,
    floats: SideSet,
    /// The room that those floats take at the edge.
    float_width: Px,
}

impl Flow {
    /// Whether a box that clears `sides` and follows `margins` has clearance. It always has after an adjoining float,
    /// which its margin would otherwise drag along.
    fn needs_clearance(&self, sides: SideSet, floats: SideSet, margins: Margins) -> bool {
        sides.meets(floats)
            || sides.meets(self.adjoining)
            || self.floats.bottom(sides).is_some_and(|bottom| bottom > self.edge_after(margins))
    }
}

impl Layout<'_> {
    /// Adds the block's top margin to the flow. Gives its top border edge, and whether it has clearance. Its
    /// containing block starts at `x`.
    pub(super) fn top_edge(&mut self, id: BoxId, frame: &Frame, x: Px, flow: &mut Flow) -> (Px, bool) {
        let sides = cleared_sides(&self.tree[id].style);
        let floats_bottom = flow.floats.bottom(sides);
        let mut adjoining = Adjoining::default();
        if flow.pinned.is_none() || floats_bottom.is_some() {
            self.adjoin(id, frame, x, flow, &mut adjoining);
        }
        let clearance = floats_bottom.filter(|_| flow.needs_clearance(sides, SideSet::default(), adjoining.margins));
        let top = clearance.or(flow.pinned).unwrap_or_else(|| flow.edge_after(adjoining.margins));
        if clearance.is_some() {
            flow.move_to(top - adjoining.margins.collapsed());
            flow.after_clearance = true;
            self.breaker.has_content = true;
        }
        flow.margins.add(frame.margin.top);
        (top, clearance.is_some())
    }

    /// Collects what adjoins the block's top edge from within. True if margins collapse through the block.
    fn adjoin(&mut self, id: BoxId, frame: &Frame, x: Px, flow: &Flow, found: &mut Adjoining) -> bool {
        let tree = self.tree;
        found.margins.add(frame.margin.top);
        if self.is_independent(id) || frame.edges().top != Px::ZERO {
            return false;
        }
        match &tree[id].content {
            Content::Inline(content) if content.is_empty => {
                for item in &content.items {
                    if let InlineItem::Float(float) = item {
                        found.floats.insert(float_side(&tree[*float].style));
                    }
                }
            }
            Content::Blocks(children) => {
                let inner = frame.containing_block(&tree[id].style);
                if !children.iter().all(|&child| {
                    self.adjoin_child(child, &inner, x + frame.margin.left + frame.edges().left, flow, found)
                }) {
                    return false;
                }
            }
            _ => return false,
        }
        frame.can_collapse_through() && tree[id].marker.is_none()
    }

    fn adjoin_child(&mut self, id: BoxId, within: &ContainingBlock, x: Px, flow: &Flow, found: &mut Adjoining) -> bool {
        let child = &self.tree[id];
        if child.style.is_floating() {
            found.floats.insert(float_side(&child.style));
            let frame = self.float_frame(id, within);
            let is_flat = matches!(&child.content, Content::Blocks(children) if children.is_empty())
                && frame.can_collapse_through()
                && frame.margin.vertical() <= Px::ZERO;
            let beside = found.float_width + if is_flat { Px::ZERO } else { frame.outer_width() };
            found.float_width =
                if beside <= within.width || found.float_width == Px::ZERO { beside } else { found.float_width };
        }
        if !child.style.is_in_flow() {
            return true;
        }
        let mut frame = self.frame(id, within, AutoWidth::Fill(within.width));
        frame.share_margins(within.width, within);
        let mut with_child = *found;
        let through = self.adjoin(id, &frame, x, flow, &mut with_child);
        let sides = cleared_sides(&child.style);
        if flow.needs_clearance(sides, found.floats, with_child.margins) {
            // Chromium lets the margin of a formatting context's root move its parent all the same.
            let follows_adjoining = sides.meets(found.floats) || sides.meets(flow.adjoining);
            if self.sources.options.round_metrics && self.is_independent(id) && !follows_adjoining {
                *found = with_child;
            }
            return false;
        }
        // A box that floats push down parts from its parent's margin, as if it had clearance.
        let opening = flow.floats.opening(flow.edge_after(with_child.margins), Px::ZERO, x..x + within.width);
        let room = opening.width() - found.float_width;
        if room < within.width
            && self.is_independent(id)
            && self.frame(id, within, AutoWidth::Fill(room)).border_width() > room + SLACK
        {
            return false;
        }
        *found = with_child;
        if through {
            found.margins.add(frame.margin.bottom);
        }
        through
    }
}
