//! The LP that guides and prunes the search: each waypoint has the time that each mode has run
//! so far, and only the order known so far is imposed.
//!
//! It starts empty, and adds a row as a cut once a solution violates it. So a waypoint has columns
//! only for the modes that matter to it, and two waypoints are compared only on the modes that
//! matter to both. Waypoints that have nothing to do with each other are never branched on.
//!
//! A strict row is asked to have a small margin. A ray that refutes only the margin, and not the
//! row, shows how much smaller the margin must be.

use modecheck_lp::{Bounds, Feasibility, Lp, Optimum, Session, Terms, Var};
use modecheck_model::certificate::{Combination, Gap, GapTerm, RowTerm};
use modecheck_model::{IndexVec, ModeId, ModeVector, Rational, RowId, WaypointId, index_vec};
use rustc_hash::FxHashMap;

use super::context::{Context, Reason};
use crate::Solved;
use crate::geometry::Geometry;
use crate::inequalities::Inequalities;
use crate::schedule::power_of_two_below;

/// An inequality of the LP, named by the quantity that it keeps from being negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cut {
    /// How long the mode has run at the waypoint.
    Time(WaypointId, ModeId),
    /// The row's slack at the waypoint.
    Slack(WaypointId, RowId),
    Gap(Gap),
}

/// Two waypoints, and the modes that both have columns for.
pub(super) struct Pair {
    pub waypoints: [WaypointId; 2],
    pub shared: Vec<(ModeId, [Var; 2])>,
}

/// A combination that proves something in the context, and the levels that it rests on.
#[derive(Default)]
pub(super) struct FarkasProof {
    pub combination: Combination,
    pub reason: Reason,
}

pub(super) struct Relaxation<'a> {
    geometry: &'a Geometry<'a>,
    session: &'a Session,
    pub cuts: Inequalities<'a, Cut>,
    numbers: FxHashMap<Cut, usize>,
    /// By waypoint, the column of each mode that has one.
    pub columns: IndexVec<WaypointId, FxHashMap<ModeId, Var>>,
    /// By mode, the waypoints that have a column for it.
    holders: IndexVec<ModeId, Vec<WaypointId>>,
    pub pairs: Vec<Pair>,
    pair_numbers: FxHashMap<[WaypointId; 2], usize>,
    /// The cuts that are switched on, by the highest level of their reason.
    trail: Vec<Vec<usize>>,
    reasons: Vec<Reason>,
    /// By cut, whether it was last switched on as a strict row.
    is_strict: Vec<bool>,
    margin: Rational,
}

impl<'a> Relaxation<'a> {
    pub fn new(geometry: &'a Geometry<'a>, waypoints: usize, session: &'a Session) -> Self {
        Self {
            geometry,
            session,
            cuts: Inequalities::new(Lp::new(session)),
            numbers: FxHashMap::default(),
            columns: index_vec![FxHashMap::default(); waypoints],
            holders: index_vec![Vec::new(); geometry.mode_count()],
            pairs: Vec::new(),
            pair_numbers: FxHashMap::default(),
            trail: Vec::new(),
            reasons: Vec::new(),
            is_strict: Vec::new(),
            // Without rays, nothing would show that a margin is too wide.
            margin: Rational::new(session.backend().is_exact().into(), 16),
        }
    }

    fn column(&mut self, waypoint: WaypointId, mode: ModeId) -> Var {
        if let Some(&column) = self.columns[waypoint].get(&mode) {
            return column;
        }
        let column = self.cuts.lp.add_var(Bounds::FREE);
        let (terms, time) = (vec![(column, (-1).into())], Cut::Time(waypoint, mode));
        self.cuts.add(terms, Some(Rational::ZERO), time);
        self.columns[waypoint].insert(mode, column);
        for &other in &self.holders[mode] {
            let mut sides = [(other, self.columns[other][&mode]), (waypoint, column)];
            sides.sort();
            let waypoints = sides.map(|side| side.0);
            let pair = *self.pair_numbers.entry(waypoints).or_insert_with(|| {
                let shared = Vec::new();
                self.pairs.push(Pair { waypoints, shared });
                self.pairs.len() - 1
            });
            let columns = sides.map(|side| side.1);
            self.pairs[pair].shared.push((mode, columns));
        }
        self.holders[mode].push(waypoint);
        column
    }

    /// The weighted times of a waypoint. Those of waypoint 0 are all zero.
    fn terms(&mut self, waypoint: WaypointId, weights: &ModeVector) -> Terms {
        let weights = weights
            .into_iter()
            .filter(|_| waypoint != WaypointId::START);
        Terms::from_iter(weights.map(|(mode, it)| (self.column(waypoint, *mode), it.clone())))
    }

    pub fn has(&self, cut: Cut) -> bool {
        self.numbers.contains_key(&cut)
    }

    /// Makes a cut part of the LP. It is switched on whenever the context implies it.
    pub fn admit(&mut self, cut: Cut) -> usize {
        if let Some(&number) = self.numbers.get(&cut) {
            return number;
        }
        let terms = match cut {
            Cut::Slack(waypoint, row) => self.terms(waypoint, self.geometry.rates(row)),
            Cut::Gap(Gap { from, to, mode }) => {
                let unit = ModeVector::unit(mode);
                [self.terms(from, &unit), self.terms(to, &-&unit)].concat()
            }
            Cut::Time(..) => unreachable!("times come with their columns"),
        };
        let number = self.cuts.add(terms, None, cut);
        *self.numbers.entry(cut).or_insert(number)
    }

    /// Switches off what rests on a level above `level`.
    pub fn return_to(&mut self, level: usize) {
        let kept = self.trail.len().min(level + 1);
        for number in self.trail.drain(kept..).flatten() {
            self.cuts.set(number, None);
        }
    }

    /// Switches on each admitted cut that the context implies.
    pub fn follow(&mut self, context: &Context) -> Solved {
        self.reasons.resize(self.cuts.len(), Reason::new());
        self.is_strict.resize(self.cuts.len(), false);
        self.trail.resize(context.level() + 1, Vec::new());
        for number in 0..self.cuts.len() {
            if self.cuts.bound(number).is_some() {
                continue;
            }
            let mut reason = Reason::new();
            let bound = match *self.cuts.label(number) {
                Cut::Slack(waypoint, row) => {
                    let Some(fact) = context.source_of_row(waypoint, row) else {
                        continue;
                    };
                    let strict = context.source_of_strict_row(waypoint, row);
                    context.explain_fact(strict.unwrap_or(fact), waypoint, waypoint, &mut reason);
                    self.is_strict[number] = strict.is_some();
                    self.slack_bound(number, row)
                }
                Cut::Gap(gap @ Gap { from, to, .. }) => {
                    match context.domination(gap) {
                        Some(level) => reason.grow_and_insert(level),
                        None if context.precedes(from, to) => {
                            context.explain_order(from, to, &mut reason)
                        }
                        None => continue,
                    }
                    Rational::ZERO
                }
                Cut::Time(..) => continue,
            };
            self.cuts.set(number, Some(bound));
            self.trail[reason.maximum().unwrap_or(0)].push(number);
            self.reasons[number] = reason;
            self.session.check_time()?;
        }
        Ok(())
    }

    /// How much of the row's slack at the start its cut lets a waypoint use up.
    fn slack_bound(&self, number: usize, row: RowId) -> Rational {
        match self.is_strict[number] {
            true => self.geometry.start_slack(row) - &self.margin,
            false => self.geometry.start_slack(row),
        }
    }

    /// Solves roughly, or with `confirm` exactly. A refutation is exact in any case.
    pub fn refute(&mut self, context: &Context, confirm: bool) -> Solved<Option<FarkasProof>> {
        loop {
            self.follow(context)?;
            let lp = &mut self.cuts.lp;
            let Feasibility::Infeasible(why) = if confirm { lp.solve() } else { lp.estimate() }?
            else {
                return Ok(None);
            };
            if let Some(proof) = self.proof(context, self.cuts.conflict(why)) {
                return Ok(Some(proof));
            }
        }
    }

    /// Whether these gaps, which the context implies, must all be zero. If nothing is feasible at
    /// all, the proof of that is the error.
    pub fn close_gaps(
        &mut self,
        context: &Context,
        gaps: &[Cut],
    ) -> Solved<Result<Option<FarkasProof>, FarkasProof>> {
        let gaps: Vec<usize> = gaps.iter().map(|&gap| self.admit(gap)).collect();
        self.follow(context)?;
        let forms = gaps.iter().map(|&gap| self.cuts.form(gap));
        let objective = Terms::from_iter(forms.map(|(var, sign)| (var, -sign)));
        Ok(match self.cuts.lp.maximize(&objective)? {
            Optimum::Infeasible(why) => {
                (self.proof(context, self.cuts.conflict(why))).map_or(Ok(None), Err)
            }
            Optimum::Attained { value, dual } if !value.is_positive() => {
                let own = gaps.iter().map(|&gap| (gap, Rational::ONE));
                let mut multipliers = dual.map(|dual| self.cuts.multipliers(dual));
                multipliers.iter_mut().for_each(|it| it.extend(own.clone()));
                Ok(self.proof(context, multipliers))
            }
            _ => Ok(None),
        })
    }

    /// If this sum is a contradiction only because of the margin, narrows the margin and says so.
    fn narrow_margin(&mut self, multipliers: &[(usize, Rational)]) -> bool {
        let strict = multipliers.iter().filter(|it| self.is_strict[it.0]);
        let weight: Rational = strict.map(|(_, multiplier)| multiplier).sum();
        if weight.is_zero() {
            return false;
        }
        let constant = |(number, multiplier): &(usize, Rational)| match *self.cuts.label(*number) {
            Cut::Slack(_, row) => self.geometry.start_slack(row) * multiplier,
            _ => Rational::ZERO,
        };
        let room = multipliers.iter().map(constant).sum::<Rational>() / weight;
        if !room.is_positive() {
            return false;
        }
        // A power of two keeps the LP's numbers short.
        self.margin = power_of_two_below(&(room / Rational::from(4)));
        for number in (0..self.is_strict.len()).filter(|&number| self.is_strict[number]) {
            if let Cut::Slack(_, row) = self.cuts.label(number)
                && self.cuts.bound(number).is_some()
            {
                self.cuts.set(number, Some(self.slack_bound(number, *row)));
            }
        }
        true
    }

    /// What these multipliers prove, unless that is only that the margin was too wide.
    fn proof(
        &mut self,
        context: &Context,
        multipliers: Option<Vec<(usize, Rational)>>,
    ) -> Option<FarkasProof> {
        let mut proof = FarkasProof::default();
        let Some(multipliers) = multipliers else {
            proof.reason = context.all_levels();
            return Some(proof);
        };
        if self.narrow_margin(&multipliers) {
            return None;
        }
        for (number, factor) in multipliers {
            let sum = &mut proof.combination;
            match *self.cuts.label(number) {
                Cut::Slack(at, row) => sum.slacks.push(RowTerm { at, row, factor }),
                Cut::Gap(gap) => sum.gaps.push(GapTerm { gap, factor }),
                Cut::Time(..) => continue,
            }
            proof.reason.union_with(&self.reasons[number]);
        }
        Some(proof)
    }
}
