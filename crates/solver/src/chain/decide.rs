//! The main loop, in which LPs and usability take turns at proving times and slacks to be zero.

use modecheck_lp::{Feasibility, Infeasibility, Optimum, Session};
use modecheck_model::Rational;
use modecheck_model::certificate::Deduction;
use rustc_hash::FxHashSet;

use super::encoding::{Encoding, Form};
use super::forcing::Forcing;
use super::run::{Candidate, Run};
use super::semiflow::Reversible;
use super::tidy::{self, tidied};
use super::zeros::KnownZeros;
use super::{Atom, Chain, ChainTail, Direction, support_targets};
use crate::geometry::Geometry;
use crate::{SolveError, Solved};

/// From this many times on, a chain with several legs is worth the LP that finds the semiflow.
const MANY_TIMES: usize = 256;

pub(crate) enum ChainResult {
    /// A run. One from a trusted back end has rounding errors, and may have no legs at all.
    Holds(Run),
    /// The steps are a proof only from an exact back end.
    Fails(Vec<Deduction>),
}

impl ChainResult {
    pub fn run(self) -> Option<Run> {
        match self {
            Self::Holds(run) => Some(run),
            Self::Fails(_) => None,
        }
    }
}

/// How long to look for a run with few modes before asking for the greatest support.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    Verdict,
    SmallRun,
    /// A small run, which is then tidied so that its schedule is short.
    TidyRun,
}

pub(crate) fn decide(
    geometry: &Geometry,
    chain: &Chain,
    effort: Effort,
    session: &Session,
) -> Solved<ChainResult> {
    session.check_time()?;
    let known = KnownZeros::new(geometry, chain);
    if known.is_refuted() {
        return Ok(ChainResult::Fails(known.steps));
    }
    // A run that is too large to tidy need not be small either.
    let is_large = |most| chain.segments.len() > 1 && known.live_count() > most;
    let frees_times = session.backend().is_exact()
        && match effort {
            Effort::Verdict => is_large(MANY_TIMES),
            Effort::SmallRun => false,
            Effort::TidyRun => is_large(tidy::MAX_COLUMNS),
        };
    let mut decider = Decider::new(known, session);
    decider.frees_times = frees_times;
    Ok(match decider.find_run(effort)? {
        Some(run) if effort == Effort::TidyRun => {
            ChainResult::Holds(tidied(&mut decider, run, session))
        }
        Some(run) => ChainResult::Holds(run),
        None => ChainResult::Fails(decider.known.steps),
    })
}

pub(super) struct Decider<'a> {
    pub known: KnownZeros<'a>,
    /// Whether the LPs leave out the signs of the semiflow's times. Runs then have many modes.
    frees_times: bool,
    forcing: Forcing,
    session: &'a Session,
}

impl<'a> Decider<'a> {
    pub fn new(mut known: KnownZeros<'a>, session: &'a Session) -> Self {
        known.prune();
        Self {
            forcing: Forcing::new(&known),
            known,
            frees_times: false,
            session,
        }
    }

    fn encode(&self, form: Form) -> Solved<Encoding<'a>> {
        let (known, session) = (&self.known, self.session);
        let reversible = match self.frees_times {
            true => Reversible::new(known, session)?,
            false => None,
        };
        Ok(Encoding::with_free_times(known, form, reversible, session))
    }

    fn find_run(&mut self, effort: Effort) -> Solved<Option<Run>> {
        self.deduce()?;
        if self.known.is_refuted() {
            return Ok(None);
        }
        // A direction of its own can be scaled to last 1. A loop cannot, so it needs the cone.
        let chain = self.known.chain;
        let is_after_legs = |it: &Direction| it.vectors.start >= chain.segments.len();
        let is_scalable = chain.directions.iter().all(is_after_legs);
        if is_scalable && !matches!(chain.tail, ChainTail::Spiral) {
            let mut plain = self.encode(Form::Plain)?;
            (0..chain.directions.len())
                .for_each(|direction| plain.demand(Atom::Duration(direction), true));
            if let Feasibility::Infeasible(why) = plain.system.lp.solve()? {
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
    pub fn deduce(&mut self) -> Solved {
        loop {
            self.session.check_time()?;
            self.forcing.run(&mut self.known);
            let before = self.known.trail.len();
            if !self.known.is_refuted() {
                self.known.prune();
            }
            if self.known.trail.len() == before {
                return Ok(());
            }
        }
    }

    /// Adds the step that a Farkas ray proves, if the back end gave one.
    fn learn(&mut self, encoding: &Encoding, why: Infeasibility) -> bool {
        let Some(conflict) = encoding.system.conflict(why) else {
            return false;
        };
        let labelled = |(number, factor)| (*encoding.system.label(number), factor);
        let sum = conflict.into_iter().map(labelled);
        self.known.add_linear_step(sum);
        true
    }

    /// Asks for more and more atoms to be positive. Each infeasible LP proves some to be zero.
    ///
    /// Each of the `wanted` atoms is positive in the run, or is proved to be zero.
    pub fn search_cone(&mut self, effort: Effort, wanted: &[Atom]) -> Solved<Option<Run>> {
        let mut cone = self.encode(Form::Cone)?;
        // A demand is withdrawn when its atom is proved zero, so none is made of a known zero.
        let open = wanted.iter().filter(|&&atom| !self.known.is_zero(atom));
        open.for_each(|&atom| cone.demand(atom, true));
        let mut targets = Vec::from_iter(support_targets::necessary(self.known.chain));
        // How many more LPs may ask for few atoms, before one asks for all that matter.
        let mut lps_left: usize = match effort {
            Effort::Verdict => 1,
            _ if cone.reversible.is_some() => 1,
            Effort::SmallRun | Effort::TidyRun => 100,
        };
        let (mut has_asked_all, mut conflicts) = (false, 0u32);
        loop {
            if self.known.is_refuted() {
                return Ok(None);
            }
            if (cone.reversible.as_ref()).is_some_and(|it| it.is_outdated(&self.known)) {
                cone = self.encode(Form::Cone)?;
                (lps_left, has_asked_all) = (0, false);
            }
            if lps_left == 0 && !std::mem::replace(&mut has_asked_all, true) {
                targets = support_targets::sufficient(&self.known);
            }
            lps_left = lps_left.saturating_sub(1);
            targets.drain(..).for_each(|atom| cone.demand(atom, true));
            cone.read_trail(&self.known);

            let before = self.known.trail.len();
            self.session
                .log_search(format_args!("{before} zeros in a chain"));
            if let Feasibility::Infeasible(why) = cone.system.lp.estimate()? {
                if !self.learn(&cone, why) {
                    return self.trust_greatest_support();
                }
                // Pruning can save many LPs, but reads the whole chain each time.
                conflicts += 1;
                if conflicts < 8 || conflicts.is_multiple_of(8) {
                    self.deduce()?;
                }
                continue;
            }
            self.deduce()?;
            if self.known.trail.len() > before {
                continue;
            }
            if let Feasibility::Infeasible(why) = cone.system.lp.confirm()? {
                self.learn(&cone, why);
                continue;
            }
            let candidate = Candidate::new(&self.known, &cone);
            match candidate.to_run() {
                Some(run) => return Ok(Some(run)),
                None if has_asked_all => return Err(SolveError::Inconsistent),
                None if lps_left > 0 => targets = support_targets::helpful(&candidate),
                None => {}
            }
            if targets.is_empty() {
                lps_left = 0;
            }
        }
    }

    /// For a back end without rays: one LP finds the greatest support, as the atoms whose share is 1.
    fn trust_greatest_support(&mut self) -> Solved<Option<Run>> {
        while !self.known.is_refuted() {
            let atoms: FxHashSet<Atom> = support_targets::sufficient(&self.known)
                .into_iter()
                .collect();
            let mut shared = Encoding::new(&self.known, Form::Shares(&atoms), self.session);
            let shares = shared.shares.iter();
            let objective = Vec::from_iter(shares.map(|&(_, share)| (share, Rational::ONE)));
            match shared.system.lp.maximize(&objective)? {
                Optimum::Attained { .. } => {}
                Optimum::Infeasible(_) => break,
                Optimum::Unbounded => return Err(SolveError::Inconsistent),
            }
            for &(atom, share) in &shared.shares {
                if shared.system.lp.value(share) < Rational::new(1, 2) {
                    self.known.set_zero(atom);
                }
            }
            let before = self.known.trail.len();
            self.deduce()?;
            if self.known.trail.len() == before && !self.known.is_refuted() {
                return Ok(Some(Run::default()));
            }
        }
        Ok(None)
    }
}
