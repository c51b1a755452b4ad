//! Grid areas as the containing blocks of absolutely positioned boxes (CSS Grid 2 §10.1).

use std::ops::Range;
use std::sync::Arc;

use super::lines::{self, GridPosition};
use crate::fragment::{BoxFragment, GridPart, GridRecord, TrackList};
use crate::geom::{FlowDirection, LogicalPoint, LogicalRect, Point, Px, Rect};
use crate::layout::axis::{Axis, PerAxis};
use crate::style::{ComputedStyle, GridLine};

/// A fragment of a grid container, on its page.
pub struct PlacedGrid {
    record: Arc<GridRecord>,
    direction: FlowDirection,
    /// Its content box, moved so that the rows on this page lie in it where they were planned.
    content_box: Rect,
}

impl PlacedGrid {
    pub fn of(fragment: &BoxFragment, origin: Point) -> Option<PlacedGrid> {
        let GridPart { record, shift } = fragment.sizing.grid.as_deref()?.clone();
        let mode = fragment.mode;
        let size = fragment.rect.size();
        let content_box = mode.logical_rect(fragment.content_box(), size).translate(LogicalPoint::new(Px::ZERO, shift));
        let content_box = mode.physical_rect(content_box, size).translate(origin);
        Some(PlacedGrid { record, direction: fragment.style.flow_direction(), content_box })
    }

    /// The area that a box's placement properties name. None if they are all `auto`.
    pub fn area(&self, style: &ComputedStyle, padding_box: Rect) -> Option<Rect> {
        let values = PerAxis::from_fn(|axis| lines::placement_of(style, axis));
        if values.inline.iter().chain(&values.block).all(|value| **value == GridLine::Auto) {
            return None;
        }
        let mode = self.direction.mode;
        let size = self.content_box.size();
        let corner = self.content_box.origin();
        let content_box = LogicalRect::at(LogicalPoint::ZERO, mode.logical_size(size));
        let padding_box = mode.logical_rect(padding_box.translate(Point::ZERO - corner), size);
        let spans = PerAxis::from_fn(|axis| {
            let start = axis.start_in(self.direction, mode);
            let extent = axis.span(content_box).end;
            let tracks = if axis == Axis::Inline { &self.record.columns } else { &self.record.rows };
            start.locate(between_lines(tracks, values[axis], start.locate(axis.span(padding_box), extent)), extent)
        });
        Some(mode.physical_rect(spans.rect(), size).translate(corner))
    }
}

/// The row that the area of a positioned box starts in, if it names one.
pub fn first_row(grid: &GridRecord, style: &ComputedStyle) -> Option<usize> {
    let GridPosition::Definite(numbers) = lines::resolve(&grid.rows.lines, lines::placement_of(style, Axis::Block))
    else {
        return None;
    };
    usize::try_from(numbers.start + grid.rows.lines.leading as i32).ok().filter(|&row| row < grid.rows.tracks.len())
}

/// An edge that is `auto`, or a line that the grid does not have, is that of `whole`.
fn between_lines(list: &TrackList, values: [&GridLine; 2], whole: Range<Px>) -> Range<Px> {
    let GridPosition::Definite(numbers) = lines::resolve(&list.lines, values) else { return whole };
    let index = |number: i32, value: &GridLine| {
        let index = usize::try_from(number + list.lines.leading as i32).ok()?;
        (*value != GridLine::Auto && index <= list.tracks.len()).then_some(index)
    };
    // A line is as thick as its gap.
    let before = |index: usize| list.tracks.get(index.checked_sub(1)?).map(|track| track.span.end);
    let after = |index: usize| list.tracks.get(index).map(|track| track.span.start);
    let start =
        index(numbers.start, values[0]).map_or(whole.start, |index| after(index).or(before(index)).unwrap_or_default());
    let end =
        index(numbers.end, values[1]).map_or(whole.end, |index| before(index).or(after(index)).unwrap_or_default());
    start..end.max(start)
}
