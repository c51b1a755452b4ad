//! `reglet diff`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::common;
use super::comparing::Comparing;
use super::reporter::Reporter;
use super::{CommandStop, Verdict};
use crate::batch::Destination;
use crate::check::{self, CheckStatus, Checked, Version};
use crate::diagnostic::Result;
use crate::engine::Engine;
use crate::export::Format;
use crate::resource::is_stdio;
use crate::staging::Staged;
use crate::supervision::supervised;
use crate::work::FoundDocument;

/// Compare two documents, PDFs, snapshots or layout JSON files
#[derive(Args)]
#[command(after_help = "\
Examples:
  reglet diff old.html new.html -o overlay.pdf
  reglet diff old.pdf new.html --tolerance 1px --system-fonts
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
    pub comparing: Comparing,
}

impl Diff {
    pub fn run(&self) -> Verdict {
        let (comparing, common) = (&self.comparing, &self.comparing.common);
        if self.a.is_dir() || self.b.is_dir() || is_stdio(&self.a) && is_stdio(&self.b) {
            return Err(CommandStop::Usage("diff compares two files; for folders there is `reglet check`".into()));
        }
        let destination = self
            .output
            .clone()
            .map(|path| Destination::new(path, Vec::new(), true))
            .transpose()
            .map_err(CommandStop::Usage)?;
        if destination.as_ref().is_some_and(|out| out.formats == [Format::Json] || is_stdio(&out.path)) {
            return Err(CommandStop::Usage("the overlay is a PDF, SVG or PNG file".into()));
        }

        common.on_deep_stack(|| {
            let engine = comparing.engine(common.options())?;
            let mut reporter = Reporter::new(common.quiet);
            let find = |path: &PathBuf| {
                let found = common::documents(&common.sources(std::slice::from_ref(path)), &engine.options().limits);
                found.map(|mut found| found.remove(0))
            };
            let (old, new) = (find(&self.a)?, find(&self.b)?);
            let mut checked = Checked::new(new.name.clone(), CheckStatus::Same);
            match self.compare(&engine, [old, new], destination.as_ref(), &mut checked) {
                Ok(()) => {}
                Err(error) if error.code() == "option" => return Err(CommandStop::Usage(error.0.message)),
                Err(error) => checked = checked.failed(&error),
            }
            reporter.document(&checked.file, &checked.warnings, checked.error.as_ref());
            comparing.conclude(reporter, &[checked], &|_| None)
        })
    }

    /// While it works on one file, `checked` has that file's name.
    fn compare(
        &self,
        engine: &Engine,
        found: [FoundDocument; 2],
        overlay: Option<&Destination>,
        checked: &mut Checked,
    ) -> Result<()> {
        let rules = self.comparing.rules();
        let policy = self.comparing.common.policy();
        let names = found.each_ref().map(|found| found.name.clone());
        let mut open = |FoundDocument { name, input, .. }| {
            checked.file = name;
            supervised(&checked.file, || Version::open(engine, input?, &rules))
        };
        let [old, new] = found;
        let (mut old, mut new) = (open(old)?, open(new)?);
        let comparison = supervised(&names[1], || old.compare(&mut new, &rules))?;
        checked.warnings = policy.messages([old.diagnostics(), new.diagnostics()].concat());
        policy.judge(&checked.warnings, &names[1])?;
        checked.note(&comparison, [&old, &new], self.comparing.report.as_ref().map(|_| engine))?;
        let Some(overlay) = overlay else { return Ok(()) };
        let format = overlay.formats[0];
        let target = overlay.target(Path::new("overlay.html"));
        let mut staged = Staged::default();
        let files = check::overlay(engine, [&old, &new], [&names[0], &names[1]], &comparison, format)?;
        for (bytes, page) in files.into_iter().zip(1..) {
            staged.add(&target.file(format, page), bytes)?;
        }
        staged.commit()
    }
}
