//! Which structure element an HTML element is (ISO 32000-1 §14.8.4).

use crate::dom::{Dom, Element, NodeId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TagRole {
    /// Its content is that of the element around it.
    Transparent,
    /// It is decoration, with all that it holds.
    Artifact,
    Tag(&'static str),
}

/// The text that stands for an image.
pub fn alternative(dom: &Dom, node: NodeId) -> Option<String> {
    let title = || dom.children(node).find(|&child| dom.element(child).is_some_and(|child| child.name() == "title"));
    let stated = ["alt", "alttext", "aria-label", "title"].into_iter().find_map(|name| dom.attr(node, name));
    if dom.element(node).is_some_and(is_toggle) {
        let state = if dom.attr(node, "checked").is_some() { "checked" } else { "not checked" };
        return Some(stated.map_or_else(|| state.into(), |name| format!("{name}: {state}")));
    }
    stated.map(str::to_owned).or_else(|| Some(dom.text_content(title()?))).map(|text| text.trim().to_owned())
}

/// The text that stands for a formula: the one that it states, or else its TeX, or else its symbols.
pub fn formula_alternative(dom: &Dom, node: NodeId) -> String {
    let is_tex = |&inner: &NodeId| dom.attr(inner, "encoding").is_some_and(|name| name.ends_with("x-tex"));
    let text =
        alternative(dom, node).unwrap_or_else(|| dom.text_content(dom.descendants(node).find(is_tex).unwrap_or(node)));
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn is_toggle(element: &Element) -> bool {
    element.is_html("input")
        && element.attr("type").is_some_and(|kind| matches!(&*kind.to_ascii_lowercase(), "checkbox" | "radio"))
}

fn is_presentational(element: &Element) -> bool {
    matches!(element.attr("role"), Some("presentation" | "none"))
}

/// `parent` is the tag of the nearest structure element around it.
pub fn role(dom: &Dom, node: NodeId, element: &Element, parent: &str) -> TagRole {
    let is_image =
        element.is_svg() || element.is_html("img") || is_toggle(element) || element.attr("role") == Some("img");
    let is_decoration = || is_presentational(element) || alternative(dom, node).is_some_and(|text| text.is_empty());
    let is_link = element.is_html("a") && element.attr("href").is_some();
    if (element.attr("aria-hidden") == Some("true") && !is_link) || (is_image && is_decoration()) {
        return TagRole::Artifact;
    }
    let in_table = matches!(parent, "Table" | "THead" | "TBody" | "TFoot");
    TagRole::Tag(match element.name() {
        _ if dom.parent(node).is_none() => "Document",
        "math" => "Formula",
        _ if is_image => "Figure",
        _ if is_link => "Link",
        _ if is_presentational(element) => "Div",
        "h1" => "H1",
        "h2" => "H2",
        "h3" => "H3",
        "h4" => "H4",
        "h5" => "H5",
        "h6" => "H6",
        "p" | "pre" | "address" | "dt" | "figcaption" | "legend" | "summary" => "P",
        "blockquote" => "BlockQuote",
        "article" => "Art",
        "section" | "nav" | "aside" | "main" => "Sect",
        "ul" | "ol" | "menu" => "L",
        "li" if parent == "L" => "LI",
        "table" => "Table",
        "caption" if parent == "Table" => "Caption",
        "thead" if parent == "Table" => "THead",
        "tbody" if parent == "Table" => "TBody",
        "tfoot" if parent == "Table" => "TFoot",
        "tr" if in_table => "TR",
        "th" if parent == "TR" => "TH",
        "td" if parent == "TR" => "TD",
        "code" | "samp" | "kbd" => "Code",
        "q" => "Quote",
        "div" | "li" | "dl" | "dd" | "figure" | "header" | "footer" | "td" | "th" | "form" | "fieldset" => "Div",
        _ if element.lang().is_some() => "Span",
        _ => return TagRole::Transparent,
    })
}
