//! Reading descriptions, and writing them out again.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use super::catalog;
use crate::tool::{Catalog, describe_all};

#[test]
fn a_mistake_is_named_with_its_file_and_its_place() {
    for (keys, expected) in [
        ("label = 'x'", "needs `command`"),
        ("command = 'sh'\ntolerence = 1", "unknown field `tolerence`"),
        ("command = 'sh'\ntolerance = nan", "positive"),
        ("command = 'sh'\nsat = '('", "in `sat`"),
        ("command = 'sh'\nobjective = 'x'", "needs a group"),
        (
            "command = 'sh'\nprimal = { entry = '(.*)' }",
            "in `primal`, `entry` needs a group `value`",
        ),
        (
            "command = 'sh'\nray = { in = '{dual}', entry = '(?<value>.*)' }",
            "the command lacks",
        ),
        ("extends = 'u'\n[tool.u]\nextends = 't'", "circle"),
        ("extends = 'highs'", "not a described tool"),
        (
            "command = 'sh'\n[tool.highs]\ncommand = 'sh'",
            "built-in back end",
        ),
        ("command = 'sh", "line 2"),
    ] {
        let error = catalog(&format!("[tool.t]\n{keys}"))
            .unwrap_err()
            .to_string();
        assert!(
            error.contains("tools.toml: ") && error.contains(expected),
            "{error}"
        );
    }
}

#[test]
fn a_tool_extends_another_and_may_take_its_name() {
    let text = "[tool.glpk]\nextends = 'glpk'\nargs = '--nopresol'\nlabel = 'GLPK'
        [tool.more]\nextends = 'glpk'\nargs = '--dual'\n[tool.z3]\ncommand = 'sh {smt2}'";
    let (catalog, _folder) = catalog(text).unwrap();
    let [more, built_in] =
        [catalog.find("more"), Catalog::default().find("glpk")].map(Result::unwrap);
    let alone = more
        .command()
        .unwrap()
        .alone(&["--nosteep".into()], &|_| "input.mps".into(), None);
    assert!(
        alone.contains("glpsol --freemps input.mps --nopresol --dual --nosteep -w solution.sol\n"),
        "{alone}"
    );
    assert_eq!((more.label(), more.contract()), (None, built_in.contract()));
    assert_eq!(more.variations().len() + 2, built_in.variations().len());
    assert!(!catalog.find("z3").unwrap().is_peer());
}

#[test]
fn a_suite_does_not_override_the_tools_file() {
    let (mut catalog, folder) = catalog("[tool.t]\ncommand = 'sh a'").unwrap();
    let tables = toml::from_str("[t]\ncommand = 'sh b'").unwrap();
    catalog
        .add_tables(tables, &folder.path().join("suite.toml"))
        .unwrap();
    assert_eq!(
        catalog.find("t").unwrap().command().unwrap().command,
        "sh a"
    );
}

#[test]
fn a_written_description_works_from_anywhere_and_holds_the_options() {
    let (first, folder) =
        catalog("[tool.t]\nextends = 'clp'\ncommand = './mine {free-mps} {solution}'").unwrap();
    let program = folder.path().join("mine");
    fs::write(&program, "#!/bin/sh\n").unwrap();
    fs::set_permissions(&program, fs::Permissions::from_mode(0o755)).unwrap();
    let glpk = first.find("glpk").unwrap();
    assert_eq!(
        describe_all(&[glpk.clone(), first.find("x=sh").unwrap()]),
        None
    );

    let tools = [first.find("t").unwrap(), glpk].map(|it| it.with_options(vec!["-a 'b c'".into()]));
    let (second, _folder) = catalog(&describe_all(&tools).unwrap()).unwrap();
    for tool in tools {
        let again = second.find(&tool.name).unwrap();
        let [old, new] = [&tool, &again].map(|it| it.command().unwrap());
        let name = |_| "input.mps".to_owned();
        assert_eq!(
            old.alone(&tool.options, &name, None),
            new.alone(&[], &name, None)
        );
        assert_eq!(old.description.primal, new.description.primal);
        assert_eq!(tool.contract(), again.contract());
    }
}
