//! Glyphs as paths on the page.

use super::{Path, Transform, xy};
use crate::font::Synthesis;
use crate::geom::Point;
use crate::text::{GlyphRun, PositionedGlyph};

/// The outline of each glyph of a run whose baseline starts at `origin`.
pub fn outlines(run: &GlyphRun, origin: Point) -> impl Iterator<Item = Path> {
    run.positioned().filter_map(move |glyph| outline(run, glyph, origin))
}

pub fn outline(run: &GlyphRun, glyph: PositionedGlyph, origin: Point) -> Option<Path> {
    let (scale, (x, y)) = (run.font.scale() as f32, xy(origin + Point::new(glyph.x, glyph.y)));
    let skew = if run.font.synthesis().oblique { Synthesis::SKEW * scale } else { 0.0 };
    run.font.face().outline(glyph.id)?.transform(Transform::from_row(scale, 0.0, skew, -scale, x, y))
}
