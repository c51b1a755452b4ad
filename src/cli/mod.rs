//! The command line.

mod check;
mod common;
mod comparing;
mod config;
mod diff;
mod explain;
mod figure;
mod font;
mod inspect;
mod lint;
mod manual;
mod merging;
mod pdf;
mod project;
mod render;
mod reporter;
mod standing_in;
mod subjects;
mod typescale;
mod weasyprint;
mod wkhtmltopdf;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::diagnostic::{Error, describe};
use crate::invocation::Invocation;
use crate::supervision::{self, ProcessRole};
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
    Inspect(Box<inspect::Inspect>),
    Typescale(Box<typescale::Typescale>),
    Font(font::FontCommand),
    Check(Box<check::CheckCommand>),
    Diff(Box<diff::Diff>),
    Weasyprint(Box<weasyprint::Weasyprint>),
    Wkhtmltopdf(wkhtmltopdf::Wkhtmltopdf),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    fn common(&mut self) -> Option<&mut common::Common> {
        match self {
            Command::Render(command) => Some(&mut command.common),
            Command::Explain(command) => Some(&mut command.common),
            Command::Lint(command) => Some(&mut command.common),
            Command::Inspect(command) => Some(&mut command.common),
            Command::Typescale(command) => Some(&mut command.common),
            Command::Check(command) => Some(&mut command.comparing.common),
            Command::Diff(command) => Some(&mut command.comparing.common),
            Command::Weasyprint(_) | Command::Wkhtmltopdf(_) => None,
            Command::Font(_) | Command::Completions(_) | Command::Man(_) => None,
        }
    }
}

/// Why a command stopped early.
enum CommandStop {
    /// It was called wrongly.
    Usage(String),
    Failed(Error),
    /// Its reader has seen enough, as `head` does.
    Unread,
}

impl From<Error> for CommandStop {
    fn from(error: Error) -> CommandStop {
        CommandStop::Failed(error)
    }
}

/// Whether every document was done, the same, or without findings.
type Verdict = Result<bool, CommandStop>;

/// Runs the `reglet` program on this process's arguments, in this process.
pub fn run_command_line() -> ExitCode {
    if let Some(advice) = advice_without_command() {
        return usage_error(&clap::Error::raw(ErrorKind::InvalidSubcommand, advice + "\n"));
    }
    let command = config::parse(Cli::command(), Invocation::get().arguments.clone()).and_then(|(matches, project)| {
        let mut command = Cli::from_arg_matches(&matches)?.command;
        if let Some(common) = command.common() {
            common.project = project;
        }
        Ok(command)
    });
    let verdict = match command {
        Ok(Command::Render(command)) => command.run(),
        Ok(Command::Explain(command)) => command.run(),
        Ok(Command::Lint(command)) => command.run(),
        Ok(Command::Inspect(command)) => command.run(),
        Ok(Command::Typescale(command)) => command.run(),
        Ok(Command::Font(command)) => command.run(),
        Ok(Command::Check(command)) => command.run(),
        Ok(Command::Diff(command)) => command.run(),
        Ok(Command::Weasyprint(command)) => command.run(),
        Ok(Command::Wkhtmltopdf(command)) => command.run(),
        Ok(Command::Completions(command)) => command.run(),
        Ok(Command::Man(command)) => command.run(),
        Err(error) => return usage_error(&error),
    };
    match verdict {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) | Err(CommandStop::Unread) => ExitCode::FAILURE,
        Err(CommandStop::Usage(message)) => usage_error(&clap::Error::raw(ErrorKind::ValueValidation, message + "\n")),
        Err(CommandStop::Failed(error)) => {
            Reporter::new(true).error(&(&error).into());
            ExitCode::FAILURE
        }
    }
}

/// The same in a second process, so that a batch outlives a document that ends that one. It starts this program again
/// with the same arguments, so call it first in `main`.
pub fn run_supervised() -> ExitCode {
    const LAYING_OUT: [&str; 9] =
        ["render", "check", "diff", "lint", "explain", "inspect", "typescale", "weasyprint", "wkhtmltopdf"];
    let lays_out =
        Invocation::get().arguments.get(1).is_some_and(|command| LAYING_OUT.iter().any(|name| command == name));
    if !lays_out || supervision::join() {
        return run_command_line();
    }
    match supervision::supervise() {
        Ok(ProcessRole::Worker) => run_command_line(),
        Ok(ProcessRole::Supervisor(Ok(status))) => status,
        Ok(ProcessRole::Supervisor(Err(error))) => {
            Reporter::new(true).error(&(&error).into());
            ExitCode::FAILURE
        }
        Err(cause) => {
            let consequence = "so a crash would end the whole run, and the memory limit does not hold";
            Reporter::new(false)
                .note(&format!("warning: no working process can be started ({}), {consequence}", describe(&cause)));
            run_command_line()
        }
    }
}

/// As [`run_supervised`], for a process that is not the program's own, such as an interpreter. `arguments` start with
/// the command's name. `launcher` is a program with its first arguments, which ends up here again.
pub fn run_supervised_as(launcher: Vec<OsString>, arguments: Vec<OsString>) -> ExitCode {
    Invocation::set(launcher, arguments);
    run_supervised()
}

/// For `reglet a.html a.pdf`, as other converters are called.
fn advice_without_command() -> Option<String> {
    let words: Vec<_> = Invocation::get().arguments.iter().skip(1).take(2).map(PathBuf::from).collect();
    let input = words.first()?;
    let output = words.get(1).filter(|word| !word.to_string_lossy().starts_with('-'));
    crate::input::InputFormat::of_path(input)?;
    let output = output.cloned().unwrap_or_else(|| input.with_extension("pdf"));
    let call = format!("reglet render {} -o {}", input.display(), output.display());
    Some(reporter::printable(&format!("a command comes first; try `{call}`")))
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
