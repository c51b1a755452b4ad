//! One side of a comparison: a snapshot, with its document if that is at hand, or a PDF.

use std::path::Path;

use super::capture::Capture;
use super::causes::AtHand;
use super::compare::{Comparison, compare};
use super::format::MAGIC;
use super::images::ImageIndex;
use super::mask;
use super::old_images::OldImages;
use super::printed::{self, Printed};
use super::run::CheckRules;
use super::snapshot::Snapshot;
use crate::diagnostic::{Diagnostic, Error, Location, Result};
use crate::engine::{Engine, Prepared};
use crate::export::{Exporter, Format, Settings};
use crate::fragment::Page;
use crate::input::{Input, encoding};

#[derive(Default)]
pub struct Version {
    pub(super) snapshot: Snapshot,
    pub(super) document: Option<LaidVersion>,
    /// Set if it is a PDF, or has been compared with one.
    pub(super) printed: Option<Printed>,
    /// Where a stored snapshot has its images.
    pub(super) old_images: OldImages,
    /// Whether it knows only what layout JSON holds.
    is_layout: bool,
}

pub(super) struct LaidVersion {
    pub prepared: Prepared,
    /// Empty unless they are to be drawn.
    pub pages: Vec<Page>,
    pub images: ImageIndex,
}

fn wrong_call(message: &str) -> Error {
    Error::new("option", Location::default(), message)
}

impl LaidVersion {
    fn export(&self, format: Format) -> Result<Vec<u8>> {
        let settings = Settings::default();
        let mut exporter = Exporter::new(format, &settings, self.prepared.context())?;
        self.pages.iter().try_for_each(|page| exporter.page(page, None).map(drop))?;
        Ok(exporter.finish()?.unwrap_or_default())
    }
}

impl Version {
    pub fn of_document(engine: &Engine, input: &Input, rules: &CheckRules, keeps_pages: bool) -> Result<Version> {
        let prepared = engine.prepare(input)?;
        let mut capture = Capture::new(&prepared, &rules.ignore);
        let mut pages = Vec::new();
        prepared.paginate(|page| {
            capture.page(&page);
            if keeps_pages {
                pages.push(page);
            }
            Ok(())
        })?;
        let (snapshot, images) = capture.finish();
        prepared.images.check_limits()?;
        Ok(Version { snapshot, document: Some(LaidVersion { prepared, pages, images }), ..Version::default() })
    }

    pub(super) fn of_snapshot(text: &str, name: &str) -> Result<Version> {
        Ok(Version { snapshot: Snapshot::from_text(text, name)?, ..Version::default() })
    }

    /// A document, a snapshot, a layout file or a PDF.
    pub fn open(engine: &Engine, input: Input, rules: &CheckRules) -> Result<Version> {
        let limits = &engine.options().limits;
        let input = input.loaded(limits)?;
        let bytes = input.bytes(limits)?;
        let name = input.name();
        let has_extension = |wanted| input.path().extension().is_some_and(|own| own.eq_ignore_ascii_case(wanted));
        if has_extension("pdf") || bytes.starts_with(b"%PDF-") {
            Ok(Version { printed: Some(Printed::open(name, bytes.into(), limits)?), ..Version::default() })
        } else if has_extension("snap") || bytes.starts_with(MAGIC.as_bytes()) {
            let version = Version::of_snapshot(&encoding::decode(bytes.into_owned(), None).text, &name)?;
            Ok(Version { old_images: OldImages::near(input.path()), ..version })
        } else if has_extension("json") {
            let text = encoding::decode(bytes.into_owned(), None).text;
            Ok(Version {
                snapshot: Snapshot::from_layout(text.as_bytes(), &name)?,
                is_layout: true,
                ..Version::default()
            })
        } else {
            Version::of_document(engine, &input, rules, true)
        }
    }

    /// Its warnings so far.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let of_document = self.document.iter().flat_map(|laid| laid.prepared.diagnostics());
        of_document.chain(self.printed.iter().flat_map(Printed::diagnostics)).collect()
    }

    pub(super) fn page_count(&self) -> usize {
        self.printed.as_ref().map_or(self.snapshot.pages.len(), Printed::page_count)
    }

    /// What has changed from `self` to `new`.
    pub fn compare(&mut self, new: &mut Version, rules: &CheckRules) -> Result<Comparison> {
        let has_document = self.document.is_some() || new.document.is_some();
        if !rules.ignore.is_empty() && (self.is_layout || new.is_layout || !has_document) {
            return Err(wrong_call("--ignore needs a document to match its selectors, and no layout JSON"));
        }
        if self.printed.is_some() || new.printed.is_some() {
            let ignored = [&self.snapshot, &new.snapshot].into_iter().flat_map(mask::ignored_frames).collect();
            return printed::compare([self.as_pdf()?, new.as_pdf()?], rules.tolerance, ignored);
        }
        if self.is_layout != new.is_layout {
            self.reduce_to_layout().and_then(|()| new.reduce_to_layout())?;
        }
        if self.snapshot.is_format_1 != new.snapshot.is_format_1 {
            self.reduce_to_format_1();
            new.reduce_to_format_1();
        }
        let document = if new.is_layout { None } else { new.document.as_ref() };
        let document = document.map(|laid| AtHand { prepared: &laid.prepared, images: &laid.images });
        Ok(compare(&mut self.snapshot, &mut new.snapshot, document, rules.tolerance))
    }

    /// A document is written as a PDF and read back, so that both sides are seen alike.
    fn as_pdf(&mut self) -> Result<&Printed> {
        if let (None, Some(laid)) = (&self.printed, &self.document) {
            let name = laid.prepared.dom.file().name.clone();
            let limits = &laid.prepared.options.limits;
            self.printed = Some(Printed::open(name, laid.export(Format::Pdf)?.into(), limits)?);
        }
        self.printed.as_ref().ok_or_else(|| wrong_call("a PDF can be compared only with a PDF or a document"))
    }

    /// Forgets what layout JSON would not know, so that it can be compared with some.
    fn reduce_to_layout(&mut self) -> Result<()> {
        match &self.document {
            _ if self.is_layout => Ok(()),
            None => {
                Err(wrong_call("a snapshot cannot be compared with layout JSON; give the document for one of them"))
            }
            Some(laid) => {
                self.snapshot = Snapshot::from_layout(&laid.export(Format::Json)?, &laid.prepared.dom.file().name)?;
                self.is_layout = true;
                Ok(())
            }
        }
    }

    /// Takes the hashes that format 1 has for its images.
    fn reduce_to_format_1(&mut self) {
        if let Some(laid) = &mut self.document {
            laid.images.use_source_hashes(&mut self.snapshot);
            self.snapshot.is_format_1 = true;
        }
    }

    /// The text of its snapshot, for a file that is `source` away from the document.
    pub(super) fn text(&mut self, source: &Path) -> String {
        self.snapshot.source =
            source.components().map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/");
        self.snapshot.to_text()
    }
}
