//! Multi-column containers (CSS Multicol 1): rows of columns, and the spanning elements between them.
//!
//! A spanning element breaks the flow as a forced break does (§6). The container lays it out, and lets the flow go on
//! in a new row.

mod geometry;
mod inserted;
mod row;
mod sizes;

pub use geometry::{ColumnGeometry, MOST_COLUMNS};
pub use row::content_end;

use super::block::Margins;
use super::breaking::{BreakPoint, BreakToken, Forced, Penalty, Resume, Space};
use super::closing::FlowContents;
use super::frame::{AutoSize, ContainingBlock, Frame};
use super::insertions::Waiting;
use super::rhythm::LineGrid;
use super::{Baselines, Laid, Layout};
use crate::boxes::BoxId;
use crate::fragment::{BoxKind, ColumnPlace, Extra, Logical, LogicalBox, LogicalFragment, Stroke};
use crate::geom::{LogicalPoint, LogicalRect, Px};
use crate::style::{BreakBetween, ColumnFill};
use row::{RowContent, RowRoom};

/// Where a container's content goes on.
#[derive(Clone, Debug, Default)]
pub struct ColumnsToken {
    /// It comes before the rest of the flow.
    spanner: Option<Spanner>,
    flow: ColumnFlow,
    /// Spanning elements that have ended, and whose content overflows them.
    overflowing: Vec<Spanner>,
    /// The floats and notes that wait for a column, and those that wait for a row.
    for_column: Vec<Waiting>,
    for_row: Vec<Waiting>,
}

impl ColumnsToken {
    fn is_finished(&self) -> bool {
        matches!(self.flow, ColumnFlow::Finished) && self.for_column.is_empty() && self.for_row.is_empty()
    }
}

#[derive(Clone, Debug)]
struct Spanner {
    id: BoxId,
    /// None if it has not started.
    token: Option<BreakToken>,
}

#[derive(Clone, Debug, Default)]
enum ColumnFlow {
    #[default]
    Unstarted,
    At(BreakToken),
    Finished,
}

/// One container in one fragmentainer. Positions are in its border box.
struct MulticolContainer<'c> {
    id: BoxId,
    flow: BoxId,
    frame: &'c Frame,
    within: ContainingBlock,
    columns: ColumnGeometry,
    limit: Option<Px>,
    line_grid: Option<LineGrid>,
    /// Where its own block size or its maximum ends its content box.
    content_end: Px,
    /// The end of the last row or spanning element, and the margins since.
    offset: Px,
    margins: Margins,
    /// The spanning element that nothing has followed yet.
    last_spanner: Option<BoxId>,
    baselines: Baselines,
    children: Vec<LogicalFragment>,
    rules: Vec<Stroke<Logical>>,
    /// Where those of the last row start in `rules`.
    last_rules: usize,
    rest: ColumnsToken,
}

/// Whether the container's content goes on in this fragmentainer.
enum ColumnProgress {
    GoesOn,
    Breaks(Option<Forced>),
}

impl Layout<'_> {
    pub(super) fn columns(&mut self, id: BoxId, flow: BoxId, frame: &Frame, space: Space) -> Laid {
        let style = &self.context.tree[id].style;
        let start = self.open(frame, space);
        let own_size =
            if frame.grows { frame.max_block_size } else { frame.block_size.unwrap_or(frame.max_block_size) };
        let mut container = MulticolContainer {
            id,
            flow,
            frame,
            within: frame.containing_block(style),
            columns: ColumnGeometry::new(style, frame.inline_size, self.state.column_depth > 0),
            limit: self.inner_limit(id, frame, space),
            line_grid: LineGrid::inside(style, frame.line_grid, start),
            content_end: start + own_size - space.token.map_or(Px::ZERO, |token| token.consumed),
            offset: start,
            margins: Margins::default(),
            last_spanner: None,
            baselines: Baselines::default(),
            children: Vec::new(),
            rules: Vec::new(),
            last_rules: 0,
            rest: match space.resume() {
                None => ColumnsToken::default(),
                Some(Resume::Columns(token)) => ColumnsToken::clone(token),
                Some(_) => ColumnsToken { flow: ColumnFlow::Finished, ..ColumnsToken::default() },
            },
        };
        for spanner in std::mem::take(&mut container.rest.overflowing) {
            let laid = self.lay_spanner(&container, &spanner, start);
            container.children.push(LogicalFragment::Box(laid.fragment));
            container.rest.overflowing.extend(laid.token.map(|token| Spanner { token: Some(token), ..spanner }));
        }
        let progress = loop {
            let progress = match container.rest.spanner.take() {
                Some(spanner) => self.add_spanner(&mut container, spanner),
                None if container.rest.is_finished() => break ColumnProgress::GoesOn,
                None => self.add_row(&mut container),
            };
            if let ColumnProgress::Breaks(_) = progress {
                break progress;
            }
        };

        let MulticolContainer { children, mut rules, last_rules, baselines, rest, offset, margins, .. } = container;
        let has_overflow = !rest.overflowing.is_empty();
        let resume = Resume::Columns(Box::new(rest));
        let token = match progress {
            ColumnProgress::Breaks(forced) => Some(BreakToken { forced, ..BreakToken::default() }),
            ColumnProgress::GoesOn => None,
        };
        let contents = FlowContents { children, block_size: offset + margins.collapsed() - start, token };
        let (mut fragment, token) = self.close(id, frame, space, contents);
        // §4: the rules of the last row are as tall as the container makes its columns.
        for rule in &mut rules[last_rules..] {
            rule.rect.block_size = rule.rect.block_size.max(fragment.content_box().block_end() - rule.rect.block);
        }
        if !rules.is_empty() {
            fragment.extra = Extra::Rules(rules);
        }
        let token = token.or(has_overflow.then(|| BreakToken { ended: true, ..BreakToken::default() }));
        Laid { fragment, baselines, token: token.map(|token| BreakToken { resume, ..token }) }
    }

    fn add_row(&mut self, container: &mut MulticolContainer) -> ColumnProgress {
        let style = &self.context.tree[container.id].style;
        let columns = container.columns;
        if let (Some(spanner), Some(_)) = (container.last_spanner, container.limit) {
            let penalty = self.state.breaker.penalty_of(self.context.tree[spanner].breaks.after);
            if self.state.breaker.offer(BreakPoint::After(spanner), penalty) {
                return ColumnProgress::Breaks(None);
            }
        }
        let start = container.offset + container.margins.collapsed();
        let within = ContainingBlock { inline_size: columns.inline_size, ..container.within };
        let mut frame = self.frame(container.flow, &within, AutoSize::Fill(columns.inline_size));
        frame.line_grid = container.line_grid.map(|grid| grid.below(start));
        let token = if let ColumnFlow::At(token) = &container.rest.flow { Some(token) } else { None };
        let room = RowRoom {
            in_container: container.content_end - start,
            in_fragmentainer: container.limit.map(|limit| limit - start),
            balances: style.column_fill() == ColumnFill::Balance,
        };
        let content = RowContent {
            flow: container.flow,
            frame: &frame,
            token,
            has_ended: matches!(container.rest.flow, ColumnFlow::Finished),
            waiting: &container.rest.for_column,
            count: columns.count,
        };
        let (row, mut across) = self.row_with_insertions(content, room, &container.within, &container.rest.for_row);
        container.rest.for_column = row.waiting.clone();
        container.rest.for_row = std::mem::take(&mut across.stacks.left);

        let corner = LogicalPoint::new(container.frame.edges().line_left, start);
        let rect = LogicalRect::new(corner.inline, start + across.start, container.frame.inline_size, row.block_size());
        let mut inserted = Vec::new();
        let columns_end = rect.block_end() - start;
        let block_size = across.stacks.surround(&mut inserted, columns_end, row.is_complete()).unwrap_or(columns_end);
        inserted.iter_mut().for_each(|own| own.translate(corner));
        container.baselines.extend(row.baselines, rect.block);
        container.last_rules = container.rules.len();
        for (index, mut column) in row.columns.into_iter().enumerate() {
            container.rules.extend(columns.rule(index, rect, style));
            column.kind = BoxKind::Column;
            column.rect = columns.column(index, rect);
            column.extra = Extra::Column(Box::new(ColumnPlace {
                index,
                count: columns.count,
                pitch: columns.pitch(),
                capacity: row.capacity,
                wraps: row.wraps,
            }));
            container.children.push(LogicalFragment::Box(Box::new(column)));
        }
        container.children.append(&mut inserted);
        // The margins of two spanning elements collapse across a row that takes no room.
        if block_size > Px::ZERO {
            container.offset = start + block_size;
            container.margins = Margins::default();
            container.last_spanner = None;
        }
        let Some(mut token) = row.token else {
            container.rest.flow = ColumnFlow::Finished;
            if container.rest.is_finished() || !row.wraps {
                return ColumnProgress::GoesOn;
            }
            self.state.breaker.take(Penalty::NONE);
            return ColumnProgress::Breaks(None);
        };
        let progress = match token.spanner() {
            Some(id) => {
                token.pass_spanner(id);
                container.rest.spanner = Some(Spanner { id, token: None });
                ColumnProgress::GoesOn
            }
            None => ColumnProgress::Breaks(token.forced.filter(|forced| forced.value.forces_page())),
        };
        container.rest.flow = ColumnFlow::At(token);
        progress
    }

    fn add_spanner(&mut self, container: &mut MulticolContainer, spanner: Spanner) -> ColumnProgress {
        let tree = self.context.tree;
        let id = spanner.id;
        let mut margins = container.margins;
        if spanner.token.is_none() {
            let breaker = &mut self.state.breaker;
            let after_last = container.last_spanner.map(|last| breaker.penalty_of(tree[last].breaks.after));
            let penalty = breaker.penalty_of(tree[id].breaks.before).max(after_last.unwrap_or_default());
            let follows_content = container.children.iter().any(takes_room);
            if container.limit.is_some() && follows_content {
                let ends_column = breaker.in_column && tree[id].breaks.before == BreakBetween::Column;
                if ends_column || breaker.offer(BreakPoint::Before(id), penalty) {
                    container.rest.spanner = Some(spanner);
                    return ColumnProgress::Breaks(ends_column.then_some(Forced::COLUMN));
                }
            }
            let within = container.within;
            margins.add(self.frame(id, &within, AutoSize::Fill(within.inline_size)).margin.block_start);
        }
        let start = container.offset + margins.collapsed();
        let Laid { fragment, baselines, token } = self.lay_spanner(container, &spanner, start);
        if self.context.is_monolithic(id, container.frame.mode) {
            if self.state.breaker.must_wait(fragment.rect.block_end(), container.limit) {
                self.state.breaker.take(Penalty::LAST_RESORT);
                container.rest.spanner = Some(spanner);
                return ColumnProgress::Breaks(None);
            }
            self.state.breaker.has_content = true;
        }
        container.baselines.extend(baselines, start);
        container.offset = start + fragment.rect.block_size;
        container.margins = Margins::default();
        container.margins.add(fragment.margin.block_end);
        container.last_spanner = Some(id);
        container.last_rules = container.rules.len();
        container.children.push(LogicalFragment::Box(fragment));
        match token {
            None => ColumnProgress::GoesOn,
            Some(token) if token.ended => {
                container.rest.overflowing.push(Spanner { id, token: Some(token) });
                ColumnProgress::GoesOn
            }
            Some(token) => {
                let forced = token.forced;
                container.rest.spanner = Some(Spanner { id, token: Some(token) });
                ColumnProgress::Breaks(forced)
            }
        }
    }

    /// Lays a spanning element out, with its border box at `start`.
    fn lay_spanner(&mut self, container: &MulticolContainer, spanner: &Spanner, start: Px) -> Laid {
        let within = container.within;
        let mut frame = self.frame(spanner.id, &within, AutoSize::Fill(within.inline_size));
        frame.share_margins(within.inline_size, &within);
        frame.line_grid = container.line_grid.map(|grid| grid.below(start));
        let space = Space { limit: container.limit.map(|limit| limit - start), token: spanner.token.as_ref() };
        let mut laid = self.independent(spanner.id, &frame, space);
        let corner = LogicalPoint::new(container.frame.edges().line_left + frame.margin.line_left, start);
        laid.fragment.rect = laid.fragment.rect.translate(corner + within.relative_offset(&laid.fragment.style));
        laid
    }
}

fn takes_room(child: &LogicalFragment) -> bool {
    let has_size = |fragment: &LogicalBox| fragment.rect.block_size > Px::ZERO;
    matches!(child, LogicalFragment::Box(fragment) if has_size(fragment))
}
