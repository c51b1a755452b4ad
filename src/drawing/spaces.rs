//! White space in a `<text>`, collapsed as CSS does it. `usvg` would drop the space in `a<tspan> b</tspan>`.

use roxmltree::{Node, NodeId};
use rustc_hash::FxHashMap;

const XML: &str = "http://www.w3.org/XML/1998/namespace";

/// The new content of each text node. None if `usvg` has to see to it: some of it is preserved, or comes from elsewhere.
pub fn collapsed(text: Node) -> Option<FxHashMap<NodeId, String>> {
    let mut related = text.ancestors().chain(text.descendants());
    if related.any(|node| node.attribute((XML, "space")) == Some("preserve") || node.has_tag_name("tref")) {
        return None;
    }
    let is_drawn = |node: &Node| {
        let parent = node.parent_element().map_or("", |parent| parent.tag_name().name());
        node.is_text() && matches!(parent, "text" | "tspan" | "textPath" | "a")
    };
    let mut pieces = Vec::new();
    let mut follows_space = true;
    for node in text.descendants().filter(is_drawn) {
        let mut piece = String::new();
        for c in node.text().unwrap_or_default().chars() {
            let is_space = matches!(c, ' ' | '\t' | '\n' | '\r');
            if !(is_space && follows_space) {
                piece.push(if is_space { ' ' } else { c });
            }
            follows_space = is_space;
        }
        pieces.push((node.id(), piece));
    }
    if follows_space && let Some((_, last)) = pieces.iter_mut().rfind(|(_, piece)| !piece.is_empty()) {
        last.pop();
    }
    Some(pieces.into_iter().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_space_stays_between_words_and_none_at_the_ends() {
        let document = roxmltree::Document::parse("<text>\n a<tspan> b </tspan> c\n <tspan> </tspan></text>").unwrap();
        let pieces = collapsed(document.root_element()).unwrap();
        let in_order: Vec<_> = document.descendants().filter_map(|node| pieces.get(&node.id())).collect();
        assert_eq!(in_order, ["a", " b ", "c", ""]);
    }
}
