//! Judging the model that a solver returns with its `sat`.

use std::collections::HashMap;

use modecheck_checker::{evaluate, verify_script};
use modecheck_engine::Options;
use modecheck_engine::script::solve_script;
use modecheck_formats::smtlib::{show_term, written_names};
use modecheck_model::script::{ConstantId, Op, Sort, Term, Value};
use modecheck_model::{Rational, Verdict};

use super::ScriptQuery;
use super::values::values_in;
use crate::record::result::{RunResult, one_line};
use crate::record::row::{ErrorClass, Proof};

/// How much of a false assertion a reason quotes.
const QUOTED_BYTES: usize = 120;

type Assignment = HashMap<ConstantId, Value>;

impl ScriptQuery {
    /// Adds to a `sat` what the model in this output proves, if anything. The tool has read the
    /// user's own file, or else ours. `options` are for completing a model that leaves constants out.
    pub fn with_model(
        &self,
        result: RunResult,
        output: &str,
        has_own_names: bool,
        options: &Options,
    ) -> RunResult {
        let (terms, roots) = (&self.script.terms, self.roots());
        let mut names = written_names(terms, &roots);
        for (constant, name) in names.iter_mut().filter(|_| has_own_names) {
            name.clone_from(&terms.constants()[*constant].name);
        }
        let Some(given) = self.assignment(&names, output) else {
            return result;
        };
        let value_of = |constant: ConstantId| {
            let default = || match terms.constants()[constant].sort {
                Sort::Bool => Value::Bool(false),
                Sort::Real => Value::Real(Rational::ZERO),
            };
            Some(given.get(&constant).cloned().unwrap_or_else(default))
        };
        let Ok(values) = evaluate(terms, &roots, value_of) else {
            return result;
        };
        let valid = |result| RunResult {
            proof: Some(Proof::Valid),
            ..result
        };
        let Some(broken) = values.iter().position(|it| *it != Value::Bool(true)) else {
            return valid(result);
        };
        let claim = if given.len() == names.len() {
            let assertion = one_line(&show_term(terms, roots[broken], QUOTED_BYTES));
            format!(
                "gives a model in which assertion {} is false: {assertion}",
                broken + 1
            )
        } else {
            match self.verdict_with(&given, options) {
                Some(Verdict::Sat) => return valid(result),
                Some(Verdict::Unsat) => {
                    "gives a model that is false whatever the constants that it leaves out".into()
                }
                None => return result,
            }
        };
        result.with_false_vector(claim, ErrorClass::Bug)
    }

    /// `None` if the output has no model, or one that may have been misread.
    fn assignment(&self, names: &[(ConstantId, String)], output: &str) -> Option<Assignment> {
        let constants = HashMap::<_, _>::from_iter(names.iter().map(|(id, name)| (&**name, *id)));
        let mut given = Assignment::new();
        for (name, value) in values_in(output) {
            if let Some(&constant) = constants.get(name) {
                let is_boolean = self.script.terms.constants()[constant].sort == Sort::Bool;
                if is_boolean != matches!(value, Value::Bool(_))
                    || *given.entry(constant).or_insert(value.clone()) != value
                {
                    return None;
                }
            }
        }
        (!given.is_empty()).then_some(given)
    }

    /// The verdict once these constants have these values, if it is proved in time.
    fn verdict_with(&self, given: &Assignment, options: &Options) -> Option<Verdict> {
        let (mut terms, mut roots) = (self.script.terms.clone(), self.roots());
        for term in terms.subterms(&roots) {
            if let Term::Constant(constant) = terms.get(term)
                && let Some(value) = given.get(&constant)
            {
                let value = match value {
                    Value::Bool(value) => terms.boolean(*value),
                    Value::Real(value) => terms.number(value.clone()),
                };
                roots.push(terms.apply(Op::Equal, &[term, value]).ok()?);
            }
        }
        let proof = solve_script(&terms, &roots, options).ok()?.proof?;
        verify_script(&terms, &roots, &proof).ok()
    }
}
