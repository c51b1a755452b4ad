//! Every limit on what one document may cost.

use std::time::Duration;

use crate::diagnostic::{Error, Location};

/// Past one of these, a document is refused. The defaults lie well above real use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes of any one file.
    pub input_size: usize,
    /// Depth of elements, and of CSS blocks and functions.
    pub nesting: usize,
    /// Pages of one document.
    pub pages: usize,
    /// Pixels of one image.
    pub image_pixels: u64,
    /// Style sheets that one document imports.
    pub imports: usize,
    /// Bytes of one value after `var()` is substituted.
    pub variable_expansion: usize,
    /// Rows times columns of one table.
    pub table_slots: usize,
    /// Time for one document.
    pub time: Duration,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            input_size: 256 << 20,
            nesting: 512,
            pages: 50_000,
            image_pixels: 200_000_000,
            imports: 1_000,
            variable_expansion: 1 << 20,
            table_slots: 20_000_000,
            time: Duration::from_secs(300),
        }
    }
}

/// The error for a document that passes the limit `name`, which stands at `value`.
pub fn exceeded(name: &str, value: impl std::fmt::Display, location: Location) -> Error {
    Error::new("limit", location, format!("the {name} limit of {value} is exceeded; raise it with --limit {name}=N"))
}
