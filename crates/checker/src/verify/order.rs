//! The preorder `≼` on the visited waypoints.

use modecheck_model::{IndexVec, WaypointId};
use rustc_hash::FxHashMap;

/// A transitive closure that can be taken back.
pub(super) struct Order {
    /// For each waypoint, those `≼` it, as a sparse bit set.
    before: IndexVec<WaypointId, FxHashMap<usize, u64>>,
    /// Each waypoint whose set has grown, oldest first, with the word and its new bits.
    trail: Vec<(WaypointId, (usize, u64))>,
}

impl Order {
    pub fn new(waypoints: usize) -> Self {
        let itself = |n: usize| FxHashMap::from_iter([(n / 64, 1 << (n % 64))]);
        Self {
            before: (0..waypoints).map(itself).collect(),
            trail: Vec::new(),
        }
    }

    /// Whether `v ≼ w`.
    pub fn le(&self, v: WaypointId, w: WaypointId) -> bool {
        let word = self.before[w].get(&(v.index() / 64));
        word.is_some_and(|bits| bits >> (v.index() % 64) & 1 == 1)
    }

    /// Adds `v ≼ w`. Every waypoint that comes after `w`, and `w` itself, must be `among` these.
    pub fn add(&mut self, v: WaypointId, w: WaypointId, among: &[WaypointId]) {
        if self.le(v, w) {
            return;
        }
        let earlier = self.before[v].clone();
        for &later in among {
            if self.le(w, later) && !self.le(v, later) {
                for (&word, &bits) in &earlier {
                    let known = self.before[later].entry(word).or_default();
                    self.trail.push((later, (word, bits & !*known)));
                    *known |= bits;
                }
            }
        }
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (waypoint, (word, bits)) in self.trail.drain(mark..) {
            *self.before[waypoint].entry(word).or_default() &= !bits;
        }
    }
}
