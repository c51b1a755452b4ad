//! Keeping to a baseline grid: line grids (CSS Line Grid 1) and stepped block sizes (CSS Rhythmic Sizing 1 §2).

use super::breaking::{Breaker, Space};
use super::caches::Constraints;
use super::frame::Frame;
use super::{Layout, SLACK};
use crate::boxes::{BoxContent, BoxId};
use crate::fragment::{LogicalBox, LogicalFragment, LogicalLine};
use crate::geom::Px;
use crate::style::{BlockStepAlign, BlockStepInsert, BlockStepRound, ComputedStyle, LineGridSource, LineSnap};

/// A line grid, as seen from the block-start edge of some box.
#[derive(Clone, Copy, Debug)]
pub struct LineGrid {
    pitch: Px,
    /// One of its baselines.
    baseline: Px,
    /// How far its font's content area reaches before a baseline, and after it.
    content: (Px, Px),
    /// The room that floats take at the top of the page and column. A grid that starts below them ignores it, so that
    /// the lines of all pages stay level.
    pushed: Px,
}

impl LineGrid {
    /// The grid of a box whose content starts at `origin` (§2.1). A `line-height` of zero makes none.
    pub fn of(style: &ComputedStyle, origin: Px) -> Option<LineGrid> {
        let metrics = style.font().primary().metrics();
        let size = metrics.ascent + metrics.descent;
        let pitch = style.fixed_line_height().unwrap_or(size + metrics.line_gap);
        let before = match style.writing_mode().inverts_lines() {
            _ if style.has_central_baseline() => size / 2,
            true => metrics.descent,
            false => metrics.ascent,
        };
        let baseline = origin + (pitch - size) / 2 + before;
        (pitch > Px::ZERO).then_some(LineGrid { pitch, baseline, content: (before, size - before), pushed: Px::ZERO })
    }

    /// The grid that holds inside a box whose content starts at `origin`.
    pub fn inside(style: &ComputedStyle, outer: Option<LineGrid>, origin: Px) -> Option<LineGrid> {
        if style.line_grid() == LineGridSource::MatchParent {
            return outer;
        }
        let pushed = outer.map_or(Px::ZERO, |outer| outer.pushed);
        LineGrid::of(style, origin - pushed).map(|grid| LineGrid { pushed, ..grid })
    }

    /// The same grid, seen from `distance` further down.
    pub fn below(self, distance: Px) -> LineGrid {
        LineGrid { baseline: self.baseline - distance, ..self }
    }

    /// The same, for a flow that floats push down so far.
    pub fn below_floats(self, distance: Px) -> LineGrid {
        LineGrid { pushed: self.pushed + distance, ..self.below(distance) }
    }

    /// The most whole steps within `length`.
    pub fn round_down(self, length: Px) -> Px {
        -self.round_up(-length)
    }

    pub fn round_up(self, length: Px) -> Px {
        length + shortfall(length, self.pitch)
    }

    /// From `position` to the next baseline.
    fn gap_below(self, position: Px) -> Px {
        shortfall(position - self.baseline, self.pitch).non_negative()
    }

    /// Adds the room before a line's boxes that puts them on the grid (§3.1). The line box starts at `block_offset`.
    pub fn snap(self, line: &mut LogicalLine, block_offset: Px) {
        let root = &line.records[0];
        let inverts = line.mode.inverts_lines();
        let off_baseline = match root.style.line_snap() {
            LineSnap::None => return,
            LineSnap::Baseline => Px::ZERO,
            // Its content area is centred among the fewest grid lines that hold it.
            LineSnap::Contain => {
                let excess = root.ascent + root.descent - self.content.0 - self.content.1;
                let free = self.round_up(excess.non_negative()) - excess;
                free / 2 + if inverts { root.descent } else { root.ascent } - self.content.0
            }
        };
        let room = self.gap_below(block_offset + line.flow_baseline() - off_baseline);
        line.snapped = room;
        line.rect.block_size += room;
        if inverts {
            line.added.1 += room;
        } else {
            line.added.0 += room;
            line.baseline += room;
            line.records.iter_mut().for_each(|record| record.baseline += room);
        }
    }
}

/// What brings `length` to the next multiple of `step`, or back to one that it only just passes.
fn shortfall(length: Px, step: Px) -> Px {
    Px::from_units((SLACK - length).units().rem_euclid(step.units())) - SLACK
}

/// The baseline of the first line in a box.
fn first_line(fragment: &LogicalBox) -> Option<Px> {
    fragment.children.iter().find_map(|child| match child {
        LogicalFragment::Line(line) => Some(line.rect.block + line.flow_baseline()),
        LogicalFragment::Box(inner) if inner.mode == fragment.mode => Some(inner.rect.block + first_line(inner)?),
        _ => None,
    })
}

impl Layout<'_> {
    /// How far a table, a flex or grid container or a formula at `block_offset` moves down, to have its first baseline
    /// on the grid. What it holds is sized before its place is known, so it moves as a whole.
    pub(super) fn snap_box(&mut self, id: BoxId, frame: &Frame, grid: LineGrid, block_offset: Px) -> Px {
        let block = &self.context.tree[id];
        let moves_whole = matches!(block.content, BoxContent::Table(_) | BoxContent::Items(_) | BoxContent::Math(_));
        if !moves_whole || block.style.line_snap() == LineSnap::None {
            return Px::ZERO;
        }
        let key = (id, Constraints::of(frame));
        let first = self.caches.first_lines.get(&key).copied().unwrap_or_else(|| {
            let space = Space { limit: Some(self.context.page.area.block_size()), token: None };
            let laid = self.flow(id, frame, space, Breaker::default()).0;
            // A row of cells that are centred has its own baseline at its end.
            if block.style.display().is_math() { laid.baselines.first } else { first_line(&laid.fragment) }
        });
        self.caches.first_lines.insert(key, first);
        first.map_or(Px::ZERO, |first| grid.gap_below(block_offset + first))
    }

    /// Makes the margin box of a block a whole number of steps tall.
    #[cold]
    pub(super) fn step_block_size(&mut self, id: BoxId, frame: &mut Frame, step: Px) {
        let style = &self.context.tree[id].style;
        if step == Px::ZERO || style.display().is_inline_level() {
            return;
        }
        let size = self.measured(id, frame).block_size;
        let outer = size + frame.margin.block_sum();
        let up = shortfall(outer, step);
        let goes_down = match style.block_step_round() {
            BlockStepRound::Up => false,
            BlockStepRound::Down => up > Px::ZERO,
            BlockStepRound::Nearest => up > step / 2,
        };
        let content = size - frame.edges().block_sum();
        let spare = match style.block_step_insert() {
            BlockStepInsert::MarginBox => outer,
            BlockStepInsert::PaddingBox => frame.padding.block_sum(),
            BlockStepInsert::ContentBox => content,
        };
        let extra = if goes_down && step - up <= spare { up - step } else { up };
        let before = match (style.block_step_align(), frame.auto_margins.block_start, frame.auto_margins.block_end) {
            (BlockStepAlign::Start, ..) | (BlockStepAlign::Auto, false, true) => Px::ZERO,
            (BlockStepAlign::End, ..) | (BlockStepAlign::Auto, true, false) => extra,
            _ => extra / 2,
        };
        frame.sizing.stepped = extra;
        match style.block_step_insert() {
            BlockStepInsert::MarginBox => {
                frame.margin.block_start += before;
                frame.margin.block_end += extra - before;
            }
            BlockStepInsert::PaddingBox => {
                let total = frame.padding.block_sum() + extra;
                frame.padding.block_start = (frame.padding.block_start + before).min(total).non_negative();
                frame.padding.block_end = total - frame.padding.block_start;
            }
            BlockStepInsert::ContentBox => {
                frame.remove_block_limits();
                frame.block_size = Some(content + extra);
                frame.grows = true;
            }
        }
    }
}
