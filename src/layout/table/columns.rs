//! Column widths: the fixed and the automatic table layout (CSS 2.1 §17.5.2, made exact by CSS Tables 3 §3.8, §3.9).

use std::ops::Range;

use super::TableGrid;
use crate::boxes::{Table, TableCell};
use crate::geom::{Px, WritingMode};
use crate::layout::Layout;
use crate::layout::frame::{ContainingBlock, clamp};
use crate::layout::intrinsic::ContentSizes;
use crate::layout::sharing::{Weight, share, weight_if};
use crate::style::{SizeValue, Visibility};

/// What a table asks for when its percentages leave no room for the other columns.
pub const UNBOUNDED: Px = Px::whole(1_000_000);

/// What a column, or a cell, asks for.
#[derive(Clone, Copy, Debug, Default)]
pub struct ColumnRequest {
    min: Px,
    max: Px,
    percent: f64,
    /// The padding and borders that a cell's percentage leaves out, in the fixed layout.
    percent_edges: Px,
    /// Whether `max` is a specified width.
    constrained: bool,
    /// Whether it has any width or spacing. One in which no cell starts has not, nor a collapsed one.
    pub is_present: bool,
}

impl ColumnRequest {
    fn include(&mut self, cell: ColumnRequest) {
        self.max = match (self.constrained, cell.constrained) {
            (true, false) => self.max.max(cell.min),
            (false, true) => self.min.max(cell.max),
            _ => self.max.max(cell.max),
        };
        self.min = self.min.max(cell.min);
        self.percent = self.percent.max(cell.percent);
        self.constrained |= cell.constrained;
    }

    fn is_auto(&self) -> bool {
        self.is_present && self.percent == 0.0 && !self.constrained
    }

    fn percent_of(&self, inline_size: Px) -> Px {
        (inline_size.scale(self.percent) + self.percent_edges).max(self.min)
    }
}

fn percentage(size: &SizeValue) -> Option<f64> {
    size.length()?.percentage()
}

impl Layout<'_> {
    pub(super) fn measure_columns(&mut self, table: &Table, grid: &TableGrid) -> Vec<ColumnRequest> {
        let mut columns: Vec<ColumnRequest> =
            table.columns.iter().map(|column| self.column_element(column, grid)).collect();
        table.cells().iter().for_each(|cell| columns[cell.columns().start].is_present = true);
        let mut spanning = Vec::new();
        for &cell in if grid.is_fixed { table.cells_of(0) } else { table.cells() } {
            let asked = self.cell_sizes(cell, grid, &columns[cell.columns()]);
            match &mut columns[cell.columns()] {
                spanned if grid.is_fixed => fix_columns(spanned, asked, grid.spacing.inline),
                [column] => column.include(asked),
                _ => spanning.push((cell.columns(), asked)),
            }
        }
        spanning.sort_by_key(|(span, _)| (span.len(), span.start));
        spanning.into_iter().for_each(|(span, asked)| spread_cell(&mut columns[span], asked, grid.spacing.inline));

        let mut percent_left = if grid.is_fixed { f64::INFINITY } else { 1.0 };
        for (column, element) in columns.iter_mut().zip(&table.columns) {
            column.percent = column.percent.min(percent_left);
            percent_left -= column.percent;
            if element
                .id
                .or(element.group)
                .is_some_and(|id| self.context.tree[id].style.visibility() == Visibility::Collapse)
            {
                *column = ColumnRequest::default();
            }
        }
        columns
    }

    fn column_element(&self, column: &crate::boxes::TableColumn, grid: &TableGrid) -> ColumnRequest {
        let is_fixed = grid.is_fixed;
        let mut styles =
            [column.id, column.group].into_iter().flatten().map(|id| self.context.tree[id].style.logical(grid.mode));
        let Some(style) = styles.find(|style| !style.inline_size().is_auto() || !style.min_inline_size().is_auto())
        else {
            return ColumnRequest { is_present: is_fixed, ..ColumnRequest::default() };
        };
        let min = style.min_inline_size().definite(None).unwrap_or_default();
        let inline_size = style
            .inline_size()
            .definite(None)
            .map(|inline_size| clamp(inline_size, min, style.max_inline_size().definite(None).unwrap_or(Px::MAX)).0);
        let max = inline_size.unwrap_or(min);
        let percent = percentage(style.inline_size()).unwrap_or(0.0);
        let is_present = is_fixed || max > Px::ZERO || percent > 0.0;
        ColumnRequest {
            min: if is_fixed { max } else { min },
            max,
            percent,
            constrained: inline_size.is_some() && is_present,
            is_present,
            ..ColumnRequest::default()
        }
    }

    /// What a cell asks for may be overstated, but not beyond what its `columns` have already.
    fn cell_sizes(&mut self, cell: TableCell, grid: &TableGrid, columns: &[ColumnRequest]) -> ColumnRequest {
        let style = self.context.tree[cell.id].style.logical(grid.mode);
        let frame = self.cell_frame(cell, grid, &ContainingBlock::indefinite(grid.mode));
        let edges = frame.edges().inline_sum();
        let outside = edges - frame.sizing_edges(&self.context.tree[cell.id].style).inline;
        let outer = |size: &SizeValue| size.definite(None).map(|size| (size + outside).max(edges));
        let inline_size = outer(style.inline_size());
        let percent = percentage(style.inline_size()).unwrap_or(0.0);
        let mut column = ColumnRequest { percent, constrained: inline_size.is_some(), ..ColumnRequest::default() };
        if grid.is_fixed {
            column.min = inline_size.unwrap_or_default();
            column.max = inline_size.unwrap_or_default();
            column.percent_edges = if percent > 0.0 { outside } else { Px::ZERO };
            return column;
        }

        let fits = |sizes: &ContentSizes| matches!(columns, [own] if sizes.min + edges <= own.min && sizes.max + edges <= own.max);
        let bounds = if grid.mode == WritingMode::default() { self.content_size_bounds(cell.id) } else { None };
        let mut content = bounds.filter(fits).unwrap_or_else(|| self.content_sizes(cell.id, &frame)).plus(edges);
        if cell.keeps_its_width {
            content.min = content.min.max(inline_size.unwrap_or_default());
        }
        let (least, most) =
            (outer(style.min_inline_size()).unwrap_or_default(), outer(style.max_inline_size()).unwrap_or(Px::MAX));
        column.min = clamp(content.min, least, most).0;
        column.max = clamp(inline_size.unwrap_or(content.max), least, most).0.max(column.min);
        column
    }
}

/// §17.5.2.1: a cell of the first row sets the widths of its columns, unless column elements have.
fn fix_columns(columns: &mut [ColumnRequest], cell: ColumnRequest, spacing: Px) {
    let count = columns.len() as i64;
    let inline_size = (cell.max - spacing * (count - 1)).non_negative() / count;
    for column in columns.iter_mut().filter(|column| column.is_auto()) {
        let percent_edges = if count == 1 { cell.percent_edges } else { Px::ZERO };
        *column = ColumnRequest {
            min: inline_size,
            max: inline_size,
            percent: cell.percent / count as f64,
            percent_edges,
            is_present: true,
            ..cell
        };
    }
}

/// Widens the columns that a cell spans until they hold it.
fn spread_cell(columns: &mut [ColumnRequest], cell: ColumnRequest, spacing: Px) {
    let inner_spacing = spacing * (columns.iter().filter(|column| column.is_present).count() as i64 - 1);
    let surplus = cell.percent - columns.iter().map(|column| column.percent).sum::<f64>();
    if surplus > 0.0 {
        let weight = |column: &ColumnRequest| {
            if column.is_present && column.percent == 0.0 { column.max + Px::EPSILON } else { Px::ZERO }
        };
        let total: Px = columns.iter().map(weight).sum();
        columns.iter_mut().for_each(|column| column.percent += surplus * weight(column).ratio(total));
    }
    for (inline_size, column) in automatic(columns, cell.min - inner_spacing, true).into_iter().zip(&mut *columns) {
        column.min = column.min.max(inline_size);
        column.max = column.max.max(column.min);
    }
    for (inline_size, column) in automatic(columns, cell.max - inner_spacing, cell.constrained).into_iter().zip(columns)
    {
        column.max = column.max.max(inline_size);
    }
}

/// A column while the table's inline size is shared out.
struct Allotted<'c> {
    column: &'c ColumnRequest,
    size: Px,
}

fn at_minimum(columns: &[ColumnRequest]) -> Vec<Allotted<'_>> {
    columns.iter().map(|column| Allotted { column, size: column.min }).collect()
}

/// Grows the columns by the first of the `weights` that applies, until they are as large as `target` together.
fn grow_to<'c>(columns: &mut [Allotted<'c>], target: Px, weights: &[Weight<Allotted<'c>>]) {
    let missing = target - columns.iter().map(|each| each.size).sum();
    share(columns, missing.non_negative(), weights, |each, part| each.size += part);
}

/// The widths that share `target` in the automatic layout (§3.9.3).
fn automatic(columns: &[ColumnRequest], target: Px, stretches_constrained: bool) -> Vec<Px> {
    type Guess<'g> = &'g dyn Fn(&ColumnRequest) -> Option<Px>;
    let guesses: [Guess; 3] = [
        &|column| (column.percent > 0.0).then(|| column.percent_of(target)),
        &|column| (column.percent == 0.0 && column.constrained).then_some(column.max),
        &|column| (column.percent == 0.0).then_some(column.max),
    ];
    let mut sized = at_minimum(columns);
    for guess in guesses {
        let wanted = |each: &Allotted| guess(each.column).unwrap_or(each.size).max(each.size);
        let total = sized.iter().map(wanted).sum::<Px>().min(target);
        grow_to(&mut sized, total, &[&|each| (wanted(each) - each.size).to_f64()]);
    }
    let weights: [Weight<Allotted>; 5] = [
        &|each| weight_if(each.column.is_auto(), each.column.max),
        &|each| f64::from(each.column.is_auto()),
        &|each| weight_if(stretches_constrained && each.column.percent == 0.0, each.column.max),
        &|each| each.column.percent,
        &|each| f64::from(stretches_constrained && each.column.is_present),
    ];
    grow_to(&mut sized, target, &weights);
    sized.into_iter().map(|each| each.size).collect()
}

fn fixed(columns: &[ColumnRequest], target: Px) -> Vec<Px> {
    let mut sized = at_minimum(columns);
    let wanted = |each: &Allotted| if each.column.percent > 0.0 { each.column.percent_of(target) } else { each.size };
    let total = sized.iter().map(wanted).sum::<Px>().min(target);
    grow_to(&mut sized, total, &[&|each| (wanted(each) - each.size).to_f64()]);
    let weights: [Weight<Allotted>; 4] = [
        &|each| f64::from(each.column.is_auto()),
        &|each| weight_if(each.column.percent == 0.0, each.size),
        &|each| each.size.to_f64(),
        &|each| f64::from(each.column.is_present),
    ];
    grow_to(&mut sized, target, &weights);
    sized.into_iter().map(|each| each.size).collect()
}

impl TableGrid {
    fn total_spacing(&self) -> Px {
        let present = self.columns.iter().filter(|column| column.is_present).count() as i64;
        self.spacing.inline * (present + present.min(1))
    }

    pub fn has_percentages(&self) -> bool {
        !self.is_fixed && self.columns.iter().any(|column| column.percent > 0.0)
    }

    /// The least and the preferred width of the table's content box.
    pub fn sizes(&self, with_percentages: bool) -> ContentSizes {
        let min = self.columns.iter().map(|column| column.min).sum();
        let mut max: Px = self.columns.iter().map(|column| column.max).sum();
        let percent: f64 = self.columns.iter().map(|column| column.percent).sum();
        if with_percentages && self.has_percentages() {
            let rest = self.columns.iter().filter(|column| column.percent == 0.0).map(|column| column.max).sum();
            let needs =
                self.columns.iter().filter(|column| column.percent > 0.0).map(|column| (column.max, column.percent));
            let implied = needs
                .chain([(rest, 1.0 - percent)])
                .map(|(inline_size, share): (Px, f64)| inline_size.scale(1.0 / share.max(1e-9)).min(UNBOUNDED));
            max = implied.fold(max, Px::max);
        }
        ContentSizes { min, max }.plus(self.total_spacing())
    }

    /// The span of each column in a content box that lies at `content`. Columns are in logical order.
    pub fn place_columns(&self, content: Range<Px>, rtl: bool) -> Vec<Range<Px>> {
        let target = content.end - content.start - self.total_spacing();
        let sizes = if self.is_fixed { fixed(&self.columns, target) } else { automatic(&self.columns, target, true) };
        let mut inline_offset = Px::ZERO;
        let spans = sizes.into_iter().zip(&self.columns).map(|(inline_size, column)| {
            let start = inline_offset + if column.is_present { self.spacing.inline } else { Px::ZERO };
            inline_offset = start + inline_size;
            if rtl {
                content.end - inline_offset..content.end - start
            } else {
                content.start + start..content.start + inline_offset
            }
        });
        spans.collect()
    }
}
