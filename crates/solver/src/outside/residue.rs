//! Handing a region over to a plan, once what is left of the formula is in the decided class. Plans
//! find the witnesses that are not periodic, and the least averages.

use modecheck_lp::LpError;
use modecheck_model::automaton::from_anywhere_in;
use modecheck_model::certificate::{Certificate, PathEnding, Refutation};
use modecheck_model::plan::Plan;
use modecheck_model::schedule::{Ending, Schedule};
use modecheck_model::{Formula, Model, NodeId, Vector, WaypointId};

use super::corridor::{Corridor, Route};
use super::graph::Vertex;
use super::motion::Motion;
use super::question::{Found, Question};
use super::work::Worked;
use crate::geometry::Geometry;
use crate::optimum::infimum;
use crate::search::{Search, SearchResult};
use crate::{Options, SolveError, decide};

/// The work of a node of a plan's search, or of a pivot there.
const PLAN_STEP: usize = 100;

pub(super) enum Handover {
    Found(Found),
    Refuted(Refutation),
    /// The plan has a witness from a point that the route does not reach.
    Spurious,
}

impl Question<'_> {
    /// What is left of the formula, if a plan should take that.
    pub(super) fn residue(&self, obligations: &[NodeId], motion: &Motion) -> Option<Formula> {
        let residue = motion.automaton.residue(obligations)?;
        let plan = Plan::new(&motion.automaton.system, &residue);
        let is_worth_it = self.is_average() || plan.goals > 0 && self.of.is_none();
        let is_exact = self.query.session.backend().is_exact();
        (is_worth_it && is_exact && plan.is_by_waypoints()).then_some(residue)
    }

    pub(super) fn hand_over(
        &self,
        vertex: &Vertex,
        route: Route,
        residue: &Formula,
        motion: &Motion,
    ) -> Worked<Handover> {
        let (system, faces) = (&motion.automaton.system, vertex.region.shape.half_spaces());
        let (free, formula) = &from_anywhere_in(system, &faces, residue.clone());
        let plan = match self.of {
            Some((objective, bound)) => Plan::bounded(free, formula, objective, bound),
            None => Plan::new(free, formula),
        };
        let geometry = Geometry::of_plan(free, &plan);
        let mut search = Search::new(&plan, &geometry, self.query.options, self.query.session);
        let witness = match motion.work.count_pivots(PLAN_STEP, || search.run())? {
            SearchResult::Refuted(proof) => {
                return Ok(Handover::Refuted(proof.unwrap_or_default()));
            }
            SearchResult::Sat(Some(Certificate::Witness(witness))) => witness,
            _ => return Ok(Handover::Spurious),
        };
        // The formula's own `F` comes right after the waypoint of an objective.
        let inside = plan.latest.unwrap_or(WaypointId::START) + 1;
        let moved = geometry.model.effect(&witness.times_up_to(inside).cast());
        let point = free.start.plus(&moved);

        let mut corridor = Corridor::new(motion, route);
        (vertex.location.live.ones())
            .for_each(|var| corridor.end_at(Vector::unit(var), point.get(var).clone()));
        let Some(mut run) = corridor.settle()? else {
            return Ok(Handover::Spurious);
        };
        if self.query.options.schedule {
            run = corridor.tidy().unwrap_or(run);
        }
        let mut rest = system.clone();
        rest.start = corridor.end_of(&run.legs);
        let (mut schedule, mut path) = (corridor.schedule(&run.legs), corridor.path(&run.legs)?);
        let mut found = self.go_on(&rest, residue, motion)?;
        let (certificate, tail) = match &mut found {
            Found::Witness(certificate, tail) => (certificate.as_deref_mut(), tail),
            Found::Value(best) => (
                best.proof.as_mut().map(|it| &mut it.upper),
                &mut best.schedule,
            ),
        };
        let (Some(certificate), Some(Schedule { prefix, ending })) = (certificate, tail.take())
        else {
            return Err(LpError::Timeout.into());
        };
        schedule.prefix.extend(prefix);
        schedule.ending = ending;
        let Certificate::Witness(witness) = certificate else {
            return Err(SolveError::Inconsistent.into());
        };
        path.ending = PathEnding::Residue(witness.clone().into());
        *certificate = match corridor.is_path() {
            true => Certificate::Path(path),
            false
                if schedule.ending != Ending::Continues
                    && self.of.is_none()
                    && self.replays(&schedule) =>
            {
                Certificate::Schedule(schedule.clone())
            }
            false => return Ok(Handover::Spurious),
        };
        *tail = Some(schedule);
        Ok(Handover::Found(found))
    }

    /// A witness of the residue from one point, which has one, or the best.
    fn go_on(&self, model: &Model, residue: &Formula, motion: &Motion) -> Worked<Found> {
        let options = Options {
            certificate: true,
            schedule: true,
            audit: false,
            ..self.query.options.clone()
        };
        let Some((objective, _)) = self.of else {
            let answer = decide(model, residue, &options)?;
            return Ok(Found::Witness(
                answer.certificate.map(Box::new),
                answer.schedule,
            ));
        };
        let best = infimum(model, residue, objective, self.epsilon, &options)?.best;
        motion.work.session.check_time()?;
        Ok(Found::Value(
            best.map_err(|_| SolveError::Inconsistent)?.into(),
        ))
    }
}
