//! Strings that a table's rows set, as its header and footer show them: sums carried forward, and "(continued)".
//!
//! CSS GCPM 3 defines `string()` for page margins only. In a header or a footer, which stand between the rows of each
//! page, it has the value that the rows above have given it.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::boxes::{Assignment, Table};
use crate::layout::Layout;

/// For each name, the rows of the body that set it, with their values.
#[derive(Default)]
pub struct RowStrings(FxHashMap<Arc<str>, Vec<(usize, Arc<str>)>>);

/// How far through its rows a table is.
#[derive(Clone, Copy)]
pub enum TableProgress {
    /// The rows before this one are complete.
    Before(usize),
    /// Wherever each string is longest, so that there is room for all of its values.
    Longest,
}

/// What the header or footer that is being laid out shows.
#[derive(Clone)]
pub struct Carried {
    strings: Rc<RowStrings>,
    progress: TableProgress,
}

impl RowStrings {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Carried {
    /// None if no row sets it.
    pub fn get(&self, name: &str) -> Option<&str> {
        let values = self.strings.0.get(name)?;
        let value = match self.progress {
            TableProgress::Before(end) => values[..values.partition_point(|(row, _)| *row < end)].last(),
            TableProgress::Longest => values.iter().max_by_key(|(_, text)| text.len()),
        };
        Some(value.map_or("", |(_, text)| text))
    }
}

impl Layout<'_> {
    pub(super) fn row_strings(&self, table: &Table) -> Rc<RowStrings> {
        let tree = self.context.tree;
        let mut strings = RowStrings::default();
        if !tree.paged.shows_strings {
            return Rc::default();
        }
        let bodies =
            &table.sections[usize::from(table.has_header)..table.sections.len() - usize::from(table.has_footer)];
        for row in bodies.iter().flat_map(|section| section.rows.clone()) {
            let source = tree[table.rows[row].id].source;
            if source.anonymous {
                continue;
            }
            let nodes = self.context.sources.dom.descendants(source.node);
            for (name, assignment) in nodes.filter_map(|node| tree.paged.assignments.get(&node)).flatten() {
                if let Assignment::String(items) = assignment {
                    strings.0.entry(name.clone()).or_default().push((row, self.context.assigned_text(items)));
                }
            }
        }
        Rc::new(strings)
    }

    /// Runs `lay_out` with the strings as they are at `progress`.
    pub(super) fn carrying<T>(
        &mut self,
        strings: &Rc<RowStrings>,
        progress: TableProgress,
        lay_out: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if strings.is_empty() {
            return lay_out(self);
        }
        let outer = self.context.page.carried.replace(Carried { strings: strings.clone(), progress });
        self.caches.paragraphs.forget_page_text();
        let result = lay_out(self);
        self.context.page.carried = outer;
        self.caches.paragraphs.forget_page_text();
        result
    }
}
