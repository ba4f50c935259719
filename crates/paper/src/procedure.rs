//! Which of the paper's theorems covers a formula, and the linear formulas that it leads to.

use modecheck_model::Formula;

use crate::atoms::{Atoms, Props, is_atom};
use crate::flat::{Flat, conjuncts};
use crate::fragment::Fragment;
use crate::fragment::Operator::{Always, And, Eventually, Not, Or};
use crate::guess::{Guess, every_run};
use crate::linear::{LinearFormula, Scheme};

/// How the paper decides a formula, provided that the zones which it needs bounded are so.
pub(crate) enum Procedure {
    /// There is no temporal operator.
    Static,
    /// `G !atom`
    Avoid(Formula),
    /// `F !atom`, `G F !atom` or `F G !atom`.
    Leave(Formula),
    /// The formula is a finite union of linear formulas.
    Linear(LinearUnion),
}

impl Procedure {
    pub fn of(formula: &Formula) -> Option<Self> {
        if formula.has_deadline() {
            return None;
        }
        if Fragment::of(formula).is_within(&[And, Or, Not]) {
            return Some(Self::Static);
        }
        let formula = push_negations(formula, false);
        Self::of_negated_zone(&formula).or_else(|| LinearUnion::of(&formula).map(Self::Linear))
    }

    /// The theorem on `{F, G, !}`: any nest of `F` and `G` is one of `F`, `G`, `G F` and `F G`.
    fn of_negated_zone(mut formula: &Formula) -> Option<Self> {
        let mut may_wait = false;
        while let Formula::Eventually(inner) | Formula::Always(inner) = formula {
            may_wait |= matches!(formula, Formula::Eventually(_));
            formula = inner;
        }
        let form = if may_wait { Self::Leave } else { Self::Avoid };
        match formula {
            Formula::Not(atom) if is_atom(atom) => Some(form((**atom).clone())),
            _ => None,
        }
    }
}

/// The formula, or its negation, with `!` only on atoms and on `U`.
pub(crate) fn push_negations(formula: &Formula, negate: bool) -> Formula {
    let push = |inner| push_negations(inner, negate);
    match (formula, negate) {
        (Formula::Not(inner), _) => push_negations(inner, !negate),
        (Formula::True, true) => Formula::False,
        (Formula::False, true) => Formula::True,
        (Formula::And(parts), false) | (Formula::Or(parts), true) => {
            Formula::all(parts.iter().map(push))
        }
        (Formula::Or(parts), false) | (Formula::And(parts), true) => {
            Formula::any(parts.iter().map(push))
        }
        (Formula::Eventually(inner), false) | (Formula::Always(inner), true) => {
            push(inner).eventually()
        }
        (Formula::Always(inner), false) | (Formula::Eventually(inner), true) => {
            push(inner).always()
        }
        (Formula::Until(kept, target), false) => push(kept).until(push(target)),
        (_, false) => formula.clone(),
        (_, true) => formula.clone().negated(),
    }
}

/// `now & (kept U (now & (kept U … rest)))`, where `rest` is over `{F, G, &}` or `{F, &, |}`.
pub(crate) struct LinearUnion {
    pub atoms: Atoms,
    /// Each `now` with the `kept` that follows it.
    untils: Vec<(Props, Props)>,
    rest: Formula,
}

impl LinearUnion {
    fn of(formula: &Formula) -> Option<Self> {
        let atoms = Atoms::of(formula);
        let numbered = |parts: Vec<&Formula>| -> Option<Props> {
            let number = |part| is_atom(part).then(|| atoms.number(part));
            parts.into_iter().map(number).collect()
        };
        let mut untils = Vec::new();
        let mut rest = formula;
        while Fragment::of(rest).has_until() {
            let (now, temporal): (_, Vec<_>) =
                conjuncts(rest).into_iter().partition(|part| is_atom(part));
            let (kept, target) = match temporal[..] {
                [Formula::Until(kept, target)] => (numbered(conjuncts(kept))?, target),
                [Formula::Eventually(target)] => (Props::new(), target),
                _ => return None,
            };
            untils.push((numbered(now)?, kept));
            rest = target;
        }
        let fragment = Fragment::of(rest);
        let covered = fragment.is_within(&[Eventually, Always, And])
            || (untils.is_empty() && fragment.is_within(&[Eventually, And, Or]));
        covered.then(|| Self {
            rest: rest.clone(),
            atoms,
            untils,
        })
    }

    /// The linear formulas, perhaps with repeats. There is at least one, and all have the same goals.
    ///
    /// This is the proof that `{F, G, &}` and `{F, &, |}` are in NP, with every guess tried in turn.
    pub fn linear_formulas(&self) -> impl Iterator<Item = LinearFormula> {
        let resolutions = every_run(|guess| {
            let resolved = guess_disjuncts(&self.rest, guess);
            (self.guess_untils(guess), Flat::of(&resolved, &self.atoms))
        });
        resolutions.flat_map(|(prefix, flat)| {
            every_run(move |guess| {
                let scheme = Scheme::guess(flat.clone(), guess)?;
                Some(prefix.clone().followed_by(&scheme))
            })
            .flatten()
        })
    }

    /// In a linear formula's `B U φ`, `φ` must imply `B`. Since zones are closed, any other `B U φ`
    /// means `(B U (B & φ)) | φ`. This guesses one side of that disjunction.
    fn guess_untils(&self, guess: &mut Guess) -> LinearFormula {
        let rest = conjuncts(&self.rest).into_iter();
        let last = rest.filter(|part| is_atom(part));
        let last = Props::from_iter(last.map(|atom| self.atoms.number(atom)));
        let mut linear = LinearFormula::default();
        for (position, (now, kept)) in self.untils.iter().enumerate() {
            let next = self.untils.get(position + 1).map_or(&last, |next| &next.0);
            linear.require(now);
            if kept.is_subset(next) || guess.whether() {
                linear.step(kept);
            }
        }
        linear
    }
}

/// The theorem that `{F, &, |}` is in NP: keep one side of each `|`.
fn guess_disjuncts(formula: &Formula, guess: &mut Guess) -> Formula {
    match formula {
        Formula::Or(parts) => guess_disjuncts(&parts[guess.pick(parts.len())], guess),
        Formula::And(parts) => Formula::all(parts.iter().map(|part| guess_disjuncts(part, guess))),
        Formula::Eventually(inner) => guess_disjuncts(inner, guess).eventually(),
        other => other.clone(),
    }
}
