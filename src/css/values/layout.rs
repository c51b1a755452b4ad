//! Values that place boxes and size pages.

use super::{LengthPercentage, List, Name, Overflow};
use crate::geom::Size;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Position {
    Static,
    Relative,
    /// It never moves, as paper does not scroll.
    Sticky,
    Absolute,
    Fixed,
    Running(Name),
}

impl Position {
    pub fn is_absolute_or_fixed(&self) -> bool {
        matches!(self, Position::Absolute | Position::Fixed)
    }

    pub fn is_positioned(&self) -> bool {
        matches!(self, Position::Relative | Position::Sticky | Position::Absolute | Position::Fixed)
    }
}

impl Overflow {
    /// Whether a screen would offer a scroll bar.
    pub fn scrolls(self) -> bool {
        matches!(self, Overflow::Auto | Overflow::Scroll)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum VerticalAlign {
    Baseline,
    Sub,
    Super,
    TextTop,
    TextBottom,
    Middle,
    Top,
    Bottom,
    /// The box's middle on the baseline, as `<img align=middle>` has it.
    BaselineMiddle,
    /// A percentage is of the box's own line height.
    Length(LengthPercentage),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AspectRatio {
    /// Whether a replaced element's own ratio comes first.
    pub auto: bool,
    /// Width over height, finite and above zero.
    pub ratio: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineClamp {
    pub lines: u32,
    /// Whether it is `-webkit-line-clamp`, which applies only to a vertical `-webkit-box`.
    pub is_legacy: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnSpan {
    None,
    All,
    /// Prince's: two or more.
    Count(u32),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ContainerNames(pub List<Name>);

/// `contain` (CSS Containment 2 §2).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Containment {
    pub size: bool,
    pub inline_size: bool,
    pub layout: bool,
    pub style: bool,
    pub paint: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageSize {
    /// The default size, as it is or turned.
    Auto,
    Portrait,
    Landscape,
    Size(Size),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PageMarks {
    pub crop: bool,
    pub cross: bool,
}

impl PageSize {
    pub fn resolve(self, default: Size) -> Size {
        let (short, long) = (default.width.min(default.height), default.width.max(default.height));
        match self {
            PageSize::Auto => default,
            PageSize::Portrait => Size::new(short, long),
            PageSize::Landscape => Size::new(long, short),
            PageSize::Size(size) => size,
        }
    }
}
