//! Outside list markers, which stand on their item's first baseline (CSS Lists 3 §3.5).

use super::flow::{Container, Flow};
use crate::boxes::BoxId;
use crate::fragment::{BoxFragment, Fragment};
use crate::geom::{Point, Px};
use crate::layout::frame::{AutoWidth, ContainingBlock};
use crate::layout::{Baselines, Layout};

pub struct Marker {
    fragment: Box<BoxFragment>,
    ascent: Px,
    /// The flow's first baseline before the item started.
    earlier_baseline: Option<Px>,
}

impl Layout<'_> {
    pub(super) fn start_marker(&mut self, id: BoxId, flow: &mut Flow) -> Marker {
        let frame = self.frame(id, &ContainingBlock::of_width(Px::ZERO), AutoWidth::Fit(Px::MAX));
        let laid = self.unbroken(id, &frame);
        let mut fragment = laid.fragment;
        let ascent = laid.baselines.first.unwrap_or(fragment.rect.height);
        // A marker is no line of the document: its text stands directly in its box.
        fragment.children = std::mem::take(&mut fragment.children).into_iter().flat_map(dissolve_line).collect();
        flow.marker_ascent = flow.marker_ascent.max(Some(ascent));
        Marker { fragment, ascent, earlier_baseline: flow.baselines.first.take() }
    }

    pub(super) fn place_marker(&mut self, marker: Marker, flow: &mut Flow, item: &mut Container) {
        let Marker { mut fragment, ascent, earlier_baseline } = marker;
        if flow.baselines.first.is_none() {
            // An item with no line is as tall as its marker.
            let top = flow.pinned.unwrap_or(item.origin.y);
            if flow.pinned.is_some() || flow.y < top + fragment.rect.height {
                flow.move_to(top + fragment.rect.height);
            }
            flow.baselines.extend(Baselines::both(ascent), top);
        }
        let y = flow.baselines.first.unwrap_or_default() - ascent;
        let opening = flow.floats.opening(y, fragment.rect.height, item.span());
        let x = if item.containing_block.rtl {
            opening.right + item.end_edge
        } else {
            opening.left - (item.x - item.origin.x) - fragment.rect.width
        };
        fragment.rect = fragment.rect.translate(Point::new(x, y) - item.origin);
        item.children.insert(0, Fragment::Box(fragment));
        flow.baselines.first = earlier_baseline.or(flow.baselines.first);
        flow.marker_ascent = None;
    }
}

fn dissolve_line(fragment: Fragment) -> Vec<Fragment> {
    let Fragment::Line(mut line) = fragment else { return vec![fragment] };
    let origin = line.rect.origin();
    line.children.iter_mut().for_each(|child| child.translate(origin));
    line.children
}
