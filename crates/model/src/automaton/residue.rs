//! What is left of a formula once its obstacles and deadlines are behind, as a question for a plan.

use super::{Automaton, Node};
use crate::{Constraint, Formula, HalfSpace, Model, NodeId, Rational, Relation, Vector};

/// The most operators and constraints that a residue may have.
const MAX_SIZE: usize = 100_000;

fn formula_of(half: &HalfSpace) -> Formula {
    let (normal, bound) = (half.row.normal.clone(), half.row.bound.clone());
    match half.strict {
        true => Formula::Constraint(Constraint::new(normal, Relation::AtLeast, bound)).negated(),
        false => Formula::Constraint(Constraint::new(normal, Relation::AtMost, bound)),
    }
}

impl Automaton {
    /// The obligations as a formula over [`Self::system`], if each is a `U` or an `R` with no clock.
    /// It then holds all through the interval that passes them on.
    pub fn residue(&self, obligations: &[NodeId]) -> Option<Formula> {
        let mut room = MAX_SIZE;
        let parts = obligations.iter().map(|&node| {
            let lasts = matches!(self.nodes[node], Node::Until(..) | Node::Release(..));
            let lasts = lasts && self.contents[node].clock.is_none();
            lasts.then(|| self.formula(node, &mut room))?
        });
        parts.collect::<Option<Vec<_>>>().map(Formula::all)
    }

    fn formula(&self, node: NodeId, room: &mut usize) -> Option<Formula> {
        *room = room.checked_sub(1)?;
        let node = &self.nodes[node];
        let operands = node.operands().map(|operand| self.formula(operand, room));
        let mut operands = operands.collect::<Option<Vec<_>>>()?.into_iter();
        Some(match node {
            Node::Literal(literal) => formula_of(&self.half_space(*literal)),
            Node::All(_) => Formula::all(operands),
            Node::Any(_) => Formula::any(operands),
            Node::Until(..) => operands.next()?.until(operands.next()?),
            Node::Release(..) => {
                let (end, held) = (operands.next()?, operands.next()?);
                end.negated().until(held.negated()).negated()
            }
            _ => return None,
        })
    }
}

/// A question that is `sat` exactly if the formula can be satisfied from some point that meets all
/// the faces. Further modes lead anywhere. Each moves a further variable, which must then stay at 0.
pub fn from_anywhere_in(system: &Model, faces: &[HalfSpace], formula: Formula) -> (Model, Formula) {
    let mut free = system.clone();
    let gate = free.add_var("gate");
    free.add_mode("shut", -&Vector::unit(gate));
    for var in 0..gate {
        for rate in [Rational::ONE, -Rational::ONE] {
            let rates = Vector::from(vec![(var, rate), (gate, Rational::ONE)]);
            free.add_mode(format!("set-up {}", free.modes.len()), rates);
        }
    }
    let shut = Formula::Constraint(Constraint::on(gate, Relation::Equal, 0)).always();
    let parts = faces.iter().map(formula_of).chain([shut, formula]);
    (free, Formula::all(parts).eventually())
}
