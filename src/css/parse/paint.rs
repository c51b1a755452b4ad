//! Corners, outlines, shadows and transforms.

use std::sync::Arc;

use super::number::{angle, number_or_percentage};
use super::{OrKeyword, ValueInput, image, length};
use crate::css::values::*;
use crate::geom::Px;

pub fn radius(input: &mut ValueInput) -> Option<Pair> {
    let x = length::non_negative_percentage(input)?;
    Some(Pair { y: length::non_negative_percentage(input).unwrap_or_else(|| x.clone()), x })
}

pub fn opacity(input: &mut ValueInput) -> Option<f32> {
    number_or_percentage(input, 1.0).map(|opacity| opacity.clamp(0.0, 1.0) as f32)
}

pub fn outline_style(input: &mut ValueInput) -> Option<BorderStyle> {
    if input.word("auto") {
        Some(BorderStyle::Solid)
    } else {
        input.take().filter(|&style| style != BorderStyle::Hidden)
    }
}

pub fn outline_color(input: &mut ValueInput) -> Option<ColorValue> {
    if input.word("invert") { Some(ColorValue::Current) } else { input.take() }
}

pub fn accent_color(input: &mut ValueInput) -> Option<OrKeyword<ColorValue>> {
    input.or_word("auto", ValueInput::take)
}

pub fn svg_paint(input: &mut ValueInput) -> Option<OrKeyword<Name>> {
    Some(input.rest()).filter(|text| !text.is_empty()).map(|text| Some(text.into()))
}

pub fn shadow(input: &mut ValueInput, of_box: bool) -> Option<Shadow> {
    let (mut lengths, mut color, mut inset) = (None, None, None);
    while input.fill(&mut lengths, |input| input.repeated(ValueInput::take::<Px>))
        || input.fill(&mut color, ValueInput::take)
        || of_box && input.fill(&mut inset, |input| input.word("inset").then_some(()))
    {}
    let (x, y, blur, spread) = match *lengths? {
        [x, y] => (x, y, Px::ZERO, Px::ZERO),
        [x, y, blur] => (x, y, blur, Px::ZERO),
        [x, y, blur, spread] if of_box => (x, y, blur, spread),
        _ => return None,
    };
    let color = color.unwrap_or_else(|| input.scope().color());
    (blur >= Px::ZERO).then_some(Shadow { x, y, blur, spread, color, inset: inset.is_some() })
}

/// Frameworks fill their lists with transparent shadows, which are dropped.
fn shadows(input: &mut ValueInput, of_box: bool) -> Option<List<Shadow>> {
    let shadows = input.or_word("none", |input| input.commas(|input| shadow(input, of_box)))?;
    Some(shadows.into_iter().flatten().filter(|shadow| !shadow.color.is_transparent()).collect())
}

pub fn box_shadows(input: &mut ValueInput) -> Option<List<Shadow>> {
    shadows(input, true)
}

pub fn text_shadows(input: &mut ValueInput) -> Option<List<Shadow>> {
    shadows(input, false)
}

fn scaling(x: f64, y: f64) -> Transform {
    Transform::Matrix([x, 0.0, 0.0, y, 0.0, 0.0])
}

fn rotation(degrees: f64) -> Transform {
    let (sin, cos) = degrees.to_radians().sin_cos();
    Transform::Matrix([cos, sin, -sin, cos, 0.0, 0.0])
}

fn skew(x: f64, y: f64) -> Transform {
    Transform::Matrix([1.0, y.to_radians().tan(), x.to_radians().tan(), 1.0, 0.0, 0.0])
}

fn factor(input: &mut ValueInput) -> Option<f64> {
    number_or_percentage(input, 1.0)
}

fn in_space(matrix: Matrix3d) -> Transform {
    Transform::Space(Arc::new(matrix))
}

fn raised(depth: Px) -> Transform {
    if depth == Px::ZERO { scaling(1.0, 1.0) } else { in_space(Matrix3d::translation(0.0, 0.0, depth.to_f64())) }
}

/// The steps of one function.
fn steps(name: &str, input: &mut ValueInput) -> Option<Vec<Transform>> {
    if name != "translate3d" {
        return Some(vec![transform(name, input)?]);
    }
    let [x, y, LengthPercentage::Length(depth)] = <[_; 3]>::try_from(input.commas(ValueInput::take)?).ok()? else {
        return None;
    };
    Some([Transform::Translate(Pair { x, y })].into_iter().chain((depth != Px::ZERO).then(|| raised(depth))).collect())
}

fn transform(name: &str, input: &mut ValueInput) -> Option<Transform> {
    let zero = LengthPercentage::ZERO;
    let translation = |x, y| Transform::Translate(Pair { x, y });
    Some(match name {
        "matrix" => {
            let [a, b, c, d, e, f] = input.commas(ValueInput::take)?.try_into().ok()?;
            Transform::Matrix([a, b, c, d, e * input.zoom(), f * input.zoom()])
        }
        "translate" => translation(input.take()?, input.after_comma(zero, ValueInput::take)?),
        "translatex" => translation(input.take()?, zero),
        "translatey" => translation(zero, input.take()?),
        "translatez" => raised(input.take()?),
        "scale" => factor(input).and_then(|x| Some(scaling(x, input.after_comma(x, factor)?)))?,
        "scalex" => scaling(factor(input)?, 1.0),
        "scaley" => scaling(1.0, factor(input)?),
        "scale3d" => <[_; 3]>::try_from(input.commas(factor)?).ok().map(|[x, y, _]| scaling(x, y))?,
        "rotate" | "rotatez" => rotation(angle(input)?),
        "rotatex" => in_space(Matrix3d::rotation([1.0, 0.0, 0.0], angle(input)?)),
        "rotatey" => in_space(Matrix3d::rotation([0.0, 1.0, 0.0], angle(input)?)),
        "rotate3d" => {
            let mut term = || input.before_comma(ValueInput::take);
            let axis = [term()?, term()?, term()?];
            in_space(Matrix3d::rotation(axis, angle(input)?))
        }
        "scalez" => factor(input).map(|_| scaling(1.0, 1.0))?,
        "perspective" => {
            perspective(input)?.map_or(scaling(1.0, 1.0), |distance| in_space(Matrix3d::perspective(distance.to_f64())))
        }
        "matrix3d" => {
            let columns: [f64; 16] = input.commas(ValueInput::take)?.try_into().ok()?;
            let mut rows: [[f64; 4]; 4] =
                std::array::from_fn(|row| std::array::from_fn(|column| columns[4 * column + row]));
            rows[..3].iter_mut().for_each(|row| row[3] *= input.zoom());
            in_space(Matrix3d(rows))
        }
        "skew" => skew(angle(input)?, input.after_comma(0.0, angle)?),
        "skewx" => skew(angle(input)?, 0.0),
        "skewy" => skew(0.0, angle(input)?),
        _ => return None,
    })
}

pub fn transforms(input: &mut ValueInput) -> Option<List<Transform>> {
    let functions = input.or_word("none", |input| input.repeated(|input| input.function(steps)))?;
    Some(functions.into_iter().flatten().flatten().collect())
}

pub fn perspective(input: &mut ValueInput) -> Option<OrKeyword<Px>> {
    input.or_word("none", length::non_negative)
}

pub fn translate(input: &mut ValueInput) -> Option<OrKeyword<Transform>> {
    input.or_word("none", |input| {
        let offset = Pair { x: input.take()?, y: input.take().unwrap_or(LengthPercentage::ZERO) };
        input.take::<Px>();
        Some(Transform::Translate(offset))
    })
}

pub fn rotate(input: &mut ValueInput) -> Option<OrKeyword<Transform>> {
    input.or_word("none", |input| {
        let mut degrees = angle(input);
        let named = input.one_of(&[("x", [1.0, 0.0, 0.0]), ("y", [0.0, 1.0, 0.0])]);
        let axis = named.or_else(|| input.attempt(|input| input.repeated(ValueInput::take)?.try_into().ok()));
        if axis.is_none() {
            input.word("z");
        }
        input.fill(&mut degrees, angle);
        degrees
            .map(|degrees| axis.map_or_else(|| rotation(degrees), |axis| in_space(Matrix3d::rotation(axis, degrees))))
    })
}

pub fn scale(input: &mut ValueInput) -> Option<OrKeyword<Transform>> {
    input.or_word("none", |input| match *input.repeated(factor)? {
        [both] => Some(scaling(both, both)),
        [x, y] | [x, y, _] => Some(scaling(x, y)),
        _ => None,
    })
}

pub fn transform_origin(input: &mut ValueInput) -> Option<Pair> {
    let origin = image::position(input)?;
    input.take::<Px>();
    Some(origin)
}
