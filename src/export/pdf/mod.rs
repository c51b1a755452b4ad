//! PDF. Each page is written as it comes, with its images; the fonts and the catalog are added at the end.

mod cff;
mod content;
mod embed;
mod file;
mod fonts;
mod frame;
mod groups;
mod images;
mod layers;
mod lettering;
mod metadata;
mod navigation;
mod objects;
mod repeats;
mod roles;
mod shading;
mod shadows;
mod standards;
mod structure;
mod text;
mod truetype;
mod upright;

use lopdf::{Dictionary, Object, ObjectId, StringFormat, dictionary};
use rustc_hash::FxHashMap;

pub use roles::alternative;
pub use standards::{Attachment, Standard};

use super::syntax::digest;
use super::{Context, Settings, failure};
use crate::annotate::Layers;
use crate::diagnostic::{Location, Result};
use crate::display::{BlendMode, Effect, Item, Sheet, Transform};
use crate::dom::{Dom, NodeId};
use crate::geom::Point;

use content::Content;
use file::File;
use frame::{Boxes, Frame};
use metadata::Metadata;
use navigation::{Navigation, on_paper, rectangle};
use objects::{Objects, references};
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
    objects: Objects,
    fonts: fonts::Fonts,
    images: images::Embedded,
    drawings: FxHashMap<groups::DrawingId, groups::EmbeddedDrawing>,
    letterings: FxHashMap<lettering::Key, ObjectId>,
    blurred_glyphs: FxHashMap<shadows::BlurredGlyph, Option<ObjectId>>,
    alphas: FxHashMap<u8, ObjectId>,
    blend_modes: FxHashMap<BlendMode, ObjectId>,
    mark_states: FxHashMap<layers::Parameters, ObjectId>,
    standards: Vec<Standard>,
    /// Of the current document, if the file is tagged.
    structure: Option<Structure>,
    /// Whether glyphs are placed as exactly as readers can, at some cost in size.
    exact: bool,
    /// The first reason why the file cannot keep to its standards.
    refusal: Option<(Option<NodeId>, Standard, String)>,
}

/// One file, of one document or of several in turn.
#[derive(Default)]
pub struct Writer {
    assets: Assets,
    layers: Layers,
    file: File,
    /// It is made for the first page.
    frame: Option<Frame>,
    navigation: Navigation,
    tree: Option<StructureTree>,
    attachments: Vec<Attachment>,
    /// Of the first document.
    metadata: Option<(Metadata, Location)>,
    in_document: bool,
    /// Of all content so far. The file's identifier comes from it.
    digest: u64,
    buffer: Vec<u8>,
}

impl Writer {
    pub fn new(settings: &Settings) -> Writer {
        let mut assets = Assets { standards: settings.standards.clone(), ..Assets::default() };
        let tree = settings.standards.contains(&Standard::Ua1).then(|| StructureTree::new(&mut assets.objects));
        Writer { assets, tree, layers: settings.layers, attachments: settings.attachments.clone(), ..Writer::default() }
    }

    fn begin_document(&mut self, context: Context) -> Result<()> {
        let (dom, Assets { images, drawings, .. }) = (context.dom, &mut self.assets);
        images.let_go();
        drawings.retain(|id, _| matches!(id, groups::DrawingId::Content(_)));
        if drawings.len() > MOST_DRAWINGS_HELD {
            drawings.retain(|_, embedded| std::mem::take(&mut embedded.is_used_again));
        }
        self.attachments.extend(standards::linked_attachments(context)?);
        standards::check_document(&self.assets.standards, &self.attachments, dom)?;
        self.metadata.get_or_insert_with(|| (Metadata::of(dom), super::whole_file(dom)));
        self.assets.structure = self.tree.is_some().then(|| Structure::new(dom));
        (self.assets.exact, self.in_document) = (context.round_metrics, true);
        Ok(())
    }

    pub fn page(&mut self, sheet: &Sheet, context: Context) -> Result<()> {
        if !self.in_document {
            self.begin_document(context)?;
        }
        let (id, dom) = (self.assets.objects.reserve(), context.dom);
        let frame = match &mut self.frame {
            Some(frame) => frame,
            none => none.insert(
                Frame::new(self.layers, &mut self.assets.objects)
                    .map_err(|cause| failure(super::whole_file(dom), format!("cannot build the PDF: {cause}")))?,
            ),
        };
        let [media, bleed, trim] = [sheet.media, sheet.bleed, sheet.trim].map(|rect| rectangle(sheet, rect));
        self.assets.check_paper(media);
        let tagged = self.assets.structure.as_mut().map(|structure| structure.start_page(id)).is_some();
        let mut content = Content::new(&mut self.assets, media.map(|edge| edge as f32), tagged);
        content.out = std::mem::take(&mut self.buffer);
        content.out.reserve(USUAL_PAGE_BYTES);
        let [x, y] = on_paper(sheet, Point::ZERO);
        content.transform(Transform::from_row(0.75, 0.0, 0.0, -0.75, x as f32, y as f32));
        let is_layer = |item: &Item| matches!(item, Item::Group(Effect::Layer(_), _));
        let (own, layers) = sheet.items.split_at(sheet.items.iter().position(is_layer).unwrap_or(sheet.items.len()));
        content.items(own);
        if !layers.is_empty() {
            content.layers(layers);
        }

        let Content { mut out, resources, owners, .. } = content;
        let Assets { objects, structure, refusal, .. } = &mut self.assets;
        let content = objects.add_content(Dictionary::new(), &out);
        let mut annotations = self.navigation.add_page(sheet, id, objects);
        if let (Some(structure), Some(owners)) = (structure, owners) {
            structure.add_stream(None, owners);
            let mut links = sheet.links.iter();
            annotations.retain(|&id| links.next().is_some_and(|link| structure.add_link(dom, link, id, objects)));
        }
        let mut page = frame.add_page(id, Boxes { media, bleed, trim }, resources, objects);
        page.set("Contents", content);
        if !annotations.is_empty() {
            page.set("Annots", references(annotations));
        }
        objects.set(id, page);
        self.file.write_fresh(objects, |object| may_change(object, tagged));
        self.digest = digest(self.digest, &out);

        out.clear();
        self.buffer = out;
        match refusal.take() {
            Some((node, standard, cause)) => Err(standards::refusal(dom, node.unwrap_or(dom.root()), standard, cause)),
            None => Ok(()),
        }
    }

    pub fn end_document(&mut self, dom: &Dom) -> Result<()> {
        self.in_document = false;
        let Assets { objects, structure, .. } = &mut self.assets;
        self.navigation.end_document(dom, objects);
        if let (Some(structure), Some(tree)) = (structure.take(), &mut self.tree) {
            structure.finish(dom, tree, objects)?;
        }
        self.file.write_all(objects);

        Ok(())
    }

    /// The next piece of the file, if one is ready.
    pub fn take_piece(&mut self) -> Option<Vec<u8>> {
        self.file.take(LEAST_PIECE)
    }

    /// Gives all of the file that has not been taken.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        let (Some((metadata, file)), Some(frame)) = (self.metadata, self.frame) else {
            return Err(failure(Location::default(), "there is no page to write"));
        };
        let failure = |cause: String| failure(file.clone(), cause);
        self.assets
            .embed_fonts()
            .map_err(|name| failure(format!("the font {name} is damaged and cannot be embedded")))?;
        let Assets { mut objects, standards, .. } = self.assets;
        let catalog = frame.finish(&metadata, &mut objects);
        let information = objects.add(frame::information(&metadata));
        self.navigation.finish(catalog, &mut objects);
        if let Some(tree) = self.tree {
            tree.finish(catalog, &mut objects);
        }
        standards::finish(&standards, &self.attachments, &metadata, catalog, &mut objects).map_err(failure)?;
        let size = self.file.length() + objects.size() as u64;
        let id = [self.digest, digest(self.digest, &size.to_le_bytes())].map(u64::to_be_bytes);
        let id = Object::String(id.as_flattened().to_vec(), StringFormat::Hexadecimal);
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
