//! Whether a solution of the linear constraints is a run of the chain.

use modecheck_model::Vector;
use modecheck_model::certificate::Leg;

use super::encoding::Encoding;
use super::knowledge::Knowledge;
use super::{Kind, Tail};
use crate::usability::{Usability, Way};

/// A solution whose legs can be run.
#[derive(Debug, Default)]
pub(crate) struct Run {
    /// One for each time vector. Of a tail that stays, `forward` leads up to the direction's modes.
    pub legs: Vec<Leg>,
}

/// A solution of the linear constraints, to be examined.
pub(super) struct Candidate<'c> {
    pub known: &'c Knowledge<'c>,
    encoding: &'c Encoding<'c>,
    pub times: Vec<Vector>,
}

impl<'c> Candidate<'c> {
    pub fn new(known: &'c Knowledge, encoding: &'c Encoding) -> Self {
        Self {
            known,
            encoding,
            times: encoding.times(),
        }
    }

    pub fn tight_rows(&self, point: usize, zone: &[usize]) -> Vec<usize> {
        zone.iter()
            .copied()
            .filter(|&row| self.encoding.is_tight(self.known, point, row))
            .collect()
    }

    pub fn usability(&self, leg: usize, way: Way) -> Usability {
        let point = leg + usize::from(way == Way::Backward);
        let tight = self.tight_rows(point, &self.known.chain.segments[leg].zone);
        Usability::new(self.known.geometry, &tight, way, self.times[leg].support())
    }

    pub fn to_run(&self) -> Option<Run> {
        let chain = self.known.chain;
        let is_idle = |vectors: &[Vector]| vectors.iter().all(Vector::is_zero);
        if chain
            .strict_slacks()
            .any(|(point, row)| self.encoding.is_tight(self.known, point, row))
            || chain.directions[chain.timed_directions()]
                .iter()
                .any(|direction| is_idle(&self.times[direction.vectors.clone()]))
            || (matches!(chain.tail, Tail::Spiral(_)) && !self.has_spiral_supports())
        {
            return None;
        }
        let legs = (0..self.times.len()).map(|vector| self.leg(vector));
        Some(Run {
            legs: legs.collect::<Option<_>>()?,
        })
    }

    fn leg(&self, vector: usize) -> Option<Leg> {
        let (chain, geometry, times) = (self.known.chain, self.known.geometry, &self.times[vector]);
        let covers = |usability: &Usability| times.support().all(|mode| usability.allows(mode));
        let order = |way| {
            Some(self.usability(vector, way))
                .filter(covers)
                .map(|usability| usability.order)
        };
        let (forward, backward) = match &chain.tail {
            _ if vector < chain.segments.len() => (order(Way::Forward)?, order(Way::Backward)?),
            Tail::Stay(zone) => {
                let tight = self.tight_rows(vector, zone);
                let usability = Some(Usability::new(
                    geometry,
                    &tight,
                    Way::Forward,
                    0..geometry.modes(),
                ))
                .filter(covers)?;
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
            let covered = |mode| {
                outer
                    .iter()
                    .all(|&vector| !self.times[vector].get(mode).is_zero())
            };
            inner
                .iter()
                .all(|&vector| self.times[vector].support().all(covered))
        };
        let (rounds, directions) = (
            chain.vectors_of(Kind::Round),
            Vec::from_iter(chain.tail_vectors()),
        );
        within(
            &[
                &rounds[..],
                &directions,
                &chain.vectors_of(Kind::FirstLimit),
            ]
            .concat(),
            &rounds,
        ) && within(
            &[&directions[..], &chain.vectors_of(Kind::Limit)].concat(),
            &directions,
        )
    }
}
