//! How each thing is marked. The colours are Okabe and Ito's, which people with any colour blindness tell apart, and
//! what matters most also differs in texture.

use super::Mark;
use crate::display::{Color, Pen};
use crate::fragment::Backdrop;

const ORANGE: Color = Color::rgb(230, 159, 0);
const SKY: Color = Color::rgb(86, 180, 233);
const GREEN: Color = Color::rgb(0, 158, 115);
const YELLOW: Color = Color::rgb(240, 228, 66);
const BLUE: Color = Color::rgb(0, 114, 178);
const VERMILION: Color = Color::rgb(213, 94, 0);
const PURPLE: Color = Color::rgb(204, 121, 167);
/// Vermilion for a tint that lies over the blue one, and would turn grey there.
const SALMON: Color = Color::rgb(255, 130, 70);
const GREY: Color = Color::rgb(110, 110, 110);

const PALE_ORANGE: Color = Color::rgb(255, 190, 120);
const PALE_SKY: Color = Color::rgb(190, 230, 255);
const PALE_GREEN: Color = Color::rgb(140, 255, 205);
const PALE_PURPLE: Color = Color::rgb(255, 190, 230);
const PALE_GREY: Color = Color::rgb(215, 215, 215);

pub const HAIRLINE: f32 = 0.5;

/// What a mark lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    /// Marks are dark lines, and tints that darken it.
    Pale,
    /// A dark or saturated colour. Marks are light lines with dark edges, and tints that cover it.
    Strong,
}

pub const GROUNDS: [Ground; 2] = [Ground::Pale, Ground::Strong];

impl From<Backdrop> for Ground {
    fn from(backdrop: Backdrop) -> Ground {
        if backdrop.is_pale() { Ground::Pale } else { Ground::Strong }
    }
}

#[derive(Default)]
pub struct MarkLook {
    pub fill: Option<Color>,
    pub pen: Option<Pen>,
    /// The colour and the slope of hatching.
    pub hatch: Option<(Color, f32)>,
}

impl MarkLook {
    pub fn of(mark: Mark, ground: Ground) -> MarkLook {
        use Mark::*;
        let either = |dark: Color, light: Color| if ground == Ground::Pale { dark } else { light };
        let tint = |color: Color, a| Some(Color { a, ..color });
        let line = |color, width| Some(Pen::solid(color, width));
        let dashes = |color, dash| Some(Pen::solid(color, 0.7).dashed(dash));
        let vermilion = either(VERMILION, PALE_ORANGE);
        let green = either(GREEN, PALE_GREEN);
        let purple = either(PURPLE, PALE_PURPLE);
        let grey = either(GREY, PALE_GREY);
        let none = MarkLook::default();
        match mark {
            Baseline => MarkLook { pen: line(vermilion, if ground == Ground::Pale { HAIRLINE } else { 0.7 }), ..none },
            OwnBaseline => MarkLook { pen: dashes(vermilion, [1.5, 1.0]), ..none },
            CapHeight => MarkLook { pen: line(either(Color::rgb(158, 60, 118), PALE_PURPLE), HAIRLINE), ..none },
            XHeight => MarkLook { pen: line(green, HAIRLINE).map(|pen| pen.dashed([0.8, 0.8])), ..none },
            LineBox => MarkLook { pen: line(either(BLUE, Color::WHITE), 0.7), ..none },
            InlineBox => MarkLook { pen: dashes(green, [3.0, 1.5]), ..none },
            ContentArea => {
                let sky = either(SKY, PALE_SKY);
                MarkLook { fill: tint(sky, 38), pen: line(sky, HAIRLINE), ..none }
            }
            Leading => MarkLook { fill: tint(YELLOW, if ground == Ground::Pale { 128 } else { 200 }), ..none },
            // At text sizes it is too thin for hatching alone to show.
            NegativeLeading => MarkLook { fill: tint(purple, 70), hatch: Some((purple, -1.0)), ..none },
            Added => MarkLook { fill: tint(ORANGE, if ground == Ground::Pale { 100 } else { 200 }), ..none },
            Spacing => MarkLook { fill: tint(green, 40), hatch: Some((green, -1.0)), ..none },
            Bleed => MarkLook { fill: tint(SALMON, 64), pen: line(vermilion, HAIRLINE), hatch: Some((vermilion, 1.0)) },
            Strut => MarkLook { fill: Some(either(Color::BLACK, Color::WHITE)), ..none },
            Ink => MarkLook { pen: line(purple, HAIRLINE), ..none },
            BlockBox => MarkLook { pen: line(grey, HAIRLINE), ..none },
            Margin => MarkLook { fill: tint(grey, 30), ..none },
            Padding => MarkLook { fill: tint(green, 36), ..none },
            Grid => MarkLook { pen: line(Color { a: 140, ..grey }, 0.3), ..none },
        }
    }
}
