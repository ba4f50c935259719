//! Truth over real time, on a run that is periodic from some time on.

use std::ops::Range;

use modecheck_model::{Rational, Window};

use super::signal::{Signal, Truth};

/// A shifted signal with more changes than this is unknown from there up to its cycle.
const MAX_CHANGES: usize = 20_000;

/// An instant, or with `true` what comes just after it.
pub(super) type Moment = (Rational, bool);

pub(super) fn instant(time: &Rational) -> Moment {
    (time.clone(), false)
}

/// The value at time 0, and each later moment where it changes, up to the end of the first round.
pub(super) type Timeline = Signal<Moment>;

/// The round that repeats for ever. No operator looks back, so it is the same for every gate.
pub(super) struct Lasso {
    pub start: Rational,
    pub end: Rational,
}

impl Lasso {
    fn period(&self) -> Rational {
        &self.end - &self.start
    }

    /// The earliest time that has the same future.
    pub fn wrap(&self, time: &Rational) -> Rational {
        let laps = ((time - &self.start) / self.period()).floor();
        time - laps.max(Rational::ZERO) * self.period()
    }

    /// The value at a moment and then all later changes, which never end unless the round has none.
    pub fn changes<'a>(
        &'a self,
        line: &'a Timeline,
        from: &Moment,
    ) -> impl Iterator<Item = (Moment, Truth)> + use<'a> {
        let wrapped = (self.wrap(&from.0), from.1);
        let skipped = &from.0 - &wrapped.0;
        let lap = move |(first, offset): (Moment, Rational)| {
            line.since(first.clone())
                .iter()
                .map(move |(moment, value)| {
                    let (time, after) = moment.max(&first);
                    ((time + &offset, *after), *value)
                })
        };
        let varies = line.since(instant(&self.start)).len() > 1;
        let next = move |(_, offset): &(Moment, Rational)| {
            varies.then(|| (instant(&self.start), offset + self.period()))
        };
        std::iter::successors(Some((wrapped, skipped)), next).flat_map(lap)
    }

    /// Applies an operator on words, once the timelines are written over one list of instants.
    fn on_word(
        &self,
        lines: &[&Timeline],
        apply: impl Fn(&[Signal], Range<usize>) -> Signal,
    ) -> Timeline {
        let changes = lines.iter().flat_map(|line| &line.0);
        let mut times = Vec::from_iter(changes.map(|change| &change.0.0).chain([&self.start]));
        times.sort();
        times.dedup();
        let position = |(time, after): &Moment| {
            2 * times.partition_point(|it| *it < time) + usize::from(*after)
        };
        let signal =
            |line: &&Timeline| Signal(line.0.iter().map(|it| (position(&it.0), it.1)).collect());
        let signals = Vec::from_iter(lines.iter().map(signal));
        let result = apply(&signals, position(&instant(&self.start))..2 * times.len());
        let moment = |position: usize| (times[position / 2].clone(), position % 2 == 1);
        Signal(result.0.iter().map(|it| (moment(it.0), it.1)).collect())
    }

    /// A conjunction if `decisive` is false, and a disjunction if it is true.
    pub fn junction(&self, parts: &[&Timeline], decisive: Truth) -> Timeline {
        self.on_word(parts, |all, _| Signal::junction(all.iter(), decisive))
    }

    pub fn until(&self, kept: &Timeline, target: &Timeline) -> Timeline {
        self.on_word(&[kept, target], |both, cycle| {
            both[0].until(&both[1], &cycle)
        })
    }

    /// `kept` holds until the window opens. Then `kept U target` holds, and `target` does in time.
    pub fn until_within(&self, kept: &Timeline, target: &Timeline, window: &Window) -> Timeline {
        let in_time = self.within(target, &window.width(), false);
        let opened = self.junction(&[&self.until(kept, target), &in_time], Truth::False);
        if window.opens().is_zero() {
            return opened;
        }
        let before = self.within(&kept.negated(), window.opens(), true).negated();
        let delayed = self.later(&opened, window.opens());
        self.junction(&[&before, &delayed], Truth::False)
    }

    /// `F[0,width] line`, without the last instant of the window if that `is_open`.
    fn within(&self, line: &Timeline, width: &Rational, is_open: bool) -> Timeline {
        let (zero, end) = (instant(&Rational::ZERO), instant(&self.end));
        // What comes next after a moment of the first round comes within the second.
        let horizon = instant(&(&self.end + self.period()));
        let changes = Vec::from_iter(self.changes(line, &zero).take_while(|it| it.0 < horizon));
        let reaches = |least: Truth| {
            let mut reached = Signal(vec![(zero.clone(), Truth::False)]);
            for ((time, after), value) in &changes {
                let is_on = reached.0.last().is_some_and(|last| last.1 == least);
                if *value >= least && !is_on {
                    let first = (time - width, *after || is_open).max(zero.clone());
                    reached.0.pop_if(|last| last.0 >= first);
                    reached.set(first, least);
                } else if *value < least && is_on {
                    reached.set((time.clone(), *after), Truth::False);
                }
            }
            reached.0.retain(|change| change.0 < end);
            reached
        };
        let [surely, perhaps] = [Truth::True, Truth::Unknown].map(reaches);
        self.junction(&[&surely, &perhaps], Truth::True)
    }

    /// `F[delay,delay] line`
    fn later(&self, line: &Timeline, delay: &Rational) -> Timeline {
        let mut shifted = Timeline::default();
        for (from, to) in [(&Rational::ZERO, &self.start), (&self.start, &self.end)] {
            let changes = self.changes(line, &instant(&(from + delay)));
            let changes = changes.map(|((time, after), value)| ((time - delay, after), value));
            for (count, (moment, value)) in changes.take_while(|it| it.0.0 < *to).enumerate() {
                if count > MAX_CHANGES + line.0.len() {
                    shifted.set(moment, Truth::Unknown);
                    break;
                }
                shifted.set(moment, value);
            }
        }
        shifted
    }
}
