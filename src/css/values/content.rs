//! Generated content, counters and lists.

use super::{ContentPart, ImageValue, List, Name, Occurrence, Quote};

#[derive(Clone, Debug, PartialEq)]
pub enum ContentValue {
    Normal,
    None,
    Items(List<ContentItem>),
}

impl ContentValue {
    pub fn items(&self) -> Option<&[ContentItem]> {
        match self {
            ContentValue::Items(items) => Some(items),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum ContentItem {
    /// A string, or the value of `attr()`.
    Text(Name),
    Image(ImageValue),
    /// `counter()`, or with a separator `counters()`.
    Counter(CounterReference),
    Quote(Quote),
    /// `string()`.
    NamedString(Name, Occurrence),
    /// `element()`.
    Element(Name, Occurrence),
    /// `content()`, in `string-set` and `bookmark-label`.
    Content(ContentPart),
    /// `target-counter()` or `target-counters()`. The target is the URL as written, such as `#intro`.
    TargetCounter(Name, CounterReference),
    TargetText(Name, ContentPart),
    /// The string to repeat.
    Leader(Name),
}

#[derive(Clone, Debug, PartialEq)]
pub struct CounterReference {
    pub name: Name,
    pub separator: Option<Name>,
    pub style: ListStyleType,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ListStyleType {
    None,
    /// A counter style.
    Named(Name),
    /// This marker for every item.
    String(Name),
}

/// One entry of `counter-reset`, `counter-increment` or `counter-set`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CounterChange {
    pub name: Name,
    pub value: i32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Quotes {
    /// Those of the language.
    Auto,
    /// Opening and closing, outermost first. `none` has no pair.
    Pairs(List<(Name, Name)>),
}

/// One assignment of `string-set`.
#[derive(Clone, Debug, PartialEq)]
pub struct StringSet {
    pub name: Name,
    pub items: List<ContentItem>,
}
