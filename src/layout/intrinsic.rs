//! Min-content and max-content widths (CSS Sizing 3 §5), which shrink-to-fit, tables, flex and grid need.

use super::Layout;
use super::block::cleared_sides;
use super::frame::{AutoWidth, ContainingBlock};
use crate::boxes::{BoxId, Content};
use crate::geom::Px;
use crate::style::{Display, Float};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Widths {
    pub min: Px,
    pub max: Px,
}

impl Widths {
    /// The shrink-to-fit width (CSS 2.1 §10.3.5).
    pub fn fit(self, available: Px) -> Px {
        available.min(self.max).max(self.min)
    }

    pub fn include(&mut self, other: Widths) {
        self.min = self.min.max(other.min);
        self.max = self.max.max(other.max).max(self.min);
    }

    pub fn plus(self, length: Px) -> Widths {
        Widths { min: self.min + length, max: self.max + length }
    }
}

impl Layout<'_> {
    /// The widths of a box's contents. Percentage heights inside it, which can give images their widths, refer to
    /// `height`.
    pub(super) fn content_widths(&mut self, id: BoxId, height: Option<Px>) -> Widths {
        if let Some(&widths) = self.widths.get(&(id, height)) {
            return widths;
        }
        let block = &self.tree[id];
        let widths = match &block.content {
            Content::Blocks(children) => self.block_widths(children, height),
            Content::Inline(_) => self.inline_widths(id, height),
            Content::Replaced(_) => Widths::default(),
            Content::Table(table) => self.table_widths(id, table),
            Content::Items(items) => self.item_widths(id, items, height),
            Content::Columns(parts) => self.column_widths(id, parts),
            Content::Rows(rows) => Widths { min: rows.width, max: rows.width },
            Content::Turned(content) => self.turned_widths(*content, height),
            Content::Ruby(base, annotation) => {
                let max = self.contribution(*base, None).max.max(self.contribution(*annotation, None).max);
                Widths { min: max, max }
            }
        };
        // A table asks each cell once, and keeps the result by column.
        if block.style.display() != Display::TableCell {
            self.widths.insert((id, height), widths);
        }
        widths
    }

    /// The widths that a box's margin box asks of its parent.
    pub(super) fn contribution(&mut self, id: BoxId, height: Option<Px>) -> Widths {
        let block = &self.tree[id];
        let start = self.edges_and_heights(id, &ContainingBlock { height, ..ContainingBlock::of_width(Px::ZERO) });
        let [min, max] = [Px::ZERO, Px::MAX].map(|room| {
            let mut frame = start.clone();
            self.resolve_width(id, &mut frame, None, AutoWidth::Fit(room));
            frame.outer_width()
        });
        if self.is_compressible(id) {
            return Widths {
                min: start.outer_width() + block.style.min_width().definite(None).unwrap_or_default(),
                max,
            };
        }
        Widths { min, max }
    }

    /// §5.2.2: an image sized by a percentage can be squeezed to nothing.
    pub(super) fn is_compressible(&self, id: BoxId) -> bool {
        let block = &self.tree[id];
        matches!(block.content, Content::Replaced(_))
            && (block.style.width().has_percentage() || block.style.max_width().has_percentage())
    }

    fn block_widths(&mut self, children: &[BoxId], height: Option<Px>) -> Widths {
        let mut widths = Widths::default();
        // The floats that could stand side by side here.
        let (mut left, mut right) = (Px::ZERO, Px::ZERO);
        for &id in children {
            let style = &self.tree[id].style;
            if style.leaves_static_position() {
                continue;
            }
            let child = self.contribution(id, height);
            let clears = cleared_sides(style);
            left = if clears.left { Px::ZERO } else { left };
            right = if clears.right { Px::ZERO } else { right };
            let max = match style.float() {
                Float::Left | Float::Right => {
                    *(if style.float() == Float::Left { &mut left } else { &mut right }) += child.max.non_negative();
                    left + right
                }
                _ => {
                    // Its margins may lie under the floats.
                    let margin = ContainingBlock::of_width(Px::ZERO).margins(style).map(Px::non_negative);
                    let floats = (std::mem::take(&mut left) - margin.left).non_negative()
                        + (std::mem::take(&mut right) - margin.right).non_negative();
                    if self.is_independent(id) { floats + child.max } else { child.max }
                }
            };
            widths.include(Widths { min: child.min, max });
        }
        widths
    }
}
