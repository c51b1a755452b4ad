//! Boxes whose writing mode is not their containing block's (CSS Writing Modes 4 §7.3).
//!
//! The parent sizes and places such a box in its own terms, as it does any monolithic box. Only here is the frame
//! turned into the box's terms.

use super::frame::{AutoSize, Frame};
use super::{Baselines, Laid, Layout};
use crate::boxes::{BoxContent, BoxId};
use crate::fragment::Sizing;
use crate::geom::Px;
use crate::style::{Display, VerticalAlign};

impl Layout<'_> {
    /// Lays a box out in its own writing mode. The frame and the fragment are in its parent's.
    pub(super) fn in_own_mode(&mut self, id: BoxId, frame: &Frame) -> Laid {
        let style = &self.context.tree[id].style;
        let mode = style.writing_mode();
        let mut fragment = if mode.is_orthogonal_to(frame.mode) {
            let mut own = self.orthogonal_frame(id, frame);
            let size = frame.border_inline_size();
            let free = size - self.measured(id, &own).block_size;
            // A cell's content keeps its size, and is aligned in the cell.
            let is_cell = style.display() == Display::TableCell;
            if free != Px::ZERO && !is_cell {
                own.percent_base = own.percent_base.map(|_| frame.inline_size);
                own.block_size = Some(frame.inline_size);
            }
            let mut fragment = self.unbroken(id, &own).fragment;
            let lowered = match style.vertical_align() {
                VerticalAlign::Middle if is_cell => self.context.snap(free.non_negative() / 2),
                VerticalAlign::Bottom if is_cell => free.non_negative(),
                _ => Px::ZERO,
            };
            fragment.lower_children(lowered);
            fragment.rect.block_size = size;
            fragment
        } else {
            self.unbroken(id, &frame.with_edges_in(mode)).fragment
        };
        fragment.reorient(mode, frame.mode, fragment.rect.size());
        fragment.margin = frame.margin;
        fragment.sizing = Sizing { grid: fragment.sizing.grid.take(), ..frame.sizing.clone() };
        // Its lines are of no use to the parent's, so a baseline is synthesized (§4.4).
        Laid { fragment, baselines: Baselines::default(), token: None }
    }

    /// The block size that an orthogonal box's contents take, which is the parent's inline axis.
    pub(super) fn orthogonal_content_size(&mut self, id: BoxId, frame: &Frame) -> Px {
        let own = self.orthogonal_frame(id, frame);
        let open = Frame { block_size: None, min_block_size: Px::ZERO, max_block_size: Px::MAX, ..own };
        self.measured(id, &open).block_size - open.edges().block_sum()
    }

    /// A frame in the terms of its box's own writing mode.
    pub(super) fn frame_in_own_mode(&mut self, id: BoxId, frame: &Frame) -> Frame {
        match self.context.is_orthogonal(id, frame.mode) {
            true => self.orthogonal_frame(id, frame),
            false if self.context.changes_mode(id, frame.mode) => {
                frame.with_edges_in(self.context.tree[id].style.writing_mode())
            }
            false => frame.clone(),
        }
    }

    /// The frame of an orthogonal box in its own terms, with the block sizes of its style.
    fn orthogonal_frame(&mut self, id: BoxId, frame: &Frame) -> Frame {
        let style = &self.context.tree[id].style;
        let mode = style.writing_mode();
        let mut own = Frame { block_size: None, percent_base: None, grows: false, ..frame.with_edges_in(mode) };
        own.min_block_size = Px::ZERO;
        own.max_block_size = Px::MAX;
        if style.display() != Display::TableCell {
            // A parent whose intrinsic sizes are being found has no inline size yet.
            let base = Some(frame.sizing.containing_inline_size).filter(|&size| size > Px::ZERO);
            own.resolve_block_sizes(style, base);
        }
        if frame.imposes_inline_size {
            own.block_size = Some(frame.inline_size);
            own.percent_base = own.block_size;
        }
        if let Some(size) = frame.block_size {
            // A table is never smaller than its columns need.
            let is_table = matches!(self.context.tree[id].content, BoxContent::Table(_));
            own.inline_size = if is_table { size.max(self.content_sizes(id, &own).min) } else { size };
            return own;
        }
        // §7.3.1: where the parent has no size to offer, lines are at most as long as the page.
        let page = mode.logical_size(self.context.page.area.rect.size()).inline;
        let room = frame.sizing.containing_block_size.unwrap_or(frame.orthogonal_limit.min(page));
        self.resolve_inline_size(id, &mut own, Some(room), AutoSize::Fit(room));
        own
    }
}
