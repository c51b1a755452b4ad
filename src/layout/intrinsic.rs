//! Min-content and max-content widths (CSS Sizing 3 §5), which shrink-to-fit, tables, flex and grid need.

use super::Layout;
use super::block::FloatWidths;
use super::caches::Constraints;
use super::context::LayoutContext;
use super::frame::{AutoSize, ContainingBlock, Frame};
use crate::boxes::{BoxContent, BoxId, InlineItem};
use crate::geom::{Px, WritingMode};
use crate::style::{Display, FlexWrap, Float};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ContentSizes {
    pub min: Px,
    pub max: Px,
}

impl ContentSizes {
    pub fn both(size: Px) -> ContentSizes {
        ContentSizes { min: size, max: size }
    }

    /// The shrink-to-fit width (CSS 2.1 §10.3.5).
    pub fn fit(self, available: Px) -> Px {
        available.min(self.max).max(self.min)
    }

    pub fn include(&mut self, other: ContentSizes) {
        self.min = self.min.max(other.min);
        self.max = self.max.max(other.max).max(self.min);
    }

    pub fn plus(self, length: Px) -> ContentSizes {
        ContentSizes { min: self.min + length, max: self.max + length }
    }
}

impl LayoutContext<'_> {
    /// §5.2.2: an image sized by a percentage can be squeezed to nothing.
    pub(super) fn is_compressible(&self, id: BoxId, mode: WritingMode) -> bool {
        let style = self.tree[id].style.logical(mode);
        matches!(self.tree[id].content, BoxContent::Replaced(_))
            && (style.inline_size().has_percentage() || style.max_inline_size().has_percentage())
    }
}

impl Layout<'_> {
    /// The sizes of a box's contents in the frame's inline axis. The frame's own inline size plays no part.
    pub(super) fn content_sizes(&mut self, id: BoxId, frame: &Frame) -> ContentSizes {
        if self.context.is_orthogonal(id, frame.mode) {
            let style = &self.context.tree[id].style;
            return ContentSizes::both(match style.contain().size {
                true => style.logical(frame.mode).contain_intrinsic_inline_size().unwrap_or_default(),
                false => self.orthogonal_content_size(id, frame),
            });
        }
        let block = &self.context.tree[id];
        let key = match block.style.display().is_grid() {
            // The limits of a grid's size, which may be percentages, decide how often its columns are repeated.
            true => (id, Constraints::of(&Frame { inline_size: frame.sizing.containing_inline_size, ..frame.clone() })),
            false => (id, Constraints::intrinsic(frame)),
        };
        if let Some(&sizes) = self.caches.content_sizes.get(&key) {
            return sizes;
        }
        // Percentage block sizes can give images their inline sizes.
        let within = &ContainingBlock {
            mode: block.style.writing_mode(),
            inline_size: Px::ZERO,
            ..frame.containing_block(&block.style)
        };
        let containment = block.style.contain();
        let mut sizes = match &block.content {
            BoxContent::Table(table) => self.table_sizes(id, table, within),
            _ if containment.size || containment.inline_size => self.contained_sizes(id, frame, within),
            BoxContent::Blocks(children) => self.block_container_sizes(children, within),
            BoxContent::Inline(_) => self.inline_content_sizes(id, within),
            BoxContent::Replaced(_) => ContentSizes::default(),
            BoxContent::Items(items) => self.item_content_sizes(id, items, &frame.with_edges_in(within.mode)),
            BoxContent::Columns(flow) => self.multicol_sizes(id, Some(*flow), within),
            BoxContent::Math(math) => ContentSizes::both(self.formula_width(id, math)),
            BoxContent::Rows(rows) => ContentSizes { min: rows.width, max: rows.width },

            BoxContent::Annotated(_) => ContentSizes::default(),
        };
        if let Some(legend) = block.legend {
            sizes.include(self.contribution(legend, within));
        }
        // A table asks each cell once, and keeps the result by column.
        if block.style.display() != Display::TableCell {
            self.caches.content_sizes.insert(key, sizes);
        }
        sizes
    }

    /// CSS Containment 2 §3.1: the sizes of a box as if it were empty.
    fn contained_sizes(&mut self, id: BoxId, frame: &Frame, within: &ContainingBlock) -> ContentSizes {
        let block = &self.context.tree[id];
        match (block.style.logical(frame.mode).contain_intrinsic_inline_size(), &block.content) {
            (Some(size), _) => ContentSizes::both(size),
            (None, BoxContent::Items(_)) => self.item_content_sizes(id, &[], &frame.with_edges_in(within.mode)),
            (None, BoxContent::Columns(_)) => self.multicol_sizes(id, None, within),
            (None, _) => ContentSizes::default(),
        }
    }

    /// The sizes that a box's margin box asks of a parent that has no inline size yet.
    pub(super) fn contribution(&mut self, id: BoxId, within: &ContainingBlock) -> ContentSizes {
        let frame = self.edges_and_block_sizes(id, within);
        self.contribution_in(id, &frame)
    }

    /// The same for a box that has its edges and its block sizes.
    pub(super) fn contribution_in(&mut self, id: BoxId, frame: &Frame) -> ContentSizes {
        let mut frame = Frame { inline_size: Px::ZERO, ..frame.clone() };
        let edges = frame.outer_inline_size();
        let [mut min, max] = [Px::ZERO, Px::MAX].map(|room| {
            self.set_inline_size(id, &mut frame, None, AutoSize::Fit(room));
            frame.inline_size
        });
        if self.context.is_compressible(id, frame.mode) {
            let least = self.context.tree[id].style.logical(frame.mode).min_inline_size();
            min = self.specified_inline_size(id, &frame, least, Some(Px::ZERO), Px::ZERO).unwrap_or_default();
        }
        ContentSizes { min, max }.plus(edges)
    }

    /// Whether giving a box a block size can change its contribution in the inline axis of `mode`.
    pub(super) fn follows_block_size(&self, id: BoxId, mode: WritingMode) -> bool {
        let tree = self.context.tree;
        let block = &tree[id];
        let inherits_size = |child: BoxId| {
            let takes_it = tree[child].source.anonymous || tree[child].style.logical(mode).has_percent_block_size();
            (takes_it || self.context.is_orthogonal(child, mode)) && self.follows_block_size(child, mode)
        };
        block.style.aspect_ratio().ratio.is_some() || self.context.is_orthogonal(id, mode) || match &block.content {
            BoxContent::Replaced(_) => true,
            BoxContent::Blocks(children) => children.iter().any(|&child| inherits_size(child)),
            BoxContent::Inline(content) => content.items.iter().any(
                |item| matches!(item, InlineItem::Atomic(child) | InlineItem::Float(child) if inherits_size(*child)),
            ),
            BoxContent::Items(children) => {
                let wraps = block.style.flex_wrap() != FlexWrap::Nowrap || block.style.grid_auto_flow().column;
                wraps || children.iter().any(|&child| self.follows_block_size(child, mode))
            }
            _ => false,
        }
    }

    fn block_container_sizes(&mut self, children: &[BoxId], within: &ContainingBlock) -> ContentSizes {
        let mut sizes = ContentSizes::default();
        let mut floats = FloatWidths::default();
        for &id in children {
            let style = &self.context.tree[id].style;
            if style.leaves_static_position() {
                continue;
            }
            let child = self.contribution(id, within);
            floats.clear(self.context.cleared_sides(style));
            let max = match style.float() {
                Float::Left | Float::Right | Float::Inside | Float::Outside => {
                    floats.add(self.context.float_side(style), child.max);
                    floats.sum()
                }
                _ => {
                    // Its margins may lie under the floats.
                    let margin = within.margins_on_page(style, self.context.page.is_left).map(Px::non_negative);
                    let FloatWidths { line_left, line_right } = std::mem::take(&mut floats);
                    let beside =
                        (line_left - margin.line_left).non_negative() + (line_right - margin.line_right).non_negative();
                    if self.context.is_independent(id, within.mode) { beside + child.max } else { child.max }
                }
            };
            sizes.include(ContentSizes { min: child.min, max });
        }
        sizes
    }
}
