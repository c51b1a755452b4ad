//! Dimension labels: a line's height and its bleed. They cover no text, no border and no other label, and stay out of
//! other cells.

use std::ops::Range;

use super::room::{LabelRoom, Strips};
use super::{AnnotationScope, Ground, Lettering, Mark, plate};
use crate::display::{Color, DisplayItem, Effect, Pen, line_transform, polyline};
use crate::fragment::{Backdrop, BoxFragment, BoxKind, Fragment, LineFragment, Page};
use crate::geom::{LineAxes, Point, Px, Rect, Sides};

const TEXT_SIZE: i32 = 9;
const PITCH: Px = Px::whole(TEXT_SIZE + 1);
/// Half the length of the strokes that end a dimension line.
const TICK: Px = Px::whole(2);
const GAP: Px = Px::whole(3);

/// To two decimals.
pub fn px(length: Px) -> String {
    format!("{}px", (length.to_f64() * 100.0).round() / 100.0 + 0.0)
}

fn pt(length: Px) -> String {
    format!("{}pt", (length.to_pt() * 100.0).round() / 100.0 + 0.0)
}

fn dimension_points(x: Px, top: Px, bottom: Px) -> [Point; 6] {
    let at = |dx: Px, y: Px| Point::new(x + dx, y);
    [at(-TICK, top), at(TICK, top), at(Px::ZERO, top), at(Px::ZERO, bottom), at(-TICK, bottom), at(TICK, bottom)]
}

/// An upright dimension line.
pub fn dimension(x: Px, top: Px, bottom: Px, mark: Mark, items: &mut Vec<DisplayItem>) {
    let path = polyline(&dimension_points(x, top, bottom), false);
    items.extend(path.map(|path| DisplayItem::Stroke(path, Pen::solid(mark.ink(), 0.5))));
}

struct LabelledLine<'a> {
    fragment: &'a LineFragment,
    rect: Rect,
    backdrop: Backdrop,
    /// The border box of the cell, button or card that it is in.
    home: Option<Rect>,
}

struct Labeller<'a, 'b> {
    room: &'b mut LabelRoom,
    lines: Vec<LabelledLine<'a>>,
    /// Cells and the like, each with the indices of its lines. No label of another line goes there.
    homes: Strips<Range<usize>>,
}

/// A length to label, in the terms of a horizontal line.
struct LabelSpan {
    line: usize,
    axes: LineAxes,
    rect: Rect,
    mark: Mark,
}

/// Where a label's text lies, from its dimension line.
#[derive(Clone, Copy, PartialEq)]
enum LabelSide {
    Left,
    Right,
    /// Outside the line's home, with a leader.
    Above,
    Below,
}

/// When consecutive lines have the same height and bleed, only the first that has room gets a label.
pub fn label_lines(page: &Page, scope: &AnnotationScope, room: &mut LabelRoom, items: &mut Vec<DisplayItem>) {
    room.avoid_edges(page);
    let mut labeller = Labeller { room, lines: Vec::new(), homes: Strips::new(page) };
    labeller.collect(&page.children, Point::ZERO, Backdrop::of_page(page), None);
    let mut last_labelled = None;
    for index in 0..labeller.lines.len() {
        let LabelledLine { fragment: line, rect, .. } = labeller.lines[index];
        let measures = Some((line.mode, line.height(), line.bleed()));
        if measures == last_labelled || !line.records.first().is_some_and(|root| scope.holds(root.source.node)) {
            continue;
        }
        // The labels of a vertical line are turned with it.
        let axes = LineAxes::about_corner(line.mode);
        let rect = axes.line_rect(rect);
        let (above, below) = line.bleed();
        let mut drawn = Vec::new();
        let spans = [
            (rect, Mark::LineBox),
            (Rect { y: rect.y - above, height: above, ..rect }, Mark::Bleed),
            (Rect { y: rect.bottom(), height: below, ..rect }, Mark::Bleed),
        ];
        for (rect, mark) in spans.into_iter().filter(|(rect, _)| rect.height >= Px::new(0.005)) {
            labeller.label(&LabelSpan { line: index, axes, rect, mark }, &mut drawn);
        }
        if !drawn.is_empty() {
            last_labelled = measures;
        }
        if line.mode.is_vertical() {
            items.push(DisplayItem::Group(Effect::Transform(line_transform(axes)), drawn));
        } else {
            items.append(&mut drawn);
        }
    }
}

/// Whether a reader takes what is in it to be about it.
fn is_home(fragment: &BoxFragment, is_in_line: bool) -> bool {
    match fragment.kind {
        BoxKind::TableCell => true,
        BoxKind::Block => is_in_line || fragment.is_item || fragment.is_framed(),
        _ => false,
    }
}

impl<'a> Labeller<'a, '_> {
    fn collect(&mut self, children: &'a [Fragment], parent: Point, backdrop: Backdrop, home: Option<Rect>) {
        let is_in_line = children.iter().any(|child| matches!(child, Fragment::Text(_)));
        for child in children {
            let origin = parent + child.origin();
            match child {
                Fragment::Box(own) if own.kind == BoxKind::Margin || own.style.has_transform() => {}
                Fragment::Box(own) => {
                    let rect = Rect::at(origin, own.rect.size());
                    let first = self.lines.len();
                    let own_home = is_home(own, is_in_line).then_some(rect);
                    self.collect(&own.children, origin, backdrop.within(&own.style), own_home.or(home));
                    if own_home.is_some() || own.kind == BoxKind::Column {
                        self.homes.add(rect, first..self.lines.len());
                    }
                }
                Fragment::Line(fragment) => {
                    self.lines.push(LabelledLine {
                        fragment,
                        rect: Rect::at(origin, fragment.rect.size()),
                        backdrop,
                        home,
                    });
                    self.collect(&fragment.children, origin, backdrop, home);
                }
                Fragment::Text(_) => {}
            }
        }
    }

    /// Where the dimension line may go, the best first: line boxes are labelled on the left, and bleed on the right.
    fn places(&self, span: &LabelSpan) -> Vec<(Px, LabelSide)> {
        let rect = span.rect;
        let line = &self.lines[span.line];
        let root = &line.fragment.records[0];
        let text_start = rect.x + root.inline_offset;
        let mut places = vec![
            (rect.x - GAP * 2, LabelSide::Left),
            (rect.right() + GAP * 2, LabelSide::Right),
            (rect.right() - GAP * 2, LabelSide::Left),
            (text_start + root.inline_size + GAP * 2, LabelSide::Right),
            (text_start - GAP * 2, LabelSide::Left),
        ];
        if span.mark == Mark::Bleed {
            places.swap(0, 1);
        }
        if line.home.is_some() {
            // Within the line, it is surely within the cell.
            places.rotate_left(2);
        }
        if line.home.is_some() && span.mark == Mark::LineBox {
            let beside = [rect.x - GAP, rect.right() + GAP, text_start + root.inline_size + GAP];
            places.extend([LabelSide::Above, LabelSide::Below].into_iter().flat_map(|side| beside.map(|x| (x, side))));
        }
        places
    }

    fn is_free(&self, span: &LabelSpan, rect: Rect) -> bool {
        let rect = span.axes.rect(rect);
        self.room.is_free(rect) && self.homes.overlapping(rect).all(|lines| lines.contains(&span.line))
    }

    fn label(&mut self, span: &LabelSpan, items: &mut Vec<DisplayItem>) {
        let rect = span.rect;
        let name = if span.mark == Mark::Bleed { "bleed " } else { "" };
        let in_px = format!("{name}{}", px(rect.height));
        let wordings = [vec![in_px.clone(), format!("= {}", pt(rect.height))], vec![in_px], vec![px(rect.height)]];
        let wordings = wordings.map(|rows| rows.iter().map(|row| Lettering::new(row, TEXT_SIZE)).collect::<Vec<_>>());
        let home = self.lines[span.line].home.map_or(rect, |home| span.axes.line_rect(home));
        for (x, side) in self.places(span) {
            let rule = Rect::new(x - TICK, rect.y, TICK * 2, rect.height);
            if !self.is_free(span, rule) {
                continue;
            }
            for rows in &wordings {
                let width = rows.iter().map(|row| row.width).max().unwrap_or_default();
                let height = PITCH * rows.len() as i64;
                let middle = rect.y + (rect.height - height) / 2;
                let (left, top) = match side {
                    LabelSide::Left => (x - TICK - GAP - width, middle),
                    LabelSide::Right => (x + TICK + GAP, middle),
                    LabelSide::Above => (x - TICK, home.y - height - TICK * 2),
                    LabelSide::Below => (x - TICK, home.bottom() + TICK * 2),
                };
                let text = Rect::new(left, top, width, height);
                let suits =
                    rows.len() == 1 || height < rect.height && matches!(side, LabelSide::Left | LabelSide::Right);
                if suits && self.is_free(span, text) {
                    [rule, text].into_iter().for_each(|rect| self.room.take(span.axes.rect(rect)));
                    return self.draw(span, (x, side), text, rows, items);
                }
            }
        }
    }

    fn draw(
        &self,
        span: &LabelSpan,
        (x, side): (Px, LabelSide),
        text: Rect,
        rows: &[Lettering],
        items: &mut Vec<DisplayItem>,
    ) {
        let rect = span.rect;
        let ink = span.mark.ink();
        let leader = match side {
            LabelSide::Above => polyline(&[Point::new(x, rect.y), Point::new(x, text.bottom())], false),
            LabelSide::Below => polyline(&[Point::new(x, rect.bottom()), Point::new(x, text.y)], false),
            LabelSide::Left | LabelSide::Right => None,
        };
        let rule = polyline(&dimension_points(x, rect.y, rect.bottom()), false);
        let pen = Pen::solid(ink, 0.5);
        let strokes = [rule.map(|path| (path, pen.clone())), leader.map(|path| (path, pen.dashed([1.0, 1.0])))];
        for (path, pen) in strokes.into_iter().flatten() {
            if Ground::from(self.lines[span.line].backdrop) == Ground::Strong {
                items.push(DisplayItem::Stroke(path.clone(), Pen::solid(Color::WHITE, 1.5)));
            }
            items.push(DisplayItem::Stroke(path, pen));
        }
        // The plate hides the marks and the colours that would cross the text.
        items.extend(plate(text.outset(Sides { left: Px::ONE, right: Px::ONE, ..Sides::default() }), Color::WHITE));
        for (number, row) in (1..).zip(rows) {
            let x = if side == LabelSide::Left { text.right() - row.width } else { text.x };
            row.draw(Point::new(x, text.y + PITCH * number - Px::whole(2)), ink, items);
        }
    }
}
