//! A snapshot as text. `docs/checking/snapshots.md` describes the format.
//!
//! Each `y` counts from the top of what stands on the line before, and each `x` from the box around it or from a column.
//! So a change moves the few lines that it touches and no others.

mod across;
mod read;
mod source_hash;
mod write;

pub use source_hash::source_hash;

use super::snapshot::BlockRole;
use crate::geom::Px;

/// How every snapshot starts, before the number of its format.
pub const MAGIC: &str = "reglet snapshot ";
const FORMAT: u32 = 2;

/// The marks after a block's frame.
const ROLES: [(BlockRole, &str); 3] =
    [(BlockRole::Inline, "inline"), (BlockRole::Repeated, "repeated"), (BlockRole::Margin, "margin")];

/// A file's lengths are whole numbers of these.
fn thousandths(length: Px) -> i64 {
    let units = length.units().clamp(-(1 << 52), 1 << 52) * 1000;
    (units + units.signum() * (Px::UNITS / 2)) / Px::UNITS
}

fn from_thousandths(length: i64) -> Px {
    Px::new(length as f64 / 1000.0)
}

/// Whether the text is a snapshot in which a merge has left its marks.
pub fn has_conflict(text: &str) -> bool {
    [MAGIC, "<<<<<<<", ">>>>>>>"].iter().all(|mark| text.lines().any(|line| line.starts_with(mark)))
}
