//! The module `reglet._native`. It only converts values; the Python beside it has the names, the defaults and the docs.

#![forbid(unsafe_code)]

mod calling;
mod options;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use reglet::{Cancel, Diagnostic, Format, Input, LintRules};
use serde_json::json;

use calling::{Fetch, call};
use options::{engine_options, parsed, settings};

/// The code, the message, the file, the line, the column and the count.
type Report = (String, String, String, u32, u32, u32);

fn report(diagnostic: &Diagnostic) -> Report {
    let (line, column) = diagnostic.position();
    (diagnostic.code().into(), diagnostic.message().into(), diagnostic.file().into(), line, column, diagnostic.count())
}

/// Makes a `reglet.Error`.
fn raise(py: Python, error: &reglet::Error) -> PyErr {
    let (code, message, file, line, column, _) = report(error.diagnostic());
    let class = py.import("reglet._messages").and_then(|module| module.getattr("Error"));
    class
        .and_then(|class| class.call1((code, message, file, line, column)))
        .map_or_else(|failure| failure, PyErr::from_value)
}

/// Where a document is, as `reglet._source.Source` says it.
#[derive(FromPyObject)]
struct Source {
    path: PathBuf,
    text: Option<String>,
    data: Option<pyo3::pybacked::PyBackedBytes>,
    url: Option<String>,
    base_url: Option<String>,
}

impl Source {
    fn input(self, engine: &reglet::Engine, cancel: &Cancel) -> Result<Input, reglet::Error> {
        let input = match (self.text, self.data, self.url) {
            (Some(text), ..) => Input::from_text(self.path, text),
            (_, Some(data), _) => Input::from_bytes(self.path, &data[..]),
            (.., Some(url)) => engine.fetch(&url)?,
            _ => Input::file(self.path),
        };
        let input = input.with_cancel(cancel.clone());
        Ok(match self.base_url {
            Some(url) => input.with_base_url(url),
            None => input,
        })
    }
}

#[pyclass(frozen, module = "reglet._native")]
struct Engine(Arc<reglet::Engine>);

#[pymethods]
impl Engine {
    #[new]
    fn new(py: Python, options: &Bound<PyAny>) -> PyResult<Engine> {
        let options = engine_options(options)?;
        let engine = py.detach(|| reglet::Engine::new(options)).map_err(|error| raise(py, &error))?;
        Ok(Engine(Arc::new(engine)))
    }

    fn lay_out(&self, py: Python, source: Source, fetch: Fetch) -> PyResult<Document> {
        let (engine, cancel) = (self.0.clone(), Cancel::default());
        let (document, input) = call(py, &engine, &cancel, &fetch, || {
            let input = source.input(&engine, &cancel)?;
            Ok((engine.lay_out(&input)?, input))
        })?;
        Ok(Document { engine, document, input, cancel })
    }

    /// A PDF and its warnings. No page is kept.
    fn render(
        &self,
        py: Python,
        source: Source,
        options: &Bound<PyAny>,
        fetch: Fetch,
    ) -> PyResult<(Py<PyBytes>, Vec<Report>)> {
        let (settings, cancel, mut pdf) = (settings(options)?, Cancel::default(), Vec::new());
        let rendered = call(py, &self.0, &cancel, &fetch, || {
            self.0.render(&source.input(&self.0, &cancel)?, Format::Pdf, &settings, &mut pdf)
        })?;
        Ok((PyBytes::new(py, &pdf).unbind(), rendered.diagnostics.iter().map(report).collect()))
    }

    fn snapshot(&self, py: Python, source: Source, fetch: Fetch) -> PyResult<String> {
        let cancel = Cancel::default();
        call(py, &self.0, &cancel, &fetch, || self.0.snapshot(&source.input(&self.0, &cancel)?))
    }

    /// The causes and the effects.
    fn check(&self, py: Python, source: Source, snapshot: &str, fetch: Fetch) -> PyResult<(Vec<String>, Vec<String>)> {
        let cancel = Cancel::default();
        let changes = call(py, &self.0, &cancel, &fetch, || self.0.check(&source.input(&self.0, &cancel)?, snapshot))?;
        Ok((changes.causes.iter().map(ToString::to_string).collect(), changes.effects))
    }
}

#[pyclass(frozen, module = "reglet._native")]
struct Document {
    engine: Arc<reglet::Engine>,
    document: reglet::Document,
    input: Input,
    cancel: Cancel,
}

#[pymethods]
impl Document {
    fn page_sizes(&self) -> Vec<(f64, f64)> {
        self.document.page_sizes()
    }

    fn warnings(&self) -> Vec<Report> {
        self.document.diagnostics().iter().map(report).collect()
    }

    fn export(&self, py: Python, format: &str, options: &Bound<PyAny>, fetch: Fetch) -> PyResult<Vec<Py<PyBytes>>> {
        let (format, settings) = (parsed("format", format)?, settings(options)?);
        let files = call(py, &self.engine, &self.cancel, &fetch, || self.document.export(format, &settings))?;
        Ok(files.iter().map(|file| PyBytes::new(py, file).unbind()).collect())
    }

    /// As JSON.
    fn explain(&self, py: Python) -> PyResult<String> {
        let lines = call(py, &self.engine, &self.cancel, &None, || Ok(self.document.explain().collect::<Vec<_>>()))?;
        serde_json::to_string(&lines).map_err(|error| PyValueError::new_err(error.to_string()))
    }

    /// As JSON.
    fn lint(&self, py: Python, grid: Option<f64>, allowed: Vec<String>, fetch: Fetch) -> PyResult<String> {
        let mut rules = LintRules::default();
        (rules.grid, rules.allowed) = (grid, allowed);
        let found = call(py, &self.engine, &self.cancel, &fetch, || self.engine.lint(&self.input, &rules))?;
        let entries = found.findings.iter().map(|finding| {
            let (code, message, file, line, column, count) = report(&finding.diagnostic);
            json!({
                "code": code, "file": file, "line": line, "column": column, "message": message, "count": count,
                "page": finding.page, "id": finding.id, "element": finding.element, "fix": finding.fix, "files": [file],
            })
        });
        Ok(serde_json::Value::from_iter(entries).to_string())
    }
}

/// Runs the command, and gives its exit status.
#[pyfunction]
fn run_command(launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    let status = reglet::run_supervised_as(launcher, arguments);
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == status).unwrap_or(1)
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Engine>()?;
    module.add_class::<Document>()?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}
