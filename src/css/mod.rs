//! CSS syntax: sheets, rules, selectors and values.

mod table;
pub mod values;

pub(crate) use table::property_table;
