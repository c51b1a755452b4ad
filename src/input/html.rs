//! HTML, through `html5ever`.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;

use html5ever::tendril::StrTendril;
use html5ever::tokenizer::{BufferQueue, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts};
use html5ever::tree_builder::{ElementFlags, NodeOrText, QuirksMode, TreeBuilder, TreeBuilderOpts, TreeSink};
use html5ever::{ExpandedName, LocalName, Namespace, QualName, TokenizerResult, ns};

use super::simple_tokens::SimpleTokens;
use super::{Locate, attributes};
use crate::diagnostic::{Error, Location, Result};
use crate::dom::{Attribute, Dom, Element, NodeId, Quirks, SourcePosition};
use crate::limits::{Limits, exceeded};

/// The tokenizer is fed in pieces of this size, so that a tag which never ends can be looked at.
const PIECE: usize = 32 << 10;
/// What a copied element counts for against the limit on what is generated.
const ELEMENT_BYTES: usize = 16;

/// Builds the tree of `markup` in the empty `dom`.
pub fn parse(dom: Dom, markup: &str, places: impl Locate, limits: &Limits) -> Result<Dom> {
    let input = BufferQueue::default();
    let sink = Sink {
        dom: RefCell::new(dom),
        depths: RefCell::default(),
        position: Cell::new((1, 1)),
        limits: limits.clone(),
        most_nodes: markup.len() / 2 + limits.generated_for(markup.len()) / ELEMENT_BYTES,
        refusal: OnceCell::new(),
    };
    // No script runs, so `<noscript>` shows.
    let builder = TreeBuilder::new(sink, TreeBuilderOpts { scripting_enabled: false, ..Default::default() });
    let tracker = Tracker {
        builder,
        markup,
        input: &input,
        fed: Cell::new(0),
        tag_end: Cell::new(0),
        last_token: Cell::new(0),
        is_after_tag: Cell::new(false),
        places: RefCell::new(places),
    };
    let tokenizer = Tokenizer::new(tracker, TokenizerOpts { discard_bom: false, ..Default::default() });
    let tracker = &tokenizer.sink;
    // Only the tokenizer knows what to do with a NUL.
    let mut simple = memchr::memchr(0, markup.as_bytes()).is_none().then(SimpleTokens::default);
    while tracker.fed.get() < markup.len() && tracker.builder.sink.refusal.get().is_none() {
        if tracker.is_after_tag.take()
            && let Some(simple) = &mut simple
        {
            tracker.take_simple_tokens(simple);
        }
        input.push_back(tracker.next_piece().into());
        while !matches!(tokenizer.feed(&input), TokenizerResult::Done) {}
    }
    tokenizer.end();
    let Sink { dom, refusal, .. } = tokenizer.sink.builder.sink;
    refusal.into_inner().map_or(Ok(dom.into_inner()), Err)
}

/// Works out where each tag stands from how much input is left, since the tokenizer counts only lines.
struct Tracker<'a, L> {
    builder: TreeBuilder<Handle, Sink>,
    markup: &'a str,
    input: &'a BufferQueue,
    /// How much of the markup has been put into `input`, and how much had been when the last token came.
    fed: Cell<usize>,
    last_token: Cell<usize>,
    tag_end: Cell<usize>,
    /// Whether all that was fed ends with a tag, and has left the tokenizer in the data state.
    is_after_tag: Cell<bool>,
    places: RefCell<L>,
}

impl<'a, L: Locate> Tracker<'a, L> {
    /// Gives the tree builder all that needs no tokenizer.
    fn take_simple_tokens(&self, simple: &mut SimpleTokens<'a>) {
        while self.builder.sink.refusal.get().is_none()
            && let Some((token, rest)) = simple.next(&self.markup[self.fed.get()..])
        {
            let (start, end) = (self.fed.get(), self.markup.len() - rest.len());
            self.fed.set(end);
            let _ = match token {
                Token::TagToken(_) => self.process_tag(token, start..end),
                _ => self.builder.process_token(token, 1),
            };
        }
        self.last_token.set(self.fed.get());
    }

    fn next_piece(&self) -> &'a str {
        // Pieces grow with a long token, which keeps looking at it linear.
        let start = self.fed.get();
        let mut end = self.markup.floor_char_boundary(start + PIECE.max(start - self.last_token.get()));
        if self.last_token.get() < start {
            self.check_unfinished_tag(end);
        } else if let Some(at) = memchr::memchr(b'>', &self.markup.as_bytes()[start..end]) {
            // Simple tokens may follow.
            end = start + at + 1;
        }
        self.fed.set(end);
        &self.markup[start..end]
    }

    /// Also a comment or a doctype.
    fn process_tag(&self, token: Token, bytes: Range<usize>) -> TokenSinkResult<Handle> {
        let sink = &self.builder.sink;
        let places = &mut *self.places.borrow_mut();
        self.tag_end.set(bytes.end);
        sink.position.set(places.position(bytes.start));
        let result = self.builder.process_token(token, 1);
        sink.position.set(places.position(bytes.end));
        result
    }

    fn check_unfinished_tag(&self, end: usize) {
        let since_last_tag = self.markup.as_bytes().get(self.tag_end.get()..end).unwrap_or_default();
        self.builder.sink.check_attributes(attributes::count_in_first_tag(since_last_tag));
    }
}

impl<L: Locate> TokenSink for Tracker<'_, L> {
    type Handle = Handle;

    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<Handle> {
        let sink = &self.builder.sink;
        if sink.refusal.get().is_some() {
            return TokenSinkResult::Continue;
        }
        if !matches!(token, Token::ParseError(_)) {
            self.last_token.set(self.fed.get());
        }
        if !matches!(token, Token::TagToken(_) | Token::CommentToken(_) | Token::DoctypeToken(_)) {
            return self.builder.process_token(token, line);
        }
        let end = self.fed.get().saturating_sub(self.input.peek_front_chunk_mut().map_or(0, |rest| rest.len()));
        let previous = self.tag_end.get();
        let between = self.markup.as_bytes().get(previous..end).unwrap_or_default();
        let opens_tag =
            |&at: &usize| matches!(between[at + 1..], [b'/', first, ..] | [first, ..] if first.is_ascii_alphabetic());
        let start = previous + memchr::memchr_iter(b'<', between).find(opens_tag).unwrap_or(0);
        let is_tag = matches!(token, Token::TagToken(_));
        let result = self.process_tag(token, start..end);
        let is_raw = matches!(result, TokenSinkResult::RawData(_) | TokenSinkResult::Plaintext);
        self.is_after_tag.set(is_tag && !is_raw && end == self.fed.get());
        result
    }

    fn end(&self) {
        self.builder.end();
    }

    fn adjusted_current_node_present_but_not_in_html_namespace(&self) -> bool {
        self.builder.adjusted_current_node_present_but_not_in_html_namespace()
    }
}

/// A comment has no node.
#[derive(Clone)]
struct Handle {
    node: Option<NodeId>,
    namespace: Namespace,
    name: LocalName,
}

impl Handle {
    fn unnamed(node: Option<NodeId>) -> Handle {
        Handle { node, namespace: ns!(), name: LocalName::default() }
    }
}

struct Sink {
    dom: RefCell<Dom>,
    /// Each element's depth when it was inserted.
    depths: RefCell<Vec<u32>>,
    position: Cell<SourcePosition>,
    limits: Limits,
    most_nodes: usize,
    /// The first limit that was passed.
    refusal: OnceCell<Error>,
}

impl Sink {
    fn check_attributes(&self, count: usize) {
        if count > self.limits.attributes {
            let (line, column) = self.position.get();
            let location = Location { file: self.dom.borrow().file().clone(), line, column };
            self.refusal.get_or_init(|| exceeded("attributes", self.limits.attributes, location));
        }
    }
    fn insert(&self, parent: Option<NodeId>, before: Option<NodeId>, child: NodeOrText<Handle>) {
        let (dom, Some(parent)) = (&mut *self.dom.borrow_mut(), parent) else { return };
        match child {
            NodeOrText::AppendText(text) => dom.insert_text(parent, before, &text, self.position.get()),
            NodeOrText::AppendNode(Handle { node: Some(node), .. }) => {
                dom.insert(parent, before, node);
                let depths = &mut *self.depths.borrow_mut();
                depths.resize(dom.node_count(), 0);
                depths[node.index()] = depths[parent.index()] + 1;
                if depths[node.index()] as usize > self.limits.nesting {
                    self.refusal.get_or_init(|| exceeded("nesting", self.limits.nesting, dom.location(node)));
                } else if dom.node_count() > self.most_nodes {
                    self.refusal.get_or_init(|| exceeded("generated", self.limits.generated, dom.location(node)));
                }
            }
            NodeOrText::AppendNode(_) => {}
        }
    }

    fn parent(&self, handle: &Handle) -> Option<NodeId> {
        self.dom.borrow().parent(handle.node?)
    }
}

fn attribute(html5ever::Attribute { name, value }: html5ever::Attribute) -> Attribute {
    Attribute { namespace: name.ns, name: name.local, value: (*value).into() }
}

impl TreeSink for Sink {
    type Handle = Handle;
    type Output = ();
    type ElemName<'a> = ExpandedName<'a>;

    fn finish(self) {}

    fn parse_error(&self, _: Cow<'static, str>) {}

    fn get_document(&self) -> Handle {
        Handle::unnamed(Some(NodeId::DOCUMENT))
    }

    fn elem_name<'a>(&'a self, target: &'a Handle) -> ExpandedName<'a> {
        ExpandedName { ns: &target.namespace, local: &target.name }
    }

    fn create_element(&self, name: QualName, mut attributes: Vec<html5ever::Attribute>, _: ElementFlags) -> Handle {
        self.check_attributes(attributes.len());
        // Collecting in place would shrink the tokenizer's roomy list, which costs more than a new one.
        let attributes = attributes.drain(..).map(attribute).collect();
        let element = Element { namespace: name.ns.clone(), local_name: name.local.clone(), attributes };
        let node = self.dom.borrow_mut().create_element(element, self.position.get());
        Handle { node: Some(node), namespace: name.ns, name: name.local }
    }

    fn create_comment(&self, _: StrTendril) -> Handle {
        Handle::unnamed(None)
    }

    fn create_pi(&self, _: StrTendril, _: StrTendril) -> Handle {
        Handle::unnamed(None)
    }

    fn append(&self, parent: &Handle, child: NodeOrText<Handle>) {
        self.insert(parent.node, None, child);
    }

    fn append_based_on_parent_node(&self, element: &Handle, previous: &Handle, child: NodeOrText<Handle>) {
        if self.parent(element).is_some() {
            self.append_before_sibling(element, child)
        } else {
            self.append(previous, child)
        }
    }

    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {}

    /// A template's contents are no part of the document, so they go to an element that is never inserted.
    fn get_template_contents(&self, template: &Handle) -> Handle {
        let name = QualName::new(None, template.namespace.clone(), template.name.clone());
        let contents = self.create_element(name, Vec::new(), ElementFlags::default());
        let depths = &mut *self.depths.borrow_mut();
        let depth = template.node.and_then(|node| depths.get(node.index()).copied());
        depths.resize(self.dom.borrow().node_count(), depth.unwrap_or(0));
        contents
    }

    fn same_node(&self, a: &Handle, b: &Handle) -> bool {
        a.node == b.node
    }

    fn set_quirks_mode(&self, mode: QuirksMode) {
        self.dom.borrow_mut().set_quirks(match mode {
            QuirksMode::Quirks => Quirks::Full,
            QuirksMode::LimitedQuirks => Quirks::Limited,
            QuirksMode::NoQuirks => Quirks::None,
        });
    }

    fn append_before_sibling(&self, sibling: &Handle, child: NodeOrText<Handle>) {
        self.insert(self.parent(sibling), sibling.node, child);
    }

    fn add_attrs_if_missing(&self, target: &Handle, attributes: Vec<html5ever::Attribute>) {
        let known = target.node.and_then(|node| Some(self.dom.borrow().element(node)?.attributes.len()));
        self.check_attributes(known.unwrap_or(0) + attributes.len());
        let dom = &mut *self.dom.borrow_mut();
        let Some(element) = target.node.and_then(|node| dom.element_mut(node)) else { return };
        let added = attributes.into_iter().map(attribute).filter(|new| element.attr(&new.name).is_none());
        element.attributes = element.attributes.iter().cloned().chain(added).collect();
    }

    fn remove_from_parent(&self, target: &Handle) {
        if let Some(node) = target.node {
            self.dom.borrow_mut().detach(node);
        }
    }

    fn reparent_children(&self, from: &Handle, to: &Handle) {
        let (dom, Some((from, to))) = (&mut *self.dom.borrow_mut(), from.node.zip(to.node)) else { return };
        while let Some(child) = dom.first_child(from) {
            dom.insert(to, None, child);
        }
    }

    fn allow_declarative_shadow_roots(&self, _: &Handle) -> bool {
        false
    }
}
