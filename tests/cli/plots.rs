//! `plot`, judged by the geometry of the SVG that it writes.

use svg::node::element::tag::Type;
use svg::parser::Event;

use crate::support::{Sandbox, project};

const GRID: &str = "vars x, y\nmode east: x' = 1\nmode north: y' = 1\n";

fn plot(model: &str, flags: &str) -> String {
    draw(&Sandbox::with_model(model), &format!("m.mms {flags}"))
}

fn plot_schedule(model: &str, steps: &str, flags: &str) -> String {
    let sandbox = Sandbox::with_model(model);
    sandbox.write("s", format!("schedule 1\n{steps}\n"));
    draw(&sandbox, &format!("m.mms --schedule s {flags}"))
}

/// Runs `plot`, and checks that the SVG's tags are balanced and that its coordinates are finite.
fn draw(sandbox: &Sandbox, arguments: &str) -> String {
    let svg = sandbox
        .succeeds(&format!("plot {arguments} --out -"))
        .stdout;
    let mut depth = 0;
    for event in svg::read(&svg).unwrap() {
        match event {
            Event::Error(error) => panic!("{error}"),
            Event::Tag(_, kind, attributes) => {
                depth += i32::from(kind == Type::Start) - i32::from(kind == Type::End);
                assert!(
                    !attributes
                        .values()
                        .any(|it| it.contains("NaN") || it.contains("inf")),
                    "{attributes:?}"
                );
            }
            _ => {}
        }
    }
    assert_eq!(depth, 0);
    svg
}

/// An attribute of each element of this name, as numbers.
fn numbers(svg: &str, element: &str, attribute: &str) -> Vec<Vec<f64>> {
    let values = svg::read(svg).unwrap().filter_map(|event| match event {
        Event::Tag(name, _, attributes) if name == element => {
            Some(attributes.get(attribute)?.to_string())
        }
        _ => None,
    });
    values
        .map(|text| {
            text.split([' ', ',', 'M', 'L'])
                .filter_map(|it| it.parse().ok())
                .collect()
        })
        .collect()
}

/// The corners of each polygon in the model's coordinates. The first polygon gives the scale: it
/// must be the square `0 <= x, y <= side`.
fn polygons(svg: &str, side: f64) -> Vec<Vec<(f64, f64)>> {
    let polygons = numbers(svg, "polygon", "points");
    let [left, bottom, right, _, _, top, ..] = polygons[0][..] else {
        panic!("{polygons:?}");
    };
    let unit =
        |at: f64, low: f64, high: f64| (side * (at - low) / (high - low) * 10.0).round() / 10.0;
    let corner = |it: &[f64]| (unit(it[0], left, right), unit(it[1], bottom, top));
    polygons
        .iter()
        .map(|it| it.chunks(2).map(corner).collect())
        .collect()
}

#[test]
fn a_zone_in_many_dimensions_is_drawn_as_its_projection() {
    let model = "vars x, y, z\nzone room: 0 <= x <= 4, 0 <= y <= 4\nzone tent: room, x + z <= 3, y <= z + 1, z >= 0";
    let svg = plot(model, "--axes x,y");
    assert_eq!(
        polygons(&svg, 4.0)[1],
        [(0.0, 0.0), (3.0, 0.0), (3.0, 1.0), (0.0, 4.0)]
    );
    assert!(svg.contains("Zones are projected"));
}

#[test]
fn a_huge_repeat_is_the_hull_of_its_rounds() {
    let model = format!("{GRID}zone room: 0 <= x <= 4, 0 <= y <= 4");
    let steps = "repeat 1e20 {\nrepeat 1e20 {\neast for 3e-40\nnorth for 1e-40\n}\n}\ncontinues";
    let svg = plot_schedule(&model, steps, "");
    let swept = polygons(&svg, 4.0).pop().unwrap();
    assert!(
        swept.contains(&(0.0, 0.0)) && swept.contains(&(3.0, 1.0)),
        "{swept:?}"
    );
    assert!(svg.contains("× 10²⁰") && svg.contains("not periodic") && svg.len() < 10_000);
}

#[test]
fn the_band_gives_each_mode_its_share_of_the_time() {
    let steps = "east for 2\nrepeat 1000000 {\neast for 0.000003\nnorth for 0.000001\n}\ncontinues";
    let svg = plot_schedule(GRID, steps, "--axes time,x");
    let band = svg
        .split_once("class=\"band\"")
        .unwrap()
        .1
        .split_once("</g>")
        .unwrap()
        .0;
    let [widths, heights] =
        ["width", "height"].map(|it| numbers(band.split_once('>').unwrap().1, "rect", it).concat());
    assert_eq!(heights, [18.0, 13.5, 4.5]);
    assert!((widths[1] / widths[0] - 2.0).abs() < 0.01, "{widths:?}");
}

#[test]
fn zones_that_cannot_be_seen_are_accounted_for() {
    let zones =
        "zone none: x <= 0, x >= 1\nzone all: true\nzone far: x >= 1e9\nzone half: x + y >= 3";
    let svg = plot_schedule(&format!("{GRID}{zones}"), "loop {\neast for 1\n}", "");
    for remark in [
        "none (empty)",
        "all (all of the view)",
        "far (out of view)",
        "<title>half<",
    ] {
        assert!(svg.replace('\n', "").contains(remark), "{remark}");
    }
}

#[test]
fn numbers_past_floating_point_keep_their_shape() {
    let zones =
        "zone room: 0 <= x <= 4e400, 0 <= y <= 4e-400\nzone low: room, x <= 1e400, y <= 3e-400";
    let svg = plot(&format!("{GRID}{zones}"), "");
    assert_eq!(
        polygons(&svg, 4.0)[1],
        [(0.0, 0.0), (1.0, 0.0), (1.0, 3.0), (0.0, 3.0)]
    );
}

#[test]
fn a_strict_constraint_is_drawn_on_its_own_side() {
    let svg = plot(
        &format!("{GRID}check G ((0 <= x <= 4) & (0 <= y <= 4)) & F ((1 < x <= 2) & (0 <= y < 3))"),
        "",
    );
    assert_eq!(
        polygons(&svg, 4.0)[1],
        [(1.0, 0.0), (2.0, 0.0), (2.0, 3.0), (1.0, 3.0)]
    );
    assert!(svg.contains("1 &lt; x ≤ 2, 0 ≤ y &lt; 3"));
}

#[test]
fn the_subtitle_gives_the_verdict() {
    let model = format!("{GRID}check F (x <= -1)");
    let unsat = plot(&model, "");
    assert!(unsat.contains("unsat") && unsat.contains("class=\"directions\""));
    assert!(plot_schedule(&model, "loop {\neast for 1\n}", "").contains("false on this schedule"));
}

#[test]
fn the_examples_are_drawn_both_ways() {
    for name in ["heating", "maze", "spiral", "widening"] {
        let file = project(&format!("corpora/examples/{name}.mms"));
        for axes in ["", "--axes time"] {
            let svg = draw(&Sandbox::new(), &format!("{file} {axes}"));
            assert!(svg.contains("class=\"path\""), "{name}");
        }
    }
}

#[test]
fn names_stay_text() {
    let model = "vars \"<b>,&\", y\nmode \"</svg>\": y' = 1\nzone \"<i>\": y >= 1\ncheck F \"<i>\"";
    let svg = plot(model, "--axes '\"<b>,&\",y'");
    assert!(
        svg.contains("&lt;b&gt;,&amp;") && svg.contains("&lt;/svg&gt;") && !svg.contains("<i>")
    );
}

#[test]
fn bad_requests_are_refused_by_name() {
    let sandbox = Sandbox::with_model(GRID);
    sandbox.write("zeno", "schedule 1\nloop {\n}\n");
    for (flags, complaint) in [
        (
            "--out p.svg --axes x,z",
            "no variable `z`; the axes are time, x, y",
        ),
        ("--out p.svg --axes x,x", "`x` twice"),
        ("--out p.svg --axes x,y,time", "two axes"),
        ("--out p.svg --schedule zeno", "zeno"),
        ("--out p.png", "SVG only"),
        ("--out ./m.mms", "would overwrite"),
    ] {
        sandbox.refuses(&format!("plot m.mms {flags}"), complaint);
    }
    assert_eq!(sandbox.read("m.mms"), GRID);
}

#[test]
fn the_path_ends_where_the_formula_is_settled() {
    let model = format!("{GRID}zone square: 0 <= x <= 10, 0 <= y <= 10\ncheck");
    let steps = "east for 2\nloop {\nnorth for 50\n}";
    for (formula, is_settled) in [
        ("G[0,5] square & F (x = 1)", true),
        ("G (x <= 2) & square", false),
    ] {
        let svg = plot_schedule(&format!("{model} {formula}"), steps, "");
        assert_eq!(
            svg.contains("the formula is settled"),
            is_settled,
            "{formula}"
        );
        assert_eq!(
            svg.contains("one round of the loop"),
            !is_settled,
            "{formula}"
        );
    }
    let cut = plot_schedule(&format!("{model} G[0,5] square"), steps, "");
    let written = plot_schedule(
        &format!("{model} G[0,5] square"),
        "east for 2\nnorth for 3\ncontinues",
        "",
    );
    assert_eq!(cut, written);
}

#[test]
fn several_robots_share_one_plane() {
    let model = "vars a, b, c, d\nstart c = 10, d = 10
        mode first: a' = 1
        mode second: d' = -1
        zone hall: 0 <= a <= 10, 0 <= b <= 10
        zone dock: 8 <= c <= 10, 0 <= d <= 2
        check hall U (dock & (a >= 4))";
    let svg = plot(model, "--axes a,b --axes c,d");
    assert!(
        svg.contains("\na, c\n") && svg.contains("\nb, d\n"),
        "{svg}"
    );
    assert_eq!(svg.matches("class=\"start\"").count(), 2);
    assert_eq!(svg.matches("class=\"settled\"").count(), 2);
    let dock = [(8.0, 0.0), (10.0, 0.0), (10.0, 2.0), (8.0, 2.0)];
    let side = 10.0;
    assert!(
        polygons(
            &plot(&model.replace(" & (a >= 4)", ""), "--axes a,b --axes c,d"),
            side
        )
        .contains(&dock.to_vec())
    );
    let refused = Sandbox::with_model(model).run("plot m.mms --axes a,b --axes time,c --out -");
    assert!(
        refused
            .exits(2)
            .stderr
            .contains("each must be two variables")
    );
}
