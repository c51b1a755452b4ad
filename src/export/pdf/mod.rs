//! PDF. Each page is compressed as it comes; fonts, navigation and the frame of the file are added at the end.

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
mod roles;
mod shading;
mod standards;
mod structure;
mod text;
mod truetype;
mod upright;

use std::sync::Arc;

use lopdf::{Dictionary, ObjectId};
use rustc_hash::FxHashMap;

pub use standards::{Attachment, Standard};

use super::syntax::digest;
use super::{Context, Settings, failure};
use crate::annotate::Layers;
use crate::diagnostic::{Location, Result};
use crate::display::{BlendMode, Drawing, Effect, Item, Sheet, Transform};
use crate::dom::{Dom, NodeId};
use crate::geom::Point;
use crate::image::Raster;
use content::{Content, Resources};
use metadata::Metadata;
use navigation::{Navigation, on_paper, rectangle};
use objects::Objects;
use structure::{Structure, StructureTree};

const USUAL_PAGE_BYTES: usize = 16 << 10;

/// What the content streams of a file share.
#[derive(Default)]
pub struct Assets {
    objects: Objects,
    fonts: fonts::Fonts,
    images: FxHashMap<Arc<Raster>, Option<ObjectId>>,
    /// Each is held, so that no other gets its address.
    drawings: FxHashMap<groups::DrawingId, (Arc<Drawing>, ObjectId)>,
    letterings: FxHashMap<lettering::Key, ObjectId>,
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

struct PageEntry {
    id: ObjectId,
    content: ObjectId,
    annotations: Vec<ObjectId>,
    media: [f64; 4],
    bleed: [f64; 4],
    trim: [f64; 4],
}

/// One file, of one document or of several in turn.
#[derive(Default)]
pub struct Writer {
    assets: Assets,
    layers: Layers,
    pages: Vec<PageEntry>,
    resources: Resources,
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
        let dom = context.dom;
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
        let (id, dom) = (self.assets.objects.add(Dictionary::new()), context.dom);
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
        self.resources.append(resources);
        self.digest = digest(self.digest, &out);
        self.pages.push(PageEntry { id, content, annotations, media, bleed, trim });
        out.clear();
        self.buffer = out;
        match refusal.take() {
            Some((node, standard, cause)) => Err(standards::refusal(dom, node.unwrap_or(dom.root()), standard, cause)),
            None => Ok(()),
        }
    }

    pub fn end_document(&mut self, dom: &Dom) -> Result<()> {
        self.in_document = false;
        self.navigation.resolve_links(dom, &mut self.assets.objects);
        match (self.assets.structure.take(), &mut self.tree) {
            (Some(structure), Some(tree)) => structure.finish(dom, tree, &mut self.assets.objects),
            _ => Ok(()),
        }
    }

    pub fn finish(mut self) -> Result<Vec<u8>> {
        let (metadata, file) =
            self.metadata.ok_or_else(|| failure(Location::default(), "there is no page to write"))?;
        let failure = |cause: String| failure(file.clone(), cause);
        self.assets
            .embed_fonts()
            .map_err(|name| failure(format!("the font {name} is damaged and cannot be embedded")))?;
        let Assets { mut objects, standards, .. } = self.assets;
        let frame = frame::build(&self.pages, self.resources.dictionary(), self.layers, &metadata, &mut objects);
        let frame = frame.map_err(|cause| failure(format!("cannot build the PDF: {cause}")))?;
        self.navigation.finish(frame.catalog, &mut objects);
        if let Some(tree) = self.tree {
            tree.finish(frame.catalog, &mut objects);
        }
        standards::finish(&standards, &self.attachments, &metadata, frame.catalog, &mut objects).map_err(failure)?;
        Ok(frame.save(&objects, self.digest))
    }
}
