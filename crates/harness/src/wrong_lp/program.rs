//! An LP in fractions, and exact answers about it.

use modecheck_lp::{Backend, Bounds, FloatLp, Infeasibility, Lp, LpError, Optimum, Session};
use modecheck_lp::{Terms, Var};
use modecheck_model::{Rational, Row, Vector};

/// Maximise the objective.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Program {
    pub columns: Vec<Bounds>,
    pub rows: Vec<(Vector, Bounds)>,
    pub objective: Vector,
}

/// The exact answer. `multipliers` weigh the rows, each positive one on its upper side.
pub(super) enum Solution {
    Infeasible { multipliers: Vector },
    Optimal { point: Vector, multipliers: Vector },
    Unbounded,
}

/// The value of a double that is known to be finite.
pub(super) fn exact(double: f64) -> Rational {
    Rational::from_f64(double).unwrap_or_default()
}

impl Program {
    /// The LP with the exact value of each double, and its costs negated.
    pub fn of(lp: &FloatLp) -> Self {
        let bounds = |(lower, upper)| Bounds {
            lower: Rational::from_f64(lower),
            upper: Rational::from_f64(upper),
        };
        let terms = |terms: &[(usize, f64)]| terms.iter().map(|&(c, a)| (c, exact(a))).collect();
        let gains = lp.columns.iter().map(|column| exact(-column.cost));
        Self {
            columns: Vec::from_iter(lp.columns.iter().map(|column| bounds(column.bounds))),
            rows: Vec::from_iter(
                lp.rows
                    .iter()
                    .map(|row| (terms(&row.terms), bounds(row.bounds))),
            ),
            objective: gains.enumerate().collect(),
        }
    }

    /// Each finite bound of a row or a column.
    pub fn half_spaces(&self) -> Vec<Row> {
        let columns = self.columns.iter().cloned().enumerate();
        let columns = columns.map(|(column, bounds)| (Vector::unit(column), bounds));
        let sides = |(terms, Bounds { lower, upper }): (Vector, Bounds)| {
            let lower = lower.map(|end| Row {
                normal: -&terms,
                bound: -end,
            });
            let upper = upper.map(|bound| Row {
                normal: terms,
                bound,
            });
            lower.into_iter().chain(upper)
        };
        self.rows
            .iter()
            .cloned()
            .chain(columns)
            .flat_map(sides)
            .collect()
    }

    /// The same LP with each bound of a column, and each bound of a row, changed.
    pub fn with_bounds(
        &self,
        of_column: impl Fn(&Bounds) -> Bounds,
        of_row: impl Fn(&Bounds) -> Bounds,
    ) -> Self {
        let row = |(terms, bounds): &(Vector, Bounds)| (terms.clone(), of_row(bounds));
        Self {
            columns: self.columns.iter().map(of_column).collect(),
            rows: self.rows.iter().map(row).collect(),
            objective: self.objective.clone(),
        }
    }

    /// Its solutions are the directions that keep every bound and raise the objective by `rise`.
    pub fn rising_directions(&self, rise: Rational) -> Self {
        let at_zero = |bounds: &Bounds| Bounds {
            lower: bounds.lower.as_ref().map(|_| Rational::ZERO),
            upper: bounds.upper.as_ref().map(|_| Rational::ZERO),
        };
        let mut directions = self.with_bounds(at_zero, at_zero);
        let objective = std::mem::take(&mut directions.objective);
        directions.rows.push((objective, Bounds::at_least(rise)));
        directions
    }

    /// Adds a column that is not negative, and costs this much.
    pub fn add_penalty(&mut self, cost: Rational) -> Vector {
        let penalty = Vector::unit(self.columns.len());
        self.columns.push(Bounds::at_least(0));
        self.objective = self.objective.plus(&penalty.scaled(&-cost));
        penalty
    }

    /// Requires `|form − centre| ≤ radius`.
    pub fn keep_near(&mut self, form: &Vector, centre: &Rational, radius: &Vector) {
        self.rows
            .push((form.plus(radius), Bounds::at_least(centre.clone())));
        self.rows
            .push((form.plus(&-radius), Bounds::at_most(centre.clone())));
    }

    /// A solution whose largest entry is as small as can be.
    pub fn smallest_point(&self) -> Result<Option<Vector>, LpError> {
        let mut search = Self {
            objective: Vector::default(),
            ..self.clone()
        };
        let size = search.add_penalty(Rational::ONE);
        for column in 0..self.columns.len() {
            search.keep_near(&Vector::unit(column), &Rational::ZERO, &size);
        }
        Ok(search.best_point()?.map(|point| self.own_part(&point)))
    }

    /// A point without the columns that were added to a copy of this program.
    pub fn own_part(&self, point: &Vector) -> Vector {
        let entries = point.into_iter().cloned();
        entries
            .filter(|entry| entry.0 < self.columns.len())
            .collect()
    }

    /// An optimal solution, if there is one.
    pub fn best_point(&self) -> Result<Option<Vector>, LpError> {
        Ok(match self.solve()? {
            Solution::Optimal { point, .. } => Some(point),
            _ => None,
        })
    }

    pub fn solve(&self) -> Result<Solution, LpError> {
        let session = Session::new(Backend::Certified, &Default::default());
        let mut lp = Lp::new(&session);
        let columns = Vec::from_iter(self.columns.iter().map(|b| lp.add_var(b.clone())));
        let terms = |vector: &Vector| -> Terms {
            let entries = vector.into_iter();
            entries.map(|(c, a)| (columns[*c], a.clone())).collect()
        };
        for (row, bounds) in &self.rows {
            lp.add_row(terms(row), bounds.clone());
        }
        let of_rows = |form: Terms| {
            let by_row = |(var, weight): (Var, Rational)| {
                Some((var.index().checked_sub(columns.len())?, weight))
            };
            form.into_iter().filter_map(by_row).collect()
        };
        Ok(match lp.maximize(&terms(&self.objective))? {
            Optimum::Unbounded => Solution::Unbounded,
            Optimum::Attained { dual, .. } => Solution::Optimal {
                point: columns.iter().map(|&c| lp.value(c)).enumerate().collect(),
                multipliers: of_rows(dual.unwrap_or_default()),
            },
            Optimum::Infeasible(why) => Solution::Infeasible {
                multipliers: match why {
                    Infeasibility::Ray(ray) => of_rows(ray),
                    _ => Vector::default(),
                },
            },
        })
    }
}
