//! Subgrids (CSS Grid 2 §9): their items size the parent's tracks, and they take those tracks for their own.
//!
//! Tracks count from the start side here, and so do `Ends`: `low` is the start.

use std::ops::Range;

use super::dimension::Dimension;
use super::item::AreaSize;
use super::requests::{Contributor, Minimum};
use super::{GridContainer, GridItem};
use crate::boxes::BoxContent;
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::axis::{Axis, Ends, PerAxis, Side};
use crate::layout::frame::Frame;
use crate::layout::intrinsic::ContentSizes;
use crate::layout::items::{SharedBaselines, gap};
use crate::style::Name;

/// What a subgrid takes from its parent, in its own axes.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Inherited {
    pub axes: PerAxis<Option<InheritedAxis>>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct InheritedAxis {
    /// How many tracks it spans.
    pub count: usize,
    /// The parent's names for its lines.
    pub names: Vec<(Name, usize)>,
    pub gap: Px,
    /// Where the tracks lie in its content box. None if they have no sizes yet.
    pub spans: Option<Vec<Range<Px>>>,
    pub baselines: Vec<SharedBaselines>,
}

/// How the tracks of a grid or a subgrid lie among those that are being sized.
pub struct Projection<'d, 's> {
    pub root: &'d Dimension<'s>,
    tracks: Range<usize>,
    pub is_reversed: bool,
    /// The margins, borders and padding of the subgrids around the first track, and around the last.
    edges: Ends<Px>,
    /// How much wider the subgrid's gaps are than the root's.
    extra_gap: Px,
}

impl<'d, 's> Projection<'d, 's> {
    pub fn onto(root: &'d Dimension<'s>) -> Projection<'d, 's> {
        Projection {
            root,
            tracks: 0..root.tracks.len(),
            is_reversed: false,
            edges: Ends::default(),
            extra_gap: Px::ZERO,
        }
    }

    pub fn tracks(&self, own: &Range<usize>) -> Range<usize> {
        match self.is_reversed {
            false => self.tracks.start + own.start..self.tracks.start + own.end,
            true => self.tracks.end - own.end..self.tracks.end - own.start,
        }
    }

    /// What counts as more margin for an item in these tracks.
    pub fn extra_margins(&self, own: &Range<usize>) -> Ends<Px> {
        Ends {
            low: if own.start == 0 { self.edges.low } else { self.extra_gap / 2 },
            high: if own.end == self.tracks.len() { self.edges.high } else { self.extra_gap / 2 },
        }
    }
}

/// How a subgrid lies in one axis of its parent.
struct SubgridOrientation {
    own_axis: Axis,
    is_reversed: bool,
    /// Its margins, borders and padding, at its own start and end.
    edges: Ends<Px>,
}

impl GridContainer<'_> {
    fn orientation(&self, item: &GridItem, frame: &Frame, axis: Axis) -> SubgridOrientation {
        let along = self.axes[axis].along;
        let start = axis.start_of(item.style, along.mode);
        let edges = axis.ends(frame.edges() + frame.margin);
        SubgridOrientation {
            own_axis: axis.seen_from(along.mode, item.style.writing_mode()),
            is_reversed: start != along.start,
            edges: Ends { low: edges[start], high: edges[start.opposite()] },
        }
    }

    pub(super) fn inherited_by(&self, item: &GridItem, frame: &Frame, area: AreaSize) -> Inherited {
        let mut axes = PerAxis { inline: None, block: None };
        for axis in [Axis::Inline, Axis::Block].into_iter().filter(|&axis| item.is_subgrid[axis]) {
            let orientation = self.orientation(item, frame, axis);
            let parent = &self.axes[axis];
            let tracks = &item.area[axis];
            let spans = area[axis]
                .and(parent.spans.as_ref())
                .map(|spans| inherited_spans(&spans[tracks.clone()], item, &orientation));
            let has_spans = spans.is_some();
            axes[orientation.own_axis] = Some(InheritedAxis {
                count: tracks.len(),
                names: inherited_names(parent, tracks, orientation.is_reversed),
                gap: parent.gap,
                baselines: if has_spans { inherited_baselines(parent, item, tracks, &orientation) } else { Vec::new() },
                spans,
            });
        }
        Inherited { axes }
    }
}

fn inherited_names(parent: &Dimension, tracks: &Range<usize>, is_reversed: bool) -> Vec<(Name, usize)> {
    let lines = &parent.template.lines;
    let own_line = |line: i32| line + lines.leading as i32 - tracks.start as i32;
    let count = tracks.len() as i32;
    let mut names = Vec::new();
    for (name, numbers) in &lines.names {
        let shared = numbers.iter().map(|&line| own_line(line)).filter(|line| (0..=count).contains(line));
        names.extend(shared.map(|line| (name.clone(), line)));
        // An area that the subgrid overlaps in part is cut at the subgrid's edges.
        if let Some(area) = name.strip_suffix("-start")
            && let Some((end_name, ends)) = lines.names.get_key_value(&*format!("{area}-end"))
        {
            let (start, end) = (own_line(numbers[0]), own_line(ends[0]));
            if start < count && end > 0 {
                names.extend([(name.clone(), start.max(0)), (end_name.clone(), end.min(count))]);
            }
        }
    }
    let mut names: Vec<_> =
        names.into_iter().map(|(name, line)| (name, if is_reversed { count - line } else { line } as usize)).collect();
    names.sort_unstable();
    names
}

fn inherited_spans(parent: &[Range<Px>], item: &GridItem, orientation: &SubgridOrientation) -> Vec<Range<Px>> {
    let (origin, extent) = (parent[0].start, parent[parent.len() - 1].end - parent[0].start);
    let start = Side::Low.flipped_if(orientation.is_reversed);
    let edges = orientation.edges;
    let in_content_box = |span: &Range<Px>| {
        let span = start.locate(span.start - origin..span.end - origin, extent);
        span.start - edges.low..span.end - edges.low
    };
    let mut spans: Vec<_> = parent.iter().map(in_content_box).collect();
    if orientation.is_reversed {
        spans.reverse();
    }
    let size = extent - edges.low - edges.high;
    if let Some(gap) = gap(item.style, orientation.own_axis, Some(size)) {
        // Its own gaps are centred on the parent's.
        for index in 1..spans.len() {
            let middle = (spans[index - 1].end + spans[index].start) / 2;
            spans[index - 1].end = middle - gap / 2;
            spans[index].start = middle + gap / 2;
        }
    }
    spans[0].start = Px::ZERO;
    spans[parent.len() - 1].end = size;
    spans
}

fn inherited_baselines(
    parent: &Dimension,
    item: &GridItem,
    tracks: &Range<usize>,
    orientation: &SubgridOrientation,
) -> Vec<SharedBaselines> {
    let half_extra_gap = gap(item.style, orientation.own_axis, None).map_or(Px::ZERO, |gap| (gap - parent.gap) / 2);
    let own_start = orientation.own_axis.start_of(item.style, item.style.writing_mode());
    let start_in_parent = parent.along.start.flipped_if(orientation.is_reversed);
    let of_track = |index: usize| {
        let shared =
            parent.baselines[if orientation.is_reversed { tracks.end - 1 - index } else { tracks.start + index }];
        let before = if index == 0 { orientation.edges.low } else { half_extra_gap };
        let after = if index + 1 == tracks.len() { orientation.edges.high } else { half_extra_gap };
        let mut own = SharedBaselines::default();
        own.ascents[own_start] = shared.ascents[start_in_parent].map(|ascent| ascent - before);
        own.ascents[own_start.opposite()] = shared.ascents[start_in_parent.opposite()].map(|ascent| ascent - after);
        own
    };
    (0..tracks.len()).map(of_track).collect()
}

impl Layout<'_> {
    pub(super) fn collect_from_subgrid(
        &mut self,
        grid: &GridContainer,
        item: &GridItem,
        axis: Axis,
        area: AreaSize,
        outer: &Projection,
        out: &mut Vec<Contributor>,
    ) {
        let block = &self.context.tree[item.id];
        let BoxContent::Items(children) = &block.content else { return };
        let frame = match axis {
            Axis::Inline => self.unsized_grid_item(grid, item, area),
            Axis::Block => self.grid_item_frame(grid, item, area),
        };
        let SubgridOrientation { own_axis, is_reversed, edges } = grid.orientation(item, &frame, axis);
        let own_frame = self.frame_in_own_mode(item.id, &frame);
        let inline_size = (own_axis == Axis::Block).then_some(own_frame.inline_size);
        let mut subgrid = self.build_grid(item.id, children, &own_frame, inline_size);
        if own_axis == Axis::Block {
            self.size_axis(&mut subgrid, Axis::Inline);
        }

        let around = outer.extra_margins(&item.area[axis]);
        let start = Side::Low.flipped_if(is_reversed);
        let projection = Projection {
            root: outer.root,
            tracks: outer.tracks(&item.area[axis]),
            is_reversed: outer.is_reversed != is_reversed,
            edges: Ends { low: edges.low + around[start], high: edges.high + around[start.opposite()] },
            extra_gap: subgrid.axes[own_axis].gap - outer.root.gap,
        };
        // The tracks at its edges hold its own edges even if they hold no item.
        let last = projection.tracks.len() - 1;
        for track in [0..1, last..last + 1] {
            let extra = projection.extra_margins(&track);
            let size = if last == 0 {
                extra.low + extra.high
            } else if track.start == 0 {
                extra.low
            } else {
                extra.high
            };
            let sizes = ContentSizes { min: size, max: size };
            if size > Px::ZERO {
                let tracks = projection.tracks(&track);
                out.push(Contributor {
                    item: block.source,
                    tracks,
                    sizes,
                    minimum: Minimum::Given(size),
                    baseline: None,
                });
            }
        }
        self.collect_contributors(&subgrid, own_axis, &projection, out);
    }
}
