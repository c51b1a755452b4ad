//! `reglet check` and `reglet diff`.

use std::path::PathBuf;

use clap::Args;

use super::common::{self, Common, css_length, selection};
use super::reporter::{Reporter, count, print, printable};
use super::{Stop, Verdict};
use crate::batch::{Destination, Sources};
use crate::check::{self, Checked, Rules, Status, Store, Version, report};
use crate::engine::Engine;
use crate::export::Format;
use crate::geom::Px;
use crate::options::Options;
use crate::resource::is_stdio;
use crate::staging::{Staged, write_file};
use crate::style::Selection;
use crate::supervision::supervised;

/// Of one cause, on the terminal.
const FILES_SHOWN: usize = 5;

/// What both commands take.
#[derive(Args)]
struct Comparing {
    /// Lengths that differ by no more than this are the same
    #[arg(long, value_name = "LENGTH", default_value = "0.05pt", value_parser = css_length)]
    tolerance: Px,
    /// Mask the text of these elements, such as dates and serial numbers
    #[arg(long, value_name = "SELECTOR", value_parser = selection)]
    ignore: Vec<Selection>,
    /// Write an HTML report, index.html, to this folder
    #[arg(long, value_name = "DIR")]
    report: Option<PathBuf>,
    /// Write JUnit XML to this file
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Use this machine's fonts too, though results may then differ between machines
    #[arg(long)]
    system_fonts: bool,
    #[command(flatten)]
    common: Common,
}

/// Compare documents with their accepted snapshots
#[derive(Args)]
#[command(after_help = "\
Examples:
  reglet check docs --update
  reglet check docs --ignore .date --report report --junit junit.xml
  reglet check docs/invoice.html --update")]
pub struct Check {
    /// Files and folders
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// The folder of snapshots
    #[arg(long, value_name = "DIR", default_value = "snapshots")]
    snapshots: PathBuf,
    /// Accept the documents as they are, and remove their stale snapshots
    #[arg(long)]
    update: bool,
    #[command(flatten)]
    comparing: Comparing,
}

/// Compare two documents, snapshots or layout JSON files
#[derive(Args)]
#[command(after_help = "\
Examples:
  reglet diff old.html new.html -o overlay.pdf
  reglet diff snapshots/invoice.html.snap invoice.html --report report")]
pub struct Diff {
    /// The old version
    a: PathBuf,
    /// The new version
    b: PathBuf,
    /// Draw the old version in orange under the new one in blue, as PDF, SVG or PNG
    #[arg(short, long, value_name = "OVERLAY")]
    output: Option<PathBuf>,
    #[command(flatten)]
    comparing: Comparing,
}

impl Check {
    pub fn run(&self) -> Verdict {
        let (comparing, common) = (&self.comparing, &self.comparing.common);
        if self.inputs.iter().any(|input| is_stdio(input)) {
            return Err(Stop::Usage(
                "standard input has no name for its snapshot; try `reglet diff SNAPSHOT -`".into(),
            ));
        }

        common.on_deep_stack(|| {
            let (engine, store) = (comparing.engine()?, Store { folder: self.snapshots.clone() });
            let excluded = comparing.report.iter().chain([&self.snapshots]).cloned().collect();
            let found =
                common::documents(&Sources { excluded, ..common.sources(&self.inputs) }, &engine.options().limits)?;
            let check = check::Check {
                engine: &engine,
                rules: &comparing.rules(),
                updates: self.update,
                policy: &common.policy(),
                draws: comparing.report.is_some(),
            };
            let (mut reporter, mut results) =
                (Reporter::new(common.quiet).with_progress(Some(found.len())), Vec::new());
            check.run(&store, &self.inputs, found, common.workers(), |mut checked| {
                reporter.document(&checked.file, &std::mem::take(&mut checked.warnings), checked.error.as_ref());
                results.push(checked);
            });
            comparing.conclude(reporter, &results, &|files| Some(self.accepting(files)))
        })
    }

    /// This call with `--update`, for `files` or else for the same inputs.
    fn accepting(&self, files: &[&str]) -> String {
        let inputs: Vec<_> = self.inputs.iter().map(|input| input.display().to_string()).collect();
        let (mut words, mut arguments) =
            (Vec::new(), std::env::args_os().skip(2).map(|word| word.to_string_lossy().into_owned()));
        let mut takes_value = false;
        while let Some(word) = arguments.next() {
            match word.split('=').next().unwrap_or_default() {
                "--report" | "--junit" if !word.contains('=') => drop(arguments.next()),
                "--report" | "--junit" | "--json" | "--update" | "--" => {}
                _ if inputs.contains(&word) && !takes_value => {}
                _ => words.push(word.clone()),
            }
            takes_value = ["--root", "--font-dir", "--snapshots"].contains(&&*word);
        }
        let named = if files.is_empty() { inputs } else { files.iter().map(|&file| file.into()).collect() };
        let named = named.into_iter().map(|file| if file.starts_with('-') { format!("./{file}") } else { file });
        let words: Vec<_> = named.chain(words).map(|word| shell_word(&word)).collect();
        format!("reglet check --update {}", words.join(" "))
    }
}

fn shell_word(word: &str) -> String {
    let is_plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./=:,+@".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

impl Diff {
    pub fn run(&self) -> Verdict {
        let (comparing, common) = (&self.comparing, &self.comparing.common);
        if self.a.is_dir() || self.b.is_dir() || is_stdio(&self.a) && is_stdio(&self.b) {
            return Err(Stop::Usage("diff compares two files; for folders there is `reglet check`".into()));
        }
        let destination = self
            .output
            .clone()
            .map(|path| Destination::new(path, Vec::new(), true))
            .transpose()
            .map_err(Stop::Usage)?;
        if destination.as_ref().is_some_and(|out| out.formats == [Format::Json] || is_stdio(&out.path)) {
            return Err(Stop::Usage("the overlay is a PDF, SVG or PNG file".into()));
        }

        common.on_deep_stack(|| {
            let (engine, rules, mut reporter) = (comparing.engine()?, comparing.rules(), Reporter::new(common.quiet));
            let mut open = |path: &PathBuf| -> Result<(String, Version), Stop> {
                let found =
                    common::documents(&common.sources(std::slice::from_ref(path)), &engine.options().limits)?.remove(0);
                let version = supervised(&found.name, || Version::open(&engine, found.input?, &rules))?;
                let warnings = version
                    .prepared()
                    .map(|prepared| common.policy().messages(prepared.diagnostics()))
                    .unwrap_or_default();
                reporter.document(&found.name, &warnings, None);
                common.policy().judge(&warnings, &found.name)?;
                Ok((found.name, version))
            };
            let ((old_name, mut old), (name, mut new)) = (open(&self.a)?, open(&self.b)?);
            let comparison = old.compare(&mut new, &rules).map_err(|error| Stop::Usage(error.0.message))?;
            let mut checked = Checked::new(name.clone(), Status::Same);
            checked.note(&comparison, [&old, &new], comparing.report.as_ref().map(|_| &engine))?;
            if let Some(destination) = destination {
                let (format, target, mut staged) =
                    (destination.formats[0], destination.target("overlay.html".as_ref()), Staged::default());
                let files = check::overlay(&engine, [&old, &new], [&old_name, &name], &comparison, format)?;
                files
                    .into_iter()
                    .zip(1..)
                    .try_for_each(|(bytes, page)| staged.add(&target.file(format, page), bytes))?;
                staged.commit()?;
            }
            comparing.conclude(reporter, &[checked], &|_| None)
        })
    }
}

impl Comparing {
    fn engine(&self) -> Result<Engine, Stop> {
        let options = self.common.options();
        common::engine(Options { system_fonts: self.system_fonts && options.system_fonts, ..options })
    }

    fn rules(&self) -> Rules {
        Rules { tolerance: self.tolerance, ignore: self.ignore.clone() }
    }

    /// Writes the reports and prints the result.
    fn conclude(&self, reporter: Reporter, results: &[Checked], accept: &dyn Fn(&[&str]) -> Option<String>) -> Verdict {
        let accepted = results.iter().filter(|checked| checked.is_accepted).count();
        let tally = report::tally(results)
            + &if accepted > 0 { format!("; {} updated", count(accepted, "snapshot")) } else { String::new() };
        let reporter = reporter.without_progress();
        self.report.iter().try_for_each(|folder| {
            write_file(&folder.join("index.html"), report::html(results, accept).into_bytes())
        })?;
        self.junit.iter().try_for_each(|file| write_file(file, report::junit(results).into_bytes()))?;
        print(if self.common.json { json(results) } else { text(results) })?;
        if let Some(command) = accept(&[]).filter(|_| results.iter().any(Checked::can_be_accepted)) {
            reporter.note(&format!("To accept: {command}"));
        }
        reporter.summary(&tally);
        Ok(results.iter().all(Checked::passes))
    }
}

fn json(results: &[Checked]) -> String {
    let document = |checked: &Checked| serde_json::json!({ "file": checked.file, "status": checked.status, "details": checked.explanation() });
    let documents: Vec<_> = results.iter().map(document).collect();
    format!("{}\n", serde_json::json!({ "format": 1, "documents": documents, "causes": report::groups(results) }))
}

fn text(results: &[Checked]) -> String {
    let mut lines = Vec::new();
    for group in report::groups(results) {
        lines.push(group.summary.clone());
        for checked in group.documents.iter().take(FILES_SHOWN).map(|&index| &results[index]) {
            let own: Vec<_> = checked
                .effects
                .iter()
                .filter(|effect| checked.causes[0].key == group.key && !group.summary.contains(*effect))
                .map(String::as_str)
                .collect();
            lines.push(format!("    {}{}{}", checked.file, if own.is_empty() { "" } else { ": " }, own.join("; ")));
        }
        lines.extend(
            (group.documents.len() > FILES_SHOWN)
                .then(|| format!("    and {} more", group.documents.len() - FILES_SHOWN)),
        );
    }
    let others = results.iter().filter(|checked| !matches!(checked.status, Status::Same | Status::Changed));
    lines.extend(others.map(|checked| format!("{}: {}", checked.status.name(), checked.file)));
    lines.iter().map(|line| printable(line) + "\n").collect()
}
