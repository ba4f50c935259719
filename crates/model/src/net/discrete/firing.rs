//! The modes and zones that make each step fire whole, and one at a time.
//!
//! Of the paper's six zones for a transition, `A`, `B` and `C` lie inside the primed ones and add
//! nothing to the union. The zones `t.A`, `t.B` and `t.C` are its `A'`, `B'` and `C'`.

use super::steps::{Machine, Step};
use super::{Draft, Zones, transfer};
use crate::Relation::{AtLeast, Equal};
use crate::{Constraint, Rational};

/// The variables that hold a step's unit: at rest, requested, and fired.
type Phases = [usize; 3];

fn empty(vars: &[usize]) -> Vec<Constraint> {
    vars.iter()
        .map(|&var| Constraint::on(var, Equal, 0))
        .collect()
}

pub(super) fn encode(machine: Machine, as_printed: bool, draft: &mut Draft) -> Zones {
    let phases = Vec::from_iter(machine.steps.iter().map(|step| add_modes(step, draft)));
    let at_rest = phases.iter().map(|&[a, ..]| (a, Rational::ONE)).collect();
    draft.model.start = draft.model.start.plus(&at_rest);
    let signs = (0..draft.model.vars.len()).map(|var| Constraint::on(var, AtLeast, 0));
    let marking = draft.zone("marking", Vec::new(), signs.collect());

    // Two chains of zones say that all other steps are at rest, in a size that stays linear.
    let indexed = || machine.steps.iter().zip(&phases);
    let before = resting_chain("rest_to", indexed(), marking, draft);
    let mut after = resting_chain("rest_from", indexed().skip(1).rev(), marking, draft);
    after.reverse();
    let whole = (!machine.halfway.is_empty())
        .then(|| draft.zone("unsplit", Vec::new(), empty(&machine.halfway)));

    let mut path = Vec::new();
    for (index, (step, &[a, b, c])) in indexed().enumerate() {
        let mut others = vec![before[index], after[index]];
        others.dedup();
        let mut add = |letter: &str, zero: &[usize], tested: bool| {
            let (mut includes, mut constraints) = (others.clone(), empty(zero));
            if tested {
                includes.extend(whole.filter(|_| !step.completes));
                constraints.extend_from_slice(&step.test);
            }
            path.push(draft.zone(&format!("{}.{letter}", step.name), includes, constraints));
        };
        add("A", &[c], !as_printed);
        if as_printed && !step.test.is_empty() {
            add("test", &[a, c], true);
        }
        add("B", &[a], false);
        add("C", &[b], false);
    }

    let rest = Vec::from_iter([before[phases.len()]].into_iter().chain(whole));
    let targets = machine.targets.into_iter().enumerate();
    let targets = targets
        .map(|(index, target)| draft.zone(&format!("target{}", index + 1), rest.clone(), target));
    Zones {
        marking,
        path,
        targets: targets.collect(),
    }
}

fn add_modes(step: &Step, draft: &mut Draft) -> Phases {
    let name = &step.name;
    let [a, b, c] = ["a", "b", "c"].map(|phase| draft.var(&format!("{name}.{phase}")));
    draft.mode(&format!("{name}.request"), transfer(a, b));
    draft
        .model
        .add_mode(name, transfer(b, c).plus(&step.effect));
    draft.mode(&format!("{name}.release"), transfer(c, a));
    [a, b, c]
}

/// For each `k` from 0, the part of `marking` in which the first `k` of these steps are at rest.
fn resting_chain<'a>(
    stem: &str,
    steps: impl Iterator<Item = (&'a Step, &'a Phases)>,
    marking: usize,
    draft: &mut Draft,
) -> Vec<usize> {
    let mut chain = vec![marking];
    for (count, (step, phases)) in steps.enumerate() {
        let name = format!("{stem}.{}", step.name);
        chain.push(draft.zone(&name, vec![chain[count]], empty(&phases[1..])));
    }
    chain
}
