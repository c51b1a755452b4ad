//! Matching the selectors that search the tree: `~`, `:has()`, and combinators inside `:is()` or `:not()`.
//!
//! The `selectors` crate searches afresh for each element, which takes quadratic or exponential time. Here each answer
//! is remembered, so a selector visits an element once. Other selectors stay with the crate.

use std::borrow::Borrow;

use html5ever::Namespace;
use selectors::Element as _;
use selectors::attr::{AttrSelectorOperation, NamespaceConstraint, ParsedAttrSelectorOperation};
use selectors::matching::{MatchingContext, select_name, to_unconditional_case_sensitivity};
use selectors::parser::{Combinator, Component, NthSelectorData};

use super::element::StyledElement;
use crate::css::selector::{Selector, Selectors};

type SelectorPart = Component<Selectors>;
type SearchMatching<'c> = MatchingContext<'c, Selectors>;

/// Past this many answers, they are forgotten between one element and the next.
const MOST_REMEMBERED: usize = 1 << 21;

pub fn searches(selector: &Selector) -> bool {
    let nests = |inner: &Selector| inner.iter_raw_match_order().any(SelectorPart::is_combinator) || searches(inner);
    selector.iter_raw_match_order().any(|part| match part {
        SelectorPart::Combinator(Combinator::LaterSibling) | SelectorPart::Has(_) => true,
        SelectorPart::Is(list) | SelectorPart::Where(list) | SelectorPart::Negation(list) => {
            list.slice().iter().any(nests)
        }
        SelectorPart::NthOf(nth) => nth.selectors().iter().any(nests),
        _ => false,
    })
}

/// Whether the part of a selector from `offset` leftwards matches.
pub fn matches(selector: &Selector, offset: usize, subject: StyledElement, context: &mut SearchMatching) -> bool {
    if context.extra_data.counted.len() > MOST_REMEMBERED {
        context.extra_data.counted.clear();
    }
    leftwards(&parts(selector)[offset..], subject, context)
}

/// From the rightmost compound selector to the leftmost.
fn parts(selector: &Selector) -> &[SelectorPart] {
    selector.iter_raw_match_order().as_slice()
}

fn leftwards(parts: &[SelectorPart], subject: StyledElement, context: &mut SearchMatching) -> bool {
    let (compound, rest) = parts.split_at(parts.iter().position(SelectorPart::is_combinator).unwrap_or(parts.len()));
    if !compound.iter().all(|part| matches_simple(part, subject, context)) {
        return false;
    }
    let Some((combinator, rest)) = rest.split_first() else { return true };
    let test = |other: StyledElement, context: &mut SearchMatching| leftwards(rest, other, context);
    match combinator.as_combinator() {
        Some(Combinator::Child) => subject.parent_element().is_some_and(|parent| test(parent, context)),
        Some(Combinator::NextSibling) => subject.prev_sibling_element().is_some_and(|other| test(other, context)),
        Some(Combinator::Descendant) => any_after(combinator, subject, StyledElement::parent_element, test, context),
        Some(Combinator::LaterSibling) => {
            any_after(combinator, subject, StyledElement::prev_sibling_element, test, context)
        }
        _ => false,
    }
}

/// A relative selector, whose `parts` end in the combinator that leads away from `subject` (Selectors 4 §4.5).
fn rightwards(parts: &[SelectorPart], subject: StyledElement, context: &mut SearchMatching) -> bool {
    let Some((combinator, rest)) = parts.split_last() else { return true };
    let (rest, compound) = rest.split_at(rest.iter().rposition(SelectorPart::is_combinator).map_or(0, |at| at + 1));
    let test = |other: StyledElement, context: &mut SearchMatching| {
        compound.iter().all(|part| matches_simple(part, other, context)) && rightwards(rest, other, context)
    };
    let mut children = std::iter::successors(subject.first_element_child(), StyledElement::next_sibling_element);
    match combinator.as_combinator() {
        Some(Combinator::NextSibling) => subject.next_sibling_element().is_some_and(|other| test(other, context)),
        Some(Combinator::LaterSibling) => {
            any_after(combinator, subject, StyledElement::next_sibling_element, test, context)
        }
        Some(Combinator::Child) => {
            remembered(combinator, subject, context, |context| children.any(|child| test(child, context)))
        }
        Some(Combinator::Descendant) => remembered(combinator, subject, context, |context| {
            children.any(|child| test(child, context) || rightwards(parts, child, context))
        }),
        _ => false,
    }
}

fn key(part: &SelectorPart, subject: StyledElement) -> (usize, usize) {
    (std::ptr::from_ref(part).addr(), subject.node.index())
}

fn remembered(
    part: &SelectorPart,
    subject: StyledElement,
    context: &mut SearchMatching,
    find: impl FnOnce(&mut SearchMatching) -> bool,
) -> bool {
    if let Some(&known) = context.extra_data.counted.get(&key(part, subject)) {
        return known > 0;
    }
    let found = find(context);
    context.extra_data.counted.insert(key(part, subject), i32::from(found));
    found
}

fn any_after<'a>(
    part: &SelectorPart,
    subject: StyledElement<'a>,
    step: fn(&StyledElement<'a>) -> Option<StyledElement<'a>>,
    test: impl Fn(StyledElement, &mut SearchMatching) -> bool,
    context: &mut SearchMatching,
) -> bool {
    count_after(part, subject, step, test, context) > 0
}

/// How many of the elements that `step` leads to pass the `test`. The count is noted for each one on the way.
fn count_after<'a>(
    part: &SelectorPart,
    subject: StyledElement<'a>,
    step: fn(&StyledElement<'a>) -> Option<StyledElement<'a>>,
    test: impl Fn(StyledElement, &mut SearchMatching) -> bool,
    context: &mut SearchMatching,
) -> i32 {
    let mut uncounted = Vec::new();
    let mut count = 0;
    let mut current = subject;
    loop {
        if let Some(&known) = context.extra_data.counted.get(&key(part, current)) {
            count = known;
            break;
        }
        let Some(next) = step(&current) else { break };
        uncounted.push((current, next));
        current = next;
    }
    for (element, next) in uncounted.into_iter().rev() {
        count += i32::from(test(next, context));
        context.extra_data.counted.insert(key(part, element), count);
    }
    count
}

fn matches_any(list: &[Selector], subject: StyledElement, context: &mut SearchMatching) -> bool {
    list.iter().any(|selector| leftwards(parts(selector), subject, context))
}

/// `of` is empty if every sibling counts.
fn matches_nth(
    part: &SelectorPart,
    nth: &NthSelectorData,
    of: &[Selector],
    subject: StyledElement,
    context: &mut SearchMatching,
) -> bool {
    let same_type = |other: &StyledElement| !nth.ty.is_of_type() || other.is_same_type(&subject);
    let before = std::iter::successors(subject.prev_sibling_element(), StyledElement::prev_sibling_element);
    let after = std::iter::successors(subject.next_sibling_element(), StyledElement::next_sibling_element);
    if nth.ty.is_only() {
        return !before.chain(after).any(|other| same_type(&other));
    }
    let counts = |other: StyledElement, context: &mut SearchMatching| of.is_empty() || matches_any(of, other, context);
    let step: fn(&_) -> _ = match (nth.ty.is_from_end(), nth.ty.is_of_type()) {
        (false, false) => StyledElement::prev_sibling_element,
        (true, false) => StyledElement::next_sibling_element,
        (false, true) => |own| of_same_type(own, StyledElement::prev_sibling_element),
        (true, true) => |own| of_same_type(own, StyledElement::next_sibling_element),
    };
    counts(subject, context) && nth.an_plus_b.matches_index(1 + count_after(part, subject, step, counts, context))
}

fn of_same_type<'a>(
    own: &StyledElement<'a>,
    step: fn(&StyledElement<'a>) -> Option<StyledElement<'a>>,
) -> Option<StyledElement<'a>> {
    std::iter::successors(step(own), step).find(|other| other.is_same_type(own))
}

fn matches_simple(part: &SelectorPart, subject: StyledElement, context: &mut SearchMatching) -> bool {
    let no_namespace = Namespace::default();
    let unprefixed = NamespaceConstraint::Specific(&no_namespace);
    let with_value = |operator, case, value| AttrSelectorOperation::WithValue {
        operator,
        case_sensitivity: to_unconditional_case_sensitivity(case, subject),
        value,
    };
    match part {
        SelectorPart::Is(list) | SelectorPart::Where(list) => matches_any(list.slice(), subject, context),
        SelectorPart::Negation(list) => !matches_any(list.slice(), subject, context),
        // A relative selector ends in its anchor, which is the subject.
        SelectorPart::Has(list) => list.iter().any(|relative| {
            parts(&relative.selector).split_last().is_some_and(|(_, parts)| rightwards(parts, subject, context))
        }),
        SelectorPart::Nth(nth) => matches_nth(part, nth, &[], subject, context),
        SelectorPart::NthOf(nth) => matches_nth(part, nth.nth_data(), nth.selectors(), subject, context),
        SelectorPart::ID(id) => subject.has_id(id, context.classes_and_ids_case_sensitivity()),
        SelectorPart::Class(class) => subject.has_class(class, context.classes_and_ids_case_sensitivity()),
        SelectorPart::LocalName(name) => {
            subject.has_local_name(select_name(subject, &name.name, &name.lower_name).borrow())
        }
        SelectorPart::AttributeInNoNamespaceExists { local_name, local_name_lower } => {
            subject.has_attr_in_no_namespace(select_name(subject, local_name, local_name_lower))
        }
        SelectorPart::AttributeInNoNamespace { local_name, operator, value, case_sensitivity } => {
            subject.attr_matches(&unprefixed, local_name, &with_value(*operator, *case_sensitivity, value))
        }
        SelectorPart::AttributeOther(attribute) => {
            let operation = match &attribute.operation {
                ParsedAttrSelectorOperation::Exists => AttrSelectorOperation::Exists,
                ParsedAttrSelectorOperation::WithValue { operator, case_sensitivity, value } => {
                    with_value(*operator, *case_sensitivity, value)
                }
            };
            let name = select_name(subject, &attribute.local_name, &attribute.local_name_lower);
            subject.attr_matches(&attribute.namespace().unwrap_or(unprefixed), name, &operation)
        }
        SelectorPart::Namespace(_, url) | SelectorPart::DefaultNamespace(url) => subject.has_namespace(url),
        SelectorPart::ExplicitNoNamespace => subject.has_namespace(&no_namespace),
        SelectorPart::ExplicitUniversalType | SelectorPart::ExplicitAnyNamespace => true,
        SelectorPart::NonTSPseudoClass(class) => subject.match_non_ts_pseudo_class(class, context),
        SelectorPart::Root | SelectorPart::Scope | SelectorPart::ImplicitScope | SelectorPart::ParentSelector => {
            subject.is_root()
        }
        SelectorPart::Empty => subject.is_empty(),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use selectors::context::SelectorCaches;

    use super::*;
    use crate::css::selector::Namespaces;
    use crate::input::Input;
    use crate::style::element::context;
    use crate::testing::seeded;

    fn selectors() -> impl Strategy<Value = String> {
        let simple =
            "*|b|i|.a|[class]|[class^=A i]|:empty|:root|:first-child|:last-of-type|:only-of-type|:nth-child(2n)";
        let combinator = || select(&[" ", " > ", " + ", " ~ "][..]);
        select(simple.split('|').collect::<Vec<_>>()).prop_map(String::from).prop_recursive(4, 16, 2, move |inner| {
            let function =
                select(&[":is(", "b:not(", ":has(", ":has(> ", ":has(+ ", ":has(~ ", ":nth-last-child(odd of "][..]);
            prop_oneof![
                (inner.clone(), combinator(), inner.clone()).prop_map(|(a, between, b)| format!("{a}{between}{b}")),
                (function, inner).prop_map(|(function, inner)| format!("{function}{inner})")),
            ]
        })
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn it_agrees_with_the_selectors_crate(text in selectors()) {
            let html = "<b><i class=a></i><b>x<i></i><i class=a><b></b></i></b><i>y</i></b><i><b class=a></b></i><b></b>";
            let dom = Input::html(html).dom(&Default::default(), &Default::default()).unwrap();
            // `:has()` inside `:has()` is invalid.
            let Some(list) = Namespaces::default().parse(&mut cssparser::Parser::new(&text), None) else { return Ok(()) };
            let (selector, caches) = (&list.slice()[0], &mut SelectorCaches::default());
            let context = &mut context(&dom, caches);
            for subject in dom.elements().filter_map(|(node, _)| StyledElement::new(&dom, node)) {
                let expected = selectors::matching::matches_selector(selector, 0, None, subject, context);
                prop_assert_eq!(matches(selector, 0, subject, context), expected);
            }
        }
    }
}
