//! One row's fields, as a template sees them.

use std::sync::Arc;

use icu_normalizer::ComposingNormalizerBorrowed;
use minijinja::value::{Enumerator, Object, Value, ValueKind};
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

use crate::diagnostic::{Error, Location};

#[derive(Clone, Debug)]
pub struct DataRow {
    pub(super) file: Arc<str>,
    pub(super) line: u64,
    /// From 1.
    pub number: usize,
    pub(super) fields: Value,
    pub(super) fault: Option<String>,
}

/// What names have in common that differ only in case, spaces and punctuation: `Unit Price` and `unit_price`.
pub fn field_key(name: &str) -> String {
    let name = ComposingNormalizerBorrowed::new_nfkc().normalize(name).to_lowercase();
    let is_mark = |c: char| !c.is_ascii() && c.general_category_group() == GeneralCategoryGroup::Mark;
    let is_letter = |c: char| c.is_alphanumeric() || is_mark(c);
    name.split(|c| !is_letter(c)).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
}

/// As comparing with [`field_key`]. Every row is asked for every field, so the key of an ASCII name is not built.
fn has_key(name: &str, key: &str) -> bool {
    if !name.is_ascii() {
        return field_key(name) == key;
    }
    let mut words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    key.split_terminator('_').all(|wanted| words.next().is_some_and(|word| word.eq_ignore_ascii_case(wanted)))
        && words.next().is_none()
}

impl DataRow {
    /// As in `rows.csv:4`.
    pub fn place(&self) -> String {
        format!("{}:{}", self.file, self.line)
    }

    pub fn error(&self, message: String) -> Error {
        Error::new("data", Location::of_file(self.place()), message)
    }

    pub fn names(&self) -> impl Iterator<Item = Value> + use<> {
        self.fields.try_iter().into_iter().flatten()
    }

    pub fn field(&self, name: &Value) -> Option<Value> {
        let exact = |name: &Value| self.fields.get_item(name).ok().filter(|value| !value.is_undefined());
        exact(name).or_else(|| {
            let wanted = field_key(name.as_str()?);
            exact(&self.names().find(|name| name.as_str().is_some_and(|name| has_key(name, &wanted)))?)
        })
    }

    /// Calls `visit` with the name and the text of each string in it, however deep it lies.
    pub fn for_each_text(&self, visit: &mut impl FnMut(&str, &str)) {
        for_each_text("", &self.fields, visit);
    }
}

fn for_each_text(name: &str, value: &Value, visit: &mut impl FnMut(&str, &str)) {
    match (value.as_str(), value.as_object()) {
        (Some(text), _) => visit(name, text),
        (_, Some(map)) if value.kind() == ValueKind::Map => {
            for (name, value) in map.try_iter_pairs().into_iter().flatten() {
                for_each_text(name.as_str().unwrap_or_default(), &value, visit);
            }
        }
        (_, Some(list)) => list.try_iter().into_iter().flatten().for_each(|item| for_each_text(name, &item, visit)),
        _ => {}
    }
}

impl Object for DataRow {
    fn get_value(self: &Arc<Self>, name: &Value) -> Option<Value> {
        self.field(name).or_else(|| (name.as_str() == Some("row_number")).then(|| self.number.into()))
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Values(self.names().collect())
    }
}
