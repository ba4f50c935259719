//! Unit propagation, with two watched literals in each clause.

use std::mem;

use modecheck_model::Lit;

use crate::assignment::Assignment;
use crate::clauses::{ClauseRef, Clauses, Watch};

/// Assigns what the clauses imply, and stops at a clause that is false.
pub(crate) fn propagate(clauses: &mut Clauses, assignment: &mut Assignment) -> Option<ClauseRef> {
    while let Some(&lit) = assignment.trail.get(assignment.propagated) {
        assignment.propagated += 1;
        let watchers = &mut clauses.watchers[(!lit).index()];
        for watch in &watchers.binary {
            match assignment.value(watch.blocker) {
                Some(true) => {}
                Some(false) => return Some(watch.clause),
                None => assignment.assign(watch.blocker, Some(watch.clause)),
            }
        }
        if watchers.long.is_empty() {
            continue;
        }
        let mut watches = mem::take(&mut watchers.long);
        let conflict = visit(&mut watches, !lit, clauses, assignment);
        clauses.watchers[(!lit).index()].long = watches;
        if conflict.is_some() {
            return conflict;
        }
    }
    None
}

/// Finds each clause another literal to watch than the one that has become false.
#[inline]
fn visit(
    watches: &mut Vec<Watch>,
    falsified: Lit,
    clauses: &mut Clauses,
    assignment: &mut Assignment,
) -> Option<ClauseRef> {
    let (list, mut kept) = (&mut watches[..], 0usize);
    for index in 0..list.len() {
        let mut watch = list[index];
        if !assignment.is_true(watch.blocker) {
            let (resume, [first, second, rest @ ..]) = clauses.arena.for_watching(watch.clause)
            else {
                unreachable!("a watched clause has two literals")
            };
            let other = Lit::from_word(first.to_word() ^ second.to_word() ^ falsified.to_word());
            watch.blocker = other;
            if !assignment.is_true(other) {
                if let Some(free) = not_false(rest, resume, assignment) {
                    (*first, *second) = (other, mem::replace(free, falsified));
                    clauses.watchers[second.index()].long.push(watch);
                    continue;
                }
                if assignment.is_false(other) {
                    watches.drain(kept..index);
                    return Some(watch.clause);
                }
                assignment.assign(other, Some(watch.clause));
            }
        }
        list[kept] = watch;
        kept = kept.wrapping_add(1);
    }
    watches.truncate(kept);
    None
}

/// A literal that is not false. The search resumes where the last one ended, or else a long clause
/// would take quadratic time to become false.
#[inline]
fn not_false<'c>(
    literals: &'c mut [Lit],
    resume: &mut Lit,
    assignment: &Assignment,
) -> Option<&'c mut Lit> {
    let start = resume.to_word() as usize;
    let (before, after) = literals.split_at(start);
    let is_not_false = |lit: &Lit| !assignment.is_false(*lit);
    let position = match after.iter().position(is_not_false) {
        Some(offset) => start.wrapping_add(offset),
        None => before.iter().position(is_not_false)?,
    };
    *resume = Lit::from_word(position as u32);
    literals.get_mut(position)
}
