//! Many documents at once: finding them, running them on every core, and writing their files safely.

mod combine;
mod destination;

mod inputs;
mod journal;
mod manifest;
mod outcome;
mod pages;
mod render;
mod schedule;
mod staging;
mod watch;

pub use crate::digest::Digest;
pub use destination::Destination;
pub use inputs::{Found, Sources, is_stdio};
pub use manifest::Manifest;
pub use outcome::{FORMAT, Message, Outcome, Status, refuse_warnings};
pub use pages::PageRanges;
pub use render::{Batch, Documents};
pub use schedule::{Shard, Workers, guarded};
pub use staging::{Staged, remove_unfinished_on_interrupt, write_error, write_file};
pub use watch::Watcher;
