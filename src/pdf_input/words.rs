//! Glyphs to words. A PDF need not hold its spaces, so a gap ends a word too.

use hayro_interpret::font::{Glyph, GlyphRun};
use hayro_interpret::hayro_cmap::{BfString, WritingMode};
use kurbo::{Affine, Point, Vec2};
use unicode_bidi::{BidiClass, bidi_class};

use super::Word;
use crate::geom::{Px, Rect};

/// Glyph space has so many units to the em.
const EM: f64 = 1000.0;
/// The share of the em that is taken to lie below the baseline.
const DESCENT: f64 = 0.2;
/// In em: the gap that ends a word, and how far a glyph may go back or aside and still be part of it.
const WORD_GAP: f64 = 0.15;
const STRAY: f64 = 0.5;
/// In em. Wider gaps between all glyphs of a run are spaces, and narrower ones are tracking.
const MOST_TRACKING: f64 = 0.3;

/// A glyph on the page, or the glyphs of one `ActualText`.
struct GlyphCluster {
    text: String,
    bounds: kurbo::Rect,
    start: Point,
    end: Point,
    /// One em in the direction of writing.
    along: Vec2,
}

impl GlyphCluster {
    /// How far it lies from the end of `before`, in em: along the line, and across it.
    fn offset(&self, before: &GlyphCluster) -> (f64, f64) {
        let step = self.start - before.end;
        let em = before.along.hypot2();
        (step.dot(before.along) / em, step.cross(before.along) / em)
    }

    fn append(&mut self, next: &GlyphCluster) {
        self.text += &next.text;
        self.bounds = self.bounds.union(next.bounds);
        // A mark may be drawn back over its letter.
        if (next.end - self.end).dot(self.along) > 0.0 {
            self.end = next.end;
        }
    }
}

#[derive(Default)]
pub struct WordGatherer {
    finished: Vec<Word>,
    current: Option<GlyphCluster>,
    /// Where the last run began, and its length. Text that is filled and stroked comes twice.
    last_run: Option<(Point, usize)>,
    /// How many marked-content sequences are open.
    depth: usize,
    /// The outermost of them that states its text.
    span: Option<ActualTextSpan>,
}

struct ActualTextSpan {
    depth: usize,
    text: String,
    /// Those drawn so far.
    glyphs: Option<GlyphCluster>,
}

impl WordGatherer {
    pub fn add(&mut self, run: &GlyphRun, transform: Affine) {
        let is_vertical = matches!(run.writing_mode(), WritingMode::Vertical);
        let each = run.glyphs().iter().map(|glyph| cluster(glyph, transform * glyph.transform(), is_vertical));
        let clusters: Vec<_> = each.collect();
        let this_run = clusters.first().map(|first| (first.start, clusters.len()));
        if std::mem::replace(&mut self.last_run, this_run) == this_run {
            return;
        }
        let least_gap = clusters.array_windows().map(|[before, next]| next.offset(before).0).fold(f64::MAX, f64::min);
        let tracking = if clusters.len() > 2 && least_gap < MOST_TRACKING { least_gap.max(0.0) } else { 0.0 };
        for cluster in clusters {
            match &mut self.span {
                Some(ActualTextSpan { glyphs: Some(glyphs), .. }) => glyphs.append(&cluster),
                Some(span) => span.glyphs = Some(cluster),
                None => self.push(cluster, tracking),
            }
        }
    }

    pub fn begin_span(&mut self, actual_text: Option<String>) {
        self.depth += 1;
        if self.span.is_none() {
            self.span = actual_text.map(|text| ActualTextSpan { depth: self.depth, text, glyphs: None });
        }
    }

    pub fn end_span(&mut self) {
        if let Some(ActualTextSpan { text, glyphs: Some(glyphs), .. }) =
            self.span.take_if(|span| span.depth == self.depth)
        {
            self.push(GlyphCluster { text, ..glyphs }, 0.0);
        }
        self.depth = self.depth.saturating_sub(1);
    }

    fn push(&mut self, cluster: GlyphCluster, tracking: f64) {
        if !cluster.text.is_empty() && cluster.text.trim().is_empty() {
            return self.end_word();
        }
        if let Some(word) = &mut self.current {
            let (along, across) = cluster.offset(word);
            if (-2.0 * STRAY..WORD_GAP + tracking).contains(&along) && across.abs() < STRAY {
                return word.append(&cluster);
            }
        }
        self.end_word();
        self.current = Some(cluster);
    }

    fn end_word(&mut self) {
        let Some(GlyphCluster { mut text, bounds, .. }) = self.current.take().filter(|word| !word.text.is_empty())
        else {
            return;
        };
        // Glyphs are drawn from the left, whichever way they are read.
        if text.chars().any(|c| matches!(bidi_class(c), BidiClass::R | BidiClass::AL)) {
            text = text.chars().rev().collect();
        }
        let [left, top, right, bottom] = [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(Px::new);
        self.finished.push(Word { text, rect: Rect::from_edges(left, top, right, bottom) });
    }

    pub fn finish(mut self) -> Vec<Word> {
        self.end_word();
        self.finished
    }
}

fn cluster(glyph: &Glyph, to_page: Affine, is_vertical: bool) -> GlyphCluster {
    let advance = match glyph {
        Glyph::Outline(own) => own.advance_width(),
        Glyph::Type3(own) => own.advance_width(),
    };
    let advance = advance.map_or(EM / 2.0, f64::from);
    let text = match glyph.as_unicode() {
        Some(BfString::Char(c)) => c.into(),
        Some(BfString::String(text)) => text,
        None => char::REPLACEMENT_CHARACTER.into(),
    };
    let bounds = to_page.transform_rect_bbox(kurbo::Rect::new(0.0, -DESCENT * EM, advance, (1.0 - DESCENT) * EM));
    let (end, em) = if is_vertical { ((0.0, -EM), (0.0, -EM)) } else { ((advance, 0.0), (EM, 0.0)) };
    let start = to_page * Point::ZERO;
    GlyphCluster { text, bounds, start, end: to_page * Point::from(end), along: to_page * Point::from(em) - start }
}
