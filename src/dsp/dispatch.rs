//! Picks the processor's widest vector instructions at run time.

/// Runs a kernel compiled for the best instruction set that this processor has.
///
/// The closure, and all it calls in its loops, must be `#[inline(always)]`: only inlined code is
/// compiled with the wider instructions.
#[inline(always)]
pub fn vectorized<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        use fearless_simd::{Level, Simd};
        let level = Level::new();
        if let Some(avx512) = level.as_avx512() {
            return avx512.vectorize(kernel);
        }
        if let Some(avx2) = level.as_avx2() {
            return avx2.vectorize(kernel);
        }
    }
    // NEON is part of the AArch64 baseline, and SSE2 of x86-64's.
    kernel()
}
