//! The statements of a model.

use std::ops::Range;

use super::{Binding, Printer, show_mode};
use crate::{Check, Constraint, Mode, Rational, Relation, Zone, plant};

/// Whether the two can be written as one chain, as in `0 <= x <= 1`.
fn is_interval(lower: &Constraint, upper: &Constraint) -> bool {
    (lower.relation, upper.relation) == (Relation::AtLeast, Relation::AtMost)
        && lower.terms == upper.terms
        && !lower.terms.is_zero()
}

impl Printer<'_> {
    pub(super) fn model(&mut self) {
        let model = self.model;
        if !model.vars.is_empty() {
            self.put("vars ");
            self.list(&model.vars, ",", |printer, var| printer.name(var));
            self.end_line();
        }
        self.start();
        // A guard is declared before its mode.
        let (before, after) = match plant::has_guards(model) {
            true => (&model.zones[..], &[][..]),
            false => (&[][..], &model.zones[..]),
        };
        self.paragraph(before, Self::zone);
        self.modes();
        self.sums_modes = true;
        let limits = Vec::from_iter(model.limits.chunk_by(is_interval));
        self.paragraph(&limits, |printer, chain| {
            printer.put("limit ");
            printer.chain(chain);
        });
        self.sums_modes = false;
        self.paragraph(after, Self::zone);
        self.paragraph(&model.checks, Self::check);
        if self.text.is_empty() {
            self.put("vars\n");
        }
    }

    fn begin_paragraph(&mut self) {
        if !self.text.is_empty() {
            self.end_line();
        }
    }

    fn paragraph<T>(&mut self, items: &[T], statement: impl Fn(&mut Self, &T)) {
        if !items.is_empty() {
            self.begin_paragraph();
        }
        for item in items {
            statement(self, item);
            self.end_line();
        }
    }

    fn start(&mut self) {
        let (model, free) = (self.model, plant::free_vars(self.model));
        let values = model.start.into_iter();
        let given = Vec::from_iter(values.filter(|(var, _)| free.binary_search(var).is_err()));
        if !given.is_empty() {
            self.put("start ");
            self.values(given, " = ");
            self.end_line();
        }
        if model.free_start.is_empty() {
            return;
        }
        self.put("start ");
        let chains = model.free_start.chunk_by(is_interval);
        self.list(chains, ",", |printer, chain| {
            let first = &chain[0];
            match first.terms.entries() {
                // Written as `x = 3`, it would be read as a value that is given.
                [(var, factor)] if first.relation == Relation::Equal && factor.is_one() => {
                    printer.number(&first.bound);
                    printer.put(" = ");
                    printer.name(&model.vars[*var]);
                }
                _ => printer.chain(chain),
            }
        });
        self.end_line();
    }

    fn values<'v>(
        &mut self,
        values: impl IntoIterator<Item = &'v (usize, Rational)>,
        equals: &str,
    ) {
        self.list(values, ",", |printer, (var, value)| {
            printer.name(&printer.model.vars[*var]);
            printer.put(equals);
            printer.number(value);
        });
    }

    /// The modes and the components, each in the model's order.
    fn modes(&mut self) {
        let model = self.model;
        if !model.modes.is_empty() || !model.components.is_empty() {
            self.begin_paragraph();
        }
        let (mut declared, mut first) = (0, 0);
        for run in model.modes.chunk_by(|a, b| a.component == b.component) {
            if let Some(component) = run[0].component.filter(|it| *it >= declared) {
                self.empty_components(declared..component);
                self.component(component, run);
                declared = component + 1;
            } else {
                for (index, mode) in (first..).zip(run) {
                    self.put("mode ");
                    self.put(&show_mode(model, index));
                    self.guard_and_rates(mode);
                }
            }
            first += run.len();
        }
        self.empty_components(declared..model.components.len());
    }

    fn empty_components(&mut self, components: Range<usize>) {
        components.for_each(|component| self.component(component, &[]));
    }

    fn component(&mut self, component: usize, modes: &[Mode]) {
        self.put("component ");
        self.name(&self.model.components[component]);
        self.put(" {");
        if !modes.is_empty() {
            self.end_line();
        }
        for mode in modes {
            self.put("  mode ");
            self.name(&mode.name);
            self.guard_and_rates(mode);
        }
        self.put("}");
        self.end_line();
    }

    fn guard_and_rates(&mut self, mode: &Mode) {
        if let Some(guard) = mode.guard {
            self.put(" in ");
            self.name(&self.model.zones[guard].name);
        }
        self.put(if mode.rates.is_zero() { ":" } else { ": " });
        self.values(&mode.rates, "' = ");
        self.end_line();
    }

    /// One constraint, or the two of an [interval](is_interval).
    fn chain(&mut self, chain: &[Constraint]) {
        if let [lower, _] = chain {
            self.number(&lower.bound);
            self.put(" <= ");
        }
        self.constraint(&chain[chain.len() - 1]);
    }

    fn zone(&mut self, zone: &Zone) {
        self.put("zone ");
        self.name(&zone.name);
        self.put(": ");
        self.list(&zone.includes, ",", |printer, &included| {
            printer.name(&printer.model.zones[included].name);
        });
        match (zone.includes.is_empty(), zone.constraints.is_empty()) {
            (true, true) => self.put("true"),
            (false, false) => self.separator(","),
            _ => {}
        }
        self.list(zone.constraints.chunk_by(is_interval), ",", Self::chain);
    }

    fn check(&mut self, check: &Check) {
        self.put("check ");
        if let Some(name) = &check.name {
            self.name(name);
            self.put(": ");
        }
        self.formula(&check.formula, Binding::Or);
        if let Some(objective) = &check.objective {
            self.put(match objective.is_maximized {
                true => " maximize ",
                false => " minimize ",
            });
            self.objective(objective);
        }
        if let Some(verdict) = check.expect {
            self.put(&format!(" expect {verdict}"));
        }
    }
}
