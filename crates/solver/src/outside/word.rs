//! Whether the cells of a path make a formula true, whatever comes after them.

use super::normal::{Node, Normal};
use crate::chain::Point;

/// The letters are instants and open intervals in turn, and begin and end with an instant.
pub(super) fn settles(normal: &Normal, letters: &[Point]) -> bool {
    let mut later = vec![false; normal.root + 1];
    for (position, letter) in letters.iter().enumerate().rev() {
        let mut now: Vec<bool> = Vec::with_capacity(later.len());
        for (id, node) in normal.nodes[..later.len()].iter().enumerate() {
            now.push(match node {
                Node::Literal(literal) if literal.strict => letter.strict.contains(&literal.row),
                Node::Literal(literal) => letter.rows.contains(&literal.row),
                Node::And(parts) => parts.iter().all(|&part| now[part]),
                Node::Or(parts) => parts.iter().any(|&part| now[part]),
                &Node::Until(kept, target) => {
                    // An open interval has no first instant at which the target could take over.
                    let is_bridged = position % 2 == 1 || later[kept];
                    now[target] || (now[kept] && later[id] && is_bridged)
                }
                Node::Release(..) => false,
            });
        }
        later = now;
    }
    later[normal.root]
}
