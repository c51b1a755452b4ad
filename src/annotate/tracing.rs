//! From fragments to marks.

use rustc_hash::FxHashMap;

use super::{AnnotationScope, Mark, MarkPaths};
use crate::display::line_transform;
use crate::fragment::{
    Backdrop, BoxFragment, BoxKind, Fragment, InlineKind, InlineRecord, LineFragment, Page, TextFragment,
};
use crate::geom::{LogicalRect, Point, Px, Rect};

pub fn mark_page(page: &Page, scope: &AnnotationScope, grid: Option<Px>, marks: &mut MarkPaths) {
    let backdrop = Backdrop::of_page(page);
    walk(&page.children, Point::ZERO, backdrop, scope, marks);
    if marks.shows(Mark::Grid) {
        marks.ground = backdrop.into();
        baseline_grid(page, grid, marks);
    }
}

fn walk(
    children: &[Fragment],
    parent: Point,
    outer_backdrop: Backdrop,
    scope: &AnnotationScope,
    marks: &mut MarkPaths,
) {
    for child in children {
        let origin = parent + child.origin();
        let outer_transform = marks.transform;
        let mut backdrop = outer_backdrop;
        marks.ground = backdrop.into();
        match child {
            Fragment::Box(fragment) if fragment.kind == BoxKind::Margin => continue,
            Fragment::Box(fragment) => {
                if let Some(own) = fragment.transform(origin) {
                    marks.transform = outer_transform.pre_concat(own);
                }
                backdrop = backdrop.within(&fragment.style);
                if marks.shows(Mark::BlockBox) && scope.holds(fragment.source.node) {
                    mark_box(fragment, origin, backdrop, marks);
                }
            }
            Fragment::Line(line) => {
                let mut corner = origin;
                if line.mode.is_vertical() {
                    marks.transform = outer_transform.pre_concat(line_transform(line.axes(origin)));
                    corner = Point::ZERO;
                }
                if line.records.first().is_none_or(|root| scope.holds(root.source.node)) {
                    mark_line(line, corner, backdrop, marks);
                } else {
                    mark_inlines(line, corner, backdrop, scope, marks);
                }
                marks.transform = outer_transform;
            }
            Fragment::Text(text) if scope.holds(text.source.node) => mark_text(text, origin, marks),
            Fragment::Text(_) => {}
        }
        walk(child.children(), origin, backdrop, scope, marks);
        marks.transform = outer_transform;
    }
}

fn mark_box(fragment: &BoxFragment, origin: Point, inside: Backdrop, marks: &mut MarkPaths) {
    if !matches!(fragment.kind, BoxKind::Inline | BoxKind::TableTrack | BoxKind::Column) {
        let border = Rect::at(origin, fragment.rect.size());
        marks.area(Mark::BlockBox, border);
        marks.frame(Mark::Margin, border.outset(fragment.margin.map(Px::non_negative)), border);
        marks.ground = inside.into();
        marks.frame(Mark::Padding, fragment.padding_box().translate(origin), fragment.content_box().translate(origin));
    }
}

fn mark_text(text: &TextFragment, origin: Point, marks: &mut MarkPaths) {
    if marks.shows(Mark::Ink)
        && let Some(ink) = text.run.ink()
    {
        marks.area(Mark::Ink, text.axes(origin).rect(ink));
    }
    let metrics = text.run.font.metrics();
    for (mark, height) in [(Mark::CapHeight, metrics.cap_height), (Mark::XHeight, metrics.x_height)] {
        if marks.shows(mark) && !text.run.is_upright() && text.advance > Px::ZERO {
            marks.segment(mark, text.axes(origin).rect(Rect::new(Px::ZERO, -height, text.advance, Px::ZERO)));
        }
    }
}

/// What lies behind the text of a line's box, which may have a background of its own or lie in a box that has one.
fn backdrop_of(line: &LineFragment, index: usize, behind_line: Backdrop) -> Backdrop {
    let record = &line.records[index];
    match record.kind {
        InlineKind::Root => behind_line,
        InlineKind::Inline => backdrop_of(line, record.parent as usize, behind_line).within(&record.style),
        _ => backdrop_of(line, record.parent as usize, behind_line),
    }
}

/// Everything that a line's record says, drawn as for a horizontal line box at `origin`.
pub fn mark_line(line: &LineFragment, origin: Point, backdrop: Backdrop, marks: &mut MarkPaths) {
    marks.ground = backdrop.into();
    let whole = Rect::new(origin.x, origin.y, line.length(), line.height());
    marks.area(Mark::LineBox, whole);
    marks.rule(Mark::Baseline, Point::new(whole.x, whole.y + line.baseline), whole.width);
    let Some(root) = line.records.first() else { return };
    let band = |x: Px, width: Px, top: Px, bottom: Px| Rect::from_edges(x, top, x + width, bottom).translate(origin);
    let height = whole.height;
    let (above, below) = line.added;
    marks.area(Mark::Added, band(root.inline_offset, root.inline_size, Px::ZERO, above));
    let spaced_from = height - line.row.as_ref().map_or(Px::ZERO, |row| row.spacing);
    marks.area(Mark::Added, band(root.inline_offset, root.inline_size, height - below, spaced_from));
    marks.area(Mark::Spacing, band(root.inline_offset, root.inline_size, spaced_from, height));
    if root.counts {
        let left = root.inline_offset - Px::whole(2);
        marks.area(Mark::Strut, band(left, Px::new(1.5), root.box_top(), root.box_bottom()));
    }
    for (index, record) in line.records.iter().enumerate().filter(|(_, record)| record.counts) {
        let parent = &line.records[record.parent as usize];
        let ground_before = marks.ground;
        marks.ground = backdrop_of(line, index, backdrop).into();
        // A box that only repeats its parent's extents would add nothing but lines between words.
        let repeats_parent = index > 0 && parent.counts && parent.levels() == record.levels();
        if repeats_parent && marks.ground == ground_before {
            let inline_box = band(record.inline_offset, record.inline_size, record.box_top(), record.box_bottom());
            marks.area(Mark::InlineBox, inline_box);
        } else {
            mark_record(record, line.baseline, height, origin, marks);
        }
        if marks.ground != ground_before && record.baseline == line.baseline {
            marks.rule(Mark::Baseline, origin + Point::new(record.inline_offset, line.baseline), record.inline_size);
        }
        marks.ground = ground_before;
    }
}

/// The chosen boxes of a line whose block is not chosen.
fn mark_inlines(
    line: &LineFragment,
    origin: Point,
    backdrop: Backdrop,
    scope: &AnnotationScope,
    marks: &mut MarkPaths,
) {
    for (index, record) in line.records.iter().enumerate() {
        // The lines inside an inline-block are its marks.
        if record.counts && record.kind != InlineKind::Atomic && scope.holds(record.source.node) {
            marks.ground = backdrop_of(line, index, backdrop).into();
            mark_record(record, line.baseline, line.height(), origin, marks);
            if record.baseline == line.baseline {
                let start = origin + Point::new(record.inline_offset, line.baseline);
                marks.rule(Mark::Baseline, start, record.inline_size);
            }
        }
    }
}

/// One box of a line at `origin` that has this baseline and this height.
pub fn mark_record(record: &InlineRecord, baseline: Px, height: Px, origin: Point, marks: &mut MarkPaths) {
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
fn baseline_grid(page: &Page, step: Option<Px>, marks: &mut MarkPaths) {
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
    let area = page.area;
    let mode = page.flow.mode;
    let size = mode.logical_size(area.size());
    let start = Px::from_units(first.unwrap_or_default().units().rem_euclid(step.units()));
    for depth in (0..10_000).map(|count| start + step * count).take_while(|&depth| depth <= size.block) {
        let rule = mode.physical_rect(LogicalRect::new(Px::ZERO, depth, size.inline, Px::ZERO), area.size());
        marks.segment(Mark::Grid, rule.translate(area.origin()));
    }
}
