//! Convex cells, each grown round the points at which it is first needed.

use std::rc::Rc;

use modecheck_model::automaton::{Automaton, Literal, Node};
use modecheck_model::{NodeId, Rational, RowId};
use rustc_hash::FxHashMap;

use super::motion::Motion;
use super::region::{Region, simplify};
use super::work::Worked;
use crate::with_stack;

/// A conjunction of literals that is not empty.
pub(super) struct Cell {
    pub number: usize,
    /// In increasing order.
    pub literals: Vec<Literal>,
    pub region: Region,
}

impl Cell {
    pub fn rows(&self, strict: bool) -> Vec<RowId> {
        let literals = self.literals.iter().filter(|it| it.strict == strict);
        literals.map(|it| it.row).collect()
    }
}

/// Says whether a literal is known to hold.
pub(super) type Known<'k> = &'k dyn Fn(Literal) -> Worked<bool>;

/// Whether the known literals make a node true that is not temporal. If so, adds the ones that it needs.
pub(super) fn implies(
    automaton: &Automaton,
    node: NodeId,
    known: Known,
    needed: &mut Vec<Literal>,
) -> Worked<bool> {
    let (parts, all) = match &automaton.nodes[node] {
        &Node::Literal(literal) => {
            let holds = known(literal)?;
            needed.extend(holds.then_some(literal));
            return Ok(holds);
        }
        Node::All(parts) => (parts, true),
        Node::Any(parts) => (parts, false),
        _ => return Ok(false),
    };
    let before = needed.len();
    for &part in parts {
        if with_stack(|| implies(automaton, part, known, needed))? != all {
            needed.truncate(if all { before } else { needed.len() });
            return Ok(!all);
        }
    }
    Ok(all)
}

/// Literals that a cell must have, and disjunctions that it must imply.
type Demands = (Vec<Literal>, Vec<NodeId>);

/// A cell for some demands, with the literals that it has for their disjunctions.
type Grown = (Rc<Cell>, Vec<Literal>);

#[derive(Default)]
pub(super) struct Cells {
    all: FxHashMap<Vec<Literal>, Option<Rc<Cell>>>,
    grown: FxHashMap<Demands, Vec<Grown>>,
}

impl Cells {
    /// The cell of these literals, unless it is empty.
    pub fn of(&mut self, mut literals: Vec<Literal>, motion: &Motion) -> Worked<Option<Rc<Cell>>> {
        literals.sort_unstable();
        literals.dedup();
        if let Some(known) = self.all.get(&literals) {
            return Ok(known.clone());
        }
        let mut region = cut(&Region::everything(motion.dimension()), &literals, motion)?;
        if let Some(region) = &mut region {
            simplify(&mut region.shape, motion.work)?;
        }
        let cell = region.map(|region| {
            Rc::new(Cell {
                number: self.all.len(),
                literals: literals.clone(),
                region,
            })
        });
        self.all.insert(literals, cell.clone());
        Ok(cell)
    }

    /// A cell that meets the demands, and whose further literals are all known. The known ones must
    /// imply each disjunction. It is `current` if that will do. `None` if the literals contradict.
    pub fn around(
        &mut self,
        mut demands: Demands,
        known: Known,
        (sample, current): (&[Rational], usize),
        strictly: bool,
        motion: &Motion,
    ) -> Worked<Option<Rc<Cell>>> {
        demands.0.sort_unstable();
        demands.0.dedup();
        demands.1.sort_unstable();
        let candidates = self.grown.get(&demands).map_or(&[][..], Vec::as_slice);
        let own = candidates.iter().filter(|it| it.0.number == current);
        'cells: for (cell, further) in own.chain(candidates) {
            for &literal in further {
                if !known(literal)? {
                    continue 'cells;
                }
            }
            return Ok(Some(cell.clone()));
        }
        let Some(base) = self.of(demands.0.clone(), motion)? else {
            return Ok(None);
        };
        let Some(further) = grow(&base.region, &demands.1, known, sample, strictly, motion)? else {
            return Ok(None);
        };
        let cell = self.of([&demands.0[..], &further].concat(), motion)?;
        let grown = cell.clone().map(|cell| (cell, further));
        self.grown.entry(demands).or_default().extend(grown);
        Ok(cell)
    }
}

pub(super) fn cut(
    region: &Region,
    literals: &[Literal],
    motion: &Motion,
) -> Worked<Option<Region>> {
    let halves = literals.iter().map(|&it| motion.automaton.half_space(it));
    region.cut(&Vec::from_iter(halves), motion.work)
}

/// Of each disjunction takes the option that is furthest from the sample. The nearest disjunctions
/// go first, since the faces of near obstacles often keep out those behind them.
fn grow(
    base: &Region,
    disjunctions: &[NodeId],
    known: Known,
    sample: &[Rational],
    strictly: bool,
    motion: &Motion,
) -> Worked<Option<Vec<Literal>>> {
    let automaton = motion.automaton;
    let distance = |literal: &Literal| {
        let row = &automaton.rows[literal.row];
        let length: Rational = row.normal.into_iter().map(|it| it.1.abs()).sum();
        row.slack(sample) / length
    };
    let mut best = Vec::new();
    for &disjunction in disjunctions {
        let mut options = Vec::new();
        for option in automaton.nodes[disjunction].operands() {
            let mut needed = Vec::new();
            if implies(automaton, option, known, &mut needed)? {
                options.push((needed.iter().map(distance).min(), needed));
            }
        }
        best.extend(options.into_iter().max().map(|it| (it, disjunction)));
    }
    best.sort();
    let (mut region, mut further) = (base.clone(), Vec::new());
    for ((_, mut needed), disjunction) in best {
        let holds = |it: Literal| region.entails(&automaton.rows[it.row], it.strict, motion.work);
        if !implies(automaton, disjunction, &holds, &mut Vec::new())? {
            needed.iter_mut().for_each(|it| it.strict |= strictly);
            let Some(smaller) = cut(&region, &needed, motion)? else {
                return Ok(None);
            };
            region = smaller;
            further.extend(needed);
        }
    }
    Ok(Some(further))
}
