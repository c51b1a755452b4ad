//! The `align-*` and `justify-*` properties (CSS Align 3 §5 to §7).

use super::ValueInput;
use super::shorthand::Longhands;
use crate::css::Longhand;
use crate::css::values::Align::*;
use crate::css::values::{Align, AlignQualifier, Alignment};

const CONTENT_POSITIONS: &[Align] = &[Center, Start, End, FlexStart, FlexEnd];
const SELF_POSITIONS: &[Align] = &[Center, Start, End, FlexStart, FlexEnd, SelfStart, SelfEnd];
const SIDES: &[Align] = &[Left, Right];

fn keyword(input: &mut ValueInput, allowed: &[Align]) -> Option<Alignment> {
    input.attempt(|input| input.take().filter(|keyword| allowed.contains(keyword))).map(Alignment::of)
}

fn position(input: &mut ValueInput, allowed: &[Align]) -> Option<Alignment> {
    input.attempt(|input| {
        let qualifier = input.one_of(&[("safe", AlignQualifier::Safe), ("unsafe", AlignQualifier::Unsafe)]);
        Some(Alignment { qualifier, ..keyword(input, allowed)? })
    })
}

fn baseline(input: &mut ValueInput) -> Option<Alignment> {
    input.attempt(|input| {
        let keyword = input.one_of(&[("first", Baseline), ("last", LastBaseline)]).unwrap_or(Baseline);
        input.word("baseline").then_some(Alignment::of(keyword))
    })
}

fn distribution_or_position(input: &mut ValueInput) -> Option<Alignment> {
    keyword(input, &[Normal, Stretch, SpaceBetween, SpaceAround, SpaceEvenly])
        .or_else(|| position(input, CONTENT_POSITIONS))
}

fn legacy(input: &mut ValueInput) -> Option<Alignment> {
    input.attempt(|input| {
        let comes_first = input.word("legacy");
        let side = keyword(input, &[Left, Right, Center]).unwrap_or(Alignment::NORMAL);
        (comes_first || input.word("legacy")).then_some(Alignment { keyword: side.keyword, ..Alignment::LEGACY })
    })
}

pub fn align_content(input: &mut ValueInput) -> Option<Alignment> {
    baseline(input).or_else(|| distribution_or_position(input))
}

pub fn justify_content(input: &mut ValueInput) -> Option<Alignment> {
    distribution_or_position(input).or_else(|| position(input, SIDES))
}

pub fn align_items(input: &mut ValueInput) -> Option<Alignment> {
    keyword(input, &[Normal, Stretch]).or_else(|| baseline(input)).or_else(|| position(input, SELF_POSITIONS))
}

pub fn justify_items(input: &mut ValueInput) -> Option<Alignment> {
    legacy(input).or_else(|| align_items(input)).or_else(|| position(input, SIDES))
}

pub fn align_self(input: &mut ValueInput) -> Option<Alignment> {
    keyword(input, &[Auto]).or_else(|| align_items(input))
}

pub fn justify_self(input: &mut ValueInput) -> Option<Alignment> {
    align_self(input).or_else(|| position(input, SIDES))
}

pub fn place_content(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let align = align_content(input)?;
    let justify = justify_content(input).unwrap_or(if align.is_baseline() { Alignment::of(Start) } else { align });
    values.extend([Longhand::AlignContent(align), Longhand::JustifyContent(justify)]);
    Some(())
}
