//! The things that are marked.

use super::Layer;
use crate::display::Color;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Baseline,
    /// The baseline of a box that is not on its line's.
    OwnBaseline,
    CapHeight,
    XHeight,
    LineBox,
    InlineBox,
    ContentArea,
    Leading,
    NegativeLeading,
    /// Room that a line gets on top of its boxes.
    Added,
    /// Room that Emacs's `line-spacing` gives a row.
    Spacing,
    Bleed,
    Strut,
    Ink,
    BlockBox,
    Margin,
    Padding,
    Grid,
}

use Mark::*;

pub const MARKS: [Mark; 18] = [
    Baseline,
    OwnBaseline,
    CapHeight,
    XHeight,
    LineBox,
    InlineBox,
    ContentArea,
    Leading,
    NegativeLeading,
    Added,
    Spacing,
    Bleed,
    Strut,
    Ink,
    BlockBox,
    Margin,
    Padding,
    Grid,
];

impl Mark {
    pub fn layer(self) -> Layer {
        match self {
            Baseline | OwnBaseline => Layer::Baselines,
            CapHeight => Layer::CapHeights,
            XHeight => Layer::XHeights,
            LineBox => Layer::LineBoxes,
            InlineBox => Layer::InlineBoxes,
            ContentArea => Layer::ContentAreas,
            Leading | NegativeLeading | Added | Spacing => Layer::Leading,
            Bleed => Layer::Bleed,
            Strut => Layer::Struts,
            Ink => Layer::Ink,
            BlockBox | Margin | Padding => Layer::BlockBoxes,
            Grid => Layer::Grid,
        }
    }

    pub fn caption(self) -> &'static str {
        match self {
            Baseline => "baseline",
            OwnBaseline => "shifted baseline",
            CapHeight => "cap height",
            XHeight => "x-height",
            LineBox => "line box",
            InlineBox => "inline box",
            ContentArea => "content area",
            Leading => "half-leading",
            NegativeLeading => "negative leading",
            Added => "added height",
            Spacing => "line spacing",
            Bleed => "bleed",
            Strut => "strut",
            Ink => "ink",
            BlockBox => "border box",
            Margin => "margin",
            Padding => "padding",
            Grid => "grid",
        }
    }

    pub fn is_rule(self) -> bool {
        matches!(self, Baseline | OwnBaseline | CapHeight | XHeight | Grid)
    }

    /// A colour for lettering that belongs to this mark.
    pub fn ink(self) -> Color {
        match self {
            Baseline | OwnBaseline | Bleed => Color::rgb(178, 72, 0),
            NegativeLeading => Color::rgb(158, 60, 118),
            Leading | Added => Color::rgb(125, 105, 0),
            InlineBox | Spacing => Color::rgb(0, 122, 88),
            LineBox | ContentArea => Color::rgb(0, 114, 178),
            _ => Color::rgb(70, 70, 70),
        }
    }
}
