//! Computed values as `taffy` takes them.

use std::sync::Arc;

use taffy::prelude::TaffyAuto;
use taffy::{
    AlignContent, AlignItems, Dimension, LengthPercentageAuto, MaxTrackSizingFunction, MinTrackSizingFunction,
};

use crate::boxes::{Content, LayoutBox};
use crate::geom::{Px, Sides};
use crate::layout::frame::Frame;
use crate::style::*;

pub type TaffyStyle = taffy::Style<Ident>;

/// The name of a grid line or area.
pub type Ident = Arc<str>;

/// `taffy` has no use for a length beyond this, and a sum of infinities would be NaN.
const LARGEST: Px = Px::whole(1 << 30);

pub fn number(length: Px) -> f32 {
    length.clamp(-LARGEST, LARGEST).to_f32()
}

/// A length or a percentage. A math function is resolved against the container's `base`.
fn value<T>(value: &LengthPercentage, base: Option<Px>, length: fn(f32) -> T, percent: fn(f32) -> T) -> Option<T> {
    value
        .percentage()
        .map(|fraction| percent(fraction as f32))
        .or_else(|| value.definite(base).map(|px| length(number(px))))
}

fn size(size: &SizeValue, base: Option<Px>) -> Dimension {
    match size {
        SizeValue::Length(length) => {
            value(length, base, Dimension::length, Dimension::percent).unwrap_or(Dimension::AUTO)
        }
        SizeValue::Auto => Dimension::AUTO,
        SizeValue::MinContent => Dimension::min_content(),
        SizeValue::MaxContent => Dimension::max_content(),
        SizeValue::FitContent => Dimension::fit_content(),
    }
}

fn or_auto(length: Option<&LengthPercentage>, base: Option<Px>) -> LengthPercentageAuto {
    length
        .and_then(|length| value(length, base, LengthPercentageAuto::length, LengthPercentageAuto::percent))
        .unwrap_or(LengthPercentageAuto::AUTO)
}

fn or_zero(length: Option<&LengthPercentage>, base: Option<Px>) -> taffy::LengthPercentage {
    let found = length
        .and_then(|length| value(length, base, taffy::LengthPercentage::length, taffy::LengthPercentage::percent));
    found.unwrap_or(taffy::LengthPercentage::length(0.0))
}

fn rect<T>(Sides { top, right, bottom, left }: Sides<T>) -> taffy::Rect<T> {
    taffy::Rect { left, right, top, bottom }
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
pub fn container(style: &ComputedStyle, width: Option<Px>, frame: &Frame) -> TaffyStyle {
    let (rtl, height) = (style.is_rtl(), frame.height);
    let (grid_template_columns, grid_template_column_names) = template(style.grid_template_columns(), width);
    let (grid_template_rows, grid_template_row_names) = template(style.grid_template_rows(), height);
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
        size: taffy::Size { width, height }
            .map(|length| length.map_or(Dimension::AUTO, |length| Dimension::length(number(length)))),
        min_size: limit(frame.min_height, frame.min_height > Px::ZERO),
        max_size: limit(frame.max_height, frame.max_height < Px::MAX),
        align_items: align_self(style.align_items(), false).unwrap_or(AlignItems::NORMAL),
        justify_items: align_self(style.justify_items(), rtl).unwrap_or(AlignItems::NORMAL),
        align_content: align_content(style.align_content(), false),
        justify_content: align_content(style.justify_content(), rtl),
        gap: taffy::Size {
            width: or_zero(style.column_gap().as_ref(), width),
            height: or_zero(style.row_gap().as_ref(), height),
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
        grid_auto_columns: style.grid_auto_columns().iter().map(|size| track(size, width)).collect(),
        grid_auto_rows: style.grid_auto_rows().iter().map(|size| track(size, height)).collect(),
        grid_auto_flow: match style.grid_auto_flow() {
            GridAutoFlow { column: false, dense: false } => taffy::GridAutoFlow::Row,
            GridAutoFlow { column: false, dense: true } => taffy::GridAutoFlow::RowDense,
            GridAutoFlow { column: true, dense: false } => taffy::GridAutoFlow::Column,
            GridAutoFlow { column: true, dense: true } => taffy::GridAutoFlow::ColumnDense,
        },
        ..TaffyStyle::DEFAULT
    }
}

/// An item of the container `of`, whose content box has the given width and height. `frame` has the item's edges.
pub fn item(
    item: &LayoutBox,
    frame: &Frame,
    of: &ComputedStyle,
    (width, height): (Option<Px>, Option<Px>),
) -> TaffyStyle {
    let style = &item.style;
    let is_replaced = matches!(item.content, Content::Replaced(_));
    let overflow = if style.is_scroll_container() { taffy::Overflow::Hidden } else { taffy::Overflow::Visible };
    let margin = |margin: &LengthOrAuto| match margin {
        LengthOrAuto::Auto => LengthPercentageAuto::AUTO,
        LengthOrAuto::Length(length) => or_auto(Some(length), width.or(Some(Px::ZERO))),
    };
    let length = |px: Px| taffy::LengthPercentage::length(number(px));
    let is_table = matches!(item.content, Content::Table(_));
    TaffyStyle {
        item_is_table: is_table,
        item_is_replaced: is_replaced,
        item_is_compressible_replaced: is_replaced,
        box_sizing: if style.box_sizing() == BoxSizing::BorderBox {
            taffy::BoxSizing::BorderBox
        } else {
            taffy::BoxSizing::ContentBox
        },
        direction: if style.is_rtl() { taffy::Direction::Rtl } else { taffy::Direction::Ltr },
        overflow: taffy::Point { x: overflow, y: overflow },
        size: taffy::Size { width: size(style.width(), width), height: size(style.height(), height) },
        min_size: taffy::Size {
            width: or_auto(style.min_width().length(), width),
            height: or_auto(style.min_height().length(), height),
        },
        max_size: taffy::Size {
            width: or_auto(style.max_width().length(), width),
            height: or_auto(style.max_height().length(), height),
        },
        aspect_ratio: style.aspect_ratio().ratio.filter(|_| !is_replaced).map(|ratio| ratio as f32),
        margin: rect(style.margin().map(margin)),
        padding: rect(if is_table {
            frame.padding.map(length)
        } else {
            style.padding().map(|padding| or_zero(Some(padding), width))
        }),
        border: rect(frame.border.map(length)),
        align_self: align_self(style.align_self(), false),
        justify_self: align_self(style.justify_self(), of.is_rtl()),
        flex_basis: match style.flex_basis() {
            SizeValue::MaxContent => Dimension::content(),
            basis => size(basis, if is_row(of) { width } else { height }),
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
