//! Rendering a batch: each document to its files.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::thread;

use super::combine::Combined;
use super::destination::{Claims, Target};
use super::journal::Journal;
use super::outcome::Output;
use super::{
    Destination, Digest, Found, Message, Outcome, PageRanges, Shard, Staged, Workers, guarded, refuse_warnings,
};
use crate::diagnostic::{Error, Location, Result};
use crate::engine::{Document, Engine, Prepared};
use crate::export::{Exporter, Format, Settings};
use crate::fragment::Page;
use crate::input::Input;
use crate::merge::{Merge, Record};
use crate::resource::Resources;

/// Pages that layout may be ahead of writing.
const PAGES_AHEAD: usize = 8;

pub struct Batch<'a> {
    pub engine: &'a Engine,
    pub destination: &'a Destination,
    pub settings: &'a Settings,
    pub pages: Option<&'a PageRanges>,
    pub workers: Workers,
    pub shard: Shard,
    pub is_strict: bool,
    pub is_incremental: bool,
    /// Whether all documents go into one PDF.
    pub is_combined: bool,
    /// Whether each of them then starts on a front side.
    pub is_duplex: bool,
    pub wants_hashes: bool,
}

pub enum Documents<'a> {
    Files(Vec<Found>),
    Rows(&'a Merge),
}

enum Source<'a> {
    File(Input),
    Row(&'a Merge, Record),
}

struct Job<'a> {
    name: String,
    work: Result<(Source<'a>, Target)>,
}

/// What is made of one document, and what it has read.
struct Done {
    outcome: Outcome,
    reads: Vec<PathBuf>,
    /// Its pages, if they are to be part of a combined PDF.
    part: Option<Document>,
}

/// What the documents of one run share.
struct Run<'a> {
    batch: &'a Batch<'a>,
    claims: Claims,
    journal: Option<Journal>,
    /// Whether a thread is free to write pages while they are laid out.
    overlaps: bool,
}

impl Batch<'_> {
    /// Hands each document's outcome, and the files that it read, to `report`, in order. Returns the combined PDF.
    pub fn run(
        &self,
        documents: Documents,
        mut report: impl FnMut(Outcome, Vec<PathBuf>) + Send,
    ) -> Result<Option<Output>> {
        let settings = || {
            format!(
                "{:?} {:?} {:?} {:?} {}",
                self.destination.formats, self.destination.filled, self.settings, self.pages, self.is_strict
            )
        };
        let journal = self
            .is_incremental
            .then(|| Journal::open(&self.destination.folder(), self.shard, self.engine, &settings()));
        let overlaps = matches!(&documents, Documents::Files(found) if found.len() * 2 <= self.workers.threads);
        let run = Run { batch: self, claims: Claims::default(), journal: journal.transpose()?, overlaps };
        let mut combined =
            self.is_combined.then(|| Combined::new(&self.destination.path, self.settings, self.pages, self.is_duplex));
        let deliver = |Done { mut outcome, reads, part }| {
            let added = combined
                .as_mut()
                .zip(part)
                .map_or(Ok(()), |(combined, part)| combined.add(part, &mut outcome, self.is_strict));
            report(if let Err(error) = added { outcome.failed(&error) } else { outcome }, reads);
        };
        let render = |job| run.render(job);
        // Every shard names every document, so that all agree on which of two gets a file.
        match documents {
            Documents::Files(found) => {
                let jobs = found.into_iter().map(|Found { name, input, relative }| {
                    run.job(name, input.map(|input| (Source::File(input), self.destination.target(&relative))))
                });
                self.workers.run(self.own(jobs).collect::<Vec<_>>().into_iter(), render, deliver);
            }
            Documents::Rows(merge) => {
                // No output may take the place of the data or of the template.
                run.claims.claim(merge.data_name().as_ref(), "")?;
                run.claims.claim(merge.template().path(), "")?;
                let jobs = merge.records().map(|record| {
                    run.job(
                        record.name(),
                        self.target(merge, &record).map(|target| (Source::Row(merge, record), target)),
                    )
                });
                self.workers.run(self.own(jobs), render, deliver);
            }
        }
        run.journal.map_or(Ok(()), Journal::close)?;
        combined.map(Combined::write).transpose()
    }

    /// Without a pattern, the template's name is numbered.
    fn target(&self, merge: &Merge, record: &Record) -> Result<Target> {
        let stem = merge.template().path().file_stem().unwrap_or_default().to_string_lossy().replace(['<', '>'], "");
        let numbered = PathBuf::from(format!("{}-{}.html", stem.trim_start_matches('_'), record.number));
        let path = merge.output_name(record)?.unwrap_or_else(|| self.destination.path.clone());
        Ok(self.destination.target_at(path, &numbered))
    }

    fn own<T>(&self, jobs: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        jobs.enumerate().filter(|&(index, _)| self.shard.includes(index)).map(|(_, job)| job)
    }
}

impl Run<'_> {
    fn job<'a>(&self, name: String, work: Result<(Source<'a>, Target)>) -> Job<'a> {
        let claim = |target: &Target| {
            let files = if self.batch.is_combined { Vec::new() } else { self.batch.destination.first_files(target) };
            files.iter().try_for_each(|file| self.claims.claim(file, &name))
        };
        Job { work: work.and_then(|(source, target)| claim(&target).map(|()| (source, target))), name }
    }

    fn render(&self, Job { name, work }: Job) -> Done {
        let mut done = Done { outcome: Outcome::new(name.clone()), reads: Vec::new(), part: None };
        let result = guarded(&name, || {
            let (source, target) = work?;
            let input = match source {
                Source::File(input) => input,
                Source::Row(merge, record) => merge.fill(&record)?,
            };
            match &self.journal {
                Some(journal) => self.render_if_changed(journal, input, &target, &mut done),
                None if self.batch.is_combined => self.lay_out_part(&input, &mut done),
                None => self.render_input(&input, &target, &mut done).map(drop),
            }
        });
        match result {
            Ok(()) => done,
            Err(error) => Done { outcome: done.outcome.failed(&error), part: None, ..done },
        }
    }

    fn lay_out_part(&self, input: &Input, done: &mut Done) -> Result<()> {
        let document = self.batch.engine.prepare(input)?.into_document()?;
        (done.outcome.warnings, done.reads) =
            (Message::list(&document.diagnostics()), document.prepared.resources.files_read());
        done.part = Some(document);
        refuse_warnings(self.batch.is_strict, &done.outcome.warnings, &done.outcome.file)
    }

    fn render_if_changed(&self, journal: &Journal, input: Input, target: &Target, done: &mut Done) -> Result<()> {
        let limits = &self.batch.engine.options().limits;
        let input = input.loaded(limits)?;
        let first_files = self.batch.destination.first_files(target);
        let (first, source) = (&first_files[0], journal.source_hash(input.path(), &input.bytes(limits)?));
        if let Some((outcome, reads)) = journal.unchanged(first, &source) {
            let is_later_page = |path: &&Path| first_files.iter().all(|first| first != path);
            let outputs = outcome.outputs.iter().map(|output| Path::new(&output.path));
            outputs.filter(is_later_page).try_for_each(|path| self.claims.claim(path, &done.outcome.file))?;
            (done.outcome, done.reads) = (Outcome { file: done.outcome.file.clone(), ..outcome }, reads);
            return Ok(());
        }
        let resources = self.render_input(&input, target, done)?;
        journal.record(first, source, &resources, &done.outcome)
    }

    /// Returns what it read.
    fn render_input(&self, input: &Input, target: &Target, done: &mut Done) -> Result<Arc<Resources>> {
        let options = self.batch.engine.options();
        let mut files = Files { run: self, target, staged: Staged::default(), done };
        let is_typeset = !self.batch.destination.formats.is_empty();
        let resources = if is_typeset { files.typeset(input)? } else { Arc::new(input.resources(None, options)) };
        if let Some(extension) = &self.batch.destination.filled {
            files.write(&target.with_extension(extension, 1), input.bytes(&options.limits)?.into_owned())?;
        }
        let Files { staged, done, .. } = files;
        done.outcome.hash = done.outcome.outputs.first().map(|output| output.sha256.clone());
        staged.commit().map(|()| resources)
    }
}

/// The files of one document, as they are made.
struct Files<'a> {
    run: &'a Run<'a>,
    target: &'a Target,
    staged: Staged,
    done: &'a mut Done,
}

impl Files<'_> {
    /// Returns what it read.
    fn typeset(&mut self, input: &Input) -> Result<Arc<Resources>> {
        let prepared = self.run.batch.engine.prepare(input)?;
        let exported = self.export(&prepared);
        self.done.outcome.warnings = Message::list(&prepared.diagnostics.to_vec());
        self.done.reads = prepared.resources.files_read();
        exported?;
        refuse_warnings(self.run.batch.is_strict, &self.done.outcome.warnings, &self.done.outcome.file)?;
        Ok(prepared.resources.clone())
    }

    fn export(&mut self, prepared: &Prepared) -> Result<()> {
        let (batch, overlaps, name) = (self.run.batch, self.run.overlaps, self.done.outcome.file.clone());
        let new_exporter = |&format| (format, Exporter::new(format, batch.settings, prepared.context()));
        let mut exporters: Vec<_> = batch.destination.formats.iter().map(new_exporter).collect();
        let mut number = 0;
        let mut write = |page: &Page| {
            number += 1;
            if batch.pages.is_some_and(|pages| !pages.contains(number)) {
                return Ok(());
            }
            self.done.outcome.pages += 1;
            exporters.iter_mut().try_for_each(|(format, exporter)| {
                exporter.page(page)?.map_or(Ok(()), |bytes| self.add(*format, number, bytes))
            })
        };
        if overlaps { overlap(prepared, batch.workers, &name, write) } else { prepared.paginate(|page| write(&page)) }?;
        if self.done.outcome.pages == 0 {
            return Err(Error::new(
                "pages",
                Location::of_file(name),
                format!("--pages chooses none of its pages, of which it has {number}"),
            ));
        }
        exporters
            .into_iter()
            .try_for_each(|(format, exporter)| exporter.finish()?.map_or(Ok(()), |bytes| self.add(format, 1, bytes)))?;
        prepared.images.check_limits()
    }

    fn add(&mut self, format: Format, page: usize, bytes: Vec<u8>) -> Result<()> {
        let (batch, path, outcome) = (self.run.batch, self.target.file(format, page), &mut self.done.outcome);
        if batch.destination.is_stream() && !outcome.outputs.is_empty() {
            let message = "it has several pages, and a stream takes one such file; choose one with --pages";
            return Err(Error::new("pages", Location::of_file(&outcome.file), message));
        }
        if page > 1 && !batch.destination.is_stream() {
            self.run.claims.claim(&path, &outcome.file)?;
        }
        self.write(&path, bytes)
    }

    fn write(&mut self, path: &Path, bytes: Vec<u8>) -> Result<()> {
        let (batch, outcome) = (self.run.batch, &mut self.done.outcome);
        let sha256 =
            if batch.wants_hashes || batch.is_incremental { Digest::of(&bytes).to_string() } else { String::new() };
        outcome.outputs.push(Output { path: path.display().to_string(), bytes: bytes.len(), sha256 });
        self.staged.add(path, bytes)
    }
}

/// Lays pages out on this thread while another writes them.
fn overlap(
    prepared: &Prepared,
    workers: Workers,
    name: &str,
    mut write: impl FnMut(&Page) -> Result<()> + Send,
) -> Result<()> {
    let fault = |cause: String| Error::new("internal", Location::of_file(name), cause);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel::<Page>(PAGES_AHEAD);
        // Written pages come back to be dropped, as freeing them elsewhere contends for this thread's heap.
        let (give_back, written) = mpsc::channel::<Page>();
        let write_all = move || receiver.iter().try_for_each(|page| write(&page).map(|()| drop(give_back.send(page))));
        let writer = workers.thread().spawn_scoped(scope, move || guarded(name, write_all));
        let writer = writer.map_err(|error| fault(format!("cannot start a thread: {error}; try -j 1")))?;
        let laid_out = prepared.paginate(|page| {
            written.try_iter().for_each(drop);
            sender.send(page).map_err(|error| fault(error.to_string()))
        });
        drop(sender);
        writer.join().unwrap_or_else(|_| Err(fault("the thread that writes pages stopped".into()))).and(laid_out)
    })
}
