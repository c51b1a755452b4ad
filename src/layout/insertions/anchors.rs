//! Finding the marks that inserted boxes have left in a flow.

use std::ops::Range;

use crate::boxes::{BoxId, InsertionArea};
use crate::fragment::{Extra, LogicalBox, LogicalFragment};
use crate::geom::Px;
use crate::layout::SLACK;
use crate::layout::context::LayoutContext;

#[derive(Clone, Debug)]
pub struct InsertionAnchor {
    pub id: BoxId,
    /// Where its line lies, from the start of the flow's room. It is empty for an anchor among blocks.
    pub line: Range<Px>,
    pub baseline: Option<Px>,
}

/// Whether the anchor of `id` is among these, and its line within `room`.
pub fn holds(anchors: &[InsertionAnchor], id: BoxId, room: Px) -> bool {
    anchors.iter().any(|anchor| anchor.id == id && (anchor.line.is_empty() || anchor.line.end <= room + SLACK))
}

/// Where a fragment stands in the flow.
#[derive(Clone, Copy)]
struct FlowPlace {
    start: Px,
    /// Set within a line, or a box of another writing mode: all in it stands where that does.
    whole: Option<(Px, Option<Px>)>,
}

impl LayoutContext<'_> {
    /// The anchors in a fragment of the boxes that a region of this kind takes. Their marks are set to `repeated`, so
    /// that no region around it takes them again.
    pub(in crate::layout) fn claim_anchors(
        &self,
        fragment: &mut LogicalBox,
        reference: InsertionArea,
    ) -> Vec<InsertionAnchor> {
        let mut anchors = Vec::new();
        self.claim_in(fragment, FlowPlace { start: fragment.rect.block, whole: None }, reference, &mut anchors);
        anchors
    }

    fn claim_in(
        &self,
        fragment: &mut LogicalBox,
        place: FlowPlace,
        reference: InsertionArea,
        out: &mut Vec<InsertionAnchor>,
    ) {
        if fragment.repeated {
            return;
        }
        if let Extra::StaticPosition(id) = fragment.extra {
            if self.tree.paged.insertions.get(&BoxId(id)).is_some_and(|own| own.reference <= reference) {
                let (size, baseline) = place.whole.unwrap_or_default();
                out.push(InsertionAnchor { id: BoxId(id), line: place.start..place.start + size, baseline });
                fragment.repeated = true;
            }
            return;
        }
        let mode = fragment.mode;
        for child in &mut fragment.children {
            let is_turned =
                matches!(child, LogicalFragment::Box(inner) if inner.mode != mode && !inner.children.is_empty());
            self.claim_child(child, place, is_turned, reference, out);
        }
    }

    fn claim_child(
        &self,
        child: &mut LogicalFragment,
        outer: FlowPlace,
        is_turned: bool,
        reference: InsertionArea,
        out: &mut Vec<InsertionAnchor>,
    ) {
        match child {
            LogicalFragment::Text(_) => {}
            LogicalFragment::Box(inner) => {
                let own = FlowPlace {
                    start: outer.start + inner.rect.block,
                    whole: is_turned.then_some((inner.rect.block_size, None)),
                };
                self.claim_in(inner, if outer.whole.is_some() { outer } else { own }, reference, out);
            }
            LogicalFragment::Line(line) => {
                let start = outer.start + line.rect.block;
                let own = FlowPlace { start, whole: Some((line.rect.block_size, Some(start + line.flow_baseline()))) };
                let place = if outer.whole.is_some() { outer } else { own };
                line.children.iter_mut().for_each(|child| self.claim_child(child, place, false, reference, out));
            }
        }
    }
}
