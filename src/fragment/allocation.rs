//! How a flex item, a grid track and a table row came by their sizes. Layout records each step as it takes it.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Source;
use crate::geom::Px;
use crate::style::{Name, TrackSize};

/// The room that a container gave one of its children.
#[derive(Clone, Debug)]
pub enum Allocation {
    /// The sizes are those of its content box.
    FlexItem {
        main: Steps,
        cross: Steps,
        is_main_horizontal: bool,
    },
    /// The tracks that it spans, by their indices.
    GridItem {
        grid: Arc<GridRecord>,
        columns: Range<usize>,
        rows: Range<usize>,
    },
    TableRow(Steps),
}

/// A size, as each step of an algorithm left it. It starts at zero.
#[derive(Clone, Debug, Default)]
pub struct Steps(SmallVec<[AllocationStep; 2]>);

#[derive(Clone, Copy, Debug)]
pub struct AllocationStep {
    pub size: Px,
    pub reason: Reason,
}

/// Why a size changed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reason {
    FlexBasis,
    /// The box's own `width` or `height`.
    PreferredSize,
    /// The box's own content, or its aspect ratio.
    Content,
    /// Its share of the `free` space of its line, by its `factor` out of `total`.
    Grown {
        free: Px,
        factor: f64,
        total: f64,
    },
    /// Its share of the `excess` of its line.
    Shrunk {
        excess: Px,
        factor: f64,
    },
    MinimumSize,
    MaximumSize,
    /// CSS Flexbox 1 §4.5.
    AutomaticMinimum,
    /// Stretched across a flex line whose size this item set, or else the container.
    Line(Option<Source>),
    /// Its share of the space that `align-content` or `justify-content` stretches lines or tracks into.
    Stretched,

    /// A length as the minimum of a track's sizing function.
    TrackMinimum,
    /// What a grid item in the track needs.
    Item(Contribution),
    /// Free space, up to a limit which an item set, or else the sizing function.
    Maximized {
        limit: Px,
        by: Option<Contribution>,
    },
    /// `factor` times the size of `1fr`, which an item set, or else the free space.
    Fraction {
        factor: f64,
        size: Px,
        by: Option<Source>,
    },
    /// An empty track of `auto-fit`, or a row with `visibility: collapse`.
    Collapsed,
    /// A subgrid's track, which its parent sized.
    Subgrid,

    CellContent(Source),
    /// The cell's own `height`.
    CellSize(Source),
    /// The cells that reach furthest above and below the row's baseline.
    Baselines {
        above: Source,
        below: Source,
    },
    /// Its share of what a cell that spans several rows needs.
    SpanningCell(Source),
    /// A percentage of its row group, given on this row or cell.
    Percentage {
        fraction: f64,
        by: Source,
    },
    /// Its share of the `height` of this row group or table.
    Surplus(Source),
    /// The difference between a row as planned and its part in one fragmentainer.
    Break,
}

/// What a grid item asks of the tracks that it spans.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contribution {
    pub item: Source,
    pub kind: ContributionKind,
    /// With its margins.
    pub size: Px,
    pub span: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContributionKind {
    Minimum,
    MinContent,
    MaxContent,
}

impl Steps {
    pub fn starting(size: Px, reason: Reason) -> Steps {
        Steps([AllocationStep { size, reason }].into_iter().collect())
    }

    pub fn size(&self) -> Px {
        self.0.last().map_or(Px::ZERO, |step| step.size)
    }

    /// Adds a step, unless it changes nothing.
    pub fn record(&mut self, size: Px, reason: Reason) {
        if size != self.size() {
            self.0.push(AllocationStep { size, reason });
        }
    }

    pub fn grow(&mut self, by: Px, reason: Reason) {
        self.record(self.size() + by, reason);
    }

    pub fn as_slice(&self) -> &[AllocationStep] {
        &self.0
    }
}

/// The tracks in one fragment of a grid container.
#[derive(Clone, Debug)]
pub struct GridPart {
    pub record: Arc<GridRecord>,
    /// How much lower than the record says its rows lie in this fragment.
    pub shift: Px,
}

/// The tracks of a grid container.
#[derive(Clone, Debug)]
pub struct GridRecord {
    pub container: Source,
    pub columns: TrackList,
    pub rows: TrackList,
}

#[derive(Clone, Debug)]
pub struct TrackList {
    pub lines: GridLines,
    pub tracks: Vec<TrackRecord>,
}

#[derive(Clone, Debug)]
pub struct TrackRecord {
    /// From the start edge of the container's content box, as if nothing broke it.
    pub span: Range<Px>,
    pub function: TrackSize,
    pub steps: Steps,
}

/// The lines of one axis of a grid. The first line of the explicit grid is number 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct GridLines {
    /// How many implicit tracks come before the explicit grid.
    pub leading: usize,
    /// How many tracks the explicit grid has.
    pub explicit: usize,
    /// The lines of each name, in order.
    pub names: FxHashMap<Name, Vec<i32>>,
}
