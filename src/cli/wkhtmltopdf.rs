//! `reglet wkhtmltopdf`.

use clap::Args;

use super::reporter::print;
use super::{CommandStop, Verdict, standing_in};
use crate::stand_in::wkhtmltopdf::{self, Call};

/// Callers look for the first line.
const VERSION: &str = concat!(
    "wkhtmltopdf 0.12.6 (with patched qt)\nThis is Reglet ",
    env!("CARGO_PKG_VERSION"),
    ", standing in for it.\n"
);

const HELP: &str = "
Usage: wkhtmltopdf [OPTION]... OBJECT... OUTPUT

An object is `[page] INPUT`, `cover INPUT` or `toc`, followed by its own options. An input is a file, a URL or -.
The options are those of wkhtmltopdf 0.12.6. Scripts do not run. See \"Coming from WeasyPrint or wkhtmltopdf\" in
Reglet's manual for what else differs.

Environment:
  REGLET_ALLOW_HOSTS    the hosts that may be fetched from, with commas between
  REGLET_ALLOW_FOLDERS  folders that may be read besides the document's, as in PATH
";

/// Take wkhtmltopdf's arguments, and do as it does
#[derive(Args)]
#[command(disable_help_flag = true)]
pub struct Wkhtmltopdf {
    #[arg(value_name = "ARGS", trailing_var_arg = true, allow_hyphen_values = true)]
    words: Vec<String>,
}

impl Wkhtmltopdf {
    pub fn run(&self) -> Verdict {
        match wkhtmltopdf::parse(&self.words).map_err(CommandStop::Usage)? {
            Call::Version => print(VERSION).map(|()| true),
            Call::Help => print([VERSION, HELP].concat()).map(|()| true),
            Call::Convert(job, ignored) => standing_in::convert(&job.output, job.is_quiet, |warnings| {
                warnings.extend(ignored);
                wkhtmltopdf::convert(&job, &standing_in::open, warnings)
            }),
        }
    }
}
