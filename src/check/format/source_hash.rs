//! The hash by which format 1 knows an image.

use crate::check::hashes::short_hash;
use crate::image::{Image, PROPERTIES_OF_THE_BOX};
use crate::style::NODE_ATTRIBUTE;

/// An SVG image's is that of its meaning: line ends, comments, the order of attributes and the spelling of colour
/// functions do not count.
pub fn source_hash(image: &Image) -> String {
    let text = if matches!(image, Image::Vector(_)) { str::from_utf8(image.source()).ok() } else { None };
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let Some(svg) = text.and_then(|text| roxmltree::Document::parse_with_options(text, options).ok()) else {
        return short_hash(image.source());
    };
    let has_sheet = svg.descendants().any(|node| node.tag_name().name() == "style");
    let uses_color = svg.input_text().to_ascii_lowercase().contains("currentcolor");
    let mut meaning = String::new();
    for node in svg.descendants().filter(|node| node.is_element() || node.is_text()) {
        let is_box = matches!(image, Image::Vector(vector) if vector.is_inline) && node == svg.root_element();
        let mut attributes: Vec<_> = node
            .attributes()
            .map(|attribute| (attribute.name(), canonical(attribute.name(), attribute.value(), is_box)))
            .collect();
        attributes.retain(|(name, _)| {
            (has_sheet || *name != "class") && (uses_color || *name != "color") && *name != NODE_ATTRIBUTE
        });
        attributes.sort();
        let own = if node.is_text() && node.parent().is_some_and(|parent| parent.has_tag_name("style")) {
            with_hex_colors(node.text().unwrap_or_default())
        } else if node.is_text() {
            node.text().unwrap_or_default().into()
        } else {
            format!("{} {:?} {attributes:?}", node.ancestors().count(), node.tag_name())
        };
        meaning.extend(own.split_whitespace().flat_map(|word| [word, " "]));
    }
    short_hash(meaning)
}

/// An attribute's value as it is hashed. The root of an inline `<svg>` is a box, which the snapshot describes itself.
fn canonical(name: &str, value: &str, is_box: bool) -> String {
    let declaration = |text: &str| match text.split(':').next().unwrap_or_default().trim() {
        name if is_box && PROPERTIES_OF_THE_BOX.contains(&name) => String::new(),
        "transform" => text.replace("deg", "").replace("px", ""),
        _ => with_hex_colors(text),
    };
    match name {
        "style" => value.split_inclusive(';').map(declaration).collect(),
        "fill" | "stroke" | "color" | "stop-color" | "flood-color" => with_hex_colors(value),
        _ => value.into(),
    }
}

fn with_hex_colors(css: &str) -> String {
    let changed = css.split_inclusive(')').map(|piece| {
        let name = piece.rfind('(').map(|open| piece[..open].trim_end_matches(|c: char| c.is_ascii_alphabetic()).len());
        let Some((start, color)) = name.and_then(|start| Some((start, color::parse_color(&piece[start..]).ok()?)))
        else {
            return piece.to_owned();
        };
        let [r, g, b, a] = color.to_alpha_color::<color::Srgb>().to_rgba8().to_u8_array();
        format!("{}#{r:02x}{g:02x}{b:02x}{a:02x}", &piece[..start])
    });
    changed.collect()
}
