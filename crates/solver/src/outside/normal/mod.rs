//! Negation normal form over single rows, with each subformula stored once.

mod build;

use modecheck_model::{IndexVec, Row, RowId};

/// The number of a subformula. Its operands have smaller numbers.
pub(super) type Id = usize;

const FALSE: Id = 0;
const TRUE: Id = 1;

/// Rows are numbered in pairs of opposites.
pub(super) fn opposite(row: RowId) -> RowId {
    RowId::new(row.index() ^ 1)
}

/// A row, or its interior.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Literal {
    pub row: RowId,
    pub strict: bool,
}

impl Literal {
    pub fn negated(self) -> Self {
        let (row, strict) = (opposite(self.row), !self.strict);
        Self { row, strict }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Subformula {
    Literal(Literal),
    And(Vec<Id>),
    /// If some options are temporal, all the others are grouped into one option.
    Or(Vec<Id>),
    Until(Id, Id),
    /// `!(!φ U !ψ)`
    Release(Id, Id),
}

/// What occurs in a subformula.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Content {
    pub closed: bool,
    pub strict: bool,
    pub temporal: bool,
}

#[derive(Default)]
pub(super) struct Normal {
    pub root: Id,
    /// A weaker formula, in which the left side of each `U` keeps only what it asks of the present.
    /// Only a formula with neither `G` nor a negated `U` has one.
    pub abstraction: Option<Id>,
    pub rows: IndexVec<RowId, Row>,
    pub nodes: Vec<Subformula>,
    pub contents: Vec<Content>,
}

impl Normal {
    pub fn literal(&self, id: Id) -> Option<Literal> {
        match self.nodes[id] {
            Subformula::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    /// Whether a state formula has strict rows alone, so that it holds on an open set.
    pub fn is_open(&self, id: Id) -> bool {
        !self.contents[id].closed
    }

    /// Whether this is `G F φ`, which holds at all times or at none.
    pub fn is_recurrence(&self, id: Id) -> bool {
        let is_eventually = |id: Id| matches!(self.nodes[id], Subformula::Until(TRUE, _));
        matches!(self.nodes[id], Subformula::Release(FALSE, held) if is_eventually(held))
    }

    /// Whether the formula is `(W & !O₁ & … & !Oₙ) U T`, with `W` convex and `T` not temporal.
    pub fn is_reach_avoid(&self) -> bool {
        let Subformula::Until(kept, target) = self.nodes[self.root] else {
            return false;
        };
        let conjuncts = match &self.nodes[kept] {
            Subformula::And(parts) => &parts[..],
            _ => &[kept],
        };
        let is_simple = |&part: &Id| self.literal(part).is_some() || self.is_open(part);
        !self.contents[kept].temporal
            && !self.contents[target].temporal
            && conjuncts.iter().all(is_simple)
    }

    /// For each subformula, whether it stands under a `G` or a negated `U`, and so can come up for ever.
    pub fn renewable(&self) -> Vec<bool> {
        let mut renewable = vec![false; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if renewable[id] || matches!(node, Subformula::Release(..)) {
                operands(node).for_each(|operand| renewable[operand] = true);
            }
        }
        renewable
    }
}

fn operands(node: &Subformula) -> impl Iterator<Item = Id> {
    let (parts, pair) = match node {
        Subformula::Literal(_) => (&[][..], None),
        Subformula::And(parts) | Subformula::Or(parts) => (&parts[..], None),
        Subformula::Until(left, right) | Subformula::Release(left, right) => {
            (&[][..], Some([*left, *right]))
        }
    };
    parts.iter().copied().chain(pair.into_iter().flatten())
}
