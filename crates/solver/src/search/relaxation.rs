//! The LP that guides and prunes the search: each waypoint has the time that each mode has run
//! so far, and only the order known so far is imposed.
//!
//! It starts empty and takes in a row only once a solution breaks it. So a waypoint has columns
//! only for the modes that matter to it, and two waypoints are compared only on the modes that
//! matter to both. Waypoints that have nothing to do with each other are never branched on.
//!
//! A strict row is asked to have a small margin. A ray that refutes only the margin, and not the
//! row, shows how much smaller the margin must be.

use modecheck_lp::{Bounds, Feasibility, Lp, Optimum, Session, Terms, Var};
use modecheck_model::certificate::Combination;
use modecheck_model::{Rational, Vector};
use rustc_hash::FxHashMap;

use super::context::{Context, Reason};
use crate::SolveError;
use crate::geometry::Geometry;
use crate::limits::Limits;
use crate::schedule::power_of_two_below;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    /// Of a waypoint and a mode.
    Time(usize, usize),
    /// Of a waypoint and a row.
    Slack(usize, usize),
    /// The time that a mode runs from one waypoint to another: `(earlier, later, mode)`.
    Gap(usize, usize, usize),
}

/// Two waypoints, and the modes that both have columns for.
pub(super) struct Pair {
    pub waypoints: [usize; 2],
    pub shared: Vec<(usize, [Var; 2])>,
}

/// A combination that proves something in the context, and the levels that it rests on.
pub(super) struct Proof {
    pub combination: Combination,
    pub reason: Reason,
}

pub(super) struct Relaxation<'a> {
    geometry: &'a Geometry<'a>,
    pub limits: Limits<'a, Atom>,
    numbers: FxHashMap<Atom, usize>,
    /// By waypoint, the column of each mode that has one.
    pub columns: Vec<FxHashMap<usize, Var>>,
    /// By mode, the waypoints that have a column for it.
    holders: Vec<Vec<usize>>,
    pub pairs: Vec<Pair>,
    pair_numbers: FxHashMap<[usize; 2], usize>,
    /// The limits that are switched on, by the highest level of their reason.
    trail: Vec<Vec<usize>>,
    reasons: Vec<Reason>,
    /// By limit, whether it was last switched on as a strict row.
    is_strict: Vec<bool>,
    margin: Rational,
}

impl<'a> Relaxation<'a> {
    pub fn new(geometry: &'a Geometry<'a>, waypoints: usize, session: &'a Session) -> Self {
        Self {
            geometry,
            limits: Limits::new(Lp::new(session)),
            numbers: FxHashMap::default(),
            columns: vec![FxHashMap::default(); waypoints],
            holders: vec![Vec::new(); geometry.modes()],
            pairs: Vec::new(),
            pair_numbers: FxHashMap::default(),
            trail: Vec::new(),
            reasons: Vec::new(),
            is_strict: Vec::new(),
            // Without rays, nothing would show that a margin is too wide.
            margin: Rational::new(session.backend().is_exact().into(), 16),
        }
    }

    fn column(&mut self, waypoint: usize, mode: usize) -> Var {
        if let Some(&column) = self.columns[waypoint].get(&mode) {
            return column;
        }
        let column = self.limits.lp.add_var(Bounds::FREE);
        self.limits.add(
            vec![(column, (-1).into())],
            Some(Rational::ZERO),
            Atom::Time(waypoint, mode),
        );
        self.columns[waypoint].insert(mode, column);
        for &other in &self.holders[mode] {
            let mut sides = [(other, self.columns[other][&mode]), (waypoint, column)];
            sides.sort();
            let waypoints = sides.map(|side| side.0);
            let pair = *self.pair_numbers.entry(waypoints).or_insert_with(|| {
                self.pairs.push(Pair {
                    waypoints,
                    shared: Vec::new(),
                });
                self.pairs.len() - 1
            });
            self.pairs[pair]
                .shared
                .push((mode, sides.map(|side| side.1)));
        }
        self.holders[mode].push(waypoint);
        column
    }

    /// The weighted times of a waypoint. Those of waypoint 0 are all zero.
    fn terms(&mut self, waypoint: usize, weights: &Vector) -> Terms {
        let weights = weights.into_iter().filter(|_| waypoint != 0);
        weights
            .map(|(mode, weight)| (self.column(waypoint, *mode), weight.clone()))
            .collect()
    }

    pub fn has(&self, atom: Atom) -> bool {
        self.numbers.contains_key(&atom)
    }

    /// Makes an atom part of the LP. It is switched on whenever the context implies it.
    pub fn admit(&mut self, atom: Atom) -> usize {
        if let Some(&number) = self.numbers.get(&atom) {
            return number;
        }
        let terms = match atom {
            Atom::Slack(waypoint, row) => self.terms(waypoint, self.geometry.rates(row)),
            Atom::Gap(earlier, later, mode) => {
                let unit = Vector::unit(mode);
                [self.terms(earlier, &unit), self.terms(later, &-&unit)].concat()
            }
            Atom::Time(..) => unreachable!("times come with their columns"),
        };
        let number = self.limits.add(terms, None, atom);
        *self.numbers.entry(atom).or_insert(number)
    }

    /// Switches off what rests on a level above `level`.
    pub fn return_to(&mut self, level: usize) {
        for limit in self
            .trail
            .drain(self.trail.len().min(level + 1)..)
            .flatten()
        {
            self.limits.set(limit, None);
        }
    }

    /// Switches on each admitted atom that the context implies.
    pub fn follow(&mut self, context: &Context) {
        self.reasons.resize(self.limits.len(), Reason::new());
        self.is_strict.resize(self.limits.len(), false);
        self.trail.resize(context.level() + 1, Vec::new());
        for limit in 0..self.limits.len() {
            if self.limits.bound(limit).is_some() {
                continue;
            }
            let mut reason = Reason::new();
            let bound = match *self.limits.atom(limit) {
                Atom::Slack(waypoint, row) => {
                    let Some(fact) = context.source_of_row(waypoint, row) else {
                        continue;
                    };
                    let strict = context.source_of_strict_row(waypoint, row);
                    context.explain_fact(strict.unwrap_or(fact), waypoint, waypoint, &mut reason);
                    self.is_strict[limit] = strict.is_some();
                    self.slack_bound(limit, row)
                }
                Atom::Gap(earlier, later, mode) => {
                    match context.domination(earlier, later, mode) {
                        Some(level) => reason.grow_and_insert(level),
                        None if context.precedes(earlier, later) => {
                            context.explain_order(earlier, later, &mut reason)
                        }
                        None => continue,
                    }
                    Rational::ZERO
                }
                Atom::Time(..) => continue,
            };
            self.limits.set(limit, Some(bound));
            self.trail[reason.maximum().unwrap_or(0)].push(limit);
            self.reasons[limit] = reason;
        }
    }

    /// How much of the row's slack at the start its limit lets a waypoint use up.
    fn slack_bound(&self, limit: usize, row: usize) -> Rational {
        match self.is_strict[limit] {
            true => self.geometry.start_slack(row) - &self.margin,
            false => self.geometry.start_slack(row),
        }
    }

    /// Solves roughly, or with `confirm` exactly. A refutation is exact in any case.
    pub fn refute(
        &mut self,
        context: &Context,
        confirm: bool,
    ) -> Result<Option<Proof>, SolveError> {
        loop {
            self.follow(context);
            let lp = &mut self.limits.lp;
            let Feasibility::Infeasible(why) = if confirm { lp.solve() } else { lp.estimate() }?
            else {
                return Ok(None);
            };
            if let Some(proof) = self.proof(context, self.limits.conflict(why)) {
                return Ok(Some(proof));
            }
        }
    }

    /// Whether these gaps, which the context implies, must all be zero. If nothing is feasible at
    /// all, the proof of that is the error.
    pub fn close_gaps(
        &mut self,
        context: &Context,
        gaps: &[Atom],
    ) -> Result<Result<Option<Proof>, Proof>, SolveError> {
        let gaps: Vec<usize> = gaps.iter().map(|&gap| self.admit(gap)).collect();
        self.follow(context);
        let objective: Terms = gaps
            .iter()
            .map(|&gap| self.limits.form(gap))
            .map(|(var, sign)| (var, -sign))
            .collect();
        Ok(match self.limits.lp.maximize(&objective)? {
            Optimum::Infeasible(why) => self
                .proof(context, self.limits.conflict(why))
                .map_or(Ok(None), Err),
            Optimum::Attained { value, dual } if !value.is_positive() => {
                let own = gaps.iter().map(|&gap| (gap, Rational::ONE));
                let multipliers = dual.map(|dual| {
                    self.limits
                        .multipliers(dual)
                        .into_iter()
                        .chain(own)
                        .collect()
                });
                Ok(self.proof(context, multipliers))
            }
            _ => Ok(None),
        })
    }

    /// If this sum of limits needs the margin to be at most 0, narrows the margin until it is not.
    fn narrow_margin(&mut self, multipliers: &[(usize, Rational)]) -> bool {
        let strict = multipliers
            .iter()
            .filter(|(limit, _)| self.is_strict[*limit]);
        let weight: Rational = strict.map(|(_, multiplier)| multiplier).sum();
        if weight.is_zero() {
            return false;
        }
        let constant = |(limit, multiplier): &(usize, Rational)| match *self.limits.atom(*limit) {
            Atom::Slack(_, row) => self.geometry.start_slack(row) * multiplier,
            _ => Rational::ZERO,
        };
        let room = multipliers.iter().map(constant).sum::<Rational>() / weight;
        if !room.is_positive() {
            return false;
        }
        // A power of two keeps the LP's numbers short.
        self.margin = power_of_two_below(&(room / Rational::from(4)));
        for limit in (0..self.is_strict.len()).filter(|&limit| self.is_strict[limit]) {
            if let (Atom::Slack(_, row), Some(_)) =
                (self.limits.atom(limit), self.limits.bound(limit))
            {
                self.limits.set(limit, Some(self.slack_bound(limit, *row)));
            }
        }
        true
    }

    /// What these multipliers prove, unless that is only that the margin was too wide.
    fn proof(
        &mut self,
        context: &Context,
        multipliers: Option<Vec<(usize, Rational)>>,
    ) -> Option<Proof> {
        let mut proof = Proof {
            combination: Combination::default(),
            reason: Reason::new(),
        };
        let Some(multipliers) = multipliers else {
            proof.reason = context.all_levels();
            return Some(proof);
        };
        if self.narrow_margin(&multipliers) {
            return None;
        }
        for (limit, multiplier) in multipliers {
            match *self.limits.atom(limit) {
                Atom::Slack(waypoint, row) => {
                    proof.combination.slacks.push((waypoint, row, multiplier))
                }
                Atom::Gap(earlier, later, mode) => proof
                    .combination
                    .gaps
                    .push((earlier, later, mode, multiplier)),
                Atom::Time(..) => continue,
            }
            proof.reason.union_with(&self.reasons[limit]);
        }
        Some(proof)
    }
}
