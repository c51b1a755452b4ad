//! The options that fill a template with rows of data.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::diagnostic::{Error, Location, Result};
use crate::export::Settings;
use crate::input::Input;
use crate::merge::{DecimalMark, Grouping, Locale, Merge, MergeOptions, Rows, is_pattern};
use crate::options::Options;
use crate::resource::{describe, is_read_once, open_stream};

#[derive(Args)]
pub struct Merging {
    /// Fill the input, a template, with each row of this CSV, JSON, JSON Lines, .xlsx or .ods file
    #[arg(long, value_name = "ROWS", help_heading = "Merging")]
    pub data: Option<PathBuf>,
    /// The workbook's sheet (default: its first)
    #[arg(long, value_name = "NAME", help_heading = "Merging")]
    sheet: Option<String>,
    /// Make one document of all rows that have the same value in this field
    #[arg(long, value_name = "FIELD", help_heading = "Merging")]
    pub group_by: Option<String>,
    /// Make one document of each N rows, or of all
    #[arg(long, value_name = "N|all", value_parser = chunk, conflicts_with = "group_by", help_heading = "Merging")]
    chunk: Option<NonZeroUsize>,
    /// The decimal mark in the data, . or , (default: that of its own numbers)
    #[arg(long, value_name = "MARK", help_heading = "Merging")]
    decimal_mark: Option<DecimalMark>,
    /// How the filters number, currency and date write, as in de-DE
    #[arg(long, value_name = "TAG", help_heading = "Merging")]
    locale: Option<Locale>,
}

fn chunk(text: &str) -> Result<NonZeroUsize, &'static str> {
    if text == "all" { Ok(NonZeroUsize::MAX) } else { text.parse().map_err(|_| "give a number of rows from 1, or all") }
}

impl Merging {
    /// Whether rows are chosen or grouped, though there are none.
    pub fn lacks_data(&self) -> bool {
        self.data.is_none() && (self.sheet.is_some() || self.group_by.is_some() || self.chunk.is_some())
    }

    /// `data` is that of the options, and `output` and the passwords of the settings may be patterns.
    pub fn open(
        &self,
        template: Input,
        data: &Path,
        output: &Path,
        settings: &Settings,
        options: &Options,
    ) -> Result<Merge> {
        let source = if is_read_once(data) {
            let name = data.display().to_string();
            let unreadable = |error| Error::new("data", Location::of_file(&name), describe(&error));
            Rows::from_reader(&name, open_stream(data, u64::MAX).map_err(unreadable)?)
        } else {
            Rows::file(data)
        }?;
        let grouping = self.group_by.clone().map(Grouping::Field).or(self.chunk.map(Grouping::Chunk));
        let merging = MergeOptions {
            sheet: self.sheet.clone(),
            grouping: grouping.unwrap_or_default(),
            decimal_mark: self.decimal_mark,
            locale: self.locale.clone(),
            output_pattern: is_pattern(output).then(|| output.to_string_lossy().into()),
            password: settings.password.clone(),
            owner_password: settings.owner_password.clone(),
        };
        Merge::new(template, source, merging, options)
    }
}
