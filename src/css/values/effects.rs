//! Clip paths, filters and border images.

use super::{FilterFunction, GeometryBox, ImageValue, LengthPercentage, List, Name, Pair, RadialExtent, Shadow};
use crate::geom::{Px, Sides};

#[derive(Clone, Debug, PartialEq)]
pub struct ClipPath {
    /// None for the shape of the reference box itself.
    pub shape: Option<BasicShape>,
    pub reference: GeometryBox,
}

/// CSS Shapes 1 §6.1.
#[derive(Clone, Debug, PartialEq)]
pub enum ShapeOutside {
    Shape(ClipPath),
    Image(ImageValue),
}

#[derive(Clone, Debug, PartialEq)]
pub enum BasicShape {
    /// The radii run clockwise from the top left corner.
    Inset(Box<(Sides<LengthPercentage>, [Pair; 4])>),
    /// The id of a `<clipPath>`.
    Element(Name),
    Circle(ShapeRadius, Pair),
    Ellipse([ShapeRadius; 2], Pair),
    Polygon {
        even_odd: bool,
        corners: List<Pair>,
    },
    /// In the syntax of SVG.
    Path {
        even_odd: bool,
        data: Name,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum ShapeRadius {
    Length(LengthPercentage),
    /// The closest side or the farthest.
    Side(RadialExtent),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Filter {
    /// The amount is a fraction, or degrees for `hue-rotate()`.
    Color(FilterFunction, f64),
    /// The standard deviation.
    Blur(Px),
    /// Its `blur` is the standard deviation too.
    DropShadow(Shadow),
}

/// One side of `border-image-slice`, `-width` or `-outset`.
#[derive(Clone, Debug, PartialEq)]
pub enum BorderImageSide {
    Auto,
    /// Of the image's pixels for a slice, else of the border's width.
    Number(f64),
    Length(LengthPercentage),
}

#[derive(Clone, Debug, PartialEq)]
pub struct BorderImageSlice {
    pub sides: Sides<BorderImageSide>,
    pub fill: bool,
}

impl BorderImageSlice {
    pub fn whole() -> BorderImageSlice {
        let sides = Sides::all(BorderImageSide::Length(LengthPercentage::Percentage(1.0)));
        BorderImageSlice { sides, fill: false }
    }
}
