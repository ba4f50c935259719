//! What is known of a run around one instant, and the sums that contradict it.

use modecheck_model::automaton::{Automaton, Unfolding};
use modecheck_model::certificate::Sum;
use modecheck_model::{HalfSpace, ModeId, NodeId, Rational, Row, Vector};

use super::{Checked, Violation, require};

#[derive(Clone)]
pub(super) struct Instant<'a> {
    automaton: &'a Automaton,
    /// They hold just before the instant. At time 0 they hold at it.
    faces: &'a [HalfSpace],
    pub unfolding: Unfolding<'a>,
    /// The modes that may run just before it. At time 0 there is no such time.
    pub arriving: Option<Vec<ModeId>>,
    /// Those that may run just after it.
    pub leaving: Vec<ModeId>,
}

impl<'a> Instant<'a> {
    pub fn new(
        automaton: &'a Automaton,
        faces: &'a [HalfSpace],
        obligations: &[NodeId],
        is_time_zero: bool,
    ) -> Self {
        let modes = Vec::from_iter((0..automaton.system.modes.len()).map(ModeId::new));
        Self {
            automaton,
            faces,
            unfolding: Unfolding::new(automaton, obligations),
            arriving: (!is_time_zero).then(|| modes.clone()),
            leaving: modes,
        }
    }

    /// Adds up slacks at the instant `x`, at `x − δ·m` before it, and at `x + ε·n` after it and the
    /// resets. The sum must be negative for all `x`, `δ > 0`, `ε > 0` and possible modes `m` and `n`, or
    /// be 0 at most and have a strict term. `beyond` is one more fact of the interval.
    pub fn refute(&self, sum: &Sum, beyond: Option<&HalfSpace>) -> Checked {
        require(
            self.arriving.is_some() || sum.before.is_zero(),
            Violation::NoPast,
        )?;
        let (unfolding, rows) = (&self.unfolding, &self.automaton.rows);
        if let Some(beyond) = beyond.filter(|_| !sum.start.get(unfolding.after.len()).is_zero()) {
            require(
                self.automaton.is_beyond_at_once(beyond, &self.leaving),
                Violation::CrossedLater,
            )?;
        }
        let face = |index: usize| self.faces.get(index).map(|it| (&it.row, it.strict));
        let at = |index: usize| unfolding.at.get(index).map(|it| (&rows[it.row], it.strict));
        let after = |index: usize| match unfolding.after.get(index) {
            Some(literal) => Some((&rows[literal.row], literal.strict)),
            None => beyond
                .filter(|_| index == unfolding.after.len())
                .map(|it| (&it.row, it.strict)),
        };
        let (mut constant, mut is_strict) = (Rational::ZERO, false);
        let mut normal = |terms: &Vector, facts: Facts<'_, '_>, is_closure: bool| {
            let mut entries = Vec::new();
            for (index, multiplier) in terms {
                let (row, strict) = facts(*index).ok_or(Violation::NoSuch("fact", *index))?;
                if !multiplier.is_positive() {
                    return Err(Violation::Multiplier(multiplier.clone()));
                }
                constant.add_product(multiplier, &row.bound);
                is_strict |= strict && !is_closure;
                entries.extend(
                    row.normal
                        .into_iter()
                        .map(|(var, it)| (*var, it * multiplier)),
                );
            }
            Ok(entries)
        };
        let before = Vector::from(normal(&sum.before, &face, false)?);
        let later = Vector::from(normal(&sum.after, &after, false)?);
        let mut total = normal(&sum.start, &after, true)?;
        total.extend_from_slice(later.entries());
        total.retain(|(var, _)| !unfolding.resets(*var));
        total.extend_from_slice(before.entries());
        total.extend(normal(&sum.end, &face, true)?);
        total.extend(normal(&sum.at, &at, false)?);
        require(Vector::from(total).is_zero(), Violation::Uncancelled)?;

        let sides = [
            (self.arriving.as_ref(), -&before),
            (Some(&self.leaving), later),
        ];
        for (modes, normal) in sides {
            let Some(modes) = modes else { continue };
            let mut always_falls = true;
            for &mode in modes {
                let fall = normal.dot(&self.automaton.system.modes[mode.index()].rates);
                require(!fall.is_negative(), Violation::Rises(mode))?;
                always_falls &= fall.is_positive();
            }
            is_strict |= always_falls;
        }
        let is_absurd = constant.is_negative() || constant.is_zero() && is_strict;
        require(is_absurd, Violation::Constant(constant))
    }
}

/// The row of a fact by its position, and whether it is strict.
type Facts<'f, 'r> = &'f dyn Fn(usize) -> Option<(&'r Row, bool)>;
