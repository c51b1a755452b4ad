//! Computed values as `taffy` takes them.

use std::sync::Arc;

use taffy::prelude::TaffyAuto;
use taffy::{
    AlignContent, AlignItems, CalcHandle, Dimension, LengthPercentageAuto, MaxTrackSizingFunction,
    MinTrackSizingFunction,
};

use crate::boxes::{BoxId, Content};
use crate::geom::{LogicalSides, Px};
use crate::layout::Layout;
use crate::layout::frame::{ContainingBlock, Frame};
use crate::style::*;

pub type TaffyStyle = taffy::Style<Ident>;

/// The name of a grid line or area.
pub type Ident = Arc<str>;

/// `taffy` has no use for a length beyond this, and a sum of infinities would be NaN.
const LARGEST: Px = Px::whole(1 << 30);

pub fn number(length: Px) -> f32 {
    length.clamp(-LARGEST, LARGEST).to_f32()
}

pub fn px(length: f32) -> Px {
    Px::new(f64::from(length))
}

/// The percentages and math functions of grid items, which wait for the size of a grid area.
#[derive(Default)]
pub struct Calcs(Vec<LengthPercentage>);

impl Calcs {
    /// A handle is never zero, and its three lowest bits are `taffy`'s.
    fn add(&mut self, length: &LengthPercentage) -> CalcHandle {
        self.0.push(length.clone());
        CalcHandle::from_bits((self.0.len() as u64) << 3)
    }

    pub fn resolve(&self, handle: CalcHandle, base: f32) -> f32 {
        self.0.get((handle.to_bits() >> 3) as usize - 1).map_or(0.0, |length| number(length.resolve(px(base))))
    }
}

/// A length or a percentage. A math function is resolved against the container's `base`.
fn value<T>(value: &LengthPercentage, base: Option<Px>, length: fn(f32) -> T, percent: fn(f32) -> T) -> Option<T> {
    value
        .percentage()
        .map(|fraction| percent(fraction as f32))
        .or_else(|| value.definite(base).map(|px| length(number(px))))
}

fn fixed(length: Px) -> taffy::LengthPercentage {
    taffy::LengthPercentage::length(number(length))
}

fn or_auto(length: Option<taffy::LengthPercentage>) -> LengthPercentageAuto {
    length.map_or(LengthPercentageAuto::AUTO, LengthPercentageAuto::from)
}

fn or_zero(length: Option<&LengthPercentage>, base: Option<Px>) -> taffy::LengthPercentage {
    let found = length
        .and_then(|length| value(length, base, taffy::LengthPercentage::length, taffy::LengthPercentage::percent));
    found.unwrap_or(taffy::LengthPercentage::length(0.0))
}

fn rect<T>(LogicalSides { block_start, line_right, block_end, line_left }: LogicalSides<T>) -> taffy::Rect<T> {
    taffy::Rect { left: line_left, right: line_right, top: block_start, bottom: block_end }
}

fn align_self(align: Align, rtl: bool) -> Option<AlignItems> {
    Some(match align {
        Align::Auto => return None,
        Align::Normal => AlignItems::NORMAL,
        Align::Stretch => AlignItems::STRETCH,
        Align::Left | Align::Right if (align == Align::Left) == rtl => AlignItems::END,
        Align::End => AlignItems::END,
        Align::FlexStart => AlignItems::FLEX_START,
        Align::FlexEnd => AlignItems::FLEX_END,
        Align::Center => AlignItems::CENTER,
        Align::Baseline => AlignItems::BASELINE,
        _ => AlignItems::START,
    })
}

fn align_content(align: Align, rtl: bool) -> AlignContent {
    match align {
        Align::Auto | Align::Normal => AlignContent::NORMAL,
        Align::Stretch => AlignContent::STRETCH,
        Align::Left | Align::Right if (align == Align::Left) == rtl => AlignContent::END,
        Align::End => AlignContent::END,
        Align::FlexStart => AlignContent::FLEX_START,
        Align::FlexEnd => AlignContent::FLEX_END,
        Align::Center => AlignContent::CENTER,
        Align::SpaceBetween => AlignContent::SPACE_BETWEEN,
        Align::SpaceAround => AlignContent::SPACE_AROUND,
        Align::SpaceEvenly => AlignContent::SPACE_EVENLY,
        _ => AlignContent::START,
    }
}

fn track(size: &TrackSize, base: Option<Px>) -> taffy::TrackSizingFunction {
    type Min = MinTrackSizingFunction;
    type Max = MaxTrackSizingFunction;
    let min = match &size.min {
        TrackBreadth::Length(length) => value(length, base, Min::length, Min::percent),
        TrackBreadth::MinContent => Some(Min::min_content()),
        TrackBreadth::MaxContent => Some(Min::max_content()),
        _ => None,
    };
    let max = match &size.max {
        TrackBreadth::Length(length) => value(length, base, Max::length, Max::percent),
        TrackBreadth::FitContent(length) => value(length, base, Max::fit_content_px, Max::fit_content_percent),
        TrackBreadth::MinContent => Some(Max::min_content()),
        TrackBreadth::MaxContent => Some(Max::max_content()),
        TrackBreadth::Fr(share) => Some(Max::fr(*share as f32)),
        TrackBreadth::Auto => None,
    };
    taffy::MinMax { min: min.unwrap_or(Min::AUTO), max: max.unwrap_or(Max::AUTO) }
}

fn template(
    template: &Option<Arc<GridTemplate>>,
    base: Option<Px>,
) -> (Vec<taffy::GridTemplateComponent<Ident>>, Vec<Vec<Ident>>) {
    let Some(template) = template else { return Default::default() };
    let components = template.tracks.iter().map(|component| match component {
        TemplateTrack::Single(size) => taffy::GridTemplateComponent::Single(track(size, base)),
        TemplateTrack::Repeat(count, repeated) => taffy::GridTemplateComponent::Repeat(taffy::GridTemplateRepetition {
            count: match count {
                RepeatCount::Count(count) => taffy::RepetitionCount::Count(*count),
                RepeatCount::AutoFill => taffy::RepetitionCount::AutoFill,
                RepeatCount::AutoFit => taffy::RepetitionCount::AutoFit,
            },
            tracks: repeated.tracks.iter().map(|size| track(size, base)).collect(),
            line_names: repeated.line_names.clone(),
        }),
    });
    (components.collect(), template.line_names.clone())
}

fn placement(line: &GridLine) -> taffy::GridPlacement<Ident> {
    match line {
        GridLine::Auto => taffy::GridPlacement::Auto,
        GridLine::Line(index) => taffy::GridPlacement::Line((*index).into()),
        GridLine::NamedLine(name, index) => taffy::GridPlacement::NamedLine(name.clone(), *index),
        GridLine::Span(count) => taffy::GridPlacement::Span(*count),
        GridLine::NamedSpan(name, count) => taffy::GridPlacement::NamedSpan(name.clone(), *count),
    }
}

pub fn is_grid(style: &ComputedStyle) -> bool {
    matches!(style.display(), Display::Grid | Display::InlineGrid)
}

pub fn is_row(style: &ComputedStyle) -> bool {
    matches!(style.flex_direction(), FlexDirection::Row | FlexDirection::RowReverse)
}

/// The container's content box: its edges are no part of what `taffy` lays out.
pub fn container(style: &ComputedStyle, inline_size: Option<Px>, frame: &Frame) -> TaffyStyle {
    let (rtl, block_size) = (style.is_rtl(), frame.block_size);
    let (grid_template_columns, grid_template_column_names) = template(style.grid_template_columns(), inline_size);
    let (grid_template_rows, grid_template_row_names) = template(style.grid_template_rows(), block_size);
    let area = |area: &GridArea| taffy::GridTemplateArea {
        name: area.name.clone(),
        row_start: area.rows.start,
        row_end: area.rows.end,
        column_start: area.columns.start,
        column_end: area.columns.end,
    };
    let limit = |length: Px, is_set: bool| taffy::Size {
        width: LengthPercentageAuto::AUTO,
        height: if is_set { LengthPercentageAuto::length(number(length)) } else { LengthPercentageAuto::AUTO },
    };
    TaffyStyle {
        display: if is_grid(style) { taffy::Display::Grid } else { taffy::Display::Flex },
        direction: if rtl { taffy::Direction::Rtl } else { taffy::Direction::Ltr },
        size: taffy::Size { width: inline_size, height: block_size }
            .map(|length| length.map_or(Dimension::AUTO, |length| Dimension::length(number(length)))),
        min_size: limit(frame.min_block_size, frame.min_block_size > Px::ZERO),
        max_size: limit(frame.max_block_size, frame.max_block_size < Px::MAX),
        align_items: align_self(style.align_items(), false).unwrap_or(AlignItems::NORMAL),
        justify_items: align_self(style.justify_items(), rtl).unwrap_or(AlignItems::NORMAL),
        align_content: align_content(style.align_content(), false),
        justify_content: align_content(style.justify_content(), rtl),
        gap: taffy::Size {
            width: or_zero(style.column_gap().as_ref(), inline_size),
            height: or_zero(style.row_gap().as_ref(), block_size),
        },
        flex_direction: match style.flex_direction() {
            FlexDirection::Row => taffy::FlexDirection::Row,
            FlexDirection::RowReverse => taffy::FlexDirection::RowReverse,
            FlexDirection::Column => taffy::FlexDirection::Column,
            FlexDirection::ColumnReverse => taffy::FlexDirection::ColumnReverse,
        },
        flex_wrap: match style.flex_wrap() {
            FlexWrap::Nowrap => taffy::FlexWrap::NoWrap,
            FlexWrap::Wrap => taffy::FlexWrap::Wrap,
            FlexWrap::WrapReverse => taffy::FlexWrap::WrapReverse,
        },
        grid_template_columns,
        grid_template_column_names,
        grid_template_rows,
        grid_template_row_names,
        grid_template_areas: (style.grid_template_areas().as_ref()).map(|areas| taffy::GridTemplateAreas {
            areas: areas.areas.iter().map(area).collect(),
            row_count: areas.rows,
            column_count: areas.columns,
        }),
        grid_auto_columns: style.grid_auto_columns().iter().map(|size| track(size, inline_size)).collect(),
        grid_auto_rows: style.grid_auto_rows().iter().map(|size| track(size, block_size)).collect(),
        grid_auto_flow: match style.grid_auto_flow() {
            GridAutoFlow { column: false, dense: false } => taffy::GridAutoFlow::Row,
            GridAutoFlow { column: false, dense: true } => taffy::GridAutoFlow::RowDense,
            GridAutoFlow { column: true, dense: false } => taffy::GridAutoFlow::Column,
            GridAutoFlow { column: true, dense: true } => taffy::GridAutoFlow::ColumnDense,
        },
        ..TaffyStyle::DEFAULT
    }
}

impl Layout<'_> {
    /// An item of the container `of`, whose content box is `within`. Its aspect ratio is left to [`Layout::leaf`].
    pub(super) fn item_style(
        &mut self,
        id: BoxId,
        of: &ComputedStyle,
        within: &ContainingBlock,
        calcs: &mut Calcs,
    ) -> TaffyStyle {
        let (item, frame) = (&self.context.tree[id], self.edges_and_block_sizes(id, within));
        let (style, across, down) = (&item.style, Some(within.inline_size), within.block_size);
        let logical = style.logical(within.mode);
        let (is_replaced, is_table) =
            (matches!(item.content, Content::Replaced(_)), matches!(item.content, Content::Table(_)));
        let mut length = |length: &LengthPercentage, base: Option<Px>| match length {
            LengthPercentage::Percentage(fraction) if is_grid(of) => {
                Some(taffy::LengthPercentage::percent(*fraction as f32))
            }
            LengthPercentage::Calc(_) if is_grid(of) => Some(taffy::LengthPercentage::calc(calcs.add(length))),
            _ => length.definite(base).map(fixed),
        };
        let margin = logical.margin().map(|margin| match margin {
            LengthOrAuto::Auto => LengthPercentageAuto::AUTO,
            LengthOrAuto::Length(margin) => or_auto(length(margin, across)),
        });
        let padding = match is_table {
            true => frame.padding.map(fixed),
            false => logical.padding().map(|padding| length(padding, across).unwrap_or(fixed(Px::ZERO))),
        };
        let [block_size, min_block_size, max_block_size] =
            [logical.block_size(), logical.min_block_size(), logical.max_block_size()]
                .map(|size| length(size.length()?, down));
        let min_block_size = min_block_size.or(logical.min_block_size().length().map(|_| fixed(Px::ZERO)));
        let basis = style.flex_basis().length().map(|basis| length(basis, if is_row(of) { across } else { down }));
        let (edges, room) =
            (frame.sizing_edges(style).inline, (within.inline_size - frame.outer_inline_size()).non_negative());
        let least =
            is_table.then(|| self.content_sizes(id, &Frame { percent_base: None, ..frame.clone() }).min + edges);
        let mut keyword = |size| {
            self.specified_inline_size(id, &frame, size, across.filter(|_| !is_grid(of)), room)
                .map(|inline_size| fixed(inline_size + edges))
        };
        let [inline_size, min_inline_size, max_inline_size] =
            [logical.inline_size(), logical.min_inline_size(), logical.max_inline_size()].map(|size| match size {
                SizeValue::Length(size) => length(size, across),
                _ => keyword(size),
            });
        let min_inline_size = match (least, logical.min_inline_size().definite(across)) {
            (Some(least), min) if !is_grid(of) => Some(fixed(least.max(min.unwrap_or_default()))),
            _ => min_inline_size,
        };
        let overflow = if style.is_scroll_container() { taffy::Overflow::Hidden } else { taffy::Overflow::Visible };
        let align = if style.align_self() == Align::Auto { of.align_items() } else { style.align_self() };
        // CSS Grid 2 §6.2: a box with a ratio takes its height from its width, not from its area.
        let keeps_ratio = is_grid(of) && align == Align::Normal && style.aspect_ratio().ratio.is_some();
        let dimension = |length: Option<taffy::LengthPercentage>| length.map_or(Dimension::AUTO, Dimension::from);
        TaffyStyle {
            item_is_table: is_table,
            item_is_replaced: is_replaced,
            item_is_compressible_replaced: is_replaced,
            box_sizing: match style.box_sizing() {
                BoxSizing::BorderBox => taffy::BoxSizing::BorderBox,
                BoxSizing::ContentBox => taffy::BoxSizing::ContentBox,
            },
            direction: if style.is_rtl() { taffy::Direction::Rtl } else { taffy::Direction::Ltr },
            overflow: taffy::Point { x: overflow, y: overflow },
            size: taffy::Size {
                width: match logical.inline_size() {
                    SizeValue::FitContent if is_grid(of) => Dimension::fit_content(),
                    _ => dimension(inline_size),
                },
                height: match logical.block_size() {
                    SizeValue::Auto | SizeValue::Stretch => Dimension::AUTO,
                    SizeValue::Length(_) if block_size.is_some() => dimension(block_size),
                    // It is as tall as its content, and does not stretch.
                    _ => Dimension::max_content(),
                },
            },
            min_size: taffy::Size { width: min_inline_size, height: min_block_size }.map(or_auto),
            max_size: taffy::Size { width: max_inline_size, height: max_block_size }.map(or_auto),
            margin: rect(margin),
            padding: rect(padding),
            border: rect(frame.border.map(fixed)),
            align_self: align_self(if keeps_ratio { Align::Start } else { align }, false),
            justify_self: align_self(style.justify_self(), of.is_rtl()),
            flex_basis: match style.flex_basis() {
                SizeValue::Auto => Dimension::AUTO,
                SizeValue::MinContent => Dimension::min_content(),
                SizeValue::FitContent => Dimension::fit_content(),
                // CSS Flexbox 1 §7.2.3: so is a percentage of nothing definite.
                _ => basis.flatten().map_or(Dimension::content(), Dimension::from),
            },
            flex_grow: style.flex_grow(),
            flex_shrink: style.flex_shrink(),
            grid_row: taffy::Line { start: placement(style.grid_row_start()), end: placement(style.grid_row_end()) },
            grid_column: taffy::Line {
                start: placement(style.grid_column_start()),
                end: placement(style.grid_column_end()),
            },
            ..TaffyStyle::DEFAULT
        }
    }
}
