//! The text of `modecheck explain`: how the paper classifies and translates a formula.

use std::fmt;
use std::time::Duration;

use modecheck_budget::Budget;
use modecheck_model::plant::{NotListed, has_guards};
use modecheck_model::print::show_formula;
use modecheck_model::{Formula, Model};

use crate::atoms::{Atoms, zone_of};
use crate::automaton::{Automaton, AutomatonError, flatten};
use crate::bounded::is_bounded;
use crate::decide::{Unsupported, missing_bound};
use crate::fragment::{Complexity, Fragment};
use crate::horn::HornError;
use crate::horn::usage::Usage;
use crate::procedure::Procedure;

/// An automaton with more transitions is not built.
const MAX_TRANSITIONS: usize = 20_000;
/// Nor is one whose number of transitions times its number of atoms is greater than this.
const MAX_GUARD_ATOMS: usize = 20_000_000;
const SHOWN_TRANSITIONS: usize = 100;
const SHOWN_LINEAR_FORMULAS: usize = 20;
/// Telling whether a zone is bounded can be as hard as any linear program.
const TIME_FOR_BOUNDS: Duration = Duration::from_secs(10);

/// A formula's fragment, complexity, zones, flat form, automaton and linear formulas.
///
/// It prints as text. Long lists are cut, with a line that says so.
///
/// ```
/// use modecheck_formats::parse_model;
///
/// let model = parse_model("vars x \n zone a: x = 1 \n check G (a & F a)").unwrap();
/// let explanation = modecheck_paper::explain(&model, &model.checks[0].formula);
/// assert!(explanation.to_string().contains("flat form: G a & G F a"));
/// assert!(explanation.hoa()?.starts_with("HOA: v1"));
/// # Ok::<(), modecheck_paper::AutomatonError>(())
/// ```
pub struct Explanation<'a> {
    model: &'a Model,
    formula: &'a Formula,
    fragment: Fragment,
    /// Each atom, and whether its zone is bounded.
    zones: Vec<(Formula, Result<bool, HornError>)>,
    procedure: Option<Procedure>,
    obstacle: Result<Option<Unsupported>, HornError>,
    automaton: Result<Automaton, AutomatonError>,
    method: Option<String>,
}

/// Explains a formula over the model's zones. It decides nothing, and builds nothing exponential.
pub fn explain<'a>(model: &'a Model, formula: &'a Formula) -> Explanation<'a> {
    explain_within(model, formula, &Budget::default().within(TIME_FOR_BOUNDS))
}

/// Like [`explain`], with this budget for finding out which zones are bounded.
pub fn explain_within<'a>(
    model: &'a Model,
    formula: &'a Formula,
    budget: &Budget,
) -> Explanation<'a> {
    let fragment = Fragment::of(formula);
    let procedure = Procedure::of(formula);
    let atoms = Atoms::of(formula);
    let zones = Vec::from_iter(atoms.list().iter().map(|atom| {
        let bounded = is_bounded(model, &zone_of(model, atom), &mut Usage::new(budget));
        (atom.clone(), bounded)
    }));
    let obstacle = match &procedure {
        _ if has_guards(model) => Ok(Some(Unsupported::Plant(NotListed::Guard))),
        Some(procedure) => missing_bound(model, procedure, &mut Usage::new(budget)),
        None if formula.has_deadline() => Ok(Some(Unsupported::Deadline)),
        None => Ok(Some(Unsupported::Fragment(fragment.clone()))),
    };
    let max_transitions = MAX_TRANSITIONS.min(MAX_GUARD_ATOMS / zones.len().max(1));
    Explanation {
        model,
        formula,
        fragment,
        zones,
        procedure,
        obstacle,
        automaton: Automaton::new(formula, max_transitions),
        method: None,
    }
}

impl Explanation<'_> {
    /// Adds a line that says whether, and how, the caller's own solver decides the formula.
    pub fn with_method(mut self, method: impl Into<String>) -> Self {
        self.method = Some(method.into());
        self
    }

    /// The operators that the formula uses.
    pub fn fragment(&self) -> &Fragment {
        &self.fragment
    }

    /// The whole automaton as a Graphviz graph.
    pub fn dot(&self) -> Result<String, AutomatonError> {
        Ok(self.automaton()?.to_dot(self.model))
    }

    /// The whole automaton in the Hanoi Omega-Automata format.
    pub fn hoa(&self) -> Result<String, AutomatonError> {
        Ok(self.automaton()?.to_hoa(self.model))
    }

    fn automaton(&self) -> Result<&Automaton, AutomatonError> {
        self.automaton.as_ref().map_err(Clone::clone)
    }

    fn show(&self, formula: &Formula) -> String {
        show_formula(self.model, formula)
    }

    fn write_complexity(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bounded = self.fragment.complexity();
        writeln!(f, "fragment: {}", self.fragment)?;
        if self.formula.has_deadline() {
            return writeln!(
                f,
                "complexity: not settled by the paper, which has no deadlines"
            );
        }
        if self.fragment.unbounded_complexity().is_some() {
            return writeln!(f, "complexity: {bounded}, with zones bounded or not");
        }
        let hardness = match bounded {
            Complexity::NpComplete => "NP-hard",
            _ => "P-hard",
        };
        writeln!(
            f,
            "complexity: {bounded} with bounded zones; \
             with unbounded ones the paper shows only that it is {hardness}"
        )
    }

    fn write_zones(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let none = if self.zones.is_empty() { " none" } else { "" };
        writeln!(f, "zones:{none}")?;
        for (atom, bounded) in &self.zones {
            let name = self.show(atom);
            match bounded {
                Ok(true) => writeln!(f, "  {name}: bounded")?,
                Ok(false) => writeln!(f, "  {name}: unbounded")?,
                Err(cause) => writeln!(f, "  {name}: not settled, since {cause}")?,
            }
        }
        Ok(())
    }

    fn write_methods(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(method) = &self.method {
            writeln!(f, "method: {method}")?;
        }
        let how = match (&self.obstacle, &self.procedure) {
            (Ok(Some(reason)), _) => format!("unsupported: {reason}"),
            (Err(cause), _) => format!("depends on a bound that is not settled, since {cause}"),
            (_, Some(Procedure::Static)) => "decides it at the start point".to_owned(),
            (_, Some(Procedure::Linear(_))) => {
                "decides it by semi-bounded linear formulas".to_owned()
            }
            _ => "decides it by the closed form for a negated zone".to_owned(),
        };
        writeln!(f, "paper back end: {how}")
    }

    fn write_automaton(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match flatten(self.formula) {
            Ok((flat, atoms)) => writeln!(f, "flat form: {}", self.show(&flat.to_formula(&atoms)))?,
            Err(_) => writeln!(f, "flat form: none, as it is defined for {{F, G, &}} only")?,
        }
        let automaton = match &self.automaton {
            Ok(automaton) => automaton,
            Err(cause) => return writeln!(f, "automaton: not built, since {cause}"),
        };
        let transitions = automaton.transitions();
        let (states, count) = (automaton.state_count(), transitions.len());
        writeln!(f, "automaton: states {states}, transitions {count}")?;
        let shown = &transitions[..count.min(SHOWN_TRANSITIONS)];
        for leaving in shown.chunk_by(|a, b| a.from == b.from) {
            let state = leaving[0].from;
            writeln!(f, "  state {state}: {}", self.show(&automaton.state(state)))?;
            for transition in leaving {
                let guard = automaton.show_guard(self.model, &transition.guard);
                writeln!(f, "    to {} on {guard}", transition.to)?;
            }
        }
        if count > shown.len() {
            writeln!(f, "  ... cut after {SHOWN_TRANSITIONS} transitions")?;
        }
        let last = automaton.final_state();
        writeln!(
            f,
            "  a run starts in state 0, and accepts if it ends in state {last}"
        )?;
        for goal in automaton.goals() {
            let goal = automaton.show_guard(self.model, goal);
            writeln!(f, "    and reads {goal} infinitely often")?;
        }
        Ok(())
    }

    fn write_linear_formulas(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Procedure::Linear(union)) = &self.procedure else {
            return writeln!(f, "linear formulas: none");
        };
        writeln!(f, "linear formulas:")?;
        let mut formulas = union.linear_formulas();
        for linear in formulas.by_ref().take(SHOWN_LINEAR_FORMULAS) {
            writeln!(f, "  {}", self.show(&linear.to_formula(&union.atoms)))?;
        }
        if formulas.next().is_some() {
            writeln!(f, "  ... cut after {SHOWN_LINEAR_FORMULAS} linear formulas")?;
        }
        Ok(())
    }
}

impl fmt::Display for Explanation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "formula: {}", self.show(self.formula))?;
        self.write_complexity(f)?;
        self.write_zones(f)?;
        self.write_methods(f)?;
        self.write_automaton(f)?;
        self.write_linear_formulas(f)
    }
}
