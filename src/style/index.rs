//! Finding the rules that match an element without trying them all.

use std::sync::Arc;

use html5ever::LocalName;
use precomputed_hash::PrecomputedHash;
use rustc_hash::{FxHashMap, FxHashSet};
use selectors::bloom::BloomFilter;
use selectors::context::QuirksMode;
use selectors::matching::{MatchingContext, matches_selector, selector_may_match};
use selectors::parser::{AncestorHashes, Combinator, Component};
use smallvec::SmallVec;

use super::element::StyledElement;
use super::searching;
use crate::css::selector::{Selector, Selectors, word_hash};
use crate::css::sheet::{StyleRule, StyleSheet};
use crate::css::values::Pseudo;
use crate::dom::{Dom, Element};

/// One selector of one rule.
pub struct RuleCandidate {
    pub sheet: usize,
    pub rule: usize,
    pub pseudo: Option<Pseudo>,
    pub selector: Selector,
    /// Where the part for the element starts, after that for its pseudo-element.
    pub offset: usize,
    /// Whether it is inside `@scope`, and inside `@container`. The index leaves those tests to its caller.
    pub is_scoped: bool,
    pub is_queried: bool,
    ancestors: AncestorHashes,
    searches: bool,
    bare_name: Option<LocalName>,
}

impl RuleCandidate {
    #[inline]
    fn matches(
        &self,
        subject: StyledElement,
        ancestors: Option<&BloomFilter>,
        context: &mut MatchingContext<Selectors>,
    ) -> bool {
        if let Some(name) = &self.bare_name {
            return subject.element.local_name == *name;
        }
        ancestors.is_none_or(|filter| selector_may_match(&self.ancestors, filter))
            && match self.searches {
                _ if self.is_scoped => true,
                true => searching::matches(&self.selector, self.offset, subject, context),
                false => matches_selector(&self.selector, self.offset, None, subject, context),
            }
    }
}

/// The name in a selector that is a tag in lower case and nothing else, as most of the default sheet's are.
fn bare_name(selector: &Selector) -> Option<LocalName> {
    match selector.iter_raw_match_order().as_slice() {
        [Component::LocalName(tag)] if tag.name == tag.lower_name => Some(tag.name.0.clone()),
        _ => None,
    }
}

/// Whether a rule is inside `@scope`, and inside `@container`.
#[derive(Clone, Copy, PartialEq)]
struct RuleEnclosure {
    is_scoped: bool,
    is_queried: bool,
}

fn enclosure(sheet: &StyleSheet, rule: &StyleRule) -> RuleEnclosure {
    let groups = || sheet.enclosing(rule.group);
    RuleEnclosure {
        is_scoped: groups().any(|own| own.scope.is_some()),
        is_queried: groups().any(|own| own.container.is_some()),
    }
}

/// The selectors of a list of sheets.
#[derive(Default)]
pub struct Index {
    /// Holding them keeps their addresses, by which the index is cached, from being used again.
    sheets: Vec<Arc<StyleSheet>>,
    /// In the order of the cascade.
    pub candidates: Vec<RuleCandidate>,
    /// Those that match every element.
    pub universal: Vec<u32>,
    /// By the hash of an id, class, tag or attribute that the element must have.
    buckets: FxHashMap<u32, SmallVec<[u32; 4]>>,
    others: Vec<u32>,
    pub has_scopes: bool,
}

impl Index {
    pub fn new(sheets: Vec<Arc<StyleSheet>>) -> Index {
        let mut index = Index { sheets: sheets.clone(), ..Index::default() };
        for (sheet, rules) in sheets.iter().enumerate() {
            for (rule, style_rule) in rules.style_rules.iter().enumerate() {
                let within = enclosure(rules, style_rule);
                style_rule.selectors.slice().iter().for_each(|selector| index.add(sheet, rule, selector, within));
            }
        }
        index
    }

    /// Whether these sheets have the same selectors as its own, as they do if a merge fills in only values.
    pub fn serves<'a>(&self, sheets: impl Iterator<Item = &'a Arc<StyleSheet>> + Clone) -> bool {
        fn rules(sheet: &StyleSheet) -> impl Iterator<Item = (&[Selector], RuleEnclosure)> {
            sheet.style_rules.iter().map(|rule| (rule.selectors.slice(), enclosure(sheet, rule)))
        }
        self.sheets.len() == sheets.clone().count()
            && self.sheets.iter().zip(sheets).all(|(own, other)| Arc::ptr_eq(own, other) || rules(own).eq(rules(other)))
    }

    fn add(&mut self, sheet: usize, rule: usize, selector: &Selector, within: RuleEnclosure) {
        let RuleEnclosure { is_scoped, is_queried } = within;
        self.has_scopes |= is_scoped;
        let pseudo = match selector.pseudo_element() {
            Some(element) if element.0.is_none() => return,
            element => element.and_then(|element| element.0),
        };
        let boundary =
            selector.iter_raw_match_order().position(|part| part.as_combinator() == Some(Combinator::PseudoElement));
        let offset = boundary.map_or(0, |at| at + 1);
        let id = self.candidates.len() as u32;
        match keys(selector, offset) {
            _ if selector.is_universal() && !is_scoped && !is_queried => self.universal.push(id),
            Some((_, keys)) => keys.into_iter().for_each(|key| self.buckets.entry(key).or_default().push(id)),
            None => self.others.push(id),
        }
        // Our hashes ignore letter case, so they serve quirks mode too.
        let ancestors = AncestorHashes::new(selector, QuirksMode::NoQuirks);
        self.candidates.push(RuleCandidate {
            sheet,
            rule,
            pseudo,
            selector: selector.clone(),
            offset,
            is_scoped,
            is_queried,
            ancestors,
            bare_name: bare_name(selector),
            searches: searching::searches(selector),
        });
    }

    /// Appends the candidates that match, other than the universal ones. `own` is what [`hashes`] gives.
    pub fn matching(
        &self,
        subject: StyledElement,
        own: &[u32],
        ancestors: Option<&BloomFilter>,
        context: &mut MatchingContext<Selectors>,
        out: &mut Vec<u32>,
    ) {
        let start = out.len();
        let mut try_all = |ids: &[u32]| {
            for &id in ids {
                if self.candidates[id as usize].matches(subject, ancestors, context) {
                    out.push(id);
                }
            }
        };
        try_all(&self.others);
        let mut try_bucket = |key: u32| try_all(self.buckets.get(&key).map_or(&[], |bucket| bucket));
        own.iter().for_each(|&key| try_bucket(key));
        subject.element.attributes.iter().for_each(|attribute| try_bucket(word_hash(&attribute.name)));
        out[start..].sort_unstable();
    }
}

/// What selectors may ask of an element or of an ancestor, hashed.
pub fn hashes(element: &Element) -> SmallVec<[u32; 8]> {
    let mut hashes = SmallVec::from_slice(&[word_hash(element.name()), element.namespace.precomputed_hash()]);
    if !element.attributes.is_empty() {
        hashes.extend(element.id().into_iter().chain(element.classes()).map(word_hash));
    }
    hashes
}

/// The same for all elements together.
pub fn all_hashes(dom: &Dom) -> FxHashSet<u32> {
    dom.elements().flat_map(|(_, element)| hashes(element)).collect()
}

/// Hashes of which a matching element has at least one, with how well they narrow the search.
fn keys(selector: &Selector, offset: usize) -> Option<(u8, SmallVec<[u32; 2]>)> {
    let one = |rank, hash| Some((rank, SmallVec::from_slice(&[hash])));
    let of_part = |part: &Component<Selectors>| match part {
        Component::ID(id) => one(4, id.precomputed_hash()),
        Component::Class(class) => one(3, class.precomputed_hash()),
        Component::AttributeInNoNamespace { local_name, .. }
        | Component::AttributeInNoNamespaceExists { local_name, .. } => one(1, local_name.precomputed_hash()),
        Component::LocalName(name) => one(2, name.name.precomputed_hash()),
        Component::Is(list) | Component::Where(list) => {
            list.slice().iter().try_fold((u8::MAX, SmallVec::new()), |(rank, mut all), selector| {
                let (own_rank, keys) = keys(selector, 0)?;
                all.extend(keys);
                Some((rank.min(own_rank), all))
            })
        }
        _ => None,
    };
    selector.iter_from(offset).filter_map(of_part).max_by_key(|&(rank, _)| rank)
}
