//! One query by itself, and the edits that keep it a legal one.

use modecheck_model::Verdict;
use modecheck_model::script::{Constant, Logic, Op, Term, TermId, Terms};

/// The assertions of one `check-sat`.
#[derive(Clone, Debug, Default)]
pub struct Conjunction {
    /// The logic in which it is written, as long as its atoms fit that.
    pub logic: Logic,
    /// Its terms, and perhaps others.
    pub terms: Terms,
    /// What must all be true.
    pub assertions: Vec<TermId>,
    /// Its verdict, where that is known.
    pub expect: Option<Verdict>,
}

impl Conjunction {
    /// The assertions' subterms, each after its arguments.
    pub fn subterms(&self) -> Vec<TermId> {
        self.terms.subterms(&self.assertions)
    }

    /// The subterms that are declared constants.
    pub fn constants(&self) -> Vec<TermId> {
        let mut all = self.subterms();
        all.retain(|&term| matches!(self.terms.get(term), Term::Constant(_)));
        all
    }

    /// A copy in which each term gives way to the one that `replace` gives, if any. That sees the
    /// term and its arguments as they have been rewritten. `None` if the result is not linear.
    pub fn rewritten(
        &self,
        mut replace: impl FnMut(&mut Terms, TermId, &[TermId]) -> Option<TermId>,
    ) -> Option<Self> {
        let mut terms = self.terms.clone();
        let mut new = Vec::from_iter((0..terms.len()).map(TermId::new));
        for term in self.subterms() {
            let arguments = self.terms.arguments(term).iter();
            let arguments = Vec::from_iter(arguments.map(|it| new[it.index()]));
            new[term.index()] = match (replace(&mut terms, term, &arguments), self.terms.get(term))
            {
                (Some(replacement), _) => replacement,
                (None, Term::Apply(op, _)) => terms.apply(op, &arguments).ok()?,
                (None, _) => term,
            };
        }
        Some(Self {
            logic: self.logic,
            terms,
            assertions: self.assertions.iter().map(|it| new[it.index()]).collect(),
            expect: None,
        })
    }

    /// A copy with `new` wherever `old` stands. Both have one sort.
    pub fn with_replaced(&self, old: TermId, new: TermId) -> Option<Self> {
        self.rewritten(|_, term, _| (term == old).then_some(new))
    }

    /// The assertions, with the arguments of each outermost `and` in its place.
    pub fn conjuncts(&self) -> Vec<TermId> {
        let mut is_seen = vec![false; self.terms.len()];
        let (mut all, mut open) = (Vec::new(), self.assertions.clone());
        open.reverse();
        while let Some(term) = open.pop() {
            match self.terms.get(term) {
                _ if std::mem::replace(&mut is_seen[term.index()], true) => {}
                Term::Apply(Op::And, arguments) => open.extend(arguments.iter().rev()),
                _ => all.push(term),
            }
        }
        all
    }

    /// Builds the assertions among other terms. `constant` gives what stands for each constant there.
    pub fn copy_into(
        &self,
        terms: &mut Terms,
        mut constant: impl FnMut(&mut Terms, &Constant) -> TermId,
    ) -> Vec<TermId> {
        let mut new = vec![TermId::new(0); self.terms.len()];
        for term in self.subterms() {
            new[term.index()] = match self.terms.get(term) {
                Term::Bool(value) => terms.boolean(value),
                Term::Number(value) => terms.number(value.clone()),
                Term::Constant(id) => constant(terms, &self.terms.constants()[id]),
                Term::Apply(op, arguments) => {
                    let arguments = Vec::from_iter(arguments.iter().map(|it| new[it.index()]));
                    terms.apply(op, &arguments).expect("it was well formed")
                }
            };
        }
        self.assertions.iter().map(|it| new[it.index()]).collect()
    }

    /// A copy that has no unused terms.
    pub fn compacted(&self) -> Self {
        self.renamed(|constant| constant.name.clone())
    }

    /// The same, with the names for its constants that `name` gives.
    pub fn renamed(&self, mut name: impl FnMut(&Constant) -> String) -> Self {
        let mut terms = Terms::default();
        let assertions = self.copy_into(&mut terms, |terms, it| terms.declare(name(it), it.sort));
        Self {
            terms,
            assertions,
            ..*self
        }
    }

    /// What an edit has left, as every solver takes it. To Z3, `(* (+ 1 2) x)` is not linear.
    pub fn legalised(&self) -> Self {
        let plain_factors = |terms: &mut Terms, term, arguments: &[TermId]| {
            let Term::Apply(op @ (Op::Multiply | Op::Divide), _) = terms.get(term) else {
                return None;
            };
            let plain = |&argument: &TermId| match terms.value(argument).cloned() {
                Some(value) => terms.number(value),
                None => argument,
            };
            let arguments = Vec::from_iter(arguments.iter().map(plain));
            terms.apply(op, &arguments).ok()
        };
        let plain = self.rewritten(plain_factors).expect("no value has changed");
        plain.compacted()
    }
}
