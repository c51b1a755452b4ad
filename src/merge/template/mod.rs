//! Jinja templates, run by MiniJinja.
//!
//! MiniJinja has no way to give operators to a type of ours, nor to see what a macro returns. So each template is
//! [rewritten](rewrite) to call filters of ours at those points, and [errors](errors) are put back in the author's terms.

mod errors;
pub mod markup;
mod operands;
pub mod operators;
mod rewrite;
mod walk;
mod weight;

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use minijinja::{AutoEscape, Environment, ErrorKind, State, UndefinedBehavior, Value};
use rustc_hash::FxHashMap;

pub use errors::{bad_value, fault};

use super::data::field_key;
use super::scope::MergeScope;
use super::{filters, names};
use crate::cache::lock;
use crate::diagnostic::{Diagnostics, Location, Result, SourceFile};
use crate::input::encoding;
use crate::limits::Limits;
use crate::resource::{LoadError, Resources, Url};
use operands::{Uses, named_templates};
use rewrite::{RewrittenTemplate, hook};

pub type TemplateResult<T = Value> = Result<T, minijinja::Error>;

/// What becomes of a value in `{{ }}`.
#[derive(Clone, Copy, PartialEq)]
pub enum Printing {
    /// It is marked, so that it can be [escaped for its place](super::escape).
    Marked,
    Plain,
    /// It is made fit for a file's name. `| safe` changes nothing here.
    FileName,
}

/// Each template that was read, by its name.
type TemplateSources = Mutex<FxHashMap<String, RewrittenTemplate>>;

pub struct Template {
    environment: Environment<'static>,
    file: Arc<SourceFile>,
    /// Of this template, and of each that it names.
    uses: Vec<(Arc<SourceFile>, Uses)>,
    sources: Arc<TemplateSources>,
    limits: Limits,
}

impl Template {
    /// With `resources` it may include others.
    pub fn new(
        file: Arc<SourceFile>,
        printing: Printing,
        resources: Option<Arc<Resources>>,
        limits: &Limits,
    ) -> Result<Template> {
        let mut environment = environment(printing, limits);
        let sources = Arc::<TemplateSources>::default();
        if let Some(resources) = resources {
            let sources = sources.clone();
            environment.set_loader(move |name| {
                let Some(text) = include(&resources, name)? else { return Ok(None) };
                prepare(Arc::new(SourceFile { name: name.into(), text }), &sources).map(Some)
            });
        }
        let added =
            prepare(file.clone(), &sources).and_then(|text| environment.add_template_owned(file.name.clone(), text));
        added.map_err(|error| errors::explain(&error, &sources, None, limits))?;
        let files = load_named(&environment, file.clone(), &sources);
        let trees = files.iter().map(|file| rewrite::parse(file)).collect::<TemplateResult<Vec<_>>>();
        let trees = trees.map_err(|error| errors::explain(&error, &sources, None, limits))?;
        let uses = files.iter().cloned().zip(Uses::of_each(trees.iter())).collect();
        Ok(Template { environment, file, uses, sources, limits: limits.clone() })
    }

    /// The keys of the fields that it may ask for.
    pub fn fields(&self) -> Vec<String> {
        let templates = self.environment.templates();
        let variables = templates.flat_map(|(_, template)| template.undeclared_variables(false));
        let row_fields = self.uses.iter().flat_map(|(_, uses)| uses.row_fields.iter().cloned());
        variables.chain(row_fields).map(|name| field_key(&name)).collect()
    }

    /// `is_text` takes the key of a field.
    pub fn warn_of_text_in_sums(&self, is_text: impl Fn(&str) -> bool, diagnostics: &Diagnostics) {
        for (file, uses) in &self.uses {
            for operand in uses.text_operands(|name| is_text(&field_key(name))) {
                let name = &operand.spelling;
                let message = format!(
                    "`{name}` is text, as every cell of a CSV file is; to compute with it, write `{name} | decimal`"
                );
                diagnostics.warn("template", errors::locate(file, operand.offset), message);
            }
        }
    }

    pub fn render(&self, scope: Arc<MergeScope>) -> Result<String> {
        let mut out = Capped { bytes: Vec::new(), limit: self.limits.input_size };
        let context = Value::from_dyn_object(scope.clone());
        let template = self.environment.get_template(&self.file.name);
        let rendered = template.and_then(|template| template.render_captured_to(context, &mut out).map(drop));
        rendered.map_err(|error| errors::explain(&error, &self.sources, Some(&scope), &self.limits))?;
        Ok(String::from_utf8_lossy(&out.bytes).into_owned())
    }
}

/// The text that MiniJinja runs.
fn prepare(file: Arc<SourceFile>, sources: &TemplateSources) -> TemplateResult<String> {
    let mut rewritten = RewrittenTemplate::new(file.clone());
    let prepared = rewrite::parse(&file).and_then(|tree| rewritten.rewrite(&tree));
    lock(sources).insert(file.name.clone(), rewritten);
    prepared
}

/// Loads the templates that `main` names, directly or not, so that their fields are known before any row is read.
/// Returns them after `main`. One that cannot be loaded is left out, and fails only the rows that reach it.
fn load_named(environment: &Environment, main: Arc<SourceFile>, sources: &TemplateSources) -> Vec<Arc<SourceFile>> {
    let mut files = vec![main];
    let mut next = 0;
    while let Some(file) = files.get(next).cloned() {
        next += 1;
        for name in rewrite::parse(&file).map(|tree| named_templates(&tree)).unwrap_or_default() {
            if files.iter().all(|known| known.name != name) && environment.get_template(&name).is_ok() {
                files.extend(lock(sources).get(&name).map(|source| source.file.clone()));
            }
        }
    }
    files
}

fn environment(printing: Printing, limits: &Limits) -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_debug(true);
    environment.set_fuel(Some(limits.template_work));
    // `{% if note %}` may ask for a field that is not there.
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    let escaping = if printing == Printing::Marked { AutoEscape::Html } else { AutoEscape::None };
    environment.set_auto_escape_callback(move |_| escaping.clone());
    filters::add_to(&mut environment);
    operators::add_to(&mut environment, limits.nesting);

    let depth = limits.nesting;
    environment.add_filter(hook::PRINT, move |state: &mut State, value: &Value| {
        in_time(state).and_then(|()| print(state, value, printing))
    });
    environment.add_filter(hook::IN_TIME, |state: &State, value: &Value| in_time(state).map(|()| value.clone()));
    environment.add_filter(hook::CAPTURED, markup::captured);
    environment.add_filter(hook::STORED, move |state: &State, value: &Value| weight::stored(state, value, depth));
    environment.set_unknown_method_callback(move |state, value, method, arguments| match method {
        hook::CAPTURED => in_time(state).map(|()| markup::captured(state, value)),
        hook::WEIGHED => weight::weighed(state, value, depth),
        _ => filters::method(state, value, method, arguments),
    });
    environment
}

/// Asked at each loop, call and `{{ }}`, without which a template cannot go on for long.
fn in_time(state: &State) -> TemplateResult<()> {
    let is_late = MergeScope::of(state).is_some_and(|scope| scope.deadline.has_passed());
    if is_late { Err(fault("its time is over")) } else { Ok(()) }
}

fn print(state: &mut State, value: &Value, printing: Printing) -> TemplateResult {
    if value.is_undefined() {
        return Ok(value.clone());
    }
    if printing == Printing::Marked && value.is_safe() {
        return markup::marked(state, value).map(Value::from_safe_string);
    }
    let text = if value.is_none() { String::new() } else { weight::text(state, value)? };
    markup::note_printed(state, value, &text);
    let printed = match printing {
        Printing::FileName => names::part(&text),
        Printing::Marked if *state.auto_escape() != AutoEscape::None => super::escape::mark(&text),
        Printing::Marked | Printing::Plain => super::escape::without_marks(&text),
    };
    Ok(Value::from_safe_string(printed))
}

/// An include is found from the main template's folder, and only below the root.
fn include(resources: &Resources, name: &str) -> TemplateResult<Option<String>> {
    let url = resources.resolve(name);
    let fault = |cause: &str| minijinja::Error::new(ErrorKind::BadInclude, format!("cannot include {url}: {cause}"));
    let is_missing = |error: io::Error| matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory);
    if matches!(&url, Url::File(path) if resources.admit(path).is_err_and(is_missing)) {
        return Ok(None);
    }
    match resources.try_load(&url, &Location::default()) {
        Ok(bytes) => Ok(Some(encoding::decode(bytes, None).text)),
        Err(LoadError::Unavailable(cause)) => Err(fault(&cause)),
        Err(LoadError::Fatal(error)) => Err(fault(&error.0.message)),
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
