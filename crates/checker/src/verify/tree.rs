//! The tree of cases of format 1, and the rules over the waypoints' cumulative times.

use std::collections::BTreeMap;

use modecheck_model::certificate::{Combination, Gap, GapTerm, Node, RowTerm};
use modecheck_model::plan::Escape;
use modecheck_model::{BlockId, Rational, WaypointId, ZoneId};
use rustc_hash::FxHashSet;

use super::chain::{ChainCheck, Memo};
use super::context::{Checkpoint, LoneRow, NodeContext, Stretch};
use super::system::System;
use super::{Checked, Invalid, Part, Site, Violation, exists, require};

/// What a subtree adds to the context of its parent.
enum Case {
    Block(BlockId),
    Before(WaypointId, WaypointId),
    Row(WaypointId, LoneRow),
}

struct Refuter<'a> {
    system: System<'a>,
    context: NodeContext<'a>,
    /// The cases that are still to refute, the next one last, each with its parent's context.
    open: Vec<(Checkpoint, Cases<'a>)>,
    /// The escapes that are known to fail.
    inescapable: FxHashSet<(Escape, ZoneId)>,
    memo: Memo,
}

type Cases<'a> = Box<dyn Iterator<Item = Case> + 'a>;

pub(super) fn check<'a>(
    system: System<'a>,
    context: NodeContext<'a>,
    nodes: &[Node],
) -> Result<(), Invalid> {
    let mut refuter = Refuter {
        system,
        context,
        open: Vec::new(),
        inescapable: FxHashSet::default(),
        memo: Memo::default(),
    };
    refuter.split([Case::Block(BlockId::ROOT)]);
    for (number, node) in nodes.iter().enumerate() {
        let mut step = None;
        let checked = refuter.node(node, &mut step);
        let part = step.map_or(Part::Node(number), |step| Part::Step(number, step));
        checked.map_err(|fault| fault.at(part))?;
    }
    let finished = require(!refuter.next_case(), Violation::Unfinished);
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
        require(self.next_case(), Violation::LeftOver)?;
        match node {
            &Node::Choice(choice) => {
                let in_force = self.context.choices.get(choice) > Some(&0);
                require(in_force, Violation::NotInForce("choice", choice.index()))?;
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
                let opposite = opposite.ok_or(Violation::NoSuch("opposite of row", row.index()))?;
                self.split([Case::Row(w, (row, true)), Case::Row(w, (opposite, false))]);
            }
            Node::Dominated {
                first,
                second,
                proof,
            } => self.dominated(*first, *second, proof)?,
            Node::False => require(self.context.falsehoods > 0, Violation::NotFalse)?,
            Node::Escape => {
                let fails = |&&(how, zone): &&(_, ZoneId)| {
                    self.inescapable.contains(&(how, zone)) || self.system.cannot_escape(how, zone)
                };
                let failing = self.context.escapes.iter().find(fails);
                self.inescapable.insert(*failing.ok_or(Violation::Escapes)?);
            }
            Node::Infeasible(sum) => {
                let constant = self.upper_bound(sum)?;
                let is_strict = |&RowTerm { at, row, .. }: &_| {
                    self.context
                        .lone_rows(Stretch::At(at))
                        .contains(&(row, true))
                };
                let is_positive = sum.slacks.iter().any(is_strict);
                let is_absurd = constant.is_negative() || is_positive && constant.is_zero();
                require(is_absurd, Violation::Constant(constant))?;
            }
            Node::Chain {
                waypoints,
                goals,
                steps,
            } => {
                let mut chain = ChainCheck::new(&self.system, &self.context, waypoints, goals)?;
                for (number, step) in steps.iter().enumerate() {
                    let checked = chain.step(step, &mut self.memo);
                    checked.inspect_err(|_| *at_step = Some(number))?;
                }
                require(chain.is_refuted(), Violation::NoContradiction)?;
            }
        }
        Ok(())
    }

    /// If `second ≼ first` makes a mode's times equal, then in either order it has run no longer
    /// at `first` than at `second`.
    fn dominated(&mut self, first: WaypointId, second: WaypointId, proof: &Combination) -> Checked {
        self.context.visited(first)?;
        self.context.visited(second)?;
        let mark = self.context.mark();
        self.context.assume(second, first);
        let constant = self.upper_bound(proof)?;
        require(!constant.is_positive(), Violation::Constant(constant))?;
        self.context.undo(mark);
        for &GapTerm { gap, .. } in &proof.gaps {
            let (from, to) = (gap.to, gap.from);
            if (from, to) == (first, second) {
                self.context.dominate(Gap { from, to, ..gap });
            }
        }
        // The one subtree assumes nothing more.
        self.split([Case::Before(first, first)]);
        Ok(())
    }

    /// Checks that no term of the sum is negative, and returns a constant that it cannot exceed.
    fn upper_bound(&self, sum: &Combination) -> Checked<Rational> {
        let positive = |c: &Rational| require(c.is_positive(), Violation::Multiplier(c.clone()));
        let site = |w: WaypointId| Site("waypoint", w.index());
        let mut constant = Rational::ZERO;
        // For each waypoint, the multipliers of its slacks and of its cumulative times.
        let mut terms = BTreeMap::<WaypointId, (Vec<_>, Vec<_>)>::new();
        for RowTerm { at, row, factor } in &sum.slacks {
            self.context.visited(*at).and(positive(factor))?;
            let holds = self.context.holds(*row, Stretch::At(*at));
            require(holds, Violation::DoesNotHold(*row, site(*at)))?;
            constant += factor * &self.system.slacks[*row];
            terms.entry(*at).or_default().0.push((*row, factor));
        }
        for GapTerm { gap, factor } in &sum.gaps {
            let Gap { from, to, mode } = *gap;
            self.context.visited(from).and(self.context.visited(to))?;
            exists("mode", mode.index(), self.system.mode_count).and(positive(factor))?;
            require(
                self.context.is_non_negative(*gap),
                Violation::NotBefore(from, to),
            )?;
            terms.entry(to).or_default().1.push((mode, factor.clone()));
            terms.entry(from).or_default().1.push((mode, -factor));
        }
        // No time has passed at waypoint 0.
        terms.remove(&WaypointId::START);
        for (w, (slacks, times)) in terms {
            let coefficients = self.system.gains(&slacks).plus(&times.into());
            if let Some((mode, e)) = coefficients.into_iter().find(|it| it.1.is_positive()) {
                return Err(Violation::Coefficient(e.clone(), *mode, site(w)));
            }
        }
        Ok(constant)
    }
}
