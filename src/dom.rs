//! The document tree: an arena of elements and text. Comments and processing instructions are not kept.

use std::iter::successors;
use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use encoding_rs::Encoding;
use html5ever::{LocalName, Namespace, local_name, ns};
use rustc_hash::FxHashMap;

use crate::diagnostic::{Location, SourceFile};

/// Marks the element that the fragment of an SVG image's URL names.
pub const TARGET_ATTRIBUTE: &str = "data-reglet-target";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(NonZeroU32);

impl NodeId {
    /// The node above the root element. Only parsers meet it.
    pub const DOCUMENT: NodeId = NodeId(NonZeroU32::MIN);

    /// Less than [`Dom::node_count`].
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Quirks {
    #[default]
    None,
    Limited,
    Full,
}

#[derive(Clone, Debug)]
pub struct Attribute {
    pub namespace: Namespace,
    pub name: LocalName,
    pub value: Box<str>,
}

#[derive(Clone, Debug)]
pub struct Element {
    pub namespace: Namespace,
    pub local_name: LocalName,
    pub attributes: Box<[Attribute]>,
}

impl Element {
    pub fn name(&self) -> &str {
        &self.local_name
    }

    pub fn in_html_namespace(&self) -> bool {
        self.namespace == ns!(html)
    }

    pub fn is_html(&self, name: &str) -> bool {
        self.in_html_namespace() && self.name() == name
    }

    /// Whether this is an `<svg>`, which is laid out as an image.
    pub fn is_svg(&self) -> bool {
        self.namespace == ns!(svg) && self.local_name == local_name!("svg")
    }

    pub fn in_svg_namespace(&self) -> bool {
        self.namespace == ns!(svg)
    }

    pub fn in_mathml_namespace(&self) -> bool {
        self.namespace == ns!(mathml)
    }

    /// Whether it is an element of a formula that holds text.
    pub fn is_math_token(&self) -> bool {
        self.in_mathml_namespace() && matches!(self.name(), "mi" | "mn" | "mo" | "ms" | "mtext")
    }

    pub fn is_foreign_object(&self) -> bool {
        self.in_svg_namespace() && self.local_name == local_name!("foreignObject")
    }

    pub fn attr(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|a| &*a.name == name && a.namespace == ns!()).map(|a| &*a.value)
    }

    pub fn id(&self) -> Option<&str> {
        self.attr("id")
    }

    pub fn classes(&self) -> impl Iterator<Item = &str> {
        self.attr("class").unwrap_or_default().split_ascii_whitespace()
    }

    /// The element's own `xml:lang` or `lang`.
    pub fn lang(&self) -> Option<&str> {
        let xml = self.attributes.iter().find(|a| a.name == local_name!("lang") && a.namespace == ns!(xml));
        xml.map(|a| &*a.value).or_else(|| self.attr("lang"))
    }
}

#[derive(Debug)]
enum NodeContent {
    Document,
    Element(Element),
    /// Bytes of [`Dom::text`].
    Text(Range<usize>),
}

#[derive(Debug)]
struct Node {
    parent: Option<NodeId>,
    first_child: Option<NodeId>,
    next: Option<NodeId>,
    /// For a first child, the last one.
    previous: Option<NodeId>,
    position: SourcePosition,
    content: NodeContent,
}

/// A line and a column, from 1.
pub type SourcePosition = (u32, u32);

#[derive(Debug)]
pub struct Dom {
    nodes: Vec<Node>,
    text: String,
    file: Arc<SourceFile>,
    quirks: Quirks,
    ids: OnceLock<FxHashMap<Box<str>, NodeId>>,
    has_mathml: bool,
    /// Whether it was read as XML, in which names are case-sensitive.
    pub is_xml: bool,
    /// What it was decoded from, and so the default for its style sheets.
    pub encoding: &'static Encoding,
    /// The CSS that its format adds to the default sheet.
    pub default_sheet: Option<&'static str>,
    /// What takes the place of its `<title>`.
    pub given_title: Option<String>,
}

impl Dom {
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The node with this [`NodeId::index`].
    pub fn node_at(&self, index: usize) -> Option<NodeId> {
        (index < self.nodes.len()).then(|| NodeId(NonZeroU32::MIN.saturating_add(index as u32)))
    }

    /// The root element.
    pub fn root(&self) -> NodeId {
        self.children(NodeId::DOCUMENT).find(|&node| self.element(node).is_some()).unwrap_or(NodeId::DOCUMENT)
    }

    /// HTML's `<body>`.
    pub fn body(&self) -> Option<NodeId> {
        let root = Some(self.root()).filter(|&root| self.is_html(root, "html"))?;
        self.children(root).find(|&node| self.is_html(node, "body"))
    }

    /// The root element has none.
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.node(node).parent.filter(|&parent| parent != NodeId::DOCUMENT)
    }

    pub fn first_child(&self, node: NodeId) -> Option<NodeId> {
        self.node(node).first_child
    }

    pub fn next_sibling(&self, node: NodeId) -> Option<NodeId> {
        self.node(node).next
    }

    pub fn previous_sibling(&self, node: NodeId) -> Option<NodeId> {
        self.node(node).previous.filter(|&previous| self.node(previous).next.is_some())
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        successors(self.first_child(node), |&child| self.next_sibling(child))
    }

    /// An element's number among its sibling elements, from 1, as in `:nth-child()`.
    pub fn child_number(&self, node: NodeId) -> usize {
        let up_to_it = successors(Some(node), |&sibling| self.previous_sibling(sibling));
        up_to_it.filter(|&sibling| self.element(sibling).is_some()).count()
    }

    /// `node`, then its ancestors.
    pub fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        successors(Some(node), |&node| self.parent(node))
    }

    /// `top`, then all below it in document order.
    pub fn descendants(&self, top: NodeId) -> impl Iterator<Item = NodeId> {
        successors(Some(top), move |&node| {
            let after = || self.ancestors(node).take_while(|&n| n != top).find_map(|n| self.next_sibling(n));
            self.first_child(node).or_else(after)
        })
    }

    /// Every element, in document order.
    pub fn elements(&self) -> impl Iterator<Item = (NodeId, &Element)> {
        self.descendants(self.root()).filter_map(|node| Some((node, self.element(node)?)))
    }

    /// Two text nodes may follow each other.
    pub fn text(&self, node: NodeId) -> Option<&str> {
        match &self.node(node).content {
            NodeContent::Text(range) => self.text.get(range.clone()),
            _ => None,
        }
    }

    pub fn element(&self, node: NodeId) -> Option<&Element> {
        match &self.node(node).content {
            NodeContent::Element(element) => Some(element),
            _ => None,
        }
    }

    pub fn is_html(&self, node: NodeId, name: &str) -> bool {
        self.element(node).is_some_and(|element| element.is_html(name))
    }

    pub fn attr(&self, node: NodeId, name: &str) -> Option<&str> {
        self.element(node)?.attr(name)
    }

    pub fn file(&self) -> &Arc<SourceFile> {
        &self.file
    }

    /// Where an element's start tag, or a text, begins.
    pub fn location(&self, node: NodeId) -> Location {
        let (line, column) = self.node(node).position;
        Location { file: self.file.clone(), line, column }
    }

    pub fn has_mathml(&self) -> bool {
        self.has_mathml
    }

    pub fn quirks(&self) -> Quirks {
        self.quirks
    }

    pub fn text_content(&self, node: NodeId) -> String {
        self.descendants(node).filter_map(|node| self.text(node)).collect()
    }

    /// What the URL fragment `id` points to: the first element with that `id`, else the first `<a>` with that `name`.
    pub fn by_id(&self, id: &str) -> Option<NodeId> {
        let index = self.ids.get_or_init(|| {
            let ids = self.elements().filter_map(|(node, element)| Some((element.id()?, node)));
            let anchors = self.elements().filter(|(_, element)| element.is_html("a"));
            let mut index = FxHashMap::default();
            for (id, node) in ids.chain(anchors.filter_map(|(node, a)| Some((a.attr("name")?, node)))) {
                index.entry(id.into()).or_insert(node);
            }
            index
        });
        index.get(id).copied()
    }

    /// The elements of HTML's `<head>`.
    pub fn head(&self) -> impl Iterator<Item = (NodeId, &Element)> {
        let heads = self.children(self.root()).filter(|&node| self.is_html(node, "head"));
        heads.flat_map(|head| self.children(head)).filter_map(|node| Some((node, self.element(node)?)))
    }

    pub fn base_href(&self) -> Option<&str> {
        self.head().filter(|(_, element)| element.is_html("base")).find_map(|(_, base)| base.attr("href"))
    }

    /// The text of `<title>`, with its white space collapsed, unless that is empty.
    pub fn title(&self) -> Option<String> {
        if self.given_title.is_some() {
            return self.given_title.clone();
        }
        let (node, _) = self.elements().find(|(_, element)| element.is_html("title"))?;
        let title = self.text_content(node).split_ascii_whitespace().collect::<Vec<_>>().join(" ");
        Some(title).filter(|title| !title.is_empty())
    }

    /// The first `<script>` that a browser would run.
    pub fn first_script(&self) -> Option<NodeId> {
        let is_code = |kind: &str| {
            let kind = kind.trim().to_ascii_lowercase();
            kind.is_empty() || kind == "module" || kind.ends_with("script")
        };
        let mut scripts = self.elements().filter(|(_, element)| element.is_html("script"));
        scripts.find(|(_, script)| script.attr("type").is_none_or(is_code)).map(|(node, _)| node)
    }

    /// The content of `<meta name=...>`.
    pub fn meta(&self, name: &str) -> Option<&str> {
        let named = |e: &Element| e.is_html("meta") && e.attr("name").is_some_and(|n| n.eq_ignore_ascii_case(name));
        self.head().find(|(_, element)| named(element))?.1.attr("content")
    }

    pub fn lang(&self, node: NodeId) -> Option<&str> {
        self.ancestors(node).find_map(|node| self.element(node)?.lang()).filter(|lang| !lang.is_empty())
    }

    fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }
}

/// What parsers build the tree with.
impl Dom {
    pub fn new(file: Arc<SourceFile>, encoding: &'static Encoding) -> Dom {
        let mut dom = Dom {
            nodes: Vec::new(),
            text: String::new(),
            file,
            quirks: Quirks::None,
            ids: OnceLock::new(),
            has_mathml: false,
            is_xml: false,
            encoding,
            default_sheet: None,
            given_title: None,
        };
        dom.create(NodeContent::Document, (0, 0));
        dom
    }

    pub fn set_quirks(&mut self, quirks: Quirks) {
        self.quirks = quirks;
    }

    pub fn create_element(&mut self, element: Element, position: SourcePosition) -> NodeId {
        self.has_mathml |= element.in_mathml_namespace();
        self.create(NodeContent::Element(element), position)
    }

    pub fn element_mut(&mut self, node: NodeId) -> Option<&mut Element> {
        match &mut self.node_mut(node).content {
            NodeContent::Element(element) => Some(element),
            _ => None,
        }
    }

    /// Moves `node` into `parent`, in front of `before` or else at the end.
    pub fn insert(&mut self, parent: NodeId, before: Option<NodeId>, node: NodeId) {
        self.detach(node);
        let first = self.first_child(parent);
        let follower = before.or(first).unwrap_or(node);
        let previous = self.node(follower).previous.unwrap_or(node);
        if before == first {
            self.node_mut(parent).first_child = Some(node);
        } else {
            self.node_mut(previous).next = Some(node);
        }
        self.node_mut(follower).previous = Some(node);
        let node = self.node_mut(node);
        node.parent = Some(parent);
        node.previous = Some(previous);
        node.next = before;
    }

    /// Adds text where [`Dom::insert`] would put a node.
    pub fn insert_text(&mut self, parent: NodeId, before: Option<NodeId>, text: &str, position: SourcePosition) {
        let start = self.text.len();
        self.text.push_str(text);
        let end = self.text.len();
        let previous = match before {
            Some(before) => self.previous_sibling(before),
            None => self.first_child(parent).and_then(|first| self.node(first).previous),
        };
        match previous.map(|node| &mut self.node_mut(node).content) {
            Some(NodeContent::Text(range)) if range.end == start => range.end = end,
            _ => {
                let node = self.create(NodeContent::Text(start..end), position);
                self.insert(parent, before, node);
            }
        }
    }

    pub fn detach(&mut self, node: NodeId) {
        let Node { parent: Some(parent), previous, next, .. } = *self.node(node) else { return };
        match self.previous_sibling(node) {
            Some(previous) => self.node_mut(previous).next = next,
            None => self.node_mut(parent).first_child = next,
        }
        if let Some(follower) = next.or(self.first_child(parent)) {
            self.node_mut(follower).previous = previous;
        }
        let node = self.node_mut(node);
        node.parent = None;
        node.previous = None;
        node.next = None;
    }

    fn create(&mut self, content: NodeContent, position: SourcePosition) -> NodeId {
        let id = NodeId(NonZeroU32::MIN.saturating_add(self.nodes.len() as u32));
        self.nodes.push(Node { parent: None, first_child: None, next: None, previous: None, position, content });
        id
    }

    fn node_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node.index()]
    }
}
