//! List markers (CSS 2.1 §12.5.1).

use std::sync::Arc;

use super::builder::{BoxBuilder, Child, restyled};
use super::counters::LIST_ITEM;
use super::generated::text;
use super::{BoxContent, BoxId, InlineItem};
use crate::dom::NodeId;
use crate::fragment::Source;
use crate::geom::Px;
use crate::style::{ComputedStyle, ContentValue, Display, ListStylePosition, ListStyleType, Pseudo, Style};

impl BoxBuilder<'_> {
    /// Makes a list item's marker. One that is inside goes to `out`.
    pub fn marker(&mut self, item: Source, item_style: &Style, out: &mut Vec<Child>) -> Option<BoxId> {
        let source = Source { pseudo: Some(Pseudo::Marker), ..item };
        let own = if item.pseudo.is_none() { self.sources.styles.pseudo(item.node, Pseudo::Marker) } else { None };
        let style = own.cloned().unwrap_or_else(|| ComputedStyle::marker(item_style));
        let mut children = Vec::new();
        match style.content() {
            ContentValue::None => {}
            ContentValue::Items(_) => self.generate(source, &style, &mut children),
            ContentValue::Normal => {
                children.extend(self.default_marker(source, item_style).into_iter().map(Child::Inline))
            }
        }
        if children.is_empty() {
            return None;
        }
        let is_bullet = matches!(style.content(), ContentValue::Normal)
            && item_style.list_style_image().is_none()
            && matches!(item_style.list_style_type(), ListStyleType::Named(name) if ["disc", "circle", "square"].contains(&&**name));
        if item_style.list_style_position() == ListStylePosition::Inside || item_style.display() == Display::Inline {
            // A bullet and the gap after it are no words.
            let is_spaced = is_bullet && style.word_spacing() != Px::ZERO;
            let style = if is_spaced { restyled(&style, |style| style.set_word_spacing(Px::ZERO)) } else { style };
            let id = self.push(source, style, BoxContent::Blocks(Vec::new()));
            out.push(Child::Inline(InlineItem::Open { id, edge: true }));
            out.append(&mut children);
            out.push(Child::Inline(InlineItem::Close { id, edge: true }));
            return None;
        }
        let style = restyled(&style, |style| style.set_outside_marker(is_bullet));
        let content = self.block_container(source, &style, children);
        Some(self.push(source, style, content))
    }

    fn default_marker(&mut self, source: Source, style: &Style) -> Vec<InlineItem> {
        if let Some(image) = style.list_style_image().as_ref().and_then(|image| self.inline_image(source, style, image))
        {
            return vec![image, text(" ")];
        }
        self.list_style_text(style).map(text).into_iter().collect()
    }

    fn list_style_text(&self, style: &Style) -> Option<Arc<str>> {
        match style.list_style_type() {
            ListStyleType::None => None,
            ListStyleType::String(marker) => Some(marker.clone()),
            named => Some(self.sources.styles.counter_style(named).marker(self.counters.value(LIST_ITEM)).into()),
        }
    }

    /// The text of an element's marker, for `content(marker)`. It is empty unless the element is a list item.
    pub fn marker_text(&mut self, node: NodeId) -> String {
        let styles = self.sources.styles;
        let Some(item) = styles.get(node).filter(|style| style.is_list_item()) else { return String::new() };
        match styles.pseudo(node, Pseudo::Marker) {
            Some(own) if !matches!(own.content(), ContentValue::Normal) => {
                self.content_text(Source { pseudo: Some(Pseudo::Marker), ..Source::of(node) }, own)
            }
            _ => self.list_style_text(item).as_deref().unwrap_or_default().into(),
        }
    }
}
