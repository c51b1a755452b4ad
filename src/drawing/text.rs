//! A drawing's text. `usvg` places each glyph; those that stand on one baseline become a run of ours.

use std::sync::Arc;

use unicode_bidi::{BidiClass, bidi_class};
use usvg::layout::{PositionedGlyph, Span};

use super::paint::{Similarity, color};
use super::tree::{Converter, DrawingState};
use crate::display::{Color, DisplayItem, DisplayText, Effect, Path, Transform, silhouette};
use crate::geom::{Point, Px};
use crate::text::{Glyph, GlyphRun, ShapedText};

/// Glyphs of one font that are turned alike, from left to right.
struct GlyphRow<'g> {
    /// From a glyph's own units to the viewport.
    first: Transform,
    glyphs: Vec<(&'g PositionedGlyph, tiny_skia::Point)>,
    rtl: Option<bool>,
}

fn is_rtl(glyph: &PositionedGlyph) -> Option<bool> {
    glyph.text.chars().find_map(|c| match bidi_class(c) {
        BidiClass::L | BidiClass::EN | BidiClass::AN => Some(false),
        BidiClass::R | BidiClass::AL => Some(true),
        _ => None,
    })
}

/// Each glyph has its place in font units from the first of its row.
fn rows(span: &Span, transform: Transform) -> Vec<GlyphRow<'_>> {
    /// In font units. It lets marks through, and no other line.
    const FARTHEST_OFF_BASELINE: f32 = 500.0;
    let mut rows: Vec<GlyphRow> = Vec::new();
    for glyph in &span.positioned_glyphs {
        let own = transform.pre_concat(glyph.transform());
        let rtl = is_rtl(glyph);
        let place_in = |row: &GlyphRow| {
            let t = row.first.invert()?.pre_concat(own);
            let is_parallel = [t.sx - 1.0, t.kx, t.ky, t.sy - 1.0].iter().all(|term| term.abs() < 1e-4);
            let is_alike = row.glyphs[0].0.font == glyph.font && rtl.zip(row.rtl).is_none_or(|(a, b)| a == b);
            (is_parallel && is_alike && t.ty.abs() < FARTHEST_OFF_BASELINE)
                .then(|| tiny_skia::Point::from_xy(t.tx, t.ty))
        };
        match rows.last_mut().and_then(|row| Some((place_in(row)?, row))) {
            Some((place, row)) => {
                row.glyphs.push((glyph, place));
                row.rtl = row.rtl.or(rtl);
            }
            None => rows.push(GlyphRow { first: own, glyphs: vec![(glyph, tiny_skia::Point::zero())], rtl }),
        }
    }
    rows
}

impl Converter<'_> {
    pub(super) fn text(&mut self, text: &usvg::Text, state: DrawingState, out: &mut Vec<DisplayItem>) {
        for span in text.layouted().iter().filter(|span| span.visible) {
            [&span.overline, &span.underline].into_iter().flatten().for_each(|line| self.path(line, state, out));
            // Only text of one plain colour is drawn as text. Other text lies unseen over its outlines.
            let plain = match span.fill.as_ref().map(|fill| (fill.paint(), fill.opacity())) {
                Some((&usvg::Paint::Color(own), opacity)) if !state.is_filtered => Some(color(own, opacity.get())),
                _ => None,
            };
            let needs_outline = !state.is_filtered && (span.stroke.is_some() || plain.is_none());
            let outline = needs_outline.then(|| self.outline(span)).flatten();
            let stroke = outline.as_ref().zip(span.stroke.as_ref());
            if let (Some((outline, stroke)), usvg::PaintOrder::StrokeAndFill) = (stroke, span.paint_order) {
                self.stroke(outline, stroke, state, out);
            }
            if let (Some(outline), Some(fill), None) = (&outline, &span.fill, plain) {
                self.fill(outline, fill, state, out);
            }
            let color = plain.unwrap_or(Color::TRANSPARENT);
            out.extend(rows(span, state.transform).iter().filter_map(|row| self.row(row, color)));
            if let (Some((outline, stroke)), usvg::PaintOrder::FillAndStroke) = (stroke, span.paint_order) {
                self.stroke(outline, stroke, state, out);
            }
            span.line_through.iter().for_each(|line| self.path(line, state, out));
        }
    }

    /// In the text's own user space.
    pub(super) fn outline(&self, span: &Span) -> Option<Path> {
        silhouette(span.positioned_glyphs.iter().filter_map(|glyph| {
            let font = self.fonts.font(glyph.font, glyph.font_size())?;
            let skew = if font.synthesis().oblique { crate::font::Synthesis::SKEW } else { 0.0 };
            font.face()
                .outline(glyph.id.0)?
                .transform(glyph.outline_transform().pre_concat(Transform::from_skew(skew, 0.0)))
        }))
    }

    fn row(&self, row: &GlyphRow, color: Color) -> Option<DisplayItem> {
        let font = self.fonts.font(row.glyphs[0].0.font, row.glyphs[0].0.font_size())?;
        let Similarity { scale, rest } = Similarity::of(row.first)?;
        let font = font.resized(Px::new(f64::from(scale) * font.face().units_per_em()));
        let length = |units: f32| Px::new(f64::from(units * scale));
        let (last, last_place) = row.glyphs.last()?;
        let end = last_place.x + f32::from(font.face().advance(last.id.0));
        let ends = row.glyphs.iter().skip(1).map(|(_, place)| place.x).chain([end]);
        let mut placed: Vec<_> = row.glyphs.iter().zip(ends).collect();
        let rtl = row.rtl == Some(true);
        if rtl {
            placed.reverse();
        }
        let mut shaped = ShapedText::default();
        for ((own, place), end) in placed {
            let mut glyph = Glyph::new(own.id.0, shaped.text.len() as u32, length(end) - length(place.x));
            glyph.offset.1 = -place.y.round() as i16;
            shaped.glyphs.push(glyph);
            shaped.text += &own.text;
        }
        let glyphs = 0..shaped.glyphs.len() as u32;
        let run = GlyphRun { rtl, ..GlyphRun::left_to_right(font, &Arc::new(shaped), glyphs) };
        let text = |origin| DisplayItem::Text(DisplayText::new(run, origin, length(end), color));
        Some(match rest.is_translate() || rest.is_identity() {
            true => text(Point::new(Px::new(rest.tx.into()), Px::new(rest.ty.into()))),
            false => DisplayItem::Group(Effect::Transform(rest), vec![text(Point::ZERO)]),
        })
    }
}
