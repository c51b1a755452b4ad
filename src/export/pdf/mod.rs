//! PDF. Each page is written as it comes, with its images; the fonts and the catalog are added at the end.

mod attachments;
mod cff;
mod colors;
mod content;
mod controls;
mod embed;
mod fields;
mod file;
mod fonts;
mod frame;
mod groups;
mod images;
mod import;
mod intent;
mod invoice;
mod labels;
mod layers;
mod lettering;
mod lock;
mod metadata;
mod navigation;
mod objects;
mod reading;
mod repeats;
mod roles;
mod shading;
mod shadows;
mod standards;
mod structure;
mod tags;
mod text;
mod truetype;
mod upright;

use lopdf::{Dictionary, Object, ObjectId, StringFormat, dictionary};
use rustc_hash::FxHashMap;

pub use attachments::Attachment;
pub use import::PdfFile;
pub use intent::OutputIntent;
pub use lock::{Password, has_passwords};
pub use roles::alternative;
pub use standards::{Standard, check_document, conflict};

use super::syntax::digest;
use super::{PaintContext, Settings, failure};
use crate::diagnostic::{Error, Location, Result};
use crate::display::{BlendMode, DisplayItem, Effect, Sheet};
use crate::dom::Dom;

use content::ContentStream;
use file::OutputFile;
use frame::{Boxes, PageTree};
use metadata::Metadata;
use navigation::{PdfNavigation, rectangle, to_paper};
use objects::{PendingObjects, references};
use structure::{Structure, StructureTree};

const USUAL_PAGE_BYTES: usize = 16 << 10;
/// Less is not worth a write of its own.
const LEAST_PIECE: usize = 256 << 10;
/// Of the images, and of the drawings, that are held from one document to the next to be recognised there.
const MOST_BYTES_HELD: usize = 8 << 20;
const MOST_DRAWINGS_HELD: usize = 128;

/// What the content streams of a file share.
#[derive(Default)]
pub struct Assets {
    objects: PendingObjects,
    fonts: fonts::PdfFonts,
    images: images::EmbeddedImages,
    imports: import::Imports,
    palette: colors::Palette,
    drawings: FxHashMap<groups::DrawingId, groups::EmbeddedDrawing>,
    letterings: FxHashMap<lettering::LetteringKey, ObjectId>,
    blurred_glyphs: FxHashMap<shadows::BlurredGlyph, Option<ObjectId>>,
    alphas: FxHashMap<u8, ObjectId>,
    blend_modes: FxHashMap<BlendMode, ObjectId>,
    mark_states: FxHashMap<layers::Parameters, ObjectId>,
    standards: Vec<Standard>,
    intent: Option<OutputIntent>,
    /// Of the current document, if the file is tagged.
    structure: Option<Structure>,
    /// Whether glyphs are placed as exactly as readers can, at some cost in size.
    exact: bool,
    /// The first reason why the file cannot keep to its standards.
    refusal: Option<standards::Violation>,
}

/// One file, of one document or of several in turn.
pub struct PdfWriter {
    settings: Settings,
    assets: Assets,
    file: OutputFile,
    frame: PageTree,
    navigation: PdfNavigation,
    fields: fields::Fields,
    tree: Option<StructureTree>,
    attachments: attachments::Attachments,
    /// Of the first document.
    metadata: Option<(Metadata, Location)>,
    /// Of the last page.
    boxes: Boxes,
    /// Of all content so far. The file's identifier comes from it.
    digest: u64,
    buffer: Vec<u8>,
}

impl PdfWriter {
    /// Errors have the `place`.
    pub fn new(settings: &Settings, place: Location) -> Result<PdfWriter> {
        if let Some(cause) = conflict(settings) {
            return Err(Error::new("pdf-standard", place, cause));
        }
        let lock = lock::Lock::new(settings).map_err(|cause| Error::new("password", place.clone(), cause))?;
        let unbuilt = |cause: String| failure(place.clone(), format!("cannot build the PDF: {cause}"));
        let standards = settings.standards.clone();
        let intent = settings.output_intent.clone();
        let mut assets = Assets { standards, intent, ..Assets::default() };
        let has_colour_rules = assets.standard(|standard| standard != Standard::Ua1).is_some();
        assets.palette =
            colors::Palette::new(assets.intent.as_ref(), has_colour_rules, &mut assets.objects).map_err(unbuilt)?;
        let is_for_press = settings.standards.contains(&Standard::X4);
        Ok(PdfWriter {
            tree: assets.standard(Standard::is_tagged).map(|_| StructureTree::new(&mut assets.objects)),
            frame: PageTree::new(settings.layers, is_for_press, &mut assets.objects)
                .map_err(|cause| unbuilt(cause.to_string()))?,
            // PDF/X-4 rests on PDF 1.6.
            file: OutputFile::new(if is_for_press { "1.6" } else { "1.7" }, lock),
            settings: settings.clone(),
            assets,
            navigation: PdfNavigation::default(),
            fields: fields::Fields::default(),
            attachments: attachments::Attachments::default(),
            metadata: None,
            boxes: Boxes::default(),
            digest: 0,
            buffer: Vec::new(),
        })
    }

    pub fn page_count(&self) -> usize {
        self.frame.count
    }

    /// `attachments` are those that [`check_document`] gave.
    pub fn begin_document(&mut self, context: PaintContext, attachments: &[(Attachment, Location)]) -> Result<()> {
        let dom = context.dom;
        let Assets { images, drawings, .. } = &mut self.assets;
        images.let_go();
        drawings.retain(|id, _| matches!(id, groups::DrawingId::Content(_)));
        if drawings.len() > MOST_DRAWINGS_HELD {
            drawings.retain(|_, embedded| std::mem::take(&mut embedded.is_used_again));
        }
        attachments.iter().try_for_each(|(file, location)| self.attachments.add(file.clone(), location.clone()))?;
        self.metadata.get_or_insert_with(|| (Metadata::of(dom, &self.settings.standards), super::whole_file(dom)));
        let tagging =
            self.assets.standard(|standard| standard == Standard::Ua1).or(self.assets.standard(Standard::is_tagged));
        self.assets.structure = tagging.map(|standard| Structure::new(context, standard));
        self.assets.exact = context.round_metrics;
        Ok(())
    }

    pub fn page(&mut self, sheet: &Sheet, dom: &Dom) -> Result<()> {
        if self.settings.second_thread {
            self.assets.encode_ahead(&sheet.items)?;
        }
        let id = self.assets.objects.reserve();
        let [media, bleed, trim] = [sheet.media, sheet.bleed, sheet.trim].map(|rect| rectangle(sheet, rect));
        self.boxes = Boxes { media, bleed, trim };
        self.assets.check_paper(media);
        let tagged = self.assets.structure.is_some();
        if let Some(structure) = &mut self.assets.structure {
            structure.start_page(id);
        }
        let mut content = ContentStream::new(&mut self.assets, media.map(|edge| edge as f32), tagged);
        content.out = std::mem::take(&mut self.buffer);
        content.out.reserve(USUAL_PAGE_BYTES);
        content.transform(to_paper(sheet));
        let is_layer = |item: &DisplayItem| matches!(item, DisplayItem::Group(Effect::Layer(_), _));
        let (own, layers) = sheet.items.split_at(sheet.items.iter().position(is_layer).unwrap_or(sheet.items.len()));
        content.items(own);
        if !layers.is_empty() {
            content.layers(layers);
        }

        let ContentStream { mut out, resources, marks, .. } = content;
        let Assets { objects, structure, standards, .. } = &mut self.assets;
        let content = objects.add_content(Dictionary::new(), &out);
        // PDF/X allows no annotation on what is printed.
        let links = if standards.contains(&Standard::X4) { &[] } else { &sheet.links[..] };
        let mut annotations = self.navigation.add_page(sheet, links, id, objects);
        if let (Some(structure), Some(marks)) = (structure, marks) {
            structure.add_stream(None, marks);
            let mut links = links.iter();
            annotations.retain(|&id| links.next().is_some_and(|link| structure.add_link(dom, link, id, objects)));
        }
        annotations.extend(self.fields.add_page(sheet, id, dom, &mut self.assets));
        let objects = &mut self.assets.objects;
        let mut page = self.frame.add_page(id, self.boxes, resources, objects);
        page.set("Contents", content);
        if !annotations.is_empty() {
            page.set("Annots", references(annotations));
        }
        objects.set(id, page);
        self.file.write_fresh(objects, |object| may_change(object, tagged));
        self.digest = digest(self.digest, &out);

        out.clear();
        self.buffer = out;
        self.assets.verdict(dom)
    }

    /// Also adds the pages that follow each document.
    pub fn end_document(&mut self, dom: &Dom) -> Result<()> {
        let Assets { objects, structure, .. } = &mut self.assets;
        self.navigation.end_document(dom, objects);
        self.fields.end_document(dom, objects);
        if let (Some(structure), Some(tree)) = (structure.take(), &mut self.tree) {
            structure.finish(dom, tree, objects)?;
        }
        self.file.write_all(objects);
        self.append()
    }

    pub fn append(&mut self) -> Result<()> {
        self.settings.appended.clone().iter().try_for_each(|file| self.import(file))
    }

    /// Between documents. It has the size of the last page.
    pub fn blank_page(&mut self) {
        let objects = &mut self.assets.objects;
        let id = objects.reserve();
        let page = self.frame.add_page(id, self.boxes, content::StreamResources::default(), objects);
        objects.set(id, page);
        self.navigation.labels.add_page(None);
    }

    /// Between documents. The file must have passed its [`check`](PdfFile::check).
    pub fn import(&mut self, file: &PdfFile) -> Result<()> {
        let Assets { objects, imports, .. } = &mut self.assets;
        let pages = import::ImportedPages::new(file, objects);
        let unreadable =
            |cause| Error::new("read", Location::of_file(file.name()), format!("cannot add its pages: {cause}"));
        for (index, &id) in pages.ids.iter().enumerate() {
            let mut page = pages.page(index, imports, objects).map_err(unreadable)?;
            let media = pages.size(index).map_err(unreadable)?;
            page.set("Parent", self.frame.add_kid(id, objects));
            objects.set(id, page);
            self.navigation.labels.add_page(None);
            self.boxes = Boxes { media, bleed: media, trim: media };
            self.file.write_fresh(objects, |_| false);
        }
        self.navigation.add_outline(&pages.outline(), objects);
        self.file.write_all(objects);
        self.digest = digest(self.digest, &file.digest().short().to_le_bytes());
        Ok(())
    }

    /// The next piece of the file, if one is ready.
    pub fn take_piece(&mut self) -> Option<Vec<u8>> {
        self.file.take(LEAST_PIECE)
    }

    /// Gives all of the file that has not been taken.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        let (mut metadata, file) = self.metadata.unwrap_or_default();
        let failure = |cause: String| failure(file.clone(), cause);
        if self.frame.count == 0 {
            return Err(failure("there is no page to write".into()));
        }
        self.assets
            .embed_fonts()
            .map_err(|name| failure(format!("the font {name} is damaged and cannot be embedded")))?;
        let Assets { mut objects, imports, .. } = self.assets;
        let size = self.file.length() + objects.size() as u64;
        let id = [self.digest, digest(self.digest, &size.to_le_bytes())].map(u64::to_be_bytes);
        metadata.id = self.file.lock().map_or(id.as_flattened(), |lock| &lock.id).to_vec();

        let information = objects.add(self.frame.information(&metadata));
        let catalog = self.frame.finish(&metadata, imports.layers, &mut objects);
        if self.file.lock().is_some() {
            // AES-256 in this form came after PDF 1.7.
            let level = dictionary! { "BaseVersion" => "1.7", "ExtensionLevel" => 8 };
            objects.set_key(catalog, "Extensions", dictionary! { "ADBE" => level });
        }
        self.navigation.finish(catalog, &mut objects);
        self.fields.finish(catalog, &mut objects);
        if let Some(tree) = self.tree {
            tree.finish(catalog, &mut objects);
        }
        self.attachments.finish(metadata.modified, catalog, &mut objects);
        standards::finish(&self.settings, &metadata, self.attachments.invoice_schema(), catalog, &mut objects)
            .map_err(failure)?;
        let id = Object::String(metadata.id, StringFormat::Hexadecimal);
        Ok(self
            .file
            .finish(objects, dictionary! { "Root" => catalog, "Info" => information, "ID" => vec![id.clone(), id] }))
    }
}

/// Whether an object of a page may get more keys at its document's end: from the structure tree, or as a link's target.
fn may_change(object: &Object, is_tagged: bool) -> bool {
    let has_subtype = |entries: &Dictionary, name: &[u8]| {
        entries.get(b"Subtype").and_then(Object::as_name).is_ok_and(|own| own == name)
    };
    match object {
        Object::Dictionary(entries) => is_tagged || has_subtype(entries, b"Link") && !entries.has(b"A"),
        Object::Stream(stream) => is_tagged && has_subtype(&stream.dict, b"Form"),
        _ => false,
    }
}
