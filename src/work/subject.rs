//! What `check`, `lint` and `explain` look at: a file, or a template filled with one row.

use std::path::PathBuf;
use std::sync::Arc;

use super::FoundDocument;
use crate::diagnostic::{Error, Location, Result};
use crate::input::Input;
use crate::merge::{Merge, Record};

pub struct Subject {
    /// As messages call it.
    pub name: String,
    /// That of the document or the template.
    pub path: PathBuf,
    /// Set if it is a row.
    pub key: Option<String>,
    source: Result<SubjectSource>,
}

enum SubjectSource {
    File(Input),
    Row(Arc<Merge>, Record),
}

pub fn row_name(template: &str, key: &str) -> String {
    format!("{template} (row {key})")
}

impl From<FoundDocument> for Subject {
    fn from(FoundDocument { name, input, .. }: FoundDocument) -> Subject {
        Subject { path: name.clone().into(), name, key: None, source: input.map(SubjectSource::File) }
    }
}

impl Subject {
    /// One for each record. Its key is the value of `key_field`, or else its number.
    pub fn rows(merge: &Arc<Merge>, key_field: Option<&str>) -> Vec<Subject> {
        let (path, template) = (merge.template().path(), merge.template().name());
        let subject = |record: Record| {
            let number = record.number.to_string();
            let key = key_field.map_or_else(|| Ok(number.clone()), |field| key_of(&record, field));
            let own_key = key.clone().unwrap_or(number);
            let source = key.map(|_| SubjectSource::Row(merge.clone(), record));
            Subject { name: row_name(&template, &own_key), path: path.into(), key: Some(own_key), source }
        };
        merge.records().map(subject).collect()
    }

    /// The document, unless it has to be filled first.
    pub fn file(&self) -> Option<&Input> {
        match &self.source {
            Ok(SubjectSource::File(input)) => Some(input),
            _ => None,
        }
    }

    pub fn input(&self) -> Result<Input> {
        match self.source.as_ref().map_err(Error::clone)? {
            SubjectSource::File(input) => Ok(input.clone()),
            SubjectSource::Row(merge, record) => merge.fill(record),
        }
    }

    pub fn fail(&mut self, error: Error) {
        self.source = Err(error);
    }
}

fn key_of(record: &Record, field: &str) -> Result<String> {
    let fault = |code, state| Error::new(code, Location::of_file(record.name()), format!("the key `{field}` {state}"));
    match record.field(field).map(|key| key.trim().to_owned()) {
        None => Err(fault("missing-field", "is no field of this row")),
        Some(key) if key.is_empty() => Err(fault("data", "is empty in this row")),
        Some(key) => Ok(key),
    }
}
