//! The stages of the sample chain, the whole chain and each modem, on one thread.
//!
//! The throughput is in samples for a stage, and in counted symbols for the rest.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use std::time::Duration;

fn chain(criterion: &mut Criterion) {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()
        .expect("nothing has used the pool yet");
    let mut group = criterion.benchmark_group("baseband");
    group
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2));
    for mut workload in passband::workloads() {
        group.throughput(Throughput::Elements((workload.run)()));
        group.bench_function(&workload.name, |bencher| bencher.iter(&mut workload.run));
    }
    group.finish();
}

criterion_group!(benches, chain);
criterion_main!(benches);
