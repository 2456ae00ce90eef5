//! The propagation module.
