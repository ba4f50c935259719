//! What is zero in every run of a chain, and the steps that prove it.

use modecheck_model::certificate::{Deduction, RowTerm};
use modecheck_model::{IndexVec, ModeId, Rational, RowId};

use super::{Atom, Chain, ChainTail, Kind, Point, support_targets};
use crate::geometry::Geometry;
use crate::usability::{Usability, Way};

pub(super) struct KnownZeros<'a> {
    pub geometry: &'a Geometry<'a>,
    pub chain: &'a Chain,
    /// By vector and mode.
    zero: Vec<IndexVec<ModeId, bool>>,
    /// By point and position among its rows.
    tight: Vec<Vec<bool>>,
    /// The times and slacks that were proved zero, in that order.
    pub trail: Vec<Atom>,
    pub steps: Vec<Deduction>,
    /// Whether a step has shown that `0 < 0`.
    pub contradiction: bool,
}

impl<'a> KnownZeros<'a> {
    pub fn new(geometry: &'a Geometry<'a>, chain: &'a Chain) -> Self {
        let zero_times = |vector: usize| {
            let is_zero = |mode| match chain.segments.get(vector).map(|segment| segment.kind) {
                Some(Kind::Still) => true,
                Some(Kind::Straight(only)) => mode != only,
                _ => chain.leg_modes.is_some_and(|count| mode >= count),
            };
            geometry.modes().map(is_zero).collect()
        };
        // A row is tight wherever its opposite holds too.
        let equations = |Point { rows, .. }: &Point| {
            let has = |opposite| rows.binary_search(&opposite).is_ok();
            let is_tight = |&row: &RowId| geometry.opposites[row].is_some_and(has);
            rows.iter().map(is_tight).collect()
        };
        let mut known = Self {
            geometry,
            chain,
            zero: (0..chain.vectors()).map(zero_times).collect(),
            tight: chain.points.iter().map(equations).collect(),
            trail: Vec::new(),
            steps: Vec::new(),
            contradiction: false,
        };
        for (position, &row) in chain.points[0].rows.iter().enumerate() {
            let slack = geometry.start_slack(row);
            known.tight[0][position] = slack.is_zero();
            if slack.is_negative() {
                let sum = [Atom::Slack(0, row), Atom::Scale];
                known.add_linear_step(sum.map(|atom| (atom, Rational::ONE)));
                break;
            }
        }
        known
    }

    fn position(&self, point: usize, row: RowId) -> usize {
        let rows = &self.chain.points[point].rows;
        rows.partition_point(|&other| other < row)
    }

    pub fn is_zero(&self, atom: Atom) -> bool {
        match atom {
            Atom::Time(vector, mode) => self.zero[vector][mode],
            Atom::Slack(point, row) => self.tight[point][self.position(point, row)],
            Atom::Duration(direction) => {
                let mut vectors = self.chain.directions[direction].vectors.clone();
                vectors.all(|vector| self.live(vector).next().is_none())
            }
            Atom::Drift(..) | Atom::Scale => false,
        }
    }

    /// The modes of a vector that are not known to be zero.
    pub fn live(&self, vector: usize) -> impl Iterator<Item = ModeId> {
        let modes = self.zero[vector].iter_enumerated();
        modes.filter_map(|(mode, zero)| (!zero).then_some(mode))
    }

    /// How many times are not known to be zero.
    pub fn live_count(&self) -> usize {
        self.zero.iter().flatten().filter(|&&zero| !zero).count()
    }

    pub fn is_refuted(&self) -> bool {
        self.contradiction || support_targets::necessary(self.chain).any(|atom| self.is_zero(atom))
    }

    /// Notes that an atom is zero. The caller records the step that proves it.
    pub fn set_zero(&mut self, atom: Atom) {
        let flag = match atom {
            Atom::Time(vector, mode) => &mut self.zero[vector][mode],
            Atom::Slack(point, row) => {
                let position = self.position(point, row);
                &mut self.tight[point][position]
            }
            Atom::Duration(direction) => {
                for vector in self.chain.directions[direction].vectors.clone() {
                    self.keep_only(vector, |_| false);
                }
                return;
            }
            Atom::Scale => return self.contradiction = true,
            Atom::Drift(..) => return,
        };
        if !std::mem::replace(flag, true) {
            self.trail.push(atom);
        }
    }

    /// A sum of atoms with positive multipliers is identically zero, so each of them is zero.
    pub fn add_linear_step(&mut self, sum: impl IntoIterator<Item = (Atom, Rational)>) {
        let (mut slacks, mut drifts) = (Vec::new(), Vec::new());
        for (atom, factor) in sum {
            self.set_zero(atom);
            match atom {
                Atom::Slack(at, row) => slacks.push(RowTerm { at, row, factor }),
                Atom::Drift(at, row) => drifts.push(RowTerm { at, row, factor }),
                // The checker gets these terms by expanding the slacks and drifts.
                Atom::Time(..) | Atom::Duration(_) | Atom::Scale => {}
            }
        }
        self.steps.push(Deduction::Linear { slacks, drifts });
    }

    fn keep_only(&mut self, vector: usize, keep: impl Fn(ModeId) -> bool) {
        for mode in self.geometry.modes().filter(|&mode| !keep(mode)) {
            self.set_zero(Atom::Time(vector, mode));
        }
    }

    fn tight_rows(&self, point: usize, zone: &[RowId]) -> Vec<RowId> {
        let rows = zone.iter().copied();
        Vec::from_iter(rows.filter(|&row| self.is_zero(Atom::Slack(point, row))))
    }

    /// Usability in a leg, if every time and slack that is not known to be zero were positive.
    pub fn usability(&self, leg: usize, way: Way) -> Usability {
        let tight = self.tight_rows(way.end_of(leg), &self.chain.segments[leg].zone);
        Usability::new(self.geometry, &tight, way, self.live(leg))
    }

    /// Applies usability and the tail's conditions on supports, once each.
    pub fn prune(&mut self) {
        for (leg, segment) in self.chain.segments.iter().enumerate() {
            for way in Way::BOTH.into_iter().filter(|_| !segment.zone.is_empty()) {
                let usability = self.usability(leg, way);
                let step = match way {
                    Way::Forward => Deduction::Forward(leg),
                    Way::Backward => Deduction::Backward(leg),
                };
                self.record(step, |known| {
                    known.keep_only(leg, |mode| usability.allows(mode))
                });
            }
        }
        self.record(Deduction::Support, Self::prune_tail);
    }

    fn record(&mut self, step: Deduction, deduce: impl FnOnce(&mut Self)) {
        let before = self.trail.len();
        deduce(self);
        if self.trail.len() > before {
            self.steps.push(step);
        }
    }

    fn prune_tail(&mut self) {
        let chain = self.chain;
        let directions = Vec::from_iter(chain.tail_vectors());
        match &chain.tail {
            ChainTail::Plain => {}
            ChainTail::Stay(zone) => {
                let tight = self.tight_rows(chain.segments.len(), zone);
                let usability = Usability::of_all(self.geometry, &tight);
                self.keep_only(directions[0], |mode| usability.allows(mode));
            }
            ChainTail::Spiral => {
                let within = [&chain.vectors_of(Kind::FirstLimit)[..], &directions].concat();
                self.spread_zeros(&chain.vectors_of(Kind::Round), &within);
                self.spread_zeros(&directions, &chain.vectors_of(Kind::Limit));
            }
        }
    }

    /// The `equal` vectors have one support, and those `within` have a part of it.
    fn spread_zeros(&mut self, equal: &[usize], within: &[usize]) {
        let shared = |mode: ModeId| equal.iter().all(|&vector| !self.zero[vector][mode]);
        let support: IndexVec<ModeId, bool> = self.geometry.modes().map(shared).collect();
        for &vector in equal.iter().chain(within) {
            self.keep_only(vector, |mode| support[mode]);
        }
    }
}
