//! What `reglet.toml` says beyond options: a project's inputs, its templates with their rows, and its expectations.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glob::Pattern;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::common::css_length;
use super::config::{Fault, scalar};
use super::subjects::TemplateRows;
use crate::diagnostic::{Location, SourceFile};
use crate::expect::{Bounds, DocumentPatterns, Expectation, PageDemand};
use crate::geom::Rect;
use crate::input::position;
use crate::resource::absolute;

#[derive(Default)]
pub struct Project {
    /// That of its `reglet.toml`, if there is one.
    pub folder: Option<PathBuf>,
    /// What a command takes if it is given no input.
    pub inputs: Option<Vec<PathBuf>>,
    pub templates: Vec<(PathBuf, TemplateRows)>,
    pub expectations: Vec<Expectation>,
    /// Whether `--data` comes from the file's top, where it holds for all commands and not for one input.
    pub has_shared_data: bool,
}

type TomlValue<'a> = Spanned<DeValue<'a>>;

fn fault<T>(value: &TomlValue, message: impl Into<String>) -> Result<T, Fault> {
    Err((value.span(), message.into()))
}

/// The tables of `[[name]]`.
pub fn entries<'a>(name: &str, value: &'a TomlValue<'a>) -> Result<Vec<(&'a TomlValue<'a>, &'a DeTable<'a>)>, Fault> {
    let wrong = || (value.span(), format!("write each as [[{name}]], with double brackets"));
    let DeValue::Array(items) = value.get_ref() else { return Err(wrong()) };
    items.iter().map(|item| Ok((item, item.get_ref().as_table().ok_or_else(wrong)?))).collect()
}

/// One string, or a list of them.
pub fn strings(value: &TomlValue) -> Result<Vec<String>, Fault> {
    match value.get_ref() {
        DeValue::Array(items) => items.iter().map(string).collect(),
        _ => Ok(vec![string(value)?]),
    }
}

pub fn string(value: &TomlValue) -> Result<String, Fault> {
    match value.get_ref() {
        DeValue::String(text) if !text.trim().is_empty() => Ok(text.to_string()),
        _ => fault(value, "give some text in quotes"),
    }
}

/// The expectation that `entry` of `file` states.
pub fn expectation(
    entry: &TomlValue,
    table: &DeTable,
    file: &Arc<SourceFile>,
    folder: &Path,
) -> Result<Expectation, Fault> {
    let (line, _) = position(&file.text, entry.span().start);
    let mut expectation =
        Expectation { location: Location { file: file.clone(), line, column: 0 }, ..Expectation::default() };
    for (key, value) in table {
        match &**key.get_ref() {
            "documents" => expectation.documents = Some(documents(value, folder)?),
            "select" => {
                let text = string(value)?;
                expectation.select = Some((
                    text.clone(),
                    text.parse::<crate::style::Selection>().or_else(|advice| fault(value, advice))?,
                ));
            }
            "pages" => expectation.pages = Some(bounds(value)?),
            "lines" => expectation.lines = Some(bounds(value)?),
            "page" if value.get_ref().as_str() == Some("last") => expectation.page = Some(PageDemand::Last),
            "page" => expectation.page = Some(PageDemand::Number(bounds(value)?)),
            "text" => expectation.text = strings(value)?,
            "absent" => expectation.absent = strings(value)?,
            "inside" => expectation.inside = Some(window(value)?),
            other => {
                let known = "documents, select, pages, text, absent, lines, page and inside";
                return Err((key.span(), format!("an expectation has no key {other}; there are {known}")));
            }
        }
    }
    if expectation.select.is_none() && (expectation.page.is_some() || expectation.inside.is_some()) {
        return fault(entry, "page and inside are about an element, so they need select");
    }
    if table.len() == usize::from(expectation.documents.is_some()) {
        return fault(entry, "this expectation demands nothing");
    }
    Ok(expectation)
}

fn documents(value: &TomlValue, folder: &Path) -> Result<DocumentPatterns, Fault> {
    let pattern = |text: String| {
        Pattern::new(text.trim_start_matches("./").trim_end_matches('/')).or_else(|error| fault(value, error.msg))
    };
    Ok(DocumentPatterns {
        folder: absolute(folder),
        patterns: strings(value)?.into_iter().map(pattern).collect::<Result<_, _>>()?,
    })
}

fn bounds(value: &TomlValue) -> Result<Bounds, Fault> {
    const ADVICE: &str = "give a whole number, or a table such as { min = 1, max = 2 }";
    let number = |value: &TomlValue| match scalar(value.get_ref()).and_then(|text| text.parse().ok()) {
        Some(number) => Ok(number),
        None => fault(value, ADVICE),
    };
    let DeValue::Table(table) = value.get_ref() else { return number(value).map(Bounds::exactly) };
    let mut bounds = Bounds::default();
    for (key, value) in table {
        match &**key.get_ref() {
            "min" => bounds.min = Some(number(value)?),
            "max" => bounds.max = Some(number(value)?),
            _ => return Err((key.span(), ADVICE.into())),
        }
    }
    match (bounds.min, bounds.max) {
        (None, None) => fault(value, ADVICE),
        (Some(min), Some(max)) if min > max => fault(value, "min is more than max"),
        _ => Ok(bounds),
    }
}

fn window(value: &TomlValue) -> Result<Rect, Fault> {
    const ADVICE: &str = r#"give a table such as { x = "20mm", y = "45mm", width = "85mm", height = "45mm" }"#;
    let Some(table) = value.get_ref().as_table().filter(|table| table.len() == 4) else { return fault(value, ADVICE) };
    let length = |name: &str| {
        let Some((_, own)) = table.iter().find(|(key, _)| key.get_ref() == name) else { return fault(value, ADVICE) };
        css_length(&scalar(own.get_ref()).unwrap_or_default()).or_else(|advice| fault(own, advice))
    };
    Ok(Rect::new(length("x")?, length("y")?, length("width")?, length("height")?))
}
