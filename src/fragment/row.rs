//! How a row of an Emacs buffer got its height.

use crate::diagnostic::Location;
use crate::geom::Px;
use crate::options::EmacsRules;

/// With its line's records and `added`, this accounts for the row's whole height.
#[derive(Clone, Debug)]
pub struct RowRecord {
    pub rules: EmacsRules,
    /// The line of the buffer, from 1.
    pub line: u32,
    pub terminal: bool,
    /// The part of the room added below that is line spacing.
    pub spacing: Px,
    /// The index of the newline's record.
    pub newline: Option<u32>,
    pub line_height: Option<WrittenValue>,
    /// What the height spec and the total of `line-height` came to.
    pub height: Option<Px>,
    pub total: Option<Px>,
    /// The `line-spacing` that counted, whose it is, and what it came to.
    pub line_spacing: Option<(WrittenValue, &'static str, Px)>,
    /// Its height and its baseline under the other rules, if they differ.
    pub otherwise: Option<(Px, Px)>,
}

/// A value as it is written, and where.
#[derive(Clone, Debug)]
pub struct WrittenValue {
    pub value: String,
    pub location: Location,
}
