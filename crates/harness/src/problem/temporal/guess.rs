//! Looking for a witness by replaying short schedules, with no solver at all.

use modecheck_checker::{Replayed, replay};
use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_model::{Formula, Model, Rational};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The first of `count` short periodic schedules that satisfies the formula. They are the same on
/// every call.
pub(super) fn guess_witness(model: &Model, formula: &Formula, count: usize) -> Option<Schedule> {
    if model.modes.is_empty() {
        return None;
    }
    let mut rng = ChaCha8Rng::from_seed([0; 32]);
    let mut below = |limit: usize| rng.next_u32() as usize % limit;
    let rays = (0..model.modes.len().min(count / 2)).map(|mode| Schedule {
        prefix: Vec::new(),
        ending: Ending::Loop(vec![Step::Run(mode, Rational::ONE)]),
    });
    let lassos = std::iter::repeat_with(|| {
        let lengths = [below(4), 1 + below(3)];
        let [prefix, round] = lengths.map(|length| {
            let step = |_| {
                let halves = [2, 2, 2, 4, 4, 1, 6, 16][below(8)];
                Step::Run(below(model.modes.len()), Rational::new(halves, 2))
            };
            (0..length).map(step).collect()
        });
        Schedule {
            prefix,
            ending: Ending::Loop(round),
        }
    });
    let mut guesses = rays.chain(lassos).take(count);
    guesses.find(|guess| replay(model, formula, guess) == Ok(Replayed::True))
}
