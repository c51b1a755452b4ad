//! What layout only reads: the box tree, the document and the page.

use super::frame::{ContainingBlock, Frame};
use super::habits::{Habits, Rounding};
use super::page::PageContext;
use crate::boxes::{BoxContent, BoxId, BoxSources, BoxTree};
use crate::fragment::{BoxKind, Extra, LogicalBox, SizingRule};
use crate::geom::{LogicalRect, Px, WritingMode};
use crate::style::{Align, ComputedStyle, Display, Overflow};

/// Only the pager changes it, between pages.
pub struct LayoutContext<'a> {
    pub tree: &'a BoxTree,
    pub sources: BoxSources<'a>,
    pub page: PageContext<'a>,
    pub rounding: Rounding,
    pub habits: Habits,
}

impl<'a> LayoutContext<'a> {
    pub fn new(tree: &'a BoxTree, sources: BoxSources<'a>, page: PageContext<'a>) -> LayoutContext<'a> {
        let (rounding, habits) = match sources.options.round_metrics {
            true if sources.options.conventions.whole_pixels => (Rounding::WholePixels, Habits::CHROMIUM),
            true => (Rounding::Browser, Habits::CHROMIUM),
            false => (Rounding::Exact, Habits::default()),
        };
        LayoutContext { tree, sources, page, rounding, habits }
    }

    /// Whether a block-level box in normal flow, in a parent of this `mode`, has a formatting context of its own
    /// (CSS 2.1 §9.4.1).
    pub fn is_independent(&self, id: BoxId, mode: WritingMode) -> bool {
        let block = &self.tree[id];
        !matches!(block.content, BoxContent::Blocks(_) | BoxContent::Inline(_))
            || !matches!(block.style.display(), Display::Block | Display::ListItem)
            || block.style.is_scroll_container()
            || block.style.line_clamp().is_some()
            || block.style.align_content().keyword != Align::Normal
            || block.style.contains_layout_or_paint()
            || block.style.is_size_container()
            || block.style.block_step_size().is_some()
            || block.legend.is_some()
            || self.tree.root == Some(id)
            || self.changes_mode(id, mode)
    }

    /// Whether a box lays its contents out in another writing mode than `mode`.
    pub fn changes_mode(&self, id: BoxId, mode: WritingMode) -> bool {
        self.tree[id].style.writing_mode() != mode && !matches!(self.tree[id].content, BoxContent::Replaced(_))
    }

    /// Whether a box's lines run across those of `mode`.
    pub fn is_orthogonal(&self, id: BoxId, mode: WritingMode) -> bool {
        self.changes_mode(id, mode) && self.tree[id].style.writing_mode().is_orthogonal_to(mode)
    }

    /// Whether no break may enter a box in a flow of this `mode` (CSS Break 3 §4.1).
    pub fn is_monolithic(&self, id: BoxId, mode: WritingMode) -> bool {
        matches!(self.tree[id].content, BoxContent::Replaced(_) | BoxContent::Math(_))
            || self.changes_mode(id, mode)
            || self.tree[id].style.contain().size && !matches!(self.tree[id].content, BoxContent::Table(_))
    }

    /// Whether a box cuts off what overflows it in the block axis of `mode`.
    pub fn clips(&self, id: BoxId, mode: WritingMode) -> bool {
        self.tree[id].style.logical(mode).overflow_block() != Overflow::Visible
    }

    /// Applies `margin-inside` and `margin-outside`.
    #[cold]
    pub fn face_margins(&self, style: &ComputedStyle, frame: &mut Frame, within: &ContainingBlock) {
        let [left, right] = style.spread_margins(self.page.is_left);
        let mut is_auto = frame.mode.physical_sides(frame.auto_margins);
        is_auto.left &= left.is_none();
        is_auto.right &= right.is_none();
        frame.auto_margins = frame.mode.logical_sides(is_auto);
        frame.margin = within.margins_on_page(style, self.page.is_left);
    }

    /// Records the section that sizes a box of this kind.
    pub fn name_rule(&self, id: BoxId, frame: &mut Frame, plain: SizingRule, replaced: SizingRule) {
        frame.sizing.set_rule(match self.tree[id].content {
            BoxContent::Replaced(_) => replaced,
            _ if self.is_orthogonal(id, frame.mode) => SizingRule::Orthogonal,
            BoxContent::Table(_) => SizingRule::Table,
            _ => plain,
        });
    }

    /// A fragment with the frame's inline size and edges, and no block size yet.
    pub fn fragment(&self, id: BoxId, frame: &Frame, kind: BoxKind) -> Box<LogicalBox> {
        let mut fragment = LogicalBox::new(self.tree[id].source, self.tree[id].style.clone(), kind, frame.mode);
        fragment.rect.inline_size = frame.border_inline_size();
        fragment.border = frame.border;
        fragment.padding = frame.padding;
        fragment.margin = frame.margin;
        fragment.sizing = frame.sizing.clone();
        fragment
    }

    /// Marks where a positioned box would have been: from the start corner of `rect`.
    pub fn static_position(&self, id: BoxId, rect: LogicalRect) -> Box<LogicalBox> {
        let block = &self.tree[id];
        let mut fragment = LogicalBox::new(block.source, block.style.clone(), BoxKind::Block, WritingMode::default());
        fragment.rect = rect;
        fragment.extra = Extra::StaticPosition(id.0);
        fragment
    }

    /// Warns about a box, once however often it is laid out.
    pub fn warn(&self, code: &'static str, id: BoxId, message: String) {
        self.page.warn(self.sources, code, self.tree[id].source.node, message);
    }

    pub fn snap(&self, length: Px) -> Px {
        self.rounding.snap(length)
    }
}
