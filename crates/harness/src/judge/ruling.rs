//! Who is right about an instance: by certificate, else by construction, and never by a vote.

use std::collections::{BTreeSet, HashSet};

use modecheck_engine::Backend;
use modecheck_model::print::show_decimal;
use modecheck_model::{OptimalValue, Rational, Verdict};

use crate::record::result::{OTHER_QUESTION, in_brief};
use crate::record::row::{ErrorClass, Evidence, Kind, Proof, RunRow, Status};

/// What is known of an instance apart from its runs.
#[derive(Clone, Debug, Default)]
pub struct Known {
    /// The `expect` of its check.
    pub expected: Option<Verdict>,
    /// Whether a generator built that answer in. A file's `expect` is only a claim.
    pub constructed: bool,
    /// The optimum that has been proved for an instance that asks the same.
    pub expected_optimum: Option<OptimalValue>,
    /// The verdict that a certificate or a witness from outside the runs proves.
    pub arbitrated: Option<Verdict>,
    /// The optimum that it proves.
    pub arbitrated_optimum: Option<OptimalValue>,
    /// The constant of its objective.
    pub constant: Rational,
    /// Whether it is a script's query.
    pub is_script: bool,
}

impl Known {
    /// Whether the proved optimum is not the expected one.
    pub(super) fn is_surprised_by(&self, ruling: &Ruling) -> bool {
        let both = self.expected_optimum.as_ref().zip(ruling.optimum.as_ref());
        both.is_some_and(|(expected, proved)| expected != proved)
    }
}

/// What judging needs of a run.
#[derive(Clone, Debug, PartialEq)]
pub struct Opinion {
    pub backend: String,
    pub status: Status,
    pub verdict: Option<Verdict>,
    pub optimum: Option<OptimalValue>,
    /// A valid one covers the optimum too.
    pub proof: Option<Proof>,
    /// Whether its tool trusts floating point.
    pub is_floating: bool,
    /// Whether its tool was given another question, so that it is neither evidence nor at fault.
    pub is_advisory: bool,
    pub class: Option<ErrorClass>,
}

impl From<&RunRow> for Opinion {
    fn from(row: &RunRow) -> Self {
        Self {
            backend: row.backend.clone(),
            status: row.status,
            verdict: row.verdict,
            optimum: row.claimed_optimum(),
            proof: row.certificate,
            is_floating: is_floating(&row.backend),
            is_advisory: row.reason.starts_with(OTHER_QUESTION),
            class: row.class,
        }
    }
}

/// The judgement of an instance.
#[derive(Clone, Debug)]
pub struct Ruling {
    /// The answer, where a certificate or the construction gives it.
    pub truth: Option<Verdict>,
    /// The optimum, where a certificate gives it.
    pub optimum: Option<OptimalValue>,
    pub evidence: Evidence,
    /// The gravest kind of disagreement, if there is one.
    pub kind: Option<Kind>,
    /// Whether optima conflict, and no certificate gives the true one.
    has_open_optimum: bool,
    /// The opinions of which a row alone does not tell all: a described tool's, or one with a class.
    notable: Vec<Opinion>,
    constant: Rational,
}

/// Whether this is the name of a built-in back end that trusts floating point.
pub fn is_floating(backend: &str) -> bool {
    backend.parse().is_ok_and(Backend::is_floating)
}

/// Whether two optima conflict. A `rough` one comes from floating point, and may be a millionth off.
pub fn optima_differ(a: &OptimalValue, b: &OptimalValue, rough: bool) -> bool {
    let Some((x, y)) = a.value().zip(b.value()).filter(|_| rough) else {
        return a != b;
    };
    a.is_attained() != b.is_attained() || !is_near(x, y)
}

/// Whether a tool's optimum differs from this one by more than its tolerance and its printing allow.
/// It may have printed the optimum without the objective's constant.
fn is_off(
    opinion: &Opinion,
    other: &OptimalValue,
    is_other_rough: bool,
    constant: &Rational,
) -> bool {
    let Some(own) = &opinion.optimum else {
        return false;
    };
    let is_printed = opinion.is_floating && !is_floating(&opinion.backend);
    let could_print_as = |(own, other): (&Rational, &Rational)| {
        let (bare, other_bare) = (own - constant, other - constant);
        is_rounding_of(own, other)
            || is_rounding_of(&bare, &other_bare)
            || is_near(&other_bare, &bare)
    };
    optima_differ(other, own, opinion.is_floating || is_other_rough)
        && !(is_printed && own.value().zip(other.value()).is_some_and(could_print_as))
}

fn is_near(a: &Rational, b: &Rational) -> bool {
    (a - b).abs() <= a.abs().max(Rational::ONE) * Rational::new(1, 1_000_000)
}

/// Whether a program would print `value` as `printed`, with the six digits that C prints by default.
fn is_rounding_of(printed: &Rational, value: &Rational) -> bool {
    let digits =
        show_decimal(printed).map(|text| text.replace(['-', '.'], "").trim_matches('0').len());
    let six_digits = |number: &Rational| format!("{:.5e}", number.to_f64());
    digits.is_some_and(|digits| digits <= 6) && six_digits(printed) == six_digits(value)
}

/// Judges an instance by its runs so far.
pub(super) fn judge(known: &Known, mut opinions: Vec<Opinion>) -> Ruling {
    let is_notable = |o: &&Opinion| o.class.is_some() || o.is_floating != is_floating(&o.backend);
    let notable = opinions.iter().filter(is_notable).cloned().collect();
    opinions.retain(|opinion| !opinion.is_advisory);
    let opinions = &opinions[..];
    let certified = || opinions.iter().filter(|o| o.proof == Some(Proof::Valid));
    let proved = certified().filter_map(|o| o.verdict);
    let proved = BTreeSet::from_iter(proved.chain(known.arbitrated));
    let optima = certified().flat_map(|o| &o.optimum);
    let optima = HashSet::<_>::from_iter(optima.chain(&known.arbitrated_optimum));
    let (truth, evidence) = match (proved.first(), known.expected) {
        // With proofs of both verdicts the checker is unsound, and nothing can be believed.
        _ if proved.len() > 1 => (None, Evidence::None),
        (Some(&verdict), _) => (Some(verdict), Evidence::Certificate),
        (None, Some(verdict)) if known.constructed => (Some(verdict), Evidence::Construction),
        _ if conflicts(known, opinions) || !has_two_backends(opinions) => (None, Evidence::None),
        _ => (None, Evidence::Agreement),
    };
    let mut ruling = Ruling {
        truth,
        optimum: (optima.iter().next().copied().cloned()).filter(|_| optima.len() == 1),
        evidence,
        kind: None,
        has_open_optimum: false,
        notable,
        constant: known.constant.clone(),
    };
    let faults = opinions.iter().filter(|o| ruling.faults(o)).map(|o| {
        match known.is_script && o.class.is_some() && !ruling.refutes(o.verdict) {
            true => Kind::Model,
            false => kind_of_fault(o.is_floating, o.class),
        }
    });
    let other = match truth {
        None if proved.len() > 1 => Some(Kind::Soundness),
        None => conflicts(known, opinions).then_some(Kind::Unresolved),
        Some(truth) => (known.expected.unwrap_or(truth) != truth).then_some(Kind::Expectation),
    };
    let among_optima = match optima.len() {
        0 if truth != Some(Verdict::Unsat) => conflict_of_optima(known, opinions),
        0 => None,
        1 => known.is_surprised_by(&ruling).then_some(Kind::Expectation),
        _ => Some(Kind::Soundness),
    };
    ruling.kind = faults.chain(other).chain(among_optima).min();
    ruling.has_open_optimum = optima.is_empty() && among_optima.is_some();
    ruling
}

/// A wrong answer is `numerical` if floating point, or printing, may account for it.
pub(super) fn kind_of_fault(is_floating: bool, class: Option<ErrorClass>) -> Kind {
    match is_floating || class.is_some_and(|class| class != ErrorClass::Bug) {
        true => Kind::Numerical,
        false => Kind::Soundness,
    }
}

/// An outside tool's tolerance may account for a conflict, which then must not fail a campaign.
fn conflict_of_optima(known: &Known, opinions: &[Opinion]) -> Option<Kind> {
    let differs = |a: &Opinion, b: &Opinion| {
        b.optimum
            .as_ref()
            .is_some_and(|it| is_off(a, it, b.is_floating, &known.constant))
    };
    let has_tolerance = |it: &Opinion| it.is_floating && !is_floating(&it.backend);
    let pairs = (opinions.iter()).flat_map(|a| opinions.iter().map(move |b| (a, b)));
    let conflicts = pairs.filter(|(a, b)| differs(a, b) && differs(b, a));
    let kinds = conflicts.map(|(a, b)| match has_tolerance(a) || has_tolerance(b) {
        true => Kind::Numerical,
        false => Kind::Unresolved,
    });
    kinds.min()
}

fn conflicts(known: &Known, opinions: &[Opinion]) -> bool {
    let verdicts = opinions.iter().filter_map(|o| o.verdict);
    BTreeSet::from_iter(verdicts.chain(known.expected)).len() > 1
}

fn has_two_backends(opinions: &[Opinion]) -> bool {
    let answered = opinions.iter().filter(|o| o.verdict.is_some());
    BTreeSet::from_iter(answered.map(|o| &o.backend)).len() > 1
}

impl Ruling {
    /// Whether this run's verdict or optimum is refuted, or its certificate invalid.
    pub fn faults(&self, opinion: &Opinion) -> bool {
        !opinion.is_advisory
            && (self.differs_from(opinion) || opinion.proof == Some(Proof::Invalid))
    }

    fn differs_from(&self, opinion: &Opinion) -> bool {
        self.refutes(opinion.verdict) || self.refutes_optimum(opinion)
    }

    /// The status that this run has by this ruling.
    pub fn status(&self, opinion: &Opinion) -> Status {
        match opinion.verdict {
            None => opinion.status,
            Some(_) if self.faults(opinion) => Status::Wrong,
            Some(_) if self.differs_from(opinion) => Status::Unknown,
            Some(_) => Status::Ok,
        }
    }

    /// Whether there is a disagreement that a certificate from elsewhere could settle.
    pub fn wants_arbiter(&self) -> bool {
        self.has_open_optimum
            || self.kind == Some(Kind::Unresolved)
            || (self.kind.is_some() && self.truth.is_none())
    }

    /// Brings a row's `status`, `evidence`, `class` and `reason` in line. It may have been judged before.
    pub fn apply(&self, row: &mut RunRow) {
        if row.verdict.is_none() {
            return;
        }
        row.evidence = self.evidence;
        let mut opinion = Opinion::from(&*row);
        for notable in self.notable.iter().filter(|it| it.backend == row.backend) {
            opinion.is_floating = notable.is_floating;
            if (notable.verdict, &notable.optimum, notable.proof)
                == (row.verdict, &opinion.optimum, row.certificate)
            {
                row.class = notable.class;
            }
        }
        row.status = self.status(&opinion);
        // A reason that speaks of the run's own certificate, or of its question, stays.
        if matches!(row.certificate, None | Some(Proof::Valid)) && !opinion.is_advisory {
            row.reason = match (self.truth, &self.optimum) {
                (Some(truth), _) if self.refutes(row.verdict) => {
                    format!("the answer is {truth}, by {}", self.evidence)
                }
                (_, Some(optimum)) if self.refutes_optimum(&opinion) => {
                    format!("the optimum is {}, by certificate", in_brief(optimum))
                }
                _ => String::new(),
            };
        }
    }

    pub fn refutes_optimum(&self, opinion: &Opinion) -> bool {
        (self.optimum.as_ref()).is_some_and(|truth| is_off(opinion, truth, false, &self.constant))
    }

    pub fn refutes(&self, verdict: Option<Verdict>) -> bool {
        verdict.zip(self.truth).is_some_and(|(a, b)| a != b)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each word is `BACKEND=VERDICT`, with `+` for a valid certificate or `!` for an invalid
    /// one. `expect`, `built`, `twin` and `arbiter` stand for what is known. A number stands for `sat`
    /// with that optimum, which `~` makes approached.
    fn ruling(words: &str) -> String {
        let mut known = Known::default();
        let mut opinions = Vec::new();
        for (backend, said) in words.split(' ').filter_map(|word| word.split_once('=')) {
            let claim = said.trim_end_matches(['+', '!']);
            let optimum = match claim.strip_prefix('~') {
                Some(value) => value.parse().ok().map(OptimalValue::Approached),
                None => claim.parse().ok().map(OptimalValue::Attained),
            };
            let verdict = serde_json::from_value(claim.into()).ok();
            let verdict = verdict.or(optimum.as_ref().map(|_| Verdict::Sat));
            match backend {
                "expect" => known.expected = verdict,
                "built" => (known.expected, known.constructed) = (verdict, true),
                "twin" => known.expected_optimum = optimum,
                "arbiter" => (known.arbitrated, known.arbitrated_optimum) = (verdict, optimum),
                _ => opinions.push(Opinion {
                    backend: backend.into(),
                    status: Status::Ok,
                    is_floating: is_floating(backend) || backend == "glpk",
                    is_advisory: backend == "tokens",
                    class: None,
                    verdict,
                    optimum,
                    proof: (said.ends_with('+').then_some(Proof::Valid))
                        .or(said.ends_with('!').then_some(Proof::Invalid)),
                }),
            }
        }
        let ruling = judge(&known, opinions.clone());
        let wrong = opinions.iter().filter(|o| ruling.faults(o));
        let mut words = vec![ruling.evidence.to_string()];
        words.extend(ruling.kind.map(|kind| kind.to_string()));
        words.extend(wrong.map(|o| o.backend.clone()));
        words.join(" ")
    }

    #[test]
    fn rulings() {
        for (runs, expected) in [
            ("exact=sat+ minilp=sat", "certificate"),
            ("z3=sat minilp=sat", "agreement"),
            ("z3=sat z3=sat", "none"),
            ("z3=sat minilp=unknown", "none"),
            ("built=sat minilp=sat", "construction"),
            (
                "exact=sat+ minilp=unsat highs=unsat",
                "certificate numerical minilp highs",
            ),
            (
                "exact=sat+ minilp=unsat z3=unsat",
                "certificate soundness minilp z3",
            ),
            ("built=sat paper=unsat", "construction soundness paper"),
            ("expect=unsat exact=sat+", "certificate expectation"),
            ("built=unsat exact=sat+", "certificate expectation"),
            (
                "expect=unsat exact=sat+ minilp=unsat",
                "certificate expectation minilp",
            ),
            ("expect=unsat z3=sat cvc5=sat", "none unresolved"),
            ("z3=sat cvc5=sat minilp=unsat", "none unresolved"),
            (
                "z3=sat minilp=unsat arbiter=sat",
                "certificate numerical minilp",
            ),
            ("exact=sat! certified=sat+", "certificate soundness exact"),
            ("exact=sat!", "none soundness exact"),
            ("exact=sat+ certified=unsat+", "none soundness"),
            ("exact=6+ minilp=6.0000001 z3=sat", "certificate"),
            ("exact=1000/3+ glpk=333.333", "certificate"),
            ("exact=1000/3+ glpk=333.334", "certificate numerical glpk"),
            ("exact=1000/3+ glpk=333.33290", "certificate numerical glpk"),
            ("twin=6 exact=6+", "certificate"),
            ("twin=6 exact=~6+", "certificate expectation"),
            ("exact=sat+ tokens=unsat", "certificate"),
            ("z3=sat tokens=sat", "none"),
            ("exact=6+ mine=6.0000001", "certificate soundness mine"),
            (
                "exact=6+ minilp=6.1 highs=~6",
                "certificate numerical minilp highs",
            ),
            ("exact=6+ certified=~6+", "certificate soundness"),
            ("built=sat mine=5 minilp=6", "construction unresolved"),
            ("built=sat mine=5 glpk=6", "construction numerical"),
            ("mine=5 minilp=6 arbiter=5", "certificate numerical minilp"),
        ] {
            assert_eq!(ruling(runs), expected, "{runs}");
        }
    }
}
