//! What a document holds besides its looks: links, its title and language, descriptions, the outline and warnings.

use rustc_hash::FxHashMap;

use super::snapshot::PageRect;
use crate::css::declaration::excerpt;
use crate::diagnostic::{Diagnostic, Location};
use crate::display::{Drawing, LinkTarget, Sheet};
use crate::dom::{Dom, NodeId};
use crate::engine::Prepared;
use crate::export::alternative;
use crate::fragment::{Page, Source};
use crate::geom::{Rect, Size};
use crate::markup::single_spaced;
use crate::paint::NavigationTracker;

/// The names of `<meta>` that reach a PDF. Dates are left out, as they change with every build.
const META_NAMES: [&str; 3] = ["author", "description", "keywords"];
/// A shorter text that is ignored may be in a title by chance.
const SHORTEST_QUOTED: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FactKind {
    /// Its subject is the code, and it has no value.
    Warning,
    /// These two have no subject.
    Title,
    Language,
    /// A name and its content.
    Meta,
    /// A link's text and its target.
    Link,
    /// An image's tag and the text that stands for it.
    Description,
    /// An entry's label and its level.
    Outline,
}

impl FactKind {
    pub const ALL: [FactKind; 7] = [
        FactKind::Warning,
        FactKind::Title,
        FactKind::Language,
        FactKind::Meta,
        FactKind::Link,
        FactKind::Description,
        FactKind::Outline,
    ];

    pub fn keyword(self) -> &'static str {
        ["warning", "title", "language", "meta", "link", "alt", "outline"][self as usize]
    }
}

#[derive(Clone, Debug)]
pub struct Fact {
    pub kind: FactKind,
    pub subject: String,
    pub value: String,
    /// The rest is known only of a document at hand.
    pub node: Option<NodeId>,
    pub frames: Vec<PageRect>,
    pub warning: Option<Diagnostic>,
    pub masked: Masked,
}

/// How much of a fact `--ignore` covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Masked {
    Nothing,
    Subject,
    All,
}

impl Fact {
    pub fn new(kind: FactKind, subject: impl Into<String>, value: impl Into<String>) -> Fact {
        let (subject, value) = (subject.into(), value.into());
        Fact { kind, subject, value, node: None, frames: Vec::new(), warning: None, masked: Masked::Nothing }
    }

    pub fn location(&self, dom: &Dom) -> Option<Location> {
        self.warning.as_ref().map(|warning| warning.location.clone()).or(self.node.map(|node| dom.location(node)))
    }
}

/// Whether the page lacks something that a file should have given.
pub fn is_missing_file(warning: &Diagnostic) -> bool {
    match warning.code {
        "missing-image" | "missing-sheet" => true,
        // A family that is not installed has this code too.
        "missing-font" => warning.message.starts_with("cannot load"),
        _ => false,
    }
}

/// Follows a document from page to page.
pub struct FactFinder<'a> {
    prepared: &'a Prepared,
    navigation: NavigationTracker<'a>,
    facts: Vec<Fact>,
    /// The fact of each element that has been seen, as a running one is again and again.
    by_node: FxHashMap<(FactKind, NodeId), usize>,
}

impl<'a> FactFinder<'a> {
    pub fn new(prepared: &'a Prepared) -> FactFinder<'a> {
        let navigation = NavigationTracker::new(prepared.context());
        FactFinder { prepared, navigation, facts: Vec::new(), by_node: FxHashMap::default() }
    }

    pub fn page(&mut self, page: &Page, number: usize) {
        let dom = &self.prepared.dom;
        let mut sheet = Sheet::default();
        self.navigation.add(page, &mut sheet);
        for link in sheet.links {
            let index = *self.by_node.entry((FactKind::Link, link.node)).or_insert_with(|| {
                let target = match link.target {
                    LinkTarget::Url(url) | LinkTarget::Named(url) => url,
                    LinkTarget::Element(_) => dom.attr(link.node, "href").unwrap_or_default().trim().into(),
                };
                let fact = Fact::new(FactKind::Link, excerpt(&dom.text_content(link.node)), target);
                self.facts.push(Fact { node: Some(link.node), ..fact });
                self.facts.len() - 1
            });
            self.facts[index].frames.push(PageRect::of(number, link.rect));
        }
        for bookmark in sheet.bookmarks {
            let frames = vec![PageRect::of(number, Rect::at(bookmark.at, Size::default()))];
            self.facts
                .push(Fact { frames, ..Fact::new(FactKind::Outline, bookmark.label, bookmark.level.to_string()) });
        }
    }

    /// An image's description, and the links in it.
    pub fn image(&mut self, source: Source, frame: PageRect, drawing: Option<&Drawing>) {
        let dom = &self.prepared.dom;
        let node = source.node;
        if source.pseudo.is_some() || self.by_node.insert((FactKind::Description, node), self.facts.len()).is_some() {
            return;
        }
        let tag = dom.element(node).map_or("", |element| element.name());
        let description =
            alternative(dom, node).map(|text| Fact::new(FactKind::Description, tag, single_spaced(&text)));
        let links = drawing.into_iter().flat_map(|drawing| &drawing.links);
        let facts = description.into_iter().chain(links.map(|link| Fact::new(FactKind::Link, "", &link.href)));
        self.facts.extend(facts.map(|fact| Fact { node: Some(node), frames: vec![frame], ..fact }));
    }

    /// `ignored` says for each node whether `--ignore` picks it, or is empty.
    pub fn finish(mut self, ignored: &[bool]) -> Vec<Fact> {
        let dom = &self.prepared.dom;
        let in_head =
            |is_wanted: &dyn Fn(NodeId) -> bool| dom.head().map(|(node, _)| node).find(|&node| is_wanted(node));
        if let Some(title) = dom.title() {
            let node = in_head(&|node| dom.is_html(node, "title"));
            self.facts.push(Fact { node, ..Fact::new(FactKind::Title, "", title) });
        }
        if let Some(language) = dom.lang(dom.root()).map(str::trim).filter(|language| !language.is_empty()) {
            self.facts.push(Fact { node: Some(dom.root()), ..Fact::new(FactKind::Language, "", language) });
        }
        for name in META_NAMES {
            let node = in_head(&|node| dom.attr(node, "name").is_some_and(|own| own.eq_ignore_ascii_case(name)));
            self.facts.extend(
                dom.meta(name).map(|text| Fact { node, ..Fact::new(FactKind::Meta, name, single_spaced(text)) }),
            );
        }
        let mut warnings = self.prepared.diagnostics();
        warnings.sort_by_key(|warning| (warning.code, !is_missing_file(warning)));
        warnings.dedup_by_key(|warning| warning.code);
        for warning in warnings {
            let fact = Fact::new(FactKind::Warning, warning.code, "");
            self.facts.push(Fact { warning: Some(warning), ..fact });
        }
        self.facts.sort_by_key(|fact| fact.kind);
        if !ignored.is_empty() {
            mask(&mut self.facts, dom, ignored);
        }
        self.facts
    }
}

/// The facts of ignored elements are masked, and so are a title or a label that repeat ignored text.
fn mask(facts: &mut [Fact], dom: &Dom, ignored: &[bool]) {
    const MOST_QUOTED: usize = 200;
    let is_outermost = |node: NodeId| ignored[node.index()] && !dom.parent(node).is_some_and(|up| ignored[up.index()]);
    let texts =
        dom.elements().filter(|(node, _)| is_outermost(*node)).map(|(node, _)| single_spaced(&dom.text_content(node)));
    let texts: Vec<String> = texts.filter(|text| !text.is_empty()).take(MOST_QUOTED).collect();
    for fact in facts {
        let is_quoted_in_value = |text: &String| text.len() >= SHORTEST_QUOTED && fact.value.contains(text);
        let is_worded = matches!(fact.kind, FactKind::Title | FactKind::Meta);
        if fact.node.is_some_and(|node| ignored[node.index()]) || is_worded && texts.iter().any(is_quoted_in_value) {
            fact.masked = Masked::All;
        } else if matches!(fact.kind, FactKind::Link | FactKind::Outline)
            && texts.iter().any(|text| fact.subject.contains(text))
        {
            fact.masked = Masked::Subject;
        }
    }
}
