//! `reglet explain`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;

use super::common::{Common, engine};
use super::reporter::{Reporter, count, print, print_json};
use super::subjects::OneSubject;
use super::{Verdict, figure};
use crate::diagnostic::{Error, Location};
use crate::explain::{self, Query};
use crate::style::Selection;
use crate::supervision::supervised;

const EXAMPLES: &str = "\
Examples:
  reglet explain page.html
  reglet explain page.html --page 2 --line 7 -o line.svg
  reglet explain page.html --select 'h1, .note'
  reglet explain buffer.eld --text defun --json";

/// Say why each line is as tall as it is
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Explain {
    /// A file, or - for standard input
    #[arg(value_name = "INPUT")]
    input: PathBuf,
    /// Only this page
    #[arg(long, value_name = "N")]
    page: Option<NonZeroUsize>,
    /// Only this line of that page, or without --page of the document
    #[arg(long, value_name = "N")]
    line: Option<NonZeroUsize>,
    /// Only the lines of these elements, whose widths and heights are shown too
    #[arg(long, value_name = "SELECTOR")]
    select: Option<Selection>,
    /// Only the lines that hold this text
    #[arg(long, value_name = "STRING")]
    text: Option<String>,
    /// Draw the line as a figure: .svg, .png, or .pdf, which has a page for each chosen line
    #[arg(short, long, value_name = "FIGURE", value_parser = figure::file_name)]
    output: Option<PathBuf>,
    #[command(flatten)]
    subject: OneSubject,
    #[command(flatten)]
    pub common: Common,
}

impl Explain {
    pub fn run(&self) -> Verdict {
        self.common.on_deep_stack(|| self.explain())
    }

    fn explain(&self) -> Verdict {
        let engine = engine(self.common.options())?;
        let found = self.subject.find(&self.input, &self.common, engine.options())?;
        let document = supervised(&found.name, || engine.lay_out(&found.input()?))?;
        let warnings = self.common.policy().messages(document.diagnostics());
        Reporter::new(self.common.quiet).document(&found.name, &warnings, None);

        let (page, line) = (self.page.map(NonZeroUsize::get), self.line.map(NonZeroUsize::get));
        let query = Query { page, line, select: self.select.clone(), text: self.text.clone() };
        let chosen = query.choose(&document);
        let has_line = chosen.iter().any(|one| one.line.is_some());
        if (chosen.is_empty() && (query.names_lines() || page.is_some())) || (self.output.is_some() && !has_line) {
            let lines = Query::default().choose(&document).len();
            let pages = document.page_count();
            let message =
                format!("no line matches; the document has {} on {}", count(lines, "line"), count(pages, "page"));
            return Err(Error::new("no-line", Location::of_file(found.name), message).into());
        }
        if let Some(path) = &self.output {
            let drawn = if query.names_lines() { &chosen[..] } else { explain::oddest(&chosen) };
            // An element's own lines come before those that only hold it.
            let mut drawn: Vec<_> = drawn.iter().collect();
            drawn.sort_by_key(|one| !one.is_within);
            figure::write(
                path,
                &found.name,
                drawn.into_iter().filter_map(|one| explain::figure(one, &document)),
                &engine,
            )?;
        }
        let explanations = chosen.iter().map(|one| one.explain(&document.prepared));
        if self.common.json {
            print_json(&explanations.collect::<Vec<_>>())?;
        } else if query.names_lines() {
            print(explanations.map(|explanation| explanation.to_string()).collect::<Vec<_>>().join("\n"))?;
        } else {
            print(explain::overview(&chosen, &document.prepared))?;
        }
        Ok(self.common.policy().judge(&warnings, &found.name).is_ok())
    }
}
