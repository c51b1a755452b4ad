//! SVG images. They stay vectors, and are laid out for each size at which they are drawn.

mod dialect;
mod edits;
mod fonts;
mod links;

use std::io::Read;
use std::sync::Arc;

pub use links::{Surroundings, made_whole};

use super::{ImageError, Intrinsic};
use crate::cache::Cache;
use crate::font::{Face, Fonts};
use crate::geom::{Point, Px, Rect, Size};
use edits::{Edits, parse_xml};
use fonts::Choices;

const SIZES_KEPT: usize = 8;
const NAMESPACE: &str = r#" xmlns="http://www.w3.org/2000/svg""#;

pub struct Vector {
    /// The XML, without the root's `width` and `height`.
    xml: String,
    /// Where attributes can be added to the root.
    attributes_at: usize,
    intrinsic: Intrinsic,
    fonts: Arc<Choices>,
    /// Whether it refers to nothing outside itself.
    pub(super) is_whole: bool,
    pub(super) had_foreign_text: bool,
    /// Whether it is an element of the page that draws outside its box.
    overflows: bool,
    trees: Cache<Size, Option<Arc<usvg::Tree>>>,
}

/// The XML in a file, which may be compressed, and may declare an encoding.
pub fn svg_text(bytes: &[u8], most_bytes: usize) -> Result<String, ImageError> {
    let mut inflated = Vec::new();
    if bytes.starts_with(&[0x1f, 0x8b]) {
        let mut decoder = flate2::read::GzDecoder::new(bytes).take(most_bytes as u64);
        decoder.read_to_end(&mut inflated).map_err(ImageError::damaged)?;
    }
    let bytes = if inflated.is_empty() { bytes } else { &inflated };
    let declaration = bytes.strip_prefix(b"<?xml").and_then(|rest| rest.split(|&byte| byte == b'>').next());
    let label = declaration.and_then(|text| text.split(|byte| b"\"'".contains(byte)).nth(3));
    let encoding = label.and_then(encoding_rs::Encoding::for_label).unwrap_or(encoding_rs::UTF_8);
    let (text, ..) = encoding.output_encoding().decode(bytes);
    Some(text.trim_start()).filter(|text| text.starts_with('<')).map(str::to_owned).ok_or(ImageError::UnknownFormat)
}

/// usvg itself opens no file.
fn options() -> usvg::Options<'static> {
    let mut options = usvg::Options { font_size: 16.0, ..usvg::Options::default() };
    options.image_href_resolver.resolve_string = Box::new(|_, _| None);
    options
}

impl Vector {
    /// `inline_color` is set for an element of the document, and not for a file.
    pub(super) fn parse(text: &str, inline_color: Option<[u8; 4]>, fonts: &Fonts) -> Result<Vector, ImageError> {
        let document = parse_xml(text).map_err(ImageError::damaged)?;
        let root = document.root_element();
        if root.tag_name().name() != "svg" {
            return Err(ImageError::UnknownFormat);
        }
        let [width, height] = ["width", "height"].map(|name| root.attribute(name).and_then(length));
        let stated_ratio = width.zip(height).map(|(width, height)| width.ratio(height)).filter(|&ratio| ratio > 0.0);
        let view_ratio = root.attribute("viewBox").and_then(view_box_ratio);

        let start = root.range().start;
        let name_length = text.get(start..).and_then(|tag| tag.find([' ', '\t', '\r', '\n', '/', '>']));
        let attributes_at = start + name_length.ok_or(ImageError::UnknownFormat)?;
        let (mut edits, mut dropped) = (Edits::default(), vec!["width", "height"]);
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
        let had_foreign_text = dialect::translate(&document, inline_color.is_some(), &mut edits);
        let xml = edits.apply(text);

        let has_text = had_foreign_text || document.descendants().any(|node| node.tag_name().name() == "text");
        let overflows = root.attribute("overflow") == Some("visible")
            || root.attribute("style").is_some_and(|style| style.replace(' ', "").contains("overflow:visible"));
        Ok(Vector {
            fonts: Arc::new(if has_text { Choices::make(&xml, fonts) } else { Choices::default() }),
            xml,
            attributes_at,
            intrinsic: Intrinsic { width, height, ratio: stated_ratio.or(view_ratio) },
            is_whole: links::is_whole(&document),
            had_foreign_text,
            overflows: overflows && inline_color.is_some(),
            trees: Cache::new(SIZES_KEPT),
        })
    }

    fn with_xml(&self, xml: String, attributes_at: usize) -> Vector {
        Vector { xml, attributes_at, fonts: self.fonts.clone(), trees: Cache::new(SIZES_KEPT), ..*self }
    }

    /// The same drawing, through a filter of one primitive.
    pub(super) fn filtered(&self, primitive: &str) -> Option<Vector> {
        let document = parse_xml(&self.xml).ok()?;
        let (root, id) = (document.root_element(), format!("reglet-filter-{}", self.xml.len()));
        // The region, in shares of the content's box, leaves room for thick strokes.
        let filter = format!(r#"<filter id="{id}" x="-1" y="-1" width="3" height="3">{primitive}</filter>"#);
        let mut edits = Edits::default();
        edits.insert(root.first_child()?.range().start, format!(r#"{filter}<g filter="url(#{id})">"#));
        edits.insert(root.last_child()?.range().end, "</g>");
        Some(self.with_xml(edits.apply(&self.xml), self.attributes_at))
    }

    /// If it draws outside `viewport`, a drawing of all of it and where that goes.
    pub fn overflowing(&self, viewport: Rect) -> Option<(Vector, Rect)> {
        let ink = self.overflows.then(|| self.tree(viewport.size()))??.root().abs_stroke_bounding_box();
        let [left, top, right, bottom] =
            [ink.left(), ink.top(), ink.right(), ink.bottom()].map(|edge| Px::new(edge.into()));
        let own = Rect::at(Point::ZERO, viewport.size());
        let all = Some(own.union(Rect::from_edges(left, top, right, bottom))).filter(|&all| all != own)?;
        let xml = format!("<svg{NAMESPACE}{}>{}</svg>", stretched_view(all), self.sized(viewport.size()));
        Some((self.with_xml(xml, "<svg".len()), all.translate(viewport.origin())))
    }

    pub fn faces(&self) -> impl Iterator<Item = &Face> {
        self.fonts.faces()
    }

    pub(super) fn missing_chars(&self) -> &[char] {
        &self.fonts.missing
    }

    pub(super) fn intrinsic(&self) -> Intrinsic {
        self.intrinsic
    }

    pub(super) fn source(&self) -> &str {
        &self.xml
    }

    fn sized(&self, size: Size) -> String {
        let (head, tail) = self.xml.split_at(self.attributes_at);
        format!(r#"{head} width="{}" height="{}"{tail}"#, size.width.to_f64(), size.height.to_f64())
    }

    /// The drawing in a viewport of `size`. It refers to no file and no host.
    pub fn tree(&self, size: Size) -> Option<Arc<usvg::Tree>> {
        self.trees.get_or_make(size, |_| {
            (usvg::Tree::from_str(&self.sized(size), &self.fonts.options()).ok().map(Arc::new), 1)
        })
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

fn view_box_ratio(text: &str) -> Option<f64> {
    let numbers = text.split([' ', ',', '\t', '\r', '\n']).filter(|part| !part.is_empty()).map(str::parse::<f64>);
    match numbers.collect::<Result<Vec<_>, _>>().ok()?[..] {
        [_, _, width, height] if width > 0.0 && height > 0.0 => Some(width / height).filter(|ratio| ratio.is_normal()),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::font::tests::library;

    fn svg(attributes: &str) -> Vector {
        let text = format!(r#"<svg {attributes}><rect width="10" height="10"/></svg>"#);
        Vector::parse(&text, None, &Fonts::plain(&library())).unwrap()
    }

    #[test]
    fn any_dimension_may_be_missing() {
        let only_ratio = Intrinsic { width: None, height: None, ratio: Some(2.0) };
        assert_eq!(svg(r#"width="50%" viewBox="0 0 20,10""#).intrinsic(), only_ratio);
        assert_eq!(svg(r#"height="1in""#).intrinsic(), Intrinsic { height: Some(Px::whole(96)), ..Default::default() });
    }

    #[test]
    fn the_view_box_is_fitted_to_the_size_given() {
        let tree = svg(r#"width="1" viewBox="0 0 10 10""#).tree(Size::new(Px::whole(40), Px::whole(20))).unwrap();
        assert_eq!(tree.root().abs_bounding_box(), usvg::Rect::from_xywh(10.0, 0.0, 20.0, 20.0).unwrap());
    }
}
