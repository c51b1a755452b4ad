//! PDFs of any program, compared by their words and their pixels. They have no boxes or styles to go by.

mod pixels;
mod words;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::causes::{Cause, MOST_CAUSES, quote, spot};
use super::compare::{Comparison, page_count_change};
use super::snapshot::{GRAIN, PageRect};
use crate::diagnostic::{Diagnostic, Diagnostics, Error, Location, Result, count};
use crate::display::Sheet;
use crate::geom::{Px, Sides};
use crate::limits::Limits;
use crate::pdf_input::{DrawnPage, Pdf, PdfError};
use words::{Matching, PlacedWord};

/// How far a word's ink may reach past its rectangle.
const INK_MARGIN: Px = Px::whole(3);

pub struct Printed {
    pdf: Pdf,
    name: String,
    limits: Limits,
    omissions: Diagnostics,
}

fn unreadable(name: &str, cause: PdfError) -> Error {
    let code = if matches!(cause, PdfError::Limit { .. }) { "limit" } else { "read" };
    Error::new(code, Location::of_file(name), format!("cannot read it: {cause}"))
}

impl Printed {
    pub fn open(name: String, bytes: Arc<[u8]>, limits: &Limits) -> Result<Printed> {
        let pdf = Pdf::open(bytes).map_err(|cause| unreadable(&name, cause))?;
        Ok(Printed { pdf, name, limits: limits.clone(), omissions: Diagnostics::default() })
    }

    pub fn page_count(&self) -> usize {
        self.pdf.page_count()
    }

    /// About what could not be drawn so far.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.omissions.to_vec()
    }

    /// `None` if it has no such page.
    pub fn sheet(&self, page: usize) -> Option<Sheet> {
        self.pdf.draw(page, &self.limits).ok().map(|drawn| drawn.sheet)
    }

    fn draw(&self, page: usize) -> Result<DrawnPage> {
        self.pdf.draw(page, &self.limits).map_err(|cause| unreadable(&self.name, cause))
    }

    fn words(&self) -> Result<Vec<PlacedWord>> {
        let mut words = Vec::new();
        for page in 0..self.page_count() {
            let drawn = self.draw(page)?;
            for omission in drawn.omissions {
                let message = format!("in {} {omission}, so the comparison leaves that out", self.name);
                self.omissions.warn("unsupported-element", Location::of_file(&self.name), message);
            }
            words.extend(drawn.words.iter().filter_map(|word| PlacedWord::new(page, word)));
        }
        Ok(words)
    }
}

fn touch(a: &PageRect, b: &PageRect) -> bool {
    a.page == b.page && !a.rect().intersection(b.rect()).is_empty()
}

fn with_ink(frame: PageRect) -> PageRect {
    PageRect::of(frame.page, frame.rect().outset(Sides::all(INK_MARGIN)))
}

/// A cause, with what it touches in the old and in the new version.
struct Difference {
    what: String,
    marks: [Vec<PageRect>; 2],
}

/// What lies in `ignored` is not compared.
pub fn compare(versions: [&Printed; 2], tolerance: Px, mut ignored: Vec<PageRect>) -> Result<Comparison> {
    // Each program rounds the numbers that it writes.
    let tolerance = tolerance + GRAIN * 2;
    let mut words = [versions[0].words()?, versions[1].words()?];
    let masked = words.iter_mut().flat_map(|words| {
        words.extract_if(.., |word| ignored.iter().any(|frame| word.lies_in(frame))).collect::<Vec<_>>()
    });
    let masked: Vec<_> = masked.map(|word| with_ink(word.frame)).collect();
    ignored.extend(masked);

    let matching = Matching::new(&words, tolerance);
    let (mut differences, mut pages) = (matching.differences(), matching.pages());
    let counts = versions.map(Printed::page_count);
    let mut sizes = BTreeSet::new();
    for page in 0..counts[0].min(counts[1]) {
        let sheets = [versions[0].draw(page)?.sheet, versions[1].draw(page)?.sheet];
        let [was, is] = sheets.each_ref().map(|sheet| sheet.media.size());
        if (was.width - is.width).abs().max((was.height - is.height).abs()) > tolerance {
            sizes.insert(format!("the page size is {} {}, was {} {}", is.width, is.height, was.width, was.height));
            pages.insert(page);
        }
        let failed = |cause| Error::new("export", Location::of_file(&versions[1].name), cause);
        for patch in pixels::differing(&sheets, page, tolerance, &ignored).map_err(failed)? {
            pages.insert(page);
            if !matching.explains(&patch.frame) {
                let words = matching.text_in(&patch.frame);
                let subject = if words.is_empty() { "a picture, a line or a colour".into() } else { quote(&words) };
                let (x, y) = (patch.frame.x.round(), patch.frame.y.round());
                let what = format!("page {}: {subject} at {x} {y} looks different, {}", page + 1, patch.colors);
                differences.push(Difference { what, marks: [vec![patch.frame], vec![patch.frame]] });
            }
        }
    }
    pages.extend(counts[0].min(counts[1])..counts[0].max(counts[1]));

    let mut causes: Vec<_> = sizes.into_iter().map(Cause::plain).collect();
    let marks = [0, 1].map(|side| differences.iter().flat_map(|found| &found.marks[side]).copied().collect());
    let left = differences.len().saturating_sub(MOST_CAUSES);
    let tell = |Difference { what, marks }| Cause { spot: spot(&marks), ..Cause::plain(what) };
    causes.extend(differences.into_iter().take(MOST_CAUSES).map(tell));
    causes.extend((left > 0).then(|| Cause::plain(count(left, "more change"))));
    let mut effects: Vec<_> = matching.moves().into_iter().chain(page_count_change(counts)).collect();
    if causes.is_empty() {
        causes.extend(effects.pop().map(Cause::plain));
    }
    Ok(Comparison { causes, effects, marks, pages })
}
