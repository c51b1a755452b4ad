//! Upper bounds for the intrinsic widths of plain text. Few cells of a long table widen their column, and for the
//! others these spare preparing a paragraph only to measure it.

use super::shaping::request;
use crate::boxes::{BoxContent, BoxId, InlineItem};
use crate::geom::{Px, WritingMode};
use crate::layout::Layout;
use crate::layout::intrinsic::ContentSizes;
use crate::style::{ComputedStyle, Hyphens, TextTransform};
use crate::text::{beyond_ascii, is_latin_or_punctuation, parts_plain_words, shape};

/// Whether its text is set as it stands, and wraps between words.
fn is_plain(style: &ComputedStyle) -> bool {
    style.wraps()
        && style.white_space_collapse().collapses_spaces()
        && (style.writing_mode(), style.is_rtl()) == (WritingMode::default(), false)
        && (style.letter_spacing(), style.word_spacing()) == (Px::ZERO, Px::ZERO)
        && style.text_transform() == TextTransform::NONE
        && style.text_indent().length.resolve(Px::ZERO) == Px::ZERO
        && style.hyphens() != Hyphens::Auto
        && !(style.contain().size || style.contain().inline_size)
        && style.font().primary_sets_ascii()
}

impl Layout<'_> {
    /// None unless the box holds one plain text, and its paragraph would not be kept if it were prepared now.
    pub(in crate::layout) fn content_size_bounds(&mut self, id: BoxId) -> Option<ContentSizes> {
        let block = &self.context.tree[id];
        let BoxContent::Inline(content) = &block.content else { return None };
        let [InlineItem::Text(text)] = &content.items[..] else { return None };
        if self.caches.paragraphs.has_room() || !content.first_line.is_empty() || !is_plain(&block.style) {
            return None;
        }
        let text = text.as_str(self.context.sources.dom).trim_matches([' ', '\n', '\t']);
        let is_set = |c: char| is_latin_or_punctuation(c) && block.style.font().primary_sets(c);
        if text.contains("  ") || !beyond_ascii(text).all(is_set) {
            return None;
        }
        let (glyphs, runs) = &mut self.caches.shaped;
        glyphs.clear();
        runs.clear();
        shape(&request(text, 0..text.len(), &block.style, false), glyphs, runs, &mut Vec::new());
        let mut bounds = ContentSizes::default();
        let is_one_word = |before: u32, own: u32| before == own || !parts_plain_words(text.as_bytes(), own as usize);
        for word in glyphs.chunk_by(|before, own| is_one_word(before.cluster, own.cluster)) {
            let width: Px = word.iter().map(|glyph| glyph.advance().non_negative()).sum();
            bounds = ContentSizes { min: bounds.min.max(width), max: bounds.max + width };
        }
        Some(bounds)
    }
}
