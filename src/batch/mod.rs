//! Rendering many documents at once, and writing their files safely.

mod combine;
mod destination;
mod journal;
mod manifest;
mod outcome;
mod outputs;
mod render;

pub use destination::{Destination, file_extension};
pub use manifest::Manifest;
pub use outcome::{FORMAT, Outcome, RenderStatus};
pub use render::{Batch, BatchDocuments};
