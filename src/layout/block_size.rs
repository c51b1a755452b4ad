//! The block sizes that depend on a box's inline size or on its content (CSS Sizing 3 §3.2, CSS Sizing 4 §5).

use super::Layout;
use super::axis::Axis;
use super::frame::{Frame, clamp};
use super::intrinsic::ContentSizes;
use super::replaced::NaturalSizes;
use crate::boxes::{BoxContent, BoxId};
use crate::geom::Px;
use crate::style::SizeValue;

impl Layout<'_> {
    /// Adds what can be known of the block size once the frame has its inline size.
    pub(super) fn complete_block_size(&mut self, id: BoxId, frame: &mut Frame) {
        let block = &self.context.tree[id];
        let values = Axis::Block.sizes(&block.style, frame.mode);
        if (values.min.is_content_keyword() || values.max.is_content_keyword())
            && !matches!(block.content, BoxContent::Table(_))
        {
            self.resolve_content_limits(id, frame);
        }
        if frame.block_size.is_some() {
            return;
        }
        if let BoxContent::Replaced(_) = block.content {
            let size = self.content_based_block_sizes(id, frame).max;
            return frame.set_block_size(size);
        }
        if let Some(ratio) = self.context.ratio(id, frame) {
            let mut size = ratio.block_size_for(frame.inline_size);
            // §5.2.2: content may make the box taller.
            let may_grow = values.min.is_auto()
                && !block.style.is_scroll_container()
                && !(values.preferred.has_percentage() && self.context.habits.percentage_drops_automatic_minimum);
            let is_orthogonal = self.context.is_orthogonal(id, frame.mode);
            if may_grow && is_orthogonal {
                size = size.max(self.content_block_sizes(id, frame).min);
            }
            frame.set_block_size(size);
            if may_grow && !is_orthogonal {
                frame.min_block_size = frame.block_size.take().unwrap_or_default();
            }
        }
        if frame.block_size.is_none()
            && !self.context.is_orthogonal(id, frame.mode)
            && let Some(size) = self.contained_block_size(id, frame)
        {
            frame.block_size = Some(clamp(size, frame.min_block_size, frame.max_block_size).0);
        }
    }

    /// Resolves `min-content`, `max-content` and `fit-content` as limits of the block size.
    fn resolve_content_limits(&mut self, id: BoxId, frame: &mut Frame) {
        let values = Axis::Block.sizes(&self.context.tree[id].style, frame.mode);
        let base = frame.sizing.containing_block_size;
        let [min, max] = [values.min, values.max].map(|value| self.specified_block_size(id, frame, value, base));
        frame.min_block_size = min.unwrap_or_default();
        frame.max_block_size = max.unwrap_or(Px::MAX).max(frame.min_block_size);
        if let Some(size) = frame.block_size {
            let (size, limit) = clamp(size, frame.min_block_size, frame.max_block_size);
            frame.block_size = Some(size);
            frame.sizing.block_clamp = limit.or(frame.sizing.block_clamp);
        }
    }

    /// The block size of the content box that a value of `height`, or of one of its limits, stands for.
    pub(super) fn specified_block_size(
        &mut self,
        id: BoxId,
        frame: &Frame,
        value: &SizeValue,
        base: Option<Px>,
    ) -> Option<Px> {
        let room = base.map(|base| (base - frame.margin.block_sum() - frame.edges().block_sum()).non_negative());
        let room = match value {
            SizeValue::Auto => return None,
            SizeValue::Length(length) => {
                let edges = frame.sizing_edges(&self.context.tree[id].style).block;
                return Some((length.definite(base)? - edges).non_negative());
            }
            SizeValue::Stretch => return room,
            SizeValue::MinContent => Px::ZERO,
            SizeValue::MaxContent => Px::MAX,
            SizeValue::FitContent => room.unwrap_or(Px::MAX),
        };
        Some(self.content_based_block_sizes(id, frame).fit(room))
    }

    /// §5.2.1: what `max-width` allows the block size of a box with a ratio. Percentages refer to `base`.
    pub(super) fn transferred_max_block_size(&mut self, id: BoxId, frame: &Frame, base: Option<Px>) -> Px {
        let Some(ratio) = self.context.ratio(id, frame) else { return Px::MAX };
        let max = self.context.tree[id].style.logical(frame.mode).max_inline_size();
        self.specified_inline_size(id, frame, max, base, Px::MAX).map_or(Px::MAX, |size| ratio.block_size_for(size))
    }

    /// The block size that a ratio gives, or else [`Layout::content_block_sizes`].
    pub(super) fn content_based_block_sizes(&mut self, id: BoxId, frame: &Frame) -> ContentSizes {
        match self.context.ratio(id, frame) {
            Some(ratio) => ContentSizes::both(ratio.block_size_for(frame.inline_size)),
            None => self.content_block_sizes(id, frame),
        }
    }

    /// The block size of a box's contents at the frame's inline size. Only an orthogonal box has two different ones.
    pub(super) fn content_block_sizes(&mut self, id: BoxId, frame: &Frame) -> ContentSizes {
        let block = &self.context.tree[id];
        if self.context.is_orthogonal(id, frame.mode) {
            let own = self.frame_in_own_mode(id, frame);
            return self.content_sizes(id, &own);
        }
        if let Some(size) = self.contained_block_size(id, frame) {
            return ContentSizes::both(size);
        }
        ContentSizes::both(match &block.content {
            BoxContent::Replaced(replaced) => NaturalSizes::new(&block.style, replaced, frame.mode).block_size(),
            BoxContent::Items(children) => {
                self.plan(id, children, &frame.with_edges_in(block.style.writing_mode())).content_block_size
            }
            _ => {
                let mut open = Frame { block_size: None, ..frame.clone() };
                open.remove_block_limits();
                self.measured(id, &open).block_size - frame.edges().block_sum()
            }
        })
    }

    /// CSS Containment 2 §3.1: the block size of a box that is sized as if it were empty.
    fn contained_block_size(&mut self, id: BoxId, frame: &Frame) -> Option<Px> {
        let block = &self.context.tree[id];
        if !block.style.contain().size || matches!(block.content, BoxContent::Table(_) | BoxContent::Replaced(_)) {
            return None;
        }
        Some(block.style.logical(frame.mode).contain_intrinsic_block_size().unwrap_or_else(|| match block.content {
            BoxContent::Items(_) if block.style.display().is_grid() => {
                self.plan_grid(id, &[], &frame.with_edges_in(block.style.writing_mode())).content_block_size
            }
            _ => Px::ZERO,
        }))
    }

    /// The block size of the unbroken border box. It is measured only if the frame does not say.
    pub(super) fn border_block_size(&mut self, id: BoxId, frame: &Frame) -> Px {
        match frame.block_size {
            Some(size) if !matches!(self.context.tree[id].content, BoxContent::Table(_)) => {
                size + frame.edges().block_sum()
            }
            _ => self.measured(id, frame).block_size,
        }
    }

    /// The block sizes that a box's margin box asks of a parent that has none yet.
    pub(super) fn block_contribution(&mut self, id: BoxId, frame: &Frame) -> ContentSizes {
        let preferred = self.context.tree[id].style.logical(frame.mode).block_size();
        let is_flexible = !matches!(preferred, SizeValue::MinContent | SizeValue::MaxContent);
        if frame.block_size.is_none() && is_flexible && self.context.is_orthogonal(id, frame.mode) {
            let ContentSizes { min, max } = self.content_block_sizes(id, frame);
            let [min, max] = [min, max].map(|size| clamp(size, frame.min_block_size, frame.max_block_size).0);
            return ContentSizes { min, max }.plus(frame.margin.block_sum() + frame.edges().block_sum());
        }
        ContentSizes::both(self.border_block_size(id, frame) + frame.margin.block_sum())
    }
}
