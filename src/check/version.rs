//! One side of a comparison: a snapshot, with its document if that is at hand.

use std::path::Path;

use super::capture::Capture;
use super::compare::{Comparison, compare};
use super::format::MAGIC;
use super::hashes::ImageIndex;
use super::run::Rules;
use super::snapshot::{Snapshot, length};
use crate::diagnostic::{Error, Location, Result};
use crate::engine::{Engine, Prepared};
use crate::export::{Exporter, Format, Settings};
use crate::fragment::Page;
use crate::input::{Input, encoding};

#[derive(Default)]
pub struct Version {
    pub(super) snapshot: Snapshot,
    pub(super) document: Option<Laid>,
    /// Whether it knows only what layout JSON holds.
    is_layout: bool,
}

pub(super) struct Laid {
    pub prepared: Prepared,
    /// Empty unless they are to be drawn.
    pub pages: Vec<Page>,
    pub images: ImageIndex,
}

impl Version {
    pub fn of_document(engine: &Engine, input: &Input, rules: &Rules, keeps_pages: bool) -> Result<Version> {
        let prepared = engine.prepare(input)?;
        let (mut capture, mut pages) = (Capture::new(&prepared, &rules.ignore), Vec::new());
        prepared.paginate(|page| {
            capture.page(&page);
            pages.extend(keeps_pages.then_some(page));
            Ok(())
        })?;
        let (snapshot, images) = capture.finish();
        prepared.images.check_limits()?;
        Ok(Version { snapshot, document: Some(Laid { prepared, pages, images }), is_layout: false })
    }

    pub(super) fn of_snapshot(text: &str, name: &str) -> Result<Version> {
        Ok(Version { snapshot: Snapshot::from_text(text, name)?, document: None, is_layout: false })
    }

    /// A document, a snapshot or a layout file.
    pub fn open(engine: &Engine, input: Input, rules: &Rules) -> Result<Version> {
        let limits = &engine.options().limits;
        let input = input.loaded(limits)?;
        let (bytes, has_extension) = (input.bytes(limits)?, |wanted| {
            input.path().extension().is_some_and(|own| own.eq_ignore_ascii_case(wanted))
        });
        if has_extension("snap") || bytes.starts_with(MAGIC.as_bytes()) {
            Version::of_snapshot(&encoding::decode(bytes.into_owned(), None).text, &input.name())
        } else if has_extension("json") {
            let text = encoding::decode(bytes.into_owned(), None).text;
            Ok(Version {
                snapshot: Snapshot::from_layout(text.as_bytes(), &input.name())?,
                document: None,
                is_layout: true,
            })
        } else {
            Version::of_document(engine, &input, rules, true)
        }
    }

    pub fn prepared(&self) -> Option<&Prepared> {
        self.document.as_ref().map(|laid| &laid.prepared)
    }

    /// What has changed from `self` to `new`.
    pub fn compare(&mut self, new: &mut Version, rules: &Rules) -> Result<Comparison> {
        if self.is_layout != new.is_layout {
            self.reduce_to_layout().and_then(|()| new.reduce_to_layout())?;
        }
        if !rules.ignore.is_empty() && (self.is_layout || self.document.is_none() && new.document.is_none()) {
            return Err(Error::new(
                "option",
                Location::default(),
                "--ignore needs a document to match its selectors, and no layout JSON",
            ));
        }
        let document = new.document.as_ref().filter(|_| !new.is_layout).map(|laid| &laid.prepared);
        Ok(compare(&mut self.snapshot, &mut new.snapshot, document, length(rules.tolerance)))
    }

    /// Forgets what layout JSON would not know, so that it can be compared with some.
    fn reduce_to_layout(&mut self) -> Result<()> {
        match &self.document {
            _ if self.is_layout => Ok(()),
            None => Err(Error::new(
                "option",
                Location::default(),
                "a snapshot cannot be compared with layout JSON; give the document for one of them",
            )),
            Some(Laid { prepared, pages, .. }) => {
                let settings = Settings::default();
                let mut exporter = Exporter::new(Format::Json, &settings, prepared.context());
                pages.iter().try_for_each(|page| exporter.page(page).map(drop))?;
                self.snapshot =
                    Snapshot::from_layout(&exporter.finish()?.unwrap_or_default(), &prepared.dom.file().name)?;
                self.is_layout = true;
                Ok(())
            }
        }
    }

    /// The text of its snapshot, for a file that is `source` away from the document.
    pub(super) fn text(&mut self, source: &Path) -> String {
        self.snapshot.source =
            source.components().map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/");
        self.snapshot.to_text()
    }
}
