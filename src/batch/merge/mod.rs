//! A template filled in with each row of some data.

mod escape;
mod filters;
mod operands;
mod rows;
mod table;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use minijinja::value::{Object, Value};
use minijinja::{AutoEscape, Environment, ErrorKind, UndefinedBehavior};

use super::Destination;
use super::destination::Target;
use crate::diagnostic::{Diagnostic, Diagnostics, Error, Location, Result, SourceFile};
use crate::input::{Input, encoding, position};
use crate::limits::{Limits, exceeded};
use crate::options::Options;
use crate::resource::Resources;
use rows::Data;

/// The name under which the pattern for output names is kept.
const OUTPUT: &str = "-o";

pub struct Merge {
    template: Input,
    data: Data,
    pages: Environment<'static>,
    names: Option<Environment<'static>>,
    /// What includes may read, and have read.
    resources: Arc<Resources>,
    limits: Limits,
    pub warnings: Vec<Diagnostic>,
}

/// One row's fields. `{{ unit_price }}` finds the column `Unit Price`.
#[derive(Clone, Debug)]
pub struct Row {
    /// From 1.
    number: usize,
    /// Its place in the data, for messages.
    place: String,
    fields: Value,
}

fn field_key(name: &str) -> String {
    name.to_lowercase()
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}

impl Object for Row {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let exact = |key: &Value| self.fields.get_item(key).ok().filter(|value| !value.is_undefined());
        exact(key).or_else(|| {
            let wanted = field_key(key.as_str()?);
            let similar =
                self.fields.try_iter().ok()?.find(|name| name.as_str().is_some_and(|name| field_key(name) == wanted));
            similar.and_then(|name| exact(&name)).or_else(|| match &*wanted {
                "row" => Some(self.fields.clone()),
                "row_number" => Some(self.number.into()),
                _ => None,
            })
        })
    }
}

impl Merge {
    /// Whether an output name has fields in it.
    pub fn is_pattern(output: &Path) -> bool {
        output.to_str().is_some_and(|output| output.contains("{{") || output.contains("{%"))
    }

    pub fn new(template: Input, data: &Path, output: &Path, options: &Options) -> Result<Merge> {
        let (diagnostics, limits) = (Diagnostics::default(), options.limits.clone());
        let source = template.source(&limits, &diagnostics)?;
        let resources = Arc::new(template.resources(None, options));
        let mut pages = environment(&limits);
        pages.set_formatter(escape::mark_value);
        let includes = resources.clone();
        pages.set_loader(move |name| include(&includes, name));
        pages
            .add_template_owned(template.name(), source.text.clone())
            .map_err(|error| template_error(&error, None, &limits))?;
        let names = Merge::is_pattern(output).then(|| {
            let mut names = environment(&limits);
            names.set_formatter(escape::file_name);
            let added = names.add_template_owned(OUTPUT, output.to_string_lossy().into_owned());
            added.map(|()| names).map_err(|error| template_error(&error, None, &limits))
        });
        let names = names.transpose()?;
        let templates = pages.templates().chain(names.iter().flat_map(Environment::templates));
        let used: Vec<_> = templates
            .flat_map(|(_, template)| template.undeclared_variables(false))
            .map(|name| field_key(&name))
            .collect();
        let data = Data::open(data, &used, &limits, &diagnostics)?;
        if data.records()?.next().is_none() {
            return Err(Error::new("data", Location::of_file(data.path.display().to_string()), "the data has no rows"));
        }
        for (offset, name) in operands::used_as_numbers(&source.text, |name| data.has_column(&field_key(name))) {
            let message =
                format!("`{name}` is text, as every cell of a table is; to compute with it, write `{name} | float`");
            diagnostics.warn("template", locate(&source, offset), message);
        }
        Ok(Merge { template, data, pages, names, resources, limits, warnings: diagnostics.to_vec() })
    }

    pub fn data(&self) -> &Path {
        &self.data.path
    }

    pub fn includes(&self) -> Vec<PathBuf> {
        self.resources.files_read()
    }

    /// Each row with its place, read as it is asked for.
    pub(super) fn rows(&self) -> Result<impl Iterator<Item = (String, Result<Row>)> + Send> {
        Ok(self.data.records()?.zip(1..).map(|((line, fields), number)| {
            let place = format!("{}:{line}", self.data.path.display());
            let fault = |cause| Error::new("data", Location::of_file(&place), format!("row {number} {cause}"));
            let row = fields.map(|fields| Row { number, place: place.clone(), fields }).map_err(fault);
            (place, row)
        }))
    }

    /// Without a pattern, the template's name is numbered.
    pub(super) fn target(&self, row: &Row, destination: &Destination) -> Result<Target> {
        let stem = self.template.path().file_stem().unwrap_or_default().to_string_lossy().replace(['<', '>'], "");
        let numbered = PathBuf::from(format!("{}-{}.html", stem.trim_start_matches('_'), row.number));
        let Some(names) = &self.names else { return Ok(destination.target(&numbered)) };
        let name = self.render(names, OUTPUT, row)?;
        // Values hold no separator and start with no dot, so only an empty one can change a path's shape.
        let odd_parts = |path: &str| {
            path.split(std::path::is_separator).filter(|part| part.is_empty() || part.starts_with('.')).count()
        };
        if odd_parts(&name) > odd_parts(&destination.path.to_string_lossy()) {
            let message = format!("row {} has an empty field, which makes its output's name {name}", row.number);
            return Err(Error::new("data", Location::of_file(&row.place), message));
        }
        Ok(destination.target_at(name.into(), &numbered))
    }

    pub(super) fn fill(&self, row: &Row) -> Result<Input> {
        let marked = self.render(&self.pages, &self.template.name(), row)?;
        Ok(self.template.with_text(escape::in_context(&marked, self.template.format())))
    }

    fn render(&self, environment: &Environment, name: &str, row: &Row) -> Result<String> {
        let mut out = Capped { bytes: Vec::new(), limit: self.limits.input_size };
        let rendered = environment
            .get_template(name)
            .and_then(|template| template.render_captured_to(Value::from_object(row.clone()), &mut out).map(drop));
        rendered.map_err(|error| template_error(&error, Some(row), &self.limits))?;
        Ok(String::from_utf8_lossy(&out.bytes).into_owned())
    }
}

fn environment(limits: &Limits) -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_debug(true);
    environment.set_fuel(Some(limits.template_work));
    // `{% if note %}` may ask for a field that is not there.
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    environment.set_auto_escape_callback(|_| AutoEscape::Custom("reglet".into()));
    environment.set_unknown_method_callback(minijinja_contrib::pycompat::unknown_method_callback);
    environment.add_filter("float", filters::float);
    environment.add_filter("number", filters::number);
    environment.add_filter("date", filters::date);
    environment
}

/// An include is found from the main template's folder, and only below the root.
fn include(resources: &Resources, name: &str) -> Result<Option<String>, minijinja::Error> {
    let url = resources.resolve(name);
    let fault = |cause: &str| minijinja::Error::new(ErrorKind::BadInclude, format!("cannot include {url}: {cause}"));
    match resources.try_load(&url, &Location::default()).map_err(|error| fault(&error.0.message))? {
        Ok(bytes) => Ok(Some(encoding::decode(bytes, None).text)),
        Err(cause) if cause.starts_with("no such file") => Ok(None),
        Err(cause) => Err(fault(&cause)),
    }
}

fn locate(file: &Arc<SourceFile>, offset: usize) -> Location {
    let (line, column) = position(&file.text, offset);
    Location { file: file.clone(), line, column }
}

fn template_error(error: &minijinja::Error, row: Option<&Row>, limits: &Limits) -> Error {
    let chain = std::iter::successors(Some(error), |error| std::error::Error::source(*error)?.downcast_ref());
    let error = chain.last().unwrap_or(error);
    let (text, range) = (error.template_source().unwrap_or_default(), error.range().unwrap_or_default());
    let file = Arc::new(SourceFile { name: error.name().unwrap_or_default().into(), text: text.into() });
    let location = Location { line: error.line().unwrap_or(0) as u32, ..locate(&file, range.start) };
    let cause = error.detail().map_or_else(|| error.kind().to_string(), String::from);
    match (error.kind(), row) {
        (ErrorKind::OutOfFuel, _) => exceeded("template-work", limits.template_work, location),
        (ErrorKind::WriteFailure, _) => exceeded("input-size", limits.input_size, location),
        (ErrorKind::UndefinedError, Some(row)) => {
            let fields: Vec<_> =
                row.fields.try_iter().into_iter().flatten().take(30).map(|name| name.to_string()).collect();
            // The span of a filter or an attribute leaves out what it applies to, so the whole expression is quoted.
            let start = text
                .get(..range.start)
                .and_then(|before| before.rfind("{{").max(before.rfind("{%")))
                .map_or(range.start, |start| start + 2);
            let wanted = text.get(start..range.end).unwrap_or_default().trim_matches([' ', '-']);
            let wanted =
                wanted.strip_prefix("for ").and_then(|rest| rest.split_once(" in ")).map_or(wanted, |split| split.1);
            let message = format!("row {} has no field for `{wanted}`; it has {}", row.number, fields.join(", "));
            Error::new("missing-field", location, message)
        }
        (_, Some(row)) => Error::new("template", location, format!("in row {}: {cause}", row.number)),
        (_, None) => Error::new("template", location, cause),
    }
}

struct Capped {
    bytes: Vec<u8>,
    limit: usize,
}

impl Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + bytes.len() > self.limit {
            Err(io::ErrorKind::FileTooLarge.into())
        } else {
            self.bytes.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
