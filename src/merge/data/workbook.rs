//! A sheet of a workbook. Its rows are copied to a temporary file, so that they can be read as often as those of CSV.

use std::collections::BTreeSet;
use std::error::Error;
use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};

use calamine::{Data, ExcelDateTime, Reader, SheetType, SheetVisible, Sheets, Xlsx};
use minijinja::Value;
use serde::{Deserialize, Serialize};

use super::DataLine;
use super::file::DataFile;
use super::table::{Header, TOP_ROWS, best_header};
use crate::merge::amount;

type Fallible<T> = Result<T, Box<dyn Error>>;
type Book = BufReader<DataFile>;

pub struct Worksheet {
    pub header: Header,
    /// A [`SheetRow`] on each line, for each row that is not blank.
    rows: DataFile,
    /// The rows down to and including the header.
    skipped: usize,
    /// The first column that the header names.
    left: usize,
}

#[derive(Default, Serialize, Deserialize)]
struct SheetRow {
    /// From 1.
    line: u64,
    /// Those that are not empty, with their columns.
    cells: Vec<(usize, WorkbookCell)>,
}

#[derive(Clone, Serialize, Deserialize)]
enum WorkbookCell {
    Value(Value),
    /// What stands in place of a value, such as `#DIV/0!`.
    Error(String),
}

impl Worksheet {
    /// Without a `name`, the first sheet that is not hidden.
    pub fn open(file: &DataFile, name: Option<&str>, used: &[String]) -> Result<Worksheet, String> {
        let mut book = open_book(file).ok_or(
            "this is no workbook that can be read: it is damaged, has a password, or is another kind of archive",
        )?;
        let name = choose_sheet(book.sheets_metadata(), name)?;
        let rows = copy(&mut book, &name).map_err(|cause| format!("cannot read the sheet `{name}`: {cause}"))?;
        let top: Vec<_> = read(&rows).take(TOP_ROWS * 2).collect();
        // A table may start in any column, and its title in another.
        let left_of = |row: &SheetRow| row.cells.first().map_or(0, |(column, _)| *column);
        let mut texts: Vec<Vec<String>> =
            top.iter().map(|row| row.values(left_of(row)).iter().map(Value::to_string).collect()).collect();
        let index = best_header(&texts, used).ok_or_else(|| format!("the sheet `{name}` is empty"))?.index;
        let header = Header::new(&texts.swap_remove(index), used)?;
        Ok(Worksheet { header, rows, skipped: index + 1, left: left_of(&top[index]) })
    }

    /// Cells beside the table, which have no name, are left out.
    pub fn lines(&self) -> impl Iterator<Item = DataLine> + Send {
        let columns = self.left..self.left + self.header.names.len();
        let rows = read(&self.rows).skip(self.skipped);
        rows.filter_map(move |mut row| {
            row.cells.retain(|(column, _)| columns.contains(column));
            let fault = row.cells.iter().find_map(|(column, cell)| match cell {
                WorkbookCell::Error(error) if self.header.is_used[column - self.left] => {
                    Some(format!("has {error} in the column `{}`", self.header.names[column - self.left]))
                }
                _ => None,
            });
            let cells = row.values(self.left).into_iter().chain(std::iter::repeat(Value::from("")));
            (!row.cells.is_empty()).then(|| self.header.line(row.line, cells, fault))
        })
    }
}

impl SheetRow {
    /// From the column `left` to the last that is not empty.
    fn values(&self, left: usize) -> Vec<Value> {
        let mut values = Vec::new();
        for (column, cell) in &self.cells {
            values.resize(column.saturating_sub(left), Value::from(""));
            values.push(match cell {
                WorkbookCell::Value(value) => value.clone(),
                WorkbookCell::Error(error) => error.into(),
            });
        }
        values
    }
}

fn read(rows: &DataFile) -> impl Iterator<Item = SheetRow> + Send + use<> {
    let lines = BufReader::new(rows.clone()).lines().map_while(Result::ok);
    lines.filter_map(|line| serde_json::from_str(&line).ok())
}

fn open_book(file: &DataFile) -> Option<Sheets<Book>> {
    let reader = || BufReader::new(file.clone());
    (Reader::new(reader()).map(Sheets::Xlsx).ok())
        .or_else(|| Reader::new(reader()).map(Sheets::Ods).ok())
        .or_else(|| Reader::new(reader()).map(Sheets::Xls).ok())
}

fn choose_sheet(sheets: &[calamine::Sheet], name: Option<&str>) -> Result<String, String> {
    let tables = || sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let chosen = match name {
        Some(name) => tables().find(|sheet| sheet.name.trim().to_lowercase() == name.trim().to_lowercase()),
        None => tables().find(|sheet| sheet.visible == SheetVisible::Visible),
    };
    chosen.map(|sheet| sheet.name.clone()).ok_or_else(|| {
        let names: Vec<_> = tables().map(|sheet| &*sheet.name).collect();
        let wanted = name.map_or("that is shown".into(), |name| format!("`{name}`"));
        format!("the workbook has no sheet {wanted}; it has {}", names.join(", "))
    })
}

/// Gathers cells, which come in order, into rows.
struct RowCopier {
    out: BufWriter<File>,
    row: SheetRow,
}

impl RowCopier {
    fn add(&mut self, (row, column): (u32, u32), cell: Option<WorkbookCell>) -> Fallible<()> {
        let line = u64::from(row) + 1;
        if line != self.row.line {
            self.end_row()?;
            self.row.line = line;
        }
        self.row.cells.extend(cell.map(|cell| (column as usize, cell)));
        Ok(())
    }

    fn end_row(&mut self) -> Fallible<()> {
        let mut row = std::mem::take(&mut self.row);
        if !row.cells.is_empty() {
            row.cells.sort_by_key(|(column, _)| *column);
            serde_json::to_writer(&mut self.out, &row)?;
            writeln!(self.out)?;
        }
        Ok(())
    }
}

fn copy(book: &mut Sheets<Book>, name: &str) -> Fallible<DataFile> {
    let mut copier = RowCopier { out: BufWriter::new(tempfile::tempfile()?), row: SheetRow::default() };
    if let Sheets::Xlsx(book) = book {
        copy_xlsx(book, name, &mut copier)?;
    } else {
        let range = book.worksheet_range(name)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            copier.add((top + row as u32, left + column as u32), cell(data.clone(), ""))?;
        }
    }
    copier.end_row()?;
    Ok(copier.out.into_inner()?.into())
}

fn copy_xlsx(book: &mut Xlsx<Book>, name: &str, copier: &mut RowCopier) -> Fallible<()> {
    // Programs other than spreadsheets write formulas without their results, which must not pass for empty cells.
    let mut uncalculated = BTreeSet::new();
    let mut cells = book.worksheet_cells_reader(name)?;
    while let Some(found) = cells.next_cell_with_formula()? {
        if found.formula.is_some() && found.value == calamine::DataRef::Empty {
            uncalculated.insert(found.pos);
        }
    }
    drop(cells);
    let mut cells = book.worksheet_cells_reader(name)?;
    while let Some((found, style)) = cells.next_cell_with_style_id()? {
        let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
        let cell = if uncalculated.contains(&found.get_position()) {
            Some(WorkbookCell::Error("a formula that was never calculated".into()))
        } else {
            cell(found.get_value().clone().into(), format.map_or("", |format| &format.format_code))
        };
        copier.add(found.get_position(), cell)?;
    }
    Ok(())
}

/// `format` is the cell's number format.
fn cell(data: Data, format: &str) -> Option<WorkbookCell> {
    let value = match data {
        Data::Empty => return None,
        Data::Error(error) => return Some(WorkbookCell::Error(error.to_string())),
        Data::String(text) if text.trim().is_empty() => return None,
        Data::String(text) => text.trim().replace("\r\n", "\n").into(),
        Data::Bool(is_true) => is_true.into(),
        Data::Int(whole) => number(whole as f64, format),
        Data::Float(float) => number(float, format),
        Data::DateTime(moment) => moment_text(&moment).into(),
        Data::DateTimeIso(text) => text.trim_end_matches("T00:00:00").replace('T', " ").into(),
        Data::DurationIso(text) => {
            text.parse().map_or(text, |time: jiff::SignedDuration| clock(time.as_secs_f64())).into()
        }
    };
    Some(WorkbookCell::Value(value))
}

fn number(float: f64, format: &str) -> Value {
    let float = amount::without_binary_noise(float);
    if float.fract() != 0.0 || float.abs() >= 1e18 {
        return float.into();
    }
    // A postal code or a customer's number, which a format such as `00000` gives its leading zeros.
    let is_padded = format.len() > 1 && format.bytes().all(|byte| byte == b'0');
    if is_padded { format!("{:01$}", float as i64, format.len()).into() } else { (float as i64).into() }
}

/// In ISO 8601, which the `date` filter reads.
fn moment_text(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    if moment.is_duration() || days < 1.0 {
        return clock(days * 86_400.0);
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}

fn clock(seconds: f64) -> String {
    let sign = if seconds < 0.0 { "-" } else { "" };
    let seconds = seconds.abs().round() as u64;
    let time = format!("{sign}{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds.is_multiple_of(60) { time } else { format!("{time}:{:02}", seconds % 60) }
}
