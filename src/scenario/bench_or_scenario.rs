//! Tells a bench file from a scenario by its keys.

use crate::input::Document;

/// Keys that only a scenario has, and keys that only a bench has.
pub const OF_SCENARIOS: [&str; 3] = ["link", "constellation", "station"];
pub const OF_BENCHES: [&str; 11] = [
    "ebn0",
    "esn0",
    "target_fer",
    "stream",
    "estimator",
    "modem",
    "uplink",
    "transponder",
    "interferer",
    "channel",
    "stop",
];

/// Whether a file is a bench, and not a scenario.
pub fn is_bench(document: &Document) -> bool {
    first_of(&OF_SCENARIOS, document).is_none()
        && (first_of(&OF_BENCHES, document).is_some()
            || first_of(&["sweep.ebn0", "sweep.esn0"], document).is_some())
}

pub fn first_of(keys: &[&'static str], document: &Document) -> Option<&'static str> {
    keys.iter().copied().find(|key| document.get(key).is_some())
}
