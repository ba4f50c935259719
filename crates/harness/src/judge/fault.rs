//! What went wrong in a trial, in terms that stay the same from one instance to another.

use std::fmt;

use modecheck_engine::backend::lp_of;
use modecheck_model::Verdict;

use super::ruling::kind_of_fault;
use super::{Ruling, Run, Trial, is_floating};
use crate::record::row::{Kind, Proof, Status};
use crate::wrong_lp::{Claim, ErrorClass};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// Who is wrong. For an expectation or an unresolved conflict, who contradicts it.
    pub backend: String,
    pub said: Option<Verdict>,
    pub symptom: Symptom,
    /// Whether the back end trusts floating point.
    pub is_floating: bool,
    /// Whether what it said is refuted, and not only its optimum or its proof.
    pub is_verdict_wrong: bool,
    /// The class of a wrong answer to a script.
    script_class: Option<ErrorClass>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symptom {
    /// The verdict is refuted, and came with no proof.
    Wrong,
    /// The verdict is right, and the optimum refuted.
    WrongOptimum,
    /// The `sat` for a script is not refuted, but its model is false.
    FalseModel,
    /// The certificate or the schedule is invalid. The verdict is `disputed` if another exact back
    /// end, or a schedule, contradicts it.
    BadProof { disputed: bool },
    /// Its answer is wrong, and this is what it claimed of an LP.
    WrongLp(Option<Claim>, ErrorClass),
    /// The same, but the claim is true of the doubles that the solver was given.
    Rounded(Claim),
    /// There is no verdict, and this complaint.
    Crash(String),
    /// Its proof refutes the answer that is built in.
    Expectation,
    /// It proves another optimum than was proved for an instance that asks the same.
    OtherOptimum,
    /// It is contradicted, and nothing shows who is right.
    Unresolved,
}

impl Trial {
    /// The faults, once each: back ends that share code and fail alike count as the first of them.
    pub fn faults(&self) -> Vec<Fault> {
        let ruling = self.ruling();
        let mut found = Vec::<(&Run, Fault)>::new();
        for run in &self.runs {
            if let Some(fault) = self.fault_of(run, &ruling)
                && !found
                    .iter()
                    .any(|earlier| self.repeats(earlier, run, &fault))
            {
                found.push((run, fault));
            }
        }
        found.into_iter().map(|(_, fault)| fault).collect()
    }

    /// Whether this very fault occurs.
    pub fn shows(&self, fault: &Fault) -> bool {
        self.fault_by(&fault.backend).as_ref() == Some(fault)
    }

    pub fn fault_by(&self, backend: &str) -> Option<Fault> {
        self.fault_of(self.run_of(backend)?, &self.ruling())
    }

    fn fault_of(&self, run: &Run, ruling: &Ruling) -> Option<Fault> {
        let said = run.result.verdict;
        let contradicts = |other: &Run| {
            !other.tool.is_floating()
                && !other.opinion().is_advisory
                && other.result.verdict.is_some_and(|v| Some(v) != said)
        };
        let script_class = run.result.class.filter(|_| self.known.is_script);
        let symptom = if run.result.status == Status::Crash {
            Symptom::Crash(without_particulars(&run.result.reason))
        } else if run.opinion().is_advisory {
            return None;
        } else if let Some(lp) = &run.wrong_lp {
            match lp.is_refuted {
                true => Symptom::WrongLp(Some(lp.claim), lp.class),
                false => Symptom::Rounded(lp.claim),
            }
        } else if script_class.is_some() {
            match ruling.refutes(said) {
                true => Symptom::Wrong,
                false => Symptom::FalseModel,
            }
        } else if let Some(class) = run.result.class {
            Symptom::WrongLp(None, class)
        } else if run.result.proof == Some(Proof::Invalid) {
            let is_witnessed = self.witness.is_some() && said == Some(Verdict::Unsat);
            Symptom::BadProof {
                disputed: is_witnessed || self.runs.iter().any(contradicts),
            }
        } else if ruling.refutes_optimum(&run.opinion()) {
            Symptom::WrongOptimum
        } else if ruling.refutes(said) {
            Symptom::Wrong
        } else {
            let refutes_expect = self.known.expected.is_some_and(|e| Some(e) != said);
            match (ruling.kind?, ruling.truth) {
                (_, None) if said == Some(Verdict::Sat) && self.runs.iter().any(contradicts) => {
                    Symptom::Unresolved
                }
                (_, Some(truth)) if said == Some(truth) && refutes_expect => Symptom::Expectation,
                _ if run.result.optimum == ruling.optimum && self.known.is_surprised_by(ruling) => {
                    Symptom::OtherOptimum
                }
                _ => return None,
            }
        };
        Some(Fault {
            backend: run.tool.name.clone(),
            said,
            symptom,
            is_floating: run.tool.is_floating(),
            is_verdict_wrong: ruling.refutes(said),
            script_class,
        })
    }

    /// Whether a fault is only an earlier one again, in a back end that shares code with the first.
    /// The SMT solvers share the export, which a script does without.
    fn repeats(&self, (first, earlier): &(&Run, Fault), run: &Run, fault: &Fault) -> bool {
        let uses_solver = |run: &Run| run.tool.backend().and_then(lp_of).is_some();
        let share_code = (first.tool.certifies() && uses_solver(run))
            || (first.tool.is_peer() && run.tool.is_peer() && !self.known.is_script);
        match fault.symptom {
            Symptom::Expectation | Symptom::OtherOptimum | Symptom::Unresolved => {
                earlier.symptom == fault.symptom
            }
            Symptom::Crash(_) => share_code && earlier.symptom == fault.symptom,
            _ => share_code && earlier.said == fault.said,
        }
    }
}

/// A complaint up to its first parenthesis, with `#` for each number, path and quotation. The exit status and
/// a place in a program's source stay, since they tell crashes apart.
fn without_particulars(complaint: &str) -> String {
    if let Some((death, _answer)) = complaint.split_once(" after it said `") {
        return format!("{death} after its answer");
    }
    let (ending, message) = complaint.split_once(": ").unwrap_or((complaint, ""));
    let mut words = vec![];
    for word in message
        .split_whitespace()
        .take_while(|word| !word.starts_with('('))
    {
        let is_place = word.split_once(':').is_some_and(|(file, line)| {
            let source = [
                ".rs", ".c", ".cc", ".cpp", ".h", ".hpp", ".py", ".ml", ".java",
            ];
            source.iter().any(|ending| file.ends_with(ending))
                && line.starts_with(|c: char| c.is_ascii_digit())
        });
        let is_particular = word.contains(|c: char| c.is_ascii_digit() || "/`\"'".contains(c));
        match (is_place, is_particular) {
            (true, _) => words.extend(word.rsplit('/').next()),
            (_, true) if words.last() == Some(&"#") => {}
            (_, true) => words.push("#"),
            _ => words.push(word),
        }
    }
    match words.join(" ").as_str() {
        "" => ending.into(),
        message => format!("{ending}: {message}"),
    }
}

impl Fault {
    /// The kind of disagreement, which a crash does not have.
    pub fn kind(&self) -> Option<Kind> {
        Some(match self.symptom {
            Symptom::BadProof { .. } => Kind::Soundness,
            Symptom::Wrong if self.script_class.is_none() => Kind::Soundness,
            Symptom::FalseModel => Kind::Model,
            Symptom::Wrong | Symptom::WrongOptimum | Symptom::WrongLp(..) | Symptom::Rounded(_) => {
                kind_of_fault(self.is_floating, self.class())
            }
            Symptom::Expectation | Symptom::OtherOptimum => Kind::Expectation,
            Symptom::Unresolved => Kind::Unresolved,
            Symptom::Crash(_) => return None,
        })
    }

    /// The kind, or else `crash`.
    pub fn label(&self) -> String {
        self.kind().map_or("crash".into(), |kind| kind.to_string())
    }

    pub fn class(&self) -> Option<ErrorClass> {
        match self.symptom {
            Symptom::WrongLp(_, class) => Some(class),
            Symptom::Rounded(_) => Some(ErrorClass::Rounding),
            _ => self.script_class,
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let backend = &self.backend;
        let said = self.said.map(|said| said.to_string()).unwrap_or_default();
        let errs = match self.is_verdict_wrong {
            true => format!("{backend} wrongly says {said}"),
            false => format!("{backend} gives a wrong answer"),
        };
        match &self.symptom {
            Symptom::Wrong => f.write_str(&errs),
            Symptom::FalseModel => write!(f, "{backend} says sat with a false model"),
            Symptom::WrongOptimum => write!(f, "{backend} gives a wrong optimum"),
            Symptom::BadProof { .. } => write!(f, "{backend} says {said} with an invalid proof"),
            Symptom::WrongLp(Some(claim), ErrorClass::Bug) if !self.is_floating => {
                write!(f, "{errs}: it {claim}")
            }
            Symptom::WrongLp(Some(claim), ErrorClass::Unconfirmed) if !is_floating(backend) => {
                write!(f, "{errs}: it {claim}, which is not confirmed as a bug")
            }
            Symptom::WrongLp(Some(claim), class) => {
                write!(f, "{errs}: it {claim}, {}", class.in_words())
            }
            Symptom::WrongLp(None, ErrorClass::Bug) => {
                write!(f, "{errs}: its own numbers break its contract")
            }
            Symptom::WrongLp(None, _) => write!(
                f,
                "{errs}, though no single LP is shown to be answered wrongly"
            ),
            Symptom::Rounded(_) if !self.is_verdict_wrong => write!(
                f,
                "{backend} gives an inexact optimum, which rounding or printing accounts for"
            ),
            Symptom::Rounded(_) => write!(
                f,
                "{errs}: it is right about the LP that it was given, and the error is within the \
                 rounding of doubles"
            ),
            Symptom::Crash(complaint) => write!(f, "{backend} crashes: {complaint}"),
            Symptom::Expectation => {
                write!(f, "{backend} proves {said}, against the built-in answer")
            }
            Symptom::OtherOptimum => write!(
                f,
                "{backend} proves another optimum than for the instance without its last disguise"
            ),
            Symptom::Unresolved => write!(
                f,
                "{backend} says {said}, another says unsat, and nothing shows who is right"
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::without_particulars;

    #[test]
    fn complaints_lose_what_varies_with_the_instance() {
        for (complaint, kept) in [
            (
                "exited with status 3 with no verdict",
                "exited with status 3 with no verdict",
            ),
            (
                "killed: /tmp/a/instance.mms: bad mode `heat` at 12 14 (and more)",
                "killed: # bad mode # at #",
            ),
            (
                "was killed by SIGSEGV after it said `Optimal: 7`",
                "was killed by SIGSEGV after its answer",
            ),
            (
                "ended: panicked at src/lu.rs:12:5: index 7",
                "ended: panicked at lu.rs:12:5: index #",
            ),
        ] {
            assert_eq!(without_particulars(complaint), kept);
        }
    }
}
