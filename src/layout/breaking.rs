//! Choosing where a page or column ends (CSS Break 3 §4), and remembering where to go on.
//!
//! Layout runs until something does not fit, and offers each possible break on the way. If the break that it had to
//! take is worse than one that it passed, the flow is laid out once more and stops at that one.

use super::block::EnclosingBlock;
use super::frame::{ContainingBlock, Frame};
use super::inline::LinesToken;
use super::{Laid, Layout, SLACK};
use crate::boxes::{BoxId, Breaks};
use crate::geom::Px;
use crate::style::BreakBetween;

/// How bad a break is. The mildest is taken, and of equals the latest (§4.4).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Penalty(u32);

impl Penalty {
    pub const NONE: Penalty = Penalty(0);
    pub const ORPHANS_OR_WIDOWS: Penalty = Penalty(1);
    pub const AVOID_BETWEEN: Penalty = Penalty(2);
    /// No worse, or a heading would be left alone on its page before a table that has to break anyway.
    const AVOID_INSIDE: Penalty = Penalty(2);
    /// No possible break point at all, such as between a box's top edge and its first line.
    pub const LAST_RESORT: Penalty = Penalty(1 << 16);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BreakPoint {
    Before(BoxId),
    /// After a spanning element.
    After(BoxId),
    /// After this many of the lines that a block has in this fragmentainer.
    AfterLines(BoxId, u32),
}

/// The state of one flow in one fragmentainer.
#[derive(Clone, Debug, Default)]
pub struct Breaker {
    best: Option<(Penalty, BreakPoint)>,
    stop_at: Option<BreakPoint>,
    /// The worst break taken so far.
    taken: Option<Penalty>,
    /// What the enclosing boxes' `break-inside` adds to every break.
    inside: u32,
    /// Until something is placed, nothing may move on: that is how every page consumes content.
    pub has_content: bool,
    /// Whether the fragmentainer is a column.
    pub in_column: bool,
    /// Whether a break at the end of this column is also one between pages.
    pub ends_page: bool,
    /// Whether this column's content stays on its page, however much it is.
    ignores_pages: bool,
    /// The box that is being filled into this column.
    column_flow: Option<BoxId>,
    /// The least height that would have let one more thing fit.
    pub shortage: Option<Px>,
}

impl Breaker {
    /// The start of a column inside this flow. It holds `flow`, and its row `wraps` or not.
    pub fn for_column(&self, flow: BoxId, wraps: bool) -> Breaker {
        Breaker {
            in_column: true,
            ends_page: wraps && (self.ends_page || !self.in_column),
            ignores_pages: self.ignores_pages || !wraps,
            column_flow: Some(flow),
            ..Breaker::default()
        }
    }

    /// The start of a positioned box's part in a column.
    pub fn in_column(has_content: bool) -> Breaker {
        Breaker { in_column: true, ignores_pages: true, has_content, ..Breaker::default() }
    }

    pub fn fills_column_with(&self, id: BoxId) -> bool {
        self.column_flow == Some(id)
    }

    /// That of a break which this value of `break-before` or `break-after` does not force.
    pub fn penalty_of(&self, value: BreakBetween) -> Penalty {
        let avoids = value.avoids(self.in_column) || (self.ends_page && value.avoids(false));
        if avoids { Penalty::AVOID_BETWEEN } else { Penalty::NONE }
    }

    /// Notes a possible break. True if the flow is to end here.
    pub fn offer(&mut self, point: BreakPoint, penalty: Penalty) -> bool {
        if self.stops_at(point) {
            self.take(penalty);
            return true;
        }
        let penalty = Penalty(penalty.0 + self.inside);
        if self.has_content && self.best.is_none_or(|(best, _)| penalty <= best) {
            self.best = Some((penalty, point));
        }
        false
    }

    pub fn stops_at(&self, point: BreakPoint) -> bool {
        self.stop_at == Some(point)
    }

    pub fn take(&mut self, penalty: Penalty) {
        self.taken = self.taken.max(Some(Penalty(penalty.0 + self.inside)));
    }

    /// Whether the break taken is worse than one before `point`, which is the best. It then counts as taken there.
    pub fn retreat_to(&mut self, point: BreakPoint) -> bool {
        match self.better() {
            Some((penalty, best)) if best == point => {
                self.taken = Some(penalty);
                true
            }
            _ => false,
        }
    }

    fn better(&self) -> Option<(Penalty, BreakPoint)> {
        self.best.filter(|&(penalty, _)| Some(penalty) < self.taken)
    }

    /// Whether something that ends at `block_end` passes the `limit`.
    pub fn overflows(&mut self, block_end: Px, limit: Option<Px>) -> bool {
        let excess = limit.map_or(Px::ZERO, |limit| block_end - limit);
        if excess > SLACK {
            self.shortage = Some(self.shortage.map_or(excess, |least| least.min(excess)));
        }
        excess > SLACK
    }

    /// Whether something unbreakable that ends at `block_end` has to wait for the next fragmentainer.
    pub fn must_wait(&mut self, block_end: Px, limit: Option<Px>) -> bool {
        self.overflows(block_end, limit) && self.has_content
    }

    /// Whether the break taken splits something that should have moved on whole.
    pub fn split_badly(&self) -> bool {
        self.taken.is_some_and(|taken| taken.0 > self.inside)
    }

    /// Whether it has taken a break that was not forced.
    pub fn has_broken(&self) -> bool {
        self.taken.is_some()
    }

    pub fn took_last_resort(&self) -> bool {
        self.taken >= Some(Penalty::LAST_RESORT)
    }

    /// Counts a parallel flow's break as this flow's own.
    pub fn absorb(&mut self, parallel: &Breaker) {
        self.taken = self.taken.max(parallel.taken);
    }

    /// The start of a flow that runs beside this one (§2.1).
    pub fn fork(&self) -> Breaker {
        Breaker { best: None, stop_at: None, taken: None, shortage: None, ..*self }
    }

    /// What lies between two siblings.
    fn boundary(&self, previous: Breaks, next: Breaks) -> Boundary {
        let value = previous.after.or_stronger(next.before);
        if value.forces_page() || (self.in_column && value == BreakBetween::Column) {
            Boundary::Forced(Forced { value, page: next.first_page, starts_group: next.starts_group, spanner: None })
        } else if previous.last_page != next.first_page && !self.ignores_pages && !next.joins_any_page {
            Boundary::Forced(Forced {
                value: BreakBetween::Page,
                page: next.first_page,
                starts_group: true,
                spanner: None,
            })
        } else {
            Boundary::Possible(self.penalty_of(previous.after).max(self.penalty_of(next.before)))
        }
    }

    /// Offers the break between two siblings.
    pub fn between(&mut self, previous: Breaks, next: Breaks, id: BoxId) -> FlowStep {
        match self.boundary(previous, next) {
            Boundary::Forced(forced) => FlowStep::Forced(forced),
            Boundary::Possible(penalty) if self.offer(BreakPoint::Before(id), penalty) => FlowStep::Break,
            Boundary::Possible(_) => FlowStep::Continue,
        }
    }
}

/// What a flow does between two siblings.
#[derive(Clone, Copy, Debug)]
pub enum FlowStep {
    Continue,
    Break,
    Forced(Forced),
}

impl FlowStep {
    pub fn breaks(self) -> bool {
        !matches!(self, FlowStep::Continue)
    }

    pub fn forced(self) -> Option<Forced> {
        if let FlowStep::Forced(forced) = self { Some(forced) } else { None }
    }
}

enum Boundary {
    Forced(Forced),
    Possible(Penalty),
}

/// A forced break, and the name of the page after it.
#[derive(Clone, Copy, Debug)]
pub struct Forced {
    pub value: BreakBetween,
    pub page: u16,
    pub starts_group: bool,
    /// The spanning element that ends a row of columns here.
    pub spanner: Option<BoxId>,
}

impl Forced {
    pub const COLUMN: Forced = Forced { value: BreakBetween::Column, page: 0, starts_group: false, spanner: None };

    pub fn by_spanner(id: BoxId) -> Forced {
        Forced { spanner: Some(id), ..Forced::COLUMN }
    }
}

/// Where a box goes on in the next fragmentainer.
#[derive(Clone, Debug, Default)]
pub struct BreakToken {
    /// The content height of its earlier fragments.
    pub consumed: Px,
    /// Whether the box itself has ended, and only content that overflows it goes on.
    pub ended: bool,
    pub forced: Option<Forced>,
    pub resume: Resume,
    /// In the root of a block formatting context: what goes on beside its main flow.
    pub beside: Vec<Continuation>,
    /// Whether its list marker still waits for its first line.
    pub marker_waits: bool,
}

impl BreakToken {
    /// The spanning element that the flow has come to, once all that runs beside the flow has ended or waits too.
    pub fn spanner(&self) -> Option<BoxId> {
        let waits = |other: &Continuation| other.token.as_ref().is_some_and(|token| token.spanner().is_some());
        let own = self.forced.and_then(|forced| forced.spanner);
        if self.beside.iter().all(waits) { own } else { None }
    }

    /// Lets the flow go on after this spanning element.
    pub fn pass_spanner(&mut self, id: BoxId) {
        self.beside.iter_mut().filter_map(|other| other.token.as_mut()).for_each(|token| token.pass_spanner(id));
        if let Some(forced) = self.forced.as_mut().filter(|forced| forced.spanner == Some(id)) {
            forced.spanner = None;
        }
        match &mut self.resume {
            Resume::Child(_, Some(inner)) => inner.pass_spanner(id),
            &mut Resume::AtSpanner(index, spanner) if spanner == id => self.resume = Resume::AfterSpanner(index),
            _ => {}
        }
    }
}

#[derive(Clone, Debug, Default)]
pub enum Resume {
    /// All its content is placed.
    #[default]
    End,
    /// At the child with this index, inside it if there is a token.
    Child(usize, Option<Box<BreakToken>>),
    /// At the child with this index, which is this spanning element.
    AtSpanner(usize, BoxId),
    AfterSpanner(usize),
    Lines(LinesToken),
    Columns(Box<super::columns::ColumnsToken>),
    Table(Box<super::table::TableToken>),
    Items(Box<super::items::ItemsToken>),
}

/// A float, or content that overflows a box of fixed height, on its way to the next fragmentainer.
#[derive(Clone, Debug)]
pub struct Continuation {
    pub id: BoxId,
    /// None if it has not started.
    pub token: Option<BreakToken>,
    pub containing_block: ContainingBlock,
    /// The containing block's left edge, in its block formatting context.
    pub inline_offset: Px,
    /// The blocks around it that have an effect on it, innermost first.
    pub enclosing: Vec<EnclosingBlock>,
}

impl Continuation {
    pub fn new(id: BoxId, containing_block: ContainingBlock, inline_offset: Px) -> Continuation {
        Continuation { id, token: None, containing_block, inline_offset, enclosing: Vec::new() }
    }
}

/// The room that a box has in its fragmentainer, and where it resumes.
#[derive(Clone, Copy, Default)]
pub struct Space<'t> {
    /// From the top of its border box to the fragmentainer's end. None if it is not to be broken.
    pub limit: Option<Px>,
    pub token: Option<&'t BreakToken>,
}

impl<'t> Space<'t> {
    pub const UNBROKEN: Space<'static> = Space { limit: None, token: None };

    /// The same space, seen from `distance` further down, for a box that resumes at `token`.
    pub fn below<'u>(self, distance: Px, token: Option<&'u BreakToken>) -> Space<'u> {
        Space { limit: self.limit.map(|limit| limit - distance), token }
    }

    pub fn resume(self) -> Option<&'t Resume> {
        self.token.map(|token| &token.resume)
    }
}

impl Layout<'_> {
    /// Lays a box out as a flow of its own that starts in the state `start`, and ends it at its best break.
    pub(super) fn flow(&mut self, id: BoxId, frame: &Frame, space: Space, start: Breaker) -> (Laid, Breaker) {
        self.parallel_flow(start, |layout| layout.independent(id, frame, space))
    }

    /// Runs `lay_out` as such a flow.
    pub(super) fn parallel_flow<T>(&mut self, start: Breaker, lay_out: impl Fn(&mut Self) -> T) -> (T, Breaker) {
        let outer = std::mem::replace(&mut self.state.breaker, start.clone());
        let mut laid = lay_out(self);
        if let Some((_, point)) = self.state.breaker.better() {
            self.state.breaker = Breaker { stop_at: Some(point), shortage: self.state.breaker.shortage, ..start };
            laid = lay_out(self);
        }
        let inner = std::mem::replace(&mut self.state.breaker, outer);
        self.state.breaker.shortage = [self.state.breaker.shortage, inner.shortage].into_iter().flatten().min();
        (laid, inner)
    }

    /// Runs `inside` with the penalty of the box's `break-inside` in force.
    pub(super) fn within<T>(&mut self, id: BoxId, inside: impl FnOnce(&mut Self) -> T) -> T {
        let value = self.context.tree[id].style.break_inside();
        let breaker = &self.state.breaker;
        let avoids = value.avoids(breaker.in_column) || (breaker.ends_page && value.avoids(false));
        let penalty = if avoids { Penalty::AVOID_INSIDE.0 } else { 0 };
        self.state.breaker.inside += penalty;
        let result = inside(self);
        self.state.breaker.inside -= penalty;
        result
    }
}
