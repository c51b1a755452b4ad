//! The command line.

mod check;
mod common;
mod config;
mod explain;
mod figure;
mod font;
mod lint;
mod manual;
mod merging;
mod render;
mod reporter;

use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::diagnostic::Error;
use reporter::Reporter;

const EXAMPLES: &str = "\
Examples:
  reglet render letter.html -o letter.pdf
  reglet render docs -o out -f pdf,svg --annotate
  reglet render invoice.html --data rows.csv -o 'out/{{ id }}.pdf'

Exit status: 0 done; 1 a document failed, differs or has findings; 2 wrong call.";

/// Typesets HTML and CSS to PDF and SVG, and shows how it built every line
#[derive(Parser)]
#[command(name = "reglet", version, after_help = EXAMPLES, arg_required_else_help = true, args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Render(Box<render::Render>),
    Explain(Box<explain::Explain>),
    Lint(Box<lint::Lint>),
    Font(font::Font),
    Check(Box<check::Check>),
    Diff(Box<check::Diff>),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// Why a command stopped early.
enum Stop {
    /// It was called wrongly.
    Usage(String),
    Failed(Error),
    /// Its reader has seen enough, as `head` does.
    Unread,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Failed(error)
    }
}

/// Whether every document was done, the same, or without findings.
type Verdict = Result<bool, Stop>;

/// Runs the `reglet` program on this process's arguments.
pub fn run_command_line() -> ExitCode {
    let cli = config::parse(Cli::command(), std::env::args_os().collect())
        .and_then(|matches| Cli::from_arg_matches(&matches));
    let verdict = match cli.map(|cli| cli.command) {
        Ok(Command::Render(command)) => command.run(),
        Ok(Command::Explain(command)) => command.run(),
        Ok(Command::Lint(command)) => command.run(),
        Ok(Command::Font(command)) => command.run(),
        Ok(Command::Check(command)) => command.run(),
        Ok(Command::Diff(command)) => command.run(),
        Ok(Command::Completions(command)) => command.run(),
        Ok(Command::Man(command)) => command.run(),
        Err(error) => return usage_error(&error),
    };
    match verdict {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) | Err(Stop::Unread) => ExitCode::FAILURE,
        Err(Stop::Usage(message)) => usage_error(&clap::Error::raw(ErrorKind::ValueValidation, message + "\n")),
        Err(Stop::Failed(error)) => {
            Reporter::new(true).error(&(&error).into());
            ExitCode::FAILURE
        }
    }
}

/// Help and the version come this way too.
fn usage_error(error: &clap::Error) -> ExitCode {
    let _ = error.print();
    ExitCode::from(if error.use_stderr() { 2 } else { 0 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arguments_are_consistent() {
        Cli::command().debug_assert();
    }
}
