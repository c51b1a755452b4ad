//! The options of every command that lays documents out.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, value_parser};

use super::project::Project;
use super::reporter::Reporter;
use super::{CommandStop, Verdict};
use crate::css::parse::{Mode, ParseContext, Unscoped, length};
use crate::diagnostic::{Error, Location, WARNING_CODES};
use crate::engine::Engine;
use crate::expect::DocumentPatterns;
use crate::geom::Px;
use crate::input::InputFormat;
use crate::limits::Limits;
use crate::lint::Rules;
use crate::options::{ContentArea, EmacsRules, Media, MetricSet, Options};
use crate::stack::with_deep_stack;
use crate::staging::exit_without_leftovers;
use crate::supervision;
use crate::work::{FoundDocument, InputSources, Policy, Workers};

/// A parser for one of a few words.
pub fn choice<T: Clone + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let find = |word: String| {
        choices.iter().find(|(name, _)| *name == word).map(|(_, value)| value.clone()).ok_or("no such choice")
    };
    PossibleValuesParser::new(choices.iter().map(|(name, _)| *name)).try_map(find)
}

/// A parser for a CSS length.
pub fn css_length(text: &str) -> Result<Px, &'static str> {
    ParseContext::new(Mode::default(), &Unscoped)
        .read(text, length::non_negative)
        .ok_or("give a CSS length such as 12pt or 0.5mm")
}

fn host(text: &str) -> Result<String, &'static str> {
    let is_bare =
        !text.is_empty() && !text.contains(['/', ',', ' ', '@']) && !text.trim_start_matches("*.").contains('*');
    is_bare.then(|| text.into()).ok_or("give one host with no scheme or path, as in example.com or *.example.com")
}

fn codes() -> PossibleValuesParser {
    let findings = crate::lint::CODES.iter().filter(|code| !WARNING_CODES.contains(code));
    PossibleValuesParser::new(WARNING_CODES.iter().chain(findings))
}

fn limit(text: &str) -> Result<String, String> {
    Limits::default().set(text).map(|()| text.into())
}

#[derive(Args)]
pub struct Common {
    /// One more author sheet, after the document's own
    #[arg(short, long, value_name = "FILE", help_heading = "Layout")]
    stylesheet: Vec<PathBuf>,
    /// The size of pages that set none, as in CSS (default: A4)
    #[arg(long, value_name = "SIZE", help_heading = "Layout")]
    page_size: Option<String>,
    /// The margin of pages that set none, as in CSS (default: 20mm)
    #[arg(long, value_name = "LENGTHS", help_heading = "Layout")]
    margin: Option<String>,
    /// The media type that media queries see
    #[arg(long, value_name = "TYPE", default_value = "print", help_heading = "Layout", value_parser = choice(&[
        ("print", Media::Print), ("screen", Media::Screen),
    ]))]
    media: Media,
    /// The width that media queries see (default: that of --page-size)
    #[arg(long, value_name = "LENGTH", value_parser = css_length, help_heading = "Layout")]
    media_width: Option<Px>,
    /// A folder of fonts, searched before the built-in ones
    #[arg(long, value_name = "DIR", help_heading = "Layout")]
    font_dir: Vec<PathBuf>,
    /// Leave this machine's fonts out
    #[arg(long, help_heading = "Layout")]
    no_system_fonts: bool,
    /// Round lengths and font metrics as a browser does
    #[arg(long, help_heading = "Layout")]
    round_metrics: bool,
    /// Read $…$ and $$…$$ in Markdown as formulas in TeX
    #[arg(long, help_heading = "Layout")]
    math: bool,
    /// Colour fenced code in Markdown by its language
    #[arg(long, help_heading = "Layout")]
    highlight: bool,
    /// Which of a font's metric sets counts
    #[arg(long, value_name = "SET", default_value = "auto", help_heading = "Layout", value_parser = choice(&[
        ("auto", MetricSet::Auto), ("hhea", MetricSet::Hhea), ("typo", MetricSet::Typo), ("win", MetricSet::Win),
    ]))]
    metrics: MetricSet,
    /// Whether a content area is ascent + descent tall, or 1em
    #[arg(long, value_name = "HEIGHT", default_value = "font", help_heading = "Layout", value_parser = choice(&[
        ("font", ContentArea::Font), ("em-box", ContentArea::EmBox),
    ]))]
    content_area: ContentArea,
    /// For .eld, whom to follow where the Emacs manual and Emacs differ
    #[arg(long, value_name = "RULES", default_value = "manual", help_heading = "Layout", value_parser = choice(&[
        ("manual", EmacsRules::Manual), ("observed", EmacsRules::Observed),
    ]))]
    emacs_rules: EmacsRules,

    /// How standard input is written (default: html)
    #[arg(long, value_name = "FORMAT", help_heading = "Reading", value_parser = choice(&[
        ("html", InputFormat::Html), ("xhtml", InputFormat::Xhtml), ("md", InputFormat::Markdown), ("txt", InputFormat::Text), ("eld", InputFormat::Buffer),
    ]))]
    stdin_format: Option<InputFormat>,
    /// Read files only below this folder (default: the working folder, or the input's if it lies elsewhere)
    #[arg(long, value_name = "DIR", help_heading = "Reading")]
    root: Option<PathBuf>,
    /// Fetch from this host, as in example.com, *.example.com or localhost:8000
    #[arg(long, value_name = "HOST", value_parser = host, help_heading = "Reading")]
    allow_host: Vec<String>,
    #[arg(long, value_name = "NAME=N", value_parser = limit, help_heading = "Reading",
        help = format!("Change a limit on one document: {}", Limits::NAMES.join(", ")))]
    limit: Vec<String>,

    /// Threads in all (default: one for each core)
    #[arg(short, long, value_name = "N", value_parser = value_parser!(u16).range(1..), help_heading = "Running")]
    jobs: Option<u16>,
    /// Print errors only
    #[arg(short, long, help_heading = "Running")]
    pub quiet: bool,
    /// Every warning that is not allowed fails its document
    #[arg(long, help_heading = "Running")]
    strict: bool,
    /// Silence the warnings or findings of this code
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = codes(), hide_possible_values = true, help_heading = "Running")]
    allow: Vec<String>,
    /// A warning of this code fails its document
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = codes(), hide_possible_values = true, help_heading = "Running")]
    deny: Vec<String>,
    /// Give the result as JSON on standard output
    #[arg(long, help_heading = "Running")]
    pub json: bool,
    /// Read options from this file instead of the nearest reglet.toml
    #[arg(long, value_name = "FILE", help_heading = "Running")]
    config: Option<PathBuf>,
    /// Read no reglet.toml
    #[arg(long, conflicts_with = "config", help_heading = "Running")]
    no_config: bool,
    #[arg(skip)]
    pub project: Project,
}

impl Common {
    pub fn options(&self) -> Options {
        let mut limits = Limits::default();
        // Each was tried when it was parsed.
        self.limit.iter().for_each(|setting| drop(limits.set(setting)));
        Options {
            stylesheets: self.stylesheet.clone(),
            page_size: self.page_size.clone(),
            margin: self.margin.clone(),
            font_dirs: self.font_dir.clone(),
            system_fonts: !self.no_system_fonts,
            root: self.root.clone(),
            allowed_hosts: self.allow_host.clone(),
            round_metrics: self.round_metrics,
            markdown: crate::options::MarkdownExtensions { math: self.math, highlight: self.highlight },
            metrics: self.metrics,
            content_area: self.content_area,
            emacs_rules: self.emacs_rules,
            media: self.media,
            media_width: self.media_width.map(Px::to_f64),
            limits,
            ..Options::default()
        }
    }

    /// For the commands in which a document has to meet them.
    pub fn options_with_expectations(&self) -> Options {
        for expectation in &self.project.expectations {
            if let Some(pattern) = expectation.documents.as_ref().and_then(DocumentPatterns::idle_pattern) {
                let place = &expectation.location;
                Reporter::new(self.quiet)
                    .note(&format!("{place}: warning: no file matches \"{pattern}\", so this expectation is idle"));
            }
        }
        Options { expectations: self.project.expectations.clone(), ..self.options() }
    }

    pub fn workers(&self) -> Workers {
        Workers::new(self.jobs.map(usize::from), self.options().limits)
    }

    pub fn policy(&self) -> Policy {
        Policy { is_strict: self.strict, allowed: self.allow.clone(), denied: self.deny.clone() }
    }

    pub fn lint_rules(&self, grid: Option<Px>) -> Rules {
        let policy = self.policy();
        let allowed = policy.allowed.iter().filter(|code| policy.allows(code)).cloned().collect();
        Rules { grid: grid.map(Px::to_f64), allowed }
    }

    pub fn sources(&self, paths: &[PathBuf]) -> InputSources {
        InputSources {
            paths: paths.to_vec(),
            root: self.root.clone(),
            stdin_format: self.stdin_format,
            ..InputSources::default()
        }
    }

    /// Runs a command on a thread whose stack is deep enough for layout.
    pub fn on_deep_stack(&self, command: impl FnOnce() -> Verdict + Send) -> Verdict {
        let limits = self.options().limits;
        supervision::set_limits(&limits);
        // Without the handler an interrupt still leaves every output whole.
        let _ = ctrlc::set_handler(|| exit_without_leftovers(supervision::INTERRUPTED));
        with_deep_stack(&limits, || Ok(command()))?
    }
}

/// Options that cannot be used are a wrong call.
pub fn engine(options: Options) -> Result<Engine, CommandStop> {
    if let Some(root) = options.root.as_ref().filter(|root| !root.is_dir()) {
        return Err(CommandStop::Usage(format!("--root {} is no folder", root.display())));
    }
    Engine::new(options).map_err(|Error(fault)| match &*fault.location.file.name {
        "" => CommandStop::Usage(fault.message),
        file => CommandStop::Usage(format!("{file}: {}", fault.message)),
    })
}

/// The documents of `sources`, of which there has to be one.
pub fn documents(sources: &InputSources, limits: &Limits) -> Result<Vec<FoundDocument>, CommandStop> {
    if let Some(url) =
        sources.paths.iter().find(|path| ["http:", "https:"].iter().any(|scheme| path.starts_with(scheme)))
    {
        return Err(CommandStop::Usage(format!(
            "{} is a URL; save the page first, or pipe it in with - as the input",
            url.display()
        )));
    }
    let found = sources.find(limits)?;
    if found.is_empty() {
        let places: Vec<_> = sources.paths.iter().chain(&sources.list).map(|path| path.display().to_string()).collect();
        let message = "there are no documents here; they end in .html, .htm, .xhtml, .xht, .md, .txt or .eld";
        return Err(Error::new("no-documents", Location::of_file(places.join(", ")), message).into());
    }
    Ok(found)
}
