//! The number, size and places of a multi-column container's columns (CSS Multicol 1 §3, §4).

use crate::fragment::{Logical, Stroke};
use crate::geom::{LogicalRect, Px};
use crate::style::ComputedStyle;

pub const MOST_COLUMNS: usize = 1000;

#[derive(Clone, Copy)]
pub struct ColumnGeometry {
    pub count: usize,
    pub inline_size: Px,
    pub gap: Px,
    rtl: bool,
}

impl ColumnGeometry {
    pub fn gap(style: &ComputedStyle, base: Px) -> Px {
        style.column_gap().as_ref().map_or(style.font_size(), |gap| gap.resolve(base))
    }

    /// §3.4.
    pub fn new(style: &ComputedStyle, room: Px, is_nested: bool) -> ColumnGeometry {
        let gap = ColumnGeometry::gap(style, room);
        let most = MOST_COLUMNS as i64;
        // Columns of no width within each other would multiply the work, and show nothing more.
        let least_size = style.column_width().or(is_nested.then_some(Px::ONE));
        let fitting = least_size.map_or(most, |size| (room + gap).units() / (size + gap).max(Px::ONE).units());
        let count = style.column_count().map_or(most, i64::from).min(fitting).clamp(1, most);
        let inline_size = ((room + gap) / count - gap).non_negative();
        ColumnGeometry { count: count as usize, inline_size, gap, rtl: style.is_rtl() }
    }

    pub fn single(inline_size: Px) -> ColumnGeometry {
        ColumnGeometry { count: 1, inline_size, gap: Px::ZERO, rtl: false }
    }

    /// From one column to the next.
    pub fn pitch(self) -> Px {
        if self.rtl { -(self.inline_size + self.gap) } else { self.inline_size + self.gap }
    }

    /// Where a column lies in its row.
    pub fn column(self, index: usize, row: LogicalRect) -> LogicalRect {
        let first = if self.rtl { row.line_right() - self.inline_size } else { row.inline };
        LogicalRect { inline: first + self.pitch() * index as i64, inline_size: self.inline_size, ..row }
    }

    /// The rule before a column, if the container has one.
    pub fn rule(self, index: usize, row: LogicalRect, style: &ComputedStyle) -> Option<Stroke<Logical>> {
        let column = self.column(index, row);
        let width = style.column_rule_width();
        if index == 0 || width == Px::ZERO || !style.column_rule_style().is_drawn() {
            return None;
        }
        let gap_start = if self.rtl { column.line_right() } else { column.inline - self.gap };
        Some(Stroke {
            rect: LogicalRect { inline: gap_start + (self.gap - width) / 2, inline_size: width, ..row },
            along_first_axis: false,
            style: style.column_rule_style(),
            color: style.column_rule_color(),
        })
    }
}
