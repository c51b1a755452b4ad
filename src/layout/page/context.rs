//! What generated text can know of its page: its number, named strings, and what other pages hold
//! (CSS Paged Media 3 §6, CSS GCPM 3 §1, §3).

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::area::PageArea;
use super::slices::WholeSizes;
use crate::boxes::{BoxId, BoxSources, FOOTNOTE, InlineItem, PageText, PagedContent};
use crate::deadline::Deadline;
use crate::dom::NodeId;
use crate::fragment::Source;
use crate::geom::Px;
use crate::layout::context::LayoutContext;
use crate::layout::table::Carried;
use crate::style::{ListStyleType, Occurrence, Style};

#[derive(Clone)]
pub struct PageContext<'a> {
    pub area: PageArea,
    /// From the page area's line-left edge to the paper's line-right one.
    pub paper_edge: Px,
    pub number: i32,
    pub is_left: bool,
    /// None in a frame.
    pub footnote_area: Option<Style>,
    /// Within a table's header or footer, what its rows have set.
    pub carried: Option<Carried>,
    pub(super) paged: &'a PagedContent,
    pub(super) references: Rc<References>,
    pub(super) named: Rc<Named>,
    /// The numbers of the footnotes so far, if pages restart the count.
    pub(super) footnotes: Rc<FxHashMap<Source, i32>>,
    /// The style that the page's number was last written in.
    pub(super) number_style: Rc<RefCell<Option<ListStyleType>>>,
    deadline: &'a Deadline,
    warned: Rc<RefCell<FxHashSet<(NodeId, String)>>>,
}

/// What only a pass over the whole document finds.
#[derive(Clone, Default, PartialEq)]
pub struct References {
    pub pages: i32,
    pub targets: FxHashMap<NodeId, i32>,
    /// As [`PageContext::footnotes`].
    pub footnotes: Rc<FxHashMap<Source, i32>>,
    /// The whole heights of the containing blocks that span pages, where a box needs that.
    pub heights: FxHashMap<Source, Px>,
    /// The same for the boxes whose images are sliced.
    pub sliced: WholeSizes,
}

/// What page margins can show by name.
#[derive(Clone, Default)]
pub struct Named {
    /// The values at the end of the page before.
    entry: FxHashMap<PageValueKey, PageValue>,
    assigned: Vec<PageAssignment>,
}

/// A value that is set on the current page.
#[derive(Clone)]
struct PageAssignment {
    key: PageValueKey,
    value: PageValue,
    /// Whether it comes before all the page's content.
    at_start: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum PageValueKey {
    String(Arc<str>),
    Counter(Arc<str>),
    Element(Arc<str>),
}

#[derive(Clone)]
pub enum PageValue {
    String(Arc<str>),
    Counter(i32),
    Element(BoxId),
}

impl Named {
    pub fn assign(&mut self, key: PageValueKey, value: PageValue, at_start: bool) {
        self.assigned.push(PageAssignment { key, value, at_start });
    }

    pub fn turn_page(&mut self) {
        self.entry.extend(self.assigned.drain(..).map(|own| (own.key, own.value)));
    }

    pub fn get(&self, key: &PageValueKey, occurrence: Occurrence) -> Option<&PageValue> {
        let mut here = self.assigned.iter().filter(|own| own.key == *key);
        let found = match occurrence {
            Occurrence::First => here.next(),
            Occurrence::Start => here.next().filter(|own| own.at_start),
            Occurrence::Last => here.next_back(),
            Occurrence::FirstExcept if here.next().is_some() => return None,
            Occurrence::FirstExcept => None,
        };
        found.map(|own| &own.value).or(self.entry.get(key))
    }

    pub fn counter(&self, name: &Arc<str>, occurrence: Occurrence) -> i32 {
        if let Some(PageValue::Counter(value)) = self.get(&PageValueKey::Counter(name.clone()), occurrence) {
            *value
        } else {
            0
        }
    }
}

impl<'a> PageContext<'a> {
    pub fn new(paged: &'a PagedContent, deadline: &'a Deadline) -> PageContext<'a> {
        PageContext {
            area: PageArea::default(),
            paper_edge: Px::MAX,
            number: 0,
            is_left: false,
            footnote_area: None,
            carried: None,
            paged,
            references: Rc::default(),
            named: Rc::default(),
            footnotes: Rc::default(),
            number_style: Rc::default(),
            deadline,
            warned: Rc::default(),
        }
    }

    pub fn is_out_of_time(&self) -> bool {
        self.deadline.has_passed()
    }

    /// Warns about an element, once however often it is laid out.
    pub fn warn(&self, sources: BoxSources, code: &'static str, node: NodeId, message: String) {
        if self.warned.borrow_mut().insert((node, message.clone())) {
            sources.diagnostics.warn(code, sources.dom.location(node), message);
        }
    }
}

impl LayoutContext<'_> {
    pub(in crate::layout) fn page_text(&self, text: &PageText) -> String {
        let page = &self.page;
        let BoxSources { dom, styles, .. } = self.sources;
        let (value, style) = match text {
            PageText::Page(style, step) => {
                page.number_style.replace(Some(style.clone()));
                (page.number.saturating_add(*step), style)
            }
            PageText::Pages(style) => (page.references.pages, style),
            PageText::Footnote(note, number, style) => (*page.footnotes.get(note).unwrap_or(number), style),
            PageText::TargetPage(target, style) => (page.references.targets.get(target).copied().unwrap_or(0), style),
            PageText::Counter(name, style, step) => {
                (page.named.counter(name, Occurrence::First).saturating_add(*step), style)
            }
            PageText::TargetCounter(target, counter)
                if &*counter.name == FOOTNOTE
                    && let Some(number) =
                        dom.ancestors(*target).find_map(|node| page.references.footnotes.get(&Source::of(node))) =>
            {
                (*number, &counter.style)
            }
            PageText::TargetCounter(target, counter) => {
                return page
                    .paged
                    .anchors
                    .get(target)
                    .map_or_else(String::new, |anchor| anchor.counters.format(counter, styles));
            }
            PageText::TargetText(target, part) => {
                return page.paged.anchors.get(target).unwrap_or(&Default::default()).text(
                    *target,
                    *part,
                    self.sources,
                );
            }
            PageText::String(name, occurrence) => {
                if let Some(text) = page.carried.as_ref().and_then(|carried| carried.get(name)) {
                    return text.into();
                }
                return if let Some(PageValue::String(text)) =
                    page.named.get(&PageValueKey::String(name.clone()), *occurrence)
                {
                    text.to_string()
                } else {
                    String::new()
                };
            }
        };
        styles.counter_style(style).format(value)
    }

    /// The text of a `string-set` value on this page.
    pub(in crate::layout) fn assigned_text(&self, items: &[InlineItem]) -> Arc<str> {
        let text = |item: &InlineItem| match item {
            InlineItem::Text(text) => text.as_str(self.sources.dom).into(),
            InlineItem::PageText(text) => self.page_text(text),
            _ => String::new(),
        };
        items.iter().map(text).collect::<String>().into()
    }
}
