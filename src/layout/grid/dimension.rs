//! One axis of a grid: its tracks, and where they lie once they have sizes.

use std::ops::Range;

use super::subgrid::InheritedAxis;
use super::template::{AxisTemplate, GridRoom};
use super::tracks::{Available, Track, TrackRequest, TrackSizing, fixed_size, total_size};
use crate::fragment::{Reason, Steps, TrackList, TrackRecord};
use crate::geom::Px;
use crate::layout::align::AlignAxis;
use crate::layout::axis::Axis;
use crate::layout::items::{SharedBaselines, gap};
use crate::style::{Align, Alignment, ComputedStyle, TrackBreadth};

pub struct Dimension<'s> {
    style: &'s ComputedStyle,
    pub along: AlignAxis,
    pub template: AxisTemplate<'s>,
    pub room: GridRoom,
    pub gap: Px,
    pub tracks: Vec<Track>,
    /// Where each track lies, from the start edge of the content box. None until the tracks have sizes.
    pub spans: Option<Vec<Range<Px>>>,
    /// For each track.
    pub baselines: Vec<SharedBaselines>,
    /// Whether the tracks are those of a parent grid.
    pub is_subgridded: bool,
    /// Whether tracks grow toward the max-content sizes of their items. Only one of Chromium's habits says no.
    pub maximizes: bool,
}

impl<'s> Dimension<'s> {
    /// The explicit grid, with no tracks until the items are placed.
    pub fn new(
        style: &'s ComputedStyle,
        axis: Axis,
        room: GridRoom,
        inherited: Option<&InheritedAxis>,
    ) -> Dimension<'s> {
        let gap = gap(style, axis, room.size).or(inherited.map(|parent| parent.gap)).unwrap_or_default();
        Dimension {
            style,
            along: AlignAxis::of(style, axis),
            template: match inherited {
                Some(parent) => AxisTemplate::subgridded(style, axis, parent),
                None => AxisTemplate::standalone(style, axis, room, gap),
            },
            room,
            gap,
            tracks: Vec::new(),
            spans: inherited.and_then(|parent| parent.spans.clone()),
            baselines: inherited.map(|parent| parent.baselines.clone()).unwrap_or_default(),
            is_subgridded: inherited.is_some(),
            maximizes: true,
        }
    }

    /// Makes the tracks that hold the explicit grid and items with these spans.
    pub fn create_tracks(&mut self, spans: impl Iterator<Item = Range<usize>> + Clone) {
        let leading = self.template.lines.leading;
        let fitted = &self.template.collapsible;
        let count = spans.clone().map(|span| span.end).fold(leading + self.template.lines.explicit, usize::max);
        let mut is_empty = vec![false; count];
        if !fitted.is_empty() {
            is_empty[leading + fitted.start..leading + fitted.end].fill(true);
            spans.for_each(|span| is_empty[span].fill(false));
        }
        self.tracks = (0..count).map(|index| self.unsized_track(index, is_empty[index])).collect();
        self.baselines.resize(count, SharedBaselines::default());
    }

    fn unsized_track(&self, index: usize, is_collapsed: bool) -> Track {
        if is_collapsed { Track::collapsed() } else { Track::new(self.template.size_of(index), self.room.size) }
    }

    /// Takes the tracks back to their initial sizes (§12.4).
    pub fn reset(&mut self) {
        if self.is_subgridded {
            return;
        }
        self.gap = gap(self.style, self.along.axis, self.room.size).unwrap_or_default();
        for index in 0..self.tracks.len() {
            self.tracks[index] = self.unsized_track(index, self.tracks[index].is_collapsed);
        }
        self.baselines.fill(SharedBaselines::default());
        self.spans = None;
    }

    pub fn available(&self) -> Available {
        self.room.size.map_or(Available::MaxContent { min: self.room.min }, Available::Definite)
    }

    fn content_alignment(&self) -> Alignment {
        if self.along.axis == Axis::Inline { self.style.justify_content() } else { self.style.align_content() }
    }

    pub fn size_tracks(&mut self, requests: &[TrackRequest], available: Available) {
        let stretches = matches!(self.content_alignment().keyword, Align::Normal | Align::Stretch);
        TrackSizing { requests, available, gap: self.gap, maximizes: self.maximizes, stretches }.run(&mut self.tracks);
        self.align_tracks();
    }

    /// §11.5.
    pub fn align_tracks(&mut self) {
        let free = self.room.size.map_or(Px::ZERO, |size| size - total_size(&self.tracks, self.gap));
        let count = self.tracks.iter().filter(|track| !track.is_collapsed).count();
        let spread = self.along.distribute(self.content_alignment(), free, count);
        let mut end = spread.outer[self.along.start];
        let mut gutter = Px::ZERO;
        let spans = self.tracks.iter().map(|track| {
            let start =
                if track.is_collapsed { end } else { end + std::mem::replace(&mut gutter, self.gap + spread.between) };
            end = start + track.size.size();
            start..end
        });
        self.spans = Some(spans.collect());
    }

    /// The size of the tracks with their gaps.
    pub fn content_size(&self) -> Px {
        match &self.spans {
            Some(spans) if self.is_subgridded => spans.last().map_or(Px::ZERO, |last| last.end),
            _ => total_size(&self.tracks, self.gap),
        }
    }

    /// The size of a grid area. Before the tracks have sizes, only fixed ones give it one (§12.1).
    pub fn area_size(&self, tracks: &Range<usize>) -> Option<Px> {
        match &self.spans {
            Some(spans) => Some((spans[tracks.end - 1].end - spans[tracks.start].start).non_negative()),
            None => fixed_size(&self.tracks[tracks.clone()], self.gap),
        }
    }

    /// Where some tracks lie, from the low side of the content box.
    pub fn locate(&self, tracks: &Range<usize>) -> Range<Px> {
        let start = self.spans.as_ref().map_or(Px::ZERO, |spans| spans[tracks.start].start);
        let span = start..start + self.area_size(tracks).unwrap_or_default();
        self.along.start.locate(span, self.room.size.unwrap_or_default())
    }

    /// Whether the tracks would come out differently if the container had a size.
    pub fn depends_on_room(&self) -> bool {
        let is_relative = |breadth: &TrackBreadth| match breadth {
            TrackBreadth::Length(length) | TrackBreadth::FitContent(length) => length.has_percentage(),
            breadth => matches!(breadth, TrackBreadth::Fr(_)),
        };
        let mut functions = (0..self.tracks.len()).map(|index| self.template.size_of(index));
        gap(self.style, self.along.axis, None) != gap(self.style, self.along.axis, Some(Px::MAX))
            || functions.any(|function| is_relative(&function.min) || is_relative(&function.max))
    }

    pub fn into_record(self) -> TrackList {
        let tracks = self.tracks.into_iter().zip(self.spans.unwrap_or_default()).enumerate();
        let tracks = tracks.map(|(index, (track, span))| TrackRecord {
            steps: if self.is_subgridded {
                Steps::starting(span.end - span.start, Reason::Subgrid)
            } else {
                track.size
            },
            function: self.template.size_of(index).clone(),
            span,
        });
        TrackList { tracks: tracks.collect(), lines: self.template.lines }
    }
}
