//! Shell completions and manual pages.

use std::path::PathBuf;

use clap::{Args, CommandFactory};

use super::reporter::print;
use super::{Cli, Verdict};
use crate::staging::write_error;

/// Print a shell's completion script
#[derive(Args)]
#[command(after_help = "Example:\n  reglet completions bash > ~/.local/share/bash-completion/completions/reglet")]
pub struct Completions {
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(&self) -> Verdict {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "reglet", &mut script);
        print(script).map(|()| true)
    }
}

/// Print the manual page, or write a page for each command
#[derive(Args)]
#[command(after_help = "Examples:\n  reglet man | man -l -\n  reglet man -o ~/.local/share/man/man1")]
pub struct Man {
    /// The folder for the pages
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl Man {
    pub fn run(&self) -> Verdict {
        let mut page = Vec::new();
        let (path, written) = match &self.output {
            Some(folder) => (
                folder.clone(),
                std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(Cli::command(), folder)),
            ),
            None => ("-".into(), clap_mangen::Man::new(Cli::command()).render(&mut page)),
        };
        written.map_err(|error| write_error(&path, &error))?;
        print(page).map(|()| true)
    }
}
