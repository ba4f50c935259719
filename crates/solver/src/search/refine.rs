//! Adding to the relaxation what its solution breaks.

use modecheck_lp::{Session, Var};
use modecheck_model::certificate::{Claim, Gap};
use modecheck_model::{IndexVec, ModeId, Rational, WaypointId, index_vec};

use super::encoding::{Encoding, claims};
use super::precedence::Precedence;
use super::scenario::{Premise, Scenario};
use crate::Solved;

/// Two waypoints that share up to this many modes are compared on all of them at once.
const FEW_MODES: usize = 16;

/// A solution, and the order that it suggests.
pub(super) struct Solution<'r> {
    pub session: &'r Session,
    pub scenario: &'r Scenario<'r>,
    pub precedence: &'r Precedence,
    pub point: &'r IndexVec<Var, Rational>,
    pub order: &'r [WaypointId],
}

impl Solution<'_> {
    /// The gaps that are negative although the order has `from` first, or both at one instant.
    pub fn broken_gaps(&self, encoding: &Encoding) -> Vec<Gap> {
        let zero = Rational::ZERO;
        let mut leaders = index_vec![(WaypointId::START, &zero); encoding.geometry.mode_count()];
        let mut broken = Vec::new();
        for &waypoint in self.order {
            for (&mode, &column) in &encoding.columns[waypoint] {
                let ((leader, lead), time) = (leaders[mode], &self.point[column]);
                if time < lead {
                    broken.push(Gap {
                        from: leader,
                        to: waypoint,
                        mode,
                    });
                    continue;
                }
                if time > lead && self.precedence.precedes(waypoint, leader) {
                    broken.push(Gap {
                        from: waypoint,
                        to: leader,
                        mode,
                    });
                }
                leaders[mode] = (waypoint, time);
            }
        }
        broken
    }

    /// Imposes each gap if its order is known, and otherwise has the order decided. Says whether
    /// that changed anything, which it may not if rounding made the gaps look negative.
    pub fn add_gaps(&self, encoding: &mut Encoding, gaps: &[Gap]) -> Solved<bool> {
        let mut has_changed = false;
        for &gap @ Gap { from, to, mode } in gaps {
            self.session.check_time()?;
            if self.precedence.precedes(from, to) {
                has_changed |= self.imply(encoding, Claim::Gap(gap), None, vec![[from, to]]);
                continue;
            }
            encoding.order(from, to);
            for mode in Self::shared_modes(encoding, from, to).unwrap_or(vec![mode]) {
                encoding.compare(from, to, mode);
            }
            has_changed = true;
        }
        Ok(has_changed)
    }

    /// The modes that both have columns for, if they are few.
    fn shared_modes(
        encoding: &Encoding,
        one: WaypointId,
        other: WaypointId,
    ) -> Option<Vec<ModeId>> {
        let columns = &encoding.columns;
        let shared = columns[one]
            .keys()
            .filter(|it| columns[other].contains_key(it));
        Some(Vec::from_iter(shared.copied().take(FEW_MODES + 1))).filter(|it| it.len() <= FEW_MODES)
    }

    /// Adds the rows that the solution breaks, and says whether there were any.
    ///
    /// Each row gives its waypoint columns, which link it to other waypoints. So the other rows are
    /// added only if they need no new column, or if the order is total.
    pub fn add_rows(&self, encoding: &mut Encoding) -> Solved<bool> {
        let (geometry, is_total) = (encoding.geometry, self.precedence.is_total());
        let mut times = index_vec![Rational::ZERO; geometry.mode_count()];
        let mut position = geometry.start().to_vec();
        let (mut broken, mut unbroken) = (Vec::new(), Vec::new());
        for &at in self.order {
            self.session.check_time()?;
            // A mode with no column keeps its time.
            for (&mode, &column) in &encoding.columns[at] {
                let longer = &self.point[column] - &times[mode];
                if !longer.is_zero() {
                    geometry.velocity(mode).add_to(&longer, &mut position);
                    times[mode] += longer;
                }
            }
            let local = self.scenario.local[at].iter();
            let local = local
                .flat_map(|&it| claims(self.scenario.plan, it.0).map(move |claim| (claim, it)));
            let lasting = self.scenario.between(at, at, self.precedence);
            let lasting = lasting
                .flat_map(|(it, rows)| rows.iter().map(move |&row| (Claim::Slack(at, row), it)));
            for (claim, premise) in local.chain(lasting) {
                let (Claim::Slack(_, row) | Claim::Strict(_, row)) = claim else {
                    continue;
                };
                let slack = geometry.rows[row].slack(&position);
                let is_broken =
                    slack.is_negative() || slack.is_zero() && matches!(claim, Claim::Strict(..));
                if is_broken {
                    &mut broken
                } else {
                    &mut unbroken
                }
                .push((at, row, claim, premise));
            }
        }
        let mut has_changed = false;
        for (at, _, claim, premise) in broken {
            self.session.check_time()?;
            has_changed |= self.imply(
                encoding,
                claim,
                Some(premise),
                self.scenario.spans(premise.0, at, at),
            );
        }
        for (at, row, claim, premise) in unbroken.into_iter().take_while(|_| has_changed) {
            self.session.check_time()?;
            let has_column = |mode| encoding.columns[at].contains_key(&mode);
            if is_total || geometry.rates(row).support().all(has_column) {
                self.imply(
                    encoding,
                    claim,
                    Some(premise),
                    self.scenario.spans(premise.0, at, at),
                );
            }
        }
        Ok(has_changed)
    }

    /// Adds that a fact and the order of some pairs imply the claim, unless that is true already.
    fn imply(
        &self,
        encoding: &mut Encoding,
        claim: Claim,
        fact: Option<Premise>,
        pairs: Vec<[WaypointId; 2]>,
    ) -> bool {
        let lit = encoding.literal(claim);
        if encoding.solver.value(lit) == Some(true) {
            return false;
        }
        let mut premises = Vec::from_iter(fact.map(|it| it.1));
        for pair in pairs {
            self.precedence.explain(pair, encoding, &mut premises);
        }
        encoding.imply(premises, claim);
        true
    }
}
