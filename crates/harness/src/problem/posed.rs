//! A problem as an outside tool gets it, and what the tool's answer to that means.

use std::path::Path;

use modecheck_budget::Budget;
use modecheck_checker::verify_program;
use modecheck_engine::solve_program;
use modecheck_formats::{parse_mps, portable, read_unpacked, show_free_mps, show_lp, write_mps};
use modecheck_lp::{Backend, Session};
use modecheck_model::certificate::ProgramProof;
use modecheck_model::linear_program::{LinearProgram, ObjectiveRow, RangedRow};
use modecheck_model::print::show_decimal;
use modecheck_model::{OptimalValue, Rational, Verdict};

use super::temporal::NO_LP;
use super::{Export, Form, Origin, Problem, Recipe, Source};
use crate::record::lp_answer::{Key, LpAnswer, LpStatus, Printed};
use crate::record::result::RunResult;
use crate::record::row::{Proof, Status};
use crate::wrong_lp::{self, Contract, WrongLp};

/// The problem in a form, with no trace of its `expect`, or why it has no such form. The source is
/// where it was read from.
pub fn export(problem: &dyn Problem, source: &Source, recipe: Recipe) -> Result<Export, String> {
    let model = || problem.as_model();
    match (recipe.form, &source.origin) {
        (Form::File, Origin::File(path)) => own_file(problem, Path::new(path)),
        (Form::File, _) if problem.own_file().is_none() => Ok(problem.to_file(None).into()),
        (Form::Smt2, _) if problem.as_script().is_some() => Ok(problem.to_file(None).into()),
        (Form::Mms, _) => Ok(model()?.to_file(None).into()),
        (Form::Mps, _) => {
            let model = model()?.over_joint_modes()?;
            Ok(write_mps(&model.model, &model.check().formula)
                .ok_or(NO_LP)?
                .into())
        }
        (Form::Smt2, _) => {
            let model = model()?;
            let written = modecheck_smt::export(&model.model, &model.check().formula, recipe.depth);
            let written = written.map_err(|why| why.to_string())?;
            let mut export = Export::from(written.text);
            export.caveats.is_unrolled = !written.unsat_is_conclusive;
            Ok(export)
        }
        (Form::FreeMps | Form::Lp | Form::File, _) => {
            let Posed { program, .. } = Posed::of_question(problem, recipe)?;
            let mut export = Export::from(match recipe.form {
                Form::Lp => show_lp(&program).0,
                _ => show_free_mps(&program),
            });
            let objective = &program.objective;
            export.caveats.has_fancy_objective =
                objective.is_maximized || !objective.constant.is_zero();
            Ok(export)
        }
    }
}

fn own_file(problem: &dyn Problem, path: &Path) -> Result<Export, String> {
    let mut export = Export::from(String::new());
    export.bytes = read_unpacked(path).map_err(|error| error.cause().to_owned())?;
    if let Some(query) = problem.as_script() {
        export.caveats = query.caveats_of_file(&export.bytes);
        return Ok(export);
    }
    export.caveats.other_question = problem.own_file().and_then(|linear| {
        let reasons = [
            (
                linear.is_relaxed,
                "the file has integer columns, and ours is its relaxation",
            ),
            (
                linear.program.objective.is_quadratic,
                "the file's objective is quadratic",
            ),
            (
                !linear.warnings.is_empty(),
                "programs differ in how they read this file",
            ),
        ];
        reasons
            .into_iter()
            .find_map(|(applies, reason)| applies.then(|| reason.into()))
    });
    Ok(export)
}

/// The linear program in a tool's file.
pub struct Posed {
    program: LinearProgram,
    /// How its optimum gives the problem's, if that is asked for and the file has its objective.
    conversion: Option<Conversion>,
}

/// The problem's optimum is the file's times `factor`, plus `offset`.
struct Conversion {
    factor: Rational,
    offset: Rational,
}

impl Posed {
    /// `None` for a form that is no linear program.
    pub fn new(problem: &dyn Problem, source: &Source, recipe: Recipe) -> Option<Self> {
        match (recipe.form, &source.origin) {
            (Form::Mms | Form::Smt2, _) => None,
            (Form::Mps, _) => {
                let text = String::from_utf8(export(problem, source, recipe).ok()?.bytes).ok()?;
                let (program, conversion) = (parse_mps(&text).ok()?, None);
                Some(Self {
                    program,
                    conversion,
                })
            }
            (Form::File, Origin::File(_)) => problem.own_file().map(|linear| Self {
                program: LinearProgram::clone(&linear.program),
                conversion: linear.optimize.then_some(Conversion {
                    factor: Rational::ONE,
                    offset: Rational::ZERO,
                }),
            }),
            (Form::File, _) if problem.own_file().is_none() => None,
            (Form::FreeMps | Form::File, _) => Self::of_question(problem, recipe).ok(),
            (Form::Lp, _) => {
                let mut posed = Self::of_question(problem, recipe).ok()?;
                posed.program = show_lp(&posed.program).1;
                Some(posed)
            }
        }
    }

    fn of_question(problem: &dyn Problem, recipe: Recipe) -> Result<Self, String> {
        let mut program = problem.as_program()?;
        let objective = &mut program.objective;
        let is_asked = problem
            .own_file()
            .map_or(!objective.name.is_empty(), |it| it.optimize);
        let is_decimal = |number: &Rational| show_decimal(number).is_some();
        let mut offset = Rational::ZERO;
        if recipe.plain_objective || !is_decimal(&objective.constant) {
            offset = std::mem::take(&mut objective.constant);
        }
        let costs = || objective.terms.into_iter().map(|(_, cost)| cost);
        let mut scale = match costs().all(is_decimal) {
            true => Rational::ONE,
            false => Rational::common_denominator(costs()),
        };
        if recipe.plain_objective && std::mem::take(&mut objective.is_maximized) {
            scale = -scale;
        }
        objective.terms = objective.terms.scaled(&scale);
        objective.constant *= &scale;
        let factor = Rational::ONE / scale;
        Ok(Self {
            program: portable(&program),
            conversion: is_asked.then_some(Conversion { factor, offset }),
        })
    }

    /// Completes a tool's result with the optimum that it claims for the problem, and checks the
    /// vectors that it gave. `contract` is `None` for an exact tool.
    pub fn interpret(
        mut self,
        mut result: RunResult,
        contract: Option<&Contract>,
        budget: &Budget,
    ) -> RunResult {
        let Some(mut answer) = Self::answer_in(&result) else {
            return result;
        };
        let could_be_meant = || wrong_lp::could_be_meant(&self.program, &answer, budget);
        match answer.status {
            // The LP has an optimum, so this denies a solution or a bound.
            LpStatus::InfeasibleOrUnbounded if could_be_meant() == Some(false) => {
                (result.status, result.verdict) = (Status::Ok, Some(Verdict::Unsat));
                result.reason.clear();
            }
            LpStatus::InfeasibleOrUnbounded => return result,
            LpStatus::Unbounded
                if self.is_infeasible(budget) && could_be_meant() != Some(false) =>
            {
                let why = "it says unbounded, which may mean only that the dual is infeasible";
                return result.into_unknown(why.into());
            }
            _ => {}
        }
        self.leave_out_what_is_not_asked(&mut answer);
        result.optimum = self.optimum_in(&answer);
        if contract.is_none() && self.is_proved(&answer, &result) {
            result.proof = Some(Proof::Valid);
        } else if let Some((claim, class)) =
            wrong_lp::check_vectors(&self.program, &answer, contract)
        {
            result = result.with_false_vector(claim, class);
        }
        result.lp_answer = Some(answer.into());
        result
    }

    /// The whole judgement of a result that is wrong, unless the budget runs out.
    pub fn assess(
        mut self,
        result: &RunResult,
        contract: Option<&Contract>,
        budget: &Budget,
    ) -> Option<WrongLp> {
        let mut answer = Self::answer_in(result)?;
        self.leave_out_what_is_not_asked(&mut answer);
        wrong_lp::assess(&self.program, &answer, contract, budget)
    }

    /// What the tool said. Of a tool without patterns, only the verdict and the optimum are known.
    fn answer_in(result: &RunResult) -> Option<LpAnswer> {
        if let Some(answer) = &result.lp_answer {
            return Some(LpAnswer::clone(answer));
        }
        let value = result.optimum.as_ref().map(OptimalValue::value);
        let mut answer = LpAnswer::of(match (result.verdict?, value) {
            (Verdict::Unsat, _) => LpStatus::Infeasible,
            (Verdict::Sat, Some(None)) => LpStatus::Unbounded,
            (Verdict::Sat, _) => LpStatus::Optimal,
        });
        answer.objective = value.flatten().cloned().map(Printed::exactly);
        Some(answer)
    }

    fn leave_out_what_is_not_asked(&mut self, answer: &mut LpAnswer) {
        // Readers drop rows that have no bounds, and then count the others differently.
        let is_free = |row: &RangedRow| row.bounds == Default::default();
        if self
            .program
            .rows
            .iter()
            .skip_while(|row| !is_free(row))
            .any(|row| !is_free(row))
        {
            for vector in [&mut answer.dual, &mut answer.farkas] {
                vector.take_if(|it| it.iter().any(|(key, _)| matches!(key, Key::Position(_))));
            }
        }
        if self.conversion.is_none() {
            self.program.objective = ObjectiveRow::default();
            (answer.objective, answer.dual, answer.ray) = (None, None, None);
            if answer.status == LpStatus::Unbounded {
                *answer = LpAnswer::of(LpStatus::Optimal);
            }
        }
    }

    fn is_infeasible(&self, budget: &Budget) -> bool {
        let session = Session::new(Backend::Certified, budget);
        solve_program(&self.program, false, &session).is_ok_and(|it| it.point().is_none())
    }

    fn optimum_in(&self, answer: &LpAnswer) -> Option<OptimalValue> {
        let (Conversion { factor, offset }, objective) =
            (self.conversion.as_ref()?, &self.program.objective);
        match answer.status {
            LpStatus::Unbounded => Some(OptimalValue::unbounded(
                objective.is_maximized != factor.is_negative(),
            )),
            LpStatus::Optimal => {
                let of_point = || {
                    let [point, ..] = wrong_lp::exact_vectors(&self.program, answer);
                    Some(objective.terms.dot(&point?) + &objective.constant)
                };
                let printed = answer.objective.as_ref().map(|it| it.value.clone());
                Some(OptimalValue::Attained(
                    printed.or_else(of_point)? * factor + offset,
                ))
            }
            LpStatus::Infeasible | LpStatus::InfeasibleOrUnbounded => None,
        }
    }

    /// Whether the checker takes the tool's own vectors as the proof of all that it claims.
    fn is_proved(&self, answer: &LpAnswer, result: &RunResult) -> bool {
        let vectors = wrong_lp::exact_vectors(&self.program, answer);
        let [point, dual, farkas, direction] = vectors.map(|it| it.map(Into::into));
        let proof = match (answer.status, point, dual, direction) {
            (LpStatus::Infeasible, ..) => farkas.map(|farkas| ProgramProof::Infeasible { farkas }),
            (LpStatus::Optimal, Some(point), ..) if self.conversion.is_none() => {
                Some(ProgramProof::Feasible { point })
            }
            (LpStatus::Optimal, Some(point), Some(dual), _) => {
                Some(ProgramProof::Optimal { point, dual })
            }
            (LpStatus::Unbounded, Some(point), _, Some(direction)) => {
                Some(ProgramProof::Unbounded { point, direction })
            }
            _ => None,
        };
        proof.is_some_and(|proof| {
            let printed = answer
                .objective
                .as_ref()
                .filter(|_| answer.status == LpStatus::Optimal);
            let proved = proof.optimum(&self.program);
            verify_program(&self.program, &proof).is_ok()
                && result.verdict == Some(proof.verdict())
                && printed.is_none_or(|it| {
                    proved.as_ref().and_then(OptimalValue::value) == Some(&it.value)
                })
        })
    }
}
