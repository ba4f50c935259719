//! Dense LPs, and oracles that share nothing with the simplex.

use modecheck_lp::{Bounds, Infeasibility, Lp, Optimum, Terms, Var};
use modecheck_rational::Rational;

/// `bounds` has the columns first, then the rows.
#[derive(Clone, Debug)]
pub struct Instance {
    pub rows: Vec<Vec<Rational>>,
    pub bounds: Vec<Bounds>,
    pub objective: Vec<Rational>,
}

fn dot(a: &[Rational], b: &[Rational]) -> Rational {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The one solution of a square system, by Gauss-Jordan elimination.
fn solve_square(mut system: Vec<Vec<Rational>>) -> Option<Vec<Rational>> {
    let size = system.len();
    for column in 0..size {
        let found = (column..size).find(|&row| !system[row][column].is_zero())?;
        system.swap(column, found);
        let pivot: Vec<_> = system[column]
            .iter()
            .map(|value| value / &system[column][column])
            .collect();
        for row in &mut system {
            let factor = row[column].clone();
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(value, pivot)| *value -= pivot * &factor);
        }
        system[column] = pivot;
    }
    Some(system.into_iter().map(|row| row[size].clone()).collect())
}

fn subsets<T: Clone>(items: &[T], size: usize) -> Vec<Vec<T>> {
    if size == 0 {
        return vec![Vec::new()];
    }
    let starting_at = |first: usize| {
        subsets(&items[first + 1..], size - 1)
            .into_iter()
            .map(move |rest| [vec![items[first].clone()], rest].concat())
    };
    (0..items.len()).flat_map(starting_at).collect()
}

impl Instance {
    fn form(&self, var: usize) -> Vec<Rational> {
        let columns = self.objective.len();
        match var.checked_sub(columns) {
            Some(row) => self.rows[row].clone(),
            None => Vec::from_iter((0..columns).map(|at| i32::from(at == var).into())),
        }
    }

    fn holds_at(&self, point: &[Rational]) -> bool {
        let mut bounds = self.bounds.iter().enumerate();
        bounds.all(|(var, bounds)| bounds.contains(&dot(&self.form(var), point)))
    }

    /// The best vertex once each column's missing bounds are put at `±radius`.
    pub fn best_vertex(&self, radius: i64) -> Option<Rational> {
        let mut boxed = self.clone();
        for bounds in &mut boxed.bounds[..self.objective.len()] {
            bounds.lower.get_or_insert((-radius).into());
            bounds.upper.get_or_insert(radius.into());
        }
        let mut planes = Vec::new();
        for (var, bounds) in boxed.bounds.iter().enumerate() {
            let ends = bounds.lower.iter().chain(&bounds.upper);
            planes.extend(ends.map(|end| [self.form(var), vec![end.clone()]].concat()));
        }
        let systems = subsets(&planes, self.objective.len()).into_iter();
        let vertices = (systems.filter_map(solve_square)).filter(|point| boxed.holds_at(point));
        vertices.map(|point| dot(&self.objective, &point)).max()
    }

    pub fn load(&self, lp: &mut Lp) -> Vec<Var> {
        let (columns, rows) = self.bounds.split_at(self.objective.len());
        let mut vars = Vec::from_iter(columns.iter().map(|bounds| lp.add_var(bounds.clone())));
        for (row, bounds) in self.rows.iter().zip(rows) {
            vars.push(lp.add_row(vars.iter().copied().zip(row.clone()), bounds.clone()));
        }
        vars
    }

    pub fn maximize(&self, lp: &mut Lp, vars: &[Var]) -> Optimum {
        let objective = vars.iter().copied().zip(self.objective.clone());
        lp.maximize(&Terms::from_iter(objective)).unwrap()
    }

    /// The greatest value of `terms` under the bounds alone, after checking that they sum to `form`.
    fn bound_from(&self, terms: &Terms, form: &[Rational]) -> Rational {
        let (mut sum, mut greatest) = (vec![Rational::ZERO; form.len()], Rational::ZERO);
        for (var, factor) in terms {
            for (sum, coefficient) in sum.iter_mut().zip(self.form(var.index())) {
                *sum += factor * coefficient;
            }
            let Bounds { lower, upper } = &self.bounds[var.index()];
            let end = if factor.is_positive() { upper } else { lower };
            greatest += factor * end.as_ref().unwrap();
        }
        assert_eq!(sum, form, "{self:?}");
        greatest
    }

    pub fn assert_point(&self, lp: &Lp, vars: &[Var]) {
        let values: Vec<_> = vars.iter().map(|&var| lp.value(var)).collect();
        assert!(self.holds_at(&values), "{self:?}");
        let defined = (0..vars.len()).map(|var| dot(&self.form(var), &values));
        assert_eq!(Vec::from_iter(defined), values, "{self:?}");
    }

    pub fn assert_refuted(&self, why: &Infeasibility) {
        let zero = vec![Rational::ZERO; self.objective.len()];
        match why {
            Infeasibility::Ray(ray) => assert!(self.bound_from(ray, &zero).is_negative()),
            Infeasibility::CrossedBounds(var) => {
                assert!(self.bounds[var.index()].lower > self.bounds[var.index()].upper)
            }
            Infeasibility::Claimed => panic!("an exact back end owes a proof"),
        }
    }

    pub fn assert_proved(&self, lp: &Lp, vars: &[Var], optimum: &Optimum) {
        match optimum {
            Optimum::Attained { value, dual } => {
                self.assert_point(lp, vars);
                let dual = dual.as_ref().unwrap();
                assert_eq!(&self.bound_from(dual, &self.objective), value);
            }
            Optimum::Unbounded => self.assert_point(lp, vars),
            Optimum::Infeasible(why) => self.assert_refuted(why),
        }
    }
}
