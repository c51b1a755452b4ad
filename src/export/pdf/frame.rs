//! The frame of the file: its catalog, its page tree and its document information (ISO 32000-1 §7.7, §14.3.3).

use lopdf::{Dictionary, Object, ObjectId, dictionary};

use super::content::StreamResources;
use super::layers::{Groups, add_groups};
use super::metadata::{Metadata, PRODUCER};
use super::objects::{PendingObjects, SetAll, numbers, references, text_string};
use crate::annotate::Layers;

/// Of a node of the page tree below its root. PDF/A allows an array 8,191 entries.
const MOST_KIDS: usize = 256;

/// A page's boxes, in its own units.
#[derive(Clone, Copy, Default)]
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
    resources: StreamResources,
}

pub struct PageTree {
    /// The root of the page tree, and its kids. A file with one leaf has that for its root.
    root: Option<(ObjectId, Vec<ObjectId>)>,
    leaf: Leaf,
    pub count: usize,
    groups: Option<Groups>,
    /// Whether it is PDF/X.
    is_for_press: bool,
}

impl Leaf {
    fn new(objects: &mut PendingObjects) -> Leaf {
        Leaf {
            id: objects.reserve(),
            kids: Vec::new(),
            resources_id: objects.reserve(),
            resources: StreamResources::default(),
        }
    }
}

fn node(kids: Vec<ObjectId>, count: usize) -> Dictionary {
    dictionary! { "Type" => "Pages", "Count" => count as i64, "Kids" => references(kids) }
}

impl PageTree {
    pub fn new(layers: Layers, is_for_press: bool, objects: &mut PendingObjects) -> lopdf::Result<PageTree> {
        let groups = if layers.is_empty() { None } else { Some(add_groups(layers, objects)?) };
        Ok(PageTree { root: None, leaf: Leaf::new(objects), count: 0, groups, is_for_press })
    }

    /// Enters a page in the tree, and gives its parent.
    pub fn add_kid(&mut self, id: ObjectId, objects: &mut PendingObjects) -> ObjectId {
        if self.leaf.kids.len() == MOST_KIDS {
            self.root.get_or_insert_with(|| (objects.reserve(), Vec::new()));
            let full = std::mem::replace(&mut self.leaf, Leaf::new(objects));
            close(full, self.root.as_mut(), self.groups.as_ref(), objects);
        }
        self.count += 1;
        self.leaf.kids.push(id);
        self.leaf.id
    }

    /// Gives the page's dictionary, without its content and annotations.
    pub fn add_page(
        &mut self,
        id: ObjectId,
        boxes: Boxes,
        resources: StreamResources,
        objects: &mut PendingObjects,
    ) -> Dictionary {
        let parent = self.add_kid(id, objects);
        self.leaf.resources.append(resources);
        let mut page = dictionary! {
            "Type" => "Page", "Parent" => parent, "MediaBox" => numbers(boxes.media),
            "Resources" => self.leaf.resources_id,
        };
        if boxes.trim != boxes.media || self.is_for_press {
            page.set("TrimBox", numbers(boxes.trim));
            page.set("BleedBox", numbers(boxes.bleed));
        }
        page
    }

    /// Completes the page tree, and gives the catalog. `imported` are the layers of other files, and whether each is shown.
    pub fn finish(
        mut self,
        metadata: &Metadata,
        imported: Vec<(Object, bool)>,
        objects: &mut PendingObjects,
    ) -> ObjectId {
        let tree = self.root.as_ref().map_or(self.leaf.id, |(root, _)| *root);
        close(self.leaf, self.root.as_mut(), self.groups.as_ref(), objects);
        if let Some((root, leaves)) = self.root {
            objects.set(root, node(leaves, self.count));
        }
        let mut catalog = dictionary! { "Type" => "Catalog", "Pages" => tree };
        if let Some(lang) = &metadata.lang {
            catalog.set("Lang", text_string(lang));
        }
        if self.groups.is_some() || !imported.is_empty() {
            catalog.set(
                "OCProperties",
                optional_content(self.groups.map(|groups| groups.properties).unwrap_or_default(), imported),
            );
        }
        objects.add(catalog)
    }

    pub fn information(&self, metadata: &Metadata) -> Dictionary {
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
        let mut information =
            Dictionary::from_iter(entries.into_iter().filter_map(|(key, text)| Some((key, text_string(&text?)))));
        if self.is_for_press {
            information.set_all(dictionary! { "GTS_PDFXVersion" => text_string("PDF/X-4"), "Trapped" => "False" });
        }
        information
    }
}

/// §8.11.4.2.
fn optional_content(mut properties: Dictionary, imported: Vec<(Object, bool)>) -> Dictionary {
    let add = |entries: &mut Dictionary, key: &str, group: &Object| match entries.get_mut(key.as_bytes()) {
        Ok(Object::Array(groups)) => groups.push(group.clone()),
        _ => entries.set(key, vec![group.clone()]),
    };
    let mut shown = properties.get(b"D").and_then(Object::as_dict).cloned().unwrap_or_default();
    // PDF/A asks for a name.
    shown.set("Name", text_string("Layers"));
    for (group, is_on) in imported {
        add(&mut properties, "OCGs", &group);
        add(&mut shown, "Order", &group);
        add(&mut shown, if is_on { "ON" } else { "OFF" }, &group);
    }
    properties.set("D", shown);
    properties
}

fn close(
    leaf: Leaf,
    root: Option<&mut (ObjectId, Vec<ObjectId>)>,
    groups: Option<&Groups>,
    objects: &mut PendingObjects,
) {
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
