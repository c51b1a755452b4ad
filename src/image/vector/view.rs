//! The part of an SVG file that its URL's fragment names (SVG 2 §16.3).

use super::edits::{SvgEdits, parse_xml};
use crate::dom::TARGET_ATTRIBUTE;
use crate::markup::Escaped;

const VIEW_ATTRIBUTES: [&str; 2] = ["viewBox", "preserveAspectRatio"];

/// With the attributes of that view on its root, and with the element of that id marked for `:target`.
pub fn with_view(xml: &str, fragment: &str) -> Option<String> {
    let document = parse_xml(xml).ok()?;
    let root = document.root_element();
    let mut edits = SvgEdits::default();
    let target = document.descendants().find(|node| node.attribute("id") == Some(fragment));
    if let Some(id) = target.and_then(|target| target.attribute_node("id")) {
        edits.insert(id.range().end, format!(r#" {TARGET_ATTRIBUTE}="""#));
    }
    let after_name = root.range().start + xml[root.range()].find([' ', '\t', '\r', '\n', '/', '>'])?;
    for name in VIEW_ATTRIBUTES {
        let value = match target {
            Some(view) if view.tag_name().name() == "view" => view.attribute(name),
            Some(_) => None,
            None => argument(fragment, name),
        };
        let Some(value) = value else { continue };
        edits.insert(after_name, format!(r#" {name}="{}""#, Escaped(value)));
        if let Some(own) = root.attribute_node(name) {
            edits.replace(own.range(), "");
        }
    }
    (!edits.is_empty()).then(|| edits.apply(xml))
}

/// As in `svgView(viewBox(0 0 9 9))`.
fn argument<'a>(fragment: &'a str, name: &str) -> Option<&'a str> {
    fragment.strip_prefix("svgView(")?.split_once(name)?.1.strip_prefix('(')?.split(')').next()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_view_gives_the_root_its_view_box() {
        let xml = r#"<svg viewBox="0 0 2 1"><view id="v" viewBox="1 0 1 1"/></svg>"#;
        assert!(with_view(xml, "v").unwrap().starts_with(r#"<svg viewBox="1 0 1 1" >"#));
        assert!(with_view(xml, "svgView(viewBox(0,0,1,1))").unwrap().starts_with(r#"<svg viewBox="0,0,1,1" >"#));
        assert_eq!(with_view(xml, "absent"), None);
    }
}
