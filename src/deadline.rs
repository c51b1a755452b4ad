//! When the work on a document has to stop: at its time limit, or when its caller cancels it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::cache::lock;
use crate::diagnostic::{Error, Location, Result};
use crate::limits::exceeded;

/// A way to stop a document from another thread. Give a clone to [`Input::with_cancel`](crate::Input::with_cancel).
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Makes the work on its documents end soon, in an error with the code `cancelled`.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets later calls on its documents work again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

/// Clones share their start.
#[derive(Clone, Debug)]
pub struct Deadline {
    started: Arc<Mutex<Instant>>,
    limit: Duration,
    cancel: Option<Cancel>,
}

impl Deadline {
    /// It counts from now.
    pub fn new(limit: Duration, cancel: Option<Cancel>) -> Deadline {
        Deadline { started: Arc::new(Mutex::new(Instant::now())), limit, cancel }
    }

    /// A caller may keep a document for as long as it likes, so each of its calls has the whole time.
    pub fn restart(&self) {
        *lock(&self.started) = Instant::now();
    }

    fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|cancel| cancel.0.load(Ordering::Relaxed))
    }

    pub fn has_passed(&self) -> bool {
        self.is_cancelled() || lock(&self.started).elapsed() > self.limit
    }

    pub fn check(&self, location: impl FnOnce() -> Location) -> Result<()> {
        if self.is_cancelled() {
            Err(Error::new("cancelled", location(), "the work was cancelled"))
        } else if self.has_passed() {
            Err(exceeded("time", self.limit.as_secs_f64(), location()))
        } else {
            Ok(())
        }
    }
}
