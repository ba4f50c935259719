//! Random formulas with every operator, and deadlines anywhere. All numbers are small, so that
//! points often lie on faces, and windows often end just as something happens.

mod sampled;

use modecheck_model::{Constraint, Formula, Model, Rational, Relation, Verdict, Window};

use crate::build::{ask, vector, with_vars, within};
use crate::family::Build;
use crate::params::Params;
use crate::rng::Rng;
use crate::{Family, GenerateError, Key};
use sampled::Run;

const DEPTH: Key =
    Key::number("depth", "4", 1..=8, "how deeply the operators nest at most").small(2..=3);
const VARS: Key = Key::number("vars", "2", 1..=20, "the most variables").small(1..=2);
const MODES: Key = Key::number("modes", "4", 1..=40, "the most modes").small(1..=2);
const PLANTED: Key = Key::number(
    "planted",
    "50",
    0..=100,
    "the percentage of formulas that are negated where need be, so that a random schedule satisfies them",
)
.small(100..=100);

const RESPONSES: Key = Key::number(
    "responses",
    "0",
    0..=100,
    "if not 0, the formula is instead this many of `G (a -> deadline)`, which one schedule only just satisfies or fails",
)
.fixed_when_small();

/// How many runs are drawn in search of one that patrols, and responses in search of one that only just holds.
const TRIES: usize = 40;

pub(super) const FAMILY: Family = Family {
    name: "metric",
    summary: "A random system and a random formula with every operator and deadlines anywhere, which a schedule may be known to satisfy",
    size_key: DEPTH.name,
    own_keys: &[DEPTH, VARS, MODES, PLANTED, RESPONSES],
    build: Build::Model(build),
};

fn build(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let vars = rng.count(1..=params.number(&VARS));
    let mut model = with_vars("x", vars);
    for number in 1..=rng.count(1..=params.number(&MODES)) {
        let rates = vector((0..vars).map(|var| (var, rng.integer(-2..=2))));
        model.add_mode(format!("m{number}"), rates);
    }
    if params.number(&RESPONSES) > 0 {
        return Ok(responses(params.number(&RESPONSES), model, rng));
    }
    let mut formula = formula(params.number(&DEPTH), &mut model, rng);
    let mut holds = Run::draw(&model, rng).satisfies(&model, &formula);
    if !holds && rng.chance(params.number(&PLANTED), 100) {
        (formula, holds) = (negation(formula), true);
    }
    // One mode has only one run.
    let expect = match holds {
        true => Some(Verdict::Sat),
        false => (model.modes.len() == 1).then_some(Verdict::Unsat),
    };
    Ok(ask(model, formula, expect))
}

/// With one mode, the last response may be one that only just fails. With more, two goals recur if
/// they can. No instant meets both, so a cycle must fulfil them in turn.
fn responses(count: usize, model: Model, rng: &mut Rng) -> Model {
    let low = rng.integer(-1..=0);
    let goals = [
        (Relation::AtLeast, &low + Rational::from(1)),
        (Relation::AtMost, low),
    ];
    let patrol = Formula::all(goals.map(|(relation, bound)| {
        let goal = Formula::Constraint(Constraint::on(0, relation, bound));
        goal.eventually().always()
    }));
    let mut runs = (0..TRIES).map(|_| Run::draw(&model, rng));
    let patrolling = runs.find(|it| it.satisfies(&model, &patrol));
    let (mut parts, mut failing) = (Vec::from_iter(patrolling.as_ref().map(|_| patrol)), None);
    let run = patrolling.unwrap_or_else(|| Run::draw(&model, rng));
    for _ in 0..count {
        let holding;
        (holding, failing) = tight_response(&model, &run, rng);
        parts.push(holding);
    }
    let failing = failing.filter(|_| model.modes.len() == 1 && rng.chance(1, 2));
    let expect = if failing.is_some() {
        Verdict::Unsat
    } else {
        Verdict::Sat
    };
    parts.extend(failing);
    ask(model, Formula::all(parts), Some(expect))
}

/// A response that holds on the run, and if possible the same with a closed trigger, which does not.
fn tight_response(model: &Model, run: &Run, rng: &mut Rng) -> (Formula, Option<Formula>) {
    let (mut loose, kind, opens_late) = (Formula::True, rng.below(5), rng.chance(1, 4));
    // With a horizon, a witness is a finite path and not a cycle.
    let horizon = Window::new(0, rng.integer(2..=6)).filter(|_| rng.chance(1, 2));
    let always = |response: Formula| match &horizon {
        Some(horizon) => response.always_within(horizon.clone()),
        None => response.always(),
    };
    for _ in 0..TRIES {
        let var = rng.below(model.vars.len());
        let low = rng.integer(-3..=2);
        let high = &low + rng.integer(1..=2);
        let side = |relation, bound: &Rational| {
            Formula::Constraint(Constraint::on(var, relation, bound.clone()))
        };
        let open = Formula::all([
            side(Relation::AtMost, &low).negated(),
            side(Relation::AtLeast, &high).negated(),
        ]);
        let closed = Formula::all([side(Relation::AtLeast, &low), side(Relation::AtMost, &high)]);
        let target = side(
            *rng.pick(&[Relation::AtMost, Relation::AtLeast]),
            &(&low + rng.integer(-2..=3)),
        )
        .negated();
        let late = window(rng);
        let window = Window::new(0, late.width())
            .filter(|_| !opens_late)
            .unwrap_or(late);
        let due = match kind {
            0 => target.eventually(),
            1 => target.eventually_within(window),
            _ => target.always_within(window),
        };
        let [open, closed] =
            [open, closed].map(|it| always(Formula::any([it.negated(), due.clone()])));
        match run.satisfies(model, &open) {
            true if !run.satisfies(model, &closed) => return (open, Some(closed)),
            true => loose = open,
            false => {}
        }
    }
    (loose, None)
}

/// With the negation pushed through the outermost operator where it can be.
fn negation(formula: Formula) -> Formula {
    match formula {
        Formula::Not(inner) => *inner,
        Formula::And(parts) => Formula::any(parts.into_iter().map(negation)),
        Formula::Or(parts) => Formula::all(parts.into_iter().map(negation)),
        Formula::Eventually(inner) => negation(*inner).always(),
        Formula::Always(inner) => negation(*inner).eventually(),
        Formula::EventuallyWithin(window, inner) => negation(*inner).always_within(window),
        Formula::AlwaysWithin(window, inner) => negation(*inner).eventually_within(window),
        other => other.negated(),
    }
}

fn window(rng: &mut Rng) -> Window {
    let halves = Rational::new(1, 2);
    let opens = rng.integer(-3..=4).max(Rational::ZERO) * &halves;
    let closes = &opens + rng.integer(0..=6) * &halves;
    Window::new(opens, closes).expect("it closes after it opens")
}

fn formula(depth: usize, model: &mut Model, rng: &mut Rng) -> Formula {
    if depth == 0 {
        return atom(model, rng);
    }
    let (kind, window) = (rng.below(12), rng.chance(2, 3).then(|| window(rng)));
    let mut operand = || formula(if rng.chance(1, 6) { 0 } else { depth - 1 }, model, rng);
    match (kind, window) {
        (0, _) => operand().negated(),
        (1..=3, _) => Formula::all([operand(), operand()]),
        (4, _) => Formula::any([operand(), operand()]),
        (5 | 6, None) => operand().eventually(),
        (5 | 6, Some(window)) => operand().eventually_within(window),
        (7..=9, None) => operand().always(),
        (7..=9, Some(window)) => operand().always_within(window),
        (_, None) => operand().until(operand()),
        (_, Some(window)) => operand().until_within(window, operand()),
    }
}

/// A box or a constraint, or one of those negated.
fn atom(model: &mut Model, rng: &mut Rng) -> Formula {
    let (vars, zones) = (model.vars.len(), model.zones.len());
    let atom = match rng.below(6) {
        0 if zones > 0 => Formula::Zone(rng.below(zones)),
        0 | 1 => {
            let sides = (0..vars).flat_map(|var| {
                let low = rng.integer(-3..=2);
                within(var, low.clone(), low + rng.integer(0..=4))
            });
            let sides = sides.collect();
            Formula::Zone(model.add_zone(format!("z{}", zones + 1), vec![], sides))
        }
        _ => {
            let relations = [Relation::AtMost, Relation::AtLeast];
            let relation = if rng.chance(1, 6) {
                Relation::Equal
            } else {
                *rng.pick(&relations)
            };
            let terms = rng.count(1..=2);
            Formula::Constraint(Constraint::new(
                rng.sparse(vars, terms, 1),
                relation,
                rng.integer(-3..=3),
            ))
        }
    };
    match rng.chance(1, 3) {
        true => atom.negated(),
        false => atom,
    }
}
