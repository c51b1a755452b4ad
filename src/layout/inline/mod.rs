//! Inline formatting contexts (CSS 2.1 §9.4.2): lines, one after another, among floats and across pages.

mod align;
mod annotation;
mod atomic;
mod autospace;
mod bidi;
mod bounds;
mod collect;
mod fill;
mod floats;
mod last_hyphen;
mod line_box;
mod marks;
mod measure;
mod opportunities;
mod paragraph;
mod pieces;
mod ruby;
mod shaping;
mod stack;
mod wrap_style;

use smallvec::SmallVec;

pub use align::free_room_at_left;
pub use paragraph::Paragraphs;

use super::block::{BlockContainer, Flow};
use super::breaking::{BreakPoint, BreakToken, Continuation, Penalty, Resume};
use super::frame::ContainingBlock;
use super::{Baselines, Layout};
use crate::boxes::{BoxId, BoxTree};
use crate::fragment::{LogicalFragment, LogicalLine, Portion};
use crate::geom::{LogicalPoint, Px};
use crate::style::{HyphenateLimitLast, Pseudo};
use atomic::BrokenAtomic;
use fill::{Filler, LineSpan};
use floats::{FittedLine, LineFloats};
use line_box::LineSetting;
use paragraph::{Cursor, Ending, Paragraph, ParagraphItemKind, ParagraphPosition};

/// Where a block's lines go on.
#[derive(Clone, Debug, Default)]
pub struct LinesToken {
    /// What is left of the last line.
    atomics: Vec<BrokenAtomic>,
    next_line: ParagraphPosition,
    /// The sum of the earlier lines' portions.
    placed: u64,
}

/// The state of one block's lines in one fragmentainer.
struct BlockLines<'l> {
    id: BoxId,
    flow: &'l mut Flow,
    container: &'l mut BlockContainer,
    floats: LineFloats,
    /// The ends that `text-wrap-style` has chosen for the next lines, last first.
    plan: Vec<Cursor>,
    /// How many lines in a row have ended in a hyphen.
    hyphens: u32,
    /// The start of a line that `hyphenate-limit-last` keeps from ending in a hyphen.
    ends_whole: Option<Cursor>,
    broken: Vec<BrokenAtomic>,
    /// The sum of the portions of its lines so far.
    placed: u64,
}

/// What a break after a line goes back to.
#[derive(Clone, Copy)]
struct LineEnd {
    at: Cursor,
    block_offset: Px,
    children: usize,
    baselines: Baselines,
    hyphens: u32,
    placed: u64,
}

impl Layout<'_> {
    /// Sets a block's lines from `token` on, until they end or the fragmentainer does.
    pub(super) fn lines(
        &mut self,
        id: BoxId,
        token: Option<&LinesToken>,
        flow: &mut Flow,
        container: &mut BlockContainer,
    ) -> Option<BreakToken> {
        let paragraph = self.paragraph(id, true)?;
        let from = token.map(|token| token.next_line).unwrap_or_default();
        let mut at = paragraph.cursor(from);
        let first_line = if at == Cursor::default() { self.first_line_paragraph(id, &paragraph) } else { None };
        if !paragraph.content.is_empty {
            flow.move_to(flow.edge());
        }
        container.containing_block.on_left_page = self.context.page.is_left;
        let beside_before = flow.beside.len();
        let mut lines = BlockLines {
            id,
            flow,
            container,
            floats: LineFloats::starting_at(from.next_float),
            plan: Vec::new(),
            hyphens: 0,
            ends_whole: None,
            broken: Vec::new(),
            placed: token.map_or(0, |token| token.placed),
        };
        self.resume_atomics(&mut lines, token.map_or(&[], |token| &token.atomics));
        let mut ends = SmallVec::<[LineEnd; 16]>::new();
        let mut set_again = Vec::new();
        ends.push(lines.end_at(at));
        while (at < paragraph.end() && lines.flow.lines_left != Some(0)) || !lines.broken.is_empty() {
            if !lines.broken.is_empty()
                || self.state.breaker.stops_at(BreakPoint::AfterLines(id, ends.len() as u32 - 1))
            {
                self.state.breaker.take(Penalty::NONE);
                return Some(lines.token(&paragraph, at));
            }
            let styled = if at == Cursor::default() { first_line.as_ref() } else { None };
            if paragraph.style.hyphenate_limit_last() != HyphenateLimitLast::None {
                self.limit_last_hyphen(&mut lines, styled.unwrap_or(&paragraph), at, ends.len() as u32);
            }
            let (mut span, mut line) = self.line(&mut lines, styled.unwrap_or(&paragraph), at, None);
            let limit = lines.flow.limit;
            let breaks_atomics = line.as_ref().is_some_and(|line| self.must_break_atomics(line, limit));
            if breaks_atomics {
                (span, line) = self.line(&mut lines, styled.unwrap_or(&paragraph), at, limit);
            }
            at = styled
                .map_or(span.end, |styled| paragraph.cursor_from(styled, span.end).max(Cursor { item: 0, glyph: 1 }));
            let Some(mut line) = line else { continue };
            if styled.is_some() {
                line_box::wrap_first_line(&mut line);
            }
            let block_end =
                line.rect.block_end() - trimmed(&line, paragraph.content.trims_end && at == paragraph.end()).1;
            if token.is_none()
                && ends.len() == 1
                && lines.flow.beside.len() > beside_before
                && lines.first_letter_waits(self.context.tree)
            {
                self.state.breaker.take(Penalty::LAST_RESORT);
                return Some(lines.start_over(ends[0], beside_before));
            }
            if !breaks_atomics && self.state.breaker.must_wait(block_end, limit) {
                let (kept, penalty) = self.lines_to_keep(&lines, &paragraph, ends.len() - 1, at);
                if let [.., before, last] = ends[..=kept]
                    && last.hyphens > 0
                    && !set_again.contains(&before.at)
                    && self.keeps_last_word_whole(paragraph.style)
                {
                    lines.go_back_to(before);
                    lines.ends_whole = Some(before.at);
                    at = before.at;
                    set_again.push(at);
                    ends.truncate(kept);
                    continue;
                }
                self.state.breaker.take(penalty);
                lines.go_back_to(ends[kept]);
                return Some(lines.token(&paragraph, ends[kept].at));
            }
            self.state.breaker.has_content = true;
            lines.flow.baselines.extend(Baselines::both(line.flow_baseline()), line.rect.block);
            lines.flow.marker_ascent = None;
            lines.flow.lines_left = lines.flow.lines_left.map(|left| left - 1);
            lines.flow.move_to(block_end);
            let placed = paragraph.portion_before(at);
            line.portion = Portion { paragraph: id.0, share: placed.wrapping_sub(lines.placed) };
            lines.placed = placed;
            lines.container.push(LogicalFragment::Line(line));
            self.place_deferred_floats(&mut lines, &paragraph);
            self.clear_after_break(&mut lines, styled.unwrap_or(&paragraph), span);
            ends.push(lines.end_at(at));
        }
        // A later break may turn out worse than one before this block's last lines.
        let before_widows = (ends.len() as u32 - 1).saturating_sub(paragraph.style.widows());
        if before_widows >= paragraph.orphans() && lines.flow.limit.is_some() {
            self.state.breaker.offer(BreakPoint::AfterLines(id, before_widows), Penalty::NONE);
        }
        self.caches.paragraphs.finish(id);
        None
    }

    /// Makes the line that starts at `start`, positioned in the flow. One that counts as empty has no line box; what
    /// it holds goes straight into the block. Atomic inlines are broken at the `limit`.
    fn line(
        &mut self,
        lines: &mut BlockLines,
        paragraph: &Paragraph,
        start: Cursor,
        limit: Option<Px>,
    ) -> (LineSpan, Option<Box<LogicalLine>>) {
        let within = lines.container.containing_block;
        let FittedLine { mut span, opening, block_offset } = self.find_room(lines, paragraph, start);
        span.is_clamped = lines.flow.lines_left == Some(1) && span.end < paragraph.end();
        let mut pieces = self.pieces(
            lines.id,
            paragraph,
            span,
            (opening.inline_size(), limit.map(|limit| limit - block_offset)),
            &within,
        );
        let mut line = self.context.stack_line(&mut pieces, paragraph.style, within.mode, lines.flow.marker_ascent);
        let trim = trimmed(&line, paragraph.content.trims_start && start == Cursor::default()).0;
        if !pieces.is_empty
            && let Some(grid) = lines.flow.line_grid
        {
            grid.snap(&mut line, block_offset - trim);
        }
        lines.hyphens = if span.ending == Ending::Hyphen { lines.hyphens + 1 } else { 0 };

        let is_empty = pieces.is_empty;
        lines.broken = std::mem::take(&mut pieces.broken);
        let inline_offset = self.context.snap(align::align(&mut pieces, paragraph, span, opening.inline_size()));
        let line_relative = ContainingBlock { mode: within.mode.line_relative(), ..within };
        let setting =
            LineSetting { within: &line_relative, content_offset: lines.container.inline_offset - opening.line_left };
        self.context.fill_line_box(&mut line, pieces, paragraph, inline_offset, setting);
        for atomic in &mut lines.broken {
            atomic.inline_offset =
                opening.line_left + line.records[atomic.record as usize].inline_offset - lines.container.inline_offset;
        }
        line.rect.inline = opening.line_left;
        line.rect.block = block_offset - trim;
        line.rect.inline_size = opening.inline_size().non_negative();
        if !is_empty {
            return (span, Some(line));
        }
        for mut child in line.children {
            child.reorient(line_relative.mode, within.mode, line.rect.size());
            child.translate(LogicalPoint::new(opening.line_left, block_offset));
            lines.container.push(child);
        }
        self.place_deferred_floats(lines, paragraph);
        (span, None)
    }

    /// `<br clear>` (HTML §15.3.4).
    fn clear_after_break(&self, lines: &mut BlockLines, paragraph: &Paragraph, span: LineSpan) {
        if span.ending == Ending::Forced && !lines.flow.floats.is_empty() {
            let last =
                paragraph.between(span.start, span.end).rfind(|(_, item, _)| item.kind == ParagraphItemKind::Break);
            if let Some(block_end) =
                last.and_then(|(_, item, _)| lines.flow.floats.block_end(self.context.cleared_sides(item.style)))
            {
                lines.flow.move_to(block_end.max(lines.flow.block_offset));
            }
        }
    }

    /// How many of the `fitting` lines stay when the one that ends at `overflowing` does not fit: as few as `widows`
    /// asks and `orphans` allows (CSS Break 3 §3.3).
    fn lines_to_keep(
        &mut self,
        lines: &BlockLines,
        paragraph: &Paragraph,
        fitting: usize,
        overflowing: Cursor,
    ) -> (usize, Penalty) {
        let (orphans, widows) = (paragraph.orphans() as usize, paragraph.style.widows() as usize);
        let within = lines.container.containing_block;
        let mut at = overflowing;
        let mut left = 1;
        while left < widows && at < paragraph.end() {
            at = Filler::new(paragraph, at, &within).fill(self, within.inline_size).end;
            left += 1;
        }
        let wanted = fitting.saturating_sub(widows.saturating_sub(left));
        match fitting {
            0 => (0, lines.flow.penalty_at_start()),
            _ if wanted >= orphans => (wanted, Penalty::NONE),
            _ => (fitting.min(orphans), Penalty::ORPHANS_OR_WIDOWS),
        }
    }
}

impl BlockLines<'_> {
    /// Takes back the lines after `end`. Their floats stay.
    fn go_back_to(&mut self, end: LineEnd) {
        self.add_floats();
        let later = self.container.children.split_off(end.children);
        let is_float =
            |child: &LogicalFragment| matches!(child, LogicalFragment::Box(fragment) if fragment.style.is_floating());
        self.container.children.extend(later.into_iter().filter(is_float));
        self.flow.move_to(end.block_offset);
        self.flow.baselines = end.baselines;
        self.plan.clear();
        self.placed = end.placed;
        self.hyphens = end.hyphens;
    }

    fn end_at(&self, at: Cursor) -> LineEnd {
        LineEnd {
            at,
            block_offset: self.flow.block_offset,
            children: self.container.children.len(),
            baselines: self.flow.baselines,
            hyphens: self.hyphens,
            placed: self.placed,
        }
    }

    /// Whether a floated first letter has found no room in this fragmentainer.
    fn first_letter_waits(&self, tree: &BoxTree) -> bool {
        let is_letter = |float: &Continuation| tree[float.id].source.pseudo == Some(Pseudo::FirstLetter);
        self.flow.beside.last().is_some_and(|float| float.token.is_none() && is_letter(float))
    }

    /// Takes back all of the block, which starts at `start`, and leaves it to the next fragmentainer.
    fn start_over(&mut self, start: LineEnd, beside_before: usize) -> BreakToken {
        self.container.children.truncate(start.children);
        self.flow.beside.truncate(beside_before);
        BreakToken { resume: Resume::Lines(LinesToken::default()), ..BreakToken::default() }
    }

    fn token(&mut self, paragraph: &Paragraph, at: Cursor) -> BreakToken {
        let next_line = paragraph.position(at, self.floats.first_unplaced());
        let token = LinesToken { atomics: std::mem::take(&mut self.broken), next_line, placed: self.placed };
        BreakToken { resume: Resume::Lines(token), ..BreakToken::default() }
    }
}

impl Paragraph<'_> {
    /// The share of the paragraph that lies before a cursor: all of it, if only white space follows.
    fn portion_before(&self, at: Cursor) -> u64 {
        let offset = match self.items.get(at.item as usize) {
            Some(item) if at.glyph > item.glyphs.start => self.offset_in(item, at.glyph),
            Some(item) => item.text.start,
            None => return Portion::WHOLE,
        };
        let is_complete = self.shaped.text.get(offset as usize..).is_none_or(|rest| rest.trim_start().is_empty());
        if is_complete { Portion::WHOLE } else { u64::from(offset) }
    }

    /// The lines beside an initial letter stay together (CSS Inline 3 §7.9).
    fn orphans(&self) -> u32 {
        if !self.features.floats {
            return self.style.orphans();
        }
        let floats = self.items.iter().filter(|item| item.kind == ParagraphItemKind::Float);
        let sunk = floats.filter_map(|item| item.style.initial_letter()).map(|letter| letter.sink).next();
        self.style.orphans().max(sunk.unwrap_or_default())
    }
}

/// What `text-box-trim` takes off a block before this line and after it (CSS Inline 3 §6.1).
fn trimmed(line: &LogicalLine, applies: bool) -> (Px, Px) {
    if !applies {
        return (Px::ZERO, Px::ZERO);
    }
    let (over, under) = line_box::text_edges(&line.records[0]);
    let (over, under) = (line.baseline - over, line.rect.block_size - line.baseline - under);
    if line.mode.inverts_lines() { (under, over) } else { (over, under) }
}
