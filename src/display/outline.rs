//! Glyphs as paths on the page.

use super::{Path, xy};
use crate::geom::Point;
use crate::text::{GlyphRun, PositionedGlyph};

/// The outline of each glyph of a run whose baseline starts at `origin`.
pub fn outlines(run: &GlyphRun, origin: Point) -> impl Iterator<Item = Path> {
    run.positioned().filter_map(move |glyph| outline(run, glyph, origin))
}

pub fn outline(run: &GlyphRun, glyph: PositionedGlyph, origin: Point) -> Option<Path> {
    let (x, y) = xy(origin + Point::new(glyph.x, glyph.y));
    run.font.face().outline(glyph.id)?.transform(run.glyph_transform().post_translate(x, y))
}
