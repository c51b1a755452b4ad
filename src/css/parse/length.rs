//! Lengths and sizes.

use std::sync::Arc;

use super::number::{NumberKind, Quantity};
use super::{OrKeyword, Parse, ValueInput};
use crate::css::values::{Calc, LengthOrAuto, LengthPercentage, SizeValue};
use crate::geom::Px;

/// A length or percentage that `--round-metrics` leaves as it is.
pub fn unrounded(input: &mut ValueInput, may_be_negative: bool) -> Option<LengthPercentage> {
    input.attempt(|input| {
        let quantity = input.take::<Quantity>()?;
        let least = if may_be_negative { f64::MIN } else { 0.0 };
        Some(match quantity.kind {
            NumberKind::Number if quantity.value() == 0.0 || quantity.is_literal && input.quirks => {
                LengthPercentage::Length(Px::new(quantity.at_least(NumberKind::Number, least)? * input.zoom()))
            }
            NumberKind::Length => LengthPercentage::Length(Px::new(quantity.at_least(NumberKind::Length, least)?)),
            NumberKind::Percentage => LengthPercentage::Percentage(quantity.at_least(NumberKind::Percentage, least)?),
            NumberKind::Mixed if let Calc::Linear(0.0, fraction) = quantity.calc => {
                LengthPercentage::Percentage(fraction.max(least))
            }
            NumberKind::Mixed if may_be_negative => LengthPercentage::Calc(Arc::new(quantity.calc)),
            NumberKind::Mixed => {
                LengthPercentage::Calc(Arc::new(Calc::Max(vec![Calc::Linear(0.0, 0.0), quantity.calc])))
            }
            NumberKind::Number | NumberKind::Angle => return None,
        })
    })
}

/// A length as it is held: exactly, in a browser's 1/64 px, or in whole px.
pub fn held(input: &ValueInput, length: Px) -> Px {
    match input.context.mode {
        super::Mode { whole_pixels: true, .. } => length.truncate(),
        super::Mode { round_metrics: true, .. } => length.truncate_to_64th(),
        _ => length,
    }
}

fn length_percentage(input: &mut ValueInput, may_be_negative: bool) -> Option<LengthPercentage> {
    Some(match unrounded(input, may_be_negative)? {
        LengthPercentage::Length(length) => LengthPercentage::Length(held(input, length)),
        other => other,
    })
}

impl Parse for LengthPercentage {
    fn parse(input: &mut ValueInput) -> Option<LengthPercentage> {
        length_percentage(input, true)
    }
}

pub fn non_negative_percentage(input: &mut ValueInput) -> Option<LengthPercentage> {
    length_percentage(input, false)
}

impl Parse for Px {
    fn parse(input: &mut ValueInput) -> Option<Px> {
        length_percentage(input, true)?.definite(None)
    }
}

pub fn non_negative(input: &mut ValueInput) -> Option<Px> {
    input.attempt(|input| length_percentage(input, false)?.definite(None))
}

pub fn non_negative_or_auto(input: &mut ValueInput) -> Option<OrKeyword<Px>> {
    input.or_word("auto", non_negative)
}

/// The width of a border, an outline or a rule.
pub fn line_width(input: &mut ValueInput) -> Option<Px> {
    let named = input.one_of(&[("thin", 1), ("medium", 3), ("thick", 5)]).map(|px| Px::whole(px).scale(input.zoom()));
    let width = named.or_else(|| unrounded(input, false)?.definite(None))?;
    Some(if input.context.mode.round_metrics && width > Px::ZERO { width.floor().max(Px::ONE) } else { width })
}

impl Parse for LengthOrAuto {
    fn parse(input: &mut ValueInput) -> Option<LengthOrAuto> {
        Some(input.or_word("auto", ValueInput::take)?.map_or(LengthOrAuto::Auto, LengthOrAuto::Length))
    }
}

fn size(input: &mut ValueInput, automatic: &str) -> Option<SizeValue> {
    let keywords = [
        (automatic, SizeValue::Auto),
        ("min-content", SizeValue::MinContent),
        ("max-content", SizeValue::MaxContent),
        ("fit-content", SizeValue::FitContent),
        ("stretch", SizeValue::Stretch),
        ("-webkit-min-content", SizeValue::MinContent),
        ("-webkit-max-content", SizeValue::MaxContent),
        ("-webkit-fit-content", SizeValue::FitContent),
        ("-webkit-fill-available", SizeValue::Stretch),
    ];
    non_negative_percentage(input).map(SizeValue::Length).or_else(|| input.one_of(&keywords))
}

impl Parse for SizeValue {
    fn parse(input: &mut ValueInput) -> Option<SizeValue> {
        size(input, "auto")
    }
}

pub fn maximum(input: &mut ValueInput) -> Option<SizeValue> {
    size(input, "none")
}
