//! Values that set text.

use super::{
    Color, DecorationStyle, LengthPercentage, LetterCase, LineSide, OverEdge, UnderEdge, UnderlineLevel, VerticalSide,
};
use crate::geom::Px;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LineHeight {
    Normal,
    Number(f64),
    Length(Px),
}

#[derive(Clone, Debug, PartialEq)]
pub struct TextIndent {
    pub length: LengthPercentage,
    pub hanging: bool,
    pub each_line: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TabSize {
    Spaces(f64),
    Length(Px),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextCombineUpright {
    None,
    All,
    /// Numbers of at most so many digits.
    Digits(u8),
}

/// What gets a thin space between itself and an ideograph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TextAutospace {
    pub letters: bool,
    pub numerals: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextTransform {
    pub case: Option<LetterCase>,
    pub full_width: bool,
    pub full_size_kana: bool,
    pub math_auto: bool,
}

impl TextTransform {
    pub const NONE: TextTransform =
        TextTransform { case: None, full_width: false, full_size_kana: false, math_auto: false };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EmphasisPosition {
    pub horizontal: LineSide,
    pub vertical: VerticalSide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnderlinePosition {
    pub level: UnderlineLevel,
    /// `None` leaves it to the language.
    pub side: Option<VerticalSide>,
}

impl UnderlinePosition {
    pub const AUTO: UnderlinePosition = UnderlinePosition { level: UnderlineLevel::Auto, side: None };
}

/// The fewest letters of a word that is hyphenated, and before and after the hyphen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HyphenateLimits {
    pub word: u32,
    pub before: u32,
    pub after: u32,
}

impl HyphenateLimits {
    pub const AUTO: HyphenateLimits = HyphenateLimits { word: 5, before: 2, after: 2 };
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct HangingPunctuation {
    pub first: bool,
    pub last: bool,
    pub force_end: bool,
    pub allow_end: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InitialLetter {
    /// In lines, at least 1.
    pub size: f64,
    pub sink: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextBoxEdge {
    pub over: OverEdge,
    pub under: UnderEdge,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DecorationLines {
    pub underline: bool,
    pub overline: bool,
    pub line_through: bool,
}

/// The lines that one element draws on its text and its descendants' (CSS 2.1 §16.3.1).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decoration {
    pub line: DecorationLines,
    pub style: DecorationStyle,
    pub color: Color,
    /// `None` leaves it to the font.
    pub thickness: Option<Px>,
    /// From the baseline down to the underline. `None` leaves it to the font.
    pub offset: Option<Px>,
    pub position: UnderlinePosition,
    /// That element's.
    pub font_size: Px,
}
