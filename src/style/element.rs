//! An element as selectors see it.

use std::fmt;
use std::iter::successors;

use html5ever::{LocalName, Namespace};
use selectors::OpaqueElement;
use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::bloom::BloomFilter;
use selectors::context::{MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode, SelectorCaches};
use selectors::matching::{ElementSelectorFlags, MatchingContext, matches_selector_list};
use unicode_bidi::{BidiClass, bidi_class};

use super::validity::is_disabled;
use crate::css::selector::{Namespaces, PseudoClass, PseudoElement, SelectorList, SelectorWord, Selectors, TagName};
use crate::css::values::{Direction, Keyword};
use crate::dom::{Dom, Element, NodeId, Quirks};

/// A list of CSS selectors that picks elements. Parse it from text such as `h1, p.note`.
#[derive(Clone, Debug)]
pub struct Selection(SelectorList);

impl std::str::FromStr for Selection {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Selection, &'static str> {
        Selection::parse(text).ok_or("give a CSS selector such as p.note")
    }
}

impl Selection {
    pub(crate) fn parse(text: &str) -> Option<Selection> {
        Namespaces::default().parse(&mut cssparser::Parser::new(text), None).map(Selection)
    }

    pub(crate) fn matches(&self, dom: &Dom, node: NodeId) -> bool {
        let caches = &mut SelectorCaches::default();
        StyledElement::new(dom, node)
            .is_some_and(|subject| matches_selector_list(&self.0, subject, &mut context(dom, caches)))
    }
}

pub fn context<'a>(dom: &Dom, caches: &'a mut SelectorCaches) -> MatchingContext<'a, Selectors> {
    let quirks = if dom.quirks() == Quirks::Full { QuirksMode::Quirks } else { QuirksMode::NoQuirks };
    MatchingContext::new(
        MatchingMode::Normal,
        None,
        caches,
        quirks,
        NeedsSelectorFlags::No,
        MatchingForInvalidation::No,
    )
}

#[derive(Clone, Copy)]
pub struct StyledElement<'a> {
    pub dom: &'a Dom,
    pub node: NodeId,
    pub element: &'a Element,
}

impl fmt::Debug for StyledElement<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.element.fmt(f)
    }
}

impl<'a> StyledElement<'a> {
    pub fn new(dom: &'a Dom, node: NodeId) -> Option<StyledElement<'a>> {
        Some(StyledElement { dom, node, element: dom.element(node)? })
    }

    fn first_along(&self, start: Option<NodeId>, step: impl Fn(&Dom, NodeId) -> Option<NodeId>) -> Option<Self> {
        successors(start, |&node| step(self.dom, node)).find_map(|node| StyledElement::new(self.dom, node))
    }

    /// What its `dir` attribute says, or under `auto` its first strong character (HTML §3.2.6.4).
    pub fn own_direction(&self) -> Option<Direction> {
        let dir = self.element.attr("dir").or_else(|| self.element.is_html("bdi").then_some("auto"))?;
        let strong = |c| match bidi_class(c) {
            BidiClass::L => Some(Direction::Ltr),
            BidiClass::R | BidiClass::AL => Some(Direction::Rtl),
            _ => None,
        };
        let counts = |&text: &NodeId| {
            let mut between = self
                .dom
                .ancestors(text)
                .take_while(|&node| node != self.node)
                .filter_map(|node| self.dom.element(node));
            between
                .all(|element| element.attr("dir").is_none() && !matches!(element.name(), "bdi" | "script" | "style"))
        };
        Direction::from_keyword(dir).or_else(|| {
            if !dir.eq_ignore_ascii_case("auto") {
                return None;
            }
            let texts = self.dom.descendants(self.node).filter(counts).filter_map(|node| self.dom.text(node));
            Some(
                texts.chain(self.element.attr("value")).flat_map(str::chars).find_map(strong).unwrap_or(Direction::Ltr),
            )
        })
    }

    fn has_language(&self, range: &str) -> bool {
        let mut subtags = self.dom.lang(self.node).unwrap_or_default().split('-');
        let mut wanted = range.split('-');
        let primary = wanted.next().zip(subtags.next());
        primary.is_some_and(|(wanted, found)| wanted.eq_ignore_ascii_case(found) || wanted == "*" && !found.is_empty())
            && wanted.all(|wanted| wanted == "*" || subtags.any(|found| wanted.eq_ignore_ascii_case(found)))
    }
}

impl selectors::Element for StyledElement<'_> {
    type Impl = Selectors;

    fn opaque(&self) -> OpaqueElement {
        OpaqueElement::new(self.element)
    }

    fn parent_element(&self) -> Option<Self> {
        StyledElement::new(self.dom, self.dom.parent(self.node)?)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.first_along(self.dom.previous_sibling(self.node), Dom::previous_sibling)
    }

    fn next_sibling_element(&self) -> Option<Self> {
        self.first_along(self.dom.next_sibling(self.node), Dom::next_sibling)
    }

    fn first_element_child(&self) -> Option<Self> {
        self.first_along(self.dom.first_child(self.node), Dom::next_sibling)
    }

    fn is_html_element_in_html_document(&self) -> bool {
        !self.dom.is_xml && self.element.in_html_namespace()
    }

    fn has_local_name(&self, name: &LocalName) -> bool {
        self.element.local_name == *name
    }

    fn has_namespace(&self, namespace: &Namespace) -> bool {
        self.element.namespace == *namespace
    }

    fn is_same_type(&self, other: &Self) -> bool {
        self.has_local_name(&other.element.local_name) && self.has_namespace(&other.element.namespace)
    }

    fn attr_matches(
        &self,
        namespace: &NamespaceConstraint<&Namespace>,
        name: &TagName,
        test: &AttrSelectorOperation<&SelectorWord>,
    ) -> bool {
        self.element.attributes.iter().any(|attribute| {
            attribute.name == name.0
                && !matches!(namespace, NamespaceConstraint::Specific(wanted) if **wanted != attribute.namespace)
                && test.eval_str(&attribute.value)
        })
    }

    fn match_non_ts_pseudo_class(&self, class: &PseudoClass, context: &mut MatchingContext<Selectors>) -> bool {
        let name = self.element.name();
        let has = |attribute| self.element.attr(attribute).is_some();
        let is_field = matches!(name, "input" | "select" | "textarea");
        let is_control = is_field || matches!(name, "button" | "fieldset" | "optgroup" | "option");
        match class {
            PseudoClass::Link => self.is_link(),
            PseudoClass::Checked => name == "input" && has("checked") || name == "option" && has("selected"),
            PseudoClass::Disabled | PseudoClass::Enabled => {
                is_control && is_disabled(self.dom, self.node) == (*class == PseudoClass::Disabled)
            }
            PseudoClass::Required | PseudoClass::Optional => {
                is_field && has("required") == (*class == PseudoClass::Required)
            }
            PseudoClass::ReadWrite | PseudoClass::ReadOnly => {
                (is_field && !has("readonly") && !is_disabled(self.dom, self.node))
                    == (*class == PseudoClass::ReadWrite)
            }
            PseudoClass::PlaceholderShown => {
                has("placeholder") && self.element.attr("value").is_none_or(str::is_empty) && self.is_empty()
            }
            PseudoClass::Valid(wanted) => self.is_valid(&mut context.extra_data) == Some(*wanted),
            PseudoClass::InRange(wanted) => self.is_in_range() == Some(*wanted),
            PseudoClass::Open => has("open"),
            PseudoClass::Target => has(crate::dom::TARGET_ATTRIBUTE),
            PseudoClass::Defined => true,
            PseudoClass::Lang(ranges) => ranges.iter().any(|range| self.has_language(range)),
            PseudoClass::Dir(wanted) => {
                let found =
                    successors(Some(*self), StyledElement::parent_element).find_map(|subject| subject.own_direction());
                found.unwrap_or(Direction::Ltr) == *wanted
            }
            PseudoClass::Never => false,
        }
    }

    fn is_link(&self) -> bool {
        matches!(self.element.name(), "a" | "area") && self.element.attr("href").is_some()
    }

    fn has_id(&self, id: &SelectorWord, case: CaseSensitivity) -> bool {
        self.element.id().is_some_and(|own| case.eq(own.as_bytes(), id.as_ref().as_bytes()))
    }

    fn has_class(&self, class: &SelectorWord, case: CaseSensitivity) -> bool {
        self.element.classes().any(|own| case.eq(own.as_bytes(), class.as_ref().as_bytes()))
    }

    fn is_empty(&self) -> bool {
        self.dom.children(self.node).all(|child| self.dom.text(child) == Some(""))
    }

    fn is_root(&self) -> bool {
        self.dom.parent(self.node).is_none()
    }

    /// A pseudo-element's rules are matched from the compound selector of its element.
    fn match_pseudo_element(&self, _: &PseudoElement, _: &mut MatchingContext<Selectors>) -> bool {
        false
    }

    fn is_pseudo_element(&self) -> bool {
        false
    }

    fn apply_selector_flags(&self, _: ElementSelectorFlags) {}

    fn add_element_unique_hashes(&self, _: &mut BloomFilter) -> bool {
        false
    }

    fn parent_node_is_shadow_root(&self) -> bool {
        false
    }

    fn containing_shadow_host(&self) -> Option<Self> {
        None
    }

    fn is_html_slot_element(&self) -> bool {
        false
    }

    fn has_custom_state(&self, _: &SelectorWord) -> bool {
        false
    }

    fn imported_part(&self, _: &SelectorWord) -> Option<SelectorWord> {
        None
    }

    fn is_part(&self, _: &SelectorWord) -> bool {
        false
    }
}
