//! Dimension labels: a line's height and its bleed, wherever they cover neither text nor each other.

use super::room::Room;
use super::{Lettering, Mark};
use crate::display::{Effect, Item, Pen, line_transform, polyline};
use crate::fragment::{BoxKind, Fragment, LineFragment, Page};
use crate::geom::{LineAxes, Point, Px, Rect};

const TEXT_SIZE: i32 = 9;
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

/// An upright dimension line.
pub fn dimension(x: Px, top: Px, bottom: Px, mark: Mark, items: &mut Vec<Item>) {
    let at = |dx: Px, y: Px| Point::new(x + dx, y);
    let points =
        [at(-TICK, top), at(TICK, top), at(Px::ZERO, top), at(Px::ZERO, bottom), at(-TICK, bottom), at(TICK, bottom)];
    items.extend(polyline(&points, false).map(|path| Item::Stroke(path, Pen::solid(mark.ink(), 0.5))));
}

/// When consecutive lines have the same height and bleed, only the first gets a label.
pub fn label_lines(page: &Page, room: &mut Room, items: &mut Vec<Item>) {
    let mut lines = Vec::new();
    collect(&page.children, Point::ZERO, &mut lines);
    lines.dedup_by_key(|(line, _)| (line.mode, line.height(), line.bleed()));
    for &(line, rect) in &lines {
        // The labels of a vertical line are turned with it.
        let axes = LineAxes::about_corner(line.mode);
        let (rect, (above, below), mut drawn) = (axes.line_rect(rect), line.bleed(), Vec::new());
        label(rect, axes, Mark::LineBox, room, &mut drawn);
        label(Rect { y: rect.y - above, height: above, ..rect }, axes, Mark::Bleed, room, &mut drawn);
        label(Rect { y: rect.bottom(), height: below, ..rect }, axes, Mark::Bleed, room, &mut drawn);
        if line.mode.is_vertical() {
            items.push(Item::Group(Effect::Transform(line_transform(axes)), drawn));
        } else {
            items.append(&mut drawn);
        }
    }
}

fn collect<'a>(children: &'a [Fragment], parent: Point, lines: &mut Vec<(&'a LineFragment, Rect)>) {
    for child in children {
        let origin = parent + child.origin();
        match child {
            Fragment::Box(fragment) if fragment.kind == BoxKind::Margin || fragment.style.has_transform() => continue,
            Fragment::Line(line) => lines.push((line, Rect::at(origin, line.rect.size()))),
            _ => {}
        }
        collect(child.children(), origin, lines);
    }
}

/// Labels the height of `span`: line boxes to the left if they can be, and bleed to the right.
fn label(span: Rect, axes: LineAxes, mark: Mark, room: &mut Room, items: &mut Vec<Item>) {
    if span.height < Px::new(0.005) {
        return;
    }
    let name = if mark == Mark::Bleed { "bleed " } else { "" };
    let (in_px, in_pt) = (format!("{name}{}", px(span.height)), pt(span.height));
    let wordings = [vec![in_px.clone(), format!("= {in_pt}")], vec![in_px], vec![px(span.height)]];
    // Where the dimension line goes, and whether the text is to the left of it.
    let (before, after) = ((span.x - GAP * 2, true), (span.right() + GAP * 2, false));
    let mut sides = [before, after, (span.right() - GAP * 2, true)];
    if mark == Mark::Bleed {
        sides.swap(0, 1);
    }
    for (x, leftward) in sides {
        for wording in &wordings {
            let rows: Vec<_> = wording.iter().map(|row| Lettering::new(row, TEXT_SIZE)).collect();
            let pitch = Px::whole(TEXT_SIZE + 1);
            let (width, height) =
                (rows.iter().map(|row| row.width).max().unwrap_or_default(), pitch * rows.len() as i64);
            let left = if leftward { x - TICK - GAP - width } else { x + TICK + GAP };
            let text = Rect::new(left, span.y + (span.height - height) / 2, width, height);
            let rule = Rect::new(x - TICK, span.y, TICK * 2, span.height);
            let needed = [rule, text].map(|rect| axes.rect(rect));
            if (rows.len() == 1 || height < span.height) && needed.iter().all(|&rect| room.is_free(rect)) {
                needed.into_iter().for_each(|rect| room.take(rect));
                dimension(x, span.y, span.bottom(), mark, items);
                for (number, row) in (1..).zip(&rows) {
                    let x = if leftward { text.right() - row.width } else { text.x };
                    row.draw(Point::new(x, text.y + pitch * number - Px::whole(2)), mark.ink(), items);
                }
                return;
            }
        }
    }
}
