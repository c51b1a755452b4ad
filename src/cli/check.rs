//! `reglet check`.

use std::path::PathBuf;

use clap::Args;

use super::comparing::Comparing;
use super::reporter::Reporter;
use super::subjects::{self, TemplateRows};
use super::{CommandStop, Verdict};
use crate::check::{self, Store};
use crate::resource::{absolute, is_stdio};
use crate::work::InputSources;

/// Compare documents with their accepted snapshots
#[derive(Args)]
#[command(after_help = "\
Examples:
  reglet check docs --update
  reglet check docs --ignore .date --report report --junit junit.xml
  reglet check invoice.html --data rows.csv --key id")]
pub struct CheckCommand {
    /// Files and folders (default: the project of reglet.toml)
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The folder of snapshots (default: snapshots)
    #[arg(long, value_name = "DIR")]
    snapshots: Option<PathBuf>,
    /// Accept the documents as they are, and remove their stale snapshots
    #[arg(long)]
    update: bool,
    #[command(flatten)]
    filling: TemplateRows,
    #[command(flatten)]
    pub comparing: Comparing,
}

impl CheckCommand {
    pub fn run(&self) -> Verdict {
        let (comparing, common) = (&self.comparing, &self.comparing.common);
        if self.inputs.iter().any(|input| is_stdio(input)) {
            return Err(CommandStop::Usage(
                "standard input has no name for its snapshot; try `reglet diff SNAPSHOT -`".into(),
            ));
        }

        let inputs = subjects::inputs(&self.inputs, common)?;
        let store = Store { folder: self.snapshots() };
        common.on_deep_stack(|| {
            let engine = comparing.engine(common.options_with_expectations())?;
            let excluded = comparing.report.iter().chain([&store.folder]).cloned().collect();
            let mut found = self.filling.subjects(
                &InputSources { excluded, ..common.sources(&inputs) },
                common,
                engine.options(),
            )?;
            if let Some(summary) = comparing.markdown.as_deref().map(absolute) {
                found.retain(|subject| absolute(&subject.path) != summary);
            }
            let check = check::Checker {
                engine: &engine,
                rules: &comparing.rules(),
                updates: self.update,
                policy: &common.policy(),
                draws: comparing.report.is_some(),
            };
            let mut reporter = Reporter::new(common.quiet).with_progress(Some(found.len()));
            let mut results = Vec::new();
            check.run(&store, &inputs, found, common.workers(), |mut checked| {
                reporter.document(&checked.file, &std::mem::take(&mut checked.warnings), checked.error.as_ref());
                results.push(checked);
            })?;
            comparing.conclude(reporter, &results, &|files| Some(self.accepting(files)))
        })
    }

    /// A whole project has the same snapshots from any of its folders.
    fn snapshots(&self) -> PathBuf {
        let project = if self.inputs.is_empty() { self.comparing.common.project.folder.clone() } else { None };
        self.snapshots.clone().unwrap_or_else(|| project.unwrap_or_default().join("snapshots"))
    }

    /// This call with `--update`, for `files` or else for the same inputs.
    fn accepting(&self, files: &[&str]) -> String {
        let inputs: Vec<_> = self.inputs.iter().map(|input| input.display().to_string()).collect();
        let mut words = Vec::new();
        let mut arguments = crate::invocation::Invocation::get()
            .arguments
            .iter()
            .skip(2)
            .map(|word| word.to_string_lossy().into_owned());
        let mut takes_value = false;
        while let Some(word) = arguments.next() {
            match word.split('=').next().unwrap_or_default() {
                "--report" | "--junit" | "--markdown" if !word.contains('=') => drop(arguments.next()),
                "--report" | "--junit" | "--markdown" | "--json" | "--update" | "--" => {}
                _ if inputs.contains(&word) && !takes_value => {}
                _ => words.push(word.clone()),
            }
            takes_value = ["--root", "--font-dir", "--snapshots", "--data"].contains(&&*word);
        }
        if self.inputs.is_empty() && !files.is_empty() && self.snapshots.is_none() {
            words.extend(["--snapshots".into(), self.snapshots().display().to_string()]);
        }
        let named = if files.is_empty() { inputs } else { files.iter().map(|&file| file.into()).collect() };
        let named = named.into_iter().map(|file| if file.starts_with('-') { format!("./{file}") } else { file });
        let words: Vec<_> = named.chain(words).map(|word| shell_word(&word)).collect();
        format!("reglet check --update {}", words.join(" ")).trim_end().into()
    }
}

fn shell_word(word: &str) -> String {
    let is_plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./=:,+@".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
