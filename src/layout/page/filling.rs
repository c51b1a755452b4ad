//! What a page area holds: the root element's flow, the boxes that are inserted around it, and positioned boxes.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::positioned::{Pass, Positioned};
use crate::boxes::{BoxId, InsertionArea};
use crate::fragment::{Extra, Fragment, LogicalBox, LogicalFragment, Source};
use crate::geom::{LogicalPoint, LogicalRect, Px};
use crate::layout::breaking::{BreakToken, Breaker, Forced, Space};
use crate::layout::frame::{AutoSize, ContainingBlock};
use crate::layout::insertions::{Composition, ENDLESS, FlowRoom, InsertionAnchor, Region, SidenoteAreas, Waiting};
use crate::layout::rhythm::LineGrid;
use crate::layout::{Baselines, Laid, Layout};
use crate::style::Float;

/// Numbering changes the widths of calls, and so perhaps which of them a page holds.
const MOST_NUMBERINGS: usize = 3;

/// What is left for the next pages.
#[derive(Default)]
pub struct PageFilling {
    /// None once the root element has ended.
    root: Option<(BoxId, Option<BreakToken>)>,
    /// The same, while the floats from before a forced break have pages to themselves.
    paused: Option<(BoxId, Option<BreakToken>)>,
    waiting: Vec<Waiting>,
    pub positioned: Positioned,
    /// The inserted boxes whose anchors have been met. Those in positioned boxes may be met again.
    anchored: FxHashSet<BoxId>,
    /// Where the current page's flow ends, if positioned boxes have to leave room for their notes.
    flow_end: Option<Px>,
    is_first_page: bool,
}

/// A page's children before they are made physical, and what they leave.
struct FilledPage {
    children: Vec<LogicalFragment>,
    token: Option<BreakToken>,
    waiting: Vec<Waiting>,
    anchors: Vec<InsertionAnchor>,
    room: FlowRoom,
}

impl PageFilling {
    pub fn new(root: Option<BoxId>) -> PageFilling {
        PageFilling { root: root.map(|root| (root, None)), is_first_page: true, ..PageFilling::default() }
    }

    pub fn is_finished(&self) -> bool {
        self.root.is_none() && self.waiting.is_empty() && self.positioned.is_finished()
    }

    /// The forced break that ended the last page.
    pub fn forced(&self) -> Option<Forced> {
        self.root.as_ref()?.1.as_ref()?.forced
    }

    /// The next page's children. If the page restarts the count of footnotes, its own follow `last_footnote`.
    pub fn page(
        &mut self,
        layout: &mut Layout,
        sides: Option<&SidenoteAreas>,
        last_footnote: Option<i32>,
    ) -> Vec<Fragment> {
        let block_size = layout.context.page.area.block_size();
        let Some(sides) = sides else {
            let filled = self.flow_alone(layout, Some(block_size));
            return self.keep(layout, filled);
        };
        let line_grid = self.insertion_grid(layout);
        let mut filled = self.compose(layout, Some(block_size), line_grid);
        for _ in 0..MOST_NUMBERINGS {
            if !last_footnote.is_some_and(|last| renumber_footnotes(layout, &filled, last)) {
                break;
            }
            filled = self.compose(layout, Some(block_size), line_grid);
        }
        let anchors = (&filled.anchors[..], filled.room.start);
        filled.children.extend(layout.sidenotes(sides, &mut filled.waiting, anchors, line_grid));
        let is_shared = layout.context.tree.paged.has_positioned_insertions;
        self.flow_end = is_shared.then_some(filled.room.start + filled.room.size);
        self.keep(layout, filled)
    }

    /// All the document, with no page breaks. Its notes follow it.
    pub fn viewport(&mut self, layout: &mut Layout) -> Vec<Fragment> {
        let paged = &layout.context.tree.paged;
        let filled =
            if paged.insertions.is_empty() { self.flow_alone(layout, None) } else { self.compose(layout, None, None) };
        let mut children = self.keep(layout, filled);
        if paged.has_positioned {
            self.position(layout, &mut children, false);
        }
        for id in self.waiting.iter().flat_map(Waiting::ids) {
            layout.context.warn(
                "unsupported-value",
                id,
                "a frame has no place for this note, so it is not shown".into(),
            );
        }
        children
    }

    /// Replaces the marks among a page's children, and adds the positioned boxes that go on or are fixed.
    pub fn position(&mut self, layout: &mut Layout, children: &mut Vec<Fragment>, is_blank: bool) {
        let mut pass = Pass::new(layout, &mut self.positioned);
        pass.end = self.flow_end.take().unwrap_or(pass.end);
        if !is_blank {
            pass.flow(children, std::mem::take(&mut self.is_first_page));
        }
        let met = std::mem::take(&mut pass.anchors);
        pass.repeat_fixed(children);
        for (id, _) in met {
            if self.anchored.insert(id) {
                self.waiting.push(Waiting::new(id));
            }
        }
    }

    fn keep(&mut self, layout: &Layout, filled: FilledPage) -> Vec<Fragment> {
        self.root = self.root.take().zip(filled.token).map(|((root, _), token)| (root, Some(token)));
        self.waiting = filled.waiting;
        if !layout.has_page_float(&self.waiting) {
            self.root = self.root.take().or(self.paused.take());
        } else if self.forced().is_some() {
            self.paused = self.root.take();
        }
        self.anchored.extend(filled.anchors.iter().map(|anchor| anchor.id));
        finish(layout, filled.children)
    }

    fn flow_alone(&self, layout: &mut Layout, limit: Option<Px>) -> FilledPage {
        let room = FlowRoom { start: Px::ZERO, size: limit.unwrap_or(ENDLESS), may_wait: false };
        let (children, token) = parts(self.flow(layout, room, limit.is_some()));
        FilledPage { children, token, waiting: Vec::new(), anchors: Vec::new(), room }
    }

    fn compose(&self, layout: &mut Layout, limit: Option<Px>, line_grid: Option<LineGrid>) -> FilledPage {
        let area = layout.context.page.area;
        let region = Region {
            reference: InsertionArea::Page,
            within: ContainingBlock::of_size(area.mode, area.size()),
            block_size: limit.unwrap_or(ENDLESS),
            may_wait: false,
            line_grid,
        };
        let Composition { flow, room, mut stacks, anchors, .. } =
            layout.compose(&region, &self.waiting, |layout, room| {
                let mut laid = self.flow(layout, room, limit.is_some());
                let own =
                    laid.as_mut().map(|laid| layout.context.claim_anchors(&mut laid.fragment, InsertionArea::Page));
                let mut anchors = own.unwrap_or_default();
                if let Some(laid) = &mut laid {
                    laid.fragment.rect.block += room.start;
                }
                if layout.context.tree.paged.has_positioned_insertions {
                    anchors.extend(self.positioned_anchors(layout, laid.as_ref(), room));
                }
                (laid, anchors)
            });
        let flow_end = flow.as_ref().map_or(room.start, |laid| laid.fragment.rect.block_end());
        let (mut children, token) = parts(flow);
        // The root's fragment stays the first.
        let mut inserted = Vec::new();
        stacks.surround(&mut inserted, flow_end, false);
        children.append(&mut inserted);
        FilledPage { children, token, waiting: stacks.left, anchors, room }
    }

    /// The anchors that the page's positioned boxes would have, were it finished with this flow.
    fn positioned_anchors(&self, layout: &mut Layout, laid: Option<&Laid>, room: FlowRoom) -> Vec<InsertionAnchor> {
        let mut children =
            finish(layout, laid.map(|laid| LogicalFragment::Box(laid.fragment.clone())).into_iter().collect());
        let mut state = self.positioned.clone();
        let mut pass = Pass::new(layout, &mut state);
        pass.end = room.start + room.size;
        pass.flow(&mut children, self.is_first_page);
        let new = pass.anchors.into_iter().filter(|(id, _)| !self.anchored.contains(id));
        new.map(|(id, block)| InsertionAnchor { id, line: block - room.start..block - room.start, baseline: None })
            .collect()
    }

    /// The line grid that this page's floats and notes keep to, seen from the start of the page area.
    fn insertion_grid(&self, layout: &mut Layout) -> Option<LineGrid> {
        let tree = layout.context.tree;
        if !tree.paged.snaps_lines {
            return None;
        }
        let root = tree.root?;
        let Some((source, style)) = &tree.paged.insertion_grid else {
            return LineGrid::of(&tree[root].style, Px::ZERO);
        };
        let filled = self.flow_alone(layout, Some(layout.context.page.area.block_size()));
        LineGrid::of(style, content_start(&filled.children, *source).unwrap_or_default())
    }

    /// The root element's fragment, positioned from the start of its room.
    fn flow(&self, layout: &mut Layout, room: FlowRoom, breaks: bool) -> Option<Laid> {
        let (id, token) = self.root.as_ref()?;
        let style = &layout.context.tree[*id].style;
        let area = layout.context.page.area;
        if style.leaves_static_position() {
            let fragment = layout.context.static_position(*id, LogicalRect::at(LogicalPoint::ZERO, area.size()));
            return Some(Laid { fragment, baselines: Baselines::default(), token: None });
        }
        // CSS 2.1 §10.1: the initial containing block is the page area.
        let within = ContainingBlock { rtl: style.is_rtl(), ..ContainingBlock::of_size(area.mode, area.size()) };
        let mut frame = if style.is_floating() {
            layout.float_frame(*id, &within)
        } else {
            layout.frame(*id, &within, AutoSize::Fill(within.inline_size))
        };
        frame.auto_margins.line_left |= style.float() == Float::Right;
        frame.share_margins(within.inline_size, &within);
        let start = if token.is_some() { Px::ZERO } else { frame.margin.block_start };
        if layout.context.tree.paged.snaps_lines {
            frame.line_grid = LineGrid::of(style, Px::ZERO).map(|grid| grid.below_floats(room.start).below(start));
        }
        let space = Space { limit: breaks.then_some(room.size - start), token: token.as_ref() };
        let mut breaker = Breaker::default();
        breaker.has_content = room.may_wait;
        let mut laid = layout.flow(*id, &frame, space, breaker).0;
        let corner = LogicalPoint::new(frame.margin.line_left, start);
        laid.fragment.rect = laid.fragment.rect.translate(corner + within.relative_offset(style));
        Some(laid)
    }
}

fn parts(flow: Option<Laid>) -> (Vec<LogicalFragment>, Option<BreakToken>) {
    flow.map_or_else(Default::default, |laid| (vec![LogicalFragment::Box(laid.fragment)], laid.token))
}

fn boxes(fragments: &[LogicalFragment]) -> impl Iterator<Item = &LogicalBox> {
    fragments.iter().filter_map(|child| if let LogicalFragment::Box(own) = child { Some(&**own) } else { None })
}

fn finish(layout: &Layout, children: Vec<LogicalFragment>) -> Vec<Fragment> {
    let finish = |child| match child {
        LogicalFragment::Box(own) => Some(Fragment::Box(layout.context.page.area.finish(own))),
        _ => None,
    };
    children.into_iter().filter_map(finish).collect()
}

/// Where the content box of the first block of `source` starts.
fn content_start(fragments: &[LogicalFragment], source: Source) -> Option<Px> {
    boxes(fragments).find_map(|own| {
        let inside =
            if own.source == source { Some(own.content_box().block) } else { content_start(&own.children, source) };
        Some(own.rect.block + inside?)
    })
}

/// Numbers the footnotes that a page calls. True if that changes any.
fn renumber_footnotes(layout: &mut Layout, filled: &FilledPage, last: i32) -> bool {
    fn collect(fragments: &[LogicalFragment], marks: &mut Vec<BoxId>) {
        for fragment in fragments {
            match fragment {
                LogicalFragment::Box(own) => match own.extra {
                    Extra::StaticPosition(id) => marks.push(BoxId(id)),
                    _ if own.repeated => {}
                    _ => collect(&own.children, marks),
                },
                LogicalFragment::Line(line) => collect(&line.children, marks),
                LogicalFragment::Text(_) => {}
            }
        }
    }
    let tree = layout.context.tree;
    let mut notes: Vec<_> = filled.anchors.iter().map(|anchor| anchor.id).collect();
    collect(&filled.children, &mut notes);
    notes.retain(|&id| tree[id].style.float() == Float::Footnote);
    notes.sort_by_key(|id| tree.paged.insertions.get(id).map(|own| own.order));
    notes.dedup();
    let numbers = notes.into_iter().zip(1..).map(|(id, count)| (tree[id].source, last.saturating_add(count)));
    let known = &mut layout.context.page.footnotes;
    let changed: Vec<_> = numbers.filter(|(note, number)| known.get(note) != Some(number)).collect();
    if !changed.is_empty() {
        Rc::make_mut(known).extend(changed.iter().copied());
        layout.caches.paragraphs.forget_footnote_numbers();
    }
    !changed.is_empty()
}
