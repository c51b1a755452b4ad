//! `reglet typescale`.

use std::path::PathBuf;

use clap::Args;

use super::common::{Common, engine};
use super::reporter::{Reporter, count, print, print_json};
use super::subjects::{self, TemplateRows};
use super::{Verdict, figure};
use crate::supervision::supervised;
use crate::typescale::{self, Census};
use crate::work::{Message, Subject};

const EXAMPLES: &str = "\
Examples:
  reglet typescale site -o scale.pdf
  reglet typescale page.html --media screen --json";

/// List every text style in use, and draw them as a sheet
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Typescale {
    /// Files, folders, or - for standard input (default: the project of reglet.toml)
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Draw the sheet: .pdf, or .svg or .png, which have one long page
    #[arg(short, long, value_name = "SHEET", value_parser = figure::file_name)]
    output: Option<PathBuf>,
    #[command(flatten)]
    filling: TemplateRows,
    #[command(flatten)]
    pub common: Common,
}

impl Typescale {
    pub fn run(&self) -> Verdict {
        self.common.on_deep_stack(|| self.survey())
    }

    fn survey(&self) -> Verdict {
        let (engine, policy) = (engine(self.common.options())?, self.common.policy());
        let sources = self.common.sources(&subjects::inputs(&self.inputs, &self.common)?);
        let found = self.filling.subjects(&sources, &self.common, engine.options())?;
        let mut reporter = Reporter::new(self.common.quiet).with_progress(Some(found.len()));
        let mut census = Census::default();
        let mut counted = 0;
        let mut failed = 0;
        let work = |subject: Subject| {
            let result = supervised(&subject.name, || {
                let prepared = engine.prepare(&subject.input()?)?;
                Ok((Census::of(&prepared)?, policy.messages(prepared.diagnostics())))
            });
            (subject.name, result)
        };
        self.common.workers().run(found.into_iter(), work, |(name, result)| {
            let error = result.as_ref().err().map(Message::from);
            let (own, warnings) = result.unwrap_or_default();
            reporter.document(&name, &warnings, error.as_ref());
            counted += usize::from(error.is_none());
            failed += usize::from(error.is_some() || policy.judge(&warnings, &name).is_err());
            census.merge(own);
        });

        let styles = census.into_styles();
        let summary = format!("{} in {}", count(styles.len(), "text style"), count(counted, "document"));
        if let Some(path) = &self.output
            && counted > 0
        {
            let sheets = typescale::sheets(&styles, &summary, figure::has_pages(path));
            figure::write(path, "Type scale", sheets.into_iter(), &engine)?;
        }
        if self.common.json {
            print_json(&styles)?;
        } else if self.output.is_none() {
            print(typescale::table(&styles))?;
        }
        reporter.summary(&if failed > 0 { format!("{summary}; {failed} failed") } else { summary });
        Ok(failed == 0)
    }
}
