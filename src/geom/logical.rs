//! Geometry in the terms of a writing mode (CSS Writing Modes 4 §6).
//!
//! The block axis counts from block-start. The inline axis counts from line-left whatever `direction` is, as floats,
//! `text-align` and bidi reordering do.

use std::ops::{Add, Sub};

use super::Px;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct LogicalPoint {
    pub inline: Px,
    pub block: Px,
}

impl LogicalPoint {
    pub const ZERO: LogicalPoint = LogicalPoint::new(Px::ZERO, Px::ZERO);

    pub const fn new(inline: Px, block: Px) -> LogicalPoint {
        LogicalPoint { inline, block }
    }
}

impl Add for LogicalPoint {
    type Output = LogicalPoint;
    fn add(self, other: LogicalPoint) -> LogicalPoint {
        LogicalPoint::new(self.inline + other.inline, self.block + other.block)
    }
}

impl Sub for LogicalPoint {
    type Output = LogicalPoint;
    fn sub(self, other: LogicalPoint) -> LogicalPoint {
        LogicalPoint::new(self.inline - other.inline, self.block - other.block)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct LogicalSize {
    pub inline: Px,
    pub block: Px,
}

impl LogicalSize {
    pub const fn new(inline: Px, block: Px) -> LogicalSize {
        LogicalSize { inline, block }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct LogicalRect {
    /// Its line-left edge.
    pub inline: Px,
    /// Its block-start edge.
    pub block: Px,
    pub inline_size: Px,
    pub block_size: Px,
}

impl LogicalRect {
    pub const fn new(inline: Px, block: Px, inline_size: Px, block_size: Px) -> LogicalRect {
        LogicalRect { inline, block, inline_size, block_size }
    }

    pub fn at(origin: LogicalPoint, size: LogicalSize) -> LogicalRect {
        LogicalRect::new(origin.inline, origin.block, size.inline, size.block)
    }

    pub fn from_edges(line_left: Px, block_start: Px, line_right: Px, block_end: Px) -> LogicalRect {
        let size = LogicalSize::new((line_right - line_left).non_negative(), (block_end - block_start).non_negative());
        LogicalRect::at(LogicalPoint::new(line_left, block_start), size)
    }

    pub fn origin(self) -> LogicalPoint {
        LogicalPoint::new(self.inline, self.block)
    }

    pub fn size(self) -> LogicalSize {
        LogicalSize::new(self.inline_size, self.block_size)
    }

    pub fn line_right(self) -> Px {
        self.inline + self.inline_size
    }

    pub fn block_end(self) -> Px {
        self.block + self.block_size
    }

    pub fn translate(self, by: LogicalPoint) -> LogicalRect {
        LogicalRect::at(self.origin() + by, self.size())
    }

    pub fn inset(self, by: LogicalSides<Px>) -> LogicalRect {
        LogicalRect::from_edges(
            self.inline + by.line_left,
            self.block + by.block_start,
            self.line_right() - by.line_right,
            self.block_end() - by.block_end,
        )
    }
}

/// One value for each side of a box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct LogicalSides<T> {
    pub block_start: T,
    pub line_right: T,
    pub block_end: T,
    pub line_left: T,
}

impl<T> LogicalSides<T> {
    pub fn all(value: T) -> LogicalSides<T>
    where
        T: Copy,
    {
        LogicalSides { block_start: value, line_right: value, block_end: value, line_left: value }
    }

    #[inline]
    pub fn map<U>(self, mut f: impl FnMut(T) -> U) -> LogicalSides<U> {
        LogicalSides {
            block_start: f(self.block_start),
            line_right: f(self.line_right),
            block_end: f(self.block_end),
            line_left: f(self.line_left),
        }
    }

    pub fn inline_start(self, rtl: bool) -> T {
        if rtl { self.line_right } else { self.line_left }
    }

    pub fn inline_end(self, rtl: bool) -> T {
        self.inline_start(!rtl)
    }
}

impl LogicalSides<Px> {
    pub fn inline_sum(self) -> Px {
        self.line_left + self.line_right
    }

    pub fn block_sum(self) -> Px {
        self.block_start + self.block_end
    }

    /// How far these edges move the corner that positions count from.
    pub fn start_corner(self) -> LogicalPoint {
        LogicalPoint::new(self.line_left, self.block_start)
    }
}

impl Add for LogicalSides<Px> {
    type Output = LogicalSides<Px>;
    fn add(self, other: LogicalSides<Px>) -> LogicalSides<Px> {
        LogicalSides {
            block_start: self.block_start + other.block_start,
            line_right: self.line_right + other.line_right,
            block_end: self.block_end + other.block_end,
            line_left: self.line_left + other.line_left,
        }
    }
}
