//! What a call asks for.

use std::path::PathBuf;

use encoding_rs::Encoding;

use crate::geom::{Px, Sides, Size};

#[derive(Clone)]
pub struct WkhtmltopdfJob {
    pub objects: Vec<Object>,
    pub output: PathBuf,
    pub is_quiet: bool,
    pub(super) paper: Size,
    pub(super) width: Option<Px>,
    pub(super) height: Option<Px>,
    pub(super) is_landscape: bool,
    /// None where none is given.
    pub(super) margin: Sides<Option<Px>>,
    pub(super) title: Option<String>,
    pub(super) is_grayscale: bool,
    pub(super) has_outline: bool,
    pub(super) outline_depth: usize,
    pub(super) page_offset: i64,
    pub(super) copies: usize,
    pub(super) image_dpi: f64,
    pub(super) image_quality: Option<u8>,
}

#[derive(Clone)]
pub struct Object {
    pub(super) source: ObjectSource,
    pub(super) page: PageOptions,
}

#[derive(Clone)]
pub enum ObjectSource {
    /// A path, a URL or `-`.
    Page(String),
    Contents,
}

/// Those given before the first object hold for all.
#[derive(Clone, Default)]
pub struct PageOptions {
    pub allowed_folders: Vec<PathBuf>,
    pub reads_working_folder: bool,
    pub encoding: Option<&'static Encoding>,
    pub user_sheet: Option<String>,
    pub uses_print_media: bool,
    pub zoom: Option<f64>,
    pub keeps_its_size: bool,
    pub viewport_width: Option<f64>,
    pub hides_backgrounds: bool,
    pub hides_images: bool,
    pub drops_external_links: bool,
    pub drops_internal_links: bool,
    pub has_forms: bool,
    pub has_scripts_disabled: bool,
    pub skips_failures: bool,
    pub needs_all_media: bool,
    pub is_out_of_outline: bool,
    pub header: BandOptions,
    pub footer: BandOptions,
    pub replacements: Vec<(String, String)>,
    pub contents: ContentsOptions,
}

/// A header or a footer.
#[derive(Clone, Default)]
pub struct BandOptions {
    /// Left, centre and right.
    pub texts: [String; 3],
    pub html: Option<String>,
    pub font_name: Option<String>,
    /// In pt.
    pub font_size: Option<f64>,
    pub has_line: bool,
    /// From the page's content.
    pub spacing: Px,
}

#[derive(Clone, Default)]
pub struct ContentsOptions {
    pub heading: Option<String>,
    pub indentation: Option<String>,
    pub shrink: Option<f64>,
    pub hides_lines: bool,
    pub has_no_links: bool,
}

impl Default for WkhtmltopdfJob {
    fn default() -> WkhtmltopdfJob {
        WkhtmltopdfJob {
            objects: Vec::new(),
            output: PathBuf::new(),
            is_quiet: false,
            paper: super::paper::A4,
            width: None,
            height: None,
            is_landscape: false,
            margin: Sides::default(),
            title: None,
            is_grayscale: false,
            has_outline: true,
            outline_depth: 4,
            page_offset: 0,
            copies: 1,
            image_dpi: 600.0,
            image_quality: None,
        }
    }
}

impl WkhtmltopdfJob {
    pub(super) fn paper(&self) -> Size {
        let upright = Size::new(self.width.unwrap_or(self.paper.width), self.height.unwrap_or(self.paper.height));
        if self.is_landscape { Size::new(upright.height, upright.width) } else { upright }
    }
}
