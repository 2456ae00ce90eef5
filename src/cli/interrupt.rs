//! Ctrl-C: the first asks the run to end its part and stop, the second stops it at once.

use crate::run::Cancel;

/// Starts to catch Ctrl-C, and gives the request that it makes.
pub fn watch() -> Cancel {
    let cancel = Cancel::new();
    let request = cancel.clone();
    // Without a handler Ctrl-C kills the process, which the result folder survives too.
    ctrlc::set_handler(move || {
        if request.is_requested() {
            std::process::exit(1);
        }
        request.request();
    })
    .ok();
    cancel
}
