//! Ctrl-C: the first asks the run to end its part and stop, the second stops it at once.

use std::sync::atomic::{AtomicBool, Ordering};

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// Starts to catch Ctrl-C, and gives the flag that it sets.
pub fn watch() -> &'static AtomicBool {
    // Without a handler Ctrl-C kills the process, which the result folder survives too.
    ctrlc::set_handler(|| {
        if REQUESTED.swap(true, Ordering::Relaxed) {
            std::process::exit(1);
        }
    })
    .ok();
    &REQUESTED
}
