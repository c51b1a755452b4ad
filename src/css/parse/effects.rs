//! Clip paths, masks, filters and border images.

use std::sync::Arc;

use super::number::{angle, non_negative, number_or_percentage, percentage};
use super::shorthand::{self, Longhands};
use super::{OrKeyword, ValueInput, image, length, paint};
use crate::css::values::*;
use crate::css::{Longhand, LonghandId};
use crate::geom::Sides;

/// One to four values, clockwise from the top.
fn four<T: Clone>(input: &mut ValueInput, parse: impl FnMut(&mut ValueInput) -> Option<T>) -> Option<Sides<T>> {
    let values = input.repeated(parse).filter(|values| values.len() <= 4)?;
    let (top, right) = (values[0].clone(), values.get(1).unwrap_or(&values[0]).clone());
    Some(Sides {
        bottom: values.get(2).unwrap_or(&top).clone(),
        left: values.get(3).unwrap_or(&right).clone(),
        top,
        right,
    })
}

pub fn clip_path(input: &mut ValueInput) -> Option<OrKeyword<Arc<ClipPath>>> {
    input.or_word("none", |input| {
        if let Some(url) = input.url() {
            let shape = Some(BasicShape::Element(url.strip_prefix('#')?.into()));
            return Some(Arc::new(ClipPath { shape, reference: GeometryBox::BorderBox }));
        }
        shape_in_box(input, GeometryBox::BorderBox).map(Arc::new)
    })
}

pub fn shape_outside(input: &mut ValueInput) -> Option<OrKeyword<Arc<ShapeOutside>>> {
    input.or_word("none", |input| {
        let shape = shape_in_box(input, GeometryBox::MarginBox).map(ShapeOutside::Shape);
        shape.or_else(|| input.take().map(ShapeOutside::Image)).map(Arc::new)
    })
}

fn shape_in_box(input: &mut ValueInput, default: GeometryBox) -> Option<ClipPath> {
    let (mut shape, mut reference) = (None, None);
    while input.fill(&mut shape, |input| input.function(basic_shape)) || input.fill(&mut reference, ValueInput::take) {}
    (shape.is_some() || reference.is_some()).then(|| ClipPath { shape, reference: reference.unwrap_or(default) })
}

/// CSS Shapes 1 §3.1.
fn basic_shape(name: &str, input: &mut ValueInput) -> Option<BasicShape> {
    const CLOSEST: ShapeRadius = ShapeRadius::Side(RadialExtent::ClosestSide);
    let radius = |input: &mut ValueInput| {
        let side = input
            .one_of(&[("closest-side", CLOSEST), ("farthest-side", ShapeRadius::Side(RadialExtent::FarthestSide))]);
        side.or_else(|| length::non_negative_percentage(input).map(ShapeRadius::Length))
    };
    let center = |input: &mut ValueInput| if input.word("at") { image::position(input) } else { Some(Pair::CENTER) };
    let even_odd = |input: &mut ValueInput| {
        input.before_comma(|input| input.one_of(&[("nonzero", false), ("evenodd", true)])) == Some(true)
    };
    Some(match name {
        // `rect()` and `xywh()` compute to `inset()`.
        "inset" | "rect" | "xywh" => {
            let sides = match name {
                "rect" => rect_insets(input)?,
                "xywh" => xywh_insets(input)?,
                _ => four(input, |input| input.take())?,
            };
            let radii = if input.word("round") { shorthand::radii(input)? } else { [Pair::ZERO; 4] };
            BasicShape::Inset(Box::new((sides, radii)))
        }
        "circle" => BasicShape::Circle(radius(input).unwrap_or(CLOSEST), center(input)?),
        "ellipse" => {
            let radii = input.attempt(|input| Some([radius(input)?, radius(input)?]));
            BasicShape::Ellipse(radii.unwrap_or([CLOSEST; 2]), center(input)?)
        }
        "polygon" => BasicShape::Polygon {
            even_odd: even_odd(input),
            corners: input.commas(|input| Some(Pair { x: input.take()?, y: input.take()? }))?.into(),
        },
        "path" => BasicShape::Path { even_odd: even_odd(input), data: input.string()? },
        _ => return None,
    })
}

/// 100% less the sum of these.
fn from_far_side(lengths: &[&LengthPercentage]) -> LengthPercentage {
    let term = |length: &&LengthPercentage| match length {
        LengthPercentage::Length(length) => Calc::Linear(-length.to_f64(), 0.0),
        LengthPercentage::Percentage(fraction) => Calc::Linear(0.0, -fraction),
        LengthPercentage::Calc(calc) => Calc::Scaled(Box::new(Calc::clone(calc)), -1.0),
    };
    LengthPercentage::Calc(
        Calc::Sum([Calc::Linear(0.0, 1.0)].into_iter().chain(lengths.iter().map(term)).collect()).into(),
    )
}

fn rect_insets(input: &mut ValueInput) -> Option<Sides<LengthPercentage>> {
    let mut edge = |is_far: bool| {
        let edge = input.or_word("auto", ValueInput::take::<LengthPercentage>)?;
        Some(edge.map_or(LengthPercentage::ZERO, |edge| if is_far { from_far_side(&[&edge]) } else { edge }))
    };
    Some(Sides { top: edge(false)?, right: edge(true)?, bottom: edge(true)?, left: edge(false)? })
}

fn xywh_insets(input: &mut ValueInput) -> Option<Sides<LengthPercentage>> {
    let (left, top) = (input.take()?, input.take()?);
    let (width, height) = (length::non_negative_percentage(input)?, length::non_negative_percentage(input)?);
    Some(Sides { right: from_far_side(&[&left, &width]), bottom: from_far_side(&[&top, &height]), top, left })
}

pub fn filters(input: &mut ValueInput) -> Option<List<Filter>> {
    /// Each may be a pass over a picture of the page.
    const MOST: usize = 32;
    let list =
        |input: &mut ValueInput| input.repeated(|input| input.function(filter)).filter(|filters| filters.len() <= MOST);
    Some(input.or_word("none", list)?.unwrap_or_default().into())
}

/// Filter Effects 1 §6.1.
fn filter(name: &str, input: &mut ValueInput) -> Option<Filter> {
    use FilterFunction::*;
    Some(match name {
        "blur" => Filter::Blur(length::non_negative(input).unwrap_or_default()),
        "drop-shadow" => Filter::DropShadow(paint::shadow(input, false)?),
        _ => match FilterFunction::from_keyword(name)? {
            HueRotate => Filter::Color(HueRotate, angle(input).unwrap_or(0.0)),
            function => {
                let amount = Some(number_or_percentage(input, 1.0).unwrap_or(1.0)).filter(|&amount| amount >= 0.0)?;
                let most = if matches!(function, Brightness | Contrast | Saturate) { 1e6 } else { 1.0 };
                Filter::Color(function, amount.min(most))
            }
        },
    })
}

pub fn mask_positions(input: &mut ValueInput) -> Option<List<Pair>> {
    input.commas(image::position).map(List::from)
}

pub fn mask(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let layers = input
        .commas(|input| shorthand::layer(input).filter(|layer| layer.color.is_none() && layer.attachment.is_none()))?;
    let each = || layers.iter();
    values.extend([
        Longhand::MaskImage(each().map(|layer| layer.image.clone().flatten()).collect()),
        Longhand::MaskPosition(each().map(|layer| layer.place().0).collect()),
        Longhand::MaskSize(each().map(|layer| layer.place().1).collect()),
        Longhand::MaskRepeat(each().map(|layer| layer.repeat()).collect()),
        Longhand::MaskOrigin(each().map(|layer| layer.origin.unwrap_or(BackgroundBox::BorderBox)).collect()),
        Longhand::MaskClip(each().map(|layer| layer.clip()).collect()),
    ]);
    Some(())
}

pub fn border_image_slice(input: &mut ValueInput) -> Option<BorderImageSlice> {
    let side = |input: &mut ValueInput| {
        (non_negative(input).map(BorderImageSide::Number))
            .or_else(|| percentage(input).map(LengthPercentage::Percentage).map(BorderImageSide::Length))
    };
    let fills = input.word("fill");
    Some(BorderImageSlice { sides: four(input, side)?, fill: fills || input.word("fill") })
}

pub fn border_image_width(input: &mut ValueInput) -> Option<Sides<BorderImageSide>> {
    four(input, |input| {
        (input.one_of(&[("auto", BorderImageSide::Auto)]))
            .or_else(|| non_negative(input).map(BorderImageSide::Number))
            .or_else(|| length::non_negative_percentage(input).map(BorderImageSide::Length))
    })
}

pub fn border_image_outset(input: &mut ValueInput) -> Option<Sides<BorderImageSide>> {
    four(input, |input| {
        (non_negative(input).map(BorderImageSide::Number))
            .or_else(|| length::non_negative(input).map(LengthPercentage::Length).map(BorderImageSide::Length))
    })
}

pub fn border_image_repeat(input: &mut ValueInput) -> Option<[BorderImageRepeat; 2]> {
    let across = input.take()?;
    Some([across, input.take().unwrap_or(across)])
}

pub fn border_image(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    use LonghandId::*;
    let cuts = |input: &mut ValueInput| {
        let mut cuts = vec![BorderImageSlice.parse(input)?];
        if input.delim('/') {
            cuts.extend(BorderImageWidth.parse(input));
            if input.delim('/') {
                cuts.push(BorderImageOutset.parse(input)?);
            }
            if cuts.len() == 1 {
                return None;
            }
        }
        Some(cuts)
    };
    let (mut source, mut parts, mut repeat) = (None, None, None);
    while input.fill(&mut source, |input| BorderImageSource.parse(input))
        || input.fill(&mut parts, cuts)
        || input.fill(&mut repeat, |input| BorderImageRepeat.parse(input))
    {}
    values.extend(source.into_iter().chain(parts.into_iter().flatten()).chain(repeat));
    (!values.is_empty()).then_some(())
}

/// CSS Will Change 1 §2: a box is what the named properties could make it.
pub fn will_change(input: &mut ValueInput) -> Option<WillChange> {
    let effects = input.commas(|input| {
        Some(match input.tokens.expect_ident().ok()?.to_ascii_lowercase().trim_start_matches("-webkit-") {
            "transform" | "translate" | "rotate" | "scale" | "perspective" | "filter" | "contain" => {
                WillChange::Transform
            }
            "opacity" | "clip-path" | "mask" | "isolation" | "mix-blend-mode" => WillChange::Opacity,
            _ => WillChange::Auto,
        })
    })?;
    effects.into_iter().max()
}
