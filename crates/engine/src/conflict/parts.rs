//! A formula as parts that can be dropped.
//!
//! Dropping a part must never make the formula stronger. So a subformula becomes `true` under an
//! even number of negations and `false` under an odd one, and a negated zone keeps all of its
//! constraints: with fewer it would be larger, and harder to avoid.

use std::collections::BTreeSet;

use modecheck_model::{Constraint, Formula, Model, Window};

#[derive(Clone, Copy)]
pub(super) enum Shape<'a> {
    Written(&'a Formula),
    /// A constraint of one use of a zone: the zone that states it, and its position there.
    Limit(usize, usize),
    /// The window of the parent's operator.
    Deadline,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    /// Dropping it is the same as dropping its parent.
    Tied,
    Open,
    Needed,
    Dropped,
}

pub(super) struct Part<'a> {
    pub shape: Shape<'a>,
    pub is_positive: bool,
    pub fate: Fate,
    pub parent: Option<usize>,
    /// The operands and then the deadline, or the constraints of a zone.
    pub children: Vec<usize>,
}

/// The whole formula is part 0.
pub(super) struct Parts<'a> {
    pub model: &'a Model,
    pub all: Vec<Part<'a>>,
}

impl<'a> Parts<'a> {
    pub fn new(model: &'a Model, formula: &'a Formula) -> Self {
        let mut parts = Self {
            model,
            all: Vec::new(),
        };
        parts.add(None, Shape::Written(formula), true, Fate::Open);
        let mut next = 0;
        while let Some(part) = parts.all.get(next) {
            if let Shape::Written(formula) = part.shape {
                parts.add_operands(next, formula, part.is_positive);
            }
            next += 1;
        }
        parts
    }

    fn add(&mut self, parent: Option<usize>, shape: Shape<'a>, is_positive: bool, fate: Fate) {
        let index = self.all.len();
        if let Some(parent) = parent {
            self.all[parent].children.push(index);
        }
        self.all.push(Part {
            shape,
            is_positive,
            fate,
            parent,
            children: Vec::new(),
        });
    }

    fn add_operands(&mut self, parent: usize, formula: &'a Formula, is_positive: bool) {
        for (position, operand) in formula.operands().into_iter().enumerate() {
            let is_open = match formula {
                Formula::And(_) => is_positive,
                Formula::Or(_) => !is_positive,
                Formula::Until(..) => position == 0,
                Formula::UntilWithin(..) => position == 0 || is_positive,
                _ => false,
            };
            let fate = if is_open { Fate::Open } else { Fate::Tied };
            let sign = is_positive != matches!(formula, Formula::Not(_));
            self.add(Some(parent), Shape::Written(operand), sign, fate);
        }
        // Without its window an `F` or a `U` asks less, but a `G` asks more.
        if formula.window().is_some() && is_positive != matches!(formula, Formula::AlwaysWithin(..))
        {
            self.add(Some(parent), Shape::Deadline, is_positive, Fate::Open);
        }
    }

    /// Makes a part of each constraint of each zone that is still asked for.
    pub fn open_zones(&mut self) {
        for index in self.remaining() {
            let part = &self.all[index];
            if let (Shape::Written(&Formula::Zone(zone)), true) = (part.shape, part.is_positive) {
                for zone in with_includes(self.model, zone) {
                    for position in 0..self.model.zones[zone].constraints.len() {
                        self.add(Some(index), Shape::Limit(zone, position), true, Fate::Open);
                    }
                }
            }
        }
    }

    /// Those of `parts` that are not dropped themselves.
    pub fn kept(&self, parts: &[usize]) -> Vec<usize> {
        let is_kept = |part: &usize| self.all[*part].fate != Fate::Dropped;
        parts.iter().copied().filter(is_kept).collect()
    }

    /// The parts that are still in the formula, each before its children.
    pub fn remaining(&self) -> Vec<usize> {
        let (mut parts, mut pending) = (Vec::new(), self.kept(&[0]));
        while let Some(part) = pending.pop() {
            parts.push(part);
            pending.extend(self.kept(&self.all[part].children).into_iter().rev());
        }
        parts
    }

    /// Those that remain, and are not known to be needed.
    pub fn open(&self) -> Vec<usize> {
        let mut parts = self.remaining();
        parts.retain(|&part| self.all[part].fate == Fate::Open);
        parts
    }

    /// To drop an ancestor is to drop the part and more, so the ancestors are needed too.
    pub fn mark_needed(&mut self, part: usize) {
        let mut next = Some(part);
        while let Some(part) = next {
            self.all[part].fate = Fate::Needed;
            next = self.all[part].parent;
        }
    }

    pub fn constraint(&self, zone: usize, position: usize) -> &'a Constraint {
        &self.model.zones[zone].constraints[position]
    }

    /// What remains of a part. An opened zone is spelt out only if `in_full`.
    pub fn formula(&self, index: usize, in_full: bool) -> Formula {
        let part = &self.all[index];
        let written = match part.shape {
            Shape::Limit(zone, position) if part.fate != Fate::Dropped => {
                return Formula::Constraint(self.constraint(zone, position).clone());
            }
            Shape::Written(written) if part.fate != Fate::Dropped => written,
            _ => return constant(part.is_positive),
        };
        let operand = |position: usize| self.formula(part.children[position], in_full);
        let operands = || {
            self.kept(&part.children)
                .into_iter()
                .map(|it| self.formula(it, in_full))
        };
        let window = written.window().filter(|_| {
            let deadline = part.children.get(written.operands().len());
            deadline.is_none_or(|&deadline| self.all[deadline].fate != Fate::Dropped)
        });
        match written {
            Formula::Zone(_) if in_full && !part.children.is_empty() => join(operands(), true),
            Formula::And(_) => join(operands(), true),
            Formula::Or(_) => join(operands(), false),
            Formula::Not(_) => match operand(0) {
                Formula::True => Formula::False,
                Formula::False => Formula::True,
                inner => inner.negated(),
            },
            Formula::Eventually(_) | Formula::EventuallyWithin(..) => {
                until(Formula::True, window, operand(0))
            }
            Formula::Until(..) | Formula::UntilWithin(..) => until(operand(0), window, operand(1)),
            Formula::Always(_) | Formula::AlwaysWithin(..) => match (window, operand(0)) {
                (_, fixed @ (Formula::True | Formula::False)) => fixed,
                (Some(window), inner) => inner.always_within(window.clone()),
                (None, inner) => inner.always(),
            },
            Formula::True | Formula::False | Formula::Zone(_) | Formula::Constraint(_) => {
                written.clone()
            }
        }
    }
}

/// A zone and all that it includes, in the order of the file.
fn with_includes(model: &Model, zone: usize) -> BTreeSet<usize> {
    let (mut reached, mut pending) = (BTreeSet::new(), vec![zone]);
    while let Some(zone) = pending.pop() {
        if reached.insert(zone) {
            pending.extend(&model.zones[zone].includes);
        }
    }
    reached
}

fn constant(value: bool) -> Formula {
    if value { Formula::True } else { Formula::False }
}

/// The conjunction or the disjunction, without constants.
fn join(operands: impl Iterator<Item = Formula>, is_conjunction: bool) -> Formula {
    let mut flat = Vec::new();
    for operand in operands {
        match operand {
            Formula::And(inner) if is_conjunction => flat.extend(inner),
            Formula::Or(inner) if !is_conjunction => flat.extend(inner),
            _ if operand == constant(is_conjunction) => {}
            Formula::True | Formula::False => return operand,
            _ => flat.push(operand),
        }
    }
    if is_conjunction {
        Formula::all(flat)
    } else {
        Formula::any(flat)
    }
}

fn until(kept: Formula, window: Option<&Window>, target: Formula) -> Formula {
    match (kept, window, target) {
        (_, _, Formula::False) => Formula::False,
        (Formula::True, _, Formula::True) | (_, None, Formula::True) => Formula::True,
        (Formula::False, None, target) => target,
        (Formula::True, None, target) => target.eventually(),
        (Formula::True, Some(window), target) => target.eventually_within(window.clone()),
        (kept, None, target) => kept.until(target),
        (kept, Some(window), target) => kept.until_within(window.clone(), target),
    }
}
