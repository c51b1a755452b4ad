//! The block sizes of rows (CSS Tables 3 §3.10). Where that leaves a choice, the one that Chromium makes is taken.
//!
//! Most rows are sized by their own cells while they are laid out. Those that share the size of their table, of their
//! group or of a spanning cell are planned beforehand, as if nothing broke the table.

use std::cmp::Reverse;
use std::ops::Range;

use super::TableSetting;
use crate::boxes::{BoxId, Section, TableCell};
use crate::fragment::{Reason, Source, Steps};
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::sharing::{Weight, share, weight_if};
use crate::style::Visibility;

/// A row or a row group.
#[derive(Clone, Debug, Default)]
pub struct RowSize {
    pub steps: Steps,
    /// Below its block-start edge.
    pub baseline: Option<Px>,
    /// Whether it or one of its cells has a length as its size.
    has_length: bool,
    percentage: Option<Percentage>,
    /// Whether a cell that spans several rows starts in it.
    starts_span: bool,
}

#[derive(Clone, Copy, Debug)]
struct Percentage {
    fraction: f64,
    by: Source,
}

/// What a row has to know of one of its cells.
#[derive(Clone, Copy)]
pub struct CellSize {
    pub cell: TableCell,
    /// Of its border box, as its content alone makes it.
    pub content: Px,
    /// The same, as its style asks.
    pub specified: Option<Px>,
    /// None unless it is aligned by its baseline.
    pub baseline: Option<Px>,
}

impl CellSize {
    pub fn needs(&self) -> Px {
        self.content.max(self.specified.unwrap_or_default())
    }
}

/// The size of each row that had to be planned.
pub type RowPlan = Vec<Option<RowSize>>;

impl RowSize {
    pub fn size(&self) -> Px {
        self.steps.size()
    }

    /// How much smaller it is than its percentage of `base`.
    fn deficit(&self, base: Option<Px>) -> Px {
        let wanted = self.percentage.zip(base).map(|(percentage, base)| base.scale(percentage.fraction));
        wanted.map_or(Px::ZERO, |wanted| (wanted - self.size()).non_negative())
    }

    fn is_constrained(&self, base: Option<Px>) -> bool {
        if self.percentage.is_some() { base.is_some() } else { self.has_length }
    }
}

fn total(rows: &[RowSize], spacing: Px) -> Px {
    rows.iter().map(RowSize::size).sum::<Px>() + spacing * rows.len().saturating_sub(1) as i64
}

/// Grows those with a percentage toward it, with at most `surplus`. Gives what is left of that.
fn meet_percentages(rows: &mut [RowSize], surplus: Px, base: Option<Px>) -> Px {
    let given = surplus.min(rows.iter().map(|row| row.deficit(base)).sum());
    share(rows, given, &[&|row| row.deficit(base).to_f64()], |row, part| {
        if let Some(Percentage { fraction, by }) = row.percentage {
            row.steps.grow(part, Reason::Percentage { fraction, by });
        }
    });
    surplus - given
}

/// Makes the rows of a group as large as `size` together.
fn fill_group(rows: &mut [RowSize], size: Px, spacing: Px, reason: Reason) {
    let base = Some(size);
    let surplus = meet_percentages(rows, (size - total(rows, spacing)).non_negative(), base);
    let weights: [Weight<RowSize>; 4] = [
        &|row| weight_if(!row.is_constrained(base), row.size()),
        &|row| f64::from(!row.is_constrained(base)),
        &|row| f64::from(row.size() == Px::ZERO),
        &|row| row.size().to_f64(),
    ];
    share(rows, surplus, &weights, |row, part| row.steps.grow(part, reason));
}

/// Makes the rows that a cell spans hold it.
fn hold_cell(rows: &mut [RowSize], size: Px, spacing: Px, reason: Reason) {
    let surplus = (size - total(rows, spacing)).non_negative();
    let give = |row: &mut RowSize, part| row.steps.grow(part, reason);
    if rows[1..].iter().any(|row| row.starts_span) {
        share(&mut rows[1..], surplus, &[&|row| f64::from(row.starts_span)], give);
    } else if rows.iter().any(|row| row.size() > Px::ZERO) {
        let unconstrained = |row: &RowSize| weight_if(!row.is_constrained(None), row.size());
        share(rows, surplus, &[&unconstrained, &|row| row.size().to_f64()], give);
    } else if let Some(last) = rows.last_mut() {
        give(last, surplus);
    }
}

/// A row group while the table's size is shared out.
struct SizedRowGroup {
    rows: Range<usize>,
    size: RowSize,
    is_body: bool,
}

impl Layout<'_> {
    /// The least size of a row with these cells (§3.10.2). `is_start` is false for a row that an earlier page started.
    pub(super) fn row_size(
        &self,
        setting: &TableSetting,
        index: usize,
        cells: impl Iterator<Item = CellSize>,
        is_start: bool,
    ) -> RowSize {
        let tree = self.context.tree;
        let mut row = RowSize::default();
        let mut largest = (Px::ZERO, Reason::Content);
        let mut include = |size: Px, reason: Reason| {
            if size > largest.0 {
                largest = (size, reason);
            }
        };
        let (mut above, mut below) = (None::<(Px, Source)>, None::<(Px, Source)>);
        for CellSize { cell, content, specified, baseline } in cells {
            let source = tree[cell.id].source;
            let is_spanning = cell.rows().len() > 1;
            if let Some(baseline) = baseline {
                let descent = if is_spanning { Px::ZERO } else { content - baseline };
                for (furthest, reach) in [(&mut above, baseline), (&mut below, descent)] {
                    if furthest.is_none_or(|(so_far, _)| reach > so_far) {
                        *furthest = Some((reach, source));
                    }
                }
            }
            row.starts_span |= is_spanning;
            if !is_spanning {
                include(content, Reason::CellContent(source));
                include(specified.unwrap_or_default(), Reason::CellSize(source));
                self.note_size_value(setting, cell.id, &mut row);
            }
        }
        if let (Some((ascent, above)), Some((descent, below))) = (above, below) {
            row.baseline = Some(ascent);
            include(ascent + descent, Reason::Baselines { above, below });
        }
        let id = setting.table.rows[index].id;
        if is_start {
            include(self.note_size_value(setting, id, &mut row), Reason::PreferredSize);
        }
        row.steps = Steps::starting(largest.0, largest.1);
        row
    }

    /// Notes the kind of a cell's, a row's or a group's block size. Gives it, if it is a length.
    fn note_size_value(&self, setting: &TableSetting, id: BoxId, row: &mut RowSize) -> Px {
        let part = &self.context.tree[id];
        let Some(value) = part.style.logical(setting.within.mode).block_size().length() else { return Px::ZERO };
        if let Some(fraction) = value.percentage()
            && row.percentage.is_none_or(|earlier| fraction > earlier.fraction)
        {
            row.percentage = Some(Percentage { fraction, by: part.source });
        }
        row.has_length |= !value.has_percentage();
        value.definite(None).unwrap_or_default()
    }

    /// `size` is what the table's content box has to be at least.
    pub(super) fn plan_rows(&mut self, setting: &TableSetting, table: Source, size: Px) -> RowPlan {
        let sections = &setting.table.sections;
        let spacing = setting.spacing;
        let mut plan = RowPlan::new();
        let mut groups = Vec::new();
        for (index, section) in sections.iter().enumerate().filter(|(_, section)| !section.rows.is_empty()) {
            let mut own = RowSize::default();
            let length = self.note_size_value(setting, section.id, &mut own);
            let plans_all = size > Px::ZERO || length > Px::ZERO;
            for run in planned_runs(setting, section, plans_all) {
                let mut rows = self.least_row_sizes(setting, run.clone());
                if plans_all {
                    fill_group(&mut rows, length, spacing, Reason::Surplus(self.context.tree[section.id].source));
                    own.steps = Steps::starting(total(&rows, spacing), Reason::Content);
                }
                plan.resize(run.start, None);
                plan.extend(rows.into_iter().map(Some));
            }
            let is_header = index == 0 && setting.table.has_header;
            let is_footer = index + 1 == sections.len() && setting.table.has_footer;
            groups.push(SizedRowGroup { rows: section.rows.clone(), size: own, is_body: !is_header && !is_footer });
        }
        if size > Px::ZERO {
            let gaps = spacing * (groups.len() as i64 + 1);
            share_among_groups(&mut groups, size - gaps);
            for SizedRowGroup { rows, size, .. } in
                groups.into_iter().filter(|group| group.size.steps.as_slice().len() > 1)
            {
                let mut sizes: Vec<RowSize> = plan[rows.clone()].iter_mut().filter_map(Option::take).collect();
                fill_group(&mut sizes, size.size(), spacing, Reason::Surplus(table));
                plan.splice(rows, sizes.into_iter().map(Some));
            }
        }
        plan
    }

    /// The sizes that their cells give some rows, which no cell spans out of.
    fn least_row_sizes(&mut self, setting: &TableSetting, run: Range<usize>) -> Vec<RowSize> {
        let mut rows = Vec::with_capacity(run.len());
        let mut spanning = Vec::new();
        let mut percentage_left = 1.0;
        for index in run.clone() {
            let cells: Vec<CellSize> =
                setting.table.cells_of(index).iter().filter_map(|&cell| self.measured_cell(setting, cell)).collect();
            spanning.extend(cells.iter().filter(|size| size.cell.rows().len() > 1).copied());
            let mut row = self.row_size(setting, index, cells.into_iter(), true);
            if let Some(percentage) = &mut row.percentage {
                percentage.fraction = percentage.fraction.min(percentage_left);
                percentage_left -= percentage.fraction;
            }
            rows.push(row);
        }
        // A cell goes before those whose rows enclose its own, and else in the order of the rows.
        spanning.sort_by_key(|size| (size.cell.rows().end, Reverse(size.cell.rows().start), Reverse(size.needs())));
        for size in spanning {
            let spanned = size.cell.rows().start - run.start..size.cell.rows().end - run.start;
            let reason = Reason::SpanningCell(self.context.tree[size.cell.id].source);
            hold_cell(&mut rows[spanned], size.needs(), setting.spacing, reason);
        }
        rows
    }

    pub(super) fn is_collapsed_row(&self, setting: &TableSetting, index: usize) -> bool {
        self.context.tree[setting.table.rows[index].id].style.visibility() == Visibility::Collapse
    }
}

/// The runs of a group's rows that spanning cells tie together, or `all` its rows as one.
fn planned_runs(setting: &TableSetting, section: &Section, all: bool) -> Vec<Range<usize>> {
    if all {
        return vec![section.rows.clone()];
    }
    let mut runs: Vec<Range<usize>> = Vec::new();
    let cells = section.rows.clone().flat_map(|row| setting.table.cells_of(row));
    for rows in cells.map(|cell| cell.rows()).filter(|rows| rows.len() > 1) {
        match runs.last_mut() {
            Some(run) if rows.start < run.end => run.end = run.end.max(rows.end),
            _ => runs.push(rows),
        }
    }
    runs
}

/// Makes the groups as large as `size` together. Bodies grow rather than the header and the footer.
fn share_among_groups(groups: &mut [SizedRowGroup], size: Px) {
    let mut sizes: Vec<RowSize> = groups.iter().map(|group| group.size.clone()).collect();
    let surplus = (size - total(&sizes, Px::ZERO)).non_negative();
    let surplus = meet_percentages(&mut sizes, surplus, Some(size));
    groups.iter_mut().zip(sizes).for_each(|(group, size)| group.size = size);

    let rank = |group: &SizedRowGroup| (!group.is_body, group.size.percentage.is_some(), group.size.has_length);
    let first = groups.iter().map(rank).min();
    let weights: [Weight<SizedRowGroup>; 2] =
        [&|group| weight_if(Some(rank(group)) == first, group.size.size()), &|group| {
            f64::from(Some(rank(group)) == first)
        }];
    share(groups, surplus, &weights, |group, part| group.size.steps.grow(part, Reason::Stretched));
}
