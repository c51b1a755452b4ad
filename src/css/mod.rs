//! CSS syntax: sheets, rules, selectors and values.

pub mod at_rules;
pub mod condition;
pub mod container;
pub mod declaration;
pub mod ignored;
mod logical;
mod longhand;
pub mod parse;
mod property;
mod reach;
mod rules;
pub mod selector;
pub mod sheet;
mod table;
pub mod values;
pub mod write;

pub use longhand::{Longhand, LonghandId};
pub use property::Property;
pub(crate) use table::property_table;

#[cfg(test)]
mod tests;
