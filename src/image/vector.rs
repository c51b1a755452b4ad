//! SVG images. They stay vectors, and are laid out for each size at which they are drawn.

use std::io::Read;
use std::sync::Arc;

use usvg::roxmltree;

use super::{ImageError, Intrinsic};
use crate::cache::Cache;
use crate::font::FontLibrary;
use crate::geom::{Px, Size};
use crate::limits::Limits;

const SIZES_KEPT: usize = 8;

pub struct Vector {
    /// The XML, without the root's `width` and `height`.
    xml: String,
    /// Where attributes can be added to the root.
    attributes_at: usize,
    intrinsic: Intrinsic,
    fonts: Option<Arc<fontdb::Database>>,
    trees: Cache<Size, Option<Arc<usvg::Tree>>>,
}

impl Vector {
    pub(super) fn decode(bytes: &[u8], limits: &Limits, fonts: &FontLibrary) -> Result<Vector, ImageError> {
        let mut inflated = Vec::new();
        if bytes.starts_with(&[0x1f, 0x8b]) {
            let mut decoder = flate2::read::GzDecoder::new(bytes).take(limits.input_size as u64);
            decoder.read_to_end(&mut inflated).map_err(ImageError::damaged)?;
        }
        let (text, ..) = encoding_rs::UTF_8.decode(if inflated.is_empty() { bytes } else { &inflated });
        if !text.trim_start().starts_with('<') {
            return Err(ImageError::UnknownFormat);
        }
        Vector::parse(&text, None, fonts)
    }

    /// `inline_color` is set for an element of the document, and not for a file.
    pub(super) fn parse(text: &str, inline_color: Option<[u8; 4]>, fonts: &FontLibrary) -> Result<Vector, ImageError> {
        let document = parse_xml(text).map_err(ImageError::damaged)?;
        let root = document.root_element();
        if root.tag_name().name() != "svg" {
            return Err(ImageError::UnknownFormat);
        }
        let [width, height] = ["width", "height"].map(|name| root.attribute(name).and_then(length));
        let stated_ratio = width.zip(height).map(|(width, height)| width.ratio(height)).filter(|&ratio| ratio > 0.0);
        let view_ratio = root.attribute("viewBox").and_then(view_box_ratio);

        let mut added = String::new();
        let mut dropped = vec!["width", "height"];
        if root.tag_name().namespace().is_none() && !root.namespaces().any(|space| space.name().is_none()) {
            added += r#" xmlns="http://www.w3.org/2000/svg""#;
        }
        match (inline_color, width.zip(height)) {
            (Some([r, g, b, a]), _) if !root.has_attribute("color") => {
                added += &format!(r##" color="#{r:02x}{g:02x}{b:02x}{a:02x}""##);
            }
            // A file with a size and no viewBox is stretched like any picture.
            (None, Some((width, height))) if view_ratio.is_none() => {
                added +=
                    &format!(r#" viewBox="0 0 {} {}" preserveAspectRatio="none""#, width.to_f64(), height.to_f64());
                dropped.extend(["viewBox", "preserveAspectRatio"]);
            }
            _ => {}
        }
        let start = root.range().start;
        let name_length = text.get(start..).and_then(|tag| tag.find([' ', '\t', '\r', '\n', '/', '>']));
        let attributes_at = start + name_length.ok_or(ImageError::UnknownFormat)?;
        let mut xml = text.to_owned();
        for attribute in root.attributes().rev().filter(|found| dropped.contains(&found.name())) {
            xml.replace_range(attribute.range(), "");
        }
        xml.insert_str(attributes_at, &added);

        let has_text = document.descendants().any(|node| node.tag_name().name() == "text");
        Ok(Vector {
            xml,
            attributes_at,
            intrinsic: Intrinsic { width, height, ratio: stated_ratio.or(view_ratio) },
            fonts: has_text.then(|| fonts.database()),
            trees: Cache::new(SIZES_KEPT),
        })
    }

    /// The same drawing, through a filter of one primitive.
    pub(super) fn filtered(&self, primitive: &str) -> Option<Vector> {
        let document = parse_xml(&self.xml).ok()?;
        let root = document.root_element();
        let (start, end) = (root.first_child()?.range().start, root.last_child()?.range().end);
        let id = format!("reglet-filter-{}", self.xml.len());
        let (head, content, tail) = (self.xml.get(..start)?, self.xml.get(start..end)?, self.xml.get(end..)?);
        // The region, in shares of the content's box, leaves room for thick strokes.
        let filter = format!(r#"<filter id="{id}" x="-1" y="-1" width="3" height="3">{primitive}</filter>"#);
        let xml = format!(r#"{head}{filter}<g filter="url(#{id})">{content}</g>{tail}"#);
        Some(Vector { xml, fonts: self.fonts.clone(), trees: Cache::new(SIZES_KEPT), ..*self })
    }

    pub(super) fn intrinsic(&self) -> Intrinsic {
        self.intrinsic
    }

    pub(super) fn source(&self) -> &str {
        &self.xml
    }

    /// The drawing in a viewport of `size`. It refers to no file and no host.
    pub fn tree(&self, size: Size) -> Option<Arc<usvg::Tree>> {
        self.trees.get_or_make(size, |_| {
            let (head, tail) = self.xml.split_at(self.attributes_at);
            let xml = format!(r#"{head} width="{}" height="{}"{tail}"#, size.width.to_f64(), size.height.to_f64());
            let mut options = usvg::Options { font_size: 16.0, ..usvg::Options::default() };
            options.image_href_resolver.resolve_string = Box::new(|_, _| None);
            options.fontdb = self.fonts.clone().unwrap_or_default();
            (usvg::Tree::from_str(&xml, &options).ok().map(Arc::new), 1)
        })
    }
}

fn parse_xml(text: &str) -> Result<roxmltree::Document<'_>, roxmltree::Error> {
    roxmltree::Document::parse_with_options(text, roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() })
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
        Vector::parse(&text, None, &library()).unwrap()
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
