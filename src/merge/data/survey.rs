//! What one pass over all rows finds out, before any is filled in.

use std::hash::BuildHasher;

use rust_decimal::Decimal;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Data, DataRow, Grouping, field_key};
use crate::diagnostic::{Diagnostics, Location, Result};
use crate::merge::amount::{self, AmountRule, DecimalMark, Typed};

/// How people label the row that adds up the others.
const TOTALS: &str = "total totals sum subtotal grand_total summe gesamt gesamtsumme gesamtbetrag gesamtergebnis \
    ergebnis zwischensumme total_général somme totale totale_complessivo totaal eindtotaal suma total_general soma summa \
    i_alt yhteensä razem celkem összesen toplam итого всего 合計 総計 合计 总计 합계";

/// JSON may have other fields in each row. Those beyond are not told apart.
const MOST_COLUMNS: usize = 10_000;

pub struct DataSurvey {
    /// How many documents the data makes, if that is 0 or 1. More count as 2.
    pub records: usize,
    /// For the hash of each key whose rows do not stand together, the number of its last row.
    scattered: FxHashMap<u64, usize>,
    marks: DecimalMarks,
    marks_by_column: FxHashMap<String, DecimalMarks>,
    has_semicolons: bool,
}

/// The decimal marks of the numbers that can be read in only one way.
#[derive(Clone, Copy, Default, PartialEq)]
enum DecimalMarks {
    #[default]
    None,
    One(DecimalMark),
    Both,
}

impl DecimalMarks {
    fn add(&mut self, mark: DecimalMark) {
        *self = if *self == DecimalMarks::None || *self == DecimalMarks::One(mark) {
            DecimalMarks::One(mark)
        } else {
            DecimalMarks::Both
        };
    }
}

impl DataSurvey {
    pub fn of(data: &Data, grouping: &Grouping, diagnostics: &Diagnostics) -> Result<DataSurvey> {
        if let (Grouping::Field(name), Some(header)) = (grouping, data.header())
            && !header.has(&field_key(name))
        {
            let names: Vec<_> = header.names.iter().map(ToString::to_string).collect();
            return Err(data
                .source
                .error(format!("there is no column `{name}` to group by; there are {}", names.join(", "))));
        }
        let mut survey = DataSurvey {
            records: 0,
            scattered: FxHashMap::default(),
            marks: DecimalMarks::None,
            marks_by_column: FxHashMap::default(),
            has_semicolons: data.has_semicolons(),
        };
        let (mut runs, mut totals) = (Runs::default(), Totals::default());
        for row in data.rows() {
            row.for_each_text(&mut |column, text| survey.note_mark(column, text));
            survey.records = survey.records.max(1);
            if let Some(key) = grouping.key(&row) {
                runs.add(key, &row, grouping, &mut survey.scattered, diagnostics);
            }
            if data.header().is_some() {
                totals.add(row);
            }
        }
        survey.records = survey.records.max(runs.count.min(2));
        if let Some(row) = totals.last_if_total() {
            let message =
                "the last row looks like a total of the others, but is filled in as they are; delete it if it is one";
            diagnostics.warn("total-row", Location::of_file(row.place()), message);
        }
        Ok(survey)
    }

    fn note_mark(&mut self, column: &str, text: &str) {
        if !text.contains(['.', ',']) {
            return;
        }
        let Some(mark) = Typed::parse(text).and_then(|typed| typed.own_mark()) else { return };
        self.marks.add(mark);
        if self.marks_by_column.len() < MOST_COLUMNS || self.marks_by_column.contains_key(column) {
            self.marks_by_column.entry(column.into()).or_default().add(mark);
        }
    }

    /// How to read a number of this column that could be read in two ways.
    pub fn rule(&self, column: &str) -> AmountRule {
        match (self.marks, self.marks_by_column.get(column)) {
            (DecimalMarks::One(mark), _) | (DecimalMarks::Both, Some(&DecimalMarks::One(mark))) => {
                AmountRule::Found(mark)
            }
            (DecimalMarks::None, _) if !self.has_semicolons => AmountRule::Plain,
            _ => AmountRule::Open,
        }
    }

    /// Whether a key, whose run of rows has ended, has no row after the one with this number.
    pub(super) fn is_past(&self, key: &str, row: usize) -> bool {
        self.scattered.get(&FxBuildHasher.hash_one(key)).is_none_or(|&last| last <= row)
    }
}

/// Runs of rows that have the same key.
#[derive(Default)]
struct Runs {
    count: usize,
    key: Option<String>,
    /// Hashes of keys. Two that are equal by chance only keep a record open for longer.
    seen: FxHashSet<u64>,
}

impl Runs {
    fn add(
        &mut self,
        key: String,
        row: &DataRow,
        grouping: &Grouping,
        scattered: &mut FxHashMap<u64, usize>,
        diagnostics: &Diagnostics,
    ) {
        let is_new_run = self.key.as_ref() != Some(&key);
        self.count += usize::from(is_new_run);
        if let Grouping::Field(name) = grouping {
            let hash = FxBuildHasher.hash_one(key.as_str());
            if is_new_run && !self.seen.insert(hash) || scattered.contains_key(&hash) {
                scattered.insert(hash, row.number);
            }
            if key.is_empty() {
                let message = format!("`{name}` is empty here; all rows where it is empty make one document");
                diagnostics.warn("data", Location::of_file(row.place()), message);
            }
        }
        self.key = Some(key);
    }
}

#[derive(Default)]
struct Totals {
    /// Of all rows but the last.
    columns: Vec<DataColumn>,
    last: Option<DataRow>,
}

#[derive(Clone, Default)]
struct DataColumn {
    has_gap: bool,
    /// With the point as the decimal mark, and with the comma.
    sums: [Decimal; 2],
}

fn cells(row: &DataRow) -> impl Iterator<Item = minijinja::Value> {
    row.fields.as_object().and_then(|fields| fields.try_iter_pairs()).into_iter().flatten().map(|(_, cell)| cell)
}

fn readings(cell: &minijinja::Value) -> [Option<Decimal>; 2] {
    match cell.as_str().map(Typed::parse) {
        Some(typed) => [DecimalMark::Point, DecimalMark::Comma].map(|mark| typed.as_ref()?.read(mark)),
        None => [amount::of_value(cell); 2],
    }
}

impl Totals {
    fn add(&mut self, row: DataRow) {
        let Some(earlier) = self.last.replace(row) else { return };
        for (index, cell) in cells(&earlier).enumerate() {
            self.columns.resize(self.columns.len().max(index + 1), DataColumn::default());
            let column = &mut self.columns[index];
            column.has_gap |= cell.as_str() == Some("");
            for (sum, number) in column.sums.iter_mut().zip(readings(&cell)) {
                *sum = sum.saturating_add(number.unwrap_or_default());
            }
        }
    }

    /// It has a total's label, or two of: such a word at a cell's start, a column's sum, a gap that no other row has.
    fn last_if_total(&self) -> Option<&DataRow> {
        let row = self.last.as_ref().filter(|row| row.number > 1)?;
        let is_label = |key: &str| TOTALS.split(' ').any(|label| label == key);
        let mut has_word = false;
        let mut has_sum = false;
        let mut has_gap = false;
        for (cell, column) in cells(row).zip(&self.columns) {
            let key = field_key(cell.as_str().unwrap_or_default());
            if is_label(&key) {
                return Some(row);
            }
            has_word |= key.split('_').next().is_some_and(is_label);
            has_gap |= cell.as_str() == Some("") && !column.has_gap;
            let is_sum = |(sum, number): (&Decimal, Option<Decimal>)| !sum.is_zero() && number == Some(*sum);
            has_sum |= row.number > 2 && column.sums.iter().zip(readings(&cell)).any(is_sum);
        }
        (u8::from(has_word) + u8::from(has_sum) + u8::from(has_gap) >= 2).then_some(row)
    }
}
