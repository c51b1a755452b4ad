//! Tables (CSS 2.1 §17): the wrapper box, its captions, and the table box with its repeated header and footer.

mod assemble;
mod borders;
mod carried;
mod columns;
mod row_sizes;
mod rows;

use std::ops::Range;
use std::rc::Rc;

use super::breaking::{BreakPoint, BreakToken, Penalty, Resume, Space};
use super::caches::Constraints;
use super::closing::{cut_block_end, cut_block_start};
use super::frame::{AutoSize, ContainingBlock, Frame};
use super::intrinsic::ContentSizes;
use super::{Baselines, Laid, Layout};
use crate::boxes::{BoxContent, BoxId, BoxSources, Section, Table, TableCell, TableColumn};
use crate::fragment::{BoxKind, LogicalBox, LogicalFragment, SizingRule};
use crate::geom::{LogicalPoint, LogicalSides, LogicalSize, Px, WritingMode};
use crate::style::{BorderCollapse, CaptionSide, Display, SizeValue, TableLayout};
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
        let (BoxSources { dom, styles, .. }, source) = (self.context.sources, self.context.tree[id].source);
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
        // Its content says nothing of its width, so it takes what there is.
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

    /// What a table's captions add to its block size. Zero for any other box.
    pub(super) fn captions_block_size(&mut self, id: BoxId, frame: &Frame) -> Px {
        let block = &self.context.tree[id];
        let BoxContent::Table(table) = &block.content else { return Px::ZERO };
        if self.context.is_orthogonal(id, frame.mode) {
            return Px::ZERO;
        }
        let within = ContainingBlock::inside(&block.style, frame.border_inline_size());
        let outer_size = |&caption: &BoxId| {
            let frame = self.frame(caption, &within, AutoSize::Fill(within.inline_size));
            self.measured(caption, &frame).block_size + frame.margin.block_sum()
        };
        table.captions.iter().map(outer_size).sum()
    }

    /// Takes a table's captions out of the block size that a flex or grid container gave it.
    pub(super) fn leave_room_for_captions(&mut self, id: BoxId, frame: &mut Frame) {
        let captions = self.captions_block_size(id, frame);
        frame.block_size = frame.block_size.map(|size| (size - captions).non_negative());
    }

    /// Lays out the table wrapper box (§17.4).
    pub(super) fn table(&mut self, id: BoxId, table: &Table, frame: &Frame, space: Space) -> Laid {
        let mut wrapper = self.context.fragment(id, frame, BoxKind::TableWrapper);
        (wrapper.border, wrapper.padding) = Default::default();
        let resume = if let Some(Resume::Table(token)) = space.resume() { Some(&**token) } else { None };
        let mut baselines = Baselines::default();
        let mut token = None;
        let is_above = |index: usize| self.context.tree[table.captions[index]].style.caption_side() == CaptionSide::Top;
        let above = match resume {
            Some(TableToken::Caption(index, _)) => is_above(*index),
            Some(TableToken::Rows(_)) => false,
            None => true,
        };
        if above {
            token = self.captions(table, CaptionSide::Top, resume, space, &mut wrapper);
        }
        if token.is_none() && (above || matches!(resume, Some(TableToken::Rows(_)))) {
            let from = if let Some(TableToken::Rows(from)) = resume { from.as_ref() } else { None };
            let block_start = wrapper.rect.block_size;
            let (mut fragment, of_rows, rest) =
                self.table_box(id, table, frame, from, space.limit.map(|limit| limit - block_start));
            fragment.rect.block = block_start;
            baselines.extend(of_rows, block_start);
            wrapper.rect.block_size = fragment.rect.block_end();
            token = rest
                .map(|rest| TableToken::Rows(Some(rest).filter(|_| from.is_some() || !fragment.children.is_empty())));
            if !matches!(token, Some(TableToken::Rows(None))) {
                wrapper.children.push(LogicalFragment::Box(fragment));
            }
        }
        token =
            token.or_else(|| self.captions(table, CaptionSide::Bottom, resume.filter(|_| !above), space, &mut wrapper));

        if resume.is_some() {
            cut_block_start(&mut wrapper, false);
        }
        let token = token.map(|token| {
            cut_block_end(&mut wrapper, false);
            let forced = match &token {
                TableToken::Caption(_, inner) => inner.as_ref().and_then(|inner| inner.forced),
                TableToken::Rows(rows) => rows.as_ref().and_then(|rows| rows.forced),
            };
            BreakToken { forced, resume: Resume::Table(Box::new(token)), ..BreakToken::default() }
        });
        Laid { fragment: wrapper, baselines, token }
    }

    /// Adds the captions of one side to the wrapper's bottom.
    fn captions(
        &mut self,
        table: &Table,
        side: CaptionSide,
        resume: Option<&TableToken>,
        space: Space,
        wrapper: &mut LogicalBox,
    ) -> Option<TableToken> {
        let (start, mut token) =
            if let Some(TableToken::Caption(index, token)) = resume { (*index, token.as_ref()) } else { (0, None) };
        let within = ContainingBlock {
            rtl: wrapper.style.is_rtl(),
            ..ContainingBlock::new(wrapper.mode, wrapper.rect.inline_size)
        };
        for (index, &id) in table.captions.iter().enumerate().skip(start) {
            if self.context.tree[id].style.caption_side() != side {
                continue;
            }
            // A caption below may go on alone. One above stays with the first row.
            let may_part =
                side == CaptionSide::Bottom && token.is_none() && space.limit.is_some() && !wrapper.children.is_empty();
            let penalty = if self.context.tree[id].breaks.before.avoids(self.state.breaker.in_column) {
                Penalty::AVOID_BETWEEN
            } else {
                Penalty::NONE
            };
            if may_part && self.state.breaker.offer(BreakPoint::Before(id), penalty) {
                return Some(TableToken::Caption(index, None));
            }
            let mut frame = self.frame(id, &within, AutoSize::Fill(within.inline_size));
            frame.share_margins(within.inline_size, &within);
            let block_start =
                wrapper.rect.block_size + if token.is_some() { Px::ZERO } else { frame.margin.block_start };
            let Laid { mut fragment, token, .. } = self.independent(id, &frame, space.below(block_start, token.take()));
            wrapper.rect.block_size = block_start + fragment.rect.block_size + fragment.margin.block_end;
            fragment.rect = fragment.rect.translate(
                LogicalPoint::new(frame.margin.line_left, block_start) + within.relative_offset(&fragment.style),
            );
            wrapper.children.push(LogicalFragment::Box(fragment));
            if token.is_some() {
                return Some(TableToken::Caption(index, token));
            }
        }
        None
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

    /// Gives the table box's fragment, its baselines, and where its rows go on.
    fn table_box(
        &mut self,
        id: BoxId,
        table: &Table,
        frame: &Frame,
        from: Option<&RowToken>,
        limit: Option<Px>,
    ) -> (Box<LogicalBox>, Baselines, Option<RowToken>) {
        let (grid, style, edges) = (self.grid(id, table), &self.context.tree[id].style, frame.edges());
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
        let [header, footer] =
            [table.sections.first().filter(|_| table.has_header), table.sections.last().filter(|_| table.has_footer)];
        let [header, footer] =
            [header, footer].map(|section| section.map(|section| section.rows.clone()).filter(|_| limit.is_some()));
        let has_body = [&header, &footer].into_iter().flatten().map(Range::len).sum::<usize>() < body.len();
        setting.header_progress = TableProgress::Before(from.map_or(0, |from| from.row));
        setting.footer_progress = TableProgress::Longest;
        let mut repeated = |rows: Option<Range<usize>>, other| {
            rows.filter(|_| has_body).and_then(|rows| self.repeatable(&setting, rows, other)).unwrap_or_default()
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
            return (fragment, Baselines::default(), token);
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
            return (fragment, Baselines::default(), Some(start));
        }
        let baselines = self.assemble(&setting, rows, block_start, &mut fragment);
        (fragment, baselines, token)
    }
}
