//! The SMT-LIB export of modecheck: a check as one QF_LRA query.
//!
//! The export is a second opinion. It starts from the formula as parsed, and shares neither its
//! rewriting nor its encoding with the solver.

mod closed;
mod leg;
mod normal;
mod order;
mod script;
mod system;
mod tail;
mod term;
mod tree;

use modecheck_model::plant::{NotListed, is_plain, listed};
use modecheck_model::{Formula, Model};

use crate::normal::Normal;
use crate::script::Script;
use crate::system::System;
use crate::term::Prop;
use crate::tree::Tree;

/// Room to recurse over the deepest formula that a file may hold.
const STACK: usize = 32 << 20;

/// Each pair of waypoints below a fork costs a Boolean and a row for each mode.
const MAX_UNORDERED: usize = 1000;

/// A query for an SMT solver, whose `sat` means that some schedule satisfies the formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Export {
    /// The SMT-LIB 2 script. A solver answers it with one line.
    pub text: String,
    /// Whether `unsat` means that no schedule does. It does not once a union has been unrolled.
    pub unsat_is_conclusive: bool,
}

/// Why a formula has no export.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unsupported {
    /// `(a | b) U φ`, without a depth.
    #[error("a union of zones on the left of `U` has an SMT-LIB export only with a depth")]
    UnionWithoutDepth,
    /// `!a U φ` or `(F a) U φ`.
    #[error("the left side of a `U` is neither a zone nor a union of zones")]
    LeftOfUntil,
    /// `!(a U b)`
    #[error("a negated `U` is outside the decided class")]
    NegatedUntil,
    /// `G (a U b)`
    #[error("a `U` under `G` is outside the decided class")]
    UntilUnderAlways,
    /// `G (a | b)`
    #[error("a disjunction under `G` is outside the decided class")]
    DisjunctionUnderAlways,
    /// `F a & G !b`
    #[error(
        "a negated zone under `G` is decided only as `G !Z`, `G F !Z` or `F G !Z`, \
         alone or as a top-level disjunct"
    )]
    NegationUnderAlways,
    /// `G F[a,b] a`
    #[error("a deadline under `G` is outside the decided class")]
    Deadline,
    /// `G[0,1000000] F[0,1] a`
    #[error("an `F[c,d]` under `G[a,b]` needs too many instants to list")]
    TooManyInstants,
    /// `((a | b) U c) & F d`, at a great depth.
    #[error("at this depth it has over {MAX_UNORDERED} waypoints to order, which is the limit")]
    TooDeep,
    /// A guard, or too many joint modes.
    #[error(transparent)]
    Plant(#[from] NotListed),
}

/// Writes "some schedule of `model` satisfies `formula`" in QF_LRA.
///
/// With a `depth`, each `(Z₁ | … | Zₙ) U φ` is unrolled into that many legs.
///
/// ```
/// use modecheck_model::{Constraint, Formula, Model, Relation, Vector};
///
/// let mut model = Model::default();
/// let x = model.add_var("x");
/// model.add_mode("up", Vector::unit(x));
/// let far = Formula::Constraint(Constraint::on(x, Relation::AtLeast, 5));
///
/// let export = modecheck_smt::export(&model, &far.eventually(), None)?;
/// assert!(export.unsat_is_conclusive && export.text.contains("(check-sat)"));
/// # Ok::<(), modecheck_smt::Unsupported>(())
/// ```
pub fn export(
    model: &Model,
    formula: &Formula,
    depth: Option<usize>,
) -> Result<Export, Unsupported> {
    stacker::maybe_grow(STACK, STACK, || match is_plain(model) {
        true => encode(model, formula, depth),
        false => {
            let plain = listed(model, formula)?;
            encode(&plain.model, &plain.formula, depth)
        }
    })
}

fn encode(model: &Model, formula: &Formula, depth: Option<usize>) -> Result<Export, Unsupported> {
    let mut script = Script::default();
    let mut unrolled = false;
    if model.modes.is_empty() {
        script.comment("Without a mode there is no infinite schedule.");
        script.assert(Prop::False);
    } else {
        let formula = Normal::new(model, formula, true)?;
        let system = System::new(model, &formula);
        let disjuncts = closed::disjuncts(formula);
        let chosen = script.choice(&Prop::True, disjuncts.len());
        for (disjunct, chosen) in disjuncts.iter().zip(chosen) {
            if let Some(holds) = closed::encode(&mut script, &system, disjunct) {
                script.require(&chosen, holds);
                continue;
            }
            let tree = Tree::new(&mut script, &system, disjunct, &chosen, depth)?;
            if tree.unrolled && order::unordered(&tree) > MAX_UNORDERED {
                return Err(Unsupported::TooDeep);
            }
            let last = order::visit(&mut script, &system, &tree);
            tail::encode(&mut script, &system, &tree, &last);
            unrolled |= tree.unrolled;
        }
    }
    Ok(Export {
        text: script.finish(&preamble(model, depth.filter(|_| unrolled))),
        unsat_is_conclusive: !unrolled,
    })
}

/// The opening comments: what an answer means, and which name each index stands for.
fn preamble(model: &Model, unrolled: Option<usize>) -> Vec<String> {
    let mut lines = vec!["Does some non-Zeno schedule satisfy the formula?".to_owned()];
    lines.extend(unrolled.map(|depth| {
        format!(
            "Unrolled to depth {depth}: a model is a witness, but a refutation is not conclusive."
        )
    }));
    let vars = model.vars.iter().enumerate();
    lines.extend(vars.map(|(index, name)| format!("x*_{index} is the variable `{name}`")));
    let modes = model.modes.iter().map(|mode| &mode.name).enumerate();
    lines.extend(modes.map(|(index, name)| format!("t*_{index} is a time in the mode `{name}`")));
    lines
}
