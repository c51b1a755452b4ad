//! The collapsing border model (CSS 2.1 §17.6.2).

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::boxes::{BoxId, BoxTree, Table};
use crate::fragment::{Logical, Stroke};
use crate::geom::{LogicalRect, LogicalSides, Px, WritingMode};
use crate::layout::habits::Habits;
use crate::style::{BorderStyle, Color, TableLayout};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CollapsedBorder {
    width: Px,
    style: BorderStyle,
    color: Color,
}

impl CollapsedBorder {
    const NONE: CollapsedBorder =
        CollapsedBorder { width: Px::ZERO, style: BorderStyle::None, color: Color::TRANSPARENT };

    /// §17.6.2.1.
    fn strength(self) -> (bool, Px, BorderStyle) {
        (self.style == BorderStyle::Hidden, self.width, self.style)
    }
}

/// Neighbouring edges that have the same border.
struct BorderRun {
    border: CollapsedBorder,
    rect: LogicalRect,
    is_horizontal: bool,
}

/// The winning border of every edge between slots, as an index into `palette`. Columns are in logical order.
pub struct Borders {
    palette: Vec<CollapsedBorder>,
    columns: usize,
    /// Above each slot, and below the last row.
    horizontal: Vec<u32>,
    /// Before each slot, and after each row's last.
    vertical: Vec<u32>,
    mode: WritingMode,
    rtl: bool,
    /// How many columns count as having borders: all, except under [`Habits::collapsed_borders_wrap_around`].
    reach: usize,
    /// The halves of the outer borders that lie inside the table.
    pub of_table: LogicalSides<Px>,
}

impl Borders {
    pub fn new(tree: &BoxTree, id: BoxId, table: &Table, mode: WritingMode, habits: Habits) -> Borders {
        let (rows, columns) = (table.rows.len(), table.columns.len());
        let (horizontal, vertical) = (vec![0; (rows + 1) * columns], vec![0; rows * (columns + 1)]);
        let mut borders = Borders {
            palette: vec![CollapsedBorder::NONE],
            columns,
            horizontal,
            vertical,
            mode,
            rtl: tree[id].style.is_rtl(),
            reach: if habits.collapsed_borders_wrap_around { 0 } else { columns },
            of_table: LogicalSides::default(),
        };
        // Between equals the later claim wins: so the weakest kind of box goes first, and each kind backward.
        let runs = |of: fn(&crate::boxes::TableColumn) -> Option<BoxId>| {
            super::column_runs(table, of).into_iter().rev().map(|(id, span)| (id, 0..rows, span))
        };
        let claims =
            [(id, 0..rows, 0..columns)].into_iter().chain(runs(|column| column.group)).chain(runs(|column| column.id));
        let claims =
            claims.chain(table.sections.iter().rev().map(|section| (section.id, section.rows.clone(), 0..columns)));
        let claims = claims
            .chain(table.rows.iter().enumerate().rev().map(|(index, row)| (row.id, index..index + 1, 0..columns)));
        let mut known = FxHashMap::default();
        for (id, rows, columns) in
            claims.chain(table.cells().iter().rev().map(|cell| (cell.id, cell.rows(), cell.columns())))
        {
            borders.claim(&tree[id].style, rows, columns, &mut known);
        }
        let used_columns = match tree[id].style.table_layout() {
            TableLayout::Auto => table.cells().iter().map(|cell| cell.columns().start + 1).max().unwrap_or(0),
            TableLayout::Fixed => columns,
        };
        for cell in table.cells() {
            let end = cell.columns().end.min(used_columns);
            if cell.rows().len() > 1 || end > cell.columns().start + 1 {
                borders.reach = borders.reach.max(end);
            }
            for row in cell.rows() {
                if row > cell.rows().start {
                    borders.horizontal[row * columns..][cell.columns()].fill(0);
                }
                borders.vertical[row * (columns + 1)..][cell.columns().start + 1..cell.columns().end].fill(0);
            }
        }
        borders.of_table = borders.inside(0..rows, 0..columns);
        borders
    }

    fn claim(
        &mut self,
        style: &crate::style::Style,
        rows: Range<usize>,
        columns: Range<usize>,
        known: &mut FxHashMap<CollapsedBorder, u32>,
    ) {
        let styles = self.mode.logical_sides(style.border_style());
        if rows.is_empty() || styles == LogicalSides::all(BorderStyle::None) {
            return;
        }
        self.reach = self.reach.max(columns.end);
        let widths = style.logical(self.mode).border();
        let colors = self.mode.logical_sides(style.border_color());
        let stride = self.columns;
        let (line_left, line_right) =
            if self.rtl { (columns.end, columns.start) } else { (columns.start, columns.end) };
        let sides = [
            (
                CollapsedBorder { width: widths.block_start, style: styles.block_start, color: colors.block_start },
                true,
                rows.start,
            ),
            (
                CollapsedBorder { width: widths.block_end, style: styles.block_end, color: colors.block_end },
                true,
                rows.end,
            ),
            (
                CollapsedBorder { width: widths.line_left, style: styles.line_left, color: colors.line_left },
                false,
                line_left,
            ),
            (
                CollapsedBorder { width: widths.line_right, style: styles.line_right, color: colors.line_right },
                false,
                line_right,
            ),
        ];
        for (border, is_horizontal, line) in sides.into_iter().filter(|(border, ..)| border.style != BorderStyle::None)
        {
            let index = *known.entry(border).or_insert_with(|| {
                self.palette.push(border);
                self.palette.len() as u32 - 1
            });
            for along in if is_horizontal { columns.clone() } else { rows.clone() } {
                let edge = if is_horizontal {
                    &mut self.horizontal[line * stride + along]
                } else {
                    &mut self.vertical[along * (stride + 1) + line]
                };
                if border.strength() >= self.palette[*edge as usize].strength() {
                    *edge = index;
                }
            }
        }
    }

    fn above(&self, row: usize, column: usize) -> CollapsedBorder {
        if column >= self.columns {
            return CollapsedBorder::NONE;
        }
        self.horizontal
            .get(row * self.columns + column)
            .map_or(CollapsedBorder::NONE, |&edge| self.palette[edge as usize])
    }

    fn before(&self, row: usize, column: usize) -> CollapsedBorder {
        self.vertical
            .get(row * (self.columns + 1) + column)
            .map_or(CollapsedBorder::NONE, |&edge| self.palette[edge as usize])
    }

    /// The halves of the borders around some slots that lie inside them.
    pub fn inside(&self, rows: Range<usize>, columns: Range<usize>) -> LogicalSides<Px> {
        let half = |edge: &u32| self.palette[*edge as usize].width / 2;
        let across = |row: usize| {
            self.horizontal[row * self.columns..][columns.clone()].iter().map(half).fold(Px::ZERO, Px::max)
        };
        let down = |column: usize| {
            if columns.start > self.reach {
                return Px::ZERO;
            }
            let rows_on = column / (self.reach + 1);
            let column = column % (self.reach + 1);
            rows.clone().map(|row| self.before(row + rows_on, column).width / 2).fold(Px::ZERO, Px::max)
        };
        let (line_left, line_right) =
            if self.rtl { (columns.end, columns.start) } else { (columns.start, columns.end) };
        LogicalSides {
            block_start: across(rows.start),
            line_right: down(line_right),
            block_end: across(rows.end),
            line_left: down(line_left),
        }
    }

    /// The strokes of some rows, each given with its top and bottom. `lines` has the x of each line between columns.
    pub fn strokes(&self, rows: &[(usize, Range<Px>)], lines: &[Px]) -> Vec<Stroke<Logical>> {
        let mut strokes: Vec<BorderRun> = Vec::new();
        for (index, (row, span)) in rows.iter().enumerate() {
            self.stroke_across(*row, span.start, lines, &mut strokes);
            if rows.get(index + 1).is_none_or(|(next, _)| *next != row + 1) {
                self.stroke_across(row + 1, span.end, lines, &mut strokes);
            }
        }
        for (column, &inline_offset) in lines.iter().enumerate() {
            let joint = |row| {
                self.above(row, column)
                    .width
                    .max(column.checked_sub(1).map_or(Px::ZERO, |line_left| self.above(row, line_left).width))
                    / 2
            };
            for run in rows.chunk_by(|a, b| self.before(a.0, column) == self.before(b.0, column)) {
                let (first, last) = (&run[0], &run[run.len() - 1]);
                let border = self.before(first.0, column);
                let (block_start, block_end) = (first.1.start - joint(first.0), last.1.end + joint(last.0 + 1));
                let rect = LogicalRect::new(
                    inline_offset - border.width / 2,
                    block_start,
                    border.width,
                    block_end - block_start,
                );
                strokes.push(BorderRun { border, rect, is_horizontal: false });
            }
        }
        strokes.retain(|run| run.border.width > Px::ZERO);
        // Between equals, the corner goes to the border that is nearer the table's top and its start.
        strokes.sort_by_key(|&BorderRun { border, rect, is_horizontal }| {
            (
                border.strength(),
                Reverse((rect.block, if self.rtl { -rect.line_right() } else { rect.inline }, is_horizontal)),
            )
        });
        // §17.6.3: `inset` is `ridge` here, and `outset` is `groove`.
        let drawn = |style| match style {
            BorderStyle::Inset => BorderStyle::Ridge,
            BorderStyle::Outset => BorderStyle::Groove,
            style => style,
        };
        strokes
            .into_iter()
            .map(|BorderRun { border, rect, is_horizontal }| Stroke {
                rect,
                along_first_axis: is_horizontal,
                style: drawn(border.style),
                color: border.color,
            })
            .collect()
    }

    fn stroke_across(&self, row: usize, block_offset: Px, lines: &[Px], out: &mut Vec<BorderRun>) {
        let joint = |column| {
            self.before(row, column)
                .width
                .max(row.checked_sub(1).map_or(Px::ZERO, |above| self.before(above, column).width))
                / 2
        };
        let mut start = 0;
        for run in self.horizontal[row * self.columns..][..self.columns].chunk_by(PartialEq::eq) {
            let border = self.palette[run[0] as usize];
            let end = start + run.len();
            let (line_left, line_right) = if self.rtl { (end, start) } else { (start, end) };
            let (line_left, line_right) = (lines[line_left] - joint(line_left), lines[line_right] + joint(line_right));
            let rect =
                LogicalRect::new(line_left, block_offset - border.width / 2, line_right - line_left, border.width);
            out.push(BorderRun { border, rect, is_horizontal: true });
            start = end;
        }
    }
}
