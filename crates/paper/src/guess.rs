//! The paper's procedures are nondeterministic. This runs one on each sequence of guesses in turn.

/// The answers given to a procedure's questions in its current run.
#[derive(Default)]
pub(crate) struct Guess {
    /// Each answer, with the number of options that it had.
    answers: Vec<(usize, usize)>,
    asked: usize,
}

impl Guess {
    /// One of `0..options`.
    pub fn pick(&mut self, options: usize) -> usize {
        if self.asked == self.answers.len() {
            self.answers.push((0, options));
        }
        self.asked += 1;
        self.answers[self.asked - 1].0
    }

    /// Guesses a Boolean: first true, and in a later run false.
    pub fn whether(&mut self) -> bool {
        self.pick(2) == 0
    }

    /// Moves to the next sequence of answers, if there is one.
    fn advance(&mut self) -> bool {
        self.asked = 0;
        while let Some((answer, options)) = self.answers.pop() {
            if answer + 1 < options {
                self.answers.push((answer + 1, options));
                return true;
            }
        }
        false
    }
}

/// The result of every run, lazily: there may be exponentially many.
pub(crate) fn every_run<T>(mut procedure: impl FnMut(&mut Guess) -> T) -> impl Iterator<Item = T> {
    let mut next = Some(Guess::default());
    std::iter::from_fn(move || {
        let mut guess = next.take()?;
        let result = procedure(&mut guess);
        next = guess.advance().then_some(guess);
        Some(result)
    })
}
