//! Grid templates and placements.

use std::ops::Range;

use super::{LengthPercentage, Name};

/// Line numbers and repetitions are clamped to this (CSS Grid 2 §5.4).
pub const MOST_TRACKS: u16 = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub enum TrackBreadth {
    Auto,
    MinContent,
    MaxContent,
    Length(LengthPercentage),
    /// Only as a maximum.
    Fr(f64),
    /// Only as a maximum.
    FitContent(LengthPercentage),
}

/// Every track size as a `minmax()`.
#[derive(Clone, Debug, PartialEq)]
pub struct TrackSize {
    pub min: TrackBreadth,
    pub max: TrackBreadth,
}

impl TrackSize {
    pub const AUTO: TrackSize = TrackSize { min: TrackBreadth::Auto, max: TrackBreadth::Auto };

    /// Whether it is a `<fixed-size>`, which is all that a list with an automatic repetition may hold.
    pub fn is_fixed(&self) -> bool {
        [&self.min, &self.max].iter().any(|breadth| matches!(breadth, TrackBreadth::Length(_)))
    }
}

/// Tracks and the names of the lines around them. Unless it is empty, it has one more set of names than tracks.
#[derive(Clone, Debug, PartialEq)]
pub struct NamedTracks<T> {
    pub tracks: Vec<T>,
    pub line_names: Vec<Vec<Name>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum GridTemplate {
    Tracks(NamedTracks<TemplateTrack>),
    /// The parent's tracks, with more names for their lines (CSS Grid 2 §7.2.6).
    Subgrid(Vec<SubgridLines>),
}

/// The names of one or more lines of a subgrid, repeated.
#[derive(Clone, Debug, PartialEq)]
pub struct SubgridLines {
    pub count: RepeatCount,
    pub line_names: Vec<Vec<Name>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TemplateTrack {
    Single(TrackSize),
    Repeat(RepeatCount, NamedTracks<TrackSize>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RepeatCount {
    Count(u16),
    AutoFill,
    AutoFit,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct GridAreas {
    pub rows: u16,
    pub columns: u16,
    pub areas: Vec<GridArea>,
}

/// The ranges run from line to line, and lines count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GridArea {
    pub name: Name,
    pub rows: Range<u16>,
    pub columns: Range<u16>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GridAutoFlow {
    pub column: bool,
    pub dense: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GridLine {
    Auto,
    Line(i16),
    /// The number is 0 for a name alone.
    NamedLine(Name, i16),
    Span(u16),
    NamedSpan(Name, u16),
}
