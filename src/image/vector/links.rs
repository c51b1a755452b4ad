//! Makes an SVG document whole: the elements and pictures that it refers to are copied in.

use std::ops::Range;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use roxmltree::{Attribute, Document, Namespace};
use rustc_hash::{FxHashMap, FxHashSet};

use super::edits::{SvgEdits, parse_xml};
use crate::markup::Escaped;

/// What is copied in may refer to more, this many times over.
const MOST_ROUNDS: usize = 8;

/// Where references lead.
pub struct LinkSurroundings<'a> {
    /// The file that a reference names. It warns if there is none.
    pub file: &'a dyn Fn(&str) -> Option<Vec<u8>>,
    /// The same for an SVG file whose elements are used.
    pub sprite: &'a dyn Fn(&str) -> Option<Arc<Definitions>>,
    /// The XML of an `<svg>` that holds the element of the page with this id.
    pub neighbour: &'a dyn Fn(&str) -> Option<String>,
    pub most_bytes: usize,
}

/// The elements of an SVG document, by their ids.
pub struct Definitions {
    xml: String,
    /// Each one's place in the text, and the declarations of the prefixes that it may use.
    by_id: FxHashMap<String, (Range<usize>, String)>,
}

impl Definitions {
    pub fn new(xml: String) -> Option<Definitions> {
        let mut by_id = FxHashMap::default();
        for node in parse_xml(&xml).ok()?.descendants() {
            let Some(id) = node.attribute("id") else { continue };
            let declared = |space: &Namespace| Some(format!(r#" xmlns:{}="{}""#, space.name()?, Escaped(space.uri())));
            by_id.entry(id.to_owned()).or_insert((node.range(), node.namespaces().filter_map(declared).collect()));
        }
        Some(Definitions { xml, by_id })
    }

    fn get(&self, id: &str) -> Option<String> {
        let (range, prefixes) = self.by_id.get(id)?;
        Some(format!("<defs{prefixes}>{}</defs>", self.xml.get(range.clone())?))
    }
}

enum SvgReference<'a, 'i> {
    /// To an id that the document lacks.
    Id(&'a str),
    Picture(Attribute<'a, 'i>),
    /// To an element of another file.
    Sprite(Attribute<'a, 'i>),
}

fn references<'a, 'i>(document: &'a Document<'i>) -> Vec<SvgReference<'a, 'i>> {
    let ids: FxHashSet<_> = document.descendants().filter_map(|node| node.attribute("id")).collect();
    let missing = |id: &'a str| (!ids.contains(id)).then_some(SvgReference::Id(id));
    let mut found = Vec::new();
    for (node, attribute) in document.descendants().flat_map(|node| node.attributes().map(move |found| (node, found))) {
        let value = attribute.value().trim();
        match (node.tag_name().name(), attribute.name()) {
            ("a", "href") | (_, "d" | "points") => {}
            (_, "href") if let Some(id) = value.strip_prefix('#') => found.extend(missing(id)),
            (_, "href") if value.is_empty() || value.starts_with("data:") => {}
            ("image" | "feImage", "href") => found.push(SvgReference::Picture(attribute)),
            ("use", "href") => found.push(SvgReference::Sprite(attribute)),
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

pub fn made_whole(mut xml: String, around: &LinkSurroundings) -> String {
    // The other files that have been read, and all that has been looked for.
    let mut sprites = Vec::<Arc<Definitions>>::new();
    let mut tried = FxHashSet::<String>::default();
    for _ in 0..MOST_ROUNDS {
        let Ok(document) = parse_xml(&xml) else { break };
        let mut edits = SvgEdits::default();
        let mut size = xml.len();
        let end = document.root_element().last_child().map_or(0, |last| last.range().end);
        for reference in references(&document) {
            let (range, text) = match reference {
                _ if size > around.most_bytes => break,
                SvgReference::Id(id) if tried.insert(format!("#{id}")) => {
                    let of_the_page = || Definitions::new((around.neighbour)(id)?)?.get(id);
                    let Some(found) = sprites.iter().find_map(|sprite| sprite.get(id)).or_else(of_the_page) else {
                        continue;
                    };
                    (end..end, found)
                }
                SvgReference::Id(_) => continue,
                // Its content will tell its format.
                SvgReference::Picture(href) => {
                    let data = STANDARD.encode((around.file)(href.value()).unwrap_or_default());
                    (href.range(), with_value(&xml, href, &format!("data:text/plain;base64,{data}")))
                }
                SvgReference::Sprite(href) => {
                    let (file, id) = href.value().split_once('#').unwrap_or((href.value(), ""));
                    if tried.insert(file.into()) {
                        sprites.extend((around.sprite)(file));
                    }
                    (href.range(), with_value(&xml, href, &format!("#{id}")))
                }
            };
            size += text.len();
            edits.replace(range, text);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_copied_in_brings_what_it_refers_to() {
        let sprites = r##"<svg><g id="a" fill="url(#b)"/><g id="unused"/><linearGradient id="b"/></svg>"##;
        let (file, sprite) =
            (&|_: &str| Some(b"abc".to_vec()), &|_: &str| Definitions::new(sprites.into()).map(Arc::new));
        let neighbour = |id: &str| (id == "n").then(|| r#"<svg><path id="n"/></svg>"#.to_owned());
        let xml = r##"<svg><use href="s.svg#a"/><use href="#n"/><use href="#none"/><image href="p.png"/></svg>"##;
        assert_eq!(
            made_whole(xml.into(), &LinkSurroundings { file, sprite, neighbour: &neighbour, most_bytes: 1000 }),
            concat!(
                r##"<svg><use href="#a"/><use href="#n"/><use href="#none"/><image href="data:text/plain;base64,YWJj"/>"##,
                r##"<defs><path id="n"/></defs><defs><g id="a" fill="url(#b)"/></defs><defs><linearGradient id="b"/></defs></svg>"##
            )
        );
    }
}
