//! Our rationals against GMP's alone.

use std::hint::black_box;
use std::ops::{AddAssign, Mul};

use criterion::Criterion;
use modecheck::Rational;

pub fn dot_products(criterion: &mut Criterion) {
    for (name, scale, denominators) in [
        ("integers", 1, 1),
        ("fractions", 1, 12),
        ("spilled", 1 << 50, 12),
    ] {
        let terms = || (1..=256_i64).map(|k| ((k % 17 - 8) * scale, 1 + k % denominators));
        let ours = Vec::from_iter(terms().map(|(n, d)| Rational::new(n, d)));
        let gmp = Vec::from_iter(terms().map(rug::Rational::from));
        let mut group = criterion.benchmark_group(format!("dot product of {name}"));
        group.bench_function("modecheck", |b| b.iter(|| square(black_box(&ours))));
        group.bench_function("gmp", |b| b.iter(|| square(black_box(&gmp))));
    }
}

fn square<'a, T: Default + AddAssign>(vector: &'a [T]) -> T
where
    &'a T: Mul<Output: Into<T>>,
{
    let mut sum = T::default();
    vector.iter().for_each(|x| sum += (x * x).into());
    sum
}
