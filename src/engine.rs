//! The way through, from a source to its pages.

mod choosing;
mod combine;
mod containers;
mod embedded;
mod page_images;
mod render;
mod silhouettes;

use std::path::PathBuf;
use std::sync::Arc;

pub use combine::{Combiner, Painted};
pub use render::{Piece, Rendered};

use crate::boxes::{self, BoxSources};
use crate::diagnostic::{Diagnostic, Diagnostics, Error, Location, Result};
use crate::dom::{Dom, Quirks};
use crate::emacs::Buffer;
use crate::expect::Inspection;
use crate::export::PaintContext;
use crate::font::FontLibrary;
use crate::fragment::Page;
use crate::image::{ImageCache, Images};
use crate::input::Input;
use crate::layout;
use crate::merge::warn_if_unfilled;
use crate::options::Options;
use crate::resource::{Network, Providers, Resources};
use crate::stack::{guarded, safely, with_spare_thread};
use crate::style::{Medium, SheetCache, Styles};

/// Pixels to the px: 288 to the inch.
const PRINT_RESOLUTION: f32 = 3.0;

/// Fonts, caches and options. One engine serves any number of documents, from any number of threads.
///
/// ```
/// use reglet::{Engine, Format, Input, Options, Settings};
///
/// let engine = Engine::new(Options::default())?;
/// let document = engine.lay_out(&Input::html("<!DOCTYPE html><p>Call me Ishmael."))?;
/// assert_eq!(document.page_count(), 1);
/// let files = document.export(Format::Pdf, &Settings::default())?;
/// assert!(files[0].starts_with(b"%PDF"));
/// # Ok::<(), reglet::Error>(())
/// ```
pub struct Engine {
    options: Arc<Options>,
    pub(crate) fonts: FontLibrary,
    caches: Arc<EngineCaches>,
    providers: Providers,
}

/// What the documents of a batch share, and pass on to the documents inside them.
struct EngineCaches {
    fonts: FontLibrary,
    sheets: SheetCache,
    images: ImageCache,
    drawings: embedded::SharedDrawings,
}

/// A document that has been read and styled. Its warnings can be had whether or not it can be written.
pub struct Prepared {
    pub(crate) options: Arc<Options>,
    pub(crate) dom: Dom,
    buffer: Option<Buffer>,
    pub(crate) styles: Styles,
    pub(crate) images: Images,
    pub(crate) resources: Arc<Resources>,
    pub(crate) diagnostics: Arc<Diagnostics>,
    caches: Arc<EngineCaches>,
    nested: embedded::Nested,
}

/// A document that has been laid out.
pub struct Document {
    pub(crate) prepared: Prepared,
    pub(crate) pages: Vec<Page>,
}

impl Engine {
    /// Fails if a font folder or a style sheet of the options cannot be read, or a page option is no valid CSS.
    pub fn new(options: Options) -> Result<Engine, Error> {
        let fonts = FontLibrary::new(&options)?;
        let sheets = SheetCache::new(&options)?;
        let images = ImageCache::new(&options.limits);
        let caches =
            Arc::new(EngineCaches { fonts: fonts.clone(), sheets, images, drawings: embedded::shared_drawings() });
        let providers =
            Providers { loader: options.loader.clone(), network: Network::new(&options), ..Providers::default() };
        Ok(Engine { providers, options: Arc::new(options), fonts, caches })
    }

    /// Reads a document and sets all its pages, which are then held in memory. [`Engine::render`] holds none.
    pub fn lay_out(&self, input: &Input) -> Result<Document, Error> {
        safely(&self.options.limits, &input.name(), || self.prepare_with(input, None)?.into_document())
    }

    /// Fetches an HTML document, through the [loader](Options::loader) or from an [allowed host](Options::allowed_hosts).
    pub fn fetch(&self, url: &str) -> Result<Input, Error> {
        let resources = Input::html("").resources(None, &self.options).with_providers(self.providers.clone());
        let response = resources.fetch_document(url)?;
        let base = response.moved_to.map_or_else(|| url.to_owned(), |moved| moved.to_string());
        let input =
            Input::from_bytes(url, response.bytes).with_format(crate::input::InputFormat::Html).with_base_url(base);
        match response.encoding {
            Some(encoding) => input.with_encoding(encoding, true, &self.options.limits),
            None => Ok(input),
        }
    }

    /// Runs `work` on one of the library's threads, and `meanwhile` on this one. The caller can so answer its loader,
    /// or [cancel](crate::Cancel) on a signal. Calls of the library within `work` change threads no more.
    pub fn alongside<T: Send>(&self, work: impl FnOnce() -> T + Send, meanwhile: impl FnOnce()) -> Result<T, Error> {
        with_spare_thread(&self.options.limits, |thread| {
            let mut result = Err(Error::new("internal", Location::default(), "the work was not begun"));
            thread.in_place_scope(|scope| {
                scope.spawn(|_| result = guarded("", || Ok(work())));
                meanwhile();
            });
            result
        })
    }

    /// Makes its documents note the hash of each file that they read.
    pub(crate) fn hash_reads(&mut self) {
        self.providers.digests = Some(Arc::default());
    }

    /// Of the sheets of its options, as it read them.
    pub(crate) fn sheet_digests(&self) -> Vec<crate::digest::Digest> {
        self.caches.sheets.digests()
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    fn read(&self, input: &Input, diagnostics: &Diagnostics) -> Result<(Dom, Option<Buffer>)> {
        let limits = &self.options.limits;
        if input.format() != crate::input::InputFormat::Buffer {
            return Ok((input.dom_with(self.options.markdown, limits, diagnostics)?, None));
        }
        let file = input.source(limits, diagnostics)?;
        let buffer = Buffer::parse(file.clone(), limits, diagnostics)?;
        Ok((crate::input::stand_in(file, &buffer.markup(&self.options, &self.fonts), limits)?, Some(buffer)))
    }

    /// Reads and styles a document. Its time limit counts from here.
    pub fn prepare(&self, input: &Input) -> Result<Prepared, Error> {
        safely(&self.options.limits, &input.name(), || self.prepare_with(input, None))
    }

    /// With one more author sheet, after all others.
    pub(crate) fn prepare_with(&self, input: &Input, sheet: Option<&str>) -> Result<Prepared> {
        self.prepare_edited(input, sheet, |_| ())
    }

    /// The same, with a change to its tree before it is styled.
    pub(crate) fn prepare_edited(
        &self,
        input: &Input,
        sheet: Option<&str>,
        edit: impl FnOnce(&mut Dom),
    ) -> Result<Prepared> {
        let deadline = input.deadline(&self.options.limits);
        let diagnostics = Arc::<Diagnostics>::default();
        let (mut dom, buffer) = self.read(input, &diagnostics)?;
        edit(&mut dom);
        let conventions = &self.options.conventions;
        if conventions.has_no_quirks_mode {
            dom.set_quirks(Quirks::None);
        }
        if conventions.warns_of_scripts
            && let Some(script) = dom.first_script()
        {
            let message = "Reglet runs no scripts, so the page is as it is before they run";
            diagnostics.warn("unsupported-element", dom.location(script), message);
        }
        let mut resources = input.resources(Some(&dom), &self.options).with_providers(self.providers.clone());
        resources.deadline = deadline;
        let resources = Arc::new(resources);
        let styles =
            Styles::compute(&dom, Medium::Paper(sheet), &self.caches.sheets, &self.fonts, &resources, &diagnostics)?;
        if !input.is_filled() {
            warn_if_unfilled(&dom, &styles, &diagnostics);
        }
        let images = Images::new(&self.caches.images, resources.clone(), diagnostics.clone());
        let options = self.options.clone();
        let caches = self.caches.clone();
        let nested = Default::default();
        Prepared { options, dom, buffer, styles, images, resources, diagnostics, caches, nested }
            .with_sized_containers(Medium::Paper(sheet))
    }
}

impl Prepared {
    /// The warnings so far.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.diagnostics.to_vec()
    }

    /// Every file that the document has asked for so far, whether it was there or not.
    pub fn files_read(&self) -> Vec<PathBuf> {
        self.resources.files_read()
    }

    pub(crate) fn safely<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        safely(&self.options.limits, &self.dom.file().name, work)
    }

    fn whole_file(&self) -> Location {
        Location::of_file(&self.dom.file().name)
    }

    fn check_limits(&self) -> Result<()> {
        self.images.check_limits().and_then(|()| self.resources.check_time(|| self.whole_file()))
    }

    pub(crate) fn sources(&self) -> BoxSources<'_> {
        let Prepared { options, dom, buffer, styles, images, resources, diagnostics, .. } = self;
        BoxSources { dom, styles, images, resources, options, diagnostics, buffer: buffer.as_ref(), silhouettes: self }
    }

    /// Gives `emit` each page as it is finished. The thread needs a deep stack.
    pub(crate) fn paginate(&self, mut emit: impl FnMut(Page) -> Result<()>) -> Result<()> {
        let tree = boxes::build(self.sources())?;
        self.images.check_limits()?;
        let mut inspection = Inspection::new(&self.options.expectations, self.context());
        layout::paginate(&tree, self.sources(), &mut |page| {
            if let Some(inspection) = &mut inspection {
                inspection.page(&page);
            }
            emit(page)
        })?;
        inspection.map_or(Ok(()), Inspection::finish)
    }

    pub(crate) fn into_document(self) -> Result<Document> {
        let mut pages = Vec::new();
        self.paginate(|page| {
            pages.push(page);
            Ok(())
        })?;
        self.images.warn_of_damaged_pixels();
        Ok(Document { prepared: self, pages })
    }

    pub(crate) fn context(&self) -> PaintContext<'_> {
        PaintContext {
            dom: &self.dom,
            styles: &self.styles,
            loader: self,
            resources: &self.resources,
            diagnostics: &self.diagnostics,
            round_metrics: self.options.round_metrics,
            embedded: self,
            resolution: PRINT_RESOLUTION,
            has_fields: false,
            copies_pages: false,
        }
    }
}

impl Document {
    /// How many pages it has: at least one.
    pub fn page_count(&self) -> usize {
        self.pages.len()
    }

    /// The width and the height of each page, in px.
    pub fn page_sizes(&self) -> Vec<(f64, f64)> {
        self.pages.iter().map(|page| (page.size.width.to_f64(), page.size.height.to_f64())).collect()
    }

    /// The warnings so far. Exporting may add some, such as for a missing background image.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.prepared.diagnostics.to_vec()
    }
}
