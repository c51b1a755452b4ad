//! Two versions drawn on one page.

use super::compare::Comparison;
use super::picture::with_artists;
use super::snapshot::PageRect;
use super::version::Version;
use crate::annotate::Lettering;
use crate::diagnostic::Result;
use crate::display::{Color, DisplayItem, Effect, Pen, Sheet, polyline};
use crate::engine::Engine;
use crate::export::{Exporter, Format};
use crate::geom::{Point, Px, Rect, Sides};

/// Orange and blue, which readers with any kind of colour blindness tell apart.
const TINTS: [Color; 2] = [Color::rgb(0xd5, 0x5e, 0x00), Color::rgb(0x00, 0x72, 0xb2)];

/// The files that show each page of the old version in orange under the new one in blue, with the causes framed.
pub fn overlay(
    engine: &Engine,
    versions: [&Version; 2],
    names: [&str; 2],
    comparison: &Comparison,
    format: Format,
) -> Result<Vec<Vec<u8>>> {
    with_artists(engine, versions, |mut artists, lender| {
        let settings = Default::default();
        let mut files = Vec::new();
        let mut exporter = Exporter::new(format, &settings, lender.prepared.context())?;
        for page in 0..versions.iter().map(|version| version.page_count()).max().unwrap_or(0) {
            let mut both = Sheet::default();
            for (side, artist) in artists.iter_mut().enumerate() {
                let Some(mut sheet) = artist.sheet(page) else { continue };
                both.media = both.media.union(sheet.media);
                both.bleed = both.bleed.union(sheet.bleed);
                both.trim = both.trim.union(sheet.trim);
                sheet.items.iter_mut().for_each(|item| tint(item, TINTS[side]));
                sheet.items.extend(
                    comparison.marks[side]
                        .iter()
                        .filter(|mark| mark.page == page)
                        .filter_map(|mark| frame(*mark, TINTS[side])),
                );
                both.items.push(DisplayItem::Group(Effect::Opacity([0.8, 0.6][side]), sheet.items));
            }
            key(names, both.trim, &mut both.items);
            files.extend(exporter.sheet(&both)?);
        }
        files.extend(exporter.finish()?);
        Ok(files)
    })
}

/// Says in the page's top left corner which colour is which version.
fn key(names: [&str; 2], paper: Rect, items: &mut Vec<DisplayItem>) {
    let mut pen = paper.origin() + Point::new(Px::whole(8), Px::whole(13));
    for ((role, name), tint) in ["old", "new"].into_iter().zip(names).zip(TINTS) {
        let text = Lettering::bold(&format!("{role}: {name}"), 9);
        text.draw(pen, tint, items);
        pen.x += text.width + Px::whole(12);
    }
}

fn frame(mark: PageRect, color: Color) -> Option<DisplayItem> {
    let rect = mark.rect().outset(Sides::all(Px::whole(2)));
    let corners = [(rect.x, rect.y), (rect.right(), rect.y), (rect.right(), rect.bottom()), (rect.x, rect.bottom())];
    polyline(&corners.map(|(x, y)| Point::new(x, y)), true)
        .map(|path| DisplayItem::Stroke(path, Pen::solid(color, 1.0)))
}

/// Keeps only how dark each colour is, as the strength of `ink`.
fn tint(item: &mut DisplayItem, ink: Color) {
    let dye = |color: &mut Color, least: u32| {
        let darkness = 255 - (u32::from(color.r) * 3 + u32::from(color.g) * 6 + u32::from(color.b)) / 10;
        *color = Color { a: (darkness.max(least) * u32::from(color.a) / 255) as u8, ..ink };
    };
    match item {
        DisplayItem::Fill(_, color) | DisplayItem::Stroke(_, Pen { color, .. }) => dye(color, 0),
        DisplayItem::Text(text) => {
            text.copyable = false;
            dye(&mut text.color, 200);
        }
        DisplayItem::Gradient(_, gradient) => gradient.stops.iter_mut().for_each(|(_, color)| dye(color, 0)),
        DisplayItem::Group(_, items) => items.iter_mut().for_each(|item| tint(item, ink)),
        DisplayItem::Picture(_) | DisplayItem::Drawing(_) | DisplayItem::Tiles(_) => {}
    }
}
