//! The sixteen page-margin boxes (CSS Paged Media 3 §5).

use super::context::{PageValue, PageValueKey};
use crate::boxes::{BoxContent, BoxId, BoxTree, InlineItem, build_margin_box};
use crate::fragment::{BoxFragment, BoxKind, Extra, Fragment, LogicalBox, Page, SizingRule};
use crate::geom::{LogicalPoint, Point, Px, Rect, Sides, Size};
use crate::layout::context::LayoutContext;
use crate::layout::frame::{AutoSize, ContainingBlock, Frame, clamp};
use crate::layout::intrinsic::ContentSizes;
use crate::style::{ContentItem, MarginBox, Position, Style, TextAlign, VerticalAlign};

/// A margin box's own tree, and the running element that it shows in place of that tree's content.
struct MarginContent {
    name: MarginBox,
    tree: BoxTree,
    root: BoxId,
    running: Option<BoxId>,
}

/// What a box asks along its side of the page, margins included.
#[derive(Clone, Copy, Default)]
struct MarginRequest {
    content: ContentSizes,
    specified: Option<Px>,
}

/// The cell of the page's three by three grid that a box lies in, and its place among the three boxes of a side.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct MarginSlot {
    row: usize,
    column: usize,
    place: usize,
}

fn slot(margin_box: MarginBox) -> MarginSlot {
    use MarginBox::*;
    let ((column, row), place) = match margin_box {
        TopLeftCorner => ((0, 0), 0),
        TopRightCorner => ((2, 0), 0),
        BottomLeftCorner => ((0, 2), 0),
        BottomRightCorner => ((2, 2), 0),
        TopLeft => ((1, 0), 0),
        TopCenter => ((1, 0), 1),
        TopRight => ((1, 0), 2),
        BottomLeft => ((1, 2), 0),
        BottomCenter => ((1, 2), 1),
        BottomRight => ((1, 2), 2),
        LeftTop => ((0, 1), 0),
        LeftMiddle => ((0, 1), 1),
        LeftBottom => ((0, 1), 2),
        RightTop => ((2, 1), 0),
        RightMiddle => ((2, 1), 1),
        RightBottom => ((2, 1), 2),
    };
    MarginSlot { row, column, place }
}

/// Shares `room` between two boxes (§5.3.2.2).
fn share(room: Px, a: MarginRequest, b: MarginRequest) -> (Px, Px) {
    let (x, y) = (a.content, b.content);
    let first = match (a.specified, b.specified) {
        (Some(a), b) => return (a, b.unwrap_or(room - a)),
        (None, Some(b)) => room - b,
        _ if x.max + y.max == Px::ZERO => room / 2,
        _ if x.max + y.max <= room => room.scale(x.max.ratio(x.max + y.max)),
        _ if x.min + y.min < room => {
            x.min + (room - x.min - y.min).scale((x.max - x.min).ratio(x.max - x.min + y.max - y.min))
        }
        _ => room.scale(x.min.ratio(x.min + y.min)),
    };
    (first, room - first)
}

/// The sizes of the three boxes of a side.
fn sizes(room: Px, [start, middle, end]: [Option<MarginRequest>; 3]) -> [Px; 3] {
    let absent = MarginRequest { specified: Some(Px::ZERO), ..MarginRequest::default() };
    let (start, end) = (start.unwrap_or(absent), end.unwrap_or(absent));
    let Some(middle) = middle else {
        let (start, end) = share(room, start, end);
        return [start, Px::ZERO, end];
    };
    // The middle box stays centred, so it competes with twice the larger of the others.
    let mut sides = ContentSizes::default();
    for side in [start, end] {
        sides.include(side.specified.map_or(side.content, ContentSizes::both));
    }
    let specified = (start.specified.is_some() && end.specified.is_some()).then_some(sides.max * 2);
    let middle = share(
        room,
        middle,
        MarginRequest { content: ContentSizes { min: sides.min * 2, max: sides.max * 2 }, specified },
    )
    .0;
    [start.specified.unwrap_or((room - middle) / 2), middle, end.specified.unwrap_or((room - middle) / 2)]
}

/// Whether a box holds only lines that ask for no alignment of their own, and nothing in it shows how wide it is.
fn is_plain_text(tree: &BoxTree, id: BoxId) -> bool {
    let style = &tree[id].style;
    let is_bare = style.is_in_flow() || matches!(style.position(), Position::Running(_));
    let is_bare = is_bare && !style.has_background() && style.border_width() == Sides::default();
    let stays_in_line = |item: &InlineItem| match *item {
        InlineItem::Leader(_) | InlineItem::Float(_) | InlineItem::Positioned(_) => false,
        InlineItem::Atomic(id) => !tree[id].style.width().has_percentage(),
        _ => true,
    };
    is_bare
        && style.text_align() == TextAlign::Start
        && !style.width().has_percentage()
        && match &tree[id].content {
            BoxContent::Blocks(children) => children.iter().all(|&child| is_plain_text(tree, child)),
            BoxContent::Inline(content) => content.items.iter().all(stays_in_line),
            BoxContent::Replaced(_) => true,
            _ => false,
        }
}

impl LayoutContext<'_> {
    pub(super) fn margin_boxes(&self, page: &Page, boxes: &[(MarginBox, Style)]) -> Vec<Fragment> {
        let across = [Px::ZERO, page.margin.left, page.size.width - page.margin.right, page.size.width];
        let down = [Px::ZERO, page.margin.top, page.size.height - page.margin.bottom, page.size.height];
        let mut boxes: Vec<_> =
            boxes.iter().filter_map(|(name, style)| Some((slot(*name), self.margin_content(*name, style)?))).collect();
        boxes.sort_by_key(|&(slot, _)| slot);
        let mut fragments = Vec::new();
        for side in boxes.chunk_by(|(a, _), (b, _)| (a.row, a.column) == (b.row, b.column)) {
            let MarginSlot { row, column, .. } = side[0].0;
            let cell = Rect::from_edges(across[column], down[row], across[column + 1], down[row + 1]);
            let is_vertical = row == 1;
            let mut requests = [None; 3];
            for (slot, content) in side {
                requests[slot.place] = Some(self.request(content, cell.size(), is_vertical));
            }
            let room = if is_vertical { cell.height } else { cell.width };
            let sizes = sizes(room, requests);
            for (MarginSlot { place, .. }, content) in side {
                let size = sizes[*place];
                let offset = (room - sizes[*place]) * *place as i64 / 2;
                let rect = match (column, row) {
                    (1, _) => Rect { x: cell.x + offset, width: size, ..cell },
                    (_, 1) => Rect { y: cell.y + offset, height: size, ..cell },
                    _ => cell,
                };
                let toward = Sides { top: row == 2, right: column == 0, bottom: row == 0, left: column == 2 };
                fragments.push(Fragment::Box(self.margin_box(content, cell.size(), rect, toward)));
            }
        }
        fragments
    }

    fn margin_content(&self, name: MarginBox, style: &Style) -> Option<MarginContent> {
        let mut elements = style.content().items()?.iter().filter_map(|item| match item {
            ContentItem::Element(name, occurrence) => {
                self.page.named.get(&PageValueKey::Element(name.clone()), *occurrence)
            }
            _ => None,
        });
        let running = elements.next();
        if let Some(&PageValue::Element(second)) = elements.next() {
            let message = "a page margin box shows one running element, so this one is left out; put both in one";
            self.warn("unsupported-value", second, message.into());
        }
        let tree = build_margin_box(self.sources, style);
        Some(MarginContent {
            name,
            root: tree.root?,
            tree,
            running: if let Some(PageValue::Element(id)) = running { Some(*id) } else { None },
        })
    }

    /// The box's edges and block sizes, in its own writing mode.
    fn margin_frame(content: &MarginContent, cell: Size) -> Frame {
        let style = &content.tree[content.root].style;
        let mode = style.writing_mode();
        let within = ContainingBlock::of_size(mode, mode.logical_size(cell));
        let mut frame = Frame::new(style, &within);
        frame.resolve_block_sizes(style, within.block_size);
        frame.sizing.set_rule(SizingRule::Page);
        frame
    }

    fn specified_inline_size(content: &MarginContent, frame: &Frame) -> Option<Px> {
        let style = &content.tree[content.root].style;
        let size = style.logical(frame.mode).inline_size().definite(Some(frame.sizing.containing_inline_size))?;
        Some((size - frame.sizing_edges(style).inline).non_negative())
    }

    fn request(&self, content: &MarginContent, cell: Size, side_is_vertical: bool) -> MarginRequest {
        let mut frame = Self::margin_frame(content, cell);
        let around = frame.margin + frame.edges();
        let specified = Self::specified_inline_size(content, &frame);
        if side_is_vertical != frame.mode.is_vertical() {
            let across = frame.sizing.containing_inline_size - around.inline_sum();
            frame.inline_size = specified.unwrap_or(across).non_negative();
            let size = self.fill_margin_box(content, &frame).rect.block_size + frame.margin.block_sum();
            return MarginRequest {
                content: ContentSizes { min: size, max: size },
                specified: frame.block_size.map(|size| size + around.block_sum()),
            };
        }
        let sizes = match content.running {
            Some(id) => self.fresh(self.tree).contribution(id, &ContainingBlock::indefinite(frame.mode)),
            None => self.fresh(&content.tree).content_sizes(content.root, &Frame { percent_base: None, ..frame }),
        };
        MarginRequest {
            content: sizes.plus(around.inline_sum()),
            specified: specified.map(|size| size + around.inline_sum()),
        }
    }

    /// The box at the frame's inline size, and at the block size of its content.
    fn fill_margin_box(&self, content: &MarginContent, frame: &Frame) -> Box<LogicalBox> {
        let open = Frame { block_size: None, min_block_size: Px::ZERO, max_block_size: Px::MAX, ..frame.clone() };
        let mut fragment = self.fresh(&content.tree).unbroken(content.root, &open).fragment;
        if let Some(id) = content.running {
            let mut layout = self.fresh(self.tree);
            let within = frame.containing_block(&fragment.style);
            // An element that is narrower than the margin box, or is only a few words, stands where its text would.
            let is_words = fragment.style.logical(frame.mode).inline_size().is_auto() && is_plain_text(self.tree, id);
            let auto = if is_words { AutoSize::Fit } else { AutoSize::Fill };
            let mut own = layout.frame(id, &within, auto(within.inline_size));
            let align = match (within.align, within.rtl) {
                (TextAlign::Center, _) => TextAlign::LegacyCenter,
                (TextAlign::Right, _) | (TextAlign::End, false) => TextAlign::LegacyRight,
                (TextAlign::Left, _) | (TextAlign::End, true) => TextAlign::LegacyLeft,
                (other, _) => other,
            };
            own.share_margins(within.inline_size, &ContainingBlock { align, ..within });
            let mut element = layout.unbroken(id, &own).fragment;
            let corner = LogicalPoint::new(frame.edges().line_left, fragment.content_box().block_end());
            element.rect = element.rect.translate(corner + own.margin.start_corner());
            fragment.rect.block_size += element.rect.block_size + own.margin.block_sum();
            fragment.children.push(Fragment::Box(element));
        }
        fragment
    }

    /// Lays a box out in `rect`. One of a given size keeps to the sides that face the page area (§5.3.3).
    fn margin_box(&self, content: &MarginContent, cell: Size, rect: Rect, toward: Sides<bool>) -> Box<BoxFragment> {
        let mut frame = Self::margin_frame(content, cell);
        let style = &content.tree[content.root].style;
        let around = frame.margin + frame.edges();
        let logical = style.logical(frame.mode);
        let room = frame.mode.logical_size(rect.size());
        let base = Some(frame.sizing.containing_inline_size);
        let min = logical.min_inline_size().definite(base).unwrap_or_default();
        let max = logical.max_inline_size().definite(base).unwrap_or(Px::MAX);
        let tentative = Self::specified_inline_size(content, &frame).unwrap_or(room.inline - around.inline_sum());
        frame.inline_size = clamp(tentative, min, max).0;
        frame.set_block_size(frame.block_size.unwrap_or(room.block - around.block_sum()));

        let mut fragment = self.fill_margin_box(content, &frame);
        let block_size = frame.block_size.unwrap_or_default() + frame.edges().block_sum();
        let lowered = match style.vertical_align() {
            VerticalAlign::Middle => (block_size - fragment.rect.block_size) / 2,
            VerticalAlign::Bottom => block_size - fragment.rect.block_size,
            _ => Px::ZERO,
        };
        fragment.lower_children(lowered);
        fragment.kind = BoxKind::Margin;
        if matches!(fragment.extra, Extra::None) {
            fragment.extra = Extra::Margin(content.name);
        }
        fragment.rect.block_size = block_size;

        let mut fragment = fragment.finish_alone(frame.mode);
        let margin = fragment.margin;
        let auto = frame.mode.physical_sides(frame.auto_margins);
        let before = |free: Px, auto: (bool, bool), to_end: bool| match auto {
            (true, true) => free / 2,
            (true, false) => free,
            (false, false) if to_end => free,
            _ => Px::ZERO,
        };
        let x = before(rect.width - fragment.rect.width - margin.horizontal(), (auto.left, auto.right), toward.right);
        let y = before(rect.height - fragment.rect.height - margin.vertical(), (auto.top, auto.bottom), toward.bottom);
        fragment.rect = fragment.rect.translate(rect.origin() + margin.top_left() + Point::new(x, y));
        fragment
    }
}
