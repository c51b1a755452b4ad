//! From the dataclasses of `reglet._options` to the library's options.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use reglet::{
    Attachment, ContentArea, EmacsRules, Media, MetricSet, Options, OutputIntent, Password, PdfFile, Settings,
};

use crate::{calling, raise};

#[derive(FromPyObject)]
struct EngineOptions {
    like_weasyprint: bool,
    has_fetch: bool,
    stylesheets: Vec<PathBuf>,
    css: Vec<PyBackedBytes>,
    user_css: Vec<PyBackedBytes>,
    presentational_hints: bool,
    page_size: Option<String>,
    margin: Option<String>,
    media: String,
    media_width: Option<f64>,
    font_dirs: Vec<PathBuf>,
    fonts: Vec<PyBackedBytes>,
    system_fonts: bool,
    round_metrics: bool,
    metrics: String,
    content_area: String,
    emacs_rules: String,
    root: Option<PathBuf>,
    allowed_hosts: Vec<String>,
    limits: Vec<String>,
}

#[derive(FromPyObject)]
struct OutputOptions {
    annotate: String,
    annotate_only: Option<String>,
    crop: Option<String>,
    grid: Option<f64>,
    pages: Option<String>,
    dpi: f64,
    scale: f64,
    standards: Vec<String>,
    attachments: Vec<(String, PyBackedBytes)>,
    appended: Vec<(String, PyBackedBytes)>,
    output_intent: Option<(String, PyBackedBytes)>,
    forms: bool,
    password: Option<String>,
    owner_password: Option<String>,
    image_dpi: Option<f64>,
    jpeg_quality: Option<u8>,
}

pub fn parsed<T: FromStr<Err: Display>>(option: &str, text: &str) -> PyResult<T> {
    text.parse().map_err(|cause| PyValueError::new_err(format!("{option}: {cause}")))
}

fn choice<T: Copy>(option: &str, word: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        PyValueError::new_err(format!("{option} is one of {}, and not \"{word}\"", names.join(", ")))
    })
}

pub fn engine_options(given: &Bound<PyAny>) -> PyResult<Options> {
    let given: EngineOptions = given.extract()?;
    let mut options = if given.like_weasyprint { Options::weasyprint() } else { Options::default() };
    options.stylesheets = given.stylesheets;
    options.css = given.css.iter().map(|css| css.to_vec()).collect();
    options.user_css = given.user_css.iter().map(|css| css.to_vec()).collect();
    options.presentational_hints = given.presentational_hints;
    options.page_size = given.page_size;
    options.margin = given.margin.or(options.margin);
    options.media = choice("media", &given.media, &[("print", Media::Print), ("screen", Media::Screen)])?;
    options.media_width = given.media_width;
    options.font_dirs = given.font_dirs;
    options.fonts = given.fonts.iter().map(|font| font[..].into()).collect();
    options.system_fonts = given.system_fonts;
    options.round_metrics = given.round_metrics;
    let sets =
        [("auto", MetricSet::Auto), ("hhea", MetricSet::Hhea), ("typo", MetricSet::Typo), ("win", MetricSet::Win)];
    options.metrics = choice("metrics", &given.metrics, &sets)?;
    let areas = [("font", ContentArea::Font), ("em-box", ContentArea::EmBox)];
    options.content_area = choice("content_area", &given.content_area, &areas)?;
    let rules = [("manual", EmacsRules::Manual), ("observed", EmacsRules::Observed)];
    options.emacs_rules = choice("emacs_rules", &given.emacs_rules, &rules)?;
    options.root = given.root;
    options.allowed_hosts.extend(given.allowed_hosts);
    options.loader = given.has_fetch.then(calling::loader);
    for limit in &given.limits {
        options.limits.set(limit).map_err(|cause| PyValueError::new_err(format!("limit: {cause}")))?;
    }
    Ok(options)
}

pub fn settings(options: &Bound<PyAny>) -> PyResult<Settings> {
    let (given, failed): (OutputOptions, _) = (options.extract()?, |error| raise(options.py(), &error));
    let mut settings = Settings::default();
    settings.layers = parsed("annotate", &given.annotate)?;
    settings.annotate_only = given.annotate_only.map(|text| parsed("annotate_only", &text)).transpose()?;
    settings.crop = given.crop.map(|text| parsed("crop", &text)).transpose()?;
    settings.grid = given.grid;
    settings.pages = given.pages.map(|text| parsed("pages", &text)).transpose()?;
    settings.dpi = given.dpi;
    settings.scale = given.scale;
    settings.standards = given.standards.iter().map(|name| parsed("standards", name)).collect::<PyResult<_>>()?;
    settings.attachments =
        given.attachments.into_iter().map(|(name, bytes)| Attachment::new(name, &bytes[..])).collect();
    let appended = given.appended.into_iter().map(|(name, bytes)| PdfFile::new(name, &bytes[..]));
    settings.appended = appended.collect::<Result<_, _>>().map_err(failed)?;
    let intent = given.output_intent.map(|(name, bytes)| OutputIntent::new(&name, &bytes[..]));
    settings.output_intent = intent.transpose().map_err(failed)?;
    settings.forms = given.forms;
    settings.password = given.password.map(Password::new);
    settings.owner_password = given.owner_password.map(Password::new);
    settings.image_dpi = given.image_dpi;
    settings.jpeg_quality = given.jpeg_quality;
    Ok(settings)
}
