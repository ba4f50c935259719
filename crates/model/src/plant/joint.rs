//! Joint modes: which are allowed, all of them, and the heaviest.

use indexmap::IndexMap;
use indexmap::map::Entry;
use modecheck_planted::PlantedFault;
use rustc_hash::FxBuildHasher;

use super::modes_by_component;
use crate::{Constraint, Model, Rational, Row, Vector};

/// A mode of each component, in the order of the components. That of the modes outside any is last.
pub type JointMode = Vec<usize>;

/// The most modes in all the joint modes of a list together, and the most steps to find them.
/// Certificates rely on the limits of this file, so they may rise but never fall.
const MAX_LISTED: usize = 2_000_000;
const MAX_LISTING_STEPS: usize = 20_000_000;

/// The most steps in the search for the heaviest joint mode.
const MAX_WEIGHING_STEPS: usize = 4_000_000;

/// The joint modes are too many for what was asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the components have too many joint modes to list")]
pub struct TooMany;

/// The joint modes that some limits allow.
#[derive(Clone, Debug)]
pub struct JointModes {
    /// The modes of each component.
    pub components: Vec<Vec<usize>>,
    /// Rows over the modes, in whole numbers. No weight is negative.
    pub limits: Vec<Row>,
    /// For each mode, its component.
    pub component_of: Vec<usize>,
    /// For each mode, its weight in each limit.
    pub loads: Vec<Vec<(usize, Rational)>>,
}

/// A way to pick the modes of the first components.
struct Pick {
    weight: Rational,
    mode: usize,
    /// The position of the pick that it extends, among those of the component before.
    earlier: usize,
}

impl JointModes {
    /// Those of the model.
    pub fn of(model: &Model) -> Self {
        let components = modes_by_component(model);
        let mut component_of = vec![0; model.modes.len()];
        for (component, modes) in components.iter().enumerate() {
            (modes.iter()).for_each(|&mode| component_of[mode] = component);
        }
        let mut this = Self {
            components,
            limits: Vec::new(),
            component_of,
            loads: vec![Vec::new(); model.modes.len()],
        };
        let rows = model.limits.iter().flat_map(Constraint::rows);
        rows.for_each(|row| this.limit(&row));
        this
    }

    /// Adds a limit. One mode of each component runs, so each component's least weight can be moved
    /// to the bound. The sum is then a multiple of the weights' divisor, and the bound is rounded to one.
    pub fn limit(&mut self, row: &Row) {
        let touched = row.normal.support().map(|mode| self.component_of[mode]);
        let mut touched = Vec::from_iter(touched);
        touched.sort_unstable();
        touched.dedup();
        let (mut weights, mut bound) = (Vec::new(), row.bound.clone());
        for modes in touched.into_iter().map(|it| &self.components[it]) {
            let own = modes.iter().map(|&mode| (mode, row.normal.get(mode)));
            let least = own.clone().map(|it| it.1).min().cloned();
            let least = least.unwrap_or_default();
            weights.extend(own.map(|(mode, weight)| (mode, weight - &least)));
            bound -= least;
        }
        let normal = weights.into();
        let row = Row { normal, bound };
        let mut row = row.primitive().unwrap_or(row);
        row.bound = match PlantedFault::LimitRoundedUp.is_on() {
            true => row.bound.ceil(),
            false => row.bound.floor(),
        };
        for (mode, weight) in &row.normal {
            self.loads[*mode].push((self.limits.len(), weight.clone()));
        }
        self.limits.push(row);
    }

    /// Whether it has one mode of each component, in their order.
    pub fn is_joint_mode(&self, modes: &[usize]) -> bool {
        let components = modes.iter().map(|&mode| self.component_of.get(mode));
        modes.len() == self.components.len()
            && components.enumerate().all(|(at, own)| own == Some(&at))
    }

    /// Whether a joint mode meets every limit.
    pub fn allows(&self, modes: &[usize]) -> bool {
        let mut room = self.room();
        (modes.iter()).for_each(|&mode| self.take(mode, &mut room));
        !room.iter().any(Rational::is_negative)
    }

    /// The bound of each limit.
    pub fn room(&self) -> Vec<Rational> {
        self.limits.iter().map(|it| it.bound.clone()).collect()
    }

    /// Takes a mode's weights from what is left of the bounds.
    pub fn take(&self, mode: usize, room: &mut [Rational]) {
        (self.loads[mode].iter()).for_each(|(limit, weight)| room[*limit] -= weight);
    }

    /// The reverse of [`Self::take`].
    pub fn give_back(&self, mode: usize, room: &mut [Rational]) {
        (self.loads[mode].iter()).for_each(|(limit, weight)| room[*limit] += weight);
    }

    fn has_none(&self) -> bool {
        self.components.iter().any(Vec::is_empty)
            || self.limits.iter().any(|it| it.bound.is_negative())
    }

    /// All of them, in lexicographic order.
    pub fn list(&self) -> Result<Vec<JointMode>, TooMany> {
        let (mut all, mut room) = (Vec::new(), self.room());
        if self.has_none() {
            return Ok(all);
        }
        // The positions of the modes that are taken, and that of the next one to try.
        let (mut taken, mut next) = (Vec::new(), 0);
        for _ in 0..MAX_LISTING_STEPS {
            if taken.len() == self.components.len() {
                let modes = self.components.iter().zip(&taken);
                all.push(modes.map(|(modes, &at)| modes[at]).collect());
                if all.len() * taken.len() > MAX_LISTED {
                    break;
                }
            } else if let Some(&mode) = self.components[taken.len()].get(next) {
                next += 1;
                if (self.loads[mode].iter()).all(|(limit, weight)| *weight <= room[*limit]) {
                    self.take(mode, &mut room);
                    taken.push(std::mem::take(&mut next) - 1);
                }
                continue;
            }
            let Some(last): Option<usize> = taken.pop() else {
                return Ok(all);
            };
            self.give_back(self.components[taken.len()][last], &mut room);
            next = last + 1;
        }
        Err(TooMany)
    }

    /// The one whose modes have the greatest sum of weights, with that sum, unless there is none.
    ///
    /// It goes through the components, and keeps the best pick for each load on the limits that
    /// later components have a weight in.
    pub fn heaviest(&self, weights: &Vector) -> Result<Option<(Rational, JointMode)>, TooMany> {
        if self.has_none() {
            return Ok(None);
        }
        let last_of = |it: &Row| it.normal.support().map(|it| self.component_of[it]).max();
        let last = Vec::from_iter(self.limits.iter().map(last_of));
        let (mut loads, mut best) = (vec![Vector::default()], vec![Rational::ZERO]);
        let (mut trail, mut steps) = (Vec::new(), 0);
        for (component, modes) in self.components.iter().enumerate() {
            let mut by_load = IndexMap::<Vector, Pick, FxBuildHasher>::default();
            for (earlier, load) in loads.iter().enumerate() {
                for &mode in modes {
                    let load =
                        Vector::from_iter(load.into_iter().chain(&self.loads[mode]).cloned());
                    steps += 1 + load.entries().len();
                    if steps > MAX_WEIGHING_STEPS {
                        return Err(TooMany);
                    }
                    if (load.into_iter()).any(|(limit, it)| *it > self.limits[*limit].bound) {
                        continue;
                    }
                    let open = load.into_iter().filter(|it| last[it.0] > Some(component));
                    let weight = &best[earlier] + weights.get(mode);
                    let pick = Pick {
                        weight,
                        mode,
                        earlier,
                    };
                    match by_load.entry(open.cloned().collect()) {
                        Entry::Occupied(it) if it.get().weight >= pick.weight => {}
                        entry => _ = entry.insert_entry(pick),
                    }
                }
            }
            let picks: Vec<Pick>;
            (loads, picks) = undominated(by_load.into_iter().collect())
                .into_iter()
                .unzip();
            best = picks.iter().map(|it| it.weight.clone()).collect();
            trail.push(Vec::from_iter(picks.iter().map(|it| (it.mode, it.earlier))));
        }
        // No limit is open after the last component, so at most one pick is left.
        Ok(best.pop().map(|weight| {
            let (mut modes, mut position) = (Vec::new(), 0);
            for picks in trail.iter().rev() {
                modes.push(picks[position].0);
                position = picks[position].1;
            }
            modes.reverse();
            (weight, modes)
        }))
    }
}

/// Leaves out picks for which another weighs as much and loads no limit more. With one limit it finds them all.
fn undominated(mut picks: Vec<(Vector, Pick)>) -> Vec<(Vector, Pick)> {
    picks.sort_by(|a, b| a.0.entries().cmp(b.0.entries()));
    picks.dedup_by(|(load, pick), (lighter, kept)| {
        kept.weight >= pick.weight
            && (lighter.entries().iter()).all(|(limit, it)| it <= load.get(*limit))
    });
    picks
}
