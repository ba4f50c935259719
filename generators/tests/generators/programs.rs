//! Generated and mutated linear programs, against an exact LP solver.

use std::collections::{BTreeMap, HashSet};

use modecheck_formats::{parse_mps, show_mps};
use modecheck_generators::edit_program::{ends, is_fixed, scaled, shift};
use modecheck_generators::{family, mutate_program, params, program};
use modecheck_lp::{Backend, Lp, Optimum, Session, Terms};
use modecheck_model::linear_program::{LinearProgram, RangedRow};
use modecheck_model::print::show_decimal;
use modecheck_model::{Bounds, Rational, Vector};

pub fn generated(seed: u64, text: &str) -> LinearProgram {
    program("linear-program", seed, &params(text))
        .unwrap()
        .unwrap()
}

/// A small instance, with these keys added.
pub fn small(seed: u64, text: &str) -> LinearProgram {
    let family = family("linear-program").unwrap();
    let params = [family.small_params(seed), params(text)].concat();
    family.program(seed, &params).unwrap().unwrap()
}

fn solve(program: &LinearProgram) -> Optimum {
    let session = Session::new(Backend::Certified, &Default::default());
    let mut lp = Lp::new(&session);
    let columns = Vec::from_iter(
        program
            .columns
            .iter()
            .map(|it| lp.add_var(it.bounds.clone())),
    );
    let terms = |vector: &Vector| -> Terms {
        vector
            .into_iter()
            .map(|(at, a)| (columns[*at], a.clone()))
            .collect()
    };
    for row in &program.rows {
        lp.add_row(terms(&row.terms), row.bounds.clone());
    }
    let sign = Rational::from(if program.objective.is_maximized {
        1
    } else {
        -1
    });
    lp.maximize(&terms(&program.objective.terms.scaled(&sign)))
        .unwrap()
}

fn status(program: &LinearProgram) -> &'static str {
    let mut cone = program.clone();
    let rows = cone.rows.iter_mut().map(|row| &mut row.bounds);
    for bounds in rows.chain(cone.columns.iter_mut().map(|it| &mut it.bounds)) {
        for end in bounds.lower.iter_mut().chain(&mut bounds.upper) {
            *end = Rational::ZERO;
        }
    }
    match solve(program) {
        Optimum::Attained { .. } => "optimal",
        Optimum::Unbounded => "unbounded",
        Optimum::Infeasible(_) if solve(&cone) == Optimum::Unbounded => "both-infeasible",
        Optimum::Infeasible(_) => "infeasible",
    }
}

fn percentages(programs: impl Iterator<Item = LinearProgram>) -> BTreeMap<&'static str, usize> {
    let (mut counts, mut total) = (BTreeMap::new(), 0);
    for program in programs {
        assert_well_formed(&program);
        *counts.entry(status(&program)).or_insert(0) += 100;
        total += 1;
    }
    counts.values_mut().for_each(|count| *count /= total);
    counts
}

fn numbers(program: &LinearProgram) -> impl Iterator<Item = &Rational> {
    let entries = program.rows.iter().flat_map(|row| &row.terms);
    let entries = entries.chain(&program.objective.terms).map(|(_, a)| a);
    let sides = program.rows.iter().flat_map(|row| ends(&row.bounds));
    entries
        .chain(sides)
        .chain(program.columns.iter().flat_map(|it| ends(&it.bounds)))
}

#[track_caller]
fn assert_well_formed(program: &LinearProgram) {
    let text = show_mps(program, &Default::default());
    assert!(
        !program.rows.is_empty() && !program.columns.is_empty(),
        "{text}"
    );
    assert!(
        !program.is_mixed() && program.objective.constant.is_zero(),
        "{text}"
    );
    assert!(
        program.columns.iter().all(|it| !it.bounds.is_crossed()),
        "{text}"
    );
    let has_sides = |row: &RangedRow| !row.bounds.is_crossed() && row.bounds != Bounds::FREE;
    assert!(program.rows.iter().all(has_sides), "{text}");
    assert!(
        numbers(program).all(|it| show_decimal(it).is_some()),
        "{text}"
    );
    // This fails too if two names are the same.
    assert_eq!(parse_mps(&text).as_ref(), Ok(program), "{text}");
}

#[test]
fn a_program_has_the_size_and_status_that_were_asked_for() {
    for numbers in ["small", "decimal", "wide"] {
        for wanted in ["optimal", "infeasible", "unbounded", "both-infeasible"] {
            let keys = format!("numbers={numbers} status={wanted}");
            let sized = [(1, 1), (1, 30), (30, 1), (40, 50)].map(|(rows, columns)| {
                let program = generated(1, &format!("{keys} rows={rows} columns={columns}"));
                assert_eq!((program.rows.len(), program.columns.len()), (rows, columns));
                program
            });
            let programs = (0..300).map(|seed| small(seed, &keys)).chain(sized);
            assert_eq!(percentages(programs), [(wanted, 100)].into(), "{keys}");
        }
    }
}

#[test]
fn most_small_programs_have_an_optimum_and_all_have_small_integers() {
    let programs = Vec::from_iter((0..1000).map(|seed| small(seed, "")));
    let sizes = Vec::from_iter(
        programs
            .iter()
            .flat_map(numbers)
            .map(|it| it.abs().to_i64().unwrap()),
    );
    assert!(sizes.iter().all(|size| *size < 2000));
    assert!(sizes.iter().filter(|size| **size > 30).count() < sizes.len() / 20);
    let shares = percentages(programs.into_iter());
    assert!((55..=65).contains(&shares["optimal"]), "{shares:?}");
    assert!((15..=25).contains(&shares["unbounded"]), "{shares:?}");
    assert!(
        shares["infeasible"] >= 10 && shares["both-infeasible"] >= 3,
        "{shares:?}"
    );
}

#[test]
fn only_a_family_of_programs_gives_one() {
    assert_eq!(program("cvp", 0, &[]), None);
    assert!(program("linear-programme", 0, &[]).unwrap().is_err());
    assert!(
        program("linear-program", 0, &params("disguise=rename"))
            .unwrap()
            .is_err()
    );
}

fn has_parallel(vectors: &[Vector]) -> bool {
    let mut seen = HashSet::new();
    let long = vectors.iter().filter(|it| it.entries().len() > 1);
    long.map(|it| it.scaled(&it.entries()[0].1.recip()))
        .any(|it| !seen.insert(it))
}

/// Whether one of the equalities, each with several terms, is a combination of others.
fn has_dependent_equality(program: &LinearProgram) -> bool {
    let mut basis = Vec::<Vector>::new();
    let rows = program
        .rows
        .iter()
        .filter(|it| is_fixed(&it.bounds) && it.terms.entries().len() > 1);
    rows.into_iter().any(|row| {
        let rest = basis.iter().fold(row.terms.clone(), |rest, other| {
            let (pivot, entry) = &other.entries()[0];
            rest.plus(&other.scaled(&-(rest.get(*pivot) / entry)))
        });
        basis.push(rest.clone());
        rest.is_zero()
    })
}

/// The values that the columns' bounds leave to some terms.
fn activity(program: &LinearProgram, terms: &Vector) -> Bounds {
    terms.into_iter().fold(Bounds::exactly(0), |sum, (at, a)| {
        let term = scaled(&program.columns[*at].bounds, a);
        let add = |a: Option<Rational>, b: Option<Rational>| Some(a? + b?);
        Bounds::new(add(sum.lower, term.lower), add(sum.upper, term.upper))
    })
}

fn is_within(inner: &Bounds, outer: &Bounds) -> bool {
    let is_open = |inner: &Option<_>, outer: &Option<_>| inner.is_none() && outer.is_some();
    ends(inner).all(|end| outer.contains(end))
        && !is_open(&inner.lower, &outer.lower)
        && !is_open(&inner.upper, &outer.upper)
}

fn has_implied_free_column(program: &LinearProgram, row: &RangedRow) -> bool {
    row.terms.entries().iter().any(|(at, a)| {
        let rest = row.terms.plus(&Vector::unit(*at).scaled(&-a));
        let mut implied = scaled(&activity(program, &rest), &-a.recip());
        shift(&mut implied, &(ends(&row.bounds).next().unwrap() / a));
        let own = &program.columns[*at].bounds;
        is_fixed(&row.bounds) && *own != Bounds::FREE && is_within(&implied, own)
    })
}

fn structures(program: &LinearProgram) -> Vec<(&'static str, bool)> {
    let rows = Vec::from_iter(program.rows.iter().map(|row| row.terms.clone()));
    let column = |at| Vector::from_iter(rows.iter().map(|row| row.get(at).clone()).enumerate());
    let columns = Vec::from_iter((0..program.columns.len()).map(column));
    let has_length = |all: &[Vector], length| all.iter().any(|it| it.entries().len() == length);
    let bound = |is_it: fn(&Bounds) -> bool| program.columns.iter().any(|it| is_it(&it.bounds));
    let row = |is_it: &dyn Fn(&RangedRow) -> bool| {
        program
            .rows
            .iter()
            .any(|it| it.terms.entries().len() > 1 && is_it(it))
    };
    let is_boxed: fn(&Bounds) -> bool = |it| ends(it).count() == 2 && !is_fixed(it);
    let is_forcing = |row: &RangedRow| {
        row.bounds.upper.is_some() && activity(program, &row.terms).lower == row.bounds.upper
    };
    vec![
        ("maximised", program.objective.is_maximized),
        ("no objective", program.objective.terms.is_zero()),
        ("free", bound(|it| *it == Bounds::FREE)),
        ("fixed", bound(is_fixed)),
        ("boxed", bound(is_boxed)),
        (
            "negative",
            bound(|it| it.upper.iter().any(Rational::is_negative)),
        ),
        (
            "upper only",
            bound(|it| it.lower.is_none() && it.upper.is_some()),
        ),
        ("range", row(&|it| is_boxed(&it.bounds))),
        ("empty row", has_length(&rows, 0)),
        ("empty column", has_length(&columns, 0)),
        ("singleton row", has_length(&rows, 1)),
        ("singleton column", has_length(&columns, 1)),
        ("parallel rows", has_parallel(&rows)),
        ("parallel columns", has_parallel(&columns)),
        (
            "doubleton",
            row(&|it| is_fixed(&it.bounds) && it.terms.entries().len() == 2),
        ),
        ("forcing", row(&is_forcing)),
        (
            "redundant",
            row(&|it| is_within(&activity(program, &it.terms), &it.bounds)),
        ),
        (
            "implied free",
            row(&|it| has_implied_free_column(program, it)),
        ),
        ("dependent", has_dependent_equality(program)),
    ]
}

#[test]
fn each_structure_is_in_some_programs_and_not_in_others() {
    let mut counts = BTreeMap::new();
    for seed in 0..1000 {
        for (name, occurs) in structures(&generated(seed, "status=optimal")) {
            *counts.entry(name).or_insert(0) += usize::from(occurs);
        }
    }
    assert!(
        counts.values().all(|count| (30..950).contains(count)),
        "{counts:?}"
    );
}

#[test]
fn mutants_are_small_varied_and_often_have_an_optimum() {
    for keys in [
        "rows=8",
        "rows=300 columns=400 numbers=decimal",
        "rows=60 columns=30 numbers=wide",
    ] {
        let mut parent = generated(5, &format!("{keys} status=optimal"));
        parent
            .columns
            .iter_mut()
            .for_each(|it| it.name.insert_str(0, "own."));
        let mutants = Vec::from_iter((0..300).map(|seed| mutate_program(&parent, seed)));
        for mutant in &mutants {
            assert!(mutant.rows.len() <= 46 && mutant.columns.len() <= 90);
            assert!(mutant.columns.iter().any(|it| it.name.starts_with("own.")));
        }
        let texts = HashSet::<String>::from_iter(mutants.iter().map(|it| format!("{it:?}")));
        assert!(texts.len() > 280, "{keys}: {}", texts.len());
        let shares = percentages(mutants.into_iter());
        assert!(
            shares["optimal"] >= 45 && shares["infeasible"] > 0,
            "{keys}: {shares:?}"
        );
    }
}

#[test]
fn mutants_of_odd_programs_are_well_formed() {
    let mut odd = LinearProgram::default();
    let mut parents = vec![odd.clone()];
    odd.add_column(Bounds::between(3, 1));
    odd.add_column(Bounds::between(2, 5));
    (odd.columns[0].is_integer, odd.columns[1].is_semi_continuous) = (true, true);
    (odd.columns[0].name, odd.columns[1].name) = ("x3".into(), "x3".into());
    odd.objective.constant = 4.into();
    parents.push(odd.clone());
    odd.add_row(Vector::unit(0), Bounds::FREE);
    parents.push(odd.clone());
    odd.add_row(Vector::default(), Bounds::at_least(1));
    odd.add_row(Vector::unit(1), Bounds::at_most(4));
    odd.rows[2].name = "obj".into();
    parents.push(odd);
    for parent in parents {
        (0..300).for_each(|seed| assert_well_formed(&mutate_program(&parent, seed)));
    }
}

#[test]
fn a_mutant_of_a_long_chain_is_a_short_piece_of_it() {
    let mut chain = LinearProgram::default();
    chain.add_column(Bounds::at_least(0));
    for link in 0..100_000 {
        chain.add_column(Bounds::at_least(0));
        chain.add_row(
            Vector::unit(link).plus(&Vector::unit(link + 1)),
            Bounds::at_least(1),
        );
    }
    for seed in 0..50 {
        let mutant = mutate_program(&chain, seed);
        let links = mutant
            .columns
            .iter()
            .filter_map(|it| it.name.strip_prefix('c'));
        let links = Vec::from_iter(links.map(|it| it.parse::<usize>().unwrap()));
        assert_eq!(
            links.iter().max().unwrap() - links.iter().min().unwrap() + 1,
            links.len()
        );
    }
}
