//! List markers (CSS 2.1 §12.5.1).

use super::builder::{BoxBuilder, Child, restyled};
use super::counters::LIST_ITEM;
use super::generated::text;
use super::{BoxContent, BoxId, InlineItem};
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
        match style.list_style_type() {
            ListStyleType::None => Vec::new(),
            ListStyleType::String(marker) => vec![text(marker.clone())],
            named => vec![text(self.sources.styles.counter_style(named).marker(self.counters.value(LIST_ITEM)))],
        }
    }
}
