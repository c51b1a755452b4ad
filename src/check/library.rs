//! Checks for users of the library: a snapshot test in one line, and comparing two documents.

use std::path::Path;

use super::capture::Capture;
use super::causes::{AtHand, Cause};
use super::checked::{CheckStatus, Checked};
use super::compare::compare;
use super::renames::Renames;
use super::run::{CheckRules, Checker};
use super::store::SnapshotSlot;
use super::version::Version;
use crate::diagnostic::Error;
use crate::engine::{Document, Engine};
use crate::input::Input;
use crate::options::Options;
use crate::stack::safely;
use crate::work::Policy;

/// Asserts that a document looks as the snapshot in the file `snapshot` says.
///
/// With `REGLET_UPDATE=1` in the environment it writes the snapshot instead. The machine's fonts are left out, so the
/// result is the same everywhere. For other options there is [`Engine::assert_snapshot`].
///
/// ```no_run
/// reglet::assert_snapshot(&reglet::Input::file("templates/invoice.html"), "snapshots/invoice.snap");
/// ```
///
/// # Panics
///
/// If the document has changed, has no snapshot, or cannot be laid out. The message gives the cause.
#[track_caller]
pub fn assert_snapshot(input: &Input, snapshot: impl AsRef<Path>) {
    match Engine::new(Options { system_fonts: false, ..Options::default() }) {
        Ok(engine) => engine.assert_snapshot(input, snapshot),
        Err(error) => panic!("{error}"),
    }
}

/// How a document differs from its snapshot.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Changes {
    /// What was changed. It is empty if the document looks the same.
    pub causes: Vec<Cause>,
    /// What followed from that, such as a new page count.
    pub effects: Vec<String>,
}

impl Engine {
    /// The text of a document's snapshot, as `reglet check` stores it.
    pub fn snapshot(&self, input: &Input) -> Result<String, Error> {
        safely(&self.options().limits, &input.name(), || {
            Ok(Version::of_document(self, input, &CheckRules::default(), false)?.text(Path::new("")))
        })
    }

    /// Compares a document with the text of a snapshot.
    pub fn check(&self, input: &Input, snapshot: &str) -> Result<Changes, Error> {
        safely(&self.options().limits, &input.name(), || {
            let rules = CheckRules::default();
            let mut old = Version::of_snapshot(snapshot, "<snapshot>")?;
            let found = old.compare(&mut Version::of_document(self, input, &rules, false)?, &rules)?;
            Ok(Changes { causes: found.causes, effects: found.effects })
        })
    }
    /// As [`assert_snapshot`], with this engine's options.
    ///
    /// # Panics
    ///
    /// If the document has changed, has no snapshot, or cannot be laid out.
    #[track_caller]
    pub fn assert_snapshot(&self, input: &Input, snapshot: impl AsRef<Path>) {
        let updates = std::env::var_os("REGLET_UPDATE").is_some_and(|value| !value.is_empty() && value != "0");
        // There is no `--allow` here, so a document with missing files is accepted as it is.
        let allowed = ["missing-image", "missing-sheet", "missing-font"].map(String::from).into();
        let policy = &Policy { allowed, ..Policy::default() };
        let check = Checker { engine: self, rules: &CheckRules::default(), updates, policy, draws: false };
        // With no source, `reglet check` never takes it for stale.
        let slot = SnapshotSlot { file: snapshot.as_ref().into(), ..SnapshotSlot::default() };
        let checked = safely(&self.options().limits, &input.name(), || {
            let against_snapshot =
                |checked: &mut _| check.against_snapshot(input, &slot, &Renames::default(), checked).map(drop);
            Ok(check.settle(Checked::new(input.name(), CheckStatus::Same), against_snapshot))
        });
        match checked {
            Ok(checked) if checked.passes() => {}
            Ok(Checked { error: Some(error), .. }) => panic!("{}: {}", error.place(), error.message),
            Ok(checked) => {
                panic!("{}: {}\nAccept it with REGLET_UPDATE=1.", slot.file.display(), checked.explanation().join("\n"))
            }
            Err(error) => panic!("{error}"),
        }
    }
}

impl Document {
    /// What looks different here than in `old`, as `reglet diff` says it: a sentence for each cause, or none.
    pub fn changes_since(&self, old: &Document) -> Result<Vec<String>, Error> {
        [old, self].iter().for_each(|document| document.prepared.resources.deadline.restart());
        self.prepared.safely(|| {
            let [(mut before, _), (mut after, images)] = [old, self].map(|document| {
                let mut capture = Capture::new(&document.prepared, &[]);
                document.pages.iter().for_each(|page| capture.page(page));
                capture.finish()
            });
            let at_hand = AtHand { prepared: &self.prepared, images: &images };
            let found = compare(&mut before, &mut after, Some(at_hand), CheckRules::default().tolerance);
            let checked = Checked::new(String::new(), CheckStatus::Changed);
            Ok(Checked { causes: found.causes, effects: found.effects, ..checked }.explanation())
        })
    }
}
