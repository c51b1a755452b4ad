//! Templates filled in with rows of data. Nothing here knows the command line or how a batch is run.
//!
//! [`Merge::records`] gives the rows of each document, and [`Merge::fill`] makes an [`Input`] of them.

mod amount;
mod data;
mod escape;
mod filters;
mod names;
mod scope;
mod template;

use std::path::PathBuf;
use std::sync::Arc;

pub use amount::Mark;
pub use data::{Grouping, Record, Source};
pub use filters::Locale;
pub use names::is_pattern;

use crate::diagnostic::{Diagnostic, Diagnostics, Error, Location, Result, SourceFile};
use crate::input::{Format, Input};
use crate::limits::Limits;
use crate::options::Options;
use crate::resource::{Providers, Resources};
use data::{Data, Records, Survey};
use scope::{Conventions, Scope};
use template::{Printing, Template};

/// How rows are read and written.
#[derive(Clone, Debug, Default)]
pub struct MergeOptions {
    /// Of a workbook. The default is its first.
    pub sheet: Option<String>,
    pub grouping: Grouping,
    /// The data's. By default its own numbers decide.
    pub decimal_mark: Option<Mark>,
    /// How `number`, `currency` and `date` write.
    pub locale: Option<Locale>,
    /// A path with fields in it, which [`Merge::output_name`] fills in.
    pub output_pattern: Option<String>,
}

pub struct Merge {
    input: Input,
    page: Template,
    output_name: Option<Template>,
    data: Data,
    conventions: Arc<Conventions>,
    /// What includes may read, and have read.
    resources: Arc<Resources>,
    limits: Limits,
    /// About the template and the data as a whole.
    pub warnings: Vec<Diagnostic>,
}

impl Merge {
    /// Reads all rows once, to find their decimal mark and their groups. It keeps none.
    pub fn new(input: Input, source: Source, merging: MergeOptions, options: &Options) -> Result<Merge> {
        let (diagnostics, limits) = (Diagnostics::default(), &options.limits);
        let providers = Providers { loader: options.loader.clone(), network: None, digests: None };
        let resources = Arc::new(input.resources(None, options).with_providers(providers));
        let printing = if input.format() == Format::Text { Printing::Plain } else { Printing::Marked };
        let page = Template::new(input.source(limits, &diagnostics)?, printing, Some(resources.clone()), limits)?;
        let pattern = merging.output_pattern.clone().map(|text| Arc::new(SourceFile { name: "-o".into(), text }));
        let output_name = pattern.map(|file| Template::new(file, Printing::FileName, None, limits)).transpose()?;

        let mut used: Vec<_> = output_name.iter().chain([&page]).flat_map(Template::fields).collect();
        if let Grouping::Field(name) = &merging.grouping {
            used.push(data::field_key(name));
        }
        used.sort();
        used.dedup();
        let data = Data::open(source, merging.sheet.as_deref(), &used, limits, &diagnostics)?;
        let survey = Survey::of(&data, &merging.grouping, &diagnostics)?;
        if survey.records == 0 {
            return Err(Error::new("data", Location::of_file(data.name()), "the data has no rows"));
        }
        page.warn_of_text_in_sums(|key| data.has_text_column(key), &diagnostics);
        let conventions = Arc::new(Conventions { options: merging, survey });
        Ok(Merge {
            input,
            page,
            output_name,
            data,
            conventions,
            resources,
            limits: limits.clone(),
            warnings: diagnostics.to_vec(),
        })
    }

    pub fn template(&self) -> &Input {
        &self.input
    }

    /// The name that the data has in messages.
    pub fn data_name(&self) -> &str {
        self.data.name()
    }

    /// The files that the template has included so far, or has missed.
    pub fn includes(&self) -> Vec<PathBuf> {
        self.resources.files_read()
    }

    pub fn makes_one_document(&self) -> bool {
        self.conventions.survey.records == 1
    }

    /// The rows of each document, read as they are asked for.
    pub fn records(&self) -> impl Iterator<Item = Record> + Send {
        Records::new(&self.data, &self.conventions.options.grouping, &self.conventions.survey)
    }

    /// The record's document.
    pub fn fill(&self, record: &Record) -> Result<Input> {
        let marked = self.page.render(self.scope(record)?)?;
        Ok(self.input.with_text(escape::for_places(&marked, self.input.format())))
    }

    /// The output pattern filled in, if there is one. No value can lead out of the pattern's folder.
    pub fn output_name(&self, record: &Record) -> Result<Option<PathBuf>> {
        let (Some(template), Some(pattern)) = (&self.output_name, &self.conventions.options.output_pattern) else {
            return Ok(None);
        };
        let (name, row) = (template.render(self.scope(record)?)?, record.first());
        let empty =
            || row.error(format!("row {} has an empty field, which makes its output's name {name}", row.number));
        names::path(&name, pattern).map(Some).ok_or_else(empty)
    }

    fn scope(&self, record: &Record) -> Result<Arc<Scope>> {
        match &record.fault {
            Some(fault) => Err(fault.clone()),
            None => Ok(Arc::new(Scope::new(record, self.conventions.clone(), self.input.deadline(&self.limits)))),
        }
    }
}

#[cfg(test)]
mod tests;
