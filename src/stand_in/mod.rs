//! Other programs' defaults and features, in terms of Reglet's options.

mod weasyprint;
pub mod wkhtmltopdf;

use std::path::PathBuf;

use crate::options::{Conventions, Options};

/// What they share. Their callers cannot pass Reglet's flags, so the environment says what may be read.
fn options(conventions: Conventions) -> Options {
    let hosts = std::env::var("REGLET_ALLOW_HOSTS").unwrap_or_default();
    let folders = std::env::var_os("REGLET_ALLOW_FOLDERS").unwrap_or_default();
    let more_roots: Vec<PathBuf> =
        std::env::split_paths(&folders).filter(|path| !path.as_os_str().is_empty()).collect();
    Options {
        allowed_hosts: hosts.split([',', ' ']).filter(|host| !host.is_empty()).map(String::from).collect(),
        conventions: Conventions { absolute_paths: true, warns_of_scripts: true, more_roots, ..conventions },
        ..Options::default()
    }
}
