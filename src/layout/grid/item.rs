//! The size of a grid item in its area (CSS Grid 2 §6.2).

use std::rc::Rc;

use super::{GridContainer, GridItem};
use crate::boxes::BoxContent;
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::axis::{Axis, PerAxis};
use crate::layout::frame::{AutoSize, ContainingBlock, Frame};
use crate::style::Align;

/// What an automatic size means for an item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    Content,
    /// `normal`: it fills its area, unless an aspect ratio gives it a size.
    Normal,
    Stretch,
}

/// The size of a grid area, in each axis where it has one.
pub type AreaSize = PerAxis<Option<Px>>;

impl GridContainer<'_> {
    pub fn area_size(&self, item: &GridItem) -> AreaSize {
        PerAxis::from_fn(|axis| self.axes[axis].area_size(&item.area[axis]))
    }

    pub fn containing_block(&self, area: AreaSize) -> ContainingBlock {
        ContainingBlock {
            block_size: area.block,
            ..ContainingBlock::inside(self.style, area.inline.unwrap_or_default())
        }
    }
}

impl Layout<'_> {
    pub(super) fn fit_of(&self, grid: &GridContainer, item: &GridItem, frame: &Frame, axis: Axis) -> Fit {
        let auto_margins = axis.ends(frame.auto_margins);
        let is_auto = axis.sizes(item.style, grid.style.writing_mode()).preferred.is_auto();
        match item.alignment[axis].keyword {
            _ if item.is_subgrid[axis] => Fit::Stretch,
            _ if !is_auto || auto_margins.low || auto_margins.high => Fit::Content,
            Align::Stretch => Fit::Stretch,
            Align::Normal if !matches!(self.context.tree[item.id].content, BoxContent::Replaced(_)) => Fit::Normal,
            _ => Fit::Content,
        }
    }

    /// An item's edges, and its block size if its style or its area gives it one.
    pub(super) fn unsized_grid_item(&mut self, grid: &GridContainer, item: &GridItem, area: AreaSize) -> Frame {
        let mut frame = self.item_edges(item.id, &grid.containing_block(area));
        if item.is_subgrid.block {
            frame = Frame { block_size: None, percent_base: None, ..frame };
            frame.remove_block_limits();
        }
        if let Some(size) = area.block
            && self.fit_of(grid, item, &frame, Axis::Block) != Fit::Content
        {
            frame.stretch_block_size(size);
        }
        if item.is_subgrid.inline || item.is_subgrid.block {
            frame.subgrid = Some(Rc::new(grid.inherited_by(item, &frame, area)));
        }
        frame
    }

    pub(super) fn grid_item_frame(&mut self, grid: &GridContainer, item: &GridItem, area: AreaSize) -> Frame {
        let mut frame = self.unsized_grid_item(grid, item, area);
        let fit = PerAxis::from_fn(|axis| self.fit_of(grid, item, &frame, axis));
        let has_ratio = item.style.aspect_ratio().ratio.is_some();
        let takes_block_size_from_ratio = has_ratio && fit.block == Fit::Normal;
        let auto = match (area.inline, fit.inline) {
            (None, _) => AutoSize::Fit(Px::MAX),
            (Some(room), Fit::Content) => AutoSize::Fit(room),
            (Some(room), Fit::Normal) if has_ratio => AutoSize::Fill(room),
            (Some(room), _) => AutoSize::Stretch(room),
        };
        if takes_block_size_from_ratio && matches!(auto, AutoSize::Fill(_)) {
            frame.forget_block_size();
        }
        match area.inline {
            Some(room) if item.is_subgrid.inline => frame.set_border_inline_size(room - frame.margin.inline_sum()),
            base => self.set_inline_size(item.id, &mut frame, base, auto),
        }
        if takes_block_size_from_ratio {
            frame.forget_block_size();
        }
        if !item.is_subgrid.block {
            self.complete_block_size(item.id, &mut frame);
        }
        if fit.block != Fit::Content {
            self.leave_room_for_captions(item.id, &mut frame);
        }
        frame
    }
}
