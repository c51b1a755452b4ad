//! A block's first and last lines: `::first-line`, `::first-letter` (CSS 2.1 §5.12) and `text-box-trim`.

use std::ops::Range;

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};
use unicode_segmentation::UnicodeSegmentation;

use super::builder::{BoxBuilder, restyled};
use super::{BoxContent, BoxId, BoxText, InlineContent, InlineItem};
use crate::css::Longhand;
use crate::fragment::Source;
use crate::geom::Px;
use crate::style::{
    ComputedStyle, Display, Float, InitialLetter, LengthOrAuto, LengthPercentage, LineHeight, Pseudo, Style,
    TextBoxTrim, TextIndent,
};

fn is_punctuation(grapheme: &str) -> bool {
    use GeneralCategory::*;
    let category = grapheme.chars().next().map(UnicodeGeneralCategory::general_category);
    matches!(
        category,
        Some(OpenPunctuation | ClosePunctuation | InitialPunctuation | FinalPunctuation | OtherPunctuation)
    )
}

/// CSS Pseudo 4 §2.2.1 adds dashes, and the spaces that French sets after a quotation mark.
fn may_lead(grapheme: &str) -> bool {
    use GeneralCategory::*;
    let category = grapheme.chars().next().map(UnicodeGeneralCategory::general_category);
    is_punctuation(grapheme) || matches!(category, Some(DashPunctuation | ConnectorPunctuation | SpaceSeparator))
}

/// The first letter or digit of `text`, with the punctuation around it (§5.12.2).
pub fn first_letter(text: &str) -> Option<Range<usize>> {
    let start = text.len() - text.trim_start().len();
    let mut graphemes = text[start..].grapheme_indices(true).skip_while(|(_, grapheme)| may_lead(grapheme));
    graphemes.next().filter(|(_, letter)| !letter.trim().is_empty())?;
    Some(start..graphemes.find(|(_, grapheme)| !is_punctuation(grapheme)).map_or(text.len(), |(end, _)| start + end))
}

impl BoxText {
    pub(super) fn slice(&self, part: Range<usize>) -> BoxText {
        match self {
            BoxText::Node(node, range) => {
                BoxText::Node(*node, range.start + part.start as u32..range.start + part.end as u32)
            }
            BoxText::Generated(text) => BoxText::Generated(text[part].into()),
        }
    }
}

impl BoxBuilder<'_> {
    pub fn style_first_line_and_letter(&mut self, block: BoxId) {
        let source = self.tree[block].source;
        let styles = self.sources.styles;
        let has = |pseudo| source.pseudo.is_none() && styles.pseudo(source.node, pseudo).is_some();
        if !has(Pseudo::FirstLetter) && !has(Pseudo::FirstLine) {
            return;
        }
        let Some(first) = self.first_formatted(block) else { return };
        let BoxContent::Inline(mut content) =
            std::mem::replace(&mut self.tree[first].content, BoxContent::Blocks(Vec::new()))
        else {
            return;
        };
        if has(Pseudo::FirstLetter) {
            self.wrap_first_letter(Source { pseudo: Some(Pseudo::FirstLetter), ..source }, first, &mut content);
        }
        if has(Pseudo::FirstLine) && content.first_line.is_empty() {
            let line = styles.restyle(self.sources.dom, source.node, Some(Pseudo::FirstLine), &self.tree[first].style);
            content.first_line = self.first_line_styles(first, line, &content.items);
        }
        self.tree[first].content = BoxContent::Inline(content);
    }

    /// CSS Inline 3 §6.1.
    pub fn trim_text_box(&mut self, block: BoxId) {
        let trim = self.tree[block].style.text_box_trim();
        for (at_start, value) in [(true, TextBoxTrim::TrimStart), (false, TextBoxTrim::TrimEnd)] {
            if trim != value && trim != TextBoxTrim::TrimBoth {
                continue;
            }
            let holder = self.outermost_line(block, at_start);
            if let Some(BoxContent::Inline(content)) = holder.map(|id| &mut self.tree[id].content) {
                if at_start {
                    content.trims_start = true;
                } else {
                    content.trims_end = true;
                }
            }
        }
    }

    /// The block container that holds a block's first or last line, unless padding or a border lies between.
    fn outermost_line(&self, id: BoxId, at_start: bool) -> Option<BoxId> {
        let BoxContent::Blocks(children) = &self.tree[id].content else { return Some(id) };
        let mut in_flow = children.iter().copied().filter(|&child| self.tree[child].style.is_in_flow());
        let child = if at_start { in_flow.next() } else { in_flow.next_back() }?;
        let style = self.tree[child].style.logical(self.tree[id].style.writing_mode());
        let edges = style.border() + style.padding().map(|padding| padding.resolve(Px::ONE));
        let edge = if at_start { edges.block_start } else { edges.block_end };
        if edge == Px::ZERO { self.outermost_line(child, at_start) } else { None }
    }

    /// The block container that holds a block's first formatted line.
    fn first_formatted(&self, id: BoxId) -> Option<BoxId> {
        match &self.tree[id].content {
            BoxContent::Inline(_) => Some(id),
            BoxContent::Columns(flow) => self.first_formatted(*flow),
            BoxContent::Blocks(children) => {
                let is_blank = |id: BoxId| match &self.tree[id].content {
                    BoxContent::Inline(content) => {
                        self.tree[id].source.anonymous && (content.is_empty || self.is_marker(content))
                    }
                    _ => false,
                };
                let first =
                    children.iter().copied().find(|&child| self.tree[child].style.is_in_flow() && !is_blank(child))?;
                let is_block =
                    matches!(self.tree[first].style.display(), Display::Block | Display::ListItem | Display::FlowRoot);
                if is_block { self.first_formatted(first) } else { None }
            }
            _ => None,
        }
    }

    /// Whether it holds an inside marker and no more.
    fn is_marker(&self, content: &InlineContent) -> bool {
        matches!(content.items[..], [InlineItem::Open { id, .. }, _, InlineItem::Close { .. }] if self.tree[id].source.pseudo == Some(Pseudo::Marker))
    }

    fn first_line_styles(&self, container: BoxId, line: Style, items: &[InlineItem]) -> Vec<(BoxId, Style)> {
        let mut styles = vec![(container, line)];
        let mut open = vec![0];
        for item in items {
            match *item {
                InlineItem::Open { id, .. } => {
                    let source = self.tree[id].source;
                    let parent = &styles[open.last().copied().unwrap_or(0)].1;
                    let style = match source.anonymous {
                        true => ComputedStyle::anonymous(parent, Display::Inline),
                        false => self.sources.styles.restyle(self.sources.dom, source.node, source.pseudo, parent),
                    };
                    open.push(styles.len());
                    styles.push((id, style));
                }
                InlineItem::Close { .. } => drop(open.pop()),
                _ => {}
            }
        }
        styles.sort_by_key(|&(id, _)| id);
        styles
    }

    fn wrap_first_letter(&mut self, source: Source, container: BoxId, content: &mut InlineContent) -> Option<()> {
        let dom = self.sources.dom;
        let mut open = vec![container];
        // Punctuation that stands alone before the letter, such as a generated quotation mark.
        let mut leading = Vec::new();
        let mut items = content.items.iter().enumerate();
        let (index, text, range) = loop {
            let (index, item) = items.next()?;
            match item {
                InlineItem::Open { id, .. } => open.push(*id),
                InlineItem::Close { .. } => drop(open.pop()),
                InlineItem::Float(id) if self.tree[*id].source.pseudo == Some(Pseudo::FirstLetter) => return None,
                InlineItem::Float(_) | InlineItem::Positioned(_) | InlineItem::Opportunity => {}
                InlineItem::Text(_)
                    if open.last().is_some_and(|&id| self.tree[id].source.pseudo == Some(Pseudo::Marker)) => {}
                InlineItem::Text(text) => match (text.as_str(dom), first_letter(text.as_str(dom))) {
                    (_, Some(range)) => break (index, text.clone(), range),
                    (rest, None) if rest.trim().is_empty() => {}
                    (rest, None) if rest.trim_start().graphemes(true).all(is_punctuation) => leading.push(index),
                    _ => return None,
                },
                _ => return None,
            }
        };
        // An inner block's own first letter lies inside this one's, and inherits from it.
        let inner = open.last().copied().filter(|&id| self.tree[id].source.pseudo == Some(Pseudo::FirstLetter));
        let parent = open.iter().rev().find(|&&id| Some(id) != inner)?;
        let style = self.sources.styles.restyle(dom, source.node, source.pseudo, &self.tree[*parent].style);
        if let Some(inner) = inner {
            self.tree[inner].style =
                self.sources.styles.restyle(dom, self.tree[inner].source.node, source.pseudo, &style);
            return None;
        }

        let mut letter: Vec<InlineItem> = leading
            .iter()
            .map(|&at| std::mem::replace(&mut content.items[at], InlineItem::Text(text.slice(0..0))))
            .collect();
        letter.push(InlineItem::Text(text.slice(range.clone())));
        let boxed = self.first_letter_box(source, style, container, letter);
        let [before, after] =
            [0..range.start, range.end..text.as_str(dom).len()].map(|part| InlineItem::Text(text.slice(part)));
        content.items.splice(index..=index, [before].into_iter().chain(boxed).chain([after]));
        Some(())
    }

    fn first_letter_box(
        &mut self,
        source: Source,
        mut style: Style,
        container: BoxId,
        mut items: Vec<InlineItem>,
    ) -> Vec<InlineItem> {
        if let Some(initial) = style.initial_letter() {
            style = self.initial_letter(initial, &style, container);
        }
        if style.is_floating() {
            let style = restyled(&style, |style| {
                style.set_text_indent(TextIndent { length: LengthPercentage::ZERO, hanging: false, each_line: false })
            });
            let content = self.inline_content(&style, items, false);
            return vec![InlineItem::Float(self.push(source, style, content))];
        }
        let id = self.push(source, style, BoxContent::Blocks(Vec::new()));
        items.insert(0, InlineItem::Open { id, edge: true });
        items.push(InlineItem::Close { id, edge: true });
        items
    }

    /// Sizes a letter from the first line's cap height to a later baseline (CSS Inline 3 §7.5), and floats it there.
    fn initial_letter(&self, initial: InitialLetter, letter: &Style, container: BoxId) -> Style {
        let around = &self.tree[container].style;
        let text = around.font().primary().metrics();
        let line = around.fixed_line_height().unwrap_or(text.ascent + text.descent + text.line_gap);
        let cap_height = line.scale(initial.size - 1.0) + text.cap_height;
        let size = letter.font().size().scale(cap_height.ratio(letter.font().primary().metrics().cap_height));
        let mut style = letter.with_font_size(size, self.sources.styles.fonts());
        style.set_line_height(LineHeight::Length(Px::ZERO));
        if initial.sink > 1 {
            // With no line height, the letter's baseline lies (A - D) / 2 below its box's top.
            let big = style.font().primary().metrics();
            let baseline = line * i64::from(initial.sink - 1) + (line + text.ascent - text.descent) / 2;
            let top = baseline - (big.ascent - big.descent) / 2;
            let margin = |length| LengthOrAuto::Length(LengthPercentage::Length(length));
            style.set_flow_relative(Longhand::MarginTop(margin(top)));
            style.set_flow_relative(Longhand::MarginBottom(margin(baseline - top)));
            style.set_float(if around.is_rtl() { Float::Right } else { Float::Left });
            style.set_display(Display::Block);
        } else {
            let big = style.font().primary().metrics();
            let above = cap_height + (line + text.ascent - text.descent) / 2 - text.cap_height;
            style.set_line_height(LineHeight::Length((above * 2 - big.ascent + big.descent).non_negative()));
        }
        style.into()
    }
}
