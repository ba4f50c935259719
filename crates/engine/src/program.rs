//! Linear programs, which go straight to the LP layer.

use modecheck_lp::{Bounds, Feasibility, Infeasibility, Lp, LpError, Optimum, Session, Terms, Var};
use modecheck_model::certificate::{FractionVector, ProgramProof};
use modecheck_model::linear_program::LinearProgram;
use modecheck_model::{Fraction, Rational, Vector};

/// Finds a solution, or with `optimize` the best one. The session's back end must be exact.
pub fn solve_program(
    program: &LinearProgram,
    optimize: bool,
    session: &Session,
) -> Result<ProgramProof, LpError> {
    let mut loaded = Loaded::new(program, session, Bounds::clone);
    if !optimize {
        return Ok(match loaded.lp.solve()? {
            Feasibility::Feasible => ProgramProof::Feasible {
                point: loaded.point(),
            },
            Feasibility::Infeasible(why) => loaded.refutation(why),
        });
    }
    // The LP layer maximises.
    let sign = Rational::from(if program.objective.is_maximized {
        1
    } else {
        -1
    });
    let gains = program.objective.terms.scaled(&sign);
    Ok(
        match loaded.lp.maximize_in_fractions(&loaded.terms(&gains))? {
            Optimum::Infeasible(why) => loaded.refutation(why),
            Optimum::Attained { dual, .. } => {
                let dual = loaded.by_row(dual.unwrap_or_default());
                ProgramProof::Optimal {
                    point: loaded.point(),
                    dual: if sign.is_positive() { dual } else { -dual },
                }
            }
            Optimum::Unbounded => ProgramProof::Unbounded {
                point: loaded.point(),
                direction: improving_direction(program, &gains, session)?,
            },
        },
    )
}

/// A direction that keeps every bound and has a gain of 1, for a program that is unbounded.
fn improving_direction(
    program: &LinearProgram,
    gains: &Vector,
    session: &Session,
) -> Result<FractionVector, LpError> {
    let zero = |end: &Option<Rational>| end.as_ref().map(|_| Rational::ZERO);
    let mut cone = Loaded::new(program, session, |it| {
        Bounds::new(zero(&it.lower), zero(&it.upper))
    });
    cone.lp.add_row(cone.terms(gains), Bounds::exactly(1));
    match cone.lp.solve()? {
        Feasibility::Feasible => Ok(cone.point()),
        Feasibility::Infeasible(_) => Err(LpError::Failed {
            solver: "the exact simplex",
            cause: "an unbounded program has no improving direction".into(),
        }),
    }
}

/// A program in the LP layer, which numbers its columns first and then its rows.
struct Loaded<'s> {
    lp: Lp<'s>,
    columns: Vec<Var>,
}

impl<'s> Loaded<'s> {
    fn new(
        program: &LinearProgram,
        session: &'s Session,
        bounds: impl Fn(&Bounds) -> Bounds,
    ) -> Self {
        let mut lp = Lp::new(session);
        let columns = Vec::from_iter(
            program
                .columns
                .iter()
                .map(|it| lp.add_var(bounds(&it.bounds))),
        );
        let mut loaded = Self { lp, columns };
        for row in &program.rows {
            loaded
                .lp
                .add_row(loaded.terms(&row.terms), bounds(&row.bounds));
        }
        loaded
    }

    fn terms(&self, form: &Vector) -> Terms {
        let term = |(column, factor): &(usize, Rational)| (self.columns[*column], factor.clone());
        form.into_iter().map(term).collect()
    }

    fn point(&self) -> FractionVector {
        let values = self.columns.iter().map(|&column| self.lp.fraction(column));
        values.enumerate().collect()
    }

    fn by_row(&self, form: impl IntoIterator<Item = (Var, Fraction)>) -> FractionVector {
        let row = |var: Var| var.index().checked_sub(self.columns.len());
        (form.into_iter())
            .filter_map(|(var, factor)| Some((row(var)?, factor)))
            .collect()
    }

    fn refutation(&self, why: Infeasibility) -> ProgramProof {
        let farkas = match why {
            Infeasibility::Ray(ray) => {
                self.by_row(ray.into_iter().map(|(var, it)| (var, (-it).into())))
            }
            // Crossed bounds are their own proof.
            _ => FractionVector::default(),
        };
        ProgramProof::Infeasible { farkas }
    }
}
