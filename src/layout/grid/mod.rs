//! Grid layout (CSS Grid 2 §12.1): where a container's items go if nothing breaks it.

mod alignment;
mod dimension;
mod item;
mod lines;
mod placement;
mod positioned;
mod requests;
mod spanning;
mod structure;
mod subgrid;
mod template;
mod tracks;

use std::ops::Range;

pub use positioned::{PlacedGrid, first_row};
pub use subgrid::Inherited;

use super::Layout;
use super::axis::{Axis, PerAxis};
use super::frame::Frame;
use super::intrinsic::ContentSizes;
use super::items::Plan;
use crate::boxes::BoxId;
use crate::geom::Px;
use crate::style::{Alignment, ComputedStyle};
use dimension::Dimension;
use tracks::{Available, TrackRequest};

/// A grid container in one frame. Its columns are its inline axis.
struct GridContainer<'s> {
    id: BoxId,
    style: &'s ComputedStyle,
    axes: PerAxis<Dimension<'s>>,
    items: Vec<GridItem<'s>>,
}

struct GridItem<'s> {
    id: BoxId,
    style: &'s ComputedStyle,
    /// The indices of its tracks.
    area: PerAxis<Range<usize>>,
    alignment: PerAxis<Alignment>,
    /// The axes of the container in which it is a subgrid.
    is_subgrid: PerAxis<bool>,
}

impl Layout<'_> {
    pub(super) fn plan_grid(&mut self, id: BoxId, children: &[BoxId], frame: &Frame) -> Plan {
        let mut grid = self.build_grid(id, children, frame, Some(frame.inline_size));
        let column_requests = self.size_axis(&mut grid, Axis::Inline);
        self.size_axis(&mut grid, Axis::Block);

        let rows = &mut grid.axes.block;
        let content_block_size = rows.content_size();
        let mut resizes_rows = false;
        let block_size = frame.used_block_size(content_block_size, false).0;
        if rows.room.size != Some(block_size) {
            // §5.2: what refers to the container's size is resolved once the tracks have given it one.
            rows.room.size = Some(block_size);
            if !rows.is_subgridded {
                resizes_rows = rows.depends_on_room() || block_size > content_block_size;
                rows.align_tracks();
            }
        }
        if self.revise_columns(&mut grid, &column_requests) || resizes_rows {
            self.size_axis(&mut grid, Axis::Block);
        }
        self.align_grid_items(grid, content_block_size)
    }

    /// §5.2.
    pub(super) fn grid_content_sizes(&mut self, id: BoxId, children: &[BoxId], frame: &Frame) -> ContentSizes {
        let mut grid = self.build_grid(id, children, frame, None);
        let requests = self.requests(&mut grid, Axis::Inline);
        let follows_rows = self.has_items_that_follow_rows(&grid);
        let [min, max] = [Available::MinContent, Available::MaxContent { min: Px::ZERO }].map(|available| {
            grid.axes.inline.reset();
            grid.axes.inline.size_tracks(&requests, available);
            if follows_rows {
                self.size_axis(&mut grid, Axis::Block);
                grid.axes.inline.reset();
                let revised = self.requests(&mut grid, Axis::Inline);
                grid.axes.inline.size_tracks(&revised, available);
            }
            grid.axes.inline.content_size()
        });
        ContentSizes { min, max: max.max(min) }
    }

    /// Runs the track sizing algorithm, and gives what the items asked of it.
    fn size_axis(&mut self, grid: &mut GridContainer, axis: Axis) -> Vec<TrackRequest> {
        if grid.axes[axis].is_subgridded && grid.axes[axis].spans.is_some() {
            return Vec::new();
        }
        grid.axes[axis].reset();
        let requests = self.requests(grid, axis);
        let available = grid.axes[axis].available();
        grid.axes[axis].size_tracks(&requests, available);
        requests
    }

    /// §12.1 step 3: sizes the columns again, now that the rows have sizes. True if any item asked for something else.
    fn revise_columns(&mut self, grid: &mut GridContainer, earlier: &[TrackRequest]) -> bool {
        !earlier.is_empty() && self.has_items_that_follow_rows(grid) && self.size_axis(grid, Axis::Inline) != earlier
    }

    fn has_items_that_follow_rows(&self, grid: &GridContainer) -> bool {
        grid.items.iter().any(|item| self.follows_block_size(item.id, grid.style.writing_mode()))
    }
}
