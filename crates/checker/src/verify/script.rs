//! The answers to a query of an SMT-LIB script.

use modecheck_model::certificate::{Atom, Evidence, ScriptProof};
use modecheck_model::script::{Cnf, ConstantId, TermId, Terms, Value};
use modecheck_model::{BoolVar, InequalityTable, Lit, Verdict};
use rustc_hash::FxHashMap;

use super::clauses::{Database, Lemmas};
use super::{Checked, Invalid, Part, Violation};
use crate::{NoValue, evaluate};

/// The verdict that `proof` proves for the assertions, or the first rule that it breaks.
pub fn verify_script(
    terms: &Terms,
    assertions: &[TermId],
    proof: &ScriptProof,
) -> Result<Verdict, Invalid> {
    match proof {
        ScriptProof::Model(model) => {
            satisfies(terms, assertions, model).map_err(|it| it.at(Part::Model))?
        }
        ScriptProof::Refutation(steps) => {
            let mut cnf = Cnf::new(terms, assertions);
            let mut database = Database::new(cnf.variables, std::mem::take(&mut cnf.inequalities));
            cnf.clauses().for_each(|clause| database.add(clause));
            database.refute(steps, &mut NoLemmas)?;
        }
    }
    Ok(proof.verdict())
}

fn satisfies(terms: &Terms, assertions: &[TermId], model: &[(String, Value)]) -> Checked {
    let mut values = FxHashMap::default();
    for (name, value) in model {
        if values.insert(name.as_str(), value).is_some() {
            return Err(Violation::TwoValues(name.clone()));
        }
    }
    let name = |constant: ConstantId| terms.constants()[constant].name.as_str();
    let truths = evaluate(terms, assertions, |it| {
        values.get(name(it)).copied().cloned()
    });
    let truths = truths.map_err(|NoValue(it)| Violation::NoValue(name(it).into()))?;
    match truths.iter().position(|it| *it != Value::Bool(true)) {
        Some(position) => Err(Violation::FalseAssertion(position + 1)),
        None => Ok(()),
    }
}

/// A script has no plan.
struct NoLemmas;

impl Lemmas for NoLemmas {
    fn define(&mut self, _: Atom, _: BoolVar, _: &mut InequalityTable) -> Checked {
        Err(Violation::NoPlan)
    }

    fn check(&mut self, _: &[Lit], _: &Evidence, _: &mut InequalityTable) -> Checked {
        Err(Violation::NoPlan)
    }
}
