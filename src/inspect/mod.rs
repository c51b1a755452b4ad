//! The inspector: a web page that shows a document's pages, and explains the line under the pointer.
//!
//! `view` and `lines` turn a document into what the page shows. `file` packs all of that into the page. `session` works
//! it out on demand, with the user's edits, and `server` answers the page's requests for it. The scripts are in `web/`.

mod examples;
mod file;
mod lines;
mod server;
mod session;
mod shell;
#[cfg(test)]
mod tests;
mod view;

pub use examples::{example_loader, examples};
pub use file::standalone_page;
pub use server::Server;
pub use session::{Session, Setup};
pub use view::Viewing;
