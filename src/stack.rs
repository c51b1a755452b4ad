//! Running work on a stack that is deep enough for it, and surviving its panics.
//!
//! Layout and painting recurse as deep as elements nest, and a caller's stack may be small. Threads with deep stacks
//! are kept between calls. Only the part of a stack that is used takes memory.

use std::cell::{Cell, RefCell};
use std::hint::black_box;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, Once};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::cache::lock;
use crate::diagnostic::{Error, Location, Result};
use crate::limits::Limits;

/// Pools of one thread each, with the sizes of their stacks.
static IDLE: Mutex<Vec<(usize, ThreadPool)>> = Mutex::new(Vec::new());

thread_local! {
    /// Zero on a thread that is not ours.
    static STACK_SIZE: Cell<usize> = const { Cell::new(0) };
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
    static LAST_PANIC: RefCell<String> = const { RefCell::new(String::new()) };
}

fn stack_size(limits: &Limits) -> usize {
    const FOR_EACH_LEVEL: usize = 128 << 10;
    limits.nesting.saturating_mul(FOR_EACH_LEVEL).clamp(16 << 20, 1 << 30)
}

/// Threads that any document within the `limits` can be done on.
pub fn deep_threads(count: usize, limits: &Limits) -> Result<ThreadPool> {
    let size = stack_size(limits);
    let builder = ThreadPoolBuilder::new().num_threads(count).stack_size(size);
    let built = builder
        .start_handler(move |_| {
            STACK_SIZE.set(size);
            reserve_heap();
        })
        .build();
    built.map_err(|error| Error::new("internal", Location::default(), format!("no thread could be started: {error}")))
}

/// glibc grows a thread's heap by one system call for each 4 KiB, and gives memory back after each document. It keeps
/// more once a large block has been freed, and grows without calls as far as it has grown before. No page is touched.
fn reserve_heap() {
    const BLOCK: usize = 1 << 20;
    if cfg!(target_env = "gnu") {
        drop(black_box(Vec::<u8>::with_capacity(BLOCK)));
        drop(black_box([(); 16].map(|()| Vec::<u8>::with_capacity(BLOCK - 4096))));
    }
}

/// Lends `borrower` one such thread.
pub fn with_spare_thread<T>(limits: &Limits, borrower: impl FnOnce(&ThreadPool) -> Result<T>) -> Result<T> {
    let needed = stack_size(limits);
    let mut idle = lock(&IDLE);
    let spare = idle.iter().rposition(|&(size, _)| size >= needed).map(|index| idle.remove(index));
    drop(idle);
    let (size, thread) = match spare {
        Some(spare) => spare,
        None => (needed, deep_threads(1, limits)?),
    };
    let result = borrower(&thread);
    lock(&IDLE).push((size, thread));
    result
}

/// Runs `work` on this thread if its stack is known to be deep enough, else on a spare one.
pub fn with_deep_stack<T: Send>(limits: &Limits, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if STACK_SIZE.get() >= stack_size(limits) {
        return work();
    }
    with_spare_thread(limits, |thread| thread.install(work))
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

/// Both of those, for a call from outside the crate.
pub fn safely<T: Send>(limits: &Limits, document: &str, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    with_deep_stack(limits, || guarded(document, work))
}
