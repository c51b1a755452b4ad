//! Generated content (CSS 2.1 §12, CSS GCPM 3): `::before`, `::after`, counters, quotes and references.

use std::sync::Arc;

use super::builder::{BoxBuilder, Child, restyled};
use super::counters::{Counters, LIST_ITEM};
use super::{BoxContent, BoxSources, BoxText, InlineItem, Replaced};
use crate::dom::NodeId;
use crate::fragment::Source;
use crate::limits::exceeded;
use crate::style::{
    ContentItem, ContentPart, CounterChange, CounterReference, Display, Float, ImageValue, ListStyleType, Occurrence,
    Pseudo, Quote, Quotes, Style, Styles,
};
use crate::text::quotation_marks;

pub const PAGE: &str = "page";
const PAGES: &str = "pages";
pub const FOOTNOTE: &str = "footnote";

/// Text that is known only once the whole document is, or its pages.
#[derive(Clone, Debug)]
pub enum PageText {
    /// With what a page margin adds to it.
    Page(ListStyleType, i32),
    Pages(ListStyleType),
    /// A footnote, and its number unless pages restart the count.
    Footnote(Source, i32, ListStyleType),
    TargetPage(NodeId, ListStyleType),
    TargetCounter(NodeId, CounterReference),
    TargetText(NodeId, ContentPart),
    String(Arc<str>, Occurrence),
    /// A counter that a page margin shows, and what that adds to it.
    Counter(Arc<str>, ListStyleType, i32),
}

/// What an element leaves for page margins to show.
#[derive(Clone, Debug)]
pub enum Assignment {
    /// The value of `string-set`: text and page text.
    String(Vec<InlineItem>),
    Counter(i32),
}

impl Counters {
    /// The text of `counter()` or `counters()`.
    pub fn format(&self, reference: &CounterReference, styles: &Styles) -> String {
        let style = styles.counter_style(&reference.style);
        match &reference.separator {
            Some(separator) if self.values(&reference.name).next().is_some() => {
                self.values(&reference.name).map(|value| style.format(value)).collect::<Vec<_>>().join(separator)
            }
            _ => style.format(self.value(&reference.name)),
        }
    }
}

pub(super) fn text(text: impl Into<Arc<str>>) -> InlineItem {
    InlineItem::Text(BoxText::Generated(text.into()))
}

fn deferred(text: PageText) -> InlineItem {
    InlineItem::PageText(Box::new(text))
}

impl BoxBuilder<'_> {
    /// Applies a box's counter properties, in the order of CSS Lists 3 §4.5.
    pub fn count(&mut self, source: Source, style: &Style) {
        // §4.6: only what has a box counts.
        if style.display() == Display::Contents {
            return;
        }
        let resets = style.counter_reset();
        let steps = style.counter_increment();
        let sets = style.counter_set();
        for reset in resets.iter() {
            match &*reset.name {
                LIST_ITEM => self.start_list(source.node, reset.value),
                _ => self.counters.reset(&reset.name, reset.value),
            }
        }
        if style.is_list_item() && !steps.iter().any(|step| &*step.name == LIST_ITEM) {
            self.counters.next_list_item();
        }
        steps.iter().for_each(|step| self.counters.increment(&step.name, step.value));
        sets.iter().for_each(|set| self.counters.set(&set.name, set.value));
        if style.float() == Float::Footnote && !steps.iter().any(|step| &*step.name == FOOTNOTE) {
            self.counters.increment(FOOTNOTE, 1);
        }
        for change in resets.iter().chain(steps.iter()).chain(sets.iter()).filter(|change| &*change.name != LIST_ITEM) {
            let value = Assignment::Counter(self.counters.value(&change.name));
            self.tree.paged.assignments.entry(source.node).or_default().push((change.name.clone(), value));
        }
        if let Some(change) = resets.iter().chain(sets.iter()).rfind(|change| &*change.name == PAGE) {
            self.tree.paged.page_resets.insert(source.node, change.value);
        }
    }

    /// The same style, with the counters of its `bookmark-label` as text. Those of pages are left for layout.
    pub fn with_bookmark_counters(&mut self, style: Style) -> Style {
        if style.bookmark_level().is_none()
            || !style.bookmark_label().iter().any(|item| matches!(item, ContentItem::Counter(_)))
        {
            return style;
        }
        let label = style.bookmark_label().iter().map(|item| match item {
            ContentItem::Counter(counter) if [PAGE, PAGES].contains(&&*counter.name) => {
                self.tree.paged.numbers_bookmarks = true;
                self.tree.paged.counts_pages |= &*counter.name == PAGES;
                item.clone()
            }
            ContentItem::Counter(counter) => {
                ContentItem::Text(self.counters.format(counter, self.sources.styles).into())
            }
            item => item.clone(),
        });
        restyled(&style, |style| style.set_bookmark_label(label.collect()))
    }

    fn start_list(&mut self, list: NodeId, value: i32) {
        let dom = self.sources.dom;
        if !dom.is_html(list, "ol") || dom.attr(list, "reversed").is_none() {
            return self.counters.start_list(list, value, false);
        }
        let items = || dom.children(list).filter(|&child| dom.is_html(child, "li")).count() as i32;
        let start = dom.attr(list, "start").and_then(|start| start.trim().parse().ok()).unwrap_or_else(items);
        self.counters.start_list(list, start.saturating_add(1), true);
    }

    /// Makes a pseudo-element's box, if it has one. Gives its text.
    pub fn pseudo(&mut self, node: NodeId, pseudo: Pseudo, out: &mut Vec<Child>) -> String {
        let style = self.sources.styles.pseudo(node, pseudo);
        let Some(style) = style.filter(|style| style.display() != Display::None && style.content().items().is_some())
        else {
            return String::new();
        };
        let source = Source { node, pseudo: Some(pseudo), anonymous: false };
        self.count(source, style);
        let text = self.content_text(source, style);
        if style.is_inserted() {
            self.insertion(source, style.clone(), out);
            return String::new();
        }
        self.principal(source, style.clone(), out);
        text
    }

    /// The text that `content` would give here. It uses up no quotation marks.
    pub(super) fn content_text(&mut self, source: Source, style: &Style) -> String {
        let quote_depth = self.quote_depth;
        let generated_left = self.generated_left;
        let mut text = String::new();
        for item in style.content().items().unwrap_or_default() {
            if let Some(InlineItem::Text(part)) = self.inline_item(source, style, item) {
                text += part.as_str(self.sources.dom);
            }
        }
        self.quote_depth = quote_depth;
        self.generated_left = generated_left;
        text
    }

    /// Appends what `content` gives.
    pub fn generate(&mut self, source: Source, style: &Style, out: &mut Vec<Child>) {
        for item in style.content().items().unwrap_or_default() {
            let item = match item {
                ContentItem::Image(image) => self.inline_image(source, style, image),
                ContentItem::Element(..) => {
                    let message = "element() shows a running element in a page margin only, so it is left empty here";
                    self.sources.diagnostics.warn("unsupported-value", self.sources.dom.location(source.node), message);
                    None
                }
                item => self.inline_item(source, style, item),
            };
            out.extend(item.map(Child::Inline));
        }
    }

    /// In a page margin, every counter is read from the page.
    pub fn generate_in_margin(&mut self, source: Source, style: &Style, out: &mut Vec<Child>) {
        for item in style.content().items().unwrap_or_default() {
            let item = match item {
                ContentItem::Counter(counter) if &*counter.name != PAGES => Some(self.margin_counter(counter, style)),
                ContentItem::Image(image) => self.inline_image(source, style, image),
                item => self.inline_item(source, style, item),
            };
            out.extend(item.map(Child::Inline));
        }
    }

    /// What a margin box does to a counter holds for that box alone (CSS Paged Media 3 §6.1).
    fn margin_counter(&self, counter: &CounterReference, own: &Style) -> InlineItem {
        let is_its = |change: &&CounterChange| change.name == counter.name;
        let step = own.counter_increment().iter().filter(is_its).fold(0i32, |sum, step| sum.saturating_add(step.value));
        let reset = own.counter_reset().iter().rfind(is_its).map(|reset| reset.value.saturating_add(step));
        match own.counter_set().iter().rfind(is_its).map(|set| set.value).or(reset) {
            Some(value) => text(self.sources.styles.counter_style(&counter.style).format(value)),
            None if &*counter.name == PAGE => deferred(PageText::Page(counter.style.clone(), step)),
            None => deferred(PageText::Counter(counter.name.clone(), counter.style.clone(), step)),
        }
    }

    /// Nothing more is generated once a limit has been passed.
    pub(super) fn inline_item(&mut self, source: Source, style: &Style, item: &ContentItem) -> Option<InlineItem> {
        if self.error.is_some() {
            return None;
        }
        let item = self.evaluate(source, style, item)?;
        let BoxSources { dom, options, .. } = self.sources;
        let length = match &item {
            InlineItem::PageText(text) => match **text {
                PageText::TargetText(target, _) => dom.text_content(target).len(),
                _ => 0,
            },
            InlineItem::Text(text) => text.as_str(dom).len(),
            _ => 0,
        };
        match self.generated_left.checked_sub(length) {
            Some(left) => self.generated_left = left,
            None => self.error = Some(exceeded("generated", options.limits.generated, dom.location(source.node))),
        }
        Some(item)
    }

    fn evaluate(&mut self, source: Source, style: &Style, item: &ContentItem) -> Option<InlineItem> {
        Some(match item {
            ContentItem::Text(string) => text(string.clone()),
            ContentItem::Counter(counter) => self.counter(counter),
            ContentItem::Quote(quote) => text(self.quote(*quote, style)?),
            ContentItem::NamedString(name, occurrence) => {
                self.tree.paged.shows_strings = true;
                deferred(PageText::String(name.clone(), *occurrence))
            }
            ContentItem::Leader(pattern) => InlineItem::Leader(pattern.clone()),
            ContentItem::TargetText(url, part) => deferred(PageText::TargetText(self.target(url, source)?, *part)),
            ContentItem::TargetCounter(_, counter) if &*counter.name == PAGES => self.counter(counter),
            ContentItem::TargetCounter(url, counter) => {
                let target = self.target(url, source)?;
                // Pages may restart the count of footnotes.
                if [PAGE, FOOTNOTE].contains(&&*counter.name) {
                    self.tree.paged.targets.insert(target);
                }
                if &*counter.name != PAGE {
                    return Some(deferred(PageText::TargetCounter(target, counter.clone())));
                }
                deferred(PageText::TargetPage(target, counter.style.clone()))
            }
            ContentItem::Image(_) | ContentItem::Element(..) | ContentItem::Content(_) => return None,
        })
    }

    fn counter(&mut self, counter: &CounterReference) -> InlineItem {
        let style = counter.style.clone();
        match (&*counter.name, self.footnote) {
            (PAGE, _) => deferred(PageText::Page(style, 0)),
            (PAGES, _) => {
                self.tree.paged.counts_pages = true;
                deferred(PageText::Pages(style))
            }
            (FOOTNOTE, Some(note)) => deferred(PageText::Footnote(note, self.counters.value(FOOTNOTE), style)),
            _ => text(self.counters.format(counter, self.sources.styles)),
        }
    }

    fn target(&self, url: &str, from: Source) -> Option<NodeId> {
        let dom = self.sources.dom;
        let id = url.trim().strip_prefix('#')?;
        let target = dom.by_id(id).or_else(|| dom.by_id(&percent_encoding::percent_decode_str(id).decode_utf8_lossy()));
        if target.is_none() {
            let message = format!("no element has the id {id:?}, so the reference to it is left empty");
            self.sources.diagnostics.warn("missing-target", dom.location(from.node), message);
        }
        target
    }

    /// §12.3.2.
    fn quote(&mut self, quote: Quote, style: &Style) -> Option<Arc<str>> {
        let opens = matches!(quote, Quote::OpenQuote | Quote::NoOpenQuote);
        let depth = if opens { self.quote_depth } else { self.quote_depth.checked_sub(1)? };
        self.quote_depth = depth + usize::from(opens);
        match style.quotes() {
            _ if matches!(quote, Quote::NoOpenQuote | Quote::NoCloseQuote) => None,
            Quotes::Pairs(pairs) => {
                pairs.get(depth).or(pairs.last()).map(|(open, close)| if opens { open } else { close }.clone())
            }
            Quotes::Auto => {
                let marks = quotation_marks(style.lang(), depth);
                Some(if opens { marks.open } else { marks.close }.into())
            }
        }
    }

    pub(super) fn inline_image(&mut self, source: Source, style: &Style, image: &ImageValue) -> Option<InlineItem> {
        let replaced = Replaced::of(self.image(source.node, image)?).in_style(style);
        Some(InlineItem::Atomic(
            self.anonymous((source, style), Display::Inline, |_, _, _| BoxContent::Replaced(Box::new(replaced))),
        ))
    }
}
