//! CSS that may fix a fault, and a selector that matches the elements with the fault and none styled differently.

use crate::dom::NodeId;
use crate::engine::Prepared;
use crate::fragment::Source;
use crate::style::Selection;

/// A longer list of selectors is no rule to give to a reader.
const MOST_SELECTORS: usize = 8;
const LONGEST_ATTRIBUTE: usize = 80;

/// One rule, or several that work only together.
#[derive(Clone, Debug)]
pub struct Remedy(Vec<FixRule>);

#[derive(Clone, Debug)]
struct FixRule {
    /// What it applies to, if not to the elements that have the fault.
    target: Option<Source>,
    /// If it is set, the rule is for the descendants that match this.
    inner: Option<String>,
    /// With semicolons between them.
    declarations: String,
}

impl Remedy {
    pub fn own(declarations: impl Into<String>) -> Remedy {
        Remedy(vec![FixRule { target: None, inner: None, declarations: declarations.into() }])
    }

    pub fn on(target: Source, declarations: impl Into<String>) -> Remedy {
        Remedy(vec![FixRule { target: Some(target), inner: None, declarations: declarations.into() }])
    }

    pub fn within(target: Source, inner: String, declarations: String) -> Remedy {
        Remedy(vec![FixRule { target: Some(target), inner: Some(inner), declarations }])
    }

    pub fn and(self, other: Remedy) -> Remedy {
        Remedy([self.0, other.0].concat())
    }

    fn css(&self, selector: impl Fn(Option<Source>) -> Option<String>) -> Option<String> {
        let mut rules = Vec::new();
        for FixRule { target, inner, declarations } in &self.0 {
            let selector = match (selector(*target)?, inner) {
                (outer, Some(inner)) => format!("{outer} {inner}"),
                (own, None) => own,
            };
            let rule = format!("{selector} {{ {} !important }}", declarations.replace("; ", " !important; "));
            if !rules.contains(&rule) {
                rules.push(rule);
            }
        }
        Some(rules.join(" "))
    }
}

/// The sheets to try for a fault of `sources`, in order. Those for all elements of a name and class come last.
pub fn sheets(remedies: &[Remedy], sources: &[Source], prepared: &Prepared) -> impl Iterator<Item = String> {
    let own = narrow_selector(sources, prepared);
    let narrow =
        move |target: Option<Source>| target.map_or(own.clone(), |target| narrow_selector(&[target], prepared));
    let wide = |target: Option<Source>| Some(target.or(sources.first().copied())?.class_selector(&prepared.dom));
    let narrowly = remedies.iter().filter_map(move |remedy| remedy.css(&narrow));
    narrowly.chain(remedies.iter().filter_map(move |remedy| remedy.css(wide)))
}

fn narrow_selector(sources: &[Source], prepared: &Prepared) -> Option<String> {
    let dom = &prepared.dom;
    let mut selectors = Vec::new();
    let mut left = sources.to_vec();
    while let Some(&source) = left.first() {
        let is_wanted = |node| {
            sources.binary_search_by_key(&NodeId::index(node), |source| source.node.index()).is_ok()
                || is_alike([node, source.node], prepared)
        };
        let (selector, selection) = candidates(source, left.len() == 1, prepared).into_iter().find_map(|selector| {
            let selection = Selection::parse(&selector)?;
            let spares_others = dom.elements().all(|(node, _)| !selection.matches(dom, node) || is_wanted(node));
            (selection.matches(dom, source.node) && spares_others).then_some((selector, selection))
        })?;
        left.retain(|other| !selection.matches(dom, other.node));
        selectors.push(source.pseudo.map_or(selector.clone(), |pseudo| format!("{selector}::{}", pseudo.name())));
        if selectors.len() > MOST_SELECTORS {
            return None;
        }
    }
    Some(selectors.join(", "))
}

/// Selectors for an element, the most readable first.
fn candidates(source: Source, is_alone: bool, prepared: &Prepared) -> Vec<String> {
    let dom = &prepared.dom;
    let node = source.node;
    let (own, class) = (Source::of(node).selector(dom), Source::of(node).class_selector(dom));
    let around = || dom.ancestors(node).filter(move |&outer| outer != node && dom.element(outer).is_some());
    let within = around().take(4).map(|outer| format!("{} {class}", Source::of(outer).selector(dom)));
    let by_attribute = ["src", "style"].into_iter().filter_map(|name| {
        let mut selector = format!("{class}[{name}=");
        let value = dom.attr(node, name).filter(|value| value.len() <= LONGEST_ATTRIBUTE)?;
        cssparser::serialize_string(value, &mut selector).ok().map(|()| selector + "]")
    });
    let step = |node| format!("{}:nth-child({})", Source::of(node).class_selector(dom), dom.child_number(node));
    let paths = around().take(6).scan(step(node), |path, outer| {
        let found = format!("{} > {path}", Source::of(outer).selector(dom));
        *path = format!("{} > {path}", step(outer));
        Some(found)
    });
    let named = if is_alone { [own, class.clone()] } else { [class.clone(), own] };
    named.into_iter().chain(within).chain(by_attribute).chain(paths).collect()
}

/// Whether two elements are styled alike, so that a fix for one suits the other.
fn is_alike(nodes: [NodeId; 2], prepared: &Prepared) -> bool {
    let [a, b] = nodes.map(|node| {
        let style = prepared.styles.get(node)?;
        let text = (style.font_size(), style.font_family(), style.line_height(), style.vertical_align(), style.wraps());
        let shape = (style.display(), style.width(), style.height(), style.overflow_y());
        Some((text, shape, prepared.dom.attr(node, "src")))
    });
    a.is_none() || a == b
}
