//! Values that choose a font.

use super::number::{self, NumberKind, Quantity};
use super::{OrKeyword, Parse, ValueInput, length};
use crate::css::values::*;
use crate::geom::Px;

/// A string, or identifiers joined by spaces.
pub fn family_name(input: &mut ValueInput) -> Option<Name> {
    input.string().or_else(|| {
        let words = input.repeated(|input| input.ident().map(|word| word.to_string()))?;
        let is_reserved = matches!(&*words, [word] if WideKeyword::from_keyword(word).is_some() || word == "default");
        (!is_reserved).then(|| words.join(" ").into())
    })
}

pub fn family(input: &mut ValueInput) -> Option<List<FontFamily>> {
    let generic = |input: &mut ValueInput| {
        let generic = input.take()?;
        // If another word follows, as in `Serif Pro`, it is a family's name.
        input.ident().is_none().then_some(FontFamily::Generic(generic))
    };
    input.commas(|input| input.attempt(generic).or_else(|| family_name(input).map(FontFamily::Named))).map(List::from)
}

impl Parse for FontSize {
    fn parse(input: &mut ValueInput) -> Option<FontSize> {
        let named = [
            ("xx-small", 9),
            ("x-small", 10),
            ("small", 13),
            ("medium", 16),
            ("large", 18),
            ("x-large", 24),
            ("xx-large", 32),
            ("xxx-large", 48),
        ];
        if let Some(px) = input.one_of(&named) {
            let px = f64::from(px) * input.zoom();
            return Some(FontSize { length: Px::new(px), of_medium: Some(px / 16.0) });
        }
        let multiple = |input: &mut ValueInput| match number::dimension(input)? {
            (value, unit) if value >= 0.0 && unit.eq_ignore_ascii_case("em") => Some(value),
            (value, unit) if value >= 0.0 && &*unit == "%" => Some(value / 100.0),
            _ => None,
        };
        let relative = input.one_of(&[("larger", 1.2), ("smaller", 1.0 / 1.2)]).or_else(|| input.attempt(multiple));
        if let Some(factor) = relative.or_else(|| input.word("math").then(|| input.scope().math_scale())) {
            let parent = input.scope().parent_font_size();
            return Some(FontSize {
                length: parent.length.scale(factor),
                of_medium: parent.of_medium.map(|m| m * factor),
            });
        }
        let size = length::unrounded(input, false)?;
        Some(size.definite(None).unwrap_or_else(|| size.resolve(input.scope().parent_font_size().length)).into())
    }
}

/// MathML Core §4.5.
pub fn math_depth(input: &mut ValueInput) -> Option<i32> {
    if input.word("auto-add") {
        let (depth, style) = input.scope().parent_math();
        return Some(depth.saturating_add((style == MathStyle::Compact).into()));
    }
    match input.call("add", |input| input.take::<i32>()) {
        Some(step) => Some(input.scope().parent_math().0.saturating_add(step)),
        None => input.take(),
    }
}

pub fn size_adjust(input: &mut ValueInput) -> Option<OrKeyword<FontSizeAdjust>> {
    use crate::font::AdjustedMetric::*;
    let metrics = [
        ("ex-height", ExHeight),
        ("cap-height", CapHeight),
        ("ch-width", ChWidth),
        ("ic-width", IcWidth),
        ("ic-height", IcHeight),
    ];
    input.or_word("none", |input| {
        Some(FontSizeAdjust { metric: input.one_of(&metrics).unwrap_or(ExHeight), value: number::non_negative(input)? })
    })
}

pub fn absolute_weight(input: &mut ValueInput) -> Option<u16> {
    let number = |input: &mut ValueInput| input.take::<f64>().filter(|weight| (1.0..=1000.0).contains(weight));
    input.one_of(&[("normal", 400), ("bold", 700)]).or_else(|| input.attempt(number).map(|weight| weight as u16))
}

/// CSS Fonts 4 §2.2.1.
pub fn weight(input: &mut ValueInput) -> Option<u16> {
    let Some(bolder) = input.one_of(&[("bolder", true), ("lighter", false)]) else { return absolute_weight(input) };
    Some(match (bolder, input.scope().parent_font_weight()) {
        (true, ..350) | (false, 550..750) => 400,
        (true, 350..550) | (false, 750..) => 700,
        (true, inherited) => inherited.max(900),
        (false, inherited) => inherited.min(100),
    })
}

pub fn style(input: &mut ValueInput) -> Option<FontStyle> {
    let style = input.take()?;
    let degrees = |input: &mut ValueInput| input.take::<Quantity>()?.at_least(NumberKind::Angle, -90.0);
    let is_upright = style == FontStyle::Oblique && input.attempt(degrees) == Some(0.0);
    Some(if is_upright { FontStyle::Normal } else { style })
}

pub fn named_stretch(input: &mut ValueInput) -> Option<f32> {
    input.one_of(&[
        ("ultra-condensed", 50.0),
        ("extra-condensed", 62.5),
        ("condensed", 75.0),
        ("semi-condensed", 87.5),
        ("normal", 100.0),
        ("semi-expanded", 112.5),
        ("expanded", 125.0),
        ("extra-expanded", 150.0),
        ("ultra-expanded", 200.0),
    ])
}

pub fn stretch(input: &mut ValueInput) -> Option<f32> {
    named_stretch(input).or_else(|| number::percentage(input).map(|fraction| (fraction * 100.0) as f32))
}

impl Parse for FontSynthesis {
    fn parse(input: &mut ValueInput) -> Option<FontSynthesis> {
        let [weight, style, small_caps, _] = input.flags(["weight", "style", "small-caps", "position"])?;
        Some(FontSynthesis { weight, style, small_caps })
    }
}

/// Keywords, each with the features that it sets. A tag after `-` is turned off.
pub type Variants = &'static [(&'static str, &'static str)];

pub const LIGATURES: Variants = &[
    ("none", "-liga -clig -dlig -hlig -calt"),
    ("common-ligatures", "liga clig"),
    ("no-common-ligatures", "-liga -clig"),
    ("discretionary-ligatures", "dlig"),
    ("no-discretionary-ligatures", "-dlig"),
    ("historical-ligatures", "hlig"),
    ("no-historical-ligatures", "-hlig"),
    ("contextual", "calt"),
    ("no-contextual", "-calt"),
];

pub const NUMERIC: Variants = &[
    ("lining-nums", "lnum"),
    ("oldstyle-nums", "onum"),
    ("proportional-nums", "pnum"),
    ("tabular-nums", "tnum"),
    ("diagonal-fractions", "frac"),
    ("stacked-fractions", "afrc"),
    ("ordinal", "ordn"),
    ("slashed-zero", "zero"),
];

pub const EAST_ASIAN: Variants = &[
    ("jis78", "jp78"),
    ("jis83", "jp83"),
    ("jis90", "jp90"),
    ("jis04", "jp04"),
    ("simplified", "smpl"),
    ("traditional", "trad"),
    ("full-width", "fwid"),
    ("proportional-width", "pwid"),
    ("ruby", "ruby"),
];

pub const POSITION: Variants = &[("sub", "subs"), ("super", "sups")];

pub fn features_of(settings: &[&str]) -> FontFeatures {
    let feature = |setting: &str| {
        Some((setting.trim_start_matches('-').as_bytes().try_into().ok()?, u32::from(!setting.starts_with('-'))))
    };
    settings.iter().flat_map(|settings| settings.split(' ')).filter_map(feature).collect()
}

fn variants(input: &mut ValueInput, variants: Variants) -> Option<FontFeatures> {
    let settings = input.or_word("normal", |input| input.repeated(|input| input.one_of(variants)))?;
    Some(features_of(&settings.unwrap_or_default()))
}

pub fn ligatures(input: &mut ValueInput) -> Option<FontFeatures> {
    variants(input, LIGATURES)
}

pub fn numeric(input: &mut ValueInput) -> Option<FontFeatures> {
    variants(input, NUMERIC)
}

pub fn east_asian(input: &mut ValueInput) -> Option<FontFeatures> {
    variants(input, EAST_ASIAN)
}

pub fn position(input: &mut ValueInput) -> Option<FontFeatures> {
    variants(input, POSITION)
}

impl Parse for Alternate {
    fn parse(input: &mut ValueInput) -> Option<Alternate> {
        if input.word("historical-forms") {
            return Some(Alternate::HistoricalForms);
        }
        input.function(|name, input| {
            let kind = AlternateKind::from_keyword(name)?;
            let names = input.commas(|input| input.ident().map(|name| Name::from(&*name)))?;
            let takes_several = matches!(kind, AlternateKind::Styleset | AlternateKind::CharacterVariant);
            (takes_several || names.len() == 1).then(|| Alternate::Named(kind, names.into()))
        })
    }
}

pub fn alternates(input: &mut ValueInput) -> Option<List<Alternate>> {
    Some(input.or_word("normal", |input| input.repeated(Alternate::parse))?.unwrap_or_default().into())
}

fn settings<T>(input: &mut ValueInput, value: impl Fn(&mut ValueInput) -> Option<T>) -> Option<List<([u8; 4], T)>> {
    let setting = |input: &mut ValueInput| Some((input.string()?.as_bytes().try_into().ok()?, value(input)?));
    Some(input.or_word("normal", |input| input.commas(setting))?.unwrap_or_default().into())
}

pub fn features(input: &mut ValueInput) -> Option<FontFeatures> {
    settings(input, |input| {
        input.take().or_else(|| input.one_of(&[("on", 1), ("off", 0)])).unwrap_or(1).try_into().ok()
    })
}

pub fn variations(input: &mut ValueInput) -> Option<Variations> {
    settings(input, |input| input.take::<f64>().map(|value| value as f32))
}
