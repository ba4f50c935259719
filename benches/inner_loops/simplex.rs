//! Each LP back end on a transport problem, from nothing and after a change of bounds.

use criterion::Criterion;
use modecheck::Rational;
use modecheck_lp::{Backend, Bounds, Lp, Session, Var};

const DEPOTS: usize = 20;

pub fn cold_and_warm(criterion: &mut Criterion) {
    let backends = [
        Backend::Certified,
        Backend::Exact,
        Backend::Highs,
        Backend::Minilp,
    ];
    for backend in backends.into_iter().filter(|b| b.is_available()) {
        let name = format!("{backend:?}").to_lowercase();
        let session = Session::new(backend, &Default::default());
        criterion
            .benchmark_group("cold LP")
            .bench_function(&name, |b| b.iter(|| transport(&session).0.solve().unwrap()));

        let (mut lp, demands) = transport(&session);
        let mut turns = (0..).map(|turn| (demands[turn % DEPOTS], turn % 7 * 20));
        criterion
            .benchmark_group("warm LP")
            .bench_function(&name, |b| {
                b.iter(|| {
                    let (demand, amount) = turns.next().unwrap();
                    lp.set_bounds(demand, Bounds::exactly(amount));
                    lp.solve().unwrap()
                });
            });
    }
}

/// The problem, and the row of each demand. Routes lose part of their load.
fn transport(session: &Session) -> (Lp<'_>, Vec<Var>) {
    let mut lp = Lp::new(session);
    let routes = Vec::from_iter((0..DEPOTS * DEPOTS).map(|_| lp.add_var(Bounds::between(0, 30))));
    for from in routes.chunks(DEPOTS) {
        lp.add_row(
            from.iter().map(|&route| (route, Rational::ONE)),
            Bounds::at_most(100),
        );
    }
    let demand = |to: usize| {
        let arriving = routes.iter().enumerate().skip(to).step_by(DEPOTS);
        let kept = |index: usize| Rational::new(5 + (index * index % 11) as i64, 15);
        lp.add_row(
            arriving.map(|(index, &route)| (route, kept(index))),
            Bounds::exactly(60),
        )
    };
    let demands = (0..DEPOTS).map(demand).collect();
    (lp, demands)
}
