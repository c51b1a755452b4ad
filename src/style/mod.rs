//! The cascade: from a document and its sheets to the computed style of every element.

mod computed;
mod variables;

pub use computed::{ComputedStyle, Style};

pub use crate::css::values::*;
