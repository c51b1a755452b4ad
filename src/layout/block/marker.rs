//! Outside list markers, which stand on their item's first baseline (CSS Lists 3 §3.5).

use super::flow::{BlockContainer, Flow};
use crate::boxes::BoxId;
use crate::fragment::{LogicalBox, LogicalFragment};
use crate::geom::{LogicalPoint, Px, WritingMode};
use crate::layout::frame::{AutoSize, ContainingBlock};
use crate::layout::{Baselines, Layout};

pub struct Marker {
    fragment: Box<LogicalBox>,
    ascent: Px,
    /// The flow's first baseline before the item started.
    earlier_baseline: Option<Px>,
}

impl Layout<'_> {
    pub(super) fn start_marker(&mut self, id: BoxId, mode: WritingMode, flow: &mut Flow) -> Marker {
        let frame = self.frame(id, &ContainingBlock::indefinite(mode), AutoSize::Fit(Px::MAX));
        let laid = self.unbroken(id, &frame);
        let mut fragment = laid.fragment;
        let ascent = laid.baselines.first.unwrap_or(fragment.rect.block_size);
        // A marker is no line of the document: its text stands directly in its box.
        fragment.children = std::mem::take(&mut fragment.children).into_iter().flat_map(dissolve_line).collect();
        flow.marker_ascent = flow.marker_ascent.max(Some(ascent));
        Marker { fragment, ascent, earlier_baseline: flow.baselines.first.take() }
    }

    /// Leaves a marker for a later fragment, which has the item's first line.
    pub(super) fn withdraw_marker(&mut self, marker: Marker, flow: &mut Flow) {
        flow.baselines.first = marker.earlier_baseline;
        flow.marker_ascent = None;
    }

    pub(super) fn place_marker(&mut self, marker: Marker, flow: &mut Flow, item: &mut BlockContainer) {
        let Marker { mut fragment, ascent, earlier_baseline } = marker;
        if flow.baselines.first.is_none() {
            // An item with no line is as tall as its marker.
            let block_start = flow.pinned.unwrap_or(item.origin.block);
            if flow.pinned.is_some() || flow.block_offset < block_start + fragment.rect.block_size {
                flow.move_to(block_start + fragment.rect.block_size);
            }
            flow.baselines.extend(Baselines::both(ascent), block_start);
        }
        let block_offset = flow.baselines.first.unwrap_or_default() - ascent;
        let opening = flow.floats.opening(block_offset, fragment.rect.block_size, item.span());
        let inline_offset = if item.containing_block.rtl {
            opening.line_right + item.end_edge
        } else {
            opening.line_left - (item.inline_offset - item.origin.inline) - fragment.rect.inline_size
        };
        fragment.rect = fragment.rect.translate(LogicalPoint::new(inline_offset, block_offset) - item.origin);
        item.children.insert(0, LogicalFragment::Box(fragment));
        flow.baselines.first = earlier_baseline.or(flow.baselines.first);
        flow.marker_ascent = None;
    }
}

fn dissolve_line(fragment: LogicalFragment) -> Vec<LogicalFragment> {
    let LogicalFragment::Line(mut line) = fragment else { return vec![fragment] };
    let origin = line.rect.origin();
    for child in &mut line.children {
        child.reorient(line.mode.line_relative(), line.mode, line.rect.size());
        child.translate(origin);
    }
    line.children
}
