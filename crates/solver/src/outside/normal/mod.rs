//! Negation normal form over single rows, with each subformula stored once.

mod build;

use modecheck_model::Row;

/// The number of a subformula. Its operands have smaller numbers.
pub(super) type Id = usize;

const FALSE: Id = 0;
const TRUE: Id = 1;

/// A row, or its interior. Row `r ^ 1` is the opposite of row `r`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Literal {
    pub row: usize,
    pub strict: bool,
}

impl Literal {
    pub fn negated(self) -> Self {
        Self {
            row: self.row ^ 1,
            strict: !self.strict,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Literal(Literal),
    And(Vec<Id>),
    /// Beside temporal options, all the others are gathered into one.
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

pub(super) struct Normal {
    pub root: Id,
    /// A weaker formula, in which the left side of each `U` is cut down to what it asks at once.
    /// Only a formula with neither `G` nor a negated `U` has one.
    pub outline: Option<Id>,
    pub rows: Vec<Row>,
    pub nodes: Vec<Node>,
    pub contents: Vec<Content>,
}

impl Normal {
    pub fn literal(&self, id: Id) -> Option<Literal> {
        match self.nodes[id] {
            Node::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    /// Whether a state formula has strict rows alone, so that it holds on an open set.
    pub fn is_open(&self, id: Id) -> bool {
        !self.contents[id].closed
    }

    /// Whether this is `G F φ`, which holds at all times or at none.
    pub fn is_recurrence(&self, id: Id) -> bool {
        matches!(self.nodes[id], Node::Release(FALSE, held) if matches!(self.nodes[held], Node::Until(TRUE, _)))
    }

    /// Whether the formula is `(W & !O₁ & … & !Oₙ) U T`, with `W` convex and no time in `T`.
    pub fn is_reach_avoid(&self) -> bool {
        let Node::Until(kept, target) = self.nodes[self.root] else {
            return false;
        };
        let conjuncts = match &self.nodes[kept] {
            Node::And(parts) => &parts[..],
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
            if renewable[id] || matches!(node, Node::Release(..)) {
                operands(node).for_each(|operand| renewable[operand] = true);
            }
        }
        renewable
    }
}

fn operands(node: &Node) -> impl Iterator<Item = Id> {
    let (parts, pair) = match node {
        Node::Literal(_) => (&[][..], None),
        Node::And(parts) | Node::Or(parts) => (&parts[..], None),
        Node::Until(left, right) | Node::Release(left, right) => (&[][..], Some([*left, *right])),
    };
    parts.iter().copied().chain(pair.into_iter().flatten())
}
