//! The names that have been declared so far, and what is said of one that has not.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::constants::Constants;
use crate::error::{ParseError, Parsed, quote};
use crate::names::{Name, NameTable};
use modecheck_model::Model;

pub(super) const WATCH_A_MODE: &str = "a formula speaks only of variables and zones; to ask \
    whether a mode runs, declare a variable such as `used`, give it the rate `used' = 1` in that \
    mode, and write `F (used > 0)`";

pub(super) fn mode_in_formula(name: &Name<'_>) -> Box<ParseError> {
    name.error(&format!("is a mode, and {WATCH_A_MODE}"))
}

/// The modes of one component, or those outside any.
struct Modes<'a> {
    names: NameTable<'a>,
    /// The index in the model of each.
    indices: Vec<usize>,
}

impl Modes<'_> {
    fn new() -> Self {
        Self {
            names: NameTable::new("mode"),
            indices: Vec::new(),
        }
    }

    fn get(&self, name: &str) -> Option<usize> {
        self.names.get(name).map(|position| self.indices[position])
    }
}

pub(super) struct Scope<'a> {
    pub vars: NameTable<'a>,
    pub zones: NameTable<'a>,
    pub constants: Constants,
    /// The `t` of each variable or zone such as `t[3]`.
    pub families: FxHashSet<Cow<'a, str>>,
    pub components: NameTable<'a>,
    /// The modes outside any component, and then those of each.
    modes: Vec<Modes<'a>>,
}

fn slot(component: Option<usize>) -> usize {
    component.map_or(0, |it| it + 1)
}

impl<'a> Scope<'a> {
    pub fn new() -> Self {
        Self {
            vars: NameTable::new("variable"),
            zones: NameTable::new("zone"),
            constants: Constants::default(),
            families: FxHashSet::default(),
            components: NameTable::new("component"),
            modes: vec![Modes::new()],
        }
    }

    /// The names of a finished model.
    pub fn of(model: &'a Model, constants: Constants) -> Self {
        let zones = || model.zones.iter().map(|zone| &zone.name);
        let mut modes = Vec::from_iter((0..=model.components.len()).map(|_| Modes::new()));
        for (index, mode) in model.modes.iter().enumerate() {
            let modes = &mut modes[slot(mode.component)];
            modes.names.alias(&mode.name, modes.indices.len());
            modes.indices.push(index);
        }
        let names = model.vars.iter().chain(zones());
        let families = names.filter_map(|name| Some(name.split_once('[')?.0.into()));
        Self {
            vars: NameTable::of("variable", &model.vars),
            zones: NameTable::of("zone", zones()),
            constants,
            families: families.collect(),
            components: NameTable::of("component", &model.components),
            modes,
        }
    }

    pub fn declare_component(&mut self, name: &Name<'a>) -> Parsed<usize> {
        self.modes.push(Modes::new());
        self.components.declare(name)
    }

    pub fn declare_mode(
        &mut self,
        component: Option<usize>,
        name: &Name<'a>,
        index: usize,
    ) -> Parsed<()> {
        let modes = &mut self.modes[slot(component)];
        modes.names.declare(name)?;
        modes.indices.push(index);
        Ok(())
    }

    /// What the name stands for, among the things that share one set of names.
    pub fn noun(&self, name: &str) -> Option<&'static str> {
        let variable = self.vars.get(name).map(|_| "variable");
        variable
            .or_else(|| self.zones.get(name).map(|_| "zone"))
            .or_else(|| self.constants.get(name).map(|_| "constant"))
    }

    /// Whether a variable, a zone or a constant has this name, perhaps with an index after it.
    pub fn is_declared(&self, name: &str) -> bool {
        self.noun(name).is_some() || self.families.contains(name)
    }

    /// The component and the rest of a word such as `pump.on`.
    pub fn split_component<'t>(&self, word: &'t str) -> Option<(usize, &'t str)> {
        let (component, rest) = word.split_once('.')?;
        Some((self.components.get(component)?, rest))
    }

    pub fn mode_in(&self, component: usize, name: &Name<'_>) -> Parsed<usize> {
        let modes = &self.modes[slot(Some(component))];
        modes.get(&name.text).ok_or_else(|| {
            let component = quote(self.components.name_of(component));
            match modes.indices.is_empty() {
                true => name.error(&format!("is an unknown mode; {component} has none")),
                false => modes.names.unknown_of(name, &format!(" in {component}")),
            }
        })
    }

    /// The mode that one word stands for. Quotes favour a mode outside any component.
    pub fn get_mode(&self, word: &str, is_quoted: bool) -> Option<usize> {
        let outside = self.modes[0].get(word);
        let inside = || {
            let (component, rest) = self.split_component(word)?;
            self.modes[slot(Some(component))].get(rest)
        };
        match is_quoted {
            true => outside.or_else(inside),
            false => inside().or(outside),
        }
    }

    /// The first component that has a mode of this name.
    fn owner(&self, mode: &str) -> Option<usize> {
        let mut components = self.modes[1..].iter();
        components.position(|modes| modes.get(mode).is_some())
    }

    /// The error for a term of a limit that is no mode.
    pub fn unknown_mode(&self, name: &Name<'_>) -> Box<ParseError> {
        let part = |text: &str| Name {
            text: text.to_owned().into(),
            offset: name.offset,
        };
        if let Some(noun) = self.noun(&name.text) {
            return name.error(&format!("is a {noun}, and a limit speaks only of modes"));
        }
        if let Some(owner) = self.owner(&name.text) {
            let meant = quote(&format!("{}.{}", self.components.name_of(owner), name.text));
            return name.error(&format!("is a mode of a component; write it as in {meant}"));
        }
        if self.components.get(&name.text).is_some() {
            let meant = quote(&format!("{}.MODE", name.text));
            return name.error(&format!(
                "is a component; name one of its modes, as {meant}"
            ));
        }
        let inside = name.text.split_once('.').filter(|_| self.modes.len() > 1);
        let inside = inside.and_then(|(component, mode)| {
            let component = self.components.find(&part(component));
            component.and_then(|it| self.mode_in(it, &part(mode))).err()
        });
        inside.unwrap_or_else(|| {
            let constants = Vec::from_iter(self.constants.names());
            self.modes[0].names.unknown_beside(name, &constants)
        })
    }

    fn is_mode(&self, name: &str) -> bool {
        self.get_mode(name, false).is_some() || self.owner(name).is_some()
    }

    /// The index of a variable. If there is none, one of the `keywords` may have been meant.
    pub fn variable(&self, name: &Name<'_>, keywords: &[&str]) -> Parsed<usize> {
        if let Some(var) = self.vars.get(&name.text) {
            return Ok(var);
        }
        Err(match self.noun(&name.text) {
            Some(noun) => name.error(&format!("is a {noun}, and a variable is needed here")),
            None if self.is_mode(&name.text) => mode_in_formula(name),
            None if name.text == "time" => name.error(
                "is an unknown variable; outside `minimize`, bound the time as in `F[0,5] goal`",
            ),
            None => {
                let others = keywords.iter().copied().chain(self.constants.names());
                self.vars.unknown_beside(name, &Vec::from_iter(others))
            }
        })
    }

    pub fn zone(&self, name: &Name<'_>) -> Parsed<usize> {
        if let Some(zone) = self.zones.get(&name.text) {
            return Ok(zone);
        }
        if let Some(noun) = self.noun(&name.text) {
            return Err(name.error(&format!("is a {noun}; compare it with `<=`, `>=` or `=`")));
        }
        if self.is_mode(&name.text) {
            return Err(mode_in_formula(name));
        }
        let letters = name.text.bytes().take_while(|b| b"FG".contains(b)).count();
        let mut splits = (1..=letters.min(8)).map(|length| name.text.split_at(length));
        match splits.find(|(_, zone)| self.zones.get(zone).is_some()) {
            Some((operators, zone)) => {
                let meant = quote(&format!("{operators} {zone}"));
                Err(name.error(&format!("is an unknown zone; did you mean {meant}?")))
            }
            None => Err(self.zones.unknown(name)),
        }
    }
}
