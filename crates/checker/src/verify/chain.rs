//! Chains: deductions that some times and slacks of a run are zero, up to a contradiction.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use modecheck_model::certificate::Step;
use modecheck_model::{Rational, Vector};
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Context, LoneRow, Place};
use super::system::{Modes, System};
use super::{Checked, Fault, exists, require};

type Term = (usize, usize, Rational);

/// All that the outcome of a usability step depends on, given its point and direction: the zones
/// of the leg, the zones and lone rows of the point, and the known zeros of the two.
type Question = ([Vec<usize>; 2], Vec<LoneRow>, FxHashSet<usize>, Rc<Modes>);

/// The last usability step from each point in each direction. Sibling leaves often repeat it.
pub(super) type Memo = FxHashMap<(usize, bool), (Question, Rc<Modes>)>;

/// The points of a chain and then its directions are *sites*. Each site has rows and a time
/// vector: the one that leads to the point, or the direction itself.
pub(super) struct Chain<'a> {
    system: &'a System<'a>,
    context: &'a Context<'a>,
    /// The number of waypoints, k, and of goals, n.
    k: usize,
    n: usize,
    /// How many of the sites are points.
    points: usize,
    sites: Vec<Place>,
    /// For each site, the rows whose slack or drift is proved zero.
    tight: Vec<FxHashSet<usize>>,
    /// For each site, the modes whose time is proved zero.
    zero: Vec<Rc<Modes>>,
    contradiction: bool,
}

impl<'a> Chain<'a> {
    pub fn new(
        system: &'a System<'a>,
        context: &'a Context<'a>,
        waypoints: &[usize],
        goals: &[usize],
    ) -> Checked<Self> {
        let (mut sites, mut seen) = (vec![Place::At(0)], FxHashSet::from_iter([0]));
        for (&v, &w) in [0].iter().chain(waypoints).zip(waypoints) {
            context.visited(w)?;
            require(seen.insert(w), Fault::Repeated("waypoint", w))?;
            require(context.order.le(v, w), Fault::NotBefore(v, w))?;
            sites.push(Place::At(w));
        }
        seen.clear();
        for &goal in goals {
            let in_force = context.goals.get(goal).is_some_and(|&count| count > 0);
            require(in_force, Fault::NotInForce("goal", goal))?;
            require(seen.insert(goal), Fault::Repeated("goal", goal))?;
        }
        let visits = goals.iter().map(|&goal| Place::Goal(goal));
        sites.push(Place::Finally);
        if !goals.is_empty() {
            sites.extend(visits.clone().chain([Place::Finally]));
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

    pub fn step(&mut self, step: &Step, memo: &mut Memo) -> Checked {
        match *step {
            Step::Linear {
                ref slacks,
                ref drifts,
            } => return self.linear(slacks, drifts),
            Step::Forward(leg) | Step::Backward(leg) => {
                exists("leg", leg, self.points - 1 - self.n)?;
                let zone = match (self.sites[leg], self.sites[leg + 1]) {
                    (Place::At(v), Place::At(w)) => Place::Between(v, w),
                    (Place::At(v), _) => Place::After(v),
                    _ => Place::Finally,
                };
                let forward = matches!(step, Step::Forward(_));
                let (point, zero) = (leg + usize::from(!forward), &self.zero[leg + 1]);
                self.zero[leg + 1] = self.with_unusable(zero, point, zone, forward, memo);
            }
            // A mode whose time diverges is used after the last point, so it is usable from it.
            Step::Support if self.n == 0 => {
                let Place::At(last) = self.sites[self.k] else {
                    unreachable!("point k is a waypoint")
                };
                let zone = Place::After(last);
                let unusable = self.with_unusable(&Rc::default(), self.k, zone, true, memo);
                Rc::make_mut(&mut self.zero[self.points]).extend(unusable.iter());
            }
            // The round legs have one support S, and the directions one support D ⊆ S.
            Step::Support => {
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
        matches!(ends, (Place::At(v), Place::At(w)) if self.context.order.le(w, v))
    }

    /// Whether a row that holds at the site is known to have no slack, or no drift.
    fn is_tight(&self, site: usize, row: usize) -> bool {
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

    /// The modes of `zero`, and those that cannot be used without them from the point in the zone.
    fn with_unusable(
        &self,
        zero: &Rc<Modes>,
        point: usize,
        zone: Place,
        forward: bool,
        memo: &mut Memo,
    ) -> Rc<Modes> {
        let (context, site) = (self.context, self.sites[point]);
        let zones = [context.zones(zone), context.zones(site)];
        let lone = context.lone_rows(site).to_vec();
        let question = (zones, lone, self.tight[point].clone(), zero.clone());
        if let Some((_, answer)) = memo.get(&(point, forward)).filter(|it| it.0 == question) {
            return answer.clone();
        }
        let rows = question.0[0]
            .iter()
            .flat_map(|&zone| &self.system.plan.zones[zone]);
        let mut tight = Vec::from_iter(rows.copied().filter(|&row| self.is_tight(point, row)));
        tight.sort_unstable();
        tight.dedup();
        let mut answer = zero.clone();
        Rc::make_mut(&mut answer).extend(self.system.unusable(&tight, zero, forward));
        memo.insert((point, forward), (question, answer.clone()));
        answer
    }

    /// A sum of quantities that are not negative, which cannot be positive: each of them is zero.
    fn linear(&mut self, slacks: &[Term], drifts: &[Term]) -> Checked {
        let mut constant = Rational::ZERO;
        let mut terms = BTreeMap::<usize, Vec<_>>::new();
        let (points, directions) = (0..self.points, self.points..self.sites.len());
        for (list, noun, sites) in [(slacks, "point", points), (drifts, "direction", directions)] {
            for &(number, row, ref multiplier) in list {
                exists(noun, number, sites.len())?;
                let site = sites.start + number;
                let holds = self.context.holds(row, self.sites[site]);
                require(holds, Fault::DoesNotHold(row, noun, number))?;
                let signed = multiplier.is_positive() || self.is_tight(site, row);
                require(signed, Fault::Multiplier(multiplier.clone()))?;
                if site < self.points {
                    constant += multiplier * &self.system.slacks[row];
                }
                terms.entry(site).or_default().push((row, multiplier));
            }
        }
        require(!constant.is_positive(), Fault::Constant(constant.clone()))?;
        self.contradiction |= constant.is_negative();

        for (&site, terms) in terms.range(self.points..) {
            self.bound(site, &self.system.gains(terms))?;
        }
        // A time vector moves every later point.
        let last = terms.range(..self.points).next_back().map_or(0, |it| *it.0);
        let mut gains = Vector::default();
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
    fn bound(&mut self, site: usize, coefficients: &Vector) -> Checked {
        let (noun, number) = match site.checked_sub(self.points) {
            Some(direction) => ("direction", direction),
            None => ("time vector", site - 1),
        };
        for (mode, e) in coefficients {
            if !self.zero[site].contains(mode) && !self.is_instant(site) {
                require(
                    e.is_negative(),
                    Fault::Coefficient(e.clone(), *mode, noun, number),
                )?;
                Rc::make_mut(&mut self.zero[site]).insert(*mode);
            }
        }
        Ok(())
    }
}
