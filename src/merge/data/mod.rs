//! A file of data, read one row at a time: CSV, a workbook's sheet, a JSON list, or JSON Lines.

mod csv;
mod file;
mod json;
mod records;
mod row;
mod survey;
mod table;
#[cfg(feature = "workbooks")]
mod workbook;

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;
use minijinja::Value;

pub use records::{Grouping, Record, Records};
pub use row::{DataRow, field_key};
pub use survey::DataSurvey;

use crate::diagnostic::{Diagnostics, Error, Location, Result};
use crate::input::encoding;
use crate::limits::Limits;
use crate::resource::describe;
use file::{DataFile, SAMPLE};
use table::Header;

/// The data of a [`Merge`](crate::Merge): CSV, JSON, JSON Lines or a workbook.
pub struct Rows {
    /// For messages. Its extension helps to tell the format.
    name: Arc<str>,
    file: DataFile,
}

impl Rows {
    /// The file at `path`, which is read again for each pass over its rows.
    pub fn file(path: impl AsRef<Path>) -> Result<Rows, Error> {
        Rows::new(&path.as_ref().display().to_string(), DataFile::open(path.as_ref()))
    }

    /// Data in memory. `name` is for messages, and its extension helps to tell the format.
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Rows {
        Rows { name: name.into(), file: DataFile::in_memory(bytes.into()) }
    }

    /// Data of any size. It is copied to a temporary file, since it is read more than once.
    pub fn from_reader(name: &str, reader: impl Read) -> Result<Rows, Error> {
        Rows::new(name, DataFile::copy_of(reader))
    }

    fn new(name: &str, file: io::Result<DataFile>) -> Result<Rows> {
        Ok(Rows { name: name.into(), file: file.map_err(|error| unreadable(name, &error))? })
    }

    fn error(&self, cause: impl Into<String>) -> Error {
        Error::new("data", Location::of_file(&*self.name), cause)
    }

    fn start(&self, reader: impl Read, length: usize) -> Result<Vec<u8>> {
        let mut start = Vec::new();
        reader.take(length as u64).read_to_end(&mut start).map_err(|error| unreadable(&self.name, &error))?;
        Ok(start)
    }
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    Error::new("read", Location::of_file(name), format!("cannot read the data: {}", describe(error)))
}

/// A row as its format gives it.
struct DataLine {
    /// Where it starts, from 1.
    line: u64,
    /// Of a faulty row, those that are sure.
    fields: Value,
    /// What follows "row 3" in the message.
    fault: Option<String>,
}

impl DataLine {
    fn faulty(line: u64, fault: impl Into<String>) -> DataLine {
        DataLine { line, fields: Value::from(()), fault: Some(fault.into()) }
    }
}

pub struct Data {
    source: Rows,
    shape: DataShape,
}

enum DataShape {
    Csv {
        encoding: &'static Encoding,
        table: csv::CsvTable,
    },
    Json {
        encoding: &'static Encoding,
        row_limit: usize,
    },
    JsonLines {
        encoding: &'static Encoding,
    },
    #[cfg(feature = "workbooks")]
    Sheet(workbook::Worksheet),
}

impl Data {
    /// `used` are the keys of the fields that the template asks for, which help to find a table's header.
    pub fn open(
        source: Rows,
        sheet: Option<&str>,
        used: &[String],
        limits: &Limits,
        diagnostics: &Diagnostics,
    ) -> Result<Data> {
        // A ZIP archive, or the compound file of older and of encrypted workbooks.
        let is_workbook = matches!(&source.start(source.file.clone(), 4)?[..], b"PK\x03\x04" | b"\xD0\xCF\x11\xE0");
        let shape = match sheet {
            _ if is_workbook => workbook_shape(&source, sheet, used)?,
            Some(_) => return Err(source.error("this is no workbook, so it has no sheets to choose from")),
            None => text_shape(&source, used, limits, diagnostics)?,
        };
        Ok(Data { source, shape })
    }

    pub fn name(&self) -> &str {
        &self.source.name
    }

    fn header(&self) -> Option<&Header> {
        match &self.shape {
            DataShape::Csv { table, .. } => Some(&table.header),
            #[cfg(feature = "workbooks")]
            DataShape::Sheet(sheet) => Some(&sheet.header),
            DataShape::Json { .. } | DataShape::JsonLines { .. } => None,
        }
    }

    /// Whether it has a column of this key, all of whose cells are strings.
    pub fn has_text_column(&self, key: &str) -> bool {
        matches!(&self.shape, DataShape::Csv { table, .. } if table.header.has(key))
    }

    /// Spreadsheets write semicolons where the comma is the decimal mark, but so do some where it is not.
    fn has_semicolons(&self) -> bool {
        matches!(&self.shape, DataShape::Csv { table, .. } if table.delimiter == b';')
    }

    fn rows(&self) -> impl Iterator<Item = DataRow> + Send {
        let file = &self.source.file;
        let lines: Box<dyn Iterator<Item = DataLine> + Send> = match &self.shape {
            DataShape::Csv { encoding, table } => Box::new(table.lines(file.text(encoding))),
            DataShape::Json { encoding, row_limit } => Box::new(json::objects(file.text(encoding), *row_limit)),
            DataShape::JsonLines { encoding } => Box::new(json::lines(file.text(encoding))),
            #[cfg(feature = "workbooks")]
            DataShape::Sheet(sheet) => Box::new(sheet.lines()),
        };
        lines.zip(1..).map(|(DataLine { line, fields, fault }, number)| DataRow {
            file: self.source.name.clone(),
            line,
            number,
            fields,
            fault,
        })
    }
}

#[cfg(feature = "workbooks")]
fn workbook_shape(source: &Rows, sheet: Option<&str>, used: &[String]) -> Result<DataShape> {
    workbook::Worksheet::open(&source.file, sheet, used).map(DataShape::Sheet).map_err(|cause| source.error(cause))
}

#[cfg(not(feature = "workbooks"))]
fn workbook_shape(source: &Rows, _: Option<&str>, _: &[String]) -> Result<DataShape> {
    Err(source.error("this Reglet was built without the feature `workbooks`; save the sheet as CSV"))
}

fn text_shape(source: &Rows, used: &[String], limits: &Limits, diagnostics: &Diagnostics) -> Result<DataShape> {
    let decoded = encoding::decode(source.file.telling_part().map_err(|error| unreadable(&source.name, &error))?, None);
    decoded.report(&source.name, diagnostics)?;
    let encoding = decoded.encoding;
    let start = source.start(source.file.text(encoding), SAMPLE)?;
    let start = String::from_utf8_lossy(&start);
    let extension = Path::new(&*source.name).extension().unwrap_or_default().to_ascii_lowercase();
    let json = DataShape::Json { encoding, row_limit: limits.input_size };
    Ok(match (extension.to_str(), start.trim_start().chars().next()) {
        (Some("jsonl" | "ndjson"), Some('{')) => DataShape::JsonLines { encoding },
        (Some("json" | "jsonl" | "ndjson"), _) => json,
        (extension, Some('[' | '{')) if !matches!(extension, Some("csv" | "tsv")) => json,
        _ => DataShape::Csv {
            encoding,
            table: csv::CsvTable::recognize(&start, used).map_err(|cause| source.error(cause))?,
        },
    })
}
