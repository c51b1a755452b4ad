//! Reglet typesets HTML and CSS to PDF and SVG, and shows how it built every line.

#![forbid(unsafe_code)]

mod annotate;
mod batch;
mod boxes;
mod cache;
mod check;
mod cli;
mod css;
mod diagnostic;
mod display;
mod dom;
mod emacs;
mod engine;
mod explain;
mod export;
mod font;
mod fragment;
mod geom;
mod image;
mod input;
mod layout;
mod limits;
mod lint;
mod markup;
mod network;
mod options;
mod paint;
mod resource;
mod specimen;
mod style;
#[cfg(test)]
mod testing;
mod text;

pub use annotate::Layers;
pub use check::assert_snapshot;
pub use cli::run_command_line;
pub use diagnostic::{Diagnostic, Error};
pub use engine::{Document, Engine};
pub use explain::Explanation;
pub use export::{Attachment, Format, Settings, Standard};
pub use input::Input;
pub use limits::Limits;
pub use options::{ContentArea, EmacsRules, MetricSet, Options};
