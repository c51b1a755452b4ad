//! What the commands that take many documents share: finding them, running them on every core, watching their files,
//! and judging their warnings.

mod inputs;
mod message;
mod policy;
mod schedule;
mod subject;
pub mod watch;

pub use inputs::{FoundDocument, InputSources};
pub use message::Message;
pub use policy::Policy;
pub use schedule::{Shard, Workers};
pub use subject::{Subject, row_name};
pub use watch::Watcher;
