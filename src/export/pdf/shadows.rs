//! The blurred shadow of text. A picture of each line would be slow and large, so each glyph is blurred once, and placed
//! wherever it stands. Where blurs overlap they come out a little lighter than their sum.

use lopdf::ObjectId;

use super::content::ContentStream;
use crate::display::{Color, DisplayItem, DisplayText, Effect, Pen, Shape, Transform, xy};
use crate::export::syntax::Milli;
use crate::font::Synthesis;
use crate::geom::{Point, Px};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BlurredGlyph {
    face: u64,
    glyph: u16,
    /// The bits of its size, slant and turn.
    transform: [u32; 4],
    is_bold: bool,
    deviation: Px,
    color: Color,
}

impl ContentStream<'_> {
    pub(super) fn blurred_text(&mut self, text: &DisplayText, deviation: Px) {
        let font = &text.run.font;
        let t = text.run.glyph_transform();
        let color = text.color;
        let face = font.face().id();
        let transform = [t.sx, t.ky, t.kx, t.sy].map(f32::to_bits);
        let is_bold = font.synthesis().bold;
        self.begin_graphics(None);
        self.set_alpha(u8::MAX);
        self.saved(|content| {
            let mut pen = [Milli(0); 2];
            for glyph in text.run.positioned() {
                let key = BlurredGlyph { face, glyph: glyph.id, transform, is_bold, deviation, color };
                let known = content.assets.blurred_glyphs.get(&key).copied();
                let form = known.unwrap_or_else(|| content.blurred_glyph(text, key));
                content.assets.blurred_glyphs.insert(key, form);
                let Some(form) = form else { continue };
                // Steps from glyph to glyph recur, so they compress well. A tenth of a px does not show in a blur.
                let (x, y) = xy(text.origin + Point::new(glyph.x, glyph.y));
                let place = [x + t.tx, y + t.ty].map(|term| Milli::from((term * 10.0).round() / 10.0));
                content.operands([
                    Milli(1000),
                    Milli(0),
                    Milli(0),
                    Milli(1000),
                    Milli(place[0].0 - pen[0].0),
                    Milli(place[1].0 - pen[1].0),
                ]);
                content.out.extend_from_slice(b"cm");
                content.resource("XObject", form);
                content.operator("Do");
                pen = place;
            }
        });
    }

    /// None for a glyph with no ink.
    fn blurred_glyph(&mut self, text: &DisplayText, key: BlurredGlyph) -> Option<ObjectId> {
        let font = &text.run.font;
        let outline =
            font.face().outline(key.glyph)?.transform(Transform { tx: 0.0, ty: 0.0, ..text.run.glyph_transform() })?;
        let solid = Color { a: u8::MAX, ..key.color };
        let mut marks = vec![DisplayItem::Fill(Shape::Path(outline.clone()), solid)];
        if key.is_bold {
            marks.push(DisplayItem::Stroke(outline, Pen::round(solid, font.size().to_f32() * Synthesis::STROKE)));
        }
        let faded = DisplayItem::Group(Effect::Opacity(f32::from(key.color.a) / 255.0), marks);
        Some(self.plain_form(&[DisplayItem::Group(Effect::Blur(key.deviation), vec![faded])]))
    }
}
