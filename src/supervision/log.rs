//! What workers and their supervisor note, as lines of JSON, and what follows from it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

/// The hash of a document's name.
pub type NameHash = u64;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Fate {
    PastTime,
    PastMemory,
    /// With what the system says of it, such as "signal: 6 (SIGABRT)".
    Crashed(String),
}

#[derive(Serialize, Deserialize)]
pub enum LogRecord {
    /// A thread has left its last document for this one.
    Started {
        thread: usize,
        document: NameHash,
    },
    /// A suspect has the process to itself, until it is `Cleared`.
    OnTrial(NameHash),
    Cleared,
    /// A document is done, and need not be done again. The text is its result.
    Finished(NameHash, String),
    /// The user has been told of one more document.
    Reported,
    /// The worker ends itself, because of this document if it can tell.
    GaveUp(Fate, Option<NameHash>),
    /// The supervisor has seen the worker die.
    Died(String),
}

impl LogRecord {
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        serde_json::to_writer(&mut *out, self)?;
        out.write_all(b"\n")
    }
}

#[derive(Default)]
pub struct History {
    pub suspects: FxHashSet<NameHash>,
    pub failed: FxHashMap<NameHash, Fate>,
    pub finished: FxHashMap<NameHash, String>,
    pub reported: usize,
    /// How often several documents together have passed the memory limit, less how often one alone has.
    pub crowdings: i32,
}

/// What the worker that is being read about was doing.
#[derive(Default)]
struct Activity {
    running: FxHashMap<usize, NameHash>,
    on_trial: Option<NameHash>,
    gave_up: Option<(Fate, Option<NameHash>)>,
}

impl History {
    pub fn read(path: &Path) -> io::Result<History> {
        // A line that a death has cut short is passed over.
        let lines = BufReader::new(File::open(path)?).split(b'\n').map_while(Result::ok);
        Ok(History::of(lines.filter_map(|line| serde_json::from_slice(&line).ok())))
    }

    fn of(records: impl IntoIterator<Item = LogRecord>) -> History {
        let (mut history, mut activity) = (History::default(), Activity::default());
        for record in records {
            match record {
                LogRecord::Started { thread, document } => _ = activity.running.insert(thread, document),
                LogRecord::OnTrial(document) => activity.on_trial = Some(document),
                LogRecord::Cleared => activity.on_trial = None,
                LogRecord::Finished(document, result) => _ = history.finished.insert(document, result),
                LogRecord::Reported => history.reported += 1,
                LogRecord::GaveUp(fate, document) => activity.gave_up = Some((fate, document)),
                LogRecord::Died(status) => history.judge(std::mem::take(&mut activity), status),
            }
        }
        history
    }

    fn judge(&mut self, activity: Activity, status: String) {
        let (fate, named) = activity.gave_up.unwrap_or((Fate::Crashed(status), None));
        let culprit = named.or(activity.on_trial);
        if fate == Fate::PastMemory {
            self.crowdings += if culprit.is_some() { -1 } else { 1 };
        }
        match culprit {
            Some(document) => _ = self.failed.insert(document, fate),
            None => self.suspects.extend(activity.running.into_values()),
        }
    }

    /// How many documents are suspected or have failed. If a death does not raise it, a new worker would die too.
    pub fn findings(&self) -> usize {
        self.suspects.len() + self.failed.len()
    }
}

#[test]
fn a_document_fails_only_if_the_worker_dies_with_it_alone() {
    let started = |thread, document| LogRecord::Started { thread, document };
    let died = || LogRecord::Died("killed".into());
    let first_worker = [started(0, 1), started(1, 2), started(0, 3), died()];
    let second_worker = [LogRecord::OnTrial(2), LogRecord::Cleared, LogRecord::OnTrial(3), died()];
    let history = History::of(first_worker.into_iter().chain(second_worker));
    assert_eq!(history.suspects, [2, 3].into_iter().collect());
    assert_eq!(history.failed.into_iter().collect::<Vec<_>>(), [(3, Fate::Crashed("killed".into()))]);
}
