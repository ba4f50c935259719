//! Which vertex to expand next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use modecheck_model::Rational;

use super::graph::{Fate, Graph};

/// One pick in this many takes the oldest vertex, so that none waits for ever.
const FAIRNESS: usize = 16;

type Heap<K> = BinaryHeap<Reverse<(K, usize)>>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    /// Breadth first.
    Oldest,
    /// So that the first witness is likely to be the best.
    Cheapest,
    /// The cheapest and the greediest in turn.
    Mixed,
}

pub(super) struct Queue {
    order: Order,
    /// No vertex before this one is queued.
    oldest: usize,
    /// Cheap regions contain dearer ones, so taking them first saves work.
    cheapest: Heap<(Option<Rational>, usize)>,
    /// By the number of `U`s that are pending. That finds long tours sooner.
    greediest: Heap<(usize, Option<Rational>)>,
    picks: usize,
}

fn peek<K: Ord>(heap: &mut Heap<K>, graph: &Graph) -> Option<usize> {
    while let Some(&Reverse((_, vertex))) = heap.peek() {
        if matches!(graph.vertices[vertex].fate, Fate::Queued) {
            return Some(vertex);
        }
        heap.pop();
    }
    None
}

impl Queue {
    pub fn new(order: Order) -> Self {
        Self {
            order,
            oldest: 0,
            cheapest: Heap::new(),
            greediest: Heap::new(),
            picks: 0,
        }
    }

    pub fn push(&mut self, vertex: usize, cost: &Option<Rational>, pending: usize) {
        let tie = if cost.is_some() { pending } else { 0 };
        self.cheapest.push(Reverse(((cost.clone(), tie), vertex)));
        if self.order == Order::Mixed {
            self.greediest
                .push(Reverse(((pending, cost.clone()), vertex)));
        }
    }

    /// It stays in the queue until its fate changes.
    pub fn next(&mut self, graph: &Graph) -> Option<usize> {
        self.picks += 1;
        match self.picks % FAIRNESS {
            turn if turn == 0 || self.order == Order::Oldest => {
                let mut later = self.oldest..graph.vertices.len();
                self.oldest = later.find(|&it| matches!(graph.vertices[it].fate, Fate::Queued))?;
                Some(self.oldest)
            }
            turn if turn % 2 == 1 && self.order == Order::Mixed => peek(&mut self.greediest, graph),
            _ => peek(&mut self.cheapest, graph),
        }
    }
}
