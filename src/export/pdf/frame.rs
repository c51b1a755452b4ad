//! The frame of the file, from printpdf: its catalog, pages, layers and document information.

use lopdf::{Dictionary, Document, Object, ObjectId, StringFormat, dictionary};
use printpdf::{Layer, LayerInternalId, PdfDocument, PdfPage, PdfSaveOptions, Pt};

use super::PageEntry;
use super::metadata::{Metadata, PRODUCER};
use super::objects::{Objects, numbers, references, text_string};
use crate::annotate::Layers;
use crate::export::syntax::digest;

pub struct Frame {
    pub catalog: ObjectId,
    info: ObjectId,
}

fn empty_document(pages: &[PageEntry], layers: Layers, metadata: &Metadata) -> Document {
    let mut document = PdfDocument::new(metadata.title.as_deref().unwrap_or_default());
    let info = &mut document.metadata.info;
    info.author = metadata.author.clone().unwrap_or_default();
    info.subject = metadata.subject.clone().unwrap_or_default();
    info.creator = metadata.creator.clone().unwrap_or_default();
    info.keywords.extend(metadata.keywords.clone());
    info.producer = PRODUCER.to_owned();
    // printpdf's own ids come from a counter that the whole process shares.
    for (index, name) in layers.names().enumerate() {
        let layer = Layer { creator: PRODUCER.to_owned(), ..Layer::new(name) };
        document.resources.layers.map.insert(LayerInternalId(format!("{index:02}")), layer);
    }
    let rect = |[left, bottom, right, top]: [f64; 4]| {
        let mut rect = printpdf::Rect::from_wh(Pt(right as f32), Pt(top as f32));
        (rect.x, rect.y) = (Pt(left as f32), Pt(bottom as f32));
        rect
    };
    let page = |page: &PageEntry| PdfPage {
        media_box: rect(page.media),
        trim_box: rect(page.trim),
        crop_box: rect(page.media),
        ops: Vec::new(),
    };
    document.pages = pages.iter().map(page).collect();
    document.to_lopdf_document(&PdfSaveOptions { optimize: false, ..PdfSaveOptions::default() }, &mut Vec::new())
}

/// Adds the frame to `objects`, with our content in its pages.
pub fn build(
    pages: &[PageEntry],
    mut resources: Dictionary,
    layers: Layers,
    metadata: &Metadata,
    objects: &mut Objects,
) -> lopdf::Result<Frame> {
    let mut document = empty_document(pages, layers, metadata);
    let (catalog, info) =
        (document.trailer.get(b"Root")?.as_reference()?, document.trailer.get(b"Info")?.as_reference()?);
    let kids = document.get_dictionary(document.catalog()?.get(b"Pages")?.as_reference()?)?.get(b"Kids")?.as_array()?;
    let theirs = kids.iter().map(Object::as_reference).collect::<lopdf::Result<Vec<_>>>()?;
    for (&id, page) in theirs.iter().zip(pages) {
        let is_trimmed = page.trim != page.media;
        let kept = |key: &[u8]| matches!(key, b"Type" | b"Parent" | b"MediaBox") || (key == b"TrimBox" && is_trimmed);
        retain(document.get_dictionary_mut(id)?, |key, _| kept(key));
    }
    // printpdf writes empty strings, a PDF/X key and the dates of 1970.
    retain(document.get_dictionary_mut(info)?, |key, value| {
        matches!(key, b"Title" | b"Author" | b"Subject" | b"Keywords" | b"Creator" | b"Producer")
            && value.as_str().is_ok_and(|utf16| utf16.len() > 2)
    });
    retain(document.catalog_mut()?, |key, _| !matches!(key, b"PageLayout" | b"PageMode"));
    let mut groups = Vec::new();
    if let Ok(properties) = document.catalog_mut()?.get_mut(b"OCProperties").and_then(Object::as_dict_mut) {
        properties.get_mut(b"D")?.as_dict_mut()?.set("Name", text_string("Annotation"));
        groups = properties.get(b"OCGs")?.as_array()?.iter().map(Object::as_reference).collect::<lopdf::Result<_>>()?;
    }
    for &group in &groups {
        retain(document.get_dictionary_mut(group)?, |key, _| matches!(key, b"Type" | b"Name"));
    }

    let mut frame = Objects::from(document.objects);
    let mut ours = theirs.into_iter().zip(pages.iter().map(|page| page.id)).collect();
    let [catalog, info] = [catalog, info].map(|id| objects.import(&mut frame, id, &mut ours));
    if !groups.is_empty() {
        let named = layers.names().zip(groups).map(|(name, group)| (name, ours[&group].into()));
        resources.set("Properties", Dictionary::from_iter(named));
    }
    let resources = objects.add(resources);
    for page in pages {
        objects.set_key(page.id, "Contents", page.content);
        objects.set_key(page.id, "Resources", resources);
        if page.trim != page.media {
            objects.set_key(page.id, "BleedBox", numbers(page.bleed));
        }
        if !page.annotations.is_empty() {
            objects.set_key(page.id, "Annots", references(page.annotations.iter().copied()));
        }
    }
    for (key, date) in [("CreationDate", &metadata.created), ("ModDate", &metadata.modified)] {
        date.iter().for_each(|date| objects.set_key(info, key, text_string(&date.for_pdf())));
    }
    metadata.lang.iter().for_each(|lang| objects.set_key(catalog, "Lang", text_string(lang)));
    Ok(Frame { catalog, info })
}

fn retain(dictionary: &mut Dictionary, keep: impl Fn(&[u8], &Object) -> bool) {
    dictionary.as_hashmap_mut().retain(|key, value| keep(key, value));
}

impl Frame {
    pub fn save(self, objects: &Objects, content_digest: u64) -> Vec<u8> {
        let id = [content_digest, digest(content_digest, &(objects.size() as u64).to_le_bytes())].map(u64::to_be_bytes);
        let id = Object::String(id.as_flattened().to_vec(), StringFormat::Hexadecimal);
        super::file::write(
            objects,
            dictionary! { "Root" => self.catalog, "Info" => self.info, "ID" => vec![id.clone(), id] },
        )
    }
}
