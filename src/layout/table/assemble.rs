//! From rows of known heights to the fragments inside a table box, in the layers of CSS 2.1 §17.5.1.

use std::ops::Range;
use std::sync::Arc;

use super::rows::{LaidRow, LaidRows, PlacedCell};
use super::{TableSetting, column_runs};
use crate::boxes::{BoxContent, BoxId};
use crate::fragment::{Allocation, BoxKind, Extra, LogicalBox, LogicalFragment, Reason, SizingRule};
use crate::geom::{LogicalPoint, LogicalRect, Px};
use crate::layout::align::AlignAxis;
use crate::layout::axis::Axis;
use crate::layout::frame::ContainingBlock;
use crate::layout::{Baselines, Layout};
use crate::style::{Align, EmptyCells, VerticalAlign};

/// Where the tracks lie in the table box.
struct TableTracks {
    rows: Vec<(usize, Range<Px>)>,
    across: Range<Px>,
    /// Column groups, then columns.
    columns: Vec<ColumnBackground>,
}

/// A column or a column group that has a background.
struct ColumnBackground {
    id: BoxId,
    columns: Range<usize>,
    rect: LogicalRect,
}

impl TableTracks {
    fn rect(&self, rows: Range<usize>) -> LogicalRect {
        LogicalRect::from_edges(
            self.across.start,
            self.rows[rows.start].1.start,
            self.across.end,
            self.rows[rows.end - 1].1.end,
        )
    }
}

impl Layout<'_> {
    /// Fills the table box with `rows`, from `block_start` down. Gives the baselines of the first and the last.
    pub(super) fn assemble(
        &mut self,
        setting: &TableSetting,
        LaidRows { rows, cells }: LaidRows,
        block_start: Px,
        table: &mut LogicalBox,
    ) -> Baselines {
        let mut block_offset = block_start;
        let spans = rows.iter().map(|row| {
            block_offset += row.block_size + row.gap;
            (row.index, block_offset - row.gap - row.block_size..block_offset - row.gap)
        });
        let content = table.content_box();
        let across = setting.span(0..setting.columns.len()).unwrap_or(content.inline..content.line_right());
        let mut tracks = TableTracks { rows: spans.collect(), across, columns: Vec::new() };
        let down = if rows.is_empty() {
            block_start..block_start
        } else {
            block_start..tracks.rect(0..rows.len()).block_end()
        };
        for (id, columns) in column_runs(setting.table, |column| column.group)
            .into_iter()
            .chain(column_runs(setting.table, |column| column.id))
        {
            let Some(span) = setting.span(columns.clone()) else { continue };
            let rect = LogicalRect::from_edges(span.start, down.start, span.end, down.end);
            table.children.push(LogicalFragment::Box(self.track(setting, id, rect, LogicalPoint::ZERO)));
            if self.context.tree[id].style.has_background() {
                tracks.columns.push(ColumnBackground { id, columns, rect });
            }
        }
        if let Some(borders) = &setting.grid.borders {
            table.extra = Extra::CollapsedBorders(borders.strokes(&tracks.rows, &setting.lines()));
        }

        // A row with no cell that is aligned by its baseline has the lowest edge of their content (§17.5.3).
        let baseline = |at: usize| {
            let row = rows.get(at)?;
            let span = &tracks.rows[at].1;
            let own_cells =
                &cells[cells.partition_point(|cell| cell.first < at)..cells.partition_point(|cell| cell.first <= at)];
            let edge =
                own_cells.iter().map(|cell| cell.fragment.border.block_end + cell.fragment.padding.block_end).min();
            Some(span.start + row.baseline.unwrap_or(edge.map_or(Px::ZERO, |edge| row.block_size - edge)))
        };
        let baselines = Baselines { first: baseline(0), last: baseline(rows.len().saturating_sub(1)), in_line: None };
        let mut cells = cells.into_iter().peekable();
        let mut start = 0;
        for group in rows.chunk_by(|a, b| a.section == b.section) {
            let section_rect = tracks.rect(start..start + group.len());
            let mut section = self.track(setting, group[0].section, section_rect, LogicalPoint::ZERO);
            section.repeated = group[0].repeated;
            let whole = setting.table.sections.partition_point(|section| section.rows.end <= group[0].index);
            let (first, last) = (&group[0], &group[group.len() - 1]);
            if let Some(whole) = setting.table.sections.get(whole) {
                section.cut.block_start = first.is_resumed || first.index > whole.rows.start;
                section.cut.block_end = last.goes_on || last.index + 1 < whole.rows.end;
            }
            for (at, row) in (start..).zip(group) {
                let mut fragment = self.track(
                    setting,
                    setting.table.rows[row.index].id,
                    tracks.rect(at..at + 1),
                    section_rect.origin(),
                );
                fragment.cut.block_start = row.is_resumed;
                fragment.cut.block_end = row.goes_on;
                let mut steps = row.steps.clone();
                steps.record(row.block_size, Reason::Break);
                fragment.sizing.allocation = Some(Arc::new(Allocation::TableRow(steps)));
                fragment.children.reserve_exact(setting.table.cells_of(row.index).len());
                while let Some(cell) = cells.next_if(|cell| cell.first == at) {
                    let spanned = (cell.cell.rows().end - row.index).min(start + group.len() - at);
                    let cell = self.finish_cell(setting, cell, (row, at..at + spanned), (&tracks, section_rect));
                    fragment.children.push(LogicalFragment::Box(cell));
                }
                let block_size = section.style.logical(setting.grid.mode).block_size().definite(None);
                let within = ContainingBlock { block_size, ..setting.within };
                fragment.rect = fragment.rect.translate(within.relative_offset(&fragment.style));
                section.children.push(LogicalFragment::Box(fragment));
            }
            section.rect = section.rect.translate(setting.within.relative_offset(&section.style));
            table.children.push(LogicalFragment::Box(section));
            start += group.len();
        }
        baselines
    }

    fn track(&self, setting: &TableSetting, id: BoxId, rect: LogicalRect, parent: LogicalPoint) -> Box<LogicalBox> {
        let mut fragment = LogicalBox::new(
            self.context.tree[id].source,
            self.context.tree[id].style.clone(),
            BoxKind::TableTrack,
            setting.grid.mode,
        );
        fragment.rect = rect.translate(LogicalPoint::ZERO - parent);
        fragment.sizing.mode = setting.grid.mode;
        fragment.sizing.set_rule(SizingRule::Table);
        fragment
    }

    /// Stretches a cell over its rows, and aligns its content. It is positioned in its first row.
    fn finish_cell(
        &mut self,
        setting: &TableSetting,
        placed: PlacedCell,
        (row, rows): (&LaidRow, Range<usize>),
        (tracks, section): (&TableTracks, LogicalRect),
    ) -> Box<LogicalBox> {
        let PlacedCell { cell, mut fragment, .. } = placed;
        let row_rect = tracks.rect(rows.start..rows.start + 1);
        let block_size = tracks.rect(rows).block_size;
        if placed.has_percent_block_sizes
            && !self.state.measuring
            && let Some(mut frame) = self.sized_cell_frame(setting, cell)
        {
            // CSS Tables 3 §3.10.3. A cell that its content alone has sized gives percentages nothing to refer to.
            let is_definite = placed.specified.is_some() || block_size > fragment.rect.block_size;
            frame.percent_base = is_definite.then(|| (block_size - frame.edges().block_sum()).non_negative());
            fragment = self.unbroken(cell.id, &frame).fragment;
        }
        // The lines of an orthogonal cell are as long as its rows are tall. A broken cell keeps the lines that it has.
        if self.context.is_orthogonal(cell.id, setting.grid.mode)
            && !placed.is_broken
            && block_size != fragment.rect.block_size
            && let Some(mut frame) = self.sized_cell_frame(setting, cell)
        {
            frame.set_block_size(block_size - frame.edges().block_sum());
            fragment = self.unbroken(cell.id, &frame).fragment;
        }
        let free = (block_size - fragment.rect.block_size).non_negative();
        let align_content = fragment.style.align_content();
        let lowered = match fragment.style.vertical_align() {
            _ if fragment.cut.block_start
                || fragment.cloned.block_start
                || (placed.is_broken && placed.baseline.is_none()) =>
            {
                Px::ZERO
            }
            // CSS Align 3 §5.1.1.
            _ if !matches!(align_content.keyword, Align::Normal | Align::Baseline) => {
                AlignAxis::of(&fragment.style, Axis::Block).position(align_content).offset(free)
            }
            VerticalAlign::Middle if placed.baseline.is_none() => self.context.snap(free / 2),
            VerticalAlign::Bottom if placed.baseline.is_none() => free,
            _ => row.baseline.zip(placed.baseline).map_or(Px::ZERO, |(row, own)| row - own),
        };
        if lowered != Px::ZERO {
            fragment.lower_children(lowered);
        }
        let span = setting.span(cell.columns()).unwrap_or_default();
        let corner = LogicalPoint::new(span.start, row_rect.block);
        fragment.kind = BoxKind::TableCell;
        fragment.rect = LogicalRect::new(corner.inline - row_rect.inline, Px::ZERO, span.end - span.start, block_size)
            .translate(setting.within.relative_offset(&fragment.style));

        let columns = tracks
            .columns
            .iter()
            .filter(|track| track.columns.contains(&cell.columns().start))
            .map(|track| (track.id, track.rect));
        let rows = [(row.section, section), (setting.table.rows[row.index].id, row_rect)]
            .into_iter()
            .filter(|&(id, _)| self.context.tree[id].style.has_background());
        let backgrounds: Vec<_> = columns
            .chain(rows)
            .map(|(id, rect)| (self.context.tree[id].style.clone(), rect.translate(LogicalPoint::ZERO - corner)))
            .collect();
        let hidden = setting.grid.borders.is_none()
            && fragment.style.empty_cells() == EmptyCells::Hide
            && self.is_empty_cell(cell.id);
        if hidden || !backgrounds.is_empty() {
            fragment.extra = Extra::Cell { backgrounds, hidden };
        }
        fragment
    }

    /// §17.6.1.1.
    pub(super) fn is_empty_cell(&self, id: BoxId) -> bool {
        matches!(&self.context.tree[id].content, BoxContent::Blocks(children) if children.iter().all(|&child| self.context.tree[child].style.leaves_static_position()))
    }
}
