//! Invariants and paths as files hold them. Their numbers must keep their meaning.

use modecheck_checker::{Violation, verify, verify_optimum};
use modecheck_formats::parse_model;
use modecheck_model::certificate::{Certificate, CertificateFile};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value, json};

use crate::{instance, seeded};

const MODEL: &str = include_str!("../samples/format-2-automaton.mms");
const CERTIFICATES: &str = include_str!("../samples/format-2-automaton.json");

/// What each entry proves of its check, if anything.
fn proved(file: &CertificateFile) -> Vec<[Option<String>; 2]> {
    let model = parse_model(MODEL).unwrap();
    let checks = model.checks.iter().zip(&file.checks);
    Vec::from_iter(checks.map(|(check, entry)| {
        let verdict = entry
            .certificate
            .as_ref()
            .and_then(|it| verify(&model, &check.formula, it).ok());
        let claim = check.objective.as_ref().zip(entry.optimum.as_ref());
        let optimum =
            claim.and_then(|(of, proof)| verify_optimum(&model, &check.formula, of, proof).ok());
        [
            verdict.map(|it| it.to_string()),
            optimum.map(|it| it.to_string()),
        ]
    }))
}

#[test]
fn invariants_and_paths_in_format_2() {
    let file = CertificateFile::parse(CERTIFICATES.as_bytes()).unwrap();
    assert_eq!(
        Vec::from_iter(proved(&file).into_iter().flatten().flatten()).join(", "),
        "sat, 4 approached, sat, -inf approached, sat, -3 attained, sat, 4 approached, \
         sat, 0 attained, sat, 0 attained, unsat, unsat, unsat, unsat, unsat"
    );
    let mut written = Vec::new();
    file.write(&mut written).unwrap();
    assert_eq!(String::from_utf8(written).unwrap(), CERTIFICATES);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_changed_digit_proves_nothing_else(at in any::<Index>(), digit in select(&b"0123459"[..])) {
        let mut bytes = Vec::from(CERTIFICATES);
        let digits = Vec::from_iter((0..bytes.len()).filter(|&it| bytes[it].is_ascii_digit()));
        bytes[*at.get(&digits)] = digit;
        let sound = proved(&CertificateFile::parse(CERTIFICATES.as_bytes()).unwrap());
        let damaged = CertificateFile::parse(&bytes).map_or(Vec::new(), |file| proved(&file));
        for (damaged, sound) in damaged.iter().flatten().zip(sound.iter().flatten()) {
            prop_assert!(damaged.is_none() || damaged == sound);
        }
    }
}

fn fault(formula: &str, certificate: Value) -> Violation {
    let (model, formula) = instance("vars x\nmode up: x' = 1", formula);
    let certificate: Certificate = serde_json::from_value(certificate).unwrap();
    verify(&model, &formula, &certificate).unwrap_err().fault
}

/// The run reaches `x + 2c = 1` again and again as `c` is reset there, and yet passes `x = 1`.
#[test]
fn a_run_is_not_cut_at_a_face_that_has_a_clock_and_another_variable() {
    let sums = |before| json!([{"before": before, "end": [[0, "1"]], "start": [[0, "1"]]}, {"after": [[0, "1"]]}]);
    let region = json!({
        "obligations": [],
        "faces": [[[[0, "1"], [2, "2"]], "1", true], [[[2, "-1"]], "0", false]],
        "cases": ["step", {"edge": [0, sums(json!([[1, "2"]]))]}],
    });
    let exit = json!({"ranking": {"function": [[0, "1"]], "bounds": [[[0, "1"], [1, "2"]]]}});
    let invariant = json!({
        "abstract": false,
        "start": ["step", {"edge": [0, sums(json!([]))]}],
        "components": [{"exit": exit, "regions": [region]}],
    });
    let forged = json!({"refutation": {"invariant": invariant}});
    assert_eq!(fault("G F[0,1] (x >= 0)", forged), Violation::CrossedLater);
}

/// An interval that is empty would meet `x >= 5` at `x = 0`, and so end the release.
#[test]
fn an_empty_interval_meets_no_literal_that_its_point_breaks() {
    let formula = "G (x >= 5 | x <= 9) & !(!(x >= 5) U (x > 1))";
    let leg = |time| json!({"times": [[0, time]], "forward": [0], "backward": [0]});
    for legs in [
        json!([]),
        json!([{"times": [], "forward": [], "backward": []}]),
    ] {
        let stages = json!([
            {"instant": [[5, 1], [7, 1]], "interval": [[5, 0]], "legs": legs},
            {"instant": [[5, 1]], "interval": [[5, 1]], "legs": [leg("6")]},
            {"instant": [[5, 0]], "interval": [[5, 0]], "legs": [leg("1")]},
        ]);
        let fault = fault(
            formula,
            json!({"path": {"stages": stages, "ending": {"loop": 2}}}),
        );
        assert!(
            matches!(
                fault,
                Violation::Missing("leg", _) | Violation::Violated(..)
            ),
            "{fault}"
        );
    }
}
