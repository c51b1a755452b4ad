//! The min-content and max-content sizes of a multi-column container.

use super::geometry::{ColumnGeometry, MOST_COLUMNS};
use crate::boxes::{BoxContent, BoxId};
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::frame::{ContainingBlock, Frame};
use crate::layout::intrinsic::ContentSizes;

/// What the content of columns asks for, and what the spanning elements among it do.
#[derive(Default)]
struct Parted {
    columns: ContentSizes,
    /// None if there is none.
    spanners: Option<ContentSizes>,
}

impl Layout<'_> {
    /// Without its `flow`, as if it were empty.
    pub(in crate::layout) fn multicol_sizes(
        &mut self,
        id: BoxId,
        flow: Option<BoxId>,
        within: &ContainingBlock,
    ) -> ContentSizes {
        let style = &self.context.tree[id].style;
        let count = i64::from(style.column_count().unwrap_or(1)).min(MOST_COLUMNS as i64);
        let gap = ColumnGeometry::gap(style, Px::ZERO);
        let across = |size: Px| (size + gap) * count - gap;
        let Parted { columns, spanners } =
            flow.map(|flow| self.parted_sizes(flow, &ContainingBlock::indefinite(within.mode))).unwrap_or_default();
        let mut sizes = match style.column_width() {
            Some(size) => ContentSizes { min: columns.min.min(size), max: across(columns.max.max(size)) },
            None => ContentSizes { min: across(columns.min), max: across(columns.max) },
        };
        sizes.include(spanners.unwrap_or_default());
        sizes
    }

    fn parted_sizes(&mut self, id: BoxId, within: &ContainingBlock) -> Parted {
        let tree = self.context.tree;
        let block = &tree[id];
        if block.style.spans_columns() {
            return Parted { columns: ContentSizes::default(), spanners: Some(self.contribution(id, within)) };
        }
        if let BoxContent::Blocks(children) = &block.content
            && block.style.is_in_flow()
            && !self.context.is_independent(id, within.mode)
        {
            let mut parted = Parted::default();
            for &child in children.iter().filter(|&&child| !tree[child].style.leaves_static_position()) {
                let own = self.parted_sizes(child, within);
                parted.columns.include(own.columns);
                if let Some(spanners) = own.spanners {
                    parted.spanners.get_or_insert_default().include(spanners);
                }
            }
            if parted.spanners.is_some() {
                let edges = Frame::new(&block.style, within).outer_inline_size();
                return Parted { columns: parted.columns.plus(edges), ..parted };
            }
        }
        Parted { columns: self.contribution(id, within), spanners: None }
    }
}
