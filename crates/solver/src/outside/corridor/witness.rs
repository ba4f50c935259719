//! From a run of a corridor to a schedule, and to a path for the checker.

use modecheck_model::automaton::{Automaton, Demand, Literal, Phase, Unfolding};
use modecheck_model::certificate::{Leg, Path, PathEnding, Stage};
use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_model::{NodeId, Rational, Vector};

use super::Corridor;
use crate::SolveError;
use crate::outside::cells::{cut, implies};
use crate::outside::region::Region;
use crate::outside::tableau::Transition;
use crate::outside::work::Worked;
use crate::schedule::Writer;

impl Corridor<'_> {
    /// The legs of each interval, out of all those of the chain.
    pub fn intervals<T: Clone>(&self, legs: &[T]) -> Vec<Vec<T>> {
        let intervals = self.layout().intervals.into_iter();
        intervals.map(|range| legs[range].to_vec()).collect()
    }

    /// Where the last interval ends. Its clocks are those that the checker has there.
    pub fn end_of(&self, legs: &[Leg]) -> Vector {
        let automaton = self.motion.automaton;
        let mut point = automaton.system.start.to_dense(self.motion.dimension());
        for (transition, legs) in self.route.transitions.iter().zip(self.intervals(legs)) {
            let reset = automaton
                .clock_vars()
                .filter(|it| !transition.running.contains(it));
            reset.for_each(|var| point[var] = Rational::ZERO);
            let effect = automaton.system.effect(&Leg::total_times(&legs).cast());
            effect.add_to(&Rational::ONE, &mut point);
        }
        point.into_iter().enumerate().collect()
    }

    /// A route with no loop goes on in the mode that moves least.
    pub fn schedule(&self, legs: &[Leg]) -> Schedule {
        let geometry = self.geometry();
        let (mut writer, mut done, mut prefix) = (Writer::new(&geometry), 0, None);
        let intervals = self
            .layout()
            .intervals
            .into_iter()
            .zip(&self.route.transitions);
        for (index, (range, transition)) in intervals.enumerate() {
            legs[done..range.start]
                .iter()
                .for_each(|leg| writer.pass(leg));
            if self.route.repeats_from == Some(index) {
                prefix = Some(writer.take());
            }
            let cell = &transition.target.cell;
            for leg in &legs[range.clone()] {
                // A single mode moves in a straight line, and its ends may touch the strict rows.
                let open = if leg.forward.len() > 1 {
                    cell.rows(true)
                } else {
                    Vec::new()
                };
                writer.cross(leg, &cell.rows(false), &open);
            }
            done = range.end;
        }
        let modes = self.motion.automaton.system.modes.iter().enumerate();
        let calmest = modes.min_by_key(|(_, mode)| mode.rates.entries().len());
        let (prefix, round) = match prefix {
            Some(prefix) => (prefix, writer.take()),
            None => (
                writer.take(),
                Vec::from_iter(calmest.map(|it| Step::Run(it.0, Rational::ONE))),
            ),
        };
        let ending = Ending::Loop(round);
        Schedule { prefix, ending }
    }

    /// Whether the checker takes the route as a path: it ignores no demand, and no clock runs into its loop.
    pub fn is_path(&self) -> bool {
        let (route, contents) = (&self.route, &self.motion.automaton.contents);
        let before_loop = route
            .repeats_from
            .map(|first| &route.transitions[first - 1].target);
        let mut looping = before_loop.into_iter().flat_map(|it| &it.obligations);
        !route.transitions.iter().any(|it| it.is_weakened)
            && looping.all(|&node| contents[node].clock.is_none())
    }

    pub fn path(&self, legs: &[Leg]) -> Worked<Path> {
        let (automaton, mut stages) = (self.motion.automaton, Vec::new());
        let mut obligations = &[automaton.root][..];
        for (transition, legs) in self.route.transitions.iter().zip(self.intervals(legs)) {
            let [instant, interval] = self.options(automaton, obligations, transition)?;
            stages.push(Stage {
                instant,
                interval,
                legs,
            });
            obligations = &transition.target.obligations;
        }
        let ending = self
            .route
            .repeats_from
            .map_or(PathEnding::Free, PathEnding::Loop);
        Ok(Path { stages, ending })
    }

    /// For each phase, the transition's choices, and then options that its literals imply.
    fn options(
        &self,
        automaton: &Automaton,
        obligations: &[NodeId],
        transition: &Transition,
    ) -> Worked<[Vec<(NodeId, usize)>; 2]> {
        let (motion, cell) = (self.motion, &transition.target.cell);
        let is_reset =
            |var| automaton.clock_vars().contains(&var) && !transition.running.contains(&var);
        let unreset = cell
            .literals
            .iter()
            .filter(|it| !automaton.rows[it.row].normal.support().any(is_reset));
        let closure = unreset.map(|&it| Literal {
            strict: false,
            ..it
        });
        let at = Vec::from_iter(closure.chain(transition.at.iter().copied()));
        let instant = cut(&Region::everything(motion.dimension()), &at, motion)?;
        let regions = [&instant.ok_or(SolveError::Inconsistent)?, &cell.region];

        let (mut unfolding, mut taken) = (Unfolding::new(automaton, obligations), [vec![], vec![]]);
        for phase in [Phase::Instant, Phase::Interval] {
            if phase == Phase::Interval {
                unfolding.step();
            }
            let region = regions[phase as usize];
            let holds =
                |it: Literal| region.entails(&automaton.rows[it.row], it.strict, motion.work);
            let mut chosen = transition
                .choices
                .iter()
                .copied()
                .filter(|it| it.0.0 == phase);
            loop {
                let is_due = |it: &&Demand| it.0 == phase && !unfolding.is_settled(**it);
                let (demand, option) = match (chosen.next(), unfolding.open.iter().rfind(is_due)) {
                    (Some(choice), _) => choice,
                    (None, None) => break,
                    (None, Some(&demand)) => {
                        let mut options = automaton.nodes[demand.1].operands();
                        let mut position = 0;
                        while !implies(
                            automaton,
                            options.next().ok_or(SolveError::Inconsistent)?,
                            &holds,
                            &mut Vec::new(),
                        )? {
                            position += 1;
                        }
                        (demand, position)
                    }
                };
                if !unfolding.choose(demand, option) {
                    return Err(SolveError::Inconsistent.into());
                }
                taken[phase as usize].push((demand.1, option));
            }
        }
        Ok(taken)
    }
}
