//! The walk that styles each element. Elements with the same parent style and the same rules share one entry.

use rustc_hash::{FxHashMap, FxHashSet};
use selectors::bloom::BloomFilter;
use selectors::context::SelectorCaches;
use selectors::matching::MatchingContext;

use super::cascade::Applicable;
use super::compute::Owner;
use super::computed::Style;
use super::element::{StyledElement, context};
use super::scopes::Proximity;
use super::sheets::{CascadeOrigin, SheetPlace};
use super::styles::{AttributeBlock, StyleEntry, Styles};
use super::{containers, hints, index};
use crate::css::LonghandId;
use crate::css::declaration::{DeclarationBlock, DeclarationTarget};
use crate::css::selector::Selectors;
use crate::css::values::{Display, Float, Keyword, Pseudo};
use crate::diagnostic::Result;
use crate::dom::{Dom, Element};
use crate::limits::exceeded;

const NO_ENTRY: u32 = u32::MAX;

pub fn style_tree(styles: &mut Styles, dom: &Dom) -> Result<()> {
    let mut caches = SelectorCaches::default();
    let memory = std::mem::take(&mut styles.memory);
    let mut walker = Walker {
        styles,
        context: context(dom, &mut caches),
        ancestors: Box::default(),
        shared: FxHashMap::default(),
        languages: FxHashMap::default(),
        memory,
        proximities: Vec::new(),
        matched: 0..0,
        key: Vec::new(),
        hints: String::new(),
        visited: 0,
    };
    StyledElement::new(dom, dom.root()).map_or(Ok(()), |root| walker.visit(root, NO_ENTRY, 1))?;
    for node in walker.context.extra_data.unchecked.iter().filter_map(|&index| dom.node_at(index)) {
        let message = "`pattern` is not checked, so this control is neither :valid nor :invalid";
        walker.styles.environment.diagnostics.warn("unsupported-value", dom.location(node), message);
    }
    walker.styles.memory = walker.memory;
    Ok(())
}

#[derive(Default)]
pub struct WalkMemory {
    /// The ids of hints, and of `style` attributes, by their text.
    attributes: [FxHashMap<String, u32>; 2],
    /// The addresses of the lists of problems that were reported.
    reported: FxHashSet<usize>,
}

struct Walker<'a> {
    styles: &'a mut Styles,
    context: MatchingContext<'a, Selectors>,
    ancestors: Box<BloomFilter>,
    /// Entries by their parent's entry, their own language and what they matched.
    shared: FxHashMap<Box<[u32]>, u32>,
    languages: FxHashMap<&'a str, u32>,
    memory: WalkMemory,
    key: Vec<u32>,
    /// Where the ids of what the element matched lie in `key`.
    matched: std::ops::Range<usize>,
    proximities: Vec<Proximity>,
    hints: String,
    visited: usize,
}

impl<'a> Walker<'a> {
    fn visit(&mut self, subject: StyledElement<'a>, parent: u32, depth: usize) -> Result<()> {
        let StyledElement { dom, node, element } = subject;
        if depth > self.styles.environment.limits.nesting {
            return Err(exceeded("nesting", self.styles.environment.limits.nesting, dom.location(node)));
        }
        self.visited += 1;
        if self.visited.is_multiple_of(256) {
            self.styles.environment.resources.check_time(|| dom.location(node))?;
        }
        let hashes = index::hashes(element);
        self.find_key(subject, parent, &hashes);
        let entry = match self.shared.get(&self.key[..]) {
            Some(&entry) => entry,
            None => self.add_entry(subject, parent)?,
        };
        self.styles.by_node[node.index()] = entry;
        let is_displayed = self.styles.entries[entry as usize].style.display() != Display::None;
        // The title may set a string.
        let is_drawing = element.in_svg_namespace() && !element.is_foreign_object();
        let matters = |child: &StyledElement| match is_drawing {
            true => is_displayed && holds_foreign_object(child),
            false => is_displayed || child.element.is_html("title"),
        };
        let mut children =
            dom.children(node).filter_map(|child| StyledElement::new(dom, child)).filter(matters).peekable();
        if children.peek().is_some() {
            hashes.iter().for_each(|&hash| self.ancestors.insert_hash(hash));
            children.try_for_each(|child| self.visit(child, entry, depth + 1))?;
            hashes.iter().for_each(|&hash| self.ancestors.remove_hash(hash));
        }
        Ok(())
    }

    fn find_key(&mut self, subject: StyledElement<'a>, parent: u32, hashes: &[u32]) {
        let next = self.languages.len() as u32 + 1;
        let language = subject.element.lang().map_or(0, |lang| *self.languages.entry(lang).or_insert(next));
        self.key.clear();
        self.key.extend([parent, language]);
        self.styles.index.matching(subject, hashes, Some(&self.ancestors), &mut self.context, &mut self.key);
        self.proximities = self.styles.match_scoped(subject, &mut self.key, 2, &mut self.context);
        let mut hints = std::mem::take(&mut self.hints);
        hints.clear();
        hints::write(subject, self.styles.presentational_hints, &mut hints);
        self.add_attribute(subject, &hints, CascadeOrigin::Hint);
        self.hints = hints;
        self.add_attribute(subject, subject.element.attr("style").unwrap_or_default(), CascadeOrigin::Author);
        self.matched = 2..self.key.len();
        for &(_, distance) in &self.proximities {
            self.key.extend([NO_ENTRY, distance]);
        }
        if let Some(size) = self.styles.container_sizes.get(&subject.node) {
            let halves = [size.width, size.height].map(|side| [side.units() as u32, (side.units() >> 32) as u32]);
            self.key.extend([NO_ENTRY, NO_ENTRY].iter().chain(halves.as_flattened()));
        }
    }

    fn add_attribute(&mut self, subject: StyledElement, text: &str, origin: CascadeOrigin) {
        if text.is_empty() {
            return;
        }
        let known = &mut self.memory.attributes[usize::from(origin == CascadeOrigin::Author)];
        let styles = &mut *self.styles;
        self.key.push(known.get(text).copied().unwrap_or_else(|| {
            let id = (styles.index.candidates.len() + styles.attributes.len()) as u32;
            let environment = &styles.environment;
            let mut block = DeclarationBlock::parse(&mut cssparser::Parser::new(text), environment.mode);
            let place = SheetPlace {
                origin,
                base: environment.resources.base().clone(),
                start: subject.dom.location(subject.node),
                is_attribute: true,
            };
            if origin != CascadeOrigin::Author {
                block.problems.clear();
            }
            styles.attributes.push(AttributeBlock { text: text.into(), block, place });
            known.insert(text.into(), id);
            id
        }));
    }

    fn add_entry(&mut self, subject: StyledElement, parent: u32) -> Result<u32> {
        let styles = &*self.styles;
        let mut matched = self.key[self.matched.clone()].to_vec();
        let environment = &styles.environment;
        let mut is_shareable = true;
        let mut compute = |blocks: &[Applicable], owner: Owner| {
            let computed = environment.compute(blocks, owner);
            let is_shown = computed.style.display() != Display::None;
            for Applicable { block, place, .. } in
                blocks.iter().filter(|applicable| is_shown && !applicable.block.problems.is_empty())
            {
                if is_box(subject) && self.memory.reported.insert(block.problems.as_ptr().addr()) {
                    block.problems.iter().for_each(|problem| {
                        environment.diagnostics.warn(problem.code, place.locate(problem.position), &problem.message)
                    });
                }
            }
            is_shareable &= !computed.uses_attributes;
            computed.style
        };
        let inherited = styles.entries.get(parent as usize).map_or(&environment.initial, |entry| &entry.style);
        let owner =
            Owner { parent: inherited, element: Some(subject.element), pseudo: None, is_root: parent == NO_ENTRY };
        // A pseudo-element may query its own element.
        let is_for_pseudo = |id: u32| styles.index.candidates.get(id as usize).is_some_and(|own| own.pseudo.is_some());
        matched.retain(|&id| is_for_pseudo(id) || styles.queries_hold(id, inherited));
        let style = compute(&styles.blocks(&matched, &self.proximities, None), owner);
        let style = containers::offered(style, styles.container_sizes.get(&subject.node).copied());
        matched.retain(|&id| !is_for_pseudo(id) || styles.queries_hold(id, &style));
        environment.root.get_or_init(|| style.clone());
        let mut pseudos: Vec<(Pseudo, Style)> = Vec::new();
        let possible = if style.display() == Display::None { &[] } else { Pseudo::ALL };
        for &(_, pseudo) in possible {
            // The note may be the element's `::before` or `::after`.
            let note = matches!(pseudo, Pseudo::FootnoteCall | Pseudo::FootnoteMarker).then(|| {
                let mut owners = [&style].into_iter().chain(pseudos.iter().map(|(_, own)| own));
                owners.find(|own| own.float() == Float::Footnote).cloned()
            });
            let note = note.flatten();
            let is_possible = match pseudo {
                Pseudo::Marker => style.is_list_item(),
                Pseudo::FootnoteCall | Pseudo::FootnoteMarker => note.is_some(),
                Pseudo::Placeholder => subject.element.is_html("input") || subject.element.is_html("textarea"),
                Pseudo::FileSelectorButton => subject.element.is_html("input"),
                _ => styles.index.universal.iter().chain(&matched).any(|&id| {
                    styles.index.candidates.get(id as usize).is_some_and(|candidate| candidate.pseudo == Some(pseudo))
                }),
            };
            let blocks =
                if is_possible { styles.blocks(&matched, &self.proximities, Some(pseudo)) } else { Vec::new() };
            let is_generated = matches!(pseudo, Pseudo::Before | Pseudo::After);
            if blocks.iter().any(|applicable| !is_generated || sets_content(applicable.block)) {
                let parent = note.as_ref().unwrap_or(&style);
                let own = compute(&blocks, Owner { parent, pseudo: Some(pseudo), is_root: false, ..owner });
                pseudos.extend((!is_generated || own.content().items().is_some()).then_some((pseudo, own)));
            }
        }
        if let Some(error) = environment.error.get() {
            return Err(error.clone());
        }
        let entry = styles.entries.len() as u32;
        self.styles.entries.push(StyleEntry {
            style,
            pseudos,
            matched: matched.into(),
            proximities: std::mem::take(&mut self.proximities),
        });
        if is_shareable {
            self.shared.insert(self.key[..].into(), entry);
        }
        Ok(entry)
    }
}

/// Inside an `<svg>`, only a `<foreignObject>` and the ancestors that it inherits from need computed styles.
fn holds_foreign_object(subject: &StyledElement) -> bool {
    subject.dom.descendants(subject.node).filter_map(|node| subject.dom.element(node)).any(Element::is_foreign_object)
}

/// Only boxes get warnings: a declaration that a box cannot take may be valid for an SVG shape.
fn is_box(subject: StyledElement) -> bool {
    !subject.element.in_svg_namespace() || subject.element.is_svg() && subject.dom.parent(subject.node).is_some()
}

fn sets_content(block: &DeclarationBlock) -> bool {
    let is_content = |name: &DeclarationTarget| matches!(name, DeclarationTarget::Property(property) if property.longhands.contains(&LonghandId::Content));
    block.declarations.iter().any(|declaration| is_content(&declaration.name))
}
