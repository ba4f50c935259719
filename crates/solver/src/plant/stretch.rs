//! With the order of the switches fixed, the durations that give a dwell and meet a plan are an LP.
//!
//! Each leg of the plan's route goes through a round some times, and on to the switch that suits its
//! waypoint best. So does the way into the loop, and the loop is one round that passes all the goals.

use modecheck_lp::{Bounds, Lp, Session, Var};
use modecheck_model::certificate::Certificate;
use modecheck_model::plan::Plan;
use modecheck_model::plant::{JointMode, velocity};
use modecheck_model::schedule::{Ending, JointSchedule, Schedule, Step, append};
use modecheck_model::{Constraint, Model, Rational, Row, RowId, Vector};

use super::wrap::Round;
use crate::Solved;
use crate::chain::{Chain, Kind, Point};
use crate::decimals::{fix_in_turn, fix_margin, round_up};
use crate::geometry::Geometry;
use crate::outside::LassoDemands;
use crate::route::{Route, Visits};
use crate::search::{Search, SearchResult};

/// How often a leg repeats each of its rounds. The rounds of one repeat have the same durations.
const SHAPES: [&[i32]; 7] = [
    &[],
    &[1],
    &[1, 1],
    &[1, 4, 1],
    &[1, 20, 1],
    &[1, 100, 1],
    &[1, 1000, 1],
];

/// The LP is dense, so it may have this many durations. Up to the second number, each gets LPs of its own to be short.
const MAX_DURATIONS: usize = 1200;
const MAX_FIXED_IN_TURN: usize = 60;

/// The search for a route is given up after this many nodes.
const MAX_NODES: u64 = 2000;

pub(super) struct Stretcher<'a> {
    plan: &'a Plan,
    round: &'a Round,
    demands: &'a LassoDemands,
    session: &'a Session,
    /// The plan's system over the joint modes of the round.
    system: Model,
    /// For each of those, the rows of its guards.
    guards: Vec<Vec<Row>>,
    chain: Chain,
    /// The zone of each leg, and then that of the tail.
    zones: Vec<Vec<RowId>>,
    goals: usize,
    own_start: Vector,
}

/// Steps, each a position in the round with the column of its duration, and how often they are repeated.
struct Block {
    steps: Vec<(usize, Var)>,
    count: i32,
}

/// A point of the run: how often each step has been taken.
type Reached = Vec<(usize, Var, i32)>;

struct Timing<'a> {
    of: &'a Stretcher<'a>,
    lp: Lp<'a>,
    blocks: Vec<Block>,
    reached: Reached,
    /// The position in the round of the next step.
    next: usize,
    /// The slack of the strict rows, and that of all the others.
    margins: [Var; 2],
}

impl<'a> Stretcher<'a> {
    /// `realized` has joint modes that satisfy the plan. `None` if no periodic route is found.
    pub fn new(
        model: &Model,
        (realized, plan): (&Model, &'a Plan),
        round: &'a Round,
        demands: &'a LassoDemands,
        session: &'a Session,
    ) -> Solved<Option<Self>> {
        if !plan.is_by_waypoints() || plan.parameters() > 0 || round.len() > MAX_DURATIONS / 2 {
            return Ok(None);
        }
        let mut route = Route::default();
        if plan.parents.len() > 1 || !plan.choices.is_empty() {
            let geometry = Geometry::of_plan(realized, plan);
            let mut search = Search::for_loops(plan, &geometry, session);
            search.max_nodes = MAX_NODES;
            let SearchResult::Sat(Some(Certificate::Witness(witness))) = search.run()? else {
                return Ok(None);
            };
            route = Route::of(&witness);
        }
        let modes = Vec::from_iter(round.iter().map(|it| it.0.clone()));
        let guards_of = |joint: &JointMode| {
            let zones = joint.iter().filter_map(|&mode| model.modes[mode].guard);
            Vec::from_iter(
                zones
                    .flat_map(|zone| model.constraints(zone))
                    .flat_map(Constraint::rows),
            )
        };
        let mut plain = realized.clone();
        plain.modes.clear();
        for joint in &modes {
            plain.add_mode("", velocity(model, joint));
        }
        let (chain, goals) = route.chain(plan, Visits::Periodic);
        Ok(Some(Self {
            plan,
            round,
            demands,
            session,
            system: plan.system(&plain).into_owned(),
            guards: modes.iter().map(guards_of).collect(),
            chain,
            zones: route.zones(plan).collect(),
            goals,
            own_start: realized.start.clone(),
        }))
    }

    pub fn search(
        &self,
        is_good: &dyn Fn(&JointSchedule) -> bool,
    ) -> Solved<Option<JointSchedule>> {
        let fits = |shape: &&[i32]| {
            ((shape.len() + 1) * self.zones.len()) * self.round.len() <= MAX_DURATIONS
        };
        for shape in SHAPES.into_iter().take_while(fits) {
            log::info!(
                "stretching rounds of {} steps, repeated {shape:?} times in each leg",
                self.round.len()
            );
            if let Some(schedule) = Timing::new(self, shape).solve()?.filter(is_good) {
                return Ok(Some(schedule));
            }
        }
        Ok(None)
    }

    fn rate(&self, row: &Row, step: usize) -> Rational {
        row.normal.dot(&self.system.modes[step].rates)
    }

    /// How many steps from `first` on lead to the switch at which the point's own rows have most slack.
    fn best_switch(&self, first: usize, point: &Point, zone: &[RowId]) -> usize {
        let length = self.round.len();
        let mut used = vec![0.0; length];
        for row in point
            .rows
            .iter()
            .filter(|it| zone.binary_search(it).is_err())
        {
            let steps = (first..first + length).map(|it| it % length);
            let uses = steps.map(|it| {
                (
                    self.round[it].1.to_f64(),
                    self.rate(&self.plan.rows[*row], it).to_f64(),
                )
            });
            let mean: f64 = uses.clone().map(|(share, rate)| share * rate).sum();
            let mut so_far = 0.0;
            for (used, (share, rate)) in used.iter_mut().zip(uses) {
                *used += so_far;
                so_far += share * (rate - mean);
            }
        }
        (0..length)
            .min_by(|&a, &b| used[a].total_cmp(&used[b]))
            .unwrap_or(0)
    }
}

impl<'a> Timing<'a> {
    fn new(of: &'a Stretcher<'a>, shape: &[i32]) -> Self {
        let mut lp = Lp::new(of.session);
        let mut this = Self {
            of,
            margins: [(); 2].map(|()| lp.add_var(Bounds::between(0, 1))),
            lp,
            blocks: Vec::new(),
            reached: Vec::new(),
            next: 0,
        };
        let (legs, length) = (of.zones.len() - 1, of.round.len());
        for (leg, zone) in of.zones[..legs].iter().enumerate() {
            let end = &of.chain.points[leg + 1];
            if of.chain.segments[leg].kind != Kind::Still {
                shape.iter().for_each(|&count| this.go(length, count, zone));
                this.go(of.best_switch(this.next, end, zone), 1, zone);
            }
            this.meet(end, &this.reached.clone());
        }
        let zone = &of.zones[legs];
        shape.iter().for_each(|&count| this.go(length, count, zone));
        let (first, before) = (this.next, this.reached.len());
        this.go(length, 1, zone);
        let (reached, goals) = (
            this.reached.clone(),
            &of.chain.points[legs + 1..][..of.goals],
        );
        for goal in goals {
            let own = goal
                .rows
                .iter()
                .filter(|it| zone.binary_search(it).is_err());
            let at = before + of.best_switch(first, goal, zone);
            this.meet(&Point::closed(own.copied().collect()), &reached[..at]);
        }
        let kept = crate::geometry::union(goals.iter().map(|it| &it.rows[..]).chain([&zone[..]]));
        let falling = (of.demands.falling.clone()).map(|normal| Row {
            normal,
            bound: Rational::ZERO,
        });
        let kept = kept.iter().map(|&row| &of.plan.rows[row]);
        for row in kept.chain(of.guards.iter().flatten()).chain(&falling) {
            let drift = this.use_of(row, &reached[before..]);
            this.lp.add_row(drift, Bounds::at_most(0));
        }
        let period = reached[before..].iter().map(|it| (it.1, Rational::ONE));
        this.lp
            .add_row(period, Bounds::new(of.demands.dwell.clone(), None));
        this.keep_dwell();
        this
    }

    fn use_of(&self, row: &Row, reached: &[(usize, Var, i32)]) -> Vec<(Var, Rational)> {
        let rates = Vec::from_iter((0..self.of.round.len()).map(|step| self.of.rate(row, step)));
        (reached
            .iter()
            .map(|&(step, column, count)| (column, &rates[step] * Rational::from(count))))
        .collect()
    }

    fn hold(&mut self, row: &Row, reached: &[(usize, Var, i32)], margin: Var) {
        let mut used = self.use_of(row, reached);
        if margin == self.margins[0] || used.iter().any(|it| !it.1.is_zero()) {
            used.push((margin, Rational::ONE));
        }
        let slack = &row.bound - row.normal.dot(&self.of.system.start);
        self.lp.add_row(used, Bounds::at_most(slack));
    }

    fn meet(&mut self, point: &Point, reached: &[(usize, Var, i32)]) {
        for row in &point.rows {
            let margin = self.margins[usize::from(!point.strict.contains(row))];
            self.hold(&self.of.plan.rows[*row], reached, margin);
        }
    }

    /// Adds a block inside a zone. By convexity only its first and its last round need rows, and those only
    /// where a row stops being pushed against.
    fn go(&mut self, steps: usize, count: i32, zone: &[RowId]) {
        let (of, length, before) = (self.of, self.of.round.len(), self.reached.len());
        let positions = Vec::from_iter((self.next..self.next + steps).map(|it| it % length));
        let block = positions
            .iter()
            .map(|&it| (it, self.lp.add_var(Bounds::at_least(0))));
        let block = Vec::from_iter(block);
        for earlier in [0, count - 1].into_iter().take(count.min(2) as usize) {
            self.reached.truncate(before);
            self.reached
                .extend(block.iter().map(|&(step, column)| (step, column, earlier)));
            for (index, &step) in positions.iter().enumerate() {
                let from = self.reached.clone();
                self.reached[before + index].2 += 1;
                let to = self.reached.clone();
                let pushes = |row, step: &usize| of.rate(row, *step).is_positive();
                let rows = zone.iter().map(|&row| &of.plan.rows[row]);
                for row in rows.filter(|row| {
                    pushes(row, &step)
                        && !positions.get(index + 1).is_some_and(|it| pushes(row, it))
                }) {
                    self.hold(row, &to, self.margins[1]);
                }
                for row in &of.guards[step] {
                    self.hold(
                        row,
                        if pushes(row, &step) { &to } else { &from },
                        self.margins[1],
                    );
                }
            }
        }
        self.next = (self.next + steps) % length;
        self.blocks.push(Block {
            steps: block,
            count,
        });
    }

    /// Two rounds of each repeat and of the loop hold every stay between two switches.
    fn keep_dwell(&mut self) {
        let last = self.blocks.len() - 1;
        let rounds = self.blocks.iter().enumerate().flat_map(|(index, it)| {
            std::iter::repeat_n(&it.steps, if it.count > 1 || index == last { 2 } else { 1 })
        });
        let steps = Vec::from_iter(rounds.flatten().copied());
        let round = self.of.round;
        for component in 0..round[0].0.len() {
            let stays = steps.chunk_by(|a, b| round[a.0].0[component] == round[b.0].0[component]);
            let stays = Vec::from_iter(stays);
            for stay in stays.get(1..stays.len() - 1).unwrap_or_default() {
                let time = stay.iter().map(|it| (it.1, Rational::ONE));
                let time = time.chain([(self.margins[1], -Rational::ONE)]);
                self.lp
                    .add_row(time, Bounds::new(self.of.demands.dwell.clone(), None));
            }
        }
    }

    fn solve(mut self) -> Solved<Option<JointSchedule>> {
        if !fix_margin(&mut self.lp, self.margins[0])? {
            return Ok(None);
        }
        let columns = Vec::from_iter(self.reached.iter().map(|it| it.1));
        if columns.len() <= MAX_FIXED_IN_TURN {
            self.lp.set_bounds(self.margins[1], Bounds::exactly(0));
            fix_in_turn(&mut self.lp, columns.iter().rev().copied())?;
        } else {
            self.round_prefix(&columns[..columns.len() - self.of.round.len()])?;
        }
        Ok(self.lp.solve()?.is_feasible().then(|| self.schedule()))
    }

    /// Rounds all the durations before the loop at once, from a solution that has slack to spare.
    fn round_prefix(&mut self, columns: &[Var]) -> Solved {
        let has_room = fix_margin(&mut self.lp, self.margins[1])? && self.lp.solve()?.is_feasible();
        let values = Vec::from_iter(columns.iter().map(|&it| self.lp.value(it)));
        self.lp.set_bounds(self.margins[1], Bounds::exactly(0));
        for places in (2..=6).filter(|_| has_room) {
            for (&column, value) in columns.iter().zip(&values) {
                self.lp
                    .set_bounds(column, Bounds::exactly(round_up(value, places)));
            }
            if self.lp.solve()?.is_feasible() {
                return Ok(());
            }
        }
        columns
            .iter()
            .for_each(|&it| self.lp.set_bounds(it, Bounds::at_least(0)));
        Ok(())
    }

    fn schedule(&self) -> JointSchedule {
        let steps_of = |block: &Block| {
            let runs = block
                .steps
                .iter()
                .map(|&(step, column)| (step, self.lp.value(column)));
            Vec::from_iter(
                runs.filter(|it| it.1.is_positive())
                    .map(|(step, time)| Step::Run(step, time)),
            )
        };
        let (mut prefix, last) = (Vec::new(), self.blocks.len() - 1);
        for block in &self.blocks[..last] {
            match steps_of(block) {
                steps if block.count > 1 && !steps.is_empty() => {
                    prefix.push(Step::Repeat(block.count.into(), steps))
                }
                steps => steps.into_iter().for_each(|it| append(&mut prefix, it)),
            }
        }
        let ending = Ending::Loop(steps_of(&self.blocks[last]));
        let modes = Vec::from_iter(self.of.round.iter().map(|it| it.0.clone()));
        JointSchedule::new(
            self.of.own_start.clone(),
            &modes,
            Schedule { prefix, ending },
        )
    }
}
