//! XHTML, through `roxmltree`. No external entity or DTD is ever read.

use std::fmt::Write;

use html5ever::data::NAMED_ENTITIES;
use html5ever::ns;
use roxmltree::{Document, Node, ParsingOptions};

use super::{LineCounter, Locate, html};
use crate::diagnostic::{Diagnostics, Location, Result};
use crate::dom::{Attribute, Dom, Element, NodeId};
use crate::limits::{Limits, exceeded};

/// Builds the tree of the empty `dom`'s source. What is not well-formed is read as HTML, with a warning.
pub fn parse(mut dom: Dom, limits: &Limits, diagnostics: &Diagnostics) -> Result<Dom> {
    let file = dom.file().clone();
    let xml = checked_xml(&file.text, limits).map_err(|(name, limit, offset)| {
        let (line, column) = super::position(&file.text, offset);
        exceeded(name, limit, Location { file: file.clone(), line, column })
    })?;
    match Document::parse_with_options(&xml, ParsingOptions { allow_dtd: true, ..Default::default() }) {
        Ok(document) => {
            dom.is_xml = true;
            copy(document.root_element(), NodeId::DOCUMENT, &mut dom, &mut LineCounter::new(&xml));
            Ok(dom)
        }
        Err(error) => {
            let location = Location { file: file.clone(), line: error.pos().row, column: error.pos().col };
            let cause = error.to_string().replace(&format!(" at {}", error.pos()), "");
            diagnostics.warn(
                "ill-formed-xml",
                location,
                format!("this is not well-formed XML ({cause}), so it is read as HTML"),
            );
            html::parse(dom, &file.text, LineCounter::new(&file.text), limits)
        }
    }
}

/// Writes HTML's named characters as numbers, and checks the limits that the parser would not.
/// The error is the limit's name, its value, and the offset at which it is passed.
pub fn checked_xml(text: &str, limits: &Limits) -> Result<String, (&'static str, usize, usize)> {
    let own_entities = text.find("<!ENTITY").map_or("", |start| text[start..].split("]>").next().unwrap_or_default());
    // The parser follows at most this many references from one.
    let expansion = own_entities.len() * if own_entities.replace("&#", "").contains('&') { 256 } else { 1 };
    let mut xml = String::with_capacity(text.len());
    let mut rest = text;
    let mut depth = 0usize;
    let mut expanded = 0usize;
    while let Some(start) = rest.find(['<', '&']) {
        xml.push_str(&rest[..start]);
        rest = &rest[start..];
        let through = |end: &str| rest.find(end).map_or(rest.len(), |at| at + end.len());
        let mut length = 1;
        match rest.as_bytes() {
            _ if rest.starts_with("<!--") => length = through("-->"),
            _ if rest.starts_with("<![CDATA[") => length = through("]]>"),
            [b'<', b'?', ..] => length = through("?>"),
            [b'<', b'!', ..] | [b'&', b'#', ..] => {}
            [b'<', b'/', ..] => depth = depth.saturating_sub(1),
            [b'<', ..] => depth += usize::from(!is_empty_tag(rest)),
            _ => {
                let end = rest.bytes().take(40).position(|byte| byte == b';').map_or(1, |at| at + 1);
                let name = &rest[1..end];
                let is_own =
                    !own_entities.is_empty() && own_entities.contains(&format!(" {} ", name.trim_end_matches(';')));
                match NAMED_ENTITIES.get(name).filter(|&&(first, _)| first != 0 && !is_own) {
                    Some(&(first, second)) => {
                        for code in [first, second].into_iter().filter(|&code| code != 0) {
                            let _ = write!(xml, "&#{code};");
                        }
                        rest = &rest[end..];
                        continue;
                    }
                    None => expanded = expanded.saturating_add(expansion),
                }
            }
        }
        let offset = text.len() - rest.len();
        if depth > limits.nesting {
            return Err(("nesting", limits.nesting, offset));
        }
        if expanded > limits.input_size {
            return Err(("input-size", limits.input_size, offset));
        }
        xml.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    Ok(xml + rest)
}

/// Whether the tag that `text` starts with ends in `/>`.
fn is_empty_tag(text: &str) -> bool {
    let mut quote = None;
    let end = text.bytes().skip(1).position(|byte| {
        if matches!(byte, b'"' | b'\'') && quote.is_none_or(|open| open == byte) {
            quote = quote.xor(Some(byte));
        }
        byte == b'<' || byte == b'>' && quote.is_none()
    });
    end.is_some_and(|end| text.as_bytes()[end..].starts_with(b"/>"))
}

fn copy(from: Node, parent: NodeId, dom: &mut Dom, places: &mut LineCounter) {
    let position = places.position(from.range().start);
    if from.is_text() {
        dom.insert_text(parent, None, from.text().unwrap_or_default(), position);
    } else if from.is_element() {
        let attributes = from.attributes().map(|attribute| Attribute {
            namespace: attribute.namespace().map_or(ns!(), Into::into),
            name: attribute.name().into(),
            value: attribute.value().into(),
        });
        // A file that forgot its `xmlns` still means HTML.
        let namespace = from.tag_name().namespace().map_or(ns!(html), Into::into);
        let element =
            Element { namespace, local_name: from.tag_name().name().into(), attributes: attributes.collect() };
        let node = dom.create_element(element, position);
        dom.insert(parent, None, node);
        from.children().for_each(|child| copy(child, node, dom, places));
    }
}
