//! Reglet typesets HTML and CSS to PDF and SVG, and shows how it built every line.

#![forbid(unsafe_code)]

mod cache;
mod css;
mod diagnostic;
mod dom;
mod font;
mod fragment;
mod geom;
mod image;
mod input;
mod limits;
mod markup;
mod options;
mod resource;
mod style;
mod text;

pub use diagnostic::{Diagnostic, Error};
pub use input::Input;
pub use limits::Limits;
pub use options::{ContentArea, MetricSet, Options};
