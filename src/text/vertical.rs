//! Glyphs in vertical lines: which stand upright, and where (CSS Writing Modes 4 §5.1, §9.1; UAX #50).
//!
//! Everything here is relative to the line, which is turned when it is painted. An upright glyph is turned back, so its
//! top faces the line's start and its right side faces the line's over side.

use icu_properties::CodePointMapData;
use icu_properties::props::VerticalOrientation;
use unicode_script::{Script, UnicodeScript};

use super::{FontRun, Glyph};
use crate::font::{Face, Font};
use crate::geom::Px;

/// How a style asks for its text to be set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TextSetting {
    /// Also for text that is all sideways.
    #[default]
    Horizontal,
    Mixed,
    Upright,
    /// Side by side in the room of one upright character (tate-chu-yoko).
    Combined,
}

/// How the glyphs of a run stand in their line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum GlyphOrientation {
    /// On the baseline, which in a vertical line is sideways.
    #[default]
    Along,
    Upright,
    /// Upright and side by side, at so many thousandths of their width.
    Combined(u16),
}

impl GlyphOrientation {
    /// The factor by which glyphs are made narrower.
    pub fn squeeze(self) -> f32 {
        match self {
            GlyphOrientation::Combined(thousandths) => f32::from(thousandths) / 1000.0,
            _ => 1.0,
        }
    }
}

impl TextSetting {
    /// Whether a cluster with this base character is set upright on its own.
    pub(super) fn is_upright(self, base: char, face: &Face) -> bool {
        match self {
            TextSetting::Horizontal | TextSetting::Combined => false,
            // Fonts draw these vertical scripts lying down.
            TextSetting::Upright => !matches!(base.script(), Script::Mongolian | Script::Phags_Pa),
            TextSetting::Mixed => match CodePointMapData::<VerticalOrientation>::new().get(base) {
                VerticalOrientation::Rotated => false,
                VerticalOrientation::TransformedRotated => face.has_vertical_form(base),
                _ => true,
            },
        }
    }
}

fn in_font_units(length: Px, font: &Font) -> i16 {
    (length.to_f64() / font.scale()).round() as i16
}

fn width(glyphs: &[Glyph]) -> Px {
    glyphs.iter().map(|glyph| glyph.advance()).sum()
}

/// Sets glyphs that were shaped horizontally side by side across the line. Their left edge is `left` of the central
/// baseline, and their own baseline is `down` the line from the pen. They are left with no advance.
fn lay_across(glyphs: &mut [Glyph], font: &Font, left: Px, down: Px, squeeze: f64) {
    let mut pen = -left;
    for glyph in glyphs {
        let (right, up) = glyph.offset;
        let over = in_font_units(pen, font).saturating_add((f64::from(right) * squeeze) as i16);
        glyph.offset = (in_font_units(down, font).saturating_sub(up), over);
        pen += glyph.advance().scale(squeeze);
        glyph.set_advance(Px::ZERO);
    }
}

/// Stacks the clusters of a font that has no vertical metrics. Each takes the font's ascent and descent.
pub(super) fn stack_clusters(glyphs: &mut [Glyph], font: &Font) {
    let metrics = font.metrics();
    for cluster in glyphs.chunk_by_mut(|a, b| a.cluster == b.cluster) {
        lay_across(cluster, font, width(cluster) / 2, metrics.ascent, 1.0);
        if let Some(last) = cluster.iter_mut().rfind(|glyph| glyph.id != Glyph::INVISIBLE) {
            last.set_advance(metrics.ascent + metrics.descent);
        }
    }
}

/// The feature for glyphs of which so many fill an em (§9.1.3.1).
pub(super) fn width_feature(characters: usize) -> Option<[u8; 4]> {
    [*b"hwid", *b"twid", *b"qwid"].get(characters.checked_sub(2)?).copied()
}

/// Centres runs that were shaped horizontally in a square of the size `em`, and squeezes them if they are wider.
pub(super) fn combine(glyphs: &mut [Glyph], runs: &mut [FontRun], em: Px) {
    let range = |run: &FontRun| run.glyphs.start as usize..run.glyphs.end as usize;
    let whole: Px = runs.iter().map(|run| width(&glyphs[range(run)])).sum();
    let thousandths = if whole > em { (em.ratio(whole) * 1000.0).max(1.0) as u16 } else { 1000 };
    let squeeze = f64::from(thousandths) / 1000.0;
    let mut left = whole.scale(squeeze) / 2;
    for run in runs.iter_mut() {
        let own = &mut glyphs[range(run)];
        let metrics = run.font.metrics();
        let own_width = width(own).scale(squeeze);
        lay_across(own, &run.font, left, (em + metrics.ascent - metrics.descent) / 2, squeeze);
        left -= own_width;
        run.orientation = GlyphOrientation::Combined(thousandths);
    }
    if let Some(last) = runs.last().and_then(|run| glyphs[range(run)].last_mut()) {
        last.set_advance(em);
    }
}
