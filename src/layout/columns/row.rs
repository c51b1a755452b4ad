//! Filling and balancing one row of columns (CSS Multicol 1 §7). Each column is a fragmentainer.

use super::geometry::MOST_COLUMNS;
use super::inserted::LaidColumn;
use crate::boxes::BoxId;
use crate::fragment::{LogicalBox, LogicalFragment};
use crate::geom::Px;
use crate::layout::breaking::{BreakToken, Breaker, Penalty};
use crate::layout::frame::Frame;
use crate::layout::insertions::{ENDLESS, Waiting};
use crate::layout::{Baselines, Layout, SLACK};
use crate::style::Overflow;

/// Each round of balancing lets one more thing fit. Past this many, the columns are left as they fill.
const MOST_BALANCING_ROUNDS: usize = 40;
/// Balancing lays content out several times, so doing it at every depth would take exponential time.
const MOST_BALANCED_DEPTH: u32 = 2;

/// What a row is filled from.
#[derive(Clone, Copy)]
pub struct RowContent<'c> {
    /// The anonymous block that holds all the container's content.
    pub flow: BoxId,
    pub frame: &'c Frame,
    pub token: Option<&'c BreakToken>,
    /// Whether only floats and notes are left.
    pub has_ended: bool,
    pub waiting: &'c [Waiting],
    pub count: usize,
}

/// What limits a row's block size.
#[derive(Clone, Copy)]
pub struct RowRoom {
    /// What the container's own block size leaves.
    pub in_container: Px,
    /// What the fragmentainer around it leaves.
    pub in_fragmentainer: Option<Px>,
    pub balances: bool,
}

impl RowRoom {
    /// Where the row ends if its content goes on in the next fragmentainer. What does not fit in a container of fixed
    /// height goes into more columns beside it instead (§8.2).
    pub fn wraps_at(self) -> Option<Px> {
        self.in_fragmentainer.filter(|&limit| limit + SLACK < self.in_container || self.in_container <= Px::ZERO)
    }
}

/// The content between two spanning elements, in the columns of one fragmentainer.
#[derive(Default)]
pub struct ColumnRow {
    pub columns: Vec<LogicalBox>,
    pub baselines: Baselines,
    pub token: Option<BreakToken>,
    /// The block size that its columns were filled to. None if nothing limited it.
    pub capacity: Option<Px>,
    /// Whether what it cannot hold goes on in the next fragmentainer, and not in more columns.
    pub wraps: bool,
    /// The floats and notes that it leaves to later columns.
    pub waiting: Vec<Waiting>,
    /// The room between the text of its columns and what stands at their ends.
    blank: Px,
    /// Whether a note goes on after the column of its call.
    spills_notes: bool,
    /// The state that each column ended in.
    breakers: Vec<Breaker>,
}

impl ColumnRow {
    /// Whether no further column would take anything: the content has ended, or a spanner or a page comes next.
    pub fn is_complete(&self) -> bool {
        self.token.as_ref().map_or(self.waiting.is_empty(), |token| {
            let ends_page = self.wraps && token.forced.is_some_and(|forced| forced.value.forces_page());
            ends_page || token.spanner().is_some()
        })
    }

    /// That of its tallest column. What overflows a box and goes on in the next column has filled the first.
    pub fn block_size(&self) -> Px {
        let tallest = self.columns.iter().map(|column| column.rect.block_size).max().unwrap_or_default();
        match (self.capacity, &self.columns[..]) {
            (Some(capacity), [first, _, ..]) => tallest.max(content_end(first).min(capacity)),
            _ => tallest,
        }
    }

    fn splits_badly(&self) -> bool {
        self.breakers.iter().any(Breaker::split_badly)
    }

    fn meets_spanner(&self) -> bool {
        self.token.as_ref().is_some_and(|token| token.spanner().is_some())
    }

    /// The block size of what each column holds.
    fn content_sizes(&self) -> impl Iterator<Item = Px> {
        // No break stretches the column before a spanner.
        let unstretched = if self.meets_spanner() { self.columns.len() - 1 } else { usize::MAX };
        self.columns.iter().enumerate().map(move |(index, column)| match content_end(column) {
            end if index == unstretched => end.max(column.rect.block_size),
            end => end,
        })
    }
}

/// How one attempt fills its columns.
#[derive(Clone, Copy)]
struct Attempt {
    block_size: Px,
    most_columns: usize,
    /// Whether a column may stay empty because its first content does not fit.
    may_wait: bool,
    wraps: bool,
}

impl Layout<'_> {
    pub(super) fn column_row(&mut self, content: RowContent, room: RowRoom) -> ColumnRow {
        let outer_shortage = self.state.breaker.shortage;
        self.state.column_depth += 1;
        let limit = room.wraps_at();
        let attempt = Attempt {
            block_size: limit.unwrap_or(room.in_container.clamp(Px::ONE, ENDLESS)),
            most_columns: if limit.is_some() { content.count } else { usize::MAX },
            may_wait: self.state.breaker.has_content && limit.is_some(),
            wraps: limit.is_some(),
        };
        let mut row = self.fill_columns(content, attempt);
        let shortage = if row.is_complete() { outer_shortage } else { self.state.breaker.shortage.or(outer_shortage) };
        if attempt.wraps {
            // What the first column has to split might stay whole on the next page.
            self.state.breaker.absorb(&row.breakers[0]);
        }
        let balances = room.balances || row.meets_spanner();
        if !row.is_complete() {
            self.state.breaker.take(Penalty::NONE);
        } else if balances && row.columns.len() <= content.count && self.state.column_depth <= MOST_BALANCED_DEPTH {
            row = self.balance_columns(content, &row, attempt).unwrap_or(row);
        }
        self.state.breaker.has_content |= row.breakers.iter().any(|breaker| breaker.has_content);
        self.state.breaker.shortage = shortage;
        self.state.column_depth -= 1;
        row
    }

    /// The shortest columns that hold what `filled` holds, with no worse breaks.
    fn balance_columns(&mut self, content: RowContent, filled: &ColumnRow, first: Attempt) -> Option<ColumnRow> {
        let most = first.block_size;
        let mut block_size = (filled.content_sizes().sum::<Px>() - filled.blank) / content.count as i64;
        for _ in 0..MOST_BALANCING_ROUNDS {
            self.state.breaker.shortage = None;
            let attempt =
                Attempt { block_size: block_size.min(most), most_columns: content.count, may_wait: true, ..first };
            let row = self.fill_columns(content, attempt);
            let holds_all = row.is_complete()
                && (row.token.is_none() || filled.token.is_some())
                && Waiting::count(&row.waiting) <= Waiting::count(&filled.waiting)
                && (filled.spills_notes || !row.spills_notes);
            if holds_all && (filled.splits_badly() || !row.splits_badly()) {
                return Some(row);
            }
            if block_size >= most {
                break;
            }
            block_size += self.state.breaker.shortage?.max(block_size / 200);
        }
        None
    }

    fn fill_columns(&mut self, content: RowContent, attempt: Attempt) -> ColumnRow {
        let capacity = Some(attempt.block_size).filter(|&size| size < ENDLESS);
        let mut row =
            ColumnRow { token: content.token.cloned(), capacity, wraps: attempt.wraps, ..ColumnRow::default() };
        row.waiting = content.waiting.to_vec();
        while row.columns.len() < attempt.most_columns {
            // Columns that overflow their container end in one that takes all the rest.
            let limit = (row.columns.len() <= MOST_COLUMNS).then_some(attempt.block_size);
            let mut start = self.state.breaker.for_column(content.flow, attempt.wraps);
            start.has_content = attempt.may_wait;
            start.ends_page &= row.columns.len() + 1 == content.count;
            let has_ended = if row.columns.is_empty() { content.has_ended } else { row.token.is_none() };
            let rest = RowContent { token: row.token.as_ref(), has_ended, waiting: &row.waiting, ..content };
            let LaidColumn { laid, breaker, waiting, blank } = self.fill_column(rest, limit, start);
            row.spills_notes |= self.has_footnote(&waiting);
            row.waiting = waiting;
            row.blank += blank;
            row.baselines.first = row.baselines.first.or(laid.baselines.first);
            row.baselines.last = row.baselines.last.max(laid.baselines.last);
            row.baselines.in_line = row.baselines.in_line.max(laid.baselines.in_line);
            // What had to wait would wait in the next column too. Trying that at every depth takes exponential time.
            let is_stuck = attempt.may_wait && breaker.took_last_resort() && content_end(&laid.fragment) <= Px::ZERO;
            row.columns.push(*laid.fragment);
            row.breakers.push(breaker);
            row.token = laid.token;
            if row.is_complete() || (is_stuck && attempt.most_columns < usize::MAX) {
                break;
            }
        }
        // A column that a forced break ends is no taller than its content.
        let is_last = attempt.wraps && (row.token.is_none() || row.meets_spanner());
        if capacity.is_none() || (is_last && !row.breakers.iter().any(Breaker::has_broken)) {
            let stretched = row.columns.len() - usize::from(row.meets_spanner());
            row.columns[..stretched].iter_mut().for_each(shorten);
        }
        row
    }
}

/// Where a box's content ends, without the blank that a break leaves after it, and with what overflows it.
pub fn content_end(fragment: &LogicalBox) -> Px {
    let child_end = |child: &LogicalFragment| match child {
        LogicalFragment::Box(child) if child.mode == fragment.mode => child.rect.block + content_end(child),
        LogicalFragment::Box(child) => child.rect.block_end(),
        LogicalFragment::Line(line) => line.rect.block_end(),
        LogicalFragment::Text(_) => Px::ZERO,
    };
    let last = || fragment.children.iter().map(child_end).max().unwrap_or_default();
    let style = fragment.style.logical(fragment.mode);
    // A box with a block size of its own uses it up, however blank it is.
    let is_sized = style.block_size().length().or(style.min_block_size().length()).is_some()
        && fragment.rect.block_size < ENDLESS / 2;
    if fragment.cut.block_end && !is_sized {
        last()
    } else if style.overflow_block() == Overflow::Visible {
        last().max(fragment.rect.block_size)
    } else {
        fragment.rect.block_size
    }
}

fn shorten(fragment: &mut LogicalBox) {
    if fragment.cut.block_end {
        for child in &mut fragment.children {
            if let LogicalFragment::Box(child) = child {
                shorten(child);
            }
        }
        fragment.rect.block_size = content_end(fragment);
    }
}
