//! Picks the processor's widest vector instructions at run time.
//!
//! Every instruction set gives the same bits, since each lane does the same arithmetic in the same order.

/// Runs a block of lane arithmetic through [`vectorized`].
macro_rules! kernel {
    ($($body:tt)*) => {
        $crate::dsp::vectorized(#[inline(always)] || { $($body)* })
    };
}
pub(crate) use kernel;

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
        if let Some(avx512) = level.as_avx512().filter(|_| has_avx512()) {
            return avx512.vectorize(kernel);
        }
        if let Some(avx2) = level.as_avx2() {
            return avx2.vectorize(kernel);
        }
    }
    // NEON is part of the AArch64 baseline, and SSE2 of x86-64's.
    kernel()
}

/// Whether one register holds all the lanes. `PASSBAND_SIMD=avx2` in the environment says no.
#[inline(always)]
pub(super) fn has_avx512() -> bool {
    #[cfg(target_arch = "x86_64")]
    {
        static IN_USE: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
            fearless_simd::Level::new().as_avx512().is_some()
                && std::env::var_os("PASSBAND_SIMD").is_none_or(|name| name != "avx2")
        });
        *IN_USE
    }
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// Keeps the compiler from vectorising a loop across its steps. For short bodies it would otherwise
/// gather one lane from sixteen steps, which is many times slower than sixteen lanes from one.
#[inline(always)]
pub fn stepwise<I: IntoIterator>(steps: I) -> impl Iterator<Item = I::Item> {
    steps.into_iter().inspect(|_| std::hint::black_box(()))
}
