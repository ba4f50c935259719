//! Writing a finished graph down as an invariant.

use modecheck_model::automaton::{Demand, Phase, Unfolding};
use modecheck_model::certificate::{self, Case, Exit, Invariant, Refutation};
use modecheck_model::{HalfSpace, ModeId, NodeId, Vector};

use super::components::Component;
use super::graph::{Fate, Graph, ROOT, Successors};
use super::lookahead::split_of;
use super::motion::Motion;
use super::sums::{Facts, Prover};
use super::tableau::{Branch, Moves};
use super::work::{Stop, Worked};
use crate::SolveError;

/// The graph has no vertex that is queued or open.
pub(super) fn invariant(
    graph: &Graph,
    components: Vec<(Component, Exit)>,
    is_abstract: bool,
    motion: &Motion,
) -> Worked<Invariant> {
    let mut writer = Writer {
        graph,
        motion,
        faces: Vec::from_iter(
            graph
                .vertices
                .iter()
                .map(|it| it.region.shape.half_spaces()),
        ),
    };
    writer.faces[ROOT] = motion.automaton.start();
    // An edge of the graph may turn out to cover no instant, so the regions are written on demand.
    let mut written = Vec::from_iter(graph.vertices.iter().map(|_| None));
    let mut pending = vec![ROOT];
    while let Some(vertex) = pending.pop() {
        if written[vertex].is_none() {
            let region = writer.region(vertex)?;
            pending.extend(region.cases.iter().filter_map(|case| match case {
                Case::Edge(to, _) => Some(*to),
                _ => None,
            }));
            written[vertex] = Some(region);
        }
    }
    let start = written[ROOT].take().map(|it| it.cases).unwrap_or_default();
    let mut invariant = Invariant {
        is_abstract,
        start,
        components: Vec::new(),
    };
    let (mut numbers, mut count) = (vec![0; written.len()], 0);
    for (Component(members), mut exit) in components {
        if let Exit::Ranking { bounds, .. } = &mut exit {
            let mut members = members.iter();
            bounds.retain(|_| members.next().is_some_and(|&it| written[it].is_some()));
        }
        let mut regions = Vec::new();
        for member in members {
            numbers[member] = count + regions.len();
            regions.extend(written[member].take());
        }
        count += regions.len();
        if !regions.is_empty() {
            invariant
                .components
                .push(certificate::Component { exit, regions });
        }
    }
    let regions = invariant
        .components
        .iter_mut()
        .flat_map(|it| &mut it.regions);
    for case in regions
        .flat_map(|it| &mut it.cases)
        .chain(&mut invariant.start)
    {
        if let Case::Edge(to, _) = case {
            *to = numbers[*to];
        }
    }
    Ok(invariant)
}

struct Writer<'a> {
    graph: &'a Graph,
    motion: &'a Motion<'a>,
    /// By vertex.
    faces: Vec<Vec<HalfSpace>>,
}

fn unproved() -> Stop {
    SolveError::Inconsistent.into()
}

impl Facts<'_> {
    fn modes(&mut self, is_leaving: bool) -> &mut Vec<ModeId> {
        match is_leaving {
            true => &mut self.leaving,
            false => self.arriving.get_or_insert_default(),
        }
    }

    /// Writes a split on a mode. Returns the facts of its first subtree, and keeps those of the second.
    fn split_off(&mut self, is_leaving: bool, modes: Vec<ModeId>, cases: &mut Vec<Case>) -> Self {
        self.modes(is_leaving).retain(|mode| !modes.contains(mode));
        let mut first = self.clone();
        first.modes(is_leaving).clone_from(&modes);
        cases.push(if is_leaving {
            Case::Leaving(modes)
        } else {
            Case::Arriving(modes)
        });
        first
    }

    fn taking(&self, demand: Demand, option: usize) -> Self {
        let mut branch = self.clone();
        assert!(
            branch.unfolding.choose(demand, option),
            "the demand is open"
        );
        branch
    }
}

impl Writer<'_> {
    fn region(&self, number: usize) -> Worked<certificate::Region> {
        let (vertex, faces) = (&self.graph.vertices[number], &self.faces[number]);
        let obligations = match vertex.fate {
            Fate::Dead(until) => vec![until],
            _ => vertex.location.obligations.clone(),
        };
        let normals = &faces.iter().map(|it| &it.row.normal).zip(0..).collect();
        let mut facts = Facts {
            faces,
            normals,
            unfolding: Unfolding::new(self.motion.automaton, &obligations),
            arriving: (number != ROOT).then(|| self.motion.modes.clone()),
            leaving: self.motion.modes.clone(),
        };
        let (mut cases, mut residue) = (Vec::new(), Refutation::default());
        match &vertex.fate {
            Fate::Expanded(moves, successors) => {
                self.rule_out_crossing(&mut facts, &mut cases)?;
                self.tree(facts, moves, successors, &mut cases)?;
            }
            Fate::Dead(until) => self.dead_end(facts, *until, number, &mut cases)?,
            Fate::Refuted(refutation) => residue = refutation.clone(),
            Fate::Queued | Fate::Open | Fate::Covered(_) => return Err(unproved()),
        }
        Ok(certificate::Region {
            obligations,
            faces: faces.clone(),
            cases,
            residue,
        })
    }

    /// No mode that crosses an equation of the region runs in it.
    fn rule_out_crossing(&self, facts: &mut Facts, cases: &mut Vec<Case>) -> Worked {
        let faces = facts.faces;
        for (first, pair) in (0..).step_by(2).zip(faces.chunks_exact(2)) {
            if pair[0].row != pair[1].row.opposite() {
                break;
            }
            for (side, face) in pair.iter().enumerate() {
                let pulls = |mode: &ModeId| self.motion.rate(&face.row.normal, *mode).is_negative();
                let crossing =
                    Vec::from_iter(facts.arriving.iter().flatten().copied().filter(pulls));
                if !crossing.is_empty() {
                    facts.split_off(false, crossing, cases);
                    cases.push(Case::Empty(Box::new(certificate::Sum {
                        before: Vector::unit(first + side),
                        end: Vector::unit(first + 1 - side),
                        ..Default::default()
                    })));
                }
            }
        }
        Ok(())
    }

    /// Follows the location's tree, and cuts it short where the region has no point.
    fn tree(
        &self,
        root: Facts,
        moves: &Moves,
        successors: &[Successors],
        cases: &mut Vec<Case>,
    ) -> Worked {
        let mut pending = vec![Some(root)];
        for branch in &moves.tree {
            let facts = pending.pop().ok_or_else(unproved)?;
            let Branch::Inner(case, subtrees) = branch else {
                let leads = if let Branch::Leads(it) = branch {
                    &successors[*it]
                } else {
                    &Successors::Any(None)
                };
                facts.map_or(Ok(()), |facts| self.leaf(facts, leads, cases))?;
                continue;
            };
            let mut facts = facts;
            if let Some(known) = facts.as_ref().filter(|_| *subtrees > 1)
                && let Some(case) = self.contradiction(known)?
            {
                cases.push(case);
                facts = None;
            }
            cases.extend(facts.as_ref().map(|_| case.clone()));
            pending.extend((0..*subtrees).rev().map(|subtree| {
                let mut facts = facts.clone()?;
                match *case {
                    Case::Choice(demand) => facts = facts.taking(demand, subtree),
                    Case::Side(phase, it) if subtree == 0 => facts.unfolding.assume(phase, it),
                    Case::Side(phase, it) => facts.unfolding.assume(phase, it.negated()),
                    _ => facts.unfolding.step(),
                }
                Some(facts)
            }));
        }
        Ok(())
    }

    fn plain_contradiction(&self, facts: &Facts) -> Option<Case> {
        match facts.unfolding.is_false {
            true => Some(Case::False),
            false => facts.clash(self.motion).map(|sum| Case::Empty(sum.into())),
        }
    }

    fn contradiction(&self, facts: &Facts) -> Worked<Option<Case>> {
        if let Some(case) = self.plain_contradiction(facts) {
            return Ok(Some(case));
        }
        let sum = Prover::new(facts, self.motion).quickly(None)?;
        Ok(sum.map(|sum| Case::Empty(sum.into())))
    }

    fn leaf(&self, mut facts: Facts, successors: &Successors, cases: &mut Vec<Case>) -> Worked {
        let by_switch = match successors {
            Successors::Any(to) => {
                return self.edge(facts, to.map(|it| self.graph.cover(it)), cases);
            }
            Successors::BySwitch(by_switch) => by_switch,
        };
        if let Some(case) = self.contradiction(&facts)? {
            cases.push(case);
            return Ok(());
        }
        let arriving = facts.arriving.clone();
        let arriving = arriving.map_or(vec![None], |modes| modes.into_iter().map(Some).collect());
        for (position, &before) in arriving.iter().enumerate() {
            let mut facts = match before.filter(|_| position + 1 < arriving.len()) {
                Some(mode) => facts.split_off(false, vec![mode], cases),
                None => facts.clone(),
            };
            for (position, &after) in self.motion.modes.iter().enumerate() {
                let facts = match position + 1 < self.motion.modes.len() {
                    true => facts.split_off(true, vec![after], cases),
                    false => facts.clone(),
                };
                let to = by_switch.iter().find(|it| it.0 == (before, after));
                self.edge(facts, to.map(|it| self.graph.cover(it.1)), cases)?;
            }
        }
        Ok(())
    }

    /// Shows that the interval lies in a vertex's region, or with `None` that there is none.
    fn edge(&self, mut facts: Facts, to: Option<usize>, cases: &mut Vec<Case>) -> Worked {
        if let Some(case) = self.plain_contradiction(&facts) {
            cases.push(case);
            return Ok(());
        }
        let mut prover = Prover::new(&facts, self.motion);
        if let Some(sum) = prover.quickly(None)? {
            cases.push(Case::Empty(sum.into()));
            return Ok(());
        }
        let beyond = to.iter().flat_map(|&it| &self.faces[it]);
        let beyond = Vec::from_iter(beyond.map(HalfSpace::negated));
        let sums = beyond.iter().map(|it| prover.quickly(Some(it)));
        let mut sums = sums.collect::<Worked<Vec<_>>>()?;
        if to.is_none() || sums.contains(&None) {
            for (blocked, sum) in prover.blocked_modes()? {
                facts.leaving.retain(|mode| !blocked.contains(mode));
                cases.extend([Case::Leaving(blocked), Case::Empty(sum.into())]);
            }
            let is_late = |it| !self.motion.automaton.is_beyond_at_once(it, &facts.leaving);
            if let Some(to) = to.filter(|_| beyond.iter().any(is_late)) {
                // The positions of the facts move, so every sum is found afresh.
                self.assume_cell(&mut facts, to, cases)?;
                sums.fill(None);
            }
            let mut prover = Prover::new(&facts, self.motion);
            if to.is_none() {
                cases.push(Case::Empty(
                    prover.thoroughly(None)?.ok_or_else(unproved)?.into(),
                ));
            }
            for (sum, beyond) in sums.iter_mut().zip(&beyond).filter(|it| it.0.is_none()) {
                *sum = Some(prover.thoroughly(Some(beyond))?.ok_or_else(unproved)?);
            }
        }
        cases.extend(to.map(|to| Case::Edge(to, sums.into_iter().flatten().collect())));
        Ok(())
    }

    /// Makes the literals of a vertex's cell facts of the interval, where they only had slack at the instant.
    fn assume_cell(&self, facts: &mut Facts, vertex: usize, cases: &mut Vec<Case>) -> Worked {
        for &literal in &self.graph.vertices[vertex].location.cell.literals {
            if !facts.unfolding.after.contains(&literal) {
                let mut outside = facts.clone();
                outside.unfolding.assume(Phase::Interval, literal.negated());
                cases.push(Case::Side(Phase::Interval, literal.negated()));
                cases.push(self.contradiction(&outside)?.ok_or_else(unproved)?);
                facts.unfolding.assume(Phase::Interval, literal);
            }
        }
        Ok(())
    }

    /// The `U` cannot be fulfilled, and postponing it stays in the region.
    fn dead_end(&self, facts: Facts, until: NodeId, own: usize, cases: &mut Vec<Case>) -> Worked {
        let demand = Demand(Phase::Instant, until);
        let [fulfilled, mut postponed] = [0, 1].map(|option| facts.taking(demand, option));
        cases.push(Case::Choice(demand));
        match split_of(self.motion.automaton, &fulfilled.unfolding) {
            Some(split) => {
                cases.push(Case::Choice(split));
                let mut options = 0..fulfilled.unfolding.options(split);
                options.try_for_each(|it| self.edge(fulfilled.taking(split, it), None, cases))?;
            }
            None => self.edge(fulfilled, None, cases)?,
        }
        cases.push(Case::Step);
        postponed.unfolding.step();
        self.edge(postponed, Some(own), cases)
    }
}
