//! MiniJinja's errors in the author's terms: at a place in the template as it was written, or at a cell of the data.

use std::borrow::Cow;
use std::sync::Arc;

use minijinja::ErrorKind;

use super::TemplateSources;
use crate::cache::lock;
use crate::diagnostic::{Error, Location, SourceFile};
use crate::input::position;
use crate::limits::{Limits, exceeded};
use crate::merge::scope::MergeScope;

/// The fields that a message lists.
const MOST_FIELDS: usize = 30;

/// What a filter knows of an error beyond its message.
#[derive(Debug, thiserror::Error)]
pub(super) enum FilterCause {
    /// The text is at fault, and not the template.
    #[error("a bad value")]
    BadValue(String),
    #[error("too deep")]
    TooDeep,
}

/// A mistake in the template.
pub fn fault(message: impl Into<Cow<'static, str>>) -> minijinja::Error {
    minijinja::Error::new(ErrorKind::InvalidOperation, message)
}

/// A mistake in `text`, which is reported at its cell if it has one.
pub fn bad_value(text: &str, message: String) -> minijinja::Error {
    fault(message).with_source(FilterCause::BadValue(text.into()))
}

pub(super) fn locate(file: &Arc<SourceFile>, offset: usize) -> Location {
    let (line, column) = position(&file.text, offset);
    Location { file: file.clone(), line, column }
}

pub(super) fn explain(
    error: &minijinja::Error,
    sources: &TemplateSources,
    scope: Option<&MergeScope>,
    limits: &Limits,
) -> Error {
    use std::error::Error as _;
    let chain: Vec<_> = std::iter::successors(Some(error), |&error| error.source()?.downcast_ref()).collect();
    let location = chain.iter().rev().find_map(|error| location(error, sources)).unwrap_or_default();
    let error = chain.last().copied().unwrap_or(error);
    let message = error.detail().map_or_else(|| error.kind().to_string(), String::from);
    let Some(scope) = scope else { return Error::new("template", location, message) };
    if let Err(late) = scope.deadline.check(|| location.clone()) {
        return late;
    }
    let row = scope.first_row();
    let in_template = |location| Error::new("template", location, format!("in row {}: {message}", row.number));
    match (error.kind(), error.source().and_then(|cause| cause.downcast_ref())) {
        (ErrorKind::OutOfFuel, _) => exceeded("template-work", limits.template_work, location),
        (ErrorKind::WriteFailure, _) => exceeded("input-size", limits.input_size, location),
        (_, Some(FilterCause::TooDeep)) => exceeded("nesting", limits.nesting, location),
        (_, Some(FilterCause::BadValue(text))) => match scope.cell_of(text, &before(&location)) {
            Some((row, column)) => row.error(format!("in row {}, column `{column}`: {message}", row.number)),
            None => in_template(location),
        },
        (ErrorKind::UndefinedError, _) => {
            let fields: Vec<_> = row.names().take(MOST_FIELDS).map(|name| name.to_string()).collect();
            let wanted = message.split('`').nth(1).map_or("this".into(), |wanted| format!("`{wanted}`"));
            let message = format!("row {} has no field for {wanted}; it has {}", row.number, fields.join(", "));
            Error::new("missing-field", location, message)
        }
        _ => in_template(location),
    }
}

/// What stands on the line up to the end of the arguments at `location`.
fn before(location: &Location) -> String {
    let mut line = location.source_line().unwrap_or_default().chars();
    let start: String = line.by_ref().take(location.column as usize).collect();
    start + &line.take_while(|c| !")|}".contains(*c)).collect::<String>()
}

fn location(error: &minijinja::Error, sources: &TemplateSources) -> Option<Location> {
    let sources = lock(sources);
    let source = sources.get(error.name()?)?;
    Some(match error.range() {
        Some(range) => locate(&source.file, source.original_offset(range.start)),
        None => Location { file: source.file.clone(), line: error.line().unwrap_or(0) as u32, column: 0 },
    })
}
