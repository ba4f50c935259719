//! The paper's lemma that removes `|` from the left of an `U`.

use crate::Formula;

/// A formula without `|` that is equivalent to `(ψ₁ | … | ψₙ) U target`, if no part has a negation.
///
/// It rests on `(ψ | χ) U φ ≡ (ψ U χ) U ((χ U ψ) U φ)`, with all parts but the first for `χ`.
pub(super) fn any_until(parts: &[Formula], target: Formula) -> Formula {
    match parts {
        [] => target,
        [only] => only.clone().until(target),
        [first, others @ ..] => {
            let handovers = others
                .iter()
                .map(|other| first.clone().until(other.clone()));
            let last_stretch = any_until(others, first.clone()).until(target);
            any_until(&Vec::from_iter(handovers), last_stretch)
        }
    }
}

/// How many atoms that makes of so many zones and a target.
pub(super) fn size(zones: usize) -> String {
    let power = u32::try_from(zones)
        .ok()
        .and_then(|zones| 3u64.checked_pow(zones));
    power.map_or_else(
        || format!("(3^{zones} + 1)/2"),
        |power| power.div_ceil(2).to_string(),
    )
}
