//! Long work on a thread of its own, while the caller's thread watches for Ctrl-C without the GIL.

use crate::errors::{Failure, Outcome};
use passband::sim::{Cancel, Progress};
use pyo3::prelude::*;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(100);
/// That of a main thread, on which the command does the same work.
const STACK_BYTES: usize = 8 << 20;

/// What the work and its watcher share.
#[derive(Default)]
pub struct Watch {
    pub cancel: Cancel,
    latest: Mutex<Option<Progress>>,
}

impl Watch {
    pub fn report(&self, progress: Progress) {
        if let Ok(mut latest) = self.latest.lock() {
            *latest = Some(progress);
        }
    }

    /// Runs Python's signal handlers, and shows any progress.
    fn poll(&self, show: Option<&Py<PyAny>>) -> PyResult<()> {
        let latest = self.latest.lock().ok().and_then(|latest| *latest);
        Python::attach(|py| {
            py.check_signals()?;
            if let Some((show, progress)) = show.zip(latest) {
                show.call1(py, (progress.done, progress.total))?;
            }
            Ok(())
        })
    }
}

/// A fork has none of its parent's threads, and would wait for them for ever.
pub fn refuse_in_a_fork() -> Outcome<()> {
    static OWNER: OnceLock<u32> = OnceLock::new();
    if *OWNER.get_or_init(std::process::id) == std::process::id() {
        return Ok(());
    }
    Err(Failure::other(
        "this process is a fork of one that has used passband, and lacks its threads\n  \
         help: use threads, or start the processes with multiprocessing.get_context(\"spawn\")",
    ))
}

/// Does the work. `show` is called with what is done and all there is to do. An exception in it, or
/// from a signal, stops the work at its next chance, and is raised then.
pub fn watched<T: Send>(
    py: Python<'_>,
    show: Option<Py<PyAny>>,
    work: impl FnOnce(&Watch) -> Outcome<T> + Send,
) -> Outcome<T> {
    refuse_in_a_fork()?;
    let (watch, show) = (&Watch::default(), show.as_ref());
    py.detach(|| {
        std::thread::scope(|scope| {
            let (alive, ended) = channel::<()>();
            let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
            let worker = builder
                .spawn_scoped(scope, move || {
                    let _alive = alive;
                    work(watch)
                })
                .map_err(Failure::other)?;
            let mut raised = None;
            while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                if raised.is_none() {
                    raised = watch
                        .poll(show)
                        .inspect_err(|_| watch.cancel.request())
                        .err();
                }
            }
            let outcome = worker.join().unwrap_or_else(|_| {
                Err(Failure::other(
                    "passband has failed, by a fault of its own: please report it, with the input",
                ))
            });
            raised.map_or(outcome, |exception| Err(exception.into()))
        })
    })
}

/// Sets the number of threads, unless something has been computed already.
#[pyfunction]
pub fn limit_threads(count: usize) -> Outcome<bool> {
    refuse_in_a_fork()?;
    Ok(rayon::ThreadPoolBuilder::new()
        .num_threads(count)
        .build_global()
        .is_ok())
}
