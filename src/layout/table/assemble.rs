//! From rows of known heights to the fragments inside a table box, in the layers of CSS 2.1 §17.5.1.

use std::ops::Range;

use super::rows::{PlacedCell, Row, Rows};
use super::{Setting, column_runs};
use crate::boxes::{BoxId, Content};
use crate::fragment::{BoxFragment, BoxKind, Extra, Fragment, Rule};
use crate::geom::{Point, Px, Rect};
use crate::layout::Layout;
use crate::style::{EmptyCells, VerticalAlign};

/// Where the tracks lie in the table box.
struct Tracks {
    rows: Vec<(usize, Range<Px>)>,
    across: Range<Px>,
    /// Column groups, then columns.
    columns: Vec<(BoxId, Range<usize>, Rect)>,
}

impl Tracks {
    fn rect(&self, rows: Range<usize>) -> Rect {
        Rect::from_edges(
            self.across.start,
            self.rows[rows.start].1.start,
            self.across.end,
            self.rows[rows.end - 1].1.end,
        )
    }
}

impl Layout<'_> {
    /// Fills the table box with `rows`, from `top` down. Gives the baseline of the first.
    pub(super) fn assemble(
        &mut self,
        setting: &Setting,
        Rows { rows, cells }: Rows,
        top: Px,
        table: &mut BoxFragment,
    ) -> Option<Px> {
        let mut y = top;
        let spans = rows.iter().map(|row| {
            y += row.height + row.gap;
            (row.index, y - row.gap - row.height..y - row.gap)
        });
        let content = table.content_box();
        let across = setting.span(0..setting.columns.len()).unwrap_or(content.x..content.right());
        let mut tracks = Tracks { rows: spans.collect(), across, columns: Vec::new() };
        let down = if rows.is_empty() { top..top } else { top..tracks.rect(0..rows.len()).bottom() };
        for (id, columns) in column_runs(setting.table, |column| column.group)
            .into_iter()
            .chain(column_runs(setting.table, |column| column.id))
        {
            let Some(span) = setting.span(columns.clone()) else { continue };
            let rect = Rect::from_edges(span.start, down.start, span.end, down.end);
            table.children.push(Fragment::Box(self.track(id, rect, Point::ZERO)));
            tracks.columns.extend(self.tree[id].style.has_background().then_some((id, columns, rect)));
        }
        if let Some(borders) = &setting.grid.borders {
            table.extra = Extra::CollapsedBorders(borders.strokes(&tracks.rows, &setting.lines()));
        }

        let baseline = rows.first().map(|row| {
            let lowest_content_edge = || {
                row.height
                    - cells
                        .iter()
                        .take_while(|cell| cell.first == 0)
                        .map(|cell| cell.fragment.border.bottom + cell.fragment.padding.bottom)
                        .min()
                        .unwrap_or(row.height)
            };
            top + row.baseline.unwrap_or_else(lowest_content_edge)
        });
        let (mut cells, mut start) = (cells.into_iter().peekable(), 0);
        for group in rows.chunk_by(|a, b| a.section == b.section) {
            let section_rect = tracks.rect(start..start + group.len());
            let mut section = self.track(group[0].section, section_rect, Point::ZERO);
            section.repeated = group[0].repeated;
            let whole = setting.table.sections.partition_point(|section| section.rows.end <= group[0].index);
            let (first, last) = (&group[0], &group[group.len() - 1]);
            if let Some(whole) = setting.table.sections.get(whole) {
                (section.cut.top, section.cut.bottom) =
                    (first.cut.0 || first.index > whole.rows.start, last.cut.1 || last.index + 1 < whole.rows.end);
            }
            for (at, row) in (start..).zip(group) {
                let mut fragment =
                    self.track(setting.table.rows[row.index].id, tracks.rect(at..at + 1), section_rect.origin());
                (fragment.cut.top, fragment.cut.bottom) = row.cut;
                fragment.children.reserve_exact(setting.table.cells_of(row.index).len());
                while let Some(cell) = cells.next_if(|cell| cell.first == at) {
                    let spanned = (cell.cell.rows().end - row.index).min(start + group.len() - at);
                    let cell = self.finish_cell(setting, cell, (row, at..at + spanned), (&tracks, section_rect));
                    fragment.children.push(Fragment::Box(cell));
                }
                fragment.rect = fragment.rect.translate(setting.within.relative_offset(&fragment.style));
                section.children.push(Fragment::Box(fragment));
            }
            section.rect = section.rect.translate(setting.within.relative_offset(&section.style));
            table.children.push(Fragment::Box(section));
            start += group.len();
        }
        baseline
    }

    fn track(&self, id: BoxId, rect: Rect, parent: Point) -> Box<BoxFragment> {
        let mut fragment = BoxFragment::new(self.tree[id].source, self.tree[id].style.clone(), BoxKind::TableTrack);
        fragment.rect = rect.translate(Point::ZERO - parent);
        (fragment.sizing.width, fragment.sizing.height) = (Rule::Table, Rule::Table);
        fragment
    }

    /// Stretches a cell over its rows, and aligns its content. It is positioned in its first row.
    fn finish_cell(
        &mut self,
        setting: &Setting,
        placed: PlacedCell,
        (row, rows): (&Row, Range<usize>),
        (tracks, section): (&Tracks, Rect),
    ) -> Box<BoxFragment> {
        let PlacedCell { cell, mut fragment, .. } = placed;
        let (row_rect, height) = (tracks.rect(rows.start..rows.start + 1), tracks.rect(rows).height);
        if let Some(mut frame) =
            (placed.has_percent_heights && !self.measuring).then(|| self.sized_cell_frame(setting, cell)).flatten()
        {
            frame.percent_base = Some((height - frame.edges().vertical()).non_negative());
            fragment = self.unbroken(cell.id, &frame).fragment;
        }
        let free = (height - fragment.rect.height).non_negative();
        let lowered = match fragment.style.vertical_align() {
            _ if fragment.cut.top || (placed.is_broken && placed.baseline.is_none()) => Px::ZERO,
            VerticalAlign::Middle => self.snap(free / 2),
            VerticalAlign::Bottom => free,
            _ => row.baseline.zip(placed.baseline).map_or(Px::ZERO, |(row, own)| row - own),
        };
        if lowered != Px::ZERO {
            fragment.children.iter_mut().for_each(|child| child.translate(Point::new(Px::ZERO, lowered)));
        }
        let span = setting.span(cell.columns()).unwrap_or_default();
        let corner = Point::new(span.start, row_rect.y);
        fragment.kind = BoxKind::TableCell;
        fragment.rect = Rect::new(corner.x - row_rect.x, Px::ZERO, span.end - span.start, height)
            .translate(setting.within.relative_offset(&fragment.style));

        let columns = tracks
            .columns
            .iter()
            .filter(|(_, columns, _)| columns.contains(&cell.columns().start))
            .map(|&(id, _, rect)| (id, rect));
        let rows = [(row.section, section), (setting.table.rows[row.index].id, row_rect)]
            .into_iter()
            .filter(|&(id, _)| self.tree[id].style.has_background());
        let backgrounds: Vec<_> = columns
            .chain(rows)
            .map(|(id, rect)| (self.tree[id].style.clone(), rect.translate(Point::ZERO - corner)))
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
    fn is_empty_cell(&self, id: BoxId) -> bool {
        matches!(&self.tree[id].content, Content::Blocks(children) if children.iter().all(|&child| self.tree[child].style.leaves_static_position()))
    }
}
