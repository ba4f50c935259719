//! Which variable to decide next: the one that took part in the most recent conflicts (VSIDS).

use modecheck_model::{BoolVar, IndexVec};

const NOT_IN_HEAP: u32 = u32::MAX;
/// Each conflict makes all earlier ones count this much less.
const DECAY: f64 = 0.95;

/// When the solver decides a variable by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Branching {
    /// It is only ever implied, or decided by the caller. A learnt clause has its reason instead.
    #[default]
    Never,
    /// Once it has taken part in a conflict.
    OnceActive,
    /// Whenever it has no value.
    Always,
}

#[derive(Clone, Copy)]
struct Score {
    activity: f64,
    position: u32,
    branching: Branching,
    /// Its last value.
    phase: bool,
}

/// A heap of the variables that may be decided, the most active first.
pub(crate) struct Activities {
    scores: IndexVec<BoolVar, Score>,
    heap: Vec<(f64, BoolVar)>,
    increment: f64,
}

impl Activities {
    pub fn new() -> Self {
        Self {
            scores: IndexVec::new(),
            heap: Vec::new(),
            increment: 1.0,
        }
    }

    pub fn add_var(&mut self) {
        self.scores.push(Score {
            activity: 0.0,
            position: NOT_IN_HEAP,
            branching: Branching::Never,
            phase: false,
        });
    }

    pub fn allow(&mut self, var: BoolVar, branching: Branching) {
        self.scores[var].branching = branching;
        self.insert(var);
    }

    #[inline]
    pub fn is_auxiliary(&self, var: BoolVar) -> bool {
        self.scores[var].branching == Branching::Never
    }

    pub fn phase(&self, var: BoolVar) -> bool {
        self.scores[var].phase
    }

    /// Notes that the variable no longer has this value.
    #[inline]
    pub fn release(&mut self, var: BoolVar, value: bool) {
        self.scores[var].phase = value;
        self.insert(var);
    }

    #[inline]
    fn insert(&mut self, var: BoolVar) {
        let score = self.scores[var];
        if score.position == NOT_IN_HEAP && score.branching == Branching::Always {
            self.heap.push((score.activity, var));
            self.sift_up(self.heap.len() - 1);
        }
    }

    /// Raises the activity of a variable that has a value.
    #[inline]
    pub fn bump(&mut self, var: BoolVar) {
        let score = &mut self.scores[var];
        score.activity += self.increment;
        if score.branching == Branching::OnceActive {
            score.branching = Branching::Always;
        }
        if score.position != NOT_IN_HEAP {
            let position = score.position as usize;
            self.heap[position].0 = score.activity;
            self.sift_up(position);
        }
    }

    /// Makes later bumps count for more.
    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > 1e100 {
            self.increment *= 1e-100;
            self.scores.iter_mut().for_each(|it| it.activity *= 1e-100);
            self.heap.iter_mut().for_each(|it| it.0 *= 1e-100);
        }
    }

    /// Takes the most active variable that may be branched on and is still open.
    pub fn next(&mut self, is_open: impl Fn(BoolVar) -> bool) -> Option<BoolVar> {
        loop {
            let var = self.pop()?;
            if is_open(var) && self.scores[var].branching == Branching::Always {
                return Some(var);
            }
        }
    }

    fn pop(&mut self) -> Option<BoolVar> {
        let last = self.heap.pop()?;
        let top = self.heap.first().map_or(last.1, |top| top.1);
        if !self.heap.is_empty() {
            self.sift_down(last);
        }
        self.scores[top].position = NOT_IN_HEAP;
        Some(top)
    }

    #[inline]
    fn place(&mut self, position: usize, entry: (f64, BoolVar)) {
        self.heap[position] = entry;
        self.scores[entry.1].position = position as u32;
    }

    fn sift_up(&mut self, mut position: usize) {
        let entry = self.heap[position];
        while position > 0 && self.heap[(position - 1) / 2].0 < entry.0 {
            self.place(position, self.heap[(position - 1) / 2]);
            position = (position - 1) / 2;
        }
        self.place(position, entry);
    }

    /// Puts the entry in place of the top.
    fn sift_down(&mut self, entry: (f64, BoolVar)) {
        let mut position = 0;
        while let Some(&left) = self.heap.get(2 * position + 1) {
            let right = self.heap.get(2 * position + 2).copied().unwrap_or(left);
            let child = 2 * position + 1 + usize::from(right.0 > left.0);
            if self.heap[child].0 <= entry.0 {
                break;
            }
            self.place(position, self.heap[child]);
            position = child;
        }
        self.place(position, entry);
    }
}
