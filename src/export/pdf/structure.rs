//! The structure tree of a tagged PDF: the document's elements, each with its marked content (ISO 32000-1 §14.7).

use lopdf::{Dictionary, Object, ObjectId, dictionary};
use rustc_hash::FxHashMap;

use super::Standard;
use super::objects::{Objects, references, text_string};
use super::roles::{Role, alternative, formula_alternative, role};
use super::standards::refusal;
use crate::diagnostic::Result;
use crate::display::{Link, Target};
use crate::dom::{Dom, NodeId};

/// The root, which the documents of a file share.
pub struct StructureTree {
    root: ObjectId,
    documents: Vec<ObjectId>,
    /// Keys and values of the parent tree.
    parents: Vec<Object>,
}

impl StructureTree {
    pub fn new(objects: &mut Objects) -> StructureTree {
        StructureTree { root: objects.reserve(), documents: Vec::new(), parents: Vec::new() }
    }

    pub fn finish(self, catalog: ObjectId, objects: &mut Objects) {
        let parents = objects.add(dictionary! { "Nums" => self.parents });
        let root =
            dictionary! { "Type" => "StructTreeRoot", "K" => references(self.documents), "ParentTree" => parents };
        objects.set(self.root, root);
        objects.set_key(catalog, "StructTreeRoot", self.root);
        objects.set_key(catalog, "MarkInfo", dictionary! { "Marked" => true });
    }
}

/// The elements of one document.
pub struct Structure {
    /// For each structure element, the one around it.
    outer: FxHashMap<NodeId, NodeId>,
    /// For each node, the nearest structure element that is it or holds it. An artifact has none.
    holders: Vec<Option<(NodeId, &'static str)>>,
    kids: FxHashMap<NodeId, Vec<Kid>>,
    page: ObjectId,
    pages: Vec<ObjectId>,
    /// By key in the parent tree: the page, form or annotation, and the elements that its parts belong to.
    parents: Vec<(ObjectId, Parents)>,
    /// The stated levels of the headings that the next one may be under.
    headings: Vec<&'static str>,
    ids: FxHashMap<NodeId, ObjectId>,
}

enum Parents {
    Content(Vec<NodeId>),
    Annotation(NodeId),
}

enum Kid {
    Element(NodeId),
    /// A marked content or an annotation.
    Part(Dictionary),
}

impl Structure {
    pub fn new(dom: &Dom) -> Structure {
        let mut holders: Vec<Option<(NodeId, &str)>> = vec![None; dom.node_count()];
        for (node, element) in dom.elements() {
            let around = dom.parent(node).map_or(Some((node, "")), |parent| holders[parent.index()]);
            holders[node.index()] = around.and_then(|around| match role(dom, node, element, around.1) {
                _ if around.1 == "Figure" => Some(around),
                Role::Transparent => Some(around),
                Role::Artifact => None,
                Role::Tag(tag) => Some((node, tag)),
            });
        }
        let around = |node: NodeId| Some((node, holders[dom.parent(node)?.index()]?.0));
        let outer = dom.elements().filter(|(node, _)| holders[node.index()].is_some_and(|holder| holder.0 == *node));
        let outer = outer.filter_map(|(node, _)| around(node)).collect();
        let (kids, pages, parents, headings, ids) = Default::default();
        Structure { outer, holders, kids, page: (0, 0), pages, parents, headings, ids }
    }

    pub fn holder(&self, node: NodeId) -> Option<(NodeId, &'static str)> {
        *self.holders.get(node.index())?
    }

    pub fn start_page(&mut self, page: ObjectId) {
        self.page = page;
        self.pages.push(page);
    }

    /// Takes the element of each marked content of the page, or of a form on it.
    pub fn add_stream(&mut self, form: Option<ObjectId>, owners: Vec<NodeId>) {
        for (number, &owner) in (0..).zip(&owners) {
            let mut part = dictionary! { "Type" => "MCR", "Pg" => self.page, "MCID" => number };
            form.into_iter().for_each(|form| part.set("Stm", form));
            self.add_kid(owner, Kid::Part(part));
        }
        if !owners.is_empty() {
            self.parents.push((form.unwrap_or(self.page), Parents::Content(owners)));
        }
    }

    /// False for a link in decoration, which has no place in the tree.
    pub fn add_link(&mut self, dom: &Dom, link: &Link, annotation: ObjectId, objects: &mut Objects) -> bool {
        if self.holder(link.node) != Some((link.node, "Link")) {
            return false;
        }
        let words = dom.text_content(link.node).split_whitespace().collect::<Vec<_>>().join(" ");
        let described = dom.descendants(link.node).find_map(|node| alternative(dom, node));
        let address =
            if let Target::Url(url) = &link.target { url } else { dom.attr(link.node, "href").unwrap_or("#") };
        let contents =
            [&words, described.as_deref().unwrap_or_default(), address].into_iter().find(|text| !text.is_empty());
        objects.set_key(annotation, "Contents", text_string(contents.unwrap_or("#")));
        self.add_kid(link.node, Kid::Part(dictionary! { "Type" => "OBJR", "Pg" => self.page, "Obj" => annotation }));
        self.parents.push((annotation, Parents::Annotation(link.node)));
        true
    }

    fn add_kid(&mut self, element: NodeId, kid: Kid) {
        let is_new = !self.kids.contains_key(&element);
        self.kids.entry(element).or_default().push(kid);
        if let Some(&parent) = self.outer.get(&element).filter(|_| is_new) {
            self.add_kid(parent, Kid::Element(element));
        }
    }

    pub fn finish(mut self, dom: &Dom, tree: &mut StructureTree, objects: &mut Objects) -> Result<()> {
        tree.documents.push(self.element(dom, dom.root(), tree.root, objects)?);
        for (key, (id, parents)) in (tree.parents.len() as i64 / 2..).zip(&self.parents) {
            let (name, value) = match parents {
                Parents::Content(owners) => ("StructParents", references(owners.iter().map(|owner| self.ids[owner]))),
                Parents::Annotation(link) => ("StructParent", self.ids[link].into()),
            };
            objects.set_key(*id, name, key);
            tree.parents.extend([Object::Integer(key), value]);
        }
        self.pages.iter().for_each(|&page| objects.set_key(page, "Tabs", "S"));
        Ok(())
    }

    fn tag(&self, node: NodeId) -> Option<&'static str> {
        self.holder(node).filter(|holder| holder.0 == node).map(|holder| holder.1)
    }

    /// In reading order. Empty cells are kept, as they keep the others in their columns.
    fn ordered_kids(&mut self, dom: &Dom, node: NodeId, tag: &str) -> Vec<Kid> {
        let mut kids = self.kids.remove(&node).unwrap_or_default();
        if matches!(tag, "THead" | "TBody" | "TFoot" | "TR") {
            let is_track = |&child: &NodeId| matches!(self.tag(child), Some("TR" | "TH" | "TD"));
            let empty = dom.children(node).filter(is_track).filter(|child| !self.kids.contains_key(child));
            kids.extend(empty.map(Kid::Element));
        }
        if kids.iter().all(|kid| matches!(kid, Kid::Element(_))) {
            kids.sort_by_key(|kid| if let Kid::Element(node) = kid { Some(*node) } else { None });
        }
        kids
    }

    fn element(&mut self, dom: &Dom, node: NodeId, parent: ObjectId, objects: &mut Objects) -> Result<ObjectId> {
        let tag = self.tag(node).unwrap_or("Document");
        let id = objects.add(self.header(dom, node, tag, parent)?);
        let child =
            |tag: &str, parent: ObjectId, objects: &mut Objects| objects.add(dictionary! { "S" => tag, "P" => parent });
        let body = if tag == "LI" { child("LBody", id, objects) } else { id };
        self.ids.insert(node, body);
        let mut kids = Vec::new();
        for kid in self.ordered_kids(dom, node, tag) {
            kids.push(match kid {
                Kid::Part(part) => part.into(),
                // A list holds nothing but items and lists.
                Kid::Element(inner) if tag == "L" && !matches!(self.tag(inner), Some("LI" | "L")) => {
                    let item = child("LI", id, objects);
                    let body = child("LBody", item, objects);
                    let inner = self.element(dom, inner, body, objects)?;
                    objects.set_key(item, "K", body);
                    objects.set_key(body, "K", inner);
                    item.into()
                }
                Kid::Element(inner) => self.element(dom, inner, body, objects)?.into(),
            });
        }
        objects.set_key(body, "K", Object::Array(kids));
        if body != id {
            objects.set_key(id, "K", body);
        }
        Ok(id)
    }

    fn header(&mut self, dom: &Dom, node: NodeId, tag: &'static str, parent: ObjectId) -> Result<Dictionary> {
        let mut header = dictionary! { "Type" => "StructElem", "S" => tag, "P" => parent };
        if let Some(lang) = dom.element(node).and_then(|element| element.lang()).filter(|lang| !lang.is_empty()) {
            header.set("Lang", text_string(&lang.trim().replace('_', "-")));
        }
        match tag {
            // PDF/UA lets no level be skipped, so a heading's level is its depth in the outline.
            "H1" | "H2" | "H3" | "H4" | "H5" | "H6" => {
                self.headings.retain(|&outer| outer < tag);
                self.headings.push(tag);
                header.set("S", format!("H{}", self.headings.len()));
            }
            "Figure" => {
                let cause = "needs a description of this image; add alt, or alt=\"\" if it only decorates";
                let text = alternative(dom, node).ok_or_else(|| refusal(dom, node, Standard::Ua1, cause))?;
                header.set("Alt", text_string(&text));
            }
            "Formula" => header.set("Alt", text_string(&formula_alternative(dom, node))),
            "Table" => self.check_rows(dom, node)?,
            "TH" | "TD" => {
                let [columns, rows] = spans(dom, node);
                let mut attributes = dictionary! { "O" => "Table", "ColSpan" => columns, "RowSpan" => rows };
                if tag == "TH" {
                    let heads_row =
                        dom.parent(node).is_some_and(|row| dom.children(row).any(|cell| dom.is_html(cell, "td")));
                    let in_head = dom.ancestors(node).nth(2).is_some_and(|group| dom.is_html(group, "thead"));
                    let is_row =
                        dom.attr(node, "scope").map_or(heads_row && !in_head, |scope| scope.starts_with("row"));
                    attributes.set("Scope", if is_row { "Row" } else { "Column" });
                }
                if tag == "TH" || [columns, rows] != [1, 1] {
                    header.set("A", attributes);
                }
            }
            _ => {}
        }
        Ok(header)
    }

    /// Every row has to reach across the whole table.
    fn check_rows(&self, dom: &Dom, table: NodeId) -> Result<()> {
        let groups = [table].into_iter().chain(dom.children(table).filter(|group| self.kids.contains_key(group)));
        let rows = groups.flat_map(|group| dom.children(group)).filter(|&row| self.tag(row) == Some("TR"));
        // The cells that reach into the next row: their columns, and the rows that they still cover.
        let mut open: Vec<[u32; 2]> = Vec::new();
        let mut expected = None;
        for row in rows {
            open.extend(
                dom.children(row)
                    .filter(|&cell| matches!(self.tag(cell), Some("TH" | "TD")))
                    .map(|cell| spans(dom, cell)),
            );
            let columns: u32 = open.iter().map(|cell| cell[0]).sum();
            let first = *expected.get_or_insert(columns);
            if columns != first {
                let cause =
                    format!("needs rows of one length, and this one has {columns} columns where the first has {first}");
                return Err(refusal(dom, row, Standard::Ua1, cause + "; add cells or colspan"));
            }
            open.retain_mut(|cell| {
                cell[1] -= 1;
                cell[1] > 0
            });
        }
        Ok(())
    }
}

/// The columns and the rows that a cell covers. It ends with its row group.
fn spans(dom: &Dom, cell: NodeId) -> [u32; 2] {
    let [columns, rows] =
        ["colspan", "rowspan"].map(|name| dom.attr(cell, name).and_then(|n| n.trim().parse().ok()).unwrap_or(1u32));
    let following =
        std::iter::successors(dom.parent(cell), |&row| dom.next_sibling(row)).filter(|&row| dom.is_html(row, "tr"));
    [columns.clamp(1, 1000), following.take(if rows == 0 { usize::MAX } else { rows as usize }).count().max(1) as u32]
}
