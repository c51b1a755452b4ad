//! Sidenotes: in a page's margin, or in an area that `@leftnote` or `@rightnote` takes from the page area.

use super::stacks::{InsertionSlot, shift_relatively};
use super::{InsertionAnchor, Waiting};
use crate::fragment::{LogicalBox, LogicalFragment, Page};
use crate::geom::{LogicalPoint, LogicalRect, Point, Px, Rect};
use crate::layout::frame::{ContainingBlock, Frame};
use crate::layout::rhythm::LineGrid;
use crate::layout::{Layout, SLACK};
use crate::style::{Float, Style};

/// The two sides of a page that can hold sidenotes: line-left, then line-right.
pub struct SidenoteAreas([NoteSide; 2]);

struct NoteSide {
    /// None if no rule describes it.
    style: Option<Style>,
    frame: Frame,
    /// The line-left edge of its margin box, from the page area's.
    inline_offset: Px,
}

/// A note that is laid out, and where its margin box starts.
struct PlacedNote {
    fragment: Box<LogicalBox>,
    start: Px,
    size: Px,
}

impl SidenoteAreas {
    /// Takes the areas that have a width out of the page area.
    pub fn new(page: &mut Page, rules: &[(Float, Style)], is_left: bool) -> SidenoteAreas {
        let mode = page.flow.mode;
        let paper = mode.logical_rect(Rect::at(Point::ZERO, page.size), page.size);
        let area = mode.logical_rect(page.area, page.size);
        let within = ContainingBlock::of_size(mode, area.size());
        let side = |at_left: bool| {
            let style =
                rules.iter().rfind(|(side, _)| side.is_left(is_left) == at_left).map(|(_, style)| style.clone());
            let margin = if at_left { area.inline } else { paper.line_right() - area.line_right() };
            let mut frame = Frame::new(style.as_ref().unwrap_or(&page.style.inherit().into()), &within);
            if style.is_none() {
                let gap = page.style.font_size().min(margin / 8);
                frame.margin.line_left = gap;
                frame.margin.line_right = gap;
            }
            frame.set_border_inline_size(margin - frame.margin.inline_sum());
            let given = style.as_ref().and_then(|style| {
                Some(
                    style.logical(mode).inline_size().definite(Some(area.inline_size))?
                        - frame.sizing_edges(style).inline,
                )
            });
            frame.inline_size = given.unwrap_or(frame.inline_size).non_negative();
            let taken = given.map_or(Px::ZERO, |_| frame.outer_inline_size());
            (NoteSide { style, inline_offset: -frame.outer_inline_size(), frame }, taken)
        };
        let (left, from_left) = side(true);
        let (mut right, from_right) = side(false);
        let rest = LogicalRect::from_edges(
            area.inline + from_left,
            area.block,
            area.line_right() - from_right,
            area.block_end(),
        );
        right.inline_offset = rest.inline_size;
        page.area = mode.physical_rect(rest, page.size);
        SidenoteAreas([left, right])
    }

    /// Plain `sidenote` means the one side that has a rule, or else the outer one.
    fn is_left(&self, float: Float, on_left_page: bool) -> bool {
        match (float, &self.0[0].style, &self.0[1].style) {
            (Float::Sidenote, Some(_), None) => true,
            (Float::Sidenote, None, Some(_)) => false,
            _ => float.is_left(on_left_page),
        }
    }
}

impl Layout<'_> {
    /// Places the sidenotes among `waiting` that fit. `anchors` count from `flow_start`.
    pub(in crate::layout) fn sidenotes(
        &mut self,
        areas: &SidenoteAreas,
        waiting: &mut Vec<Waiting>,
        (anchors, flow_start): (&[InsertionAnchor], Px),
        line_grid: Option<LineGrid>,
    ) -> Vec<LogicalFragment> {
        let mut fragments = Vec::new();
        let block_size = self.context.page.area.block_size();
        for (side, at_left) in areas.0.iter().zip([true, false]) {
            let belongs = |own: &mut Waiting| {
                let float = self.float_of(own.id);
                float.is_sidenote() && areas.is_left(float, self.context.page.is_left) == at_left
            };
            let mut notes: Vec<_> = waiting.extract_if(.., belongs).collect();
            self.put_in_order(&mut notes);
            let frame = &side.frame;
            let edges = side.frame.edges();
            let rect = LogicalRect::new(side.inline_offset, Px::ZERO, frame.outer_inline_size(), block_size)
                .inset(frame.margin);
            let content = rect.inset(edges);
            let line_grid = line_grid.map(|grid| grid.below(content.block));
            let mut children =
                self.stack_sidenotes(&mut notes, content, (anchors, flow_start - content.block), line_grid);
            waiting.append(&mut notes);
            let corner = if side.style.is_some() { edges.start_corner() } else { content.origin() };
            children.iter_mut().for_each(|child| child.translate(corner));
            match &side.style {
                Some(style) => {
                    let mut area = self.area_fragment(style, frame);
                    area.rect = rect;
                    area.children = children;
                    fragments.push(LogicalFragment::Box(area));
                }
                None => fragments.append(&mut children),
            }
        }
        fragments
    }

    /// Each note stands beside its anchor, or below the note before it, or as much higher as the page's end asks.
    /// Those that do not fit stay in `notes`.
    fn stack_sidenotes(
        &mut self,
        notes: &mut Vec<Waiting>,
        area: LogicalRect,
        (anchors, flow_start): (&[InsertionAnchor], Px),
        line_grid: Option<LineGrid>,
    ) -> Vec<LogicalFragment> {
        let within = ContainingBlock::of_size(self.context.page.area.mode, area.size());
        let mut placed = Vec::<PlacedNote>::new();
        let mut used = Px::ZERO;
        let mut end = Px::ZERO;
        let mut rest = None;
        while let Some(note) = notes.get_mut(placed.len()) {
            if let Some(followers) = note.split_off_followers() {
                notes.insert(placed.len() + 1, followers);
            }
            let note = &notes[placed.len()];
            self.warn_if_too_wide(note, &within);
            let frame = self.inserted_frame(note.id, &within);
            let limit = placed.is_empty().then_some(area.block_size);
            let slot = InsertionSlot { start: Px::ZERO, limit, may_wait: false, line_grid };
            let Some(laid) = self.lay_inserted(note, &frame, slot) else { break };
            if !placed.is_empty() && used + laid.fragment.rect.block_end() > area.block_size + SLACK {
                break;
            }
            let beside = anchors.iter().find(|anchor| anchor.id == note.id).map(|anchor| {
                let own = laid.baselines.first.map(|first| laid.fragment.rect.block + first);
                flow_start + anchor.baseline.zip(own).map_or(anchor.line.start, |(line, own)| line - own)
            });
            let [start, size] =
                [beside.unwrap_or_default().max(end), laid.fragment.rect.block_end() + laid.fragment.margin.block_end]
                    .map(|length| line_grid.map_or(length, |grid| grid.round_up(length)).non_negative());
            used += size;
            end = start + size;
            placed.push(PlacedNote { fragment: laid.fragment, start, size });
            rest = laid.token.map(|token| Waiting::rest(note.id, token));
            if rest.is_some() {
                break;
            }
        }
        notes.splice(..placed.len(), rest);

        let last = placed.last().map(|last| area.block_size - last.fragment.rect.block_end() + last.size);
        let mut limit = last.map_or(Px::ZERO, |end| line_grid.map_or(end, |grid| grid.round_down(end))).max(used);
        for note in placed.iter_mut().rev() {
            note.start = note.start.min(limit - note.size);
            limit = note.start;
        }
        let position = |PlacedNote { mut fragment, start, .. }: PlacedNote| {
            fragment.rect = fragment.rect.translate(LogicalPoint::new(Px::ZERO, start));
            shift_relatively(&mut fragment, &within);
            LogicalFragment::Box(fragment)
        };
        placed.into_iter().map(position).collect()
    }

    fn warn_if_too_wide(&mut self, note: &Waiting, within: &ContainingBlock) {
        let least = self.contribution(note.id, within).min;
        if least > within.inline_size + SLACK {
            let message = format!(
                "this sidenote needs {least} and its side of the page has {}; widen that margin in @page",
                within.inline_size
            );
            self.context.warn("overflow", note.id, message);
        }
    }
}
