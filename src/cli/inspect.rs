//! `reglet inspect`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::common::{Common, engine};
use super::lint::step;
use super::reporter::{Reporter, print};
use super::subjects::OneSubject;
use super::{CommandStop, Verdict};
use crate::diagnostic::{Error, Location, describe};
use crate::geom::Px;
use crate::input::Input;
use crate::inspect::{self, Server, Session, Setup, Viewing};
use crate::options::Options;
use crate::resource::{absolute, is_stdio};
use crate::staging::write_file;
use crate::supervision::supervised;

const EXAMPLES: &str = "\
Examples:
  reglet inspect
  reglet inspect page.html --port 8000
  reglet inspect page.html -o inspector.html";

/// Explore a document's lines in a browser, live or as one file
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Inspect {
    /// A file, or - for standard input (default: the examples of the guide to leading)
    #[arg(value_name = "INPUT")]
    input: Option<PathBuf>,
    /// Write the inspector as one HTML file, and start no server
    #[arg(short, long, value_name = "FILE", requires = "input")]
    output: Option<PathBuf>,
    /// The port on 127.0.0.1 (default: a free one)
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// The step of the grid layer, which baselines should keep to
    #[arg(long, value_name = "LENGTH", value_parser = step)]
    grid: Option<Px>,
    #[command(flatten)]
    subject: OneSubject,
    #[command(flatten)]
    pub common: Common,
}

impl Inspect {
    pub fn run(&self) -> Verdict {
        let viewing = Viewing { rules: self.common.lint_rules(self.grid), policy: self.common.policy() };
        self.common.on_deep_stack(|| match (&self.input, &self.output) {
            (Some(input), Some(output)) => self.write(input, output, &viewing),
            _ => self.serve(viewing.clone()),
        })
    }

    fn write(&self, input: &Path, output: &Path, viewing: &Viewing) -> Verdict {
        if !is_stdio(output) && absolute(input) == absolute(output) {
            return Err(CommandStop::Usage("-o would overwrite the document".into()));
        }
        let engine = engine(self.common.options())?;
        let found = self.subject.find(input, &self.common, engine.options())?;
        let (page, warnings) = supervised(&found.name, || {
            let input = found.input()?;
            let (document, report) = (engine.lay_out(&input)?, engine.lint(&input, &viewing.rules)?);
            let page = inspect::standalone_page(&found.name, &document, report.findings, viewing);
            Ok((page, viewing.policy.messages(document.diagnostics())))
        })?;
        Reporter::new(self.common.quiet).document(&found.name, &warnings, None);
        viewing.policy.judge(&warnings, &found.name)?;
        if is_stdio(output) {
            print(page)?
        } else {
            write_file(output, page.into_bytes())?
        }
        Ok(true)
    }

    fn serve(&self, viewing: Viewing) -> Verdict {
        let options = self.common.options();
        engine(options.clone())?;
        let setup = match &self.input {
            None => Setup {
                options: Options { loader: Some(inspect::example_loader()), ..options },
                viewing,
                find: Box::new(|| Ok(inspect::examples())),
                sources: Vec::new(),
            },
            Some(input) => {
                // A wrong call ends here. Later faults are shown in the page, where a saved file can mend them.
                let first = self.find(input, &options)?;
                let find = move || match is_stdio(input) {
                    true => Ok(vec![first.clone()]),
                    false => self.find(input, &self.common.options()).map(|found| vec![found]).map_err(as_error),
                };
                let sources = [input].into_iter().chain(self.subject.data()).cloned().collect();
                Setup { options, viewing, find: Box::new(find), sources }
            }
        };
        let port = self.port.unwrap_or(0);
        let server = Server::listen(port).map_err(|cause| {
            Error::new("listen", Location::default(), format!("cannot listen on port {port}: {}", describe(&cause)))
        })?;
        print(server.address() + "\n")?;
        Reporter::new(self.common.quiet).note("Open this address in a browser; Ctrl-C stops.");
        server.serve(&Session::new(setup));
        Ok(true)
    }

    fn find(&self, input: &Path, options: &Options) -> Result<(String, Input), CommandStop> {
        let found = self.subject.find(input, &self.common, options)?;
        Ok((found.name.clone(), found.input()?.loaded(&options.limits)?))
    }
}

fn as_error(stop: CommandStop) -> Error {
    match stop {
        CommandStop::Failed(error) => error,
        CommandStop::Usage(message) => Error::new("read", Location::default(), message),
        CommandStop::Unread => Error::new("write", Location::default(), "standard output is closed"),
    }
}
