//! The default margins that quirks mode drops at the edges of the body and of cells (HTML §15.3.9). No selector can
//! say this, as text counts among the siblings.

use std::iter::successors;

use crate::dom::{Dom, NodeId};

const WITH_DEFAULT_MARGINS: [&str; 17] = [
    "blockquote",
    "dir",
    "dl",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "listing",
    "menu",
    "ol",
    "p",
    "plaintext",
    "pre",
    "ul",
    "xmp",
];

/// As declarations.
pub fn dropped_margins(dom: &Dom, node: NodeId) -> &'static str {
    if !WITH_DEFAULT_MARGINS.iter().any(|name| dom.is_html(node, name)) {
        return "";
    }
    let at_top = is_at_edge(dom, node, Dom::previous_sibling, &["body", "td", "th"]);
    match (at_top, is_at_edge(dom, node, Dom::next_sibling, &["td", "th"])) {
        (true, true) => "margin-block:0;",
        (true, false) => "margin-top:0;",
        (false, true) => "margin-bottom:0;",
        (false, false) => "",
    }
}

/// Whether nothing stands on one side of it in one of the `containers`. Browsers look through plain wrappers.
fn is_at_edge(dom: &Dom, node: NodeId, step: fn(&Dom, NodeId) -> Option<NodeId>, containers: &[&str]) -> bool {
    let is_blank = |node| dom.text(node).is_some_and(|text| text.trim_ascii().is_empty());
    let Some(parent) = dom.parent(node) else { return false };
    let is_one_of = |names: &[&str]| names.iter().any(|name| dom.is_html(parent, name));
    successors(step(dom, node), |&node| step(dom, node)).all(is_blank)
        && (is_one_of(containers) || is_one_of(&["div", "center", "font"]) && is_at_edge(dom, parent, step, containers))
}
