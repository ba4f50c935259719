//! Replacing a run by one that keeps further from the faces of its zones.
//!
//! A leg is run in portions that are short enough for the slack at its ends. So the number of
//! switches in a schedule is about the run's time divided by its least slack. In the cone the slacks
//! can be asked to be at least 1, and then an LP minimises the time.

use modecheck_lp::{Bounds, Optimum, Session};
use modecheck_model::{ModeVector, Rational, RowId};

use super::Atom;
use super::decide::{Decider, Effort};
use super::encoding::{Encoding, Form};
use super::run::{Candidate, Run};
use super::support_targets;
use super::zeros::KnownZeros;
use crate::Solved;

/// A run that needs no more portions than this is left as it is.
const FEW_PORTIONS: i32 = 32;

/// How far a run is from the faces of its zones, at the ends of its legs.
pub(super) struct Clearance {
    /// Each positive slack, with the fastest rate at which a mode changes it.
    slacks: Vec<(Atom, Rational)>,
    /// The least time in which one of them can be used up.
    margin: Option<Rational>,
    /// The time of all the legs.
    time: Rational,
}

/// Each leg's rows at its two ends, as a point and a row, without those that cannot change.
fn slacks_at_ends<'k>(known: &'k KnownZeros) -> impl Iterator<Item = (usize, RowId)> + 'k {
    let legs = known.chain.segments.iter().enumerate();
    let ends = legs.flat_map(|(leg, segment)| {
        let rows = segment.zone.iter();
        rows.flat_map(move |&row| [(leg, row), (leg + 1, row)])
    });
    ends.filter(|&(point, row)| point > 0 && !known.geometry.rates(row).is_zero())
}

impl Clearance {
    pub fn of(known: &KnownZeros, run: &Run) -> Self {
        let mut so_far = vec![ModeVector::default()];
        for leg in &run.legs[..known.chain.segments.len()] {
            so_far.push(so_far[so_far.len() - 1].plus(&leg.times));
        }
        let mut this = Self {
            slacks: Vec::new(),
            margin: None,
            time: so_far[so_far.len() - 1].total(),
        };
        for (point, row) in slacks_at_ends(known) {
            let rates = known.geometry.rates(row);
            let rate = (rates.into_iter()).fold(Rational::ZERO, |most, it| most.max(it.1.abs()));
            let used = rates.dot(&so_far[point]);
            let lasts = (known.geometry.start_slack(row) - used) / &rate;
            if lasts.is_positive() {
                this.margin = this.margin.into_iter().chain([lasts]).min();
                this.slacks.push((Atom::Slack(point, row), rate));
            }
        }
        this
    }

    /// About how many portions the legs must be cut into.
    fn portions(&self) -> Rational {
        let margin = self.margin.as_ref();
        margin.map_or(Rational::ZERO, |margin| &self.time / margin)
    }

    /// Keeps the plain LP's solutions to half this margin, and to twice this time.
    pub fn preserve(&self, known: &KnownZeros, plain: &mut Encoding) {
        let Some(margin) = &self.margin else { return };
        let two = Rational::from(2);
        for (atom, rate) in &self.slacks {
            if let Atom::Slack(_, row) = *atom {
                let spare = known.geometry.start_slack(row) - rate * margin / &two;
                plain.limit_use(*atom, spare);
            }
        }
        let time = plain.duration(0..known.chain.segments.len());
        (plain.system.lp).add_row(time, Bounds::at_most(&self.time * two));
    }
}

/// A run that needs fewer portions, if this one needs many and there is one.
pub(super) fn with_more_clearance(
    decider: &mut Decider,
    run: &Run,
    session: &Session,
) -> Solved<Option<Run>> {
    let before = Clearance::of(&decider.known, run).portions();
    if before <= Rational::from(FEW_PORTIONS) {
        return Ok(None);
    }
    let wanted = slacks_at_ends(&decider.known).map(|(point, row)| Atom::Slack(point, row));
    let Some(inner) = decider.search_cone(Effort::SmallRun, &Vec::from_iter(wanted))? else {
        return Ok(None);
    };
    let known = &decider.known;
    let mut cone = Encoding::new(known, Form::Cone, session);
    support_targets::necessary(known.chain).for_each(|atom| cone.demand(atom, true));
    for (atom, rate) in Clearance::of(known, &inner).slacks {
        cone.limit_use(atom, -rate);
    }
    let time = cone.duration(0..known.chain.segments.len());
    let saving = Vec::from_iter(time.into_iter().map(|(column, weight)| (column, -weight)));
    let best = |cone: &mut Encoding| -> Solved<Option<Run>> {
        let is_solved = matches!(cone.system.lp.maximize(&saving)?, Optimum::Attained { .. });
        Ok((is_solved.then(|| Candidate::new(known, cone).to_run())).flatten())
    };
    let mut found = best(&mut cone)?;
    if found.is_none() {
        // The best solution has unusable modes. Try again with just the modes of a known run.
        for (vector, leg) in inner.legs.iter().enumerate() {
            cone.forbid_others(vector, &leg.times);
            (leg.times.support()).for_each(|mode| cone.demand(Atom::Time(vector, mode), true));
        }
        found = best(&mut cone)?;
    }
    Ok(found.filter(|other| Clearance::of(known, other).portions() < before))
}
