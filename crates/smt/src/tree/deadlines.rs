//! Deadlines, as bounds on the difference between the times of two waypoints.

use modecheck_model::Rational;

use super::{Built, Delay, TreeBuilder, WaypointId, guarded};
use crate::Unsupported;
use crate::normal::Normal::{self, All, Any, During, Inside, Outside, Within};
use crate::term::Prop;

/// `G[a,b] F[c,d] φ` is not unrolled past this many waypoints.
const MAX_WAYPOINTS: usize = 500;

impl<'a> TreeBuilder<'_, 'a> {
    pub(super) fn delay(
        &mut self,
        guard: &Prop,
        (from, to): (WaypointId, WaypointId),
        least: &Rational,
        most: &Rational,
    ) {
        self.tree.delays.push(Delay {
            guard: guard.clone(),
            from,
            to,
            least: least.clone(),
            most: most.clone(),
        });
    }

    /// A new waypoint, within these delays of `from`.
    pub(super) fn after(
        &mut self,
        from: WaypointId,
        guard: &Prop,
        least: &Rational,
        most: &Rational,
    ) -> WaypointId {
        let to = self.waypoint(from, guard, guard, None);
        self.delay(guard, (from, to), least, most);
        to
    }

    /// `formula` holds after every delay from `first` to `last` since the waypoint `here`.
    pub(super) fn holds_during(
        &mut self,
        here: WaypointId,
        guard: &Prop,
        (first, last): (Rational, Rational),
        formula: &'a Normal<'a>,
    ) -> Built {
        match formula {
            _ if first == last || formula.is_universal() => {
                let there = self.after(here, guard, &first, &first);
                self.holds_at(there, guard, formula)
            }
            _ if formula.is_eventual() => {
                let there = self.after(here, guard, &last, &last);
                self.holds_at(there, guard, formula)
            }
            Inside(set) => {
                let opening = self.after(here, guard, &first, &first);
                let closing = self.waypoint(opening, guard, guard, guarded(guard, set));
                self.delay(guard, (here, closing), &last, &last);
                Ok(())
            }
            All(parts) => parts.iter().try_for_each(|part| {
                self.holds_during(here, guard, (first.clone(), last.clone()), part)
            }),
            During(window, inner) => self.holds_during(
                here,
                guard,
                (first + window.opens(), last + window.closes()),
                inner,
            ),
            Within(window, sets, inner) if matches!(&sets[..], [set] if set.is_empty()) => {
                let starts = (first + window.opens(), last + window.opens());
                match window.width() {
                    gap if gap.is_zero() => self.holds_during(here, guard, starts, inner),
                    gap => self.recurs_within(here, guard, starts, &gap, inner),
                }
            }
            Any(_) => Err(Unsupported::DisjunctionUnderAlways),
            Outside(_) => Err(Unsupported::NegationUnderAlways),
            _ => Err(Unsupported::UntilUnderAlways),
        }
    }

    /// `formula` holds at some instant of each interval of length `gap` that starts between the
    /// delays `first` and `last`.
    ///
    /// Divide the time from `first` on into cells of that length. A formula without negation holds
    /// at a first and at a last instant of each cell, so two waypoints for each cell are enough.
    fn recurs_within(
        &mut self,
        here: WaypointId,
        guard: &Prop,
        (first, last): (Rational, Rational),
        gap: &Rational,
        formula: &'a Normal<'a>,
    ) -> Built {
        if formula
            .subformulas()
            .any(|part| matches!(part, Outside(set) if !set.is_empty()))
        {
            return Err(Unsupported::NegationUnderAlways);
        }
        let mut visit = self.after(here, guard, &first, &(&first + gap));
        let mut cell = first;
        while cell <= last {
            for _ in 0..2 {
                if self.tree.waypoints.len() > MAX_WAYPOINTS {
                    return Err(Unsupported::TooManyInstants);
                }
                self.holds_at(visit, guard, formula)?;
                visit = self.after(visit, guard, &Rational::ZERO, gap);
            }
            cell += gap;
        }
        self.delay(guard, (here, visit), &last, &(&last + gap));
        self.holds_at(visit, guard, formula)
    }
}
