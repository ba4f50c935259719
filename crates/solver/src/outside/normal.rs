//! Negation normal form over single rows, with each subformula stored once.

use modecheck_model::{Constraint, Formula, Model, Row};
use rustc_hash::FxHashMap;

use crate::with_stack;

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
    pub rows: Vec<Row>,
    pub nodes: Vec<Node>,
    pub contents: Vec<Content>,
}

impl Normal {
    /// `None` if the formula has a deadline.
    pub fn new(model: &Model, formula: &Formula) -> Option<Self> {
        let mut builder = Builder {
            model,
            normal: Self {
                root: FALSE,
                rows: Vec::new(),
                nodes: Vec::new(),
                contents: Vec::new(),
            },
            row_numbers: FxHashMap::default(),
            ids: FxHashMap::default(),
            zones: FxHashMap::default(),
        };
        builder.intern(Node::Or(Vec::new()));
        builder.intern(Node::And(Vec::new()));
        builder.normal.root = builder.formula(formula, true)?;
        Some(builder.normal)
    }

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

fn constant(value: bool) -> Id {
    if value { TRUE } else { FALSE }
}

struct Builder<'m> {
    model: &'m Model,
    normal: Normal,
    row_numbers: FxHashMap<Row, usize>,
    ids: FxHashMap<Node, Id>,
    zones: FxHashMap<(usize, bool), Id>,
}

impl Builder<'_> {
    fn intern(&mut self, node: Node) -> Id {
        let normal = &mut self.normal;
        *self.ids.entry(node).or_insert_with_key(|node| {
            let mut content = Content::default();
            match node {
                Node::Literal(literal) => {
                    (content.strict, content.closed) = (literal.strict, !literal.strict);
                }
                Node::Until(..) | Node::Release(..) => content.temporal = true,
                Node::And(_) | Node::Or(_) => {}
            }
            for inner in operands(node).map(|operand| normal.contents[operand]) {
                content.closed |= inner.closed;
                content.strict |= inner.strict;
                content.temporal |= inner.temporal;
            }
            normal.contents.push(content);
            normal.nodes.push(node.clone());
            normal.nodes.len() - 1
        })
    }

    /// `formula` if `positive`, else its negation.
    fn formula(&mut self, formula: &Formula, positive: bool) -> Option<Id> {
        with_stack(|| {
            Some(match formula {
                Formula::True => constant(positive),
                Formula::False => constant(!positive),
                Formula::Zone(zone) => self.zone(*zone, positive),
                Formula::Constraint(constraint) => self.constraints([constraint], positive),
                Formula::Not(inner) => self.formula(inner, !positive)?,
                Formula::And(parts) | Formula::Or(parts) => {
                    let parts = parts.iter().map(|part| self.formula(part, positive));
                    let parts = parts.collect::<Option<_>>()?;
                    self.junction(parts, matches!(formula, Formula::And(_)) == positive)
                }
                Formula::Eventually(inner) | Formula::Always(inner) => {
                    let is_until = matches!(formula, Formula::Eventually(_)) == positive;
                    let inner = self.formula(inner, positive)?;
                    self.temporal(constant(is_until), inner, is_until)
                }
                Formula::Until(left, right) => {
                    let left = self.formula(left, positive)?;
                    let right = self.formula(right, positive)?;
                    self.temporal(left, right, positive)
                }
                Formula::EventuallyWithin(..)
                | Formula::AlwaysWithin(..)
                | Formula::UntilWithin(..) => {
                    return None;
                }
            })
        })
    }

    fn zone(&mut self, zone: usize, positive: bool) -> Id {
        if let Some(&id) = self.zones.get(&(zone, positive)) {
            return id;
        }
        let id = self.constraints(self.model.constraints(zone), positive);
        self.zones.insert((zone, positive), id);
        id
    }

    fn constraints<'c>(
        &mut self,
        constraints: impl IntoIterator<Item = &'c Constraint>,
        positive: bool,
    ) -> Id {
        let rows = constraints.into_iter().flat_map(Constraint::rows);
        let parts = rows.map(|row| self.row(&row, positive)).collect();
        self.junction(parts, positive)
    }

    fn row(&mut self, row: &Row, positive: bool) -> Id {
        let Some(row) = super::polyhedron::normalized(row) else {
            return constant(row.bound.is_negative() != positive);
        };
        let rows = &mut self.normal.rows;
        if !self.row_numbers.contains_key(&row) {
            for side in [row.clone(), row.opposite()] {
                self.row_numbers.insert(side.clone(), rows.len());
                rows.push(side);
            }
        }
        let inside = Literal {
            row: self.row_numbers[&row],
            strict: false,
        };
        let literal = if positive { inside } else { inside.negated() };
        self.intern(Node::Literal(literal))
    }

    /// A conjunction if `all`, else a disjunction.
    fn junction(&mut self, parts: Vec<Id>, all: bool) -> Id {
        let (mut pending, mut flat) = (parts, Vec::new());
        while let Some(part) = pending.pop() {
            match &self.normal.nodes[part] {
                _ if part == constant(!all) => return part,
                Node::And(inner) if all => pending.extend(inner),
                Node::Or(inner) if !all => pending.extend(inner),
                _ => flat.push(part),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        let is_state = |part: &mut Id| !self.normal.contents[*part].temporal;
        if !all && !flat.iter_mut().all(is_state) {
            let states = flat.extract_if(.., is_state).collect();
            let gathered = self.junction(states, false);
            flat.splice(..0, (gathered != FALSE).then_some(gathered));
        }
        match flat[..] {
            [only] => only,
            _ if all => self.intern(Node::And(flat)),
            _ => self.intern(Node::Or(flat)),
        }
    }

    /// `left U right`, or else its dual.
    fn temporal(&mut self, left: Id, right: Id, is_until: bool) -> Id {
        if right == TRUE || right == FALSE || left == right || left == constant(!is_until) {
            return right;
        }
        match &self.normal.nodes[right] {
            Node::Until(TRUE, _) if is_until => right,
            Node::Release(FALSE, _) if !is_until => right,
            // This brings `G F φ` to light in `G (safe & F φ)`.
            Node::And(parts) if left == FALSE && self.normal.contents[right].temporal => {
                let parts = parts.clone().into_iter();
                let parts = parts.map(|part| self.temporal(FALSE, part, false));
                let parts = parts.collect();
                self.junction(parts, true)
            }
            _ if is_until => self.intern(Node::Until(left, right)),
            _ => self.intern(Node::Release(left, right)),
        }
    }
}
