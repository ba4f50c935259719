//! The stretches of a run between one switch and the next.

use modecheck_model::Rational;
use modecheck_model::schedule::{Ending, Schedule, Step, append};

/// A schedule in which every round of a block has a switch, so the work of following it is bounded
/// by the number of switches.
pub(super) struct Switching {
    prefix: Vec<Step>,
    round: Vec<Step>,
}

impl Switching {
    /// It is true to the schedule up to `end` and a little further.
    pub fn new(schedule: &Schedule, end: &Rational) -> Self {
        let longest = end + Rational::ONE;
        let mut prefix = merged(&schedule.prefix, &longest);
        let mut round = match &schedule.ending {
            Ending::Loop(round) => merged(round, &longest),
            Ending::Continues => Vec::new(),
        };
        if let [Step::Run(mode, _)] = round[..] {
            append(&mut prefix, Step::Run(mode, longest));
            round.clear();
        }
        Self { prefix, round }
    }

    /// Each mode in turn with its duration. No two neighbours have the same mode.
    pub fn stays(&self) -> impl Iterator<Item = (usize, Rational)> {
        let runs = Runs {
            open: vec![Block::new(&self.prefix, Rational::ONE)],
            round: &self.round,
        };
        let mut runs = runs.peekable();
        std::iter::from_fn(move || {
            let (mode, mut duration) = runs.next().map(|(mode, time)| (mode, time.clone()))?;
            while let Some((_, more)) = runs.next_if(|next| next.0 == mode) {
                duration += more;
            }
            Some((mode, duration))
        })
    }
}

/// A repeat of one mode becomes one step. That is cut to `longest`, as nested counts multiply.
fn merged(steps: &[Step], longest: &Rational) -> Vec<Step> {
    let mut all = Vec::new();
    for step in steps {
        let Step::Repeat(count, body) = step else {
            append(&mut all, step.clone());
            continue;
        };
        let body = merged(body, longest);
        match &body[..] {
            [Step::Run(mode, time)] => {
                append(
                    &mut all,
                    Step::Run(*mode, (time * count).min(longest.clone())),
                );
            }
            _ if count.is_one() => body.into_iter().for_each(|step| append(&mut all, step)),
            _ => all.push(Step::Repeat(count.clone(), body)),
        }
    }
    all
}

struct Block<'a> {
    steps: &'a [Step],
    next: usize,
    /// The rounds that are left, with the current one.
    rounds: Rational,
}

impl<'a> Block<'a> {
    fn new(steps: &'a [Step], rounds: Rational) -> Self {
        Self {
            steps,
            next: 0,
            rounds,
        }
    }
}

/// The steps with their blocks unrolled.
struct Runs<'a> {
    open: Vec<Block<'a>>,
    round: &'a [Step],
}

impl<'a> Iterator for Runs<'a> {
    type Item = (usize, &'a Rational);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if self.open.is_empty() && !self.round.is_empty() {
                self.open.push(Block::new(self.round, Rational::ONE));
            }
            let block = self.open.last_mut()?;
            block.next += 1;
            match block.steps.get(block.next - 1) {
                Some(Step::Run(mode, time)) => return Some((*mode, time)),
                Some(Step::Repeat(count, body)) => self.open.push(Block::new(body, count.clone())),
                None if block.rounds > Rational::ONE => {
                    block.rounds -= Rational::ONE;
                    block.next = 0;
                }
                None => drop(self.open.pop()),
            }
        }
    }
}
