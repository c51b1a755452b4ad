//! WeasyPrint's defaults.

use crate::options::{Conventions, Options};

impl Options {
    /// The options under which a document that was written for WeasyPrint looks as it does there.
    ///
    /// The variables `REGLET_ALLOW_HOSTS` and `REGLET_ALLOW_FOLDERS` name what it may read besides its root.
    pub fn weasyprint() -> Options {
        let conventions = Conventions {
            default_css: include_str!("weasyprint.css"),
            has_no_quirks_mode: true,
            auto_page_continues: true,
            ignores_line_gap: true,
            ..Conventions::default()
        };
        Options { margin: Some("75px".into()), presentational_hints: false, ..super::options(conventions) }
    }
}
