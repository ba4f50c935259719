//! Trading a run for one that keeps further from the faces of its zones.
//!
//! A leg is run in portions that are short enough for the slack at its ends. So a schedule's number
//! of switches goes with the run's time over its least slack, which is a linear cost in the cone.

use modecheck_lp::{Bounds, Optimum, Session};
use modecheck_model::{Rational, Vector};

use super::Atom;
use super::decide::{Decider, Effort};
use super::encoding::{Encoding, Form};
use super::knowledge::Knowledge;
use super::run::{Candidate, Run};
use super::wishes;
use crate::SolveError;

/// A run with no more crowding than this is left as it is.
const LITTLE_CROWDING: i32 = 32;

/// How much room a run has at the ends of its legs.
pub(super) struct Room {
    /// Each positive slack, with the fastest rate at which a mode changes it.
    slacks: Vec<(Atom, Rational)>,
    /// The least time in which one of them can be used up.
    margin: Option<Rational>,
    /// The time of all the legs.
    time: Rational,
}

/// The slack of each leg's rows at its two ends, with the row's fastest rate.
fn slacks_at_ends<'k>(known: &'k Knowledge) -> impl Iterator<Item = (usize, usize, Rational)> + 'k {
    let legs = known.chain.segments.iter().enumerate();
    let ends = legs.flat_map(|(leg, segment)| {
        let rows = segment.zone.iter();
        rows.flat_map(move |&row| [(leg, row), (leg + 1, row)])
    });
    ends.filter(|&(point, _)| point > 0)
        .filter_map(|(point, row)| {
            let rates = known.geometry.rates(row).into_iter();
            Some((point, row, rates.map(|entry| entry.1.abs()).max()?))
        })
}

impl Room {
    pub fn of(known: &Knowledge, run: &Run) -> Self {
        let mut so_far = vec![Vector::default()];
        for leg in &run.legs[..known.chain.segments.len()] {
            so_far.push(so_far[so_far.len() - 1].plus(&leg.times));
        }
        let total = so_far[so_far.len() - 1].into_iter();
        let mut room = Self {
            slacks: Vec::new(),
            margin: None,
            time: total.map(|entry| &entry.1).sum(),
        };
        for (point, row, rate) in slacks_at_ends(known) {
            let used = known.geometry.rates(row).dot(&so_far[point]);
            let lasts = (known.geometry.start_slack(row) - used) / &rate;
            if lasts.is_positive() {
                room.margin = room.margin.into_iter().chain([lasts]).min();
                room.slacks.push((Atom::Slack(point, row), rate));
            }
        }
        room
    }

    /// About how many portions the legs must be cut into.
    fn crowding(&self) -> Rational {
        let margin = self.margin.as_ref();
        margin.map_or(Rational::ZERO, |margin| &self.time / margin)
    }

    /// Keeps the plain LP's solutions to half this margin, and to twice this time.
    pub fn preserve(&self, known: &Knowledge, plain: &mut Encoding) {
        let Some(margin) = &self.margin else { return };
        let two = Rational::from(2);
        for (atom, rate) in &self.slacks {
            if let Atom::Slack(_, row) = *atom {
                let spare = known.geometry.start_slack(row) - rate * margin / &two;
                plain.limit_use(*atom, spare);
            }
        }
        let time = plain.duration(0..known.chain.segments.len());
        (plain.limits.lp).add_row(time, Bounds::at_most(&self.time * two));
    }
}

/// A less crowded run, if this one is crowded and there is one.
pub(super) fn roomier(
    decider: &mut Decider,
    run: &Run,
    session: &Session,
) -> Result<Option<Run>, SolveError> {
    let before = Room::of(&decider.known, run).crowding();
    if before <= Rational::from(LITTLE_CROWDING) {
        return Ok(None);
    }
    let wanted = slacks_at_ends(&decider.known).map(|(point, row, _)| Atom::Slack(point, row));
    let Some(inner) = decider.search_cone(Effort::SmallRun, &Vec::from_iter(wanted))? else {
        return Ok(None);
    };
    let known = &decider.known;
    let mut cone = Encoding::new(known, Form::Cone, session);
    (wishes::necessary(known.chain).into_iter()).for_each(|atom| cone.demand(atom, true));
    for (atom, rate) in Room::of(known, &inner).slacks {
        cone.limit_use(atom, -rate);
    }
    let time = cone.duration(0..known.chain.segments.len());
    let saving = Vec::from_iter(time.into_iter().map(|(column, weight)| (column, -weight)));
    let best = |cone: &mut Encoding| -> Result<Option<Run>, SolveError> {
        let is_solved = matches!(cone.limits.lp.maximize(&saving)?, Optimum::Attained { .. });
        Ok((is_solved.then(|| Candidate::new(known, cone).to_run())).flatten())
    };
    let mut found = best(&mut cone)?;
    if found.is_none() {
        // Rows that must be tight make some modes unusable, so it keeps to those of a run.
        for (vector, leg) in inner.legs.iter().enumerate() {
            cone.forbid_others(vector, &leg.times);
            (leg.times.support()).for_each(|mode| cone.demand(Atom::Time(vector, mode), true));
        }
        found = best(&mut cone)?;
    }
    Ok(found.filter(|other| Room::of(known, other).crowding() < before))
}
