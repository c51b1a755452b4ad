//! A style's sizes and edges in the terms of a writing mode (CSS Writing Modes 4 §7.1).

use super::ComputedStyle;
use crate::css::values::{LengthOrAuto, LengthPercentage, Overflow, SizeValue};
use crate::geom::{LogicalSides, Px, WritingMode};

#[derive(Clone, Copy)]
pub struct LogicalStyle<'s> {
    style: &'s ComputedStyle,
    mode: WritingMode,
}

impl ComputedStyle {
    /// `mode` is that of the layout which reads the values, and need not be the style's own.
    #[inline]
    pub fn logical(&self, mode: WritingMode) -> LogicalStyle<'_> {
        LogicalStyle { style: self, mode }
    }
}

impl<'s> LogicalStyle<'s> {
    pub fn inline_size(self) -> &'s SizeValue {
        if self.mode.is_vertical() { self.style.height() } else { self.style.width() }
    }

    pub fn min_inline_size(self) -> &'s SizeValue {
        if self.mode.is_vertical() { self.style.min_height() } else { self.style.min_width() }
    }

    pub fn max_inline_size(self) -> &'s SizeValue {
        if self.mode.is_vertical() { self.style.max_height() } else { self.style.max_width() }
    }

    pub fn block_size(self) -> &'s SizeValue {
        if self.mode.is_vertical() { self.style.width() } else { self.style.height() }
    }

    pub fn min_block_size(self) -> &'s SizeValue {
        if self.mode.is_vertical() { self.style.min_width() } else { self.style.min_height() }
    }

    pub fn max_block_size(self) -> &'s SizeValue {
        if self.mode.is_vertical() { self.style.max_width() } else { self.style.max_height() }
    }

    pub fn has_percent_block_size(self) -> bool {
        [self.block_size(), self.min_block_size(), self.max_block_size()].into_iter().any(SizeValue::has_percentage)
    }

    /// `aspect-ratio`, as inline size over block size.
    pub fn ratio(self) -> Option<f64> {
        self.style.aspect_ratio().ratio.map(|ratio| if self.mode.is_vertical() { ratio.recip() } else { ratio })
    }

    pub fn contain_intrinsic_inline_size(self) -> Option<Px> {
        if self.mode.is_vertical() {
            self.style.contain_intrinsic_height()
        } else {
            self.style.contain_intrinsic_width()
        }
    }

    pub fn contain_intrinsic_block_size(self) -> Option<Px> {
        if self.mode.is_vertical() {
            self.style.contain_intrinsic_width()
        } else {
            self.style.contain_intrinsic_height()
        }
    }

    pub fn overflow_inline(self) -> Overflow {
        if self.mode.is_vertical() { self.style.overflow_y() } else { self.style.overflow_x() }
    }

    pub fn overflow_block(self) -> Overflow {
        if self.mode.is_vertical() { self.style.overflow_x() } else { self.style.overflow_y() }
    }

    #[inline]
    pub fn margin(self) -> LogicalSides<&'s LengthOrAuto> {
        self.mode.logical_sides(self.style.margin())
    }

    #[inline]
    pub fn padding(self) -> LogicalSides<&'s LengthPercentage> {
        self.mode.logical_sides(self.style.padding())
    }

    #[inline]
    pub fn border(self) -> LogicalSides<Px> {
        self.mode.logical_sides(self.style.border_width())
    }

    pub fn inset(self) -> LogicalSides<&'s LengthOrAuto> {
        self.mode.logical_sides(self.style.inset())
    }
}
