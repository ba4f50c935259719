//! Replacing a run by one with a simpler schedule: more clearance, and smaller denominators.
//!
//! For the latter, each time in turn is fixed to a simple value well inside the range that the LP
//! allows it. The result is in the relative interior of the solutions with the run's modes, so every
//! row that had slack in the run still has some.

use modecheck_lp::{Bounds, Lp, LpError, Optimum, Session, Var};
use modecheck_model::Rational;

use super::ChainTail;
use super::clearance::{Clearance, with_more_clearance};
use super::decide::Decider;
use super::encoding::{Encoding, Form};
use super::run::{Candidate, Run};
use super::zeros::KnownZeros;

/// A run whose denominators have no more bits than this is left as it is.
const SHORT_BITS: u32 = 4;
/// Simplifying a time costs two LPs, so a run with more times than this is left as it is.
const MAX_TIMES: usize = 100;
/// With more times than this to choose from, the LPs cost more than a better schedule is worth.
pub(super) const MAX_COLUMNS: usize = 3000;
/// The same holds with more legs, or more slacks, than these.
const MAX_LEGS: usize = 500;
const MAX_SLACKS: usize = 100_000;

/// If the budget runs out, the run is returned as it is.
pub(super) fn tidied(decider: &mut Decider, run: Run, session: &Session) -> Run {
    let known = &decider.known;
    if run.legs.len() * known.geometry.mode_count() > MAX_COLUMNS
        || run.legs.len() > MAX_LEGS
        || known.chain.row_atoms().count() > MAX_SLACKS
        || matches!(known.chain.tail, ChainTail::Spiral)
        || !session.backend().is_exact()
    {
        return run;
    }
    log::info!("tidying the schedule");
    let other = with_more_clearance(decider, &run, session).unwrap_or_default();
    shortened(&decider.known, other.unwrap_or(run), session)
}

fn shortened(known: &KnownZeros, run: Run, session: &Session) -> Run {
    let bits = |run: &Run| {
        let times = run.legs.iter().flat_map(|leg| &leg.times);
        Vec::from_iter(times.map(|(_, time)| time.bits().1))
    };
    let before = bits(&run);
    if before.len() > MAX_TIMES || before.iter().all(|&bits| bits <= SHORT_BITS) {
        return run;
    }
    let other = central_run(known, &run, session).unwrap_or_default();
    let is_shorter = |other: &Run| bits(other).iter().sum::<u32>() < before.iter().sum::<u32>();
    other.filter(is_shorter).unwrap_or(run)
}

fn central_run(known: &KnownZeros, run: &Run, session: &Session) -> Result<Option<Run>, LpError> {
    let mut plain = Encoding::new(known, Form::Plain, session);
    Clearance::of(known, run).preserve(known, &mut plain);
    let mut used = Vec::new();
    // The loop comes first, as it is run most often.
    for (vector, leg) in run.legs.iter().enumerate().rev() {
        plain.forbid_others(vector, &leg.times);
        let columns = plain.columns(vector).into_iter();
        used.extend(columns.filter(|&(mode, _)| !leg.times.get(mode).is_zero()));
    }
    let lp = &mut plain.system.lp;
    for (_, column) in used {
        let Some(least) = extreme(lp, column, -1)? else {
            return Ok(None);
        };
        let time = match extreme(lp, column, 1)? {
            Some(most) => {
                let margin = (&most - &least) / Rational::from(8);
                simplest_between(&(least + &margin), &(most - &margin))
            }
            None => least.floor() + Rational::ONE,
        };
        lp.set_bounds(column, Bounds::exactly(time));
    }
    let is_solved = lp.solve()?.is_feasible();
    Ok((is_solved.then(|| Candidate::new(known, &plain).to_run())).flatten())
}

/// The column's greatest value, or for the sign −1 its least.
fn extreme(lp: &mut Lp, column: Var, sign: i32) -> Result<Option<Rational>, LpError> {
    let optimum = lp.maximize(&[(column, sign.into())])?;
    Ok(matches!(optimum, Optimum::Attained { .. }).then(|| lp.value(column)))
}

/// The fraction with the least denominator from `low` to `high`, which are not negative.
fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    if low == high {
        return low.clone();
    }
    let (mut low, mut high, mut wholes) = (low.clone(), high.clone(), Vec::new());
    while low.ceil() > high {
        let whole = low.floor();
        (low, high) = ((high - &whole).recip(), (low - &whole).recip());
        wholes.push(whole);
    }
    let unfold = |rest: Rational, whole: Rational| whole + rest.recip();
    wholes.into_iter().rfold(low.ceil(), unfold)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_fraction_in_the_range_has_a_smaller_denominator() {
        for (from, to) in (0..40).flat_map(|from| (from..60).map(move |to| (from, to))) {
            let (low, high) = (Rational::new(from, 37), Rational::new(to, 37));
            let first_from_low = |denominator: i64| {
                let denominator = Rational::from(denominator);
                (&low * &denominator).ceil() / denominator
            };
            let expected = (1..).map(first_from_low).find(|it| *it <= high);
            assert_eq!(Some(simplest_between(&low, &high)), expected);
        }
    }
}
