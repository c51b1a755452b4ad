//! A line as a textbook figure: the line itself, and under it its boxes pulled apart, enlarged and measured.

use super::names::Reading;
use super::{Chosen, quoted};
use crate::annotate::{Layer, Layers, Legend, Lettering, Mark, Marks, dimension, mark_line, mark_record, px};
use crate::display::{Color, Effect, Item, Pen, Shape, Sheet, Text, Transform, polyline, translation};
use crate::engine::Document;
use crate::fragment::{Fragment, InlineRecord, LineFragment, Page};
use crate::geom::{Point, Px, Rect, Size};
use crate::paint::paint;
use crate::text::GlyphRun;

const MARGIN: Px = Px::whole(24);
/// Left of the boxes, for the line's own height.
const GUTTER: Px = Px::whole(76);
/// Right of each box, for its dimensions.
const LABELS: Px = Px::whole(150);
const HEIGHT: Px = Px::whole(210);
/// So that the line itself is seen at some length, however few boxes it has.
const LEAST_WIDTH: Px = Px::whole(600);
const TEXT: i32 = 12;
const PITCH: Px = Px::whole(15);
const MOST_BOXES: usize = 4;
const INK: Color = Color::rgb(30, 30, 30);
const SHOWN: Layers = Layers::USUAL.with(Layer::InlineBoxes);

struct Figure<'a> {
    reading: Reading<'a>,
    page: &'a Page,
    marks: Marks,
    items: Vec<Item>,
    /// What goes over the marks.
    lettering: Vec<Item>,
    /// From the line's px to the figure's, and where the line's top then is.
    scale: f64,
    top: Px,
}

pub fn figure(chosen: &Chosen, document: &Document) -> Option<Sheet> {
    let (number, line) = chosen.line?;
    let reading = Reading { line, prepared: &document.prepared };
    let mut figure = Figure {
        reading,
        page: &document.pages[chosen.page - 1],
        marks: Marks::new(SHOWN),
        items: Vec::new(),
        lettering: Vec::new(),
        scale: 1.0,
        top: Px::ZERO,
    };
    let (above, below) = line.bleed();
    let tall = (above + line.rect.height + below).max(Px::ONE);
    let boxes = notable(line);

    let title =
        Lettering::bold(&format!("Page {}, line {number} is {} tall", chosen.page, px(line.rect.height)), TEXT + 3);
    title.write(Point::new(MARGIN, MARGIN + PITCH), INK, &mut figure.lettering);
    let strip_scale = Px::whole(90).ratio(tall).min(2.5);
    let strip_top = MARGIN + PITCH * 2 + above.scale(strip_scale);
    figure.scale = HEIGHT.ratio(tall);
    figure.top = strip_top + (line.rect.height + below).scale(strip_scale) + PITCH * 3 + above.scale(figure.scale);
    let captions = figure.y(line.rect.height + below) + PITCH * 3;
    let right =
        boxes.iter().fold(MARGIN + GUTTER, |x, &index| figure.column(index, x, captions)).max(title.width + MARGIN);
    let right = figure.line_box(right).max(LEAST_WIDTH);
    let window = Rect::new(
        MARGIN,
        strip_top - above.scale(strip_scale) - PITCH / 2,
        right - MARGIN,
        tall.scale(strip_scale) + PITCH,
    );
    figure.strip(window, strip_top, strip_scale);

    let legend = Legend::new(&figure.marks.used().collect::<Vec<_>>(), right - MARGIN);
    let corner = Point::new(MARGIN, captions + PITCH * 4);
    let media =
        Rect::at(Point::ZERO, Size::new((right + MARGIN).round(), (corner.y + legend.size.height + MARGIN).round()));
    let Figure { mut items, marks, lettering, .. } = figure;
    items.extend(
        marks
            .into_items(media)
            .into_iter()
            .chain(lettering)
            .chain(legend.draw(corner).into_iter().map(|entry| entry.1)),
    );
    Some(Sheet { media, bleed: media, trim: media, items, ..Sheet::default() })
}

/// The strut, the boxes that set the edges, and some others that differ from those.
fn notable(line: &LineFragment) -> Vec<u32> {
    let extents = |index: u32| line.records[index as usize].levels();
    let mut chosen: Vec<u32> = Vec::new();
    for index in [0, line.top, line.bottom].into_iter().chain(1..line.records.len() as u32) {
        if line.records[index as usize].counts
            && chosen.len() < MOST_BOXES
            && chosen.iter().all(|&other| extents(other) != extents(index))
        {
            chosen.push(index);
        }
    }
    chosen.sort_unstable();
    chosen
}

impl Figure<'_> {
    fn y(&self, in_line: Px) -> Px {
        self.top + in_line.scale(self.scale)
    }

    /// The line as it is set, around the box that sets an edge.
    fn strip(&mut self, window: Rect, top: Px, scale: f64) {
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
        let mut marks = Marks::new(SHOWN);
        marks.transform = matrix;
        mark_line(line, Point::ZERO, &mut marks);
        let mut items = vec![self.line_as_set(matrix)];
        items.extend(marks.into_items(window));
        self.items.push(Item::Group(Effect::Clip(Shape::Rect(window)), items));
    }

    fn line_as_set(&self, matrix: Transform) -> Item {
        let line = self.reading.line;
        let alone = Box::new(LineFragment { rect: Rect::at(Point::ZERO, line.rect.size()), ..line.clone() });
        let style = self.page.style.inherit().into();
        let page = Page { children: vec![Fragment::Line(alone)], canvas: None, style, ..*self.page };
        Item::Group(Effect::Transform(matrix), paint(&page, self.reading.prepared.context()).items)
    }

    /// Gives how far right its labels reach.
    fn line_box(&mut self, right: Px) -> Px {
        let (line, left) = (self.reading.line, MARGIN + GUTTER - PITCH);
        let [top, baseline, bottom] = [Px::ZERO, line.baseline, line.rect.height].map(|y| self.y(y));
        let spacing = line.row.as_ref().map_or(Px::ZERO, |row| row.spacing);
        let bands = [
            (Mark::Added, Px::ZERO, line.added.0),
            (Mark::Added, line.rect.height - line.added.1, line.rect.height - spacing),
            (Mark::Spacing, line.rect.height - spacing, line.rect.height),
        ];
        let (mut free_from, mut reach) = (Px::MIN, right);
        for (mark, from, to) in bands {
            self.marks.area(mark, Rect::from_edges(left, self.y(from), right, self.y(to)));
            let label = Lettering::new(&format!("{} {}", mark.caption(), px(to - from)), TEXT - 1);
            if to > from {
                let x = right + PITCH / 2;
                dimension(x, self.y(from), self.y(to), mark, &mut self.lettering);
                let y = (self.y((from + to) / 2) + PITCH / 4).max(free_from);
                label.write(Point::new(x + PITCH / 2, y), mark.ink(), &mut self.lettering);
                (free_from, reach) = (y + PITCH, reach.max(x + PITCH / 2 + label.width));
            }
        }
        self.marks.area(Mark::LineBox, Rect::from_edges(left, top, right, bottom));
        self.marks.rule(Mark::Baseline, Point::new(left, baseline), right - left);
        dimension(left - PITCH / 2, top, bottom, Mark::LineBox, &mut self.lettering);
        let label = Lettering::bold(&px(line.rect.height), TEXT);
        label.write(
            Point::new(left - PITCH - label.width, (top + bottom) / 2 + PITCH / 4),
            Mark::LineBox.ink(),
            &mut self.lettering,
        );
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
            scaled(line.rect.height),
            Point::new(left, self.top),
            &mut self.marks,
        );
        self.dimensions(record, left + width + PITCH / 2);

        let sets = match (line.top == index, line.bottom == index) {
            (true, true) => "sets the top and the bottom",
            (true, false) => "sets the top",
            (false, true) => "sets the bottom",
            (false, false) => "",
        };
        let what = if record.is_atomic() {
            "by its margin box".into()
        } else {
            format!("{} {}", px(record.font.size()), record.font.family())
        };
        let rows = [
            Lettering::bold(quoted(&self.reading.name(index)).trim_matches('"'), TEXT),
            Lettering::new(&what, TEXT),
            Lettering::new(sets, TEXT),
        ];
        for (number, row) in (0..).zip(&rows) {
            row.write(
                Point::new(left, captions + PITCH * number),
                if number == 2 { Mark::LineBox.ink() } else { INK },
                &mut self.lettering,
            );
        }
        left + rows.iter().map(|row| row.width + PITCH).fold(width + LABELS, Px::max)
    }

    /// The first few glyphs of a box's text, or an atomic inline itself. Gives the width for the box.
    fn sample(&mut self, index: u32, left: Px) -> Px {
        const LEAST: Px = Px::whole(44);
        const MOST: Px = Px::whole(170);
        let record = self.reading.record(index);
        if record.is_atomic() {
            // It is cut out of the line, and cropped if it is wide.
            let (width, top) = (record.inline_size.scale(self.scale).min(MOST * 2), self.y(record.box_top()));
            let scale = self.scale as f32;
            let matrix = translation(Point::new(left, self.top))
                .pre_scale(scale, scale)
                .pre_translate(-record.inline_offset.to_f32(), 0.0);
            let window = Shape::Rect(Rect::new(left, top, width, record.box_height().scale(self.scale)));
            self.items.push(Item::Group(Effect::Clip(window), vec![self.line_as_set(matrix)]));
            return width.max(LEAST / 4);
        }
        let Some(text) = self.reading.own_text(index) else { return LEAST };
        let is_space = |at: &usize| text.run.cluster(*at).1.trim().is_empty();
        let first = (0..text.run.glyphs().len()).find(|at| !is_space(at)).unwrap_or(0);
        let (mut end, mut width) = (first, Px::ZERO);
        while end < text.run.glyphs().len() && !is_space(&end) {
            let cluster = text.run.cluster(end).0;
            let wider = width + text.run.glyphs()[cluster.clone()].iter().map(|glyph| glyph.advance()).sum();
            if end > first && wider.scale(self.scale) > MOST {
                break;
            }
            (end, width) = (cluster.end, wider);
        }
        let glyphs = text.run.glyphs.start + first as u32..text.run.glyphs.start + end as u32;
        let run =
            GlyphRun { rtl: text.run.rtl, ..GlyphRun::left_to_right(text.run.font.clone(), &text.run.shaped, glyphs) };
        let shown = width.scale(self.scale);
        let origin = Point::new(left + (LEAST - shown).non_negative() / 2, self.y(record.baseline));
        let matrix = translation(origin).pre_concat(Transform::from_scale(self.scale as f32, self.scale as f32));
        let text = Text::new(run, Point::ZERO, width, INK);
        self.items.push(Item::Group(Effect::Transform(matrix), vec![Item::Text(text)]));
        shown.max(LEAST)
    }

    /// Labels that would touch are moved apart, and a leader goes to each.
    fn dimensions(&mut self, record: &InlineRecord, x: Px) {
        let line = self.reading.line;
        let leading = if record.leading_above < Px::ZERO { Mark::NegativeLeading } else { Mark::Leading };
        let [above, below] = if record.is_atomic() { ["above", "below"] } else { ["A", "D"] };
        let half = if line.row.is_some() { "moved" } else { "half-leading" };
        let mut spans = vec![
            (half, record.box_top(), record.content_top(), leading, 1),
            (above, record.content_top(), record.baseline, Mark::ContentArea, 0),
            (below, record.baseline, record.content_bottom(), Mark::ContentArea, 0),
            (half, record.content_bottom(), record.box_bottom(), leading, 1),
            ("raised", record.baseline, line.baseline.max(record.baseline), Mark::Baseline, 2),
            ("lowered", line.baseline.min(record.baseline), record.baseline, Mark::Baseline, 2),
        ];
        spans.retain(|span| (span.2 - span.1).abs() >= Px::new(0.005));
        spans.sort_by_key(|span| span.1 + span.2);
        let rules = [Px::ZERO, line.baseline, line.rect.height].map(|y| self.y(y));
        let mut free_from = Px::MIN;
        for (name, from, to, mark, lane) in spans {
            let (x_line, x_text, middle) = (x + Px::whole(6) * lane, x + Px::whole(28), self.y((from + to) / 2));
            dimension(x_line, self.y(from), self.y(to), mark, &mut self.lettering);
            let clear_of = |y: Px, rule: &Px| match y - *rule {
                gap if gap.abs() >= PITCH / 2 => y,
                gap if gap < Px::ZERO && *rule - PITCH / 2 >= free_from => *rule - PITCH / 2,
                _ => *rule + PITCH / 2,
            };
            let y = rules.iter().fold(middle.max(free_from), clear_of);
            free_from = y + PITCH;
            let leader = [
                Point::new(x_line, middle),
                Point::new(x + Px::whole(16), middle),
                Point::new(x_text - Px::whole(3), y),
            ];
            self.lettering.extend(polyline(&leader, false).map(|path| Item::Stroke(path, Pen::solid(mark.ink(), 0.4))));
            let label = Lettering::new(&format!("{name} {}", px(to - from)), TEXT - 1);
            label.write(Point::new(x_text, y + Px::whole(4)), mark.ink(), &mut self.lettering);
        }
    }
}
