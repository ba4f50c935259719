//! Probing: assuming a few literals, to learn from the conflict before the search needs it.

use modecheck_cdcl::Branching;
use modecheck_model::{Lit, ModeId, WaypointId};

use super::encoding::Encoding;
use crate::Solved;

/// Often a waypoint can follow another only by coinciding with it on the modes that they share.
/// Then its gaps to the other hold in either order, and branching on the pair would double the
/// search. Assuming such a gap to be negative leads to a conflict, which proves it.
///
/// Returns the pairs that have no such *domination*.
pub(super) fn find_dominations(encoding: &mut Encoding) -> Solved<Vec<[WaypointId; 2]>> {
    let Encoding {
        solver,
        pairs,
        visits,
        ..
    } = encoding;
    log::debug!("probing {} pairs of waypoints", pairs.len());
    let mut others = Vec::new();
    'pairs: for (&[low, high], &ascending) in &*pairs {
        for order in [ascending, !ascending] {
            let gaps = solver.theory.consequences.get(&order).cloned();
            let mut is_dominated = gaps.is_some();
            for gap in gaps.into_iter().flatten() {
                is_dominated = is_dominated && !solver.probe(&[visits[low], visits[high], !gap])?;
            }
            if is_dominated {
                solver.branch_on(order.var(), Branching::Never);
                continue 'pairs;
            }
        }
        others.push([low, high]);
    }
    Ok(others)
}

/// The order of a pair may fix a time in a long row. A bound on that time says so at once, where
/// the simplex would take dense pivots to find it out again and again.
///
/// Does nothing, and says so, if there are more than `budget` times to try.
pub(super) fn find_fixed_times(
    encoding: &mut Encoding,
    pairs: &[[WaypointId; 2]],
    budget: u64,
) -> Solved<bool> {
    let (columns, in_long_rows) = (&encoding.columns, &encoding.in_long_rows);
    let candidates = pairs.iter().flat_map(|&[low, high]| {
        let shared = columns[low]
            .keys()
            .filter(move |mode| columns[high].contains_key(mode));
        let times = shared.flat_map(|&mode| {
            in_long_rows.range((mode, WaypointId::START)..(mode + 1, WaypointId::START))
        });
        times.map(move |&(mode, at)| ([low, high], at, mode))
    });
    let candidates = Vec::from_iter(candidates.take(budget as usize + 1));
    if candidates.len() as u64 > budget {
        return Ok(false);
    }
    for (pair, at, mode) in candidates {
        let visits = [pair[0], pair[1], at].map(|it| encoding.visits[it]);
        for order in [encoding.pairs[&pair], !encoding.pairs[&pair]] {
            probe_time(encoding, &visits, order, at, mode)?;
        }
    }
    Ok(true)
}

/// Tries to prove that the time cannot differ from the one in a solution that has this order.
fn probe_time(
    encoding: &mut Encoding,
    visits: &[Lit],
    order: Lit,
    at: WaypointId,
    mode: ModeId,
) -> Solved {
    if !encoding.solver.probe(&[visits, &[order]].concat())? {
        return Ok(());
    }
    let Some(point) = encoding.solver.theory.point(true)? else {
        return Ok(());
    };
    let time = point[encoding.columns[at][&mode]].clone();
    let differs = [
        !encoding.time_below(at, mode, &time, false),
        encoding.time_below(at, mode, &time, true),
    ];
    encoding.flush();
    for differs in differs {
        if encoding.solver.probe(&[visits, &[differs]].concat())? {
            encoding
                .solver
                .probe(&[visits, &[order, differs]].concat())?;
        }
    }
    Ok(())
}
