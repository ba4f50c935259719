//! What each statement adds to the model.

use super::expression::Over;
use super::{Elaborator, size};
use crate::error::Parsed;
use crate::mms::constants::Value;
use crate::mms::syntax::{
    Chain, CheckSyntax, ComponentSyntax, Each, Head, ModeSyntax, Rate, Reference, ZoneItem,
};
use crate::names::Name;
use modecheck_model::Constraint;

/// A zone whose items are still being read.
pub(in crate::mms) struct ZoneDraft<'a> {
    name: Name<'a>,
    includes: Vec<usize>,
    constraints: Vec<Constraint>,
}

impl<'a> Elaborator<'a> {
    /// Runs `declare` for each name of a head.
    fn declarations(
        &mut self,
        head: &Head<'a>,
        mut declare: impl FnMut(&mut Self, &Reference<'a>) -> Parsed<()>,
    ) -> Parsed<()> {
        self.each(&head.fors, size::DECLARATION, |this| {
            this.size.spend(size::DECLARATION)?;
            declare(this, &head.item)
        })
    }

    /// The name of a new variable or zone, which nothing of another kind may have.
    fn shared_name(&mut self, reference: &Reference<'a>, noun: &str) -> Parsed<Name<'a>> {
        let (word, name) = (&reference.name, self.first_name(reference)?);
        let scope = &mut self.scope;
        let taken = match noun {
            _ if scope.constants.get(&word.text).is_some() => Some((word, "constant")),
            "zone" => scope.vars.get(&name.text).map(|_| (&name, "variable")),
            _ => scope.zones.get(&name.text).map(|_| (&name, "zone")),
        };
        if let Some((name, other)) = taken {
            let cause = format!("is a {other} already, and a {noun} cannot share its name");
            return Err(name.error(&cause));
        }
        if reference.suffix.is_some() {
            scope.families.insert(word.text.clone());
        }
        Ok(name)
    }

    pub fn declare_constant(&mut self, name: &Name<'_>, value: Value) -> Parsed<()> {
        let is_family = self.scope.families.contains(&*name.text);
        let family = is_family.then_some("name with indices");
        match self.scope.noun(&name.text).or(family) {
            Some("constant") => {
                Err(name.error("is declared twice; give each constant a name of its own"))
            }
            Some(other) => Err(name.error(&format!(
                "is a {other} already, and a constant cannot share its name"
            ))),
            None => {
                self.scope.constants.insert(&name.text, value);
                Ok(())
            }
        }
    }

    pub fn variables(&mut self, head: Head<'a>) -> Parsed<()> {
        self.declarations(&head, |this, reference| {
            let name = this.shared_name(reference, "variable")?;
            this.scope.vars.declare(&name)?;
            this.model.add_var(name.text);
            Ok(())
        })
    }

    pub fn components(&mut self, component: &ComponentSyntax<'a>) -> Parsed<()> {
        self.declarations(&component.head, |this, reference| {
            let name = this.first_name(reference)?;
            let index = this.scope.declare_component(&name)?;
            this.model.components.push(name.text.into_owned());
            let mut modes = component.modes.iter();
            modes.try_for_each(|mode| this.size.spend(1).and(this.modes(mode, Some(index))))
        })
    }

    /// Adds the modes of one statement, which stands in the braces of `component`.
    pub fn modes(&mut self, mode: &ModeSyntax<'a>, component: Option<usize>) -> Parsed<()> {
        self.declarations(&mode.head, |this, reference| {
            let (component, name) = match component {
                Some(_) => (component, this.first_name(reference)?),
                None => this.qualified_name(reference)?,
            };
            let index = this.model.modes.len();
            this.scope.declare_mode(component, &name, index)?;
            let guard = mode.guard.as_ref().map(|zone| this.guard(zone));
            let guard = guard.transpose()?;
            for Each { item, fors } in &mode.rates {
                this.each(fors, size::TERM, |this| this.rate(item))?;
            }
            this.model.add_mode(name.text, this.rates.take());
            let added = &mut this.model.modes[index];
            (added.component, added.guard) = (component, guard);
            Ok(())
        })
    }

    /// The component and the bare name in `mode room[1].on:`, which adds to an earlier component.
    fn qualified_name(&mut self, reference: &Reference<'a>) -> Parsed<(Option<usize>, Name<'a>)> {
        let name = self.first_name(reference)?;
        if let Some(member) = reference.member() {
            let component = self.scope.components.find(&name)?;
            return Ok((Some(component), self.first_name(member)?));
        }
        let parts = self.scope.split_component(&name.text);
        Ok(match parts.filter(|_| !reference.is_quoted) {
            Some((component, rest)) => {
                let text = rest.to_owned().into();
                (Some(component), Name { text, ..name })
            }
            None => (None, name),
        })
    }

    fn guard(&mut self, zone: &Reference<'_>) -> Parsed<usize> {
        let name = self.name(zone)?;
        match self.scope.noun(&name.text).filter(|noun| *noun != "zone") {
            Some(noun) => Err(name.error(&format!("is a {noun}, and a mode's guard is a zone"))),
            None => self.scope.zones.find(&name),
        }
    }

    fn rate(&mut self, rate: &Rate<'_>) -> Parsed<()> {
        self.size.spend(size::TERM)?;
        let name = self.name(&rate.variable)?;
        let var = self.scope.variable(&name, &[])?;
        let value = self.constant(&rate.value, "a constant rate")?;
        match self.rates.set(var, value) {
            true => Ok(()),
            false => Err(name.error("is given a rate twice in this mode; keep one")),
        }
    }

    pub fn limit(&mut self, each: Each<'_, Chain<'_>>) -> Parsed<()> {
        self.each(&each.fors, size::NODE, |this| {
            this.chain(&each.item, Over::Modes, |this, _, limit| {
                this.model.limits.push(limit);
            })
        })
    }

    /// The constraints of one alternative of a `--target`.
    pub fn target(&mut self, chains: &[Each<'_, Chain<'_>>]) -> Parsed<Vec<Constraint>> {
        let mut target = Vec::new();
        for Each { item, fors } in chains {
            self.each(fors, size::NODE, |this| {
                this.chain(item, Over::Variables, |_, _, it| target.push(it))
            })?;
        }
        Ok(target)
    }

    pub fn zones(&mut self, head: &Head<'a>, items: &[Each<'_, ZoneItem<'_>>]) -> Parsed<()> {
        self.declarations(head, |this, reference| {
            let mut zone = this.begin_zone(reference)?;
            for item in items {
                this.zone_item(&mut zone, item)?;
            }
            this.end_zone(zone)
        })
    }

    pub fn begin_zone(&mut self, reference: &Reference<'a>) -> Parsed<ZoneDraft<'a>> {
        Ok(ZoneDraft {
            name: self.shared_name(reference, "zone")?,
            includes: Vec::new(),
            constraints: Vec::new(),
        })
    }

    pub fn zone_item(
        &mut self,
        zone: &mut ZoneDraft<'a>,
        each: &Each<'_, ZoneItem<'_>>,
    ) -> Parsed<()> {
        let least = match each.item {
            ZoneItem::Chain(_) => size::NODE,
            ZoneItem::True | ZoneItem::Zone(_) => 1,
        };
        self.each(&each.fors, least, |this| {
            this.size.spend(1)?;
            match &each.item {
                ZoneItem::True => Ok(()),
                ZoneItem::Zone(name) => this.zone_named(name).map(|it| zone.includes.push(it)),
                ZoneItem::Chain(chain) => {
                    this.chain(chain, Over::Variables, |_, _, it| zone.constraints.push(it))
                }
            }
        })
    }

    pub fn end_zone(&mut self, zone: ZoneDraft<'a>) -> Parsed<()> {
        self.scope.zones.declare(&zone.name)?;
        self.model
            .add_zone(zone.name.text, zone.includes, zone.constraints);
        Ok(())
    }

    pub fn checks(&mut self, check: &CheckSyntax<'a>) -> Parsed<()> {
        let Some(head) = &check.head else {
            let position = Name {
                text: (self.model.checks.len() + 1).to_string().into(),
                offset: check.offset,
            };
            let taken = "is this check's position and an earlier check's name; rename either";
            let declared = self.checks.declare(&position);
            declared.map_err(|_| position.error(taken))?;
            return self.check(check, None);
        };
        self.declarations(head, |this, reference| {
            let name = this.first_name(reference)?;
            this.checks.declare(&name)?;
            this.check(check, Some(name.text.into_owned()))
        })
    }

    fn check(&mut self, syntax: &CheckSyntax<'_>, name: Option<String>) -> Parsed<()> {
        let mut check = self.question(&syntax.formula, syntax.goal.as_ref())?;
        (check.name, check.expect) = (name, syntax.expect);
        self.model.checks.push(check);
        Ok(())
    }
}
