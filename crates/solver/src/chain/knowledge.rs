//! What is zero in every run of a chain, and the steps that prove it.

use modecheck_model::Rational;
use modecheck_model::certificate::Step;

use super::{Atom, Chain, Kind, Tail};
use crate::geometry::Geometry;
use crate::usability::{Usability, Way};

pub(super) struct Knowledge<'a> {
    pub geometry: &'a Geometry<'a>,
    pub chain: &'a Chain,
    /// By vector and mode.
    zero: Vec<Vec<bool>>,
    /// By point and position among its rows.
    tight: Vec<Vec<bool>>,
    /// The times and slacks that were proved zero, in that order.
    pub news: Vec<Atom>,
    pub steps: Vec<Step>,
    /// Whether a step has shown that `0 < 0`.
    pub absurd: bool,
}

impl<'a> Knowledge<'a> {
    pub fn new(geometry: &'a Geometry<'a>, chain: &'a Chain) -> Self {
        let zero_times = |vector: usize| -> Vec<bool> {
            let is_zero = |mode| match chain.segments.get(vector).map(|segment| segment.kind) {
                Some(Kind::Still) => true,
                Some(Kind::Straight(only)) => mode != only,
                _ => false,
            };
            (0..geometry.modes()).map(is_zero).collect()
        };
        let equations = |rows: &[usize]| -> Vec<bool> {
            let has = |opposite: usize| rows.binary_search(&opposite).is_ok();
            rows.iter()
                .map(|&row| geometry.opposites[row].is_some_and(has))
                .collect()
        };
        let mut known = Self {
            geometry,
            chain,
            zero: (0..chain.vectors()).map(zero_times).collect(),
            tight: chain
                .points
                .iter()
                .map(|point| equations(&point.rows))
                .collect(),
            news: Vec::new(),
            steps: Vec::new(),
            absurd: false,
        };
        for (position, &row) in chain.points[0].rows.iter().enumerate() {
            let slack = geometry.start_slack(row);
            known.tight[0][position] = slack.is_zero();
            if slack.is_negative() {
                known.add_linear_step([
                    (Atom::Slack(0, row), Rational::ONE),
                    (Atom::Scale, Rational::ONE),
                ]);
                break;
            }
        }
        known
    }

    fn position(&self, point: usize, row: usize) -> usize {
        self.chain.points[point]
            .rows
            .partition_point(|&other| other < row)
    }

    pub fn is_zero(&self, atom: Atom) -> bool {
        match atom {
            Atom::Time(vector, mode) => self.zero[vector][mode],
            Atom::Slack(point, row) => self.tight[point][self.position(point, row)],
            Atom::Duration(direction) => self.chain.directions[direction]
                .vectors
                .clone()
                .all(|vector| self.live(vector).next().is_none()),
            Atom::Drift(..) | Atom::Scale => false,
        }
    }

    /// The modes of a vector that are not known to be zero.
    pub fn live(&self, vector: usize) -> impl Iterator<Item = usize> {
        self.zero[vector]
            .iter()
            .enumerate()
            .filter_map(|(mode, zero)| (!zero).then_some(mode))
    }

    pub fn is_refuted(&self) -> bool {
        self.absurd
            || self
                .chain
                .strict_slacks()
                .any(|(point, row)| self.is_zero(Atom::Slack(point, row)))
            || self
                .chain
                .timed_directions()
                .any(|direction| self.is_zero(Atom::Duration(direction)))
    }

    /// Takes an atom to be zero. The caller supplies the step.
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
            Atom::Scale => return self.absurd = true,
            Atom::Drift(..) => return,
        };
        if !std::mem::replace(flag, true) {
            self.news.push(atom);
        }
    }

    /// A sum of atoms with positive multipliers is identically zero, so each of them is zero.
    pub fn add_linear_step(&mut self, sum: impl IntoIterator<Item = (Atom, Rational)>) {
        let (mut slacks, mut drifts) = (Vec::new(), Vec::new());
        for (atom, multiplier) in sum {
            self.set_zero(atom);
            match atom {
                Atom::Slack(point, row) => slacks.push((point, row, multiplier)),
                Atom::Drift(direction, row) => drifts.push((direction, row, multiplier)),
                // The checker finds these in what the others leave over.
                Atom::Time(..) | Atom::Duration(_) | Atom::Scale => {}
            }
        }
        self.steps.push(Step::Linear { slacks, drifts });
    }

    fn keep_only(&mut self, vector: usize, keep: impl Fn(usize) -> bool) {
        for mode in (0..self.geometry.modes()).filter(|&mode| !keep(mode)) {
            self.set_zero(Atom::Time(vector, mode));
        }
    }

    fn tight_rows(&self, point: usize, zone: &[usize]) -> Vec<usize> {
        zone.iter()
            .copied()
            .filter(|&row| self.is_zero(Atom::Slack(point, row)))
            .collect()
    }

    /// Usability in a leg, on the hope that all that is not known to be zero is positive.
    pub fn usability(&self, leg: usize, way: Way) -> Usability {
        let point = leg + usize::from(way == Way::Backward);
        let tight = self.tight_rows(point, &self.chain.segments[leg].zone);
        Usability::new(self.geometry, &tight, way, self.live(leg))
    }

    /// Applies usability and the tail's conditions on supports, once each.
    pub fn prune(&mut self) {
        for (leg, segment) in self.chain.segments.iter().enumerate() {
            for way in Way::BOTH.into_iter().filter(|_| !segment.zone.is_empty()) {
                let usability = self.usability(leg, way);
                let step = if way == Way::Forward {
                    Step::Forward(leg)
                } else {
                    Step::Backward(leg)
                };
                self.record(step, |known| {
                    known.keep_only(leg, |mode| usability.allows(mode))
                });
            }
        }
        self.record(Step::Support, Self::prune_tail);
    }

    fn record(&mut self, step: Step, deduce: impl FnOnce(&mut Self)) {
        let before = self.news.len();
        deduce(self);
        if self.news.len() > before {
            self.steps.push(step);
        }
    }

    fn prune_tail(&mut self) {
        let chain = self.chain;
        let directions = Vec::from_iter(chain.tail_vectors());
        match &chain.tail {
            Tail::Plain => {}
            Tail::Stay(zone) => {
                let tight = self.tight_rows(chain.segments.len(), zone);
                let usability = Usability::new(
                    self.geometry,
                    &tight,
                    Way::Forward,
                    0..self.geometry.modes(),
                );
                self.keep_only(directions[0], |mode| usability.allows(mode));
            }
            Tail::Spiral(_) => {
                let first_limit = chain.vectors_of(Kind::FirstLimit);
                self.spread_zeros(
                    &chain.vectors_of(Kind::Round),
                    &[&first_limit[..], &directions].concat(),
                );
                self.spread_zeros(&directions, &chain.vectors_of(Kind::Limit));
            }
        }
    }

    /// The `equal` vectors have one support, and those `within` have a part of it.
    fn spread_zeros(&mut self, equal: &[usize], within: &[usize]) {
        let shared = |mode: usize| equal.iter().all(|&vector| !self.zero[vector][mode]);
        let support: Vec<bool> = (0..self.geometry.modes()).map(shared).collect();
        for &vector in equal.iter().chain(within) {
            self.keep_only(vector, |mode| support[mode]);
        }
    }
}
