//! For each subformula and each letter of a lasso, a literal that implies that it holds there.
//!
//! Letter `2i` is instant `i`, and letter `2i + 1` is the open interval after it. A letter of the loop
//! stands for all its rounds.

use modecheck_model::{Constraint, Formula, Lit, Rational, Row, Window};
use modecheck_planted::PlantedFault;

use super::gates::Lasso;
use crate::outside::work::Worked;
use crate::with_stack;

/// A literal for each letter, or for the first alone where no other is asked for.
pub(super) type Truth = Vec<Lit>;

impl Lasso<'_> {
    pub fn demand(&mut self, formula: &Formula) -> Worked {
        let holds = self.truth(formula, true, 1)?[0];
        self.require(holds);
        self.finish();
        Ok(())
    }

    fn letters(&self) -> usize {
        2 * self.steps
    }

    fn round(&self) -> usize {
        2 * (self.steps - self.first)
    }

    /// The value at a position of any round.
    fn at(&self, truth: &Truth, position: usize) -> Lit {
        let looped = position.checked_sub(2 * self.first);
        truth[looped.map_or(position, |it| 2 * self.first + it % self.round())]
    }

    fn join(&mut self, all: bool, parts: &[Truth], count: usize) -> Truth {
        let mut at =
            |letter: usize| self.junction(all, parts.iter().map(|it| it[letter]).collect());
        (0..count).map(&mut at).collect()
    }

    /// Of `formula` if `positive`, and otherwise of its negation, on the first `count` letters.
    fn truth(&mut self, formula: &Formula, positive: bool, count: usize) -> Worked<Truth> {
        self.spend()?;
        let (model, letters) = (self.model, self.letters());
        let mut of = |operand, count| with_stack(|| self.truth(operand, positive, count));
        let (is_until, left, right) = match formula {
            Formula::True | Formula::False => {
                return Ok(vec![
                    Lit::TRUE
                        .negated_if((*formula == Formula::True) != positive);
                    count
                ]);
            }
            Formula::Zone(zone) => return Ok(self.zone(model.constraints(*zone), positive, count)),
            Formula::Constraint(it) => return Ok(self.zone([it].into_iter(), positive, count)),
            Formula::Not(inner) => return self.truth(inner, !positive, count),
            Formula::And(parts) | Formula::Or(parts) => {
                let parts = parts
                    .iter()
                    .map(|part| of(part, count))
                    .collect::<Worked<Vec<_>>>()?;
                return Ok(self.join(
                    matches!(formula, Formula::And(_)) == positive,
                    &parts,
                    count,
                ));
            }
            Formula::Eventually(inner) | Formula::EventuallyWithin(_, inner) => {
                (positive, None, inner)
            }
            Formula::Always(inner) | Formula::AlwaysWithin(_, inner) => (!positive, None, inner),
            Formula::Until(left, right) | Formula::UntilWithin(_, left, right) => {
                (positive, Some(of(left, letters)?), right)
            }
        };
        let right = of(right, letters)?;
        match formula.window() {
            Some(window) => self.deadline(is_until, left, right, window, count),
            None => {
                let left = left.unwrap_or_else(|| vec![Lit::TRUE.negated_if(!is_until); letters]);
                Ok(self.until(is_until, &left, &right))
            }
        }
    }

    pub fn zone<'c>(
        &mut self,
        constraints: impl Iterator<Item = &'c Constraint>,
        positive: bool,
        count: usize,
    ) -> Truth {
        let rows = constraints.flat_map(Constraint::rows);
        let rows = rows.map(|row| if positive { row } else { row.opposite() });
        let parts = Vec::from_iter(rows.map(|row| self.row(&row, !positive, count)));
        self.join(positive, &parts, count)
    }

    /// An open interval has slack if both its ends meet the row and one has slack.
    fn row(&mut self, row: &Row, strict: bool, count: usize) -> Truth {
        let room = &row.bound - row.normal.dot(&self.model.start);
        let holds = |this: &mut Self, instant, strict| {
            let growth = this.growth(&row.normal, instant);
            this.below(growth, room.clone(), strict)
        };
        let at = |letter: usize| {
            let (instant, mut parts) = (letter / 2, Vec::new());
            if letter.is_multiple_of(2) {
                parts.push(holds(self, instant, strict));
            } else {
                parts.extend([instant, instant + 1].map(|it| holds(self, it, false)));
                let ends = [instant, instant + 1].into_iter().filter(|_| strict);
                let ends = Vec::from_iter(ends.map(|it| holds(self, it, true)));
                parts.extend(strict.then(|| self.junction(false, ends)));
            }
            if instant >= self.first && !PlantedFault::LassoDrift.is_on() {
                let [first, last] = [self.first, self.steps].map(|it| self.growth(&row.normal, it));
                parts.push(self.below(last.plus(&-&first), Rational::ZERO, false));
            }
            self.all(parts)
        };
        (0..count).map(at).collect()
    }

    /// `left U right`, or its dual. A target that is met at all is met within one more round.
    fn until(&mut self, is_until: bool, left: &Truth, right: &Truth) -> Truth {
        let (mut onward, mut truth) = (Lit::TRUE.negated_if(is_until), Vec::new());
        for position in (0..self.letters() + self.round()).rev() {
            let [left, right] = [left, right].map(|it| self.at(it, position));
            let postponed = self.junction(is_until, vec![left, onward]);
            let value = self.junction(!is_until, vec![right, postponed]);
            // An open interval has no first instant, so the left side must hold on it too.
            onward = match position % 2 {
                0 => value,
                _ => self.junction(is_until, vec![left, value]),
            };
            truth.push(value);
        }
        truth.reverse();
        truth.truncate(self.letters());
        truth
    }

    /// `left` holds until the window opens. Then `left U right` holds, and `right` does in time.
    fn deadline(
        &mut self,
        is_until: bool,
        left: Option<Truth>,
        right: Truth,
        window: &Window,
        count: usize,
    ) -> Worked<Truth> {
        let opens = window.opens();
        let wanted = if opens.is_zero() {
            count
        } else {
            self.letters()
        };
        let mut opened = vec![self.within(is_until, &right, (&window.width(), false), wanted)?];
        opened.extend(left.as_ref().map(|left| self.until(is_until, left, &right)));
        let opened = self.join(is_until, &opened, wanted);
        if opens.is_zero() {
            return Ok(opened);
        }
        let mut parts = vec![self.later(&opened, opens, count)?];
        if let Some(left) = left {
            parts.push(self.within(!is_until, &left, (opens, true), count)?);
        }
        Ok(self.join(is_until, &parts, count))
    }

    /// That one instant is at most this long after another, or with `strict` less.
    fn gap(&mut self, from: usize, to: usize, most: &Rational, strict: bool) -> Lit {
        self.below(self.time(to).plus(&-&self.time(from)), most.clone(), strict)
    }

    /// `F[0,width] operand` if `is_until`, and otherwise `G[0,width] operand`. The window may be open at its end.
    fn within(
        &mut self,
        is_until: bool,
        operand: &Truth,
        (width, is_open): (&Rational, bool),
        count: usize,
    ) -> Worked<Truth> {
        let mut truth = Vec::new();
        for letter in 0..count {
            let mut parts = vec![operand[letter]];
            let end = if width.is_zero() {
                0
            } else {
                self.letters().max(letter + self.round())
            };
            for position in letter + 1..end {
                let (from, strict) = match letter % 2 {
                    0 => (letter / 2, is_open || position % 2 == 1),
                    _ if is_until => (letter / 2, false),
                    _ => (letter / 2 + 1, true),
                };
                let is_inside = self.gap(from, position / 2, width, strict);
                let inputs = vec![self.at(operand, position), is_inside.negated_if(!is_until)];
                parts.push(self.junction(is_until, inputs));
            }
            truth.push(self.junction(!is_until, parts));
            self.spend()?;
        }
        Ok(truth)
    }

    /// `F[delay,delay] operand`. It is followed for a few rounds, and past those must hold in every letter.
    fn later(&mut self, operand: &Truth, delay: &Rational, count: usize) -> Worked<Truth> {
        let end = self.letters() + 2 * self.round();
        let always = self.all(operand[2 * self.first..].to_vec());
        let mut truth = Vec::new();
        for letter in 0..count {
            let (first, last) = (letter / 2, letter.div_ceil(2));
            let is_followed = !self.gap(last, end / 2, delay, letter % 2 == 1);
            let mut parts = vec![self.junction(false, vec![is_followed, always])];
            for position in letter..end {
                let are_instants = letter % 2 == 0 && position % 2 == 0;
                let is_past = self.gap(first, position.div_ceil(2), delay, are_instants);
                let is_ahead = !self.gap(last, position / 2, delay, !are_instants);
                parts.push(
                    self.junction(false, vec![self.at(operand, position), is_past, is_ahead]),
                );
            }
            truth.push(self.all(parts));
            self.spend()?;
        }
        Ok(truth)
    }
}
