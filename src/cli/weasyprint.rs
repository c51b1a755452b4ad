//! `reglet weasyprint`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use encoding_rs::Encoding;

use super::pdf::resolution;
use super::reporter::print;
use super::standing_in::{self, is_remote};
use super::{CommandStop, Verdict};
use crate::diagnostic::{Diagnostic, Location, Result};
use crate::engine::Engine;
use crate::export::{Attachment, Format, OutputIntent, Settings, Standard, conflict};
use crate::markup::css_string;
use crate::options::{Media, Options};
use crate::resource::{absolute, read_input};
use crate::stand_in::wkhtmltopdf::local_path;

const VERSION: &str =
    concat!("WeasyPrint version 70.0\nThis is Reglet ", env!("CARGO_PKG_VERSION"), ", standing in for it.\n");

const ENVIRONMENT: &str = "\
Environment:
  REGLET_ALLOW_HOSTS    the hosts that may be fetched from, with commas between
  REGLET_ALLOW_FOLDERS  folders that may be read besides the document's, as in PATH";

fn variant(name: &str) -> Result<Standard, String> {
    let unknown = || "Reglet writes pdf/a-2a, pdf/a-2b, pdf/a-3a, pdf/a-3b, pdf/ua-1 and pdf/x-4".to_owned();
    name.strip_prefix("pdf/").ok_or_else(unknown)?.parse().map_err(|_| unknown())
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    // Python also writes `latin-1` and `utf_8`.
    let spellings = [label.to_owned(), label.replace('_', "-"), label.replace(['-', '_'], "")];
    spellings.iter().find_map(|label| Encoding::for_label(label.as_bytes())).ok_or("there is no such encoding")
}

/// Take WeasyPrint's arguments, and do as it does
#[derive(Args)]
#[command(after_help = ENVIRONMENT, infer_long_args = true)]
pub struct Weasyprint {
    /// A file, a URL, or - for standard input
    #[arg(required_unless_present_any = ["version", "info"])]
    input: Option<String>,
    /// A file, or - for standard output
    #[arg(required_unless_present_any = ["version", "info"])]
    output: Option<PathBuf>,
    /// A user sheet
    #[arg(short, long, value_name = "FILE")]
    stylesheet: Vec<String>,
    /// A file for the PDF to carry
    #[arg(short, long, value_name = "FILE")]
    attachment: Vec<String>,
    /// The standard to keep to, as in pdf/a-3b
    #[arg(long, value_name = "NAME", value_parser = variant)]
    pdf_variant: Option<Standard>,
    /// The ICC profile of the press
    #[arg(long, value_name = "FILE")]
    output_intent: Option<String>,
    /// Make form controls fields that can be filled in
    #[arg(long)]
    pdf_forms: bool,
    /// Heed attributes such as width and align
    #[arg(short, long)]
    presentational_hints: bool,
    /// Store photographs as JPEG of this quality
    #[arg(short, long, value_name = "N")]
    jpeg_quality: Option<u8>,
    /// Reduce pictures to at most so many pixels to the inch
    #[arg(short = 'D', long, value_name = "N", value_parser = resolution)]
    dpi: Option<f64>,
    /// The document's encoding, whatever it declares
    #[arg(short, long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// The media type that media queries see
    #[arg(short, long, value_name = "TYPE", default_value = "print")]
    media_type: String,
    /// What relative URLs start from
    #[arg(short = 'u', long, value_name = "URL")]
    base_url: Option<String>,
    /// Seconds for each request
    #[arg(short, long, value_name = "N")]
    timeout: Option<u32>,
    /// Fail if something cannot be loaded
    #[arg(long)]
    fail_on_http_errors: bool,
    /// Print errors only
    #[arg(short, long)]
    quiet: bool,
    /// Print the version
    #[arg(long)]
    version: bool,
    #[arg(short, long, hide = true)]
    info: bool,
    #[command(flatten)]
    harmless: Harmless,
    #[command(flatten)]
    unsupported: Unsupported,
}

/// These ask for what happens anyway, or change nothing in the file.
#[derive(Args)]
struct Harmless {
    #[arg(short, long, hide = true)]
    verbose: bool,
    #[arg(short, long, hide = true)]
    debug: bool,
    #[arg(long, hide = true)]
    optimize_images: bool,
    #[arg(long, hide = true)]
    srgb: bool,
    #[arg(short, long, hide = true)]
    cache_folder: Option<PathBuf>,
}

#[derive(Args)]
struct Unsupported {
    #[arg(long, hide = true)]
    attachment_relationship: Vec<String>,
    #[arg(long, hide = true)]
    xmp_metadata: Vec<String>,
    #[arg(long, hide = true)]
    pdf_identifier: Option<String>,
    #[arg(long, hide = true)]
    pdf_version: Option<String>,
    #[arg(long, hide = true)]
    allowed_protocols: Option<String>,
    #[arg(long, hide = true)]
    pdf_tags: bool,
    #[arg(long, hide = true)]
    uncompressed_pdf: bool,
    #[arg(long, hide = true)]
    custom_metadata: bool,
    #[arg(long, hide = true)]
    full_fonts: bool,
    #[arg(long, hide = true)]
    hinting: bool,
    #[arg(long, hide = true)]
    no_http_redirects: bool,
}

impl Weasyprint {
    pub fn run(&self) -> Verdict {
        let (Some(input), Some(output), false) = (&self.input, &self.output, self.version || self.info) else {
            return print(VERSION).map(|()| true);
        };
        let (options, settings) = (self.options(), self.settings()?);
        if let Some(cause) = conflict(&settings) {
            return Err(CommandStop::Usage(cause));
        }
        standing_in::convert(output, self.quiet, |warnings| {
            let ignored = self.ignored().map(|name| format!("--{name} is not supported, and has no effect"));
            warnings.extend(ignored.map(|message| Diagnostic::new("unsupported-option", Location::default(), message)));
            self.convert(input, options, &settings, warnings)
        })
    }

    fn ignored(&self) -> impl Iterator<Item = &'static str> {
        let given = &self.unsupported;
        let options = [
            ("attachment-relationship", !given.attachment_relationship.is_empty()),
            ("xmp-metadata", !given.xmp_metadata.is_empty()),
            ("pdf-identifier", given.pdf_identifier.is_some()),
            ("pdf-version", given.pdf_version.is_some()),
            ("allowed-protocols", given.allowed_protocols.is_some()),
            ("pdf-tags", given.pdf_tags && self.pdf_variant != Some(Standard::Ua1)),
            ("uncompressed-pdf", given.uncompressed_pdf),
            ("custom-metadata", given.custom_metadata),
            ("full-fonts", given.full_fonts),
            ("hinting", given.hinting),
            ("no-http-redirects", given.no_http_redirects),
            ("media-type", !matches!(&*self.media_type, "print" | "screen")),
        ];
        options.into_iter().filter_map(|(name, is_given)| is_given.then_some(name))
    }

    fn options(&self) -> Options {
        let mut options = Options::weasyprint();
        options.presentational_hints = self.presentational_hints;
        options.media = if self.media_type == "screen" { Media::Screen } else { Media::Print };
        options.limits.fetch_time =
            self.timeout.map_or(options.limits.fetch_time, |time| Duration::from_secs(time.into()));
        // What the caller names may be read, with what lies beside it.
        let folder_of =
            |path: PathBuf| if path.is_dir() { Some(path) } else { absolute(&path).parent().map(Path::to_owned) };
        for name in self.stylesheet.iter().chain(&self.base_url).filter(|name| !is_remote(name)) {
            options.conventions.more_roots.extend(folder_of(local_path(name)));
        }
        for name in &self.stylesheet {
            match is_remote(name) {
                true => options.user_css.push(format!("@import {};", css_string(name)).into()),
                false => options.user_stylesheets.push(local_path(name)),
            }
        }
        options
    }

    fn settings(&self) -> Result<Settings> {
        let read = |name: &str| read_input(&local_path(name), &Default::default());
        let attach = |name: &String| {
            Ok(Attachment::new(local_path(name).file_name().unwrap_or_default().to_string_lossy(), read(name)?))
        };
        let profile = self.output_intent.as_deref().filter(|&name| name != "srgb");
        Ok(Settings {
            standards: self.pdf_variant.into_iter().collect(),
            attachments: self.attachment.iter().map(attach).collect::<Result<_>>()?,
            output_intent: profile.map(|name| OutputIntent::new(name, read(name)?)).transpose()?,
            forms: self.pdf_forms,
            image_dpi: self.dpi,
            jpeg_quality: self.jpeg_quality.map(|quality| quality.clamp(1, 100)),
            ..Settings::default()
        })
    }

    fn convert(
        &self,
        name: &str,
        options: Options,
        settings: &Settings,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Vec<u8>> {
        let engine = Engine::new(options)?;
        let mut input = standing_in::open(name, &engine)?;
        if let Some(encoding) = self.encoding {
            input = input.with_encoding(encoding, true, &engine.options().limits)?;
        }
        if let Some(base) = &self.base_url {
            input = input.with_base_url(base_url(base));
        }
        let mut pdf = Vec::new();
        for warning in engine.render(&input, Format::Pdf, settings, &mut pdf)?.diagnostics {
            if self.fail_on_http_errors && warning.message.starts_with("cannot load") {
                return Err(crate::Error(Box::new(warning)));
            }
            warnings.push(warning);
        }
        Ok(pdf)
    }
}

/// A path becomes a URL, and one of a folder ends in a slash.
fn base_url(name: &str) -> String {
    if is_remote(name) {
        return name.to_owned();
    }
    let path = absolute(&local_path(name));
    let url = if path.is_dir() { url::Url::from_directory_path(&path) } else { url::Url::from_file_path(&path) };
    url.map_or_else(|()| name.to_owned(), String::from)
}
