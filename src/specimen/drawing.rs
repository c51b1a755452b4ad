//! A specimen sheet: the same letters in each of the font's metric sets.

use std::sync::Arc;

use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};
use unicode_script::UnicodeScript;

use super::Specimen;
use crate::annotate::{Layers, Legend, Lettering, Mark, Marks};
use crate::display::{Color, Item, Sheet, Text};
use crate::font::{Face, Font, RawMetrics};
use crate::geom::{Point, Px, Rect, Size};
use crate::text::{Glyph, GlyphRun, ShapedText};

const SIZE: Px = Px::whole(96);
const MARGIN: Px = Px::whole(28);
const LABELS: Px = Px::whole(120);
const PITCH: Px = Px::whole(16);
const TEXT: i32 = 12;
const INK: Color = Color::rgb(30, 30, 30);

/// Three letters of the script that the font has most of, or else any three characters.
fn own_letters(face: &Face) -> String {
    let is_drawn = |&c: &char| face.glyph(c).is_some_and(|glyph| glyph.0 != 0 && face.advance(glyph.0) > 0);
    let drawn: Vec<char> = ('\u{100}'..'\u{20000}').filter(is_drawn).collect();
    let is_letter = |c: &char| {
        c.general_category_group() == GeneralCategoryGroup::Letter
            && c.general_category() != GeneralCategory::ModifierLetter
    };
    let letters: Vec<char> = drawn.iter().copied().filter(is_letter).collect();
    let longest = letters.chunk_by(|a, b| a.script() == b.script()).max_by_key(|run| run.len());
    let own = longest.filter(|run| run.len() >= 3).unwrap_or(&drawn);
    // A script's first letters are often rare ones, and its last ones late additions.
    own.iter().skip(own.len().min(60) / 3).take(3).collect()
}

/// Latin letters that reach high and low, or else some of the font's own script.
fn sample(specimen: &Specimen) -> (GlyphRun, Px) {
    let font = Font::of_face(specimen.face.clone(), SIZE);
    let face = font.face();
    let mut text: String = "ÅHxg".chars().filter(|&c| face.has_char(c)).collect();
    if text.chars().count() < 3 {
        text = own_letters(face);
    }
    let glyphs = text.char_indices().filter_map(|(at, c)| {
        let glyph = face.glyph(c)?.0;
        Some(Glyph::new(glyph, at as u32, Px::new(f64::from(face.advance(glyph)) * font.scale())))
    });
    let glyphs: Vec<_> = glyphs.collect();
    let (width, all) = (glyphs.iter().map(|glyph| glyph.advance()).sum(), 0..glyphs.len() as u32);
    (GlyphRun::left_to_right(font, &Arc::new(ShapedText { text, glyphs }), all), width)
}

pub fn drawing(specimen: &Specimen) -> Sheet {
    let (run, width) = sample(specimen);
    let width = width.max(SIZE);
    let px = |units: i32| Px::new(f64::from(units) * run.font.scale()).clamp(-SIZE * 8, SIZE * 8);
    let half_gap = |set: RawMetrics| px(set.line_gap.max(0)) / 2;
    let ink = run.ink().unwrap_or_default();
    let above = specimen.sets().map(|(_, set)| px(set.ascent) + half_gap(set)).fold(-ink.y, Px::max);
    let below = specimen.sets().map(|(_, set)| px(set.descent) + half_gap(set)).fold(ink.bottom(), Px::max);
    let baseline = MARGIN + PITCH * 3 + above;

    let (mut items, mut marks) = (Vec::new(), Marks::new(Layers::ALL));
    let title =
        Lettering::bold(&format!("{}, {} units to the em", specimen.face.full_name(), specimen.units_per_em), TEXT + 4);
    title.write(Point::new(MARGIN, MARGIN + PITCH), INK, &mut items);
    let mut x = MARGIN;
    for (name, set) in specimen.sets() {
        let (top, bottom) = (baseline - px(set.ascent), baseline + px(set.descent));
        let band = |top, bottom| Rect::from_edges(x, top, x + width, bottom);
        items.push(Item::Text(Text::new(run.clone(), Point::new(x, baseline), width, INK)));
        marks.area(Mark::ContentArea, band(top, bottom));
        marks.area(Mark::Leading, band(top - half_gap(set), top));
        marks.area(Mark::Leading, band(bottom, bottom + half_gap(set)));
        marks.area(Mark::LineBox, band(top - half_gap(set), bottom + half_gap(set)));
        marks.rule(Mark::Baseline, Point::new(x, baseline), width);
        let levels = [
            ("ascent", Some(set.ascent)),
            ("cap height", specimen.cap_height),
            ("x-height", specimen.x_height),
            ("descent", Some(-set.descent)),
        ];
        let mut levels: Vec<_> = levels.into_iter().filter_map(|(name, units)| Some((name, units?))).collect();
        levels.sort_by_key(|level| -level.1);
        let mut free_from = Px::MIN;
        for (name, units) in levels {
            marks.rule(Mark::Grid, Point::new(x, baseline - px(units)), width + PITCH / 3);
            let y = (baseline - px(units) + PITCH / 4).max(free_from);
            Lettering::new(&format!("{name} {}", units.abs()), TEXT - 1).write(
                Point::new(x + width + PITCH / 2, y),
                INK,
                &mut items,
            );
            free_from = y + PITCH.scale(0.75);
        }
        let users = specimen
            .platforms
            .iter()
            .filter(|platform| platform.metrics == name)
            .map(|platform| format!("used by {}", platform.name));
        let notes = [format!("line gap {}, line height {}", set.line_gap, specimen.em(set.line_height()))]
            .into_iter()
            .chain(users);
        for (row, text) in
            (2..).zip([Lettering::bold(name, TEXT)].into_iter().chain(notes.map(|note| Lettering::new(&note, TEXT))))
        {
            text.write(Point::new(x, baseline + below + PITCH * row), INK, &mut items);
        }
        x += width + LABELS;
    }

    let (mut y, mut right) = (baseline + below + PITCH * 7, x.max(title.width + MARGIN * 2));
    let findings = specimen.findings.iter().map(|finding| (finding.to_string(), Mark::Bleed.ink()));
    for (text, ink) in specimen.advice().map(|advice| (advice, INK)).chain(findings) {
        let text = Lettering::new(&text, TEXT);
        text.write(Point::new(MARGIN, y), ink, &mut items);
        (y, right) = (y + PITCH, right.max(text.width + MARGIN * 2));
    }
    let legend = Legend::new(&marks.used().filter(|&mark| mark != Mark::Grid).collect::<Vec<_>>(), right - MARGIN);
    let media = Rect::at(Point::ZERO, Size::new(right.round(), (y + legend.size.height + MARGIN).round()));
    items.extend(
        marks.into_items(media).into_iter().chain(legend.draw(Point::new(MARGIN, y)).into_iter().map(|entry| entry.1)),
    );
    Sheet { media, bleed: media, trim: media, items, ..Sheet::default() }
}
