//! Structure elements as a tree, and the shapes that lists and tables must have in it (ISO 32000-1 §14.8.4.3).

use lopdf::Dictionary;

use crate::dom::NodeId;

pub struct StructureTag {
    pub name: &'static str,
    pub node: NodeId,
    pub entries: Dictionary,
    pub kids: Vec<Kid>,
    /// The columns and the rows that a cell covers.
    pub spans: [usize; 2],
}

pub enum Kid {
    Tag(StructureTag),
    /// A marked content or an annotation: the number of its entry in the parent tree, and its own in that entry.
    Part(usize, usize),
}

impl StructureTag {
    pub fn new(name: &'static str, node: NodeId, kids: Vec<Kid>) -> StructureTag {
        StructureTag { name, node, entries: Dictionary::new(), kids, spans: [1, 1] }
    }

    fn inner(&self) -> impl Iterator<Item = &StructureTag> {
        self.kids.iter().filter_map(|kid| if let Kid::Tag(tag) = kid { Some(tag) } else { None })
    }

    fn inner_mut(&mut self) -> impl Iterator<Item = &mut StructureTag> {
        self.kids.iter_mut().filter_map(|kid| if let Kid::Tag(tag) = kid { Some(tag) } else { None })
    }

    /// Gives it the kids that its kind may have. Returns what has no place in it, which is to follow it.
    pub fn mend(&mut self) -> Vec<Kid> {
        let kids = std::mem::take(&mut self.kids);
        let node = self.node;
        let wrapped = |name, kids| Kid::Tag(StructureTag::new(name, node, kids));
        let mut strays = Vec::new();
        self.kids = match self.name {
            "LI" => vec![wrapped("LBody", kids)],
            "L" => {
                let item = |kid: Kid| {
                    if kid.is(&["LI", "L"]) { kid } else { wrapped("LI", vec![wrapped("LBody", vec![kid])]) }
                };
                kids.into_iter().map(item).collect()
            }
            "TR" => cells(kids, node),
            "THead" | "TBody" | "TFoot" => {
                let rows;
                (rows, strays) = kids.into_iter().partition(|kid| kid.is(&["TR"]));
                without_empty_rows(rows)
            }
            "Table" => parts_of_table(kids, node, &mut strays),
            _ => kids,
        };
        strays
    }

    /// The first row of a table that does not fill its columns once each, and what is wrong with it.
    pub fn irregular_row(&self) -> Option<(NodeId, String)> {
        // For each column, the rows that a cell still covers.
        let mut covered = Vec::<usize>::new();
        let mut expected = None;
        for row in self.inner().filter(|group| group.name != "Caption").flat_map(StructureTag::inner) {
            let mut column = 0;
            for &StructureTag { spans: [columns, rows], .. } in row.inner() {
                column += covered.iter().skip(column).take_while(|&&rows| rows > 0).count();
                covered.resize(covered.len().max(column + columns), 0);
                if covered[column..column + columns].iter().any(|&rows| rows > 0) {
                    return Some((
                        row.node,
                        "needs cells that do not overlap, and a colspan of this row meets a rowspan".into(),
                    ));
                }
                covered[column..column + columns].fill(rows);
            }
            let columns = covered.iter().filter(|&&rows| rows > 0).count();
            let first = *expected.get_or_insert(columns);
            if columns != first || covered.len() != first {
                let cause =
                    format!("needs rows of one length, and this one has {columns} columns where the first has {first}");
                return Some((row.node, cause + "; add cells or colspan"));
            }
            covered.iter_mut().for_each(|rows| *rows -= 1);
        }
        None
    }
}

impl Kid {
    fn is(&self, names: &[&str]) -> bool {
        matches!(self, Kid::Tag(tag) if names.contains(&tag.name))
    }
}

/// What stands between the cells of a row, as its `::before` does, is read with a neighbour.
fn cells(kids: Vec<Kid>, row: NodeId) -> Vec<Kid> {
    let mut cells = Vec::<StructureTag>::new();
    let mut leading = Vec::new();
    for kid in kids {
        match (kid, cells.last_mut()) {
            (Kid::Tag(mut cell), _) if matches!(cell.name, "TH" | "TD") => {
                cell.kids.splice(..0, leading.drain(..));
                cells.push(cell);
            }
            (other, Some(cell)) => cell.kids.push(other),
            (other, None) => leading.push(other),
        }
    }
    cells.extend((!leading.is_empty()).then(|| StructureTag::new("TD", row, leading)));
    cells.into_iter().map(Kid::Tag).collect()
}

/// A cell's span ends with its row group, and does not count the rows that are left out.
fn without_empty_rows(kids: Vec<Kid>) -> Vec<Kid> {
    let mut group: Vec<StructureTag> =
        kids.into_iter().filter_map(|kid| if let Kid::Tag(row) = kid { Some(row) } else { None }).collect();
    let mut kept_before = vec![0];
    for (index, row) in group.iter().enumerate() {
        kept_before.push(kept_before[index] + usize::from(!row.kids.is_empty()));
    }
    let count = group.len();
    for (index, row) in group.iter_mut().enumerate() {
        for StructureTag { spans: [_, rows], .. } in row.inner_mut() {
            *rows = kept_before[index.saturating_add(*rows).min(count)] - kept_before[index];
        }
    }
    group.into_iter().filter(|row| !row.kids.is_empty()).map(Kid::Tag).collect()
}

/// A caption, a header, bodies and a footer. As in CSS, a second header or footer is a body.
fn parts_of_table(kids: Vec<Kid>, table: NodeId, strays: &mut Vec<Kid>) -> Vec<Kid> {
    let mut caption = None;
    let mut header = None;
    let mut bodies = Vec::new();
    let mut footer = None;
    let mut kids = kids.into_iter().peekable();
    while let Some(kid) = kids.next() {
        let Kid::Tag(tag) = kid else {
            strays.push(kid);
            continue;
        };
        match tag.name {
            "Caption" if caption.is_none() => caption = Some(tag),
            "Caption" => strays.push(Kid::Tag(StructureTag { name: "P", ..tag })),
            "THead" if header.is_none() => header = Some(tag),
            "TFoot" if footer.is_none() => footer = Some(tag),
            "THead" | "TBody" | "TFoot" => bodies.push(StructureTag { name: "TBody", ..tag }),
            "TR" => {
                let rows =
                    [Kid::Tag(tag)].into_iter().chain(std::iter::from_fn(|| kids.next_if(|kid| kid.is(&["TR"]))));
                bodies.push(StructureTag::new("TBody", table, without_empty_rows(rows.collect())));
            }
            _ => strays.push(Kid::Tag(tag)),
        }
    }
    bodies.retain(|body| !body.kids.is_empty());
    let [header, footer] =
        [header, footer].map(|group: Option<StructureTag>| group.filter(|group| !group.kids.is_empty()));
    if bodies.is_empty() && (header.is_some() || footer.is_some()) {
        bodies.push(StructureTag::new("TBody", table, Vec::new()));
    }
    caption.into_iter().chain(header).chain(bodies).chain(footer).map(Kid::Tag).collect()
}
