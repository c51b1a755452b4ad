//! Blocks and columns that stand elsewhere.

use super::content::quote;
use super::{Cause, CauseFindings, MOST_DETAILS, Standing};
use crate::check::align::Reordering;
use crate::check::snapshot::{PageRect, Snapshot};

/// How far back the text before a moved block is looked for.
const MOST_SEARCHED: usize = 200;

fn frames(snapshot: &Snapshot, blocks: impl IntoIterator<Item = usize>) -> Vec<PageRect> {
    blocks.into_iter().flat_map(|block| &snapshot.blocks[block].frames).copied().collect()
}

impl CauseFindings<'_> {
    pub fn moves(&mut self) {
        let old = self.gauge.old;
        let new = self.gauge.new;
        let alignment = self.alignment;
        alignment.reorderings.iter().for_each(|reordering| self.columns(reordering));
        let follows = |a: &[usize; 2], b: &[usize; 2]| [old.subtree(a[0]).end, new.subtree(a[1]).end] == *b;
        alignment.moved.chunk_by(follows).for_each(|run| self.moved_blocks(run));
    }

    /// `run` has neighbours that moved together, each in the old and in the new version.
    fn moved_blocks(&mut self, run: &[[usize; 2]]) {
        let old = self.gauge.old;
        let new = self.gauge.new;
        let first = run[0][1];
        let is_text = |&block: &usize| {
            let block = &new.blocks[block];
            !block.is_furniture() && !new.styles[block.style].is_generated() && !block.lines.is_empty()
        };
        let before = (0..first).rev().take(MOST_SEARCHED).find(is_text).map(|block| match new.blocks[block].parent {
            Some(row) if new.styles[new.blocks[row].style].display() == "table-row" => new.excerpt(row),
            _ => new.blocks[block].text(),
        });
        let text = new.excerpt(first);
        let subject = if text.is_empty() { "it".into() } else { quote(&text) };
        let others = if run.len() > 1 { format!(", with {} more after it,", run.len() - 1) } else { String::new() };
        let goal = before.map_or_else(|| " to the start".into(), |text| format!(", and now follows {}", quote(&text)));
        let label = new.label(first);
        let block = &new.blocks[first];
        let cause = self.about(&label, &format!("{subject}{others} has moved{goal}"), block.origin.source);
        let cause = Cause { in_rows: Some(format!("`{label}`: it has moved")), ..cause };
        // A float is listed where it is first shown, which a new page break may change.
        let standing = if new.styles[block.style].is_out_of_flow() { Standing::AfterReflow } else { Standing::Own };
        let marks = [frames(old, run.iter().map(|pair| pair[0])), frames(new, run.iter().map(|pair| pair[1]))];
        self.add(standing, true, cause, [&marks[0], &marks[1]]);
    }

    fn columns(&mut self, Reordering { table, columns }: &Reordering) {
        let (old, new) = (self.gauge.old, self.gauge.new);
        let names: Vec<_> = columns.iter().map(|[_, cells]| quote(&new.excerpt(cells[0]))).collect();
        let what = match &names[..] {
            [first, second] => format!("the columns {first} and {second} have changed places"),
            _ => {
                let rest = if names.len() > MOST_DETAILS { ", …" } else { "" };
                format!(
                    "columns have changed places, and are now {}{rest}",
                    names[..names.len().min(MOST_DETAILS)].join(", ")
                )
            }
        };
        let label = new.label(*table);
        let cause = self.about(&label, &what, new.blocks[*table].origin.source);
        let cause = Cause { in_rows: Some(format!("`{label}`: columns have changed places")), ..cause };
        let [before, after] = [(old, 0), (new, 1)].map(|(snapshot, side)| {
            let cells = columns.iter().map(|cells| frames(snapshot, cells[side].iter().copied()));
            let on_each_page = |cells: Vec<PageRect>| -> Vec<PageRect> {
                let pages = cells.chunk_by(|a, b| a.page == b.page);
                pages
                    .map(|cells| PageRect::of(cells[0].page, cells[0].rect().union(cells[cells.len() - 1].rect())))
                    .collect()
            };
            cells.flat_map(on_each_page).collect::<Vec<_>>()
        });
        self.add(Standing::Own, true, cause, [&before, &after]);
    }
}
