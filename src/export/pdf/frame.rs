//! The frame of the file: its catalog, its page tree and its document information (ISO 32000-1 §7.7, §14.3.3).

use lopdf::{Dictionary, Object, ObjectId, dictionary};

use super::content::Resources;
use super::layers::{Groups, add_groups};
use super::metadata::{Metadata, PRODUCER};
use super::objects::{Objects, numbers, references, text_string};
use crate::annotate::Layers;

/// Of a node of the page tree below its root. PDF/A allows an array 8,191 entries.
const MOST_KIDS: usize = 256;

/// A page's boxes, in its own units.
pub struct Boxes {
    pub media: [f64; 4],
    pub bleed: [f64; 4],
    pub trim: [f64; 4],
}

/// Pages that share a node of the page tree, and a dictionary of resources.
struct Leaf {
    id: ObjectId,
    kids: Vec<ObjectId>,
    resources_id: ObjectId,
    resources: Resources,
}

pub struct Frame {
    /// The root of the page tree, and its kids. A file with one leaf has that for its root.
    root: Option<(ObjectId, Vec<ObjectId>)>,
    leaf: Leaf,
    count: usize,
    groups: Option<Groups>,
}

impl Leaf {
    fn new(objects: &mut Objects) -> Leaf {
        Leaf {
            id: objects.reserve(),
            kids: Vec::new(),
            resources_id: objects.reserve(),
            resources: Resources::default(),
        }
    }
}

fn node(kids: Vec<ObjectId>, count: usize) -> Dictionary {
    dictionary! { "Type" => "Pages", "Count" => count as i64, "Kids" => references(kids) }
}

impl Frame {
    pub fn new(layers: Layers, objects: &mut Objects) -> lopdf::Result<Frame> {
        let groups = if layers.is_empty() { None } else { Some(add_groups(layers, objects)?) };
        Ok(Frame { root: None, leaf: Leaf::new(objects), count: 0, groups })
    }

    /// Gives the page's dictionary, without its content and annotations.
    pub fn add_page(&mut self, id: ObjectId, boxes: Boxes, resources: Resources, objects: &mut Objects) -> Dictionary {
        if self.leaf.kids.len() == MOST_KIDS {
            self.root.get_or_insert_with(|| (objects.reserve(), Vec::new()));
            let full = std::mem::replace(&mut self.leaf, Leaf::new(objects));
            close(full, self.root.as_mut(), self.groups.as_ref(), objects);
        }
        self.count += 1;
        self.leaf.kids.push(id);
        self.leaf.resources.append(resources);
        let mut page = dictionary! {
            "Type" => "Page", "Parent" => self.leaf.id, "MediaBox" => numbers(boxes.media),
            "Resources" => self.leaf.resources_id,
        };
        if boxes.trim != boxes.media {
            page.set("TrimBox", numbers(boxes.trim));
            page.set("BleedBox", numbers(boxes.bleed));
        }
        page
    }

    /// Completes the page tree, and gives the catalog.
    pub fn finish(mut self, metadata: &Metadata, objects: &mut Objects) -> ObjectId {
        let tree = self.root.as_ref().map_or(self.leaf.id, |(root, _)| *root);
        close(self.leaf, self.root.as_mut(), self.groups.as_ref(), objects);
        if let Some((root, leaves)) = self.root {
            objects.set(root, node(leaves, self.count));
        }
        let mut catalog = dictionary! { "Type" => "Catalog", "Pages" => tree };
        if let Some(lang) = &metadata.lang {
            catalog.set("Lang", text_string(lang));
        }
        if let Some(groups) = self.groups {
            catalog.set("OCProperties", groups.properties);
        }
        objects.add(catalog)
    }
}

fn close(leaf: Leaf, root: Option<&mut (ObjectId, Vec<ObjectId>)>, groups: Option<&Groups>, objects: &mut Objects) {
    let mut resources = leaf.resources.dictionary();
    if let Some(groups) = groups {
        resources.set("Properties", groups.by_name.clone());
    }
    objects.set(leaf.resources_id, resources);
    let count = leaf.kids.len();
    let mut node = node(leaf.kids, count);
    if let Some((root, leaves)) = root {
        node.set("Parent", Object::Reference(*root));
        leaves.push(leaf.id);
    }
    objects.set(leaf.id, node);
}

pub fn information(metadata: &Metadata) -> Dictionary {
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
