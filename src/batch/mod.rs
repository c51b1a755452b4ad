//! Many documents at once: finding them, running them on every core, and writing their files safely.

mod combine;
mod destination;
mod inputs;
mod journal;
mod manifest;
mod outcome;
mod outputs;
mod policy;
mod render;
mod schedule;
mod subject;
mod watch;

pub use destination::Destination;
pub use inputs::{Found, Sources};
pub use manifest::Manifest;
pub use outcome::{FORMAT, Message, Outcome, Status};
pub use policy::Policy;
pub use render::{Batch, Documents};
pub use schedule::{Shard, Workers};
pub use subject::{Subject, row_name};
pub use watch::Watcher;
