//! Which atoms to ask an LP to make positive.

use super::knowledge::Knowledge;
use super::run::Candidate;
use super::{Atom, Chain, Kind, Tail};
use crate::usability::Way;

/// Those that are positive in every run.
pub(super) fn necessary(chain: &Chain) -> Vec<Atom> {
    let strict = chain
        .strict_slacks()
        .map(|(point, row)| Atom::Slack(point, row));
    strict
        .chain(chain.timed_directions().map(Atom::Duration))
        .collect()
}

/// All that can bear on usability. With these positive and nothing left to prune, a solution is a run.
pub(super) fn sufficient(known: &Knowledge) -> Vec<Atom> {
    let chain = known.chain;
    let mut atoms = necessary(chain);
    let times = |vector: usize| known.live(vector).map(move |mode| Atom::Time(vector, mode));
    for (leg, segment) in chain.segments.iter().enumerate() {
        if segment.kind == Kind::Round || !segment.zone.is_empty() {
            atoms.extend(times(leg));
        }
        atoms.extend(
            segment
                .zone
                .iter()
                .flat_map(|&row| [Atom::Slack(leg, row), Atom::Slack(leg + 1, row)]),
        );
    }
    match &chain.tail {
        Tail::Plain => {}
        Tail::Stay(zone) => atoms.extend(
            zone.iter()
                .map(|&row| Atom::Slack(chain.segments.len(), row)),
        ),
        Tail::Spiral(_) => atoms.extend(chain.tail_vectors().flat_map(times)),
    }
    atoms.retain(|&atom| !known.is_zero(atom));
    atoms
}

/// Just those that would free the candidate's stuck modes, which keeps a witness small.
pub(super) fn helpful(candidate: &Candidate) -> Vec<Atom> {
    let (known, chain) = (candidate.known, candidate.known.chain);
    let mut atoms = Vec::new();
    for (leg, segment) in chain
        .segments
        .iter()
        .enumerate()
        .filter(|(_, segment)| !segment.zone.is_empty())
    {
        for (way, point) in [(Way::Forward, leg), (Way::Backward, leg + 1)] {
            let usable = candidate.usability(leg, way);
            let stuck: Vec<usize> = candidate.times[leg]
                .support()
                .filter(|&mode| !usable.allows(mode))
                .collect();
            if stuck.is_empty() {
                continue;
            }
            let mut needed = known.usability(leg, way).leading_to(stuck);
            needed.sort_unstable();
            let is_obstacle = |&row: &usize| {
                let mut rates = known.geometry.rates(row).into_iter();
                rates.any(|(mode, rate)| way.pushes(rate) && needed.binary_search(mode).is_ok())
            };
            let obstacles = candidate
                .tight_rows(point, &segment.zone)
                .into_iter()
                .filter(is_obstacle);
            atoms.extend(obstacles.map(|row| Atom::Slack(point, row)));
            atoms.extend(needed.iter().map(|&mode| Atom::Time(leg, mode)));
        }
    }
    atoms.retain(|&atom| !known.is_zero(atom));
    atoms
}
