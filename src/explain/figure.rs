//! A line as a textbook figure: the line itself, and after it its boxes pulled apart, enlarged and measured.
//!
//! It is drawn in the terms of a horizontal line. That of a vertical line is then turned, but for its lettering.

use super::names::Reading;
use super::{Chosen, quoted, tall};
use crate::annotate::{
    Ground, Layer, Layers, Legend, Lettering, Mark, MarkPaths, dimension, mark_line, mark_record, px,
};
use crate::display::{
    Color, DisplayItem, DisplayText, Effect, Pen, Shape, Sheet, Transform, line_transform, polyline, translation,
};
use crate::engine::Document;
use crate::fragment::{Backdrop, Fragment, InlineKind, InlineRecord, LineFragment, Page};
use crate::geom::{LineAxes, Point, Px, Rect, Size, WritingMode};
use crate::paint::paint;
use crate::text::GlyphRun;

const MARGIN: Px = Px::whole(24);
/// Left of the boxes, for the line's own height.
const GUTTER: Px = Px::whole(76);
/// Right of each box, for its dimensions.
const LABELS: Px = Px::whole(150);
/// How tall the line is drawn: in a figure of its own, and in the inspector's narrow panel.
const HEIGHT: Px = Px::whole(210);
const COMPACT_HEIGHT: Px = Px::whole(160);
/// So that the line itself is seen at some length, however few boxes it has.
const LEAST_WIDTH: Px = Px::whole(600);
const TEXT: i32 = 12;
const PITCH: Px = Px::whole(15);
const LANE: Px = Px::whole(6);
const MOST_BOXES: usize = 4;
const INK: Color = Color::rgb(30, 30, 30);
const SHOWN: Layers = Layers::USUAL.with(Layer::InlineBoxes);

struct Figure<'a> {
    reading: Reading<'a>,
    page: &'a Page,
    backdrop: Backdrop,
    marks: MarkPaths,
    items: Vec<DisplayItem>,
    /// Dimension lines and leaders, which go over the marks.
    rules: Vec<DisplayItem>,
    /// It is never turned.
    lettering: Vec<DisplayItem>,
    axes: LineAxes,
    /// How far left the lettering of a vertical line reaches.
    leftmost: Px,
    widest_sample: Px,
    /// From the line's px to the figure's, and where the line's top then is.
    scale: f64,
    top: Px,
}

/// The whole figure, with its title and its legend.
pub fn figure(chosen: &Chosen, document: &Document) -> Option<Sheet> {
    let number = chosen.line?.0;
    let mut figure = Figure::new(chosen, document, HEIGHT)?;
    let line = figure.reading.line;
    let (above, below) = overhang(line);
    let extent = (above + line.height() + below).max(Px::ONE);
    let title = format!("Page {}, line {number} is {} {}", chosen.page, px(line.height()), tall(line.mode));
    let title = Lettering::bold(&title, TEXT + 3);

    // The title lies over the strip, or before it if that is vertical.
    let below_title = MARGIN + PITCH * 2;
    let corner = if figure.is_vertical() { Point::new(below_title, MARGIN) } else { Point::new(MARGIN, below_title) };
    let strip_scale = Px::whole(90).ratio(extent).min(2.5);
    let least = if figure.is_vertical() { Px::ZERO } else { title.width + MARGIN };
    let (reach, captions) = figure.boxes(corner.y + extent.scale(strip_scale) + PITCH * 3, least);
    let right = reach.max(if figure.is_vertical() { LEAST_WIDTH / 2 } else { LEAST_WIDTH });
    let window = Rect::new(corner.x, corner.y - PITCH / 2, right - corner.x, extent.scale(strip_scale) + PITCH);
    let mut used = figure.strip(window, corner.y + above.scale(strip_scale), strip_scale);
    used.extend(figure.marks.used());
    used.sort_by_key(|&(mark, ground)| (mark as usize, ground as usize));
    used.dedup();

    let mut sheet = figure.finish(right, captions);
    title.write(Point::new(MARGIN, MARGIN + PITCH), INK, &mut sheet.items);
    let legend = Legend::new(&used, sheet.media.width - MARGIN * 2);
    sheet.items.extend(legend.items(Point::new(MARGIN, sheet.media.height)));
    let media = Rect { height: (sheet.media.height + legend.size.height + MARGIN).round(), ..sheet.media };
    Some(Sheet { media, bleed: media, trim: media, ..sheet })
}

/// The boxes alone.
pub fn pulled_apart(chosen: &Chosen, document: &Document) -> Option<Sheet> {
    let mut figure = Figure::new(chosen, document, COMPACT_HEIGHT)?;
    let (right, captions) = figure.boxes(PITCH, Px::ZERO);
    Some(figure.finish(right, captions))
}

/// Lines that have the same likeness have the same boxes to pull apart, but for their sample letters.
pub fn likeness(reading: Reading) -> String {
    let line = reading.line;
    let describe = |index: u32| {
        let record = reading.record(index);
        let sets = (line.top == index, line.bottom == index);
        let picture = record.is_atomic().then(|| record.source.node.index());
        let has_text = reading.own_text(index).is_some();
        format!(
            "{:?}",
            (reading.name(index), record.levels(), record.font.family(), record.font.size(), sets, picture, has_text)
        )
    };
    let boxes: String = notable(line).into_iter().map(describe).collect();
    format!("{:?} {boxes}", (line.mode, line.height(), line.baseline, line.added))
}

/// How far what is drawn reaches above the line box, and below it.
fn overhang(line: &LineFragment) -> (Px, Px) {
    let shown = notable(line).into_iter().map(|index| &line.records[index as usize]);
    shown.fold(line.bleed(), |(above, below), record| {
        (above.max(-record.content_top()), below.max(record.content_bottom() - line.height()))
    })
}

/// A length that gets a dimension line and a label.
struct FigureSpan {
    name: &'static str,
    from: Px,
    to: Px,
    mark: Mark,
    /// Dimension lines that overlap stand side by side.
    lane: i64,
}

impl FigureSpan {
    fn label(&self) -> Lettering {
        Lettering::new(&format!("{} {}", self.name, px(self.to - self.from)), TEXT - 1)
    }
}

/// The strut, the boxes that set the edges, and some others that differ from those.
fn notable(line: &LineFragment) -> Vec<u32> {
    let extents = |index: u32| line.records[index as usize].levels();
    let mut chosen: Vec<u32> = Vec::new();
    for index in [0, line.top, line.bottom].into_iter().chain(1..line.records.len() as u32) {
        let record = &line.records[index as usize];
        if (record.counts || record.kind == InlineKind::Fallback)
            && chosen.len() < MOST_BOXES
            && chosen.iter().all(|&other| extents(other) != extents(index))
        {
            chosen.push(index);
        }
    }
    chosen.sort_unstable();
    chosen
}

impl<'a> Figure<'a> {
    fn new(chosen: &Chosen<'a>, document: &'a Document, height: Px) -> Option<Figure<'a>> {
        let (_, situated) = chosen.line?;
        let line = situated.fragment;
        let (above, below) = overhang(line);
        Some(Figure {
            reading: Reading { line, prepared: &document.prepared },
            page: &document.pages[chosen.page - 1],
            backdrop: situated.around.backdrop,
            marks: MarkPaths::new(SHOWN),
            items: Vec::new(),
            rules: Vec::new(),
            lettering: Vec::new(),
            axes: LineAxes::about_corner(if line.mode.is_vertical() { WritingMode::VerticalRl } else { line.mode }),
            leftmost: Px::ZERO,
            widest_sample: if height < HEIGHT { height / 2 } else { Px::whole(170) },
            scale: height.ratio((above + line.height() + below).max(Px::ONE)),
            top: Px::ZERO,
        })
    }

    /// Draws the boxes and the line box from `top` down. Gives how far right they reach, and where their captions are.
    fn boxes(&mut self, top: Px, least_width: Px) -> (Px, Px) {
        let line = self.reading.line;
        let (above, below) = overhang(line);
        self.top = top + above.scale(self.scale);
        let captions =
            self.y(line.height() + below) + if self.is_vertical() { PITCH * 2 } else { PITCH * 2 + PITCH / 2 };
        let columns = notable(line).into_iter().fold(MARGIN + GUTTER, |x, index| self.column(index, x, captions));
        (self.line_box(columns.max(least_width)), captions)
    }

    fn finish(self, right: Px, captions: Px) -> Sheet {
        let (size, shift) = if self.is_vertical() {
            let width = (MARGIN - self.leftmost).round();
            (Size::new(width, (right + PITCH).round()), Point::new(width, Px::ZERO))
        } else {
            (Size::new((right + MARGIN).round(), (captions + PITCH * 3).round()), Point::ZERO)
        };
        let Figure { mut items, marks, rules, lettering, axes, .. } = self;
        let media = Rect::at(Point::ZERO, size);
        let axes = LineAxes { origin: shift, ..axes };
        items.extend(marks.into_items(axes.line_rect(media)).into_iter().chain(rules));
        let items = vec![
            DisplayItem::Group(Effect::Transform(line_transform(axes)), items),
            DisplayItem::Group(Effect::Transform(translation(shift)), lettering),
        ];
        Sheet { media, bleed: media, trim: media, items, ..Sheet::default() }
    }

    fn y(&self, in_line: Px) -> Px {
        self.top + in_line.scale(self.scale)
    }

    fn is_vertical(&self) -> bool {
        self.axes.mode.is_vertical()
    }

    /// Writes in the figure of a vertical line, so that the text ends at `end`.
    fn write_ending(&mut self, label: &Lettering, end: Point, color: Color) {
        let start = self.axes.point(end) - Point::new(label.width, Px::ZERO);
        self.leftmost = self.leftmost.min(start.x);
        label.write(start, color, &mut self.lettering);
    }

    /// The line as it is set, around the box that sets an edge. Gives the marks that it has.
    fn strip(&mut self, window: Rect, top: Px, scale: f64) -> Vec<(Mark, Ground)> {
        let (line, root) = (self.reading.line, self.reading.record(0));
        let focus = self.reading.record(line.top.max(line.bottom));
        let seen = window.width.scale(1.0 / scale);
        let left = (focus.inline_offset - seen / 2)
            .min(root.inline_offset + root.inline_size - seen + Px::whole(6))
            .max(root.inline_offset)
            - Px::ONE;
        let matrix = translation(Point::new(window.x, top))
            .pre_scale(scale as f32, scale as f32)
            .pre_translate(-left.to_f32(), 0.0);
        let mut marks = MarkPaths::new(SHOWN);
        marks.transform = matrix;
        mark_line(line, Point::ZERO, self.backdrop, &mut marks);
        let used = marks.used();
        let mut items = vec![DisplayItem::rect(window, self.backdrop.0), self.line_as_set(matrix)];
        items.extend(marks.into_items(window));
        self.items.push(DisplayItem::Group(Effect::Clip(Shape::Rect(window)), items));
        used
    }

    fn line_as_set(&self, matrix: Transform) -> DisplayItem {
        let line = self.reading.line;
        let alone = Box::new(LineFragment { rect: Rect::at(Point::ZERO, line.rect.size()), ..line.clone() });
        let style = self.page.style.inherit().into();
        let page = Page { children: vec![Fragment::Line(alone)], canvas: None, style, label: None, ..*self.page };
        let unturned = line_transform(line.axes(Point::ZERO)).invert().unwrap_or_default();
        DisplayItem::Group(
            Effect::Transform(matrix.pre_concat(unturned)),
            paint(&page, self.reading.prepared.context()).items,
        )
    }

    /// Gives how far right its labels reach.
    fn line_box(&mut self, right: Px) -> Px {
        let line = self.reading.line;
        let left = MARGIN + GUTTER - PITCH;
        let [top, baseline, bottom] = [Px::ZERO, line.baseline, line.height()].map(|y| self.y(y));
        let spacing = line.row.as_ref().map_or(Px::ZERO, |row| row.spacing);
        let bands = [
            (Mark::Added, Px::ZERO, line.added.0),
            (Mark::Added, line.height() - line.added.1, line.height() - spacing),
            (Mark::Spacing, line.height() - spacing, line.height()),
        ];
        let mut spans = Vec::new();
        for (mark, from, to) in bands.into_iter().filter(|(_, from, to)| to > from) {
            self.marks.area(mark, Rect::from_edges(left, self.y(from), right, self.y(to)));
            spans.push(FigureSpan { name: mark.caption(), from, to, mark, lane: 0 });
        }
        let reach = self.dimensions(spans, right + PITCH / 2).max(right);
        self.marks.area(Mark::LineBox, Rect::from_edges(left, top, right, bottom));
        self.marks.rule(Mark::Baseline, Point::new(left, baseline), right - left);
        dimension(left - PITCH / 2, top, bottom, Mark::LineBox, &mut self.rules);
        let label = Lettering::bold(&px(line.height()), TEXT);
        let middle = (top + bottom) / 2;
        if self.is_vertical() {
            self.write_ending(&label, Point::new(left - PITCH, middle - label.width / 2), Mark::LineBox.ink());
        } else {
            let start = Point::new(left - PITCH - label.width, middle + PITCH / 4);
            label.write(start, Mark::LineBox.ink(), &mut self.lettering);
        }
        reach
    }

    /// One box from `left` on. Gives where the next may start.
    fn column(&mut self, index: u32, left: Px, captions: Px) -> Px {
        let (line, record) = (self.reading.line, self.reading.record(index));
        let width = self.sample(index, left);
        let scaled = |y: Px| y.scale(self.scale);
        let enlarged = InlineRecord {
            inline_offset: Px::ZERO,
            inline_size: width,
            baseline: scaled(record.baseline),
            ascent: scaled(record.ascent),
            descent: scaled(record.descent),
            leading_above: scaled(record.leading_above),
            leading_below: scaled(record.leading_below),
            ..record.clone()
        };
        mark_record(
            &enlarged,
            scaled(line.baseline),
            scaled(line.height()),
            Point::new(left, self.top),
            &mut self.marks,
        );
        let labels_end = self.dimensions(self.spans(record), left + width + PITCH / 2);

        let (over, under) = match line.mode {
            WritingMode::HorizontalTb => ("the top", "the bottom"),
            _ => ("the over edge", "the under edge"),
        };
        let sets = match (line.top == index, line.bottom == index) {
            (true, true) if self.is_vertical() => "sets both edges".into(),
            (true, true) => format!("sets {over} and {under}"),
            (true, false) => format!("sets {over}"),
            (false, true) => format!("sets {under}"),
            (false, false) if !record.counts => "does not count".into(),
            (false, false) => String::new(),
        };
        let what = if record.is_atomic() {
            "by its margin box".into()
        } else {
            format!("{} {}", px(record.font.size()), record.font.family())
        };
        let rows = [
            Lettering::bold(quoted(&self.reading.name(index)).trim_matches('"'), TEXT),
            Lettering::new(&what, TEXT),
            Lettering::new(&sets, TEXT),
        ];
        for (number, row) in (0..).zip(&rows) {
            let color = if number == 2 { Mark::LineBox.ink() } else { INK };
            if self.is_vertical() {
                self.write_ending(row, Point::new(left + PITCH * (number + 1), captions), color);
            } else {
                row.write(Point::new(left, captions + PITCH * number), color, &mut self.lettering);
            }
        }
        if self.is_vertical() {
            return labels_end + PITCH;
        }
        left + rows.iter().map(|row| row.width + PITCH).fold(width + LABELS, Px::max)
    }

    /// The first few glyphs of a box's text, or an atomic inline itself. Gives the width for the box.
    fn sample(&mut self, index: u32, left: Px) -> Px {
        const LEAST: Px = Px::whole(44);
        let record = self.reading.record(index);
        if record.is_atomic() {
            // It is cut out of the line, and cropped if it is wide.
            let width = record.inline_size.scale(self.scale).min(self.widest_sample * 2);
            let top = self.y(record.box_top());
            let scale = self.scale as f32;
            let matrix = translation(Point::new(left, self.top))
                .pre_scale(scale, scale)
                .pre_translate(-record.inline_offset.to_f32(), 0.0);
            let window = Rect::new(left, top, width, record.box_height().scale(self.scale));
            let cut_out = vec![DisplayItem::rect(window, self.backdrop.0), self.line_as_set(matrix)];
            self.items.push(DisplayItem::Group(Effect::Clip(Shape::Rect(window)), cut_out));
            return width.max(LEAST / 4);
        }
        let Some(text) = self.reading.own_text(index) else { return LEAST };
        let is_space = |at: &usize| text.run.cluster(*at).1.trim().is_empty();
        let first = (0..text.run.glyphs().len()).find(|at| !is_space(at)).unwrap_or(0);
        let mut end = first;
        let mut width = Px::ZERO;
        while end < text.run.glyphs().len() && !is_space(&end) {
            let cluster = text.run.cluster(end).0;
            let wider = width + text.run.glyphs()[cluster.clone()].iter().map(|glyph| glyph.advance()).sum();
            if end > first && (self.is_vertical() || wider.scale(self.scale) > self.widest_sample) {
                break;
            }
            end = cluster.end;
            width = wider;
        }
        let glyphs = text.run.glyphs.start + first as u32..text.run.glyphs.start + end as u32;
        let run = GlyphRun {
            rtl: text.run.rtl,
            orientation: text.run.orientation,
            ..GlyphRun::left_to_right(text.run.font.clone(), &text.run.shaped, glyphs)
        };
        let shown = width.scale(self.scale);
        let baseline = if self.is_vertical() { record.alphabetic_baseline() } else { record.baseline };
        let origin = Point::new(left + (LEAST - shown).non_negative() / 2, self.y(baseline));
        let matrix = translation(origin).pre_concat(Transform::from_scale(self.scale as f32, self.scale as f32));
        let text = DisplayText::new(run, Point::ZERO, width, INK);
        self.items.push(DisplayItem::Group(Effect::Transform(matrix), vec![DisplayItem::Text(text)]));
        shown.max(LEAST)
    }

    fn spans(&self, record: &InlineRecord) -> Vec<FigureSpan> {
        let line = self.reading.line;
        let leading = if record.leading_above < Px::ZERO { Mark::NegativeLeading } else { Mark::Leading };
        let [above, below] = match record.is_atomic() {
            true if self.is_vertical() => ["over", "under"],
            true => ["above", "below"],
            false if self.reading.is_central() => ["(A + D) / 2 ="; 2],
            false => ["A", "D"],
        };
        let half = if line.row.is_some() { "moved" } else { "half-leading" };
        let spans = [
            (half, record.box_top(), record.content_top(), leading, 1),
            (above, record.content_top(), record.baseline, Mark::ContentArea, 0),
            (below, record.baseline, record.content_bottom(), Mark::ContentArea, 0),
            (half, record.content_bottom(), record.box_bottom(), leading, 1),
            ("raised", record.baseline, line.baseline.max(record.baseline), Mark::Baseline, 2),
            ("lowered", line.baseline.min(record.baseline), record.baseline, Mark::Baseline, 2),
        ];
        spans.into_iter().map(|(name, from, to, mark, lane)| FigureSpan { name, from, to, mark, lane }).collect()
    }

    /// Measures the spans from `x` on, with a leader to each label. Gives how far the labels reach.
    fn dimensions(&mut self, mut spans: Vec<FigureSpan>, x: Px) -> Px {
        spans.retain(|span| (span.to - span.from).abs() >= Px::new(0.005));
        spans.sort_by_key(|span| span.from + span.to);
        for span in &spans {
            dimension(x + LANE * span.lane, self.y(span.from), self.y(span.to), span.mark, &mut self.rules);
        }
        if self.is_vertical() { self.label_in_steps(&spans, x) } else { self.label_beside(&spans, x) }
    }

    fn leader(&mut self, points: &[Point], mark: Mark) {
        self.rules.extend(polyline(points, false).map(|path| DisplayItem::Stroke(path, Pen::solid(mark.ink(), 0.4))));
    }

    /// Labels that would touch each other or a rule are moved apart.
    fn label_beside(&mut self, spans: &[FigureSpan], x: Px) -> Px {
        let line = self.reading.line;
        let rules = [Px::ZERO, line.baseline, line.height()].map(|y| self.y(y));
        let mut free_from = Px::MIN;
        let mut reach = x;
        let x_text = x + Px::whole(28);
        for span in spans {
            let middle = self.y((span.from + span.to) / 2);
            let clear_of = |y: Px, rule: &Px| match y - *rule {
                gap if gap.abs() >= PITCH / 2 => y,
                gap if gap < Px::ZERO && *rule - PITCH / 2 >= free_from => *rule - PITCH / 2,
                _ => *rule + PITCH / 2,
            };
            let y = rules.iter().fold(middle.max(free_from), clear_of);
            free_from = y + PITCH;
            let start = Point::new(x + LANE * span.lane, middle);
            self.leader(
                &[start, Point::new(x + Px::whole(16), middle), Point::new(x_text - Px::whole(3), y)],
                span.mark,
            );
            let label = span.label();
            label.write(Point::new(x_text, y + Px::whole(4)), span.mark.ink(), &mut self.lettering);
            reach = reach.max(x_text + label.width);
        }
        reach
    }

    /// Each label has a row, and lies left of the line box. The leftmost span comes first, so that no leaders cross.
    fn label_in_steps(&mut self, spans: &[FigureSpan], x: Px) -> Px {
        let line = self.reading.line;
        let beside = self.y(line.height() + overhang(line).1) + PITCH * 2;
        let mut row = x + LANE * 2;
        for span in spans.iter().rev() {
            let middle = self.y((span.from + span.to) / 2);
            let start = Point::new(x + LANE * span.lane, middle);
            self.leader(&[start, Point::new(row, middle), Point::new(row, beside - Px::whole(3))], span.mark);
            self.write_ending(&span.label(), Point::new(row + Px::whole(4), beside), span.mark.ink());
            row += PITCH;
        }
        row
    }
}
