//! The tree of cases, and the rules over the waypoints' cumulative times.

use std::collections::BTreeMap;

use modecheck_model::certificate::{Combination, Node};
use modecheck_model::plan::{Escape, Plan};
use modecheck_model::{Model, Rational, Vector};
use rustc_hash::FxHashSet;

use super::chain::{Chain, Memo};
use super::context::{Context, LoneRow, Mark, Place};
use super::system::System;
use super::{Checked, Fault, Invalid, Part, exists, require};

/// What a subtree adds to the context of its parent.
enum Case {
    Block(usize),
    Before(usize, usize),
    Row(usize, LoneRow),
}

struct Refuter<'a> {
    system: System<'a>,
    context: Context<'a>,
    /// The cases that are still to refute, the next one last, each with its parent's context.
    open: Vec<(Mark, Cases<'a>)>,
    /// The escapes that are known to fail.
    inescapable: FxHashSet<(Escape, usize)>,
    memo: Memo,
}

type Cases<'a> = Box<dyn Iterator<Item = Case> + 'a>;

pub(super) fn check(model: &Model, plan: &Plan, nodes: &[Node]) -> Result<(), Invalid> {
    let system = plan.system(model);
    let mut refuter = Refuter {
        system: System::new(&system, plan),
        context: Context::new(plan),
        open: Vec::new(),
        inescapable: FxHashSet::default(),
        memo: Memo::default(),
    };
    refuter.split([Case::Block(0)]);
    for (number, node) in nodes.iter().enumerate() {
        let mut step = None;
        let checked = refuter.node(node, &mut step);
        let part = step.map_or(Part::Node(number), |step| Part::Step(number, step));
        checked.map_err(|fault| fault.at(part))?;
    }
    let finished = require(!refuter.next_case(), Fault::Unfinished);
    finished.map_err(|fault| fault.at(Part::Node(nodes.len())))
}

impl<'a> Refuter<'a> {
    fn split(&mut self, cases: impl IntoIterator<Item = Case> + 'a) {
        self.open
            .push((self.context.mark(), Box::new(cases.into_iter())));
    }

    /// Sets the context to the next open case, if there is one.
    fn next_case(&mut self) -> bool {
        while let Some((mark, cases)) = self.open.last_mut() {
            if let Some(case) = cases.next() {
                self.context.undo(*mark);
                match case {
                    Case::Block(block) => self.context.enter(block),
                    Case::Before(v, w) => self.context.assume(v, w),
                    Case::Row(w, row) => self.context.assume_row(w, row),
                }
                return true;
            }
            self.open.pop();
        }
        false
    }

    /// Checks a node and opens its subtrees. A chain's step that fails is left in `at_step`.
    fn node(&mut self, node: &Node, at_step: &mut Option<usize>) -> Checked {
        require(self.next_case(), Fault::LeftOver)?;
        match node {
            &Node::Choice(choice) => {
                let in_force = self
                    .context
                    .choices
                    .get(choice)
                    .is_some_and(|&count| count > 0);
                require(in_force, Fault::NotInForce("choice", choice))?;
                let blocks = self.system.plan.choices[choice].iter();
                self.split(blocks.copied().map(Case::Block));
            }
            &Node::Order(v, w) => {
                self.context.visited(v).and(self.context.visited(w))?;
                self.split([Case::Before(v, w), Case::Before(w, v)]);
            }
            &Node::Side(w, row) => {
                self.context.visited(w)?;
                let opposite = self.system.plan.opposites.get(row).copied().flatten();
                let opposite = opposite.ok_or(Fault::NoSuch("opposite of row", row))?;
                self.split([Case::Row(w, (row, true)), Case::Row(w, (opposite, false))]);
            }
            Node::Dominated {
                first,
                second,
                proof,
            } => self.dominated(*first, *second, proof)?,
            Node::False => require(self.context.falsehoods > 0, Fault::NotFalse)?,
            Node::Escape => {
                let fails = |&&(how, zone): &&(_, usize)| {
                    self.inescapable.contains(&(how, zone)) || self.system.cannot_escape(how, zone)
                };
                let failing = self
                    .context
                    .escapes
                    .iter()
                    .find(fails)
                    .ok_or(Fault::Escapes)?;
                self.inescapable.insert(*failing);
            }
            Node::Infeasible(sum) => {
                let constant = self.upper_bound(sum)?;
                let is_strict = |&(w, row, _): &(usize, usize, Rational)| {
                    self.context.lone_rows(Place::At(w)).contains(&(row, true))
                };
                let is_positive = sum.slacks.iter().any(is_strict);
                let is_absurd = constant.is_negative() || is_positive && constant.is_zero();
                require(is_absurd, Fault::Constant(constant))?;
            }
            Node::Chain {
                waypoints,
                goals,
                steps,
            } => {
                let mut chain = Chain::new(&self.system, &self.context, waypoints, goals)?;
                for (number, step) in steps.iter().enumerate() {
                    let checked = chain.step(step, &mut self.memo);
                    checked.inspect_err(|_| *at_step = Some(number))?;
                }
                require(chain.is_refuted(), Fault::NoContradiction)?;
            }
        }
        Ok(())
    }

    /// If `second ≼ first` makes a mode's times equal, then in either order it has run no longer
    /// at `first` than at `second`.
    fn dominated(&mut self, first: usize, second: usize, proof: &Combination) -> Checked {
        self.context
            .visited(first)
            .and(self.context.visited(second))?;
        let mark = self.context.mark();
        self.context.assume(second, first);
        let constant = self.upper_bound(proof)?;
        require(!constant.is_positive(), Fault::Constant(constant))?;
        self.context.undo(mark);
        for &(v, w, mode, _) in &proof.gaps {
            if (v, w) == (second, first) {
                self.context.dominate((first, second, mode));
            }
        }
        // The one subtree assumes nothing more.
        self.split([Case::Before(0, 0)]);
        Ok(())
    }

    /// The sum is of quantities that are not negative, and is at most the constant returned.
    fn upper_bound(&self, sum: &Combination) -> Checked<Rational> {
        let positive = |c: &Rational| require(c.is_positive(), Fault::Multiplier(c.clone()));
        let mut constant = Rational::ZERO;
        // For each waypoint, the multipliers of its slacks and of its cumulative times.
        let mut terms = BTreeMap::<usize, (Vec<_>, Vec<_>)>::new();
        for &(w, row, ref multiplier) in &sum.slacks {
            self.context.visited(w).and(positive(multiplier))?;
            let holds = self.context.holds(row, Place::At(w));
            require(holds, Fault::DoesNotHold(row, "waypoint", w))?;
            constant += multiplier * &self.system.slacks[row];
            terms.entry(w).or_default().0.push((row, multiplier));
        }
        for &(v, w, mode, ref multiplier) in &sum.gaps {
            self.context.visited(v).and(self.context.visited(w))?;
            exists("mode", mode, self.system.mode_count).and(positive(multiplier))?;
            require(self.context.no_longer((v, w, mode)), Fault::NotBefore(v, w))?;
            terms
                .entry(w)
                .or_default()
                .1
                .push((mode, multiplier.clone()));
            terms.entry(v).or_default().1.push((mode, -multiplier));
        }
        // No time has passed at waypoint 0.
        terms.remove(&0);
        for (w, (slacks, mut times)) in terms {
            times.extend_from_slice(self.system.gains(&slacks).entries());
            if let Some((mode, e)) = Vector::from(times)
                .into_iter()
                .find(|it| it.1.is_positive())
            {
                return Err(Fault::Coefficient(e.clone(), *mode, "waypoint", w));
            }
        }
        Ok(constant)
    }
}
