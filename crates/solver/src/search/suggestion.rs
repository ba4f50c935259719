//! The order of the waypoints that a solution of the relaxation suggests.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use modecheck_lp::Var;
use modecheck_model::{IndexVec, ModeId, Rational, WaypointId};
use rustc_hash::FxHashMap;

use super::encoding::Encoding;
use super::precedence::Precedence;
use super::scenario::Scenario;

/// The instants that have a column for one mode, by its value.
#[derive(Default)]
struct Queue<'v> {
    entries: Vec<(&'v Rational, usize)>,
    /// The first entry that is not placed.
    first: usize,
    /// The first entry that has a greater value than that one.
    waiting: usize,
}

/// All the waypoints, in an order that respects the edges, and the times as far as it can.
/// Waypoints that are one instant stand together, parents first.
pub(super) fn suggested_order(
    encoding: &Encoding,
    scenario: &Scenario,
    precedence: &Precedence,
    point: &IndexVec<Var, Rational>,
) -> Vec<WaypointId> {
    let Precedence {
        instants,
        instant_of,
        ..
    } = precedence;
    // By instant: how many edges, and how many modes, put an instant before it that is not placed.
    let (mut required, mut preferred) =
        (vec![0usize; instants.len()], vec![0usize; instants.len()]);
    let mut followers = vec![Vec::new(); instants.len()];
    for edge in &scenario.edges {
        let (from, to) = (instant_of[edge.from], instant_of[edge.to]);
        if from != to {
            required[to] += 1;
            followers[from].push(to);
        }
    }
    let mut queues = FxHashMap::<ModeId, Queue>::default();
    for &waypoint in &scenario.visited {
        for (&mode, &column) in &encoding.columns[waypoint] {
            let entry = (&point[column], instant_of[waypoint]);
            queues.entry(mode).or_default().entries.push(entry);
            preferred[entry.1] += 1;
        }
    }
    let mut is_placed = vec![false; instants.len()];
    for queue in queues.values_mut() {
        queue.entries.sort_unstable();
        queue.advance(&is_placed, |instant| preferred[instant] -= 1);
    }
    let mut ready = BinaryHeap::from([Reverse((0, WaypointId::START))]);
    let mut order = Vec::new();
    while let Some(Reverse((_, first))) = ready.pop() {
        let instant = instant_of[first];
        if std::mem::replace(&mut is_placed[instant], true) {
            continue;
        }
        order.extend(&instants[instant]);
        let mut changed = std::mem::take(&mut followers[instant]);
        changed.iter().for_each(|&follower| required[follower] -= 1);
        for mode in instants[instant]
            .iter()
            .flat_map(|&it| encoding.columns[it].keys())
        {
            let queue = queues.get_mut(mode).expect("each column is in a queue");
            queue.advance(&is_placed, |instant| {
                preferred[instant] -= 1;
                changed.push(instant);
            });
        }
        let changed = changed.into_iter().filter(|&it| required[it] == 0);
        ready.extend(changed.map(|it| Reverse((preferred[it], instants[it][0]))));
    }
    order
}

impl Queue<'_> {
    /// Shows `released` each instant that no longer waits for one with a smaller value.
    fn advance(&mut self, is_placed: &[bool], mut released: impl FnMut(usize)) {
        while self
            .entries
            .get(self.first)
            .is_some_and(|it| is_placed[it.1])
        {
            self.first += 1;
        }
        let Some(&(least, _)) = self.entries.get(self.first) else {
            return;
        };
        while let Some(&(_, instant)) = self.entries.get(self.waiting).filter(|it| it.0 <= least) {
            self.waiting += 1;
            released(instant);
        }
    }
}
