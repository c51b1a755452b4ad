//! What boxes ask of pagination: breaks and page names, footnotes, and the places of positioned boxes.

use std::sync::Arc;

use super::builder::{Builder, Child, restyled};
use super::{BoxId, Breaks, Content};
use crate::fragment::Source;
use crate::style::{Display, Float, Position, Pseudo, Style};

impl Builder<'_> {
    pub fn breaks(&self, style: &Style, content: &Content) -> Breaks {
        let mut breaks = Breaks {
            before: style.break_before(),
            after: style.break_after(),
            first_page: self.page,
            last_page: self.page,
            starts_group: style.page().is_some(),
        };
        let outer_rows;
        let children = match content {
            Content::Table(table) if table.captions.is_empty() => {
                outer_rows = [table.sections.first(), table.sections.last()]
                    .into_iter()
                    .flatten()
                    .map(|section| section.id)
                    .collect::<Vec<_>>();
                &outer_rows
            }
            Content::Blocks(children) | Content::Items(children) | Content::Columns(children) => children,
            _ => return breaks,
        };
        let placed = children.iter().map(|&id| &self.tree[id]).filter(|child| !child.style.leaves_static_position());
        if let Some(first) = placed.clone().next() {
            (breaks.before, breaks.first_page) =
                (breaks.before.or_stronger(first.breaks.before), first.breaks.first_page);
            breaks.starts_group |= first.breaks.starts_group;
        }
        if let Some(last) = placed.clone().next_back() {
            (breaks.after, breaks.last_page) = (last.breaks.after.or_stronger(breaks.after), last.breaks.last_page);
        }
        breaks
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
            let id = self.push(source, mark, Content::Blocks(Vec::new()));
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
        let (style, paged) = (&self.tree.boxes[id.index()].style, &mut self.tree.paged);
        let logical = style.logical(self.page_mode);
        let (start, end) = (logical.inset().block_start, logical.inset().block_end);
        let (has_start, has_end) = (!start.is_auto(), !end.is_auto());
        paged.has_positioned = true;
        match (style.position(), self.containing) {
            (Position::Fixed, _) => paged.fixed.push(id),
            (Position::Absolute, Some(containing)) => {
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

    /// Takes a footnote out of the flow and leaves its call there (CSS GCPM 3 §2).
    pub fn footnote(&mut self, source: Source, style: &Style, out: &mut Vec<Child>) {
        let outer = self.footnote.replace(source.node);
        self.pseudo(source.node, Pseudo::FootnoteCall, out);
        let mut children = Vec::new();
        self.children(source, style, &mut children);
        let style = restyled(style, |style| {
            style.set_float(Float::None);
            style.set_display(Display::Block);
        });
        let content = self.block_container(source, &style, children);
        let id = self.push(source, style, content);
        self.tree.paged.footnotes.insert(source.node, id);
        self.footnote = outer;
    }
}
