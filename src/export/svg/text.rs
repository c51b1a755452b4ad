//! Text: each glyph's outline is defined once, and unseen text lies over the glyphs for selecting and searching.

use std::fmt::Write;

use svg::Node;
use svg::node::Blob;
use svg::node::element::{self, Element, Group};

use super::shapes::{painted, path, stroked};
use super::{SvgWriter, allowed_in_xml, transform_value};
use crate::display::{Color, DisplayText, Pen, color_glyph, xy};
use crate::export::syntax::{Milli, digest};
use crate::font::{Face, Synthesis};
use crate::geom::Px;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct GlyphKey {
    face_id: u64,
    glyph: u16,
    /// The text's colour, if the face is in colour.
    color: Option<Color>,
}

impl SvgWriter {
    pub(super) fn text(&mut self, text: &DisplayText, parent: &mut Element) {
        let font = &text.run.font;
        let (x, y) = xy(text.origin);
        let face = font.face();
        let scale = font.scale();
        if font.size() <= Px::ZERO {
            return;
        }
        let to_line = text.run.glyph_transform();
        let Some(to_glyph) = to_line.invert() else { return };
        // A book has a million glyphs, so these alone are written as text.
        let mut uses = String::new();
        for glyph in text.run.positioned() {
            let key = GlyphKey { face_id: face.id(), glyph: glyph.id, color: face.has_color().then_some(text.color) };
            if !self.glyphs.contains_key(&key) {
                let id = self.define_glyph(face, glyph.id, text.color);
                self.glyphs.insert(key, id);
            }
            let Some(id) = &self.glyphs[&key] else { continue };
            // Whole font units, unless those are coarse.
            let units = |units: f32| Milli::from(if scale < 0.05 { units.round() } else { units });
            let mut at = tiny_skia::Point::from_xy(glyph.x.to_f32(), glyph.y.to_f32());
            to_glyph.map_point(&mut at);
            let _ = write!(uses, r##"<use xlink:href="#{id}" x="{}""##, units(at.x));
            if at.y != 0.0 {
                let _ = write!(uses, r#" y="{}""#, units(at.y));
            }
            uses.push_str("/>");
        }
        if !uses.is_empty() {
            let group =
                Group::new().set("transform", transform_value(to_line.post_translate(x, y))).add(Blob::new(uses));
            let mut group = painted(group, "fill", text.color);
            if font.synthesis().bold {
                group = stroked(group, &Pen::round(text.color, Synthesis::STROKE * face.units_per_em() as f32));
            }
            parent.append(group);
        }
        if self.interactive && text.copyable && text.width > Px::ZERO {
            let [x, y, size, width] = [text.origin.x, text.origin.y, font.size(), text.width].map(Milli::from);
            let unseen =
                element::Text::new(allowed_in_xml(text.run.text())).set("x", x).set("y", y).set("font-size", size);
            let unseen = unseen.set("textLength", width).set("lengthAdjust", "spacingAndGlyphs").set("fill-opacity", 0);
            // As a `DisplayText` it would be written with line breaks around its content.
            parent.append(Element::from(unseen));
        }
    }

    /// None for a glyph that draws nothing.
    fn define_glyph(&mut self, face: &Face, glyph: u16, color: Color) -> Option<String> {
        if let Some(items) = face.has_color().then(|| color_glyph(face, glyph, color)).flatten() {
            let group = self.filled(Group::new(), &items);
            return Some(self.define(group));
        }
        let outline = path(&face.outline(glyph)?);
        let id = format!("{}{glyph}", self.face_prefix(face));
        self.define_as(&id, outline);
        Some(id)
    }

    /// Four letters that are the same on every page.
    fn face_prefix(&mut self, face: &Face) -> String {
        if let Some(prefix) = self.faces.get(&face.id()) {
            return prefix.clone();
        }
        let name = format!("{} {} {:?}", face.postscript_name(), face.data().len(), face.variations());
        let spelled =
            |seed| digest(seed, name.as_bytes()).to_le_bytes()[..4].iter().map(|b| char::from(b'a' + b % 26)).collect();
        let prefix: String =
            (0..).map(spelled).find(|prefix| !self.faces.values().any(|p| p == prefix)).unwrap_or_default();
        self.faces.insert(face.id(), prefix.clone());
        prefix
    }
}
