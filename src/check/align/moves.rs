//! Content that is the same in both versions, but stands elsewhere: moved blocks, and columns that have changed places.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{BlockPairing, BlockTraits, differences};
use crate::check::snapshot::{BlockRole, Snapshot};

/// A shorter text without letters, such as an amount, turns up elsewhere by chance.
const SHORTEST_NUMBER: usize = 12;

/// A table whose columns hold what they held, in another order.
pub struct Reordering {
    /// In the new version.
    pub table: usize,
    /// For each column that has moved, in the new order, its cells in the old and in the new version.
    pub columns: Vec<[Vec<usize>; 2]>,
}

/// One version, with a hash of all that each block holds.
pub struct HashedVersion<'a> {
    snapshot: &'a Snapshot,
    traits: &'a [BlockTraits<'a>],
    hashes: Vec<u64>,
    is_telling: Vec<bool>,
}

/// The rows of a table that have a cell in every column, each with its cells.
type CompleteRows = Vec<(usize, Vec<usize>)>;

impl<'a> HashedVersion<'a> {
    pub fn new(snapshot: &'a Snapshot, traits: &'a [BlockTraits<'a>]) -> HashedVersion<'a> {
        let (mut hashes, mut is_telling) = (Vec::new(), Vec::new());
        for (block, own) in snapshot.blocks.iter().zip(traits) {
            // A list's numbers change when their items move.
            let text = if snapshot.styles[block.style].is_generated() { "" } else { &*own.text };
            hashes.push(FxBuildHasher.hash_one((own.tag, own.role, text, block.image.as_ref().map(|image| &image.0))));
            is_telling
                .push(block.image.is_some() || text.len() >= SHORTEST_NUMBER || text.contains(char::is_alphabetic));
        }
        for (index, block) in snapshot.blocks.iter().enumerate().rev().filter(|(_, block)| !block.is_furniture()) {
            if let Some(parent) = block.parent {
                hashes[parent] = FxBuildHasher.hash_one((hashes[parent], hashes[index]));
                is_telling[parent] |= is_telling[index];
            }
        }
        HashedVersion { snapshot, traits, hashes, is_telling }
    }

    fn display(&self, block: usize) -> &str {
        self.snapshot.styles[self.snapshot.blocks[block].style].display()
    }

    /// `block` and what is inside it, without what a later page repeats.
    fn inside(&self, block: usize) -> impl Iterator<Item = usize> {
        self.snapshot.subtree(block).filter(|&inner| !self.snapshot.blocks[inner].is_furniture())
    }

    /// A cell's text may be in any other cell the next time, so a cell moves only with its row or its column.
    fn may_move(&self, block: usize) -> bool {
        let is_short_cell = self.display(block) == "table-cell" && self.traits[block].text.len() < SHORTEST_NUMBER;
        self.traits[block].role == BlockRole::Flow && self.is_telling[block] && !is_short_cell
    }

    /// For each hash, the block that has it, or `None` if several do.
    fn owners(&self) -> FxHashMap<u64, Option<usize>> {
        let mut owners = FxHashMap::default();
        for block in (0..self.hashes.len()).filter(|&block| self.may_move(block)) {
            owners.entry(self.hashes[block]).and_modify(|owner| *owner = None).or_insert(Some(block));
        }
        owners
    }

    fn tables(&self) -> Vec<(usize, CompleteRows)> {
        let blocks = &self.snapshot.blocks;
        let mut tables = Vec::<(usize, CompleteRows)>::new();
        let (mut table_places, mut row_places) = (FxHashMap::default(), FxHashMap::default());
        for (index, block) in blocks.iter().enumerate().filter(|(_, block)| !block.is_furniture()) {
            match self.display(index) {
                "table" | "inline-table" => {
                    table_places.insert(index, tables.len());
                    tables.push((index, Vec::new()));
                }
                "table-row" => {
                    let mut around = self.snapshot.ancestors(index).take(3);
                    if let Some(&table) = around.find_map(|outer| table_places.get(&outer)) {
                        row_places.insert(index, (table, tables[table].1.len()));
                        tables[table].1.push((index, Vec::new()));
                    }
                }
                "table-cell" => {
                    if let Some(&(table, row)) = block.parent.and_then(|row| row_places.get(&row)) {
                        tables[table].1[row].1.push(index);
                    }
                }
                _ => {}
            }
        }
        for (_, rows) in &mut tables {
            let columns = rows.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0);
            rows.retain(|(_, cells)| cells.len() == columns);
        }
        tables.retain(|(_, rows)| !rows.is_empty());
        tables
    }

    fn column_hashes(&self, rows: &CompleteRows) -> Vec<u64> {
        let column = |index: usize| rows.iter().map(|(_, cells)| self.hashes[cells[index]]).collect::<Vec<_>>();
        (0..rows[0].1.len()).map(|index| FxBuildHasher.hash_one(column(index))).collect()
    }
}

impl BlockPairing {
    fn pair_whole(&mut self, [old, new]: [&HashedVersion; 2], blocks: [usize; 2]) {
        old.inside(blocks[0]).zip(new.inside(blocks[1])).for_each(|(old, new)| self.pair(old, new));
    }

    pub(super) fn pair_reordered_columns(&mut self, contents @ [old, new]: [&HashedVersion; 2]) {
        let sorted = |hashes: &[u64]| {
            let mut sorted = hashes.to_vec();
            sorted.sort_unstable();
            sorted
        };
        let mut old_tables: FxHashMap<Vec<u64>, Vec<(Vec<u64>, CompleteRows)>> = FxHashMap::default();
        for (_, rows) in old.tables().into_iter().rev() {
            let hashes = old.column_hashes(&rows);
            old_tables.entry(sorted(&hashes)).or_default().push((hashes, rows));
        }
        for (table, rows) in new.tables() {
            let hashes = new.column_hashes(&rows);
            let Some((old_hashes, old_rows)) = old_tables.get_mut(&sorted(&hashes)).and_then(Vec::pop) else {
                continue;
            };
            if old_hashes == hashes {
                continue;
            }
            old_rows.iter().zip(&rows).for_each(|(old, new)| self.pair(old.0, new.0));
            let mut columns = Vec::new();
            for (column, old_column) in origins(&old_hashes, &hashes).into_iter().enumerate() {
                let cells = [(&old_rows, old_column), (&rows, column)]
                    .map(|(rows, column)| rows.iter().map(|(_, cells)| cells[column]).collect::<Vec<_>>());
                cells[0].iter().zip(&cells[1]).for_each(|(&old, &new)| self.pair_whole(contents, [old, new]));
                if column != old_column {
                    columns.push(cells);
                }
            }
            self.reorderings.push(Reordering { table, columns });
        }
    }

    /// Of the largest blocks that are once in each version, those that break the order of the rest have moved.
    pub(super) fn pair_moved(&mut self, contents @ [old, new]: [&HashedVersion; 2]) {
        let (old_owners, new_owners) = (old.owners(), new.owners());
        let mut pairs = Vec::new();
        let mut block = 0;
        while block < new.hashes.len() {
            let hash = new.hashes[block];
            let is_alone = new_owners.get(&hash) == Some(&Some(block)) && self.of_new[block].is_none();
            match old_owners.get(&hash) {
                Some(&Some(partner)) if is_alone && self.of_old[partner].is_none() => {
                    pairs.push([partner, block]);
                    block = new.snapshot.subtree(block).end;
                }
                _ => block += 1,
            }
        }
        let mut old_order: Vec<usize> = pairs.iter().map(|[old, _]| *old).collect();
        old_order.sort_unstable();
        for (_, moved) in differences(old_order.into_iter(), pairs.iter().map(|[old, _]| *old)) {
            for &pair in &pairs[moved] {
                self.pair_whole(contents, pair);
                self.moved.push(pair);
            }
        }
    }
}

/// For each of `new`, its place in `old`, which holds the same values. What can stay in its place does.
fn origins(old: &[u64], new: &[u64]) -> Vec<usize> {
    let mut free: Vec<usize> = (0..old.len()).filter(|&index| old[index] != new[index]).collect();
    let origin = |index: usize| match free.iter().position(|&from| old[from] == new[index]) {
        Some(place) if old[index] != new[index] => free.remove(place),
        _ => index,
    };
    (0..new.len()).map(origin).collect()
}
