//! Lengths, points and rectangles. The y axis points down.

mod line_axes;
mod logical;
mod writing_mode;

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

pub use line_axes::LineAxes;
pub use logical::{LogicalPoint, LogicalRect, LogicalSides, LogicalSize};
pub use writing_mode::{FlowDirection, WritingMode};

/// A length in CSS px, held as a saturating integer so that sums are exact and the same on every machine.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Px(i64);

impl Px {
    /// A pt, a mm and 1/64 px are all whole numbers of these units.
    pub const UNITS: i64 = 121_920;
    pub const ZERO: Px = Px(0);
    pub const ONE: Px = Px(Self::UNITS);
    /// The smallest step.
    pub const EPSILON: Px = Px(1);
    /// Stands for "no limit". It leaves room for sums of such lengths to stay ordered.
    pub const MAX: Px = Px(1 << 58);
    pub const MIN: Px = Px(-(1 << 58));

    pub const fn from_units(units: i64) -> Px {
        Px(units)
    }

    pub const fn units(self) -> i64 {
        self.0
    }

    pub const fn whole(px: i32) -> Px {
        Px(px as i64 * Self::UNITS)
    }

    /// The nearest length. NaN gives zero.
    pub fn new(px: f64) -> Px {
        Self::nearest(px * Self::UNITS as f64)
    }

    pub fn from_pt(pt: f64) -> Px {
        Px::new(pt / 0.75)
    }

    pub fn from_mm(mm: f64) -> Px {
        Px::new(mm * 96.0 / 25.4)
    }

    fn nearest(units: f64) -> Px {
        Px((units + 0.5f64.copysign(units)) as i64).clamp(Px::MIN, Px::MAX)
    }

    pub fn to_f64(self) -> f64 {
        self.0 as f64 / Self::UNITS as f64
    }

    pub fn to_f32(self) -> f32 {
        self.to_f64() as f32
    }

    pub fn to_pt(self) -> f64 {
        self.to_f64() * 0.75
    }

    pub fn scale(self, factor: f64) -> Px {
        Self::nearest(self.0 as f64 * factor)
    }

    /// `self / other`, or zero if `other` is.
    pub fn ratio(self, other: Px) -> f64 {
        if other.0 == 0 { 0.0 } else { self.0 as f64 / other.0 as f64 }
    }

    pub fn abs(self) -> Px {
        Px(self.0.saturating_abs())
    }

    pub fn non_negative(self) -> Px {
        self.max(Px::ZERO)
    }

    /// Down to a whole pixel.
    pub fn floor(self) -> Px {
        Px(self.0.saturating_sub(self.0.rem_euclid(Self::UNITS)))
    }

    /// To the nearest whole pixel, halves up.
    pub fn round(self) -> Px {
        (self + Px(Self::UNITS / 2)).floor()
    }

    /// To whole px, toward zero. What falls short of one by a rounding error counts as that one.
    pub fn truncate(self) -> Px {
        Px::new((self.to_f64() + 0.01f64.copysign(self.to_f64())).trunc())
    }

    /// Toward zero, to the 1/64 px in which browsers hold lengths.
    pub fn truncate_to_64th(self) -> Px {
        Px(self.0 - self.0 % (Self::UNITS / 64))
    }
}

impl fmt::Debug for Px {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}px", self.to_f64())
    }
}

/// For people: at most three decimals, with the unit.
impl fmt::Display for Px {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}px", (self.to_f64() * 1000.0).round() / 1000.0 + 0.0)
    }
}

impl Add for Px {
    type Output = Px;
    fn add(self, other: Px) -> Px {
        Px(self.0.saturating_add(other.0))
    }
}

impl Sub for Px {
    type Output = Px;
    fn sub(self, other: Px) -> Px {
        Px(self.0.saturating_sub(other.0))
    }
}

impl Neg for Px {
    type Output = Px;
    fn neg(self) -> Px {
        Px(self.0.saturating_neg())
    }
}

impl Mul<i64> for Px {
    type Output = Px;
    fn mul(self, factor: i64) -> Px {
        Px(self.0.saturating_mul(factor))
    }
}

/// Division by zero gives zero: a share among nobody.
impl Div<i64> for Px {
    type Output = Px;
    fn div(self, divisor: i64) -> Px {
        Px(self.0.checked_div(divisor).unwrap_or(0))
    }
}

impl AddAssign for Px {
    fn add_assign(&mut self, other: Px) {
        *self = *self + other;
    }
}

impl SubAssign for Px {
    fn sub_assign(&mut self, other: Px) {
        *self = *self - other;
    }
}

impl Sum for Px {
    fn sum<I: Iterator<Item = Px>>(lengths: I) -> Px {
        lengths.fold(Px::ZERO, Add::add)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Point {
    pub x: Px,
    pub y: Px,
}

impl Point {
    pub const ZERO: Point = Point::new(Px::ZERO, Px::ZERO);

    pub const fn new(x: Px, y: Px) -> Point {
        Point { x, y }
    }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        Point::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        Point::new(self.x - other.x, self.y - other.y)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Size {
    pub width: Px,
    pub height: Px,
}

impl Size {
    pub const fn new(width: Px, height: Px) -> Size {
        Size { width, height }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rect {
    pub x: Px,
    pub y: Px,
    pub width: Px,
    pub height: Px,
}

impl Rect {
    pub const fn new(x: Px, y: Px, width: Px, height: Px) -> Rect {
        Rect { x, y, width, height }
    }

    pub fn at(origin: Point, size: Size) -> Rect {
        Rect::new(origin.x, origin.y, size.width, size.height)
    }

    pub fn from_edges(left: Px, top: Px, right: Px, bottom: Px) -> Rect {
        Rect::new(left, top, (right - left).non_negative(), (bottom - top).non_negative())
    }

    pub fn origin(self) -> Point {
        Point::new(self.x, self.y)
    }

    pub fn size(self) -> Size {
        Size::new(self.width, self.height)
    }

    pub fn right(self) -> Px {
        self.x + self.width
    }

    pub fn bottom(self) -> Px {
        self.y + self.height
    }

    pub fn is_empty(self) -> bool {
        self.width <= Px::ZERO || self.height <= Px::ZERO
    }

    pub fn translate(self, by: Point) -> Rect {
        Rect::at(self.origin() + by, self.size())
    }

    pub fn inset(self, by: Sides<Px>) -> Rect {
        Rect::from_edges(self.x + by.left, self.y + by.top, self.right() - by.right, self.bottom() - by.bottom)
    }

    pub fn outset(self, by: Sides<Px>) -> Rect {
        self.inset(by.map(Px::neg))
    }

    pub fn union(self, other: Rect) -> Rect {
        let (right, bottom) = (self.right().max(other.right()), self.bottom().max(other.bottom()));
        Rect::from_edges(self.x.min(other.x), self.y.min(other.y), right, bottom)
    }

    pub fn intersection(self, other: Rect) -> Rect {
        let (right, bottom) = (self.right().min(other.right()), self.bottom().min(other.bottom()));
        Rect::from_edges(self.x.max(other.x), self.y.max(other.y), right, bottom)
    }
}

/// One value for each side of a box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sides<T> {
    pub top: T,
    pub right: T,
    pub bottom: T,
    pub left: T,
}

impl<T> Sides<T> {
    pub fn all(value: T) -> Sides<T>
    where
        T: Clone,
    {
        Sides { top: value.clone(), right: value.clone(), bottom: value.clone(), left: value }
    }

    #[inline]
    pub fn map<U>(self, mut f: impl FnMut(T) -> U) -> Sides<U> {
        Sides { top: f(self.top), right: f(self.right), bottom: f(self.bottom), left: f(self.left) }
    }
}

impl Sides<Px> {
    pub fn horizontal(self) -> Px {
        self.left + self.right
    }

    pub fn vertical(self) -> Px {
        self.top + self.bottom
    }

    pub fn top_left(self) -> Point {
        Point::new(self.left, self.top)
    }
}

impl Add for Sides<Px> {
    type Output = Sides<Px>;
    fn add(self, other: Sides<Px>) -> Sides<Px> {
        Sides {
            top: self.top + other.top,
            right: self.right + other.right,
            bottom: self.bottom + other.bottom,
            left: self.left + other.left,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fifty_lines_of_14pt_fill_700pt() {
        assert_eq!(Px::from_pt(14.0) * 50, Px::from_pt(700.0));
    }

    #[test]
    fn extreme_lengths_saturate() {
        assert_eq!(Px::new(f64::INFINITY), Px::MAX);
        assert_eq!(Px::new(f64::NAN), Px::ZERO);
        assert!(Px::MAX * i64::MAX + Px::ONE > Px::MAX);
    }

    #[test]
    fn floor_goes_down_on_both_sides_of_zero() {
        assert_eq!(Px::new(-0.5).floor(), Px::whole(-1));
        assert_eq!(Px::new(1.5).floor(), Px::ONE);
    }
}
