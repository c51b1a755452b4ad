//! A part of a formula that has been laid out, and the font's constants that parts are joined by.

use ttf_parser::math::{Constants, MathValue};

use crate::font::Font;
use crate::fragment::{LogicalFragment, Segment};
use crate::geom::{LogicalPoint, Point, Px};
use crate::layout::habits::Rounding;

/// Fragments and rules around an origin, which is the left end of its baseline.
#[derive(Default)]
pub struct MathPiece {
    pub fragments: Vec<LogicalFragment>,
    pub rules: Vec<Segment>,
    pub width: Px,
    pub ascent: Px,
    pub descent: Px,
    /// How far its slanted end reaches past its width.
    pub italic_correction: Px,
    /// Where an accent is centred above it, if not in its middle.
    pub accent_attachment: Option<Px>,
}

impl MathPiece {
    pub fn height(&self) -> Px {
        self.ascent + self.descent
    }

    /// Moves what it draws to the right and up. Its sizes stay.
    pub fn shift(&mut self, x: Px, rise: Px) {
        self.fragments.iter_mut().for_each(|fragment| fragment.translate(LogicalPoint::new(x, -rise)));
        for rule in &mut self.rules {
            rule.from = rule.from + Point::new(x, -rise);
            rule.to = rule.to + Point::new(x, -rise);
        }
    }

    /// Takes in a piece whose origin is at `x` and `rise` above the baseline, and grows up and down to hold it.
    pub fn add(&mut self, mut other: MathPiece, x: Px, rise: Px) {
        self.ascent = self.ascent.max(other.ascent + rise);
        self.descent = self.descent.max(other.descent - rise);
        other.shift(x, rise);
        self.fragments.append(&mut other.fragments);
        self.rules.append(&mut other.rules);
    }

    /// Adds a level rule whose middle is `rise` above the baseline.
    pub fn add_rule(&mut self, span: std::ops::Range<Px>, rise: Px, thickness: Px) {
        self.rules.push(Segment { from: Point::new(span.start, -rise), to: Point::new(span.end, -rise), thickness });
    }
}

/// A font with a MATH table.
pub struct MathFont {
    pub font: Font,
    pub rounding: Rounding,
}

impl MathFont {
    pub fn constant<'f>(&'f self, which: fn(&Constants<'f>) -> MathValue<'f>) -> Px {
        let units = self.font.math_constants().map_or(0, |constants| which(&constants).value);
        self.rounding.snap(self.font.length(units))
    }

    pub fn axis_height(&self) -> Px {
        self.constant(Constants::axis_height)
    }
}
