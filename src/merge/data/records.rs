//! From rows to records: the rows that make one document.

use std::collections::VecDeque;
use std::num::NonZeroUsize;

use rustc_hash::FxHashMap;

use super::{Data, DataRow, DataSurvey};
use crate::diagnostic::Error;

/// Which rows make one document.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Grouping {
    /// Each makes its own.
    #[default]
    Row,
    /// All that have the same value in this field, wherever they stand.
    Field(String),
    /// So many that follow one another.
    Chunk(NonZeroUsize),
}

impl Grouping {
    /// What the rows of one document share. `None` if the row is too faulty to tell.
    pub(super) fn key(&self, row: &DataRow) -> Option<String> {
        match self {
            Grouping::Row => Some(row.number.to_string()),
            Grouping::Chunk(size) => Some(((row.number - 1) / *size).to_string()),
            Grouping::Field(name) => {
                let value = row.field(&name.into())?;
                Some(if value.is_none() { String::new() } else { value.to_string().trim().into() })
            }
        }
    }
}

/// The rows that make one document.
#[derive(Clone, Debug)]
pub struct Record {
    /// From 1.
    pub(crate) number: usize,
    /// At least one.
    pub(in crate::merge) rows: Vec<DataRow>,
    /// Why its document cannot be made.
    pub(in crate::merge) fault: Option<Error>,
}

impl Record {
    pub(in crate::merge) fn first(&self) -> &DataRow {
        &self.rows[0]
    }

    /// A field of its first row, as a template would find and print it.
    pub fn field(&self, name: &str) -> Option<String> {
        self.first().field(&name.into()).map(|value| if value.is_none() { String::new() } else { value.to_string() })
    }

    /// The place of its first row, as in `rows.csv:4`.
    pub fn name(&self) -> String {
        self.first().place()
    }
}

/// A record that may still gain rows.
struct OpenRecord {
    key: String,
    record: Record,
}

/// Records in the order of their first rows. One is held only until its last row is read, so sorted data is streamed.
pub struct Records<'a> {
    rows: Box<dyn Iterator<Item = DataRow> + Send + 'a>,
    grouping: &'a Grouping,
    survey: &'a DataSurvey,
    open: VecDeque<OpenRecord>,
    /// The number of the open record that has each key.
    numbers: FxHashMap<String, usize>,
    opened: usize,
    /// The numbers of the row that was read last, and of its record.
    last_row: usize,
    last_record: usize,
    /// A faulty row without a key, which may belong to the record of the row after it.
    stray: Option<DataRow>,
}

impl<'a> Records<'a> {
    pub fn new(data: &'a Data, grouping: &'a Grouping, survey: &'a DataSurvey) -> Records<'a> {
        Records {
            rows: Box::new(data.rows().fuse()),
            grouping,
            survey,
            open: VecDeque::new(),
            numbers: FxHashMap::default(),
            opened: 0,
            last_row: 0,
            last_record: 0,
            stray: None,
        }
    }

    fn record(&mut self, number: usize) -> Option<&mut Record> {
        let index = number.checked_sub(self.open.front()?.record.number)?;
        self.open.get_mut(index).map(|open| &mut open.record)
    }

    fn add(&mut self, row: DataRow) {
        self.last_row = row.number;
        let Some(key) = self.grouping.key(&row) else {
            self.spoil_last(&row);
            self.stray = Some(row);
            return;
        };
        self.last_record = *self.numbers.entry(key.clone()).or_insert(self.opened + 1);
        if self.last_record > self.opened {
            self.opened += 1;
            self.open
                .push_back(OpenRecord { key, record: Record { number: self.opened, rows: Vec::new(), fault: None } });
        }
        if let Some(stray) = self.stray.take() {
            self.spoil_last(&stray);
        }
        if row.fault.is_some() {
            self.spoil_last(&row);
        }
        if let Some(record) = self.record(self.last_record) {
            record.rows.push(row);
        }
    }

    /// A bill that lacks a line is wrong, so a faulty row fails each document that it may belong to.
    fn spoil_last(&mut self, row: &DataRow) {
        let error = self.error(row);
        if let Some(record) = self.record(self.last_record) {
            record.fault.get_or_insert(error);
        }
    }

    fn error(&self, row: &DataRow) -> Error {
        let fault = match (&row.fault, self.grouping) {
            (Some(fault), _) => fault.clone(),
            (None, Grouping::Field(name)) => format!("has no field `{name}` to group by"),
            (None, _) => "cannot be read".into(),
        };
        let doubt =
            if self.grouping.key(row).is_none() { "; it may belong to the document before it or after it" } else { "" };
        row.error(format!("row {} {fault}{doubt}", row.number))
    }

    fn is_complete(&self, open: &OpenRecord) -> bool {
        open.record.number != self.last_record && self.survey.is_past(&open.key, self.last_row)
    }
}

impl Iterator for Records<'_> {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        while !self.open.front().is_some_and(|open| self.is_complete(open)) {
            let Some(row) = self.rows.next() else { break };
            self.add(row);
        }
        if self.opened == 0 {
            let row = self.stray.take()?;
            return Some(Record { number: 1, fault: Some(self.error(&row)), rows: vec![row] });
        }
        let OpenRecord { key, record } = self.open.pop_front()?;
        self.numbers.remove(&key);
        Some(record)
    }
}
