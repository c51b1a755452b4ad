//! From `grid-row` and `grid-column` to line numbers (CSS Grid 2 §8.3).

use std::ops::Range;

use crate::fragment::GridLines;
use crate::layout::axis::Axis;
use crate::style::{ComputedStyle, GridLine};

/// Where an item asks to be in one axis.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GridPosition {
    Definite(Range<i32>),
    /// Anywhere, over so many tracks. None if nothing says how many.
    Auto(Option<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GridEdge {
    Start,
    End,
}

/// The values of the start and the end property.
pub fn placement_of(style: &ComputedStyle, axis: Axis) -> [&GridLine; 2] {
    match axis {
        Axis::Inline => [style.grid_column_start(), style.grid_column_end()],
        Axis::Block => [style.grid_row_start(), style.grid_row_end()],
    }
}

pub fn resolve(lines: &GridLines, [start, end]: [&GridLine; 2]) -> GridPosition {
    match (line(lines, start, GridEdge::Start), line(lines, end, GridEdge::End)) {
        (Some(start), Some(end)) if start == end => GridPosition::Definite(start..start + 1),
        (Some(start), Some(end)) => GridPosition::Definite(start.min(end)..start.max(end)),
        (Some(start), None) => GridPosition::Definite(start..across(lines, start, end, 1)),
        (None, Some(end)) => GridPosition::Definite(across(lines, end, start, -1)..end),
        (None, None) => GridPosition::Auto([start, end].into_iter().find_map(|value| match value {
            GridLine::Span(count) => Some(usize::from(*count)),
            GridLine::NamedSpan(..) => Some(1),
            _ => None,
        })),
    }
}

/// The line that a value names. None for `auto` and for a span.
pub fn line(lines: &GridLines, value: &GridLine, edge: GridEdge) -> Option<i32> {
    let last = lines.explicit as i32;
    Some(match value {
        GridLine::Line(number @ 1..) => i32::from(*number) - 1,
        GridLine::Line(number) => last + 1 + i32::from(*number),
        GridLine::NamedLine(name, 0) => {
            let of_area = format!("{name}-{}", if edge == GridEdge::Start { "start" } else { "end" });
            named(lines, &of_area).first().copied().unwrap_or_else(|| search(lines, name, -1, 1))
        }
        GridLine::NamedLine(name, number) => {
            search(lines, name, if *number > 0 { -1 } else { last + 1 }, (*number).into())
        }
        GridLine::Auto | GridLine::Span(_) | GridLine::NamedSpan(..) => return None,
    })
}

/// The line that a span reaches from the line `from`, forward if `direction` is 1 and backward if it is -1.
fn across(lines: &GridLines, from: i32, span: &GridLine, direction: i32) -> i32 {
    match span {
        GridLine::Span(count) => from + direction * i32::from(*count),
        GridLine::NamedSpan(name, count) => search(lines, name, from, direction * i32::from(*count)),
        _ => from + direction,
    }
}

fn named<'l>(lines: &'l GridLines, name: &str) -> &'l [i32] {
    lines.names.get(name).map_or(&[], Vec::as_slice)
}

/// The `count`th line of this name after `from`, or before it if `count` is negative. All the implicit lines on that
/// side have every name.
fn search(lines: &GridLines, name: &str, from: i32, count: i32) -> i32 {
    let named = named(lines, name);
    let wanted = count.unsigned_abs() as usize;
    if count > 0 {
        let after = &named[named.partition_point(|&line| line <= from)..];
        after.get(wanted - 1).copied().unwrap_or(from.max(lines.explicit as i32) + count - after.len() as i32)
    } else {
        let before = &named[..named.partition_point(|&line| line < from)];
        before.iter().nth_back(wanted - 1).copied().unwrap_or(from.min(0) + count + before.len() as i32)
    }
}
