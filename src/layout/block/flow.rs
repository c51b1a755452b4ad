//! The running state of a block formatting context, and collapsing margins (CSS 2.1 §8.3.1).

use std::ops::Range;

use super::floats::{Floats, SideSet};
use crate::fragment::LogicalFragment;
use crate::geom::{LogicalPoint, Px};
use crate::layout::Baselines;
use crate::layout::breaking::{Continuation, Penalty};
use crate::layout::frame::ContainingBlock;
use crate::layout::rhythm::LineGrid;

/// Margins that adjoin.
#[derive(Clone, Copy, Debug, Default)]
pub struct Margins {
    positive: Px,
    negative: Px,
}

impl Margins {
    pub fn add(&mut self, margin: Px) {
        self.positive = self.positive.max(margin);
        self.negative = self.negative.min(margin);
    }

    pub fn join(mut self, other: Margins) -> Margins {
        self.add(other.positive);
        self.add(other.negative);
        self
    }

    pub fn collapsed(self) -> Px {
        self.positive + self.negative
    }
}

/// What becomes of a line that is too long for the root of its formatting context.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EdgeRule {
    #[default]
    Overflows,
    IsClipped,
    /// A screen would let the reader scroll to it.
    Scrolls,
}

/// One block formatting context in one fragmentainer. Positions are relative to its root's border box.
#[derive(Debug, Default)]
pub struct Flow {
    pub floats: Floats,
    /// The bottom of the last thing that margins cannot collapse through.
    pub block_offset: Px,
    /// The margins since then.
    pub margins: Margins,
    /// The top edge of the open boxes whose top margins are among `margins`.
    pub pinned: Option<Px>,
    /// The sides of the floats placed at that edge, which move with those margins.
    pub adjoining: SideSet,
    /// Whether `margins` start in a box with clearance, and so do not leave their parent.
    pub after_clearance: bool,
    /// Whether `margins` adjoin an unforced break, which drops them (CSS Break 3 §5.2).
    pub after_break: bool,
    pub limit: Option<Px>,
    /// Whether it is that of a multi-column container, which `column-span` breaks.
    pub fills_column: bool,
    pub edge_rule: EdgeRule,
    /// How many more lines `line-clamp` lets it hold.
    pub lines_left: Option<u32>,
    pub beside: Vec<Continuation>,
    /// The sides of the floats that go on in the next fragmentainer.
    pub unfinished: SideSet,
    pub baselines: Baselines,
    /// The room that a list marker needs above the next baseline.
    pub marker_ascent: Option<Px>,
    pub line_grid: Option<LineGrid>,
}

impl Flow {
    /// Where content would start if `more` margins came before it.
    pub fn edge_after(&self, more: Margins) -> Px {
        if self.after_break { self.block_offset } else { self.block_offset + self.margins.join(more).collapsed() }
    }

    /// Where something out of flow starts.
    pub fn edge(&self) -> Px {
        self.pinned.unwrap_or_else(|| self.edge_after(Margins::default()))
    }

    /// Ends the run of adjoining margins.
    pub fn settle(&mut self) {
        self.move_to(self.edge_after(Margins::default()));
    }

    /// Goes on at `block_offset`, with no margins pending.
    pub fn move_to(&mut self, block_offset: Px) {
        self.block_offset = block_offset;
        self.margins = Margins::default();
        self.pin(None);
        self.after_clearance = false;
        self.after_break = false;
    }

    pub fn pin(&mut self, edge: Option<Px>) {
        self.pinned = edge;
        if edge.is_none() {
            self.adjoining = SideSet::default();
        }
    }

    /// The penalty for breaking before a block's first content. Beside a float that is split it is a fair break.
    pub fn penalty_at_start(&self) -> Penalty {
        let splits_float = self.beside.iter().any(|continuation| continuation.token.is_some());
        if splits_float && self.unfinished != SideSet::default() { Penalty::NONE } else { Penalty::LAST_RESORT }
    }
}

/// A block container that is being filled.
pub struct BlockContainer {
    pub containing_block: ContainingBlock,
    /// The left edge of its content box, in the flow.
    pub inline_offset: Px,
    /// The corner of its border box, in the flow.
    pub origin: LogicalPoint,
    /// Its right border and padding.
    pub end_edge: Px,
    pub children: Vec<LogicalFragment>,
}

impl BlockContainer {
    pub fn span(&self) -> Range<Px> {
        self.inline_offset..self.inline_offset + self.containing_block.inline_size
    }

    /// Adds a fragment whose position is given in the flow.
    pub fn push(&mut self, mut fragment: LogicalFragment) {
        fragment.translate(LogicalPoint::ZERO - self.origin);
        self.children.push(fragment);
    }
}
