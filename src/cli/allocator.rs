//! The allocator of the command and of the Python module.

/// mimalloc's `mi_option_purge_delay`, for which its crate has no name.
const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;

/// Keeps freed pages for a second, and not for 10 ms. Each chunk of a run would else fault its memory in anew.
/// Call it before any other thread allocates. `MIMALLOC_PURGE_DELAY` goes before it.
pub fn keep_freed_pages() {
    if std::env::var_os("MIMALLOC_PURGE_DELAY").is_none() {
        // SAFETY: it stores an integer in a table of options, which has this entry.
        unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, 1000) }
    }
}
