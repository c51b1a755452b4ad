//! Link annotations and the outline (ISO 32000-1 §12.3, §12.5.6.5).

use lopdf::{Dictionary, Object, ObjectId, dictionary};

use super::labels::PdfPageLabels;
use super::objects::{PendingObjects, number, numbers, text_string};
use crate::display::{Bookmark, Link, LinkTarget, Sheet, Transform};
use crate::dom::{Dom, NodeId};
use crate::export::syntax::Milli;
use crate::geom::{Point, Rect};

/// A point on a page, in the page's own units.
#[derive(Clone, Copy)]
struct PdfDestination(ObjectId, [f64; 2]);

impl From<PdfDestination> for Object {
    fn from(PdfDestination(page, [x, y]): PdfDestination) -> Object {
        vec![page.into(), "XYZ".into(), number(x), number(y), Object::Null].into()
    }
}

/// An item of the outline.
pub struct OutlineItem {
    pub level: u32,
    pub label: String,
    pub is_open: bool,
    /// `Dest` or `A`, and its value.
    pub goal: Option<(&'static str, Object)>,
}

#[derive(Default)]
pub struct PdfNavigation {
    /// Where each element begins, by its index.
    anchors: Vec<Option<PdfDestination>>,
    /// The annotations that wait for their destination.
    internal: Vec<(ObjectId, NodeId)>,
    /// Of the current document.
    bookmarks: Vec<OutlineItem>,
    outline: Option<OutlineLevel>,
    /// By `id`, for addresses such as `file.pdf#totals`.
    named: Dictionary,
    pub labels: PdfPageLabels,
}

/// In pt from the paper's bottom left corner.
fn on_paper(sheet: &Sheet, point: Point) -> [f64; 2] {
    [point.x - sheet.media.x, sheet.media.bottom() - point.y].map(|length| Milli::from(length.to_pt()).to_f64())
}

/// From px on the page to that.
pub fn to_paper(sheet: &Sheet) -> Transform {
    let [x, y] = on_paper(sheet, Point::ZERO);
    Transform::from_row(0.75, 0.0, 0.0, -0.75, x as f32, y as f32)
}

pub fn rectangle(sheet: &Sheet, rect: Rect) -> [f64; 4] {
    let [left, bottom] = on_paper(sheet, Point::new(rect.x, rect.bottom()));
    let [right, top] = on_paper(sheet, Point::new(rect.right(), rect.y));
    [left, bottom, right, top]
}

impl PdfNavigation {
    /// Gives the annotation of each of the `links`.
    pub fn add_page(
        &mut self,
        sheet: &Sheet,
        links: &[Link],
        page: ObjectId,
        objects: &mut PendingObjects,
    ) -> Vec<ObjectId> {
        const PRINT: i64 = 4;
        let destination = |point| PdfDestination(page, on_paper(sheet, point));
        self.labels.add_page(sheet.label.as_ref());
        for &(node, point) in &sheet.anchors {
            self.anchors.resize(self.anchors.len().max(node.index() + 1), None);
            self.anchors[node.index()].get_or_insert_with(|| destination(point));
        }
        sheet.named_places.iter().for_each(|(name, point)| self.named.set(&**name, destination(*point)));
        self.bookmarks.extend(sheet.bookmarks.iter().map(|&Bookmark { level, ref label, open, at }| OutlineItem {
            level,
            label: label.clone(),
            is_open: open,
            goal: Some(("Dest", destination(at).into())),
        }));
        let annotations = links.iter().map(|link| {
            let id = objects.add(dictionary! {
                "Type" => "Annot", "Subtype" => "Link", "Rect" => numbers(rectangle(sheet, link.rect)),
                "Border" => numbers([0, 0, 0]), "F" => PRINT,
            });
            match &link.target {
                LinkTarget::Element(node) => self.internal.push((id, *node)),
                LinkTarget::Named(name) => objects.set_key(id, "Dest", Object::Name(name.clone().into())),
                LinkTarget::Url(url) => {
                    objects.set_key(id, "A", dictionary! { "S" => "URI", "URI" => Object::string_literal(&**url) })
                }
            }
            id
        });
        annotations.collect()
    }

    pub fn end_document(&mut self, dom: &Dom, objects: &mut PendingObjects) {
        self.resolve_links(dom, objects);
        let bookmarks = std::mem::take(&mut self.bookmarks);
        self.add_outline(&bookmarks, objects);
    }

    pub fn add_outline(&mut self, entries: &[OutlineItem], objects: &mut PendingObjects) {
        if !entries.is_empty() {
            self.outline.get_or_insert_with(|| OutlineLevel::below(objects.reserve())).extend(entries, 0, objects);
        }
    }

    /// Gives the links within a document their destinations, once it has all its pages.
    fn resolve_links(&mut self, dom: &Dom, objects: &mut PendingObjects) {
        /// PDF/A allows no longer name.
        const LONGEST_NAME: usize = 127;
        if self.anchors.is_empty() {
            self.internal.clear();
            return;
        }
        for (node, element) in dom.elements() {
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
            if let Some(destination) = self.anchors[node.index()] {
                objects.set_key(annotation, "Dest", destination);
            }
        }
        self.anchors.clear();
    }

    pub fn finish(self, catalog: ObjectId, objects: &mut PendingObjects) {
        if let Some(outline) = self.outline {
            let id = outline.parent;
            let mut root = dictionary! { "Type" => "Outlines" };
            outline.close(&mut root, true, objects);
            objects.set(id, root);
            objects.set_key(catalog, "Outlines", id);
        }
        if let Some(labels) = self.labels.finish() {
            objects.set_key(catalog, "PageLabels", labels);
        }
        if !self.named.is_empty() {
            let named = objects.add(self.named);
            objects.set_key(catalog, "Dests", named);
        }
    }
}

/// The entries of the outline that have one parent. All but the last are complete, and may be written.
struct OutlineLevel {
    parent: ObjectId,
    first: Option<ObjectId>,
    last: Option<(ObjectId, Dictionary)>,
    /// How many of them and of their descendants are shown.
    shown: i64,
}

impl OutlineLevel {
    fn below(parent: ObjectId) -> OutlineLevel {
        OutlineLevel { parent, first: None, last: None, shown: 0 }
    }

    fn extend(&mut self, mut entries: &[OutlineItem], depth: u32, objects: &mut PendingObjects) {
        const DEEPEST: u32 = 64;
        while let [bookmark, following @ ..] = entries {
            let count = following.iter().take_while(|entry| entry.level > bookmark.level && depth < DEEPEST).count();
            let id = objects.reserve();
            let mut entry = dictionary! { "Title" => text_string(&bookmark.label), "Parent" => self.parent };
            if let Some((key, goal)) = &bookmark.goal {
                entry.set(*key, goal.clone());
            }
            if let Some((previous, mut before)) = self.last.take() {
                entry.set("Prev", previous);
                before.set("Next", id);
                objects.set(previous, before);
            }
            let mut children = OutlineLevel::below(id);
            children.extend(&following[..count], depth + 1, objects);
            self.shown += 1 + if bookmark.is_open { children.shown } else { 0 };
            children.close(&mut entry, bookmark.is_open, objects);
            self.first.get_or_insert(id);
            self.last = Some((id, entry));
            entries = &following[count..];
        }
    }

    fn close(self, parent: &mut Dictionary, is_open: bool, objects: &mut PendingObjects) {
        if let (Some(first), Some((last, entry))) = (self.first, self.last) {
            objects.set(last, entry);
            parent.set("First", first);
            parent.set("Last", last);
            parent.set("Count", if is_open { self.shown } else { -self.shown });
        }
    }
}
