//! From terms to a circuit whose inputs are Boolean constants and inequalities.

use std::mem;

use super::Cnf;
use super::circuit::Circuit;
use super::sum::Sum;
use crate::script::{Op, Sort, Term, TermId, Terms};
use crate::{IndexVec, Inequality, Lit, Normal, Rational, index_vec};

/// A comparison is split into the cases of an `ite` only if those are at most this many.
const MAX_CASES: usize = 32;
const TERMS_PER_POLL: usize = 16;

/// An `ite` of reals. It has a column of its own.
#[derive(Clone)]
struct Conditional {
    condition: Lit,
    branches: [Sum; 2],
    /// How many cases it has, if those of its branches are spelt out too, unless they are too many.
    cases: usize,
    is_shared: bool,
    /// Whether the column is tied to the branches.
    is_defined: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Sign {
    Negative,
    NotPositive,
    Zero,
}

struct Translator<'t> {
    terms: &'t Terms,
    is_late: &'t dyn Fn() -> bool,
    cnf: Cnf,
    circuit: Circuit,
    /// How many more times each term is needed.
    uses: IndexVec<TermId, u32>,
    /// The literal of a Boolean term as a word, and the position in `sums` of a real one.
    results: IndexVec<TermId, u32>,
    sums: Vec<Sum>,
    /// By column, the `ite` that it stands for.
    conditionals: Vec<Option<Box<Conditional>>>,
    /// The columns of those that an inequality mentions, and that are not yet tied down.
    undefined: Vec<usize>,
}

/// The inputs and the circuit of the assertions, and the literals that must be true.
pub(super) fn translate(
    terms: &Terms,
    assertions: &[TermId],
    is_late: &dyn Fn() -> bool,
) -> Option<(Cnf, Circuit, Vec<Lit>)> {
    let mut uses = index_vec![0; terms.len()];
    let order = post_order(terms, assertions, &mut uses);
    let mut it = Translator {
        terms,
        is_late,
        cnf: Cnf::default(),
        circuit: Circuit::new(),
        uses,
        results: index_vec![0; terms.len()],
        sums: Vec::new(),
        conditionals: Vec::new(),
        undefined: Vec::new(),
    };
    for (count, term) in order.into_iter().enumerate() {
        if count.is_multiple_of(TERMS_PER_POLL) && is_late() {
            return None;
        }
        it.results[term] = match terms.sort(term) {
            Sort::Bool => it.boolean(term).to_word(),
            Sort::Real => {
                let mut sum = it.real(term);
                if it.uses[term] > 1 {
                    sum.tidy();
                }
                it.sums.push(sum);
                it.sums.len() as u32 - 1
            }
        };
    }
    let mut required = Vec::from_iter(assertions.iter().map(|&term| it.lit(term)));
    while let Some(column) = it.undefined.pop().filter(|_| !is_late()) {
        it.define(column, &mut required);
    }
    (it.cnf.variables, it.cnf.columns) = (it.circuit.variables(), it.conditionals.len());
    required.iter().for_each(|&lit| it.circuit.count_use(lit));
    (!is_late()).then_some((it.cnf, it.circuit, required))
}

/// The subterms, each after its arguments from left to right. Counts their uses on the way.
fn post_order(terms: &Terms, roots: &[TermId], uses: &mut IndexVec<TermId, u32>) -> Vec<TermId> {
    let mut order = Vec::new();
    let mut path = vec![(None, roots.iter())];
    while let Some((term, arguments)) = path.last_mut() {
        match arguments.next() {
            Some(&next) => {
                uses[next] += 1;
                if uses[next] == 1 && terms.value(next).is_none() {
                    path.push((Some(next), terms.arguments(next).iter()));
                }
            }
            None => {
                order.extend(*term);
                path.pop();
            }
        }
    }
    order
}

impl Translator<'_> {
    fn lit(&self, term: TermId) -> Lit {
        Lit::from_word(self.results[term])
    }

    /// The sum of a real term. Its last user takes it away.
    fn sum(&mut self, term: TermId) -> Sum {
        if let Some(value) = self.terms.value(term) {
            return Sum::number(value.clone());
        }
        self.uses[term] -= 1;
        let sum = &mut self.sums[self.results[term] as usize];
        match self.uses[term] {
            0 => mem::take(sum),
            _ => sum.clone(),
        }
    }

    fn boolean(&mut self, term: TermId) -> Lit {
        let (op, arguments) = match self.terms.get(term) {
            Term::Apply(op, arguments) => (op, arguments),
            Term::Bool(value) => return Lit::TRUE.negated_if(!value),
            Term::Constant(constant) => {
                let var = self.circuit.input();
                self.cnf.booleans.push((constant, var));
                return Lit::new(var, true);
            }
            Term::Number(_) => unreachable!("a number is real"),
        };
        if self.terms.sort(arguments[0]) == Sort::Real {
            return self.comparison(op, arguments);
        }
        if op == Op::Not {
            return !self.lit(arguments[0]);
        }
        let mut inputs = Vec::from_iter(arguments.iter().map(|&it| self.lit(it)));
        let circuit = &mut self.circuit;
        match op {
            Op::And => circuit.and(inputs),
            Op::Or => circuit.or(inputs),
            Op::Implies => {
                let last = inputs.len() - 1;
                inputs[last] = !inputs[last];
                !circuit.and(inputs)
            }
            Op::Xor => (inputs.into_iter()).fold(Lit::FALSE, |a, b| circuit.xor(a, b)),
            Op::Equal => {
                let same = inputs.array_windows().map(|&[a, b]| !circuit.xor(a, b));
                let same = same.collect();
                circuit.and(same)
            }
            Op::Distinct if inputs.len() > 2 => Lit::FALSE,
            Op::Distinct => circuit.xor(inputs[0], inputs[1]),
            Op::Ite => circuit.ite(inputs[0], inputs[1], inputs[2]),
            _ => unreachable!("the other functions take reals"),
        }
    }

    fn comparison(&mut self, op: Op, arguments: &[TermId]) -> Lit {
        if let [left, right] = *arguments {
            let (left, right) = (self.sum(left), self.sum(right));
            return self.compare(op, left, right);
        }
        let sums = Vec::from_iter(arguments.iter().map(|&it| self.sum(it)));
        let mut parts = Vec::new();
        // A long `distinct` makes quadratically many parts. If it is cut short, nothing is returned.
        let is_late = self.is_late;
        for (index, right) in sums.iter().enumerate().skip(1).take_while(|_| !is_late()) {
            let first = if op == Op::Distinct { 0 } else { index - 1 };
            for left in &sums[first..index] {
                parts.push(self.compare(op, left.clone(), right.clone()));
            }
        }
        self.circuit.and(parts)
    }

    fn compare(&mut self, op: Op, left: Sum, right: Sum) -> Lit {
        let (sign, flip) = match op {
            Op::AtMost => (Sign::NotPositive, false),
            Op::Greater => (Sign::NotPositive, true),
            Op::Less => (Sign::Negative, false),
            Op::AtLeast => (Sign::Negative, true),
            _ => (Sign::Zero, op == Op::Distinct),
        };
        self.has_sign(left.minus(right), sign).negated_if(flip)
    }

    fn has_sign(&mut self, mut sum: Sum, sign: Sign) -> Lit {
        if let Some((position, conditional)) = self.to_lift(sum.tidy()) {
            let (condition, branches) = (conditional.condition, conditional.branches.clone());
            let (_, factor) = sum.tidy().remove(position);
            let [then, otherwise] =
                branches.map(|it| self.has_sign(it.scaled(&factor).plus(sum.clone()), sign));
            return self.circuit.ite(condition, then, otherwise);
        }
        let bounds = self.bounds(sum, sign);
        match sign {
            Sign::Zero => self.circuit.and(bounds.into()),
            _ => bounds[0],
        }
    }

    /// The `ite` on whose condition to split, if the sum has just one, which nothing else uses.
    fn to_lift(&self, terms: &[(usize, Rational)]) -> Option<(usize, &Conditional)> {
        let conditionals = terms.iter().map(|it| self.conditionals[it.0].as_deref());
        let mut found = (conditionals.enumerate()).filter_map(|(at, it)| Some((at, it?)));
        let (position, it) = found.next().filter(|_| found.next().is_none())?;
        (!it.is_shared && it.cases <= MAX_CASES).then_some((position, it))
    }

    /// Two literals that together say that the sum has this sign.
    fn bounds(&mut self, mut sum: Sum, sign: Sign) -> [Lit; 2] {
        let terms = mem::take(sum.tidy());
        for (column, _) in &terms {
            if let Some(conditional) = &mut self.conditionals[*column]
                && !mem::replace(&mut conditional.is_defined, true)
            {
                self.undefined.push(*column);
            }
        }
        let (table, is_strict) = (&mut self.cnf.inequalities, sign == Sign::Negative);
        let is_zero = sum.constant.is_zero();
        let upper = table.normal(terms.into(), -sum.constant, is_strict);
        let lower = match &upper {
            _ if sign != Sign::Zero => Normal::Constant(true),
            Normal::Constant(_) => Normal::Constant(is_zero),
            Normal::Is(it, value) => {
                let is_strict = !it.is_strict;
                Normal::Is(
                    Inequality {
                        is_strict,
                        ..it.clone()
                    },
                    !value,
                )
            }
        };
        [upper, lower].map(|it| table.literal(it, || self.circuit.input()))
    }

    /// Requires the column of an `ite` to equal the branch that its condition picks.
    fn define(&mut self, column: usize, required: &mut Vec<Lit>) {
        let conditional = self.conditionals[column].as_deref();
        let it = conditional.expect("the column is that of an ite").clone();
        for (case, branch) in [it.condition, !it.condition].into_iter().zip(it.branches) {
            for bound in self.bounds(branch.minus(Sum::column(column)), Sign::Zero) {
                required.push(self.circuit.or(vec![!case, bound]));
            }
        }
    }

    fn real(&mut self, term: TermId) -> Sum {
        let (op, arguments) = match self.terms.get(term) {
            Term::Apply(op, arguments) => (op, arguments),
            Term::Constant(constant) => {
                self.cnf.reals.push((constant, self.conditionals.len()));
                return self.column(None);
            }
            Term::Bool(_) | Term::Number(_) => unreachable!("a number needs no translation"),
        };
        if op == Op::Ite {
            return self.conditional(term, arguments);
        }
        let (first, rest) = (self.sum(arguments[0]), arguments[1..].iter());
        if op == Op::Subtract && arguments.len() == 1 {
            return first.scaled(&-Rational::ONE);
        }
        rest.fold(first, |left, &next| {
            let right = self.sum(next);
            match op {
                Op::Add => left.plus(right),
                Op::Subtract => left.minus(right),
                Op::Multiply if self.terms.value(next).is_some() => left.scaled(&right.constant),
                Op::Multiply => right.scaled(&left.constant),
                _ => left.scaled(&right.constant.recip()),
            }
        })
    }

    fn conditional(&mut self, term: TermId, arguments: &[TermId]) -> Sum {
        let condition = self.lit(arguments[0]);
        let mut branches = [self.sum(arguments[1]), self.sum(arguments[2])];
        if condition.var() == Lit::TRUE.var() {
            return mem::take(&mut branches[usize::from(condition == Lit::FALSE)]);
        }
        let cases_of = |branch: &mut Sum| {
            let inner = branch.tidy().iter().flat_map(|it| &self.conditionals[it.0]);
            inner.fold(1, |product, it| (product * it.cases).min(MAX_CASES))
        };
        let cases = branches.iter_mut().map(cases_of).sum();
        self.column(Some(Box::new(Conditional {
            condition,
            branches,
            cases,
            is_shared: self.uses[term] > 1,
            is_defined: false,
        })))
    }

    fn column(&mut self, conditional: Option<Box<Conditional>>) -> Sum {
        self.conditionals.push(conditional);
        Sum::column(self.conditionals.len() - 1)
    }
}
