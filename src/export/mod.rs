//! Pages to bytes: PDF, SVG, PNG and layout JSON.

mod json;
mod pages;
mod pdf;
mod png;
mod resolution;
mod svg;
mod syntax;

use std::str::FromStr;

pub use json::Length;
pub use pages::PageRanges;
pub use pdf::{
    Attachment, OutputIntent, Password, PdfFile, PdfWriter, Standard, alternative, check_document, conflict,
    has_passwords,
};
pub use png::{cutout, rasterize};

use crate::annotate::{AnnotationScope, Layers, annotate};
use crate::diagnostic::{Error, Location, Result};
use crate::display::Sheet;
use crate::dom::{Dom, NodeId};
use crate::fragment::Page;
use crate::geom::Px;
pub use crate::paint::PaintContext;
use crate::paint::{NavigationTracker, paint};
use crate::style::Selection;

/// A kind of output file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One file for a document.
    Pdf,
    /// One file for each page.
    Svg,
    /// One file for each page.
    Png,
    /// The geometry of every box and line, in one file for a document.
    Json,
}

impl Format {
    /// The format of this file extension, in any letter case.
    pub(crate) fn from_extension(extension: &str) -> Option<Format> {
        let all = [Format::Pdf, Format::Svg, Format::Png, Format::Json];
        all.into_iter().find(|format| format.extension().eq_ignore_ascii_case(extension))
    }

    /// Whether it has one file for each page.
    pub(crate) fn is_paged(self) -> bool {
        matches!(self, Format::Svg | Format::Png)
    }

    /// The file extension, without a dot.
    pub fn extension(self) -> &'static str {
        match self {
            Format::Pdf => "pdf",
            Format::Svg => "svg",
            Format::Png => "png",
            Format::Json => "json",
        }
    }
}

impl FromStr for Format {
    type Err = String;
    fn from_str(name: &str) -> Result<Format, String> {
        Format::from_extension(name).ok_or_else(|| format!("\"{name}\" is no format; there are pdf, svg, png and json"))
    }
}

/// How a document is written. Start from `Settings::default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The annotation that is drawn over the pages.
    pub layers: Layers,
    /// If it is set, only these elements are annotated.
    pub annotate_only: Option<Selection>,
    /// If it is set, each of these elements gets a page that is cut to it, its marks and its labels.
    pub crop: Option<Selection>,
    /// A PNG's pixels to the inch. The default, 96, gives one for each px.
    pub dpi: f64,
    /// How many times as large each page is written as it was laid out. The default is 1.
    pub scale: f64,
    /// The step of the `grid` layer, in px. The default is each page's commonest line height.
    pub grid: Option<f64>,
    /// The standards that a PDF keeps to. A document that cannot is refused.
    pub standards: Vec<Standard>,
    /// Files that a PDF carries.
    pub attachments: Vec<Attachment>,
    /// PDFs whose pages follow each document in a PDF.
    pub appended: Vec<PdfFile>,
    /// The profile of the press that a PDF is for.
    pub output_intent: Option<OutputIntent>,
    /// Whether a PDF has fields for form controls, which can be filled in.
    pub forms: bool,
    /// What opens a PDF. Such a file differs from run to run.
    pub password: Option<Password>,
    /// What allows a PDF to be changed.
    pub owner_password: Option<Password>,
    /// The most pixels to the inch that a picture keeps in a PDF or an SVG. The default is all.
    pub image_dpi: Option<f64>,
    /// From 1 to 100. With it, the photographs of a PDF or an SVG become JPEGs of this quality.
    pub jpeg_quality: Option<u8>,
    /// The pages that are written. The default is all.
    pub pages: Option<PageRanges>,
    /// Whether each document of a [`Combiner`](crate::Combiner) starts on a front side.
    pub duplex: bool,
    /// Whether a second thread writes pages while the first lays them out. The bytes are the same.
    pub second_thread: bool,
}

impl Settings {
    pub(crate) fn appended_pages(&self) -> usize {
        self.appended.iter().map(PdfFile::page_count).sum()
    }

    pub(crate) fn chooses(&self, page: usize) -> bool {
        self.pages.as_ref().is_none_or(|pages| pages.contains(page))
    }
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            layers: Layers::default(),
            annotate_only: None,
            crop: None,
            dpi: 96.0,
            scale: 1.0,
            grid: None,
            standards: Vec::new(),
            attachments: Vec::new(),
            appended: Vec::new(),
            output_intent: None,
            forms: false,
            password: None,
            owner_password: None,
            image_dpi: None,
            jpeg_quality: None,
            pages: None,
            duplex: false,
            second_thread: false,
        }
    }
}

/// Writes one document in one format, and keeps no page once it has seen it.
pub struct Exporter<'a> {
    settings: &'a Settings,
    context: PaintContext<'a>,
    navigation: NavigationTracker<'a>,
    format: Format,
    output: FormatWriter<'a>,
}

enum FormatWriter<'a> {
    Pdf(Box<pdf::PdfWriter>),
    Svg,
    Png,
    Json(json::JsonWriter<'a>),
}

impl<'a> Exporter<'a> {
    pub fn new(format: Format, settings: &'a Settings, context: PaintContext<'a>) -> Result<Exporter<'a>> {
        let resolution = if format == Format::Png { (settings.dpi / 96.0) as f32 } else { context.resolution };
        let context = PaintContext { resolution, ..context };
        let output = match format {
            Format::Pdf => {
                let mut writer = pdf::PdfWriter::new(settings, whole_file(context.dom))?;
                writer.begin_document(context, &check_document(settings, context)?)?;
                FormatWriter::Pdf(Box::new(writer))
            }
            Format::Svg => FormatWriter::Svg,
            Format::Png => FormatWriter::Png,
            Format::Json => FormatWriter::Json(json::JsonWriter::new(context.dom)),
        };
        Ok(Exporter { settings, context, navigation: NavigationTracker::new(context), format, output })
    }

    /// Takes the next page, and gives its file if the format is paged.
    pub fn page(&mut self, page: &Page, cropped_to: Option<NodeId>) -> Result<Option<Vec<u8>>> {
        if let FormatWriter::Json(writer) = &mut self.output {
            writer.page(page);
            return Ok(None);
        }
        let sheet = draw(page, cropped_to, self.format, self.settings, self.context, &mut self.navigation);
        self.sheet(&sheet)
    }

    /// As [`Exporter::page`], for what is drawn already. JSON has nothing to say of it.
    pub fn sheet(&mut self, sheet: &Sheet) -> Result<Option<Vec<u8>>> {
        let dom = self.context.dom;
        match &mut self.output {
            FormatWriter::Pdf(writer) => writer.page(sheet, dom).map(|()| None),
            FormatWriter::Svg => Ok(Some(svg::write(sheet, dom.title().as_deref(), true).into_bytes())),
            FormatWriter::Png => {
                png::write(sheet, self.settings.dpi).map(Some).map_err(|cause| failure(whole_file(dom), cause))
            }
            FormatWriter::Json(_) => Ok(None),
        }
    }

    /// The next piece of the document's file, if one is ready. What is not taken comes with [`Exporter::finish`].
    pub fn take_piece(&mut self) -> Option<Vec<u8>> {
        match &mut self.output {
            FormatWriter::Pdf(writer) => writer.take_piece(),
            _ => None,
        }
    }

    /// Gives the rest of the document's file, unless the format is paged.
    pub fn finish(self) -> Result<Option<Vec<u8>>> {
        match self.output {
            FormatWriter::Pdf(mut writer) => {
                writer.end_document(self.context.dom).and_then(|()| writer.finish()).map(Some)
            }
            FormatWriter::Json(writer) => Ok(Some(writer.finish())),
            FormatWriter::Svg | FormatWriter::Png => Ok(None),
        }
    }
}

pub fn draw(
    page: &Page,
    cropped_to: Option<NodeId>,
    format: Format,
    settings: &Settings,
    context: PaintContext,
    navigation: &mut NavigationTracker,
) -> Sheet {
    let is_pdf = format == Format::Pdf;
    let mut sheet = paint(page, PaintContext { has_fields: settings.forms && is_pdf, copies_pages: is_pdf, ..context });
    if format != Format::Png {
        resolution::fit_pictures(&mut sheet.items, settings, context);
    }
    navigation.add(page, &mut sheet);
    let scope = AnnotationScope::new(context.dom, settings.annotate_only.as_ref(), cropped_to);
    annotate(page, settings.layers, settings.grid.map(Px::new), &scope, &mut sheet);
    if settings.scale != 1.0 && settings.scale > 0.0 {
        sheet.scale(settings.scale);
    }
    sheet
}

/// A sheet as SVG that is only to be looked at: its text cannot be selected.
pub fn picture_svg(sheet: &Sheet) -> String {
    svg::write(sheet, None, false)
}

fn whole_file(dom: &Dom) -> Location {
    Location { file: dom.file().clone(), line: 0, column: 0 }
}

fn failure(file: Location, cause: impl Into<String>) -> Error {
    Error::new("export", file, cause)
}
