//! Line boxes, with the record of how each was stacked.

use smallvec::SmallVec;

use super::{Axes, Fragment, Physical, RowRecord, Source};
use crate::font::Font;
use crate::geom::{LineAxes, LogicalPoint, Point, Px, Rect, WritingMode};
use crate::style::Style;
use crate::text::GlyphRun;

/// A line box. Lines that count as empty (CSS 2.1 §9.4.2) have none.
///
/// Its baseline and its records are line-relative: top, above and height mean line-over and block size in every
/// writing mode (CSS Writing Modes 4 §6.3).
#[derive(Clone, Debug)]
pub struct LineFragment<A: Axes = Physical> {
    pub rect: A::Rect,
    /// That of its block.
    pub mode: WritingMode,
    /// The root inline box's baseline, below the line's top.
    pub baseline: Px,
    /// Every box that took part in stacking, in logical order, parents first. The first is the root inline box.
    pub records: SmallVec<[InlineRecord; 1]>,
    /// The index of the record that sets the line's top edge.
    pub top: u32,
    /// The index of the record that sets the line's bottom edge.
    pub bottom: u32,
    /// The room that `line-height-step`, `line-snap` or a list marker adds above the stacked boxes, and below them.
    pub added: (Px, Px),
    /// The part of that room which is for `line-snap`. It lies at the block-start edge.
    pub snapped: Px,
    pub portion: Portion,
    /// Set if it is a row of an Emacs buffer.
    pub row: Option<Box<RowRecord>>,
    /// Text, inline boxes and atomic inlines from left to right, and boxes positioned from this line.
    pub children: Vec<Fragment<A>>,
}

/// How much of its paragraph a line holds. The shares of all the paragraph's lines add up to [`Portion::WHOLE`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Portion {
    /// The index of the paragraph's box in the box tree.
    pub paragraph: u32,
    pub share: u64,
}

impl Portion {
    /// It is odd, so that no number of copies of a paragraph wraps round to it.
    pub const WHOLE: u64 = (1 << 62) - 1;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InlineKind {
    /// The root inline box, whose font and `line-height` are the strut's.
    Root,
    /// A non-replaced inline box.
    Inline,
    /// The glyphs that its parent takes from a fallback font. They count under `line-height: normal` only.
    Fallback,
    /// A replaced element. It takes part by its margin box.
    Replaced,
    /// An inline-block, inline table or the like. It takes part by its margin box.
    Atomic,
    /// The emphasis marks of its parent's text.
    Emphasis,
    /// A ruby annotation of its parent. It takes part by its em box, which lies wholly to one side of the baseline.
    Annotation,
}

/// One box's part in a line's height (CSS 2.1 §10.8). Positions are relative to the line box, before relative
/// positioning.
#[derive(Clone, Debug)]
pub struct InlineRecord {
    pub kind: InlineKind,
    pub source: Source,
    pub style: Style,
    /// The index of the box that it is aligned in. The root's is its own.
    pub parent: u32,
    pub font: Font,
    /// The extent of its content along the line; for an atomic inline, of its margin box.
    pub inline_offset: Px,
    pub inline_size: Px,
    pub baseline: Px,
    /// How far `vertical-align` lowers its baseline below its parent's.
    pub shift: Px,
    /// A and D: the content area above and below the baseline; for an atomic inline, the margin box.
    pub ascent: Px,
    pub descent: Px,
    /// The half-leadings, which may be negative. They differ by rounding only.
    pub leading_above: Px,
    pub leading_below: Px,
    /// False if the line's height ignores it: a box with no text in quirks mode, or a fallback font under a set
    /// `line-height`.
    pub counts: bool,
}

impl InlineRecord {
    /// Whether it takes part by its margin box.
    pub fn is_atomic(&self) -> bool {
        matches!(self.kind, InlineKind::Replaced | InlineKind::Atomic)
    }

    /// Where its glyphs stand. It is not `baseline` in a line that is aligned by central baselines.
    pub fn alphabetic_baseline(&self) -> Px {
        self.content_top() + self.font.metrics().ascent
    }

    pub fn box_height(&self) -> Px {
        self.box_bottom() - self.box_top()
    }

    /// From the top down: its box's edge, its content area's, its baseline, and the two lower edges.
    pub fn levels(&self) -> [Px; 5] {
        [self.box_top(), self.content_top(), self.baseline, self.content_bottom(), self.box_bottom()]
    }

    pub fn content_top(&self) -> Px {
        self.baseline - self.ascent
    }

    pub fn content_bottom(&self) -> Px {
        self.baseline + self.descent
    }

    pub fn box_top(&self) -> Px {
        self.content_top() - self.leading_above
    }

    pub fn box_bottom(&self) -> Px {
        self.content_bottom() + self.leading_below
    }
}

impl LineFragment {
    /// Its block size.
    pub fn height(&self) -> Px {
        self.mode.logical_size(self.rect.size()).block
    }

    /// Its inline size.
    pub fn length(&self) -> Px {
        self.mode.logical_size(self.rect.size()).inline
    }

    /// How line-relative positions lie on the page, if the line box's corner is at `origin`.
    pub fn axes(&self, origin: Point) -> LineAxes {
        let mode = self.mode.line_relative();
        LineAxes { mode, origin: origin + mode.physical_point(LogicalPoint::ZERO, self.rect.size()) }
    }
    /// How far content areas reach above the line box, and below it.
    pub fn bleed(&self) -> (Px, Px) {
        self.records.iter().filter(|record| record.counts).fold((Px::ZERO, Px::ZERO), |(above, below), record| {
            (above.max(-record.content_top()), below.max(record.content_bottom() - self.height()))
        })
    }

    /// The line's own text in logical order, without that of the lines nested in its atomic inlines.
    pub fn text(&self) -> String {
        self.texts().iter().map(|text| text.run.text()).collect()
    }

    /// The runs of that text.
    pub fn texts(&self) -> Vec<&TextFragment> {
        fn collect<'a>(fragments: &'a [Fragment], runs: &mut Vec<&'a TextFragment>) {
            for fragment in fragments {
                match fragment {
                    Fragment::Text(text) if text.inserted != Some(Inserted::Emphasis) => runs.push(text),
                    Fragment::Box(inline) if inline.kind == super::BoxKind::Inline => collect(&inline.children, runs),
                    _ => {}
                }
            }
        }
        let mut runs = Vec::new();
        collect(&self.children, &mut runs);
        runs.sort_by_key(|text| text.order);
        runs
    }
}

/// Glyphs of one font and one direction.
#[derive(Clone, Debug)]
pub struct TextFragment<A: Axes = Physical> {
    /// The element whose text it is.
    pub source: Source,
    pub style: Style,
    /// That of its line.
    pub mode: WritingMode,
    /// The line-left end of its alphabetic baseline.
    pub origin: A::Point,
    pub advance: Px,
    /// Sorting a line's text by this gives logical order.
    pub order: u32,
    pub run: GlyphRun,
    /// None for the document's own text.
    pub inserted: Option<Inserted>,
}

impl TextFragment {
    /// From its font's ascent to its descent, in the terms of its run.
    pub fn content_area(&self) -> Rect {
        let metrics = self.run.font.metrics();
        Rect::new(Px::ZERO, -metrics.ascent, self.advance, metrics.ascent + metrics.descent)
    }
    /// How positions in its run lie on the page, if its own origin is at `origin`.
    pub fn axes(&self, origin: Point) -> LineAxes {
        LineAxes { mode: self.mode.line_relative(), origin }
    }
}

/// Text that layout adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inserted {
    Hyphen,
    Ellipsis,
    Leader,
    Emphasis,
}
