//! Whether the cells of a path make a formula true, whatever comes after them.

use super::normal::{Normal, Subformula};
use crate::chain::Point;

/// The letters are instants and open intervals in turn, and begin and end with an instant.
pub(super) fn settles(normal: &Normal, letters: &[Point]) -> bool {
    let mut later = vec![false; normal.root + 1];
    for (position, letter) in letters.iter().enumerate().rev() {
        let mut now: Vec<bool> = Vec::with_capacity(later.len());
        for (id, node) in normal.nodes[..later.len()].iter().enumerate() {
            now.push(match node {
                Subformula::Literal(literal) if literal.strict => {
                    letter.strict.contains(&literal.row)
                }
                Subformula::Literal(literal) => letter.rows.contains(&literal.row),
                Subformula::And(parts) => parts.iter().all(|&part| now[part]),
                Subformula::Or(parts) => parts.iter().any(|&part| now[part]),
                &Subformula::Until(kept, target) => {
                    // An open interval has no first instant at which the target could take over.
                    let is_bridged = position % 2 == 1 || later[kept];
                    now[target] || (now[kept] && later[id] && is_bridged)
                }
                Subformula::Release(..) => false,
            });
        }
        later = now;
    }
    later[normal.root]
}
