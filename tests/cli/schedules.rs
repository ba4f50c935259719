//! Joint schedules, dwells and trajectories.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{Sandbox, sat, unsat};

const ROOMS: &str = "const n = 2, k = 1
    vars t[1..n], energy
    start t[i] = 21 for i in 1..n
    component room[i in 1..n] {
      mode on: t[i]' = 2, energy' = 3
      mode off: t[i]' = -1
    }
    limit sum(room[i].on for i in 1..n) <= k
    zone ok: 20 <= t[i] <= 22 for i in 1..n
    check G ok\n";

const TURNS: &str = "schedule 2
    loop {
      room[1].on, room[2].off for 1/3
      room[1].off for 1/6
      room[2].on for 1/3
      room[2].off for 1/6
    }";

const MARGIN: &str = "vars x, r\nstart 0 <= r <= 5\nmode up: x' = 1\nmode down: x' = -1
    check G (0 <= x <= 3 - r) & F (x = 1) maximize initial r";

fn with_schedule(model: &str, schedule: &str) -> Sandbox {
    let sandbox = Sandbox::with_model(model);
    sandbox.write("s", schedule);
    sandbox
}

#[test]
fn a_schedule_with_a_dwell_is_replayed_with_it() {
    let sandbox = Sandbox::with_model(ROOMS);
    sandbox.prints_only("check m.mms --dwell 1/4", "sat m.mms:1\n");
    sandbox.succeeds("check m.mms --dwell 0.25 --schedule s --trajectory a.csv --until 9");
    assert!(sandbox.read("s").starts_with("schedule 2\n"));
    let replay = "replay m.mms s --dwell 1/4 --trace --trajectory b.csv --until 9";
    sandbox.prints(replay, "true m.mms:1\n0: {ok}\n");
    assert_eq!(sandbox.read("a.csv"), sandbox.read("b.csv"));
}

#[test]
fn replay_checks_the_dwell_the_limits_and_the_start() {
    let sandbox = with_schedule(ROOMS, TURNS);
    sandbox.succeeds("replay m.mms s --dwell 1/3");
    let why = "two switches of `room[1]` are 1/3 apart, and the dwell is 1/2";
    sandbox.fails("replay m.mms s --dwell 1/2").prints(why);
    sandbox.write("s", TURNS.replace("room[1].off", "room[2].on"));
    sandbox
        .fails("replay m.mms s")
        .prints("room[1].on + room[2].on <= 1");

    let sandbox = with_schedule(
        MARGIN,
        "schedule 2\nstart r = -1\nloop { up for 1\ndown for 1 }",
    );
    sandbox.fails("replay m.mms s").prints("r >= 0");
}

#[test]
fn without_such_a_schedule_the_verdict_stands_and_files_are_left_alone() {
    let sandbox = with_schedule(ROOMS, "mine");
    let ran = sandbox.gives_up("check m.mms --dwell 5 --schedule s --trajectory t --until 1");
    ran.says("sat")
        .complains("a dwell of 5 was found, so s and t are not written");
    assert!(sandbox.read("s") == "mine" && !sandbox.path("t").exists());
    sandbox.gives_up("check m.mms --dwell 5").says("sat");
    sandbox.gives_up("plot m.mms --dwell 5 --timeout 2 --out p.svg");

    let line = "check m.mms --dwell 1 --trajectory t --until 1";
    Sandbox::with_model(&unsat("")).warns(line, "there is no schedule, so t is not written");
}

#[test]
fn a_dwell_that_costs_something_is_noted() {
    let model = "vars x, r\nstart 0 <= r <= 5\nmode up: x' = 1\nmode down: x' = -1
        check G (0 <= x <= 3 - r) maximize initial r";
    let sandbox = Sandbox::with_model(model);
    let ran = sandbox.warns(
        "check m.mms --dwell 1 --schedule s",
        "this dwell has the value ",
    );
    let value = ran.stderr.trim().rsplit(' ').next().unwrap();
    sandbox.prints("replay m.mms s", &format!("value {value} attained"));
}

#[test]
fn a_maximum_keeps_its_sign() {
    let sandbox = Sandbox::with_model(MARGIN);
    sandbox.prints(
        "check m.mms --schedule s --certificate c",
        "optimum 2 attained",
    );
    sandbox.has_text("s", "start r = 2\n");
    sandbox.prints("verify m.mms c", "optimum 2 attained");
    sandbox.prints("replay m.mms s", "value 2 attained");
    let ran = sandbox.prints("plot m.mms --out -", "greatest initial r: 2 attained");
    ran.prints("the picked start").prints("r = 2");
}

#[test]
fn the_flags_are_refused_where_they_have_no_meaning() {
    let sandbox = with_schedule(&(sat("") + "\ncheck true"), "");
    sandbox.write("q.smt2", "(check-sat)");
    sandbox.write("p.lp", "min\n x\nst\n c: x >= 1\nend\n");
    for flags in ["--dwell 1", "--trajectory t --until 1"] {
        for (rest, cause) in [
            ("m.mms", "is for one check"),
            ("m.mms m.mms", "one model at a time"),
            ("m.mms --backend paper", "needs the back end"),
            ("q.smt2", "is for models"),
            ("p.lp --optimize", "is for models"),
        ] {
            sandbox.refuses(&format!("check {flags} {rest}"), cause);
        }
    }
    for (line, cause) in [
        ("check m.mms --dwell 0", "positive"),
        ("check m.mms --dwell -1", "positive"),
        ("check m.mms --trajectory t", "--until"),
        ("check m.mms --until 1", "--trajectory"),
        ("check m.mms --until 1 --trajectory m.mms", "--trajectory"),
        (
            "check m.mms --until 1 --trajectory t --schedule ./t",
            "a file each",
        ),
        ("replay m.mms s --until 1 --trajectory s", "--trajectory"),
    ] {
        sandbox.refuses(line, cause);
    }
    assert!(!sandbox.path("t").exists());
}

/// Random steps as text, and the modes of the two rooms in each quarter of a unit of time.
fn random_steps(rng: &mut ChaCha8Rng, depth: usize) -> (String, Vec<[&'static str; 2]>) {
    let (mut text, mut quarters) = (String::new(), Vec::new());
    for _ in 0..rng.random_range(1..4) {
        let count = rng.random_range(1..4);
        if depth > 0 && rng.random_bool(0.4) {
            let (body, round) = random_steps(rng, depth - 1);
            text += &format!("repeat {count} {{\n{body}}}\n");
            quarters.extend(round.repeat(count));
        } else {
            let modes @ [a, b] = [(); 2].map(|()| if rng.random_bool(0.2) { "on" } else { "off" });
            text += &format!("room[1].{a}, room[2].{b} for {count}/4\n");
            quarters.extend([modes].repeat(count));
        }
    }
    (text, quarters)
}

#[test]
fn a_trajectory_is_what_a_simulation_in_small_steps_gives() {
    let (sandbox, rng) = (
        Sandbox::with_model(ROOMS),
        &mut ChaCha8Rng::seed_from_u64(2023),
    );
    for _ in 0..40 {
        let [(prefix, once), (body, round)] = [(); 2].map(|()| random_steps(rng, 2));
        sandbox.write("s", format!("schedule 2\n{prefix}loop {{\n{body}}}"));
        let end = rng.random_range(1..120);
        let mut expected = String::from("time,room[1],room[2],t[1],t[2],energy\n");
        let (mut point, mut before) = ([21.0, 21.0, 0.0], None);
        for (quarter, modes) in (0..=end).zip(once.iter().chain(round.iter().cycle())) {
            if before.replace(modes) != Some(modes) || quarter == end {
                let (time, [a, b], [x, y, z]) = (f64::from(quarter) / 4.0, modes, point);
                expected += &format!("{time:?},{a},{b},{x:?},{y:?},{z:?}\n");
            }
            for (room, mode) in modes.iter().enumerate() {
                point[room] += if *mode == "on" { 0.5 } else { -0.25 };
                point[2] += if *mode == "on" { 0.75 } else { 0.0 };
            }
        }
        sandbox.run(&format!("replay m.mms s --trajectory t --until {end}/4"));
        assert_eq!(sandbox.read("t"), expected, "{}", sandbox.read("s"));
    }
}

#[test]
fn rounding_does_not_add_up() {
    let sandbox = with_schedule(ROOMS, TURNS);
    sandbox.succeeds("replay m.mms s --trajectory t --until 5000");
    assert!(
        sandbox
            .read("t")
            .ends_with("\n5000.0,on,off,21.0,21.0,10000.0\n")
    );
}

#[test]
fn names_stay_distinct_and_stay_text() {
    let model = r#"vars "time", "mode", time_2, "=x"
        mode NA: "time"' = 1e400
        mode "=1+1":
        mode "a,b":
        mode "7":
        check true"#;
    let schedule = "schedule 1\nNA for 1\n\"=1+1\" for 1\n\"a,b\" for 1\n\"7\" for 1\ncontinues";
    let sandbox = with_schedule(model, schedule);
    sandbox.succeeds("replay m.mms s --trajectory t --until 4");
    sandbox.has_text(
        "t",
        "time,mode,time_3,mode_2,time_2,'=x\n0.0,'NA,0.0,0.0,0.0,0.0\n1.0,'=1+1,1e400,",
    );
    let modes = Vec::from_iter(sandbox.table("t").iter().map(|row| row["mode"].clone()));
    assert_eq!(modes, ["'NA", "'=1+1", "a,b", "'7", "'7"]);

    let ran = sandbox.gives_up("replay m.mms s --trajectory u --until 4.5");
    ran.complains("listed only up to time 4, so u is not written");
}

#[test]
fn only_switches_count_towards_the_limit_on_rows() {
    let model = "vars x[1..999]\nmode a:\nmode b:\ncheck true";
    let line = "replay m.mms s --trajectory t --until 3";
    let schedule =
        |other| format!("schedule 1\nloop {{ repeat 1e30 {{ a for 1e-30\n{other} for 1e-30 }} }}");
    let sandbox = with_schedule(model, &schedule("b"));
    sandbox.refuses(line, "the limit of 49950 rows");
    assert!(!sandbox.path("t").exists());
    sandbox.write("s", schedule("a"));
    sandbox.succeeds(line);
    assert_eq!(sandbox.lines_in("t"), 3);
}

#[test]
fn a_picture_has_a_strip_for_each_component_and_one_panel_for_a_family() {
    let sandbox = with_schedule(ROOMS, TURNS);
    let svg = sandbox.succeeds("plot m.mms --schedule s --out -").stdout;
    let count = |svg: &str, class| svg.matches(&format!("class=\"{class}\"")).count();
    assert_eq!(
        ["strip", "path", "zone"].map(|it| count(&svg, it)),
        [2, 3, 1]
    );
    assert!(svg.contains("room[2]") && !svg.contains("joint"));

    let line = "plot m.mms --set n=50 --set k=25 --axes t --out -";
    let ran = sandbox.prints(line, "40 of 51 variables. 40 of 50 components.");
    assert_eq!(["strip", "path"].map(|it| count(&ran.stdout, it)), [41, 40]);
}

#[test]
fn a_picture_shows_the_guards() {
    let model =
        "vars x\nzone low: x <= 1\nmode up in low: x' = 1\nmode down: x' = -1\ncheck F (x = 1)";
    Sandbox::with_model(model).prints("plot m.mms --out -", "the guard of up");
}
