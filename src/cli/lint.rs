//! `reglet lint`.

use std::path::PathBuf;

use clap::Args;
use clap::builder::styling::Style;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::Verdict;
use super::common::{Common, css_length, engine};
use super::reporter::{Reporter, count, describe, print, print_json, printable};
use super::subjects::{self, TemplateRows};
use crate::engine::Engine;
use crate::geom::Px;
use crate::lint::{Finding, Rules, harmful_fixes};
use crate::staging::write_file;
use crate::supervision::supervised;
use crate::work::{Message, Subject};

const EXAMPLES: &str = "\
Examples:
  reglet lint docs
  reglet lint book.html --grid 14pt --allow missing-font
  reglet lint page.html --fixes fixes.css; reglet render page.html -s fixes.css -o page.pdf";

pub fn step(text: &str) -> Result<Px, &'static str> {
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
    filling: TemplateRows,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Serialize)]
struct LintEntry {
    #[serde(flatten)]
    message: Message,
    page: usize,
    id: Option<String>,
    element: Option<String>,
    fix: Option<String>,
    /// Every document that has the fault.
    files: Vec<String>,
}

/// The findings of all documents. One that several share, with one fix, is one entry.
#[derive(Default)]
struct Entries {
    list: Vec<LintEntry>,
    by_likeness: FxHashMap<(&'static str, String, Option<String>), usize>,
}

impl Entries {
    fn add(&mut self, document: &str, Finding { diagnostic, page, id, element, fix, likeness, .. }: Finding) {
        let index = *self.by_likeness.entry((diagnostic.code, likeness, fix.clone())).or_insert(self.list.len());
        match self.list.get_mut(index) {
            Some(entry) => {
                entry.message.count += diagnostic.count;
                entry.files.push(document.into());
            }
            None => {
                let message = (&diagnostic).into();
                let files = vec![document.into()];
                self.list.push(LintEntry { message, page, id, element, fix, files });
            }
        }
    }

    /// Each once, in order.
    fn fixes(&self) -> Vec<String> {
        let mut seen = std::collections::BTreeSet::new();
        self.list.iter().filter_map(|entry| entry.fix.as_ref()).filter(|fix| seen.insert(*fix)).cloned().collect()
    }

    /// A fix that mends several findings is printed for the first.
    fn text(&self) -> String {
        const MOST_NAMED: usize = 3;
        let mut text = String::new();
        let mut first_with = FxHashMap::default();
        for (index, entry) in self.list.iter().enumerate() {
            text += &describe(&entry.message, "warning", Style::new(), &entry.message.file);
            if let [_, others @ ..] = &entry.files[..]
                && !others.is_empty()
            {
                let named = printable(&others[..others.len().min(MOST_NAMED)].join(", "));
                let more = others.len().saturating_sub(MOST_NAMED);
                text += &format!("\n    also in {named}");
                text.extend((more > 0).then(|| format!(" and {more} more")));
            }
            if let Some(fix) = &entry.fix {
                text += &match *first_with.entry(fix).or_insert(index) {
                    first if first == index => format!("\n    fix: {}", printable(fix).replace("} ", "}\n         ")),
                    first => format!(
                        "\n    mended by the fix for {}",
                        printable(&self.list[first].message.place().to_string())
                    ),
                };
            }
            text.push('\n');
        }
        text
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
        let policy = self.common.policy();
        let rules = self.common.lint_rules(self.grid);
        let total = found.len();
        let mut reporter = Reporter::new(self.common.quiet).with_progress(Some(total));
        let mut entries = Entries::default();
        let mut failed = 0;
        let work = |subject: &Subject| {
            (subject.name.clone(), supervised(&subject.name, || engine.lint(&subject.input()?, &rules)))
        };
        self.common.workers().run(found.iter(), work, |(name, result)| {
            let error = result.as_ref().err().map(Message::from);
            let (warnings, findings) = result.map(|report| (report.warnings, report.findings)).unwrap_or_default();
            let warnings = policy.messages(warnings);
            reporter.document(&name, &warnings, error.as_ref());
            failed += usize::from(error.is_some() || policy.judge(&warnings, &name).is_err());
            findings.into_iter().for_each(|finding| entries.add(&name, finding));
        });

        if let Some(path) = &self.fixes {
            let fixes = self.harmless_fixes(&entries, &found, &engine, &rules, &reporter);
            write_file(path, fixes.into_iter().map(|fix| fix + "\n").collect::<String>().into_bytes())?;
        }
        if self.common.json {
            print_json(&entries.list)?
        } else {
            print(entries.text())?
        }
        let entries = entries.list;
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

    /// The fixes that harm no document when all are used together.
    fn harmless_fixes(
        &self,
        entries: &Entries,
        subjects: &[Subject],
        engine: &Engine,
        rules: &Rules,
        reporter: &Reporter,
    ) -> Vec<String> {
        let mut fixes = entries.fixes();
        loop {
            let work = |subject: &Subject| {
                let its_own = entries.list.iter().filter(|entry| entry.files.contains(&subject.name));
                let own: Vec<_> = its_own.filter_map(|entry| entry.fix.clone()).collect();
                let search = || Ok(harmful_fixes(engine, &subject.input()?, rules, &own, &fixes));
                (subject.name.clone(), supervised(&subject.name, search).unwrap_or_default())
            };
            let mut harmful = Vec::new();
            self.common.workers().run(subjects.iter(), work, |(name, found)| {
                harmful.extend(found.into_iter().map(|fix| (fix, name.clone())));
            });
            if harmful.is_empty() {
                return fixes;
            }
            for (fix, name) in harmful {
                if let Some(index) = fixes.iter().position(|other| *other == fix) {
                    fixes.remove(index);
                    reporter.note(&format!("warning: `{fix}` is left out of the sheet, because it harms {name}"));
                }
            }
        }
    }
}
