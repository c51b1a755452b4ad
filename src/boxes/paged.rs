//! What boxes ask of pagination: breaks and page names, footnotes, and the places of positioned boxes.

use std::sync::Arc;

use super::builder::{BoxBuilder, Child, restyled};
use super::container::is_white_space;
use super::{BoxContent, BoxId, Breaks, InlineItem};
use crate::dom::NodeId;
use crate::fragment::Source;
use crate::style::{BreakBetween, Display, FlexDirection, FlexWrap, Position, Style};

impl BoxBuilder<'_> {
    pub fn breaks(&self, style: &Style, content: &BoxContent) -> Breaks {
        let mut breaks = Breaks {
            before: style.break_before(),
            after: style.break_after(),
            first_page: self.page,
            last_page: self.page,
            starts_group: style.page().is_some(),
            joins_any_page: self.page == 0 && self.sources.options.conventions.auto_page_continues,
        };
        let outer_rows;
        let children = match content {
            BoxContent::Table(table) if table.captions.is_empty() => {
                outer_rows = [table.sections.first(), table.sections.last()]
                    .into_iter()
                    .flatten()
                    .map(|section| section.id)
                    .collect::<Vec<_>>();
                &outer_rows
            }
            BoxContent::Blocks(children) | BoxContent::Items(children) => &children[..],
            BoxContent::Columns(flow) => std::slice::from_ref(flow),
            BoxContent::Inline(content) => {
                breaks.before = breaks.before.or_stronger(self.break_before_leading_float(&content.items));
                return breaks;
            }
            _ => return breaks,
        };
        let placed = children.iter().map(|&id| &self.tree[id]).filter(|child| !child.style.leaves_static_position());
        if let Some(first) = placed.clone().next() {
            breaks.before = breaks.before.or_stronger(first.breaks.before);
            breaks.first_page = first.breaks.first_page;
            breaks.starts_group |= first.breaks.starts_group;
            breaks.joins_any_page = first.breaks.joins_any_page;
        }
        if let Some(last) = placed.clone().next_back() {
            breaks.after = last.breaks.after.or_stronger(breaks.after);
            breaks.last_page = last.breaks.last_page;
        }
        breaks
    }

    /// A page break before a float that comes before all text is one before the block.
    fn break_before_leading_float(&self, items: &[InlineItem]) -> BreakBetween {
        let is_space = |item: &&InlineItem| matches!(item, InlineItem::Text(text) if is_white_space(text.as_str(self.sources.dom)));
        match items.iter().find(|item| !is_space(item)) {
            Some(InlineItem::Float(id)) if self.tree[*id].breaks.before.forces_page() => self.tree[*id].breaks.before,
            _ => BreakBetween::Auto,
        }
    }

    /// The name of `page`, if a page can break before and after the element's box (CSS Paged Media 3 §8.1).
    pub fn page_name<'s>(&self, node: NodeId, style: &'s Style) -> Option<&'s Arc<str>> {
        let name = style.page().as_ref()?;
        let parents = self.sources.dom.ancestors(node).skip(1).filter_map(|node| self.sources.styles.get(node));
        let stands_beside_others = |parent: &Style| match parent.display() {
            Display::Grid | Display::InlineGrid => true,
            Display::Flex | Display::InlineFlex => {
                parent.flex_direction() != FlexDirection::Column || parent.flex_wrap() != FlexWrap::Nowrap
            }
            _ => false,
        };
        let parent = parents.into_iter().find(|parent| parent.display() != Display::Contents);
        let applies = !style.display().is_inline_level() && !parent.is_some_and(stands_beside_others);
        applies.then_some(name)
    }

    /// An element that is not displayed still sets its strings, where its box would have been (CSS GCPM 3 §1.1.1).
    pub fn assign_undisplayed(&mut self, source: Source, style: &Style, out: &mut Vec<Child>) {
        let styles = self.sources.styles;
        let mut sets_strings = false;
        for node in self.sources.dom.children(source.node).chain([source.node]) {
            if let Some(own) = styles.get(node).filter(|own| !own.string_set().is_empty()) {
                self.assign_strings(node, own, Some(self.counters.clone()), Default::default());
                sets_strings = true;
            }
        }
        if sets_strings {
            let mark = restyled(style, |style| style.set_position(Position::Running("".into())));
            let id = self.push(source, mark, BoxContent::Blocks(Vec::new()));
            out.push(self.classify(id));
        }
    }

    pub fn page_index(&mut self, name: &Arc<str>) -> u16 {
        let names = &mut self.tree.paged.names;
        let index = names.iter().position(|known| known.as_ref() == Some(name)).unwrap_or_else(|| {
            names.push(Some(name.clone()));
            names.len() - 1
        });
        u16::try_from(index).unwrap_or(0)
    }

    pub fn note_positioned(&mut self, id: BoxId) {
        let style = &self.tree.boxes[id.index()].style;
        let paged = &mut self.tree.paged;
        let logical = style.logical(self.page_mode);
        let (start, end) = (logical.inset().block_start, logical.inset().block_end);
        let (has_start, has_end) = (!start.is_auto(), !end.is_auto());
        paged.has_positioned = true;
        let containing = if *style.position() == Position::Fixed { self.containing_fixed } else { self.containing };
        match (style.position(), containing) {
            (Position::Fixed, None) => paged.fixed.push(id),
            (Position::Absolute | Position::Fixed, Some(containing)) => {
                paged.containing_blocks.insert(containing);
                if has_start || has_end {
                    paged.anchored.entry(containing).or_default().push(id);
                }
                let has_percentage = start.has_percentage() || end.has_percentage() || logical.has_percent_block_size();
                if has_percentage || (has_start && has_end && logical.block_size().is_auto()) {
                    paged.measured.insert(containing);
                }
            }
            // CSS Paged Media 3 §3: the initial containing block is the first page's area. Templates for WeasyPrint and
            // Prince count on its being the current page's, so after a forced break, and from the bottom, it is that.
            (Position::Absolute, None) if has_start && !self.has_broken => paged.on_first_page.push(id),
            _ => {}
        }
    }
}
