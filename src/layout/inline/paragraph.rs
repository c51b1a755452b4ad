//! An inline formatting context, ready to be broken into lines: its text is processed and shaped, and its break
//! opportunities are known.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ruby::Ruby;
use crate::boxes::{BoxContent, BoxId, InlineContent};
use crate::font::Font;
use crate::geom::Px;
use crate::layout::Layout;
use crate::style::Style;
use crate::text::{Glyph, GlyphOrientation, ShapedText};

/// The `parent` of an item in the root inline box.
pub const ROOT: u32 = u32::MAX;

pub struct Paragraph<'a> {
    pub content: &'a InlineContent,
    /// The root inline box's.
    pub style: &'a Style,
    pub shaped: Arc<ShapedText>,
    pub items: Vec<ParagraphItem<'a>>,
    /// Where lines may end, in order. The last is the paragraph's end.
    pub stops: Vec<LineStop>,
    /// Under `unicode-bidi: plaintext`, where each bidi paragraph starts and whether it runs right to left.
    pub directions: Vec<(u32, bool)>,
    pub features: ParagraphFeatures,
    /// The glyphs whose advances include the thin space of `text-autospace`, in order, each with its size.
    pub thin_spaces: Vec<(u32, Px)>,
    pub ruby: Option<Box<Ruby>>,
}

/// What few paragraphs have, so that the others need not look for it.
#[derive(Clone, Copy, Default)]
pub struct ParagraphFeatures {
    pub floats: bool,
    pub tabs: bool,
    pub bidi: bool,
    pub cloned_edges: bool,
    pub page_text: bool,
    pub footnote_numbers: bool,
    pub ruby: bool,
}

#[derive(Clone)]
pub struct ParagraphItem<'a> {
    pub kind: ParagraphItemKind,
    /// Its own box. For text, the box around it.
    pub id: BoxId,
    pub style: &'a Style,
    /// The index of the `Open` item that it lies in. A `Close` item lies in its own.
    pub parent: u32,
    /// The index of the inline item that it was made from.
    pub origin: u32,
    pub level: u8,
    pub text: Range<u32>,
    pub glyphs: Range<u32>,
    pub font: Option<Font>,
    /// Before shaping it only says whether the text is combined.
    pub orientation: GlyphOrientation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParagraphItemKind {
    Text,
    Tab,
    Newline,
    Break,
    Leader,
    Open(InlineEdge),
    Close(InlineEdge),
    Atomic,
    Float,
    Positioned,
}

/// What an inline box has at one end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InlineEdge {
    /// A block splits the box here.
    Cut,
    Bare,
    /// It has a margin, a border or padding here.
    Spaced,
}

impl ParagraphItemKind {
    /// Whether white space and break opportunities on both sides of it count as adjacent.
    pub fn is_transparent(self) -> bool {
        matches!(
            self,
            ParagraphItemKind::Open(_)
                | ParagraphItemKind::Close(_)
                | ParagraphItemKind::Float
                | ParagraphItemKind::Positioned
        )
    }
}

/// A place before an item or between its glyphs. `glyph` counts through the whole paragraph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cursor {
    pub item: u32,
    pub glyph: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct LineStop {
    pub at: Cursor,
    pub ending: Ending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Wrap,
    Hyphen,
    Forced,
}

/// Where a paragraph goes on. It stays true when text that depends on the page changes.
#[derive(Clone, Copy, Debug, Default)]
pub struct ParagraphPosition {
    pub origin: u32,
    /// In bytes of processed text.
    pub offset: u32,
    /// The floats before this inline item are placed.
    pub next_float: u32,
}

impl ParagraphItem<'_> {
    pub fn is_combined(&self) -> bool {
        matches!(self.orientation, GlyphOrientation::Combined(_))
    }
}

impl<'a> Paragraph<'a> {
    pub fn end(&self) -> Cursor {
        Cursor { item: self.items.len() as u32, glyph: self.shaped.glyphs.len() as u32 }
    }

    pub fn glyphs(&self, range: &Range<u32>) -> &[Glyph] {
        self.shaped.glyphs.get(range.start as usize..range.end as usize).unwrap_or(&[])
    }

    pub fn advance_of(&self, glyphs: &Range<u32>) -> Px {
        // An advance has 48 bits, so a block's sum cannot overflow.
        let block = |block: &[Glyph]| Px::from_units(block.iter().map(|glyph| glyph.advance().units()).sum());
        self.glyphs(glyphs).chunks(1 << 14).map(block).sum()
    }

    /// The first character of a glyph's cluster.
    pub fn char_of(&self, glyph: u32) -> Option<char> {
        self.shaped.text.get(self.shaped.glyphs.get(glyph as usize)?.cluster as usize..)?.chars().next()
    }

    /// The items that lie between two cursors wholly or in part, each with its index and the glyphs that do.
    pub fn between(
        &self,
        from: Cursor,
        to: Cursor,
    ) -> impl DoubleEndedIterator<Item = (u32, &ParagraphItem<'a>, Range<u32>)> {
        let is_inside = self.items.get(to.item as usize).is_some_and(|item| item.glyphs.start < to.glyph);
        (from.item..to.item + u32::from(is_inside)).map(move |index| {
            let item = &self.items[index as usize];
            (index, item, item.glyphs.start.max(from.glyph)..item.glyphs.end.min(to.glyph))
        })
    }

    /// The inline boxes that are open at a cursor, innermost first, by their `Open` items.
    pub fn open_at(&self, at: Cursor) -> impl Iterator<Item = &ParagraphItem<'a>> {
        let parent = |item: &ParagraphItem| self.items.get(item.parent as usize);
        std::iter::successors(self.items.get(at.item as usize).and_then(parent), move |item| parent(item))
    }

    /// The index of the first stop after a cursor.
    pub fn stop_after(&self, at: Cursor) -> usize {
        self.stops.partition_point(|stop| stop.at <= at).min(self.stops.len() - 1)
    }

    /// Where the text of an item's glyph starts. Past its last glyph, where the item's text ends.
    pub fn offset_in(&self, item: &ParagraphItem, glyph: u32) -> u32 {
        if item.glyphs.contains(&glyph) { self.shaped.glyphs[glyph as usize].cluster } else { item.text.end }
    }

    pub fn is_rtl_at(&self, at: Cursor) -> bool {
        let offset = self.items.get(at.item as usize).map_or(0, |item| item.text.start);
        let found = self.directions.partition_point(|&(start, _)| start <= offset).checked_sub(1);
        found.map_or(self.style.is_rtl(), |index| self.directions[index].1)
    }

    /// The items made from one inline item, or an empty range before those that follow it.
    fn made_from(&self, origin: u32) -> Range<usize> {
        self.items.partition_point(|item| item.origin < origin)
            ..self.items.partition_point(|item| item.origin <= origin)
    }

    fn text_of(&self, origin: u32) -> &str {
        let items = &self.items[self.made_from(origin)];
        let range =
            items.first().zip(items.last()).map(|(first, last)| first.text.start as usize..last.text.end as usize);
        range.and_then(|range| self.shaped.text.get(range)).unwrap_or("")
    }

    pub fn position(&self, at: Cursor, next_float: u32) -> ParagraphPosition {
        let Some(item) = self.items.get(at.item as usize) else {
            return ParagraphPosition { origin: u32::MAX, offset: 0, next_float };
        };
        let here = if at.glyph > item.glyphs.start { self.offset_in(item, at.glyph) } else { item.text.start };
        let start = self.items[self.made_from(item.origin).start].text.start;
        ParagraphPosition { origin: item.origin, offset: here.saturating_sub(start), next_float }
    }

    pub fn cursor(&self, position: ParagraphPosition) -> Cursor {
        let made = self.made_from(position.origin);
        let items = &self.items[made.clone()];
        let target = items.first().map_or(0, |first| first.text.start + position.offset);
        let index = made.start + items.partition_point(|item| position.offset > 0 && item.text.end <= target);
        let Some(item) = self.items.get(index) else { return self.end() };
        let before = self.glyphs(&item.glyphs).partition_point(|glyph| made.contains(&index) && glyph.cluster < target);
        Cursor { item: index as u32, glyph: item.glyphs.start + before as u32 }
    }

    /// The place that `at` is in the same content under `::first-line`, where letters may have another case.
    pub fn cursor_from(&self, first_line: &Paragraph, at: Cursor) -> Cursor {
        let mut position = first_line.position(at, 0);
        let capitals = |c: char| c.to_uppercase().len();
        let mut left: usize = first_line
            .text_of(position.origin)
            .get(..position.offset as usize)
            .unwrap_or("")
            .chars()
            .map(capitals)
            .sum();
        let passed = self.text_of(position.origin).chars().take_while(|&c| {
            let had = left;
            left = left.saturating_sub(capitals(c));
            had > 0
        });
        position.offset = passed.map(|c| c.len_utf8() as u32).sum();
        self.cursor(position)
    }
}

/// Paragraphs that have been prepared and will be needed again.
#[derive(Default)]
pub struct Paragraphs<'a> {
    kept: FxHashMap<BoxId, Rc<Paragraph<'a>>>,
    /// Those that the current page has set to their end.
    finished: Vec<BoxId>,
    /// Those whose text depends on the page.
    changing: Vec<BoxId>,
    /// Those that show the number of a footnote.
    numbered: Vec<BoxId>,
}

impl Paragraphs<'_> {
    /// A long table measures all its cells first. Past this many, preparing them again is cheaper than the memory.
    const MOST_MEASURED: usize = 1024;

    pub fn has_room(&self) -> bool {
        self.kept.len() < Self::MOST_MEASURED
    }

    pub fn finish(&mut self, id: BoxId) {
        self.finished.push(id);
    }

    pub fn turn_page(&mut self) {
        for id in self.finished.drain(..) {
            self.kept.remove(&id);
        }
        self.forget_page_text();
    }

    /// Called only when a number changes. Doing so on every page would prepare a long paragraph once for each.
    pub fn forget_footnote_numbers(&mut self) {
        for id in self.numbered.drain(..) {
            self.kept.remove(&id);
        }
    }

    pub fn forget_page_text(&mut self) {
        for id in self.changing.drain(..) {
            self.kept.remove(&id);
        }
    }
}

impl<'a> Layout<'a> {
    /// The paragraph of a box that holds inline content. `to_set` is false if it will only be measured.
    pub(super) fn paragraph(&mut self, id: BoxId, to_set: bool) -> Option<Rc<Paragraph<'a>>> {
        if let Some(paragraph) = self.caches.paragraphs.kept.get(&id) {
            return Some(paragraph.clone());
        }
        let paragraph = Rc::new(self.prepare(id, false)?);
        if to_set || self.caches.paragraphs.has_room() {
            self.caches.paragraphs.kept.insert(id, paragraph.clone());
            if paragraph.features.page_text {
                self.caches.paragraphs.changing.push(id);
            }
            if paragraph.features.footnote_numbers {
                self.caches.paragraphs.numbered.push(id);
            }
        }
        Some(paragraph)
    }

    /// The same content in the styles of `::first-line`, if it has any.
    pub(super) fn first_line_paragraph(&mut self, id: BoxId, paragraph: &Paragraph) -> Option<Paragraph<'a>> {
        if paragraph.content.first_line.is_empty() { None } else { self.prepare(id, true) }
    }

    fn prepare(&mut self, id: BoxId, first_line: bool) -> Option<Paragraph<'a>> {
        let BoxContent::Inline(content) = &self.context.tree[id].content else { return None };
        let mut collected = self.context.collect(id, content, first_line);
        let directions = super::bidi::resolve(&mut collected);
        let (mut glyphs, items) = self.context.shape_items(&collected.text, collected.items);
        let thin_spaces = super::autospace::insert(&items, &collected.text, &mut glyphs);
        let mut paragraph = Paragraph {
            content,
            style: collected.style,
            shaped: Arc::new(ShapedText { text: collected.text, glyphs }),
            items,
            stops: Vec::new(),
            directions,
            features: collected.features,
            thin_spaces,
            ruby: None,
        };
        paragraph.stops = self.context.stops(&paragraph, collected.opportunities);
        if paragraph.features.ruby {
            self.make_room_for_ruby(&mut paragraph);
        }
        Some(paragraph)
    }
}
