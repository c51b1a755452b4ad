//! What CSV and workbooks share: a header, which may stand below a title and blank rows.

use minijinja::Value;

use super::{DataLine, field_key};

/// The header is among so many rows at the top.
pub const TOP_ROWS: usize = 30;

/// A row that may be the header.
pub struct HeaderCandidate {
    /// How many of the template's fields it has, and then how wide it is.
    pub score: (usize, usize),
    pub index: usize,
}

/// Takes the first row under which most of the `used` fields are found, and of those the fullest.
pub fn best_header(rows: &[Vec<String>], used: &[String]) -> Option<HeaderCandidate> {
    let filled = |row: &[String]| row.iter().filter(|cell| !cell.is_empty()).count();
    let candidates = rows.iter().enumerate().take(TOP_ROWS).filter(|(_, row)| filled(row) > 0).map(|(index, row)| {
        let keys: Vec<_> = row.iter().map(|cell| field_key(cell)).collect();
        let next = rows[index + 1..].iter().find(|next| filled(next) > 0);
        // A header may leave a column or two unnamed, but a title leaves most.
        let is_full = next.is_none_or(|next| next.len() <= row.len()) && filled(row) * 2 > row.len();
        let found = used.iter().filter(|key| keys.contains(key)).count();
        HeaderCandidate { score: (found, if is_full { row.len() } else { 0 }), index }
    });
    candidates.min_by_key(|candidate| std::cmp::Reverse(candidate.score))
}

pub struct Header {
    pub names: Vec<Value>,
    keys: Vec<String>,
    /// Whether the template asks for each column.
    pub is_used: Vec<bool>,
}

impl Header {
    pub fn new(names: &[String], used: &[String]) -> Result<Header, String> {
        let keys: Vec<_> = names.iter().map(|name| field_key(name)).collect();
        if let Some(twice) = used.iter().find(|&key| keys.iter().filter(|known| *known == key).count() > 1) {
            return Err(format!("two columns are named `{twice}`; rename one"));
        }
        let is_used = keys.iter().map(|key| used.contains(key)).collect();
        Ok(Header { names: names.iter().map(Value::from).collect(), keys, is_used })
    }

    pub fn has(&self, key: &str) -> bool {
        self.keys.iter().any(|known| known == key)
    }

    pub fn line(&self, line: u64, cells: impl IntoIterator<Item = Value>, fault: Option<String>) -> DataLine {
        DataLine { line, fields: Value::from_pairs(self.names.iter().cloned().zip(cells)), fault }
    }
}
