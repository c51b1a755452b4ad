//! The min-content and max-content inline sizes of a flex container (CSS Flexbox 1 §9.9), in the form that browsers
//! have found compatible with the web.

use super::{FlexContainer, FlexItem};
use crate::boxes::BoxId;
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::frame::Frame;
use crate::layout::intrinsic::ContentSizes;

impl Layout<'_> {
    pub(in crate::layout) fn flex_content_sizes(
        &mut self,
        id: BoxId,
        children: &[BoxId],
        frame: &Frame,
    ) -> ContentSizes {
        let tree = self.context.tree;
        let container = FlexContainer::new(&tree[id].style, frame, None);
        let mut widest = ContentSizes::default();
        let mut sum = ContentSizes::default().plus(-container.main_gap);
        for &child in children.iter().filter(|&&child| tree[child].style.is_in_flow()) {
            let mut item = self.unsized_item(&container, child);
            let own = self.contribution_in(child, &item.frame);
            widest.include(own);
            if !container.is_row() {
                continue;
            }
            let mut flexed = own;
            if item.style.flex_basis().definite(None).is_some() {
                // §9.9.3: an item keeps to its basis where it cannot flex away from it.
                self.find_base_size(&container, &mut item);
                for size in [&mut flexed.min, &mut flexed.max] {
                    let base = item.base_size + item.main_edges;
                    if *size > base && item.style.flex_grow() == 0.0 || *size < base && item.style.flex_shrink() == 0.0
                    {
                        *size = item.outer_hypothetical_main_size();
                    }
                }
            }
            sum = ContentSizes { min: sum.min + flexed.min, max: sum.max + flexed.max }.plus(container.main_gap);
        }
        let ContentSizes { min, max } = match (container.is_row(), container.is_multi_line) {
            (true, false) => sum,
            (true, true) => ContentSizes { min: widest.min, max: sum.max },
            (false, false) => widest,
            (false, true) => ContentSizes { min: widest.min, max: self.inline_size_of_lines(&container, children) },
        };
        ContentSizes { min: min.non_negative(), max: max.max(min).non_negative() }
    }

    /// §9.9.2: the room that the lines of a wrapping column take side by side.
    fn inline_size_of_lines(&mut self, container: &FlexContainer, children: &[BoxId]) -> Px {
        let items = self.flex_items(container, children);
        let mut lines = container.collect_lines(&items);
        for line in &mut lines {
            let contribution = |item: &FlexItem| self.contribution_in(item.id, &item.unsized_frame).max;
            line.cross_size = items[line.items.clone()].iter().map(contribution).max().unwrap_or_default();
        }
        container.total_cross_size(&lines)
    }
}
