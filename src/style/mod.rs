//! The cascade: from a document and its sheets to the computed style of every element.

mod adjust;
mod cache;
mod cascade;
mod compute;
mod computed;
mod containers;
mod counters;
mod element;
mod fonts;
mod hints;
mod index;
mod logical;
mod math_hints;
mod page;
mod queries;
mod quirks;
mod scopes;
mod searching;
mod sheets;
mod styles;
mod svg;
mod validity;
mod variable_list;
mod variables;
mod walk;
mod zoom;

pub use cache::SheetCache;
pub use computed::{ComputedStyle, Style};
pub use element::Selection;
pub use fonts::missing as missing_font;
pub use page::PageStyle;
pub use styles::{ContainerSizes, Declared, Medium, Styles};
pub use svg::NODE_ATTRIBUTE;
pub use validity::is_disabled;
pub use variable_list::variables_in;

pub use crate::css::at_rules::PageQuery;
pub use crate::css::values::*;

#[cfg(test)]
mod tests;
