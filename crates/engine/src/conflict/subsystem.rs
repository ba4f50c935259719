//! A linear program's conflict: an irreducible infeasible subsystem of its rows and bounds.
//!
//! The model's start and modes imply the bounds, so no question about the model could tell which of
//! them take part. These questions go to the LP solver, over free variables.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use modecheck_budget::Budget;
use modecheck_lp::{Backend, Bounds, Feasibility, Infeasibility, Lp, LpError, Session, Var};
use modecheck_model::print::{show_constraint, show_formula, show_name};
use modecheck_model::{Constraint, Formula, Model, Relation};

use super::OnProgress;
use super::show::{DOUBT, MOST_DOUBTS, TIME_RAN_OUT, write_doubts};
use crate::DecideError;

/// Constraints of the program's one zone that have no solution together.
pub(super) struct Subsystem<'a> {
    model: &'a Model,
    row_names: &'a [String],
    /// The position of each in the zone, and whether it is known to be needed.
    parts: BTreeMap<usize, bool>,
}

impl<'a> Subsystem<'a> {
    /// Whether the formula is the question that a linear program is read as.
    pub fn answers(model: &Model, formula: &Formula) -> bool {
        model.zones.len() == 1 && *formula == Formula::Zone(0).eventually()
    }

    /// Thins an infeasible program within the budget. Its rows come first, and have these names.
    pub fn find(
        model: &'a Model,
        row_names: &'a [String],
        budget: &Budget,
        on_progress: OnProgress,
    ) -> Result<Self, DecideError> {
        let all = 0..model.zones[0].constraints.len();
        let mut subsystem = Self {
            model,
            row_names,
            parts: all.map(|part| (part, false)).collect(),
        };
        match subsystem.thin(&Session::new(Backend::Certified, budget), on_progress) {
            Ok(true) | Err(LpError::Timeout) => Ok(subsystem),
            _ => Err(DecideError::Internal(
                "the LP solver did not confirm that the program is infeasible".into(),
            )),
        }
    }

    /// Keeps the constraints that a Farkas ray uses, and then tries to do without each in turn.
    /// Returns whether the program is infeasible.
    fn thin(&mut self, session: &Session, on_progress: OnProgress) -> Result<bool, LpError> {
        let (constraints, rows) = (&self.model.zones[0].constraints, self.row_names.len());
        on_progress(self);
        let mut whole = System::new(session, constraints, rows, 0..constraints.len());
        let Some(used) = whole.refute()? else {
            return Ok(false);
        };
        log::info!("a Farkas ray uses {} rows and bounds", used.len());
        self.parts.retain(|part, _| used.contains(part));
        let mut system = System::new(session, constraints, rows, used.iter().copied());
        for part in used {
            if !self.parts.contains_key(&part) {
                continue;
            }
            on_progress(self);
            system.switch(part, false);
            if let Some(fewer) = system.refute()? {
                for (dropped, _) in self.parts.extract_if(.., |part, _| !fewer.contains(part)) {
                    system.switch(dropped, false);
                }
            } else {
                system.switch(part, true);
                self.parts.insert(part, true);
            }
        }
        Ok(true)
    }
}

/// An LP whose constraints can be switched off.
struct System<'a> {
    lp: Lp<'a>,
    constraints: &'a [Constraint],
    /// The row or column that each constraint bounds.
    bounded: BTreeMap<usize, Var>,
    /// The constraints that give each row or column its lower and its upper bound.
    lower: BTreeMap<Var, usize>,
    upper: BTreeMap<Var, usize>,
}

impl<'a> System<'a> {
    /// The first `rows` constraints are rows, and each later one is a bound of one column.
    fn new(
        session: &'a Session,
        constraints: &'a [Constraint],
        rows: usize,
        parts: impl Iterator<Item = usize>,
    ) -> Self {
        let (mut lp, mut columns) = (Lp::new(session), BTreeMap::new());
        let parts = Vec::from_iter(parts);
        let terms = |part: usize| constraints[part].terms.entries().iter();
        let used = parts.iter().flat_map(|&part| terms(part));
        for var in BTreeSet::from_iter(used.map(|(var, _)| var)) {
            columns.insert(var, lp.add_var(Bounds::FREE));
        }
        let mut system = Self {
            lp,
            constraints,
            bounded: BTreeMap::new(),
            lower: BTreeMap::new(),
            upper: BTreeMap::new(),
        };
        for part in parts {
            let mut terms = terms(part).map(|(var, factor)| (columns[&var], factor.clone()));
            let var = match (part >= rows).then(|| terms.next()).flatten() {
                Some((column, _)) => column,
                None => system.lp.add_row(terms, Bounds::FREE),
            };
            system.bounded.insert(part, var);
            system.switch(part, true);
        }
        system
    }

    fn switch(&mut self, part: usize, is_on: bool) {
        let (var, constraint) = (self.bounded[&part], &self.constraints[part]);
        let mut bounds = self.lp.bounds(var).clone();
        for (other_side, bound, source) in [
            (Relation::AtMost, &mut bounds.lower, &mut self.lower),
            (Relation::AtLeast, &mut bounds.upper, &mut self.upper),
        ] {
            if constraint.relation != other_side {
                *bound = is_on.then(|| constraint.bound.clone());
                source.insert(var, part);
            }
        }
        self.lp.set_bounds(var, bounds);
    }

    /// The constraints that a proof of infeasibility uses, or nothing if there is a solution.
    fn refute(&mut self) -> Result<Option<BTreeSet<usize>>, LpError> {
        Ok(Some(match self.lp.solve()? {
            Feasibility::Feasible => return Ok(None),
            Feasibility::Infeasible(Infeasibility::Ray(ray)) => {
                let used = ray.iter().filter(|(_, factor)| !factor.is_zero());
                used.map(|(var, factor)| match factor.is_negative() {
                    true => self.lower[var],
                    false => self.upper[var],
                })
                .collect()
            }
            Feasibility::Infeasible(Infeasibility::CrossedBounds(var)) => {
                BTreeSet::from([self.lower[&var], self.upper[&var]])
            }
            Feasibility::Infeasible(Infeasibility::Claimed) => {
                unreachable!("an exact back end gives its proof")
            }
        }))
    }
}

impl fmt::Display for Subsystem<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (model, rows) = (self.model, self.row_names.len());
        let constraints = &model.zones[0].constraints;
        match self.parts.values().filter(|&&is_needed| !is_needed).count() {
            0 => writeln!(
                f,
                "conflict: minimal, since a solution exists without any one of its parts"
            )?,
            doubts => {
                write_doubts(f, doubts, TIME_RAN_OUT)?;
                if doubts > MOST_DOUBTS {
                    return writeln!(f, "  too much is left to list");
                }
            }
        }
        for (heading, positions) in [("rows", 0..rows), ("bounds", rows..usize::MAX)] {
            let mut parts = self.parts.range(positions).peekable();
            if parts.peek().is_some() {
                writeln!(f, "  {heading}:")?;
            }
            for (&part, &is_needed) in parts {
                let name = self.row_names.get(part);
                let label = name.map_or(String::new(), |name| format!("{}: ", show_name(name)));
                let constraint = show_constraint(model, &constraints[part]);
                let doubt = if is_needed { "" } else { DOUBT };
                writeln!(f, "    {label}{constraint}{doubt}")?;
            }
        }
        let parts = self.parts.keys();
        let all = Formula::all(parts.map(|&part| Formula::Constraint(constraints[part].clone())));
        let formula = show_formula(model, &all.eventually());
        writeln!(f, "  as one formula: {formula}")
    }
}
