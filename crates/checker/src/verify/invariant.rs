//! Invariants: a run that satisfies the formula has each of its intervals in some region, and no
//! such run can stay in a component for ever.

use modecheck_model::automaton::{Automaton, Phase, from_anywhere_in};
use modecheck_model::certificate::{Case, Exit, Invariant, Region};
use modecheck_model::plan::{Bound, Plan};
use modecheck_model::{Formula, HalfSpace, Measure, Model, NodeId, Objective, Vector};

use super::instant::Instant;
use super::{Checked, Invalid, Part, Violation, exists, refutation, require};

pub(super) fn check(
    model: &Model,
    formula: &Formula,
    of: Option<(&Objective, Bound)>,
    invariant: &Invariant,
) -> Result<(), Invalid> {
    let automaton = &Automaton::new(model, formula, of, invariant.is_abstract);
    let components = invariant.components.iter().enumerate();
    let regions = components.flat_map(|(index, it)| it.regions.iter().map(move |it| (index, it)));
    let graph = Graph {
        automaton,
        invariant,
        regions: regions.collect(),
    };
    for (number, (_, region)) in graph.regions.iter().enumerate() {
        graph
            .is_well_formed(region)
            .map_err(|it| it.at(Part::Region(number)))?;
    }
    let (start, root) = (automaton.start(), [automaton.root]);
    let time_zero = Instant::new(automaton, &start, &root, true);
    let started = graph.follow(time_zero, &invariant.start, None);
    started.map_err(|(case, fault)| fault.at(Part::StartCase(case)))?;
    for (number, &(component, region)) in graph.regions.iter().enumerate() {
        if region.residue.is_empty() {
            let instant = Instant::new(automaton, &region.faces, &region.obligations, false);
            let followed = graph.follow(instant, &region.cases, Some(component));
            followed.map_err(|(case, fault)| fault.at(Part::Case(number, case)))?;
        } else {
            graph
                .refute_residue(region, of)
                .map_err(|it| it.at(Part::Region(number)))?;
        }
    }
    for (number, component) in invariant.components.iter().enumerate() {
        if let Exit::Ranking { function, bounds } = &component.exit {
            let bounded = is_bounded(function, &component.regions, bounds);
            bounded.map_err(|fault| fault.at(Part::Component(number)))?;
        }
    }
    Ok(())
}

struct Graph<'a> {
    automaton: &'a Automaton,
    invariant: &'a Invariant,
    /// Each region, after the number of its component.
    regions: Vec<(usize, &'a Region)>,
}

impl Graph<'_> {
    fn is_well_formed(&self, region: &Region) -> Checked {
        let nodes = self.automaton.nodes.len();
        (region.obligations.iter()).try_for_each(|node| exists("node", node.index(), nodes))?;
        let mut vars = region
            .faces
            .iter()
            .flat_map(|face| face.row.normal.support());
        vars.try_for_each(|var| exists("variable", var, self.automaton.system.vars.len()))
    }

    /// Checks a tree of cases, and on failure says at which one.
    fn follow(
        &self,
        root: Instant,
        cases: &[Case],
        component: Option<usize>,
    ) -> Result<(), (usize, Violation)> {
        let mut pending = vec![root];
        for (position, case) in cases.iter().enumerate() {
            let instant = pending.pop().ok_or(Violation::LeftOver);
            let checked = instant.and_then(|it| self.case(it, case, component, &mut pending));
            checked.map_err(|fault| (position, fault))?;
        }
        require(pending.is_empty(), Violation::Unfinished).map_err(|fault| (cases.len(), fault))
    }

    /// Checks a leaf, or adds the subtrees of any other case, the first one last.
    fn case<'a>(
        &self,
        mut instant: Instant<'a>,
        case: &Case,
        component: Option<usize>,
        pending: &mut Vec<Instant<'a>>,
    ) -> Checked {
        let has_stepped = instant.unfolding.running.is_some();
        match *case {
            Case::Choice(demand) => {
                let is_open = instant.unfolding.open.contains(&demand);
                require(is_open, Violation::NotOpen(demand.1))?;
                for option in (0..instant.unfolding.options(demand)).rev() {
                    let mut branch = instant.clone();
                    require(
                        branch.unfolding.choose(demand, option),
                        Violation::NotOpen(demand.1),
                    )?;
                    pending.push(branch);
                }
            }
            Case::Side(phase, literal) => {
                exists("row", literal.row.index(), self.automaton.rows.len())?;
                require(phase == Phase::Instant || has_stepped, Violation::OutOfStep)?;
                for side in [literal.negated(), literal] {
                    let mut branch = instant.clone();
                    branch.unfolding.assume(phase, side);
                    pending.push(branch);
                }
            }
            Case::Arriving(ref modes) | Case::Leaving(ref modes) => {
                for is_listed in [false, true] {
                    let mut branch = instant.clone();
                    let possible = match case {
                        Case::Arriving(_) => branch.arriving.as_mut().ok_or(Violation::NoPast)?,
                        _ => &mut branch.leaving,
                    };
                    possible.retain(|mode| modes.contains(mode) == is_listed);
                    pending.push(branch);
                }
            }
            Case::Step => {
                require(!has_stepped, Violation::OutOfStep)?;
                instant.unfolding.step();
                pending.push(instant);
            }
            Case::False => require(instant.unfolding.is_false, Violation::NotFalse)?,
            Case::Empty(ref sum) => instant.refute(sum, None)?,
            Case::Edge(to, ref sums) => {
                require(has_stepped, Violation::OutOfStep)?;
                exists("region", to, self.regions.len())?;
                let (target, region) = self.regions[to];
                let is_due = |node: &&NodeId| instant.unfolding.next.binary_search(node).is_ok();
                if let Some(&undue) = region.obligations.iter().find(|node| !is_due(node)) {
                    return Err(Violation::NotDue(undue));
                }
                let (found, due) = (sums.len(), region.faces.len());
                require(found == due, Violation::FaceCount { found, due })?;
                for (sum, face) in sums.iter().zip(&region.faces) {
                    instant.refute(sum, Some(&face.negated()))?;
                }
                require(component <= Some(target), Violation::Backwards(to))?;
                if component == Some(target) {
                    self.is_transient(&instant, &self.invariant.components[target].exit)?;
                }
            }
        }
        Ok(())
    }

    /// An edge inside a component must not undo the reason why runs leave that.
    fn is_transient(&self, instant: &Instant, exit: &Exit) -> Checked {
        let holds = match exit {
            Exit::NoEdge => false,
            Exit::Postponed(until) => instant.unfolding.postponed.contains(until),
            Exit::Ranking { function, .. } => {
                let modes = instant.arriving.iter().flatten();
                let mut velocities = modes.map(|it| &self.automaton.system.modes[it.index()].rates);
                !function.support().any(|var| instant.unfolding.resets(var))
                    && velocities.all(|velocity| function.dot(velocity).is_positive())
            }
        };
        require(holds, Violation::MayStay)
    }

    fn refute_residue(&self, region: &Region, of: Option<(&Objective, Bound)>) -> Checked {
        require(region.cases.is_empty(), Violation::LeftOver)?;
        let residue = self.automaton.residue(&region.obligations);
        let residue = residue.ok_or(Violation::NoResidue)?;
        let (model, formula) = &from_anywhere_in(&self.automaton.system, &region.faces, residue);
        let plan = match of.filter(|(objective, _)| objective.measure == Measure::Average) {
            Some((objective, bound)) => Plan::bounded(model, formula, objective, bound),
            None => Plan::new(model, formula),
        };
        refutation::check(model, &plan, &region.residue).map_err(|it| Violation::Residue(it.into()))
    }
}

fn is_bounded(function: &Vector, regions: &[Region], bounds: &[Vector]) -> Checked {
    require(bounds.len() == regions.len(), Violation::Unbounded)?;
    for (region, multipliers) in regions.iter().zip(bounds) {
        let mut sum = Vector::default();
        for (face, multiplier) in multipliers {
            exists("face", *face, region.faces.len())?;
            require(
                multiplier.is_positive(),
                Violation::Multiplier(multiplier.clone()),
            )?;
            let HalfSpace { row, .. } = &region.faces[*face];
            sum = sum.plus(&row.normal.scaled(multiplier));
        }
        require(sum == *function, Violation::Unbounded)?;
    }
    Ok(())
}
