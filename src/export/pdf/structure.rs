//! The structure tree of a tagged PDF: the document's elements, each with its marked content (ISO 32000-1 §14.7).

use lopdf::{Dictionary, Object, ObjectId, dictionary};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Standard;
use super::metadata::language_tag;
use super::objects::{PendingObjects, SetAll, references, text_string};
use super::reading::{ReadingOrder, ReadingPosition};
use super::roles::{TagRole, alternative, formula_alternative, role};
use super::standards::refusal;
use super::tags::{Kid, StructureTag};
use crate::diagnostic::Result;
use crate::display::{Link, LinkTarget, TextPart};
use crate::dom::{Dom, NodeId};
use crate::export::PaintContext;
use crate::style::Display;

/// The root, which the documents of a file share.
pub struct StructureTree {
    root: ObjectId,
    documents: Vec<ObjectId>,
    /// Keys and values of the parent tree.
    parents: Vec<Object>,
}

impl StructureTree {
    pub fn new(objects: &mut PendingObjects) -> StructureTree {
        StructureTree { root: objects.reserve(), documents: Vec::new(), parents: Vec::new() }
    }

    pub fn finish(self, catalog: ObjectId, objects: &mut PendingObjects) {
        let parents = objects.add(dictionary! { "Nums" => self.parents });
        let root =
            dictionary! { "Type" => "StructTreeRoot", "K" => references(self.documents), "ParentTree" => parents };
        objects.set(self.root, root);
        objects.set_key(catalog, "StructTreeRoot", self.root);
        objects.set_key(catalog, "MarkInfo", dictionary! { "Marked" => true });
    }
}

/// Whose a marked content is, and where it is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct MarkedContent {
    element: NodeId,
    pub tag: &'static str,
    position: ReadingPosition,
}

/// The elements of one document.
pub struct Structure {
    /// PDF/UA if that is asked for, as it forbids the most.
    standard: Standard,
    /// For each structure element, the one around it.
    outer: FxHashMap<NodeId, NodeId>,
    /// For each node, the nearest structure element that is it or holds it. An artifact has none.
    holders: Vec<Option<(NodeId, &'static str)>>,
    /// The parts of tables that have `display: none`.
    undisplayed: FxHashSet<NodeId>,
    order: ReadingOrder,
    kids: FxHashMap<NodeId, Vec<(ReadingPosition, WaitingKid)>>,
    page: ObjectId,
    pages: Vec<ObjectId>,
    parents: Vec<Parent>,
    /// The stated levels of the headings that the next one may be under.
    headings: Vec<&'static str>,
}

/// An entry of the parent tree: a page, a form or an annotation, and the element of each of its parts.
struct Parent {
    object: ObjectId,
    page: ObjectId,
    is_annotation: bool,
    elements: Vec<ObjectId>,
}

enum WaitingKid {
    Element(NodeId),
    Ready(Kid),
}

impl Structure {
    pub fn new(PaintContext { dom, styles, .. }: PaintContext, standard: Standard) -> Structure {
        let mut holders: Vec<Option<(NodeId, &str)>> = vec![None; dom.node_count()];
        let mut undisplayed = FxHashSet::default();
        for (node, element) in dom.elements() {
            let around = dom.parent(node).map_or(Some((node, "")), |parent| holders[parent.index()]);
            holders[node.index()] = around.and_then(|around| match role(dom, node, element, around.1) {
                _ if around.1 == "Figure" => Some(around),
                TagRole::Transparent => Some(around),
                TagRole::Artifact => None,
                TagRole::Tag(tag) => Some((node, tag)),
            });
            if matches!(element.name(), "thead" | "tbody" | "tfoot" | "tr" | "th" | "td")
                && styles.get(node).is_none_or(|style| style.display() == Display::None)
            {
                undisplayed.insert(node);
            }
        }
        let around = |node: NodeId| Some((node, holders[dom.parent(node)?.index()]?.0));
        let outer = dom.elements().filter(|(node, _)| holders[node.index()].is_some_and(|holder| holder.0 == *node));
        let outer = outer.filter_map(|(node, _)| around(node)).collect();
        Structure {
            standard,
            outer,
            holders,
            undisplayed,
            order: ReadingOrder::new(dom),
            kids: FxHashMap::default(),
            page: (0, 0),
            pages: Vec::new(),
            parents: Vec::new(),
            headings: Vec::new(),
        }
    }

    pub fn holder(&self, node: NodeId) -> Option<(NodeId, &'static str)> {
        *self.holders.get(node.index())?
    }

    /// For the next thing that is painted of an element. None for an artifact.
    pub fn mark(&mut self, owner: NodeId, text: Option<(&str, TextPart)>) -> Option<MarkedContent> {
        let (element, tag) = self.holder(owner)?;
        Some(MarkedContent { element, tag, position: self.order.next(owner, text) })
    }

    pub fn start_page(&mut self, page: ObjectId) {
        self.page = page;
        self.pages.push(page);
    }

    /// Takes each marked content of the page, or of a form on it.
    pub fn add_stream(&mut self, form: Option<ObjectId>, marks: Vec<MarkedContent>) {
        for (number, mark) in marks.iter().enumerate() {
            self.add_kid(mark.element, mark.position, WaitingKid::Ready(Kid::Part(self.parents.len(), number)));
        }
        if !marks.is_empty() {
            let (page, elements) = (self.page, vec![(0, 0); marks.len()]);
            self.parents.push(Parent { object: form.unwrap_or(page), page, is_annotation: false, elements });
        }
    }

    fn annotation(&mut self, object: ObjectId) -> Kid {
        self.parents.push(Parent { object, page: self.page, is_annotation: true, elements: vec![(0, 0)] });
        Kid::Part(self.parents.len() - 1, 0)
    }

    /// False for a link in decoration, which has no place in the tree.
    pub fn add_link(&mut self, dom: &Dom, link: &Link, annotation: ObjectId, objects: &mut PendingObjects) -> bool {
        if self.holder(link.node) != Some((link.node, "Link")) {
            return false;
        }
        let words = dom.text_content(link.node).split_whitespace().collect::<Vec<_>>().join(" ");
        let described = dom.descendants(link.node).find_map(|node| alternative(dom, node));
        let address =
            if let LinkTarget::Url(url) = &link.target { url } else { dom.attr(link.node, "href").unwrap_or("#") };
        let contents =
            [&words, described.as_deref().unwrap_or_default(), address].into_iter().find(|text| !text.is_empty());
        objects.set_key(annotation, "Contents", text_string(contents.unwrap_or("#")));
        let kid = self.annotation(annotation);
        self.add_kid(link.node, ReadingPosition::MAX, WaitingKid::Ready(kid));
        true
    }

    /// A field is read even where it stands in decoration, as it can still be filled in.
    pub fn add_widget(&mut self, dom: &Dom, control: NodeId, widget: ObjectId, label: Option<&str>) {
        let mut form = StructureTag::new("Form", control, vec![self.annotation(widget)]);
        if let Some(label) = label {
            form.entries.set("Alt", text_string(label));
        }
        let around =
            dom.ancestors(control).skip(1).find_map(|node| self.holder(node).filter(|holder| holder.1 != "Figure"));
        self.add_kid(
            around.map_or(dom.root(), |holder| holder.0),
            self.order.start(control),
            WaitingKid::Ready(Kid::Tag(form)),
        );
    }

    fn add_kid(&mut self, element: NodeId, position: ReadingPosition, kid: WaitingKid) {
        let is_new = !self.kids.contains_key(&element);
        self.kids.entry(element).or_default().push((position, kid));
        if is_new && let Some(&parent) = self.outer.get(&element) {
            self.add_kid(parent, self.order.start(element), WaitingKid::Element(element));
        }
    }

    pub fn finish(mut self, dom: &Dom, tree: &mut StructureTree, objects: &mut PendingObjects) -> Result<()> {
        let (document, _) = self.element(dom, dom.root())?;
        tree.documents.push(self.write(dom, document, tree.root, objects));
        for (key, parent) in (tree.parents.len() as i64 / 2..).zip(self.parents) {
            let (name, value) = match parent.is_annotation {
                true => ("StructParent", parent.elements[0].into()),
                false => ("StructParents", references(parent.elements)),
            };
            objects.set_key(parent.object, name, key);
            tree.parents.extend([Object::Integer(key), value]);
        }
        self.pages.iter().for_each(|&page| objects.set_key(page, "Tabs", "S"));
        Ok(())
    }

    fn tag(&self, node: NodeId) -> Option<&'static str> {
        self.holder(node).filter(|holder| holder.0 == node).map(|holder| holder.1)
    }

    /// In source order. Cells with nothing to read are kept, as they keep the others in their columns.
    fn ordered_kids(&mut self, dom: &Dom, node: NodeId, name: &str) -> Vec<(ReadingPosition, WaitingKid)> {
        let mut kids = Vec::new();
        let is_track = matches!(name, "Table" | "THead" | "TBody" | "TFoot" | "TR");
        for child in dom.children(node).filter(|child| is_track && !self.undisplayed.contains(child)) {
            let kid = match self.tag(child) {
                Some("THead" | "TBody" | "TFoot" | "TR" | "TH" | "TD") if self.kids.contains_key(&child) => continue,
                Some("THead" | "TBody" | "TFoot" | "TR" | "TH" | "TD") => WaitingKid::Element(child),
                _ if name == "TR" && (dom.is_html(child, "td") || dom.is_html(child, "th")) => {
                    WaitingKid::Ready(Kid::Tag(StructureTag {
                        spans: spans(dom, child),
                        ..StructureTag::new("TD", child, Vec::new())
                    }))
                }
                _ => continue,
            };
            kids.push((self.order.start(child), kid));
        }
        kids.extend(self.kids.remove(&node).unwrap_or_default());
        kids.sort_by_key(|kid| kid.0);
        kids
    }

    /// Its tag, and what had to be moved out of that.
    fn element(&mut self, dom: &Dom, node: NodeId) -> Result<(StructureTag, Vec<Kid>)> {
        let mut tag = StructureTag::new(self.tag(node).unwrap_or("Document"), node, Vec::new());
        for (_, kid) in self.ordered_kids(dom, node, tag.name) {
            match kid {
                WaitingKid::Ready(kid) => tag.kids.push(kid),
                WaitingKid::Element(inner) => {
                    let (inner, strays) = self.element(dom, inner)?;
                    tag.kids.extend([Kid::Tag(inner)].into_iter().chain(strays));
                }
            }
        }
        let strays = tag.mend();
        let refused = |node, cause: &str| refusal(dom.location(node), self.standard, cause);
        if let Some(lang) = dom.element(node).and_then(|element| element.lang()).filter(|lang| !lang.trim().is_empty())
        {
            let cause = format!("needs a language tag, such as en or de-CH, and {lang:?} is none");
            tag.entries.set("Lang", text_string(&language_tag(lang).ok_or_else(|| refused(node, &cause))?));
        }
        let is_strict = self.standard == Standard::Ua1;
        match tag.name {
            "Figure" => match alternative(dom, node) {
                Some(text) => tag.entries.set("Alt", text_string(&text)),
                None if is_strict => {
                    return Err(refused(
                        node,
                        "needs a description of this image; add alt, or alt=\"\" if it only decorates",
                    ));
                }
                None => {}
            },
            "Formula" => tag.entries.set("Alt", text_string(&formula_alternative(dom, node))),
            "Table" if is_strict && let Some((row, cause)) = tag.irregular_row() => return Err(refused(row, &cause)),
            "TH" | "TD" => tag.spans = spans(dom, node),
            _ => {}
        }
        Ok((tag, strays))
    }

    fn write(&mut self, dom: &Dom, tag: StructureTag, parent: ObjectId, objects: &mut PendingObjects) -> ObjectId {
        let id = objects.reserve();
        let mut element = dictionary! { "Type" => "StructElem", "S" => tag.name, "P" => parent };
        // PDF/UA lets no level be skipped, so a heading's level is its depth in the outline.
        if matches!(tag.name, "H1" | "H2" | "H3" | "H4" | "H5" | "H6") {
            self.headings.retain(|&outer| outer < tag.name);
            self.headings.push(tag.name);
            element.set("S", format!("H{}", self.headings.len()));
        }
        if tag.name == "TH" || tag.spans != [1, 1] {
            element.set("A", cell_attributes(dom, &tag));
        }
        element.set_all(tag.entries);
        let mut kids = Vec::with_capacity(tag.kids.len());
        for kid in tag.kids {
            kids.push(match kid {
                Kid::Tag(inner) => self.write(dom, inner, id, objects).into(),
                Kid::Part(entry, number) => self.parents[entry].adopt(number, id, &mut element),
            });
        }
        element.set("K", Object::Array(kids));
        objects.set(id, element);
        id
    }
}

impl Parent {
    /// Gives one of its parts to an element, and returns the reference to that part.
    fn adopt(&mut self, number: usize, id: ObjectId, element: &mut Dictionary) -> Object {
        self.elements[number] = id;
        if self.is_annotation {
            return dictionary! { "Type" => "OBJR", "Pg" => self.page, "Obj" => self.object }.into();
        }
        let mut part = dictionary! { "Type" => "MCR", "Pg" => self.page, "MCID" => number as i64 };
        if self.object != self.page {
            part.set("Stm", self.object);
        } else if element.get(b"Pg").and_then(Object::as_reference).unwrap_or(self.page) == self.page {
            // On the element's own page the number says all.
            element.set("Pg", self.page);
            return Object::Integer(number as i64);
        }
        part.into()
    }
}

fn cell_attributes(dom: &Dom, &StructureTag { name, node, spans: [columns, rows], .. }: &StructureTag) -> Dictionary {
    let mut attributes = dictionary! { "O" => "Table", "ColSpan" => columns as i64, "RowSpan" => rows as i64 };
    if name == "TH" {
        let heads_row = dom.parent(node).is_some_and(|row| dom.children(row).any(|cell| dom.is_html(cell, "td")));
        let in_head = dom.ancestors(node).nth(2).is_some_and(|group| dom.is_html(group, "thead"));
        let is_row = dom.attr(node, "scope").map_or(heads_row && !in_head, |scope| scope.starts_with("row"));
        attributes.set("Scope", if is_row { "Row" } else { "Column" });
    }
    attributes
}

/// The columns and the rows that a cell asks for.
fn spans(dom: &Dom, cell: NodeId) -> [usize; 2] {
    let [columns, rows] =
        ["colspan", "rowspan"].map(|name| dom.attr(cell, name).and_then(|n| n.trim().parse().ok()).unwrap_or(1usize));
    [columns.clamp(1, 1000), if rows == 0 { usize::MAX } else { rows }]
}
