//! A document's `@font-face` rules. A file is fetched when its first character is needed.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use super::library::Match;
use super::matching::FaceTraits;
use super::{Face, FontLibrary, MetricOverrides, OpenTypeTag, Slant};
use crate::diagnostic::{Diagnostics, Location};

pub type Fetch = Box<dyn Fn() -> Option<Arc<[u8]>> + Send + Sync>;

pub enum FontSource {
    Local(String),
    /// `fetch` gives its own warning if it fails. `name` is for the warning about a damaged file.
    Url {
        name: String,
        fetch: Fetch,
    },
}

pub struct FontFaceRule {
    pub family: Arc<str>,
    pub sources: Vec<FontSource>,
    /// None is `auto`: whatever the face offers.
    pub weight: Option<(f32, f32)>,
    pub stretch: Option<(f32, f32)>,
    pub style: Slant,
    /// Empty for all of Unicode.
    pub unicode_range: Vec<RangeInclusive<u32>>,
    pub overrides: MetricOverrides,
    /// 1 for 100%.
    pub size_adjust: f64,
    /// Settings that those of a style override (CSS Fonts 4 §7.2).
    pub features: Arc<[(OpenTypeTag, u32)]>,
    pub variations: Arc<[(OpenTypeTag, f32)]>,
    pub location: Location,
}

impl FontFaceRule {
    /// A rule with the initial value of every other descriptor.
    pub fn new(family: &str, sources: Vec<FontSource>, location: Location) -> FontFaceRule {
        FontFaceRule {
            family: family.into(),
            sources,
            weight: None,
            stretch: None,
            style: Slant::Normal,
            unicode_range: Vec::new(),
            overrides: MetricOverrides::default(),
            size_adjust: 1.0,
            features: Arc::default(),
            variations: Arc::default(),
            location,
        }
    }
}

pub struct WebFont {
    pub rule: FontFaceRule,
    face: OnceLock<Option<Arc<Face>>>,
}

impl WebFont {
    pub fn new(rule: FontFaceRule) -> WebFont {
        WebFont { rule, face: OnceLock::new() }
    }

    /// What the rule promises, before its file is read.
    pub fn traits(&self) -> FaceTraits {
        let ordered = |(a, b): (f32, f32)| (a.min(b), a.max(b));
        FaceTraits {
            weight: self.rule.weight.map_or((400.0, 400.0), ordered),
            stretch: self.rule.stretch.map_or((100.0, 100.0), ordered),
            style: self.rule.style,
        }
    }

    pub fn includes(&self, c: char) -> bool {
        let ranges = &self.rule.unicode_range;
        ranges.is_empty() || ranges.iter().any(|range| range.contains(&c.into()))
    }

    pub fn load(&self, library: &FontLibrary, diagnostics: &Diagnostics) -> Option<Match> {
        let load = |source: &FontSource| match source {
            FontSource::Local(name) => library.local(name),
            FontSource::Url { name, fetch } => {
                let warn =
                    |cause| diagnostics.warn("missing-font", self.rule.location.clone(), format!("{name} {cause}"));
                library.web_font(fetch()?).map_err(warn).ok()
            }
        };
        let face = self.face.get_or_init(|| self.rule.sources.iter().find_map(load)).clone()?;
        let mut traits = self.traits();
        if self.rule.weight.is_none() {
            traits.weight = face.axis(b"wght").unwrap_or(traits.weight);
        }
        if self.rule.stretch.is_none() {
            traits.stretch = face.axis(b"wdth").unwrap_or(traits.stretch);
        }
        Some((face, traits))
    }
}
