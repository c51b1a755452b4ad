//! A specimen sheet: the same letters in each of the font's metric sets.

use super::sample::sample;
use super::{Specimen, Typeface};
use crate::annotate::{Layers, Legend, Lettering, Mark, MarkPaths};
use crate::display::{Color, DisplayItem, DisplayText, Sheet};
use crate::font::RawMetrics;
use crate::geom::{Point, Px, Rect, Size};

const SIZE: Px = Px::whole(96);
const MARGIN: Px = Px::whole(28);
const LABELS: Px = Px::whole(120);
const PITCH: Px = Px::whole(16);
const TEXT: i32 = 12;
const INK: Color = Color::rgb(30, 30, 30);

pub fn drawing(specimen: &Specimen) -> Sheet {
    // A font that is only known by its metrics has no letters to show.
    let letters = match &specimen.typeface {
        Typeface::Face(face) => Some(sample(face, SIZE)),
        Typeface::Known(_) => None,
    };
    let width = letters.as_ref().map_or(SIZE, |letters| letters.1.max(SIZE));
    let px = |units: i32| SIZE.scale(f64::from(units) / f64::from(specimen.units_per_em)).clamp(-SIZE * 8, SIZE * 8);
    let half_gap = |set: RawMetrics| px(set.line_gap.max(0)) / 2;
    let ink = letters.as_ref().and_then(|(run, _)| run.ink()).unwrap_or_default();
    let above = specimen.sets().map(|(_, set)| px(set.ascent) + half_gap(set)).fold(-ink.y, Px::max);
    let below = specimen.sets().map(|(_, set)| px(set.descent) + half_gap(set)).fold(ink.bottom(), Px::max);
    let baseline = MARGIN + PITCH * 3 + above;

    let mut items = Vec::new();
    let mut marks = MarkPaths::new(Layers::ALL);
    let title = Lettering::bold(
        &format!("{}, {} units to the em", specimen.typeface.names()[0], specimen.units_per_em),
        TEXT + 4,
    );
    title.write(Point::new(MARGIN, MARGIN + PITCH), INK, &mut items);
    let mut x = MARGIN;
    for (name, set) in specimen.sets() {
        let (top, bottom) = (baseline - px(set.ascent), baseline + px(set.descent));
        let band = |top, bottom| Rect::from_edges(x, top, x + width, bottom);
        items.extend(
            letters
                .iter()
                .map(|(run, _)| DisplayItem::Text(DisplayText::new(run.clone(), Point::new(x, baseline), width, INK))),
        );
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

    let mut y = baseline + below + PITCH * 7;
    let mut right = x.max(title.width + MARGIN * 2);
    let findings = specimen.findings.iter().map(|finding| (finding.to_string(), Mark::Bleed.ink()));
    for (text, ink) in specimen.advice().map(|advice| (advice, INK)).chain(findings) {
        let text = Lettering::new(&text, TEXT);
        text.write(Point::new(MARGIN, y), ink, &mut items);
        y += PITCH;
        right = right.max(text.width + MARGIN * 2);
    }
    let legend =
        Legend::new(&marks.used().into_iter().filter(|used| used.0 != Mark::Grid).collect::<Vec<_>>(), right - MARGIN);
    let media = Rect::at(Point::ZERO, Size::new(right.round(), (y + legend.size.height + MARGIN).round()));
    items.extend(marks.into_items(media).into_iter().chain(legend.items(Point::new(MARGIN, y))));
    Sheet { media, bleed: media, trim: media, items, ..Sheet::default() }
}
