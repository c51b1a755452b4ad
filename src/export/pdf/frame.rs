//! The frame of the file: its catalog, its page tree and its document information (ISO 32000-1 §7.7, §14.3.3).

use lopdf::{Dictionary, Object, ObjectId, StringFormat, dictionary};

use super::PageEntry;
use super::metadata::{Metadata, PRODUCER};
use super::objects::{Objects, numbers, references, text_string};
use crate::annotate::Layers;
use crate::export::syntax::digest;

pub struct Frame {
    pub catalog: ObjectId,
    info: ObjectId,
}

/// Adds the frame to `objects`, and completes each page's dictionary.
pub fn build(
    pages: &[PageEntry],
    mut resources: Dictionary,
    layers: Layers,
    metadata: &Metadata,
    objects: &mut Objects,
) -> lopdf::Result<Frame> {
    let kids = references(pages.iter().map(|page| page.id));
    let tree = objects.add(dictionary! { "Type" => "Pages", "Count" => pages.len() as i64, "Kids" => kids });
    let mut catalog = dictionary! { "Type" => "Catalog", "Pages" => tree };
    if let Some(lang) = &metadata.lang {
        catalog.set("Lang", text_string(lang));
    }
    if !layers.is_empty() {
        let groups = super::layers::add_groups(layers, objects)?;
        catalog.set("OCProperties", groups.properties);
        resources.set("Properties", groups.by_name);
    }
    let resources = objects.add(resources);
    for page in pages {
        objects.set_key(page.id, "Type", "Page");
        objects.set_key(page.id, "Parent", tree);
        objects.set_key(page.id, "MediaBox", numbers(page.media));
        objects.set_key(page.id, "Contents", page.content);
        objects.set_key(page.id, "Resources", resources);
        if page.trim != page.media {
            objects.set_key(page.id, "TrimBox", numbers(page.trim));
            objects.set_key(page.id, "BleedBox", numbers(page.bleed));
        }
        if !page.annotations.is_empty() {
            objects.set_key(page.id, "Annots", references(page.annotations.iter().copied()));
        }
    }
    Ok(Frame { catalog: objects.add(catalog), info: objects.add(information(metadata)) })
}

fn information(metadata: &Metadata) -> Dictionary {
    let entries = [
        ("Title", metadata.title.clone()),
        ("Author", metadata.author.clone()),
        ("Subject", metadata.subject.clone()),
        ("Keywords", metadata.keywords.clone()),
        ("Creator", metadata.creator.clone()),
        ("Producer", Some(PRODUCER.into())),
        ("CreationDate", metadata.created.map(|date| date.for_pdf())),
        ("ModDate", metadata.modified.map(|date| date.for_pdf())),
    ];
    Dictionary::from_iter(entries.into_iter().filter_map(|(key, text)| Some((key, text_string(&text?)))))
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
