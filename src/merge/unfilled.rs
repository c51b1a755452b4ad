//! Noticing a template that is set as it is, with its tags on the page.

use memchr::memmem;

use crate::css::declaration::excerpt;
use crate::diagnostic::Diagnostics;
use crate::dom::{Dom, NodeId};
use crate::style::{Display, Styles};

/// Text in these is about templates, or is not for paper.
const QUOTING: [&str; 9] = ["code", "pre", "kbd", "samp", "tt", "textarea", "script", "style", "template"];

/// The first thing in `text` that reads like `{{ name }}` or `{% if … %}`.
pub fn template_tag(text: &str) -> Option<&str> {
    let first = |(open, close): (&str, &str)| {
        memmem::find_iter(text.as_bytes(), open).take(100).find_map(|start| {
            let inside = &text[start + 2..];
            let end = inside.find(close)?;
            let starts_with_name =
                inside.trim_start_matches(['-', ' ']).starts_with(|c: char| c.is_alphabetic() || c == '_');
            starts_with_name.then(|| (start, &text[start..start + end + 4]))
        })
    };
    [("{{", "}}"), ("{%", "%}")].into_iter().filter_map(first).min().map(|(_, tag)| tag)
}

pub fn warn_if_unfilled(dom: &Dom, styles: &Styles, diagnostics: &Diagnostics) {
    if template_tag(&dom.file().text).is_none() {
        return;
    }
    let is_shown = |node: NodeId| {
        let mut around = dom.ancestors(node).filter_map(|node| Some((dom.element(node)?, styles.get(node))));
        around.all(|(element, style)| {
            !QUOTING.contains(&element.name()) && style.is_none_or(|style| style.display() != Display::None)
        })
    };
    let found = dom.descendants(dom.root()).find_map(|node| {
        let links = ["href", "src"].into_iter().filter_map(|name| dom.attr(node, name));
        let tag = dom.text(node).into_iter().chain(links).find_map(template_tag)?;
        is_shown(node).then_some((node, tag))
    });
    if let Some((node, tag)) = found {
        let message =
            format!("`{}` looks like a template's tag, and is printed as it is; fill it with --data", excerpt(tag));
        diagnostics.warn("unfilled-template", dom.location(node), message);
    }
}
