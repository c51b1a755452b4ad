//! Tables (CSS 2.1 §17): the wrapper box, its captions, and the table box with its repeated header and footer.

mod assemble;
mod borders;
mod columns;
mod rows;

use std::ops::Range;
use std::rc::Rc;

use super::breaking::{BreakPoint, BreakToken, Penalty, Resume, Space};
use super::closing::{cut_bottom, cut_top};
use super::frame::{AutoWidth, ContainingBlock, Frame};
use super::intrinsic::Widths;
use super::{Baselines, Laid, Layout};
use crate::boxes::{BoxId, Cell, Column, Table};
use crate::fragment::{BoxFragment, BoxKind, Fragment, Rule};
use crate::geom::{Point, Px, Sides, Size};
use crate::style::{BorderCollapse, CaptionSide, TableLayout};
use borders::Borders;
use rows::{RowToken, Rows};

/// What is known of a table whatever room it gets.
pub struct Grid {
    columns: Vec<columns::Column>,
    /// None in the separated borders model.
    borders: Option<Borders>,
    spacing: Size,
    is_fixed: bool,
}

/// A table at one width.
struct Setting<'s> {
    table: &'s Table,
    grid: &'s Grid,
    /// Where each column lies in the table box.
    columns: Vec<Range<Px>>,
    within: ContainingBlock,
}

#[derive(Clone, Debug)]
pub enum TableToken {
    /// In the caption with this index.
    Caption(usize, Option<BreakToken>),
    /// In the table box, or before it.
    Rows(Option<RowToken>),
}

impl Setting<'_> {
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
fn column_runs(table: &Table, of: fn(&Column) -> Option<BoxId>) -> Vec<(BoxId, Range<usize>)> {
    let mut end = 0;
    let runs = table.columns.chunk_by(|a, b| of(a) == of(b)).filter_map(|run| {
        end += run.len();
        Some((of(&run[0])?, end - run.len()..end))
    });
    runs.collect()
}

impl Layout<'_> {
    fn grid(&mut self, id: BoxId, table: &Table) -> Rc<Grid> {
        if let Some(grid) = self.grids.get(&id) {
            return grid.clone();
        }
        let style = &self.tree[id].style;
        let borders = (style.border_collapse() == BorderCollapse::Collapse).then(|| Borders::new(self.tree, id, table));
        let spacing = if borders.is_some() { Size::default() } else { style.border_spacing() };
        let is_fixed = style.table_layout() == TableLayout::Fixed && style.width().length().is_some();
        let mut grid = Grid { columns: Vec::new(), borders, spacing, is_fixed };
        grid.columns = self.measure_columns(table, &grid);
        self.grids.entry(id).insert_entry(Rc::new(grid)).get().clone()
    }

    /// In the collapsing model a table has no padding, and half of its outer borders (§17.6.2).
    pub(super) fn collapse_table_edges(&mut self, id: BoxId, table: &Table, frame: &mut Frame) {
        if let Some(borders) = &self.grid(id, table).borders {
            (frame.border, frame.padding) = (borders.of_table, Sides::default());
        }
    }

    /// A cell's edges, with no size.
    fn cell_frame(&self, cell: Cell, grid: &Grid, within: &ContainingBlock) -> Frame {
        let mut frame = Frame::new(&self.tree[cell.id].style, within);
        (frame.margin, frame.sizing.width, frame.sizing.height) = (Sides::default(), Rule::Table, Rule::Table);
        if let Some(borders) = &grid.borders {
            frame.border = borders.inside(cell.rows(), cell.columns());
        }
        frame
    }

    pub(super) fn table_widths(&mut self, id: BoxId, table: &Table) -> Widths {
        let grid = self.grid(id, table);
        let mut widths = grid.widths();
        // Its content says nothing of its width, so it takes what there is.
        if grid.is_fixed && self.tree[id].style.width().has_percentage() {
            widths.max = widths.max.max(columns::UNBOUNDED);
        }
        for &caption in &table.captions {
            let edges = self.edges_and_heights(id, &ContainingBlock::of_width(Px::ZERO)).edges();
            let min = self.contribution(caption, None).min - edges.horizontal();
            widths.include(Widths { min, max: min });
        }
        widths
    }

    /// Lays out the table wrapper box (§17.4).
    pub(super) fn table(&mut self, id: BoxId, table: &Table, frame: &Frame, space: Space) -> Laid {
        let mut wrapper = self.fragment(id, frame, BoxKind::TableWrapper);
        (wrapper.border, wrapper.padding) = Default::default();
        let resume = if let Some(Resume::Table(token)) = space.resume() { Some(&**token) } else { None };
        let mut baselines = Baselines::default();
        let mut token = None;
        let is_above = |index: usize| self.tree[table.captions[index]].style.caption_side() == CaptionSide::Top;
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
            let top = wrapper.rect.height;
            let (mut fragment, baseline, rest) =
                self.table_box(id, table, frame, from, space.limit.map(|limit| limit - top));
            (fragment.rect.y, baselines.first) = (top, baseline.map(|baseline| top + baseline));
            wrapper.rect.height = fragment.rect.bottom();
            token = rest
                .map(|rest| TableToken::Rows(Some(rest).filter(|_| from.is_some() || !fragment.children.is_empty())));
            if !matches!(token, Some(TableToken::Rows(None))) {
                wrapper.children.push(Fragment::Box(fragment));
            }
        }
        token =
            token.or_else(|| self.captions(table, CaptionSide::Bottom, resume.filter(|_| !above), space, &mut wrapper));

        if resume.is_some() {
            cut_top(&mut wrapper, false);
        }
        let token = token.map(|token| {
            cut_bottom(&mut wrapper, false);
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
        wrapper: &mut BoxFragment,
    ) -> Option<TableToken> {
        let (start, mut token) =
            if let Some(TableToken::Caption(index, token)) = resume { (*index, token.as_ref()) } else { (0, None) };
        let within = ContainingBlock { rtl: wrapper.style.is_rtl(), ..ContainingBlock::of_width(wrapper.rect.width) };
        for (index, &id) in table.captions.iter().enumerate().skip(start) {
            if self.tree[id].style.caption_side() != side {
                continue;
            }
            // A caption below may go on alone. One above stays with the first row.
            let may_part =
                side == CaptionSide::Bottom && token.is_none() && space.limit.is_some() && !wrapper.children.is_empty();
            let penalty = if self.tree[id].breaks.before.avoids(self.breaker.in_column) {
                Penalty::AVOID_BETWEEN
            } else {
                Penalty::NONE
            };
            if may_part && self.breaker.offer(BreakPoint::Before(id), penalty) {
                return Some(TableToken::Caption(index, None));
            }
            let mut frame = self.frame(id, &within, AutoWidth::Fill(within.width));
            frame.share_margins(within.width, &within);
            let top = wrapper.rect.height + if token.is_some() { Px::ZERO } else { frame.margin.top };
            let Laid { mut fragment, token, .. } = self.independent(id, &frame, space.below(top, token.take()));
            wrapper.rect.height = top + fragment.rect.height + fragment.margin.bottom;
            fragment.rect =
                fragment.rect.translate(Point::new(frame.margin.left, top) + within.relative_offset(&fragment.style));
            wrapper.children.push(Fragment::Box(fragment));
            if token.is_some() {
                return Some(TableToken::Caption(index, token));
            }
        }
        None
    }

    /// A header or footer laid out whole, if it leaves the body half a page and so can be repeated.
    fn repeatable(&mut self, setting: &Setting, rows: Range<usize>, other: Px) -> Option<Rows> {
        let outer = std::mem::take(&mut self.breaker);
        let laid = self.rows(setting, &RowToken::before(rows.start), rows.end, None).0;
        self.breaker = outer;
        Some(laid).filter(|laid| laid.height() + other <= self.page.size.height / 2)
    }

    /// Gives the table box's fragment, its baseline, and where its rows go on.
    fn table_box(
        &mut self,
        id: BoxId,
        table: &Table,
        frame: &Frame,
        from: Option<&RowToken>,
        limit: Option<Px>,
    ) -> (Box<BoxFragment>, Option<Px>, Option<RowToken>) {
        let (grid, style, edges) = (self.grid(id, table), &self.tree[id].style, frame.edges());
        let columns = grid.place_columns(edges.left..edges.left + frame.width, style.is_rtl());
        let spacing = if table.rows.is_empty() { Px::ZERO } else { grid.spacing.height };
        let within = ContainingBlock {
            height: frame.height.map(|height| height - spacing * (table.rows.len() as i64 + 1)),
            ..frame.containing_block(style)
        };
        let setting = Setting { table, grid: &grid, columns, within };
        let mut fragment = self.fragment(id, frame, BoxKind::Table);
        fragment.margin = Sides::default();
        let keeps_edges = frame.clones_edges || grid.borders.is_some();
        if from.is_some() {
            cut_top(&mut fragment, keeps_edges);
        }
        let top = fragment.border.top + fragment.padding.top + spacing;

        let mut body = 0..table.rows.len();
        let [header, footer] =
            [table.sections.first().filter(|_| table.has_header), table.sections.last().filter(|_| table.has_footer)];
        let [header, footer] =
            [header, footer].map(|section| section.map(|section| section.rows.clone()).filter(|_| limit.is_some()));
        let has_body = [&header, &footer].into_iter().flatten().map(Range::len).sum::<usize>() < body.len();
        let mut repeated = |rows: Option<Range<usize>>, other| {
            rows.filter(|_| has_body).and_then(|rows| self.repeatable(&setting, rows, other)).unwrap_or_default()
        };
        let mut rows = repeated(header, Px::ZERO);
        let mut footer = repeated(footer, rows.height());
        body = body.start + rows.rows.len()..body.end - footer.rows.len();
        let room = limit.map(|limit| limit - top - rows.height() - footer.height() - spacing - edges.bottom);
        let start = from.cloned().unwrap_or_else(|| RowToken::before(body.start));
        let (middle, token) = self.rows(&setting, &start, body.end, room);
        if token.is_some() && middle.rows.is_empty() {
            self.breaker.take(Penalty::LAST_RESORT);
            return (fragment, None, token);
        }
        rows.rows.iter_mut().for_each(|row| row.repeated = from.is_some());
        footer.rows.iter_mut().for_each(|row| row.repeated = token.is_some());
        let stretchable = rows.rows.len()..rows.rows.len() + middle.rows.len();
        rows.append(middle);
        rows.append(footer);

        // §17.5.3: a table's height is a minimum.
        let mut height = spacing + rows.height();
        if from.is_none() && token.is_none() {
            let wanted =
                frame.height.unwrap_or(frame.min_height).min(limit.map_or(Px::MAX, |limit| limit - edges.vertical()));
            if wanted > height {
                let in_body = |row: usize| {
                    !(table.has_header && table.sections[0].rows.contains(&row)
                        || table.has_footer && table.sections[table.sections.len() - 1].rows.contains(&row))
                };
                let (first, last) =
                    (stretchable.clone().find(|&row| in_body(row)), stretchable.clone().rfind(|&row| in_body(row)));
                rows.stretch(first.zip(last).map_or(stretchable, |(first, last)| first..last + 1), wanted - height);
                height = wanted;
            }
        }
        if token.is_some() {
            cut_bottom(&mut fragment, keeps_edges);
        }
        fragment.rect.height = height + (fragment.border + fragment.padding).vertical();
        if rows.rows.is_empty()
            && self.breaker.must_wait(fragment.rect.height, limit)
            && fragment.rect.height > Px::ZERO
        {
            self.breaker.take(Penalty::LAST_RESORT);
            return (fragment, None, Some(start));
        }
        let baseline = self.assemble(&setting, rows, top, &mut fragment);
        (fragment, baseline, token)
    }
}
