//! Calling the library without the GIL.
//!
//! The work runs on a thread of the library's. The calling thread waits for it, and meanwhile handles signals and runs
//! the fetch callback. A web framework's request and its database connection belong to that thread.

use std::cell::RefCell;
use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use reglet::{Cancel, Engine, Loader};

use crate::raise;

/// How often signals are looked for.
const PATIENCE: Duration = Duration::from_millis(50);

pub type Fetch = Option<Py<PyAny>>;
type Loaded = io::Result<Option<Vec<u8>>>;

struct Request {
    url: String,
    reply: Sender<Loaded>,
}

thread_local! {
    /// On a thread of the library's: the way to the thread that it works for.
    static CALLER: RefCell<Option<Sender<Request>>> = const { RefCell::new(None) };
}

/// Sets [`CALLER`] for as long as it lives. Its end tells the caller that the work has ended, by a panic too.
struct Working;

impl Working {
    fn for_caller(requests: Sender<Request>) -> Working {
        CALLER.set(Some(requests));
        Working
    }
}

impl Drop for Working {
    fn drop(&mut self) {
        CALLER.set(None);
    }
}

/// Passes each URL to the callback of the current call.
pub fn loader() -> Loader {
    Loader::new(|url| {
        let (reply, replies) = mpsc::channel();
        CALLER.with_borrow(|caller| caller.as_ref().map(|caller| caller.send(Request { url: url.into(), reply })));
        replies.recv().unwrap_or_else(|_| Err(io::Error::other("the fetch callback could not be called")))
    })
}

/// An `OSError` says that the resource is missing. Any other exception is the caller's to see.
fn answer(py: Python, fetch: &Fetch, url: &str) -> PyResult<Loaded> {
    let Some(fetch) = fetch else { return Ok(Ok(None)) };
    match fetch.call1(py, (url,)) {
        Ok(body) => Ok(Ok(body.extract::<Option<PyBackedBytes>>(py)?.map(|bytes| bytes.to_vec()))),
        Err(error) if error.is_instance_of::<PyOSError>(py) => Ok(Err(io::Error::other(error.value(py).to_string()))),
        Err(error) => Err(error),
    }
}

/// Returns when the work has ended, or at the first exception.
fn serve(requests: Receiver<Request>, fetch: &Fetch) -> PyResult<()> {
    loop {
        match requests.recv_timeout(PATIENCE) {
            Ok(Request { url, reply }) => _ = reply.send(Python::attach(|py| answer(py, fetch, &url))?),
            Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())?,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
    }
}

pub fn call<T: Send>(
    py: Python,
    engine: &Engine,
    cancel: &Cancel,
    fetch: &Fetch,
    work: impl FnOnce() -> Result<T, reglet::Error> + Send,
) -> PyResult<T> {
    let (served, result) = py.detach(|| {
        let ((sender, requests), mut served) = (mpsc::channel(), Ok(()));
        let work = move || {
            let _working = Working::for_caller(sender);
            work()
        };
        let result = engine.alongside(work, || served = serve(requests, fetch).inspect_err(|_| cancel.cancel()));
        (served, result)
    });
    served.inspect_err(|_| cancel.reset())?;
    result.flatten().map_err(|error| raise(py, &error))
}
