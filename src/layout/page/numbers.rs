//! The page's number where a reader's program shows it: as the page's label, and in bookmarks.

use std::sync::Arc;

use crate::boxes::{PAGE, PageText};
use crate::fragment::{Fragment, Numbering, PageLabel};
use crate::layout::context::LayoutContext;
use crate::style::{ComputedStyle, ContentItem, ListStyleType};

/// Follows the page counter from page to page.
#[derive(Default)]
pub struct PageLabeller {
    count: i32,
    last: Option<(i32, ListStyleType)>,
}

impl PageLabeller {
    /// The label of the next page, whose margins write its number in the style `shown`. A page that shows no number
    /// continues the style of the page before, unless the count starts again. None if the label is the page's place.
    pub fn next(&mut self, context: &LayoutContext, shown: Option<ListStyleType>) -> Option<PageLabel> {
        let number = context.page.number;
        let continued = self.last.take().filter(|(last, _)| *last <= number).map(|(_, style)| style);
        let style = shown.or(continued);
        self.count = self.count.saturating_add(1);
        self.last = style.clone().map(|style| (number, style));
        let text = style
            .as_ref()
            .map_or_else(|| number.to_string(), |style| context.sources.styles.counter_style(style).format(number));
        let name = if let Some(ListStyleType::Named(name)) = &style { &**name } else { "" };
        let numbering = match (name, number) {
            (_, 1..) if text == number.to_string() => Numbering::Decimal,
            ("lower-roman", 1..4000) => Numbering::LowerRoman,
            ("upper-roman", 1..4000) => Numbering::UpperRoman,
            _ => Numbering::Text(text),
        };
        (numbering != Numbering::Decimal || number != self.count).then_some(PageLabel { number, numbering })
    }
}

/// Writes `counter(page)` and `counter(pages)` out in the labels of a page's bookmarks.
pub fn complete_bookmarks(context: &LayoutContext, children: &mut [Fragment]) {
    let written = |item: &ContentItem| match item {
        ContentItem::Counter(counter) => {
            let style = counter.style.clone();
            let text = if &*counter.name == PAGE { PageText::Page(style, 0) } else { PageText::Pages(style) };
            ContentItem::Text(context.page_text(&text).into())
        }
        item => item.clone(),
    };
    for child in children {
        let Fragment::Box(own) = child else {
            if let Fragment::Line(line) = child {
                complete_bookmarks(context, &mut line.children);
            }
            continue;
        };
        let label = own.style.bookmark_label();
        if own.source.pseudo.is_none() && label.iter().any(|item| matches!(item, ContentItem::Counter(_))) {
            let mut style = ComputedStyle::clone(&own.style);
            style.set_bookmark_label(label.iter().map(written).collect());
            own.style = Arc::new(style);
        }
        complete_bookmarks(context, &mut own.children);
    }
}
