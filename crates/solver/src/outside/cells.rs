//! A conjunction of state formulas as a union of few convex cells.
//!
//! Open disjunctions are split first and by themselves. So two points that a run passes in a row,
//! and that both meet those disjunctions, share a cell: `docs/outside.md` relies on that.

use std::rc::Rc;

use super::normal::{Id, Literal, Node, Normal};
use super::polyhedron::Polyhedron;
use super::region::{Region, simplify};
use super::work::{Stop, Work};
use crate::chain::Point;
use crate::geometry::union;

/// A conjunction of literals that is not empty. Its lists of rows are in increasing order.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub closed: Vec<usize>,
    pub strict: Vec<usize>,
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

    pub fn rows(&self) -> Vec<usize> {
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

/// A cell in the making.
struct Draft {
    cell: Cell,
    /// The part of it that earlier options do not cover.
    duty: Region,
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
        let mut drafts = vec![Draft {
            duty: cell.region.clone(),
            cell,
            todo: todo.to_vec(),
        }];
        while let Some(draft) = drafts.pop() {
            let Some(mut draft) = self.take_in_literals(draft)? else {
                continue;
            };
            match draft.todo.pop().map(|id| &self.normal.nodes[id]) {
                Some(Node::Or(options)) => {
                    drafts.extend(self.branch(draft, options)?.into_iter().rev());
                }
                _ => self.keep_if_maximal(draft.cell, cells)?,
            }
        }
        Ok(())
    }

    /// Goes on until a disjunction is next, or nothing.
    fn take_in_literals(&self, mut draft: Draft) -> Result<Option<Draft>, Stop> {
        let mut literals = Vec::new();
        while let Some(id) = draft.todo.pop() {
            match &self.normal.nodes[id] {
                Node::Literal(literal) => literals.push(*literal),
                Node::And(parts) => draft.todo.extend(parts),
                _ => {
                    draft.todo.push(id);
                    break;
                }
            }
        }
        if literals.is_empty() {
            return Ok(Some(draft));
        }
        let Some(duty) = self.restrict(&draft.duty, &literals)? else {
            return Ok(None);
        };
        let Some(region) = self.restrict(&draft.cell.region, &literals)? else {
            return Ok(None);
        };
        let rows = |old: &[usize], strict: bool| {
            let new = literals.iter().filter(|literal| literal.strict == strict);
            union([old, &Vec::from_iter(new.map(|literal| literal.row))])
        };
        let cell = Cell {
            closed: rows(&draft.cell.closed, false),
            strict: rows(&draft.cell.strict, true),
            region,
        };
        let todo = draft.todo;
        Ok(Some(Draft { cell, duty, todo }))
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

    fn branch(&self, draft: Draft, options: &[Id]) -> Result<Vec<Draft>, Stop> {
        let literals = options.iter().filter_map(|&id| self.normal.literal(id));
        let negations = Vec::from_iter(literals.map(Literal::negated));
        if !negations.is_empty() && self.restrict(&draft.cell.region, &negations)?.is_none() {
            return Ok(vec![draft]);
        }
        let taking = |option: Id, duty: &Region| Draft {
            cell: draft.cell.clone(),
            duty: duty.clone(),
            todo: [&draft.todo[..], &[option]].concat(),
        };
        for &option in options {
            if let Some(Literal { row, strict }) = self.normal.literal(option)
                && (draft.duty).entails(&self.normal.rows[row], strict, self.work)?
            {
                return Ok(vec![taking(option, &draft.duty)]);
            }
        }
        let (mut drafts, mut duty) = (Vec::new(), draft.duty.clone());
        for &option in options {
            self.work.spend(duty.shape.size() + draft.todo.len())?;
            drafts.push(taking(option, &duty));
            if let Some(literal) = self.normal.literal(option) {
                match self.restrict(&duty, &[literal.negated()])? {
                    Some(rest) => duty = rest,
                    None => break,
                }
            }
        }
        Ok(drafts)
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
