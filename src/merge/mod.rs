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
mod unfilled;

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

pub use amount::DecimalMark;
pub use data::{Grouping, Record, Rows};
pub use filters::Locale;
pub use names::{file_name, is_pattern};
pub use unfilled::{template_tag, warn_if_unfilled};

use crate::diagnostic::{Diagnostic, Diagnostics, Error, Location, Result, SourceFile};
use crate::export::{Password, Settings};
use crate::input::{Input, InputFormat};
use crate::limits::Limits;
use crate::options::Options;
use crate::resource::{Providers, Resources};
use crate::stack;
use data::{Data, DataSurvey, Records};
use scope::{MergeConventions, MergeScope};
use template::{Printing, Template};

/// How rows are read and written. Start from `MergeOptions::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MergeOptions {
    /// A workbook's sheet. The default is its first.
    pub sheet: Option<String>,
    /// Which rows make one document.
    pub grouping: Grouping,
    /// The decimal mark in the data. By default its own numbers decide.
    pub decimal_mark: Option<DecimalMark>,
    /// How `number`, `currency` and `date` write.
    pub locale: Option<Locale>,
    /// A path with fields in it, which [`Merge::output_name`] fills in.
    pub output_pattern: Option<String>,
    /// Those of the settings. If they have fields, [`Merge::settings_for`] fills these in.
    pub password: Option<Password>,
    /// As `password`.
    pub owner_password: Option<Password>,
}

/// A template and its data, which give a document for each record. It serves any number of threads.
///
/// ```
/// use reglet::{Engine, Grouping, Input, Merge, MergeOptions, Options, Rows};
///
/// let template = Input::html("<!DOCTYPE html><p>Invoice {{ no }}: {{ rows | sum('amount') | number(2) }}");
/// let rows = Rows::from_bytes("items.csv", "No;Amount\nA;1.200,50\nB;3\nA;0,25");
/// let mut merging = MergeOptions::default();
/// merging.grouping = Grouping::Field("no".into());
/// let merge = Merge::new(template, rows, merging, &Options::default())?;
///
/// let engine = Engine::new(Options::default())?;
/// let mut invoices = Vec::new();
/// for record in merge.records() {
///     let document = engine.lay_out(&merge.fill(&record)?)?;
///     invoices.push((record.field("no").unwrap(), document.page_count()));
/// }
/// assert_eq!(invoices, [("A".into(), 1), ("B".into(), 1)]);
/// # Ok::<(), reglet::Error>(())
/// ```
pub struct Merge {
    input: Input,
    page: Template,
    output_name: Option<Template>,
    /// The user's and the owner's.
    passwords: [Option<Template>; 2],
    data: Data,
    conventions: Arc<MergeConventions>,
    /// What includes may read, and have read.
    resources: Arc<Resources>,
    limits: Limits,
    warnings: Vec<Diagnostic>,
}

impl Merge {
    /// Reads all rows once, to find their decimal mark and their groups. It keeps none.
    ///
    /// `options` give the limits, and the root and the loader for what the template includes.
    pub fn new(template: Input, rows: Rows, merging: MergeOptions, options: &Options) -> Result<Merge, Error> {
        stack::safely(&options.limits, &template.name(), || Merge::open(template, rows, merging, options))
    }

    fn open(input: Input, source: Rows, merging: MergeOptions, options: &Options) -> Result<Merge> {
        let diagnostics = Diagnostics::default();
        let limits = &options.limits;
        let providers = Providers { loader: options.loader.clone(), ..Providers::default() };
        let resources = Arc::new(input.resources(None, options).with_providers(providers));
        let printing = if input.format() == InputFormat::Text { Printing::Plain } else { Printing::Marked };
        let page = Template::new(input.source(limits, &diagnostics)?, printing, Some(resources.clone()), limits)?;
        let pattern = merging.output_pattern.clone().map(|text| Arc::new(SourceFile { name: "-o".into(), text }));
        let output_name = pattern.map(|file| Template::new(file, Printing::FileName, None, limits)).transpose()?;

        let [user, owner] = [&merging.password, &merging.owner_password].map(|password| {
            let file = Arc::new(SourceFile { name: "--password".into(), text: password.as_ref()?.pattern()?.into() });
            let fault = |_| {
                Error::new(
                    "password",
                    Location::of_file(input.name()),
                    "a password has {{ in it, but is no valid template",
                )
            };
            Some(Template::new(file, Printing::Plain, None, limits).map_err(fault))
        });
        let passwords = [user.transpose()?, owner.transpose()?];

        let mut used: Vec<_> =
            output_name.iter().chain(passwords.iter().flatten()).chain([&page]).flat_map(Template::fields).collect();
        if let Grouping::Field(name) = &merging.grouping {
            used.push(data::field_key(name));
        }
        used.sort();
        used.dedup();
        let data = Data::open(source, merging.sheet.as_deref(), &used, limits, &diagnostics)?;
        let survey = DataSurvey::of(&data, &merging.grouping, &diagnostics)?;
        if survey.records == 0 {
            return Err(Error::new("data", Location::of_file(data.name()), "the data has no rows"));
        }
        page.warn_of_text_in_sums(|key| data.has_text_column(key), &diagnostics);
        let conventions = Arc::new(MergeConventions { options: merging, survey });
        Ok(Merge {
            input,
            page,
            output_name,
            passwords,
            data,
            conventions,
            resources,
            limits: limits.clone(),
            warnings: diagnostics.to_vec(),
        })
    }

    /// The warnings about the template and the data as a whole.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.warnings.clone()
    }

    pub(crate) fn template(&self) -> &Input {
        &self.input
    }

    /// The name that the data has in messages.
    pub(crate) fn data_name(&self) -> &str {
        self.data.name()
    }

    /// The files that the template has included so far, or has missed.
    pub(crate) fn includes(&self) -> Vec<PathBuf> {
        self.resources.files_read()
    }

    pub(crate) fn makes_one_document(&self) -> bool {
        self.conventions.survey.records == 1
    }

    /// The rows of each document, read as they are asked for.
    pub fn records(&self) -> impl Iterator<Item = Record> + Send {
        Records::new(&self.data, &self.conventions.options.grouping, &self.conventions.survey)
    }

    /// The record's document. It fails if one of the rows is faulty, or the template cannot be filled with them.
    pub fn fill(&self, record: &Record) -> Result<Input, Error> {
        stack::safely(&self.limits, &record.name(), || {
            let marked = self.page.render(self.scope(record)?)?;
            Ok(self.input.filled(escape::for_places(&marked, self.input.format())))
        })
    }

    /// The output pattern filled in, if there is one. No value can lead out of the pattern's folder.
    pub fn output_name(&self, record: &Record) -> Result<Option<PathBuf>, Error> {
        let (Some(template), Some(pattern)) = (&self.output_name, &self.conventions.options.output_pattern) else {
            return Ok(None);
        };
        let name = stack::safely(&self.limits, &record.name(), || template.render(self.scope(record)?))?;
        let row = record.first();
        let empty =
            || row.error(format!("row {} has an empty field, which makes its output's name {name}", row.number));
        names::path(&name, pattern).map(Some).ok_or_else(empty)
    }

    /// The settings with the record's own passwords. Its error quotes neither a password nor a value.
    pub fn settings_for<'a>(&self, record: &Record, settings: &'a Settings) -> Result<Cow<'a, Settings>, Error> {
        let mut settings = Cow::Borrowed(settings);
        let fill = |template: &Template| {
            let scope = self.scope(record)?;
            let row = record.first();
            let text = stack::safely(&self.limits, &record.name(), || template.render(scope));
            text.map(Password::new).map_err(|_| {
                row.error(format!(
                    "the password of row {} cannot be filled in; check the fields and filters in it",
                    row.number
                ))
            })
        };
        if let Some(template) = &self.passwords[0] {
            settings.to_mut().password = Some(fill(template)?);
        }
        if let Some(template) = &self.passwords[1] {
            settings.to_mut().owner_password = Some(fill(template)?);
        }
        Ok(settings)
    }

    fn scope(&self, record: &Record) -> Result<Arc<MergeScope>> {
        match &record.fault {
            Some(fault) => Err(fault.clone()),
            None => Ok(Arc::new(MergeScope::new(record, self.conventions.clone(), self.input.deadline(&self.limits)))),
        }
    }
}

#[cfg(test)]
mod tests;
