//! Reglet typesets HTML and CSS to PDF and SVG, and shows how it built every line.
//!
//! An [`Engine`] holds fonts, caches and [`Options`], and serves any number of threads. It lays an [`Input`] out as a
//! [`Document`], which can be exported, explained or compared.
//!
//! ```
//! use reglet::{Engine, Format, Input, Layers, Options, Settings};
//!
//! let mut options = Options::default();
//! options.page_size = Some("A5".into());
//! let engine = Engine::new(options)?;
//! let letter = |sum| Input::html(format!("<!DOCTYPE html><p style='line-height: 20px'>You owe {sum}"));
//! let document = engine.lay_out(&letter(17))?;
//! assert!(document.diagnostics().is_empty());
//!
//! // One SVG file for each page, with its lines drawn.
//! let mut settings = Settings::default();
//! settings.layers = Layers::USUAL;
//! assert_eq!(document.export(Format::Svg, &settings)?.len(), 1);
//!
//! // Why is each line as tall as it is?
//! for line in document.explain() {
//!     assert_eq!(line.height(), 20.0);
//!     println!("{line}");
//! }
//!
//! // What has changed?
//! let changes = engine.lay_out(&letter(11))?.changes_since(&document)?;
//! assert!(changes[0].starts_with(r#"`p`: "11", was "17""#));
//! # Ok::<(), reglet::Error>(())
//! ```
//!
//! A document reads files only below its [root](Options::root), and costs no more than its [`Limits`]. To guard a
//! layout in a test, there is [`assert_snapshot`].

#![forbid(unsafe_code)]
// Batches, reports and figures are there for the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod annotate;
mod batch;
mod boxes;
mod cache;
mod centring;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod css;
mod deadline;
mod diagnostic;
mod digest;
mod display;
mod dom;
mod drawing;
mod emacs;
mod engine;
mod expect;
mod explain;
mod export;
mod font;
mod fragment;
mod geom;
mod image;
mod input;
#[cfg(feature = "cli")]
mod inspect;
mod invocation;
mod layout;
mod limits;
mod lint;
mod markup;
mod merge;
mod options;
mod paint;
mod pdf_input;
mod resource;
mod specimen;
mod stack;
mod staging;
mod stand_in;
mod style;
mod supervision;
#[cfg(test)]
mod testing;
mod text;
mod typescale;
mod work;

/// Makes tests of the guide's examples.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Guide;

pub use annotate::Layers;
pub use check::{Cause, Changes, assert_snapshot};
#[cfg(feature = "cli")]
pub use cli::{run_command_line, run_supervised, run_supervised_as};
pub use deadline::Cancel;
pub use diagnostic::{Diagnostic, Error};
pub use engine::{Combiner, Document, Engine, Painted, Piece, Prepared, Rendered};
pub use explain::Explanation;
pub use export::{Attachment, Format, OutputIntent, PageRanges, Password, PdfFile, Settings, Standard};
pub use input::Input;
pub use limits::Limits;
pub use lint::{Finding, Report as LintReport, Rules as LintRules};
pub use merge::{DecimalMark, Grouping, Locale, Merge, MergeOptions, Record, Rows};
pub use options::{ContentArea, EmacsRules, MarkdownExtensions, Media, MetricSet, Options};
pub use resource::Loader;
pub use style::Selection;
