//! Sequences of legs: deciding them exactly, and writing their schedules.

use std::rc::Rc;

use modecheck_model::certificate::Certificate;
use modecheck_model::schedule::{Ending, Schedule, Step};
use modecheck_model::{ModeId, Rational, RowId};
use rustc_hash::FxHashMap;

use super::cells::Cell;
use super::cycles::has_drift;
use super::normal::Normal;
use super::tableau::Passage;
use super::word::settles;
use super::work::{Stop, Work};
use crate::OnProof;
use crate::chain::{self, Chain, ChainResult, Effort, Kind, Point, Run};
use crate::geometry::{Geometry, union};
use crate::schedule::Writer;

/// The number of a path's last link, if it has any.
pub(super) type Path = Option<usize>;

/// A leg, with the path before it.
#[derive(Clone)]
pub(super) struct Link {
    pub before: Path,
    pub start: Rc<Cell>,
    pub cell: Rc<Cell>,
    pub end: Rc<Cell>,
    pub passage: Passage,
    pub modes: Rc<[ModeId]>,
}

/// The formula holds. Only an exact back end can tell how.
pub(super) struct Found(pub Option<Schedule>);

pub(super) struct Paths<'a> {
    geometry: &'a Geometry<'a>,
    work: &'a Work<'a>,
    /// If a witness is to be tidied, the callback that gets it beforehand.
    before_tidying: Option<OnProof<'a>>,
    pub links: Vec<Link>,
    /// The results of `has_drift` so far.
    drifts: FxHashMap<(Vec<ModeId>, Vec<RowId>), bool>,
}

impl<'a> Paths<'a> {
    pub fn new(
        geometry: &'a Geometry,
        work: &'a Work,
        before_tidying: Option<OnProof<'a>>,
    ) -> Self {
        Self {
            geometry,
            work,
            before_tidying,
            links: Vec::new(),
            drifts: FxHashMap::default(),
        }
    }

    /// The numbers of a path's links, from the last to the first.
    pub fn backwards(&self, path: Path) -> impl Iterator<Item = usize> {
        std::iter::successors(path, |&link| self.links[link].before)
    }

    /// The legs of the path that ends in `last`.
    fn legs(&self, last: Option<&Link>) -> Vec<Link> {
        let earlier = self.backwards(last.and_then(|last| last.before));
        let earlier = earlier.map(|link| &self.links[link]);
        let mut legs = Vec::from_iter(last.into_iter().chain(earlier).cloned());
        legs.reverse();
        legs
    }

    /// Whether the path can be run with a last leg that takes some time.
    pub fn is_feasible(&self, last: &Link) -> Result<bool, Stop> {
        let legs = self.legs(Some(last));
        let mut chain = chain_of(&legs);
        chain.require_progress(legs.len() - 1, Vec::new());
        Ok(self.decide(&chain, Effort::Verdict)?.is_some())
    }

    /// A run of the path that ends in `goal`, after which anything will do. If the path was found
    /// for the abstraction, its cells must also make the `whole` formula true.
    pub fn finish(
        &self,
        last: Option<&Link>,
        goal: &Cell,
        whole: Option<&Normal>,
    ) -> Result<Option<Found>, Stop> {
        let legs = self.legs(last);
        let mut chain = chain_of(&legs);
        chain.constrain_end(&goal.point());
        if let Some(whole) = whole {
            let mut letters = vec![chain.points[0].clone()];
            for (leg, end) in legs.iter().zip(&chain.points[1..]) {
                letters.extend([leg.cell.point(), end.clone()]);
            }
            self.work.spend(letters.len() * whole.nodes.len())?;
            if !settles(whole, &letters) {
                return Ok(None);
            }
        }
        self.witness(&chain, &legs, legs.len())
    }

    /// A run of the path whose legs from number `first` on can be repeated for ever.
    pub fn close_loop(&mut self, last: &Link, first: usize) -> Result<Option<Found>, Stop> {
        let legs = self.legs(Some(last));
        let round = &legs[first..];
        let cells = round.iter().flat_map(|it| [&it.start, &it.cell, &it.end]);
        let rows = union(cells.flat_map(|cell| [&cell.closed[..], &cell.strict]));
        let modes = union(round.iter().map(|leg| &leg.modes[..]));
        self.work.spend(legs.len() + rows.len())?;
        let key = (modes, rows);
        if !self.drifts.contains_key(&key) {
            let drifts = has_drift(&key.0, &key.1, self.geometry, self.work)?;
            self.drifts.insert(key.clone(), drifts);
        }
        if !self.drifts[&key] {
            return Ok(None);
        }
        let mut chain = chain_of(&legs);
        chain.require_progress(first, key.1);
        self.witness(&chain, &legs, first)
    }

    fn decide(&self, chain: &Chain, effort: Effort) -> Result<Option<Run>, Stop> {
        let session = self.work.session;
        let steps = || (session.calls() + session.pivots()) as usize;
        let rows: usize = chain.points.iter().map(|point| point.rows.len()).sum();
        let size = rows + chain.segments.len() * self.geometry.mode_count();
        self.work.spend(12 * size)?;
        let before = steps();
        let run = chain::decide(self.geometry, chain, effort, session)?.run();
        let units = (steps() - before) * size;
        match run {
            // A run is returned even past the limit on work, which the next call then reports.
            Some(_) => self.work.record(units),
            None => self.work.spend(units)?,
        }
        Ok(run)
    }

    fn witness(&self, chain: &Chain, legs: &[Link], first: usize) -> Result<Option<Found>, Stop> {
        let Some(run) = self.decide(chain, Effort::SmallRun)? else {
            return Ok(None);
        };
        let session = self.work.session;
        if !session.backend().is_exact() {
            return Ok(Some(Found(None)));
        }
        let mut schedule = self.schedule(&run, legs, first);
        if let Some(on_proof) = self.before_tidying {
            on_proof(&Certificate::Schedule(schedule.clone()));
            let tidy = chain::decide(self.geometry, chain, Effort::TidyRun, session);
            if let Ok(ChainResult::Holds(run)) = tidy {
                schedule = self.schedule(&run, legs, first);
            }
        }
        Ok(Some(Found(Some(schedule))))
    }

    fn schedule(&self, run: &Run, legs: &[Link], first: usize) -> Schedule {
        let mut writer = Writer::new(self.geometry);
        let mut write = |range: std::ops::Range<usize>| {
            for (leg, link) in run.legs[range.clone()].iter().zip(&legs[range]) {
                // A single mode moves in a straight line, and its ends may touch the strict rows.
                let open = match link.modes.len() {
                    1 => &[],
                    _ => &link.cell.strict[..],
                };
                writer.cross(leg, &link.cell.closed, open);
            }
            writer.take()
        };
        let prefix = write(0..first);
        let round = match first < legs.len() {
            true => write(first..legs.len()),
            false => vec![Step::Run(0, Rational::ONE)],
        };
        let ending = Ending::Loop(round);
        Schedule { prefix, ending }
    }
}

fn chain_of(legs: &[Link]) -> Chain {
    let mut chain = Chain::new(Point::default());
    for leg in legs {
        let cell_unless = |passage| match leg.passage == passage {
            true => Point::closed(leg.cell.rows()),
            false => leg.cell.point(),
        };
        let kind = match leg.modes[..] {
            [only] => Kind::Straight(only),
            _ => Kind::Leg,
        };
        chain.constrain_end(&leg.start.point());
        chain.constrain_end(&cell_unless(Passage::Enter));
        chain.push(kind, &leg.cell.closed, &cell_unless(Passage::Leave));
        chain.constrain_end(&leg.end.point());
    }
    chain
}
