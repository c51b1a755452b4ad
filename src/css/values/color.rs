//! Colours.

use super::InksId;

/// sRGB with an alpha that is not premultiplied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Color {
    pub r: u8,
    pub g: u8,
    pub b: u8,
    pub a: u8,
    /// Set if it was given as printing inks. The channels then say how those look.
    pub inks: Option<InksId>,
}

impl Color {
    pub const TRANSPARENT: Color = Color::rgba(0, 0, 0, 0);
    pub const BLACK: Color = Color::rgb(0, 0, 0);
    pub const WHITE: Color = Color::rgb(255, 255, 255);

    pub const fn rgb(r: u8, g: u8, b: u8) -> Color {
        Color::rgba(r, g, b, 255)
    }

    pub const fn rgba(r: u8, g: u8, b: u8, a: u8) -> Color {
        Color { r, g, b, a, inks: None }
    }

    /// As CSS, if it was given as inks.
    pub fn inks_css(self) -> Option<String> {
        Some(self.inks?.get().css(self.a))
    }

    /// Whether it is a grey that was not given as inks. A press prints that with black alone.
    pub fn is_plain_gray(self) -> bool {
        self.inks.is_none() && self.r == self.g && self.g == self.b
    }

    pub fn is_transparent(self) -> bool {
        self.a == 0
    }
}

/// A colour in which `currentcolor` is still a keyword, as it is inherited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColorValue {
    Current,
    Color(Color),
}

impl ColorValue {
    pub fn resolve(self, current: Color) -> Color {
        match self {
            ColorValue::Current => current,
            ColorValue::Color(color) => color,
        }
    }
}

impl From<Color> for ColorValue {
    fn from(color: Color) -> ColorValue {
        ColorValue::Color(color)
    }
}
