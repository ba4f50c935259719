//! Whether a run can go on for ever in a finished graph of regions.

use std::collections::BTreeSet;
use std::rc::Rc;

use modecheck_lp::{Bounds, Lp};
use modecheck_model::{ModeId, Rational, RowId};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::cells::Cell;
use super::tableau::State;
use super::work::{Stop, Work};
use crate::geometry::{Geometry, union};

/// A node is a state of the tableau, and an edge has a leg's cell and modes.
pub(super) type Graph = DiGraph<usize, (Rc<Cell>, Rc<[ModeId]>), usize>;

/// Whether a run can stay in some strongly connected component: time can diverge there, and no `U`
/// is postponed by all its states.
pub(super) fn has_fair_cycle(
    graph: &Graph,
    states: &[State],
    geometry: &Geometry,
    work: &Work,
) -> Result<bool, Stop> {
    for component in kosaraju_scc(graph) {
        let postponed = |node: &NodeIndex<usize>| &states[graph[*node]].demands.next;
        let is_starved = |until| component.iter().all(|node| postponed(node).contains(until));
        if postponed(&component[0]).iter().any(is_starved) {
            continue;
        }
        let members = BTreeSet::from_iter(component.iter().copied());
        let edges = component.iter().flat_map(|&node| graph.edges(node));
        let inner = edges.filter(|edge| members.contains(&edge.target()));
        let legs = Vec::from_iter(inner.map(|edge| edge.weight()));
        let Some((first, _)) = legs.first() else {
            continue;
        };
        let mut bounded = first.rows();
        for (cell, _) in &legs {
            let normal = |row: RowId| &geometry.rows[row].normal;
            let rows = cell.rows();
            work.spend(rows.len())?;
            bounded.retain(|row| {
                rows.binary_search(row).is_ok()
                    || rows.iter().any(|&other| normal(other) == normal(*row))
            });
        }
        let modes = union(legs.iter().map(|(_, modes)| &modes[..]));
        if has_drift(&modes, &bounded, geometry, work)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether some mix of the modes, which are in increasing order, uses up no slack of the rows.
pub(super) fn has_drift(
    modes: &[ModeId],
    rows: &[RowId],
    geometry: &Geometry,
    work: &Work,
) -> Result<bool, Stop> {
    work.spend(rows.len() * modes.len())?;
    let mut lp = Lp::new(work.session);
    let times = Vec::from_iter(modes.iter().map(|_| lp.add_var(Bounds::at_least(0))));
    let total = times.iter().map(|&time| (time, Rational::ONE));
    lp.add_row(total, Bounds::exactly(1));
    for &row in rows {
        let terms = Vec::from_iter(geometry.rates(row).into_iter().filter_map(|(mode, rate)| {
            Some((times[modes.binary_search(mode).ok()?], rate.clone()))
        }));
        if !terms.is_empty() {
            lp.add_row(terms, Bounds::at_most(0));
        }
    }
    Ok(lp.solve()?.is_feasible())
}
