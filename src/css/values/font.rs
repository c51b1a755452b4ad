//! Values that choose a font.

use super::{AlternateKind, GenericFamily, List, Name};
use crate::geom::Px;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FontFamily {
    Named(Name),
    Generic(GenericFamily),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FontSize {
    pub length: Px,
    /// The multiple of `medium`, while no absolute length has been given. `medium` is smaller for `monospace`.
    pub of_medium: Option<f64>,
}

impl FontSize {
    pub const MEDIUM: FontSize = FontSize { length: Px::whole(16), of_medium: Some(1.0) };
}

impl From<Px> for FontSize {
    fn from(length: Px) -> FontSize {
        FontSize { length, of_medium: None }
    }
}

/// OpenType feature tags with their values.
pub type FontFeatures = List<([u8; 4], u32)>;

/// Axis tags with their coordinates.
pub type Variations = List<([u8; 4], f32)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FontSynthesis {
    pub weight: bool,
    pub style: bool,
    pub small_caps: bool,
}

/// One part of `font-variant-alternates`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Alternate {
    HistoricalForms,
    /// With names that `@font-feature-values` defines for each family.
    Named(AlternateKind, List<Name>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FontSizeAdjust {
    pub metric: crate::font::AdjustedMetric,
    /// In em.
    pub value: f64,
}
