//! The automaton of a formula, built as it is explored. Its states are instants, and its moves
//! are open intervals, each inside one convex cell.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::cells::{Cell, Splitter};
use super::normal::{Id, Normal};
use super::unfold::{Demands, Phase, unfold};
use super::work::{Stop, Work};

pub(super) struct State {
    pub demands: Demands,
    /// The literals among the demands.
    pub hull: Rc<Cell>,
    /// Whether every `U` that it postpones can come up again, so that a loop may pass through it.
    pub can_recur: bool,
    moves: Option<Rc<[Move]>>,
}

impl State {
    /// Whether nothing is asked of the future.
    pub fn is_final(&self) -> bool {
        self.demands.during.is_empty() && self.demands.next.is_empty()
    }
}

/// Where the two ends of an interval lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Passage {
    /// Both in its cell.
    Within,
    /// The first may lie on a strict row of the cell. One mode leads away from there.
    Enter,
    /// The last may lie on a strict row of the cell. One mode leads there.
    Leave,
}

pub(super) struct Move {
    /// What the first instant must meet besides.
    pub start: Rc<Cell>,
    pub cell: Rc<Cell>,
    pub passage: Passage,
    /// The states that the last instant may be in.
    pub targets: Rc<[usize]>,
}

pub(super) struct Tableau<'a> {
    normal: &'a Normal,
    work: &'a Work<'a>,
    everything: Cell,
    renewable: Vec<bool>,
    pub states: Vec<State>,
    numbers: FxHashMap<Demands, usize>,
    unfolded: FxHashMap<BTreeSet<Id>, Rc<[usize]>>,
    cells: FxHashMap<Vec<Id>, Rc<[Rc<Cell>]>>,
}

impl<'a> Tableau<'a> {
    pub fn new(normal: &'a Normal, dimension: usize, work: &'a Work) -> Self {
        Self {
            normal,
            work,
            everything: Cell::everything(dimension),
            renewable: normal.renewable(),
            states: Vec::new(),
            numbers: FxHashMap::default(),
            unfolded: FxHashMap::default(),
            cells: FxHashMap::default(),
        }
    }

    pub fn initial_states(&mut self, formula: Id) -> Result<Rc<[usize]>, Stop> {
        self.states_for(&BTreeSet::from([formula]))
    }

    /// The cells in which a state's instant may lie.
    pub fn cells_of(&mut self, state: usize) -> Result<Rc<[Rc<Cell>]>, Stop> {
        self.cells(Vec::from_iter(self.states[state].demands.holds.clone()))
    }

    fn cells(&mut self, conjuncts: Vec<Id>) -> Result<Rc<[Rc<Cell>]>, Stop> {
        if !self.cells.contains_key(&conjuncts) {
            let (normal, work) = (self.normal, self.work);
            let cells = Splitter { normal, work }.cells(&self.everything, &conjuncts)?;
            self.cells.insert(conjuncts.clone(), cells.into());
        }
        Ok(self.cells[&conjuncts].clone())
    }

    fn unfold(
        &self,
        phase: Phase,
        obligations: &BTreeSet<Id>,
        next: &BTreeSet<Id>,
    ) -> Result<Vec<Demands>, Stop> {
        let space = self.everything.shape();
        unfold(self.normal, phase, obligations, next, space, self.work)
    }

    fn states_for(&mut self, obligations: &BTreeSet<Id>) -> Result<Rc<[usize]>, Stop> {
        if !self.unfolded.contains_key(obligations) {
            let mut states = Vec::new();
            for demands in self.unfold(Phase::Instant, obligations, &BTreeSet::new())? {
                states.extend(self.state(demands)?);
            }
            self.unfolded.insert(obligations.clone(), states.into());
        }
        Ok(self.unfolded[obligations].clone())
    }

    /// `None` if its literals contradict one another.
    fn state(&mut self, demands: Demands) -> Result<Option<usize>, Stop> {
        if let Some(&state) = self.numbers.get(&demands) {
            return Ok(Some(state));
        }
        let holds = demands.holds.iter().copied();
        let literals = holds.filter(|&id| self.normal.literal(id).is_some());
        let Some(hull) = self.cells(literals.collect())?.first().cloned() else {
            return Ok(None);
        };
        self.numbers.insert(demands.clone(), self.states.len());
        self.states.push(State {
            can_recur: demands.next.iter().all(|&until| self.renewable[until]),
            demands,
            hull,
            moves: None,
        });
        Ok(Some(self.states.len() - 1))
    }

    pub fn moves(&mut self, state: usize) -> Result<Rc<[Move]>, Stop> {
        if let Some(moves) = &self.states[state].moves {
            return Ok(moves.clone());
        }
        let Demands { during, next, .. } = &self.states[state].demands;
        let mut moves = Vec::new();
        for interval in self.unfold(Phase::Interval, during, next)? {
            self.add_moves(state, &interval, &mut moves)?;
        }
        Ok(self.states[state].moves.insert(moves.into()).clone())
    }

    fn add_moves(
        &mut self,
        state: usize,
        interval: &Demands,
        moves: &mut Vec<Move>,
    ) -> Result<(), Stop> {
        let cells = self.cells(interval.holds.iter().copied().collect())?;
        if cells.is_empty() {
            return Ok(());
        }
        let targets = self.states_for(&interval.next)?;
        // The state's literals are met already, and the cell ensures what the interval also demands.
        let holds = &self.states[state].demands.holds;
        let rest = holds.difference(&interval.holds).copied();
        let rest = rest.filter(|&id| self.normal.literal(id).is_none());
        let starts = self.cells(rest.collect())?;
        let entries = if self.may_touch_boundary(interval, state) {
            self.cells_of(state)?
        } else {
            Rc::default()
        };
        for cell in cells.iter() {
            let exits = self.exits(interval, cell, &targets)?;
            let mut add = |starts: &[Rc<Cell>], passage, targets: &Rc<[usize]>| {
                let starts = starts.iter().filter(|_| !targets.is_empty());
                moves.extend(starts.map(|start| Move {
                    start: start.clone(),
                    cell: cell.clone(),
                    passage,
                    targets: targets.clone(),
                }));
            };
            add(&starts, Passage::Within, &targets);
            add(&starts, Passage::Leave, &exits);
            if !cell.strict.is_empty() {
                add(&entries, Passage::Enter, &targets);
            }
            self.work.spend(1 + starts.len() + entries.len())?;
        }
        Ok(())
    }

    /// The targets that may be met on a strict row of the cell.
    fn exits(
        &self,
        interval: &Demands,
        cell: &Cell,
        targets: &[usize],
    ) -> Result<Rc<[usize]>, Stop> {
        let mut exits = Vec::new();
        for &target in targets {
            let hull = &self.states[target].hull.region;
            if self.may_touch_boundary(interval, target)
                && let Some(part) = hull.meet(&cell.shape().closure(), self.work)?
                && !part.is_inside(cell.shape(), self.work)?
            {
                exits.push(target);
            }
        }
        Ok(exits.into())
    }

    /// Whether an instant next to the interval can lie on a strict row of the interval's cell. It
    /// cannot if each conjunct is closed, or is open and is demanded of the instant too.
    fn may_touch_boundary(&self, interval: &Demands, state: usize) -> bool {
        let instant = &self.states[state].demands.holds;
        interval.holds.iter().any(|&id| {
            self.normal.contents[id].strict && !(self.normal.is_open(id) && instant.contains(&id))
        })
    }
}
