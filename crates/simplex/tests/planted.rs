//! LPs that are built around an optimum. Rationals would mend a wrong basis, so no test of the LP
//! layer's answers can tell whether this crate finds the right one.

use std::cell::Cell;

use modecheck_simplex::{Control, Effort, Outcome, Range, Simplex, Timeout, extend_units};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const INFINITY: f64 = f64::INFINITY;

struct Planted {
    rows: Vec<Vec<(u32, f64)>>,
    /// The columns, then the rows.
    ranges: Vec<Range>,
    costs: Vec<f64>,
    least: f64,
}

impl Planted {
    /// Many rows are short and many values are at a bound, so presolve has work and vertices are degenerate.
    fn new(rng: &mut ChaCha8Rng, columns: usize, rows: usize) -> Self {
        let mut values = Vec::from_iter((0..columns).map(|_| f64::from(rng.random_range(-2..=3))));
        let rows = Vec::from_iter((0..rows).map(|_| {
            let length = [1, 2, 2, 3, 4, 6, 9][rng.random_range(0..7)];
            let mut chosen =
                Vec::from_iter((0..length).map(|_| rng.random_range(0..columns as u32)));
            chosen.sort_unstable();
            chosen.dedup();
            Vec::from_iter(
                chosen
                    .into_iter()
                    .map(|at| (at, [-2.0, -1.0, 0.5, 1.0, 1.5][rng.random_range(0..5)])),
            )
        }));
        for row in &rows {
            values.push(row.iter().map(|it| it.1 * values[it.0 as usize]).sum());
        }
        let (mut ranges, mut costs) = (Vec::new(), vec![0.0; values.len()]);
        for (var, &value) in values.iter().enumerate() {
            let [below, above] =
                [(); 2].map(|()| [0.0, 0.0, 2.0, INFINITY, INFINITY][rng.random_range(0..5)]);
            ranges.push(Range::new(value - below, value + above));
            let mut push = |room: f64| f64::from(rng.random_range(0..3) * i32::from(room == 0.0));
            let multiplier = push(below) - push(above);
            match var.checked_sub(columns) {
                Some(row) => rows[row]
                    .iter()
                    .for_each(|it| costs[it.0 as usize] += multiplier * it.1),
                None => costs[var] = multiplier,
            }
        }
        let least = costs
            .iter()
            .zip(&values)
            .map(|(cost, value)| cost * value)
            .sum();
        Self {
            rows,
            ranges,
            costs,
            least,
        }
    }

    fn load(&self) -> Simplex {
        let (mut simplex, columns) = (Simplex::default(), self.ranges.len() - self.rows.len());
        for (var, &range) in self.ranges.iter().enumerate() {
            match var.checked_sub(columns) {
                Some(row) => simplex.add_row(self.rows[row].iter().copied(), range),
                None => simplex.add_var(range),
            };
        }
        simplex
    }

    fn assert_optimal(&self, simplex: &Simplex) {
        let sums = self.rows.iter().map(|row| {
            row.iter()
                .map(|it| it.1 * simplex.value(it.0 as usize))
                .sum()
        });
        let columns = (0..self.ranges.len() - self.rows.len()).map(|var| simplex.value(var));
        let values: Vec<f64> = columns.chain(sums).collect();
        for (value, range) in values.iter().zip(&self.ranges) {
            assert!(
                (range.lower - 1e-7..range.upper + 1e-7).contains(value),
                "{value} in {range:?}"
            );
        }
        let cost: f64 = values
            .iter()
            .zip(&self.costs)
            .map(|(value, cost)| value * cost)
            .sum();
        assert!(
            (cost - self.least).abs() < 1e-6,
            "{cost} for {}",
            self.least
        );
    }
}

/// With the number of pivots.
fn run(solve: impl FnOnce(Control) -> Result<Outcome, Timeout>) -> (Outcome, usize) {
    let pivots = Cell::new(0);
    let on_pivot = &|_: modecheck_simplex::Progress| pivots.update(|it| it + 1);
    (
        solve(Control {
            budget: &Default::default(),
            on_pivot,
        })
        .unwrap(),
        pivots.get(),
    )
}

fn instances() -> impl Iterator<Item = Planted> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    (0..300).map(move |round| Planted::new(&mut rng, 2 + round, 1 + round * (1 + round % 3) / 2))
}

#[test]
fn the_optimum_is_found_with_and_without_presolve() {
    let (mut plain, mut presolved) = (0, 0);
    for planted in instances() {
        let mut simplex = planted.load();
        let (outcome, pivots) = run(|control| simplex.solve(Some(&planted.costs), control));
        assert_eq!(outcome, Outcome::Solved);
        planted.assert_optimal(&simplex);
        plain += pivots;

        let mut simplex = planted.load();
        let (outcome, pivots) = run(|control| simplex.solve_afresh(Some(&planted.costs), control));
        assert_eq!(outcome, Outcome::Solved);
        planted.assert_optimal(&simplex);
        presolved += pivots;
    }
    // A wrong postsolve would leave the pivots to be made on the whole LP.
    assert!(2 * presolved < plain, "{presolved} and {plain}");
}

#[test]
fn a_row_that_cuts_off_the_optimum_is_infeasible_until_it_is_eased() {
    for planted in instances() {
        let terms = || {
            (0..)
                .zip(planted.costs.iter().copied())
                .filter(|it| it.1 != 0.0)
        };
        let below = |gap: f64| Range::new(-INFINITY, planted.least - gap);
        let mut warm = planted.load();
        run(|control| warm.find_feasible(control));
        let (mut cold, cut) = (planted.load(), warm.add_row(terms(), below(0.5)));
        cold.add_row(terms(), below(0.5));
        let outcomes = [
            run(|it| warm.find_feasible(it)),
            run(|it| cold.solve_afresh(None, it)),
        ];
        assert!(
            outcomes
                .iter()
                .all(|it| matches!(it.0, Outcome::Infeasible { .. })),
            "{outcomes:?}"
        );
        for mut simplex in [warm, cold] {
            simplex.set_range(cut, below(0.0));
            assert_eq!(
                run(|control| simplex.find_feasible(control)).0,
                Outcome::Solved
            );
            planted.assert_optimal(&simplex);
        }
    }
}

#[test]
fn a_column_that_gains_without_end_is_found() {
    for mut planted in instances().take(100) {
        let mut simplex = planted.load();
        let column = simplex.add_var(Range::new(0.0, INFINITY));
        simplex.add_row([(0, 1.0), (column as u32, 1.0)], Range::new(7.0, INFINITY));
        planted.costs.extend([-1.0, 0.0]);
        let costs = Some(&planted.costs[..]);
        assert_eq!(
            run(|it| simplex.clone().solve(costs, it)).0,
            Outcome::Unbounded
        );
        assert_eq!(
            run(|it| simplex.solve_afresh(costs, it)).0,
            Outcome::Unbounded
        );
    }
}

#[test]
fn scaling_undoes_any_earlier_scaling() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let planted = Planted::new(&mut rng, 40, 120);
    let factors = Vec::from_iter((0..160).map(|_| 2f64.powi(rng.random_range(-30..30))));
    let rows = Vec::from_iter(
        (planted.rows.iter().zip(&factors[40..])).map(|(row, factor)| {
            Vec::from_iter(
                row.iter()
                    .map(|&(at, value)| (at, value * factor / factors[at as usize])),
            )
        }),
    );
    let ranges = planted.ranges.iter().zip(&factors);
    let ranges =
        Vec::from_iter(ranges.map(|(it, factor)| Range::new(it.lower * factor, it.upper * factor)));
    let mut units = Vec::new();
    extend_units(
        &mut units,
        &ranges,
        (40..).zip(rows.iter().map(Vec::as_slice)),
        Effort::Thorough,
    );
    for (unit, factor) in units.iter().zip(&factors) {
        assert!(
            (1.0 / 16.0..=32.0).contains(&(unit / factor)),
            "{unit} for {factor}"
        );
    }
}
