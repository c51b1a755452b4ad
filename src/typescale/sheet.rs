//! The sheet: for each style its figures, and beside them a specimen at its true size with its lines drawn.

use super::TextStyle;
use crate::annotate::{Layer, Layers, Legend, Lettering, Mark, MarkPaths, dimension, mark_record, px};
use crate::diagnostic::count;
use crate::display::{Color, DisplayItem, Sheet};
use crate::fragment::InlineRecord;
use crate::geom::{Point, Px, Rect, Size};

/// A4.
const PAPER: Size = Size::new(Px::whole(794), Px::whole(1123));
const MARGIN: Px = Px::whole(48);
const FACTS_WIDTH: Px = Px::whole(216);
/// Between the facts and the specimen, for its dimension line.
const GUTTER: Px = Px::whole(24);
/// Above and below each row's contents.
const PADDING: Px = Px::whole(14);
const TEXT: i32 = 10;
const PITCH: Px = Px::whole(14);
/// For the legend and the page number.
const FOOT: Px = Px::whole(40);
const INK: Color = Color::rgb(25, 25, 25);
const GREY: Color = Color::rgb(95, 95, 95);
const RULE: Color = Color::rgb(215, 215, 215);
const SHOWN: Layers = Layers::USUAL.with(Layer::CapHeights);

/// One style, measured.
struct ScaleRow<'a> {
    style: &'a TextStyle,
    facts: Vec<(Lettering, Color)>,
    /// How far the specimen's content areas reach past its lines.
    bleed: Px,
    height: Px,
}

/// Sets phrases with commas between them in at most `most` lines. What does not fit is counted.
fn wrap(phrases: &[String], most: usize) -> Vec<Lettering> {
    let fits = |text: &str| Lettering::new(text, TEXT).width <= FACTS_WIDTH;
    let mut lines: Vec<String> = Vec::new();
    for (index, phrase) in phrases.iter().enumerate() {
        let longer = lines.last().map(|line| format!("{line}, {phrase}")).filter(|line| fits(&format!("{line},")));
        if let Some(longer) = longer {
            lines.pop();
            lines.push(longer);
            continue;
        }
        if let Some(line) = lines.last_mut() {
            line.push(',');
        }
        if lines.len() == most {
            lines.push(format!("and {} more", phrases.len() - index));
            break;
        }
        let mut shortened =
            (1..=phrase.chars().count().min(80)).rev().map(|length| phrase.chars().take(length).collect::<String>());
        let start = shortened.find(|start| fits(&format!("{start}…"))).unwrap_or_default();
        lines.push(if start == *phrase { start } else { start + "…" });
    }
    lines.iter().map(|line| Lettering::new(line, TEXT)).collect()
}

impl<'a> ScaleRow<'a> {
    fn of(style: &'a TextStyle, all: &[TextStyle]) -> ScaleRow<'a> {
        let size = style.font_size.0;
        let height = style.line_height.0;
        let ratio = (height.ratio(size) * 100.0).round() / 100.0;
        let figures = [
            format!("line height {ratio}, half-leading {}", px(style.half_leading.0)),
            format!("cap height {}, {}", px(style.cap_height.0), count(style.lines, "line")),
        ];
        let mut facts = vec![(Lettering::bold(&style.size(), TEXT + 2), INK)];
        facts.extend(wrap(&[style.face()], 1).into_iter().map(|line| (line, INK)));
        facts.extend(figures.map(|line| (Lettering::new(&line, TEXT), GREY)));
        facts.extend(wrap(&style.selectors, 2).into_iter().map(|line| (line, Mark::LineBox.ink())));
        let flag: Vec<_> = style.flag(all).iter().flat_map(|flag| flag.split(", ")).map(String::from).collect();
        facts.extend(wrap(&flag, 2).into_iter().map(|line| (line, Mark::Bleed.ink())));
        let bleed = (-style.half_leading.0).non_negative();
        let height = (PITCH * facts.len() as i64).max((height + bleed) * 2) + PADDING * 2;
        ScaleRow { style, facts, bleed, height: height.round() }
    }

    fn draw(&self, top: Px, marks: &mut MarkPaths, items: &mut Vec<DisplayItem>) {
        items.push(DisplayItem::rect(Rect::new(MARGIN, top, PAPER.width - MARGIN * 2, Px::new(0.5)), RULE));
        for (number, (line, color)) in (1..).zip(&self.facts) {
            line.write(Point::new(MARGIN, top + PADDING + PITCH * number - Px::whole(4)), *color, items);
        }
        let left = MARGIN + FACTS_WIDTH + GUTTER;
        let height = self.style.line_height.0;
        let own = &self.style.record;
        let width = PAPER.width - MARGIN - left;
        let first_top = top + PADDING + self.bleed;
        // A vertical line is aligned by its centre, but the specimen is horizontal.
        let ascent = own.font.metrics().ascent;
        let baseline = own.leading_above + ascent;
        dimension(left - GUTTER / 3, first_top, first_top + height, Mark::LineBox, items);
        for (number, line) in (0..).zip(self.style.sample.lines(width)) {
            let origin = Point::new(left, first_top + height * number);
            let record = InlineRecord {
                inline_offset: Px::ZERO,
                inline_size: line.width,
                baseline,
                ascent,
                descent: own.ascent + own.descent - ascent,
                ..own.clone()
            };
            line.write(Point::new(left, origin.y + baseline), INK, items);
            mark_record(&record, baseline, height, origin, marks);
            marks.area(Mark::LineBox, Rect::at(origin, Size::new(width, height)));
            marks.rule(Mark::Baseline, Point::new(left, origin.y + baseline), width);
            marks.rule(Mark::CapHeight, Point::new(left, origin.y + baseline - self.style.cap_height.0), line.width);
        }
    }
}

/// Pages of A4, or one sheet that is as long as it has to be.
pub fn sheets(styles: &[TextStyle], subtitle: &str, is_paged: bool) -> Vec<Sheet> {
    let mut rows = styles.iter().map(|style| ScaleRow::of(style, styles)).peekable();
    let mut sheets = Vec::new();
    while sheets.is_empty() || rows.peek().is_some() {
        let mut items = Vec::new();
        let mut marks = MarkPaths::new(SHOWN);
        let mut y = MARGIN;
        if sheets.is_empty() {
            Lettering::bold("Type scale", 22).write(Point::new(MARGIN, y + Px::whole(18)), INK, &mut items);
            Lettering::new(subtitle, TEXT + 1).write(Point::new(MARGIN, y + Px::whole(38)), GREY, &mut items);
            y += Px::whole(60);
        }
        let first = y;
        while let Some(row) =
            rows.next_if(|row| !is_paged || y == first || y + row.height <= PAPER.height - FOOT - MARGIN / 2)
        {
            row.draw(y, &mut marks, &mut items);
            y += row.height;
        }
        let needed = y + FOOT + MARGIN / 2;
        let media =
            Rect::at(Point::ZERO, Size::new(PAPER.width, if is_paged { needed.max(PAPER.height) } else { needed }));
        let foot = media.height - MARGIN;
        let legend = Legend::new(&marks.used(), PAPER.width - MARGIN * 3);
        items.extend(marks.into_items(media).into_iter().chain(legend.items(Point::new(MARGIN, foot))));
        if is_paged {
            let number = Lettering::new(&(sheets.len() + 1).to_string(), TEXT);
            number.write(Point::new(PAPER.width - MARGIN - number.width, foot + Px::whole(10)), GREY, &mut items);
        }
        sheets.push(Sheet { media, bleed: media, trim: media, items, ..Sheet::default() });
    }
    sheets
}
