//! Messages and progress on standard error, and results on standard output.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::builder::styling::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rustc_hash::FxHashSet;

use super::Stop;
use crate::batch::{Digest, Message, write_error};
pub use crate::diagnostic::count;
pub use crate::markup::printable;

/// Distinct warnings that one run prints. The manifest has them all.
const MOST_SHOWN: usize = 1000;

pub struct Reporter {
    is_quiet: bool,
    has_color: bool,
    bar: Option<ProgressBar>,
    shown: FxHashSet<u64>,
    unshown: usize,
}

/// Writes a result. A closed pipe is an error like any other, and no panic.
pub fn print(result: impl AsRef<[u8]>) -> Result<(), Stop> {
    let out = &mut io::stdout().lock();
    out.write_all(result.as_ref())
        .and_then(|()| out.flush())
        .map_err(|error| write_error(Path::new("-"), &error).into())
}

pub fn print_json(result: &impl serde::Serialize) -> Result<(), Stop> {
    print(serde_json::to_string_pretty(result).expect("results have only string keys") + "\n")
}

impl Reporter {
    pub fn new(is_quiet: bool) -> Reporter {
        let has_color = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        Reporter { is_quiet, has_color, bar: None, shown: FxHashSet::default(), unshown: 0 }
    }

    /// Shows progress on a terminal, through so many documents if their number is known.
    pub fn with_progress(mut self, total: Option<usize>) -> Reporter {
        if !self.is_quiet && total.is_none_or(|total| total > 1) && io::stderr().is_terminal() {
            let (bar, template) = match total {
                Some(total) => (ProgressBar::new(total as u64), "{wide_bar} {human_pos}/{human_len}, {eta} left"),
                None => (ProgressBar::no_length(), "{spinner} {human_pos} documents in {elapsed}"),
            };
            self.bar = ProgressStyle::with_template(template)
                .ok()
                .map(|style| bar.with_style(style).with_finish(ProgressFinish::AndClear));
        }
        self
    }

    /// Reports on one finished document. If its messages point to another file, such as a template, they name it too.
    pub fn document(&mut self, name: &str, warnings: &[Message], error: Option<&Message>) {
        for warning in if self.is_quiet { &[] } else { warnings } {
            if self.shown.len() < MOST_SHOWN && self.shown.insert(Digest::of(&warning.message).short()) {
                self.message("warning", AnsiColor::Yellow, warning, name);
            } else {
                self.unshown += 1;
            }
        }
        error.inspect(|error| self.message("error", AnsiColor::Red, error, name));
        self.bar.iter().for_each(|bar| bar.inc(1));
    }

    pub fn error(&self, error: &Message) {
        self.message("error", AnsiColor::Red, error, &error.file);
    }

    fn message(&self, severity: &str, color: AnsiColor, message: &Message, document: &str) {
        let style = if self.has_color { color.on_default().bold() } else { Style::new() };
        let place = if message.file.is_empty() { document.to_owned() } else { message.place().to_string() };
        let mut text = if place.is_empty() { place } else { printable(&place) + ": " };
        text += &format!("{style}{severity}[{}]{style:#}: {}", message.code, printable(&message.message));
        text.extend((message.count > 1).then(|| format!(" ({} times)", message.count)));
        text.extend(
            (!message.file.is_empty() && message.file != document).then(|| format!(" (for {})", printable(document))),
        );
        if let Some((line, indent)) = message.quote.as_ref().filter(|(line, _)| !line.trim().is_empty()) {
            text += &format!("\n    {}\n    {:indent$}{style}^{style:#}", printable(line), "");
        }
        self.write(&text);
    }

    pub fn without_progress(self) -> Reporter {
        Reporter { bar: None, ..self }
    }

    /// Ends the run with one line, to which the number of warnings is added.
    pub fn summary(mut self, summary: &str) {
        self.bar = None;
        let warnings = match (self.shown.len(), self.unshown) {
            (0, _) => String::new(),
            (shown, 0) => format!("; {}", count(shown, "warning")),
            (shown, more) => format!("; {}, and {more} more not printed again", count(shown, "warning")),
        };
        self.note(&format!("{summary}{warnings}"));
    }

    pub fn note(&self, text: &str) {
        if !self.is_quiet {
            self.write(&printable(text));
        }
    }

    /// With standard error closed there is nobody to tell, and the work goes on.
    fn write(&self, text: &str) {
        let write = || drop(io::stderr().write_all(format!("{text}\n").as_bytes()));
        self.bar.as_ref().map_or_else(write, |bar| bar.suspend(write));
    }
}
