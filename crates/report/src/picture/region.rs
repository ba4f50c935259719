//! The convex sets in a formula: its zones, and its conjunctions of constraints.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use modecheck_model::print::show_terms;
use modecheck_model::{Constraint, Formula, Model, Relation, Vector};

use super::axes::Axis;

pub(super) struct Region<'a> {
    pub name: String,
    pub constraints: Vec<Cow<'a, Constraint>>,
    /// Whether the formula has it only under a negation.
    pub is_avoided: bool,
    zone: Option<usize>,
    /// The names of the modes whose guard it is.
    pub guarded: BTreeSet<&'a str>,
    /// How many more regions it stands for, which would be drawn just as it is.
    pub alike: usize,
}

impl<'a> Region<'a> {
    fn new(name: String, constraints: Vec<Cow<'a, Constraint>>, is_avoided: bool) -> Self {
        Self {
            name,
            constraints,
            is_avoided,
            zone: None,
            guarded: BTreeSet::new(),
            alike: 0,
        }
    }

    fn of_zone(model: &'a Model, zone: usize, is_avoided: bool) -> Self {
        let constraints = model.constraints(zone).map(Cow::Borrowed).collect();
        Self {
            zone: Some(zone),
            ..Self::new(model.zones[zone].name.clone(), constraints, is_avoided)
        }
    }

    /// Replaces some variables, given in increasing order, by their values at a point.
    pub fn fix(&mut self, vars: &[usize], point: &Vector) {
        let is_fixed = |var: usize| vars.binary_search(&var).is_ok();
        for constraint in &mut self.constraints {
            if constraint.terms.support().any(is_fixed) {
                let terms = constraint.terms.into_iter().cloned();
                let (fixed, rest): (Vec<_>, Vec<_>) = terms.partition(|it| is_fixed(it.0));
                let constraint = constraint.to_mut();
                constraint.bound -= Vector::from(fixed).dot(point);
                constraint.terms = rest.into();
            }
        }
    }

    /// Its variables, each once for every constraint that has it.
    pub fn vars(&self) -> impl Iterator<Item = usize> {
        self.constraints.iter().flat_map(|it| it.terms.support())
    }

    /// Whether it has a constraint on this axis alone.
    pub fn bounds(&self, axis: Axis) -> bool {
        self.constraints
            .iter()
            .any(|it| it.terms.support().map(Axis::Var).eq([axis]))
    }
}

/// The formula's zones and constraints in reading order and then the guards, or without a formula all zones.
pub(super) fn regions<'a>(model: &'a Model, formula: Option<&'a Formula>) -> Vec<Region<'a>> {
    let of_zone = |zone| Region::of_zone(model, zone, false);
    let mut regions = match formula {
        Some(formula) => in_formula(model, formula),
        None => (0..model.zones.len()).map(of_zone).collect(),
    };
    let mut guards = BTreeMap::<usize, BTreeSet<&str>>::new();
    for mode in &model.modes {
        if let Some(zone) = mode.guard {
            guards.entry(zone).or_default().insert(&mode.name);
        }
    }
    for region in &mut regions {
        region.guarded = (region.zone.and_then(|it| guards.remove(&it))).unwrap_or_default();
    }
    regions.extend(guards.into_iter().map(|(zone, guarded)| Region {
        guarded,
        ..of_zone(zone)
    }));
    regions
}

fn in_formula<'a>(model: &'a Model, formula: &'a Formula) -> Vec<Region<'a>> {
    let mut regions = Vec::<Region>::new();
    let mut positions = HashMap::<&Formula, usize>::new();
    let mut pending = vec![(formula, false)];
    while let Some((formula, is_avoided)) = pending.pop() {
        let constraints = inline(formula);
        if constraints.is_none() && !matches!(formula, Formula::Zone(_)) {
            let is_avoided = is_avoided != matches!(formula, Formula::Not(_));
            let operands = formula.operands().into_iter().rev();
            pending.extend(operands.map(|it| (it, is_avoided)));
        } else if let Some(&position) = positions.get(formula) {
            regions[position].is_avoided &= is_avoided;
        } else {
            positions.insert(formula, regions.len());
            regions.extend(match *formula {
                Formula::Zone(zone) => Some(Region::of_zone(model, zone, is_avoided)),
                _ => constraints.map(|it| Region::new(name(model, &it), it, is_avoided)),
            });
        }
    }
    regions
}

/// The constraints of a formula that is nothing but a conjunction of them. A strict inequality
/// is returned as the closed one, in a `Cow::Owned`, by which `name` knows to print `<` or `>`.
fn inline(formula: &Formula) -> Option<Vec<Cow<'_, Constraint>>> {
    match formula {
        Formula::Constraint(constraint) => Some(vec![Cow::Borrowed(constraint)]),
        Formula::Not(inner) => {
            let Formula::Constraint(constraint) = &**inner else {
                return None;
            };
            let relation = match constraint.relation {
                Relation::AtMost => Relation::AtLeast,
                Relation::AtLeast => Relation::AtMost,
                Relation::Equal => return None,
            };
            Some(vec![Cow::Owned(Constraint {
                relation,
                ..constraint.clone()
            })])
        }
        Formula::And(parts) => {
            let parts: Option<Vec<_>> = parts.iter().map(inline).collect();
            Some(parts?.concat())
        }
        _ => None,
    }
}

fn name(model: &Model, constraints: &[Cow<Constraint>]) -> String {
    let sign = |constraint: &Cow<Constraint>, is_upper| match (constraint, is_upper) {
        _ if constraint.relation == Relation::Equal => '=',
        (Cow::Borrowed(_), true) => '≤',
        (Cow::Borrowed(_), false) => '≥',
        (Cow::Owned(_), true) => '<',
        (Cow::Owned(_), false) => '>',
    };
    let chains = constraints.chunk_by(|lower, upper| {
        (lower.relation, upper.relation) == (Relation::AtLeast, Relation::AtMost)
            && lower.terms == upper.terms
    });
    let chains = chains.map(|chain| {
        let last = &chain[chain.len() - 1];
        let relation = sign(last, last.relation == Relation::AtMost);
        let terms = show_terms(model, &last.terms);
        let text = format!("{terms} {relation} {}", last.bound);
        match chain {
            [lower, _] => format!("{} {} {text}", lower.bound, sign(lower, true)),
            _ => text,
        }
    });
    Vec::from_iter(chains).join(", ")
}
