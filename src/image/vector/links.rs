//! Makes an SVG document whole: the elements and pictures that it refers to are copied in.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use roxmltree::{Attribute, Document, Node};
use rustc_hash::FxHashSet;

use super::edits::{Edits, parse_xml};
use super::svg_text;
use crate::markup::Escaped;

/// What is copied in may refer to more, this many times over.
const MOST_ROUNDS: usize = 8;

/// Where references lead.
pub struct Surroundings<'a> {
    /// The file that a reference names. It warns if there is none.
    pub file: &'a dyn Fn(&str) -> Option<Vec<u8>>,
    /// The XML of an `<svg>` that holds the element of the page with this id.
    pub neighbour: &'a dyn Fn(&str) -> Option<String>,
    pub most_bytes: usize,
}

enum Reference<'a, 'i> {
    /// To an id that the document lacks.
    Id(&'a str),
    Picture(Attribute<'a, 'i>),
    /// To an element of another file.
    Sprite(Attribute<'a, 'i>),
}

fn references<'a, 'i>(document: &'a Document<'i>) -> Vec<Reference<'a, 'i>> {
    let ids: FxHashSet<_> = document.descendants().filter_map(|node| node.attribute("id")).collect();
    let missing = |id: &'a str| (!ids.contains(id)).then_some(Reference::Id(id));
    let mut found = Vec::new();
    for (node, attribute) in document.descendants().flat_map(|node| node.attributes().map(move |found| (node, found))) {
        let value = attribute.value().trim();
        match (node.tag_name().name(), attribute.name()) {
            ("a", "href") | (_, "d" | "points") => {}
            (_, "href") if let Some(id) = value.strip_prefix('#') => found.extend(missing(id)),
            (_, "href") if value.is_empty() || value.starts_with("data:") => {}
            ("image" | "feImage", "href") => found.push(Reference::Picture(attribute)),
            ("use", "href") => found.push(Reference::Sprite(attribute)),
            _ => found.extend(value.split("url(").skip(1).filter_map(|rest| {
                missing(
                    rest.trim_start_matches([' ', '"', '\'']).strip_prefix('#')?.split([')', ' ', '"', '\'']).next()?,
                )
            })),
        }
    }
    found
}

pub fn is_whole(document: &Document) -> bool {
    references(document).is_empty()
}

pub fn made_whole(mut xml: String, around: &Surroundings) -> String {
    // The other documents that have been read, and all that has been looked for.
    let (mut sources, mut tried) = (Vec::<String>::new(), FxHashSet::<String>::default());
    for _ in 0..MOST_ROUNDS {
        let Ok(document) = parse_xml(&xml) else { break };
        let (mut edits, mut wanted, mut size) = (Edits::default(), Vec::new(), xml.len());
        for reference in references(&document) {
            match reference {
                _ if size > around.most_bytes => break,
                Reference::Id(id) if tried.insert(format!("#{id}")) => {
                    sources.extend((around.neighbour)(id).filter(|source| !sources.contains(source)));
                    wanted.push(id);
                }
                Reference::Id(_) => {}
                // Its content will tell its format.
                Reference::Picture(href) => {
                    let data = STANDARD.encode((around.file)(href.value()).unwrap_or_default());
                    size += data.len();
                    edits.replace(href.range(), with_value(&xml, href, &format!("data:text/plain;base64,{data}")));
                }
                Reference::Sprite(href) => {
                    let (file, id) = href.value().split_once('#').unwrap_or((href.value(), ""));
                    if tried.insert(file.into()) {
                        sources.extend((around.file)(file).and_then(|bytes| svg_text(&bytes, around.most_bytes).ok()));
                    }
                    edits.replace(href.range(), with_value(&xml, href, &format!("#{id}")));
                }
            }
        }
        let end = document.root_element().last_child().map_or(0, |last| last.range().end);
        for source in sources
            .iter()
            .filter(|_| !wanted.is_empty())
            .filter_map(|source| parse_xml(source).ok())
            .collect::<Vec<_>>()
        {
            for node in source.descendants() {
                if let Some(index) = wanted.iter().position(|&id| node.attribute("id") == Some(id)) {
                    wanted.swap_remove(index);
                    edits.insert(end, definition(node));
                }
            }
        }
        if edits.is_empty() {
            break;
        }
        xml = edits.apply(&xml);
    }
    xml
}

fn with_value(xml: &str, attribute: Attribute, value: &str) -> String {
    let name = xml.get(attribute.range()).and_then(|text| text.split('=').next()).unwrap_or("href");
    format!(r#"{name}="{}""#, Escaped(value))
}

/// An element of another document, with the prefixes that it may use.
fn definition(node: Node) -> String {
    let prefixes =
        node.namespaces().filter_map(|space| Some(format!(r#" xmlns:{}="{}""#, space.name()?, Escaped(space.uri()))));
    let element = node.document().input_text().get(node.range()).unwrap_or_default();
    format!("<defs{}>{element}</defs>", prefixes.collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_copied_in_brings_what_it_refers_to() {
        let sprites = r##"<svg><g id="a" fill="url(#b)"/><g id="unused"/><linearGradient id="b"/></svg>"##;
        let file = |name: &str| Some(if name == "s.svg" { sprites.into() } else { b"abc".to_vec() });
        let neighbour = |id: &str| (id == "n").then(|| r#"<svg><path id="n"/></svg>"#.to_owned());
        let xml = r##"<svg><use href="s.svg#a"/><use href="#n"/><use href="#none"/><image href="p.png"/></svg>"##;
        assert_eq!(
            made_whole(xml.into(), &Surroundings { file: &file, neighbour: &neighbour, most_bytes: 1000 }),
            concat!(
                r##"<svg><use href="#a"/><use href="#n"/><use href="#none"/><image href="data:text/plain;base64,YWJj"/>"##,
                r##"<defs><path id="n"/></defs><defs><g id="a" fill="url(#b)"/></defs><defs><linearGradient id="b"/></defs></svg>"##
            )
        );
    }
}
