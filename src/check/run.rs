//! Checking documents against their snapshots or their references.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::causes::Cause;
use super::compare::Comparison;
use super::reference::{self, Reference};
use super::report::{self, PagePictures};
use super::store::{self, Slot, Store};
use super::version::Version;
use crate::batch::{Found, Message, Policy, Workers};
use crate::diagnostic::{Error, Location, Result};
use crate::engine::Engine;
use crate::geom::Px;
use crate::input::Input;
use crate::resource::{Url, absolute};
use crate::staging::write_file;
use crate::style::Selection;
use crate::supervision::supervised;

/// Of a document that has no snapshot, in the report.
const NEW_PAGES_SHOWN: usize = 3;

/// What counts as the same.
pub struct Rules {
    pub tolerance: Px,
    pub ignore: Vec<Selection>,
}

impl Default for Rules {
    fn default() -> Rules {
        Rules { tolerance: Px::from_pt(0.05), ignore: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Same,
    Changed,
    New,
    Stale,
    Failed,
}

impl Status {
    pub const ALL: [Status; 5] = [Status::Same, Status::Changed, Status::New, Status::Stale, Status::Failed];

    pub fn name(self) -> &'static str {
        ["same", "changed", "new", "stale", "failed"][self as usize]
    }
}

/// The result for one document.
pub struct Checked {
    pub file: String,
    pub status: Status,
    /// Whether `--update` made its snapshot agree with it.
    pub is_accepted: bool,
    /// Whether it was compared with another document, so that there is nothing to accept.
    pub is_reference_test: bool,
    pub causes: Vec<Cause>,
    pub effects: Vec<String>,
    pub pictures: Vec<PagePictures>,
    pub warnings: Vec<Message>,
    pub error: Option<Message>,
}

impl Checked {
    pub fn new(file: String, status: Status) -> Checked {
        let (causes, effects, pictures, warnings, error) = Default::default();
        Checked {
            file,
            status,
            is_accepted: false,
            is_reference_test: false,
            causes,
            effects,
            pictures,
            warnings,
            error,
        }
    }

    pub fn passes(&self) -> bool {
        self.status == Status::Same || self.is_accepted
    }

    /// Whether `--update` would make it pass.
    pub fn can_be_accepted(&self) -> bool {
        !self.passes() && self.status != Status::Failed && !self.is_reference_test
    }

    /// Takes on what a comparison found. With an `engine`, it draws the pages that changed.
    pub fn note(&mut self, comparison: &Comparison, versions: [&Version; 2], engine: Option<&Engine>) -> Result<()> {
        if !comparison.causes.is_empty() {
            (self.status, self.causes, self.effects) =
                (Status::Changed, comparison.causes.clone(), comparison.effects.clone());
            self.pictures = engine.map_or(Ok(Vec::new()), |engine| report::pictures(engine, versions, comparison))?;
        }
        Ok(())
    }
}

pub struct Check<'a> {
    pub engine: &'a Engine,
    pub rules: &'a Rules,
    pub updates: bool,
    pub policy: &'a Policy,
    pub draws: bool,
}

impl Check<'_> {
    /// Checks what was `found` in `inputs`, and hands each result to `report`, in order. Stale snapshots come last.
    pub fn run(
        &self,
        store: &Store,
        inputs: &[PathBuf],
        found: Vec<Found>,
        workers: Workers,
        mut report: impl FnMut(Checked) + Send,
    ) {
        let mut jobs = Vec::with_capacity(found.len());
        let scan = |found: Found| {
            let read = |input| supervised(&found.name, || Ok(reference::references(self.engine, input))).ok();
            (found.input.as_ref().ok().and_then(read).unwrap_or_default(), found)
        };
        workers.run(found.into_iter(), scan, |(references, found)| {
            jobs.push((store.slot(Path::new(&found.name)), references, found))
        });
        let referred: FxHashSet<_> =
            jobs.iter().flat_map(|(_, references, _)| references).map(|reference| reference.path.clone()).collect();
        jobs.retain(|(_, references, found)| {
            !references.is_empty() || !referred.contains(&absolute(Path::new(&found.name)))
        });

        let mut slots = FxHashSet::default();
        for (slot, _, found) in jobs.iter_mut().filter(|(.., found)| Path::new(&found.name).exists()) {
            if !slots.insert(slot.file.clone()) {
                let message = format!("another document has the snapshot {} too", slot.file.display());
                found.input = Err(Error::new("same-output", Location::of_file(&found.name), message));
            }
        }
        let stale = store.stale(inputs, |file| slots.contains(file));
        jobs.retain(|(slot, ..)| stale.iter().all(|(file, _)| *file != slot.file));

        let check = |(slot, references, Found { name, input, .. }): (Slot, Vec<Reference>, Found)| {
            self.settle(name, |checked| {
                if references.is_empty() {
                    self.against_snapshot(&input?, &slot, checked)
                } else {
                    self.against_references(&input?, references, checked)
                }
            })
        };
        workers.run(jobs.into_iter(), check, &mut report);
        for (file, document) in stale {
            report(self.settle(Url::File(document.into()).to_string(), |checked| {
                (checked.status, checked.is_accepted) = (Status::Stale, self.updates);
                Version::of_snapshot(&store::accepted(&file)?.unwrap_or_default(), &file.display().to_string())?;
                if self.updates { store.remove(&file) } else { Ok(()) }
            }));
        }
    }

    pub(super) fn settle(&self, name: String, check: impl FnOnce(&mut Checked) -> Result<()>) -> Checked {
        let mut checked = Checked::new(name.clone(), Status::Same);
        match supervised(&name, || check(&mut checked)) {
            Ok(()) => checked,
            Err(error) => Checked {
                error: Some((&error).into()),
                warnings: checked.warnings,
                ..Checked::new(name, Status::Failed)
            },
        }
    }

    fn lay_out(&self, input: &Input, keeps_pages: bool, checked: &mut Checked) -> Result<Version> {
        let version = Version::of_document(self.engine, input, self.rules, keeps_pages)?;
        checked
            .warnings
            .extend(version.prepared().into_iter().flat_map(|prepared| self.policy.messages(prepared.diagnostics())));
        self.policy.judge(&checked.warnings, &checked.file).map(|()| version)
    }

    pub(super) fn against_snapshot(&self, input: &Input, slot: &Slot, checked: &mut Checked) -> Result<()> {
        let mut new = self.lay_out(input, self.draws, checked)?;
        let text = new.text(&slot.source);
        match store::accepted(&slot.file)? {
            Some(accepted) if accepted == text => return Ok(()),
            Some(accepted) => {
                let mut old = Version::of_snapshot(&accepted, &slot.file.display().to_string())?;
                checked.note(&old.compare(&mut new, self.rules)?, [&old, &new], self.draws.then_some(self.engine))?;
            }
            None if self.draws => {
                let pages = (0..new.snapshot.pages.len().min(NEW_PAGES_SHOWN)).collect();
                let first_pages = Comparison { pages, ..Comparison::default() };
                checked.pictures = report::pictures(self.engine, [&Version::default(), &new], &first_pages)?;
                checked.status = Status::New;
            }
            None => checked.status = Status::New,
        }
        if self.updates && checked.status != Status::Same {
            write_file(&slot.file, text.into_bytes())?;
            checked.is_accepted = true;
        }
        Ok(())
    }

    /// It must look like one of the references that it should match, and like none of the others.
    fn against_references(&self, input: &Input, references: Vec<Reference>, checked: &mut Checked) -> Result<()> {
        checked.is_reference_test = true;
        let mut new = self.lay_out(input, true, checked)?;
        let (mut has_match, mut failures) = (false, Vec::new());
        for Reference { path, must_match, refusal } in references {
            refusal.map_or(Ok(()), Err)?;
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
