//! The sheets that the documents of a batch share, each parsed once.

use std::sync::{Arc, Mutex};

use encoding_rs::{Encoding, UTF_8};

use super::index::Index;
use super::sheets::CascadeOrigin;
use crate::cache::{Cache, FileKey, lock};
use crate::css::condition::{Device, media_matches};
use crate::css::declaration::Problem;
use crate::css::parse::{Mode, ParseContext, Unscoped};
use crate::css::sheet::{AtRule, StyleSheet};
use crate::css::values::PageSize;
use crate::css::{Longhand, Property};
use crate::diagnostic::{Error, Location, Result, SourceFile};
use crate::digest::Digest;
use crate::geom::{Px, Size};
use crate::input::encoding::decode_sheet;
use crate::limits::Limits;
use crate::options::Options;
use crate::resource::{Url, absolute, read_input};

/// Bytes of CSS. Parsed, it takes some thirty times as much.
const SOURCE_KEPT: usize = 2 << 20;
const SELECTORS_KEPT: usize = 50_000;
/// A merge may give each document a `<style>` of its own. Those must not push the sheets of files out.
const ELEMENTS_KEPT: usize = 128;
const QUERY_BYTES_KEPT: usize = 256 << 10;

pub const DEFAULT_SHEET_NAME: &str = "the default sheet";

#[derive(PartialEq, Eq, Hash)]
pub(super) struct SheetSource {
    pub name: String,
    pub bytes: FileKey,
    /// The charset of its `Content-Type`.
    pub served_as: Option<&'static Encoding>,
    /// The encoding of what refers to it.
    pub around: &'static Encoding,
}

/// A sheet of the options.
pub(super) struct GivenSheet {
    pub name: String,
    /// Without one it has each document's.
    pub url: Option<Url>,
    pub bytes: Arc<[u8]>,
    pub origin: CascadeOrigin,
}

pub struct SheetCache {
    sheets: Cache<(SheetSource, Mode), (Arc<StyleSheet>, &'static Encoding)>,
    /// Those of `<style>` elements.
    elements: Cache<(FileKey, Mode), Arc<StyleSheet>>,
    /// By the addresses of their sheets.
    indexes: Cache<Vec<usize>, Arc<Index>>,
    /// The index that was made last.
    latest_index: Mutex<Option<Arc<Index>>>,
    /// Whether each list of media queries holds for the `device`.
    queries: Cache<String, bool>,
    /// The page size and margins of the options, as a rule.
    pub(super) page_rule: String,
    pub(super) paper: Size,
    pub(super) device: Device,
    pub(super) extra: Vec<GivenSheet>,
    pub(super) mode: Mode,
    pub(super) default_css: &'static str,
    pub(super) presentational_hints: bool,
    pub(super) limits: Limits,
}

impl SheetCache {
    pub fn new(options: &Options) -> Result<SheetCache> {
        let a4 = Size::new(Px::from_mm(210.0), Px::from_mm(297.0));
        let size = options.page_size.as_deref().unwrap_or("auto");
        let margin = options.margin.as_deref().unwrap_or("20mm");
        let read = |name, value: &str, option, example| {
            let values = Property::named(name).and_then(|property| {
                ParseContext::new(Mode::default(), &Unscoped).read(value, |input| property.parse(input))
            });
            let message = || format!("`{value}` is no {option}; give a CSS value such as {example}");
            values.ok_or_else(|| Error::new("option", Location::default(), message()))
        };
        read("margin", margin, "page margin", "20mm or \"1in 0.5in\"")?;
        let paper = match read("size", size, "page size", "A4, \"letter landscape\" or \"800px 1000px\"")?[..] {
            [Longhand::Size(size)] => size,
            _ => PageSize::Auto,
        };
        let mut extra = Vec::new();
        let lists = [
            (CascadeOrigin::User, "user sheet", &options.user_stylesheets, &options.user_css),
            (CascadeOrigin::Author, "sheet", &options.stylesheets, &options.css),
        ];
        for (origin, noun, files, texts) in lists {
            for path in files {
                let name = path.display().to_string();
                let url = Some(Url::File(absolute(path).into()));
                extra.push(GivenSheet { name, url, bytes: read_input(path, &options.limits)?.into(), origin });
            }
            for (number, css) in (1..).zip(texts) {
                extra.push(GivenSheet { name: format!("<{noun} {number}>"), url: None, bytes: css[..].into(), origin });
            }
        }
        let paper = paper.resolve(a4);
        let size = Size { width: options.media_width.map_or(paper.width, Px::new), ..paper };
        Ok(SheetCache {
            sheets: Cache::new(SOURCE_KEPT),
            elements: Cache::new(SOURCE_KEPT),
            indexes: Cache::new(SELECTORS_KEPT),
            latest_index: Mutex::default(),
            queries: Cache::new(QUERY_BYTES_KEPT),
            page_rule: format!("@page {{ margin: {margin} }}"),
            paper,
            device: Device { media: options.media, size, device_width: options.conventions.device_width.map(Px::new) },
            extra,
            mode: Mode {
                round_metrics: options.round_metrics,
                whole_pixels: options.conventions.whole_pixels,
                quirks: false,
            },
            default_css: options.conventions.default_css,
            presentational_hints: options.presentational_hints,
            limits: options.limits.clone(),
        })
    }

    pub fn digests(&self) -> Vec<Digest> {
        self.extra.iter().map(|given| Digest::of(&given.bytes)).collect()
    }

    /// A file's sheet, and the encoding that it was read in.
    pub(super) fn file(&self, source: SheetSource, mode: Mode) -> (Arc<StyleSheet>, &'static Encoding) {
        self.sheets.get_or_make(
            (source, mode),
            |(SheetSource { name, bytes: FileKey(bytes), served_as, around }, _)| {
                let decoded = decode_sheet(bytes.to_vec(), *served_as, around);
                let mut sheet =
                    StyleSheet::parse(Arc::new(SourceFile { name: name.clone(), text: decoded.text }), mode);
                let doubt = decoded.doubt.map(|message| Problem::new("encoding", message, (0, 0)));
                sheet.at_rules.extend(doubt.map(|problem| (0, AtRule::Dropped(problem))));
                ((Arc::new(sheet), decoded.encoding), bytes.len() + 64)
            },
        )
    }

    /// The sheet of a `<style>` element.
    pub(super) fn element(&self, text: String, mode: Mode) -> Arc<StyleSheet> {
        self.elements.get_or_make((FileKey(text.as_bytes().into()), mode), |_| {
            let cost = text.len().max(SOURCE_KEPT / ELEMENTS_KEPT);
            let text = text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text);
            (Arc::new(StyleSheet::parse(Arc::new(SourceFile { name: String::new(), text }), mode)), cost)
        })
    }

    pub(super) fn media_matches(&self, queries: &str) -> bool {
        let judge = |_: &String| (media_matches(queries, self.device), queries.len() + 64);
        self.queries.get(queries).unwrap_or_else(|| self.queries.get_or_make(queries.into(), judge))
    }

    /// A sheet that is already text. The space keeps a `@charset` from being heeded.
    pub(super) fn text(&self, name: &str, text: &str, mode: Mode) -> Arc<StyleSheet> {
        let bytes =
            if text.starts_with("@charset") { format!(" {text}").as_bytes().into() } else { text.as_bytes().into() };
        self.file(SheetSource { name: name.into(), bytes: FileKey(bytes), served_as: None, around: UTF_8 }, mode).0
    }

    pub(super) fn index<'a>(&self, sheets: impl Iterator<Item = &'a Arc<StyleSheet>> + Clone) -> Arc<Index> {
        let latest = lock(&self.latest_index).clone();
        if let Some(index) = latest.filter(|index| index.serves(sheets.clone())) {
            return index;
        }
        self.indexes.get_or_make(sheets.clone().map(|sheet| Arc::as_ptr(sheet).addr()).collect(), |addresses| {
            let index = Arc::new(Index::new(sheets.clone().cloned().collect()));
            *lock(&self.latest_index) = Some(index.clone());
            let cost = index.candidates.len()
                + addresses.len()
                + sheets.map(|sheet| sheet.source.text.len() / 64).sum::<usize>();
            (index, cost)
        })
    }
}
