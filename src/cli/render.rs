//! `reglet render`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use super::common::{self, Common, css_length};
use super::merging::Merging;
use super::pdf::{PdfOptions, resolution};
use super::reporter::{Reporter, count, print};
use super::{CommandStop, Verdict};
use crate::annotate::Layers;
use crate::batch::{self, Batch, BatchDocuments, Destination, Manifest, Outcome, RenderStatus};
use crate::export::{Format, PageRanges, Settings, conflict};
use crate::geom::Px;
use crate::merge::is_pattern;
use crate::options::Options;
use crate::resource::{absolute, is_stdio};
use crate::style::Selection;
use crate::work::{InputSources, Shard, Watcher};

const EXAMPLES: &str = "\
Examples:
  reglet render letter.html -o letter.pdf
  reglet render notes.md -o 'page-{page}.png' --pages 1-3 --dpi 192
  reglet render docs -o out -f pdf,svg --annotate
  reglet render invoice.html --data rows.csv -o 'out/{{ id }}.pdf' --manifest run.jsonl
  reglet render docs -o out --shard 2/4 --incremental";

/// Typeset documents to PDF, SVG, PNG or layout JSON
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Render {
    /// Files, folders, or - for standard input
    #[arg(value_name = "INPUT", required_unless_present = "files_from")]
    inputs: Vec<PathBuf>,
    /// A file, whose extension picks the format; a folder, which mirrors the inputs; or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Of pdf, svg, png, json, and filled for the template as it is filled in (default: pdf)
    #[arg(short, long, value_name = "FORMATS", value_delimiter = ',', value_parser = product)]
    format: Vec<Product>,
    /// Write only these pages, as in 1-3,7
    #[arg(long, value_name = "RANGES")]
    pages: Option<PageRanges>,
    /// A PNG's pixels to the inch (default: 96)
    #[arg(long, value_name = "N", value_parser = resolution)]
    dpi: Option<f64>,
    /// Draw how lines were built: baselines, content-areas, inline-boxes, line-boxes, leading, bleed, struts, ink,
    /// cap-heights, x-heights, block-boxes, labels, grid, or all
    #[arg(long, value_name = "LAYERS", num_args = 0..=1, require_equals = true, default_missing_value = "usual")]
    annotate: Option<Layers>,
    /// Annotate these elements alone
    #[arg(long, value_name = "SELECTOR")]
    annotate_only: Option<Selection>,
    /// Write a page for each of these elements, cut to it, its marks and its labels
    #[arg(long, value_name = "SELECTOR")]
    crop: Option<Selection>,
    /// The step of the grid layer (default: each page's commonest line height)
    #[arg(long, value_name = "LENGTH", value_parser = css_length)]
    grid: Option<Px>,
    #[command(flatten)]
    pdf: PdfOptions,

    /// Put all documents into one PDF
    #[arg(long, conflicts_with = "incremental", help_heading = "Batches")]
    combine: bool,
    /// With --combine, start each document on a front side
    #[arg(long, help_heading = "Batches")]
    duplex: bool,
    /// Take inputs from this file, one to a line
    #[arg(long, value_name = "FILE", help_heading = "Batches")]
    files_from: Option<PathBuf>,
    /// Do only part K of N, with K from 1
    #[arg(long, value_name = "K/N", help_heading = "Batches")]
    shard: Option<Shard>,
    /// Skip documents whose sources, options and outputs are as they were
    #[arg(long, help_heading = "Batches")]
    incremental: bool,
    /// Write a line of JSON for each document to this file
    #[arg(long, value_name = "FILE", help_heading = "Batches")]
    manifest: Option<PathBuf>,
    /// Render again whenever a source changes
    #[arg(long, help_heading = "Batches")]
    watch: bool,
    #[command(flatten)]
    merging: Merging,
    #[command(flatten)]
    pub common: Common,
}

/// What `-f` names.
#[derive(Clone, Copy, PartialEq)]
enum Product {
    Pages(Format),
    Filled,
}

fn product(name: &str) -> Result<Product, String> {
    if name == "filled" { Ok(Product::Filled) } else { name.parse().map(Product::Pages) }
}

impl Render {
    pub fn run(&self) -> Verdict {
        let mut sources = InputSources { list: self.files_from.clone(), ..self.common.sources(&self.inputs) };
        let destination = self.destination(&sources).map_err(CommandStop::Usage)?;
        sources.excluded.extend(destination.is_folder().then(|| destination.folder()));

        self.common.on_deep_stack(|| {
            if self.watch { self.watch(&sources, &destination) } else { self.render(&sources, &destination, None) }
        })
    }

    fn destination(&self, sources: &InputSources) -> Result<Destination, String> {
        let path = self.output.clone().ok_or("say where to write, with -o FILE or -o FOLDER")?;
        let names_layers = |input: &&PathBuf| !input.exists() && input.to_string_lossy().parse::<Layers>().is_ok();
        if self.annotate.is_some()
            && let Some(layers) = self.inputs.iter().find(names_layers)
        {
            return Err(format!("layers follow an equals sign: --annotate={}", layers.display()));
        }
        let formats = self.format.iter().filter_map(|product| match product {
            Product::Pages(format) => Some(*format),
            Product::Filled => None,
        });
        let template_extension = self.inputs.first().and_then(|template| template.extension()?.to_str());
        let filled = self.format.contains(&Product::Filled).then(|| template_extension.unwrap_or("html").to_owned());
        let (is_pattern, to_stdout) = (is_pattern(&path), is_stdio(&path));
        // Whether the data makes only one document shows when it is read.
        let extension = path.extension().and_then(|extension| extension.to_str());
        let names_file =
            extension.is_some_and(|extension| filled.is_some() || Format::from_extension(extension).is_some());
        let is_one_name = self.combine
            || if self.merging.data.is_some() { is_pattern || names_file || to_stdout } else { sources.is_single() };
        let reads_stdin =
            self.inputs.iter().chain(&self.merging.data).chain(&self.files_from).filter(|path| is_stdio(path)).count();
        let destination = Destination::with_filled(path, formats.collect(), filled, is_one_name)?;
        let is_binary = destination.formats.iter().any(|format| matches!(format, Format::Pdf | Format::Png));
        let on_stdout = [to_stdout, self.common.json, self.manifest.as_deref().is_some_and(is_stdio)];
        let named = self.inputs.iter().chain(&self.merging.data).chain(&self.files_from).chain(&self.output);
        let is_taken = |file: &PathBuf| !is_stdio(file) && named.clone().any(|other| absolute(other) == absolute(file));
        let overwrites_source = self.merging.data.is_some()
            && !to_stdout
            && self
                .inputs
                .iter()
                .chain(&self.merging.data)
                .any(|source| absolute(source) == absolute(&destination.path));
        let has_pdf = destination.formats.contains(&Format::Pdf);
        let faults = [
            (self.pdf.has_password_flag() && !has_pdf, "only a PDF can have a password"),
            (
                has_pdf && self.pdf.has_password_with_fields() && (self.merging.data.is_none() || self.combine),
                "a password with {{ in it has fields, which need --data, and no --combine",
            ),
            (self.manifest.as_ref().is_some_and(is_taken), "--manifest would overwrite another file of this call"),
            (self.merging.lacks_data(), "--sheet, --group-by and --chunk need --data"),
            (self.duplex && !self.combine, "--duplex needs --combine"),
            (
                destination.filled.is_some() && (self.merging.data.is_none() || self.combine),
                "-f filled needs --data, and no --combine",
            ),
            (overwrites_source, "-o would overwrite the template or its data"),
            (self.merging.data.is_some() && !sources.is_single(), "--data takes one template"),
            (
                is_pattern && (self.merging.data.is_none() || self.combine),
                "fields in the output's name need --data, and no --combine",
            ),
            (
                self.combine && (destination.is_folder() || destination.formats != [Format::Pdf]),
                "--combine writes one PDF; name it with -o",
            ),
            (reads_stdin > 1, "standard input can be read only once"),
            (reads_stdin > 0 && self.watch, "standard input cannot be watched"),
            (
                destination.is_stream() && (self.watch || self.incremental),
                "--watch and --incremental write to files only",
            ),
            (
                on_stdout.iter().filter(|&&is_on| is_on).count() > 1,
                "only one of -o, --json and --manifest can have standard output",
            ),
            (
                to_stdout && is_binary && io::stdout().is_terminal(),
                "a terminal cannot show this format; redirect it, or name a file",
            ),
        ];
        faults.iter().find(|(is_fault, _)| *is_fault).map_or(Ok(destination), |(_, message)| Err((*message).into()))
    }

    fn settings(&self, options: &Options, has_pdf: bool) -> Result<Settings, CommandStop> {
        let pdf = self.pdf.settings(&options.limits)?;
        let settings = Settings {
            layers: self.annotate.or(self.annotate_only.as_ref().map(|_| Layers::USUAL)).unwrap_or_default(),
            annotate_only: self.annotate_only.clone(),
            crop: self.crop.clone(),
            dpi: self.dpi.unwrap_or(pdf.dpi),
            grid: self.grid.map(Px::to_f64),
            pages: self.pages.clone(),
            duplex: self.duplex,
            ..pdf
        };
        if has_pdf && let Some(cause) = conflict(&settings) {
            return Err(CommandStop::Usage(cause));
        }
        Ok(settings)
    }

    /// Tells of options that the formats leave without effect.
    fn note_idle_options(&self, formats: &[Format], reporter: &Reporter) {
        if self.dpi.is_some() && !formats.contains(&Format::Png) {
            reporter.note("--dpi is for PNG output; to reduce the pictures of a PDF or an SVG, use --image-dpi");
        }
        if self.pdf.appends() && !formats.contains(&Format::Pdf) {
            reporter.note("--append adds pages only to a PDF");
        }
        if !formats.contains(&Format::Pdf) {
            for flag in self.pdf.flags_for_pdf_only() {
                reporter.note(&format!("{flag} has an effect only on a PDF"));
            }
        }
    }

    fn watch(&self, sources: &InputSources, destination: &Destination) -> Verdict {
        let options = self.common.options();
        let listing = || {
            sources
                .find(&options.limits)
                .ok()
                .map(|found| found.into_iter().map(|found| PathBuf::from(found.name)).collect::<Vec<_>>())
        };
        for round in 0.. {
            let mut watcher = Watcher::new(&options);
            let listed = listing();
            listed
                .iter()
                .flatten()
                .chain(&self.merging.data)
                .chain(self.pdf.files())
                .for_each(|path| watcher.add(path.clone()));
            let reporter = Reporter::new(self.common.quiet);
            match self.render(sources, destination, Some(&mut watcher)) {
                Err(CommandStop::Usage(message)) if round == 0 => return Err(CommandStop::Usage(message)),
                Err(CommandStop::Usage(message)) => reporter.note(&message),
                Err(CommandStop::Failed(error)) => reporter.error(&(&error).into()),
                Err(CommandStop::Unread) => return Err(CommandStop::Unread),
                Ok(_) => {}
            }
            crate::supervision::start_afresh();
            reporter.note("Watching for changes; Ctrl-C stops.");
            watcher.wait(listed, listing);
        }
        Ok(true)
    }

    fn render(&self, sources: &InputSources, destination: &Destination, mut watcher: Option<&mut Watcher>) -> Verdict {
        let started = Instant::now();
        let mut engine = common::engine(self.common.options_with_expectations())?;
        if self.incremental || self.watch {
            engine.hash_reads();
        }
        let options = engine.options();
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        let settings = &self.settings(options, destination.formats.contains(&Format::Pdf))?;
        let mut found = common::documents(sources, &options.limits)?;
        let open =
            |data: &PathBuf| self.merging.open(found.remove(0).input?, data, &destination.path, settings, options);
        let merge = self.merging.data.as_ref().map(open).transpose()?;
        let has_one_name = !self.combine && !destination.is_folder() && !is_pattern(&destination.path);
        if has_one_name && merge.as_ref().is_some_and(|merge| !merge.makes_one_document()) {
            let advice = "each row needs a name of its own, as in -o 'out/{{ id }}.pdf'; or add --combine";
            return Err(CommandStop::Usage(advice.into()));
        }
        let total = merge.is_none().then(|| (0..found.len()).filter(|&index| shard.includes(index)).count());
        let mut reporter = Reporter::new(self.common.quiet).with_progress(total);
        self.note_idle_options(&destination.formats, &reporter);
        let policy = self.common.policy();
        for warning in merge.iter().flat_map(|merge| policy.messages(merge.diagnostics())) {
            if policy.judge(std::slice::from_ref(&warning), &warning.file).is_err() {
                reporter.error(&warning);
                return Ok(false);
            }
            reporter.document(&warning.file, std::slice::from_ref(&warning), None);
        }
        let batch = Batch {
            engine: &engine,
            destination,
            settings,
            workers: self.common.workers(),
            shard,
            policy: &policy,
            is_watched: self.watch,
            is_incremental: self.incremental || self.watch && !self.combine && !sources.is_single(),
            is_combined: self.combine,

            wants_hashes: self.manifest.is_some() || self.common.json,
        };
        let mut manifest = self.manifest.as_deref().map(Manifest::create).transpose()?;
        reporter.is_echoed = manifest.as_ref().is_some_and(|manifest| manifest.is_stream);
        let mut tally = RunTally { json: self.common.json.then(Vec::new), ..RunTally::default() };
        let ran =
            batch.run(merge.as_ref().map_or(BatchDocuments::Files(found), BatchDocuments::Rows), |outcome, reads| {
                let is_news = reporter.document(&outcome.file, &outcome.warnings, outcome.error.as_ref());
                if let Some(manifest) = &mut manifest {
                    manifest.add(&outcome, is_news);
                }
                if let Some(watcher) = &mut watcher {
                    reads.into_iter().for_each(|path| watcher.add(path));
                }
                tally.add(outcome);
            });
        if let Some((watcher, merge)) = watcher.zip(merge) {
            merge.includes().into_iter().for_each(|path| watcher.add(path));
        }
        reporter.summary(&tally.summary(started));
        manifest.map_or(Ok(()), Manifest::finish)?;
        let combined = ran?;
        if let Some(documents) = &tally.json {
            print(format!(
                "{}\n",
                serde_json::json!({ "format": batch::FORMAT, "documents": documents, "combined": combined })
            ))?;
        }
        Ok(tally.failed == 0)
    }
}

#[derive(Default)]
struct RunTally {
    written: usize,
    skipped: usize,
    failed: usize,
    pages: usize,
    json: Option<Vec<Outcome>>,
}

impl RunTally {
    fn add(&mut self, outcome: Outcome) {
        match outcome.status {
            RenderStatus::Written => {
                self.written += 1;
                self.pages += outcome.pages;
            }
            RenderStatus::Skipped => self.skipped += 1,
            RenderStatus::Failed => self.failed += 1,
        }
        if let Some(outcomes) = &mut self.json {
            outcomes.push(outcome);
        }
    }

    fn summary(&self, started: Instant) -> String {
        let (documents, pages) = (count(self.written, "document"), count(self.pages, "page"));
        let others =
            [(self.skipped, "unchanged"), (self.failed, "failed")].into_iter().filter(|&(number, _)| number > 0);
        let others: String = others.map(|(number, state)| format!("; {number} {state}")).collect();
        format!("Rendered {documents}, {pages}, in {:.2} s{others}", started.elapsed().as_secs_f64())
    }
}
