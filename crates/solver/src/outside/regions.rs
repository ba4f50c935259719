//! One search through regions, from its first vertex to a witness or an invariant.

use modecheck_model::certificate::{Exit, Refutation};
use modecheck_model::{Formula, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::components::{Component, components};
use super::corridor::Route;
use super::explorer::Explorer;
use super::graph::{Fate, ROOT, Vertex};
use super::loops::Loops;
use super::proof;
use super::question::{Found, Question};
use super::residue::Handover;
use super::work::{Stop, Worked};

/// Loops are first sought at this many vertices, and again each time those have doubled.
const FIRST_HUNT: usize = 8;
/// Each time they get this much work for each vertex.
const HUNT_PER_VERTEX: u64 = 2000;

pub(crate) enum Conclusion {
    Found(Found),
    /// With the proof, if it is kept.
    Refuted(Option<Refutation>),
}

pub(super) struct RegionSearch<'a> {
    question: &'a Question<'a>,
    pub explorer: Explorer<'a>,
    pub is_abstract: bool,
    pub max_depth: usize,
    pub max_vertices: usize,
    /// Whether it has met a region that seems to hold a witness, and none was found.
    pub is_misled: bool,
    /// Whether every vertex has been visited, and that gave no refutation.
    pub is_explored: bool,
    loops: Loops,
    /// The components that are known to have a ranking function.
    ranked: FxHashSet<Vec<usize>>,
    next_hunt: usize,
    residues: FxHashMap<Vec<NodeId>, Option<Formula>>,
}

impl<'a> RegionSearch<'a> {
    pub fn new(
        question: &'a Question,
        explorer: Explorer<'a>,
        is_abstract: bool,
        max_depth: usize,
    ) -> Self {
        Self {
            question,
            explorer,
            is_abstract,
            max_depth,
            max_vertices: usize::MAX,
            is_misled: false,
            is_explored: false,
            loops: Loops::default(),
            ranked: FxHashSet::default(),
            next_hunt: FIRST_HUNT,
            residues: FxHashMap::default(),
        }
    }

    /// Goes on until the turn is over. `None` if nothing is left to try.
    pub fn advance(&mut self) -> Worked<Option<Conclusion>> {
        let work = self.explorer.motion.work;
        while let Some(vertex) = self.explorer.next()? {
            let count = self.explorer.graph.vertices.len();
            if count > self.max_vertices {
                return Err(Stop::TooLarge);
            }
            let depth = self.explorer.graph.vertices[vertex].depth;
            work.session
                .log_search(format_args!("{count} regions, depth {depth}"));
            let mut found = self.visit(vertex)?;
            if found.is_none() && count >= self.next_hunt {
                self.next_hunt = 2 * count;
                found = work.uninterrupted(|| self.hunt(HUNT_PER_VERTEX * count as u64))?;
            }
            if let Some(found) = found {
                return Ok(Some(Conclusion::Found(found)));
            }
        }
        if !self.is_explored {
            if let Some(refuted) = work.uninterrupted(|| self.refute())? {
                return Ok(Some(refuted));
            }
            self.is_explored = true;
        }
        Ok(self.hunt(u64::MAX)?.map(Conclusion::Found))
    }

    fn follow(&self, route: Route) -> Worked<Option<Found>> {
        let motion = self.explorer.motion;
        (motion.work).uninterrupted(|| self.question.follow(route, self.is_abstract, motion))
    }

    fn visit(&mut self, number: usize) -> Worked<Option<Found>> {
        let (motion, graph, question) = (self.explorer.motion, &self.explorer.graph, self.question);
        let (vertex, route) = (&graph.vertices[number], || {
            Route::finite(graph.path_to(number))
        });
        let obligations = &vertex.location.obligations;
        let is_idle = obligations.is_empty() && vertex.location.cell.literals.is_empty();
        let residue = self.residues.entry(obligations.clone()).or_insert_with(|| {
            (!self.is_abstract).then(|| question.residue(obligations, motion))?
        });
        let fate = if vertex.depth - usize::from(is_idle) > self.max_depth {
            Fate::Open
        } else if let Some(residue) = residue.as_ref().filter(|_| number != ROOT) {
            match motion
                .work
                .uninterrupted(|| question.hand_over(vertex, route(), residue, motion))?
            {
                Handover::Found(found) => return Ok(Some(found)),
                Handover::Refuted(proof) => Fate::Refuted(proof),
                Handover::Spurious => self.misled(),
            }
        } else if obligations.is_empty() {
            match self.follow(route())? {
                Some(found) => return Ok(Some(found)),
                None => self.misled(),
            }
        } else {
            self.explorer.expand(number)?;
            return motion.work.uninterrupted(|| self.stay(number));
        };
        self.explorer.graph.vertices[number].fate = fate;
        Ok(None)
    }

    fn misled(&mut self) -> Fate {
        self.is_misled = true;
        Fate::Open
    }

    /// A witness that never leaves the vertex's region.
    fn stay(&self, vertex: usize) -> Worked<Option<Found>> {
        let graph = &self.explorer.graph;
        let (motion, shape) = (self.explorer.motion, &graph.vertices[vertex].region.shape);
        let mut stays = graph.edges(vertex);
        stays.retain(|it| it.to == vertex && it.transition.postponed.is_empty());
        let normals = shape.faces.iter().map(|it| &it.row.normal);
        match stays.first().filter(|_| !self.question.is_average()) {
            Some(edge) if motion.has_drift(&motion.parallel_to(shape), normals)? => self.follow(
                Route::lasso(graph.path_to(vertex), vec![edge.transition.clone()]),
            ),
            _ => Ok(None),
        }
    }

    /// Tries cycles that have not been tried, for about this much work.
    fn hunt(&mut self, units: u64) -> Worked<Option<Found>> {
        let (graph, work) = (&self.explorer.graph, self.explorer.motion.work);
        let (mut starts, end) = (Vec::new(), work.done().saturating_add(units));
        let mut components = components(graph, work)?;
        components.retain(|it| it.plain_exit(graph).is_none() && !self.question.is_average());
        for component in &components {
            if !self.ranked.contains(&component.0)
                && component.ranking(graph, self.explorer.motion)?.is_some()
            {
                self.ranked.insert(component.0.clone());
            }
            if self.ranked.contains(&component.0) {
                continue;
            }
            let untried = self.loops.untried(component, graph).into_iter().enumerate();
            starts.extend(untried.map(|(rank, start)| (rank, component, start)));
        }
        starts.sort_by_key(|it| it.0);
        for (_, component, start) in starts.into_iter().take_while(|_| work.done() < end) {
            if let Some(route) = self.loops.through(start, component, graph, work)?
                && let Some(found) = self.follow(route)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn refute(&self) -> Worked<Option<Conclusion>> {
        let (graph, motion) = (&self.explorer.graph, self.explorer.motion);
        let mut exits: Vec<(Component, Exit)> = Vec::new();
        for component in components(graph, motion.work)? {
            let exit = match component.plain_exit(graph) {
                _ if matches!(graph.vertices[component.0[0]].fate, Fate::Open) => None,
                None => component.ranking(graph, motion)?,
                exit => exit,
            };
            let Some(exit) = exit else {
                return Ok(None);
            };
            exits.push((component, exit));
        }
        let options = self.question.query.options;
        log::info!("no witness lies in any of {} regions", graph.vertices.len());
        let proof = (options.certificate && options.backend.is_exact())
            .then(|| proof::invariant(graph, exits, self.is_abstract, motion));
        let invariant = proof.transpose()?.map(Box::new);
        Ok(Some(Conclusion::Refuted(
            invariant.map(|invariant| Refutation::Invariant { invariant }),
        )))
    }

    /// Whether the limit on depth has ended a path.
    pub fn is_cut_off(&self) -> bool {
        self.explorer
            .unsettled()
            .any(|it| it.depth > self.max_depth)
    }

    /// Every region that this many legs lead to has been visited.
    pub fn depth(&self) -> usize {
        let is_due = |it: &&Vertex| matches!(it.fate, Fate::Queued) || it.depth > self.max_depth;
        let next = self
            .explorer
            .unsettled()
            .filter(is_due)
            .map(|it| it.depth.saturating_sub(1))
            .min();
        let deepest = || self.explorer.graph.vertices.iter().map(|it| it.depth).max();
        next.or_else(deepest).unwrap_or(0)
    }
}
