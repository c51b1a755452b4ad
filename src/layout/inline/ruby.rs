//! Room for ruby (CSS Ruby 1 §3, §5). A base that is shorter than its annotation is widened once for its paragraph, and
//! the places where the pair may break are found. [`annotation`](super::annotation) sets each line's part.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use unicode_script::{Script, UnicodeScript};

use super::measure::Measure;
use super::paragraph::{Cursor, Ending, InlineEdge, Paragraph, ParagraphItem, ParagraphItemKind};
use crate::boxes::{BoxContent, BoxId, RubyAnnotation};
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::frame::ContainingBlock;
use crate::style::{RubyAlign, RubyOverhang};
use crate::text::is_cjk;

/// A pair no longer than this is kept whole, as a word would be. Both are in glyphs.
const SHORT_BASE: u32 = 4;
const SHORT_ANNOTATION: usize = 8;

#[derive(Default)]
pub struct Ruby {
    pub bases: FxHashMap<BoxId, LaidBase>,
    /// How far annotations overhang the text before their bases, by the first glyph; and after them, by the last.
    overhangs: [FxHashMap<u32, Px>; 2],
}

#[derive(Default)]
pub struct LaidBase {
    /// The room inside its start and its end.
    pub insets: [Px; 2],
    /// How far its annotation reaches past those, over the text beside it.
    pub overhangs: [Px; 2],
    /// Where it may break, in order, each with where its annotations then do.
    cuts: Vec<(Cursor, SmallVec<[Cursor; 2]>)>,
}

impl LaidBase {
    /// Where the annotation of this `level` breaks if the base does so at `at`.
    pub fn cut(&self, at: Cursor, level: usize) -> Cursor {
        self.cuts[..self.cuts.partition_point(|cut| cut.0 <= at)].last().map_or(Cursor::default(), |cut| cut.1[level])
    }
}

impl Ruby {
    pub fn inset(&self, item: &ParagraphItem) -> Px {
        match (item.kind, self.bases.get(&item.id)) {
            (ParagraphItemKind::Open(_), Some(base)) => base.insets[0],
            (ParagraphItemKind::Close(_), Some(base)) => base.insets[1],
            _ => Px::ZERO,
        }
    }
}

impl Paragraph<'_> {
    /// Nothing overhangs a line's start, so a base that comes first there needs this much more.
    #[inline]
    pub fn overhang_before(&self, start: Cursor) -> Px {
        self.ruby.as_ref().and_then(|ruby| ruby.overhangs[0].get(&start.glyph).copied()).unwrap_or_default()
    }

    /// The same for a line that ends with this glyph.
    #[inline]
    pub fn overhang_after(&self, last: Option<(&ParagraphItem, u32)>) -> Px {
        self.ruby.as_ref().and_then(|ruby| ruby.overhangs[1].get(&last?.1).copied()).unwrap_or_default()
    }
}

/// How `ruby-align` shares out `free` room among so many opportunities (§4.3).
pub struct RubyShares {
    pub gap: Px,
    pub before: Px,
}

impl RubyShares {
    pub fn new(align: RubyAlign, free: Px, opportunities: i64) -> RubyShares {
        let gap = match align {
            RubyAlign::SpaceAround if opportunities > 0 => free.non_negative() / (opportunities + 1),
            RubyAlign::SpaceBetween if opportunities > 0 => free.non_negative() / opportunities,
            _ => Px::ZERO,
        };
        RubyShares { gap, before: if align == RubyAlign::Start { Px::ZERO } else { (free - gap * opportunities) / 2 } }
    }
}

/// An annotation on one line.
struct MeasuredAnnotation {
    inline_size: Px,
    font_size: Px,
    glyphs: usize,
    /// Its start, its soft wrap opportunities and its end, each with its distance from the start.
    stops: Vec<(Cursor, Px)>,
}

impl MeasuredAnnotation {
    /// The stop that lies nearest to this share of its length.
    fn nearest(&self, share: f64) -> (Cursor, Px) {
        let wanted = self.inline_size.scale(share);
        let next = self.stops.partition_point(|stop| stop.1 < wanted).min(self.stops.len() - 1);
        [self.stops[next], self.stops[next.saturating_sub(1)]]
            .into_iter()
            .min_by_key(|stop| (stop.1 - wanted).abs())
            .unwrap_or_default()
    }
}

impl Layout<'_> {
    pub(super) fn make_room_for_ruby(&mut self, paragraph: &mut Paragraph) {
        let tree = self.context.tree;
        let within = ContainingBlock::indefinite(paragraph.style.writing_mode());
        let mut kept = vec![true; paragraph.stops.len()];
        paragraph.ruby = Some(Box::default());
        // An inner base closes first, so it has its size when the outer one is measured.
        for close in 0..paragraph.items.len() {
            let item = &paragraph.items[close];
            let (ParagraphItemKind::Close(_), BoxContent::Annotated(annotations)) = (item.kind, &tree[item.id].content)
            else {
                continue;
            };
            let id = item.id;
            let open = item.parent as usize;
            let annotations: Vec<_> = annotations.iter().map(|own| self.measure_annotation(own, &within)).collect();
            let inside = Cursor { item: open as u32 + 1, glyph: paragraph.items[open].glyphs.start }..Cursor {
                item: close as u32,
                glyph: item.glyphs.start,
            };
            let natural = self.advance(paragraph, inside.clone(), Px::ZERO, Px::MAX, Measure::MaxContent(&within));
            let mut base = LaidBase::default();
            if let Some(widest) =
                annotations.iter().max_by_key(|own| own.inline_size).filter(|own| own.inline_size > natural)
            {
                widen(paragraph, &inside, widest.inline_size - natural, &mut base);
                self.overhang(paragraph, [open, close], widest.font_size / 2, &mut base);
            }
            self.find_cuts(paragraph, inside, &annotations, &within, &mut base, &mut kept);
            let (first, end) = (paragraph.items[open].glyphs.start, paragraph.items[close].glyphs.start);
            let ruby = paragraph.ruby.get_or_insert_default();
            if end > first {
                ruby.overhangs[0].insert(first, base.overhangs[0]);
                ruby.overhangs[1].insert(end - 1, base.overhangs[1]);
            }
            ruby.bases.insert(id, base);
        }
        let mut kept = kept.into_iter();
        paragraph.stops.retain(|_| kept.next().unwrap_or(true));
    }

    fn measure_annotation(&mut self, annotation: &RubyAnnotation, within: &ContainingBlock) -> MeasuredAnnotation {
        let style = &self.context.tree[annotation.id].style;
        let measure = Measure::MaxContent(within);
        let mut stops = vec![(Cursor::default(), measure.edge(style, true))];
        let paragraph = self.paragraph(annotation.id, false);
        if let Some(paragraph) = &paragraph {
            for stop in paragraph.stops.iter().filter(|stop| stop.ending != Ending::Hyphen) {
                let (from, offset) = stops[stops.len() - 1];
                stops.push((stop.at, self.advance(paragraph, from..stop.at, offset, Px::MAX, measure)));
            }
        }
        let glyphs = paragraph.map_or(0, |paragraph| paragraph.shaped.glyphs.len());
        MeasuredAnnotation {
            inline_size: stops[stops.len() - 1].1 + measure.edge(style, false),
            font_size: style.font_size(),
            glyphs,
            stops,
        }
    }

    /// An annotation may reach over text that has none itself, and is no larger than its base (§5.1).
    fn overhang(&self, paragraph: &Paragraph, [open, close]: [usize; 2], most: Px, base: &mut LaidBase) {
        let items = &paragraph.items;
        let style = paragraph.items[open].style;
        if style.ruby_overhang() == RubyOverhang::None || items[open].glyphs.start == items[close].glyphs.start {
            return;
        }
        let is_bare = |item: &&ParagraphItem| {
            matches!(item.kind, ParagraphItemKind::Open(InlineEdge::Bare) | ParagraphItemKind::Close(InlineEdge::Bare))
                && !matches!(self.context.tree[item.id].content, BoxContent::Annotated(_))
        };
        let neighbours = [
            items[..open].iter().rev().find(|item| !is_bare(item)),
            items[close + 1..].iter().find(|item| !is_bare(item)),
        ];
        for (side, neighbour) in neighbours.into_iter().enumerate() {
            let Some(text) = neighbour.filter(|item| item.kind == ParagraphItemKind::Text) else { continue };
            let near = if side == 0 { text.glyphs.end - 1 } else { text.glyphs.start };
            // Over Han it would be taken for that character's reading (JLREQ §3.3.8).
            let is_han = paragraph.char_of(near).is_some_and(|c| c.script() == Script::Han);
            if !is_han && text.style.font_size() <= style.font_size() && text.style.text_emphasis_style().is_none() {
                base.overhangs[side] = base.insets[side].min(most).min(paragraph.advance_of(&(near..near + 1)) / 2);
                base.insets[side] -= base.overhangs[side];
            }
        }
    }

    /// A pair breaks only where each annotation can break nearby (§3.4.2). The base's other stops are not `kept`.
    fn find_cuts(
        &mut self,
        paragraph: &Paragraph,
        inside: Range<Cursor>,
        annotations: &[MeasuredAnnotation],
        within: &ContainingBlock,
        base: &mut LaidBase,
        kept: &mut [bool],
    ) {
        let stops = paragraph.stops.partition_point(|stop| stop.at < inside.start)
            ..paragraph.stops.partition_point(|stop| stop.at <= inside.end);
        let is_short = inside.end.glyph - inside.start.glyph <= SHORT_BASE
            && annotations.iter().all(|own| own.glyphs <= SHORT_ANNOTATION);
        let measure = Measure::MaxContent(within);
        let [start, end] = [0, 1].map(|side| base.insets[side] + base.overhangs[side]);
        let whole = self.advance(paragraph, inside.clone(), start, Px::MAX, measure) + end;
        let mut from = inside.start;
        let mut before = start;
        for index in stops {
            let stop = paragraph.stops[index];
            before = self.advance(paragraph, from..stop.at, before, Px::MAX, measure);
            from = stop.at;
            let cuts: SmallVec<[_; 2]> = annotations.iter().map(|own| own.nearest(before.ratio(whole))).collect();
            let fits = |(own, (_, first)): (&MeasuredAnnotation, &(Cursor, Px))| {
                (*first - before).max(own.inline_size - *first - (whole - before)) <= own.font_size / 2
            };
            kept[index] &= stop.ending == Ending::Forced || (!is_short && annotations.iter().zip(&cuts).all(fits));
            base.cuts.push((stop.at, cuts.iter().map(|cut| cut.0).collect()));
        }
    }
}

/// Shares `free` room out between the characters of a base and its two ends.
fn widen(paragraph: &mut Paragraph, inside: &Range<Cursor>, free: Px, base: &mut LaidBase) {
    let is_opportunity = |&glyph: &u32| {
        let [own, next] = [glyph, glyph + 1].map(|glyph| paragraph.shaped.glyphs[glyph as usize]);
        own.cluster != next.cluster
            && own.advance() > Px::ZERO
            && paragraph.char_of(glyph).is_some_and(|c| c == ' ' || is_cjk(c))
    };
    let glyphs: Vec<u32> = (inside.start.glyph..inside.end.glyph.saturating_sub(1)).filter(is_opportunity).collect();
    let RubyShares { gap, before } =
        RubyShares::new(paragraph.items[inside.end.item as usize].style.ruby_align(), free, glyphs.len() as i64);
    base.insets = [before, free - before - gap * glyphs.len() as i64];
    let shaped = Arc::make_mut(&mut paragraph.shaped);
    for glyph in glyphs {
        let glyph = &mut shaped.glyphs[glyph as usize];
        glyph.set_advance(glyph.advance() + gap);
    }
}
