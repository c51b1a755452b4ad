//! What items ask of the tracks that they span (CSS Grid 2 §6.6, §12.5).

use std::ops::Range;

use super::dimension::Dimension;
use super::item::AreaSize;
use super::subgrid::Projection;
use super::tracks::{MinSizing, Track, TrackRequest, fixed_size};
use super::{GridContainer, GridItem};
use crate::fragment::Source;
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::axis::{Axis, Ends, Side};
use crate::layout::frame::Frame;
use crate::layout::intrinsic::ContentSizes;
use crate::layout::items::ItemBaseline;
use crate::style::SizeValue;

/// An item of the grid whose tracks are being sized, or of a subgrid in it. Sizes are outer ones.
pub struct Contributor {
    pub item: Source,
    pub tracks: Range<usize>,
    pub sizes: ContentSizes,
    pub minimum: Minimum,
    pub baseline: Option<ItemBaseline>,
}

/// The minimum contribution.
#[derive(Clone, Copy)]
pub enum Minimum {
    Given(Px),
    /// The content-based minimum size, which tracks of fixed size cut down as far as the item's own `edges`.
    ContentBased {
        edges: Px,
    },
}

impl Dimension<'_> {
    /// The track whose baseline-sharing group an item with these tracks is in.
    pub fn baseline_track(&self, tracks: &Range<usize>, baseline: ItemBaseline) -> usize {
        if baseline.side == self.along.start { tracks.start } else { tracks.end - 1 }
    }

    /// Whether the size of an item can change the size of any of these tracks.
    pub fn is_sized_by_content(&self, tracks: &Range<usize>) -> bool {
        self.tracks[tracks.clone()].iter().any(|track| {
            track.has_intrinsic_min() || track.has_intrinsic_max() || track.is_flexible() && self.room.size.is_none()
        })
    }

    fn request(&self, contributor: &Contributor) -> TrackRequest {
        let Contributor { item, tracks, sizes, minimum, baseline } = contributor;
        let shim =
            baseline.map_or(Px::ZERO, |baseline| self.baselines[self.baseline_track(tracks, baseline)].shim(baseline));
        let minimum = match *minimum {
            Minimum::Given(size) => size + shim,
            Minimum::ContentBased { edges } => {
                let most = fixed_size(&self.tracks[tracks.clone()], self.gap).unwrap_or(Px::MAX);
                (sizes.min + shim).min(most.max(edges + shim))
            }
        };
        let max_content = if self.maximizes { sizes.max } else { sizes.min };
        let [minimum, min_content, max_content] = [minimum, sizes.min + shim, max_content + shim].map(Px::non_negative);
        TrackRequest { item: *item, tracks: tracks.clone(), minimum, min_content, max_content }
    }
}

impl Layout<'_> {
    /// Also finds the tracks' shared baselines.
    pub(super) fn requests(&mut self, grid: &mut GridContainer, axis: Axis) -> Vec<TrackRequest> {
        let mut contributors = Vec::new();
        self.collect_contributors(grid, axis, &Projection::onto(&grid.axes[axis]), &mut contributors);
        let dimension = &mut grid.axes[axis];
        for contributor in &contributors {
            if let Some(baseline) = contributor.baseline {
                let track = dimension.baseline_track(&contributor.tracks, baseline);
                dimension.baselines[track].include(baseline);
            }
        }
        contributors.iter().map(|contributor| dimension.request(contributor)).collect()
    }

    /// Adds the items of `grid`, whose tracks in `axis` are some of those that are being sized.
    pub(super) fn collect_contributors(
        &mut self,
        grid: &GridContainer,
        axis: Axis,
        projection: &Projection,
        out: &mut Vec<Contributor>,
    ) {
        for item in &grid.items {
            let mut area = grid.area_size(item);
            area[axis] = None;
            let tracks = projection.tracks(&item.area[axis]);
            if item.is_subgrid[axis] {
                self.collect_from_subgrid(grid, item, axis, area, projection, out);
            } else if projection.root.is_sized_by_content(&tracks) || item.alignment[axis].is_baseline() {
                let mut contributor = self.contributor(grid, item, axis, area, &projection.root.tracks[tracks.clone()]);
                contributor.tracks = tracks;
                contributor.project(
                    projection,
                    projection.extra_margins(&item.area[axis]),
                    grid.axes[axis].along.start,
                );
                out.push(contributor);
            }
        }
    }

    fn contributor(
        &mut self,
        grid: &GridContainer,
        item: &GridItem,
        axis: Axis,
        area: AreaSize,
        spanned: &[Track],
    ) -> Contributor {
        let (frame, sizes) = match axis {
            Axis::Inline => {
                let frame = self.unsized_grid_item(grid, item, area);
                let sizes = self.contribution_in(item.id, &frame);
                (frame, sizes)
            }
            Axis::Block => {
                let frame = self.grid_item_frame(grid, item, area);
                let sizes = self.block_contribution(item.id, &frame);
                (frame, sizes)
            }
        };
        let mut baseline = None;
        if item.alignment[axis].is_baseline() {
            let frame = self.grid_item_frame(grid, item, area);
            baseline = self.grid_item_baseline(grid, item, &frame, axis);
        }
        let minimum = self.minimum_contribution(item, &frame, axis, sizes, spanned);
        Contributor { item: self.context.tree[item.id].source, tracks: 0..0, sizes, minimum, baseline }
    }

    fn minimum_contribution(
        &mut self,
        item: &GridItem,
        frame: &Frame,
        axis: Axis,
        sizes: ContentSizes,
        spanned: &[Track],
    ) -> Minimum {
        let values = axis.sizes(item.style, frame.mode);
        match values.preferred {
            SizeValue::Length(length) if !length.has_percentage() => return Minimum::Given(sizes.min),
            SizeValue::MinContent => return Minimum::Given(sizes.min),
            SizeValue::MaxContent => return Minimum::Given(sizes.max),
            _ => {}
        }
        let edges = axis.sum(frame.edges() + frame.margin);
        // §6.6.
        let has_automatic_minimum = values.min.is_auto()
            && !self.scrolls(item.id)
            && spanned.iter().any(|track| track.min == MinSizing::Auto)
            && (spanned.len() == 1 || !spanned.iter().any(Track::is_flexible));
        if has_automatic_minimum {
            return Minimum::ContentBased { edges };
        }
        let min = match axis {
            Axis::Inline => self.specified_inline_size(item.id, frame, values.min, Some(Px::ZERO), Px::ZERO),
            Axis::Block => self.specified_block_size(item.id, frame, values.min, Some(Px::ZERO)),
        };
        Minimum::Given(edges + min.unwrap_or_default())
    }

    /// None if the item takes no part in baseline alignment.
    pub(super) fn grid_item_baseline(
        &mut self,
        grid: &GridContainer,
        item: &GridItem,
        frame: &Frame,
        axis: Axis,
    ) -> Option<ItemBaseline> {
        let dimension = &grid.axes[axis];
        let baseline = self.item_baseline(item.id, frame, dimension.along, item.alignment[axis], grid.style)?;
        // §11.4: its baseline would depend on the track's size, and that on its baseline.
        let is_cyclic = baseline.is_synthesized
            && axis.sizes(item.style, frame.mode).any(|value| value.has_percentage() || *value == SizeValue::Stretch)
            && dimension.tracks[item.area[axis].clone()]
                .iter()
                .any(|track| track.has_intrinsic_min() || track.has_intrinsic_max() || track.is_flexible());
        (!is_cyclic && !item.is_subgrid[axis]).then_some(baseline)
    }
}

impl Contributor {
    /// Restates what an item of a subgrid asks in the terms of the grid that is being sized. `extra` are its margins at
    /// the start and the end of the subgrid's axis, which starts at its side `start`.
    fn project(&mut self, projection: &Projection, extra: Ends<Px>, start: Side) {
        let sum = extra.low + extra.high;
        self.sizes = self.sizes.plus(sum);
        let (Minimum::Given(size) | Minimum::ContentBased { edges: size }) = &mut self.minimum;
        *size += sum;
        if let Some(baseline) = &mut self.baseline {
            let is_at_start = baseline.side == start;
            baseline.ascent += if is_at_start { extra.low } else { extra.high };
            baseline.side = projection.root.along.start.flipped_if(is_at_start == projection.is_reversed);
        }
    }
}
