//! The cross sizes of items and lines (CSS Flexbox 1 §9.4).

use super::{FlexContainer, FlexItem, FlexLine};
use crate::fragment::{Reason, Steps};
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::frame::{AutoSize, Frame};
use crate::layout::items::ItemBaseline;
use crate::layout::sharing::Shares;

impl FlexContainer<'_> {
    /// Steps 9 and 15: makes the lines fill the container's inner cross size.
    pub(super) fn stretch_lines(&self, lines: &mut [FlexLine], cross_size: Px) {
        if let (false, [line]) = (self.is_multi_line, &mut *lines) {
            if line.cross_size != cross_size {
                line.sized_by = None;
            }
            line.cross_size = cross_size;
            line.unstretched_size = cross_size;
        } else if self.stretches_lines() {
            let mut shares =
                Shares::new((cross_size - self.total_cross_size(lines)).non_negative(), lines.len() as f64);
            lines.iter_mut().for_each(|line| line.cross_size += shares.take(1.0));
        }
    }

    /// Whether percentages inside an item of a column can refer to its main size (§9.8).
    fn is_main_size_definite(&self, item: &FlexItem) -> bool {
        self.within.block_size.is_some() || !item.is_content_based || item.style.aspect_ratio().ratio.is_some()
    }
}

impl Layout<'_> {
    /// Steps 7 and 8.
    pub(super) fn size_line(&mut self, container: &FlexContainer, items: &mut [FlexItem], line: &mut FlexLine) {
        for item in items {
            self.find_hypothetical_cross_size(container, item);
            let mut needed = item.cross_size + container.cross.axis.sum(item.frame.margin);
            if let Some(baseline) = self.flex_item_baseline(container, item) {
                line.baselines.include(baseline);
                needed = line.baselines.extent(baseline.side);
            }
            if needed > line.cross_size {
                line.cross_size = needed;
                line.sized_by = Some(self.context.tree[item.id].source);
            }
        }
        line.unstretched_size = line.cross_size;
    }

    pub(super) fn flex_item_baseline(&mut self, container: &FlexContainer, item: &FlexItem) -> Option<ItemBaseline> {
        self.item_baseline(item.id, &item.frame, container.cross, item.alignment, container.style)
    }

    fn find_hypothetical_cross_size(&mut self, container: &FlexContainer, item: &mut FlexItem) {
        let content_size = if container.is_row() {
            item.frame.inline_size = item.main_size.size();
            self.complete_block_size(item.id, &mut item.frame);
            if item.stretches && item.frame.block_size.is_some() {
                self.leave_room_for_captions(item.id, &mut item.frame);
            }
            item.cross_size = self.border_block_size(item.id, &item.frame);
            item.cross_size - item.frame.edges().block_sum()
        } else {
            self.size_in_column(container, item, container.auto_inline_size(item));
            item.frame.inline_size
        };
        let preferred = container.cross.axis.sizes(item.style, container.within.mode).preferred;
        let base = if container.is_row() { container.within.block_size } else { container.inline_size };
        let reason = match preferred.definite(base) {
            _ if container.known_cross_size(item).is_some() => Reason::Line(None),
            Some(_) => Reason::PreferredSize,
            None => Reason::Content,
        };
        item.cross_steps = Steps::starting(content_size, reason);
    }

    /// Gives an item of a column its main size, and the inline size that goes with it.
    fn size_in_column(&mut self, container: &FlexContainer, item: &mut FlexItem, auto: AutoSize) {
        let size = item.main_size.size();
        let mut frame = Frame {
            block_size: Some(size),
            percent_base: container.is_main_size_definite(item).then_some(size),
            ..item.unsized_frame.clone()
        };
        self.set_inline_size(item.id, &mut frame, container.inline_size, auto);
        self.leave_room_for_captions(item.id, &mut frame);
        item.cross_size = frame.border_inline_size();
        item.frame = frame;
    }

    /// Step 11.
    pub(super) fn fit_to_line(&mut self, container: &FlexContainer, item: &mut FlexItem, line: &FlexLine) {
        if item.stretches && container.known_cross_size(item).is_none() {
            self.stretch_item(container, item, line);
        } else if !container.is_row() && container.is_multi_line && !item.alignment.is_baseline() {
            // What shrinks to fit does so in its line, which may be wider than the container.
            self.size_in_column(container, item, AutoSize::Fit(line.cross_size));
            item.cross_steps.record(item.frame.inline_size, Reason::Content);
        }
    }

    fn stretch_item(&mut self, container: &FlexContainer, item: &mut FlexItem, line: &FlexLine) {
        let axis = container.cross.axis;
        if container.is_row() {
            item.frame = Frame { inline_size: item.frame.inline_size, ..item.unsized_frame.clone() };
            item.frame.stretch_block_size(line.cross_size);
            self.complete_block_size(item.id, &mut item.frame);
            self.leave_room_for_captions(item.id, &mut item.frame);
            item.cross_size = self.border_block_size(item.id, &item.frame);
        } else {
            self.size_in_column(container, item, AutoSize::Stretch(line.cross_size));
        }

        let edges = axis.sum(item.frame.edges());
        let inner = |outer: Px| (outer - edges - axis.sum(item.frame.margin)).non_negative();
        let size = item.cross_size - edges;
        let stretched = inner(line.cross_size);
        item.cross_steps.record(inner(line.unstretched_size), Reason::Line(line.sized_by));
        item.cross_steps.record(stretched, Reason::Stretched);
        item.cross_steps.record(size, if size < stretched { Reason::MaximumSize } else { Reason::MinimumSize });
    }
}
