//! From an assignment that satisfies a lasso's clauses to a schedule.

use modecheck_lp::{Bounds, Lp};
use modecheck_model::plant::{free_vars, modes_by_component};
use modecheck_model::schedule::{Ending, JointSchedule, Schedule, Step, append};
use modecheck_model::{Lit, Rational};
use rustc_hash::{FxHashMap, FxHashSet};

use super::gates::Lasso;
use crate::SolveError;
use crate::decimals::{fix_in_turn, fix_margin};
use crate::outside::work::Worked;

/// Making a duration short costs two LPs, so those of a longer lasso are left as they are.
const MAX_SHORTENED: usize = 100;

impl Lasso<'_> {
    /// After a search that found a solution. With `is_for_people` its numbers are short decimals where they can be.
    pub fn schedule(&mut self, is_for_people: bool) -> Worked<JointSchedule> {
        let (components, free) = (modes_by_component(self.model), free_vars(self.model));
        let mut joints = Vec::new();
        for step in 0..self.steps {
            let mut runs = |mode: &usize| {
                let is_idle = self.is_idle(step, *mode);
                self.solver.value(is_idle) == Some(false)
            };
            let joint = components
                .iter()
                .map(|it| it.iter().copied().find(&mut runs));
            joints.push(
                joint
                    .collect::<Option<Vec<_>>>()
                    .ok_or(SolveError::Inconsistent)?,
            );
        }
        let durations = joints
            .iter()
            .enumerate()
            .map(|(step, it)| self.duration(step, it[0]));
        let columns = Vec::from_iter(durations.chain(free.iter().map(|&it| self.start_column(it))));
        let short = match is_for_people && columns.len() <= MAX_SHORTENED {
            true => self.short_values(&columns)?,
            false => None,
        };
        let mut values = match short {
            Some(values) => values,
            None => {
                let theory = &mut self.solver.theory;
                let point = theory.point(true)?.ok_or(SolveError::Inconsistent)?;
                Vec::from_iter(columns.iter().map(|&it| point[theory.column(it)].clone()))
            }
        };
        let picked = free.into_iter().zip(values.split_off(self.steps));
        let mut parts = [Vec::new(), Vec::new()];
        for (step, time) in values.into_iter().enumerate() {
            let joint = joints
                .iter()
                .position(|it| *it == joints[step])
                .unwrap_or(step);
            append(
                &mut parts[usize::from(step >= self.first)],
                Step::Run(joint, time),
            );
        }
        let [prefix, round] = parts;
        let ending = Ending::Loop(round);
        let start = self.model.start.plus(&picked.collect());
        Ok(JointSchedule::new(
            start,
            &joints,
            Schedule { prefix, ending },
        ))
    }

    /// The true literals that the clauses rest on. The others would only tie the durations down.
    fn needed(&self) -> FxHashSet<Lit> {
        let inputs = FxHashMap::from_iter(self.gates.iter().map(|(gate, &output)| (output, gate)));
        let (mut needed, mut pending) = (
            FxHashSet::default(),
            Vec::from_iter(self.required.iter().map(|it| (false, it))),
        );
        while let Some((all, lits)) = pending.pop() {
            if !all && lits.iter().any(|it| needed.contains(it)) {
                continue;
            }
            let holding = lits
                .iter()
                .filter(|&&it| self.solver.value(it) == Some(true));
            for &lit in holding.take(if all { usize::MAX } else { 1 }) {
                if needed.insert(lit) {
                    pending.extend(inputs.get(&lit).map(|(all, lits)| (*all, lits)));
                }
            }
        }
        needed
    }

    fn short_values(&self, wanted: &[usize]) -> Worked<Option<Vec<Rational>>> {
        let (mut lp, needed) = (Lp::new(self.work.session), self.needed());
        let margin = lp.add_var(Bounds::between(0, 1));
        let mut columns = FxHashMap::default();
        let mut column = |lp: &mut Lp, number| {
            *columns
                .entry(number)
                .or_insert_with(|| lp.add_var(Bounds::FREE))
        };
        for (atom, &var) in self.table.atoms() {
            let Some(holds) = [true, false]
                .into_iter()
                .find(|&it| needed.contains(&Lit::new(var, it)))
            else {
                continue;
            };
            let sign = Rational::from(if holds { 1 } else { -1 });
            let form = self.table.forms()[atom.form].into_iter();
            let mut terms =
                Vec::from_iter(form.map(|(at, factor)| (column(&mut lp, *at), factor * &sign)));
            terms.extend((atom.is_strict == holds).then_some((margin, Rational::ONE)));
            lp.add_row(terms, Bounds::at_most(&atom.bound * sign));
        }
        let wanted = Vec::from_iter(wanted.iter().map(|&it| column(&mut lp, it)));
        let is_solved =
            fix_margin(&mut lp, margin)? && fix_in_turn(&mut lp, wanted.iter().rev().copied())?;
        Ok(is_solved.then(|| wanted.iter().map(|&it| lp.value(it)).collect()))
    }
}
