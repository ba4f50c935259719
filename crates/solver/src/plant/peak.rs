//! The least peak of a plant, by bisection.

use modecheck_model::certificate::{Certificate, OptimumProof};
use modecheck_model::plant::{JointModes, up_to_rate};
use modecheck_model::{Model, Optimum, Rational, Vector, Verdict};

use super::optimum::{Outcome, PlantMinimizer};
use crate::{Answer, Best, NoOptimum, Options, Solved, Unknown};

impl PlantMinimizer<'_> {
    /// A bound on the peak is one more limit. Each `sat` lowers the upper bound to a joint mode's rate.
    pub fn peak(&mut self) -> Solved<Outcome> {
        let (model, objective) = (self.model, self.objective);
        let rate = |mode: &usize| objective.terms.dot(&model.modes[*mode].rates);
        let all = JointModes::of(model);
        let least = all
            .components
            .iter()
            .filter_map(|it| it.iter().map(rate).min());
        let mut floor = least.sum::<Rational>() + &objective.time;
        self.lower = Some(floor.clone());
        let options = Options {
            certificate: true,
            ..self.options.clone()
        };
        let mut enough = match self.decide_peak(model, &options)? {
            (answer, Some(peak)) => (peak, answer),
            (answer, None) => return Ok(Err(no_peak(&answer))),
        };
        let step = Rational::content(&Vec::from_iter((0..model.modes.len()).map(|it| rate(&it))));
        loop {
            // Every rate from `floor` up to this one is still in question.
            let is_last = floor >= enough.0;
            let middle = match is_last {
                true => enough.0.clone(),
                false => {
                    &floor + ((&enough.0 - &floor) / &step / Rational::from(2)).floor() * &step
                }
            };
            log::info!("the least peak is from {floor} to {}", enough.0);
            match self.decide_peak(&up_to_rate(model, objective, &middle, is_last), &options)? {
                (answer, Some(peak)) => {
                    let most = if is_last { middle - &step } else { middle };
                    enough = (peak.min(most), answer);
                }
                (answer, None) if !is_last => {
                    floor = middle + &step;
                    self.lower = self
                        .lower
                        .take()
                        .max(answer.verdict.ok().map(|_| floor.clone()));
                }
                (answer, None) if answer.verdict.is_err() => return Ok(Err(no_peak(&answer))),
                (answer, None) => {
                    let (peak, best) = enough;
                    let lower = match answer.certificate {
                        Some(Certificate::Refutation(proof)) => Some(proof),
                        _ => None,
                    };
                    let value = Optimum::Attained(peak.clone());
                    let proofs = best
                        .certificate
                        .clone()
                        .zip(lower)
                        .filter(|_| self.options.certificate);
                    let schedule = best.into_joint_schedule(model);
                    return Ok(Ok(Best {
                        proof: proofs.map(|(upper, lower)| OptimumProof {
                            value: value.clone(),
                            upper,
                            limit: Vec::new(),
                            lower,
                        }),
                        optimum: value,
                        value: schedule.is_some().then_some(peak),
                        schedule,
                    }));
                }
            }
        }
    }

    /// For `sat`, also a rate that the witness does not exceed.
    fn decide_peak(
        &mut self,
        model: &Model,
        options: &Options,
    ) -> Solved<(Answer, Option<Rational>)> {
        let answer = crate::decide(model, self.formula, options)?;
        self.counters += answer.counters;
        self.session.check_time()?;
        if answer.verdict != Ok(Verdict::Sat) {
            return Ok((answer, None));
        }
        let rates = (model.modes.iter()).map(|it| self.objective.terms.dot(&it.rates));
        let rates = Vector::from_iter(rates.enumerate());
        let rate = |joint: &Vec<usize>| joint.iter().map(|&it| rates.get(it)).sum::<Rational>();
        let all = JointModes::of(model).components;
        let highest = || {
            all.iter()
                .filter_map(|it| it.iter().map(|&it| rates.get(it)).max())
                .sum()
        };
        let peak = match &answer.certificate {
            Some(Certificate::Lowered { modes, .. }) => modes.iter().map(rate).max(),
            Some(Certificate::JointSchedule(schedule)) => schedule.modes.iter().map(rate).max(),
            _ => None,
        };
        let peak = peak.unwrap_or_else(highest) + &self.objective.time;
        self.note_upper(Some(&peak), &answer.joint_schedule);
        Ok((answer, Some(peak)))
    }
}

fn no_peak(answer: &Answer) -> NoOptimum {
    match answer.verdict {
        Ok(_) => NoOptimum::Unsat,
        Err(Unknown::Timeout) => NoOptimum::Timeout,
        Err(Unknown::Outside { why, .. }) => NoOptimum::Outside(why),
        Err(Unknown::TooManyJointModes) => NoOptimum::TooManyJointModes,
    }
}
