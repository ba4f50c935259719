//! A conjunction of state formulas as a union of few convex cells.
//!
//! Open disjunctions are split first and by themselves. So two points that a run passes in a row,
//! and that both meet those disjunctions, share a cell: `docs/outside.md` relies on that.

use std::rc::Rc;

use modecheck_model::RowId;

use super::normal::{Id, Literal, Normal, Subformula};
use super::polyhedron::Polyhedron;
use super::region::{Region, simplify};
use super::work::{Stop, Work};
use crate::chain::Point;
use crate::geometry::union;

/// A conjunction of literals that is not empty. Its lists of rows are in increasing order.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub closed: Vec<RowId>,
    pub strict: Vec<RowId>,
    pub region: Region,
}

impl Cell {
    pub fn everything(dimension: usize) -> Self {
        Self {
            closed: Vec::new(),
            strict: Vec::new(),
            region: Region {
                shape: Polyhedron::everything(dimension),
                sample: vec![0.into(); dimension],
            },
        }
    }

    pub fn shape(&self) -> &Polyhedron {
        &self.region.shape
    }

    pub fn rows(&self) -> Vec<RowId> {
        union([&self.closed[..], &self.strict])
    }

    pub fn point(&self) -> Point {
        Point {
            rows: self.rows(),
            strict: self.strict.clone(),
        }
    }
}

pub(super) struct Splitter<'a> {
    pub normal: &'a Normal,
    pub work: &'a Work<'a>,
}

/// A cell that some conjuncts are still to be applied to.
struct Partial {
    cell: Cell,
    /// The part of it that earlier options do not cover.
    uncovered: Region,
    todo: Vec<Id>,
}

impl Splitter<'_> {
    /// Cells whose union is the part of `within` where all the conjuncts hold.
    pub fn cells(&self, within: &Cell, conjuncts: &[Id]) -> Result<Vec<Rc<Cell>>, Stop> {
        let stage = |&id: &Id| match self.normal.literal(id) {
            Some(_) => 0,
            None if self.normal.is_open(id) => 1,
            None => 2,
        };
        let mut cells = vec![within.clone()];
        for current in 0..3 {
            let todo = Vec::from_iter(conjuncts.iter().copied().filter(|id| stage(id) == current));
            if todo.is_empty() {
                continue;
            }
            for cell in std::mem::take(&mut cells) {
                self.split(cell, &todo, &mut cells)?;
            }
        }
        Ok(cells.into_iter().map(Rc::new).collect())
    }

    fn split(&self, cell: Cell, todo: &[Id], cells: &mut Vec<Cell>) -> Result<(), Stop> {
        let mut partials = vec![Partial {
            uncovered: cell.region.clone(),
            cell,
            todo: todo.to_vec(),
        }];
        while let Some(partial) = partials.pop() {
            let Some(mut partial) = self.take_in_literals(partial)? else {
                continue;
            };
            match partial.todo.pop().map(|id| &self.normal.nodes[id]) {
                Some(Subformula::Or(options)) => {
                    partials.extend(self.branch(partial, options)?.into_iter().rev());
                }
                _ => self.keep_if_maximal(partial.cell, cells)?,
            }
        }
        Ok(())
    }

    /// Applies the conjuncts up to the next disjunction. `None` if nothing uncovered is left.
    fn take_in_literals(&self, mut partial: Partial) -> Result<Option<Partial>, Stop> {
        let mut literals = Vec::new();
        while let Some(id) = partial.todo.pop() {
            match &self.normal.nodes[id] {
                Subformula::Literal(literal) => literals.push(*literal),
                Subformula::And(parts) => partial.todo.extend(parts),
                _ => {
                    partial.todo.push(id);
                    break;
                }
            }
        }
        if literals.is_empty() {
            return Ok(Some(partial));
        }
        let Some(uncovered) = self.restrict(&partial.uncovered, &literals)? else {
            return Ok(None);
        };
        let Some(region) = self.restrict(&partial.cell.region, &literals)? else {
            return Ok(None);
        };
        let rows = |old: &[RowId], strict: bool| {
            let new = literals.iter().filter(|literal| literal.strict == strict);
            union([old, &Vec::from_iter(new.map(|literal| literal.row))])
        };
        let cell = Cell {
            closed: rows(&partial.cell.closed, false),
            strict: rows(&partial.cell.strict, true),
            region,
        };
        let todo = partial.todo;
        Ok(Some(Partial {
            cell,
            uncovered,
            todo,
        }))
    }

    fn restrict(&self, region: &Region, literals: &[Literal]) -> Result<Option<Region>, Stop> {
        self.work.spend(region.shape.size() + 2 * literals.len())?;
        let mut shape = region.shape.clone();
        let rows = &self.normal.rows;
        if (literals.iter()).all(|literal| shape.cut(&rows[literal.row], literal.strict)) {
            Region::new(shape, self.work)
        } else {
            Ok(None)
        }
    }

    fn branch(&self, partial: Partial, options: &[Id]) -> Result<Vec<Partial>, Stop> {
        let literals = options.iter().filter_map(|&id| self.normal.literal(id));
        let negations = Vec::from_iter(literals.map(Literal::negated));
        if !negations.is_empty() && self.restrict(&partial.cell.region, &negations)?.is_none() {
            return Ok(vec![partial]);
        }
        let taking = |option: Id, uncovered: &Region| Partial {
            cell: partial.cell.clone(),
            uncovered: uncovered.clone(),
            todo: [&partial.todo[..], &[option]].concat(),
        };
        for &option in options {
            if let Some(Literal { row, strict }) = self.normal.literal(option)
                && (partial.uncovered).entails(&self.normal.rows[row], strict, self.work)?
            {
                return Ok(vec![taking(option, &partial.uncovered)]);
            }
        }
        let (mut partials, mut uncovered) = (Vec::new(), partial.uncovered.clone());
        for &option in options {
            self.work
                .spend(uncovered.shape.size() + partial.todo.len())?;
            partials.push(taking(option, &uncovered));
            if let Some(literal) = self.normal.literal(option) {
                match self.restrict(&uncovered, &[literal.negated()])? {
                    Some(rest) => uncovered = rest,
                    None => break,
                }
            }
        }
        Ok(partials)
    }

    fn keep_if_maximal(&self, mut cell: Cell, cells: &mut Vec<Cell>) -> Result<(), Stop> {
        for other in cells.iter() {
            if cell.region.is_inside(other.shape(), self.work)? {
                return Ok(());
            }
        }
        simplify(&mut cell.region.shape, self.work)?;
        for other in std::mem::take(cells) {
            if !other.region.is_inside(cell.shape(), self.work)? {
                cells.push(other);
            }
        }
        cells.push(cell);
        Ok(())
    }
}
