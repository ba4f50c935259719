//! Simpler formulas.

use modecheck_model::{Formula, Model};

/// Replaces one subformula. They are numbered from the outside in, so the largest goes first.
pub(super) fn simplify(model: &Model, index: usize) -> Option<Vec<Model>> {
    let mut formula = model.checks[0].formula.clone();
    let replacements = simpler(nth(&mut formula, &mut { index })?);
    let with = |replacement| {
        let mut model = model.clone();
        *nth(&mut model.checks[0].formula, &mut { index })? = replacement;
        Some(model)
    };
    replacements.into_iter().map(with).collect()
}

fn nth<'a>(formula: &'a mut Formula, skipped: &mut usize) -> Option<&'a mut Formula> {
    let Some(left) = skipped.checked_sub(1) else {
        return Some(formula);
    };
    *skipped = left;
    let mut operands = formula.operands_mut().into_iter();
    operands.find_map(|operand| nth(operand, skipped))
}

/// How many operands of a long `&` or `|` are tried alone, or left out, at one visit.
const OPERANDS: usize = 16;

fn simpler(formula: &Formula) -> Vec<Formula> {
    let mut all = vec![Formula::True, Formula::False];
    all.extend(formula.operands().into_iter().take(OPERANDS).cloned());
    match formula {
        Formula::And(parts) => all.extend(fewer(parts).map(Formula::all)),
        Formula::Or(parts) => all.extend(fewer(parts).map(Formula::any)),
        Formula::Until(_, target) => all.push(target.clone().eventually()),
        Formula::EventuallyWithin(_, inner) => all.push(inner.clone().eventually()),
        Formula::AlwaysWithin(_, inner) => all.push(inner.clone().always()),
        Formula::UntilWithin(window, kept, target) => all.extend([
            kept.clone().until(*target.clone()),
            target.clone().eventually_within(window.clone()),
        ]),
        Formula::Zone(zone) => all.extend((0..OPERANDS.min(*zone)).map(Formula::Zone)),
        _ => {}
    }
    all
}

/// The operands without one of their halves, or without one stretch of them.
fn fewer(parts: &[Formula]) -> impl Iterator<Item = Vec<Formula>> {
    [2, OPERANDS].into_iter().flat_map(move |stretches| {
        let length = parts.len().div_ceil(stretches);
        (0..parts.len()).step_by(length).map(move |start| {
            let end = parts.len().min(start + length);
            [&parts[..start], &parts[end..]].concat()
        })
    })
}
