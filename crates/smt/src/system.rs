//! The modes as linear maps on symbolic points.

use modecheck_model::{Constraint, Model, Rational, Relation, Vector};

use crate::normal::Normal;
use crate::script::Script;
use crate::term::{Linear, Prop};

/// A term for each variable, and then for the time if the formula has a deadline.
pub type Point = Vec<Linear>;

/// A model, restricted to the variables that one formula mentions.
pub struct System {
    /// The point at time 0.
    pub origin: Vec<Rational>,
    pub modes: usize,
    /// For each variable, its rate in each mode. They are all 0 if the formula ignores it.
    rates: Vec<Vector>,
}

impl System {
    pub fn new(model: &Model, formula: &Normal) -> Self {
        let mut observed = vec![false; model.vars.len()];
        for var in formula.constraints().flat_map(|it| it.terms.support()) {
            observed[var] = true;
        }
        let mut rates = vec![Vec::new(); model.vars.len()];
        for (index, mode) in model.modes.iter().enumerate() {
            for (var, rate) in mode.rates.into_iter().filter(|(var, _)| observed[*var]) {
                rates[*var].push((index, rate.clone()));
            }
        }
        let is_deadline = |part: &Normal| matches!(part, Normal::Within(..) | Normal::During(..));
        if formula.subformulas().any(is_deadline) {
            rates.push(
                (0..model.modes.len())
                    .map(|mode| (mode, Rational::ONE))
                    .collect(),
            );
        }
        Self {
            origin: model.start.to_dense(rates.len()),
            modes: model.modes.len(),
            rates: rates.into_iter().map(Vector::from).collect(),
        }
    }

    /// The point at time 0, as terms.
    pub fn start(&self) -> Point {
        self.origin.iter().cloned().map(Linear::from).collect()
    }

    /// Declares a time for each mode.
    pub fn times(&self, script: &mut Script) -> Vec<Linear> {
        script.non_negative("t", self.modes)
    }

    /// Declares a time for each mode, and asserts that they add up to 1.
    pub fn direction(&self, script: &mut Script) -> Vec<Linear> {
        let times = self.times(script);
        script.assert(Linear::sum(&times).equals(&Rational::ONE.into()));
        times
    }

    /// The point `from + M · times`.
    pub fn advance(&self, script: &mut Script, from: &[Linear], times: &[Linear]) -> Point {
        let name = script.fresh("x");
        let coordinate = |(var, from): (usize, &Linear)| {
            let value = dot(&self.rates[var], times).plus(&Rational::ONE, from);
            if !value.is_compound() {
                return value;
            }
            let symbol = script.real(format!("{name}_{var}"));
            script.assert(symbol.equals(&value));
            symbol
        };
        from.iter().enumerate().map(coordinate).collect()
    }

    /// How fast each mode raises `normal · x`.
    pub fn slopes(&self, normal: &Vector) -> Vector {
        let products = normal.into_iter().flat_map(|(var, coefficient)| {
            let rates = self.rates[*var].into_iter();
            rates.map(move |(mode, rate)| (*mode, coefficient * rate))
        });
        products.collect()
    }
}

pub fn dot(coefficients: &Vector, terms: &[Linear]) -> Linear {
    let add = |sum: Linear, (index, factor): &(usize, Rational)| sum.plus(factor, &terms[*index]);
    coefficients.into_iter().fold(Linear::ZERO, add)
}

/// The point meets every constraint.
pub fn inside(set: &[&Constraint], point: &[Linear]) -> Prop {
    Prop::all(set.iter().map(|constraint| {
        let value = dot(&constraint.terms, point);
        let bound = Linear::from(constraint.bound.clone());
        match constraint.relation {
            Relation::AtMost => value.at_most(&bound),
            Relation::AtLeast => bound.at_most(&value),
            Relation::Equal => value.equals(&bound),
        }
    }))
}
