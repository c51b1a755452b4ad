//! The grid item placement algorithm (CSS Grid 2 §8.5).
//!
//! Items fill the grid one major track after the other. Those are its rows, unless `grid-auto-flow` is `column`.

use std::ops::Range;

use rustc_hash::FxHashMap;

/// An item's tracks in one axis, counted from the start of the implicit grid.
#[derive(Clone, Copy, Debug)]
pub struct TrackSpan {
    /// None until it is placed.
    pub start: Option<usize>,
    pub count: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub major: TrackSpan,
    pub minor: TrackSpan,
}

impl TrackSpan {
    pub fn tracks(self) -> Range<usize> {
        let start = self.start.unwrap_or(0);
        start..start + self.count
    }

    fn at(self, start: usize) -> TrackSpan {
        TrackSpan { start: Some(start), ..self }
    }
}

/// For each major track, the runs of its cells that are taken, in order and apart from each other.
struct Occupancy {
    taken: Vec<Vec<Range<usize>>>,
    /// The major tracks from this one on are not recorded, so that items overlap there (§5.4).
    limit: usize,
}

impl Occupancy {
    fn take(&mut self, area: Area) {
        let (major, minor) = (area.major.tracks(), area.minor.tracks());
        self.taken.resize(self.taken.len().max(major.end.min(self.limit)), Vec::new());
        for runs in self.taken.iter_mut().take(major.end).skip(major.start) {
            let touching =
                runs.partition_point(|run| run.end < minor.start)..runs.partition_point(|run| run.start <= minor.end);
            let joined = runs[touching.clone()]
                .iter()
                .fold(minor.clone(), |all, run| all.start.min(run.start)..all.end.max(run.end));
            runs.splice(touching, [joined]);
        }
    }

    /// The end of a run of taken cells that the area overlaps.
    fn obstacle(&self, area: Area) -> Option<usize> {
        let (major, minor) = (area.major.tracks(), area.minor.tracks());
        self.taken.iter().take(major.end).skip(major.start).find_map(|runs| {
            let run = runs.get(runs.partition_point(|run| run.end <= minor.start))?;
            (run.start < minor.end).then_some(run.end)
        })
    }

    /// The first minor position from `from` on where the area is free.
    fn first_free(&self, area: Area, mut from: usize) -> usize {
        while let Some(end) = self.obstacle(Area { minor: area.minor.at(from), ..area }) {
            from = end;
        }
        from
    }

    fn is_full(&self, major: usize, minor_count: usize) -> bool {
        self.taken.get(major).and_then(|runs| runs.first()).is_some_and(|run| run.start == 0 && run.end >= minor_count)
    }
}

pub struct GridFlow {
    pub is_dense: bool,
    /// How many minor tracks there are before any item adds one.
    pub minor_count: usize,
    /// How many minor and major tracks there may be.
    pub minor_limit: usize,
    pub major_limit: usize,
}

/// Gives every span a start.
pub fn place(areas: &mut [Area], flow: GridFlow) {
    let mut cells = Occupancy { taken: Vec::new(), limit: flow.major_limit };
    for area in areas.iter().filter(|area| area.major.start.is_some() && area.minor.start.is_some()) {
        cells.take(*area);
    }

    // Step 2: the items that are locked to a major track.
    let mut cursors = FxHashMap::<usize, usize>::default();
    for area in areas.iter_mut().filter(|area| area.minor.start.is_none()) {
        let Some(major) = area.major.start else { continue };
        let cursor = cursors.entry(major).or_default();
        area.minor = area.minor.at(cells.first_free(*area, *cursor));
        *cursor = if flow.is_dense { 0 } else { area.minor.tracks().end };
        cells.take(*area);
    }

    // Steps 3 and 4.
    let minor_count =
        areas.iter().map(|area| area.minor.tracks().end).fold(flow.minor_count, usize::max).min(flow.minor_limit);
    let mut major = 0;
    let mut minor = 0;
    let mut first_open = 0;
    for area in areas.iter_mut().filter(|area| area.major.start.is_none()) {
        if flow.is_dense {
            while cells.is_full(first_open, minor_count) {
                first_open += 1;
            }
            major = first_open;
            minor = 0;
        }
        loop {
            area.major = area.major.at(major);
            let found = match area.minor.start {
                Some(start) => (start >= minor && cells.obstacle(*area).is_none()).then_some(start),
                None => Some(cells.first_free(*area, minor)).filter(|start| start + area.minor.count <= minor_count),
            };
            minor = found.unwrap_or(0);
            if found.is_some() {
                break;
            }
            major += 1;
        }
        area.minor = area.minor.at(minor);
        cells.take(*area);
    }
}
