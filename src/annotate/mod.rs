//! Annotation: what line stacking recorded, drawn over a page in layers that a viewer can switch.

mod labels;
mod layers;
mod legend;
mod lettering;
mod marks;
mod room;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

pub use labels::{dimension, px};
pub use layers::{Layer, Layers};
pub use legend::Legend;
pub use lettering::Lettering;
pub use marks::{Mark, Marks};

use crate::display::{Color, Effect, Item, Sheet, line_transform};
use crate::fragment::{BoxFragment, BoxKind, Fragment, InlineKind, InlineRecord, LineFragment, Page};
use crate::geom::{LogicalRect, Point, Px, Rect};

/// Adds the layers to a page's sheet. What is on it already stays as it is.
pub fn annotate(page: &Page, layers: Layers, grid: Option<Px>, sheet: &mut Sheet) {
    if layers.is_empty() {
        return;
    }
    let mut marks = Marks::new(layers);
    let papers = page.canvas.iter().map(|canvas| &canvas.1).chain([&page.style]);
    marks.on_dark =
        papers.map(|style| style.background_color()).find(|color| !color.is_transparent()).is_some_and(is_dark);
    walk(&page.children, Point::ZERO, &mut marks);
    if layers.contains(Layer::Grid) {
        baseline_grid(page, grid, &mut marks);
    }
    let mut room = room::Room::around(page);
    let mut legend = legend::legend(page, &marks.used().collect::<Vec<_>>(), &mut room);
    for layer in layers.iter() {
        let mut items = marks.take(layer, sheet.media);
        if layer == Layer::Labels {
            labels::label_lines(page, &mut room, &mut items);
        }
        items.extend(legend.extract_if(.., |entry| entry.0 == layer).map(|entry| entry.1));
        sheet.items.push(Item::Group(Effect::Layer(layer.name()), items));
    }
}

fn is_dark(Color { r, g, b, a, .. }: Color) -> bool {
    a > 127 && 2 * u32::from(r) + 7 * u32::from(g) + u32::from(b) < 1000
}

fn walk(children: &[Fragment], parent: Point, marks: &mut Marks) {
    for child in children {
        let (origin, outer) = (parent + child.origin(), marks.transform);
        match child {
            Fragment::Box(fragment) if fragment.kind == BoxKind::Margin => continue,
            Fragment::Box(fragment) => {
                marks.transform = fragment.transform(origin).map_or(outer, |own| outer.pre_concat(own));
                mark_box(fragment, origin, marks);
            }
            Fragment::Line(line) if line.mode.is_vertical() => {
                marks.transform = outer.pre_concat(line_transform(line.axes(origin)));
                mark_line(line, Point::ZERO, marks);
                marks.transform = outer;
            }
            Fragment::Line(line) => mark_line(line, origin, marks),
            Fragment::Text(text) if marks.shows(Mark::Ink) => {
                text.run.ink().into_iter().for_each(|ink| marks.area(Mark::Ink, text.axes(origin).rect(ink)));
            }
            Fragment::Text(_) => {}
        }
        walk(child.children(), origin, marks);
        marks.transform = outer;
    }
}

fn mark_box(fragment: &BoxFragment, origin: Point, marks: &mut Marks) {
    let is_block = !matches!(fragment.kind, BoxKind::Inline | BoxKind::TableTrack | BoxKind::Column);
    if is_block && marks.shows(Mark::BlockBox) {
        let border = Rect::at(origin, fragment.rect.size());
        marks.area(Mark::BlockBox, border);
        marks.frame(Mark::Margin, border.outset(fragment.margin.map(Px::non_negative)), border);
        marks.frame(Mark::Padding, fragment.padding_box().translate(origin), fragment.content_box().translate(origin));
    }
}

/// Everything that a line's record says, drawn as for a horizontal line box at `origin`.
pub fn mark_line(line: &LineFragment, origin: Point, marks: &mut Marks) {
    let whole = Rect::new(origin.x, origin.y, line.length(), line.height());
    marks.area(Mark::LineBox, whole);
    marks.rule(Mark::Baseline, Point::new(whole.x, whole.y + line.baseline), whole.width);
    let Some(root) = line.records.first() else { return };
    let band = |x: Px, width: Px, top: Px, bottom: Px| Rect::from_edges(x, top, x + width, bottom).translate(origin);
    let (height, (above, below)) = (whole.height, line.added);
    marks.area(Mark::Added, band(root.inline_offset, root.inline_size, Px::ZERO, above));
    let spaced_from = height - line.row.as_ref().map_or(Px::ZERO, |row| row.spacing);
    marks.area(Mark::Added, band(root.inline_offset, root.inline_size, height - below, spaced_from));
    marks.area(Mark::Spacing, band(root.inline_offset, root.inline_size, spaced_from, height));
    if root.counts {
        marks.area(
            Mark::Strut,
            band(root.inline_offset - Px::whole(2), Px::new(1.5), root.box_top(), root.box_bottom()),
        );
    }
    for record in line.records.iter().filter(|record| record.counts) {
        // A box that only repeats its parent's extents would add nothing but lines between words.
        let parent =
            line.records.get(record.parent as usize).filter(|parent| parent.counts && record.kind != InlineKind::Root);
        if parent.is_some_and(|parent| parent.levels() == record.levels()) {
            marks.area(
                Mark::InlineBox,
                band(record.inline_offset, record.inline_size, record.box_top(), record.box_bottom()),
            );
        } else {
            mark_record(record, line.baseline, height, origin, marks);
        }
    }
}

/// One box of a line at `origin` that has this baseline and this height.
pub fn mark_record(record: &InlineRecord, baseline: Px, height: Px, origin: Point, marks: &mut Marks) {
    let band = |top, bottom| {
        Rect::from_edges(record.inline_offset, top, record.inline_offset + record.inline_size, bottom).translate(origin)
    };
    let (top, bottom) = (record.content_top(), record.content_bottom());
    if record.baseline != baseline {
        marks.rule(Mark::OwnBaseline, origin + Point::new(record.inline_offset, record.baseline), record.inline_size);
    }
    marks.area(Mark::InlineBox, band(record.box_top(), record.box_bottom()));
    marks.area(Mark::ContentArea, band(top, bottom));
    marks.area(Mark::Leading, band(record.box_top(), top));
    marks.area(Mark::Leading, band(bottom, record.box_bottom()));
    marks.area(Mark::NegativeLeading, band(top, record.box_top()));
    marks.area(Mark::NegativeLeading, band(record.box_bottom(), bottom));
    marks.area(Mark::Bleed, band(top, bottom.min(Px::ZERO)));
    marks.area(Mark::Bleed, band(top.max(height), bottom));
}

/// Rules through the page's first baseline, a step apart.
fn baseline_grid(page: &Page, step: Option<Px>, marks: &mut Marks) {
    let mut heights: FxHashMap<Px, usize> = FxHashMap::default();
    let mut first = None;
    for child in page.children.iter().filter(|child| !matches!(child, Fragment::Box(b) if b.kind == BoxKind::Margin)) {
        child.walk(Point::ZERO, &mut |fragment, origin| {
            if let Fragment::Line(line) = fragment
                && line.mode == page.flow.mode
            {
                *heights.entry(line.height()).or_default() += 1;
                first.get_or_insert(page.baseline_depth(line, origin));
            }
        });
    }
    let commonest = heights.into_iter().max_by_key(|&(height, count)| (count, -height)).map(|entry| entry.0);
    let Some(step) = step.or(commonest).filter(|&step| step >= Px::ONE) else { return };
    let (area, mode) = (page.area, page.flow.mode);
    let size = mode.logical_size(area.size());
    let start = Px::from_units(first.unwrap_or_default().units().rem_euclid(step.units()));
    for depth in (0..10_000).map(|count| start + step * count).take_while(|&depth| depth <= size.block) {
        let rule = mode.physical_rect(LogicalRect::new(Px::ZERO, depth, size.inline, Px::ZERO), area.size());
        marks.segment(Mark::Grid, rule.translate(area.origin()));
    }
}
