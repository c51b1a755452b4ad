//! What browsers take in an SVG document and usvg does not, said in terms that it knows.

use std::fmt::Write;

use color::Srgb;
use usvg::roxmltree::{Document, Node};

use super::edits::Edits;
use crate::markup::Escaped;

/// The box of an inline `<svg>` heeds these, so its drawing must not do so again.
const OF_THE_BOX: [&str; 7] =
    ["opacity", "transform", "filter", "clip-path", "mask", "mix-blend-mode", "background-color"];

/// Gives whether a `<foreignObject>` was replaced by its text.
pub fn translate(document: &Document, is_inline: bool, edits: &mut Edits) -> bool {
    let (xml, mut had_foreign_text) = (document.input_text(), false);
    for node in document.descendants().filter(Node::is_element) {
        for attribute in node.attributes() {
            let Some((name, quoted)) = xml.get(attribute.range()).and_then(|text| text.split_once('=')) else {
                continue;
            };
            let Some((quote, value)) = quoted.trim().split_at_checked(1) else { continue };
            let value = value.strip_suffix(quote).unwrap_or(value);
            let changed = match attribute.name() {
                "style" => declarations(value, is_inline && node == document.root_element()),
                "fill" | "stroke" | "color" | "stop-color" | "flood-color" if value.contains('(') => {
                    with_hex_colors(value)
                }
                _ => continue,
            };
            if changed != value {
                edits.replace(attribute.range(), format!("{name}={quote}{changed}{quote}"));
            }
        }
        match node.tag_name().name() {
            "style" => node.children().filter_map(|text| Some((text.range(), xml.get(text.range())?))).for_each(
                |(range, text)| {
                    edits.replace(range, with_hex_colors(text));
                },
            ),
            // In a `<switch>` the author has given something else to draw.
            "foreignObject" if !node.parent().is_some_and(|parent| parent.has_tag_name("switch")) => {
                let text = foreign_text(node);
                had_foreign_text |= !text.is_empty();
                edits.replace(node.range(), text);
            }
            _ => {}
        }
    }
    had_foreign_text
}

fn declarations(style: &str, of_box: bool) -> String {
    let each =
        style.split_inclusive(';').map(|declaration| match declaration.split(':').next().unwrap_or_default().trim() {
            name if of_box && OF_THE_BOX.contains(&name) => String::new(),
            "transform" => declaration.replace("deg", "").replace("px", ""),
            _ => with_hex_colors(declaration),
        });
    each.collect()
}

/// With each colour function of CSS Color 4 as sRGB.
fn with_hex_colors(css: &str) -> String {
    let mut changed = String::with_capacity(css.len());
    for piece in css.split_inclusive(')') {
        let name = piece.rfind('(').map(|open| piece[..open].trim_end_matches(|c: char| c.is_ascii_alphabetic()).len());
        match name.and_then(|start| Some((start, color::parse_color(&piece[start..]).ok()?))) {
            Some((start, color)) => {
                let [r, g, b, a] = color.to_alpha_color::<Srgb>().to_rgba8().to_u8_array();
                let _ = write!(changed, "{}#{r:02x}{g:02x}{b:02x}{a:02x}", &piece[..start]);
            }
            None => changed.push_str(piece),
        }
    }
    changed
}

/// Diagram tools set their labels in HTML. Their words are centred in the object's box, a line for each block.
fn foreign_text(object: Node) -> String {
    const LEADING: f64 = 1.3;
    let mut words = String::new();
    for node in object.descendants() {
        match node.tag_name().name() {
            "br" | "p" | "div" | "li" | "tr" => words.push('\n'),
            _ if node.is_text() && !node.parent().is_some_and(|parent| parent.has_tag_name("style")) => {
                words += &node.text().unwrap_or_default().replace('\n', " ");
            }
            _ => {}
        }
    }
    let lines: Vec<_> = words.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let number = |name| object.attribute(name).and_then(super::length).map_or(0.0, |length| length.to_f64());
    let (x, y) = (number("x") + number("width") / 2.0, number("y") + number("height") / 2.0);
    let transform = Escaped(object.attribute("transform").unwrap_or("scale(1)"));
    lines.iter().enumerate().fold(String::new(), |mut texts, (index, line)| {
        let down = (index as f64 - (lines.len() - 1) as f64 / 2.0) * LEADING + 0.35;
        let style = "text-anchor:middle;fill:currentColor;stroke:none";
        let _ = write!(
            texts,
            r#"<text x="{x}" y="{y}" dy="{down}em" transform="{transform}" style="{style}">{}</text>"#,
            Escaped(line)
        );
        texts
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn styles_lose_what_usvg_cannot_read_and_what_the_box_does() {
        let style = "fill: rgb(0 0 255 / 20%); opacity: .5; stroke: url(#a); transform: rotate(9deg)";
        assert_eq!(declarations(style, false), "fill: #0000ff33; opacity: .5; stroke: url(#a); transform: rotate(9)");
        assert_eq!(declarations(style, true), "fill: #0000ff33; stroke: url(#a);");
    }
}
