//! From inline items to one string: white space processing (CSS Text 3 §4.1.1) and `text-transform` (§2.1).

use smallvec::SmallVec;

use super::paragraph::{InlineEdge, ParagraphFeatures, ParagraphItem, ParagraphItemKind, ROOT};
use crate::boxes::{BoxContent, BoxId, InlineContent, InlineItem, has_inline_edge};
use crate::layout::context::LayoutContext;
use crate::style::{BoxDecorationBreak, LetterCase, Style, TextCombineUpright, TextTransform, WhiteSpaceCollapse};
use crate::text::{GlyphOrientation, case, is_cjk};

/// Stands for an atomic inline or a leader.
pub const OBJECT: char = '\u{fffc}';

pub struct Collected<'a> {
    pub style: &'a Style,
    pub text: String,
    pub items: Vec<ParagraphItem<'a>>,
    /// Soft wrap opportunities that the text does not show.
    pub opportunities: Vec<u32>,
    pub features: ParagraphFeatures,
}

struct ItemCollector<'a> {
    out: Collected<'a>,
    container: BoxId,
    /// The indices of the `Open` items that are not closed yet.
    open: SmallVec<[u32; 8]>,
    origin: u32,
    last: Last,
}

/// What a collapsible space would follow.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    LineStart,
    CollapsibleSpace,
    /// One that stands for the end of a line of the source, after Chinese or Japanese.
    SegmentBreak,
    Content,
}

impl<'a> LayoutContext<'a> {
    pub(super) fn collect(&self, container: BoxId, content: &'a InlineContent, first_line: bool) -> Collected<'a> {
        let tree = self.tree;
        let dom = self.sources.dom;
        let style_of = |id: BoxId| match first_line.then(|| content.first_line.binary_search_by_key(&id, |&(id, _)| id))
        {
            Some(Ok(index)) => &content.first_line[index].1,
            _ => &tree[id].style,
        };
        let length =
            content.items.iter().map(|item| if let InlineItem::Text(text) = item { text.as_str(dom).len() } else { 0 });
        let out = Collected {
            style: style_of(container),
            text: String::with_capacity(length.sum()),
            items: Vec::with_capacity(content.items.len()),
            opportunities: Vec::new(),
            features: ParagraphFeatures::default(),
        };
        let mut collector = ItemCollector { out, container, open: SmallVec::new(), origin: 0, last: Last::LineStart };
        for item in &content.items {
            match *item {
                InlineItem::Text(ref text) => collector.text(text.as_str(dom)),
                InlineItem::PageText(ref text) => {
                    match **text {
                        crate::boxes::PageText::Footnote(..) => collector.out.features.footnote_numbers = true,
                        _ => collector.out.features.page_text = true,
                    }
                    collector.text(&self.page_text(text));
                }
                InlineItem::Leader(_) => {
                    let (id, style) = collector.owner();
                    collector.object(ParagraphItemKind::Leader, id, style);
                }
                InlineItem::Open { id, edge } => {
                    collector.out.features.ruby |= matches!(tree[id].content, BoxContent::Annotated(_));
                    collector.open(id, style_of(id), edge)
                }
                InlineItem::Close { id, edge } => {
                    collector.push(ParagraphItemKind::Close(edge_of(style_of(id), edge, false)), id, style_of(id), "");
                    collector.open.pop();
                }
                InlineItem::Atomic(id) => collector.atomic(id, &tree[id].style),
                InlineItem::Float(id) => {
                    collector.out.features.floats = true;
                    collector.push(ParagraphItemKind::Float, id, &tree[id].style, "");
                }
                InlineItem::Positioned(id) => collector.push(ParagraphItemKind::Positioned, id, &tree[id].style, ""),
                InlineItem::Break(id) => collector.forced_break(ParagraphItemKind::Break, id, &tree[id].style),
                InlineItem::Opportunity => collector.opportunity(),
            }
            collector.origin += 1;
        }
        collector.remove_last_space();
        collector.out
    }
}

fn edge_of(style: &Style, has_edge: bool, at_start: bool) -> InlineEdge {
    match has_edge {
        false => InlineEdge::Cut,
        true if has_inline_edge(style, at_start) => InlineEdge::Spaced,
        true => InlineEdge::Bare,
    }
}

impl<'a> ItemCollector<'a> {
    fn owner(&self) -> (BoxId, &'a Style) {
        let open = self.open.last().map(|&index| &self.out.items[index as usize]);
        open.map_or((self.container, self.out.style), |item| (item.id, item.style))
    }

    fn push(&mut self, kind: ParagraphItemKind, id: BoxId, style: &'a Style, text: &str) {
        let start = self.out.text.len();
        self.out.text.push_str(text);
        self.push_from(start, kind, id, style);
    }

    /// Adds an item for the text from `start` on.
    fn push_from(&mut self, start: usize, kind: ParagraphItemKind, id: BoxId, style: &'a Style) {
        let parent = self.open.last().copied().unwrap_or(ROOT);
        let text = start as u32..self.out.text.len() as u32;
        self.out.items.push(ParagraphItem {
            kind,
            id,
            style,
            parent,
            origin: self.origin,
            level: 0,
            text,
            glyphs: 0..0,
            font: None,
            orientation: GlyphOrientation::Along,
        });
    }

    fn open(&mut self, id: BoxId, style: &'a Style, has_edge: bool) {
        self.out.features.cloned_edges |= style.box_decoration_break() == BoxDecorationBreak::Clone;
        self.push(ParagraphItemKind::Open(edge_of(style, has_edge, true)), id, style, "");
        self.open.push(self.out.items.len() as u32 - 1);
    }

    fn opportunity(&mut self) {
        self.out.opportunities.push(self.out.text.len() as u32);
    }

    fn object(&mut self, kind: ParagraphItemKind, id: BoxId, style: &'a Style) {
        self.push(kind, id, style, OBJECT.encode_utf8(&mut [0; 4]));
        self.last = Last::Content;
    }

    /// A line may break on both sides of an atomic inline, whatever stands there (§5.1).
    fn atomic(&mut self, id: BoxId, style: &'a Style) {
        let start = self.out.text.len() as u32;
        self.object(ParagraphItemKind::Atomic, id, style);
        if self.owner().1.wraps() {
            self.out.opportunities.extend((!self.out.text[..start as usize].ends_with(' ')).then_some(start));
            self.opportunity();
        }
    }

    fn forced_break(&mut self, kind: ParagraphItemKind, id: BoxId, style: &'a Style) {
        self.remove_last_space();
        self.push(kind, id, style, "\n");
        self.last = Last::LineStart;
    }

    /// §4.1.2: a collapsible space at the end of a line is removed.
    fn remove_last_space(&mut self) {
        if !matches!(self.last, Last::CollapsibleSpace | Last::SegmentBreak) {
            return;
        }
        self.out.text.pop();
        let end = self.out.text.len() as u32;
        for item in self.out.items.iter_mut().rev().take_while(|item| item.text.end > end) {
            item.text = item.text.start.min(end)..end;
        }
        self.out.opportunities.iter_mut().rev().take_while(|at| **at > end).for_each(|at| *at = end);
    }

    fn text(&mut self, text: &str) {
        let (id, style) = self.owner();
        if style.text_combine_upright() != TextCombineUpright::None && style.is_set_vertically() {
            return self.combined_text(text, id, style);
        }
        self.plain_text(text, id, style);
    }

    /// `text-combine-upright` (CSS Writing Modes 4 §9.1).
    fn combined_text(&mut self, mut text: &str, id: BoxId, style: &'a Style) {
        let TextCombineUpright::Digits(most) = style.text_combine_upright() else {
            return self.composition(text, id, style);
        };
        while let Some(first) = text.chars().next() {
            let (run, rest) =
                text.split_at(text.find(|c: char| c.is_ascii_digit() != first.is_ascii_digit()).unwrap_or(text.len()));
            match first.is_ascii_digit() && run.len() <= most.into() {
                true => self.composition(run, id, style),
                false => self.plain_text(run, id, style),
            }
            text = rest;
        }
    }

    /// White space in it is processed as in a block of its own, but one that is all white space keeps its room.
    fn composition(&mut self, text: &str, id: BoxId, style: &'a Style) {
        if text.is_empty() {
            return;
        }
        let start = self.out.text.len();
        let words = match style.white_space_collapse().collapses_spaces() {
            true => text.split_ascii_whitespace().collect::<Vec<_>>().join(" "),
            false => text.replace(['\t', '\n'], " "),
        };
        // No line ends at these spaces.
        let words = if words.is_empty() { "\u{a0}".into() } else { words.replace(' ', "\u{a0}") };
        transform(words, style, &mut self.out.text);
        self.push_from(start, ParagraphItemKind::Text, id, style);
        if let Some(item) = self.out.items.last_mut() {
            item.orientation = GlyphOrientation::Combined(1000);
        }
        self.last = Last::Content;
    }

    fn plain_text(&mut self, text: &str, id: BoxId, style: &'a Style) {
        let white_space = style.white_space_collapse();
        if !white_space.keeps_newlines() {
            return self.segment(text);
        }
        for part in text.split_inclusive(|c| c == '\n' || (c == '\t' && !white_space.collapses_spaces())) {
            if let Some(line) = part.strip_suffix('\n') {
                self.segment(line);
                self.forced_break(ParagraphItemKind::Newline, id, style);
            } else if !white_space.collapses_spaces()
                && let Some(before) = part.strip_suffix('\t')
            {
                self.segment(before);
                self.push(ParagraphItemKind::Tab, id, style, "\t");
                self.last = Last::Content;
                self.out.features.tabs = true;
            } else {
                self.segment(part);
            }
        }
    }

    /// Adds text that holds no preserved tab or newline.
    fn segment(&mut self, text: &str) {
        // §4.1.3: a line of the source that ends within Chinese or Japanese gives no space.
        if self.last == Last::SegmentBreak && text.trim_ascii_start().starts_with(is_cjk) {
            self.remove_last_space();
            self.last = Last::LineStart;
        }
        let (id, style) = self.owner();
        let start = self.out.text.len();
        if style.white_space_collapse().collapses_spaces() {
            self.collapse(text, style.wraps());
        } else if !text.is_empty() {
            self.out.text.push_str(text);
            self.last = Last::Content;
        }
        if style.text_transform() != TextTransform::NONE {
            let plain = self.out.text.split_off(start);
            transform(plain, style, &mut self.out.text);
        }
        if self.out.text.len() > start {
            self.push_from(start, ParagraphItemKind::Text, id, style);
        }
    }

    fn collapse(&mut self, text: &str, wraps: bool) {
        let is_space = |byte: &u8| matches!(byte, b' ' | b'\t' | b'\n' | b'\r');
        let bytes = text.as_bytes();
        let mut at = 0;
        while at < bytes.len() {
            // Single spaces between words stay as they are, so most text is copied in one piece.
            let stays = |pair: &[u8]| pair[0] > b' ' || (pair[0] == b' ' && pair[1] > b' ');
            let mut end = at;
            if !is_space(&bytes[at]) {
                end += 1 + bytes[at + 1..].windows(2).take_while(|pair| stays(pair)).count();
                end += bytes[end..].iter().take_while(|byte| !is_space(byte)).count();
                self.out.text.push_str(&text[at..end]);
                self.last = Last::Content;
            }
            at = end + bytes[end..].iter().take_while(|byte| is_space(byte)).count();
            match self.last {
                _ if at == end => {}
                Last::Content if text[end..at].contains('\n') && self.out.text.ends_with(is_cjk) => {
                    let is_between_cjk = text[at..].starts_with(is_cjk);
                    if !is_between_cjk {
                        self.out.text.push(' ');
                        self.last = Last::SegmentBreak;
                    }
                }
                Last::Content => {
                    self.out.text.push(' ');
                    self.last = Last::CollapsibleSpace;
                }
                // A space that collapses away keeps its opportunity.
                Last::CollapsibleSpace if wraps => self.opportunity(),
                _ => {}
            }
        }
    }
}

/// Appends text as `text-transform` changes it.
fn transform(text: String, style: &Style, out: &mut String) {
    let transform = style.text_transform();
    let lang = style.lang();
    let cased = match transform.case {
        None if transform.math_auto => crate::text::math_auto(&text).unwrap_or(text),
        None => text,
        Some(LetterCase::Uppercase) => case::uppercase(&text, lang),
        Some(LetterCase::Lowercase) => case::lowercase(&text, lang),
        Some(LetterCase::Capitalize) => case::capitalize(&text, out, lang),
    };
    if !transform.full_width && !transform.full_size_kana {
        return out.push_str(&cased);
    }
    let widened = cased.chars().map(|c| match c {
        _ if !transform.full_width => c,
        ' ' if style.white_space_collapse() == WhiteSpaceCollapse::Preserve => '\u{3000}',
        _ => case::full_width(c),
    });
    out.extend(widened.map(|c| if transform.full_size_kana { case::full_size_kana(c) } else { c }));
}
