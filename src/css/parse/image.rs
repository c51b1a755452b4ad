//! Images, gradients, and how they are placed.

use std::sync::Arc;

use super::{OrKeyword, Parse, ValueInput, color, length, number};
use crate::css::values::*;

impl Parse for ImageValue {
    fn parse(input: &mut ValueInput) -> Option<ImageValue> {
        if let Some(reference) = input.url() {
            return Some(url(input, &reference));
        }
        input.function(|name, input| match name {
            "image-set" | "-webkit-image-set" => image_set(input),
            _ => gradient(name, input).map(|gradient| ImageValue::Gradient(Arc::new(gradient))),
        })
    }
}

fn url(input: &ValueInput, reference: &str) -> ImageValue {
    ImageValue::Url(Arc::new(input.scope().url(reference)))
}

/// The first option at `1x` whose type can be read (CSS Images 4 §2.4). Any other would need its natural size scaled.
fn image_set(input: &mut ValueInput) -> Option<ImageValue> {
    const TYPES: [&str; 6] = ["image/png", "image/jpeg", "image/gif", "image/webp", "image/bmp", "image/svg+xml"];
    let options = input.commas(|input| {
        let image = input.string().map(|reference| url(input, &reference)).or_else(|| input.take())?;
        let (mut dots, mut media_type) = (None, None);
        while input.fill(&mut dots, number::resolution)
            || input.fill(&mut media_type, |input| input.call("type", |input| input.string()))
        {}
        let is_readable = media_type.is_none_or(|own| TYPES.iter().any(|known| own.eq_ignore_ascii_case(known)));
        Some((image, is_readable && dots.unwrap_or(1.0) == 1.0))
    })?;
    options.into_iter().find_map(|(image, is_usable)| is_usable.then_some(image))
}

pub fn optional(input: &mut ValueInput) -> Option<OrKeyword<ImageValue>> {
    input.or_word("none", ValueInput::take)
}

pub fn layers(input: &mut ValueInput) -> Option<List<Option<ImageValue>>> {
    input.commas(optional).map(List::from)
}

fn gradient(name: &str, input: &mut ValueInput) -> Option<CssGradient> {
    let start = input.tokens.position();
    let method = color::interpolation(input);
    let (is_old, name) = name.strip_prefix("-webkit-").map_or((false, name), |name| (true, name));
    let shape = match name.strip_prefix("repeating-").unwrap_or(name) {
        "linear-gradient" if is_old => input.attempt(old_direction).unwrap_or(CssGradientShape::Linear(180.0)),
        "linear-gradient" => input.attempt(direction).unwrap_or(CssGradientShape::Linear(180.0)),
        "radial-gradient" => radial(input)?,
        "conic-gradient" => conic(input)?,
        _ => return None,
    };
    let method = method.or_else(|| color::interpolation(input));
    let interpolation = method.filter(|method| method.space != ::color::ColorSpaceTag::Srgb);
    let has_prelude = !input.tokens.slice_from(start).trim().is_empty();
    if has_prelude && !input.comma() {
        return None;
    }
    let place = |input: &mut ValueInput| {
        let angle = if matches!(shape, CssGradientShape::Conic { .. }) { number::angle(input) } else { None };
        angle.map(|degrees| LengthPercentage::Percentage(degrees / 360.0)).or_else(|| input.take())
    };
    let stops = input.commas(|input| {
        let hint = input.before_comma(place);
        let stop = ColorStop { color: input.take()?, position: place(input), hint };
        let second = place(input).map(|position| ColorStop { position: Some(position), hint: None, ..stop });
        Some([Some(stop), second])
    })?;
    let stops: Vec<ColorStop> = stops.into_iter().flatten().flatten().collect();
    stops.first()?.hint.is_none().then(|| CssGradient {
        shape,
        repeating: name.starts_with("repeating-"),
        interpolation,
        stops,
    })
}

fn direction(input: &mut ValueInput) -> Option<CssGradientShape> {
    if !input.word("to") {
        return number::angle(input).map(CssGradientShape::Linear);
    }
    toward(input.flags(["top", "right", "bottom", "left"])?)
}

fn toward(sides: [bool; 4]) -> Option<CssGradientShape> {
    Some(match sides {
        [true, false, false, false] => CssGradientShape::Linear(0.0),
        [false, true, false, false] => CssGradientShape::Linear(90.0),
        [false, false, true, false] => CssGradientShape::Linear(180.0),
        [false, false, false, true] => CssGradientShape::Linear(270.0),
        [top, right, bottom, left] if top != bottom && left != right => {
            CssGradientShape::LinearToCorner { right, bottom }
        }
        _ => return None,
    })
}

/// Templates for wkhtmltopdf name the side that a gradient starts from, and count angles anticlockwise from the right.
fn old_direction(input: &mut ValueInput) -> Option<CssGradientShape> {
    if let Some(degrees) = number::angle(input) {
        return Some(CssGradientShape::Linear(90.0 - degrees));
    }
    toward(input.flags(["bottom", "left", "top", "right"])?)
}

fn conic(input: &mut ValueInput) -> Option<CssGradientShape> {
    let from = if input.word("from") { number::angle(input)? } else { 0.0 };
    Some(CssGradientShape::Conic { from, center: if input.word("at") { position(input)? } else { Pair::CENTER } })
}

fn radial(input: &mut ValueInput) -> Option<CssGradientShape> {
    let (mut circle, mut extent, mut radii) = (None, None, None);
    while input.fill(&mut circle, |input| input.one_of(&[("circle", true), ("ellipse", false)]))
        || input.fill(&mut extent, ValueInput::take)
        || input.fill(&mut radii, |input| input.repeated(length::non_negative_percentage))
    {}
    let pair = |x: &LengthPercentage, y: &LengthPercentage| RadialSize::Radii(Pair { x: x.clone(), y: y.clone() });
    let (circle, size) = match (circle, extent, radii.as_deref()) {
        (_, _, None) => (circle == Some(true), RadialSize::Extent(extent.unwrap_or(RadialExtent::FarthestCorner))),
        (Some(true) | None, None, Some([radius])) if !radius.has_percentage() => (true, pair(radius, radius)),
        (Some(false) | None, None, Some([x, y])) => (false, pair(x, y)),
        _ => return None,
    };
    let center = if input.word("at") { position(input)? } else { Pair::CENTER };
    Some(CssGradientShape::Radial { circle, size, center })
}

const ACROSS: [&str; 2] = ["left", "right"];
const DOWN: [&str; 2] = ["top", "bottom"];

/// `center`, or an edge and, if `with_offset`, perhaps a distance from it.
fn from_edge(input: &mut ValueInput, [near, far]: [&str; 2], with_offset: bool) -> Option<LengthPercentage> {
    let edge = input.one_of(&[(near, 0.0), ("center", 0.5), (far, 1.0)])?;
    let offset = if with_offset && edge != 0.5 { input.take() } else { None };
    let back = |calc| LengthPercentage::Calc(Arc::new(calc));
    Some(match offset {
        None => LengthPercentage::Percentage(edge),
        Some(offset) if edge == 0.0 => offset,
        Some(LengthPercentage::Percentage(fraction)) => LengthPercentage::Percentage(1.0 - fraction),
        Some(LengthPercentage::Length(length)) => back(Calc::Linear(-length.to_f64(), 1.0)),
        Some(LengthPercentage::Calc(calc)) => {
            back(Calc::Sum(vec![Calc::Linear(0.0, 1.0), Calc::Scaled(Box::new(Calc::clone(&calc)), -1.0)]))
        }
    })
}

fn along(input: &mut ValueInput, edges: [&str; 2], with_offset: bool) -> Option<LengthPercentage> {
    input.take().or_else(|| from_edge(input, edges, with_offset))
}

/// `<position>`, of one to four values.
pub fn position(input: &mut ValueInput) -> Option<Pair> {
    let edge = |input: &mut ValueInput, edges| from_edge(input, edges, true);
    (input.attempt(|input| Some(Pair { x: edge(input, ACROSS)?, y: edge(input, DOWN)? })))
        .or_else(|| input.attempt(|input| Some(Pair { y: edge(input, DOWN)?, x: edge(input, ACROSS)? })))
        .or_else(|| {
            let x = along(input, ACROSS, false)?;
            Some(Pair { x, y: along(input, DOWN, false).unwrap_or(LengthPercentage::HALF) })
        })
        .or_else(|| Some(Pair { x: LengthPercentage::HALF, y: from_edge(input, DOWN, false)? }))
}

pub fn positions_x(input: &mut ValueInput) -> Option<List<LengthPercentage>> {
    input.commas(|input| along(input, ACROSS, true)).map(List::from)
}

pub fn positions_y(input: &mut ValueInput) -> Option<List<LengthPercentage>> {
    input.commas(|input| along(input, DOWN, true)).map(List::from)
}

impl Parse for BackgroundSize {
    fn parse(input: &mut ValueInput) -> Option<BackgroundSize> {
        input.one_of(&[("cover", BackgroundSize::Cover), ("contain", BackgroundSize::Contain)]).or_else(|| {
            let mut side = || {
                let length = input.or_word("auto", length::non_negative_percentage)?;
                Some(length.map_or(LengthOrAuto::Auto, LengthOrAuto::Length))
            };
            Some(BackgroundSize::Explicit(side()?, side().unwrap_or(LengthOrAuto::Auto)))
        })
    }
}

impl Parse for (Repeat, Repeat) {
    fn parse(input: &mut ValueInput) -> Option<(Repeat, Repeat)> {
        let one_way =
            [("repeat-x", (Repeat::Repeat, Repeat::NoRepeat)), ("repeat-y", (Repeat::NoRepeat, Repeat::Repeat))];
        input.one_of(&one_way).or_else(|| {
            let across = input.take()?;
            Some((across, input.take().unwrap_or(across)))
        })
    }
}

/// `from-image` is not supported: the resolution in a file is not read.
pub fn resolution(input: &mut ValueInput) -> Option<f64> {
    super::number::resolution(input).filter(|dots| dots.is_normal() && *dots > 0.0)
}
