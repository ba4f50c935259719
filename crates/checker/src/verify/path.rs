//! Paths: one run of the automaton, followed by substitution.

use modecheck_model::automaton::{Automaton, Demand, Literal, Phase, Unfolding};
use modecheck_model::certificate::{Leg, Path, PathEnding, Stage, Witness};
use modecheck_model::{Formula, ModeId, ModeVector, Model, NodeId, Rational, RowId, Vector};

use super::witness::{Role, effect, same_support};
use super::{Checked, Invalid, Part, Violation, exists, require};

/// What a valid path comes to.
pub(super) struct Followed<'p> {
    /// The time of each mode up to the last picked instant.
    pub picked: ModeVector,
    /// What is left to show: the model from the last point on, a formula, and its witness.
    pub residue: Option<(Model, Formula, &'p Witness)>,
}

pub(super) fn follow<'p>(
    automaton: &Automaton,
    path: &'p Path,
    role: Role,
) -> Result<Followed<'p>, Invalid> {
    let at = |stage: usize| move |fault: Violation| fault.at(Part::Stage(stage));
    let (mut obligations, mut unfoldings) = (vec![vec![automaton.root]], Vec::new());
    for (index, stage) in path.stages.iter().enumerate() {
        let unfolding = unfold(automaton, &obligations[index], stage).map_err(at(index))?;
        obligations.push(unfolding.next.clone());
        unfoldings.push(unfolding);
    }
    let times = |stages: &[Stage]| Leg::total_times(stages.iter().flat_map(|it| &it.legs));
    let latest = unfoldings.iter().rposition(|it| it.is_picked);
    let picked = times(&path.stages[..latest.unwrap_or(0)]);

    let (system, left) = (&automaton.system, &obligations[path.stages.len()]);
    let start = if role == Role::Ray {
        &Vector::default()
    } else {
        &system.start
    };
    let point = start.to_dense(system.vars.len());
    let mut walk = Walk {
        automaton,
        role,
        point,
    };
    if let Some(countdown) = automaton.countdown {
        walk.point[countdown] = picked.total();
    }
    for (index, (stage, unfolding)) in path.stages.iter().zip(&unfoldings).enumerate() {
        walk.stage(unfolding, &stage.legs).map_err(at(index))?;
    }

    let mut residue = None;
    let ended =
        match &path.ending {
            PathEnding::Free if system.modes.is_empty() => Err(Violation::Zeno),
            PathEnding::Free => left
                .first()
                .map_or(Ok(()), |&node| Err(Violation::Unmet(node))),
            PathEnding::Loop(first) => exists("stage", *first, path.stages.len()).and_then(|()| {
                let (round, again) = (&unfoldings[*first..], &obligations[*first]);
                walk.repeats(round, &times(&path.stages[*first..]), left, again)
            }),
            PathEnding::Residue(witness) => automaton
                .residue(left)
                .ok_or(Violation::NoResidue)
                .map(|it| {
                    let mut model = system.clone();
                    model.start = walk.point.into_iter().enumerate().collect();
                    residue = Some((model, it, &**witness));
                }),
        };
    ended.map_err(|fault| fault.at(Part::Tail))?;
    Ok(Followed { picked, residue })
}

/// What the stage demands once its options are taken. Those demands must imply the obligations.
fn unfold<'a>(
    automaton: &'a Automaton,
    obligations: &[NodeId],
    stage: &Stage,
) -> Checked<Unfolding<'a>> {
    let mut unfolding = Unfolding::new(automaton, obligations);
    for (phase, choices) in [
        (Phase::Instant, &stage.instant),
        (Phase::Interval, &stage.interval),
    ] {
        if phase == Phase::Interval {
            unfolding.step();
        }
        for &(node, option) in choices {
            require(
                unfolding.choose(Demand(phase, node), option),
                Violation::NotOpen(node),
            )?;
        }
    }
    if let Some(open) = unfolding.open.iter().find(|&&it| !unfolding.is_settled(it)) {
        return Err(Violation::Unmet(open.1));
    }
    require(!unfolding.is_false, Violation::Unmet(Automaton::FALSE))?;
    require(!unfolding.is_weakened, Violation::Weakened)?;
    Ok(unfolding)
}

/// A point that follows the path.
struct Walk<'a> {
    automaton: &'a Automaton,
    role: Role,
    point: Vec<Rational>,
}

impl Walk<'_> {
    fn slack(&self, row: RowId) -> Rational {
        let row = &self.automaton.rows[row];
        match self.role {
            Role::Ray => -row.normal.dot_dense(&self.point),
            _ => row.slack(&self.point),
        }
    }

    fn meets(&self, literals: &[Literal], closure_will_do: bool) -> Checked {
        literals.iter().try_for_each(|&Literal { row, strict }| {
            let (slack, needs_slack) = (self.slack(row), strict && self.role == Role::Run);
            require(
                !needs_slack || closure_will_do || !slack.is_zero(),
                Violation::NoSlack(row),
            )?;
            require(!slack.is_negative(), Violation::Violated(row, slack))
        })
    }

    /// A leg of one mode is straight, so one end of the interval may lie on a strict row.
    fn stage(&mut self, unfolding: &Unfolding, legs: &[Leg]) -> Checked {
        self.meets(&unfolding.at, false)?;
        let reset = self
            .automaton
            .clock_vars()
            .filter(|&var| unfolding.resets(var));
        reset.for_each(|var| self.point[var] = Rational::ZERO);
        let (cell, is_run) = (&unfolding.after, self.role == Role::Run);
        require(!legs.is_empty(), Violation::Missing("leg", 0))?;
        let is_empty = legs.iter().all(|leg| leg.times.is_zero());
        require(
            !(is_run && is_empty && unfolding.needs_time),
            Violation::Zeno,
        )?;
        for (index, leg) in legs.iter().enumerate() {
            let is_straight = leg.times.entries().len() == 1 && legs.len() > 1;
            self.meets(cell, is_straight && index == 0)?;
            self.usable(cell, &leg.forward, &leg.times, true)?;
            effect(&self.automaton.system, &leg.times)?.add_to(&Rational::ONE, &mut self.point);
            self.meets(cell, is_straight && index + 1 == legs.len())?;
            self.usable(cell, &leg.backward, &leg.times, false)?;
        }
        Ok(())
    }

    /// Each mode in turn can run briefly, after which the rows that it moves away from have slack.
    fn usable(
        &self,
        cell: &[Literal],
        order: &[ModeId],
        times: &ModeVector,
        forward: bool,
    ) -> Checked {
        if self.role != Role::Run {
            return Ok(());
        }
        same_support(
            &order.iter().map(|&mode| (mode, Rational::ONE)).collect(),
            times,
        )?;
        for row in cell
            .iter()
            .map(|it| it.row)
            .filter(|&row| self.slack(row).is_zero())
        {
            for &mode in order {
                let modes = &self.automaton.system.modes;
                exists("mode", mode.index(), modes.len())?;
                let rate = self.automaton.rows[row]
                    .normal
                    .dot(&modes[mode.index()].rates);
                if !rate.is_zero() {
                    require(
                        rate.is_negative() == forward,
                        Violation::Unusable(mode, row),
                    )?;
                    break;
                }
            }
        }
        Ok(())
    }

    /// Each round is the last one moved by the drift, with its clocks started afresh.
    fn repeats(
        &self,
        round: &[Unfolding],
        times: &ModeVector,
        left: &[NodeId],
        again: &[NodeId],
    ) -> Checked {
        let automaton = self.automaton;
        require(self.role != Role::Run || !times.is_zero(), Violation::Zeno)?;
        let is_starved = |until: &NodeId| round.iter().all(|it| it.postponed.contains(until));
        let unmet = left
            .iter()
            .find(|node| !again.contains(node) || is_starved(node));
        let timed = again
            .iter()
            .find(|&&node| automaton.contents[node].clock.is_some());
        if let Some(&node) = unmet.or(timed) {
            return Err(Violation::Unmet(node));
        }
        let mut drift = effect(&automaton.system, times)?.to_dense(self.point.len());
        drift[automaton.clock_vars()].fill(Rational::ZERO);
        let mut rows = round
            .iter()
            .flat_map(|it| it.at.iter().chain(&it.after))
            .map(|it| it.row);
        let drifting = rows.find(|&row| automaton.rows[row].normal.dot_dense(&drift).is_positive());
        drifting.map_or(Ok(()), |row| Err(Violation::Drifts(row)))
    }
}
