//! Row heights and cell alignment (CSS 2.1 §17.5.3). The cells of a row are parallel flows (CSS Break 3 §2.1).

use std::ops::Range;

use super::TableSetting;
use super::row_sizes::CellSize;
use crate::boxes::{BoxContent, BoxId, Breaks, InlineItem, TableCell};
use crate::dom::Quirks;
use crate::fragment::{BoxKind, LogicalBox, Reason, Steps};
use crate::geom::{Px, WritingMode};
use crate::layout::breaking::{BreakPoint, BreakToken, Forced, Penalty, Space};
use crate::layout::closing::cut_block_start;
use crate::layout::frame::Frame;
use crate::layout::measuring::Measured;
use crate::layout::{Baselines, Laid, Layout, SLACK};
use crate::style::{Align, BoxDecorationBreak, BoxSizing, ComputedStyle, VerticalAlign};

/// On one page, at most.
const USUAL_ROWS: usize = 64;
const USUAL_CELLS: usize = 512;

/// The rows that one fragmentainer holds, with their cells.
#[derive(Default)]
pub struct LaidRows {
    pub rows: Vec<LaidRow>,
    pub cells: Vec<PlacedCell>,
}

pub struct LaidRow {
    pub index: usize,
    pub section: BoxId,
    pub block_size: Px,
    /// The spacing below it.
    pub gap: Px,
    pub baseline: Option<Px>,
    /// How it came by its size, before any break.
    pub steps: Steps,
    pub repeated: bool,
    /// Whether it started in an earlier fragmentainer.
    pub is_resumed: bool,
    pub goes_on: bool,
}

pub struct PlacedCell {
    pub cell: TableCell,
    /// The index of its first row here.
    pub first: usize,
    pub fragment: Box<LogicalBox>,
    /// Below its top, if it is aligned by it.
    pub baseline: Option<Px>,
    /// The least block size of its border box that its style asks for here.
    pub specified: Option<Px>,
    token: Option<BreakToken>,
    pub is_broken: bool,
    /// Whether it spans rows and could not start here, though its first row might.
    holds_row_back: bool,
    /// Whether it is laid out again once its height is known.
    pub has_percent_block_sizes: bool,
}

/// Where a table's rows go on.
#[derive(Clone, Debug, Default)]
pub struct RowToken {
    pub row: usize,
    /// Whether that row has started.
    is_inside: bool,
    /// What is left of its specified height.
    block_size_left: Px,
    /// The cells that have started and reach into that row.
    cells: Vec<(TableCell, BreakToken)>,
    pub forced: Option<Forced>,
}

impl RowToken {
    pub fn before(row: usize) -> RowToken {
        RowToken { row, ..RowToken::default() }
    }
}

impl PlacedCell {
    fn size(&self) -> CellSize {
        CellSize {
            cell: self.cell,
            content: self.fragment.rect.block_size,
            specified: self.specified,
            baseline: self.baseline,
        }
    }
}

impl LaidRows {
    /// The height of some rows, with the spacing between them.
    pub fn span(&self, rows: Range<usize>) -> Px {
        let rows = &self.rows[rows];
        rows.iter().map(|row| row.block_size + row.gap).sum::<Px>() - rows.last().map_or(Px::ZERO, |last| last.gap)
    }

    /// The height of all the rows, with the spacing below each.
    pub fn block_size(&self) -> Px {
        self.rows.iter().map(|row| row.block_size + row.gap).sum()
    }

    pub fn append(&mut self, mut other: LaidRows) {
        other.cells.iter_mut().for_each(|cell| cell.first += self.rows.len());

        self.rows.append(&mut other.rows);
        self.cells.append(&mut other.cells);
    }

    /// Makes the last row so far reach down to the end of a cell that spans it. Gives what that adds.
    fn hold(&mut self, cell: usize) -> Px {
        let cell = &self.cells[cell];
        let missing = (cell.size().needs() - self.span(cell.first..self.rows.len())).non_negative();
        if let Some(last) = self.rows.last_mut() {
            last.block_size += missing;
        }
        missing
    }
}

/// The state of the rows of one fragmentainer while they are being laid out.
struct RowRun {
    out: LaidRows,
    /// From the top of the first row.
    block_offset: Px,
    limit: Option<Px>,
    /// The cells whose last row has not been completed.
    open: Vec<usize>,
}

impl Layout<'_> {
    /// Lays out rows from the one that `from` names up to `end`, as far as they fit in `limit`.
    pub(super) fn rows(
        &mut self,
        setting: &TableSetting,
        from: &RowToken,
        end: usize,
        limit: Option<Px>,
    ) -> (LaidRows, Option<RowToken>) {
        let tree = self.context.tree;
        let table = setting.table;
        // Cells are large, and growing their list would copy them again and again.
        let expected = (end.saturating_sub(from.row).min(USUAL_ROWS) * table.columns.len()).min(USUAL_CELLS);
        let mut run = RowRun {
            out: LaidRows { rows: Vec::new(), cells: Vec::with_capacity(expected) },
            block_offset: Px::ZERO,
            limit,
            open: Vec::new(),
        };
        let mut previous: Option<Breaks> = None;
        let first_section = table.sections.partition_point(|section| section.rows.end <= from.row);
        for section in table.sections[first_section..].iter().take_while(|section| section.rows.start < end) {
            for index in section.rows.start.max(from.row)..section.rows.end {
                let row = table.rows[index].id;
                let mut breaks = tree[row].breaks;
                if index == section.rows.start {
                    breaks.before = breaks.before.or_stronger(tree[section.id].breaks.before);
                }
                if index + 1 == section.rows.end {
                    breaks.after = breaks.after.or_stronger(tree[section.id].breaks.after);
                }
                let resumed = (index == from.row).then_some(from);
                let mut step = |layout: &mut Self| {
                    if let (Some(previous), Some(_)) = (previous, limit) {
                        let step = layout.state.breaker.between(previous, breaks, row);
                        if step.breaks() {
                            return Some(run.end(index, false, step.forced()));
                        }
                    }
                    let mut lay_out = |layout: &mut Self| {
                        layout.within(row, |layout| layout.row(setting, (index, section.id), resumed, &mut run))
                    };
                    match setting.progress(index) {
                        Some(progress) => layout.carrying(&setting.grid.strings, progress, lay_out),
                        None => lay_out(layout),
                    }
                };
                let token = if index > section.rows.start { self.within(section.id, step) } else { step(self) };
                if token.is_some() {
                    return (run.out, token);
                }
                previous = Some(breaks);
            }
        }
        (run.out, None)
    }

    /// Adds one row. Gives a token if the fragmentainer ends before it or inside it.
    fn row(
        &mut self,
        setting: &TableSetting,
        (index, section): (usize, BoxId),
        resumed: Option<&RowToken>,
        run: &mut RowRun,
    ) -> Option<RowToken> {
        let id = setting.table.rows[index].id;
        let is_inside = resumed.is_some_and(|token| token.is_inside);
        let is_collapsed = self.is_collapsed_row(setting, index);
        let first_cell = run.out.cells.len();
        let continuing = resumed.into_iter().flat_map(|token| &token.cells).map(|(cell, token)| (*cell, Some(token)));
        let starting =
            setting.table.cells_of(index).iter().filter(|cell| !is_inside && (!is_collapsed || cell.rows().len() > 1));
        for (cell, token) in continuing.chain(starting.map(|&cell| (cell, None))) {
            let space = Space { limit: run.limit.map(|limit| limit - run.block_offset), token };
            run.out.cells.extend(self.cell(setting, cell, run.out.rows.len(), space));
        }
        let cells = &mut run.out.cells[first_cell..];
        let own = self.row_size(setting, index, cells.iter().map(PlacedCell::size), !is_inside);
        let own_size = own.size();
        let steps = match setting.row_plan.get(index) {
            _ if is_collapsed => Steps::starting(Px::ZERO, Reason::Collapsed),
            Some(Some(planned)) => planned.steps.clone(),
            _ => own.steps,
        };
        let row = LaidRow {
            index,
            section,
            block_size: match resumed {
                _ if is_collapsed => Px::ZERO,
                Some(token) if is_inside => own_size.max(token.block_size_left),
                _ => own_size.max(steps.size()),
            },
            gap: if is_collapsed { Px::ZERO } else { setting.spacing },
            baseline: own.baseline,
            steps,
            repeated: false,
            is_resumed: is_inside,
            goes_on: false,
        };

        let room = run.limit.map(|limit| limit - run.block_offset);
        let is_split = cells.iter().any(|cell| cell.token.is_some());
        // Blank height is split where the row would not stay whole on the next page either (CSS Break 3 §4.1), and
        // where it is only the row's share of something larger.
        let stays = is_split
            || is_inside
            || !self.state.breaker.has_content
            || row.block_size > self.context.page.area.block_size()
            || row.block_size > own_size && room >= Some(own_size.max(self.context.page.area.block_size() / 8));
        let lowest = cells.iter().map(|cell| cell.fragment.rect.block_size).fold(room.unwrap_or(Px::MAX), Px::max);
        let block_size_left = Some(row.block_size - lowest).filter(|&left| stays && left > SLACK && lowest > Px::ZERO);
        let is_split = is_split || block_size_left.is_some();
        if is_split && !is_inside && block_size_left.is_none() && self.is_short_row(setting, cells, room) {
            self.state.breaker.take(Penalty::ORPHANS_OR_WIDOWS);
        }
        let is_held_back = self.state.breaker.has_content && cells.iter().any(|cell| cell.holds_row_back);
        let must_wait = is_held_back
            || (!is_split && !is_inside && self.state.breaker.must_wait(run.block_offset + row.block_size, run.limit));
        if must_wait {
            self.state.breaker.take(Penalty::LAST_RESORT);
        }
        let retreats = (is_split || must_wait) && self.state.breaker.retreat_to(BreakPoint::Before(id));
        if retreats || must_wait {
            run.out.cells.truncate(first_cell);
            return Some(resumed.cloned().unwrap_or_else(|| run.end(index, false, None)));
        }
        self.state.breaker.has_content = true;
        let Some(block_size_left) = block_size_left else { return run.add(row, first_cell, false) };
        self.state.breaker.take(Penalty::NONE);
        run.out.cells[first_cell..]
            .iter_mut()
            .for_each(|cell| cell.specified = cell.specified.map(|size| size.min(lowest)));
        run.add(LaidRow { block_size: lowest, ..row }, first_cell, true)
            .map(|token| RowToken { block_size_left, ..token })
    }

    /// Whether a row that does not fit in `room` is short enough to read better on the next page, whole.
    fn is_short_row(&mut self, setting: &TableSetting, cells: &[PlacedCell], room: Option<Px>) -> bool {
        let most = self.context.page.area.block_size() / 8;
        let mut is_short = |cell: TableCell| {
            self.sized_cell_frame(setting, cell).is_some_and(|frame| self.measured(cell.id, &frame).block_size <= most)
        };
        room < Some(most) && cells.iter().all(|placed| is_short(placed.cell))
    }

    fn cell(&mut self, setting: &TableSetting, cell: TableCell, first: usize, space: Space) -> Option<PlacedCell> {
        let frame = self.sized_cell_frame(setting, cell)?;
        let specified = if space.token.is_none() { self.specified_cell_size(cell, &frame) } else { None };
        let has_percent_block_sizes =
            (specified.is_some() || setting.has_block_size) && self.has_percent_block_sizes(cell.id, frame.mode);
        let start = self.state.breaker.fork();
        let (Laid { fragment, baselines, token }, inner) = match has_percent_block_sizes && space.limit.is_none() {
            _ if space.token.is_some() && self.is_unbreakable_cell(cell, &frame) => {
                (self.empty_continuation(cell, &frame), start)
            }
            true => self.measure(|layout| layout.flow(cell.id, &frame, space, start)),
            false => self.flow(cell.id, &frame, space, start),
        };
        self.state.breaker.absorb(&inner);
        let is_broken = token.is_some() || space.token.is_some();
        let is_spanning = cell.rows().len() > 1;
        let most = if is_spanning { space.limit.unwrap_or(Px::MAX) } else { Px::MAX };
        Some(PlacedCell {
            cell,
            first,
            baseline: if is_broken {
                None
            } else {
                self.cell_baseline(cell, &frame, fragment.rect.block_size, baselines)
            },
            fragment,
            specified: if is_broken { None } else { specified.map(|size| size.min(most)) },
            token,
            is_broken,
            holds_row_back: is_spanning && space.token.is_none() && inner.took_last_resort(),
            has_percent_block_sizes: has_percent_block_sizes && !is_broken,
        })
    }

    fn is_unbreakable_cell(&self, cell: TableCell, frame: &Frame) -> bool {
        self.context.changes_mode(cell.id, frame.mode) || self.context.is_monolithic(cell.id, frame.mode)
    }

    /// The box of a cell whose content is all in an earlier fragment.
    fn empty_continuation(&self, cell: TableCell, frame: &Frame) -> Laid {
        let mut fragment = self.context.fragment(cell.id, frame, BoxKind::Block);
        cut_block_start(&mut fragment, frame.clones_edges);
        Laid { fragment, baselines: Baselines::default(), token: None }
    }

    /// The size of a cell that nothing breaks. None if its columns are collapsed.
    pub(super) fn measured_cell(&mut self, setting: &TableSetting, cell: TableCell) -> Option<CellSize> {
        let frame = self.sized_cell_frame(setting, cell)?;
        let Measured { block_size, baselines } = self.measured(cell.id, &frame);
        let baseline = self.cell_baseline(cell, &frame, block_size, baselines);
        Some(CellSize { cell, content: block_size, specified: self.specified_cell_size(cell, &frame), baseline })
    }

    fn specified_cell_size(&self, cell: TableCell, frame: &Frame) -> Option<Px> {
        let style = &self.context.tree[cell.id].style;
        let size = style.logical(frame.mode).block_size().definite(None)?;
        let edges = frame.edges().block_sum();
        // Quirks Mode §3.13.
        let includes_edges =
            style.box_sizing() == BoxSizing::BorderBox || self.context.sources.dom.quirks() == Quirks::Full;
        Some(if includes_edges { size.max(edges) } else { size + edges })
    }

    /// None unless the cell is aligned by it. One without lines has the end of its content.
    fn cell_baseline(&self, cell: TableCell, frame: &Frame, block_size: Px, baselines: Baselines) -> Option<Px> {
        let block = &self.context.tree[cell.id];
        if !aligns_by_baseline(&block.style) || self.is_empty_cell(cell.id) {
            return None;
        }
        Some(baselines.first.unwrap_or(block_size - frame.edges().block_end))
    }

    /// A cell's frame at the width of its columns. None if they are collapsed.
    pub(super) fn sized_cell_frame(&self, setting: &TableSetting, cell: TableCell) -> Option<Frame> {
        let span = setting.span(cell.columns())?;
        let mut frame = self.cell_frame(cell, setting.grid, &setting.within);
        frame.set_border_inline_size(span.end - span.start);
        Some(frame)
    }

    fn has_percent_block_sizes(&self, cell: BoxId, mode: WritingMode) -> bool {
        let has_one = |id: BoxId| self.context.tree[id].style.logical(mode).has_percent_block_size();
        match &self.context.tree[cell].content {
            BoxContent::Blocks(children) => children.iter().any(|&child| {
                has_one(child)
                    || (self.context.tree[child].source.anonymous && self.has_percent_block_sizes(child, mode))
            }),
            BoxContent::Inline(content) => content
                .items
                .iter()
                .any(|item| matches!(item, InlineItem::Atomic(id) | InlineItem::Float(id) if has_one(*id))),
            _ => false,
        }
    }
}

fn aligns_by_baseline(style: &ComputedStyle) -> bool {
    match style.align_content().keyword {
        Align::Normal => {
            !matches!(style.vertical_align(), VerticalAlign::Top | VerticalAlign::Middle | VerticalAlign::Bottom)
        }
        keyword => keyword == Align::Baseline,
    }
}

impl RowRun {
    /// Adds a row whose cells start at `first_cell`, and completes the cells that end in it, unless it `goes_on`.
    fn add(&mut self, row: LaidRow, first_cell: usize, goes_on: bool) -> Option<RowToken> {
        let next = row.index + 1;
        self.block_offset += row.block_size + row.gap;
        self.out.rows.push(row);
        self.open.extend(first_cell..self.out.cells.len());
        let cells = &self.out.cells;
        if goes_on || self.open.iter().any(|&cell| cells[cell].cell.rows().end == next && cells[cell].token.is_some()) {
            return Some(self.end(next - 1, true, None));
        }
        for at in 0..self.open.len() {
            let rows = self.out.cells[self.open[at]].cell.rows();
            if rows.end == next && rows.len() > 1 {
                self.block_offset += self.out.hold(self.open[at]);
            }
        }
        self.open.retain(|&cell| self.out.cells[cell].cell.rows().end > next);
        None
    }

    /// Ends the fragmentainer before a row or inside it. Every open cell goes on, if only to show its box.
    fn end(&mut self, row: usize, is_inside: bool, mut forced: Option<Forced>) -> RowToken {
        let mut cells = Vec::new();
        for index in std::mem::take(&mut self.open) {
            self.out.hold(index);
            let cell = &mut self.out.cells[index];
            let token = cell.token.take().unwrap_or_default();
            forced = forced.or(token.forced);
            cell.is_broken = true;
            cell.has_percent_block_sizes = false;
            if cell.fragment.style.box_decoration_break() == BoxDecorationBreak::Slice {
                cell.fragment.cut.block_end = true;
                cell.fragment.border.block_end = Px::ZERO;
            } else {
                cell.fragment.cloned.block_end = true;
            }
            cells.push((cell.cell, token));
        }
        if let Some(last) = self.out.rows.last_mut() {
            last.goes_on = is_inside;
        }
        RowToken { row, is_inside, block_size_left: Px::ZERO, cells, forced }
    }
}
