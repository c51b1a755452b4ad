//! Regression checks: snapshots of what is seen, and what changed between two of them.
//!
//! `capture` makes a [`Snapshot`] of laid-out pages, which `format` writes and reads. `align` pairs the boxes of two
//! snapshots, `compare` finds their differences, and `causes` tells these in the user's terms.

mod align;
mod capture;
mod causes;
mod checked;
mod compare;
mod facts;
mod format;
mod geometry;
mod hashes;
mod images;
mod layout_file;
mod library;
mod mask;
mod old_images;
mod overlay;
mod picture;
mod printed;
mod properties;
mod reference;
mod renames;
pub mod report;
mod run;
mod snapshot;
mod store;
mod version;

pub use causes::Cause;
pub use checked::{CheckStatus, Checked};
pub use library::{Changes, assert_snapshot};
pub use overlay::overlay;
pub use run::{CheckRules, Checker};
pub use store::Store;
pub use version::Version;

#[cfg(test)]
mod tests;
