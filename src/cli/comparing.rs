//! What `check` and `diff` share: their rules, and how they tell their results.

use std::path::PathBuf;

use clap::Args;

use super::common::{self, Common, css_length};
use super::reporter::{Reporter, count, print, printable};
use super::{CommandStop, Verdict};
use crate::check::report::{self, Accepting};
use crate::check::{CheckRules, CheckStatus, Checked};
use crate::engine::Engine;
use crate::geom::Px;
use crate::options::Options;
use crate::staging::write_file;
use crate::style::Selection;

/// Of one cause, on the terminal.
const FILES_SHOWN: usize = 5;

#[derive(Args)]
pub struct Comparing {
    /// Lengths that differ by no more than this are the same
    #[arg(long, value_name = "LENGTH", default_value = "0.05pt", value_parser = css_length)]
    tolerance: Px,
    /// Mask the text of these elements, such as dates and serial numbers
    #[arg(long, value_name = "SELECTOR")]
    ignore: Vec<Selection>,
    /// Write an HTML report, index.html, to this folder
    #[arg(long, value_name = "DIR")]
    pub report: Option<PathBuf>,
    /// Write JUnit XML to this file
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write a summary for a pull request to this file
    #[arg(long, value_name = "FILE")]
    pub markdown: Option<PathBuf>,
    /// Use this machine's fonts too, though results may then differ between machines
    #[arg(long)]
    system_fonts: bool,
    #[command(flatten)]
    pub common: Common,
}

impl Comparing {
    pub fn engine(&self, options: Options) -> Result<Engine, CommandStop> {
        common::engine(Options { system_fonts: self.system_fonts && options.system_fonts, ..options })
    }

    pub fn rules(&self) -> CheckRules {
        CheckRules { tolerance: self.tolerance, ignore: self.ignore.clone() }
    }

    /// Writes the reports and prints the result.
    pub fn conclude(&self, reporter: Reporter, results: &[Checked], accept: Accepting) -> Verdict {
        let accepted = results.iter().filter(|checked| checked.is_accepted).count();
        let tally = report::tally(results)
            + &if accepted > 0 { format!("; {} updated", count(accepted, "snapshot")) } else { String::new() };
        let reporter = reporter.without_progress();
        if let Some(folder) = &self.report {
            write_file(&folder.join("index.html"), report::html(results, accept).into_bytes())?;
        }
        if let Some(file) = &self.junit {
            write_file(file, report::junit(results).into_bytes())?;
        }
        if let Some(file) = &self.markdown {
            write_file(file, report::markdown(results, accept).into_bytes())?;
        }
        print(if self.common.json { json(results) } else { text(results) })?;
        if results.iter().any(Checked::can_be_accepted)
            && let Some(command) = accept(&[])
        {
            reporter.note(&format!("To accept: {command}"));
        }
        let outdated = results.iter().filter(|checked| checked.has_old_format && !checked.is_accepted).count();
        if outdated > 0 {
            reporter.note(&format!(
                "Links and metadata are not compared for {} of format 1; --update adds them.",
                count(outdated, "snapshot")
            ));
        }
        reporter.summary(&tally);
        Ok(results.iter().all(Checked::passes))
    }
}

fn json(results: &[Checked]) -> String {
    let document = |checked: &Checked| {
        let mut entry =
            serde_json::json!({ "file": checked.file, "status": checked.status, "details": checked.explanation() });
        if let Some(error) = &checked.error {
            entry["error"] = serde_json::json!(error);
        }
        entry
    };
    let documents: Vec<_> = results.iter().map(document).collect();
    format!("{}\n", serde_json::json!({ "format": 1, "documents": documents, "causes": report::groups(results) }))
}

fn text(results: &[Checked]) -> String {
    let mut lines = Vec::new();
    for group in report::groups(results) {
        lines.push(group.summary.clone());
        for &member in group.members.iter().take(FILES_SHOWN) {
            let own = group.particulars(member, results);
            lines.push(format!("    {}{}{own}", results[member.0].file, if own.is_empty() { "" } else { ": " }));
        }
        let left = group.members.len().saturating_sub(FILES_SHOWN);
        lines.extend((left > 0).then(|| format!("    and {left} more")));
    }
    for checked in results.iter().filter(|checked| !matches!(checked.status, CheckStatus::Same | CheckStatus::Changed))
    {
        let former = checked.former_name.as_ref().map(|name| format!(", was {name}")).unwrap_or_default();
        lines.push(format!("{}: {}{former}", checked.status.name(), checked.file));
    }
    lines.iter().map(|line| printable(line) + "\n").collect()
}
