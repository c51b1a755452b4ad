//! Checking documents against their snapshots or their references.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::causes::Cause;
use super::checked::{CheckStatus, Checked};
use super::compare::Comparison;
use super::facts::is_missing_file;
use super::format::has_conflict;
use super::reference::{self, ReferenceDocument};
use super::renames::Renames;
use super::report;
use super::store::{self, SnapshotSlot, Stale, Store};
use super::version::Version;
use crate::diagnostic::{Diagnostic, Error, Location, Result};
use crate::engine::Engine;
use crate::geom::Px;
use crate::input::Input;
use crate::resource::{Url, absolute};
use crate::staging::write_file;
use crate::style::Selection;
use crate::supervision::supervised;
use crate::work::{Policy, Subject, Workers};

/// Of a document that has no snapshot, in the report.
const NEW_PAGES_SHOWN: usize = 3;

/// What counts as the same.
pub struct CheckRules {
    pub tolerance: Px,
    pub ignore: Vec<Selection>,
}

impl Default for CheckRules {
    fn default() -> CheckRules {
        CheckRules { tolerance: Px::from_pt(0.05), ignore: Vec::new() }
    }
}

pub struct Checker<'a> {
    pub engine: &'a Engine,
    pub rules: &'a CheckRules,
    pub updates: bool,
    pub policy: &'a Policy,
    pub draws: bool,
}

struct CheckJob {
    subject: Subject,
    slot: SnapshotSlot,
    references: Vec<ReferenceDocument>,
}

impl Checker<'_> {
    /// Checks the `subjects` that were found in `inputs`, and hands each result to `report`, in order. Stale snapshots come
    /// last.
    pub fn run(
        &self,
        store: &Store,
        inputs: &[PathBuf],
        subjects: Vec<Subject>,
        workers: Workers,
        mut report: impl FnMut(Checked) + Send,
    ) -> Result<()> {
        let mut jobs = self.jobs(store, subjects, &workers);
        let mut slots = FxHashSet::default();
        for CheckJob { slot, subject, .. } in jobs.iter_mut().filter(|job| job.subject.path.exists()) {
            if !slots.insert(slot.file.clone()) {
                let other = if subject.key.is_some() { "row has the same key, and so" } else { "document has" };
                let message = format!("another {other} the snapshot {} too", slot.file.display());
                subject.fail(Error::new("same-output", Location::of_file(&subject.name), message));
            }
        }
        let templates = jobs.iter().filter(|job| job.subject.key.is_some()).map(|job| absolute(&job.subject.path));
        let stale = store.stale(inputs, &slots, &templates.collect());
        let gone: FxHashSet<_> = stale.iter().map(|stale| &stale.document).filter(|path| !path.exists()).collect();
        jobs.retain(|job| gone.is_empty() || !gone.contains(&absolute(&job.subject.path)));

        let renames = Renames::new(&stale);
        let check = |CheckJob { subject, slot, references }: CheckJob| {
            let template = subject.key.as_ref().map(|_| subject.path.display().to_string());
            let mut candidates = Vec::new();
            let checked =
                self.settle(Checked { template, ..Checked::new(subject.name.clone(), CheckStatus::Same) }, |checked| {
                    if !references.is_empty() {
                        return self.against_references(&subject.input()?, references, checked);
                    }
                    candidates = self.against_snapshot(&subject.input()?, &slot, &renames, checked)?;
                    Ok(())
                });
            (checked, candidates)
        };
        let mut is_renamed = vec![false; stale.len()];
        let mut has_accepted = false;
        workers.run(jobs.into_iter(), check, |(mut checked, candidates): (Checked, Vec<usize>)| {
            if let Some(former) = candidates.into_iter().find(|&former| !is_renamed[former]) {
                is_renamed[former] = true;
                checked = self.rename(checked, &stale[former], store);
            }
            has_accepted |= checked.is_accepted;
            report(checked);
        });
        for (stale, _) in stale.iter().zip(is_renamed).filter(|(_, is_renamed)| !is_renamed) {
            has_accepted |= self.updates;
            report(self.retire(stale, store));
        }
        if has_accepted { store.prune_images() } else { Ok(()) }
    }

    /// A document that another names as its reference is no subject itself.
    fn jobs(&self, store: &Store, subjects: Vec<Subject>, workers: &Workers) -> Vec<CheckJob> {
        let mut jobs = Vec::with_capacity(subjects.len());
        let scan = |subject: Subject| {
            let read = |input| supervised(&subject.name, || Ok(reference::references(self.engine, input))).ok();
            let references = subject.file().and_then(read).unwrap_or_default();
            CheckJob { slot: store.slot(&subject.path, subject.key.as_deref()), references, subject }
        };
        workers.run(subjects.into_iter(), scan, |job| jobs.push(job));
        let referred: FxHashSet<_> = jobs.iter().flat_map(|job| &job.references).map(|to| to.path.clone()).collect();
        jobs.retain(|job| {
            referred.is_empty() || !job.references.is_empty() || !referred.contains(&absolute(&job.subject.path))
        });
        jobs
    }

    fn rename(&self, checked: Checked, former: &Stale, store: &Store) -> Checked {
        let checked =
            Checked { status: CheckStatus::Renamed, former_name: Some(former.name()), pictures: Vec::new(), ..checked };
        match if self.updates { store.remove(&former.file) } else { Ok(()) } {
            Ok(()) => checked,
            Err(error) => checked.failed(&error),
        }
    }

    fn retire(&self, stale: &Stale, store: &Store) -> Checked {
        let template = stale.row.as_ref().map(|_| Url::File(stale.document.clone().into()).to_string());
        self.settle(
            Checked { template, is_accepted: self.updates, ..Checked::new(stale.name(), CheckStatus::Stale) },
            |_| {
                let text = store::accepted(&stale.file)?.unwrap_or_default();
                if !has_conflict(&text) {
                    Version::of_snapshot(&text, &stale.file.display().to_string())?;
                }
                if self.updates { store.remove(&stale.file) } else { Ok(()) }
            },
        )
    }

    pub(super) fn settle(&self, mut checked: Checked, check: impl FnOnce(&mut Checked) -> Result<()>) -> Checked {
        match supervised(&checked.file.clone(), || check(&mut checked)) {
            Ok(()) => checked,
            Err(error) => checked.failed(&error),
        }
    }

    fn lay_out(&self, input: &Input, keeps_pages: bool, checked: &mut Checked) -> Result<Version> {
        let version = Version::of_document(self.engine, input, self.rules, keeps_pages)?;
        checked.warnings.extend(self.policy.messages(version.diagnostics()));
        self.policy.judge(&checked.warnings, &checked.file).map(|()| version)
    }

    /// If it has no snapshot, this returns the stale ones that it looks like.
    pub(super) fn against_snapshot(
        &self,
        input: &Input,
        slot: &SnapshotSlot,
        renames: &Renames,
        checked: &mut Checked,
    ) -> Result<Vec<usize>> {
        let mut new = self.lay_out(input, self.draws, checked)?;
        new.snapshot.row = slot.row.clone();
        let text = new.text(&slot.source);
        let accepted = store::accepted(&slot.file)?;
        // Comparing with format 1 adds that format's hashes, which are not to be kept.
        let hashes: Vec<String> = new.document.iter().flat_map(|laid| laid.images.hashes()).map(Into::into).collect();
        let mut candidates = Vec::new();
        match accepted {
            Some(accepted) if accepted == text => {}
            Some(accepted) if self.updates && has_conflict(&accepted) => {
                checked.status = CheckStatus::Changed;
                checked.causes = vec![Cause::plain("the snapshot had a merge conflict".into())];
            }
            Some(accepted) => {
                let mut old = Version::of_snapshot(&accepted, &slot.file.display().to_string())?;
                old.old_images = slot.images.clone();
                checked.has_old_format = old.snapshot.is_format_1;
                checked.note(&old.compare(&mut new, self.rules)?, [&old, &new], self.draws.then_some(self.engine))?;
            }
            None => {
                checked.status = CheckStatus::New;
                candidates = renames.candidates(&mut new, &text, self.rules);
                if self.draws {
                    let pages = (0..new.page_count().min(NEW_PAGES_SHOWN)).collect();
                    let first_pages = Comparison { pages, ..Comparison::default() };
                    checked.pictures = report::pictures(self.engine, [&Version::default(), &new], &first_pages)?;
                }
            }
        }
        if self.updates && (checked.status != CheckStatus::Same || checked.has_old_format) {
            if checked.status != CheckStatus::Same {
                self.refuse_missing_files(&new, &checked.file)?;
            }
            new.document.iter().try_for_each(|laid| slot.images.keep(&laid.images, &hashes))?;
            write_file(&slot.file, text.into_bytes())?;
            checked.is_accepted = true;
        }
        Ok(candidates)
    }

    /// A snapshot of a page with a missing file would make that fault the accepted state.
    fn refuse_missing_files(&self, version: &Version, name: &str) -> Result<()> {
        let is_refused = |warning: &Diagnostic| is_missing_file(warning) && !self.policy.allows(warning.code);
        let Some(warning) = version.diagnostics().into_iter().find(is_refused) else { return Ok(()) };
        let advice = format!("mend that, or accept it as it is with --allow {}", warning.code);
        Err(Error::new(
            "incomplete",
            Location::of_file(name),
            format!("it is not accepted: {}; {advice}", warning.message),
        ))
    }

    /// It must look like one of the references that it should match, and like none of the others.
    fn against_references(
        &self,
        input: &Input,
        references: Vec<ReferenceDocument>,
        checked: &mut Checked,
    ) -> Result<()> {
        checked.is_reference_test = true;
        let mut new = self.lay_out(input, true, checked)?;
        let mut has_match = false;
        let mut failures = Vec::new();
        for ReferenceDocument { path, must_match, refusal } in references {
            if let Some(refusal) = refusal {
                return Err(refusal);
            }
            let name = Url::File(path.into()).to_string();
            let old = self.lay_out(&input.sibling(&name), true, checked)?;
            let pages = reference::differing_pages([&old, &new], self.rules)?;
            has_match |= must_match && pages.is_empty();
            failures.extend((must_match != pages.is_empty()).then_some((must_match, name, old, pages)));
        }
        let Some((must_match, name, mut old, pages)) =
            failures.into_iter().find(|(must_match, ..)| !must_match || !has_match)
        else {
            return Ok(());
        };
        let what = if must_match {
            format!("it does not look like its reference {name}")
        } else {
            format!("it looks like {name}, and must not")
        };
        let found = if must_match { old.compare(&mut new, self.rules)? } else { Comparison::default() };
        let effects = found.causes.iter().take(1).map(|cause| format!("first difference: {cause}")).collect();
        let comparison = Comparison { causes: vec![Cause::plain(what)], effects, pages, marks: found.marks };
        checked.note(&comparison, [&old, &new], self.draws.then_some(self.engine))
    }
}
