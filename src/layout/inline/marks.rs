//! Marks that are repeated along a line: emphasis marks (CSS Text Decoration 3 §3) and leaders (CSS Content 3 §2.5).

use std::ops::Range;

use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

use super::paragraph::{Paragraph, ParagraphItem};
use super::stack::LineStack;
use crate::fragment::{InlineKind, Inserted, LogicalText};
use crate::geom::{LogicalPoint, Px};
use crate::layout::context::LayoutContext;
use crate::style::{LineSide, Style, TextOrientation};
use crate::text::{GlyphOrientation, GlyphRun};

/// No page is wide enough for more.
const MOST_LEADER_REPEATS: i64 = 4096;

/// Some of a leader's marks, and where they lie along the line.
pub struct LeaderRun {
    pub run: GlyphRun,
    pub span: Range<Px>,
}

/// The em box of a style's font, above and below its dominant baseline.
fn em_box(style: &Style) -> (Px, Px) {
    let size = style.font().size();
    let metrics = style.font().primary().metrics();
    let above = if style.has_central_baseline() {
        size / 2
    } else {
        size.scale(metrics.ascent.ratio(metrics.ascent + metrics.descent))
    };
    (above, size - above)
}

/// Where the em box of emphasis marks lies, from that baseline to the under side. They are half the text's size.
fn emphasis_band(style: &Style) -> Range<Px> {
    let (above, below) = em_box(style);
    let size = style.font().size() / 2;
    match style.emphasis_side() {
        LineSide::Over => -above - size..-above,
        LineSide::Under => below..below + size,
    }
}

impl LayoutContext<'_> {
    /// Makes room in the line for the marks of the box `owner`.
    pub(super) fn stack_emphasis(&self, owner: u32, stack: &mut LineStack) {
        if !stack.records[owner as usize..]
            .iter()
            .any(|record| record.kind == InlineKind::Emphasis && record.parent == owner)
        {
            let source = stack.records[owner as usize].source;
            let style = stack.records[owner as usize].style.clone();
            let band = emphasis_band(&style);
            stack.push(InlineKind::Emphasis, owner, (source, &style), (-band.start, band.end));
        }
    }

    /// One mark for each letter, centred on it.
    pub(super) fn emphasis_marks(&self, text: &LogicalText) -> Vec<LogicalText> {
        let (Some(mark), Some(root)) = (text.style.text_emphasis_style(), self.tree.root) else { return Vec::new() };
        let mut style = text
            .style
            .with_font_size(text.style.font().size() / 2, self.sources.styles.fonts())
            .inherit()
            .undecorated();
        style.set_color(text.style.text_emphasis_color());
        style.set_letter_spacing(Px::ZERO);
        if style.has_central_baseline() {
            style.set_text_orientation(TextOrientation::Upright);
        }
        let style: Style = style.into();
        let Some((run, inline_size)) = self.shape_inserted(mark, root, &style).pop() else { return Vec::new() };
        let mut block_offset = text.origin.block + emphasis_band(&text.style).start + em_box(&style).0;
        if style.has_central_baseline() {
            block_offset += run.font.metrics().central() - text.run.font.metrics().central();
        }
        let is_combined = matches!(text.run.orientation, GlyphOrientation::Combined(_));
        let marks = text.run.positioned().filter_map(|glyph| {
            let (cluster, letter) = text.run.cluster(glyph.index);
            use GeneralCategoryGroup::{Other, Punctuation, Separator};
            let takes_mark = cluster.start == glyph.index
                && !matches!(letter.chars().next()?.general_category_group(), Separator | Punctuation | Other);
            let own = text.run.glyphs()[glyph.index];
            let takes_mark = if is_combined { own.advance() > Px::ZERO } else { takes_mark };
            let pen = glyph.x - Px::new(f64::from(own.offset.0) * text.run.font.scale());
            let advance = text.run.glyphs()[cluster].iter().map(|glyph| glyph.advance()).sum::<Px>()
                - text.style.letter_spacing();
            let origin = LogicalPoint::new(text.origin.inline + pen + (advance - inline_size) / 2, block_offset);
            takes_mark.then(|| LogicalText {
                style: style.clone(),
                origin,
                advance: inline_size,
                run: run.clone(),
                inserted: Some(Inserted::Emphasis),
                ..text.clone()
            })
        });
        marks.collect()
    }

    /// The runs that fill `span`. Positions count from the block's edge, so that the marks of all its lines align.
    pub(super) fn leader(&self, paragraph: &Paragraph, item: &ParagraphItem, span: Range<Px>) -> Vec<LeaderRun> {
        let pattern = paragraph.leader_pattern(item);
        let step = self.inserted_advance(&pattern.repeat(2), item) - self.inserted_advance(pattern, item);
        if step <= Px::ZERO {
            return Vec::new();
        }
        let mut inline_offset = span.start + Px::from_units((-span.start).units().rem_euclid(step.units()));
        let count = ((span.end - inline_offset).units() / step.units()).clamp(0, MOST_LEADER_REPEATS);
        let mut runs = Vec::new();
        for (run, inline_size) in self.shape_inserted(&pattern.repeat(count as usize), item.id, item.style) {
            runs.push(LeaderRun { run, span: inline_offset..inline_offset + inline_size });
            inline_offset += inline_size;
        }
        runs
    }
}
