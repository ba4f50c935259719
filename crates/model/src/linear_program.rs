//! A linear program in exact numbers, as a file states it.

use index_vec::IndexVec;

pub use crate::Bounds;
pub use crate::ids::{ColumnId, LpRowId};
use crate::{Check, Constraint, Formula, FreshNames, Model, Rational, Relation, Vector};

/// The name of a check that leaves out a program's integrality.
pub const RELAXATION: &str = "relaxation";

/// Optimise a linear objective over columns, each within its bounds, subject to rows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LinearProgram {
    /// Its name, which may be empty.
    pub name: String,
    /// The variables.
    pub columns: IndexVec<ColumnId, Column>,
    /// The constraints. The objective is not among them.
    pub rows: IndexVec<LpRowId, RangedRow>,
    /// What to optimise.
    pub objective: ObjectiveRow,
}

/// A variable of a linear program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Column {
    /// Its name.
    pub name: String,
    /// Its bounds, which may cross.
    pub bounds: Bounds,
    /// Whether it takes only whole values.
    pub is_integer: bool,
    /// Whether it may be 0 as well as within its bounds.
    pub is_semi_continuous: bool,
}

/// The constraint that a sum of terms lies in a range.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RangedRow {
    /// Its name.
    pub name: String,
    /// The coefficient of each column.
    pub terms: Vector,
    /// The range, whose ends do not cross.
    pub bounds: Bounds,
}

/// The objective `terms · x + constant`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ObjectiveRow {
    /// Its name, which is empty if the file has no objective.
    pub name: String,
    /// Whether it is maximised. If not, it is minimised.
    pub is_maximized: bool,
    /// The coefficient of each column.
    pub terms: Vector,
    /// The value at the origin.
    pub constant: Rational,
    /// Whether the file also has quadratic terms, which are not kept.
    pub is_quadratic: bool,
}

/// The values that stand in this relation to `bound`.
pub fn bounds_of(relation: Relation, bound: Rational) -> Bounds {
    let lower = (relation != Relation::AtMost).then(|| bound.clone());
    Bounds::new(lower, (relation != Relation::AtLeast).then_some(bound))
}

/// Appends what keeps `terms` within the bounds: an equation, or an inequality for each end.
fn constrain(terms: Vector, Bounds { lower, upper }: Bounds, constraints: &mut Vec<Constraint>) {
    if lower == upper {
        return constraints.extend(lower.map(|it| Constraint::new(terms, Relation::Equal, it)));
    }
    constraints.extend(lower.map(|it| Constraint::new(terms.clone(), Relation::AtLeast, it)));
    constraints.extend(upper.map(|it| Constraint::new(terms, Relation::AtMost, it)));
}

impl LinearProgram {
    /// Adds a continuous column named `c1`, `c2`, … by its position.
    pub fn add_column(&mut self, bounds: Bounds) -> ColumnId {
        self.columns.push(Column {
            name: format!("c{}", self.columns.len() + 1),
            bounds,
            ..Column::default()
        })
    }

    /// Adds a row named `r1`, `r2`, … by its position.
    pub fn add_row(&mut self, terms: Vector, bounds: Bounds) {
        self.rows.push(RangedRow {
            name: format!("r{}", self.rows.len() + 1),
            terms,
            bounds,
        });
    }

    /// Whether some column is integer or semi-continuous.
    pub fn is_mixed(&self) -> bool {
        (self.columns.iter()).any(|column| column.is_integer || column.is_semi_continuous)
    }

    /// Its linear relaxation, in which every column is continuous.
    pub fn relaxed(mut self) -> Self {
        for column in &mut self.columns {
            let Bounds { lower, upper } = &mut column.bounds;
            if column.is_semi_continuous {
                *lower = lower.take().map(|lower| lower.min(Rational::ZERO));
                *upper = upper.take().map(|upper| upper.max(Rational::ZERO));
            }
            (column.is_integer, column.is_semi_continuous) = (false, false);
        }
        self
    }

    /// The model whose one check asks whether the linear relaxation is feasible, and the name of the
    /// row behind each constraint of its one zone. The columns' bounds follow those constraints.
    ///
    /// Each variable starts at one of its bounds, and has the modes that lead away from there.
    pub fn into_model(self) -> (Model, Vec<String>) {
        let (mut model, mut start, mut constraints) = (Model::default(), Vec::new(), Vec::new());
        let (mut row_names, is_relaxed) = (Vec::new(), self.is_mixed());
        let program = self.relaxed();
        for row in program.rows {
            constrain(row.terms, row.bounds, &mut constraints);
            row_names.resize(constraints.len(), row.name);
        }
        for (var, column) in program.columns.into_iter().enumerate() {
            let (Bounds { lower, upper }, unit) = (column.bounds, Vector::unit(var));
            if upper.is_none() || lower.is_some() && lower != upper {
                model.add_mode(format!("{}.up", column.name), unit.clone());
            }
            if lower.is_none() {
                model.add_mode(format!("{}.down", column.name), -&unit);
            }
            let first = lower.as_ref().or(upper.as_ref());
            start.extend(first.map(|bound| (var, bound.clone())));
            constrain(unit, Bounds { lower, upper }, &mut constraints);
            model.add_var(column.name);
        }
        // Without a mode there is no schedule, even if the start is feasible.
        if model.modes.is_empty() {
            model.add_mode("idle", Vector::default());
        }
        model.start = start.into();
        let name = FreshNames::avoiding(&model.vars).claim("feasible");
        let feasible = Formula::Zone(model.add_zone(name, Vec::new(), constraints));
        let mut check = Check::new(feasible.eventually());
        check.name = is_relaxed.then(|| RELAXATION.into());
        model.checks.push(check);
        (model, row_names)
    }
}
