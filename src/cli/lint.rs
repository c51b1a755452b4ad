//! `reglet lint`.

use std::path::PathBuf;

use clap::Args;

use clap::builder::styling::Style;
use serde::Serialize;

use super::common::{Common, css_length, engine};
use super::reporter::{Reporter, count, describe, print, print_json, printable};
use super::subjects::{self, Filling};
use super::{Stop, Verdict};
use crate::batch::{Message, Subject};
use crate::geom::Px;
use crate::lint::{Finding, Rules};
use crate::staging::write_file;
use crate::supervision::supervised;

const EXAMPLES: &str = "\
Examples:
  reglet lint docs
  reglet lint book.html --grid 14pt --allow missing-font
  reglet lint page.html --fixes fixes.css; reglet render page.html -s fixes.css -o page.pdf";

fn step(text: &str) -> Result<Px, &'static str> {
    Some(css_length(text)?).filter(|&step| step > Px::ZERO).ok_or("a grid's step has to be above zero")
}

/// Find typographic faults, each with a fix that was tried
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Lint {
    /// Files, folders, or - for standard input (default: the project of reglet.toml)
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The step that baselines should keep to, counted from the first
    #[arg(long, value_name = "LENGTH", value_parser = step)]
    grid: Option<Px>,

    /// Write the fixes to this style sheet, for -s
    #[arg(long, value_name = "FILE")]
    fixes: Option<PathBuf>,
    #[command(flatten)]
    filling: Filling,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Serialize)]
struct Entry {
    #[serde(flatten)]
    message: Message,
    page: usize,
    id: Option<String>,
    element: Option<String>,
    fix: Option<String>,
}

impl From<Finding> for Entry {
    fn from(Finding { diagnostic, page, id, element, fix, .. }: Finding) -> Entry {
        Entry { message: (&diagnostic).into(), page, id, element, fix }
    }
}

impl Entry {
    fn text(&self) -> String {
        let fix = self.fix.as_ref().map(|fix| format!("    fix: {}\n", printable(fix))).unwrap_or_default();
        format!("{}\n{fix}", describe(&self.message, "warning", Style::new(), &self.message.file))
    }
}

impl Lint {
    pub fn run(&self) -> Verdict {
        self.common.on_deep_stack(|| self.lint())
    }

    fn lint(&self) -> Verdict {
        let engine = engine(self.common.options())?;
        let sources = self.common.sources(&subjects::inputs(&self.inputs, &self.common)?);
        let found = self.filling.subjects(&sources, &self.common, engine.options())?;
        if self.fixes.is_some() && found.len() > 1 {
            return Err(Stop::Usage(
                "--fixes takes one document, as a fix is tried only on its own; --json has the fixes of many".into(),
            ));
        }
        let policy = self.common.policy();
        let allowed = policy.allowed.iter().filter(|code| policy.allows(code)).cloned().collect();
        let (rules, total) = (Rules { grid: self.grid.map(Px::to_f64), allowed }, found.len());
        let mut reporter = Reporter::new(self.common.quiet).with_progress(Some(total));
        let (mut entries, mut failed) = (Vec::<Entry>::new(), 0);
        let work = |subject: Subject| {
            let report = supervised(&subject.name, || engine.lint(&subject.input()?, &rules));
            (
                subject.name,
                report.map(|report| {
                    (policy.messages(report.warnings), report.findings.into_iter().map(Entry::from).collect::<Vec<_>>())
                }),
            )
        };
        self.common.workers().run(found.into_iter(), work, |(name, result)| {
            let error = result.as_ref().err().map(Message::from);
            let (warnings, own) = result.unwrap_or_default();
            reporter.document(&name, &warnings, error.as_ref());
            failed += usize::from(error.is_some() || policy.judge(&warnings, &name).is_err());
            entries.extend(own);
        });

        if let Some(path) = &self.fixes {
            let mut seen = std::collections::BTreeSet::new();
            let fixes = entries.iter().filter_map(|entry| entry.fix.as_ref()).filter(|fix| seen.insert(*fix));
            write_file(path, fixes.flat_map(|fix| [fix, "\n"]).collect::<String>().into_bytes())?;
        }
        if self.common.json {
            print_json(&entries)?
        } else {
            print(entries.iter().map(Entry::text).collect::<String>())?
        }
        let failures = if failed > 0 { format!(", of which {failed} failed") } else { String::new() };
        let unfixed = entries.iter().filter(|entry| entry.fix.is_none()).count();
        let unfixed = if unfixed > 0 { format!("; {unfixed} without a fix") } else { String::new() };
        reporter.summary(&format!(
            "{} in {}{failures}{unfixed}",
            count(entries.len(), "finding"),
            count(total, "document")
        ));
        Ok(entries.is_empty() && failed == 0)
    }
}
