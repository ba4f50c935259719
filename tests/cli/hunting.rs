//! `modecheck hunt`

use std::collections::BTreeSet;
use std::os::unix::process::ExitStatusExt;

use modecheck::{Model, Options, parse_model};
use modecheck_generators::transform::Transform;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::support::{BINARY, Sandbox, wait_until};

/// A back end that gives the opposite verdict where this shell condition holds.
pub fn liar(sandbox: &Sandbox, condition: &str) -> String {
    let script = format!(
        "count() {{ grep -c \"^$1\" \"$file\"; }}
        file=$1
        {condition} || {{ echo unknown; exit; }}
        case $('{BINARY}' check --depth 3 \"$file\") in
          sat*) echo unsat ;;
          unsat*) echo sat ;;
          *) echo unknown ;;
        esac"
    );
    sandbox.mock("liar", &script)
}

/// The timeout is so long that no run reaches it, even on a busy machine.
const HUNT: &str = "hunt --out out --timeout 100";

fn shrunk(sandbox: &Sandbox) -> Vec<Model> {
    let read = |folder| parse_model(&sandbox.read(&format!("out/{folder}/shrunk.mms"))).unwrap();
    sandbox.causes("finding").into_iter().map(read).collect()
}

#[test]
fn a_liar_is_caught_counted_once_and_shrunk_to_what_it_lies_about() {
    let sandbox = Sandbox::new();
    let liar = liar(&sandbox, "[ $(count mode) = 3 ] && [ $(count zone) = 2 ]");
    sandbox
        .fails(&format!("{HUNT} --instances 200 -j1 {liar}"))
        .prints("liar wrongly says");

    let caught = sandbox.disagreements("kind wrong finding");
    assert!(caught.len() > 3, "{caught:?}");
    assert_eq!(
        BTreeSet::from_iter(caught.iter().map(String::as_str)),
        ["soundness liar findings/1-liar-soundness"].into()
    );
    assert_eq!(
        sandbox.causes("count shrunk"),
        [format!("{} yes", caught.len())]
    );
    let model = &shrunk(&sandbox)[0];
    assert_eq!(
        [model.vars.len(), model.modes.len(), model.zones.len()],
        [0, 3, 2]
    );
    sandbox
        .shell("sh out/findings/1-liar-soundness/reproduce.sh")
        .exits(1);
}

#[test]
fn two_bugs_of_one_back_end_are_two_entries() {
    let sandbox = Sandbox::new();
    let liar = liar(
        &sandbox,
        "{ [ $(count mode) -ge 5 ] || grep -q ' U ' \"$file\"; }",
    );
    let hunt = format!("{HUNT} --instances 120 --family random -j1 {liar}");
    sandbox.fails(&hunt);
    let shape = |model: &Model| (model.modes.len() == 5, model.to_string().contains(" U "));
    let shapes = Vec::from_iter(shrunk(&sandbox).iter().map(shape));
    assert_eq!(
        BTreeSet::from_iter(shapes),
        [(false, true), (true, false)].into()
    );
    assert_eq!(sandbox.causes("kind"), ["soundness"; 2]);
}

#[test]
fn a_crash_is_one_entry_whatever_numbers_it_prints() {
    let sandbox = Sandbox::new();
    let script = "grep -q G $1 && echo \"bad byte $(wc -c <$1) of $1\" >&2 && exit 7; echo unknown";
    let crasher = sandbox.mock("crasher", script);
    sandbox.fails(&format!("{HUNT} --instances 30 {crasher}"));
    assert_eq!(sandbox.causes("kind backend"), ["crash crasher"]);
    assert!(shrunk(&sandbox)[0].to_string().starts_with("check G "));
}

#[test]
fn the_exact_back_ends_agree_and_a_seed_draws_the_same_instances_on_any_number_of_cores() {
    let instances = |flags: &str| {
        let sandbox = Sandbox::new();
        let hunt = format!("{HUNT} --backend exact --backend certified {flags}");
        sandbox.prints(&hunt, "0 findings");
        assert_eq!(sandbox.lines_in("out/disagreements.csv"), 1);
        BTreeSet::from_iter(sandbox.runs("instance verdict"))
    };
    let first = instances("--instances 700 --seed 5 -j1");
    assert!(first.len() > 700);
    for verdict in [" sat", " unsat"] {
        assert!(first.iter().filter(|row| row.ends_with(verdict)).count() > 250);
    }
    assert_eq!(first, instances("--instances 700 --seed 5 -j3"));
    assert!(first.is_disjoint(&instances("--instances 20 --seed 6")));
}

#[test]
fn a_numerical_finding_fails_only_on_request_and_its_name_regenerates_it() {
    let sandbox = Sandbox::new();
    let hunt = format!("{HUNT} --backend minilp --family scaled-chain -j1 --fresh");
    sandbox.prints(&format!("{hunt} --instances 15"), "numerical");
    let failing = format!("{hunt} --instances 5000 --fail-on numerical --fail-fast");
    sandbox.fails(&failing);
    assert_eq!(sandbox.causes("kind count"), ["numerical 1"]);

    let name = &sandbox.causes("instance")[0];
    let [family, params, seed] = Vec::from_iter(name.split(['/', ':']).take(3))[..] else {
        panic!("{name}");
    };
    let generated = sandbox.run(&format!(
        "gen {family} --seed {seed} {}",
        params.replace(',', " ")
    ));
    let original = sandbox.read("out/findings/1-minilp-numerical/original.mms");
    assert_eq!(parse_model(&generated.stdout), parse_model(&original));
}

#[test]
fn ctrl_c_in_the_middle_of_shrinking_keeps_the_finding() {
    let sandbox = Sandbox::new();
    let script = "[ -e out/findings ] && touch shrinking && sleep 90; echo sat";
    let optimist = sandbox.mock("optimist", script);
    let mut hunt = sandbox.spawn(&format!("{HUNT} --for 90s -j1 {optimist}"));
    wait_until(|| sandbox.path("shrinking").exists());
    kill(Pid::from_raw(hunt.id() as i32), Signal::SIGINT).unwrap();
    assert_eq!(hunt.wait().unwrap().code(), Some(1));

    assert_eq!(sandbox.causes("count shrunk"), ["1 no"]);
    let folder = &sandbox.disagreements("finding")[0];
    let check = format!("check out/{folder}/original.mms");
    sandbox.prints(&check, "unsat");
}

#[test]
fn a_hunt_that_has_found_nothing_dies_of_ctrl_c() {
    let sandbox = Sandbox::new();
    let mut hunt = sandbox.spawn("hunt --for 90s -j1 --backend exact --out out");
    wait_until(|| sandbox.lines_in("out/runs.csv") > 1);
    kill(Pid::from_raw(hunt.id() as i32), Signal::SIGINT).unwrap();
    assert_eq!(hunt.wait().unwrap().signal(), Some(Signal::SIGINT as i32));
    assert!(sandbox.causes("count").is_empty());
}

#[test]
fn a_back_end_that_hangs_is_soon_left_out() {
    let sandbox = Sandbox::new();
    let sleeper = sandbox.mock("sleeper", "sleep 20");
    let hunt = format!("hunt --out out --instances 60 --family lp -j1 --timeout 0.3 {sleeper}");
    sandbox.succeeds(&hunt);
    let rows = sandbox.runs("backend status");
    assert_eq!(
        rows.iter().filter(|row| *row == "sleeper timeout").count(),
        2
    );
}

#[test]
fn bad_requests_are_refused_and_an_earlier_hunt_is_not_overwritten() {
    let sandbox = Sandbox::new();
    for (flags, complaint) in [
        ("", "--for"),
        ("--for soon", "such as 90s"),
        ("--for 1s --family sudoku", "sudoku"),
        ("--for 1s --backend oracle", "no back end `oracle`"),
    ] {
        sandbox.refuses(&format!("{HUNT} {flags}"), complaint);
    }
    let hunt = format!("{HUNT} --instances 3 --backend exact");
    sandbox.succeeds(&hunt);
    let rows = sandbox.read("out/runs.csv");
    sandbox.refuses(&hunt, "--fresh");
    assert_eq!(sandbox.read("out/runs.csv"), rows);
    sandbox.succeeds(&format!("{hunt} --fresh"));
    sandbox.succeeds("report out --out report");
}

#[test]
fn every_transformation_has_its_stated_effect_with_and_without_deadlines() {
    let mut options = Options::default();
    options.depth = Some(3);
    let verdict = |model: &Model| {
        let answer = modecheck::decide(model, &model.checks[0].formula, &options);
        answer.unwrap().verdict()
    };
    for deadlines in ["0", "100"] {
        let params = [("deadlines", deadlines), ("vars", "2"), ("operators", "3")];
        let params = params.map(|(key, value)| (key.into(), value.into()));
        let mut compared = 0;
        for seed in 0..40 {
            let model = modecheck_generators::generate("random", seed, &params).unwrap();
            let before = verdict(&model);
            for transform in Transform::ALL {
                let after = verdict(&transform.apply(&model, seed).unwrap());
                if let Some((expected, after)) = transform.effect().carry(before).zip(after) {
                    assert_eq!(expected, after, "{transform:?} with seed {seed}:\n{model}");
                    compared += 1;
                }
            }
        }
        assert!(compared > 150, "{compared}");
    }
}
