//! The inner loops, each in a group with the peer that it should be compared with.

mod arithmetic;
mod deciding;
mod simplex;

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};

fn brief() -> Criterion {
    Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
}

criterion_group! {
    name = benches;
    config = brief();
    targets = arithmetic::dot_products, simplex::cold_and_warm, deciding::stages
}
criterion_main!(benches);
