//! The lengths in MathML's attributes: those of CSS, and the forms of MathML 3 that converters still write.

use crate::css::parse::{FontUnit, Mode, ParseContext, ValueScope};
use crate::geom::Px;
use crate::style::{ComputedStyle, LengthPercentage};

/// From one eighteenth of an em to seven.
const NAMED_SPACES: [&str; 7] = ["veryverythin", "verythin", "thin", "medium", "thick", "verythick", "veryverythick"];

struct FontOf<'a>(&'a ComputedStyle);

impl ValueScope for FontOf<'_> {
    fn font_unit(&self, unit: FontUnit, of_root: bool) -> Px {
        let metrics = self.0.font().primary().metrics();
        match unit {
            _ if of_root => Px::whole(16).scale(self.zoom()),
            FontUnit::Ex => metrics.x_height,
            FontUnit::Ch => metrics.zero_advance,
            FontUnit::Cap => metrics.cap_height,
            FontUnit::Em | FontUnit::Lh => self.0.font_size(),
        }
    }

    fn zoom(&self) -> f64 {
        self.0.effective_zoom()
    }
}

/// A bare number is a multiple of the default, as a percentage is.
pub fn length(text: &str, style: &ComputedStyle) -> Option<LengthPercentage> {
    let text = text.trim();
    if let Some(name) = text.strip_suffix("mathspace") {
        let (sign, name) = name.strip_prefix("negative").map_or((1.0, name), |name| (-1.0, name));
        let eighteenths = NAMED_SPACES.iter().position(|known| *known == name)? + 1;
        return Some(LengthPercentage::Length(style.font_size().scale(sign * eighteenths as f64 / 18.0)));
    }
    match text.parse::<f64>() {
        Ok(factor) => factor.is_finite().then_some(LengthPercentage::Percentage(factor)),
        Err(_) => ParseContext::new(Mode::default(), &FontOf(style)).read(text, |input| input.take()),
    }
}

/// An attribute of `<mpadded>` (MathML 3 §3.3.6).
#[derive(Clone, Debug)]
pub struct Adjustment {
    amount: LengthPercentage,
    /// Which of the content's width, height and depth a percentage refers to, if not to the one that it sets.
    of: Option<usize>,
    /// Whether it has a sign, and so is added to what the content has.
    is_relative: bool,
}

impl Adjustment {
    pub fn parse(text: &str, style: &ComputedStyle) -> Option<Adjustment> {
        let text = text.trim();
        let unit = (0..).zip(["width", "height", "depth"]).find_map(|(of, unit)| Some((of, text.strip_suffix(unit)?)));
        Some(Adjustment {
            amount: length(unit.map_or(text, |(_, factor)| factor), style)?,
            of: unit.map(|(of, _)| of),
            is_relative: text.starts_with(['+', '-']),
        })
    }

    /// What becomes of `own`, where the content has this width, height and depth.
    pub fn apply(&self, own: Px, content: [Px; 3]) -> Px {
        let amount = self.amount.resolve(self.of.map_or(own, |of| content[of]));
        if self.is_relative { own + amount } else { amount }
    }
}
