//! Rendering a batch: each document to its files.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::combine::{Combined, CombinedPart};
use super::destination::{Claims, OutputNames};
use super::journal::Journal;
use super::outcome::WrittenFile;
use super::outputs::Outputs;
use super::{Destination, Outcome};
use crate::diagnostic::{Diagnostics, Error, Location, Result};
use crate::engine::{Engine, Piece, Prepared};
use crate::export::{Format, PdfFile, Settings, has_passwords};
use crate::input::Input;
use crate::merge::{Merge, Record};
use crate::resource::Resources;
use crate::staging::remove_leftovers;
use crate::supervision::{self, supervised};
use crate::work::{FoundDocument, Policy, Shard, Workers};

pub struct Batch<'a> {
    pub engine: &'a Engine,
    pub destination: &'a Destination,
    pub settings: &'a Settings,
    pub workers: Workers,
    pub shard: Shard,
    pub policy: &'a Policy,
    pub is_watched: bool,
    pub is_incremental: bool,
    /// Whether all documents go into one PDF.
    pub is_combined: bool,
    pub wants_hashes: bool,
}

pub enum BatchDocuments<'a> {
    Files(Vec<FoundDocument>),
    Rows(&'a Merge),
}

enum JobSource<'a> {
    File(Input),
    Row(&'a Merge, Record),
}

struct RenderJob<'a> {
    name: String,
    work: Result<(JobSource<'a>, OutputNames)>,
}

/// What is made of one document, and what it has read.
struct Done {
    outcome: Outcome,
    reads: Vec<PathBuf>,
    /// Its pages, if they are to be part of a combined PDF.
    part: Option<CombinedPart>,
}

/// A document's files, before they take their names.
struct Made {
    outputs: Outputs,
    resources: Arc<Resources>,
    /// Under `--incremental`.
    source_hash: Option<String>,
}

/// What the documents of one run share.
struct BatchRun<'a> {
    batch: &'a Batch<'a>,
    claims: Claims,
    journal: Option<Journal>,
    settings: Settings,
}

impl Batch<'_> {
    /// Hands each document's outcome, and the files that it read, to `report`, in order. Returns the combined PDF.
    pub fn run(
        &self,
        documents: BatchDocuments,
        mut report: impl FnMut(Outcome, Vec<PathBuf>) + Send,
    ) -> Result<Option<WrittenFile>> {
        let Destination { formats, filled, path, .. } = self.destination;
        let settings = || format!("{formats:?} {filled:?} {:?} {:?}", self.settings, self.policy);
        let journal = self
            .is_incremental
            .then(|| Journal::open(&self.destination.folder(), self.shard, self.engine, &settings()));
        let second_thread =
            matches!(&documents, BatchDocuments::Files(found) if found.len() * 2 <= self.workers.threads);
        let settings = Settings { second_thread, ..self.settings.clone() };
        let run = BatchRun { batch: self, claims: Claims::default(), journal: journal.transpose()?, settings };
        let mut combined = self.is_combined.then(|| Combined::create(path, self.settings)).transpose()?;
        let deliver = |Done { outcome, reads, part }| {
            let outcome = match combined.as_mut().zip(part) {
                Some((combined, part)) => match supervised(&outcome.file, || combined.add(&part)) {
                    Ok(first_page) => Outcome { first_page, ..outcome },
                    Err(error) => outcome.failed(&error),
                },
                None => outcome,
            };
            // A combined file has to be made again from its start, and a watcher has to learn what is read.
            if !self.is_combined && !self.is_watched {
                supervision::note_finished(&outcome.file, &outcome);
            }
            report(outcome, reads);
        };
        let render = |job| run.render(job);
        // Every shard names every document, so that all agree on which of two gets a file.
        match documents {
            BatchDocuments::Files(found) => {
                let jobs = found.into_iter().map(|FoundDocument { name, input, relative }| {
                    run.job(name, input.map(|input| (JobSource::File(input), self.destination.target(&relative))))
                });
                self.workers.run(self.own(jobs).collect::<Vec<_>>().into_iter(), render, deliver);
            }
            BatchDocuments::Rows(merge) => {
                // No output may take the place of the data or of the template.
                run.claims.claim(merge.data_name().as_ref(), "")?;
                run.claims.claim(merge.template().path(), "")?;
                let jobs = merge.records().map(|record| {
                    run.job(
                        record.name(),
                        self.target(merge, &record).map(|target| (JobSource::Row(merge, record), target)),
                    )
                });
                self.workers.run(self.own(jobs), render, deliver);
            }
        }
        run.journal.map_or(Ok(()), Journal::close)?;
        combined.map(Combined::commit).transpose()
    }

    /// Without a pattern, the template's name is numbered.
    fn target(&self, merge: &Merge, record: &Record) -> Result<OutputNames> {
        let stem = merge.template().path().file_stem().unwrap_or_default().to_string_lossy().replace(['<', '>'], "");
        let numbered = PathBuf::from(format!("{}-{}.html", stem.trim_start_matches('_'), record.number));
        let path = merge.output_name(record)?.unwrap_or_else(|| self.destination.path.clone());
        Ok(self.destination.target_at(path, &numbered))
    }

    fn own<T>(&self, jobs: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        jobs.enumerate().filter(|&(index, _)| self.shard.includes(index)).map(|(_, job)| job)
    }
}

impl BatchRun<'_> {
    fn job<'a>(&self, name: String, work: Result<(JobSource<'a>, OutputNames)>) -> RenderJob<'a> {
        let claim = |target: &OutputNames| {
            let files = if self.batch.is_combined { Vec::new() } else { self.batch.destination.first_files(target) };
            files.iter().try_for_each(|file| self.claims.claim(file, &name))
        };
        RenderJob { work: work.and_then(|(source, target)| claim(&target).map(|()| (source, target))), name }
    }

    fn render(&self, RenderJob { name, work }: RenderJob) -> Done {
        let mut done = Done { outcome: Outcome::new(name.clone()), reads: Vec::new(), part: None };
        let result = work.and_then(|(source, target)| match supervision::finished_earlier(&name) {
            Some(outcome) => self.take_over(outcome, &target, &mut done),
            None => self.render_anew(source, &target, &mut done),
        });
        match result {
            Ok(()) => done,
            Err(error) => Done { outcome: done.outcome.failed(&error), part: None, ..done },
        }
    }

    /// Reuses the files that an earlier run or an earlier worker has written.
    fn take_over(&self, outcome: Outcome, target: &OutputNames, done: &mut Done) -> Result<()> {
        let first_files = self.batch.destination.first_files(target);
        let is_later_page = |path: &&Path| first_files.iter().all(|first| first != path);
        let outputs = outcome.outputs.iter().map(|output| Path::new(&output.path));
        outputs.filter(is_later_page).try_for_each(|path| self.claims.claim(path, &done.outcome.file))?;
        done.outcome = Outcome { file: done.outcome.file.clone(), ..outcome };
        Ok(())
    }

    fn render_anew(&self, source: JobSource, target: &OutputNames, done: &mut Done) -> Result<()> {
        let name = done.outcome.file.clone();
        let made = supervised(&name, || {
            let (input, settings) = match source {
                JobSource::File(input) => (input, Cow::Borrowed(&self.settings)),
                JobSource::Row(merge, record) => (merge.fill(&record)?, merge.settings_for(&record, &self.settings)?),
            };
            match &self.journal {
                Some(journal) => self.make_if_changed(journal, input, &settings, target, done),
                None if self.batch.is_combined => self.paint_part(input, done).map(|()| None),
                None => self.make(&input, &settings, target, done).map(Some),
            }
        });
        if made.as_ref().is_err_and(|error| error.code() == "crash") && !self.batch.is_combined {
            self.batch.destination.first_files(target).iter().for_each(|file| remove_leftovers(file));
        }
        // A reader that is slow to take a stream is no fault of the document's, so this is not supervised.
        let Some(Made { outputs, resources, source_hash }) = made? else { return Ok(()) };
        done.outcome.outputs = outputs.commit()?;
        done.outcome.hash = done.outcome.outputs.first().map(|output| output.sha256.clone());
        match self.journal.as_ref().zip(source_hash) {
            Some((journal, source)) => {
                journal.record(&self.batch.destination.first_files(target)[0], source, &resources, &done.outcome)
            }
            None => Ok(()),
        }
    }

    fn paint_part(&self, input: Input, done: &mut Done) -> Result<()> {
        let limits = &self.batch.engine.options().limits;
        let input = input.loaded(limits)?;
        if input.is_pdf(limits) {
            let file = PdfFile::new(input.name(), input.bytes(limits)?)?;
            let diagnostics = Diagnostics::default();
            for message in [&file].into_iter().chain(&self.settings.appended).flat_map(PdfFile::warnings) {
                diagnostics.warn("imported-pdf", Location::of_file(input.name()), message);
            }
            done.outcome.pages = file.page_count() + self.settings.appended_pages();
            done.outcome.warnings = self.batch.policy.messages(diagnostics.to_vec());
            done.part = Some(CombinedPart::Pdf(file));
        } else {
            let part = self.batch.engine.prepare(&input)?.paint(&self.settings)?;
            done.outcome.pages = part.page_count();
            self.note_side_effects(part.prepared(), done);
            done.part = Some(CombinedPart::Document(Box::new(part)));
        }
        self.batch.policy.judge(&done.outcome.warnings, &done.outcome.file)
    }

    fn note_side_effects(&self, prepared: &Prepared, done: &mut Done) {
        done.outcome.warnings = self.batch.policy.messages(prepared.diagnostics());
        done.reads = prepared.files_read();
    }

    fn make_if_changed(
        &self,
        journal: &Journal,
        input: Input,
        settings: &Settings,
        target: &OutputNames,
        done: &mut Done,
    ) -> Result<Option<Made>> {
        let limits = &self.batch.engine.options().limits;
        let input = input.loaded(limits)?;
        let source = journal.source_hash(input.path(), &input.bytes(limits)?);
        if let Some((outcome, reads)) = journal.unchanged(&self.batch.destination.first_files(target)[0], &source)
            && (!self.batch.destination.formats.contains(&Format::Pdf)
                || has_passwords(|| std::fs::read(target.file(Format::Pdf, 1)).ok(), settings))
        {
            done.reads = reads;
            return self.take_over(outcome, target, done).map(|()| None);
        }
        Ok(Some(Made { source_hash: Some(source), ..self.make(&input, settings, target, done)? }))
    }

    fn make(&self, input: &Input, settings: &Settings, target: &OutputNames, done: &mut Done) -> Result<Made> {
        let batch = self.batch;
        let options = self.batch.engine.options();
        let mut outputs = Outputs::new(batch.wants_hashes || batch.is_incremental);
        let resources = match batch.destination.formats.is_empty() {
            true => Arc::new(input.resources(None, options)),
            false => self.typeset(input, settings, target, &mut outputs, done)?,
        };
        outputs.close_growing();
        if let Some(extension) = &batch.destination.filled {
            outputs.add_whole(target.with_extension(extension, 1), &input.bytes(&options.limits)?)?;
        }
        Ok(Made { outputs, resources, source_hash: None })
    }

    /// Returns what it read.
    fn typeset(
        &self,
        input: &Input,
        settings: &Settings,
        target: &OutputNames,
        outputs: &mut Outputs,
        done: &mut Done,
    ) -> Result<Arc<Resources>> {
        let batch = self.batch;
        let prepared = self.batch.engine.prepare(input)?;
        let rendered = prepared.render(&batch.destination.formats, settings, |piece| {
            self.write(piece, target, outputs, &done.outcome.file)
        });
        self.note_side_effects(&prepared, done);
        done.outcome.pages = rendered?;
        batch.policy.judge(&done.outcome.warnings, &done.outcome.file)?;
        Ok(prepared.resources.clone())
    }

    fn write(
        &self,
        Piece { format, page, bytes }: Piece,
        target: &OutputNames,
        outputs: &mut Outputs,
        name: &str,
    ) -> Result<()> {
        if !format.is_paged() {
            return outputs.append(format, || target.file(format, 1), &bytes);
        }
        let path = target.file(format, page);
        let is_stream = self.batch.destination.is_stream();
        if is_stream && !outputs.is_empty() {
            let message = "it has several pages, and a stream takes one such file; choose one with --pages";
            return Err(Error::new("pages", Location::of_file(name), message));
        }
        if page > 1 && !is_stream {
            self.claims.claim(&path, name)?;
        }
        outputs.add_whole(path, &bytes)
    }
}
