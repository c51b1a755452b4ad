//! Tables (CSS 2.1 §17): the grid of columns, and the table box with its repeated header and footer.

mod assemble;
mod borders;
mod carried;
mod columns;
mod row_sizes;
mod rows;
mod wrapper;

use std::ops::Range;
use std::rc::Rc;

use super::breaking::{BreakToken, Penalty};
use super::caches::Constraints;
use super::closing::{cut_block_end, cut_block_start};
use super::frame::{ContainingBlock, Frame};
use super::intrinsic::ContentSizes;
use super::{Baselines, Layout};
use crate::boxes::{BoxId, BoxSources, Section, Table, TableCell, TableColumn};
use crate::fragment::{BoxKind, LogicalBox, SizingRule};
use crate::geom::{LogicalSides, LogicalSize, Px, WritingMode};
use crate::style::{BorderCollapse, Display, SizeValue, TableLayout};
use borders::Borders;
pub use carried::Carried;
use carried::{RowStrings, TableProgress};
pub use row_sizes::RowPlan;
use rows::{LaidRows, RowToken};

/// What is known of a table whatever room it gets.
pub struct TableGrid {
    mode: WritingMode,
    columns: Vec<columns::ColumnRequest>,
    strings: Rc<RowStrings>,
    /// None in the separated borders model.
    borders: Option<Borders>,
    spacing: LogicalSize,
    is_fixed: bool,
    /// Whether its columns' percentages add to its max-content size. Browsers leave them out in a cell and in a flex or
    /// grid container, where a column of 100% would ask for all the room there is.
    counts_percentages: bool,
}

/// A table at one width.
struct TableSetting<'s> {
    table: &'s Table,
    grid: &'s TableGrid,
    /// Where each column lies in the table box.
    columns: Vec<Range<Px>>,
    within: ContainingBlock,
    /// Between rows.
    spacing: Px,
    /// Whether the table has a block size, which makes those of its cells definite.
    has_block_size: bool,
    row_plan: Rc<RowPlan>,
    /// For the strings that the header and the footer show.
    header_progress: TableProgress,
    footer_progress: TableProgress,
}

#[derive(Clone, Debug)]
pub enum TableToken {
    /// In the caption with this index.
    Caption(usize, Option<BreakToken>),
    /// In the table box, or before it.
    Rows(Option<RowToken>),
}

/// The table box's fragment, without its captions.
struct LaidTableBox {
    fragment: Box<LogicalBox>,
    baselines: Baselines,
    token: Option<RowToken>,
}

impl TableSetting<'_> {
    /// None for a row of the body.
    fn progress(&self, row: usize) -> Option<TableProgress> {
        let holds = |section: Option<&Section>| section.is_some_and(|section| section.rows.contains(&row));
        if self.table.has_header && holds(self.table.sections.first()) {
            Some(self.header_progress)
        } else {
            (self.table.has_footer && holds(self.table.sections.last())).then_some(self.footer_progress)
        }
    }

    /// Where some columns lie. None if all of them are collapsed.
    fn span(&self, columns: Range<usize>) -> Option<Range<Px>> {
        let mut present =
            columns.filter(|&column| self.grid.columns[column].is_present).map(|column| &self.columns[column]);
        let first = present.next()?;
        let last = present.next_back().unwrap_or(first);
        Some(first.start.min(last.start)..first.end.max(last.end))
    }

    /// The lines between the columns of a table that has no spacing, in logical order.
    fn lines(&self) -> Vec<Px> {
        let ends = |span: &Range<Px>| if self.within.rtl { (span.end, span.start) } else { (span.start, span.end) };
        self.columns
            .first()
            .map(|first| ends(first).0)
            .into_iter()
            .chain(self.columns.iter().map(|span| ends(span).1))
            .collect()
    }
}

/// Each column element or each column group, with the columns that it spans.
fn column_runs(table: &Table, of: fn(&TableColumn) -> Option<BoxId>) -> Vec<(BoxId, Range<usize>)> {
    let mut end = 0;
    let runs = table.columns.chunk_by(|a, b| of(a) == of(b)).filter_map(|run| {
        end += run.len();
        Some((of(&run[0])?, end - run.len()..end))
    });
    runs.collect()
}

impl Layout<'_> {
    fn grid(&mut self, id: BoxId, table: &Table) -> Rc<TableGrid> {
        if let Some(grid) = self.caches.grids.get(&id) {
            return grid.clone();
        }
        let style = &self.context.tree[id].style;
        let mode = style.writing_mode();
        let borders = (style.border_collapse() == BorderCollapse::Collapse)
            .then(|| Borders::new(self.context.tree, id, table, mode, self.context.habits));
        // The first length of `border-spacing` lies between columns in every writing mode.
        let spacing = match borders {
            Some(_) => LogicalSize::default(),
            None => LogicalSize::new(style.border_spacing().width, style.border_spacing().height),
        };
        let is_fixed =
            style.table_layout() == TableLayout::Fixed && style.logical(mode).inline_size().length().is_some();
        let strings = self.row_strings(table);
        let mut grid =
            TableGrid { mode, columns: Vec::new(), strings, borders, spacing, is_fixed, counts_percentages: false };
        grid.columns =
            self.carrying(&grid.strings, TableProgress::Longest, |layout| layout.measure_columns(table, &grid));
        grid.counts_percentages = grid.has_percentages()
            && *style.logical(mode).inline_size() != SizeValue::MaxContent
            && !self.is_in_cell_or_container(id);
        self.caches.grids.entry(id).insert_entry(Rc::new(grid)).get().clone()
    }

    fn is_in_cell_or_container(&self, id: BoxId) -> bool {
        let BoxSources { dom, styles, .. } = self.context.sources;
        let source = self.context.tree[id].source;
        let around = dom.ancestors(source.node).filter(|&node| node != source.node || source.anonymous);
        around
            .filter_map(|node| styles.get(node))
            .any(|style| style.display() == Display::TableCell || style.display().is_flex_or_grid())
    }

    /// The automatic inline size of a table that has `room`.
    pub(super) fn table_inline_size(&mut self, id: BoxId, table: &Table, frame: &Frame, room: Px) -> Px {
        let mut sizes = self.content_sizes(id, frame);
        let grid = self.grid(id, table);
        if grid.has_percentages() && !self.context.is_orthogonal(id, frame.mode) {
            sizes.include(grid.sizes(true));
        }
        sizes.fit(room)
    }

    /// In the collapsing model a table has no padding, and half of its outer borders (§17.6.2).
    pub(super) fn collapse_table_edges(&mut self, id: BoxId, table: &Table, frame: &mut Frame) {
        let grid = self.grid(id, table);
        if let Some(borders) = &grid.borders {
            frame.border = grid.mode.sides_in(frame.mode, borders.of_table);
            frame.padding = LogicalSides::default();
        }
    }

    /// A cell's edges, with no size.
    fn cell_frame(&self, cell: TableCell, grid: &TableGrid, within: &ContainingBlock) -> Frame {
        let mut frame = Frame::new(&self.context.tree[cell.id].style, within);
        frame.margin = LogicalSides::default();
        frame.sizing.set_rule(SizingRule::Table);
        if let Some(borders) = &grid.borders {
            frame.border = borders.inside(cell.rows(), cell.columns());
        }
        frame
    }

    pub(super) fn table_sizes(&mut self, id: BoxId, table: &Table, within: &ContainingBlock) -> ContentSizes {
        let within = &ContainingBlock::indefinite(within.mode);
        let grid = self.grid(id, table);
        let mut sizes = grid.sizes(grid.counts_percentages);
        // A fixed table's width does not depend on its content, so with a percentage it takes all the room.
        if grid.is_fixed && self.context.tree[id].style.logical(within.mode).inline_size().has_percentage() {
            sizes.max = sizes.max.max(columns::UNBOUNDED);
        }
        for &caption in &table.captions {
            let edges = self.edges_and_block_sizes(id, within).edges();
            let min = self.contribution(caption, within).min - edges.inline_sum();
            sizes.include(ContentSizes { min, max: min });
        }
        sizes
    }

    /// A header or footer laid out whole, if it leaves the body half a page and so can be repeated.
    fn repeatable(&mut self, setting: &TableSetting, rows: Range<usize>, other: Px) -> Option<LaidRows> {
        Some(self.whole_rows(setting, rows))
            .filter(|laid| laid.block_size() + other <= self.context.page.area.block_size() / 2)
    }

    fn whole_rows(&mut self, setting: &TableSetting, rows: Range<usize>) -> LaidRows {
        let outer = std::mem::take(&mut self.state.breaker);
        let laid = self.rows(setting, &RowToken::before(rows.start), rows.end, None).0;
        self.state.breaker = outer;
        laid
    }

    fn table_box(
        &mut self,
        id: BoxId,
        table: &Table,
        frame: &Frame,
        from: Option<&RowToken>,
        limit: Option<Px>,
    ) -> LaidTableBox {
        let grid = self.grid(id, table);
        let style = &self.context.tree[id].style;
        let edges = frame.edges();
        let columns = grid.place_columns(edges.line_left..edges.line_left + frame.inline_size, style.is_rtl());
        let spacing = if table.rows.is_empty() || table.columns.is_empty() { Px::ZERO } else { grid.spacing.block };
        let has_block_size = frame.block_size.is_some() || !style.logical(frame.mode).block_size().is_auto();
        let within = frame.containing_block(style);
        let mut setting = TableSetting {
            table,
            grid: &grid,
            columns,
            within,
            spacing,
            has_block_size,
            row_plan: Rc::default(),
            header_progress: TableProgress::Before(0),
            footer_progress: TableProgress::Before(usize::MAX),
        };
        // §17.5.3: a table's height is a minimum.
        let least = frame.block_size.unwrap_or(frame.min_block_size);
        let key = (id, Constraints::of(frame));
        setting.row_plan = match self.caches.row_plans.get(&key) {
            Some(plan) => plan.clone(),
            None => {
                let plan = Rc::new(self.plan_rows(&setting, self.context.tree[id].source, least));
                self.caches.row_plans.entry(key).or_insert(plan).clone()
            }
        };
        let mut fragment = self.context.fragment(id, frame, BoxKind::Table);
        fragment.margin = LogicalSides::default();
        let keeps_edges = frame.clones_edges || grid.borders.is_some();
        if from.is_some() {
            cut_block_start(&mut fragment, keeps_edges);
        }
        let block_start = fragment.border.block_start + fragment.padding.block_start + spacing;

        let mut body = 0..table.rows.len();
        // Only a table that may break repeats its header and its footer.
        let rows_of = |section: Option<&Section>| section.map(|section| section.rows.clone());
        let header = if table.has_header && limit.is_some() { rows_of(table.sections.first()) } else { None };
        let footer = if table.has_footer && limit.is_some() { rows_of(table.sections.last()) } else { None };
        let has_body = [&header, &footer].into_iter().flatten().map(Range::len).sum::<usize>() < body.len();
        setting.header_progress = TableProgress::Before(from.map_or(0, |from| from.row));
        setting.footer_progress = TableProgress::Longest;
        let mut repeated = |rows: Option<Range<usize>>, other| match rows {
            Some(rows) if has_body => self.repeatable(&setting, rows, other).unwrap_or_default(),
            _ => LaidRows::default(),
        };
        let mut rows = repeated(header, Px::ZERO);
        let mut footer = repeated(footer, rows.block_size());
        body = body.start + rows.rows.len()..body.end - footer.rows.len();
        let room = limit
            .map(|limit| limit - block_start - rows.block_size() - footer.block_size() - spacing - edges.block_end);
        let start = from.cloned().unwrap_or_else(|| RowToken::before(body.start));
        setting.footer_progress = TableProgress::Before(usize::MAX);
        let (middle, token) = self.rows(&setting, &start, body.end, room);
        if token.is_some() && middle.rows.is_empty() {
            self.state.breaker.take(Penalty::LAST_RESORT);
            return LaidTableBox { fragment, baselines: Baselines::default(), token };
        }
        if !grid.strings.is_empty() && !footer.rows.is_empty() {
            setting.footer_progress = TableProgress::Before(token.as_ref().map_or(usize::MAX, |token| token.row));
            footer = self.whole_rows(&setting, body.end..table.rows.len());
        }
        rows.rows.iter_mut().for_each(|row| row.repeated = from.is_some());
        footer.rows.iter_mut().for_each(|row| row.repeated = token.is_some());
        rows.append(middle);
        rows.append(footer);

        let mut block_size = spacing + rows.block_size();
        if from.is_none() && token.is_none() {
            block_size = block_size.max(least.min(limit.map_or(Px::MAX, |limit| limit - edges.block_sum())));
        }
        if token.is_some() {
            cut_block_end(&mut fragment, keeps_edges);
        }
        fragment.rect.block_size = block_size + (fragment.border + fragment.padding).block_sum();
        if rows.rows.is_empty()
            && self.state.breaker.must_wait(fragment.rect.block_size, limit)
            && fragment.rect.block_size > Px::ZERO
        {
            self.state.breaker.take(Penalty::LAST_RESORT);
            return LaidTableBox { fragment, baselines: Baselines::default(), token: Some(start) };
        }
        let baselines = self.assemble(&setting, rows, block_start, &mut fragment);
        LaidTableBox { fragment, baselines, token }
    }
}
