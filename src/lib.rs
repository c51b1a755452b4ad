//! Reglet typesets HTML and CSS to PDF and SVG, and shows how it built every line.

#![forbid(unsafe_code)]

mod diagnostic;
mod geom;
mod limits;
mod options;

pub use diagnostic::{Diagnostic, Error};
pub use limits::Limits;
pub use options::{ContentArea, MetricSet, Options};
