//! Reading a solution of the relaxation: what it breaks, and which order it suggests.

use std::cmp::Ordering;

use modecheck_model::Rational;
use modecheck_model::plan::Fact;

use super::context::Context;
use super::relaxation::{Atom, Pair, Relaxation};
use crate::geometry::Geometry;

/// How much longer the shared modes of a pair have run at each of its two waypoints.
pub(super) fn leads(relaxation: &Relaxation, pair: &Pair) -> [Rational; 2] {
    let mut leads = [Rational::ZERO; 2];
    for (_, columns) in &pair.shared {
        let [first, second] = columns.map(|column| relaxation.limits.lp.value(column));
        match first.cmp(&second) {
            Ordering::Greater => leads[0] += first - second,
            Ordering::Less => leads[1] += second - first,
            Ordering::Equal => {}
        }
    }
    leads
}

/// The gaps that the context implies, the LP lacks, and its solution makes negative.
pub(super) fn broken_gaps(relaxation: &Relaxation, context: &Context) -> Vec<Atom> {
    let value = |column| relaxation.limits.lp.value(column);
    let mut broken = Vec::new();
    for pair in &relaxation.pairs {
        for (first, second) in [(0, 1), (1, 0)] {
            let (earlier, later) = (pair.waypoints[first], pair.waypoints[second]);
            if context.precedes(earlier, later) {
                let gaps = pair
                    .shared
                    .iter()
                    .map(|(mode, columns)| (Atom::Gap(earlier, later, *mode), columns));
                let missing = gaps.filter(|(gap, columns)| {
                    !relaxation.has(*gap) && value(columns[first]) > value(columns[second])
                });
                broken.extend(missing.map(|(gap, _)| gap));
            }
        }
    }
    for &waypoint in context
        .visited
        .iter()
        .filter(|&&waypoint| context.precedes(waypoint, 0))
    {
        let gaps = relaxation.columns[waypoint]
            .keys()
            .map(|&mode| Atom::Gap(waypoint, 0, mode));
        broken.extend(gaps.filter(|&gap| !relaxation.has(gap)));
    }
    broken
}

/// A row that must hold at some waypoint.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub row: usize,
    pub is_strict: bool,
}

impl Demand {
    /// Those that a fact makes of a waypoint.
    pub fn all<'c>(
        context: &'c Context,
        fact: &'c Fact,
        waypoint: usize,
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
    waypoint: usize,
) -> impl Iterator<Item = Demand> + 'c {
    let facts = context.facts.iter();
    facts
        .flat_map(move |(fact, _)| Demand::all(context, fact, waypoint))
        .filter(move |demand| !relaxation.has(Atom::Slack(waypoint, demand.row)))
}

/// The point of each waypoint of `order`. A mode without a column keeps the time that it had.
pub(super) fn walk(
    relaxation: &Relaxation,
    geometry: &Geometry,
    order: &[usize],
    mut visit: impl FnMut(usize, &[Rational]),
) {
    let mut times = vec![Rational::ZERO; geometry.modes()];
    let mut point = geometry.start().to_vec();
    for &waypoint in order {
        for (&mode, &column) in &relaxation.columns[waypoint] {
            let time = relaxation.limits.lp.value(column);
            if time != times[mode] {
                geometry.model.modes[mode]
                    .rates
                    .add_to(&(&time - &times[mode]), &mut point);
                times[mode] = time;
            }
        }
        visit(waypoint, &point);
    }
}

/// All the waypoints in an order that respects the context, and the solution as far as it can.
/// Waypoints that are the same instant stand together, parents first.
pub(super) fn suggested_order(relaxation: Option<&Relaxation>, context: &Context) -> Vec<usize> {
    let waypoints = &context.visited;
    // By slot, the slots that the solution puts later.
    let mut followers = vec![Vec::new(); waypoints.len()];
    for (relaxation, pair) in relaxation
        .iter()
        .flat_map(|relaxation| relaxation.pairs.iter().map(move |pair| (relaxation, pair)))
    {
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
    let is_before =
        |one: usize, other: usize| context.precedes(one, other) && !context.precedes(other, one);
    // By slot: how many waypoints not yet placed must come before it, and how many had better.
    let count = |&waypoint: &usize| {
        Some((
            waypoints
                .iter()
                .filter(|&&other| is_before(other, waypoint))
                .count(),
            0,
        ))
    };
    let mut waiting: Vec<Option<(usize, usize)>> = waypoints.iter().map(count).collect();
    for &slot in followers.iter().flatten() {
        waiting[slot].iter_mut().for_each(|counts| counts.1 += 1);
    }
    let mut order = Vec::new();
    while let Some((_, next)) = waiting
        .iter()
        .zip(waypoints)
        .filter_map(|(counts, waypoint)| Some(((*counts)?, *waypoint)))
        .min()
    {
        for (slot, &waypoint) in waypoints
            .iter()
            .enumerate()
            .filter(|&(_, &other)| context.precedes(other, next) && context.precedes(next, other))
        {
            order.push(waypoint);
            waiting[slot] = None;
            for (counts, &other) in waiting.iter_mut().zip(waypoints) {
                counts
                    .iter_mut()
                    .for_each(|counts| counts.0 -= usize::from(is_before(waypoint, other)));
            }
            for &follower in &followers[slot] {
                waiting[follower]
                    .iter_mut()
                    .for_each(|counts| counts.1 -= 1);
            }
        }
    }
    order
}
