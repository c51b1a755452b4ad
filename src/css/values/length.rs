//! Lengths that may hold percentages.

use std::sync::Arc;

use crate::geom::Px;

#[derive(Clone, Debug, PartialEq)]
pub enum LengthPercentage {
    Length(Px),
    /// 1.0 is 100%.
    Percentage(f64),
    /// A math function with a percentage in it.
    Calc(Arc<Calc>),
}

/// What is left of a math function until the base of its percentages is known.
#[derive(Clone, Debug, PartialEq)]
pub enum Calc {
    /// So many px plus a fraction of the base.
    Linear(f64, f64),
    Sum(Vec<Calc>),
    Scaled(Box<Calc>, f64),
    Min(Vec<Calc>),
    Max(Vec<Calc>),
}

impl Calc {
    pub fn evaluate(&self, base: f64) -> f64 {
        let fold =
            |terms: &[Calc], start, f: fn(f64, f64) -> f64| terms.iter().map(|t| t.evaluate(base)).fold(start, f);
        match self {
            Calc::Linear(px, fraction) => px + fraction * base,
            Calc::Sum(terms) => fold(terms, 0.0, |a, b| a + b),
            Calc::Scaled(term, factor) => term.evaluate(base) * factor,
            Calc::Min(terms) => fold(terms, f64::INFINITY, f64::min),
            Calc::Max(terms) => fold(terms, f64::NEG_INFINITY, f64::max),
        }
    }
}

impl LengthPercentage {
    pub const ZERO: LengthPercentage = LengthPercentage::Length(Px::ZERO);
    pub const HALF: LengthPercentage = LengthPercentage::Percentage(0.5);

    #[inline]
    pub fn resolve(&self, base: Px) -> Px {
        match self {
            LengthPercentage::Length(length) => *length,
            LengthPercentage::Percentage(fraction) => base.scale(*fraction),
            LengthPercentage::Calc(calc) => Px::new(calc.evaluate(base.to_f64())),
        }
    }

    /// `None` if it has a percentage and there is no base.
    #[inline]
    pub fn definite(&self, base: Option<Px>) -> Option<Px> {
        match self {
            LengthPercentage::Length(length) => Some(*length),
            _ => base.map(|base| self.resolve(base)),
        }
    }

    /// The fraction (1.0 for 100%), if it is a percentage and nothing else.
    pub fn percentage(&self) -> Option<f64> {
        match self {
            LengthPercentage::Percentage(fraction) => Some(*fraction),
            _ => None,
        }
    }

    pub fn has_percentage(&self) -> bool {
        !matches!(self, LengthPercentage::Length(_))
    }
}

/// A margin or an inset.
#[derive(Clone, Debug, PartialEq)]
pub enum LengthOrAuto {
    Auto,
    Length(LengthPercentage),
}

impl LengthOrAuto {
    pub const ZERO: LengthOrAuto = LengthOrAuto::Length(LengthPercentage::ZERO);

    #[inline]
    pub fn resolve(&self, base: Px) -> Option<Px> {
        self.definite(Some(base))
    }

    #[inline]
    pub fn definite(&self, base: Option<Px>) -> Option<Px> {
        match self {
            LengthOrAuto::Auto => None,
            LengthOrAuto::Length(length) => length.definite(base),
        }
    }

    pub fn has_percentage(&self) -> bool {
        matches!(self, LengthOrAuto::Length(length) if length.has_percentage())
    }

    pub fn is_auto(&self) -> bool {
        matches!(self, LengthOrAuto::Auto)
    }
}

/// A width or a height, or a minimum or maximum of one.
#[derive(Clone, Debug, PartialEq)]
pub enum SizeValue {
    /// Also `none`.
    Auto,
    Length(LengthPercentage),
    MinContent,
    MaxContent,
    FitContent,
    Stretch,
}

impl SizeValue {
    pub fn length(&self) -> Option<&LengthPercentage> {
        match self {
            SizeValue::Length(length) => Some(length),
            _ => None,
        }
    }

    /// `None` for a keyword, and for a percentage without a base.
    pub fn definite(&self, base: Option<Px>) -> Option<Px> {
        self.length()?.definite(base)
    }

    pub fn has_percentage(&self) -> bool {
        self.length().is_some_and(LengthPercentage::has_percentage)
    }

    pub fn is_auto(&self) -> bool {
        matches!(self, SizeValue::Auto)
    }

    pub fn is_content_keyword(&self) -> bool {
        matches!(self, SizeValue::MinContent | SizeValue::MaxContent | SizeValue::FitContent)
    }
}

/// A value for each axis: a position, or the radii of a corner.
#[derive(Clone, Debug, PartialEq)]
pub struct Pair {
    pub x: LengthPercentage,
    pub y: LengthPercentage,
}

impl Pair {
    pub const ZERO: Pair = Pair { x: LengthPercentage::ZERO, y: LengthPercentage::ZERO };
    pub const CENTER: Pair = Pair { x: LengthPercentage::HALF, y: LengthPercentage::HALF };
}
