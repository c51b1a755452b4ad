//! The options of `render` that shape a PDF.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::diagnostic::Result;
use crate::export::{Attachment, OutputIntent, Password, PdfFile, Settings, Standard};
use crate::limits::Limits;
use crate::resource::read_input;

#[derive(Args)]
pub struct PdfOptions {
    /// Keep to these standards, of a-2a, a-2b, a-3a, a-3b, ua-1 and x-4
    #[arg(long, value_name = "STANDARDS", value_delimiter = ',', help_heading = "PDF")]
    pdf_standard: Vec<Standard>,
    /// The ICC profile of the press, which x-4 needs
    #[arg(long, value_name = "FILE", help_heading = "PDF")]
    output_intent: Option<PathBuf>,
    /// A file for each PDF to carry
    #[arg(long, value_name = "FILE", help_heading = "PDF")]
    attach: Vec<PathBuf>,
    /// A PDF whose pages follow each document
    #[arg(long, value_name = "FILE", help_heading = "PDF")]
    append: Vec<PathBuf>,
    /// Reduce pictures to at most so many pixels to the inch on the page
    #[arg(long, value_name = "N", value_parser = resolution, help_heading = "PDF")]
    image_dpi: Option<f64>,
    /// Store photographs as JPEG of this quality, from 1 to 100
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100), help_heading = "PDF")]
    jpeg_quality: Option<u8>,
    /// Make form controls fields that can be filled in
    #[arg(long, help_heading = "PDF")]
    forms: bool,
    /// What opens the PDF; it may hold {{ field }} (default: $REGLET_PASSWORD)
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = "PDF")]
    password: Option<String>,
    /// What allows the PDF to be changed; it may hold {{ field }} (default: $REGLET_OWNER_PASSWORD)
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = "PDF")]
    owner_password: Option<String>,
}

pub fn resolution(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|dpi: &f64| dpi.is_normal() && *dpi > 0.0).ok_or("give a number above 0")
}

impl PdfOptions {
    /// The user's and the owner's. A variable that is not Unicode counts as empty, which is refused.
    fn passwords(&self) -> [Option<Password>; 2] {
        [(&self.password, "REGLET_PASSWORD"), (&self.owner_password, "REGLET_OWNER_PASSWORD")].map(
            |(given, variable)| {
                given
                    .clone()
                    .or_else(|| Some(std::env::var_os(variable)?.into_string().unwrap_or_default()))
                    .map(Password::new)
            },
        )
    }

    pub fn has_password_flag(&self) -> bool {
        self.password.is_some() || self.owner_password.is_some()
    }

    pub fn has_password_with_fields(&self) -> bool {
        self.passwords().iter().flatten().any(|password| password.pattern().is_some())
    }

    pub fn appends(&self) -> bool {
        !self.append.is_empty()
    }

    /// The other flags that are given and mean nothing in another format.
    pub fn flags_for_pdf_only(&self) -> impl Iterator<Item = &'static str> {
        let flags = [
            ("--pdf-standard", !self.pdf_standard.is_empty()),
            ("--output-intent", self.output_intent.is_some()),
            ("--attach", !self.attach.is_empty()),
            ("--forms", self.forms),
        ];
        flags.into_iter().filter_map(|(name, is_given)| is_given.then_some(name))
    }

    /// Those that it reads.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.attach.iter().chain(&self.append).chain(&self.output_intent)
    }

    pub fn settings(&self, limits: &Limits) -> Result<Settings> {
        let name = |path: &Path| path.display().to_string();
        let attach = |path: &PathBuf| {
            Ok(Attachment::new(path.file_name().unwrap_or_default().to_string_lossy(), read_input(path, limits)?))
        };
        let append = |path: &PathBuf| PdfFile::new(name(path), read_input(path, limits)?);
        let intent = |path: &PathBuf| OutputIntent::new(&name(path), read_input(path, limits)?);
        let [password, owner_password] = self.passwords();
        Ok(Settings {
            standards: self.pdf_standard.clone(),
            output_intent: self.output_intent.as_ref().map(intent).transpose()?,
            attachments: self.attach.iter().map(attach).collect::<Result<_>>()?,
            appended: self.append.iter().map(append).collect::<Result<_>>()?,
            image_dpi: self.image_dpi,
            jpeg_quality: self.jpeg_quality,
            forms: self.forms,
            password,
            owner_password,
            ..Settings::default()
        })
    }
}
