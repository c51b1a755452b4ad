//! PDF. Each page is compressed as it comes; fonts, navigation and printpdf's frame of the file are added at the end.

mod content;
mod embed;
mod fonts;
mod frame;
mod images;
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

use lopdf::{Dictionary, ObjectId};
use rustc_hash::FxHashMap;

pub use standards::{Attachment, Standard};

use super::syntax::digest;
use super::{Context, Settings, failure};
use crate::diagnostic::{Error, Result};
use crate::display::{Sheet, Transform};
use crate::dom::Dom;
use crate::geom::Point;
use crate::image::ImageKey;
use content::{Content, Resources};
use navigation::{Navigation, on_paper, rectangle};
use objects::Objects;
use structure::Structure;

/// What the content streams of a document share.
pub struct Assets<'a> {
    dom: &'a Dom,
    settings: &'a Settings,
    objects: Objects,
    fonts: fonts::Fonts,
    images: FxHashMap<ImageKey, Option<ObjectId>>,
    letterings: FxHashMap<lettering::Key, ObjectId>,
    alphas: FxHashMap<u8, ObjectId>,
    structure: Option<Structure<'a>>,
    /// Whether the file is PDF/A.
    archival: bool,
    /// Whether glyphs are placed as exactly as readers can, at some cost in size.
    exact: bool,
    /// The first reason why the file cannot keep to its standards.
    refusal: Option<Error>,
}

struct PageEntry {
    id: ObjectId,
    content: ObjectId,
    annotations: Vec<ObjectId>,
    media: [f64; 4],
    bleed: [f64; 4],
    trim: [f64; 4],
}

pub struct Writer<'a> {
    assets: Assets<'a>,
    pages: Vec<PageEntry>,
    resources: Resources,
    navigation: Navigation,
    attachments: Vec<Attachment>,
    /// Of all content so far. The file's identifier comes from it.
    digest: u64,
    buffer: Vec<u8>,
}

impl<'a> Writer<'a> {
    pub fn new(settings: &'a Settings, context: Context<'a>) -> Writer<'a> {
        let (dom, exact) = (context.dom, context.round_metrics);
        let (objects, fonts, images, letterings, alphas, pages, resources, navigation) = Default::default();
        let structure = settings.standards.contains(&Standard::Ua1).then(|| Structure::new(dom));
        let archival = settings.standards.iter().any(|standard| standard.archival_part().is_some());
        let attachments = standards::attachments(settings, context);
        let checked = attachments.and_then(|files| standards::check_document(settings, &files, dom).map(|()| files));
        let (refusal, attachments) = (checked.as_ref().err().cloned(), checked.unwrap_or_default());
        let assets = Assets { dom, settings, objects, fonts, images, letterings, alphas, structure, archival, exact, refusal };
        Writer { assets, pages, resources, navigation, attachments, digest: 0, buffer: Vec::with_capacity(16 << 10) }
    }

    pub fn page(&mut self, sheet: &Sheet) -> Result<()> {
        let id = self.assets.objects.reserve();
        let [media, bleed, trim] = [sheet.media, sheet.bleed, sheet.trim].map(|rect| rectangle(sheet, rect));
        self.assets.check_paper(media);
        let tagged = self.assets.structure.as_mut().map(|structure| structure.start_page(id)).is_some();
        let mut content = Content::new(&mut self.assets, media.map(|edge| edge as f32), tagged);
        content.out = std::mem::take(&mut self.buffer);
        let [x, y] = on_paper(sheet, Point::ZERO);
        content.transform(Transform::from_row(0.75, 0.0, 0.0, -0.75, x as f32, y as f32));
        content.items(&sheet.items);

        let Content { mut out, resources, owners, .. } = content;
        let Assets { objects, structure, refusal, .. } = &mut self.assets;
        let content = objects.add_compressed(Dictionary::new(), &out);
        let mut annotations = self.navigation.add_page(sheet, id, objects);
        if let (Some(structure), Some(owners)) = (structure, owners) {
            structure.add_stream(None, owners);
            let mut links = sheet.links.iter();
            annotations.retain(|&id| links.next().is_some_and(|link| structure.add_link(link, id, objects)));
        }
        self.resources.append(resources);
        self.digest = digest(self.digest, &out);
        self.pages.push(PageEntry { id, content, annotations, media, bleed, trim });
        out.clear();
        self.buffer = out;
        refusal.take().map_or(Ok(()), Err)
    }

    pub fn finish(mut self) -> Result<Vec<u8>> {
        let dom = self.assets.dom;
        self.assets.embed_fonts().map_err(|name| failure(dom, format!("the font {name} is damaged and cannot be embedded")))?;
        let Assets { mut objects, settings, structure, .. } = self.assets;
        let metadata = metadata::Metadata::of(dom);
        let frame = frame::build(&self.pages, self.resources.dictionary(), settings.layers, &metadata, &mut objects);
        let frame = frame.map_err(|cause| failure(dom, format!("cannot build the PDF: {cause}")))?;
        if let Some(outline) = self.navigation.finish(dom, &mut objects) {
            objects.set_key(frame.catalog, "Outlines", outline);
        }
        if let Some(structure) = structure {
            structure.finish(frame.catalog, &mut objects)?;
        }
        standards::finish(&settings.standards, &self.attachments, &metadata, frame.catalog, &mut objects).map_err(|cause| failure(dom, cause))?;
        frame.save(objects, self.digest).map_err(|cause| failure(dom, format!("cannot write the PDF: {cause}")))
    }
}
