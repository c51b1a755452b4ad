//! Finding faces, and their metrics and outlines.
//!
//! A [`FontLibrary`] serves a whole batch. [`DocumentFonts`] adds one document's `@font-face` rules, and turns a
//! [`FontRequest`] into a [`FontChain`], which picks a [`Font`] for each character.

mod builtin;
mod catalog;
mod chain;
mod face;
mod fallback;
mod hinting;
mod library;
mod matching;
mod math;
mod metrics;
mod request;
mod web;
mod woff;

use std::fmt;
use std::sync::Arc;

pub use chain::{DocumentFonts, FontChain};
pub use face::Face;
pub use library::FontLibrary;
pub use matching::FaceTraits;
pub use metrics::{FontMetrics, MetricOverrides, RawMetrics};
pub use request::{AdjustedMetric, Family, FamilyFeature, FontRequest, Generic, Number, OpenTypeTag, STRETCHES, Slant};
pub use web::{FontFaceRule, FontSource};

use crate::geom::Px;

/// What is faked because the family has no face for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Synthesis {
    pub bold: bool,
    pub oblique: bool,
    /// This is the smaller font that sets lower-case letters as capitals.
    pub small_caps: bool,
}

impl Synthesis {
    /// How far an oblique glyph leans for each unit of height: tan 14° (CSS Fonts 4 §2.4).
    pub const SKEW: f32 = 0.25;
    /// The width, in em, of the stroke that thickens a bold glyph.
    pub const STROKE: f32 = 1.0 / 30.0;
}

/// A face at a size.
#[derive(Clone)]
pub struct Font(Arc<FontData>);

#[derive(Clone)]
struct FontData {
    face: Arc<Face>,
    family: Arc<str>,
    size: Px,
    metrics: FontMetrics,
    synthesis: Synthesis,
    features: Arc<[(OpenTypeTag, u32)]>,
}

impl Font {
    /// A face that no style chose.
    pub fn of_face(face: Arc<Face>, size: Px) -> Font {
        let metrics =
            FontMetrics::new(&face, size, MetricOverrides::default(), metrics::MetricRules::of(&Default::default()));

        Font(Arc::new(FontData {
            family: face.family().clone(),
            face,
            size,
            metrics,
            synthesis: Synthesis::default(),
            features: Arc::default(),
        }))
    }

    pub fn face(&self) -> &Arc<Face> {
        &self.0.face
    }

    /// The name of its `@font-face` rule, or else the face's own.
    pub fn family(&self) -> &str {
        &self.0.family
    }

    /// The size at which glyphs are drawn, after `size-adjust` and `font-size-adjust`.
    pub fn size(&self) -> Px {
        self.0.size
    }

    pub fn metrics(&self) -> &FontMetrics {
        &self.0.metrics
    }

    pub fn synthesis(&self) -> Synthesis {
        self.0.synthesis
    }

    /// The features that its `@font-face` rule sets, then the alternates that are named for its family.
    pub fn features(&self) -> &[(OpenTypeTag, u32)] {
        &self.0.features
    }

    /// CSS px for each font unit.
    pub fn scale(&self) -> f64 {
        self.size().to_f64() / self.face().units_per_em()
    }

    /// The same design, drawn at another size.
    pub fn resized(&self, size: Px) -> Font {
        Font(Arc::new(FontData { size, ..FontData::clone(&self.0) }))
    }

    /// The font for synthetic small capitals. It keeps the metrics, so that it changes no line's height.
    fn small_caps(&self) -> Font {
        let synthesis = Synthesis { small_caps: true, ..self.synthesis() };
        Font(Arc::new(FontData { size: self.size().scale(0.7), synthesis, ..FontData::clone(&self.0) }))
    }
}

impl PartialEq for Font {
    fn eq(&self, other: &Font) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Font {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", self.size(), self.family())
    }
}

#[cfg(test)]
pub mod tests;
