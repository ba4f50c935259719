//! Branch and bound on the order of rival operations, with a window for each starting time.
//!
//! It branches where the windows are narrow and conflicts were many, and restarts. Where it gives
//! up, the instance depends on what it had found, so its steps are part of a seed's meaning.

use super::Shop;
use crate::best::Best;

/// The search gives up once its nodes, times the number of rival pairs, pass this.
const EFFORT: usize = 2_000_000_000;
/// With more rival pairs than this it does not begin.
const MOST_RIVALS: usize = 5000;

pub(super) fn least_makespan(shop: &Shop) -> Best {
    let mut pairs_of = vec![Vec::new(); shop.durations.len()];
    for (pair, rivals) in shop.rivals.iter().enumerate() {
        rivals.iter().for_each(|&it| pairs_of[it].push(pair));
    }
    let mut search = Search {
        shop,
        best: dispatch(shop, &pairs_of),
        conflicts: vec![1; pairs_of.len()],
        pairs_of,
    };
    let mut nodes_left = match shop.rivals.len() {
        rivals @ 0..=MOST_RIVALS => EFFORT / rivals.max(1),
        _ => 0,
    };
    let mut patience = 256;
    let is_least = loop {
        let mut nodes = patience.min(nodes_left);
        nodes_left -= nodes;
        match search.improve(&mut nodes) {
            Some(true) => nodes_left += nodes,
            Some(false) => break true,
            None if nodes_left == 0 => break false,
            None => patience *= 2,
        }
    };
    let value = search.makespan();
    Best { value, is_least }
}

/// The starting times of a first schedule, in which the jobs take turns.
fn dispatch(shop: &Shop, pairs_of: &[Vec<usize>]) -> Vec<i64> {
    let mut turns = Vec::from_iter(shop.operations());
    turns.sort_by_key(|operation| operation % shop.machines);
    let mut starts = vec![0; turns.len()];
    let mut ends = starts.clone();
    for operation in turns {
        let rivals = pairs_of[operation].iter().flat_map(|&it| shop.rivals[it]);
        let free = rivals.map(|rival| ends[rival]).max().unwrap_or(0);
        starts[operation] = starts[operation].max(free);
        ends[operation] = starts[operation] + shop.durations[operation];
        if let Some(next) = shop.next(operation) {
            starts[next] = ends[operation];
        }
    }
    starts
}

struct Search<'a> {
    shop: &'a Shop,
    pairs_of: Vec<Vec<usize>>,
    /// The starting times of the best schedule so far.
    best: Vec<i64>,
    /// How often each operation's window became empty.
    conflicts: Vec<i64>,
}

#[derive(Clone)]
struct Node {
    earliest: Vec<i64>,
    latest: Vec<i64>,
    /// For each rival pair, whether it runs in the order in which it is listed.
    in_order: Vec<Option<bool>>,
    /// The operations whose windows or orders have changed.
    changed: Vec<usize>,
}

impl Search<'_> {
    fn makespan(&self) -> i64 {
        let ends = self.best.iter().zip(&self.shop.durations);
        ends.map(|(start, time)| start + time).max().unwrap_or(0)
    }

    /// Whether there is a better schedule, which it keeps, or `None` if the nodes run out.
    fn improve(&mut self, nodes: &mut usize) -> Option<bool> {
        let (shop, deadline) = (self.shop, self.makespan() - 1);
        let mut pending = vec![Node {
            earliest: vec![0; shop.durations.len()],
            latest: shop.durations.iter().map(|time| deadline - time).collect(),
            in_order: vec![None; shop.rivals.len()],
            changed: shop.operations().collect(),
        }];
        while let Some(mut node) = pending.pop() {
            *nodes = nodes.checked_sub(1)?;
            if !self.propagate(&mut node) {
                continue;
            }
            let Some(pair) = self.branch(&node) else {
                self.best = node.earliest;
                return Some(true);
            };
            let [a, b] = shop.rivals[pair];
            let as_in_best = self.best[a] < self.best[b];
            for (mut child, in_order) in [(node.clone(), !as_in_best), (node, as_in_best)] {
                child.in_order[pair] = Some(in_order);
                child.changed.push(a);
                pending.push(child);
            }
        }
        Some(false)
    }

    fn branch(&self, node: &Node) -> Option<usize> {
        let width = |it: usize| node.latest[it] - node.earliest[it] + 1;
        let open = (0..node.in_order.len()).filter(|&pair| node.in_order[pair].is_none());
        let scored = open.map(|pair| {
            let [a, b] = self.shop.rivals[pair];
            let conflicts = self.conflicts[a] + self.conflicts[b];
            (pair, width(a) + width(b), conflicts)
        });
        let least = scored.min_by(|x, y| (x.1 * y.2).cmp(&(y.1 * x.2)));
        least.map(|(pair, ..)| pair)
    }

    /// Narrows the windows, and orders the pairs that fit only one way. Says whether none is empty.
    fn propagate(&mut self, node: &mut Node) -> bool {
        let shop = self.shop;
        while let Some(operation) = node.changed.pop() {
            if node.earliest[operation] > node.latest[operation] {
                self.conflicts[operation] += 1;
                return false;
            }
            if let Some(next) = shop.next(operation) {
                node.put_before(shop, operation, next);
            }
            if operation % shop.machines != 0 {
                node.put_before(shop, operation - 1, operation);
            }
            for &pair in &self.pairs_of[operation] {
                let [a, b] = shop.rivals[pair];
                let fits =
                    |x: usize, y: usize| node.earliest[x] + shop.durations[x] <= node.latest[y];
                let forced = || (!fits(a, b) || !fits(b, a)).then(|| fits(a, b));
                node.in_order[pair] = node.in_order[pair].or_else(forced);
                match node.in_order[pair] {
                    Some(true) => node.put_before(shop, a, b),
                    Some(false) => node.put_before(shop, b, a),
                    None => {}
                }
            }
        }
        true
    }
}

impl Node {
    fn put_before(&mut self, shop: &Shop, first: usize, second: usize) {
        let time = shop.durations[first];
        if self.earliest[second] < self.earliest[first] + time {
            self.earliest[second] = self.earliest[first] + time;
            self.changed.push(second);
        }
        if self.latest[first] > self.latest[second] - time {
            self.latest[first] = self.latest[second] - time;
            self.changed.push(first);
        }
    }
}
