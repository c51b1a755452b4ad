//! The pages that changed, drawn and packed for the report.

use crate::check::compare::Comparison;
use crate::check::picture::with_artists;
use crate::check::version::Version;
use crate::diagnostic::Result;
use crate::display::{Color, DisplayItem, Sheet};
use crate::engine::Engine;
use crate::export::picture_svg;
use crate::geom::Rect;
use crate::markup::pack;

/// One page before and after.
pub struct PagePictures {
    /// From 0.
    pub(super) page: usize,
    /// Each is an SVG file, in gzip and Base64, or empty if the version lacks the page.
    pub(super) pictures: [String; 2],
    /// What is outlined in each.
    pub(super) marks: [Vec<Rect>; 2],
    /// The paper that holds both.
    pub(super) media: Rect,
}

pub fn pictures(engine: &Engine, versions: [&Version; 2], comparison: &Comparison) -> Result<Vec<PagePictures>> {
    with_artists(engine, versions, |mut artists, _| {
        let draw = |&page: &usize| {
            let sheets = artists.each_mut().map(|artist| artist.sheet(page));
            let media = sheets.iter().flatten().map(|sheet| sheet.media).reduce(Rect::union).unwrap_or_default();
            let pictures = sheets.map(|sheet| {
                sheet.map_or_else(String::new, |mut sheet| {
                    sheet.items.insert(0, DisplayItem::rect(sheet.media, Color::WHITE));
                    pack(&picture_svg(&Sheet { media, ..sheet }))
                })
            });
            let marks = comparison.marks.each_ref().map(|marks| marks.iter().filter(|mark| mark.page == page));
            PagePictures { page, pictures, marks: marks.map(|marks| marks.map(|mark| mark.rect()).collect()), media }
        };
        Ok(comparison.pages.iter().map(draw).collect())
    })
}
