//! What a document's styles and `@font-face` rules ask of the fonts.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::computed::ComputedStyle;
use super::sheets::SheetPlace;
use crate::css::at_rules::{FeatureValues, FontFace, FontFaceSource};
use crate::css::parse::font::features_of;
use crate::css::values::*;
use crate::diagnostic::Diagnostics;
use crate::font::{
    self, Family, FamilyFeature, FontFaceRule, FontRequest, FontSource, Generic, MetricOverrides, Number, Synthesis,
};
use crate::geom::Px;
use crate::resource::{ResourceKind, Resources};

fn slant(style: FontStyle) -> font::Slant {
    match style {
        FontStyle::Normal => font::Slant::Normal,
        FontStyle::Italic => font::Slant::Italic,
        FontStyle::Oblique => font::Slant::Oblique,
    }
}

/// What `@font-feature-values` has named: for each name, its features by lower-case family.
#[derive(Default)]
pub struct NamedAlternates(FxHashMap<(AlternateKind, Name), Vec<(Name, FontFeatures)>>);

impl NamedAlternates {
    pub fn define(&mut self, rule: &FeatureValues) {
        for family in &rule.families {
            let family = Name::from(family.to_lowercase());
            for value in &rule.values {
                let families = self.0.entry((value.kind, value.name.clone())).or_default();
                families.retain(|(known, _)| *known != family);
                families.push((family.clone(), value.features.clone()));
            }
        }
    }

    fn features(&self, alternates: &[Alternate]) -> Vec<FamilyFeature> {
        let mut found = Vec::new();
        for alternate in alternates {
            let Alternate::Named(kind, names) = alternate else { continue };
            for (family, features) in names.iter().filter_map(|name| self.0.get(&(*kind, name.clone()))).flatten() {
                found.extend(features.iter().map(|&feature| FamilyFeature { family: family.clone(), feature }));
            }
        }
        found
    }
}

pub fn request(font: &ComputedStyle, named: &NamedAlternates) -> FontRequest {
    let family = |family: &FontFamily| match family {
        FontFamily::Named(name) => Family::Named(name.clone()),
        FontFamily::Generic(GenericFamily::Serif) => Family::Generic(Generic::Serif),
        FontFamily::Generic(GenericFamily::SansSerif | GenericFamily::Emoji) => Family::Generic(Generic::SansSerif),
        FontFamily::Generic(GenericFamily::Monospace) => Family::Generic(Generic::Monospace),
        FontFamily::Generic(GenericFamily::Math) => Family::Generic(Generic::Math),
    };
    let (small_caps, caps): (_, &[&str]) = match font.font_variant_caps() {
        FontVariantCaps::Normal => (false, &[]),
        FontVariantCaps::SmallCaps | FontVariantCaps::PetiteCaps => (true, &[]),
        FontVariantCaps::AllSmallCaps | FontVariantCaps::AllPetiteCaps => (true, &["c2sc"]),
        FontVariantCaps::Unicase => (false, &["unic"]),
        FontVariantCaps::TitlingCaps => (false, &["titl"]),
    };
    let variants = [
        font.font_variant_ligatures(),
        font.font_variant_numeric(),
        font.font_variant_east_asian(),
        font.font_variant_position(),
    ];
    let caps = features_of(caps);
    let is_historical = font.font_variant_alternates().contains(&Alternate::HistoricalForms);
    let historical = features_of(if is_historical { &["hist"] } else { &[] });
    let FontSynthesis { weight, style, small_caps: may_fake_caps } = font.font_synthesis();
    FontRequest {
        families: font.font_family().iter().map(family).collect(),
        size: font.font_size(),
        weight: font.font_weight(),
        style: slant(font.font_style()),
        stretch: Number(font.font_stretch()),
        small_caps,
        kerning: font.font_kerning() != FontKerning::None,
        optical_sizing: font.font_optical_sizing() == FontOpticalSizing::Auto,
        synthesis: Synthesis { bold: weight, oblique: style, small_caps: may_fake_caps },
        features: variants
            .into_iter()
            .chain([&caps, &historical, font.font_feature_settings()])
            .flat_map(|list| list.iter().copied())
            .collect(),
        alternates: named.features(font.font_variant_alternates()),
        variations: font.font_variation_settings().iter().map(|&(axis, value)| (axis, Number(value))).collect(),
        size_adjust: font.font_size_adjust().map(|adjust| (adjust.metric, Number(adjust.value as f32))),
        lang: Some(font.lang.clone()).filter(|lang| !lang.is_empty()),
    }
}

/// How much smaller type is at this `math-depth` than at the parent's (MathML Core §4.5).
pub fn math_scale(parent: &ComputedStyle, depth: i32) -> f64 {
    const STEP: f64 = 0.71;
    let [script, script_script] = parent.font().primary().face().script_scales().unwrap_or([STEP, STEP * STEP]);
    let scale = |depth: i32| match depth.clamp(-32, 32) {
        depth @ ..=0 => STEP.powi(depth),
        1 => script,
        depth => script_script * STEP.powi(depth - 2),
    };
    scale(depth) / scale(parent.math_depth())
}

/// In every browser `medium` is 13px for the family `monospace` alone, and pages rely on it.
pub fn scale_monospace(style: &mut ComputedStyle) {
    let size = style.values.font.font_size;
    let is_monospace = **style.font_family() == [FontFamily::Generic(GenericFamily::Monospace)];
    let length =
        size.of_medium.map_or(size.length, |multiple| Px::whole(if is_monospace { 13 } else { 16 }).scale(multiple));
    if length != size.length {
        style.set_font_size(FontSize { length, ..size });
    }
}

/// Families that one operating system has and others lack, in lower case and parted by `|`.
const PLATFORM_FAMILIES: &str = "-apple-system|andale mono|apple color emoji|apple sd gothic neo|aptos|arial black|\
    avenir|avenir next|baskerville|bitstream charter|blinkmacsystemfont|book antiqua|calibri|cambria|candara|cantarell|\
    cascadia code|cascadia mono|century gothic|charter|consolas|constantia|corbel|dejavu sans|dejavu sans mono|\
    dejavu serif|droid sans|droid sans mono|fira sans|garamond|geneva|georgia|helvetica neue|helveticaneue|\
    hiragino kaku gothic pron|hiragino mincho pron|hiragino sans|hiragino sans gb|iowan old style|lucida console|\
    lucida grande|lucida sans|lucida sans unicode|malgun gothic|meiryo|menlo|microsoft yahei|monaco|ms gothic|ms mincho|\
    ms pgothic|nimbus sans l|noto color emoji|noto sans|noto serif|open sans|oxygen|oxygen-sans|palatino|\
    palatino linotype|pingfang sc|pingfang tc|roboto|roboto mono|san francisco|segoe ui|segoe ui emoji|segoe ui symbol|\
    sf mono|sf pro display|sf pro text|sfmono-regular|simsun|sitka text|source code pro|tahoma|trebuchet ms|ubuntu|\
    ubuntu mono|verdana|yu gothic|yu mincho";

/// The warning for a list whose first choices are not there. A stack of one platform's fonts after another's expects that.
pub fn missing(chain: &font::FontChain) -> Option<String> {
    let missing = chain.missing_families();
    let is_platform = |name: &String| PLATFORM_FAMILIES.split('|').any(|known| known.eq_ignore_ascii_case(name));
    let is_stack = chain.request().families.iter().filter(|family| matches!(family, Family::Named(_))).count() > 1;
    let is_system_stack = |name: &String| ["-apple-system", "BlinkMacSystemFont", "SFMono-Regular"].contains(&&**name);
    if missing.first().is_none_or(is_system_stack) || is_stack && missing.iter().all(is_platform) {
        return None;
    }
    let names = missing.join("\", \"");
    let used = chain.primary().family();
    Some(format!("no font has the family \"{names}\", so \"{used}\" is used; add it with --font-dir or @font-face"))
}

pub fn face_rule(
    face: &FontFace,
    place: &SheetPlace,
    resources: &Arc<Resources>,
    diagnostics: &Arc<Diagnostics>,
) -> FontFaceRule {
    let location = place.locate(face.position);
    let source = |source: &FontFaceSource| match source {
        FontFaceSource::Local(name) => FontSource::Local(name.to_string()),
        FontFaceSource::Url(reference) => {
            let url = resources.resolve_from(&place.base, reference);
            let resources = resources.clone();
            let diagnostics = diagnostics.clone();
            let location = location.clone();
            let name = url.to_string();
            let fetch = move || {
                let loaded = resources.load(&url, ResourceKind::Font, &location, &diagnostics);
                loaded.map_err(|error| diagnostics.push(*error.0)).ok()?
            };
            FontSource::Url { name, fetch: Box::new(fetch) }
        }
    };
    let sources = face.sources.iter().map(source).collect();
    FontFaceRule {
        weight: face.weight,
        stretch: face.stretch,
        style: slant(face.style.unwrap_or(FontStyle::Normal)),
        unicode_range: face.unicode_range.clone(),
        overrides: MetricOverrides { ascent: face.ascent, descent: face.descent, line_gap: face.line_gap },
        size_adjust: face.size_adjust.unwrap_or(1.0),
        features: face.features.clone(),
        variations: face.variations.clone(),
        ..FontFaceRule::new(face.family.as_deref().unwrap_or_default(), sources, location)
    }
}
