//! `overflow`: text or a box reaches out of the block that holds it.

use super::remedy::Remedy;
use super::survey::{Around, Line, Survey};
use crate::fragment::{BoxFragment, BoxKind, Page};
use crate::geom::{Point, Px, Rect};
use crate::style::{Position, Pseudo};

const SLACK: Px = Px::from_units(Px::UNITS / 2);

/// Whether a box's side is seen, was asked for, or is next to another box.
fn has_edge(block: &BoxFragment) -> bool {
    let style = &block.style;
    let is_sized = !(style.width().is_auto() && style.max_width().is_auto());
    is_sized
        || style.has_background()
        || block.border.horizontal() > Px::ZERO
        || block.is_item
        || block.kind != BoxKind::Block
}

impl Survey<'_> {
    /// What is clipped is `clipped-ink`'s to find.
    fn holder<'a>(&self, around: Around<'a>) -> Option<(&'a BoxFragment, Rect)> {
        let (block, origin) = around.block.filter(|_| around.clip.is_none())?;
        (block.source.pseudo != Some(Pseudo::Marker)).then(|| (block, Rect::at(origin, block.rect.size())))
    }

    /// Whether what ends at `bottom` is below a box whose height is set. The root and the body often have that of a screen.
    fn check_height(&mut self, block: &BoxFragment, room: Rect, bottom: Px) {
        let (dom, style, excess) = (&self.prepared.dom, &block.style, bottom - room.bottom());
        let is_set = !(style.height().is_auto() && style.max_height().is_auto());
        if excess > SLACK
            && is_set
            && !block.cut.bottom
            && block.source.node != dom.root()
            && Some(block.source.node) != dom.body()
        {
            self.report("overflow", block.source, "down", || {
                let message = format!("the content reaches {excess} below its box, which is {} tall", room.height);
                (message, vec![Remedy::own("height: auto; max-height: none")])
            });
        }
    }

    pub fn check_line_overflow(&mut self, line: &Line) {
        let (Some((block, room)), Some(ink)) = (self.holder(line.around), line.ink) else { return };
        let root = &line.fragment.records[0];
        self.check_height(block, room, ink.bottom().min(line.origin.y + line.fragment.rect.height));
        // Overhang and hanging punctuation are meant to stick out.
        let hangs = root.style.hanging_punctuation() != Default::default();
        let slack = root.font.size().scale(if hangs { 1.0 } else { 0.2 }).max(SLACK);
        let (start, end) = (line.origin.x + root.inline_offset, line.origin.x + root.inline_offset + root.inline_size);
        let excess = if root.style.is_rtl() { room.x - ink.x.max(start) } else { ink.right().min(end) - room.right() };
        // Its author chose where preformatted text breaks. Where the box has no edge to cross, layout's warning tells if
        // the paper is too narrow for that.
        let is_free = !root.style.white_space_collapse().collapses_spaces() && !root.style.wraps() && !has_edge(block);
        if excess > slack && !is_free {
            self.report("overflow", block.source, "across", || {
                let text: String = line.fragment.text().trim().chars().take(30).collect();
                let message = format!("{text:?} reaches {excess} out of its box, which is {} wide", room.width);
                let wrapping = if root.style.white_space_collapse().collapses_spaces() { "normal" } else { "pre-wrap" };
                let remedies = [
                    "overflow-wrap: anywhere".into(),
                    format!("white-space: {wrapping}; overflow-wrap: anywhere"),
                    "width: auto".into(),
                ];
                (message, remedies.map(Remedy::own).into())
            });
        }
    }

    /// Text that lies within its box, where that has been placed across the paper's side.
    pub fn check_paper_side(&mut self, line: &Line) {
        let (Some((block, room)), Some(ink)) = (self.holder(line.around), line.ink) else { return };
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
        let excess = origin.y + fragment.rect.height - page.area.bottom();
        if excess > SLACK && fragment.kind == BoxKind::Replaced && *fragment.style.position() == Position::Static {
            self.report("overflow", fragment.source, "page", || {
                let message = format!("it is {} tall, and reaches {excess} below the page area", fragment.rect.height);
                (
                    message,
                    vec![Remedy::own(format!(
                        "max-height: {}; object-fit: contain",
                        page.area.height.scale(0.9).floor()
                    ))],
                )
            });
        }
    }

    pub fn check_box_overflow(&mut self, fragment: &BoxFragment, origin: Point, around: Around) {
        let is_placed = *fragment.style.position() != Position::Static || fragment.style.has_transform();
        let is_own = matches!(fragment.kind, BoxKind::Block | BoxKind::Replaced | BoxKind::TableWrapper)
            && fragment.source.pseudo.is_none();
        let Some((block, room)) = self.holder(around).filter(|_| is_own && !is_placed && !fragment.source.anonymous)
        else {
            return;
        };
        let rect = Rect::at(origin, fragment.rect.size());
        if fragment.kind == BoxKind::Replaced {
            self.check_height(block, room, rect.bottom());
        }
        // Negative margins say that it should stick out.
        let pulled = [fragment.style.margin_left(), fragment.style.margin_right()]
            .map(|margin| margin.resolve(room.width).unwrap_or_default().min(Px::ZERO));
        let excess = (room.x - rect.x + pulled[0]).max(rect.right() - room.right() + pulled[1]);
        if excess > SLACK && !rect.is_empty() {
            self.report("overflow", fragment.source, "box", || {
                let message = format!("it is {} wide, and reaches {excess} out of the box around it", rect.width);
                let remedies: &[&str] = match fragment.kind {
                    BoxKind::Replaced => &["max-width: 100%; height: auto"],
                    BoxKind::TableWrapper => {
                        &["overflow-wrap: anywhere", "width: 100%; table-layout: fixed; overflow-wrap: anywhere"]
                    }
                    _ => &[
                        "max-width: 100%; box-sizing: border-box",
                        "width: auto; min-width: 0; overflow-wrap: anywhere",
                    ],
                };
                (message, remedies.iter().copied().map(Remedy::own).collect())
            });
        }
    }
}
