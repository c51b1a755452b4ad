//! Layout: a box, its constraints and a break token give a fragment and the next token.

mod absolute;
mod block;
mod breaking;
mod closing;
mod columns;
mod frame;
mod inline;
mod intrinsic;
mod items;
mod measuring;
mod page;
mod replaced;
mod rows;
mod table;
#[cfg(test)]
mod tests;
mod turned;
mod width;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use page::paginate;

use crate::boxes::{BoxId, BoxTree, Content, Sources};
use crate::fragment::{BoxFragment, BoxKind, Extra};
use crate::geom::{Px, Rect};
use crate::style::{Align, Display, Overflow, Style};
use breaking::{BreakToken, Breaker, Space};
use frame::Frame;

/// How much too large something may be and still fit. It absorbs the rounding of percentages and of flex and grid
/// sizes, and is what browsers allow a line.
const SLACK: Px = Px::from_units(Px::UNITS / 64);

/// The state of one pass over a box tree.
struct Layout<'a> {
    tree: &'a BoxTree,
    sources: Sources<'a>,
    page: page::PageContext<'a>,
    breaker: Breaker,
    /// Whether the result will only be measured. Second passes that refine a box's inside are then left out, which
    /// keeps nested ones from multiplying.
    measuring: bool,
    /// How many multi-column containers are around the current box.
    column_depth: u32,
    /// How many formatting contexts have been started since the clock was last found in time.
    unclocked: u32,
    paragraphs: inline::Paragraphs<'a>,
    widths: FxHashMap<(BoxId, Option<Px>), intrinsic::Widths>,
    measurements: measuring::Measurements,
    grids: FxHashMap<BoxId, Rc<table::Grid>>,
    plans: items::Plans,
    /// The style that a hyphen was last measured in, and its width.
    hyphen: Option<(Style, Px)>,
}

/// A box's fragment, at the origin.
struct Laid {
    fragment: Box<BoxFragment>,
    baselines: Baselines,
    token: Option<BreakToken>,
}

/// The baselines of a box's first and last lines, below the top of its border box.
#[derive(Clone, Copy, Debug, Default)]
struct Baselines {
    first: Option<Px>,
    last: Option<Px>,
}

impl Baselines {
    fn both(baseline: Px) -> Baselines {
        Baselines { first: Some(baseline), last: Some(baseline) }
    }

    /// Takes in those of later content whose top is at `y`.
    fn extend(&mut self, later: Baselines, y: Px) {
        self.first = self.first.or(later.first.map(|first| first + y));
        self.last = later.last.map(|last| last + y).or(self.last);
    }
}

impl<'a> Layout<'a> {
    fn new(tree: &'a BoxTree, sources: Sources<'a>, page: page::PageContext<'a>) -> Layout<'a> {
        Layout {
            tree,
            sources,
            page,
            breaker: Breaker::default(),
            measuring: false,
            column_depth: 0,
            unclocked: 0,
            paragraphs: Default::default(),
            widths: Default::default(),
            measurements: Default::default(),
            grids: Default::default(),
            plans: Default::default(),
            hyphen: None,
        }
    }

    /// Whether a block-level box in normal flow has a formatting context of its own (CSS 2.1 §9.4.1).
    fn is_independent(&self, id: BoxId) -> bool {
        let block = &self.tree[id];
        !matches!(block.content, Content::Blocks(_) | Content::Inline(_))
            || !matches!(block.style.display(), Display::Block | Display::ListItem)
            || block.style.is_scroll_container()
            || block.style.line_clamp().is_some()
            || block.style.align_content() != Align::Normal
            || self.tree.root == Some(id)
    }

    fn clips(&self, id: BoxId) -> bool {
        self.tree[id].style.overflow_y() != Overflow::Visible
    }

    /// Lays out a box in a formatting context of its own.
    fn independent(&mut self, id: BoxId, frame: &Frame, space: Space) -> Laid {
        if self.has_given_up() {
            return Laid {
                fragment: self.fragment(id, frame, BoxKind::Block),
                baselines: Baselines::default(),
                token: None,
            };
        }
        let tree = self.tree;
        self.within(id, |layout| match &tree[id].content {
            Content::Blocks(_) | Content::Inline(_) => layout.flow_root(id, frame, space),
            Content::Replaced(replaced) => layout.replaced(id, replaced, frame),
            Content::Table(table) => layout.table(id, table, frame, space),
            Content::Items(items) => layout.items(id, items, frame, space),
            Content::Columns(parts) => layout.columns(id, parts, frame, space),
            Content::Rows(rows) => layout.buffer_rows(id, &rows.lines, frame, space),
            Content::Turned(content) => layout.turned(id, *content, frame),
            Content::Ruby(base, annotation) => layout.ruby(id, (*base, *annotation), frame),
        })
    }

    /// Past the time limit boxes are left empty, so that the page ends at once and is refused.
    fn has_given_up(&mut self) -> bool {
        const BETWEEN_LOOKS: u32 = 256;
        self.unclocked = if self.unclocked < BETWEEN_LOOKS {
            self.unclocked + 1
        } else if self.page.is_out_of_time() {
            BETWEEN_LOOKS + 1
        } else {
            0
        };
        self.unclocked > BETWEEN_LOOKS
    }

    /// Lays out a box that no break may enter.
    fn unbroken(&mut self, id: BoxId, frame: &Frame) -> Laid {
        self.flow(id, frame, Space::UNBROKEN, Breaker::default()).0
    }

    /// A fragment with the frame's width and edges, and no height yet.
    fn fragment(&self, id: BoxId, frame: &Frame, kind: BoxKind) -> Box<BoxFragment> {
        let mut fragment = BoxFragment::new(self.tree[id].source, self.tree[id].style.clone(), kind);
        fragment.rect.width = frame.border_width();
        (fragment.border, fragment.padding, fragment.margin) = (frame.border, frame.padding, frame.margin);
        fragment.sizing = frame.sizing.clone();
        fragment
    }

    /// Marks where a positioned box would have been: from the top left corner of `rect`, or its top right.
    fn static_position(&self, id: BoxId, rect: Rect) -> Box<BoxFragment> {
        let mut fragment = BoxFragment::new(self.tree[id].source, self.tree[id].style.clone(), BoxKind::Block);
        (fragment.rect, fragment.extra) = (rect, Extra::StaticPosition(id.0));
        fragment
    }

    /// Warns about a box, once however often it is laid out.
    fn warn(&self, code: &'static str, id: BoxId, message: String) {
        self.page.warn(self.sources, code, self.tree[id].source.node, message);
    }

    /// A length as `--round-metrics` holds it.
    fn snap(&self, length: Px) -> Px {
        if self.sources.options.round_metrics { length.truncate_to_64th() } else { length }
    }
}
