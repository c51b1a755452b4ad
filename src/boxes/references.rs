//! The text that `string-set` and `target-text()` take from an element (CSS GCPM 3 §1.1, §3.2).

use super::BoxSources;
use super::builder::BoxBuilder;
use super::counters::Counters;
use super::generated::{Assignment, text};
use crate::dom::NodeId;
use crate::fragment::Source;
use crate::style::{ContentItem, ContentPart, Style};

/// An element as references see it.
#[derive(Debug, Default)]
pub struct ReferencedElement {
    pub counters: Counters,
    pub marker: String,
    pub before: String,
    pub after: String,
}

impl BoxBuilder<'_> {
    pub fn note_anchor(&mut self, node: NodeId, before: &str) {
        if self.sources.dom.element(node).is_some_and(|element| element.id().is_some()) {
            let marker = self.marker_text(node);
            self.tree.paged.anchors.insert(
                node,
                ReferencedElement {
                    counters: self.counters.clone(),
                    marker,
                    before: before.into(),
                    after: String::new(),
                },
            );
        }
    }

    /// Evaluates `string-set` (CSS GCPM 3 §1.1), with the counters as they were at the element's start.
    pub fn assign_strings(
        &mut self,
        node: NodeId,
        style: &Style,
        counters: Option<Counters>,
        [before, after]: [String; 2],
    ) {
        if !after.is_empty()
            && let Some(anchor) = self.tree.paged.anchors.get_mut(&node)
        {
            anchor.after.clone_from(&after);
        }
        let Some(counters) = counters else { return };
        let current = std::mem::replace(&mut self.counters, counters);
        let anchor =
            ReferencedElement { marker: self.marker_text(node), before, after, ..ReferencedElement::default() };
        for set in style.string_set().iter() {
            let items = set.items.iter().filter_map(|item| match item {
                ContentItem::Content(part) => Some(text(anchor.text(node, *part, self.sources))),
                item => self.inline_item(Source::of(node), style, item),
            });
            let value = Assignment::String(items.collect());
            self.tree.paged.assignments.entry(node).or_default().push((set.name.clone(), value));
        }
        self.counters = current;
    }
}

impl ReferencedElement {
    /// The text of `content()` and `target-text()`.
    pub fn text(&self, node: NodeId, part: ContentPart, sources: BoxSources) -> String {
        let own = || {
            let mut text = String::new();
            add_text_in_place(node, sources, &mut text);
            text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
        };
        match part {
            ContentPart::Text => own(),
            ContentPart::Before => self.before.clone(),
            ContentPart::After => self.after.clone(),
            ContentPart::Marker => self.marker.clone(),
            ContentPart::FirstLetter => {
                let text = own();
                super::first::first_letter(&text).map_or_else(String::new, |range| text[range].into())
            }
        }
    }
}

/// An element's text, without that of the notes and page floats in it.
fn add_text_in_place(parent: NodeId, sources: BoxSources, out: &mut String) {
    for node in sources.dom.children(parent) {
        match sources.styles.get(node) {
            Some(style) if style.is_inserted() => {}
            Some(_) => add_text_in_place(node, sources, out),
            None => out.push_str(&sources.dom.text_content(node)),
        }
    }
}
