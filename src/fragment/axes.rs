//! The two kinds of coordinates that a fragment can have.

use std::fmt::Debug;

use crate::geom::{LogicalPoint, LogicalRect, LogicalSides, Point, Rect, Sides};

pub trait Axes: Clone + Debug {
    type Point: Copy + Debug;
    type Rect: Copy + Debug + Default;
    type Sides<T: Copy + Debug + Default>: Copy + Debug + Default;
}

/// Those of a finished page: x, y, width and height.
#[derive(Clone, Copy, Debug)]
pub struct Physical;

/// Those of layout. A fragment's own place and edges are in the terms of its parent's `mode`.
#[derive(Clone, Copy, Debug)]
pub struct Logical;

impl Axes for Physical {
    type Point = Point;
    type Rect = Rect;
    type Sides<T: Copy + Debug + Default> = Sides<T>;
}

impl Axes for Logical {
    type Point = LogicalPoint;
    type Rect = LogicalRect;
    type Sides<T: Copy + Debug + Default> = LogicalSides<T>;
}
