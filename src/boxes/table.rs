//! Tables: their anonymous boxes (CSS 2.1 §17.2.1), and the slots that their cells take (§17.5).

use std::ops::Range;

use super::builder::{BoxBuilder, Child};
use super::{BoxContent, BoxId, InlineItem};
use crate::dom::Quirks;
use crate::fragment::Source;
use crate::limits;
use crate::style::{Display, Style};

#[derive(Debug, Default)]
pub struct Table {
    pub captions: Vec<BoxId>,
    pub columns: Vec<TableColumn>,
    /// The header, the bodies, the footer.
    pub sections: Vec<Section>,
    pub rows: Vec<TableRow>,
    cells: Vec<TableCell>,
    pub has_header: bool,
    pub has_footer: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct TableColumn {
    pub id: Option<BoxId>,
    pub group: Option<BoxId>,
}

#[derive(Debug)]
pub struct Section {
    pub id: BoxId,
    pub rows: Range<usize>,
}

#[derive(Debug)]
pub struct TableRow {
    pub id: BoxId,
    cells: Range<u32>,
}

#[derive(Clone, Copy, Debug)]
pub struct TableCell {
    pub id: BoxId,
    row: u32,
    column: u32,
    row_span: u16,
    column_span: u16,
    /// Whether its `width` is also its minimum, as `nowrap` makes it in quirks mode (Quirks Mode §3.9).
    pub keeps_its_width: bool,
}

impl TableCell {
    pub fn rows(self) -> Range<usize> {
        self.row as usize..self.row as usize + usize::from(self.row_span)
    }

    pub fn columns(self) -> Range<usize> {
        self.column as usize..self.column as usize + usize::from(self.column_span)
    }
}

impl Table {
    pub fn cells(&self) -> &[TableCell] {
        &self.cells
    }

    /// The cells that start in a row.
    pub fn cells_of(&self, row: usize) -> &[TableCell] {
        self.rows.get(row).map_or(&[], |row| &self.cells[row.cells.start as usize..row.cells.end as usize])
    }
}

/// HTML §4.9.11.
const MOST_COLUMNS_SPANNED: usize = 1000;
const MOST_ROWS_SPANNED: usize = 65534;

impl BoxBuilder<'_> {
    fn part(&self, child: &Child) -> Option<(BoxId, Display)> {
        match *child {
            Child::TablePart(id) => Some((id, self.tree[id].style.display())),
            _ => None,
        }
    }

    /// Puts each run of table parts that have no table in an anonymous one.
    pub fn wrap_table_parts(&mut self, parent: (Source, &Style), display: Display, children: Vec<Child>) -> Vec<Child> {
        if !children.iter().any(|child| self.part(child).is_some()) {
            return children;
        }
        let mut wrapped = Vec::new();
        let mut run = Vec::new();
        for child in children.into_iter().map(Some).chain([None]) {
            if child
                .as_ref()
                .is_some_and(|child| self.part(child).is_some() || (!run.is_empty() && self.is_white_space(child)))
            {
                run.extend(child);
                continue;
            }
            if let Some(last) = run.iter().rposition(|child| self.part(child).is_some()) {
                let white_space = run.split_off(last + 1);
                let parts = std::mem::take(&mut run);
                let id = self.anonymous(parent, display, |builder, source, style| builder.table(source, style, parts));
                wrapped.push(if display == Display::Table {
                    Child::Block(id)
                } else {
                    Child::Inline(InlineItem::Atomic(id))
                });
                wrapped.extend(white_space);
            }
            wrapped.extend(child);
        }
        wrapped
    }

    /// Keeps the children that are `proper`, and wraps each run of the others unless it is only white space.
    fn proper_children(
        &mut self,
        children: Vec<Child>,
        proper: fn(Display) -> bool,
        mut wrap: impl FnMut(&mut Self, Vec<Child>) -> BoxId,
    ) -> Vec<BoxId> {
        let mut kept = Vec::with_capacity(children.len());
        let mut run = Vec::new();
        for child in children.into_iter().map(Some).chain([None]) {
            let part = child.as_ref().and_then(|child| self.part(child)).filter(|&(_, display)| proper(display));
            if part.is_none() && child.is_some() {
                run.extend(child);
                continue;
            }
            if !run.iter().all(|child| self.is_white_space(child)) {
                kept.push(wrap(self, std::mem::take(&mut run)));
            }
            run.clear();
            kept.extend(part.map(|(id, _)| id));
        }
        kept
    }

    pub fn row(&mut self, source: Source, style: &Style, children: Vec<Child>) -> BoxContent {
        let wrap = |builder: &mut Self, run| builder.anonymous_block((source, style), Display::TableCell, run);
        BoxContent::Blocks(self.proper_children(children, |display| display == Display::TableCell, wrap))
    }

    pub fn row_group(&mut self, source: Source, style: &Style, children: Vec<Child>) -> BoxContent {
        let wrap = |builder: &mut Self, run| {
            builder
                .anonymous((source, style), Display::TableRow, |builder, source, style| builder.row(source, style, run))
        };
        BoxContent::Blocks(self.proper_children(children, |display| display == Display::TableRow, wrap))
    }

    pub fn column_group(&mut self, style: &Style, children: Vec<Child>) -> BoxContent {
        let is_column = |&(_, display): &(BoxId, Display)| {
            display == Display::TableColumn && style.display() == Display::TableColumnGroup
        };
        BoxContent::Blocks(
            children.iter().filter_map(|child| self.part(child)).filter(is_column).map(|(id, _)| id).collect(),
        )
    }

    pub fn table(&mut self, source: Source, style: &Style, children: Vec<Child>) -> BoxContent {
        let wrap = |builder: &mut Self, run| {
            builder.anonymous((source, style), Display::TableRowGroup, |builder, source, style| {
                builder.row_group(source, style, run)
            })
        };
        let parts =
            self.proper_children(children, |display| !matches!(display, Display::TableRow | Display::TableCell), wrap);
        let mut table = Table::default();
        let mut header = None;
        let mut bodies = Vec::new();
        let mut footer = None;
        for id in parts {
            match self.tree[id].style.display() {
                Display::TableCaption => table.captions.push(id),
                Display::TableColumn | Display::TableColumnGroup => self.add_columns(&mut table, id),
                Display::TableHeaderGroup if header.is_none() => header = Some(id),
                Display::TableFooterGroup if footer.is_none() => footer = Some(id),
                _ => bodies.push(id),
            }
        }
        table.has_header = header.is_some();
        table.has_footer = footer.is_some();
        for id in header.into_iter().chain(bodies).chain(footer) {
            if !self.add_section(&mut table, id) {
                let limit = self.sources.options.limits.table_slots;
                self.error = Some(limits::exceeded("table-slots", limit, self.sources.dom.location(source.node)));
                return BoxContent::Blocks(Vec::new());
            }
        }
        BoxContent::Table(Box::new(table))
    }

    fn blocks_of(&self, id: BoxId) -> &[BoxId] {
        match &self.tree[id].content {
            BoxContent::Blocks(children) => children,
            _ => &[],
        }
    }

    /// The value of `span`, `colspan` or `rowspan`, which only the table elements of HTML and MathML have.
    fn span(&self, id: BoxId, attribute: &str) -> Option<usize> {
        let source = self.tree[id].source;
        let element = self.sources.dom.element(source.node)?;
        if source != Source::of(source.node) || !matches!(element.name(), "td" | "th" | "col" | "colgroup" | "mtd") {
            return None;
        }
        let attribute = if attribute == "colspan" && element.in_mathml_namespace() { "columnspan" } else { attribute };
        let value = element.attr(attribute)?.trim_start();
        value[..value.find(|c: char| !c.is_ascii_digit()).unwrap_or(value.len())].parse().ok()
    }

    fn add_columns(&self, table: &mut Table, id: BoxId) {
        let mut add = |spanning, column| {
            let span = self.span(spanning, "span").unwrap_or(1).clamp(1, MOST_COLUMNS_SPANNED);
            table.columns.extend(std::iter::repeat_n(column, span));
        };
        match self.blocks_of(id) {
            [] if self.tree[id].style.display() == Display::TableColumn => {
                add(id, TableColumn { id: Some(id), group: None })
            }
            [] => add(id, TableColumn { id: None, group: Some(id) }),
            columns => {
                columns.iter().for_each(|&column| add(column, TableColumn { id: Some(column), group: Some(id) }))
            }
        }
    }

    /// Gives each cell the first free slots of its row. False if the table has too many.
    fn add_section(&self, table: &mut Table, id: BoxId) -> bool {
        let rows = self.blocks_of(id);
        let range = table.rows.len()..table.rows.len() + rows.len();
        // For each column, the first row that no earlier cell reaches.
        let mut free_from: Vec<usize> = Vec::new();
        for (row, &row_id) in range.clone().zip(rows) {
            let first = table.cells.len() as u32;
            let mut column = 0;
            for &cell in self.blocks_of(row_id) {
                column += free_from.iter().skip(column).take_while(|&&free| free > row).count();
                let column_span = self.span(cell, "colspan").unwrap_or(1).clamp(1, MOST_COLUMNS_SPANNED);
                let rows_left = (range.end - row).min(MOST_ROWS_SPANNED);
                let row_span = self
                    .span(cell, "rowspan")
                    .map_or(1, |span| if span == 0 { rows_left } else { span.min(rows_left) });
                let end = column + column_span;
                if end.max(table.columns.len()).saturating_mul(range.end) > self.sources.options.limits.table_slots {
                    return false;
                }
                free_from.resize(free_from.len().max(end), 0);
                free_from[column..end].iter_mut().for_each(|free| *free = (*free).max(row + row_span));
                let (row_span, column_span) = (row_span as u16, column_span as u16);
                let dom = self.sources.dom;
                let keeps_its_width =
                    dom.quirks() == Quirks::Full && dom.attr(self.tree[cell].source.node, "nowrap").is_some();
                table.cells.push(TableCell {
                    id: cell,
                    row: row as u32,
                    column: column as u32,
                    row_span,
                    column_span,
                    keeps_its_width,
                });
                column = end;
            }
            table.rows.push(TableRow { id: row_id, cells: first..table.cells.len() as u32 });
        }
        table.columns.resize(table.columns.len().max(free_from.len()), TableColumn::default());
        table.sections.push(Section { id, rows: range });
        true
    }
}
