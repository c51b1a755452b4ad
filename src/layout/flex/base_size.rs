//! Each item's flex base size and the limits of its main size (CSS Flexbox 1 §9.2 step 3, §4.5).

use super::{FlexContainer, FlexItem};
use crate::boxes::{BoxContent, BoxId};
use crate::fragment::{Reason, Steps};
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::frame::{AutoSize, Frame};
use crate::style::{Align, SizeValue};

/// What an item's main size is made from. All are sizes of its content box, and None is `auto` or as good as that.
#[derive(Default)]
struct MainSizes {
    basis: Option<Px>,
    preferred: Option<Px>,
    min: Option<Px>,
    max: Option<Px>,
    /// The content size suggestion, if it has an automatic minimum.
    content_minimum: Option<Px>,
    /// What a table needs, whatever its style says.
    least: Px,
}

impl FlexContainer<'_> {
    /// The outer cross size of a stretched item, where it is known before the lines are (§9.8).
    pub(super) fn known_cross_size(&self, item: &FlexItem) -> Option<Px> {
        match (item.stretches && !self.is_multi_line, self.is_row()) {
            (false, _) => None,
            (true, true) => self.within.block_size,
            (true, false) => self.inline_size,
        }
    }

    /// What an automatic inline size means for an item of a column, before its line has a size.
    pub(super) fn auto_inline_size(&self, item: &FlexItem) -> AutoSize {
        self.known_cross_size(item).map_or(AutoSize::Fit(self.inline_size.unwrap_or(Px::MAX)), AutoSize::Stretch)
    }
}

impl<'a> Layout<'a> {
    pub(super) fn flex_items(&mut self, container: &FlexContainer, children: &[BoxId]) -> Vec<FlexItem<'a>> {
        let tree = self.context.tree;
        let mut items = Vec::with_capacity(children.len());
        for &id in children.iter().filter(|&&id| tree[id].style.is_in_flow()) {
            let mut item = self.unsized_item(container, id);
            self.find_base_size(container, &mut item);
            items.push(item);
        }
        items
    }

    pub(super) fn unsized_item(&mut self, container: &FlexContainer, id: BoxId) -> FlexItem<'a> {
        let style = &*self.context.tree[id].style;
        let frame = self.item_edges(id, &container.within);
        let (main, cross) = (container.main.axis, container.cross.axis);
        let alignment = style.align_self().or(container.style.align_items());
        let auto_margins = cross.ends(frame.auto_margins);
        let cross_size = cross.sizes(style, container.within.mode).preferred;
        let stretches = *cross_size == SizeValue::Stretch
            || cross_size.is_auto()
                && matches!(alignment.keyword, Align::Normal | Align::Stretch)
                && !(auto_margins.low || auto_margins.high);
        let mut item = FlexItem {
            id,
            style,
            main_edges: main.sum(frame.edges() + frame.margin),
            unsized_frame: frame.clone(),
            frame,
            alignment,
            stretches,
            base_size: Px::ZERO,
            is_content_based: false,
            min_main_size: Px::ZERO,
            max_main_size: Px::MAX,
            has_automatic_minimum: false,
            main_size: Steps::default(),
            cross_size: Px::ZERO,
            cross_steps: Steps::default(),
        };
        if container.is_row()
            && let Some(size) = container.known_cross_size(&item)
        {
            item.frame.stretch_block_size(size);
        }
        item
    }

    pub(super) fn find_base_size(&mut self, container: &FlexContainer, item: &mut FlexItem) {
        let values = container.main.axis.sizes(item.style, container.within.mode);
        let has_automatic_minimum = values.min.is_auto() && !self.scrolls(item.id);
        let sizes = match container.is_row() {
            true => self.main_sizes_in_row(container, item, has_automatic_minimum),
            false => self.main_sizes_in_column(container, item, has_automatic_minimum),
        };
        let has_basis = !item.style.flex_basis().is_auto();
        let value = if has_basis { item.style.flex_basis() } else { values.preferred };
        let specified = if has_basis { sizes.basis } else { sizes.preferred };
        item.is_content_based = specified.is_none() || value.is_content_keyword();
        item.base_size = specified.unwrap_or_else(|| match container.is_row() {
            true => self.max_content_of_item(container, item),
            false => self.content_based_block_sizes(item.id, &item.frame).max,
        });
        let reason = match has_basis {
            _ if item.is_content_based => Reason::Content,
            true => Reason::FlexBasis,
            false => Reason::PreferredSize,
        };
        item.main_size = Steps::starting(item.base_size, reason);

        let max = sizes.max.unwrap_or(Px::MAX);
        let automatic = sizes.content_minimum.map(|content| content.min(sizes.preferred.unwrap_or(Px::MAX)).min(max));
        item.min_main_size = sizes.min.or(automatic).unwrap_or_default().max(sizes.least);
        item.has_automatic_minimum = sizes.min != Some(item.min_main_size);
        item.max_main_size = max.max(item.min_main_size);
    }

    fn max_content_of_item(&mut self, container: &FlexContainer, item: &FlexItem) -> Px {
        // An image that has a ratio and no size fills the container.
        let is_replaced = matches!(self.context.tree[item.id].content, BoxContent::Replaced(_));
        let room = match container.inline_size {
            Some(size) if is_replaced => (size - item.main_edges).non_negative(),
            _ => Px::MAX,
        };
        self.content_based_inline_size(item.id, &item.frame, room)
    }

    fn main_sizes_in_row(
        &mut self,
        container: &FlexContainer,
        item: &FlexItem,
        has_automatic_minimum: bool,
    ) -> MainSizes {
        let id = item.id;
        let frame = &item.frame;
        let values = container.main.axis.sizes(item.style, container.within.mode);
        let room = (container.inline_size.unwrap_or(Px::MAX) - item.main_edges).non_negative();
        let [basis, preferred, min, max] = [item.style.flex_basis(), values.preferred, values.min, values.max]
            .map(|value| self.specified_inline_size(id, frame, value, container.inline_size, room));
        let content = &self.context.tree[id].content;
        let content_minimum = has_automatic_minimum.then(|| match content {
            BoxContent::Replaced(_) => self.content_based_inline_size(id, frame, Px::ZERO),
            _ => self.content_based_inline_size(id, frame, Px::ZERO).max(self.min_content_within_ratio(id, frame)),
        });
        let least = if let BoxContent::Table(_) = content { self.content_sizes(id, frame).min } else { Px::ZERO };
        MainSizes { basis, preferred, min, max, content_minimum, least }
    }

    /// Leaves the item with the frame in which its content is measured.
    fn main_sizes_in_column(
        &mut self,
        container: &FlexContainer,
        item: &mut FlexItem,
        has_automatic_minimum: bool,
    ) -> MainSizes {
        let id = item.id;
        let content = &self.context.tree[id].content;
        let mut frame = Frame { block_size: None, percent_base: None, ..item.unsized_frame.clone() };
        if let BoxContent::Replaced(_) = content {
            frame.remove_block_limits();
        }
        self.set_inline_size(id, &mut frame, container.inline_size, container.auto_inline_size(item));
        if let BoxContent::Items(_) = content {
            // Its own size still ends its flex lines.
            frame.block_size = item.unsized_frame.block_size;
        }

        let values = container.main.axis.sizes(item.style, container.within.mode);
        let [basis, preferred, min, max] = [item.style.flex_basis(), values.preferred, values.min, values.max]
            .map(|value| self.specified_block_size(id, &frame, value, container.within.block_size));
        let content_minimum = has_automatic_minimum.then(|| match content {
            BoxContent::Replaced(_) => self.content_based_block_sizes(id, &frame).min,
            _ => {
                let most = self.transferred_max_block_size(id, &frame, container.inline_size);
                self.content_based_block_sizes(id, &frame).min.max(self.content_block_sizes(id, &frame).min.min(most))
            }
        });
        let mut sizes = MainSizes { basis, preferred, min, max, content_minimum, least: Px::ZERO };
        if let BoxContent::Table(_) = content {
            // A table flexes with its captions, which its own sizes leave out.
            let captions = self.captions_block_size(id, &frame);
            for size in [&mut sizes.basis, &mut sizes.preferred, &mut sizes.min, &mut sizes.max].into_iter().flatten() {
                *size += captions;
            }
            sizes.least = self.content_block_sizes(id, &frame).min;
        }
        item.frame = frame;
        sizes
    }
}
