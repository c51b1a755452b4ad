//! Footnotes (CSS GCPM 3 §2). Their area takes its room from the page's flow, which is laid out again to leave it.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::area::PageArea;
use crate::boxes::BoxId;
use crate::dom::NodeId;
use crate::fragment::{BoxKind, Fragment, LogicalBox, Source};
use crate::geom::{LogicalPoint, LogicalRect, Point, Px, Rect};
use crate::layout::breaking::{BreakToken, Breaker, Space};
use crate::layout::frame::{AutoSize, ContainingBlock, Frame};
use crate::layout::{Layout, SLACK};
use crate::style::{FootnoteDisplay, FootnotePolicy, Pseudo, Style};

/// The notes that have been called and are not complete yet.
#[derive(Default)]
pub struct Footnotes {
    queue: VecDeque<(BoxId, Option<BreakToken>)>,
    called: FxHashSet<NodeId>,
}

pub struct Call {
    pub node: NodeId,
    note: BoxId,
    /// Where its line lies in the page area's block axis.
    line: Range<Px>,
}

/// The footnote area of one page.
pub struct Area<'s> {
    style: &'s Style,
    frame: Frame,
    page: PageArea,
}

impl<'s> Area<'s> {
    pub fn new(style: &'s Style, page: PageArea) -> Area<'s> {
        let within = ContainingBlock::of_size(page.mode, page.size());
        let mut frame = Frame::new(style, &within);
        frame.resolve_block_sizes(style, within.block_size);
        frame.set_border_inline_size(page.inline_size() - frame.margin.inline_sum());
        Area { style, frame, page }
    }

    /// A note's frame, and how far from the start of its row it stands. `taken` is how much of the last row is used.
    /// Notes that are not blocks share a row while they fit (§2.3).
    fn slot(&self, layout: &mut Layout, note: BoxId, taken: &mut Option<Px>) -> (Frame, Option<Px>) {
        let (style, within) = (&layout.context.tree[note].style, self.frame.containing_block(self.style));
        if style.footnote_display() == FootnoteDisplay::Block {
            *taken = None;
            return (layout.frame(note, &within, AutoSize::Fill(within.inline_size)), None);
        }
        let frame = layout.frame(note, &within, AutoSize::Fit(within.inline_size));
        let start = taken
            .map(|taken| taken + style.font_size())
            .filter(|&inline| inline + frame.outer_inline_size() <= within.inline_size);
        *taken = Some(start.unwrap_or_default() + frame.outer_inline_size());
        (frame, start)
    }

    fn edges(&self) -> Px {
        self.frame.margin.block_sum() + self.frame.edges().block_sum()
    }
}

impl Footnotes {
    pub fn is_finished(&self) -> bool {
        self.queue.is_empty()
    }

    /// The calls among some of a page's children whose notes have not been queued, in order.
    pub fn calls(&self, layout: &Layout, children: &[Fragment]) -> Vec<Call> {
        let (mut calls, mut seen, mut line) = (Vec::new(), FxHashSet::default(), Px::ZERO..Px::ZERO);
        let mut visit = |fragment: &Fragment, origin: Point| match fragment {
            Fragment::Line(own) => {
                let rect = layout.context.page.area.logical(Rect::at(origin, own.rect.size()));
                line = rect.block..rect.block_end();
            }
            Fragment::Box(call) if call.source.pseudo == Some(Pseudo::FootnoteCall) => {
                let node = call.source.node;
                let note = layout
                    .context
                    .tree
                    .paged
                    .footnotes
                    .get(&node)
                    .filter(|_| !self.called.contains(&node) && seen.insert(node));
                calls.extend(note.map(|&note| Call { node, note, line: line.clone() }));
            }
            _ => {}
        };
        children.iter().for_each(|child| child.walk(Point::ZERO, &mut visit));
        calls
    }

    pub fn enqueue(&mut self, calls: Vec<Call>) {
        self.called.extend(calls.iter().map(|call| call.node));
        self.queue.extend(calls.into_iter().map(|call| (call.note, None)));
    }

    /// Where the flow has to end, so that its calls have their notes on the same page.
    pub fn flow_end(&self, layout: &mut Layout, area: &Area, calls: &[Call]) -> Px {
        let (page, most) = (area.page, area.frame.max_block_size);
        let mut taken = None;
        let mut block_size = |note, token: Option<&BreakToken>| {
            let (frame, None) = area.slot(layout, note, &mut taken) else { return Px::ZERO };
            layout.flow(note, &frame, Space { limit: None, token }, Breaker::default()).0.fragment.rect.block_size
                + frame.margin.block_sum()
        };
        let mut used: Px = self.queue.iter().map(|(note, token)| block_size(*note, token.as_ref())).sum();
        let end_for = |used: Px| {
            if used == Px::ZERO { page.block_size() } else { page.block_size() - area.edges() - used.min(most) }
        };
        // What is left over from earlier pages never takes the whole page from the text.
        let earliest = page.block_size() / 4;
        let notes: Vec<_> = calls.iter().map(|call| block_size(call.note, None)).collect();
        for (call, own) in calls.iter().zip(notes) {
            if call.line.end > end_for(used) + SLACK {
                break;
            }
            if call.line.end > end_for(used + own) + SLACK {
                // A long note starts here and goes on. A short one takes its line with it to the next page.
                let splits = layout.context.tree[call.note].style.footnote_policy() == FootnotePolicy::Auto
                    && own > page.block_size() / 3;
                let has_room = end_for(used + page.block_size() / 12) > call.line.end;
                return if (splits && has_room) || call.line.start < earliest {
                    call.line.end
                } else {
                    call.line.start
                };
            }
            used += own;
        }
        let first_call = calls.first().map_or(earliest, |call| call.line.end.min(earliest));
        end_for(used).max(first_call)
    }

    /// Fills the area with the queued notes, as far as they fit below `flow_end`.
    pub fn place(&mut self, layout: &mut Layout, area: &Area, flow_end: Px) -> Option<Fragment> {
        let limit = (area.page.block_size() - flow_end - area.edges()).min(area.frame.max_block_size);
        let source = Source { node: layout.context.sources.dom.root(), pseudo: None, anonymous: true };
        let mut fragment = LogicalBox::new(source, area.style.clone(), BoxKind::Block, area.frame.mode);
        let (mut end, mut row_start, mut taken) = (Px::ZERO, Px::ZERO, None);
        while let Some((note, token)) = self.queue.pop_front() {
            let (frame, beside) = area.slot(layout, note, &mut taken);
            row_start = if beside.is_some() { row_start } else { end };
            let mut start = Breaker::default();
            start.has_content = flow_end > Px::ZERO || !fragment.children.is_empty();
            let own_start = row_start + if token.is_some() { Px::ZERO } else { frame.margin.block_start };
            let (mut laid, inner) = layout.flow(
                note,
                &frame,
                Space { limit: Some(limit - own_start), token: token.as_ref() },
                start.clone(),
            );
            if start.has_content && inner.took_last_resort() {
                self.queue.push_front((note, token));
                break;
            }
            end = end.max(own_start + laid.fragment.rect.block_size + laid.fragment.margin.block_end);
            let offset = beside.unwrap_or_default();
            let inline = if laid.fragment.style.is_rtl() {
                area.frame.inline_size - offset - frame.outer_inline_size()
            } else {
                offset
            };
            laid.fragment.rect = laid.fragment.rect.translate(
                area.frame.edges().start_corner() + LogicalPoint::new(inline + frame.margin.line_left, own_start),
            );
            // A note may call another.
            let finished = Fragment::Box(laid.fragment.clone().finish_alone(frame.mode));
            self.enqueue(self.calls(layout, &[finished]));
            fragment.children.push(Fragment::Box(laid.fragment));
            if laid.token.is_some() {
                self.queue.push_front((note, laid.token));
                break;
            }
        }
        let Frame { border, padding, margin, .. } = area.frame;
        (fragment.border, fragment.padding, fragment.margin) = (border, padding, margin);
        let block_size = end + area.frame.edges().block_sum();
        fragment.rect = LogicalRect::new(
            margin.line_left,
            (area.page.block_size() - margin.block_end - block_size).max(Px::ZERO),
            area.frame.border_inline_size(),
            block_size,
        );
        (!fragment.children.is_empty()).then(|| Fragment::Box(area.page.finish(fragment)))
    }
}
