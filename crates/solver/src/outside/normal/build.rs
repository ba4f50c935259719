//! From a formula as parsed to its normal form.

use modecheck_model::{Constraint, Formula, Model, Row, RowId};
use rustc_hash::FxHashMap;

use super::{Content, FALSE, Id, Literal, Normal, Subformula, TRUE, operands};
use crate::outside::polyhedron::normalized;
use crate::with_stack;

impl Normal {
    /// `None` if the formula has a deadline.
    pub fn new(model: &Model, formula: &Formula) -> Option<Self> {
        let mut builder = Builder {
            model,
            normal: Self::default(),
            row_numbers: FxHashMap::default(),
            ids: FxHashMap::default(),
            zones: FxHashMap::default(),
        };
        builder.intern(Subformula::Or(Vec::new()));
        builder.intern(Subformula::And(Vec::new()));
        builder.normal.root = builder.formula(formula, true)?;
        builder.normal.abstraction = builder.abstraction();
        Some(builder.normal)
    }
}

fn constant(value: bool) -> Id {
    if value { TRUE } else { FALSE }
}

struct Builder<'m> {
    model: &'m Model,
    normal: Normal,
    row_numbers: FxHashMap<Row, RowId>,
    ids: FxHashMap<Subformula, Id>,
    zones: FxHashMap<(usize, bool), Id>,
}

impl Builder<'_> {
    fn intern(&mut self, node: Subformula) -> Id {
        let normal = &mut self.normal;
        *self.ids.entry(node).or_insert_with_key(|node| {
            let mut content = Content::default();
            match node {
                Subformula::Literal(literal) => {
                    (content.strict, content.closed) = (literal.strict, !literal.strict);
                }
                Subformula::Until(..) | Subformula::Release(..) => content.temporal = true,
                Subformula::And(_) | Subformula::Or(_) => {}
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
                | Formula::UntilWithin(..) => return None,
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
        let Some(row) = normalized(row) else {
            return constant(row.bound.is_negative() != positive);
        };
        let rows = &mut self.normal.rows;
        if !self.row_numbers.contains_key(&row) {
            for side in [row.clone(), row.opposite()] {
                self.row_numbers.insert(side.clone(), rows.push(side));
            }
        }
        let inside = Literal {
            row: self.row_numbers[&row],
            strict: false,
        };
        let literal = if positive { inside } else { inside.negated() };
        self.intern(Subformula::Literal(literal))
    }

    /// A conjunction if `all`, else a disjunction.
    fn junction(&mut self, parts: Vec<Id>, all: bool) -> Id {
        let (mut pending, mut flat) = (parts, Vec::new());
        while let Some(part) = pending.pop() {
            match &self.normal.nodes[part] {
                _ if part == constant(!all) => return part,
                Subformula::And(inner) if all => pending.extend(inner),
                Subformula::Or(inner) if !all => pending.extend(inner),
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
            _ if all => self.intern(Subformula::And(flat)),
            _ => self.intern(Subformula::Or(flat)),
        }
    }

    /// `left U right`, or else its dual.
    fn temporal(&mut self, left: Id, right: Id, is_until: bool) -> Id {
        if right == TRUE || right == FALSE || left == right || left == constant(!is_until) {
            return right;
        }
        match &self.normal.nodes[right] {
            Subformula::Until(TRUE, _) if is_until => right,
            Subformula::Release(FALSE, _) if !is_until => right,
            Subformula::Until(inner, _) if is_until && *inner == left => right,
            // Distributing `G` over `&` exposes the `G F φ` in `G (safe & F φ)`.
            Subformula::And(parts) if left == FALSE && self.normal.contents[right].temporal => {
                let parts = parts.clone().into_iter();
                let parts = parts.map(|part| self.temporal(FALSE, part, false));
                let parts = parts.collect();
                self.junction(parts, true)
            }
            _ if is_until => self.intern(Subformula::Until(left, right)),
            _ => self.intern(Subformula::Release(left, right)),
        }
    }

    fn abstraction(&mut self) -> Option<Id> {
        let (mut at_once, mut weakened) = (Vec::new(), Vec::new());
        for id in 0..=self.normal.root {
            let node = self.normal.nodes[id].clone();
            let all = matches!(node, Subformula::And(_));
            let of_operands = |table: &[Id]| operands(&node).map(|id| table[id]).collect();
            let (now, weak) = match node {
                _ if !self.normal.contents[id].temporal => (id, id),
                Subformula::Release(..) => return None,
                Subformula::Until(kept, target) => (
                    self.junction(of_operands(&at_once), false),
                    self.temporal(at_once[kept], weakened[target], true),
                ),
                _ => (
                    self.junction(of_operands(&at_once), all),
                    self.junction(of_operands(&weakened), all),
                ),
            };
            at_once.push(now);
            weakened.push(weak);
        }
        weakened.pop().filter(|&id| id != self.normal.root)
    }
}
