//! The audit of finished pages: all text is placed once, and a reader can see it.

mod sight;
mod tally;

pub use sight::warn_of_unseen;
pub use tally::TextTally;
