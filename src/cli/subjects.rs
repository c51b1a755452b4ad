//! From the inputs of `check`, `lint` and `explain` to their subjects: documents, and templates filled with their rows.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, Parser};

use super::CommandStop;
use super::common::{self, Common};
use super::merging::Merging;
use super::reporter::Reporter;
use crate::diagnostic::{Diagnostics, Result};
use crate::input::Input;
use crate::merge::template_tag;
use crate::options::Options;
use crate::resource::absolute;
use crate::work::{FoundDocument, InputSources, Subject};

/// The rows of a template, and what names each.
#[derive(Args)]
pub struct TemplateRows {
    #[command(flatten)]
    pub merging: Merging,
    /// Name each row by this field (default: by its number, or by the field of --group-by)
    #[arg(long, value_name = "FIELD", help_heading = "Merging")]
    key: Option<String>,
}

/// A `[[template]]` of `reglet.toml`, whose keys are these flags.
#[derive(Parser)]
#[command(no_binary_name = true)]
pub struct Pairing {
    #[command(flatten)]
    pub filling: TemplateRows,
}

/// The inputs that are given, or else those of the project.
pub fn inputs(given: &[PathBuf], common: &Common) -> Result<Vec<PathBuf>, CommandStop> {
    let project = &common.project;
    match (&project.inputs, &project.folder) {
        _ if !given.is_empty() => Ok(given.to_vec()),
        (Some(inputs), _) => Ok(inputs.iter().chain(project.templates.iter().map(|(path, _)| path)).cloned().collect()),
        (None, Some(folder)) => Ok(vec![if folder.as_os_str().is_empty() { ".".into() } else { folder.clone() }]),
        (None, None) => {
            Err(CommandStop::Usage("name the files or folders, or put a reglet.toml at the top of the project".into()))
        }
    }
}

impl TemplateRows {
    /// The subjects in `sources`. A template that cannot be opened is one that fails.
    pub fn subjects(
        &self,
        sources: &InputSources,
        common: &Common,
        options: &Options,
    ) -> Result<Vec<Subject>, CommandStop> {
        if self.merging.lacks_data()
            || self.key.is_some() && self.merging.data.is_none() && common.project.templates.is_empty()
        {
            return Err(CommandStop::Usage("--sheet, --group-by, --chunk and --key need --data".into()));
        }
        let is_shared = common.project.has_shared_data;
        if self.merging.data.is_some() && !is_shared {
            if !sources.is_single() {
                return Err(CommandStop::Usage(
                    "--data takes one template; a [[template]] in reglet.toml pairs each with its rows".into(),
                ));
            }
            return Ok(self.rows(common::documents(sources, &options.limits)?.remove(0), common, options));
        }

        let roots: Vec<_> = sources.paths.iter().map(|path| absolute(path)).collect();
        let is_within = |path: &Path| roots.iter().any(|root| absolute(path).starts_with(root));
        let paired: Vec<_> = common.project.templates.iter().filter(|(path, _)| is_within(path)).collect();
        let mut found = match paired[..] {
            [] => common::documents(sources, &options.limits)?,
            _ => sources.find(&options.limits)?,
        };
        let templates: Vec<_> = paired.iter().map(|(path, _)| absolute(path)).collect();
        found.retain(|found| templates.is_empty() || !templates.contains(&absolute(Path::new(&found.name))));
        let mut subjects = Vec::new();
        for found in found {
            if is_shared && sources.is_single() && is_template(&found, options) {
                subjects.extend(self.rows(found, common, options));
            } else {
                subjects.push(found.into());
            }
        }
        for (path, filling) in paired {
            let found = FoundDocument {
                name: path.display().to_string(),
                input: Ok(Input::file(path)),
                relative: path.clone(),
            };
            subjects.extend(filling.rows(found, common, options));
        }
        Ok(subjects)
    }

    /// Prints the warnings about the template and its data as a whole.
    fn rows(&self, template: FoundDocument, common: &Common, options: &Options) -> Vec<Subject> {
        let open = || -> Result<_> {
            let data = self.merging.data.as_deref().unwrap_or(Path::new(""));
            let merge =
                self.merging.open(template.input.clone()?, data, Path::new(""), &Default::default(), options)?;
            let warnings = common.policy().messages(merge.diagnostics());
            Reporter::new(common.quiet).document(&template.name, &warnings, None);
            common.policy().judge(&warnings, &template.name).map(|()| merge)
        };
        match open() {
            Ok(merge) => Subject::rows(&Arc::new(merge), self.key.as_deref().or(self.merging.group_by.as_deref())),
            Err(error) => vec![FoundDocument { input: Err(error), ..template }.into()],
        }
    }
}

fn is_template(found: &FoundDocument, options: &Options) -> bool {
    let source =
        found.input.as_ref().ok().and_then(|input| input.source(&options.limits, &Diagnostics::default()).ok());
    source.is_some_and(|source| template_tag(&source.text).is_some())
}

/// For a command that shows one document.
#[derive(Args)]
pub struct OneSubject {
    #[command(flatten)]
    filling: TemplateRows,
    /// The row to show, by its key or its number (default: the first)
    #[arg(long, value_name = "KEY", help_heading = "Merging")]
    row: Option<String>,
}

impl OneSubject {
    pub fn data(&self) -> Option<&PathBuf> {
        self.filling.merging.data.as_ref()
    }

    pub fn find(&self, input: &Path, common: &Common, options: &Options) -> Result<Subject, CommandStop> {
        if input.is_dir() {
            return Err(CommandStop::Usage(format!("{} is a folder; name one document", input.display())));
        }
        let mut subjects = self.filling.subjects(&common.sources(&[input.into()]), common, options)?;
        let Some(row) = &self.row else { return Ok(subjects.swap_remove(0)) };
        if subjects[0].key.is_none() {
            subjects[0].input()?;
            return Err(CommandStop::Usage("--row needs --data".into()));
        }
        let by_number = || row.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < subjects.len());
        match subjects.iter().position(|subject| subject.key.as_ref() == Some(row)).or_else(by_number) {
            Some(index) => Ok(subjects.swap_remove(index)),
            None => Err(CommandStop::Usage(format!("the data has no row {row}; it has {} in all", subjects.len()))),
        }
    }
}
