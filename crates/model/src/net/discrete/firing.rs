//! The modes and zones that make each step fire whole, and one at a time.
//!
//! Of the paper's six zones for a transition, `A`, `B` and `C` lie inside the primed ones and add
//! nothing to the union. The zones `t.A`, `t.B` and `t.C` are its `A'`, `B'` and `C'`.

use super::steps::{Machine, NetStep};
use super::{FormulaZones, NetModel, transfer};
use crate::Relation::{AtLeast, Equal};
use crate::{Constraint, Rational};

/// The variables that hold a step's unit in turn. The paper calls them `a`, `b` and `c`.
struct Phases {
    at_rest: usize,
    requested: usize,
    fired: usize,
}

fn empty(vars: &[usize]) -> Vec<Constraint> {
    Vec::from_iter(vars.iter().map(|&var| Constraint::on(var, Equal, 0)))
}

pub(super) fn encode(machine: Machine, as_printed: bool, draft: &mut NetModel) -> FormulaZones {
    let phases = Vec::from_iter(machine.steps.iter().map(|step| add_modes(step, draft)));
    let at_rest = phases.iter().map(|it| (it.at_rest, Rational::ONE));
    draft.model.start = draft.model.start.plus(&at_rest.collect());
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
    for (index, (step, phases)) in indexed().enumerate() {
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
        add("A", &[phases.fired], !as_printed);
        if as_printed && !step.test.is_empty() {
            add("test", &[phases.at_rest, phases.fired], true);
        }
        add("B", &[phases.at_rest], false);
        add("C", &[phases.requested], false);
    }

    let rest = Vec::from_iter([before[phases.len()]].into_iter().chain(whole));
    let targets = machine.targets.into_iter().enumerate();
    let targets = targets
        .map(|(index, target)| draft.zone(&format!("target{}", index + 1), rest.clone(), target));
    FormulaZones {
        marking,
        path,
        targets: targets.collect(),
    }
}

fn add_modes(step: &NetStep, draft: &mut NetModel) -> Phases {
    let name = &step.name;
    let [a, b, c] = ["a", "b", "c"].map(|phase| draft.var(&format!("{name}.{phase}")));
    draft.mode(&format!("{name}.request"), transfer(a, b));
    let rates = transfer(b, c).plus(&step.effect);
    draft.model.add_mode(name, rates);
    draft.mode(&format!("{name}.release"), transfer(c, a));
    Phases {
        at_rest: a,
        requested: b,
        fired: c,
    }
}

/// For each `k` from 0, the part of `marking` in which the first `k` of these steps are at rest.
fn resting_chain<'a>(
    stem: &str,
    steps: impl Iterator<Item = (&'a NetStep, &'a Phases)>,
    marking: usize,
    draft: &mut NetModel,
) -> Vec<usize> {
    let mut chain = vec![marking];
    for (count, (step, phases)) in steps.enumerate() {
        let name = format!("{stem}.{}", step.name);
        let resting = empty(&[phases.requested, phases.fired]);
        chain.push(draft.zone(&name, vec![chain[count]], resting));
    }
    chain
}
