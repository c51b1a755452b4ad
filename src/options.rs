//! What an [`Engine`](crate::Engine) is set up with.

use std::path::PathBuf;
use std::sync::Arc;

use crate::expect::Expectation;
use crate::limits::Limits;
use crate::resource::Loader;

/// Options that hold for every document of an engine. Start from `Options::default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Author sheets that follow the document's own.
    pub stylesheets: Vec<PathBuf>,
    /// The bytes of more author sheets, which follow those. Their URLs are relative to each document.
    pub css: Vec<Vec<u8>>,
    /// The bytes of user sheets, which lose to the document's own unless they say `!important`.
    pub user_css: Vec<Vec<u8>>,
    /// Whether attributes such as `width`, `align` and `bgcolor` count.
    pub presentational_hints: bool,
    /// The media type that media queries see.
    pub media: Media,
    /// The width that media queries see, in px. The default is that of [`page_size`](Options::page_size).
    pub media_width: Option<f64>,
    /// The CSS value of `size` for pages that set none. The default is A4.
    pub page_size: Option<String>,
    /// The CSS value of `margin` for pages that set none. The default is 20mm.
    pub margin: Option<String>,
    /// Folders of fonts, searched before the built-in ones.
    pub font_dirs: Vec<PathBuf>,
    /// The bytes of font files, searched with those folders.
    pub fonts: Vec<Arc<[u8]>>,
    /// Whether the machine's fonts are searched last.
    pub system_fonts: bool,
    /// The folder below which files may be read. The default is the working folder if the document lies below it,
    /// else the document's own.
    pub root: Option<PathBuf>,
    /// The hosts that may be fetched from, such as `example.com`, `*.example.com` or `localhost:8000`.
    pub allowed_hosts: Vec<String>,
    /// The caller's own source of URLs.
    pub loader: Option<Loader>,
    /// Whether lengths and font metrics are rounded as a browser rounds them.
    pub round_metrics: bool,
    /// Which of a font's metric sets counts.
    pub metrics: MetricSet,
    /// How tall a content area is.
    pub content_area: ContentArea,
    /// Which rules stack the rows of an Emacs buffer.
    pub emacs_rules: EmacsRules,
    /// What Markdown has beyond its default syntax, unless a file's front matter says otherwise.
    pub markdown: MarkdownExtensions,
    /// What one document may cost.
    pub limits: Limits,
    /// A document that misses one fails.
    pub(crate) expectations: Vec<Expectation>,
    /// User sheets in files, which come before `user_css`.
    pub(crate) user_stylesheets: Vec<PathBuf>,
    pub(crate) conventions: Conventions,
}

/// Where documents that were written for another program expect other things than the standards say.
#[derive(Clone, Debug, Default)]
pub struct Conventions {
    /// Follows the default sheet.
    pub default_css: &'static str,
    /// A document without a doctype is in standards mode too.
    pub has_no_quirks_mode: bool,
    /// Going from a named page to `page: auto` forces no break.
    pub auto_page_continues: bool,
    /// `line-height: normal` is the ascent and the descent alone.
    pub ignores_line_gap: bool,
    /// What `device-width` is in media queries, in px, if it is not their `width`.
    pub device_width: Option<f64>,
    /// Font sizes, ascents and lengths are whole px. It needs `round_metrics`.
    pub whole_pixels: bool,
    /// A URL that starts with `/` starts from the top of the file system, and not from the root.
    pub absolute_paths: bool,
    /// Folders that may be read besides the root.
    pub more_roots: Vec<PathBuf>,
    /// A document with scripts gets a warning that they did not run.
    pub warns_of_scripts: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            stylesheets: Vec::new(),
            css: Vec::new(),
            user_css: Vec::new(),
            presentational_hints: true,
            media: Media::Print,
            media_width: None,
            fonts: Vec::new(),
            loader: None,
            page_size: None,
            margin: None,
            font_dirs: Vec::new(),
            system_fonts: true,
            root: None,
            allowed_hosts: Vec::new(),
            round_metrics: false,
            metrics: MetricSet::Auto,
            content_area: ContentArea::Font,
            emacs_rules: EmacsRules::Manual,
            markdown: MarkdownExtensions::default(),
            limits: Limits::default(),
            expectations: Vec::new(),
            user_stylesheets: Vec::new(),
            conventions: Conventions::default(),
        }
    }
}

/// The parts of Markdown that have to be asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct MarkdownExtensions {
    /// Whether `$…$` and `$$…$$` hold formulas in TeX.
    pub math: bool,
    /// Whether fenced code is coloured by its language.
    pub highlight: bool,
}

/// A media type (Media Queries 4 §2.3). The output has pages under either.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Media {
    /// `@media print` applies.
    #[default]
    Print,
    /// `@media screen` applies.
    Screen,
}

/// One of the three sets of vertical metrics in a font.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MetricSet {
    /// `Typo` if the font sets USE_TYPO_METRICS, else `Hhea`.
    #[default]
    Auto,
    /// The `hhea` table's.
    Hhea,
    /// The typographic metrics of the `OS/2` table.
    Typo,
    /// The Windows metrics of the `OS/2` table.
    Win,
}

impl MetricSet {
    pub(crate) fn name(self) -> &'static str {
        match self {
            MetricSet::Auto => "auto",
            MetricSet::Hhea => "hhea",
            MetricSet::Typo => "typo",
            MetricSet::Win => "win",
        }
    }
}

/// The height of a content area, which CSS 2.1 §10.6.1 leaves open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ContentArea {
    /// The font's ascent plus its descent.
    #[default]
    Font,
    /// 1em, shared between ascent and descent in the font's proportion.
    EmBox,
}

/// What a buffer's rows follow where the Emacs Lisp manual and Emacs differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EmacsRules {
    /// The manual's section "Line Height".
    #[default]
    Manual,
    /// What Emacs 30 does.
    Observed,
}

impl EmacsRules {
    pub(crate) fn name(self) -> &'static str {
        if self == EmacsRules::Manual { "manual" } else { "observed" }
    }

    pub(crate) fn other(self) -> EmacsRules {
        if self == EmacsRules::Manual { EmacsRules::Observed } else { EmacsRules::Manual }
    }
}
