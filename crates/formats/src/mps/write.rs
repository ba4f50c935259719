//! An instance as a linear program for other solvers.

use std::collections::BTreeSet;

use modecheck_model::{Constraint, Formula, Model, Rational, Relation, Vector};

/// Bounds below this are exact in a double, and far from what any solver takes for infinite.
const LARGEST_BOUND: i64 = 1 << 53;

/// The MPS text of a linear program that is feasible exactly when the formula is satisfiable.
///
/// There is one if the formula is `F Z` for a conjunction `Z` of zones and constraints, and the
/// model has a mode. Column `cN` is the time for which mode `N` runs. All numbers are integers, and
/// the objective is empty.
pub fn write_mps(model: &Model, formula: &Formula) -> Option<String> {
    let Formula::Eventually(goal) = formula else {
        return None;
    };
    let constraints = convex(model, goal).filter(|_| !model.modes.is_empty())?;
    let mut modes_of = vec![Vec::new(); model.vars.len()];
    for (index, mode) in model.modes.iter().enumerate() {
        for (var, rate) in &mode.rates {
            modes_of[*var].push((index, rate));
        }
    }
    let mut program = Program {
        rows: Vec::new(),
        bounds: vec![(0, None); model.modes.len()],
    };
    for constraint in constraints {
        let terms = constraint.terms.into_iter().flat_map(|(var, factor)| {
            modes_of[*var]
                .iter()
                .map(move |&(mode, rate)| (mode, factor * rate))
        });
        let bound = &constraint.bound - constraint.terms.dot(&model.start);
        program.add(Constraint::new(terms.collect(), constraint.relation, bound));
    }
    Some(program.text())
}

/// The constraints of the convex set that the formula denotes, after any further `F`.
fn convex<'a>(model: &'a Model, mut goal: &'a Formula) -> Option<Vec<&'a Constraint>> {
    while let Formula::Eventually(inner) = goal {
        goal = inner;
    }
    let (mut pending, mut zones, mut constraints) = (vec![goal], BTreeSet::new(), Vec::new());
    while let Some(formula) = pending.pop() {
        match formula {
            Formula::True => {}
            Formula::Zone(zone) if zones.insert(zone) => {
                constraints.extend(model.constraints(*zone))
            }
            Formula::Zone(_) => {}
            Formula::Constraint(constraint) => constraints.push(constraint),
            Formula::And(parts) => pending.extend(parts.iter().rev()),
            _ => return None,
        }
    }
    Some(constraints)
}

struct Program {
    rows: Vec<Constraint>,
    /// For each column. They never cross, since solvers take that for a fault in the file.
    bounds: Vec<(i64, Option<i64>)>,
}

impl Program {
    fn add(&mut self, row: Constraint) {
        if row.terms.is_zero() {
            // Solvers differ on a row with no entries, so a false one becomes `c1 <= -1`.
            if row.rows().any(|half| half.bound.is_negative()) {
                self.rows.push(Constraint::on(0, Relation::AtMost, -1));
            }
        } else if self.add_as_bound(&row).is_none() {
            let numbers = row.terms.into_iter().map(|(_, factor)| factor);
            let scale = Rational::common_denominator(numbers.chain([&row.bound]));
            self.rows.push(Constraint::new(
                row.terms.scaled(&scale),
                row.relation,
                row.bound * scale,
            ));
        }
    }

    fn add_as_bound(&mut self, row: &Constraint) -> Option<()> {
        let [(column, factor)] = row.terms.entries() else {
            return None;
        };
        let value = (&row.bound / factor)
            .to_i64()
            .filter(|value| value.abs() < LARGEST_BOUND)?;
        let (mut lower, mut upper) = self.bounds[*column];
        let is_upper = (row.relation == Relation::AtMost) == factor.is_positive();
        if row.relation == Relation::Equal || is_upper {
            upper = Some(upper.map_or(value, |upper| upper.min(value)));
        }
        if row.relation == Relation::Equal || !is_upper {
            lower = lower.max(value);
        }
        upper
            .is_none_or(|upper| lower <= upper)
            .then(|| self.bounds[*column] = (lower, upper))
    }

    fn text(mut self) -> String {
        // Some solvers read no file without a constraint.
        if self.rows.is_empty() {
            self.rows
                .push(Constraint::new(Vector::unit(0), Relation::AtLeast, 0));
        }
        let mut text = String::from("NAME          instance\nROWS\n N  obj\n");
        let (mut columns, mut sides) = (vec![String::new(); self.bounds.len()], String::new());
        for (number, row) in (1..).zip(&self.rows) {
            let (name, kind) = (
                format!("r{number}"),
                match row.relation {
                    Relation::AtMost => 'L',
                    Relation::AtLeast => 'G',
                    Relation::Equal => 'E',
                },
            );
            text += &format!(" {kind}  {name}\n");
            for (column, factor) in &row.terms {
                columns[*column] += &line("", &column_name(*column), &name, factor);
            }
            if !row.bound.is_zero() {
                sides += &line("", "rhs", &name, &row.bound);
            }
        }
        text += "COLUMNS\n";
        for (column, entries) in columns.into_iter().enumerate() {
            text += &match entries.is_empty() {
                true => line("", &column_name(column), "obj", 0),
                false => entries,
            };
        }
        text.extend(["RHS\n", &sides, "BOUNDS\n"]);
        for (column, (lower, upper)) in self.bounds.into_iter().enumerate() {
            let bound = |kind, value| line(kind, "bounds", &column_name(column), value);
            text.extend((lower > 0).then(|| bound("LO", lower)));
            text.extend(upper.map(|upper| bound("UP", upper)));
        }
        text + "ENDATA\n"
    }
}

fn column_name(column: usize) -> String {
    format!("c{}", column + 1)
}

/// Free fields that, unless they are long, also stand where the fixed layout has them.
fn line(kind: &str, first: &str, second: &str, value: impl std::fmt::Display) -> String {
    format!(" {kind:2} {first:8}  {second:8}  {value}\n")
}
