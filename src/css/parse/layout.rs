//! Values that place boxes and size pages.

use super::{OrKeyword, Parse, ValueInput, length, number};
use crate::css::values::*;
use crate::geom::{Px, Sides, Size};

pub fn display(input: &mut ValueInput) -> Option<Display> {
    use Display::*;
    let others = [
        ("flow", Block),
        ("-webkit-box", Flex),
        ("-webkit-inline-box", InlineFlex),
        ("-webkit-flex", Flex),
        ("-webkit-inline-flex", InlineFlex),
    ];
    let single = |input: &mut ValueInput| input.take().or_else(|| input.one_of(&others));
    input.entirely(single).or_else(|| {
        let insides = [
            ("flow", Block),
            ("math", BlockMath),
            ("flow-root", FlowRoot),
            ("table", Table),
            ("flex", Flex),
            ("grid", Grid),
        ];
        let mut inline = Option::None;
        let mut inside = Option::None;
        let mut list_item = Option::None;
        while input.fill(&mut inline, |input| input.one_of(&[("block", false), ("inline", true)]))
            || input.fill(&mut inside, |input| input.one_of(&insides))
            || input.fill(&mut list_item, |input| input.word("list-item").then_some(()))
        {}
        match (inline, inside, list_item) {
            (Some(false) | Option::None, Option::None | Some(Block | FlowRoot), Some(())) => Some(ListItem),
            (Some(true), Option::None | Some(Block), Some(())) => Some(InlineListItem),
            (Some(true), Some(FlowRoot), Some(())) => Some(InlineBlockListItem),
            (Some(false), inside, Option::None) => inside,
            (Some(true), Some(Block), Option::None) => Some(Inline),
            (Some(true), Some(FlowRoot), Option::None) => Some(InlineBlock),
            (Some(true), Some(Table), Option::None) => Some(InlineTable),
            (Some(true), Some(Flex), Option::None) => Some(InlineFlex),
            (Some(true), Some(Grid), Option::None) => Some(InlineGrid),
            (Some(true), Some(BlockMath), Option::None) => Some(InlineMath),
            _ => Option::None,
        }
    })
}

impl Parse for Position {
    fn parse(input: &mut ValueInput) -> Option<Position> {
        use Position::*;
        let keywords =
            [("static", Static), ("relative", Relative), ("sticky", Sticky), ("absolute", Absolute), ("fixed", Fixed)];
        input.one_of(&keywords).or_else(|| input.call("running", |input| input.custom_ident().map(Running)))
    }
}

fn logical_side<T>(input: &mut ValueInput, left: T, right: T) -> Option<T> {
    let is_start = input.one_of(&[("inline-start", true), ("inline-end", false)])?;
    Some(if is_start == (input.scope().direction() == Direction::Ltr) { left } else { right })
}

pub fn float(input: &mut ValueInput) -> Option<Float> {
    input
        .entirely(float_with_reference)
        .or_else(|| input.take())
        .or_else(|| logical_side(input, Float::Left, Float::Right))
}

/// Prince's `page top`, `bottom column` and the like.
fn float_with_reference(input: &mut ValueInput) -> Option<Float> {
    let (mut reference, mut placement) = (None, None);
    while input.fill(&mut reference, ValueInput::take) || input.fill(&mut placement, ValueInput::take) {}
    match (reference?, placement.unwrap_or(Float::TopBottom)) {
        (FloatReference::Page, Float::Top) => Some(Float::PageTop),
        (FloatReference::Page, Float::Bottom) => Some(Float::PageBottom),
        (FloatReference::Page, Float::Snap) => Some(Float::PageSnap),
        (FloatReference::Page, Float::TopBottom) => Some(Float::PageTopBottom),
        (FloatReference::Page, Float::Footnote) => Some(Float::Footnote),
        (FloatReference::Column, Float::Footnote) => Some(Float::ColumnFootnote),
        (FloatReference::Column, placement) if placement <= Float::TopBottom => Some(placement),
        _ => None,
    }
}

impl Parse for ColumnSpan {
    fn parse(input: &mut ValueInput) -> Option<ColumnSpan> {
        input.one_of(&[("none", ColumnSpan::None), ("all", ColumnSpan::All)]).or_else(|| {
            number::positive_integer(input)
                .map(|count| if count == 1 { ColumnSpan::None } else { ColumnSpan::Count(count) })
        })
    }
}

/// Paper does not scroll, so `scroll-state` adds nothing.
pub fn container_type(input: &mut ValueInput) -> Option<ContainerType> {
    let scrolls = input.word("scroll-state");
    let own = input.take().or(scrolls.then_some(ContainerType::Normal))?;
    if !scrolls {
        input.word("scroll-state");
    }
    Some(own)
}

pub fn container_name(input: &mut ValueInput) -> Option<Name> {
    let is_free = |name: &Name| !["and", "not", "or"].iter().any(|word| name.eq_ignore_ascii_case(word));
    input.attempt(|input| input.custom_ident().filter(is_free))
}

impl Parse for ContainerNames {
    fn parse(input: &mut ValueInput) -> Option<ContainerNames> {
        Some(ContainerNames(input.or_word("none", |input| input.repeated(container_name))?.unwrap_or_default().into()))
    }
}

pub fn block_step_size(input: &mut ValueInput) -> Option<OrKeyword<Px>> {
    input.or_word("none", length::non_negative)
}

pub fn spread_margin(input: &mut ValueInput) -> Option<OrKeyword<LengthPercentage>> {
    input.or_word("auto", ValueInput::take)
}

pub fn clear(input: &mut ValueInput) -> Option<Clear> {
    input.take().or_else(|| logical_side(input, Clear::Left, Clear::Right))
}

impl Parse for VerticalAlign {
    fn parse(input: &mut ValueInput) -> Option<VerticalAlign> {
        use VerticalAlign::*;
        let keywords = [
            ("baseline", Baseline),
            ("sub", Sub),
            ("super", Super),
            ("text-top", TextTop),
            ("text-bottom", TextBottom),
            ("middle", Middle),
            ("top", Top),
            ("bottom", Bottom),
            ("-webkit-baseline-middle", BaselineMiddle),
        ];
        input.one_of(&keywords).or_else(|| input.take().map(Length))
    }
}

/// Width over height. It may be zero or not finite.
pub fn ratio(input: &mut ValueInput) -> Option<f64> {
    let width = number::non_negative(input)?;
    Some(width / if input.delim('/') { number::non_negative(input)? } else { 1.0 })
}

impl Parse for AspectRatio {
    fn parse(input: &mut ValueInput) -> Option<AspectRatio> {
        let auto_first = input.word("auto");
        let written = input.attempt(ratio);
        let auto = auto_first || input.word("auto");
        let ratio = written.filter(|ratio| ratio.is_normal());
        (auto || written.is_some()).then_some(AspectRatio { auto: auto || ratio.is_none(), ratio })
    }
}

/// Zero stands for 1 (CSS Viewport 1 §4).
pub fn zoom(input: &mut ValueInput) -> Option<f64> {
    let factor = input.or_word("normal", |input| number::non_negative(input).or_else(|| number::percentage(input)))?;
    Some(factor.filter(|&factor| factor > 0.0).unwrap_or(1.0))
}

pub fn z_index(input: &mut ValueInput) -> Option<OrKeyword<i32>> {
    input.or_word("auto", ValueInput::take)
}

pub fn clip(input: &mut ValueInput) -> Option<OrKeyword<Sides<Option<Px>>>> {
    let quirks = input.quirks;
    let rect = |input: &mut ValueInput| {
        input.quirks = quirks;
        let side = |input: &mut ValueInput| input.or_word("auto", ValueInput::take::<Px>);
        let sides = input.entirely(|input| input.commas(side)).or_else(|| input.repeated(side))?;
        let [top, right, bottom, left] = sides.try_into().ok()?;
        Some(Sides { top, right, bottom, left })
    };
    input.or_word("auto", |input| input.call("rect", rect))
}

fn one_or_two_lengths(input: &mut ValueInput) -> Option<Size> {
    let width = length::non_negative(input)?;
    Some(Size::new(width, length::non_negative(input).unwrap_or(width)))
}

/// Browsers keep the spacing between cells in whole pixels.
pub fn border_spacing(input: &mut ValueInput) -> Option<Size> {
    let size = one_or_two_lengths(input)?;
    Some(if input.context.mode.round_metrics { Size::new(size.width.floor(), size.height.floor()) } else { size })
}

impl Parse for Containment {
    fn parse(input: &mut ValueInput) -> Option<Containment> {
        let content = Containment { layout: true, style: true, paint: true, ..Containment::default() };
        input.one_of(&[("content", content), ("strict", Containment { size: true, ..content })]).or_else(|| {
            let [size, inline_size, layout, style, paint] =
                input.flags(["size", "inline-size", "layout", "style", "paint"])?;
            (!(size && inline_size)).then_some(Containment { size, inline_size, layout, style, paint })
        })
    }
}

/// `auto` asks for the size that the box had when it was last shown, and on paper it never was.
pub fn intrinsic_size(input: &mut ValueInput) -> Option<OrKeyword<Px>> {
    input.word("auto");
    input.or_word("none", length::non_negative)
}

pub fn gap(input: &mut ValueInput) -> Option<OrKeyword<LengthPercentage>> {
    input.or_word("normal", length::non_negative_percentage)
}

pub fn flex_factor(input: &mut ValueInput) -> Option<f32> {
    number::non_negative(input).map(|factor| factor as f32)
}

pub fn flex_basis(input: &mut ValueInput) -> Option<SizeValue> {
    if input.word("content") { Some(SizeValue::MaxContent) } else { input.take() }
}

pub fn column_count(input: &mut ValueInput) -> Option<OrKeyword<u32>> {
    input.or_word("auto", number::positive_integer)
}

pub fn line_clamp(input: &mut ValueInput) -> Option<OrKeyword<LineClamp>> {
    input.or_word("none", |input| Some(LineClamp { lines: number::positive_integer(input)?, is_legacy: false }))
}

pub fn page(input: &mut ValueInput) -> Option<OrKeyword<Name>> {
    input.or_word("auto", ValueInput::custom_ident)
}

/// Upright, in mm.
const PAPERS: &[(&str, (f64, f64))] = &[
    ("a0", (841.0, 1189.0)),
    ("a1", (594.0, 841.0)),
    ("a2", (420.0, 594.0)),
    ("a3", (297.0, 420.0)),
    ("a4", (210.0, 297.0)),
    ("a5", (148.0, 210.0)),
    ("a6", (105.0, 148.0)),
    ("a7", (74.0, 105.0)),
    ("a8", (52.0, 74.0)),
    ("b3", (353.0, 500.0)),
    ("b4", (250.0, 353.0)),
    ("b5", (176.0, 250.0)),
    ("b6", (125.0, 176.0)),
    ("c4", (229.0, 324.0)),
    ("c5", (162.0, 229.0)),
    ("c6", (114.0, 162.0)),
    ("jis-b4", (257.0, 364.0)),
    ("jis-b5", (182.0, 257.0)),
    ("letter", (215.9, 279.4)),
    ("legal", (215.9, 355.6)),
    ("ledger", (279.4, 431.8)),
    ("tabloid", (279.4, 431.8)),
];

impl Parse for PageSize {
    fn parse(input: &mut ValueInput) -> Option<PageSize> {
        if let Some(size) = input.or_word("auto", one_or_two_lengths) {
            return Some(size.map_or(PageSize::Auto, PageSize::Size));
        }
        let turns = [("portrait", PageSize::Portrait), ("landscape", PageSize::Landscape)];
        let (mut paper, mut turn) = (None, None);
        while input.fill(&mut paper, |input| input.one_of(PAPERS))
            || input.fill(&mut turn, |input| input.one_of(&turns))
        {}
        let Some((width, height)) = paper else { return turn };
        let upright = Size::new(Px::from_mm(width), Px::from_mm(height));
        Some(PageSize::Size(turn.map_or(upright, |turn| turn.resolve(upright))))
    }
}

impl Parse for PageMarks {
    fn parse(input: &mut ValueInput) -> Option<PageMarks> {
        input.flags(["crop", "cross"]).map(|[crop, cross]| PageMarks { crop, cross })
    }
}
