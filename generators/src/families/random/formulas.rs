//! Random formulas of each fragment.

use modecheck_model::Formula;

use super::Bias::{self, OneWay, Planted};
use super::zones::{Role, Zones};
use crate::rng::Rng;
use Grammar::Tree;
use Production::{Always, And, ConvexUntil, Eventually, Not, NotZone, Or, Until};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Production {
    Eventually,
    Always,
    And,
    Or,
    Not,
    Until,
    /// `!Z`
    NotZone,
    /// `P U φ`, with a conjunction of zones for `P`.
    ConvexUntil,
}

const UNDER_ALWAYS: &[Production] = &[Eventually, Always, And];
const DECIDED: &[Production] = &[Eventually, Always, And, And, Or, NotZone, ConvexUntil];
const EVERY_OPERATOR: &[Production] = &[Eventually, Always, And, Or, Not, Until];

enum Grammar {
    /// Any tree of these operators.
    Tree(&'static [Production]),
    Linear,
    Outside,
    Recurring,
    Escape,
}

/// The name of a fragment, and how to draw its instances.
pub(crate) struct Recipe {
    name: &'static str,
    grammar: Grammar,
    /// The bias that keeps both verdicts common.
    bias: Bias,
    /// The percentage of instances that have the bias.
    percent: usize,
}

const fn recipe(name: &'static str, grammar: Grammar, bias: Bias, percent: usize) -> Recipe {
    Recipe {
        name,
        grammar,
        bias,
        percent,
    }
}

pub(super) const FRAGMENTS: [Recipe; 14] = [
    recipe("decided", Tree(DECIDED), Planted, 28),
    recipe("f", Tree(&[Eventually]), OneWay, 8),
    recipe("g", Tree(&[Always]), Planted, 20),
    recipe("f-g", Tree(&[Eventually, Always]), Planted, 25),
    recipe("f-g-not", Tree(&[Eventually, Always, Not]), OneWay, 50),
    recipe("f-or", Tree(&[Eventually, Or]), OneWay, 40),
    recipe("g-and", Tree(&[Always, And]), Planted, 33),
    recipe("f-and", Tree(&[Eventually, And]), Planted, 33),
    recipe("f-and-or", Tree(&[Eventually, And, Or]), Planted, 12),
    recipe("f-g-and", Tree(UNDER_ALWAYS), Planted, 30),
    recipe("linear", Grammar::Linear, Planted, 42),
    recipe("outside", Grammar::Outside, Planted, 25),
    recipe("recurring", Grammar::Recurring, Planted, 25),
    recipe("escape", Grammar::Escape, Planted, 0),
];

pub(super) const FRAGMENT_NAMES: [&str; FRAGMENTS.len()] = {
    let mut names = [""; FRAGMENTS.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = FRAGMENTS[index].name;
        index += 1;
    }
    names
};

pub(crate) fn named(name: &str) -> &'static Recipe {
    let found = FRAGMENTS.iter().find(|it| it.name == name);
    found.expect("it is the name of a fragment")
}

impl Recipe {
    pub(super) fn draw_bias(&self, rng: &mut Rng) -> Option<Bias> {
        rng.chance(self.percent, 100).then_some(self.bias)
    }

    pub fn draw(&self, size: usize, zones: &mut Zones) -> Formula {
        match self.grammar {
            Tree(operators) => tree(operators, size, Role::default(), zones),
            Grammar::Linear => linear(size, Role::default(), zones),
            Grammar::Outside => outside(size, zones),
            Grammar::Recurring => recurring(size, zones),
            Grammar::Escape => escape(zones),
        }
    }
}

/// A formula of at most `size` of these operators, and at least one of them that is temporal.
fn tree(operators: &[Production], size: usize, role: Role, zones: &mut Zones) -> Formula {
    let Some(rest) = size.checked_sub(1) else {
        return zones.atom(role);
    };
    // A last operator that is not temporal would only ask where the start lies.
    let only_temporal = rest == 0 && role == Role::default();
    let operator = loop {
        let operator = *zones.rng.pick(operators);
        if !only_temporal || matches!(operator, Eventually | Always | Until | ConvexUntil) {
            break operator;
        }
    };
    let left = zones.rng.count(0..=rest);
    let mut operand = |size, role| tree(operators, size, role, zones);
    match operator {
        Eventually => operand(rest, Role::GOAL).eventually(),
        Always if operators == DECIDED => tree(UNDER_ALWAYS, rest, role.lasting(), zones).always(),
        Always => operand(rest, role.lasting()).always(),
        And => Formula::all([operand(left, role), operand(rest - left, role)]),
        Or => {
            // An operand that is a zone around the start would settle the whole.
            let role_of = |size| if size == 0 { Role::GOAL } else { role };
            Formula::any([left, rest - left].map(|size| operand(size, role_of(size))))
        }
        Not => operand(rest, role).negated(),
        Until => operand(left, role.lasting()).until(operand(rest - left, Role::GOAL)),
        NotZone => Formula::all([operand(rest, role), operand(0, Role::GOAL).negated()]),
        ConvexUntil => {
            let kept = Formula::all((0..=left.min(1)).map(|_| operand(0, role.lasting())));
            kept.until(operand(rest - left.min(1), Role::GOAL))
        }
    }
}

/// The paper's linear formulas: `A & ψ`, `B U (B & B' & ψ)`, or `G C & G F C₁ & … & G F Cₙ`.
fn linear(size: usize, role: Role, zones: &mut Zones) -> Formula {
    if size > 3 || (size > 1 && zones.rng.chance(1, 2)) {
        if zones.rng.chance(1, 4) {
            return Formula::all([zones.atom(role), linear(size - 1, role, zones)]);
        }
        let kept = zones.atom(role.lasting());
        let reached = zones.atom(Role::GOAL);
        let rest = linear(size - 1, Role::GOAL, zones);
        return kept.clone().until(Formula::all([kept, reached, rest]));
    }
    let safe = zones.atom(role.lasting()).always();
    let goals = (1..size).map(|_| zones.atom(Role::GOAL).eventually().always());
    Formula::all([safe].into_iter().chain(goals))
}

/// Goals to visit for ever, and perhaps zones to stay in from the start or in the end.
fn recurring(size: usize, zones: &mut Zones) -> Formula {
    let part = |_| {
        let kind = zones.rng.below(10);
        let zone = zones.atom(match kind {
            0 => Role::default().lasting(),
            1..=3 => Role::GOAL.lasting(),
            _ => Role::GOAL,
        });
        let goal = match kind {
            0 => return zone.always(),
            1 => return zone.always().eventually(),
            2 => Formula::all([zone.clone(), zone.always()]),
            3 => Formula::any([zone.always(), zones.atom(Role::GOAL)]),
            4 => Formula::all([zone, tree(UNDER_ALWAYS, 1, Role::GOAL, zones)]),
            _ => zone,
        };
        goal.eventually().always()
    };
    Formula::all((0..size.div_ceil(2)).map(part))
}

/// `G !Z`, `F G !Z` or `G F !Z`, with `Z` in the way of some modes.
fn escape(zones: &mut Zones) -> Formula {
    let outside = zones.obstacle().negated();
    match zones.rng.below(4) {
        0 => outside.always().eventually(),
        1 => outside.eventually().always(),
        _ => outside.always(),
    }
}

/// A formula outside the decided class: it has `|`, `!` or `U` under a `G` or on the left of a `U`.
fn outside(size: usize, zones: &mut Zones) -> Formula {
    let rest = tree(EVERY_OPERATOR, size.saturating_sub(2), Role::GOAL, zones);
    let here = zones.atom(Role::default().lasting());
    let there = zones.atom(Role::GOAL.lasting());
    match zones.rng.below(5) {
        0 => Formula::any([here, there]).until(rest),
        1 => Formula::all([Formula::any([here, there]).always(), rest.eventually()]),
        2 => Formula::all([here, there.negated()]).until(rest),
        3 => Formula::any([here.negated(), rest.eventually()]).always(),
        _ => here.until(there).until(rest),
    }
}
