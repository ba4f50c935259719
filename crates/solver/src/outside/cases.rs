//! A location's tree of cases: all that can happen at the instant after its interval.
//!
//! The instant is split only until each disjunction has an option that holds. So a run stays in its
//! cell for as long as it can, and the tree needs other cells only on that one's boundary.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use modecheck_model::NodeId;
use modecheck_model::automaton::{Demand, Literal, Phase, Unfolding};
use modecheck_model::certificate::Case;
use modecheck_planted::PlantedFault;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::{Cell, cut, implies};
use super::motion::Motion;
use super::polyhedron::Polyhedron;
use super::region::Region;
use super::tableau::{Branch, Location, Moves, START, Tableau, Transition};
use super::work::{Stop, Worked};
use crate::SolveError;

/// A node of the tree that is yet to be looked at.
#[derive(Clone)]
struct Situation<'a> {
    unfolding: Unfolding<'a>,
    choices: Vec<(Demand, usize)>,
    /// Where the instant can lie.
    instant: Rc<Region>,
    /// The literals of the interval, to notice a contradiction early.
    interval: Rc<Polyhedron>,
    /// How many literals of each phase those two have taken in.
    taken: [usize; 2],
    /// The literals of the instant that only split cases.
    sides: Vec<usize>,
    /// The open demands that hold without a choice.
    entailed: FixedBitSet,
}

fn bit(Demand(phase, node): Demand) -> usize {
    2 * node.index() + phase as usize
}

fn strictly(literal: Literal) -> Literal {
    Literal {
        strict: true,
        ..literal
    }
}

/// What makes two transitions the same.
type Key = (usize, Vec<Literal>, Vec<usize>, Vec<NodeId>, [bool; 3]);

pub(super) struct CaseSplitter<'t, 'a> {
    tableau: &'t mut Tableau<'a>,
    motion: &'a Motion<'a>,
    from: &'t Location,
    moves: Moves,
    numbers: FxHashMap<Key, usize>,
}

impl<'a> Situation<'a> {
    fn is_reset(&self, literal: Literal, motion: &Motion) -> bool {
        let mut vars = motion.automaton.rows[literal.row].normal.support();
        vars.any(|var| self.unfolding.resets(var))
    }

    /// Whether the literal is sure to hold at the instant, or just after it.
    fn knows(&self, phase: Phase, literal: Literal, motion: &Motion) -> Worked<bool> {
        let row = &motion.automaton.rows[literal.row];
        match phase {
            Phase::Instant => self.instant.entails(row, literal.strict, motion.work),
            Phase::Interval if self.is_reset(literal, motion) => Ok(row.bound.is_positive()),
            Phase::Interval => self.instant.entails(row, true, motion.work),
        }
    }

    /// Takes in the new literals. Returns `false` on a contradiction.
    fn absorb(&mut self, motion: &Motion) -> Worked<bool> {
        let Unfolding { at, after, .. } = &self.unfolding;
        let (at, after) = (&at[self.taken[0]..], &after[self.taken[1]..]);
        motion
            .work
            .spend(8 + at.len() + after.len() + self.unfolding.open.len() / 8)?;
        // Most options fail on an equation, which shows without a copy.
        let is_broken = |it: &Literal| self.instant.shape.excludes(&motion.automaton.rows[it.row]);
        let mut unreset = after.iter().filter(|&&it| !self.is_reset(it, motion));
        if self.unfolding.is_false || at.iter().any(is_broken) || unreset.any(is_broken) {
            return Ok(false);
        }
        let mut halves = Vec::from_iter(at.iter().map(|&it| motion.automaton.half_space(it)));
        for &literal in after {
            let half = motion.departure(literal, &motion.modes);
            let is_possible = Rc::make_mut(&mut self.interval).cut(&half.row, literal.strict);
            match self.is_reset(literal, motion) {
                _ if !is_possible => return Ok(false),
                true if !half.admits(&half.row.bound) => return Ok(false),
                true => {}
                false => halves.push(half),
            }
        }
        self.taken = [self.unfolding.at.len(), self.unfolding.after.len()];
        if !halves.is_empty() {
            let Some(smaller) = self.instant.cut(&halves, motion.work)? else {
                return Ok(false);
            };
            self.instant = smaller.into();
        }
        Ok(true)
    }

    fn unsettled(&self) -> impl Iterator<Item = Demand> {
        let open = self.unfolding.open.iter().copied();
        open.filter(|&it| self.entailed[bit(it)] || !self.unfolding.is_settled(it))
    }
}

impl<'t, 'a> CaseSplitter<'t, 'a> {
    pub fn new(tableau: &'t mut Tableau<'a>, from: &'t Location) -> Self {
        Self {
            motion: tableau.motion,
            tableau,
            from,
            moves: Moves::default(),
            numbers: FxHashMap::default(),
        }
    }

    pub fn split(mut self) -> Worked<Moves> {
        let (motion, mut instant) = (self.motion, self.from.cell.region.clone());
        if self.from.number != START && !PlantedFault::NoContact.is_on() {
            instant.shape = motion.arrival(&instant.shape, &motion.parallel_to(&instant.shape));
        }
        let mut pending = vec![Situation {
            unfolding: Unfolding::new(motion.automaton, &self.from.obligations),
            choices: Vec::new(),
            instant: instant.into(),
            interval: Polyhedron::everything(motion.dimension()).into(),
            taken: [0; 2],
            sides: Vec::new(),
            entailed: FixedBitSet::with_capacity(2 * motion.automaton.nodes.len()),
        }];
        while let Some(mut situation) = pending.pop() {
            if self.moves.tree.len() == self.tableau.room {
                return Err(Stop::TooLarge);
            }
            let branch = match situation.absorb(motion)? {
                false => Branch::Empty,
                true => match self.next_case(&mut situation)? {
                    Some(case) => {
                        let subtrees = subtrees(situation, &case);
                        let count = subtrees.len();
                        pending.extend(subtrees.into_iter().rev());
                        Branch::Inner(case, count)
                    }
                    None => self.leaf(situation)?,
                },
            };
            self.moves.tree.push(branch);
        }
        Ok(self.moves)
    }

    fn next_case(&self, situation: &mut Situation) -> Worked<Option<Case>> {
        let (motion, contents) = (self.motion, &self.motion.automaton.contents);
        let is_new =
            |it: &Demand| !situation.entailed[bit(*it)] && !situation.unfolding.is_settled(*it);
        let mut open = Vec::from_iter(situation.unfolding.open.iter().copied().filter(is_new));
        if let Some(&temporal) = open.iter().find(|it| contents[it.1].temporal) {
            return Ok(Some(Case::Choice(temporal)));
        }
        if situation.unfolding.running.is_none() {
            return Ok(Some(Case::Step));
        }
        // An open set that holds at the instant holds after it. With a closed set it is the other way round.
        open.sort_by_key(|&Demand(phase, node)| match phase {
            Phase::Instant => 2 * u8::from(contents[node].closed),
            Phase::Interval => 1,
        });
        for demand @ Demand(phase, node) in open {
            let known = |literal| situation.knows(phase, literal, motion);
            if !implies(motion.automaton, node, &known, &mut Vec::new())? {
                let side = self.side_for(demand, situation)?;
                return Ok(Some(side.map_or(Case::Choice(demand), |it| {
                    Case::Side(Phase::Instant, it)
                })));
            }
            situation.entailed.insert(bit(demand));
        }
        let after = &situation.unfolding.after;
        let is_unsplit = |it: &&Literal| {
            let sides = [strictly(**it), strictly(**it).negated()];
            self.tableau.is_precise
                && motion.is_contested(it.row)
                && !sides.iter().any(|it| after.contains(it))
        };
        Ok((after.iter().find(is_unsplit)).map(|&it| Case::Side(Phase::Interval, strictly(it))))
    }

    /// A literal that would settle a disjunction on some of the instants, if possible one of the cell.
    fn side_for(
        &self,
        Demand(phase, node): Demand,
        situation: &Situation,
    ) -> Worked<Option<Literal>> {
        let (motion, automaton) = (self.motion, self.motion.automaton);
        let options = automaton.nodes[node].operands();
        let mut options = Vec::from_iter(options.filter_map(|it| automaton.literal(it)));
        options.sort_by_key(|it| self.from.cell.literals.binary_search(it).is_err());
        for option in options {
            let side = match phase {
                Phase::Interval if situation.is_reset(option, motion) => continue,
                Phase::Interval => strictly(option),
                Phase::Instant => option,
            };
            if !situation.knows(Phase::Instant, side.negated(), motion)? {
                return Ok(Some(side));
            }
        }
        Ok(None)
    }

    fn leaf(&mut self, situation: Situation) -> Worked<Branch> {
        let (motion, unfolding) = (self.motion, &situation.unfolding);
        let of_interval = situation.unsettled().filter(|it| it.0 == Phase::Interval);
        let demands = (
            unfolding.after.clone(),
            of_interval.map(|it| it.1).collect(),
        );
        let known = |literal| situation.knows(Phase::Interval, literal, motion);
        let near = (&situation.instant.sample[..], self.from.cell.number);
        let strictly = self.tableau.is_precise;
        let Some(cell) = (self.tableau.cells).around(demands, &known, near, strictly, motion)?
        else {
            return Ok(Branch::Empty);
        };
        let (at, mut guard) = self.guard(&situation, &cell)?;
        let target = self.tableau.location(cell, unfolding.next.clone());
        let running = unfolding.running.clone().unwrap_or_default();
        let mut postponed = unfolding.postponed.clone();
        postponed.sort_unstable();
        let flags = [
            unfolding.is_picked,
            unfolding.is_weakened,
            unfolding.needs_time,
        ];
        let key = (
            target.number,
            at.clone(),
            running.clone(),
            postponed.clone(),
            flags,
        );
        let number = *(self.numbers.entry(key)).or_insert(self.moves.transitions.len());
        if number == self.moves.transitions.len() {
            let unreset = target
                .cell
                .literals
                .iter()
                .filter(|&&it| !situation.is_reset(it, motion));
            let mut halves = unreset.map(|&it| motion.departure(it, &motion.modes));
            if !halves.all(|half| guard.cut(&half.row, half.strict)) {
                return Err(SolveError::Inconsistent.into());
            }
            self.moves.needs.push(Vec::new());
            self.moves.transitions.push(Rc::new(Transition {
                target,
                at,
                guard,
                running,
                postponed,
                is_picked: unfolding.is_picked,
                is_weakened: unfolding.is_weakened,
                needs_time: unfolding.needs_time,
                choices: situation.choices,
            }));
        }
        self.moves.needs[number].push(situation.instant.shape.clone());
        Ok(Branch::Leads(number))
    }

    /// Few literals that hold at the leaf's instants, and that with the cell's closure imply all that
    /// is demanded there. The sides are left out, so that many leaves share one transition.
    fn guard(&self, situation: &Situation, cell: &Cell) -> Worked<(Vec<Literal>, Polyhedron)> {
        let (motion, automaton) = (self.motion, self.motion.automaton);
        let demanded = situation.unfolding.at.iter().enumerate();
        let demanded = demanded.filter(|(position, _)| !situation.sides.contains(position));
        let mut at = Vec::from_iter(demanded.map(|it| *it.1));
        let known = |literal| situation.knows(Phase::Instant, literal, motion);
        let (mut closure, mut is_in_cell) = (Vec::new(), true);
        for &literal in &cell.literals {
            match literal.strict {
                _ if situation.is_reset(literal, motion) => {}
                true if known(literal)? => at.push(literal),
                strict => {
                    is_in_cell &= !strict;
                    closure.push(Literal {
                        strict: false,
                        ..literal
                    });
                }
            }
        }
        at.retain(|it| closure.binary_search(it).is_err());
        let within = |region: &Region, literals: &[Literal]| -> Worked<Region> {
            Ok(cut(region, literals, motion)?.ok_or(SolveError::Inconsistent)?)
        };
        let mut guard = within(
            &Region::everything(motion.dimension()),
            &[&at[..], &closure].concat(),
        )?;
        let of_cell = situation
            .unsettled()
            .filter(|it| is_in_cell && it.0 == Phase::Interval);
        let of_cell = FxHashSet::from_iter(of_cell.map(|it| it.1));
        for Demand(_, node) in situation.unsettled().filter(|it| it.0 == Phase::Instant) {
            let holds =
                |it: Literal| guard.entails(&automaton.rows[it.row], it.strict, motion.work);
            let is_shared = of_cell.contains(&node) && automaton.contents[node].clock.is_none();
            let mut needed = Vec::new();
            if !is_shared && !implies(automaton, node, &holds, &mut Vec::new())? {
                implies(automaton, node, &known, &mut needed)?;
                guard = within(&guard, &needed)?;
                at.extend(needed);
            }
        }
        at.sort_unstable();
        at.dedup();
        Ok((at, guard.shape))
    }
}

/// The situations of a case's subtrees, in order.
fn subtrees<'a>(mut situation: Situation<'a>, case: &Case) -> Vec<Situation<'a>> {
    match *case {
        Case::Choice(demand) => {
            let taking = |option| {
                let mut branch = situation.clone();
                assert!(
                    branch.unfolding.choose(demand, option),
                    "the demand is open"
                );
                branch.choices.push((demand, option));
                branch
            };
            (0..situation.unfolding.options(demand))
                .map(taking)
                .collect()
        }
        Case::Side(phase, literal) => {
            let position = situation.unfolding.at.len();
            situation
                .sides
                .extend((phase == Phase::Instant).then_some(position));
            let mut other = situation.clone();
            situation.unfolding.assume(phase, literal);
            other.unfolding.assume(phase, literal.negated());
            vec![situation, other]
        }
        _ => {
            situation.unfolding.step();
            vec![situation]
        }
    }
}
