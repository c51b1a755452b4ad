//! What a template sees while it is filled with one record, and what its filters need to know of the data.

use std::fmt;
use std::sync::{Arc, OnceLock};

use minijinja::State;
use minijinja::value::{Object, Value};
use rustc_hash::FxHashMap;

use super::MergeOptions;
use super::amount::{AmountRule, Typed};
use super::data::{DataRow, DataSurvey, Grouping, Record, field_key};
use crate::deadline::Deadline;

/// The variable under which filters find the scope. No template can spell it.
const ITSELF: &str = "\0";

/// What holds for all records.
pub struct MergeConventions {
    pub options: MergeOptions,
    pub survey: DataSurvey,
}

pub struct MergeScope {
    pub conventions: Arc<MergeConventions>,
    pub document_number: usize,
    pub deadline: Deadline,
    rows: Vec<Arc<DataRow>>,
    /// The same, if the template sees them as `rows`.
    list: Option<Value>,
    /// For the digits and marks of each number in a cell, the name of its column.
    columns: OnceLock<FxHashMap<String, String>>,
}

impl MergeScope {
    pub fn new(record: &Record, conventions: Arc<MergeConventions>, deadline: Deadline) -> MergeScope {
        let rows: Vec<_> = record.rows.iter().cloned().map(Arc::new).collect();
        let is_group = conventions.options.grouping != Grouping::Row;
        let list = is_group.then(|| rows.iter().cloned().map(Value::from_dyn_object).collect());
        MergeScope { conventions, document_number: record.number, deadline, rows, list, columns: OnceLock::new() }
    }

    pub fn of(state: &State) -> Option<Arc<MergeScope>> {
        state.lookup(ITSELF)?.downcast_object()
    }

    pub fn first_row(&self) -> &DataRow {
        &self.rows[0]
    }

    /// The file's decimal mark holds for what its cells say. A number that the template has made or spelt has a point.
    pub fn rule(&self, typed: &Typed) -> AmountRule {
        match (self.columns.get_or_init(|| self.find_columns()).get(typed.digits()), &*self.conventions) {
            (None, _) => AmountRule::Plain,
            (Some(column), MergeConventions { options, survey }) => {
                options.decimal_mark.map_or_else(|| survey.rule(column), AmountRule::Given)
            }
        }
    }

    fn find_columns(&self) -> FxHashMap<String, String> {
        let mut columns = FxHashMap::default();
        let mut note = |column: &str, text: &str| {
            if !text.contains(['.', ',', '．', '，']) {
                return;
            }
            // A template may cut a number out of a longer text.
            let parts = text.split(|c: char| !c.is_ascii_digit() && c != '.' && c != ',');
            for typed in parts.chain(text.split(char::is_alphabetic)).chain([text]).filter_map(Typed::parse) {
                columns.entry(typed.digits().to_owned()).or_insert_with(|| column.to_owned());
            }
        };
        self.rows.iter().for_each(|row| row.for_each_text(&mut note));
        columns
    }

    /// The cell that `text` is most likely from: its row, and the name of its column. Of several that are alike, it is
    /// the first in the column that `expression` names last.
    pub fn cell_of(&self, text: &str, expression: &str) -> Option<(&DataRow, String)> {
        let expression = format!("_{}_", field_key(expression));
        let mut best = None;
        let may_be_part = text.contains(|c: char| c.is_ascii_digit());
        for row in &self.rows {
            row.for_each_text(&mut |column, cell| {
                let is_whole = cell.trim() == text;
                if is_whole || may_be_part && cell.contains(text) {
                    let rank = (is_whole, expression.rfind(&format!("_{}_", field_key(column))));
                    if best.as_ref().is_none_or(|(highest, _)| rank > *highest) {
                        best = Some((rank, (&**row, column.to_owned())));
                    }
                }
            });
        }
        best.map(|(_, cell)| cell)
    }
}

impl fmt::Debug for MergeScope {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.rows.fmt(f)
    }
}

impl Object for MergeScope {
    fn get_value(self: &Arc<Self>, name: &Value) -> Option<Value> {
        let first = &self.rows[0];
        match name.as_str()? {
            ITSELF => Some(Value::from_dyn_object(self.clone())),
            "rows" if self.list.is_some() => self.list.clone(),
            other => first.field(name).or_else(|| match other {
                "row" => Some(Value::from_dyn_object(first.clone())),
                "row_number" => Some(first.number.into()),
                "document_number" => Some(self.document_number.into()),
                _ => None,
            }),
        }
    }
}
