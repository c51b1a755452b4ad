//! What a style asks of a font.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::Synthesis;
use crate::geom::Px;

/// An OpenType feature or axis.
pub type OpenTypeTag = [u8; 4];

/// The nine named widths, narrowest first, in percent.
pub const STRETCHES: [f32; 9] = [50.0, 62.5, 75.0, 87.5, 100.0, 112.5, 125.0, 150.0, 200.0];

/// A number that can be part of a key.
#[derive(Clone, Copy, Debug)]
pub struct Number(pub f32);

impl PartialEq for Number {
    fn eq(&self, other: &Number) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Named(Arc<str>),
    Generic(Generic),
}

/// The generic families, by the built-in family that stands for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Generic {
    Serif,
    SansSerif,
    Monospace,
    Math,
}

impl Generic {
    /// The generic family for an unquoted, lower-case keyword.
    pub fn from_keyword(keyword: &str) -> Option<Generic> {
        match keyword {
            "serif" | "ui-serif" | "cursive" | "fantasy" | "fangsong" => Some(Generic::Serif),
            "math" => Some(Generic::Math),
            "sans-serif" | "ui-sans-serif" | "ui-rounded" | "system-ui" | "emoji" => Some(Generic::SansSerif),
            "monospace" | "ui-monospace" => Some(Generic::Monospace),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Slant {
    #[default]
    Normal,
    Italic,
    Oblique,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AdjustedMetric {
    ExHeight,
    CapHeight,
    ChWidth,
    IcWidth,
    IcHeight,
}

/// A feature that is set for the fonts of one family only.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FamilyFeature {
    /// In lower case.
    pub family: Arc<str>,
    pub feature: (OpenTypeTag, u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FontRequest {
    pub families: Vec<Family>,
    pub size: Px,
    pub weight: u16,
    pub style: Slant,
    /// In percent.
    pub stretch: Number,
    pub small_caps: bool,
    pub kerning: bool,
    pub optical_sizing: bool,
    /// `font-synthesis`: what may be faked.
    pub synthesis: Synthesis,
    /// From `font-variant-*`, then `font-feature-settings`. A later value wins.
    pub features: Vec<(OpenTypeTag, u32)>,
    /// From `font-variant-alternates`. `features` override them.
    pub alternates: Vec<FamilyFeature>,
    pub variations: Vec<(OpenTypeTag, Number)>,
    /// `font-size-adjust`: the size that a metric is to have, in em.
    pub size_adjust: Option<(AdjustedMetric, Number)>,
    /// A BCP 47 tag.
    pub lang: Option<Arc<str>>,
}

impl Default for FontRequest {
    fn default() -> FontRequest {
        FontRequest {
            families: Vec::new(),
            size: Px::whole(16),
            weight: 400,
            style: Slant::Normal,
            stretch: Number(100.0),
            small_caps: false,
            kerning: true,
            optical_sizing: true,
            synthesis: Synthesis { bold: true, oblique: true, small_caps: true },
            features: Vec::new(),
            alternates: Vec::new(),
            variations: Vec::new(),
            size_adjust: None,
            lang: None,
        }
    }
}

impl FontRequest {
    /// The generic family that the list names, which sets the manner of fallback fonts.
    pub(super) fn generic(&self) -> Generic {
        let generic = |family: &Family| match family {
            Family::Generic(generic) => Some(*generic),
            Family::Named(name) => super::builtin::generic_for(name),
        };
        self.families.iter().find_map(generic).unwrap_or(Generic::Serif)
    }
}
