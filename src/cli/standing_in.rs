//! What `reglet weasyprint` and `reglet wkhtmltopdf` share.

use std::path::Path;

use super::reporter::{Reporter, print};
use super::{CommandStop, Verdict};
use crate::diagnostic::{Diagnostic, Result};
use crate::engine::Engine;
use crate::input::{Input, InputFormat};
use crate::limits::Limits;
use crate::resource::{is_stdio, read_input};
use crate::stack::with_deep_stack;
use crate::staging::{exit_without_leftovers, write_file};
use crate::stand_in::wkhtmltopdf::local_path;
use crate::supervision::{self, supervised};
use crate::work::Message;

pub fn is_remote(name: &str) -> bool {
    ["http://", "https://"]
        .iter()
        .any(|scheme| name.get(..scheme.len()).is_some_and(|start| start.eq_ignore_ascii_case(scheme)))
}

/// The document that a path, a URL or `-` names. It is HTML, whatever its extension.
pub fn open(name: &str, engine: &Engine) -> Result<Input> {
    if is_remote(name) {
        return engine.fetch(name);
    }
    let path = local_path(name);
    let bytes = read_input(&path, &engine.options().limits)?;
    let input = Input::from_bytes(if is_stdio(&path) { "<stdin>".into() } else { path }, bytes);
    Ok(if input.format() == InputFormat::Xhtml { input } else { input.with_format(InputFormat::Html) })
}

/// Runs a conversion, prints its warnings, and writes its PDF.
pub fn convert(
    output: &Path,
    is_quiet: bool,
    work: impl FnOnce(&mut Vec<Diagnostic>) -> Result<Vec<u8>> + Send,
) -> Verdict {
    let limits = Limits::default();
    supervision::set_limits(&limits);
    let _ = ctrlc::set_handler(|| exit_without_leftovers(supervision::INTERRUPTED));
    let name = output.display().to_string();
    let mut warnings = Vec::new();
    let pdf = with_deep_stack(&limits, || supervised(&name, || work(&mut warnings)));

    let mut reporter = Reporter::new(is_quiet);
    for mut warning in Message::list(&warnings) {
        warning.message = in_terms_of_variables(&warning.message);
        reporter.document(&warning.file, std::slice::from_ref(&warning), None);
    }
    let pdf = pdf.map_err(|mut error| {
        error.0.message = in_terms_of_variables(&error.0.message);
        CommandStop::Failed(error)
    })?;
    if is_stdio(output) {
        print(pdf)?
    } else {
        write_file(output, pdf)?
    }
    Ok(true)
}

/// Under these names Reglet's own flags cannot be given.
fn in_terms_of_variables(message: &str) -> String {
    (message.replace("without --allow-host;", "unless REGLET_ALLOW_HOSTS names its host;"))
        .replace("without --allow-host ", "without REGLET_ALLOW_HOSTS=")
        .replace("widen that with --root", "add its folder to REGLET_ALLOW_FOLDERS")
}
