//! The procedure of Davis, Putnam, Logemann and Loveland. It learns nothing, and so shares no
//! method with the solvers whose answers it checks.

use super::{Clause, Literal};

pub(super) fn is_satisfiable(vars: usize, clauses: &[Clause]) -> bool {
    let mut containing = vec![[Vec::new(), Vec::new()]; vars];
    for clause in clauses {
        for (var, value) in *clause {
            containing[var][usize::from(value)].push(*clause);
        }
    }
    let search = Search {
        clauses,
        containing,
    };
    search.extends(&vec![None; vars])
}

struct Search<'a> {
    clauses: &'a [Clause],
    /// The clauses of each literal, by its variable and value.
    containing: Vec<[Vec<Clause>; 2]>,
}

/// The literals without a value, or `None` if the clause is true already.
fn open(clause: &Clause, values: &[Option<bool>]) -> Option<([Literal; 3], usize)> {
    let (mut literals, mut count) = (*clause, 0);
    for &(var, value) in clause {
        match values[var] {
            Some(given) if given == value => return None,
            Some(_) => {}
            None => (literals[count], count) = ((var, value), count + 1),
        }
    }
    Some((literals, count))
}

impl Search<'_> {
    fn extends(&self, values: &[Option<bool>]) -> bool {
        let Some(var) = self.branch(values) else {
            return true;
        };
        [false, true].into_iter().any(|value| {
            let mut values = values.to_vec();
            self.propagate((var, value), &mut values) && self.extends(&values)
        })
    }

    /// The variable whose two values both shorten many short clauses, unless all clauses are true.
    fn branch(&self, values: &[Option<bool>]) -> Option<usize> {
        let mut weights = vec![[0_u64; 2]; values.len()];
        let mut pairs = Vec::new();
        for (literals, count) in self.clauses.iter().filter_map(|it| open(it, values)) {
            for &(var, value) in &literals[..count] {
                weights[var][usize::from(value)] += if count == 2 { 2 } else { 1 };
            }
            if count == 2 {
                pairs.push([literals[0], literals[1]]);
            }
        }
        // Where one literal of a pair is false, the other follows and shortens clauses in turn.
        let mut scores = weights.clone();
        for [first, second] in pairs {
            for ((var, value), (other, follows)) in [(first, second), (second, first)] {
                scores[var][usize::from(value)] += weights[other][usize::from(!follows)];
            }
        }
        let occurring = (0..values.len()).filter(|&var| scores[var] != [0, 0]);
        occurring.max_by_key(|&var| (scores[var][0] + 1) * (scores[var][1] + 1))
    }

    /// Makes the literal true, with those that follow from it. Says whether no clause became false.
    fn propagate(&self, literal: Literal, values: &mut [Option<bool>]) -> bool {
        values[literal.0] = Some(literal.1);
        let mut pending = vec![literal];
        while let Some((var, value)) = pending.pop() {
            for clause in &self.containing[var][usize::from(!value)] {
                match open(clause, values) {
                    Some((_, 0)) => return false,
                    Some(([unit, ..], 1)) => {
                        values[unit.0] = Some(unit.1);
                        pending.push(unit);
                    }
                    _ => {}
                }
            }
        }
        true
    }
}
