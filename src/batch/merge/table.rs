//! CSV as spreadsheets save it: any usual delimiter, a `sep=` line, a title above the header, and blank rows.

use std::io::Read;

use csv::{Reader, ReaderBuilder, StringRecord, Trim};
use minijinja::Value;

use super::field_key;
use super::rows::{Record, Text};

/// The header is among so many rows at the top.
const TOP_ROWS: usize = 30;

/// A row that is put after the last. A quote that is never closed would take all other rows silently, but it takes this too.
const END: &str = "\u{FDD0}";

pub struct Table {
    delimiter: u8,
    /// The rows down to and including the header.
    skipped: usize,
    header: Vec<Value>,
    pub keys: Vec<String>,
    /// The number of columns down to the last that the template uses.
    needed: usize,
}

fn reader<R: Read>(text: R, delimiter: u8) -> Reader<R> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).trim(Trim::All).from_reader(text)
}

fn filled(row: &StringRecord) -> usize {
    row.iter().filter(|cell| !cell.is_empty()).count()
}

impl Table {
    /// Takes the delimiter and header under which most of the `used` fields are found, and then the fullest rows.
    pub fn recognize(start: &str, used: &[String]) -> Result<Table, String> {
        let first_line = start.lines().next().unwrap_or_default().trim_matches('"');
        let declared = first_line
            .get(..4)
            .filter(|key| key.eq_ignore_ascii_case("sep="))
            .and_then(|_| first_line.as_bytes().get(4).copied());
        let mut best: Option<((usize, usize), u8, usize, StringRecord)> = None;
        for delimiter in declared.map_or(b",;\t|".to_vec(), |declared| vec![declared]) {
            let rows: Vec<_> =
                reader(start.as_bytes(), delimiter).into_records().map_while(Result::ok).take(TOP_ROWS * 2).collect();
            for (index, row) in rows.iter().enumerate().take(TOP_ROWS).skip(usize::from(declared.is_some())) {
                let keys: Vec<_> = row.iter().map(field_key).collect();
                let is_like_next =
                    rows[index + 1..].iter().find(|next| filled(next) > 0).is_none_or(|next| next.len() <= row.len());
                // A header may leave a column or two unnamed, but a title leaves most.
                let width = if is_like_next && filled(row) * 2 > row.len() { row.len() } else { 0 };
                let score = (used.iter().filter(|key| keys.contains(key)).count(), width);
                if filled(row) > 0 && best.as_ref().is_none_or(|best| score > best.0) {
                    best = Some((score, delimiter, index + 1, row.clone()));
                }
            }
        }
        let (_, delimiter, skipped, header) = best.ok_or("the data has no header row")?;
        let keys: Vec<_> = header.iter().map(field_key).collect();
        if let Some(twice) = used.iter().find(|&key| keys.iter().filter(|known| *known == key).count() > 1) {
            return Err(format!("two columns are named `{twice}`; rename one"));
        }
        let needed = keys.iter().rposition(|key| used.contains(key)).map_or(0, |last| last + 1);
        Ok(Table { delimiter, skipped, header: header.iter().map(Value::from).collect(), keys, needed })
    }

    pub fn records(&self, text: Text) -> impl Iterator<Item = Record> + Send {
        let rows =
            reader(text.chain("\n".as_bytes()).chain(END.as_bytes()), self.delimiter).into_records().skip(self.skipped);
        rows.filter(|row| !row.as_ref().is_ok_and(|row| filled(row) == 0 || row.as_slice() == END)).map(|row| match row
        {
            Ok(row) => (row.position().map_or(0, csv::Position::line), self.fields(&row)),
            Err(error) => (error.position().map_or(0, csv::Position::line), Err(format!("cannot be read: {error}"))),
        })
    }

    fn fields(&self, row: &StringRecord) -> Result<Value, String> {
        let (cells, columns) = (row.len(), self.header.len());
        if row.as_slice().ends_with(END) {
            return Err("opens a double quote that nothing closes, so no row after it is read".into());
        }
        if row.iter().skip(columns).any(|cell| !cell.is_empty()) {
            let delimiter = char::from(self.delimiter);
            return Err(format!(
                "has {cells} cells, but the header has {columns}; put a value that holds {delimiter:?} in double quotes"
            ));
        }
        if cells < self.needed {
            return Err(format!(
                "has no field `{}`: it ends after {cells} of {columns} cells",
                self.header[self.needed - 1]
            ));
        }
        Ok(Value::from_pairs(self.header.iter().cloned().zip(row.iter().map(Value::from))))
    }
}
