//! Layout: a box, its constraints and a break token give a fragment and the next token.
//!
//! It works in the inline and block terms of each box's writing mode. Comments often keep the words of CSS 2.1, which
//! is written for horizontal text: read width as inline size, height as block size, and top as block-start
//! (CSS Writing Modes 4 §7.1). Inside a line, top and above mean line-over.

mod absolute;
mod align;
mod axis;
mod block;
mod block_size;
mod breaking;
mod caches;
mod closing;
mod columns;
mod containing_block;
mod context;
mod fieldset;
mod flex;
mod frame;
mod grid;
mod habits;
mod inline;
mod insertions;
mod intrinsic;
mod items;
mod math;
mod measuring;
mod orthogonal;
mod page;
mod ratio;
mod replaced;
mod rhythm;
mod rows;
mod sharing;
mod sizing;
mod static_position;
mod table;
#[cfg(test)]
mod tests;

pub use page::{lay_out_alone, paginate};

use crate::boxes::{BoxContent, BoxId};
use crate::fragment::{BoxKind, LogicalBox};
use crate::geom::Px;
use breaking::{BreakToken, Breaker, Space};
use caches::LayoutCaches;
use context::LayoutContext;
use frame::Frame;

/// How much too large something may be and still fit. It absorbs the rounding of percentages, and is what browsers
/// allow a line.
const SLACK: Px = Px::from_units(Px::UNITS / 64);

/// One pass over a box tree.
struct Layout<'a> {
    context: LayoutContext<'a>,
    caches: LayoutCaches<'a>,
    state: FlowState,
}

/// What changes as layout goes through a flow.
#[derive(Default)]
struct FlowState {
    breaker: Breaker,
    /// Whether the result will only be measured. Second passes that refine a box's inside are then left out, which
    /// keeps nested ones from multiplying.
    measuring: bool,
    /// How many multi-column containers are around the current box.
    column_depth: u32,
    /// How many regions around it are taking in floats and notes.
    region_depth: u32,
    /// What percentages in the current formula refer to: its width, if it is a block.
    formula_room: Px,
    /// How many formatting contexts have been started since the deadline was last checked and had not passed.
    unclocked: u32,
}

/// A box's fragment, at the origin.
struct Laid {
    fragment: Box<LogicalBox>,
    baselines: Baselines,
    token: Option<BreakToken>,
}

/// The baselines of a box's first and last lines, from the block-start edge of its border box.
#[derive(Clone, Copy, Debug, Default)]
struct Baselines {
    first: Option<Px>,
    last: Option<Px>,
    /// The one that an inline-block around it stands on. Tables, flex and grid containers and boxes that scroll offer
    /// another than their last (CSS 2.1 §10.8.1).
    in_line: Option<Px>,
}

impl Baselines {
    fn both(baseline: Px) -> Baselines {
        Baselines { first: Some(baseline), last: Some(baseline), in_line: Some(baseline) }
    }

    /// Those that a box lets its parent see (CSS Containment 2 §3.2, CSS Align 3 §9.1).
    fn shown_by(self, fragment: &LogicalBox) -> Baselines {
        if fragment.style.contain().layout {
            return Baselines::default();
        }
        if !fragment.style.is_scroll_container() {
            return self;
        }
        let inside = |baseline: Px| baseline.min(fragment.rect.block_size).non_negative();
        Baselines { first: self.first.map(inside), last: self.last.map(inside), ..self }
    }

    /// Takes in those of later content that starts at `offset`.
    fn extend(&mut self, later: Baselines, offset: Px) {
        self.first = self.first.or(later.first.map(|first| first + offset));
        self.last = later.last.map(|last| last + offset).or(self.last);
        self.in_line = later.in_line.map(|in_line| in_line + offset).or(self.in_line);
    }
}

impl<'a> Layout<'a> {
    fn new(context: LayoutContext<'a>) -> Layout<'a> {
        Layout { context, caches: LayoutCaches::default(), state: FlowState::default() }
    }

    /// Lays out a box in a formatting context of its own.
    fn independent(&mut self, id: BoxId, frame: &Frame, space: Space) -> Laid {
        if self.has_given_up() {
            let fragment = self.context.fragment(id, frame, BoxKind::Block);
            return Laid { fragment, baselines: Baselines::default(), token: None };
        }
        if self.context.changes_mode(id, frame.mode) {
            return self.in_own_mode(id, frame);
        }
        let space = if self.context.is_monolithic(id, frame.mode) { Space::UNBROKEN } else { space };
        match self.context.tree[id].legend {
            Some(legend) => self.fieldset(id, legend, frame, space),
            None => self.formatting_context(id, frame, space),
        }
    }

    fn formatting_context(&mut self, id: BoxId, frame: &Frame, space: Space) -> Laid {
        let tree = self.context.tree;
        let mut laid = self.within(id, |layout| match &tree[id].content {
            BoxContent::Blocks(_) | BoxContent::Inline(_) | BoxContent::Annotated(_) => {
                layout.flow_root(id, frame, space)
            }
            BoxContent::Replaced(replaced) => layout.context.replaced(id, replaced, frame),
            BoxContent::Table(table) => layout.table(id, table, frame, space),
            BoxContent::Items(items) => layout.items(id, items, frame, space),
            BoxContent::Columns(flow) => layout.columns(id, *flow, frame, space),
            BoxContent::Math(math) => layout.formula(id, math, frame),
            BoxContent::Rows(rows) => layout.buffer_rows(id, &rows.lines, frame, space),
        });
        laid.baselines = laid.baselines.shown_by(&laid.fragment);
        laid
    }

    /// Past the time limit boxes are left empty, so that the page ends at once and is refused.
    fn has_given_up(&mut self) -> bool {
        const BETWEEN_LOOKS: u32 = 256;
        // Reading the clock is slow, so it is read once in that many calls until the time is up.
        self.state.unclocked = if self.state.unclocked < BETWEEN_LOOKS {
            self.state.unclocked + 1
        } else if self.context.page.is_out_of_time() {
            BETWEEN_LOOKS + 1
        } else {
            0
        };
        self.state.unclocked > BETWEEN_LOOKS
    }

    /// Lays out a box that no break may enter.
    fn unbroken(&mut self, id: BoxId, frame: &Frame) -> Laid {
        self.flow(id, frame, Space::UNBROKEN, Breaker::default()).0
    }
}
