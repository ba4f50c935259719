//! Chains: deductions that some times and slacks of a run are zero, up to a contradiction.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use modecheck_model::certificate::{Deduction, RowTerm};
use modecheck_model::{GoalId, ModeVector, Rational, RowId, WaypointId, ZoneId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{LoneRow, NodeContext, Stretch};
use super::system::{Modes, System};
use super::{Checked, Site, Violation, exists, require};

/// All that the result of a usability step depends on, given its point and direction of time.
#[derive(PartialEq)]
pub(super) struct UsabilityInput {
    leg_zones: Vec<ZoneId>,
    point_zones: Vec<ZoneId>,
    lone_rows: Vec<LoneRow>,
    tight: FxHashSet<RowId>,
    zero: Rc<Modes>,
}

/// The last usability step from each point in each direction. Sibling leaves often repeat it.
pub(super) type Memo = FxHashMap<(usize, bool), (UsabilityInput, Rc<Modes>)>;

/// The points of a chain and then its directions are *sites*. Each site has rows and a time
/// vector: the one that leads to the point, or the direction itself.
pub(super) struct ChainCheck<'a> {
    system: &'a System<'a>,
    context: &'a NodeContext<'a>,
    /// The number of waypoints, k, and of goals, n.
    k: usize,
    n: usize,
    /// How many of the sites are points.
    points: usize,
    sites: Vec<Stretch>,
    /// For each site, the rows whose slack or drift is proved zero.
    tight: Vec<FxHashSet<RowId>>,
    /// For each site, the modes whose time is proved zero.
    zero: Vec<Rc<Modes>>,
    contradiction: bool,
}

impl<'a> ChainCheck<'a> {
    pub fn new(
        system: &'a System<'a>,
        context: &'a NodeContext<'a>,
        waypoints: &[WaypointId],
        goals: &[GoalId],
    ) -> Checked<Self> {
        let start = WaypointId::START;
        let (mut sites, mut seen) = (vec![Stretch::At(start)], FxHashSet::from_iter([start]));
        for (&v, &w) in [start].iter().chain(waypoints).zip(waypoints) {
            context.visited(w)?;
            require(seen.insert(w), Violation::Repeated("waypoint", w.index()))?;
            require(context.order.le(v, w), Violation::NotBefore(v, w))?;
            sites.push(Stretch::At(w));
        }
        let mut seen = FxHashSet::default();
        for &goal in goals {
            let in_force = context.goals.get(goal).is_some_and(|&count| count > 0);
            require(in_force, Violation::NotInForce("goal", goal.index()))?;
            require(seen.insert(goal), Violation::Repeated("goal", goal.index()))?;
        }
        let visits = goals.iter().map(|&goal| Stretch::Goal(goal));
        sites.push(Stretch::Finally);
        if !goals.is_empty() {
            sites.extend(visits.clone().chain([Stretch::Finally]));
            sites.extend(visits.clone().chain(visits));
        }
        Ok(Self {
            system,
            context,
            k: waypoints.len(),
            n: goals.len(),
            points: sites.len() - goals.len().max(1),
            tight: vec![FxHashSet::default(); sites.len()],
            zero: sites.iter().map(|_| Rc::default()).collect(),
            sites,
            contradiction: false,
        })
    }

    pub fn step(&mut self, step: &Deduction, memo: &mut Memo) -> Checked {
        match step {
            Deduction::Linear { slacks, drifts } => return self.linear(slacks, drifts),
            &Deduction::Forward(leg) | &Deduction::Backward(leg) => {
                exists("leg", leg, self.points - 1 - self.n)?;
                let zone = match (self.sites[leg], self.sites[leg + 1]) {
                    (Stretch::At(v), Stretch::At(w)) => Stretch::Between(v, w),
                    (Stretch::At(v), _) => Stretch::After(v),
                    _ => Stretch::Finally,
                };
                let forward = matches!(step, Deduction::Forward(_));
                let (point, zero) = (leg + usize::from(!forward), &self.zero[leg + 1]);
                self.zero[leg + 1] = self.with_unusable(zero, point, zone, forward, memo);
            }
            // A mode whose time diverges is used after the last point, so it is usable from it.
            Deduction::Support if self.n == 0 => {
                let Stretch::At(last) = self.sites[self.k] else {
                    unreachable!("point k is a waypoint")
                };
                let zone = Stretch::After(last);
                let unusable = self.with_unusable(&Rc::default(), self.k, zone, true, memo);
                Rc::make_mut(&mut self.zero[self.points]).extend(unusable.iter());
            }
            // The round legs have one support S, and the directions one support D ⊆ S.
            Deduction::Support => {
                let (rounds, limits) = (self.k + 2, self.k + self.n + 3);
                self.spread(rounds..limits, rounds);
                self.spread(self.points..self.sites.len(), limits + 1);
            }
        }
        Ok(())
    }

    pub fn is_refuted(&self) -> bool {
        let strict_but_tight = |point: usize| {
            let mut rows = self.context.lone_rows(self.sites[point]).iter();
            rows.any(|&(row, is_strict)| is_strict && self.is_tight(point, row))
        };
        let is_null = |zero: &Rc<Modes>| zero.len() == self.system.mode_count;
        self.contradiction
            || self.zero[self.points..].iter().any(is_null)
            || (0..=self.k).any(strict_but_tight)
    }

    /// Whether the site is a waypoint that is the same instant as the point before it.
    fn is_instant(&self, site: usize) -> bool {
        let ends = (self.sites[site - 1], self.sites[site]);
        matches!(ends, (Stretch::At(v), Stretch::At(w)) if self.context.order.le(w, v))
    }

    /// Whether a row that holds at the site is known to have no slack, or no drift.
    fn is_tight(&self, site: usize, row: RowId) -> bool {
        let opposite = self.system.plan.opposites[row];
        self.tight[site].contains(&row)
            || site == 0 && self.system.slacks[row].is_zero()
            || opposite.is_some_and(|opposite| self.context.holds(opposite, self.sites[site]))
    }

    /// A mode that is zero at one of the `sources` is zero at all the sites from `first` on.
    fn spread(&mut self, sources: Range<usize>, first: usize) {
        let modes = Modes::from_iter(self.zero[sources].iter().flat_map(|it| it.iter().copied()));
        for zero in &mut self.zero[first..] {
            Rc::make_mut(zero).extend(&modes);
        }
    }

    /// The modes of `zero`, and those that are unusable from the point if the former do not run.
    fn with_unusable(
        &self,
        zero: &Rc<Modes>,
        point: usize,
        zone: Stretch,
        forward: bool,
        memo: &mut Memo,
    ) -> Rc<Modes> {
        let (context, site) = (self.context, self.sites[point]);
        let input = UsabilityInput {
            leg_zones: context.zones(zone),
            point_zones: context.zones(site),
            lone_rows: context.lone_rows(site).to_vec(),
            tight: self.tight[point].clone(),
            zero: zero.clone(),
        };
        if let Some((_, answer)) = memo.get(&(point, forward)).filter(|it| it.0 == input) {
            return answer.clone();
        }
        let zones = input.leg_zones.iter();
        let rows = zones.flat_map(|&zone| &self.system.plan.zones[zone]);
        let mut tight = Vec::from_iter(rows.copied().filter(|&row| self.is_tight(point, row)));
        tight.sort_unstable();
        tight.dedup();
        let mut answer = zero.clone();
        Rc::make_mut(&mut answer).extend(self.system.unusable(&tight, zero, forward));
        memo.insert((point, forward), (input, answer.clone()));
        answer
    }

    /// A sum of quantities that are not negative, which cannot be positive: each of them is zero.
    fn linear(&mut self, slacks: &[RowTerm<usize>], drifts: &[RowTerm<usize>]) -> Checked {
        let mut constant = Rational::ZERO;
        let mut terms = BTreeMap::<usize, Vec<_>>::new();
        let (points, directions) = (0..self.points, self.points..self.sites.len());
        for (list, noun, sites) in [(slacks, "point", points), (drifts, "direction", directions)] {
            for &RowTerm {
                at,
                row,
                ref factor,
            } in list
            {
                exists(noun, at, sites.len())?;
                let site = sites.start + at;
                let holds = self.context.holds(row, self.sites[site]);
                require(holds, Violation::DoesNotHold(row, Site(noun, at)))?;
                let signed = factor.is_positive() || self.is_tight(site, row);
                require(signed, Violation::Multiplier(factor.clone()))?;
                if site < self.points {
                    constant += factor * &self.system.slacks[row];
                }
                terms.entry(site).or_default().push((row, factor));
            }
        }
        require(
            !constant.is_positive(),
            Violation::Constant(constant.clone()),
        )?;
        self.contradiction |= constant.is_negative();

        for (&site, terms) in terms.range(self.points..) {
            self.bound(site, &self.system.gains(terms))?;
        }
        // A time vector moves every later point.
        let last = terms.range(..self.points).next_back().map_or(0, |it| *it.0);
        let mut gains = ModeVector::default();
        for point in (1..=last).rev() {
            if let Some(terms) = terms.get(&point) {
                gains = gains.plus(&self.system.gains(terms));
            }
            self.bound(point, &gains)?;
        }
        for (site, terms) in terms {
            self.tight[site].extend(terms.iter().map(|&(row, _)| row));
        }
        Ok(())
    }

    /// The site's times have these coefficients in the sum, and must not be able to raise it.
    fn bound(&mut self, site: usize, coefficients: &ModeVector) -> Checked {
        let name = match site.checked_sub(self.points) {
            Some(direction) => Site("direction", direction),
            None => Site("time vector", site - 1),
        };
        for (mode, e) in coefficients {
            if !self.zero[site].contains(mode) && !self.is_instant(site) {
                let positive = Violation::Coefficient(e.clone(), *mode, name);
                require(e.is_negative(), positive)?;
                Rc::make_mut(&mut self.zero[site]).insert(*mode);
            }
        }
        Ok(())
    }
}
