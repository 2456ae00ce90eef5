//! How a caller follows a run, and stops it.

use crate::record::{Mode, Shard};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Stops a run from another thread, or from its progress function. Clones share one request.
///
/// The run then ends with [`Error::Interrupted`](crate::Error::Interrupted). A folder keeps what was
/// done, and a run that resumes does the rest.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// One that has not been requested.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the run to stop.
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it has been asked to.
    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far a run has come: in the ticks of all its cases, or in the points of a bench.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Those that are done.
    pub done: u64,
    /// All that there are to do. A resumed run counts only the rest.
    pub total: u64,
    /// From 0 to 1, with the points that are under way.
    pub share: f64,
}

/// What all kinds of run are told.
pub(crate) struct Control<'a> {
    pub mode: Mode,
    pub shard: Shard,
    pub progress: Option<Box<dyn Fn(Progress) + Sync + 'a>>,
    pub cancel: Cancel,
}

impl Default for Control<'_> {
    fn default() -> Self {
        Self {
            mode: Mode::Fresh,
            shard: Shard::WHOLE,
            progress: None,
            cancel: Cancel::new(),
        }
    }
}

impl Control<'_> {
    pub fn report(&self, done: f64, total: u64) {
        if let Some(progress) = &self.progress {
            progress(Progress {
                done: done as u64,
                total,
                share: if total == 0 { 1.0 } else { done / total as f64 },
            });
        }
    }
}

/// The methods that set a run's `control`.
macro_rules! control_methods {
    () => {
        /// Lets it replace the results in the folder.
        pub fn overwrite(mut self) -> Self {
            self.control.mode = $crate::record::Mode::Overwrite;
            self
        }

        /// Lets it complete an unfinished run in the folder, or start one if there is none.
        pub fn resume(mut self) -> Self {
            self.control.mode = $crate::record::Mode::Resume;
            self
        }

        /// Calls a function as the work goes on, on the thread that has started it.
        pub fn on_progress(mut self, report: impl Fn($crate::run::Progress) + Sync + 'a) -> Self {
            self.control.progress = Some(Box::new(report));
            self
        }

        /// Stops soon after that is requested.
        pub fn cancel_on(mut self, cancel: &$crate::run::Cancel) -> Self {
            self.control.cancel = cancel.clone();
            self
        }

        /// Does one of `count` equal shares of the work, counted from 0, into a folder that other processes fill too.
        /// After the last, a run that [resumes](Self::resume) completes the folder.
        pub fn write_shard(
            mut self,
            folder: impl AsRef<std::path::Path>,
            index: u64,
            count: u64,
        ) -> $crate::error::Result<()> {
            let shard = format!("{index}/{count}").parse::<$crate::record::Shard>();
            self.control.shard = shard.map_err($crate::input::Problem::error)?;
            self.record(folder.as_ref()).map(drop)
        }

        /// Does only a share of the work.
        #[cfg(feature = "cli")]
        pub(crate) fn in_folder(
            mut self,
            mode: $crate::record::Mode,
            shard: $crate::record::Shard,
        ) -> Self {
            (self.control.mode, self.control.shard) = (mode, shard);
            self
        }
    };
}
pub(super) use control_methods;
