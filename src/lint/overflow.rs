//! `overflow`: text or a box reaches out of the block that holds it.

use super::remedy::Remedy;
use super::survey::{LintSurvey, SurveyAncestry, SurveyedLine};
use super::words::break_long_columns;
use crate::fragment::{BoxFragment, BoxKind, Page};
use crate::geom::{LogicalRect, Point, Px, Rect, Size, WritingMode};
use crate::markup::quoted;
use crate::style::{Position, Pseudo};

const SLACK: Px = Px::from_units(Px::UNITS / 2);

/// How a message and a remedy name one physical axis.
struct AxisWords {
    property: &'static str,
    adjective: &'static str,
    past_end: &'static str,
}

const ACROSS: AxisWords = AxisWords { property: "width", adjective: "wide", past_end: "beyond" };
const DOWN: AxisWords = AxisWords { property: "height", adjective: "tall", past_end: "below" };

fn inline_words(mode: WritingMode) -> AxisWords {
    if mode.is_vertical() { DOWN } else { ACROSS }
}

fn block_words(mode: WritingMode) -> AxisWords {
    if mode.is_vertical() { ACROSS } else { DOWN }
}

/// Only differences between such rectangles mean anything.
fn logical(mode: WritingMode, rect: Rect) -> LogicalRect {
    mode.logical_rect(rect, Size::default())
}

/// Whether a box's side is seen, was asked for, or is next to another box.
fn has_edge(block: &BoxFragment) -> bool {
    let style = block.style.logical(block.mode);
    let is_sized = !(style.inline_size().is_auto() && style.max_inline_size().is_auto());
    is_sized
        || block.style.has_background()
        || block.mode.logical_sides(block.border).inline_sum() > Px::ZERO
        || block.is_item
        || block.kind != BoxKind::Block
}

impl LintSurvey<'_> {
    /// What is clipped is `clipped-ink`'s to find.
    fn holder<'a>(&self, around: SurveyAncestry<'a>) -> Option<(&'a BoxFragment, Rect)> {
        let (block, origin) = around.block?;
        let is_checked = around.clip.is_none() && block.source.pseudo != Some(Pseudo::Marker);
        is_checked.then(|| (block, Rect::at(origin, block.rect.size())))
    }

    /// Whether what ends at `end` passes a box whose block size is set. The root and the body often have that of a
    /// screen.
    fn check_block_size(&mut self, block: &BoxFragment, room: LogicalRect, end: Px) {
        let dom = &self.prepared.dom;
        let style = block.style.logical(block.mode);
        let excess = end - room.block_end();
        let is_set = !(style.block_size().is_auto() && style.max_block_size().is_auto());
        if excess > SLACK
            && is_set
            && !block.logical_continued().block_end
            && block.source.node != dom.root()
            && Some(block.source.node) != dom.body()
        {
            self.report("overflow", block.source, "down", || {
                let AxisWords { property, adjective, past_end } = block_words(block.mode);
                let size = room.block_size;
                let message = format!("the content reaches {excess} {past_end} its box, which is {size} {adjective}");
                (message, vec![Remedy::own(format!("{property}: auto; max-{property}: none"))])
            });
        }
    }

    pub fn check_line_overflow(&mut self, line: &SurveyedLine) {
        let (Some((block, room)), Some(ink)) = (self.holder(line.around), line.ink_on_page()) else { return };
        let [room, ink, line_box] = [room, ink, line.rect].map(|rect| logical(block.mode, rect));
        let root = &line.fragment.records[0];
        self.check_block_size(block, room, ink.block_end().min(line_box.block_end()));
        // Overhang and hanging punctuation are meant to stick out.
        let hangs = root.style.hanging_punctuation() != Default::default();
        let slack = root.font.size().scale(if hangs { 1.0 } else { 0.2 }).max(SLACK);
        let start = line_box.inline + root.inline_offset;
        let excess = if root.style.is_rtl() {
            room.inline - ink.inline.max(start)
        } else {
            ink.line_right().min(start + root.inline_size) - room.line_right()
        };
        // Its author chose where preformatted text breaks. Where the box has no edge to cross, layout's warning tells if
        // the paper is too narrow for that.
        let is_free = !root.style.white_space_collapse().collapses_spaces() && !root.style.wraps() && !has_edge(block);
        if excess > slack && !is_free {
            self.report("overflow", block.source, "across", || {
                let text = quoted(&line.fragment.text(), 30);
                let AxisWords { property, adjective, .. } = inline_words(block.mode);
                let size = room.inline_size;
                let message = format!("{text} reaches {excess} out of its box, which is {size} {adjective}");
                let wrapping = if root.style.white_space_collapse().collapses_spaces() { "normal" } else { "pre-wrap" };
                let remedies = [
                    "overflow-wrap: anywhere".into(),
                    format!("white-space: {wrapping}; overflow-wrap: anywhere"),
                    format!("{property}: auto"),
                ];
                (message, remedies.map(Remedy::own).into())
            });
        }
    }

    /// Text that lies within its box, where that has been placed across the paper's side.
    pub fn check_paper_side(&mut self, line: &SurveyedLine) {
        let (Some((block, room)), Some(ink)) = (self.holder(line.around), line.ink_on_page()) else { return };
        let paper = line.around.page.size.width;
        let excess = (ink.right().min(room.right()) - paper).max(-ink.x.max(room.x));
        let is_placed = block.style.position().is_absolute_or_fixed() && !line.around.is_transformed;
        if is_placed && excess > SLACK && ink.x < paper && ink.right() > Px::ZERO {
            self.report("overflow", block.source, "side", || {
                let inside = if ink.x < Px::ZERO { "left: 0; right: auto" } else { "left: auto; right: 0" };
                (format!("its text reaches {excess} off the paper's side"), vec![Remedy::own(inside)])
            });
        }
    }

    /// What no page has room for.
    pub fn check_paper(&mut self, fragment: &BoxFragment, origin: Point, page: &Page) {
        let [rect, area] =
            [Rect::at(origin, fragment.rect.size()), page.area].map(|rect| logical(page.flow.mode, rect));
        let excess = rect.block_end() - area.block_end();
        if excess > SLACK && fragment.kind == BoxKind::Replaced && *fragment.style.position() == Position::Static {
            self.report("overflow", fragment.source, "page", || {
                let AxisWords { property, adjective, past_end } = block_words(page.flow.mode);
                let size = rect.block_size;
                let message = format!("it is {size} {adjective}, and reaches {excess} {past_end} the page area");
                let most = area.block_size.scale(0.9).floor();
                (message, vec![Remedy::own(format!("max-{property}: {most}; object-fit: contain"))])
            });
        }
    }

    pub fn check_box_overflow(&mut self, fragment: &BoxFragment, origin: Point, around: SurveyAncestry) {
        let is_placed = *fragment.style.position() != Position::Static || fragment.style.has_transform();
        let is_own = matches!(fragment.kind, BoxKind::Block | BoxKind::Replaced | BoxKind::TableWrapper)
            && fragment.source.pseudo.is_none()
            && !fragment.source.anonymous;
        if is_placed || !is_own {
            return;
        }
        let Some((block, room)) = self.holder(around) else { return };
        let [room, rect] = [room, Rect::at(origin, fragment.rect.size())].map(|rect| logical(block.mode, rect));
        if fragment.kind == BoxKind::Replaced {
            self.check_block_size(block, room, rect.block_end());
        }
        // Negative margins say that it should stick out.
        let margins = fragment.style.logical(block.mode).margin();
        let pulled = margins.map(|margin| margin.resolve(room.inline_size).unwrap_or_default().min(Px::ZERO));
        let excess = (room.inline - rect.inline + pulled.line_left)
            .max(rect.line_right() - room.line_right() + pulled.line_right);
        if excess > SLACK && !fragment.rect.is_empty() {
            let dom = &self.prepared.dom;
            self.report("overflow", fragment.source, "box", || {
                let AxisWords { property, adjective, .. } = inline_words(block.mode);
                let size = rect.inline_size;
                let message = format!("it is {size} {adjective}, and reaches {excess} out of the box around it");
                let remedies = match fragment.kind {
                    BoxKind::Replaced => {
                        vec![format!("max-{property}: 100%; {}: auto", block_words(block.mode).property)]
                    }
                    BoxKind::TableWrapper => vec![
                        format!("{property}: 100%"),
                        "overflow-wrap: anywhere".into(),
                        "font-size: 90%".into(),
                        format!("{property}: 100%; table-layout: fixed; overflow-wrap: anywhere"),
                    ],
                    _ => vec![
                        format!("max-{property}: 100%; box-sizing: border-box"),
                        format!("{property}: auto; min-{property}: 0; overflow-wrap: anywhere"),
                    ],
                };
                let is_table = fragment.kind == BoxKind::TableWrapper;
                let by_column = is_table.then(|| break_long_columns(fragment.source, dom)).flatten();
                (message, by_column.into_iter().chain(remedies.into_iter().map(Remedy::own)).collect())
            });
        }
    }
}
