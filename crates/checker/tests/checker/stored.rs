//! Files in the released formats, which must stay readable and valid.

use std::fs;

use modecheck_checker::{Replayed, replay, verify, verify_optimum, verify_script};
use modecheck_formats::smtlib::parse_script;
use modecheck_formats::{parse_model, parse_schedule};
use modecheck_model::certificate::{
    Certificate, CertificateFile, Entry, Evidence, Refutation, StepWriter,
};
use modecheck_model::{Lit, Model, Verdict};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::seeded;

const MODEL: &str = include_str!("../samples/format-1.mms");
const CERTIFICATES: &str = include_str!("../samples/format-1.json");

fn model() -> Model {
    parse_model(MODEL).unwrap()
}

#[test]
fn certificate_format_1() {
    let (model, file) = (
        model(),
        CertificateFile::parse(CERTIFICATES.as_bytes()).unwrap(),
    );
    for (index, check) in model.checks.iter().enumerate() {
        let entry = file.entry(&model.check_name(index)).unwrap();
        let proved = entry
            .certificate
            .as_ref()
            .map(|it| verify(&model, &check.formula, it).unwrap());
        assert_eq!(proved, entry.verdict);
    }
    let mut written = Vec::new();
    file.write(&mut written).unwrap();
    let upgraded = CERTIFICATES.replace(r#""version":1"#, r#""version":2"#);
    assert_eq!(String::from_utf8(written).unwrap(), upgraded);
    let marked = format!("\u{feff}{CERTIFICATES}");
    assert_eq!(CertificateFile::parse(marked.as_bytes()).unwrap(), file);
}

#[test]
fn the_fingerprint_follows_numbers_and_not_names() {
    let file = CertificateFile::parse(CERTIFICATES.as_bytes()).unwrap();
    let is_for = |old, new| file.is_for(&parse_model(&MODEL.replace(old, new)).unwrap());
    assert!(is_for("down", "back"));
    assert!(!is_for("x' = -1", "x' = -2"));
    assert!(!is_for("x <= 1", "x >= 1"));
}

#[test]
fn schedule_format_1() {
    let model = model();
    let schedule = parse_schedule(&model, include_str!("../samples/format-1.schedule")).unwrap();
    assert_eq!(
        replay(&model, &model.checks[0].formula, &schedule),
        Ok(Replayed::True)
    );
}

#[test]
fn damaged_files_are_named_as_such() {
    let deep = r#"[{"repeat":["2","#.repeat(100_000);
    for (old, new, reason) in [
        (
            r#""version":1"#,
            r#""version":3,"more":[]"#,
            "format 3 is newer",
        ),
        (
            r#""version":1"#,
            r#""version":0"#,
            "no certificate format 0",
        ),
        (r#""version":1,"#, "", "missing field `version`"),
        ("modecheck-certificate", "other", "not a certificate file"),
        (
            r#""beyond""#,
            r#""there""#,
            "two entries for check \"there\"",
        ),
        (r#""unsat""#, r#""sat""#, "does not have that verdict"),
        (r#""1/2""#, "0.5", "line 4"),
        (r#""1/2""#, r#""1/0""#, "line 4"),
        (r#""gaps""#, r#""gapz""#, "unknown field `gapz`"),
        (r#"[{"run":[1,"1"]}]"#, &deep, "recursion limit"),
    ] {
        let error = CertificateFile::parse(CERTIFICATES.replace(old, new).as_bytes()).unwrap_err();
        assert!(error.to_string().contains(reason), "{reason}: {error}");
    }
    let whole = CERTIFICATES.trim_end().as_bytes();
    assert!((0..whole.len()).all(|length| CertificateFile::parse(&whole[..length]).is_err()));
}

proptest! {
    #![proptest_config(seeded(2_000))]

    #[test]
    fn damaged_bytes_prove_nothing_wrong(
        edits in proptest::collection::vec((any::<Index>(), 0..2_usize, select(&b"0123456789-/e.\",:[]{} \xff"[..])), 1..3),
    ) {
        let mut bytes = Vec::from(CERTIFICATES);
        for (at, removed, byte) in edits {
            let at = at.index(bytes.len());
            bytes.splice(at..at + removed, [byte]);
        }
        let (model, sound) = (model(), CertificateFile::parse(CERTIFICATES.as_bytes()).unwrap());
        let damaged = CertificateFile::parse(&bytes).map_or(Vec::new(), |file| file.checks);
        for certificate in damaged.iter().filter_map(|entry| entry.certificate.as_ref()) {
            for (check, known) in model.checks.iter().zip(&sound.checks) {
                if let (Ok(proved), Some(verdict)) = (verify(&model, &check.formula, certificate), known.verdict) {
                    prop_assert_eq!(proved, verdict);
                }
            }
        }
    }
}

#[test]
fn optima_and_unrolled_witnesses_in_format_1() {
    let model = parse_model(include_str!("../samples/format-1-optima.mms")).unwrap();
    let file = CertificateFile::parse(include_bytes!("../samples/format-1-optima.json")).unwrap();
    let mut proved = Vec::new();
    for (check, entry) in model.checks.iter().zip(&file.checks) {
        let (formula, certificate) = (&check.formula, entry.certificate.as_ref().unwrap());
        proved.push(verify(&model, formula, certificate).unwrap().to_string());
        if let Some((objective, proof)) = check.objective.as_ref().zip(entry.optimum.as_ref()) {
            let optimum = verify_optimum(&model, formula, objective, proof).unwrap();
            proved.push(optimum.to_string());
        }
    }
    assert_eq!(
        proved.join(", "),
        "sat, 12 attained, sat, 6 approached, sat, -inf approached, sat, 1 attained, \
         sat, 5 attained, unsat, sat, sat"
    );
}

/// The plan's numbering is part of the format, so a change to the rewriting fails here.
#[test]
fn each_rule_of_format_1() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples");
    for (name, checks) in [("rules", 10), ("lemmas", 1)] {
        let read =
            |ending| fs::read_to_string(format!("{folder}/format-1-{name}.{ending}")).unwrap();
        let model = parse_model(&read("mms")).unwrap();
        let file = CertificateFile::parse(read("json").as_bytes()).unwrap();
        assert_eq!((model.checks.len(), file.checks.len()), (checks, checks));
        for (check, entry) in model.checks.iter().zip(&file.checks) {
            let proved = verify(&model, &check.formula, entry.certificate.as_ref().unwrap());
            assert_eq!(proved.ok(), entry.verdict, "{}", entry.name);
        }
    }
}

#[test]
fn each_rule_of_format_2() {
    let model = parse_model(include_str!("../samples/format-2.mms")).unwrap();
    let text = include_str!("../samples/format-2.json");
    let file = CertificateFile::read(text.as_bytes()).unwrap();
    assert_eq!(model.checks.len(), file.checks.len());
    for (check, entry) in model.checks.iter().zip(&file.checks) {
        let proved = verify(&model, &check.formula, entry.certificate.as_ref().unwrap());
        assert_eq!(proved.ok(), check.expect, "{}", entry.name);
        if let Some(objective) = &check.objective {
            let proof = entry.optimum.as_ref().unwrap();
            verify_optimum(&model, &check.formula, objective, proof).unwrap();
        }
    }
    let mut written = Vec::new();
    file.write(&mut written).unwrap();
    assert_eq!(String::from_utf8(written).unwrap(), text);
}

#[test]
fn scripts_in_format_2() {
    let script = parse_script(include_str!("../samples/format-2.smt2")).unwrap();
    let file = CertificateFile::parse(include_bytes!("../samples/format-2-script.json")).unwrap();
    assert!(file.is_for_script(&script.terms));
    assert_eq!(script.query_count(), file.checks.len());
    for (index, entry) in file.checks.iter().enumerate() {
        let query = script.query(index);
        let assertions = Vec::from_iter(query.assertions.iter().map(|it| it.term));
        let proved = verify_script(&script.terms, &assertions, entry.script.as_ref().unwrap());
        assert_eq!(proved.ok(), query.expect, "{}", entry.name);
    }
}

/// It is longer than what is read at once, and than what is held in memory.
#[test]
fn a_long_refutation_is_streamed_whole() {
    const LAST: u64 = 600_000;
    let model = parse_model("vars x\ncheck false").unwrap();
    let mut steps = StepWriter::new(1);
    for id in 2..LAST {
        assert_eq!(steps.derive(&[Lit::TRUE], &[]), id);
        steps.delete(&[id]);
    }
    steps.lemma(&[], &Evidence::False);
    let steps = steps.finish().unwrap();
    let mut file = CertificateFile::new(&model);
    file.checks.push(Entry {
        verdict: Some(Verdict::Unsat),
        certificate: Some(Certificate::Refutation(Refutation::Clauses { steps })),
        ..Entry::default()
    });
    let mut bytes = Vec::new();
    file.write(&mut bytes).unwrap();
    let read = CertificateFile::read(&bytes[..]).unwrap();
    assert!(bytes.len() > 10 << 20 && read == file);
    let certificate = read.checks[0].certificate.as_ref().unwrap();
    assert_eq!(
        verify(&model, &model.checks[0].formula, certificate),
        Ok(Verdict::Unsat)
    );

    let error = |bytes: &[u8]| CertificateFile::read(bytes).unwrap_err().to_string();
    assert!(error(&bytes[..bytes.len() - 9]).starts_with("damaged certificate file: EOF"));
    let text = String::from_utf8(bytes).unwrap();
    let newer = text
        .replace(r#""version":2"#, r#""version":3"#)
        .replace("steps", "strides");
    assert!(error(newer.as_bytes()).contains("format 3 is newer"));
    assert!(error(text.replace("d 7\"", "d\\n7\"").as_bytes()).contains("a step has a line break"));
}
