//! The explicit grid: its tracks and the names of its lines (CSS Grid 2 §7).

use std::ops::Range;

use super::subgrid::InheritedAxis;
use crate::fragment::GridLines;
use crate::geom::Px;
use crate::layout::SLACK;
use crate::layout::axis::Axis;
use crate::style::{
    ComputedStyle, GridTemplate, MOST_TRACKS, Name, NamedTracks, RepeatCount, SubgridLines, TemplateTrack,
    TrackBreadth, TrackSize,
};

/// One axis of an explicit grid.
#[derive(Default)]
pub struct AxisTemplate<'s> {
    pub lines: GridLines,
    /// The sizing functions that `grid-template-rows` or `-columns` gives.
    sizes: Vec<&'s TrackSize>,
    /// Those that `grid-auto-rows` or `-columns` gives the other tracks.
    pub automatic: &'s [TrackSize],
    /// The tracks that `auto-fit` made.
    pub collapsible: Range<usize>,
}

/// What is known of the container's content box in one axis.
#[derive(Clone, Copy)]
pub struct GridRoom {
    pub size: Option<Px>,
    pub min: Px,
    pub max: Px,
}

pub fn value_in(style: &ComputedStyle, axis: Axis) -> Option<&GridTemplate> {
    match axis {
        Axis::Inline => style.grid_template_columns().as_deref(),
        Axis::Block => style.grid_template_rows().as_deref(),
    }
}

impl<'s> AxisTemplate<'s> {
    pub fn standalone(style: &'s ComputedStyle, axis: Axis, room: GridRoom, gap: Px) -> AxisTemplate<'s> {
        let automatic = if axis == Axis::Inline { style.grid_auto_columns() } else { style.grid_auto_rows() };
        let mut template = AxisTemplate { automatic, ..AxisTemplate::default() };
        if let Some(GridTemplate::Tracks(list)) = value_in(style, axis) {
            template.expand(list, room, gap);
        }
        template.lines.explicit = template.sizes.len().max(template.name_areas(style, axis, usize::MAX));
        template.sort_names();
        template
    }

    /// §9: the parent's lines with their names, and the subgrid's own names for them.
    pub fn subgridded(style: &'s ComputedStyle, axis: Axis, inherited: &InheritedAxis) -> AxisTemplate<'s> {
        let count = inherited.count;
        let mut template = AxisTemplate::default();
        template.lines.explicit = count;
        for (name, line) in &inherited.names {
            template.name(*line, std::slice::from_ref(name));
        }
        if let Some(GridTemplate::Subgrid(list)) = value_in(style, axis) {
            let left_over = (count + 1).saturating_sub(named_line_count(list));
            let repeated = list.iter().flat_map(|lines| {
                let times = match lines.count {
                    RepeatCount::Count(times) => times.into(),
                    _ => left_over / lines.line_names.len(),
                };
                std::iter::repeat_n(&lines.line_names, times).flatten()
            });
            repeated.take(count + 1).enumerate().for_each(|(line, names)| template.name(line, names));
        }
        template.name_areas(style, axis, count);
        template.sort_names();
        template
    }

    /// The sizing function of the track with this index in the whole grid (§7.6).
    pub fn size_of(&self, track: usize) -> &'s TrackSize {
        static AUTO: TrackSize = TrackSize::AUTO;
        let index = track as i64 - self.lines.leading as i64;
        let count = self.automatic.len() as i64;
        match usize::try_from(index).ok().and_then(|index| self.sizes.get(index)) {
            Some(size) => size,
            None if count == 0 => &AUTO,
            None if index < 0 => &self.automatic[index.rem_euclid(count) as usize],
            None => &self.automatic[((index - self.sizes.len() as i64) % count) as usize],
        }
    }

    fn name(&mut self, line: usize, names: &[Name]) {
        for name in names {
            self.lines.names.entry(name.clone()).or_default().push(line as i32);
        }
    }

    fn sort_names(&mut self) {
        for lines in self.lines.names.values_mut() {
            lines.sort_unstable();
            lines.dedup();
        }
    }

    fn expand(&mut self, list: &'s NamedTracks<TemplateTrack>, room: GridRoom, gap: Px) {
        self.name(0, &list.line_names[0]);
        for (track, names) in list.tracks.iter().zip(&list.line_names[1..]) {
            let start = self.sizes.len();
            match track {
                TemplateTrack::Single(size) => self.sizes.push(size),
                TemplateTrack::Repeat(RepeatCount::Count(times), repeated) => {
                    self.repeat(repeated, usize::from(*times))
                }
                TemplateTrack::Repeat(_, repeated) => self.repeat(repeated, repetitions(list, repeated, room, gap)),
            }
            if let TemplateTrack::Repeat(RepeatCount::AutoFit, _) = track {
                self.collapsible = start..self.sizes.len();
            }
            self.name(self.sizes.len(), names);
        }
    }

    fn repeat(&mut self, list: &'s NamedTracks<TrackSize>, times: usize) {
        for _ in 0..times {
            self.name(self.sizes.len(), &list.line_names[0]);
            for (size, names) in list.tracks.iter().zip(&list.line_names[1..]) {
                self.sizes.push(size);
                self.name(self.sizes.len(), names);
            }
        }
    }

    /// §7.3.2: names the lines around each area, up to the line `last`. Gives how many tracks the areas take.
    fn name_areas(&mut self, style: &ComputedStyle, axis: Axis, last: usize) -> usize {
        let Some(grid) = style.grid_template_areas() else { return 0 };
        for area in &grid.areas {
            let lines = if axis == Axis::Inline { &area.columns } else { &area.rows };
            for (line, suffix) in [(lines.start, "start"), (lines.end, "end")] {
                self.name((usize::from(line) - 1).min(last), &[format!("{}-{suffix}", area.name).into()]);
            }
        }
        usize::from(if axis == Axis::Inline { grid.columns } else { grid.rows })
    }
}

/// How many lines a subgrid's list names, without its automatic repetition.
pub fn named_line_count(list: &[SubgridLines]) -> usize {
    let count = |lines: &SubgridLines| match lines.count {
        RepeatCount::Count(times) => usize::from(times) * lines.line_names.len(),
        _ => 0,
    };
    list.iter().map(count).sum()
}

/// §7.2.3.2: how often `auto-fill` or `auto-fit` repeats its tracks.
fn repetitions(list: &NamedTracks<TemplateTrack>, repeated: &NamedTracks<TrackSize>, room: GridRoom, gap: Px) -> usize {
    let most = room.size.or((room.max < Px::MAX).then_some(room.max));
    let target = most.unwrap_or(room.min);
    let length = |breadth: &TrackBreadth| match breadth {
        TrackBreadth::Length(length) => length.resolve(target),
        _ => Px::ZERO,
    };
    let size_of = |size: &TrackSize| length(&size.max).max(length(&size.min));
    let with_gap = |track: &TemplateTrack| match track {
        TemplateTrack::Single(size) => size_of(size) + gap,
        TemplateTrack::Repeat(RepeatCount::Count(times), list) => {
            list.tracks.iter().map(|size| size_of(size) + gap).sum::<Px>() * i64::from(*times)
        }
        TemplateTrack::Repeat(..) => Px::ZERO,
    };
    let free = target + gap - list.tracks.iter().map(with_gap).sum();
    let step: Px = repeated.tracks.iter().map(|size| size_of(size).max(Px::ONE) + gap).sum();
    // Percentages are rounded, and may add up to a little more than they should.
    let times = match most {
        Some(_) => (free + SLACK).ratio(step).floor(),
        None => free.ratio(step).ceil(),
    };
    (times as usize).min(usize::from(MOST_TRACKS) / repeated.tracks.len()).max(1)
}
