//! An LP of one-sided rows, and exact answers about it.

use modecheck_lp::{Backend, Bounds, Infeasibility, Lp, LpError, Mistake, Optimum, Session, Terms};
use modecheck_model::{Constraint, Rational, Relation, Vector};

/// Maximise the objective.
#[derive(Clone, Default)]
pub(super) struct Program {
    pub columns: Vec<Bounds>,
    pub rows: Vec<Constraint>,
    pub objective: Vector,
}

/// The exact answer. `multipliers` weigh the rows, each positive one on its upper side.
pub(super) enum Solution {
    Infeasible { multipliers: Vector },
    Optimal { point: Vector, multipliers: Vector },
    Unbounded,
}

impl Program {
    /// The mistaken LP, with a row for each side of a range.
    pub fn of(mistake: &Mistake) -> Self {
        let mut program = Self::default();
        let mut column_of = vec![0; mistake.vars.len()];
        let over_columns = |terms: &Terms, column_of: &[usize]| {
            Vector::from_iter(terms.iter().map(|(v, a)| (column_of[v.index()], a.clone())))
        };
        for (var, (bounds, terms)) in mistake.vars.iter().enumerate() {
            match terms {
                Some(terms) => program.add_rows(&over_columns(terms, &column_of), bounds),
                None => {
                    column_of[var] = program.columns.len();
                    program.columns.push(bounds.clone());
                }
            }
        }
        program.objective = over_columns(&mistake.objective, &column_of);
        program
    }

    /// The same LP in finite decimals, and the factor by which its objective had to be multiplied.
    /// Only what needs it is rescaled, so that a solver mostly reads the doubles that it saw.
    pub fn in_decimals(mut self) -> (Self, Rational) {
        for (column, bounds) in self.columns.clone().iter().enumerate() {
            if to_decimals(bounds.lower.iter().chain(&bounds.upper)) != Rational::ONE {
                self.columns[column] = Bounds::FREE;
                self.add_rows(&Vector::unit(column), bounds);
            }
        }
        for row in &mut self.rows {
            let scale = to_decimals(row.terms.into_iter().map(|(_, a)| a).chain([&row.bound]));
            (row.terms, row.bound) = (row.terms.scaled(&scale), &row.bound * &scale);
        }
        let scale = to_decimals(self.objective.into_iter().map(|(_, cost)| cost));
        self.objective = self.objective.scaled(&scale);
        (self, scale)
    }

    fn add_rows(&mut self, terms: &Vector, bounds: &Bounds) {
        if !terms.is_zero() || !bounds.contains(&Rational::ZERO) {
            let row =
                |(side, end): (_, &Rational)| Constraint::new(terms.clone(), side, end.clone());
            self.rows.extend(sides(bounds).map(row));
        }
    }

    /// The rows, and then the columns' bounds as rows.
    pub fn constraints(&self) -> Vec<Constraint> {
        let bounds = self
            .columns
            .iter()
            .enumerate()
            .flat_map(|(column, bounds)| {
                sides(bounds)
                    .map(move |(relation, end)| Constraint::on(column, relation, end.clone()))
            });
        self.rows.iter().cloned().chain(bounds).collect()
    }

    /// Whether these constraints on as many columns have a solution, as a program.
    pub fn asking(&self, rows: Vec<Constraint>) -> Self {
        Self {
            columns: vec![Bounds::FREE; self.columns.len()],
            rows,
            objective: Vector::default(),
        }
    }

    /// Feasible exactly if the objective can rise for ever from any solution, and along what.
    pub fn rising_directions(&self) -> Self {
        let homogeneous = |row: Constraint| Constraint::new(row.terms, row.relation, 0);
        let rises = Constraint::new(self.objective.clone(), Relation::AtLeast, 1);
        let rows = self.constraints().into_iter().map(homogeneous);
        self.asking(rows.chain([rises]).collect())
    }

    /// A solution, if there is one.
    pub fn any_point(&self) -> Result<Option<Vector>, LpError> {
        Ok(match self.asking(self.constraints()).solve()? {
            Solution::Optimal { point, .. } => Some(point),
            _ => None,
        })
    }

    pub fn solve(&self) -> Result<Solution, LpError> {
        let session = Session::new(Backend::Exact, None);
        let mut lp = Lp::new(&session);
        let columns = Vec::from_iter(self.columns.iter().map(|b| lp.add_var(b.clone())));
        let terms = |vector: &Vector| -> Terms {
            let entries = vector.into_iter();
            entries.map(|(c, a)| (columns[*c], a.clone())).collect()
        };
        for row in &self.rows {
            let end = |skipped| (row.relation != skipped).then(|| row.bound.clone());
            let (lower, upper) = (end(Relation::AtMost), end(Relation::AtLeast));
            lp.add_row(terms(&row.terms), Bounds { lower, upper });
        }
        let of_rows = |form: Terms| {
            let by_row = |(var, weight): (modecheck_lp::Var, Rational)| {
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

fn sides(bounds: &Bounds) -> impl Iterator<Item = (Relation, &Rational)> {
    let (lower, upper) = (bounds.lower.as_ref(), bounds.upper.as_ref());
    let sides = match lower == upper {
        true => [(Relation::Equal, lower), (Relation::Equal, None)],
        false => [(Relation::AtLeast, lower), (Relation::AtMost, upper)],
    };
    sides
        .into_iter()
        .filter_map(|(side, end)| Some((side, end?)))
}

/// The least whole factor that gives each of the numbers a finite decimal.
fn to_decimals<'a>(numbers: impl IntoIterator<Item = &'a Rational>) -> Rational {
    let mut factor = Rational::common_denominator(numbers).numerator();
    for prime in [2, 5] {
        factor.remove_factor_mut(&prime.into());
    }
    factor.into()
}
