//! The sixteen page-margin boxes (CSS Paged Media 3 §5).

use super::context::{Key, Value};
use crate::boxes::{BoxId, BoxTree, build_margin_box};
use crate::fragment::{BoxFragment, BoxKind, Fragment, Page, Rule};
use crate::geom::{Point, Px, Rect, Size};
use crate::layout::Layout;
use crate::layout::frame::{AutoWidth, ContainingBlock, Frame, clamp};
use crate::layout::intrinsic::Widths;
use crate::style::{ContentItem, MarginBox, Style, VerticalAlign};

/// A margin box's own tree, and the running element that it shows in place of that tree's content.
struct Content {
    tree: BoxTree,
    root: BoxId,
    running: Option<BoxId>,
}

/// What a box asks along its side of the page, margins included.
#[derive(Clone, Copy, Default)]
struct Request {
    content: Widths,
    specified: Option<Px>,
}

/// The cell of the page's three by three grid that a box lies in, and its place among the three boxes of a side.
fn slot(margin_box: MarginBox) -> ((usize, usize), usize) {
    use MarginBox::*;
    match margin_box {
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
    }
}

/// Shares `room` between two boxes (§5.3.2.2).
fn share(room: Px, a: Request, b: Request) -> (Px, Px) {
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
fn sizes(room: Px, [start, middle, end]: [Option<Request>; 3]) -> [Px; 3] {
    let absent = Request { specified: Some(Px::ZERO), ..Request::default() };
    let (start, end) = (start.unwrap_or(absent), end.unwrap_or(absent));
    let Some(middle) = middle else {
        let (start, end) = share(room, start, end);
        return [start, Px::ZERO, end];
    };
    // The middle box stays centred, so it competes with twice the larger of the others.
    let mut sides = Widths::default();
    [start, end]
        .iter()
        .for_each(|side| sides.include(side.specified.map_or(side.content, |size| Widths { min: size, max: size })));
    let specified = (start.specified.is_some() && end.specified.is_some()).then_some(sides.max * 2);
    let middle =
        share(room, middle, Request { content: Widths { min: sides.min * 2, max: sides.max * 2 }, specified }).0;
    [start.specified.unwrap_or((room - middle) / 2), middle, end.specified.unwrap_or((room - middle) / 2)]
}

impl Layout<'_> {
    pub(super) fn margin_boxes(&self, page: &Page, boxes: &[(MarginBox, Style)]) -> Vec<Fragment> {
        let across = [Px::ZERO, page.margin.left, page.size.width - page.margin.right, page.size.width];
        let down = [Px::ZERO, page.margin.top, page.size.height - page.margin.bottom, page.size.height];
        let mut boxes: Vec<_> =
            boxes.iter().filter_map(|(name, style)| Some((slot(*name), self.margin_content(style)?))).collect();
        boxes.sort_by_key(|&(((column, row), place), _)| (row, column, place));
        let mut fragments = Vec::new();
        for side in boxes.chunk_by(|a, b| a.0.0 == b.0.0) {
            let (column, row) = side[0].0.0;
            let cell = Rect::from_edges(across[column], down[row], across[column + 1], down[row + 1]);
            let is_vertical = row == 1;
            let mut requests = [None; 3];
            side.iter().for_each(|((_, place), content)| {
                requests[*place] = Some(self.request(content, cell.size(), is_vertical))
            });
            let room = if is_vertical { cell.height } else { cell.width };
            let sizes = sizes(room, requests);
            for ((_, place), content) in side {
                let (size, offset) = (sizes[*place], (room - sizes[*place]) * *place as i64 / 2);
                let rect = match (column, row) {
                    (1, _) => Rect { x: cell.x + offset, width: size, ..cell },
                    (_, 1) => Rect { y: cell.y + offset, height: size, ..cell },
                    _ => cell,
                };
                fragments.push(Fragment::Box(self.margin_box(content, cell.size(), rect, (column == 0, row == 0))));
            }
        }
        fragments
    }

    fn margin_content(&self, style: &Style) -> Option<Content> {
        let running = style.content().items()?.iter().find_map(|item| match item {
            ContentItem::Element(name, occurrence) => self.page.named.get(&Key::Element(name.clone()), *occurrence),
            _ => None,
        });
        let tree = build_margin_box(self.sources, style);
        Some(Content {
            root: tree.root?,
            tree,
            running: if let Some(Value::Element(id)) = running { Some(*id) } else { None },
        })
    }

    fn margin_frame(content: &Content, cell: Size) -> Frame {
        let style = &content.tree[content.root].style;
        let mut frame =
            Frame::new(style, &ContainingBlock { height: Some(cell.height), ..ContainingBlock::of_width(cell.width) });
        frame.resolve_heights(style, Some(cell.height));
        (frame.sizing.width, frame.sizing.height) = (Rule::Page, Rule::Page);
        frame
    }

    fn margin_width(content: &Content, frame: &Frame, cell: Size) -> Option<Px> {
        let style = &content.tree[content.root].style;
        style.width().definite(Some(cell.width)).map(|width| (width - frame.sizing_edges(style).0).non_negative())
    }

    fn request(&self, content: &Content, cell: Size, is_vertical: bool) -> Request {
        let mut frame = Self::margin_frame(content, cell);
        let around = frame.margin + frame.edges();
        if is_vertical {
            frame.width =
                Self::margin_width(content, &frame, cell).unwrap_or(cell.width - around.horizontal()).non_negative();
            let height = self.fill_margin_box(content, &frame).rect.height + frame.margin.vertical();
            return Request {
                content: Widths { min: height, max: height },
                specified: frame.height.map(|height| height + around.vertical()),
            };
        }
        let widths = match content.running {
            Some(id) => self.fresh(self.tree).contribution(id, None),
            None => self.fresh(&content.tree).content_widths(content.root, None),
        };
        Request {
            content: widths.plus(around.horizontal()),
            specified: Self::margin_width(content, &frame, cell).map(|width| width + around.horizontal()),
        }
    }

    /// The box at the frame's width, as tall as its content.
    fn fill_margin_box(&self, content: &Content, frame: &Frame) -> Box<BoxFragment> {
        let open = Frame { height: None, min_height: Px::ZERO, max_height: Px::MAX, ..frame.clone() };
        let mut fragment = self.fresh(&content.tree).unbroken(content.root, &open).fragment;
        if let Some(id) = content.running {
            let (mut layout, within) = (self.fresh(self.tree), frame.containing_block(&fragment.style));
            let mut own = layout.frame(id, &within, AutoWidth::Fill(within.width));
            own.share_margins(within.width, &within);
            let mut element = layout.unbroken(id, &own).fragment;
            element.rect = element
                .rect
                .translate(Point::new(frame.edges().left, fragment.content_box().bottom()) + own.margin.top_left());
            fragment.rect.height += element.rect.height + own.margin.vertical();
            fragment.children.push(Fragment::Box(element));
        }
        fragment
    }

    /// Lays a box out in `rect`. One of a given size keeps to the page area's side, which is its right or its bottom
    /// as `toward` says (§5.3.3).
    fn margin_box(&self, content: &Content, cell: Size, rect: Rect, toward: (bool, bool)) -> Box<BoxFragment> {
        let mut frame = Self::margin_frame(content, cell);
        let (style, around) = (&content.tree[content.root].style, frame.margin + frame.edges());
        let limit = |size: &crate::style::SizeValue| size.definite(Some(cell.width));
        let width = Self::margin_width(content, &frame, cell).unwrap_or(rect.width - around.horizontal());
        frame.width =
            clamp(width, limit(style.min_width()).unwrap_or_default(), limit(style.max_width()).unwrap_or(Px::MAX)).0;
        frame.set_height(frame.height.unwrap_or(rect.height - around.vertical()));
        let mut fragment = self.fill_margin_box(content, &frame);
        let height = frame.height.unwrap_or_default() + frame.edges().vertical();
        let lowered = match style.vertical_align() {
            VerticalAlign::Middle => (height - fragment.rect.height) / 2,
            VerticalAlign::Bottom => height - fragment.rect.height,
            _ => Px::ZERO,
        };
        fragment.children.iter_mut().for_each(|child| child.translate(Point::new(Px::ZERO, lowered)));
        let before = |free: Px, auto: (bool, bool), to_end: bool| match auto {
            (true, true) => free / 2,
            (true, false) => free,
            (false, false) if to_end => free,
            _ => Px::ZERO,
        };
        let x = before(rect.width - frame.outer_width(), (frame.auto_margins.left, frame.auto_margins.right), toward.0);
        let y = before(
            rect.height - height - frame.margin.vertical(),
            (frame.auto_margins.top, frame.auto_margins.bottom),
            toward.1,
        );
        fragment.kind = BoxKind::Margin;
        fragment.rect = Rect::at(
            rect.origin() + frame.margin.top_left() + Point::new(x, y),
            Size::new(frame.border_width(), height),
        );
        fragment
    }
}
