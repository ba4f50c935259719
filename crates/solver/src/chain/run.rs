//! Whether a solution of the linear constraints is a run of the chain.

use modecheck_model::certificate::Leg;
use modecheck_model::{ModeVector, RowId};

use super::encoding::Encoding;
use super::zeros::KnownZeros;
use super::{ChainTail, Direction, Kind};
use crate::usability::{Usability, Way};

/// A solution whose legs can be run.
#[derive(Debug, Default)]
pub(crate) struct Run {
    /// One for each time vector. For `ChainTail::Stay`, `forward` makes the direction's modes usable.
    pub legs: Vec<Leg>,
}

/// A solution of the linear constraints, to be examined.
pub(super) struct Candidate<'c> {
    pub known: &'c KnownZeros<'c>,
    encoding: &'c Encoding<'c>,
    pub times: Vec<ModeVector>,
}

impl<'c> Candidate<'c> {
    pub fn new(known: &'c KnownZeros, encoding: &'c Encoding) -> Self {
        Self {
            known,
            encoding,
            times: encoding.times(),
        }
    }

    pub fn tight_rows(&self, point: usize, zone: &[RowId]) -> Vec<RowId> {
        let rows = zone.iter().copied();
        Vec::from_iter(rows.filter(|&row| self.encoding.is_tight(self.known, point, row)))
    }

    pub fn usability(&self, leg: usize, way: Way) -> Usability {
        let tight = self.tight_rows(way.end_of(leg), &self.known.chain.segments[leg].zone);
        Usability::new(self.known.geometry, &tight, way, self.times[leg].support())
    }

    /// The run with these times, or else with more of the semiflow.
    pub fn to_run(&self) -> Option<Run> {
        self.as_it_is().or_else(|| {
            let reversible = self.encoding.reversible.as_ref()?;
            let mut times = self.times.clone();
            reversible.widen(&mut times);
            Self { times, ..*self }.as_it_is()
        })
    }

    fn as_it_is(&self) -> Option<Run> {
        let chain = self.known.chain;
        let is_tight = |(point, row)| self.encoding.is_tight(self.known, point, row);
        let is_idle = |it: &Direction| {
            self.times[it.vectors.clone()]
                .iter()
                .all(ModeVector::is_zero)
        };
        if chain.strict_slacks().any(is_tight)
            || chain.directions[chain.timed_directions()]
                .iter()
                .any(is_idle)
            || (matches!(chain.tail, ChainTail::Spiral) && !self.has_spiral_supports())
        {
            return None;
        }
        let legs = (0..self.times.len()).map(|vector| self.leg(vector));
        legs.collect::<Option<_>>().map(|legs| Run { legs })
    }

    fn leg(&self, vector: usize) -> Option<Leg> {
        let (chain, geometry, times) = (self.known.chain, self.known.geometry, &self.times[vector]);
        let covers = |usability: &Usability| times.support().all(|mode| usability.allows(mode));
        let order = |way| Some(Some(self.usability(vector, way)).filter(covers)?.order);
        let (forward, backward) = match &chain.tail {
            _ if vector < chain.segments.len() => (order(Way::Forward)?, order(Way::Backward)?),
            ChainTail::Stay(zone) => {
                let tight = self.tight_rows(vector, zone);
                let usability = Some(Usability::of_all(geometry, &tight)).filter(covers)?;
                (usability.leading_to(times.support()), Vec::new())
            }
            _ => (Vec::new(), Vec::new()),
        };
        Some(Leg {
            times: times.clone(),
            forward,
            backward,
        })
    }

    fn has_spiral_supports(&self) -> bool {
        let chain = self.known.chain;
        let within = |inner: &[usize], outer: &[usize]| {
            let is_shared = |mode| outer.iter().all(|&it| !self.times[it].get(mode).is_zero());
            (inner.iter()).all(|&vector| self.times[vector].support().all(is_shared))
        };
        let rounds = chain.vectors_of(Kind::Round);
        let directions = Vec::from_iter(chain.tail_vectors());
        within(&rounds, &rounds)
            && within(&directions, &rounds)
            && within(&chain.vectors_of(Kind::FirstLimit), &rounds)
            && within(&directions, &directions)
            && within(&chain.vectors_of(Kind::Limit), &directions)
    }
}
