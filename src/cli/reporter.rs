//! Messages and progress on standard error, and results on standard output.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::builder::styling::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::CommandStop;
pub use crate::diagnostic::count;
use crate::digest::Digest;
pub use crate::markup::printable;
use crate::staging::write_error;
use crate::work::Message;

/// Distinct warnings that one run prints. The manifest has them all.
const MOST_SHOWN: usize = 1000;
/// Documents that are named for a mistake that they share.
const MOST_NAMED: usize = 5;

pub struct Reporter {
    is_quiet: bool,
    is_muted: bool,
    /// Whether each document also gets a line in a stream.
    pub is_echoed: bool,
    has_color: bool,
    bar: Option<ProgressBar>,
    shown: FxHashSet<u64>,
    unshown: usize,
    /// The place of the last error that was printed.
    last_error: Option<String>,
    /// By their places in the template.
    mistakes: BTreeMap<String, Repeats>,
}

/// The documents that have failed at a mistake in a template after it was printed.
#[derive(Default)]
struct Repeats {
    count: usize,
    first: Vec<String>,
}

pub fn print(result: impl AsRef<[u8]>) -> Result<(), CommandStop> {
    let out = &mut io::stdout().lock();
    out.write_all(result.as_ref()).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => CommandStop::Unread,
        _ => write_error(Path::new("-"), &error).into(),
    })
}

pub fn print_json(result: &impl serde::Serialize) -> Result<(), CommandStop> {
    print(serde_json::to_string_pretty(result).expect("results have only string keys") + "\n")
}

/// As in `file:line:column: severity[code]: message`, with the source line under it. If that is not in `document`,
/// but in a sheet or a template, the document is named too.
pub fn describe(message: &Message, severity: &str, style: Style, document: &str) -> String {
    let place = if message.file.is_empty() { document.to_owned() } else { message.place().to_string() };
    let mut text = if place.is_empty() { place } else { printable(&place) + ": " };
    text += &format!("{style}{severity}[{}]{style:#}: {}", message.code, printable(&message.message));
    if message.count > 1 {
        text += &format!(" ({} times)", message.count);
    }
    if !message.file.is_empty() && message.file != document {
        text += &format!(" (for {})", printable(document));
    }
    if let Some((line, indent)) = message.quote.as_ref().filter(|(line, _)| !line.trim().is_empty()) {
        let indent = printable(line).chars().take(*indent).collect::<String>().width();
        text += &format!("\n    {}\n    {:indent$}{style}^{style:#}", printable(line), "");
    }
    text
}

impl Reporter {
    pub fn new(is_quiet: bool) -> Reporter {
        let has_color = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        Reporter {
            is_quiet,
            is_muted: false,
            is_echoed: false,
            has_color,
            bar: None,
            shown: FxHashSet::default(),
            unshown: 0,
            last_error: None,
            mistakes: BTreeMap::new(),
        }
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

    /// Reports on one finished document. Returns false if an earlier worker has done that, so that it is only counted.
    pub fn document(&mut self, name: &str, warnings: &[Message], error: Option<&Message>) -> bool {
        let is_news = crate::supervision::is_news(self.is_echoed || error.is_some() || !warnings.is_empty());
        self.is_muted = !is_news;
        for warning in if self.is_quiet { &[] } else { warnings } {
            if self.shown.len() < MOST_SHOWN && self.shown.insert(Digest::of(&warning.message).short()) {
                self.message("warning", AnsiColor::Yellow, warning, name);
            } else {
                self.unshown += 1;
            }
        }
        if let Some(error) = error
            && !self.is_repeat(name, error)
        {
            // One document after another may fail at one place in a sheet, which is quoted once.
            let place = Some(error.place().to_string());
            let mut error = error.clone();
            if place == self.last_error {
                error.quote = None;
            }
            self.last_error = place;
            self.message("error", AnsiColor::Red, &error, name);
        }
        if let Some(bar) = &self.bar {
            bar.inc(1);
        }
        self.is_muted = false;
        is_news
    }

    /// Counts a template's mistake that an earlier row has met.
    fn is_repeat(&mut self, name: &str, error: &Message) -> bool {
        let is_in_template = ["template", "missing-field", "limit"].contains(&&*error.code) && error.file != name;
        if !is_in_template || error.line == 0 {
            return false;
        }
        let Some(repeats) = self.mistakes.get_mut(&error.place().to_string()) else {
            self.mistakes.insert(error.place().to_string(), Repeats::default());
            return false;
        };
        repeats.count += 1;
        if repeats.count <= MOST_NAMED {
            repeats.first.push(name.to_owned());
        }
        true
    }

    pub fn error(&self, error: &Message) {
        self.message("error", AnsiColor::Red, error, &error.file);
    }

    fn message(&self, severity: &str, color: AnsiColor, message: &Message, document: &str) {
        let style = if self.has_color { color.on_default().bold() } else { Style::new() };
        self.write(&describe(message, severity, style, document));
    }

    pub fn without_progress(self) -> Reporter {
        Reporter { bar: None, ..self }
    }

    /// Ends the run with one line, to which the number of warnings is added.
    pub fn summary(mut self, summary: &str) {
        self.bar = None;
        for (place, Repeats { count: more, first }) in self.mistakes.iter().filter(|(_, repeats)| repeats.count > 0) {
            let names = first.join(", ");
            let rest = if *more > first.len() { ", …" } else { "" };
            self.write(&printable(&format!(
                "{place}: {} failed here too: {names}{rest}",
                count(*more, "more document")
            )));
        }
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
        if self.is_muted {
            return;
        }
        let write = || drop(io::stderr().write_all(format!("{text}\n").as_bytes()));
        self.bar.as_ref().map_or_else(write, |bar| bar.suspend(write));
    }
}
