//! Min-content and max-content widths (CSS Sizing 3 §5), which shrink-to-fit, tables, flex and grid need.

use super::Layout;
use super::block::cleared_sides;
use super::caches::Constraints;
use super::context::Context;
use super::frame::{AutoSize, ContainingBlock, Frame};
use crate::boxes::{BoxId, Content};
use crate::geom::{Px, WritingMode};
use crate::style::{Display, Float};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ContentSizes {
    pub min: Px,
    pub max: Px,
}

impl ContentSizes {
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

impl Context<'_> {
    /// §5.2.2: an image sized by a percentage can be squeezed to nothing.
    pub(super) fn is_compressible(&self, id: BoxId, mode: WritingMode) -> bool {
        let style = self.tree[id].style.logical(mode);
        matches!(self.tree[id].content, Content::Replaced(_))
            && (style.inline_size().has_percentage() || style.max_inline_size().has_percentage())
    }
}

impl Layout<'_> {
    /// The sizes of a box's contents in the frame's inline axis. The frame's own inline size plays no part.
    pub(super) fn content_sizes(&mut self, id: BoxId, frame: &Frame) -> ContentSizes {
        if self.context.is_orthogonal(id, frame.mode) {
            let size = self.orthogonal_content_size(id, frame);
            return ContentSizes { min: size, max: size };
        }
        let key = (id, Constraints::intrinsic(frame));
        if let Some(&sizes) = self.caches.content_sizes.get(&key) {
            return sizes;
        }
        let block = &self.context.tree[id];
        // Percentage block sizes can give images their inline sizes.
        let within = &ContainingBlock {
            mode: block.style.writing_mode(),
            inline_size: Px::ZERO,
            ..frame.containing_block(&block.style)
        };
        let sizes = match &block.content {
            Content::Blocks(children) => self.block_container_sizes(children, within),
            Content::Inline(_) => self.inline_content_sizes(id, within),
            Content::Replaced(_) => ContentSizes::default(),
            Content::Table(table) => self.table_sizes(id, table, within),
            Content::Items(items) => self.container_sizes(id, items, within),
            Content::Columns(parts) => self.multicol_sizes(id, parts, within),
            Content::Rows(rows) => ContentSizes { min: rows.width, max: rows.width },

            Content::Ruby(base, annotation) => {
                let within = &ContainingBlock::indefinite(within.mode);
                let max = self.contribution(*base, within).max.max(self.contribution(*annotation, within).max);
                ContentSizes { min: max, max }
            }
        };
        // A table asks each cell once, and keeps the result by column.
        if block.style.display() != Display::TableCell {
            self.caches.content_sizes.insert(key, sizes);
        }
        sizes
    }

    /// The sizes that a box's margin box asks of a parent that has no inline size yet.
    pub(super) fn contribution(&mut self, id: BoxId, within: &ContainingBlock) -> ContentSizes {
        let style = self.context.tree[id].style.logical(within.mode);
        let start = self.edges_and_block_sizes(id, within);
        let [min, max] = [Px::ZERO, Px::MAX].map(|room| {
            let mut frame = start.clone();
            self.resolve_inline_size(id, &mut frame, None, AutoSize::Fit(room));
            frame.outer_inline_size()
        });
        if self.context.is_compressible(id, within.mode) {
            return ContentSizes {
                min: start.outer_inline_size() + style.min_inline_size().definite(None).unwrap_or_default(),
                max,
            };
        }
        ContentSizes { min, max }
    }

    fn block_container_sizes(&mut self, children: &[BoxId], within: &ContainingBlock) -> ContentSizes {
        let mut sizes = ContentSizes::default();
        // The floats that could stand side by side here.
        let (mut line_left, mut line_right) = (Px::ZERO, Px::ZERO);
        for &id in children {
            let style = &self.context.tree[id].style;
            if style.leaves_static_position() {
                continue;
            }
            let child = self.contribution(id, within);
            let clears = cleared_sides(style);
            line_left = if clears.line_left { Px::ZERO } else { line_left };
            line_right = if clears.line_right { Px::ZERO } else { line_right };
            let max = match style.float() {
                Float::Left | Float::Right => {
                    *(if style.float() == Float::Left { &mut line_left } else { &mut line_right }) +=
                        child.max.non_negative();
                    line_left + line_right
                }
                _ => {
                    // Its margins may lie under the floats.
                    let margin = within.margins(style).map(Px::non_negative);
                    let floats = (std::mem::take(&mut line_left) - margin.line_left).non_negative()
                        + (std::mem::take(&mut line_right) - margin.line_right).non_negative();
                    if self.context.is_independent(id, within.mode) { floats + child.max } else { child.max }
                }
            };
            sizes.include(ContentSizes { min: child.min, max });
        }
        sizes
    }
}
