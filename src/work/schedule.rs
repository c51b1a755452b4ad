//! Running jobs on every core, with their results in order and their number in flight bounded.

use std::collections::BTreeMap;

use std::str::FromStr;
use std::sync::{Condvar, Mutex};
use std::thread;

use crate::cache::lock;
use crate::limits::Limits;
use crate::stack::deep_threads;
use crate::supervision::most_threads;

/// How many results, for each thread, may wait for a slow document before them.
const WINDOW: usize = 256;

#[derive(Clone, Debug)]
pub struct Workers {
    pub threads: usize,
    limits: Limits,
}

struct Results<R, F> {
    next: usize,
    waiting: BTreeMap<usize, R>,
    deliver: F,
}

impl Workers {
    /// By default there is a thread for each core.
    pub fn new(threads: Option<usize>, limits: Limits) -> Workers {
        let threads = threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
        Workers { threads: most_threads(threads), limits }
    }

    /// Does `work` on each job, and hands the results to `deliver` in the jobs' order. The calling thread, which
    /// needs a deep stack, does it all if there is no work for a second.
    pub fn run<J: Send, R: Send>(
        &self,
        jobs: impl Iterator<Item = J> + Send,
        work: impl Fn(J) -> R + Sync,
        deliver: impl FnMut(R) + Send,
    ) {
        let threads = self.threads.min(jobs.size_hint().1.unwrap_or(usize::MAX));
        let jobs = Mutex::new(jobs.fuse().enumerate());
        let results = Mutex::new(Results { next: 0, waiting: BTreeMap::new(), deliver });
        let advanced = Condvar::new();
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
        let pool = (threads > 1).then(|| deep_threads(threads, &self.limits));
        match pool {
            Some(Ok(pool)) => drop(pool.broadcast(|_| worker())),
            _ => worker(),
        }
    }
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
    use crate::stack::guarded;

    #[test]
    fn results_come_in_order_and_a_panic_fails_one_job() {
        let mut results = Vec::new();
        let work = |job: usize| guarded("a.html", || if job == 7 { panic!("broken") } else { Ok(job) });
        Workers::new(Some(3), Limits::default()).run(0..2000, work, |result| results.push(result));
        assert!(results.remove(7).unwrap_err().to_string().starts_with("a.html: error[internal]"));
        assert!(results.into_iter().map(Result::unwrap).eq((0..2000).filter(|&job| job != 7)));
    }
}
