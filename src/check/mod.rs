//! Regression checks: snapshots of what is seen, and what changed between two of them.
//!
//! `capture` makes a [`Snapshot`] of laid-out pages, which `format` writes and reads. `align` pairs the boxes of two
//! snapshots, `compare` finds their differences, and `causes` tells these in the user's terms.

mod align;
mod capture;
mod causes;
mod compare;
mod format;
mod geometry;
mod hashes;
mod layout_file;
mod library;
mod mask;
mod overlay;
mod picture;
mod properties;
mod reference;
pub mod report;
mod run;
mod snapshot;
mod store;
mod version;

pub use causes::Cause;
pub use library::{Changes, assert_snapshot};
pub use overlay::overlay;
pub use run::{Check, Checked, Rules, Status};
pub use store::Store;
pub use version::Version;

#[cfg(test)]
mod tests;
