//! A snapshot as text. `docs/check.md` describes the format.
//!
//! Each `y` counts from the top of what stands on the line before, so a change moves the few lines that it touches and
//! no others.

mod read;
mod write;

/// How every snapshot starts, before the number of its format.
pub const MAGIC: &str = "reglet snapshot ";
const FORMAT: u32 = 2;
/// Format 2 adds vertical lines. A snapshot that has none is written in format 1, which every Reglet reads.
const HORIZONTAL_FORMAT: u32 = 1;

use super::snapshot::Role;

/// The marks after a block's frame.
const ROLES: [(Role, &str); 3] = [(Role::Inline, "inline"), (Role::Repeated, "repeated"), (Role::Margin, "margin")];
