//! Reading a solution of the relaxation: what it breaks, and which order it suggests.

use std::cmp::Ordering;

use modecheck_model::certificate::Gap;
use modecheck_model::plan::Fact;
use modecheck_model::{Rational, RowId, WaypointId, index_vec};

use super::context::Context;
use super::relaxation::{Cut, Pair, Relaxation};
use crate::geometry::Geometry;

/// How much longer the shared modes of a pair have run at each of its two waypoints.
pub(super) fn leads(relaxation: &Relaxation, pair: &Pair) -> [Rational; 2] {
    let mut leads = [Rational::ZERO; 2];
    for (_, columns) in &pair.shared {
        let [first, second] = columns.map(|column| relaxation.cuts.lp.value(column));
        match first.cmp(&second) {
            Ordering::Greater => leads[0] += first - second,
            Ordering::Less => leads[1] += second - first,
            Ordering::Equal => {}
        }
    }
    leads
}

/// The gaps that the context implies, the LP lacks, and its solution makes negative.
pub(super) fn broken_gaps(relaxation: &Relaxation, context: &Context) -> Vec<Cut> {
    let value = |column| relaxation.cuts.lp.value(column);
    let mut broken = Vec::new();
    for pair in &relaxation.pairs {
        for (first, second) in [(0, 1), (1, 0)] {
            let (from, to) = (pair.waypoints[first], pair.waypoints[second]);
            if !context.precedes(from, to) {
                continue;
            }
            for &(mode, columns) in &pair.shared {
                let gap = Cut::Gap(Gap { from, to, mode });
                if !relaxation.has(gap) && value(columns[first]) > value(columns[second]) {
                    broken.push(gap);
                }
            }
        }
    }
    let to = WaypointId::START;
    for &from in (context.visited.iter()).filter(|&&from| context.precedes(from, to)) {
        let modes = relaxation.columns[from].keys();
        let gaps = modes.map(|&mode| Cut::Gap(Gap { from, to, mode }));
        broken.extend(gaps.filter(|&gap| !relaxation.has(gap)));
    }
    broken
}

/// A row that must hold at some waypoint.
#[derive(Clone, Copy)]
pub(super) struct RequiredRow {
    pub row: RowId,
    pub is_strict: bool,
}

impl RequiredRow {
    /// The rows that a fact puts on a waypoint.
    pub fn all<'c>(
        context: &'c Context,
        fact: &'c Fact,
        waypoint: WaypointId,
    ) -> impl Iterator<Item = Self> + 'c {
        let is_strict = matches!(fact, Fact::Strictly(..));
        let rows = context.rows_at(fact, waypoint).unwrap_or_default();
        rows.iter().map(move |&row| Self { row, is_strict })
    }

    pub fn is_broken_by(self, slack: &Rational) -> bool {
        slack.is_negative() || self.is_strict && slack.is_zero()
    }

    pub fn is_broken_at(self, geometry: &Geometry, point: &[Rational]) -> bool {
        self.is_broken_by(&geometry.rows[self.row].slack(point))
    }
}

/// The rows that the context implies at a waypoint and the LP lacks.
pub(super) fn missing_rows<'c>(
    relaxation: &'c Relaxation,
    context: &'c Context,
    waypoint: WaypointId,
) -> impl Iterator<Item = RequiredRow> + 'c {
    let facts = context.facts.iter();
    facts
        .flat_map(move |(fact, _)| RequiredRow::all(context, fact, waypoint))
        .filter(move |required| !relaxation.has(Cut::Slack(waypoint, required.row)))
}

/// Visits the solution's point at each waypoint of `order`. A mode with no column keeps its time.
pub(super) fn walk(
    relaxation: &Relaxation,
    geometry: &Geometry,
    order: &[WaypointId],
    mut visit: impl FnMut(WaypointId, &[Rational]),
) {
    let mut times = index_vec![Rational::ZERO; geometry.mode_count()];
    let mut point = geometry.start().to_vec();
    for &waypoint in order {
        for (&mode, &column) in &relaxation.columns[waypoint] {
            let time = relaxation.cuts.lp.value(column);
            if time != times[mode] {
                let longer = &time - &times[mode];
                geometry.velocity(mode).add_to(&longer, &mut point);
                times[mode] = time;
            }
        }
        visit(waypoint, &point);
    }
}

/// All the waypoints in an order that respects the context, and the solution as far as it can.
/// Waypoints that are the same instant stand together, parents first.
pub(super) fn suggested_order(
    relaxation: Option<&Relaxation>,
    context: &Context,
) -> Vec<WaypointId> {
    let waypoints = &context.visited;
    // By slot, the slots that the solution puts later.
    let mut followers = vec![Vec::new(); waypoints.len()];
    if let Some(relaxation) = relaxation {
        for pair in &relaxation.pairs {
            let [one, other] = pair.waypoints;
            if context.is_undecided(one, other) {
                let [own_lead, other_lead] = leads(relaxation, pair);
                match own_lead.cmp(&other_lead) {
                    Ordering::Less => followers[context.slot(one)].push(context.slot(other)),
                    Ordering::Greater => followers[context.slot(other)].push(context.slot(one)),
                    Ordering::Equal => {}
                }
            }
        }
    }
    let is_before = |v, w| context.precedes(v, w) && !context.precedes(w, v);
    // By slot, of the waypoints not yet placed: how many must come before it, and how many the
    // solution puts before it.
    let count = |&w: &WaypointId| waypoints.iter().filter(|&&v| is_before(v, w)).count();
    let mut required = Vec::from_iter(waypoints.iter().map(count));
    let mut preferred = vec![0usize; waypoints.len()];
    (followers.iter().flatten()).for_each(|&slot| preferred[slot] += 1);
    let (mut order, mut waiting) = (Vec::new(), Vec::from_iter(0..waypoints.len()));
    while let Some(&best) =
        (waiting.iter()).min_by_key(|&&it| (required[it], preferred[it], waypoints[it]))
    {
        let next = waypoints[best];
        let is_same = |w| context.precedes(w, next) && context.precedes(next, w);
        for slot in Vec::from_iter(waiting.extract_if(.., |slot| is_same(waypoints[*slot]))) {
            order.push(waypoints[slot]);
            for &other in &waiting {
                required[other] -= usize::from(is_before(waypoints[slot], waypoints[other]));
            }
            followers[slot].iter().for_each(|&it| preferred[it] -= 1);
        }
    }
    order
}
