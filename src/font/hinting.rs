//! The ink of glyphs as a browser measures it: hinted, and in whole pixels.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::pen::ControlBoundsPen;
use skrifa::outline::{Engine, HintingInstance, HintingOptions, SmoothMode, Target};
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::Font;
use crate::geom::{Px, Rect};

/// Skia draws larger glyphs as paths, which it does not hint.
const LARGEST_HINTED: Px = Px::whole(256);
const MOST_INSTANCES: usize = 32;

thread_local! {
    /// By face and size. Preparing one measures the whole font.
    static INSTANCES: RefCell<FxHashMap<(u64, Px), Option<HintingInstance>>> = RefCell::default();
}

impl Font {
    /// The box around a glyph's ink, from its origin and with y downward.
    pub fn hinted_ink(&self, glyph: u16) -> Option<Rect> {
        if self.size() > LARGEST_HINTED {
            return None;
        }
        let outlines = FontRef::from_index(self.face().data(), self.face().index()).ok()?.outline_glyphs();
        let mut pen = ControlBoundsPen::new();
        INSTANCES.with_borrow_mut(|instances| {
            if instances.len() > MOST_INSTANCES {
                instances.clear();
            }
            let instance = instances.entry((self.face().id(), self.size())).or_insert_with(|| {
                let target = Target::Smooth {
                    mode: SmoothMode::Light,
                    symmetric_rendering: true,
                    preserve_linear_metrics: false,
                };
                // Chromium cuts sizes to hundredths, and its 70% of a whole size falls just short of one.
                let size = self.size().to_f64();
                let size =
                    Size::new(if size.fract() == 0.0 { size } else { (size * 100.0 - 0.01).floor() / 100.0 } as f32);
                let engine = Engine::Interpreter;
                HintingInstance::new(&outlines, size, LocationRef::default(), HintingOptions { engine, target }).ok()
            });
            outlines.get(GlyphId::new(glyph.into()))?.draw(instance.as_ref()?, &mut pen).ok()
        })?;
        let ink = pen.bounding_box()?;
        let [left, top, right, bottom] = [ink.x_min.floor(), -ink.y_max.ceil(), ink.x_max.ceil(), -ink.y_min.floor()]
            .map(|edge| Px::new(edge.into()));
        Some(Rect::from_edges(left, top, right, bottom))
    }
}
