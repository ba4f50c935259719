//! The paper's algorithm against the `exact` back end, on random instances of its fragments.

use modecheck_lp::Backend;
use modecheck_model::{Formula, Model, Verdict};
use modecheck_paper::{PaperOutcome, Unsupported};
use modecheck_solver::Options;

/// Makes a formula from the zones of a random instance.
type Reshape = fn(Vec<Formula>) -> Formula;

/// Each kind's name, its fragment in the `random` family, and the formula that replaces its own.
const KINDS: [(&str, &str, Option<Reshape>); 12] = [
    ("{F}", "f", None),
    ("{G}", "g", None),
    ("{F, G}", "f-g", None),
    ("{F, G, !}", "f-g-not", None),
    ("{F, |}", "f-or", None),
    ("{G, &}", "g-and", None),
    ("{F, &}", "f-and", None),
    ("{F, &, |}", "f-and-or", None),
    ("{F, G, &}", "f-g-and", None),
    ("linear", "linear", None),
    ("Z U Z' U ...", "linear", Some(chain_of_untils)),
    ("three goals", "g-and", Some(three_goals)),
];

fn chain_of_untils(zones: Vec<Formula>) -> Formula {
    let zones = zones.into_iter().take(4).rev();
    zones.reduce(|rest, kept| kept.until(rest)).unwrap()
}

fn three_goals(zones: Vec<Formula>) -> Formula {
    let goals = zones[1..4].iter().cloned().map(Formula::eventually);
    Formula::all(goals.chain([zones[0].clone()])).always()
}

/// The instance of this kind and seed, and whether its zones are bounded.
fn instance(fragment: &str, reshape: Option<Reshape>, seed: u64) -> Option<(Model, bool)> {
    let (vars, modes) = (1 + seed % 3, 2 + seed / 3 % 3);
    let bounded = seed % 5 < 3;
    let operators = if reshape.is_some() { 7 } else { 1 + seed % 7 };
    let params = format!(
        "fragment={fragment} vars={vars} modes={modes} operators={operators} bounded={}",
        if bounded { "yes" } else { "no" }
    );
    let mut model = crate::generate("random", seed, &params);
    if let Some(reshape) = reshape {
        let zones = Vec::from_iter((0..model.zones.len()).map(Formula::Zone));
        model.checks[0].formula = (zones.len() >= 4).then(|| reshape(zones))?;
    }
    Some((model, bounded))
}

/// The verdict that both give, unless the paper needs a bound that the instance lacks.
fn agreed_verdict(model: &Model, bounded: bool) -> Option<Verdict> {
    let formula = &model.checks[0].formula;
    let paper = match crate::outcome(model, formula) {
        PaperOutcome::Decided(verdict) => verdict,
        PaperOutcome::Unsupported(
            Unsupported::UnboundedGoal(_) | Unsupported::UnboundedNegatedZone(_),
        ) if !bounded => return None,
        other => panic!("{other:?} on\n{model}"),
    };
    let options = Options {
        backend: Backend::Exact,
        ..Options::default()
    };
    let exact = modecheck_solver::decide(model, formula, &options).unwrap();
    assert_eq!(exact.verdict, Ok(paper), "exact against paper on\n{model}");
    Some(paper)
}

fn compare(instances: usize) {
    let mut total_sat = 0;
    for (position, (name, fragment, reshape)) in KINDS.into_iter().enumerate() {
        let share = (instances + position) / KINDS.len();
        let models = (0..).filter_map(|seed| instance(fragment, reshape, seed));
        let verdicts = models.filter_map(|(model, bounded)| agreed_verdict(&model, bounded));
        let sat = verdicts.take(share).filter(|&v| v == Verdict::Sat).count();
        println!("{name:<13} sat {sat:>4}  unsat {:>4}", share - sat);
        assert!(0 < sat && sat < share, "{name} always has one verdict");
        total_sat += sat;
    }
    let rarer = total_sat.min(instances - total_sat);
    assert!(4 * rarer >= instances, "{total_sat} of {instances} are sat");
}

#[test]
fn paper_and_exact_agree_on_a_slice() {
    compare(240);
}

#[test]
#[ignore = "the slice runs the same comparison on fewer instances"]
fn paper_and_exact_agree_on_2000_instances() {
    compare(2_000);
}
