//! Placing items in their areas, once the tracks have sizes (CSS Grid 2 §11).

use std::sync::Arc;

use super::item::Fit;
use super::{GridContainer, GridItem};
use crate::fragment::{Allocation, GridRecord, SizingRule};
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::axis::{Axis, PerAxis};
use crate::layout::frame::Frame;
use crate::layout::items::{BaselineSource, ItemBand, ItemBaseline, Member, Plan, PlannedItem, align_item};

/// An item in its final frame.
struct SizedItem {
    frame: Frame,
    baselines: PerAxis<Option<ItemBaseline>>,
}

impl GridContainer<'_> {
    /// §11.6.
    fn baseline(&self, is_last: bool) -> Option<BaselineSource> {
        let items = self.items.iter().enumerate();
        let (index, item) = match is_last {
            false => items.min_by_key(|(_, item)| (item.area.block.start, item.area.inline.start))?,
            true => items.max_by_key(|(_, item)| (item.area.block.end, item.area.inline.end))?,
        };
        let row = if is_last { item.area.block.end - 1 } else { item.area.block.start };
        let shared = self.axes.block.baselines[row].position(self.axes.block.locate(&(row..row + 1)), is_last);
        Some(shared.map_or(BaselineSource::Item(index), BaselineSource::Shared))
    }

    fn bands(&self) -> Vec<ItemBand> {
        let rows = &self.axes.block;
        let mut bands: Vec<_> =
            (0..rows.tracks.len()).map(|row| ItemBand::holding(rows.locate(&(row..row + 1)), 0..0)).collect();
        for (index, item) in self.items.iter().enumerate() {
            bands[item.area.block.start].members.push(Member { item: index, bands: item.area.block.len() });
        }
        bands
    }

    /// Finds the shared baselines again, as the items' final sizes may have moved them.
    fn share_baselines(&mut self, sized: &[SizedItem], axis: Axis) {
        let dimension = &mut self.axes[axis];
        if !dimension.is_subgridded && !self.items.iter().any(|item| item.is_subgrid[axis]) {
            dimension.baselines.fill(Default::default());
        }
        for (item, sized) in self.items.iter().zip(sized) {
            if let Some(baseline) = sized.baselines[axis] {
                let track = dimension.baseline_track(&item.area[axis], baseline);
                dimension.baselines[track].include(baseline);
            }
        }
    }
}

impl Layout<'_> {
    pub(super) fn align_grid_items(&mut self, mut grid: GridContainer, content_block_size: Px) -> Plan {
        let mut size = |item: &GridItem| {
            let frame = self.grid_item_frame(&grid, item, grid.area_size(item));
            SizedItem { baselines: PerAxis::from_fn(|axis| self.grid_item_baseline(&grid, item, &frame, axis)), frame }
        };
        let sized: Vec<SizedItem> = grid.items.iter().map(&mut size).collect();
        grid.share_baselines(&sized, Axis::Inline);
        grid.share_baselines(&sized, Axis::Block);
        let mut items: Vec<_> =
            grid.items.iter().zip(sized).map(|(item, sized)| self.place_in_area(&grid, item, sized)).collect();

        let first_baseline = grid.baseline(false);
        let last_baseline = grid.baseline(true);
        let lanes = vec![grid.bands()];
        let record = Arc::new(GridRecord {
            container: self.context.tree[grid.id].source,
            columns: grid.axes.inline.into_record(),
            rows: grid.axes.block.into_record(),
        });
        for (planned, item) in items.iter_mut().zip(grid.items) {
            let allocation =
                Allocation::GridItem { grid: record.clone(), columns: item.area.inline, rows: item.area.block };
            planned.frame.sizing.allocation = Some(Arc::new(allocation));
        }
        Plan { items, lanes, content_block_size, first_baseline, last_baseline, grid: Some(record) }
    }

    fn place_in_area(
        &mut self,
        grid: &GridContainer,
        item: &GridItem,
        SizedItem { mut frame, baselines }: SizedItem,
    ) -> PlannedItem {
        let size = PerAxis { inline: frame.border_inline_size(), block: self.border_block_size(item.id, &frame) };
        let fills_band =
            self.fit_of(grid, item, &frame, Axis::Block) != Fit::Content && item.style.aspect_ratio().ratio.is_none();
        let spans = PerAxis::from_fn(|axis| {
            let dimension = &grid.axes[axis];
            let area = dimension.locate(&item.area[axis]);
            let free = area.end - area.start - size[axis] - axis.sum(frame.margin);
            let offset = match baselines[axis] {
                Some(baseline) => {
                    dimension.baselines[dimension.baseline_track(&item.area[axis], baseline)].offset(baseline, free)
                }
                None => dimension.along.self_position(item.alignment[axis], item.style).offset(free),
            };
            let start = area.start + align_item(&mut frame, dimension.along, free, offset);
            start..start + size[axis]
        });
        frame.sizing.set_rule(SizingRule::Grid);
        frame.imposes_inline_size = self.fit_of(grid, item, &frame, Axis::Inline) != Fit::Content;
        frame.grows = fills_band;
        let relative_offset = grid.containing_block(grid.area_size(item)).relative_offset(item.style);
        PlannedItem { id: item.id, frame, rect: spans.rect(), relative_offset, fills_band }
    }
}
