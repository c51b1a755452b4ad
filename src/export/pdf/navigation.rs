//! Link annotations and the outline (ISO 32000-1 §12.3, §12.5.6.5).

use lopdf::{Dictionary, Object, ObjectId, dictionary};

use super::objects::{Objects, number, numbers, text_string};
use crate::display::{Bookmark, Sheet, Target};
use crate::dom::{Dom, NodeId};
use crate::export::syntax::Milli;
use crate::geom::{Point, Rect};

/// A point on a page, in the page's own units.
#[derive(Clone, Copy)]
struct Destination(ObjectId, [f64; 2]);

impl From<Destination> for Object {
    fn from(Destination(page, [x, y]): Destination) -> Object {
        vec![page.into(), "XYZ".into(), number(x), number(y), Object::Null].into()
    }
}

#[derive(Default)]
pub struct Navigation {
    /// Where each element begins, by its index.
    anchors: Vec<Option<Destination>>,
    /// The annotations that wait for their destination.
    internal: Vec<(ObjectId, NodeId)>,
    bookmarks: Vec<(Bookmark, Destination)>,
    /// By `id`, for addresses such as `file.pdf#totals`.
    named: Dictionary,
}

/// In pt from the paper's bottom left corner.
pub fn on_paper(sheet: &Sheet, point: Point) -> [f64; 2] {
    [point.x - sheet.media.x, sheet.media.bottom() - point.y].map(|length| Milli::from(length.to_pt()).to_f64())
}

pub fn rectangle(sheet: &Sheet, rect: Rect) -> [f64; 4] {
    let [left, bottom] = on_paper(sheet, Point::new(rect.x, rect.bottom()));
    let [right, top] = on_paper(sheet, Point::new(rect.right(), rect.y));
    [left, bottom, right, top]
}

impl Navigation {
    /// Gives the annotation of each of the sheet's links.
    pub fn add_page(&mut self, sheet: &Sheet, page: ObjectId, objects: &mut Objects) -> Vec<ObjectId> {
        const PRINT: i64 = 4;
        let destination = |point| Destination(page, on_paper(sheet, point));
        for &(node, point) in &sheet.anchors {
            self.anchors.resize(self.anchors.len().max(node.index() + 1), None);
            self.anchors[node.index()].get_or_insert_with(|| destination(point));
        }
        self.bookmarks.extend(sheet.bookmarks.iter().map(|bookmark| (bookmark.clone(), destination(bookmark.at))));
        let annotations = sheet.links.iter().map(|link| {
            let id = objects.add(dictionary! {
                "Type" => "Annot", "Subtype" => "Link", "Rect" => numbers(rectangle(sheet, link.rect)),
                "Border" => numbers([0, 0, 0]), "F" => PRINT,
            });
            match &link.target {
                Target::Element(node) => self.internal.push((id, *node)),
                Target::Url(url) => {
                    objects.set_key(id, "A", dictionary! { "S" => "URI", "URI" => Object::string_literal(&**url) })
                }
            }
            id
        });
        annotations.collect()
    }

    /// Gives the links within a document their destinations, once it has all its pages.
    pub fn resolve_links(&mut self, dom: &Dom, objects: &mut Objects) {
        /// PDF/A allows no longer name.
        const LONGEST_NAME: usize = 127;
        for (node, element) in dom.elements().take_while(|_| !self.anchors.is_empty()) {
            let id = element.id().filter(|id| id.len() <= LONGEST_NAME && !self.named.has(id.as_bytes()));
            if let (Some(id), Some(&Some(destination))) = (id, self.anchors.get(node.index())) {
                self.named.set(id, destination);
            }
        }
        if !self.internal.is_empty() {
            // An element with no box is where the next one is, or else the last.
            let mut next = self.anchors.iter().rev().find_map(|anchor| *anchor);
            self.anchors.resize(dom.node_count(), None);
            for node in dom.descendants(dom.root()).collect::<Vec<_>>().into_iter().rev() {
                next = self.anchors[node.index()].or(next);
                self.anchors[node.index()] = next;
            }
        }
        for (annotation, node) in self.internal.drain(..) {
            self.anchors[node.index()]
                .into_iter()
                .for_each(|destination| objects.set_key(annotation, "Dest", destination));
        }
        self.anchors.clear();
    }

    pub fn finish(self, catalog: ObjectId, objects: &mut Objects) {
        if !self.bookmarks.is_empty() {
            let root = objects.add(dictionary! { "Type" => "Outlines" });
            outline(&self.bookmarks, root, true, 0, objects);
            objects.set_key(catalog, "Outlines", root);
        }
        if !self.named.is_empty() {
            let named = objects.add(self.named);
            objects.set_key(catalog, "Dests", named);
        }
    }
}

/// Makes `entries` the descendants of `parent`, and gives how many of them are shown.
fn outline(
    entries: &[(Bookmark, Destination)],
    parent: ObjectId,
    open: bool,
    depth: u32,
    objects: &mut Objects,
) -> i64 {
    const DEEPEST: u32 = 64;
    let (mut rest, mut previous, mut shown) = (entries, None, 0);
    while let [(bookmark, destination), following @ ..] = rest {
        let children = following.iter().take_while(|entry| entry.0.level > bookmark.level && depth < DEEPEST).count();
        let id = objects
            .add(dictionary! { "Title" => text_string(&bookmark.label), "Parent" => parent, "Dest" => *destination });
        match previous.replace(id) {
            Some(previous) => {
                objects.set_key(id, "Prev", previous);
                objects.set_key(previous, "Next", id);
            }
            None => objects.set_key(parent, "First", id),
        }
        shown += 1 + outline(&following[..children], id, bookmark.open, depth + 1, objects);
        rest = &following[children..];
    }
    if let Some(last) = previous {
        objects.set_key(parent, "Last", last);
        objects.set_key(parent, "Count", if open { shown } else { -shown });
    }
    if open { shown } else { 0 }
}
