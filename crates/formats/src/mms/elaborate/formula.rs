//! Formulas with their abbreviations written out, and objectives.

use super::expression::{Over, TIME};
use super::{Elaborator, size};
use crate::error::{ParseError, Parsed};
use crate::mms::syntax::{
    Chain, Deadline, Each, Goal, Infix, Junction, Ltl, Operator, Prefix, Reference,
};
use modecheck_model::{Check, Formula, Objective, Window};

/// About how many nodes a formula has, if each `all` and `any` has one part.
fn nodes(formula: &Ltl<'_>) -> u64 {
    let below = match formula {
        Ltl::Constant(_) | Ltl::Zone(_) | Ltl::Chain(_) => 0,
        Ltl::Prefix(_, operand) => nodes(operand),
        Ltl::Quantified(_, each) => nodes(&each.item),
        Ltl::Junction(_, parts) => parts.iter().map(nodes).fold(0, u64::saturating_add),
        Ltl::Infix(operator, operands) => {
            let [left, right] = [nodes(&operands[0]), nodes(&operands[1])];
            let copied = match operator.kind {
                Infix::WeakUntil => left,
                Infix::Iff => left.saturating_add(right),
                _ => 0,
            };
            copied.saturating_add(left).saturating_add(right)
        }
    };
    below.saturating_add(1)
}

fn join(junction: Junction, parts: Vec<Formula>) -> Formula {
    match junction {
        Junction::And => Formula::all(parts),
        Junction::Or => Formula::any(parts),
    }
}

fn until(kept: Formula, window: Option<Window>, target: Formula) -> Formula {
    match window {
        None => kept.until(target),
        Some(window) => kept.until_within(window, target),
    }
}

fn implies(premise: Formula, then: Formula) -> Formula {
    Formula::Or(vec![premise.negated(), then])
}

// The functions that recurse leave the rest to others, so that a deep formula needs little stack.
#[inline(never)]
fn prefixed(kind: Prefix, window: Option<Window>, operand: Formula) -> Formula {
    match (kind, window) {
        (Prefix::Not, _) => operand.negated(),
        (Prefix::Eventually, None) => operand.eventually(),
        (Prefix::Eventually, Some(window)) => operand.eventually_within(window),
        (Prefix::Always, None) => operand.always(),
        (Prefix::Always, Some(window)) => operand.always_within(window),
    }
}

#[inline(never)]
fn infixed(kind: Infix, window: Option<Window>, left: Formula, right: Formula) -> Formula {
    match kind {
        Infix::Until => until(left, window, right),
        Infix::WeakUntil => Formula::Or(vec![left.clone().until(right), left.always()]),
        Infix::Release => until(left.negated(), window, right.negated()).negated(),
        Infix::Implies => implies(left, right),
        Infix::Iff => {
            let forwards = implies(left.clone(), right.clone());
            Formula::And(vec![forwards, implies(right, left)])
        }
    }
}

impl Elaborator<'_> {
    /// A check with no name and no `expect`.
    pub fn question(&mut self, formula: &Ltl<'_>, goal: Option<&Goal<'_>>) -> Parsed<Check> {
        let mut check = Check::new(self.formula(formula)?);
        check.objective = goal.map(|goal| self.objective(goal)).transpose()?;
        Ok(check)
    }

    fn objective(&mut self, goal: &Goal<'_>) -> Parsed<Objective> {
        let mut sum = self.linear(&goal.expr, Over::VariablesAndTime)?;
        let times = sum.terms.extract_if(.., |term| term.0 == TIME);
        let time = times.map(|term| term.1).sum();
        let mut objective = Objective::new(goal.measure, sum.terms.into());
        (objective.time, objective.constant) = (time, sum.constant);
        Ok(match goal.is_maximized {
            true => objective.mirrored(),
            false => objective,
        })
    }

    pub fn formula(&mut self, formula: &Ltl<'_>) -> Parsed<Formula> {
        self.size.spend(size::NODE)?;
        match formula {
            Ltl::Constant(true) => Ok(Formula::True),
            Ltl::Constant(false) => Ok(Formula::False),
            Ltl::Zone(name) => self.zone_named(name).map(Formula::Zone),
            Ltl::Chain(chain) => self.comparisons(chain),
            Ltl::Prefix(operator, operand) => self.prefix(operator, operand),
            Ltl::Infix(operator, operands) => self.infix(operator, operands),
            Ltl::Junction(junction, parts) => self.junction(*junction, parts),
            Ltl::Quantified(junction, each) => self.quantified(*junction, each),
        }
    }

    #[inline(never)]
    pub(super) fn zone_named(&mut self, reference: &Reference<'_>) -> Parsed<usize> {
        let name = self.name(reference)?;
        self.scope.zone(&name)
    }

    #[inline(never)]
    fn comparisons(&mut self, chain: &Chain<'_>) -> Parsed<Formula> {
        let mut links = Vec::with_capacity(chain.links.len());
        self.chain(chain, Over::Variables, |_, link, constraint| {
            let atom = Formula::Constraint(constraint);
            links.push(if link.is_negated {
                atom.negated()
            } else {
                atom
            });
        })?;
        Ok(Formula::all(links))
    }

    #[inline(never)]
    fn prefix(&mut self, operator: &Operator<'_, Prefix>, operand: &Ltl<'_>) -> Parsed<Formula> {
        let window = self.window(operator.deadline.as_deref())?;
        Ok(prefixed(operator.kind, window, self.formula(operand)?))
    }

    #[inline(never)]
    fn infix(&mut self, operator: &Operator<'_, Infix>, sides: &[Ltl<'_>; 2]) -> Parsed<Formula> {
        let Operator { kind, offset, .. } = *operator;
        let left = match kind {
            Infix::WeakUntil | Infix::Iff => self.copied(&sides[0], offset)?,
            _ => self.formula(&sides[0])?,
        };
        let window = self.window(operator.deadline.as_deref())?;
        let right = match kind {
            Infix::Iff => self.copied(&sides[1], offset)?,
            _ => self.formula(&sides[1])?,
        };
        self.size.spend(match kind {
            Infix::Until => 0,
            _ => 3 * size::NODE,
        })?;
        Ok(infixed(kind, window, left, right))
    }

    /// An operand that the operator at `offset` needs twice.
    fn copied(&mut self, operand: &Ltl<'_>, offset: usize) -> Parsed<Formula> {
        if self.size.enter(offset) {
            let steps = nodes(operand).saturating_mul(2 * size::NODE);
            self.size.foresee(steps, offset)?;
        }
        let before = self.size.left();
        let formula = self.formula(operand)?;
        self.size.spend(before - self.size.left())?;
        self.size.leave();
        Ok(formula)
    }

    #[inline(never)]
    fn junction(&mut self, junction: Junction, parts: &[Ltl<'_>]) -> Parsed<Formula> {
        let mut formulas = Vec::with_capacity(parts.len());
        for part in parts {
            formulas.push(self.formula(part)?);
        }
        Ok(join(junction, formulas))
    }

    #[inline(never)]
    fn quantified(&mut self, junction: Junction, each: &Each<'_, Ltl<'_>>) -> Parsed<Formula> {
        let mut parts = Vec::new();
        self.each(&each.fors, size::NODE, |this| {
            this.formula(&each.item).map(|part| parts.push(part))
        })?;
        parts.shrink_to_fit();
        Ok(join(junction, parts))
    }

    #[inline(never)]
    fn window(&mut self, deadline: Option<&Deadline<'_>>) -> Parsed<Option<Window>> {
        let Some(deadline) = deadline else {
            return Ok(None);
        };
        let opens = self.constant(&deadline.opens, "a number")?;
        let closes = self.constant(&deadline.closes, "a number")?;
        let cause = match opens.is_negative() {
            true => "a deadline counts forwards from 0, so its bounds cannot be negative",
            false => "this deadline ends before it begins; put the smaller bound first",
        };
        let window = Window::new(opens, closes).map(Some);
        window.ok_or_else(|| ParseError::invalid(deadline.offset, cause))
    }
}
