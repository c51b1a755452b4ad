//! Footnotes (CSS GCPM 3 §2). Their area takes its room from the page's flow, which is laid out again to leave it.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::boxes::BoxId;
use crate::dom::NodeId;
use crate::fragment::{BoxFragment, BoxKind, Fragment, Source};
use crate::geom::{Point, Px, Rect};
use crate::layout::breaking::{BreakToken, Breaker, Space};
use crate::layout::frame::{AutoWidth, ContainingBlock, Frame};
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
    /// The top and bottom of its line.
    line: Range<Px>,
}

/// The footnote area of one page.
pub struct Area<'s> {
    style: &'s Style,
    frame: Frame,
    page: Rect,
}

impl<'s> Area<'s> {
    pub fn new(style: &'s Style, page: Rect) -> Area<'s> {
        let within = ContainingBlock { height: Some(page.height), ..ContainingBlock::of_width(page.width) };
        let mut frame = Frame::new(style, &within);
        frame.resolve_heights(style, within.height);
        frame.set_border_width(page.width - frame.margin.horizontal());
        Area { style, frame, page }
    }

    /// A note's frame, and how far from the start of its row it stands. `taken` is how much of the last row is used.
    /// Notes that are not blocks share a row while they fit (§2.3).
    fn slot(&self, layout: &mut Layout, note: BoxId, taken: &mut Option<Px>) -> (Frame, Option<Px>) {
        let (style, within) = (&layout.tree[note].style, self.frame.containing_block(self.style));
        if style.footnote_display() == FootnoteDisplay::Block {
            *taken = None;
            return (layout.frame(note, &within, AutoWidth::Fill(within.width)), None);
        }
        let frame = layout.frame(note, &within, AutoWidth::Fit(within.width));
        let start = taken.map(|taken| taken + style.font_size()).filter(|&x| x + frame.outer_width() <= within.width);
        *taken = Some(start.unwrap_or_default() + frame.outer_width());
        (frame, start)
    }

    fn edges(&self) -> Px {
        self.frame.margin.vertical() + self.frame.edges().vertical()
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
            Fragment::Line(own) => line = origin.y..origin.y + own.rect.height,
            Fragment::Box(call) if call.source.pseudo == Some(Pseudo::FootnoteCall) => {
                let node = call.source.node;
                let note = layout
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
    pub fn flow_bottom(&self, layout: &mut Layout, area: &Area, calls: &[Call]) -> Px {
        let (page, most) = (area.page, area.frame.max_height);
        let mut taken = None;
        let mut height = |note, token: Option<&BreakToken>| {
            let (frame, None) = area.slot(layout, note, &mut taken) else { return Px::ZERO };
            layout.flow(note, &frame, Space { limit: None, token }, Breaker::default()).0.fragment.rect.height
                + frame.margin.vertical()
        };
        let mut used: Px = self.queue.iter().map(|(note, token)| height(*note, token.as_ref())).sum();
        let bottom_for =
            |used: Px| if used == Px::ZERO { page.bottom() } else { page.bottom() - area.edges() - used.min(most) };
        // What is left over from earlier pages never takes the whole page from the text.
        let highest = page.y + page.height / 4;
        let notes: Vec<_> = calls.iter().map(|call| height(call.note, None)).collect();
        for (call, own) in calls.iter().zip(notes) {
            if call.line.end > bottom_for(used) + SLACK {
                break;
            }
            if call.line.end > bottom_for(used + own) + SLACK {
                // A long note starts here and goes on. A short one takes its line with it to the next page.
                let splits =
                    layout.tree[call.note].style.footnote_policy() == FootnotePolicy::Auto && own > page.height / 3;
                let has_room = bottom_for(used + page.height / 12) > call.line.end;
                return if (splits && has_room) || call.line.start < highest { call.line.end } else { call.line.start };
            }
            used += own;
        }
        let first_call = calls.first().map_or(highest, |call| call.line.end.min(highest));
        bottom_for(used).max(first_call)
    }

    /// Fills the area with the queued notes, as far as they fit below `top`.
    pub fn place(&mut self, layout: &mut Layout, area: &Area, top: Px) -> Option<Fragment> {
        let limit = (area.page.bottom() - top - area.edges()).min(area.frame.max_height);
        let source = Source { node: layout.sources.dom.root(), pseudo: None, anonymous: true };
        let mut fragment = BoxFragment::new(source, area.style.clone(), BoxKind::Block);
        let (mut y, mut row_top, mut taken) = (Px::ZERO, Px::ZERO, None);
        while let Some((note, token)) = self.queue.pop_front() {
            let (frame, beside) = area.slot(layout, note, &mut taken);
            row_top = if beside.is_some() { row_top } else { y };
            let mut start = Breaker::default();
            start.has_content = top > area.page.y || !fragment.children.is_empty();
            let own_top = row_top + if token.is_some() { Px::ZERO } else { frame.margin.top };
            let (mut laid, inner) =
                layout.flow(note, &frame, Space { limit: Some(limit - own_top), token: token.as_ref() }, start.clone());
            if start.has_content && inner.took_last_resort() {
                self.queue.push_front((note, token));
                break;
            }
            y = y.max(own_top + laid.fragment.rect.height + laid.fragment.margin.bottom);
            let offset = beside.unwrap_or_default();
            let x = if laid.fragment.style.is_rtl() { area.frame.width - offset - frame.outer_width() } else { offset };
            laid.fragment.rect = laid
                .fragment
                .rect
                .translate(area.frame.edges().top_left() + Point::new(x + frame.margin.left, own_top));
            fragment.children.push(Fragment::Box(laid.fragment));
            self.enqueue(self.calls(layout, &fragment.children[fragment.children.len() - 1..]));
            if laid.token.is_some() {
                self.queue.push_front((note, laid.token));
                break;
            }
        }
        let Frame { border, padding, margin, .. } = area.frame;
        (fragment.border, fragment.padding, fragment.margin) = (border, padding, margin);
        let height = y + area.frame.edges().vertical();
        fragment.rect = Rect::new(
            area.page.x + margin.left,
            (area.page.bottom() - margin.bottom - height).max(area.page.y),
            area.frame.border_width(),
            height,
        );
        (!fragment.children.is_empty()).then_some(Fragment::Box(fragment))
    }
}
