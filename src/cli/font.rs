//! `reglet font`.

use std::path::PathBuf;

use clap::Args;
use walkdir::WalkDir;

use super::common::{css_length, engine};
use super::reporter::{Reporter, print, print_json};
use super::{Verdict, figure};
use crate::diagnostic::{Error, Location, Result};
use crate::geom::Px;
use crate::options::Options;
use crate::specimen::{self, Specimen, Typeface};
use crate::stack::guarded;
use crate::work::Workers;

const EXAMPLES: &str = "\
Examples:
  reglet font 'Liberation Serif' -o specimen.pdf
  reglet font brand.woff2 --fallback Arial
  reglet font Georgia --cap-height 12px --line-gap 12px
  reglet font fonts --json";

/// Show and judge a font's vertical metrics
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct FontCommand {
    /// Font files, folders of them, or the names of families
    #[arg(value_name = "FONT", required = true)]
    fonts: Vec<PathBuf>,
    /// Give the @font-face rule that makes this font take the same space
    #[arg(long, value_name = "FONT")]
    fallback: Option<PathBuf>,
    /// Give the CSS that makes capitals this tall
    #[arg(long, value_name = "LENGTH", value_parser = css_length)]
    cap_height: Option<Px>,
    /// With --cap-height, the room between a baseline and the capitals of the next line
    #[arg(long, value_name = "LENGTH", value_parser = css_length, requires = "cap_height")]
    line_gap: Option<Px>,
    /// Draw a specimen: .svg, .png, or .pdf, which has a page for each font
    #[arg(short, long, value_name = "SPECIMEN", value_parser = figure::file_name)]
    output: Option<PathBuf>,
    /// A folder in which families are looked for first
    #[arg(long, value_name = "DIR")]
    font_dir: Vec<PathBuf>,
    /// Leave this machine's fonts out
    #[arg(long)]
    no_system_fonts: bool,
    /// Print errors only, besides the result
    #[arg(short, long)]
    quiet: bool,
    /// A finding makes the exit status 1
    #[arg(long)]
    strict: bool,
    /// Give the result as JSON
    #[arg(long)]
    json: bool,
    /// Read options from this file instead of the nearest reglet.toml
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Read no reglet.toml
    #[arg(long, conflicts_with = "config")]
    no_config: bool,
}

impl FontCommand {
    /// With each folder's fonts in its place.
    fn names(&self) -> Vec<Result<PathBuf>> {
        let in_folder = |folder: &PathBuf| {
            let failure =
                |message: String| Error::new("font", Location::of_file(folder.display().to_string()), message);
            let paths = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
            let paths =
                paths.map(|entry| entry.map(|entry| entry.into_path()).map_err(|cause| failure(cause.to_string())));
            let fonts: Vec<_> = paths
                .filter(|path| path.as_ref().map_or(true, |path| specimen::is_font_file(path) && path.is_file()))
                .collect();
            if fonts.is_empty() { vec![Err(failure("there are no font files in this folder".into()))] } else { fonts }
        };
        self.fonts
            .iter()
            .flat_map(|name| if name.is_dir() { in_folder(name) } else { vec![Ok(name.clone())] })
            .collect()
    }

    pub fn run(&self) -> Verdict {
        let engine = engine(Options {
            font_dirs: self.font_dir.clone(),
            system_fonts: !self.no_system_fonts,
            ..Options::default()
        })?;
        let (library, limits) = (&engine.fonts, &engine.options().limits);
        let find = |name: &PathBuf| Typeface::find(name, &Default::default(), library, limits);
        self.fallback.as_ref().map(find).transpose()?;
        let work = |name: Result<PathBuf>| {
            let name = name?;
            let shown = name.display().to_string();
            let specimen = |typeface| -> Result<Specimen> {
                let mut specimen = Specimen::of(typeface, name.is_file().then(|| shown.clone()));
                if let Some(other) = &self.fallback {
                    specimen.add_fallback(other, library, limits)?;
                }
                if let Some(cap_height) = self.cap_height {
                    specimen.add_sizing(cap_height, self.line_gap)?;
                }
                Ok(specimen)
            };
            guarded(&shown, || find(&name)?.into_iter().map(specimen).collect::<Result<Vec<_>>>())
        };
        let mut specimens = Vec::new();
        let mut is_whole = true;
        let reporter = Reporter::new(self.quiet);
        Workers::new(None, engine.options().limits.clone()).run(
            self.names().into_iter(),
            work,
            |result| match result {
                Ok(more) => specimens.extend(more),
                Err(error) => {
                    reporter.error(&(&error).into());
                    is_whole = false;
                }
            },
        );

        if let Some(path) = &self.output
            && !specimens.is_empty()
        {
            figure::write(path, "Font metrics", specimens.iter().map(specimen::drawing), &engine)?;
        }
        if self.json {
            print_json(&specimens)?;
        } else if specimens.len() > 1 && self.fallback.is_none() && self.cap_height.is_none() {
            print(specimen::table(&specimens))?;
        } else {
            print(specimens.iter().map(Specimen::to_string).collect::<Vec<_>>().join("\n"))?;
        }
        Ok(is_whole && (!self.strict || specimens.iter().all(|specimen| specimen.findings.is_empty())))
    }
}
