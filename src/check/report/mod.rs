//! The results of a run, for people and for CI servers.

mod groups;
mod html;
mod junit;
mod markdown;
mod pictures;

pub use groups::groups;
pub use html::html;
pub use junit::junit;
pub use markdown::markdown;
pub use pictures::{PagePictures, pictures};

use super::checked::{CheckStatus, Checked};
use crate::diagnostic::count;

/// Gives the command that accepts these inputs, or all if there are none. `diff` has no such command.
pub type Accepting<'a> = &'a dyn Fn(&[&str]) -> Option<String>;

/// As in `3 documents: 2 same, 1 changed`.
pub fn tally(results: &[Checked]) -> String {
    let numbers = CheckStatus::ALL
        .map(|status| (results.iter().filter(|checked| checked.status == status).count(), status.name()));
    let parts: Vec<_> =
        numbers.iter().filter(|(number, _)| *number > 0).map(|(number, name)| format!("{number} {name}")).collect();
    format!("{}: {}", count(results.len(), "document"), parts.join(", "))
}
