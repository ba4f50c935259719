//! Formulas outside the decided class. `docs/outside.md` has the argument for each verdict.
//!
//! A tableau turns the formula into moves through convex cells. Searches follow those moves with
//! polyhedra that hold all the points reached, and leave out a polyhedron that they have seen
//! before. A path that looks like a witness becomes a chain, which is decided exactly.

mod cells;
mod covers;
mod cycles;
mod explorer;
mod image;
mod normal;
mod paths;
mod polyhedron;
mod region;
mod tableau;
mod unfold;
mod work;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use modecheck_lp::Session;
use modecheck_model::certificate::Certificate;
use modecheck_model::plan::Weakening;
use modecheck_model::{Formula, Model, Verdict};

use crate::geometry::Geometry;
use crate::{Answer, Options, SolveError, Unknown};
use explorer::{Care, Explorer, World};
use normal::Normal;
use paths::{Found, Paths};
use tableau::Tableau;
use work::{Stop, Work};

/// Without a deadline or a depth, the search ends after this much work…
const DEFAULT_WORK: u64 = 30_000_000;
/// …or at this many legs.
const DEFAULT_DEPTH: usize = 1000;

/// The positions of the two searches from the start among all the searches.
const BOLD: usize = 0;
const CAREFUL: usize = 1;

/// How a formula that the plan weakens is answered, in a sentence.
pub(crate) fn method(model: &Model, formula: &Formula, why: Weakening) -> String {
    match Normal::new(model, formula) {
        Some(normal) if normal.is_reach_avoid() => {
            "decided, as reach-avoid, by a search through the convex cells of free space".into()
        }
        Some(_) => format!(
            "not decided ({why}); a search through convex cells may find a witness or show that there is none"
        ),
        None => format!("not decided ({why})"),
    }
}

/// Goes on where the search of the plan, which ended in `searched`, has left the answer open.
pub(crate) fn follow_up(
    searched: Result<(), SolveError>,
    model: &Model,
    formula: &Formula,
    options: &Options,
    session: &Session,
    answer: &mut Answer,
) -> Result<(), SolveError> {
    let is_open = matches!(answer.verdict, Err(Unknown::Outside { .. }));
    let Some(normal) = is_open.then(|| Normal::new(model, formula)).flatten() else {
        return searched;
    };
    if normal.is_reach_avoid() {
        answer.verdict = Err(Unknown::Timeout);
    }
    searched?;
    search(model, &normal, options, session, answer)
}

fn search(
    model: &Model,
    normal: &Normal,
    options: &Options,
    session: &Session,
    answer: &mut Answer,
) -> Result<(), SolveError> {
    let opposites = Vec::from_iter((0..normal.rows.len()).map(|row| Some(row ^ 1)));
    let geometry = Geometry::new(model, &normal.rows, &opposites);
    let is_decided = normal.is_reach_avoid();
    let by_default = !is_decided && options.deadline.is_none() && options.depth.is_none();
    let work = Work::new(session, by_default.then_some(DEFAULT_WORK));
    let max_depth = options.depth.filter(|_| !is_decided);
    let mut team = Team {
        world: World {
            geometry: &geometry,
            work: &work,
            tableau: Tableau::new(normal, model.vars.len(), &work),
            paths: Paths::new(&geometry, &work),
            max_depth: max_depth.or(by_default.then_some(DEFAULT_DEPTH)),
            nodes: 0,
        },
        members: Vec::new(),
        turns: BinaryHeap::new(),
        loops: [0; 2],
    };
    let outcome = team.run();
    answer.counters.nodes += team.world.nodes;
    if let Err(Unknown::Outside { depth, .. }) = &mut answer.verdict {
        *depth = team.depth();
    }
    match outcome {
        Ok(Outcome::Sat(Found(schedule))) => {
            answer.verdict = Ok(Verdict::Sat);
            answer.schedule = schedule.clone().filter(|_| options.schedule);
            answer.certificate = schedule.map(Certificate::Schedule);
        }
        Ok(Outcome::Unsat) => answer.verdict = Ok(Verdict::Unsat),
        Ok(Outcome::Open) | Err(Stop::OutOfWork) => {}
        Err(Stop::Failed(error)) => return Err(error),
    }
    Ok(())
}

enum Outcome {
    Sat(Found),
    Unsat,
    Open,
}

struct Member {
    explorer: Explorer,
    /// Its work counts this many times, so that its share of all work is the inverse.
    weight: u64,
}

/// The searches, which take turns so that each of them goes on for ever.
struct Team<'a> {
    world: World<'a>,
    members: Vec<Member>,
    /// The unfinished members, by their weighted work so far.
    turns: BinaryHeap<Reverse<(u64, usize)>>,
    /// How many searches for a loop each search from the start has begun.
    loops: [u64; 2],
}

impl Team<'_> {
    fn enlist(&mut self, explorer: Explorer, weight: u64) {
        self.turns.push(Reverse((0, self.members.len())));
        self.members.push(Member { explorer, weight });
    }

    fn run(&mut self) -> Result<Outcome, Stop> {
        self.enlist(Explorer::new(Care::Bold), 1);
        self.enlist(Explorer::new(Care::Careful), 8);
        for member in &mut self.members {
            if let Some(found) = member.explorer.begin(&mut self.world)? {
                return Ok(Outcome::Sat(found));
            }
        }
        while let Some(Reverse((used, index))) = self.turns.pop() {
            let before = self.world.work.done();
            if self.is_spare(index) {
                continue;
            }
            let explorer = &mut self.members[index].explorer;
            if let Some(found) = explorer.step(&mut self.world)? {
                return Ok(Outcome::Sat(found));
            }
            if explorer.refutes(&self.world)? {
                return Ok(Outcome::Unsat);
            }
            let (care, is_done) = (explorer.care, explorer.is_done());
            for anchor in std::mem::take(&mut explorer.anchors) {
                self.loops[index] += 1;
                let weight = 2 * self.loops[index] * self.members[index].weight;
                self.enlist(Explorer::around(care, anchor, &self.world), weight);
            }
            if self.members[BOLD].explorer.is_misled {
                self.members[CAREFUL].weight = 1;
            }
            if !is_done {
                let cost = (self.world.work.done() - before + 1) * self.members[index].weight;
                self.turns.push(Reverse((used.saturating_add(cost), index)));
            }
        }
        Ok(Outcome::Open)
    }

    /// A depth alone bounds the paths to a target well, but loops are too many: they get the
    /// default work.
    fn is_spare(&self, index: usize) -> bool {
        let (bold, world) = (&self.members[BOLD].explorer, &self.world);
        let is_needed = index == BOLD || (index == CAREFUL && bold.is_misled);
        let is_limited = world.max_depth.is_some() && world.work.session.deadline().is_none();
        !is_needed && is_limited && bold.is_done() && world.work.done() > DEFAULT_WORK
    }

    /// The number of legs up to which every witness has been tried.
    fn depth(&self) -> usize {
        let explorers = || self.members.iter().map(|member| &member.explorer);
        let bold = &self.members[BOLD].explorer;
        if !bold.is_misled && self.loops[BOLD] == 0 {
            return bold.depth;
        }
        let careful = || explorers().filter(|explorer| explorer.care == Care::Careful);
        let unfinished = careful().filter(|explorer| !explorer.is_done());
        let reached = unfinished.map(|explorer| explorer.depth).min();
        let deepest = careful().map(|explorer| explorer.depth).max();
        reached.or(self.world.max_depth).or(deepest).unwrap_or(0)
    }
}
