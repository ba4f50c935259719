//! Support targets: the atoms that an LP is asked to make positive.

use modecheck_model::RowId;

use super::run::Candidate;
use super::zeros::KnownZeros;
use super::{Atom, Chain, ChainTail, Kind};
use crate::usability::Way;

/// Those that are positive in every run.
pub(super) fn necessary(chain: &Chain) -> impl Iterator<Item = Atom> {
    let strict = (chain.strict_slacks()).map(|(point, row)| Atom::Slack(point, row));
    strict.chain(chain.timed_directions().map(Atom::Duration))
}

/// All that affect usability. If these are positive and nothing is left to prune, a solution is a run.
pub(super) fn sufficient(known: &KnownZeros) -> Vec<Atom> {
    let chain = known.chain;
    let mut atoms = Vec::from_iter(necessary(chain));
    let times = |vector: usize| known.live(vector).map(move |mode| Atom::Time(vector, mode));
    for (leg, segment) in chain.segments.iter().enumerate() {
        if segment.kind == Kind::Round || !segment.zone.is_empty() {
            atoms.extend(times(leg));
        }
        for &row in &segment.zone {
            atoms.extend([Atom::Slack(leg, row), Atom::Slack(leg + 1, row)]);
        }
    }
    let last = chain.segments.len();
    match &chain.tail {
        ChainTail::Plain => {}
        ChainTail::Stay(zone) => atoms.extend(zone.iter().map(|&row| Atom::Slack(last, row))),
        ChainTail::Spiral => atoms.extend(chain.tail_vectors().flat_map(times)),
    }
    atoms.retain(|&atom| !known.is_zero(atom));
    atoms
}

/// Just those that would make the candidate's unusable modes usable. That keeps a witness small.
pub(super) fn helpful(candidate: &Candidate) -> Vec<Atom> {
    let (known, chain) = (candidate.known, candidate.known.chain);
    let mut atoms = Vec::new();
    for (leg, segment) in chain.segments.iter().enumerate() {
        for way in Way::BOTH.into_iter().filter(|_| !segment.zone.is_empty()) {
            let (usable, point) = (candidate.usability(leg, way), way.end_of(leg));
            let used = candidate.times[leg].support();
            let unusable = Vec::from_iter(used.filter(|&mode| !usable.allows(mode)));
            if unusable.is_empty() {
                continue;
            }
            let mut needed = known.usability(leg, way).leading_to(unusable);
            needed.sort_unstable();
            let is_obstacle = |&row: &RowId| {
                let mut rates = known.geometry.rates(row).into_iter();
                rates.any(|(mode, rate)| way.pushes(rate) && needed.binary_search(mode).is_ok())
            };
            let tight = candidate.tight_rows(point, &segment.zone);
            let obstacles = tight.into_iter().filter(is_obstacle);
            atoms.extend(obstacles.map(|row| Atom::Slack(point, row)));
            atoms.extend(needed.iter().map(|&mode| Atom::Time(leg, mode)));
        }
    }
    atoms.retain(|&atom| !known.is_zero(atom));
    atoms
}
