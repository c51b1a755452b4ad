//! CSV as spreadsheets save it: any usual delimiter, a `sep=` line, a title above the header, and blank rows.

use std::io::Read;

use csv::{Position, Reader, ReaderBuilder, StringRecord, Trim};
use minijinja::Value;

use super::DataLine;
use super::file::TextReader;
use super::table::{Header, TOP_ROWS, best_header};

/// A sentinel row after the last. A quote that is never closed swallows it with all later rows, and so is detected.
const END: &str = "\u{FDD0}";

pub struct CsvTable {
    pub delimiter: u8,
    pub header: Header,
    /// The rows down to and including the header.
    skipped: usize,
}

fn reader<R: Read>(text: R, delimiter: u8) -> Reader<R> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).trim(Trim::All).from_reader(text)
}

impl CsvTable {
    /// Takes the delimiter that gives the best header.
    pub fn recognize(start: &str, used: &[String]) -> Result<CsvTable, String> {
        let first_line = start.lines().next().unwrap_or_default().trim_matches('"').as_bytes();
        let (delimiters, declarations) = match first_line {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, ..] => (vec![*delimiter], 1),
            _ => (b",;\t|".to_vec(), 0),
        };
        let candidates = delimiters.into_iter().filter_map(|delimiter| {
            let rows = reader(start.as_bytes(), delimiter).into_records().map_while(Result::ok).skip(declarations);
            let mut rows: Vec<Vec<_>> =
                rows.take(TOP_ROWS * 2).map(|row| row.iter().map(String::from).collect()).collect();
            let candidate = best_header(&rows, used)?;
            Some((delimiter, rows.swap_remove(candidate.index), candidate))
        });
        let best = candidates.min_by_key(|(.., candidate)| std::cmp::Reverse(candidate.score));
        let (delimiter, names, candidate) = best.ok_or("the data has no header row")?;
        Ok(CsvTable { delimiter, header: Header::new(&names, used)?, skipped: declarations + candidate.index + 1 })
    }

    pub fn lines(&self, text: TextReader) -> impl Iterator<Item = DataLine> + Send {
        let rows = reader(text.chain("\n".as_bytes()).chain(END.as_bytes()), self.delimiter).into_records();
        rows.skip(self.skipped).filter_map(|row| match row {
            Ok(row) if row.as_slice().is_empty() || row.as_slice() == END => None,
            Ok(row) => Some(self.line(&row)),
            Err(error) => {
                Some(DataLine::faulty(error.position().map_or(0, Position::line), format!("cannot be read: {error}")))
            }
        })
    }

    fn line(&self, row: &StringRecord) -> DataLine {
        let line = row.position().map_or(0, Position::line);
        let cells = row.len();
        let columns = self.header.names.len();
        if row.as_slice().ends_with(END) {
            return DataLine::faulty(line, "opens a double quote that nothing closes, so no row after it is read");
        }
        let fault = if row.iter().skip(columns).any(|cell| !cell.is_empty()) {
            let delimiter = char::from(self.delimiter);
            Some(format!(
                "has {cells} cells, but the header has {columns}; put a value that holds {delimiter:?} in double quotes"
            ))
        } else {
            let missing = (cells..columns).rfind(|&column| self.header.is_used[column]);
            missing.map(|column| {
                format!("has no field `{}`: it ends after {cells} of {columns} cells", self.header.names[column])
            })
        };
        // With a cell too many or too few, all but the first may stand in the wrong column.
        let sure = if fault.is_some() { 1 } else { cells };
        self.header.line(line, row.iter().take(sure).map(Value::from), fault)
    }
}
