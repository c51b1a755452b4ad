//! SVG images as text: their natural size, and all that they refer to copied in. They are drawn for each size later.

mod edits;
mod links;
mod view;

use std::io::Read;

pub use edits::{SvgEdits, parse_xml};
pub use links::{Definitions, LinkSurroundings, made_whole};
pub use view::with_view;

use super::{ImageError, Intrinsic};
use crate::geom::{Px, Rect};
use crate::input::checked_xml;
use crate::limits::Limits;
use crate::resource::Url;

const NAMESPACE: &str = r#" xmlns="http://www.w3.org/2000/svg""#;

/// The box of an inline `<svg>` heeds these, so its drawing must not do so again.
pub const PROPERTIES_OF_THE_BOX: [&str; 10] = [
    "opacity",
    "transform",
    "translate",
    "rotate",
    "scale",
    "filter",
    "clip-path",
    "mask",
    "mix-blend-mode",
    "background-color",
];

#[derive(Clone)]
pub struct Vector {
    /// The XML, without the root's `width` and `height`.
    xml: String,
    intrinsic: Intrinsic,
    /// Whether no element or picture that it refers to lies outside it.
    pub(super) is_whole: bool,
    /// Whether it is an element of the page, which has applied its style sheets to it.
    pub is_inline: bool,
    /// Whether it has a style sheet or a variable.
    pub has_styles: bool,
    pub has_text: bool,
    pub has_objects: bool,
    /// Its own URL, if its style sheets or its foreign objects may load more.
    pub base: Option<Url>,
}

/// The XML in a file, which may be compressed, and may declare an encoding.
pub fn svg_text(bytes: &[u8], limits: &Limits) -> Result<String, ImageError> {
    let mut inflated = Vec::new();
    if bytes.starts_with(&[0x1f, 0x8b]) {
        let mut decoder = flate2::read::GzDecoder::new(bytes).take(limits.input_size as u64);
        decoder.read_to_end(&mut inflated).map_err(ImageError::damaged)?;
    }
    let bytes = if inflated.is_empty() { bytes } else { &inflated };
    let declaration = bytes.strip_prefix(b"<?xml").and_then(|rest| rest.split(|&byte| byte == b'>').next());
    let label = declaration.and_then(|text| text.split(|byte| b"\"'".contains(byte)).nth(3));
    let encoding = label.and_then(encoding_rs::Encoding::for_label).unwrap_or(encoding_rs::UTF_8);
    let (text, ..) = encoding.output_encoding().decode(bytes);
    if !text.trim_start().starts_with('<') {
        return Err(ImageError::UnknownFormat);
    }
    checked_xml(text.trim_start(), limits).map_err(|(name, value, _)| ImageError::Limit { name, value: value as u64 })
}

impl Vector {
    /// `inline_color` is set for an element of the document, and not for a file.
    pub(super) fn parse(text: &str, inline_color: Option<[u8; 4]>) -> Result<Vector, ImageError> {
        let document = parse_xml(text).map_err(ImageError::damaged)?;
        let root = document.root_element();
        if root.tag_name().name() != "svg" {
            return Err(ImageError::UnknownFormat);
        }
        let [width, height] = ["width", "height"].map(|name| root.attribute(name).and_then(length));
        let stated_ratio = width.zip(height).map(|(width, height)| width.ratio(height)).filter(|&ratio| ratio > 0.0);
        let view_ratio =
            root.attribute("viewBox").and_then(view_box_numbers).map(|[_, _, width, height]| width / height);
        let view_ratio = view_ratio.filter(|ratio| ratio.is_normal());

        let start = root.range().start;
        let name_length = text.get(start..).and_then(|tag| tag.find([' ', '\t', '\r', '\n', '/', '>']));
        let attributes_at = start + name_length.ok_or(ImageError::UnknownFormat)?;
        let mut edits = SvgEdits::default();
        let mut dropped = vec!["width", "height"];
        if root.tag_name().namespace().is_none() && !root.namespaces().any(|space| space.name().is_none()) {
            edits.insert(attributes_at, NAMESPACE);
        }
        match (inline_color, width.zip(height)) {
            (Some([r, g, b, a]), _) if !root.has_attribute("color") => {
                edits.insert(attributes_at, format!(r##" color="#{r:02x}{g:02x}{b:02x}{a:02x}""##));
            }
            // A file with a size and no viewBox is stretched like any picture.
            (None, Some((width, height))) if view_ratio.is_none() => {
                edits.insert(attributes_at, stretched_view(Rect::new(Px::ZERO, Px::ZERO, width, height)));
                dropped.extend(["viewBox", "preserveAspectRatio"]);
            }
            _ => {}
        }
        root.attributes()
            .filter(|found| dropped.contains(&found.name()))
            .for_each(|found| edits.replace(found.range(), ""));
        let has = |name: &str| document.descendants().any(|node| node.tag_name().name() == name);
        Ok(Vector {
            intrinsic: Intrinsic { width, height, ratio: stated_ratio.or(view_ratio) },
            is_whole: links::is_whole(&document),
            is_inline: inline_color.is_some(),
            has_styles: has("style") || text.contains("var("),
            has_text: has("text"),
            has_objects: has("foreignObject"),
            base: None,
            xml: edits.apply(text),
        })
    }

    pub(super) fn may_load_more(&self) -> bool {
        self.has_objects || (self.has_styles && (self.xml.contains("@import") || self.xml.contains("@font-face")))
    }

    pub(super) fn intrinsic(&self) -> Intrinsic {
        self.intrinsic
    }

    pub fn source(&self) -> &str {
        &self.xml
    }
}

fn stretched_view(view: Rect) -> String {
    let [x, y, width, height] = [view.x, view.y, view.width, view.height].map(Px::to_f64);
    format!(r#" viewBox="{x} {y} {width} {height}" preserveAspectRatio="none""#)
}

/// An absolute length. A percentage is none.
fn length(text: &str) -> Option<Px> {
    let text = text.trim();
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let px = match &text[number.len()..] {
        "" | "px" => 1.0,
        "pt" => 96.0 / 72.0,
        "pc" | "em" | "rem" => 16.0,
        "ex" => 8.0,
        "in" => 96.0,
        "cm" => 96.0 / 2.54,
        "mm" => 96.0 / 25.4,
        _ => return None,
    };
    number.parse::<f64>().ok().filter(|&number| number >= 0.0).map(|number| Px::new(number * px))
}

pub fn view_box(text: &str) -> Option<Rect> {
    let [x, y, width, height] = view_box_numbers(text)?.map(Px::new);
    Some(Rect::new(x, y, width, height))
}

fn view_box_numbers(text: &str) -> Option<[f64; 4]> {
    let numbers = text.split([' ', ',', '\t', '\r', '\n']).filter(|part| !part.is_empty()).map(str::parse::<f64>);
    match numbers.collect::<Result<Vec<_>, _>>().ok()?[..] {
        [x, y, width, height] if width > 0.0 && height > 0.0 => Some([x, y, width, height]),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn svg(attributes: &str) -> Vector {
        let text = format!(r#"<svg {attributes}><rect width="10" height="10"/></svg>"#);
        Vector::parse(&text, None).unwrap()
    }

    #[test]
    fn any_dimension_may_be_missing() {
        let only_ratio = Intrinsic { width: None, height: None, ratio: Some(2.0) };
        assert_eq!(svg(r#"width="50%" viewBox="0 0 20,10""#).intrinsic(), only_ratio);
        assert_eq!(svg(r#"height="1in""#).intrinsic(), Intrinsic { height: Some(Px::whole(96)), ..Default::default() });
    }
}
