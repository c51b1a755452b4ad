//! Images, gradients, shadows and transforms.

use std::sync::Arc;

use ::color::{AlphaColor, ColorSpaceTag, DynamicColor, HueDirection, Srgb};

use super::{
    BackgroundAttachment, BackgroundBox, BlendMode, Color, LengthOrAuto, LengthPercentage, Matrix3d, Pair,
    RadialExtent, Repeat,
};
use crate::diagnostic::Location;
use crate::geom::{Px, Size};
use crate::resource::Url;

#[derive(Clone, Debug, PartialEq)]
pub enum ImageValue {
    Url(Arc<UrlValue>),
    Gradient(Arc<CssGradient>),
}

/// A resolved URL, and where it was written.
#[derive(Clone, Debug)]
pub struct UrlValue {
    pub url: Url,
    pub fragment: super::Name,
    pub location: Location,
}

impl PartialEq for UrlValue {
    fn eq(&self, other: &UrlValue) -> bool {
        self.url == other.url && self.fragment == other.fragment
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct CssGradient {
    pub shape: CssGradientShape,
    pub repeating: bool,
    /// None for sRGB.
    pub interpolation: Option<ColorInterpolation>,
    /// At least one. A stop with two positions is here twice.
    pub stops: Vec<ColorStop>,
}

/// `in <space> <direction> hue` (CSS Color 4 §12.1).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ColorInterpolation {
    pub space: ColorSpaceTag,
    pub hue: HueDirection,
}

impl ColorInterpolation {
    pub fn mix(self, from: Color, to: Color, share: f64) -> Color {
        let [from, to] = [from, to]
            .map(|Color { r, g, b, a, .. }| DynamicColor::from_alpha_color(AlphaColor::from_rgba8(r, g, b, a)));
        let mixed = from.interpolate(to, self.space, self.hue).eval(share as f32).to_alpha_color::<Srgb>().to_rgba8();
        Color::rgba(mixed.r, mixed.g, mixed.b, mixed.a)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum CssGradientShape {
    /// Degrees clockwise from "to top".
    Linear(f64),
    LinearToCorner {
        right: bool,
        bottom: bool,
    },
    /// Its stops are percentages of a turn, which starts `from` so many degrees clockwise of the top.
    Conic {
        from: f64,
        center: Pair,
    },
    Radial {
        circle: bool,
        size: RadialSize,
        center: Pair,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum RadialSize {
    Extent(RadialExtent),
    Radii(Pair),
}

#[derive(Clone, Debug, PartialEq)]
pub struct ColorStop {
    pub color: Color,
    pub position: Option<LengthPercentage>,
    /// Where the colour is halfway between the stop before and this one.
    pub hint: Option<LengthPercentage>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum BackgroundSize {
    Cover,
    Contain,
    /// Width and height.
    Explicit(LengthOrAuto, LengthOrAuto),
}

impl BackgroundSize {
    pub const AUTO: BackgroundSize = BackgroundSize::Explicit(LengthOrAuto::Auto, LengthOrAuto::Auto);
}

/// One image of a background or a mask, with its share of each list.
#[derive(Clone, Debug)]
pub struct BackgroundLayer<'a> {
    pub image: &'a ImageValue,
    /// Percentages are of the positioning area less the image.
    pub position: Pair,
    pub size: &'a BackgroundSize,
    /// Across and down.
    pub repeat: (Repeat, Repeat),
    pub origin: BackgroundBox,
    pub clip: BackgroundBox,
    pub attachment: BackgroundAttachment,
    pub blend_mode: BlendMode,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shadow {
    pub x: Px,
    pub y: Px,
    pub blur: Px,
    pub spread: Px,
    pub color: Color,
    pub inset: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Transform {
    /// Percentages are of the border box.
    Translate(Pair),
    /// `a b c d e f` as in `matrix()`, which scales, rotations and skews compute to.
    Matrix([f64; 6]),
    /// A step that leaves the plane of the page.
    Space(Arc<Matrix3d>),
}

impl Transform {
    /// Percentages are of `reference`.
    pub fn in_space(&self, reference: Size) -> Matrix3d {
        match self {
            Transform::Translate(by) => Matrix3d::translation(
                by.x.resolve(reference.width).to_f64(),
                by.y.resolve(reference.height).to_f64(),
                0.0,
            ),
            Transform::Matrix(terms) => Matrix3d::plane(*terms),
            Transform::Space(matrix) => **matrix,
        }
    }
}
