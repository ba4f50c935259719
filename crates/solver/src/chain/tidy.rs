//! Replacing a run by one with a simpler schedule: more clearance, and shorter durations.
//!
//! For the latter, each time in turn is fixed to a short decimal well inside the range that the LP
//! allows it. The result is in the relative interior of the solutions with the run's modes, so every
//! row that had slack in the run still has some.

use modecheck_lp::{LpError, Session};

use super::ChainTail;
use super::clearance::{Clearance, with_more_clearance};
use super::decide::Decider;
use super::encoding::{Encoding, Form};
use super::run::{Candidate, Run};
use super::zeros::KnownZeros;
use crate::decimals::{fix_in_turn, length};

/// A run whose times have no more decimal places than this is left as it is.
const SHORT_PLACES: usize = 2;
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
    let lengths = |run: &Run| {
        let times = run.legs.iter().flat_map(|leg| &leg.times);
        Vec::from_iter(times.map(|(_, time)| length(time)))
    };
    let before = lengths(&run);
    if before.len() > MAX_TIMES || before.iter().all(|&it| it <= SHORT_PLACES) {
        return run;
    }
    let other = central_run(known, &run, session).unwrap_or_default();
    let is_shorter =
        |other: &Run| lengths(other).iter().sum::<usize>() < before.iter().sum::<usize>();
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
    let is_solved = fix_in_turn(&mut plain.system.lp, used.into_iter().map(|it| it.1))?;
    Ok((is_solved.then(|| Candidate::new(known, &plain).to_run())).flatten())
}
