//! The automaton for other tools: Graphviz's DOT, and the Hanoi Omega-Automata format.

use modecheck_model::print::show_formula;
use modecheck_model::{Formula, Model};

use super::{Automaton, Transition};

/// A transition, with the acceptance set that it belongs to, if any.
type Edge = (Transition, Option<usize>);

impl Automaton {
    /// The automaton as a Graphviz graph, with the model's names. `{n}` marks acceptance set `n`.
    pub fn to_dot(&self, model: &Model) -> String {
        let label = |text: String| quoted(&text.replace('&', "&amp;"));
        let mut lines = Vec::from(
            [
                "digraph automaton {",
                "  rankdir=LR",
                "  node [shape=box, style=rounded]",
                "  start [shape=point]",
                "  start -> 0",
            ]
            .map(String::from),
        );
        for state in 0..self.state_count() {
            let name = label(show_formula(model, &self.state(state)));
            let borders = if state == self.final_state { 2 } else { 1 };
            lines.push(format!("  {state} [label={name}, peripheries={borders}]"));
        }
        for (Transition { from, guard, to }, set) in self.edges() {
            let text = label(self.show_guard(model, &guard) + &mark(set));
            lines.push(format!("  {from} -> {to} [label={text}]"));
        }
        lines.join("\n") + "\n}\n"
    }

    /// The automaton in version 1 of the HOA format, with the model's names.
    pub fn to_hoa(&self, model: &Model) -> String {
        let name = |formula: &Formula| quoted(&show_formula(model, formula));
        let atoms = String::from_iter(self.atoms().iter().map(|atom| format!(" {}", name(atom))));
        let sets = self.goals.len().max(1);
        let condition = Vec::from_iter((0..sets).map(|set| format!("Inf({set})")));
        let mut lines = vec![
            "HOA: v1".to_owned(),
            format!("name: {}", name(&self.state(0))),
            format!("States: {}", self.state_count()),
            "Start: 0".to_owned(),
            format!("AP: {}{atoms}", self.atoms().len()),
            format!("acc-name: generalized-Buchi {sets}"),
            format!("Acceptance: {sets} {}", condition.join("&")),
            "properties: trans-labels explicit-labels trans-acc".to_owned(),
            "--BODY--".to_owned(),
        ];
        for leaving in self.edges().chunk_by(|a, b| a.0.from == b.0.from) {
            let state = leaving[0].0.from;
            lines.push(format!("State: {state} {}", name(&self.state(state))));
            for (Transition { guard, to, .. }, set) in leaving {
                lines.push(format!("[{}] {to}{}", self.hoa_label(guard), mark(*set)));
            }
        }
        lines.join("\n") + "\n--END--\n"
    }

    /// A guard or a goal as a conjunction.
    pub(crate) fn show_guard(&self, model: &Model, guard: &[usize]) -> String {
        let props = guard.iter().copied().collect();
        show_formula(model, &self.atoms.conjunction(&props))
    }

    fn hoa_label(&self, guard: &[usize]) -> String {
        let atoms = self.atoms();
        if guard.is_empty() {
            "t".to_owned()
        } else if guard.iter().any(|&atom| atoms[atom] == Formula::False) {
            "f".to_owned()
        } else {
            Vec::from_iter(guard.iter().map(usize::to_string)).join("&")
        }
    }

    /// The transitions with their acceptance: the paper's sets `T`, one for each goal, are copies
    /// of the final self-loop. With no goal, that loop is the one set.
    fn edges(&self) -> Vec<Edge> {
        let mut edges = Vec::new();
        for transition in &self.transitions {
            let is_final = transition.from == self.final_state;
            let accepts = is_final && self.goals.is_empty();
            edges.push((transition.clone(), accepts.then_some(0)));
            for (set, goal) in self.goals.iter().enumerate().filter(|_| is_final) {
                let mut copy = transition.clone();
                copy.guard.extend(goal);
                copy.guard.sort_unstable();
                copy.guard.dedup();
                edges.push((copy, Some(set)));
            }
        }
        edges
    }
}

fn mark(set: Option<usize>) -> String {
    set.map(|set| format!(" {{{set}}}")).unwrap_or_default()
}

/// A string literal, which both formats escape as C does.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
