//! Glyphs for a paragraph's items. Text is shaped across the edges of inline boxes that do not disturb it
//! (CSS Text 3 §7.3).

use std::ops::Range;

use smallvec::SmallVec;

use super::paragraph::{InlineEdge, ParagraphItem, ParagraphItemKind, ROOT};
use crate::boxes::BoxId;
use crate::geom::Px;
use crate::layout::context::LayoutContext;
use crate::style::{ComputedStyle, TextSpacingTrim, VerticalAlign};
use crate::text::{
    FontRun, Glyph, GlyphRun, ShapeRequest, TextSetting, is_cursive, measured, missing_glyph, shape, trim_punctuation,
};

pub(super) fn request<'r>(text: &'r str, range: Range<usize>, style: &'r ComputedStyle, rtl: bool) -> ShapeRequest<'r> {
    ShapeRequest {
        chain: style.font(),
        text,
        range,
        rtl,
        ligatures: style.letter_spacing() == Px::ZERO,
        setting: style.setting(),
    }
}

/// Where the text that is shaped together with the first of `items` ends.
fn shaped_until(items: &[ParagraphItem]) -> u32 {
    let first = &items[0];
    let joins = |item: &&ParagraphItem| match item.kind {
        _ if first.kind == ParagraphItemKind::Tab || first.is_combined() || item.is_combined() => false,
        ParagraphItemKind::Text => {
            item.level == first.level
                && item.style.text_orientation() == first.style.text_orientation()
                && item.style.font() == first.style.font()
                && (item.style.letter_spacing() == Px::ZERO) == (first.style.letter_spacing() == Px::ZERO)
        }
        ParagraphItemKind::Open(edge) | ParagraphItemKind::Close(edge) => {
            edge != InlineEdge::Spaced && *item.style.vertical_align() == VerticalAlign::Baseline
        }
        ParagraphItemKind::Float | ParagraphItemKind::Positioned => true,
        _ => false,
    };
    items[1..].iter().take_while(joins).last().unwrap_or(first).text.end
}

/// Adds `letter-spacing` after each cluster and `word-spacing` after each word separator (§8).
fn add_spacing(glyphs: &mut [Glyph], text: &str, style: &ComputedStyle) {
    let (letter, word) = (style.letter_spacing(), style.word_spacing());
    if (letter, word) == (Px::ZERO, Px::ZERO) {
        return;
    }
    for cluster in glyphs.chunk_by_mut(|a, b| a.cluster == b.cluster) {
        let Some(last) = cluster.iter_mut().rfind(|glyph| glyph.id != Glyph::INVISIBLE) else { continue };
        let added = match text.get(last.cluster as usize..).and_then(|rest| rest.chars().next()) {
            Some(' ' | '\u{a0}') => letter + word,
            // Spacing would pull cursive letters apart (§8.2.1).
            Some(c) if is_cursive(c) => Px::ZERO,
            _ => letter,
        };
        last.set_advance(last.advance() + added);
    }
}

impl<'a> LayoutContext<'a> {
    /// Shapes the text, and splits each text item where its font or its orientation changes.
    pub(super) fn shape_items(
        &self,
        text: &str,
        items: Vec<ParagraphItem<'a>>,
    ) -> (Vec<Glyph>, Vec<ParagraphItem<'a>>) {
        let mut glyphs = Vec::with_capacity(text.len());
        let mut out: Vec<ParagraphItem> = Vec::with_capacity(items.len());
        let mut moved = SmallVec::<[u32; 16]>::new();
        let mut runs = Vec::<FontRun>::new();
        let mut run = 0;
        // The text is shaped up to `shaped`, and its glyphs are given to items up to `given`.
        let mut shaped = 0;
        let mut given = 0;
        for (index, item) in items.iter().enumerate() {
            moved.push(out.len() as u32);
            let parent = moved.get(item.parent as usize).copied().unwrap_or(ROOT);
            if !matches!(item.kind, ParagraphItemKind::Text | ParagraphItemKind::Tab) {
                out.push(ParagraphItem { parent, glyphs: given..given, ..item.clone() });
                continue;
            }
            if item.text.end > shaped && !item.text.is_empty() {
                shaped = shaped_until(&items[index..]);
                let mut request =
                    request(text, item.text.start as usize..shaped as usize, item.style, item.level % 2 == 1);
                if item.is_combined() {
                    request.setting = TextSetting::Combined;
                }
                self.shape(&request, item.id, &mut glyphs, &mut runs);
            }
            let end = given + glyphs[given as usize..].partition_point(|glyph| glyph.cluster < item.text.end) as u32;
            let own = &mut glyphs[given as usize..end as usize];
            match item.kind {
                ParagraphItemKind::Tab => own.iter_mut().for_each(|glyph| glyph.set_advance(Px::ZERO)),
                _ if item.is_combined() => {
                    if let Some(last) = own.last_mut() {
                        last.set_advance(last.advance() + item.style.letter_spacing());
                    }
                }
                _ => add_spacing(own, text, item.style),
            }
            while given < end
                && let Some(own @ FontRun { font, glyphs: in_font, orientation }) = runs.get(run)
            {
                let until = in_font.end.clamp(given, end);
                if until > given {
                    if item.style.text_spacing_trim() == TextSpacingTrim::Normal && item.level % 2 == 0 {
                        trim_punctuation(&mut glyphs[given as usize..until as usize], text, own);
                    }
                    let offset = |glyph: u32| glyphs.get(glyph as usize).map_or(shaped, |glyph| glyph.cluster);
                    let text = offset(given)..offset(until);
                    let font = Some(font.clone());
                    out.push(ParagraphItem {
                        parent,
                        text,
                        glyphs: given..until,
                        font,
                        orientation: *orientation,
                        ..item.clone()
                    });
                }
                given = until;
                run += usize::from(in_font.end <= until);
            }
        }
        (glyphs, out)
    }

    /// Shapes text of the box `owner`, and warns of the glyphs that it lacks.
    fn shape(&self, request: &ShapeRequest, owner: BoxId, glyphs: &mut Vec<Glyph>, runs: &mut Vec<FontRun>) {
        let mut missing = Vec::new();
        shape(request, glyphs, runs, &mut missing);
        missing.into_iter().for_each(|c| self.warn("missing-glyph", owner, missing_glyph(c)));
    }

    /// Shapes text that layout adds, such as a hyphen. Gives each run with its width.
    pub(in crate::layout) fn shape_inserted(
        &self,
        text: &str,
        owner: BoxId,
        style: &ComputedStyle,
    ) -> SmallVec<[(GlyphRun, Px); 1]> {
        let (mut glyphs, mut runs) = (Vec::new(), Vec::new());
        self.shape(&request(text, 0..text.len(), style, false), owner, &mut glyphs, &mut runs);
        add_spacing(&mut glyphs, text, style);
        measured(text, glyphs, runs).collect()
    }

    pub(super) fn inserted_advance(&self, text: &str, item: &ParagraphItem) -> Px {
        self.shape_inserted(text, item.id, item.style).iter().map(|(_, inline_size)| *inline_size).sum()
    }
}
