//! Giving a box its frame: its width, specified or automatic, within its limits (CSS 2.1 §10.3, §10.4).

use super::Layout;
use super::frame::{AutoWidth, ContainingBlock, Frame, clamp};
use crate::boxes::{BoxId, Content};
use crate::dom::Quirks;
use crate::fragment::Rule;
use crate::geom::Px;
use crate::style::{Display, SizeValue};

impl Layout<'_> {
    /// A box's edges and heights, with no width yet.
    pub(super) fn edges_and_heights(&mut self, id: BoxId, within: &ContainingBlock) -> Frame {
        let block = &self.tree[id];
        let mut frame = Frame::new(&block.style, within);
        if let Content::Table(table) = &block.content {
            self.collapse_table_edges(id, table, &mut frame);
        }
        frame.resolve_heights(&block.style, within.height);
        let is_plain = matches!(block.style.display(), Display::Block | Display::ListItem | Display::InlineBlock);
        // Percentages pass anonymous blocks (§9.2.1.1) and, in quirks mode, any block of automatic height.
        let quirk = self.sources.dom.quirks() == Quirks::Full && !block.style.leaves_static_position();
        if frame.height.is_none() && is_plain && (block.source.anonymous || quirk) {
            frame.percent_base = within
                .height
                .map(|height| (height - frame.margin.vertical() - frame.edges().vertical()).non_negative());
        }
        frame
    }

    /// A box's frame, with `auto` margins as zero.
    pub(super) fn frame(&mut self, id: BoxId, within: &ContainingBlock, auto: AutoWidth) -> Frame {
        let mut frame = self.edges_and_heights(id, within);
        self.resolve_width(id, &mut frame, Some(within.width), auto);
        self.name_rule(id, &mut frame, Rule::Block, Rule::BlockReplaced);
        frame
    }

    /// Sets the frame's width. Percentages count as `auto` without a `base`.
    pub(super) fn resolve_width(&mut self, id: BoxId, frame: &mut Frame, base: Option<Px>, auto: AutoWidth) {
        let block = &self.tree[id];
        let style = &block.style;
        let (AutoWidth::Fill(room) | AutoWidth::Fit(room)) = auto;
        let room = (room - frame.margin.horizontal() - frame.edges().horizontal()).non_negative();
        if let Content::Replaced(replaced) = &block.content {
            return super::replaced::size(frame, style, replaced.intrinsic, base, room);
        }
        let [specified, min, max] = [style.width(), style.min_width(), style.max_width()]
            .map(|size| self.specified_width(id, frame, size, base, room));
        let auto = if let AutoWidth::Fill(_) = auto { AutoWidth::Fill(room) } else { AutoWidth::Fit(room) };
        let tentative = specified.unwrap_or_else(|| self.auto_width(id, frame, auto));
        // CSS Sizing 4 §5.2.2: content may make a box wider than its ratio says.
        let is_from_ratio = specified.is_none() && frame.height.is_some() && style.aspect_ratio().ratio.is_some();
        let least = match block.content {
            Content::Table(_) => self.content_widths(id, frame.percent_base).min,
            _ if is_from_ratio && min.is_none() && !style.is_scroll_container() => {
                self.content_widths(id, frame.percent_base).min.min(max.unwrap_or(Px::MAX))
            }
            _ => Px::ZERO,
        };
        (frame.width, frame.sizing.width_clamp) =
            clamp(tentative, min.unwrap_or_default().max(least), max.unwrap_or(Px::MAX));
        if frame.height.is_none() {
            frame.take_height_from_ratio(style);
        }
    }

    /// The content width that a value of `width`, or of one of its limits, stands for.
    pub(super) fn specified_width(
        &mut self,
        id: BoxId,
        frame: &Frame,
        size: &SizeValue,
        base: Option<Px>,
        room: Px,
    ) -> Option<Px> {
        let block = &self.tree[id];
        let room = match size {
            SizeValue::Auto => return None,
            SizeValue::Length(length) => {
                return Some((self.snap(length.definite(base)?) - frame.sizing_edges(&block.style).0).non_negative());
            }
            SizeValue::Stretch => return base.map(|_| room),
            SizeValue::MinContent => Px::ZERO,
            SizeValue::MaxContent => Px::MAX,
            SizeValue::FitContent => room,
        };
        Some(match &block.content {
            Content::Replaced(replaced) => super::replaced::auto_width(frame, &block.style, replaced.intrinsic, room),
            _ => self.auto_width(id, frame, AutoWidth::Fit(room)),
        })
    }

    /// The width of a non-replaced box before its limits, where `auto` holds the room for its content box.
    pub(super) fn auto_width(&mut self, id: BoxId, frame: &Frame, auto: AutoWidth) -> Px {
        let block = &self.tree[id];
        let width_for = |height: Px| {
            let (ratio, (across, down)) = (block.style.aspect_ratio().ratio?, frame.sizing_edges(&block.style));
            Some(((height + down).scale(ratio) - across).non_negative())
        };
        if let Some(width) = frame.height.and_then(width_for) {
            return width;
        }
        let width = match auto {
            AutoWidth::Fill(room)
                if !matches!(block.content, Content::Table(_) | Content::Turned(_)) && !self.is_form_control(id) =>
            {
                room
            }
            AutoWidth::Fill(room) | AutoWidth::Fit(room) => self.content_widths(id, frame.percent_base).fit(room),
        };
        // CSS Sizing 4 §5.2.1: the limits of the height carry over through a ratio.
        let limits = width_for(frame.min_height).zip(width_for(frame.max_height));
        limits.map_or(width, |(min, max)| clamp(width, min, max).0)
    }

    /// HTML §15.5: these keep their own width even as blocks.
    pub(super) fn is_form_control(&self, id: BoxId) -> bool {
        let source = self.tree[id].source;
        let element = self.sources.dom.element(source.node).filter(|_| !source.anonymous && source.pseudo.is_none());
        element.is_some_and(|element| matches!(element.name(), "button" | "input" | "select" | "legend"))
    }

    /// Records the section that sizes a box of this kind.
    pub(super) fn name_rule(&self, id: BoxId, frame: &mut Frame, plain: Rule, replaced: Rule) {
        let rule = match self.tree[id].content {
            Content::Replaced(_) => replaced,
            Content::Table(_) => Rule::Table,
            _ => plain,
        };
        (frame.sizing.width, frame.sizing.height) = (rule, rule);
    }
}
