//! Running jobs on every core, with their results in order and their number in flight bounded.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::str::FromStr;
use std::sync::{Condvar, Mutex, Once};
use std::thread;

use crate::cache::lock;
use crate::diagnostic::{Error, Location, Result};
use crate::engine::stack_size;
use crate::options::Options;

/// How many results, for each thread, may wait for a slow document before them.
const WINDOW: usize = 256;

#[derive(Clone, Copy, Debug)]
pub struct Workers {
    pub threads: usize,
    stack_size: usize,
}

struct Results<R, F> {
    next: usize,
    waiting: BTreeMap<usize, R>,
    deliver: F,
}

impl Workers {
    /// By default there is a thread for each core.
    pub fn new(threads: Option<usize>, options: &Options) -> Workers {
        let threads = threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
        Workers { threads: threads.max(1), stack_size: stack_size(options) }
    }

    /// A thread whose stack is deep enough for any document within the limits.
    pub fn thread(self) -> thread::Builder {
        thread::Builder::new().stack_size(self.stack_size)
    }

    /// Does `work` on each job, and hands the results to `deliver` in the jobs' order. The calling thread, which
    /// needs a deep stack, does it all if there is no work for a second.
    pub fn run<J: Send, R: Send>(
        self,
        jobs: impl Iterator<Item = J> + Send,
        work: impl Fn(J) -> R + Sync,
        deliver: impl FnMut(R) + Send,
    ) {
        let threads = self.threads.min(jobs.size_hint().1.unwrap_or(usize::MAX));
        let jobs = Mutex::new(jobs.fuse().enumerate());
        let (results, advanced) = (Mutex::new(Results { next: 0, waiting: BTreeMap::new(), deliver }), Condvar::new());
        let take = || lock(&jobs).next();
        let worker = || {
            while let Some((index, job)) = take() {
                let result = work(job);
                let mut guard = lock(&results);
                let Results { next, waiting, deliver } = &mut *guard;
                waiting.insert(index, result);
                while let Some(result) = waiting.remove(next) {
                    *next += 1;
                    deliver(result);
                }
                advanced.notify_all();
                drop(advanced.wait_while(guard, |results| results.waiting.len() >= WINDOW * threads));
            }
        };
        let pool = (threads > 1)
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(self.stack_size).build());
        match pool {
            Some(Ok(pool)) => drop(pool.broadcast(|_| worker())),
            _ => worker(),
        }
    }
}

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
    static LAST_PANIC: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Turns a panic, which is a fault of ours or of a dependency, into the failure of one document.
pub fn guarded<T>(document: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let place =
                info.location().map(|place| format!(" at {}:{}", place.file(), place.line())).unwrap_or_default();
            if IS_GUARDED.get() {
                LAST_PANIC.set(format!("{}{place}", info.payload_as_str().unwrap_or("a panic")))
            } else {
                usual(info)
            }
        }));
    });
    let was_guarded = IS_GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_GUARDED.set(was_guarded);
    result.unwrap_or_else(|_| {
        let message = format!("a fault in Reglet stopped this document ({}); please report it", LAST_PANIC.take());
        Err(Error::new("internal", Location::of_file(document), message))
    })
}

/// One of several parts of a batch: every `count`th document.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    /// From 1.
    pub number: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Shard = Shard { number: 1, count: 1 };

    pub fn includes(self, index: usize) -> bool {
        index % self.count + 1 == self.number
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        let shard = text
            .split_once('/')
            .and_then(|(number, count)| Some(Shard { number: number.parse().ok()?, count: count.parse().ok()? }));
        shard.filter(|shard| (1..=shard.count).contains(&shard.number)).ok_or("give K/N with K from 1 to N, as in 2/4")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_and_a_panic_fails_one_job() {
        let mut results = Vec::new();
        let work = |job: usize| guarded("a.html", || if job == 7 { panic!("broken") } else { Ok(job) });
        Workers::new(Some(3), &Options::default()).run(0..2000, work, |result| results.push(result));
        assert!(results.remove(7).unwrap_err().to_string().starts_with("a.html: error[internal]"));
        assert!(results.into_iter().map(Result::unwrap).eq((0..2000).filter(|&job| job != 7)));
    }
}
