//! Where glyphs really are.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use tiny_skia::{FillRule, Mask, Path, Transform};

use crate::font::Face;
use crate::geom::{Px, Rect};
use crate::text::{GlyphRun, PositionedGlyph};

/// The box around each glyph's outline, once it has been measured, by face.
#[derive(Default)]
pub struct GlyphInks(FxHashMap<u64, Vec<OnceCell<Option<[i16; 4]>>>>);

impl GlyphInks {
    /// Each glyph that has ink, with its edges in px from the run's origin: left, top, right, bottom.
    pub fn glyphs<'a>(&'a mut self, run: &'a GlyphRun) -> impl Iterator<Item = (PositionedGlyph, [f64; 4])> {
        let (face, scale): (&Face, _) = (run.font.face(), run.font.scale());
        let known =
            self.0.entry(face.id()).or_insert_with(|| vec![OnceCell::new(); face.tables().number_of_glyphs().into()]);
        run.positioned().filter_map(move |glyph| {
            if run.is_upright() {
                let ink = run.glyph_ink(glyph)?;
                return Some((glyph, [ink.x, ink.y, ink.right(), ink.bottom()].map(Px::to_f64)));
            }
            let measure = || face.ink(glyph.id).map(|ink| [ink.x_min, ink.y_max, ink.x_max, ink.y_min]);
            let [left, top, right, bottom] =
                (*known.get(usize::from(glyph.id))?.get_or_init(measure))?.map(|units| f64::from(units) * scale);
            let (x, y) = (glyph.x.to_f64(), glyph.y.to_f64());
            Some((glyph, [x + left, y - top, x + right, y - bottom]))
        })
    }

    pub fn of_run(&mut self, run: &GlyphRun) -> Option<Rect> {
        let unite = |a: [f64; 4], b: [f64; 4]| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])];
        self.glyphs(run).map(|glyph| glyph.1).reduce(unite).map(rect)
    }
}

pub fn rect(edges: [f64; 4]) -> Rect {
    let [left, top, right, bottom] = edges.map(Px::new);
    Rect::from_edges(left, top, right, bottom)
}

/// Whether two outlines cover a common spot, within the `area` that their boxes share.
pub fn overlap(outlines: [Path; 2], area: Rect) -> bool {
    const SAMPLES: u32 = 48;
    let (across, down) = (SAMPLES as f32 / area.width.to_f32(), SAMPLES as f32 / area.height.to_f32());
    let to_mask = Transform::from_scale(across, down).pre_translate(-area.x.to_f32(), -area.y.to_f32());
    let [Some(first), Some(second)] = outlines.map(|outline| {
        let mut mask = Mask::new(SAMPLES, SAMPLES)?;
        mask.fill_path(&outline, FillRule::Winding, false, to_mask);
        Some(mask)
    }) else {
        return false;
    };
    first.data().iter().zip(second.data()).any(|(a, b)| a & b != 0)
}
