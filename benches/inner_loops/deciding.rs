//! Reading, deciding and verifying one instance of each kind of work.

use criterion::Criterion;
use modecheck::{Backend, Options, decide, parse_model, verify};

const INSTANCES: [(&str, &str); 4] = [
    ("cvp", "gates=2000 depth=200"),
    ("subset-sum", "n=6 answer=unsat"),
    ("heating", "rooms=10 goals=3"),
    ("lp", "vars=40"),
];

pub fn stages(criterion: &mut Criterion) {
    for (family, params) in INSTANCES {
        let params = modecheck_generators::params(params);
        let model = modecheck_generators::generate(family, 1, &params).unwrap();
        let (text, formula) = (model.to_string(), &model.checks[0].formula);
        let mut group = criterion.benchmark_group(family);
        group.bench_function("read", |b| b.iter(|| parse_model(&text).unwrap()));
        let backends = [Backend::Certified, Backend::Exact, Backend::Highs];
        for backend in backends.into_iter().filter(|b| b.is_available()) {
            let mut options = Options::default();
            options.backend = backend;
            group.bench_function(backend.to_string(), |b| {
                b.iter(|| decide(&model, formula, &options).unwrap());
            });
        }
        let answer = decide(&model, formula, &Options::default()).unwrap();
        let certificate = answer.certificate.unwrap();
        group.bench_function("verify", |b| {
            b.iter(|| verify(&model, formula, &certificate).unwrap());
        });
    }
}
