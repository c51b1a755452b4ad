//! A grid's tracks and the areas of its items, before anything has a size (CSS Grid 2 §7, §8).

use super::dimension::Dimension;
use super::lines::{self, GridPosition};
use super::placement::{self, Area, GridFlow, TrackSpan};
use super::template::{GridRoom, named_line_count, value_in};
use super::{GridContainer, GridItem};
use crate::boxes::{BoxContent, BoxId};
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::axis::{Axis, PerAxis};
use crate::layout::frame::Frame;
use crate::style::{ComputedStyle, GridTemplate, MOST_TRACKS, SizeValue, SubgridLines};

impl<'a> Layout<'a> {
    /// `inline_size` is None while the container's own is being found.
    pub(super) fn build_grid(
        &self,
        id: BoxId,
        children: &[BoxId],
        frame: &Frame,
        inline_size: Option<Px>,
    ) -> GridContainer<'a> {
        let tree = self.context.tree;
        let style = &*tree[id].style;
        let block = GridRoom { size: frame.percent_base, min: frame.min_block_size, max: frame.max_block_size };
        let rooms = PerAxis { inline: self.inline_room(id, frame, inline_size), block };
        let axes = PerAxis::from_fn(|axis| {
            let inherited = frame.subgrid.as_ref().and_then(|parent| parent.axes[axis].as_ref());
            let mut dimension = Dimension::new(style, axis, rooms[axis], inherited);
            if self.context.habits.stray_subgrid_stays_small
                && matches!(value_in(style, axis), Some(GridTemplate::Subgrid(_)))
            {
                dimension.maximizes = false;
                dimension.template.automatic = &[];
            }
            dimension
        });
        let items = children.iter().filter(|&&child| tree[child].style.is_in_flow()).map(|&id| {
            let own = &*tree[id].style;
            GridItem {
                id,
                style: own,
                area: PerAxis::default(),
                alignment: PerAxis {
                    inline: own.justify_self().or(style.justify_items()),
                    block: own.align_self().or(style.align_items()),
                },
                is_subgrid: PerAxis::from_fn(|axis| self.subgrid_lines(id, style, axis).is_some()),
            }
        });
        let mut grid = GridContainer { id, style, axes, items: items.collect() };
        self.place_grid_items(&mut grid);
        for axis in [Axis::Inline, Axis::Block] {
            grid.axes[axis].create_tracks(grid.items.iter().map(|item| item.area[axis].clone()));
        }
        grid
    }

    fn inline_room(&self, id: BoxId, frame: &Frame, size: Option<Px>) -> GridRoom {
        let style = &self.context.tree[id].style;
        // A parent whose own size is being found has none to offer.
        let base = Some(frame.sizing.containing_inline_size).filter(|&size| size > Px::ZERO);
        let limit = |value: &SizeValue| Some((value.definite(base)? - frame.sizing_edges(style).inline).non_negative());
        let values = Axis::Inline.sizes(style, frame.mode);
        let (mut min, mut max) = (limit(values.min).unwrap_or_default(), limit(values.max).unwrap_or(Px::MAX));
        if let Some(ratio) = self.context.ratio(id, frame) {
            min = min.max(ratio.transfer_limits(Px::ZERO, frame).min(max));
            max = max.min(ratio.transfer_limits(Px::MAX, frame));
        }
        GridRoom { size, min, max: max.max(min) }
    }

    /// The line names of an item that is a subgrid in this axis of its container (§3.4).
    fn subgrid_lines(&self, id: BoxId, container: &ComputedStyle, axis: Axis) -> Option<&'a [SubgridLines]> {
        let item = &self.context.tree[id];
        let is_grid = matches!(item.content, BoxContent::Items(_)) && item.style.display().is_grid();
        match value_in(&item.style, axis.seen_from(container.writing_mode(), item.style.writing_mode()))? {
            GridTemplate::Subgrid(lines) if is_grid && !item.style.contains_layout_or_paint() => Some(lines),
            _ => None,
        }
    }

    fn place_grid_items(&self, grid: &mut GridContainer) {
        let flow = grid.style.grid_auto_flow();
        let major = if flow.column { Axis::Inline } else { Axis::Block };
        let (majors, minors) = (self.requested_spans(grid, major), self.requested_spans(grid, major.other()));
        let mut areas: Vec<Area> = majors.into_iter().zip(minors).map(|(major, minor)| Area { major, minor }).collect();

        // §5.4. Many items make a long grid, but a few must not make an endless one.
        let most_tracks = 4 * usize::from(MOST_TRACKS) + 16 * areas.len();
        let limits = PerAxis::from_fn(|axis| match grid.axes[axis].is_subgridded {
            true => grid.axes[axis].template.lines.explicit,
            false => most_tracks,
        });
        let lines = &grid.axes[major.other()].template.lines;
        let minor_count = lines.leading + lines.explicit;
        placement::place(
            &mut areas,
            GridFlow {
                is_dense: flow.dense,
                minor_count,
                minor_limit: limits[major.other()],
                major_limit: most_tracks,
            },
        );
        for (item, area) in grid.items.iter_mut().zip(areas) {
            for (axis, tracks) in [(major, area.major.tracks()), (major.other(), area.minor.tracks())] {
                if tracks.end > most_tracks {
                    let message = format!("the grid has more than {most_tracks} tracks, so items share the last one");
                    self.context.warn("overflow", grid.id, message);
                }
                item.area[axis] = tracks.start.min(limits[axis] - 1)..tracks.end.min(limits[axis]);
            }
        }
    }

    /// What each item's style says of its tracks in one axis. Adds the implicit tracks before the explicit grid.
    fn requested_spans(&self, grid: &mut GridContainer, axis: Axis) -> Vec<TrackSpan> {
        let dimension = &mut grid.axes[axis];
        let explicit = dimension.template.lines.explicit;
        let position =
            |item: &GridItem| match lines::resolve(&dimension.template.lines, lines::placement_of(item.style, axis)) {
                // §9: a subgrid has no implicit tracks. What lies past its end is brought back once all is placed.
                GridPosition::Definite(lines) if dimension.is_subgridded => {
                    GridPosition::Definite(lines.start.max(0)..lines.end.max(1))
                }
                position => position,
            };
        let positions: Vec<GridPosition> = grid.items.iter().map(position).collect();
        let start_of =
            |position: &GridPosition| if let GridPosition::Definite(lines) = position { lines.start } else { 0 };
        let first_line = positions.iter().map(start_of).fold(0, i32::min);
        dimension.template.lines.leading = first_line.unsigned_abs() as usize;

        let longest = if dimension.is_subgridded { explicit } else { MOST_TRACKS.into() };
        let span = |(item, position): (&GridItem, GridPosition)| match position {
            GridPosition::Definite(lines) => {
                TrackSpan { start: Some((lines.start - first_line) as usize), count: lines.len() }
            }
            GridPosition::Auto(count) => {
                let named = || Some(named_line_count(self.subgrid_lines(item.id, grid.style, axis)?).saturating_sub(1));
                TrackSpan { start: None, count: count.or_else(named).unwrap_or(1).clamp(1, longest) }
            }
        };
        grid.items.iter().zip(positions).map(span).collect()
    }
}
