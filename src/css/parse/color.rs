//! Colours (CSS Color 4 and `color-mix()`), all brought to sRGB, and colours that are printing inks.

use color::{ColorSpaceTag as Space, DynamicColor, Flags, HueDirection, Missing, Srgb};
use cssparser::Token;
use cssparser::color::{parse_hash_color, parse_named_color};

use super::number::{self, number_or_percentage};
use super::{Parse, ValueInput};
use crate::css::values::{Color, ColorInterpolation, ColorValue, Inks, Spot, Tint};

/// The system colours, as on white paper.
const SPECIAL: &[(&str, Color)] = &[
    ("transparent", Color::TRANSPARENT),
    ("canvas", Color::WHITE),
    ("canvastext", Color::BLACK),
    ("window", Color::WHITE),
    ("windowtext", Color::BLACK),
    ("field", Color::WHITE),
    ("fieldtext", Color::BLACK),
    ("buttonface", Color::rgb(239, 239, 239)),
    ("buttonborder", Color::rgb(118, 118, 118)),
    ("threedface", Color::rgb(239, 239, 239)),
    ("buttontext", Color::BLACK),
    ("graytext", Color::rgb(128, 128, 128)),
    ("highlight", Color::rgb(181, 213, 255)),
    ("highlighttext", Color::BLACK),
    ("linktext", Color::rgb(0, 0, 238)),
    ("visitedtext", Color::rgb(85, 26, 139)),
    ("activetext", Color::rgb(255, 0, 0)),
    ("mark", Color::rgb(255, 255, 0)),
    ("marktext", Color::BLACK),
];

pub const SPACES: &[(&str, Space)] = &[
    ("srgb", Space::Srgb),
    ("srgb-linear", Space::LinearSrgb),
    ("display-p3", Space::DisplayP3),
    ("a98-rgb", Space::A98Rgb),
    ("prophoto-rgb", Space::ProphotoRgb),
    ("rec2020", Space::Rec2020),
    ("xyz", Space::XyzD65),
    ("xyz-d65", Space::XyzD65),
    ("xyz-d50", Space::XyzD50),
    ("hsl", Space::Hsl),
    ("hwb", Space::Hwb),
    ("lab", Space::Lab),
    ("lch", Space::Lch),
    ("oklab", Space::Oklab),
    ("oklch", Space::Oklch),
];

impl Parse for ColorValue {
    fn parse(input: &mut ValueInput) -> Option<ColorValue> {
        Some(input.or_word("currentcolor", ValueInput::take)?.map_or(ColorValue::Current, ColorValue::Color))
    }
}

impl Parse for Color {
    fn parse(input: &mut ValueInput) -> Option<Color> {
        input.attempt(simple).or_else(|| input.function(keeping_inks)).or_else(|| {
            let color = input.function(function)?.to_alpha_color::<Srgb>().to_rgba8();
            Some(Color::rgba(color.r, color.g, color.b, color.a))
        })
    }
}

/// The functions whose result may be inks.
fn keeping_inks(name: &str, input: &mut ValueInput) -> Option<Color> {
    let amount =
        |input: &mut ValueInput| Some(input.or_word("none", |input| number_or_percentage(input, 1.0))?.unwrap_or(0.0));
    match name {
        "device-cmyk" | "cmyk" => {
            let cyan = amount(input)?;
            let has_commas = input.comma();
            let magenta = amount(input)?;
            let mut next = || (!has_commas || input.comma()).then(|| amount(input))?;
            let process = [cyan, magenta, next()?, next()?].map(Tint::new);
            let alpha = if input.delim('/') || has_commas && input.comma() { amount(input)? } else { 1.0 };
            Some(Inks { process, spots: Vec::new() }.into_color((alpha.clamp(0.0, 1.0) * 255.0).round() as u8))
        }
        "spot" => {
            // A name in a PDF has at most 127 bytes.
            let name = input.before_comma(ValueInput::string).filter(|name| (1..=127).contains(&name.len()))?;
            let tint = input.before_comma(amount).unwrap_or(1.0);
            let stand_in: Color = input.take()?;
            let inks = Some(Inks::of(stand_in)).filter(|inks| inks.spots.is_empty())?;
            let spot = Spot { name: (*name).into(), process: inks.process, rgb: [stand_in.r, stand_in.g, stand_in.b] };
            Some(Inks { spots: vec![(spot, Tint::new(tint))], ..Inks::default() }.into_color(stand_in.a))
        }
        "light-dark" => <[Color; 2]>::try_from(input.commas(ValueInput::take)?).ok().map(|[light, _]| light),
        _ => None,
    }
}

fn hex(digits: &str) -> Option<Color> {
    let (r, g, b, alpha) = parse_hash_color(digits.as_bytes()).ok()?;
    Some(Color::rgba(r, g, b, (alpha * 255.0).round() as u8))
}

fn simple(input: &mut ValueInput) -> Option<Color> {
    if input.word("currentcolor") {
        return Some(input.scope().color());
    }
    let written = input.token(|token| match token {
        Token::Hash(digits) | Token::IDHash(digits) => hex(digits),
        Token::Ident(name) => parse_named_color(name).ok().map(|(r, g, b)| Color::rgb(r, g, b)),
        _ => None,
    });
    written.or_else(|| input.one_of(SPECIAL)).or_else(|| input.quirks.then(|| hashless(input))?)
}

fn hashless(input: &mut ValueInput) -> Option<Color> {
    input.tokens.skip_whitespace();
    let start = input.tokens.position();
    input.tokens.next().ok()?;
    Some(input.tokens.slice_from(start)).filter(|digits| matches!(digits.len(), 3 | 6)).and_then(hex)
}

/// A colour in its own space, for mixing.
fn precise(input: &mut ValueInput) -> Option<DynamicColor> {
    let widen = |Color { r, g, b, a, .. }| DynamicColor::from_alpha_color(color::AlphaColor::from_rgba8(r, g, b, a));
    input.attempt(simple).or_else(|| input.function(keeping_inks)).map(widen).or_else(|| input.function(function))
}

/// What a component is, and what 100% of it is.
#[derive(Clone, Copy)]
enum Component {
    Hue,
    Number(f64),
    /// One that is clamped between zero and that.
    Bounded(f64),
}

fn function(name: &str, input: &mut ValueInput) -> Option<DynamicColor> {
    use Component::{Bounded, Hue, Number};
    let origin = if input.word("from") { Some(precise(input)?) } else { None };
    let (space, layout) = match name {
        "rgb" | "rgba" => (Space::Srgb, [Bounded(255.0); 3]),
        "hsl" | "hsla" => (Space::Hsl, [Hue, Bounded(100.0), Bounded(100.0)]),
        "hwb" => (Space::Hwb, [Hue, Bounded(100.0), Bounded(100.0)]),
        "lab" => (Space::Lab, [Bounded(100.0), Number(125.0), Number(125.0)]),
        "lch" => (Space::Lch, [Bounded(100.0), Number(150.0), Hue]),
        "oklab" => (Space::Oklab, [Bounded(1.0), Number(0.4), Number(0.4)]),
        "oklch" => (Space::Oklch, [Bounded(1.0), Number(0.4), Hue]),
        "color" => (input.one_of(SPACES)?, [Number(1.0); 3]),
        "color-mix" => return mix(input),
        _ => return None,
    };
    let is_rgb = name.starts_with("rgb");
    let values = match origin {
        Some(origin) => relative(input, layout, origin.convert(space), if is_rgb { 255.0 } else { 1.0 })?,
        None if is_rgb || space == Space::Hsl => {
            input.attempt(|input| legacy(input, layout)).or_else(|| modern(input, layout, 1.0))?
        }
        None => modern(input, layout, 1.0)?,
    };
    let mut missing = Missing::default();
    (0..4).filter(|&index| values[index].is_none()).for_each(|index| missing.insert(index));
    let mut components = values.map(|value| value.unwrap_or(0.0) as f32);
    if is_rgb {
        components[..3].iter_mut().for_each(|value| *value /= 255.0);
    }
    Some(DynamicColor { cs: space, flags: Flags::from_missing(missing), components })
}

fn component(input: &mut ValueInput, kind: Component) -> Option<f64> {
    match kind {
        Component::Hue => input.take::<f64>().or_else(|| number::angle(input)).map(|hue| hue.rem_euclid(360.0)),
        Component::Number(whole) => number_or_percentage(input, whole),
        Component::Bounded(whole) => number_or_percentage(input, whole).map(|value| value.clamp(0.0, whole)),
    }
}

fn legacy(input: &mut ValueInput, layout: [Component; 3]) -> Option<[Option<f64>; 4]> {
    let mut values = [Some(1.0); 4];
    let mut percentages = 0;
    for (index, kind) in layout.into_iter().enumerate() {
        if index > 0 && !input.comma() {
            return None;
        }
        let start = input.state();
        percentages += usize::from(input.take::<f64>().is_none());
        input.tokens.reset(&start);
        values[index] = Some(component(input, kind)?);
    }
    values[3] = Some(input.after_comma(1.0, |input| component(input, Component::Bounded(1.0)))?);
    // With commas, `rgb()` takes three numbers or three percentages.
    (matches!(layout[0], Component::Hue) || percentages % 3 == 0).then_some(values)
}

fn modern(input: &mut ValueInput, layout: [Component; 3], alpha: f64) -> Option<[Option<f64>; 4]> {
    let next = |input: &mut ValueInput, kind| input.or_word("none", |input| component(input, kind));
    let [a, b, c] = [next(input, layout[0])?, next(input, layout[1])?, next(input, layout[2])?];
    Some([a, b, c, if input.delim('/') { next(input, Component::Bounded(1.0))? } else { Some(alpha) }])
}

/// Components in which the channels of `origin`, times `scale`, stand by their letters (CSS Color 5 §4).
fn relative(
    input: &mut ValueInput,
    layout: [Component; 3],
    origin: DynamicColor,
    scale: f32,
) -> Option<[Option<f64>; 4]> {
    let letters = match origin.cs {
        Space::Hsl => ["h", "s", "l"],
        Space::Hwb => ["h", "w", "b"],
        Space::Lab | Space::Oklab => ["l", "a", "b"],
        Space::Lch | Space::Oklch => ["l", "c", "h"],
        Space::XyzD50 | Space::XyzD65 => ["x", "y", "z"],
        _ => ["r", "g", "b"],
    };
    let [.., alpha] = origin.components;
    let channel = |word: &str| match letters.iter().position(|letter| word.eq_ignore_ascii_case(letter)) {
        Some(index) => Some(origin.components[index] * scale),
        None => word.eq_ignore_ascii_case("alpha").then_some(alpha),
    };
    let ends_word = |c: char| !c.is_alphanumeric();
    let substituted = input.rest().split_inclusive(ends_word).map(|part| {
        let word = part.trim_end_matches(ends_word);
        channel(word).map_or(part.into(), |value| format!("{value}{}", &part[word.len()..]))
    });
    input.context.read(&substituted.collect::<String>(), |input| modern(input, layout, alpha.into()))
}

/// `in <space> [<direction> hue]`.
pub fn interpolation(input: &mut ValueInput) -> Option<ColorInterpolation> {
    let directions = [
        ("shorter", HueDirection::Shorter),
        ("longer", HueDirection::Longer),
        ("increasing", HueDirection::Increasing),
        ("decreasing", HueDirection::Decreasing),
    ];
    let space = input.attempt(|input| input.word("in").then(|| input.one_of(SPACES))?)?;
    let direction = input.attempt(|input| {
        let direction = input.one_of(&directions)?;
        input.word("hue").then_some(direction)
    });
    Some(ColorInterpolation { space, hue: direction.unwrap_or(HueDirection::Shorter) })
}

fn mix(input: &mut ValueInput) -> Option<DynamicColor> {
    let method = input.before_comma(interpolation);
    let method = method.unwrap_or(ColorInterpolation { space: Space::Oklab, hue: HueDirection::Shorter });
    let parts = input.commas(|input| {
        let before = number::percentage(input);
        Some((precise(input)?, before.or_else(|| number::percentage(input))))
    })?;
    let [(first, first_share), (second, second_share)] = parts.try_into().ok()?;
    let first_share = first_share.unwrap_or(second_share.map_or(0.5, |share| 1.0 - share));
    let second_share = second_share.unwrap_or(1.0 - first_share);
    let total =
        Some(first_share + second_share).filter(|&total| total > 0.0 && first_share.max(second_share) <= 1.0)?;
    let mixed = first.interpolate(second, method.space, method.hue).eval((second_share / total) as f32);
    Some(mixed.multiply_alpha(total.min(1.0) as f32))
}
