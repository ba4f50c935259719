//! The loop between LPs and usability.

use modecheck_lp::{Feasibility, Infeasibility, Optimum, Session};
use modecheck_model::Rational;
use modecheck_model::certificate::Step;
use rustc_hash::FxHashSet;

use super::encoding::{Encoding, Form};
use super::forcing::Forcing;
use super::knowledge::Knowledge;
use super::run::{Candidate, Run};
use super::tidy::tidied;
use super::{Atom, Chain, Tail, wishes};
use crate::SolveError;
use crate::geometry::Geometry;

pub(crate) enum Ruling {
    /// A trusted back end's run is only as good as its numbers, and may be empty.
    Holds(Run),
    /// The steps are a proof only from an exact back end.
    Fails(Vec<Step>),
}

/// How long to look for a run with few modes before asking for the greatest support.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    Verdict,
    SmallRun,
    /// A small run, which is then made fit for a schedule.
    TidyRun,
}

pub(crate) fn decide(
    geometry: &Geometry,
    chain: &Chain,
    effort: Effort,
    session: &Session,
) -> Result<Ruling, SolveError> {
    session.check_time()?;
    let known = Knowledge::new(geometry, chain);
    if known.is_refuted() {
        return Ok(Ruling::Fails(known.steps));
    }
    let mut decider = Decider::new(known, session);
    Ok(match decider.find_run(effort)? {
        Some(run) if effort == Effort::TidyRun => Ruling::Holds(tidied(&mut decider, run, session)),
        Some(run) => Ruling::Holds(run),
        None => Ruling::Fails(decider.known.steps),
    })
}

pub(super) struct Decider<'a> {
    pub known: Knowledge<'a>,
    forcing: Forcing,
    session: &'a Session,
}

impl<'a> Decider<'a> {
    pub fn new(mut known: Knowledge<'a>, session: &'a Session) -> Self {
        known.prune();
        Self {
            forcing: Forcing::new(&known),
            known,
            session,
        }
    }

    fn find_run(&mut self, effort: Effort) -> Result<Option<Run>, SolveError> {
        self.deduce()?;
        if self.known.is_refuted() {
            return Ok(None);
        }
        // A direction over legs may be short in every run, so only a cone can ask for it.
        let chain = self.known.chain;
        let is_scalable = chain
            .directions
            .iter()
            .all(|direction| direction.vectors.start >= chain.segments.len());
        if is_scalable && !matches!(chain.tail, Tail::Spiral(_)) {
            let mut plain = Encoding::new(&self.known, Form::Plain, self.session);
            (0..chain.directions.len())
                .for_each(|direction| plain.demand(Atom::Duration(direction), true));
            if let Feasibility::Infeasible(why) = plain.limits.lp.solve()? {
                self.learn(&plain, why);
                return Ok(None);
            }
            if let Some(run) = Candidate::new(&self.known, &plain).to_run() {
                return Ok(Some(run));
            }
        }
        self.search_cone(effort, &[])
    }

    /// Everything that follows without an LP.
    pub fn deduce(&mut self) -> Result<(), SolveError> {
        loop {
            self.session.check_time()?;
            self.forcing.run(&mut self.known);
            let before = self.known.news.len();
            if !self.known.is_refuted() {
                self.known.prune();
            }
            if self.known.news.len() == before {
                return Ok(());
            }
        }
    }

    /// Adds the step that a Farkas ray proves, if the back end gave one.
    fn learn(&mut self, encoding: &Encoding, why: Infeasibility) -> bool {
        let Some(conflict) = encoding.limits.conflict(why) else {
            return false;
        };
        let sum = conflict
            .into_iter()
            .map(|(limit, multiplier)| (*encoding.limits.atom(limit), multiplier));
        self.known.add_linear_step(sum);
        true
    }

    /// Asks for more and more atoms to be positive. Each refusal proves one of them to be zero.
    ///
    /// Each of the `wanted` atoms is positive in the run, or is proved to be zero.
    pub fn search_cone(
        &mut self,
        effort: Effort,
        wanted: &[Atom],
    ) -> Result<Option<Run>, SolveError> {
        let mut cone = Encoding::new(&self.known, Form::Cone, self.session);
        // Only news withdraws a demand, so one for an old zero would be refused forever.
        let open = wanted.iter().filter(|&&atom| !self.known.is_zero(atom));
        open.for_each(|&atom| cone.demand(atom, true));
        let mut wished = wishes::necessary(self.known.chain);
        // The number of LPs left before all is asked for.
        let mut patience: usize = match effort {
            Effort::Verdict => 1,
            Effort::SmallRun | Effort::TidyRun => 100,
        };
        let (mut has_asked_all, mut refusals) = (false, 0u32);
        loop {
            if self.known.is_refuted() {
                return Ok(None);
            }
            if patience == 0 && !std::mem::replace(&mut has_asked_all, true) {
                wished = wishes::sufficient(&self.known);
            }
            patience = patience.saturating_sub(1);
            wished.drain(..).for_each(|atom| cone.demand(atom, true));
            cone.read_news(&self.known);

            let before = self.known.news.len();
            if let Feasibility::Infeasible(why) = cone.limits.lp.estimate()? {
                if !self.learn(&cone, why) {
                    return self.trust_greatest_support();
                }
                // Pruning can save many LPs, but reads the whole chain each time.
                refusals += 1;
                if refusals < 8 || refusals.is_multiple_of(8) {
                    self.deduce()?;
                }
                continue;
            }
            self.deduce()?;
            if self.known.news.len() > before {
                continue;
            }
            if let Feasibility::Infeasible(why) = cone.limits.lp.confirm()? {
                self.learn(&cone, why);
                continue;
            }
            let candidate = Candidate::new(&self.known, &cone);
            match candidate.to_run() {
                Some(run) => return Ok(Some(run)),
                None if has_asked_all => return Err(SolveError::Inconsistent),
                None if patience > 0 => wished = wishes::helpful(&candidate),
                None => {}
            }
            if wished.is_empty() {
                patience = 0;
            }
        }
    }

    /// For a back end without rays: one LP finds the greatest support, as the atoms whose share is 1.
    fn trust_greatest_support(&mut self) -> Result<Option<Run>, SolveError> {
        while !self.known.is_refuted() {
            let atoms: FxHashSet<Atom> = wishes::sufficient(&self.known).into_iter().collect();
            let mut shared = Encoding::new(&self.known, Form::Shares(&atoms), self.session);
            let objective: Vec<_> = shared
                .shares
                .iter()
                .map(|&(_, share)| (share, Rational::ONE))
                .collect();
            match shared.limits.lp.maximize(&objective)? {
                Optimum::Attained { .. } => {}
                Optimum::Infeasible(_) => break,
                Optimum::Unbounded => return Err(SolveError::Inconsistent),
            }
            for &(atom, share) in &shared.shares {
                if shared.limits.lp.value(share) < Rational::new(1, 2) {
                    self.known.set_zero(atom);
                }
            }
            let before = self.known.news.len();
            self.deduce()?;
            if self.known.news.len() == before && !self.known.is_refuted() {
                return Ok(Some(Run::default()));
            }
        }
        Ok(None)
    }
}
