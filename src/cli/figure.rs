//! The `-o` of the commands that draw figures.

use std::path::{Path, PathBuf};

use super::CommandStop;
use crate::display::Sheet;
use crate::engine::Engine;
use crate::export::{Exporter, Format, Settings};
use crate::input::Input;
use crate::markup::Escaped;
use crate::staging::write_file;

fn format(path: &Path) -> Option<Format> {
    Format::from_extension(path.extension()?.to_str()?).filter(|&format| format != Format::Json)
}

pub fn file_name(text: &str) -> Result<PathBuf, &'static str> {
    format(Path::new(text)).map(|_| text.into()).ok_or("the name has to end in .svg, .pdf or .png")
}

pub fn has_pages(path: &Path) -> bool {
    format(path) == Some(Format::Pdf)
}

/// A PDF takes all the sheets, and the other formats the first.
pub fn write(
    path: &Path,
    title: &str,
    sheets: impl Iterator<Item = Sheet>,
    engine: &Engine,
) -> Result<(), CommandStop> {
    let blank = engine.prepare(&Input::html(format!("<title>{}</title>", Escaped(title))))?;
    let settings = Settings { dpi: 192.0, ..Settings::default() };
    let mut exporter = Exporter::new(format(path).unwrap_or(Format::Pdf), &settings, blank.context())?;
    for sheet in sheets {
        if let Some(file) = exporter.sheet(&sheet)? {
            return Ok(write_file(path, file)?);
        }
    }
    Ok(exporter.finish()?.map_or(Ok(()), |file| write_file(path, file))?)
}
