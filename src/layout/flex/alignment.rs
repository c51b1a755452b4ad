//! Placing sized items on their lines, and the lines in the container (CSS Flexbox 1 §9.5, §9.6).

use std::ops::Range;
use std::sync::Arc;

use super::{FlexContainer, FlexItem, FlexLine};
use crate::fragment::{Allocation, SizingRule};
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::axis::{Axis, PerAxis, Side};
use crate::layout::items::{BaselineSource, ItemBand, Plan, PlannedItem, align_item};
use crate::layout::sharing::Shares;

/// Puts subjects one after the other from the `start` side, and gives their spans.
struct FlexStack {
    start: Side,
    extent: Px,
    next: Px,
    gap: Px,
}

impl FlexStack {
    fn push(&mut self, size: Px) -> Range<Px> {
        let span = self.next..self.next + size;
        self.next = span.end + self.gap;
        self.start.locate(span, self.extent)
    }
}

impl FlexContainer<'_> {
    /// §9.5 step 12: gives free space to `auto` margins, and else as `justify-content` says.
    fn justify(&self, items: &mut [FlexItem], main_size: Px) -> FlexStack {
        let axis = self.main.axis;
        let used: Px = items.iter().map(|item| item.main_size.size() + item.main_edges).sum();
        let mut free = main_size - used - self.main_gaps(items);
        let auto_sides = |item: &FlexItem| {
            let is_auto = axis.ends(item.frame.auto_margins);
            [Side::Low, Side::High].into_iter().filter(move |&side| is_auto[side])
        };
        let count = items.iter().flat_map(auto_sides).count();
        if count > 0 && free > Px::ZERO {
            let mut shares = Shares::new(std::mem::take(&mut free), count as f64);
            for item in &mut *items {
                for side in auto_sides(item) {
                    *axis.side_mut(&mut item.frame.margin, side) = shares.take(1.0);
                }
            }
        }
        let spread = self.main.distribute(self.style.justify_content(), free, items.len());
        let start = self.main.flex_start;
        FlexStack { start, extent: main_size, next: spread.outer[start], gap: self.main_gap + spread.between }
    }

    /// §9.6 step 16.
    fn line_spans(&self, lines: &[FlexLine], cross_size: Px) -> Vec<Range<Px>> {
        let free = cross_size - self.total_cross_size(lines);
        let spread = self.cross.distribute(self.style.align_content(), free, lines.len());
        let start = self.cross.flex_start;
        let mut stack =
            FlexStack { start, extent: cross_size, next: spread.outer[start], gap: self.cross_gap + spread.between };
        lines.iter().map(|line| stack.push(line.cross_size)).collect()
    }

    /// §8.5: the baseline of the line at the start or the end of the container.
    fn baseline(&self, lines: &[FlexLine], spans: &[Range<Px>], is_last: bool) -> Option<BaselineSource> {
        let end_of =
            |range: Range<usize>, is_reversed: bool| if is_last != is_reversed { range.last() } else { range.min() };
        let index = end_of(0..lines.len(), self.cross.flex_start != self.cross.start)?;
        let line = &lines[index];
        let shared = if self.is_row() { line.baselines.position(spans[index].clone(), is_last) } else { None };
        let item = end_of(line.items.clone(), self.main.flex_start != self.main.start);
        shared.map(BaselineSource::Shared).or(item.map(BaselineSource::Item))
    }

    /// The lines of a row break one after the other. Those of a column break side by side, between their items (§10).
    fn lanes(&self, lines: &[FlexLine], spans: &[Range<Px>], items: &[PlannedItem]) -> Vec<Vec<ItemBand>> {
        let in_block_order = |mut bands: Vec<ItemBand>, first: Side| {
            if first == Side::High {
                bands.reverse();
            }
            bands
        };
        if self.is_row() {
            let bands = lines.iter().zip(spans).map(|(line, span)| ItemBand::holding(span.clone(), line.items.clone()));
            return vec![in_block_order(bands.collect(), self.cross.flex_start)];
        }
        let band = |index: usize| {
            let rect = items[index].rect;
            let margin = items[index].frame.margin;
            ItemBand::holding(rect.block - margin.block_start..rect.block_end() + margin.block_end, index..index + 1)
        };
        lines.iter().map(|line| in_block_order(line.items.clone().map(band).collect(), self.main.flex_start)).collect()
    }
}

impl Layout<'_> {
    pub(super) fn align_lines(
        &mut self,
        container: &FlexContainer,
        mut items: Vec<FlexItem>,
        lines: &[FlexLine],
        main_size: Px,
        cross_size: Px,
    ) -> Plan {
        let spans = container.line_spans(lines, cross_size);
        let mut stacks: Vec<FlexStack> =
            lines.iter().map(|line| container.justify(&mut items[line.items.clone()], main_size)).collect();
        let mut planned = Vec::with_capacity(items.len());
        let mut items = items.into_iter();
        for ((line, span), stack) in lines.iter().zip(&spans).zip(&mut stacks) {
            for item in items.by_ref().take(line.items.len()) {
                planned.push(self.place_flex_item(container, item, stack, line, span.clone()));
            }
        }
        Plan {
            lanes: container.lanes(lines, &spans, &planned),
            items: planned,
            content_block_size: Px::ZERO,
            first_baseline: container.baseline(lines, &spans, false),
            last_baseline: container.baseline(lines, &spans, true),
            grid: None,
        }
    }

    fn place_flex_item(
        &mut self,
        container: &FlexContainer,
        item: FlexItem,
        stack: &mut FlexStack,
        line: &FlexLine,
        line_span: Range<Px>,
    ) -> PlannedItem {
        let (main, cross) = (container.main.axis, container.cross);
        let baseline = self.flex_item_baseline(container, &item);
        let FlexItem { id, style, mut frame, .. } = item;
        let mut spans = PerAxis::<Range<Px>>::default();
        let margin = main.ends(frame.margin);
        let outer = stack.push(margin.low + item.main_size.size() + main.sum(frame.edges()) + margin.high);
        spans[main] = outer.start + margin.low..outer.end - margin.high;
        let free = line.cross_size - item.cross_size - cross.axis.sum(frame.margin);
        let offset = match baseline {
            Some(baseline) => line.baselines.offset(baseline, free),
            None => cross.self_position(item.alignment, style).offset(free),
        };
        let start = line_span.start + align_item(&mut frame, cross, free, offset);
        spans[cross.axis] = start..start + item.cross_size;

        let is_main_horizontal = (main == Axis::Inline) != container.within.mode.is_vertical();
        let allocation = Allocation::FlexItem { main: item.main_size, cross: item.cross_steps, is_main_horizontal };
        frame.sizing.allocation = Some(Arc::new(allocation));
        frame.sizing.set_rule(SizingRule::Flex);
        frame.imposes_inline_size = container.is_row() || item.stretches;
        frame.grows = item.unsized_frame.block_size.is_none();
        let relative_offset = container.within.relative_offset(style);
        PlannedItem { id, frame, rect: spans.rect(), relative_offset, fills_band: item.stretches && container.is_row() }
    }
}
