//! Short texts in the built-in sans-serif, for legends, labels and figures.

use std::sync::{Arc, LazyLock};

use crate::display::{Color, DisplayItem, DisplayText};
use crate::font::{DocumentFonts, Family, FontChain, FontLibrary, FontRequest, Generic};
use crate::geom::{Point, Px};
use crate::options::Options;
use crate::text::{GlyphRun, TextSetting, set_line};

static FONTS: LazyLock<DocumentFonts> = LazyLock::new(|| {
    let library = FontLibrary::new(&Options { system_fonts: false, ..Options::default() });
    DocumentFonts::new(&library.expect("there is no folder to fail on"), Vec::new(), Arc::default())
});

/// One line of text, shaped.
#[derive(Clone)]
pub struct Lettering {
    runs: Vec<(GlyphRun, Px)>,
    pub width: Px,
}

impl Lettering {
    pub fn new(text: &str, size: i32) -> Lettering {
        Lettering::weighted(text, size, 400)
    }

    pub fn bold(text: &str, size: i32) -> Lettering {
        Lettering::weighted(text, size, 700)
    }

    fn weighted(text: &str, size: i32, weight: u16) -> Lettering {
        let families = vec![Family::Generic(Generic::SansSerif)];
        Lettering::in_font(
            text,
            &FONTS.resolve(&FontRequest { families, size: Px::whole(size), weight, ..FontRequest::default() }),
        )
    }

    pub fn in_font(text: &str, chain: &FontChain) -> Lettering {
        Lettering::of_runs(set_line(text, chain, TextSetting::Horizontal))
    }

    /// Each run has its width.
    pub fn of_runs(runs: Vec<(GlyphRun, Px)>) -> Lettering {
        Lettering { width: runs.iter().map(|run| run.1).sum(), runs }
    }

    /// Text that is no part of the document: it cannot be selected or found.
    pub fn draw(&self, origin: Point, color: Color, items: &mut Vec<DisplayItem>) {
        self.put(origin, color, false, items);
    }

    /// Text that can be selected.
    pub fn write(&self, origin: Point, color: Color, items: &mut Vec<DisplayItem>) {
        self.put(origin, color, true, items);
    }

    fn put(&self, mut origin: Point, color: Color, copyable: bool, items: &mut Vec<DisplayItem>) {
        for &(ref run, width) in &self.runs {
            items.push(DisplayItem::Text(DisplayText {
                copyable,
                ..DisplayText::new(run.clone(), origin, width, color)
            }));
            origin.x += width;
        }
    }
}
