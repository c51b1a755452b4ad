//! Text: each glyph's outline is defined once, and unseen text lies over the glyphs for selecting and searching.

use std::fmt::Write;

use super::{Writer, paint, path_data};
use crate::display::{Color, Text, color_glyph, xy};
use crate::export::syntax::{Milli, digest, escape_xml, matrix};
use crate::font::{Face, Synthesis};
use crate::geom::Px;

/// A face's id, a glyph, and the text's colour if the face is in colour.
pub type GlyphKey = (u64, u16, Option<Color>);

impl Writer {
    pub(super) fn text(&mut self, text: &Text) {
        let (font, (x, y)) = (&text.run.font, xy(text.origin));
        let (face, scale) = (font.face(), font.scale());
        if font.size() <= Px::ZERO {
            return;
        }
        let to_line = text.run.glyph_transform();
        let Some(to_glyph) = to_line.invert() else { return };
        let mut uses = String::new();
        for glyph in text.run.positioned() {
            let key = (face.id(), glyph.id, face.has_color().then_some(text.color));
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
            let transform = matrix(to_line.post_translate(x, y));
            let _ = write!(self.out, r#"<g transform="matrix({transform})"{}"#, paint("fill", text.color));
            if font.synthesis().bold {
                let width = Milli::from(f64::from(Synthesis::STROKE) * face.units_per_em());
                let _ = write!(
                    self.out,
                    r#"{} stroke-width="{width}" stroke-linejoin="round""#,
                    paint("stroke", text.color)
                );
            }
            let _ = writeln!(self.out, ">{uses}</g>");
        }
        if self.interactive && text.copyable && text.width > Px::ZERO {
            let [x, y, size, width] = [text.origin.x, text.origin.y, font.size(), text.width].map(Milli::from);
            let content = escape_xml(text.run.text());
            let place =
                format!(r#"x="{x}" y="{y}" font-size="{size}" textLength="{width}" lengthAdjust="spacingAndGlyphs""#);
            let _ = writeln!(self.out, r#"<text {place} fill-opacity="0">{content}</text>"#);
        }
    }

    /// None for a glyph that draws nothing.
    fn define_glyph(&mut self, face: &Face, glyph: u16, color: Color) -> Option<String> {
        if let Some(items) = face.has_color().then(|| color_glyph(face, glyph, color)).flatten() {
            let markup = self.markup(&items);
            return Some(self.define("g", &format!(">{markup}</g>")));
        }
        let data = path_data(&face.outline(glyph)?);
        let id = format!("{}{glyph}", self.face_prefix(face));
        if self.defined.insert(id.clone()) {
            let _ = writeln!(self.definitions, r#"<path id="{id}" d="{data}"/>"#);
        }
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
