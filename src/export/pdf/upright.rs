//! Upright text in a vertical line. It is shown in vertical writing mode (ISO 32000-1 §9.7.4.3), which is how readers
//! know to copy it down the line and not across the page.

use super::Assets;
use super::content::ContentStream;
use super::fonts::{Code, hex_utf16};
use crate::display::{DisplayText, Transform, xy};
use crate::export::syntax::{Milli, matrix, write_fixed};
use crate::font::Face;
use crate::geom::Point;
use crate::text::{GlyphOrientation, PositionedGlyph};

/// In thousandths of an em.
pub struct VerticalMetrics {
    pub advance: f64,
    /// From the top of the glyph's room down to its baseline.
    pub origin: f64,
}

impl VerticalMetrics {
    pub fn of(face: &Face, glyph: u16) -> VerticalMetrics {
        let thousandths = |units: f64| (units * 1000.0 / face.units_per_em()).round();
        VerticalMetrics {
            advance: thousandths(face.vertical_advance(glyph).into()),
            origin: thousandths(face.vertical_origin(glyph).into()),
        }
    }
}

/// The `TJ` array that is open: its subset, and where a reader's pen is, in px of the line.
struct UprightArray {
    subset: usize,
    pen: tiny_skia::Point,
}

impl ContentStream<'_> {
    /// Shows the glyphs inside a text object whose colour and rendering mode are set.
    pub(super) fn upright_glyphs(&mut self, text: &DisplayText) {
        let run = &text.run;
        let face = self.assets.fonts.face(run.font.face());
        let glyphs: Vec<_> = run.positioned().collect();
        let is_combined = matches!(run.orientation, GlyphOrientation::Combined(_));
        let cluster_of = |glyph: &PositionedGlyph| run.glyphs()[glyph.index].cluster;
        let mut column = None;
        for unit in glyphs.chunk_by(|a, b| is_combined || cluster_of(a) == cluster_of(b)) {
            let Assets { fonts, objects, .. } = &mut *self.assets;
            let code =
                |glyph: &PositionedGlyph| fonts.upright_code(face, glyph.id, run.cluster(glyph.index).1, objects);
            let codes: Vec<_> = unit.iter().map(code).collect();
            let reads_right = matches!(codes[..], [(_, true)]);
            // PDFium takes strings that start at one height for one line, and reads them from the left. So the next
            // column must not follow a string that starts at the top.
            if unit.last().map(|glyph| glyph.index) == glyphs.last().map(|glyph| glyph.index) {
                self.end_column(&mut column);
            }
            if !reads_right {
                self.end_column(&mut column);
                let meant = if is_combined { run.text() } else { run.cluster(unit[0].index).1 };
                self.operator(&format!("/Span<</ActualText<FEFF{}>>>BDC", hex_utf16(meant)));
            }
            for (&(code, _), &glyph) in codes.iter().zip(unit) {
                self.upright_glyph(text, code, glyph, &mut column);
            }
            if !reads_right {
                self.end_column(&mut column);
                self.operator("EMC");
            }
        }
        self.end_column(&mut column);
        self.end_text();
    }

    fn upright_glyph(
        &mut self,
        text: &DisplayText,
        code: Code,
        glyph: PositionedGlyph,
        column: &mut Option<UprightArray>,
    ) {
        /// In px.
        const DRIFT: f32 = 0.02;
        let font = &text.run.font;
        let size = font.size().to_f32();
        let (x, y) = xy(text.origin + Point::new(glyph.x, glyph.y));
        let per_unit = 1.0 / font.scale() as f32;
        let axes = text.run.glyph_transform().pre_scale(per_unit, per_unit);
        let metrics = VerticalMetrics::of(font.face(), glyph.id);
        // In vertical mode the pen is at the middle of the glyph's top.
        let mut pen = tiny_skia::Point::zero();
        if code.is_wide {
            pen =
                tiny_skia::Point::from_xy(f32::from(code.width) * size / 2000.0, metrics.origin as f32 * size / 1000.0);
        }
        axes.post_translate(x, y).map_point(&mut pen);
        let goes_on = |column: &&UprightArray| {
            code.is_wide && axes.sy == 0.0 && column.subset == code.subset && (column.pen.y - pen.y).abs() < DRIFT
        };
        match column.as_ref().filter(goes_on).map(|column| column.pen) {
            Some(own) if (own.x - pen.x).abs() < DRIFT => pen = own,
            Some(own) => write_fixed(((pen.x - own.x) * 10_000.0 / size).round() as i64, 1, &mut self.out),
            None => {
                self.end_column(column);
                let Assets { fonts, objects, .. } = &mut *self.assets;
                let id = if code.is_wide { fonts.vertical_id(code.subset, objects) } else { fonts.id(code.subset) };
                self.set_font(id, Milli::from(font.size()));
                self.operator(&(matrix(Transform { tx: pen.x, ty: pen.y, ..axes }) + " Tm"));
                self.out.push(b'[');
            }
        }
        let digits = if code.is_wide { 4 } else { 2 };
        self.out.extend_from_slice(format!("<{:0digits$X}>", code.value).as_bytes());
        pen.x += metrics.advance as f32 * size / 1000.0;
        *column = Some(UprightArray { subset: code.subset, pen });
    }

    fn end_column(&mut self, column: &mut Option<UprightArray>) {
        if column.take().is_some() {
            self.operator("]TJ");
        }
    }
}
