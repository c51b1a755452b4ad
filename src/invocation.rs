//! How the command was started.

use std::ffi::OsString;
use std::path::Path;
use std::sync::OnceLock;

/// The programs that the command stands in for when it is called by their names.
const STAND_INS: [&str; 2] = ["weasyprint", "wkhtmltopdf"];

static INVOCATION: OnceLock<Invocation> = OnceLock::new();

pub struct Invocation {
    /// The words that start the command again. Without any, it is this process's executable.
    pub launcher: Vec<OsString>,
    /// The command's name, and its arguments.
    pub arguments: Vec<OsString>,
}

impl Invocation {
    fn new(launcher: Vec<OsString>, mut arguments: Vec<OsString>) -> Invocation {
        let name = arguments.first().and_then(|name| Path::new(name).file_stem()?.to_str()).unwrap_or_default();
        // As in `wkhtmltopdf-amd64`.
        if let Some(program) = STAND_INS.into_iter().find(|program| name.to_lowercase().starts_with(program)) {
            arguments.splice(..1, ["reglet".into(), program.into()]);
        }
        Invocation { launcher, arguments }
    }

    pub fn set(launcher: Vec<OsString>, arguments: Vec<OsString>) {
        INVOCATION.get_or_init(|| Invocation::new(launcher, arguments));
    }

    pub fn get() -> &'static Invocation {
        INVOCATION.get_or_init(|| Invocation::new(Vec::new(), std::env::args_os().collect()))
    }
}
