//! Looking for a witness by replaying short schedules, with no solver at all.

use modecheck_checker::{Replayed, replay_joint};
use modecheck_model::plant::{free_vars, modes_by_component};
use modecheck_model::schedule::{Ending, JointSchedule, Schedule, Step};
use modecheck_model::{Formula, Model, Rational, Vector};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The first of `count` short periodic schedules that satisfies the formula. They are the same on
/// every call. Replay rejects those that break a limit, a guard or a constraint on the start.
pub(super) fn guess_witness(
    model: &Model,
    formula: &Formula,
    count: usize,
) -> Option<JointSchedule> {
    let mut guesser = Guesser::new(model)?;
    let most_modes = guesser.components.iter().map(Vec::len).max()?;
    let mut guesses = (0..count).map(|number| match number < most_modes.min(count / 2) {
        true => guesser.ray(number),
        false => guesser.lasso(),
    });
    guesses.find(|guess| replay_joint(model, formula, guess) == Ok(Replayed::True))
}

struct Guesser<'a> {
    model: &'a Model,
    components: Vec<Vec<usize>>,
    /// For each free variable, where the faces of the start cross its axis.
    starts: Vec<(usize, Vec<Rational>)>,
    rng: ChaCha8Rng,
}

impl<'a> Guesser<'a> {
    /// `None` if a component has no mode.
    fn new(model: &'a Model) -> Option<Self> {
        let mut values = vec![Vec::new(); model.vars.len()];
        for constraint in &model.free_start {
            for (var, factor) in &constraint.terms {
                values[*var].push(&constraint.bound / factor);
            }
        }
        let with_values = |var: usize| (var, std::mem::take(&mut values[var]));
        let components = modes_by_component(model);
        (!components.iter().any(Vec::is_empty)).then(|| Self {
            model,
            components,
            starts: free_vars(model).into_iter().map(with_values).collect(),
            rng: ChaCha8Rng::from_seed([0; 32]),
        })
    }

    /// Each component stays in its mode of this number.
    fn ray(&mut self, number: usize) -> JointSchedule {
        let modes = self.components.iter().map(|it| it[number % it.len()]);
        let modes = [modes.collect()];
        self.schedule(&modes, Vec::new(), vec![Step::Run(0, Rational::ONE)])
    }

    fn lasso(&mut self) -> JointSchedule {
        let (rng, mut modes) = (&mut self.rng, Vec::new());
        let lengths = [*pick(&[0, 1, 2, 3], rng), *pick(&[1, 2, 3], rng)];
        let [prefix, round] = lengths.map(|length| {
            let step = |_| {
                let halves = *pick(&[2, 2, 2, 4, 4, 1, 6, 16], rng);
                modes.push(self.components.iter().map(|it| *pick(it, rng)).collect());
                Step::Run(modes.len() - 1, Rational::new(halves, 2))
            };
            (0..length).map(step).collect()
        });
        self.schedule(&modes, prefix, round)
    }

    fn schedule(
        &mut self,
        modes: &[Vec<usize>],
        prefix: Vec<Step>,
        round: Vec<Step>,
    ) -> JointSchedule {
        let fixed = &self.model.start;
        let moves = self.starts.iter();
        let moves =
            moves.map(|(var, values)| (*var, pick(values, &mut self.rng) - fixed.get(*var)));
        let ending = Ending::Loop(round);
        JointSchedule::new(
            fixed.plus(&Vector::from_iter(moves)),
            modes,
            Schedule { prefix, ending },
        )
    }
}

fn pick<'a, T>(items: &'a [T], rng: &mut ChaCha8Rng) -> &'a T {
    &items[rng.next_u32() as usize % items.len()]
}

#[cfg(test)]
mod tests {
    use modecheck_formats::parse_model;

    use super::*;

    #[test]
    fn a_guess_keeps_to_limits_guards_and_the_start() {
        let is_found = |rest: &str| {
            let text = format!(
                "vars x, y\nzone low: x <= 0\ncomponent a {{\nmode up: x' = 1\nmode off:\n}}\n\
                 component b {{\nmode up in low: y' = 1\nmode off:\n}}\n{rest}"
            );
            let model = parse_model(&text).unwrap();
            guess_witness(&model, &model.checks[0].formula, 400).is_some()
        };
        assert!(is_found("check F (x >= 1 & y >= 1)"));
        assert!(!is_found("limit a.up <= 0\ncheck F (x >= 1)"));
        assert!(!is_found("start x = 1\ncheck F (y >= 1)"));
        assert!(is_found("start -3 <= x <= 1\ncheck (x <= -2)"));
        assert!(!is_found("start 1 <= x <= 2\ncheck (x <= 0)"));
    }
}
