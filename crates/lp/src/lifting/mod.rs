//! The exact solution of a basis whose numbers may be long.
//!
//! A rational LU spends its time on gcds of entries that are far longer than those of the matrix.
//! Here the basis is cut into [triangular] blocks, and each is solved by [lifting](dixon) from an LU
//! modulo a prime.

mod block;
mod dixon;
mod radix;
mod reconstruct;
mod residue;
mod system;
#[cfg(test)]
mod tests;
mod triangular;

use std::mem;

use index_vec::{IndexVec, index_vec};
use modecheck_rational::{Fraction, FractionSum, Rational};
use modecheck_simplex::BasisStatus;
use modecheck_sparse::{Elimination, Lists, NONE};

use crate::sparse_lp::SparseLp;
use crate::{Bounds, LpError, Session, Terms, Var};
use block::Block;

/// A value for each variable.
pub(crate) type Point = IndexVec<Var, Fraction>;

pub(crate) struct LiftedBasis<'a> {
    problem: &'a SparseLp<Rational>,
    session: &'a Session,
    statuses: &'a [BasisStatus],
    /// The basic variables.
    vars: Vec<Var>,
    /// The equations of each block, and the places in `vars` of its unknowns.
    members: Lists<(u32, u32)>,
    /// The blocks that have several equations, in order.
    blocks: Vec<Block>,
}

impl<'a> LiftedBasis<'a> {
    /// `None` if the statuses are no basis of the problem, or by rare chance, none modulo the prime.
    pub fn new(
        problem: &'a SparseLp<Rational>,
        statuses: &'a [BasisStatus],
        session: &'a Session,
    ) -> Result<Option<Self>, LpError> {
        let is_basic = |var: &Var| statuses[var.index()] == BasisStatus::Basic;
        let vars = Vec::from_iter(problem.bounds.indices().filter(is_basic));
        let is_placed = |(bounds, status): (&Bounds, &BasisStatus)| match status {
            BasisStatus::AtLower => bounds.lower.is_some(),
            BasisStatus::AtUpper => bounds.upper.is_some(),
            BasisStatus::Basic | BasisStatus::Free => true,
        };
        if vars.len() != problem.equations.len()
            || !problem.bounds.iter().zip(statuses).all(is_placed)
        {
            return Ok(None);
        }
        let (mut rows, mut columns, mut lengths) =
            (Lists::default(), Lists::default(), vec![0; vars.len()]);
        for &var in &vars {
            let equations = problem.columns[var].iter().map(|entry| entry.0 as u32);
            columns.add(equations.inspect(|&equation| lengths[equation as usize] += 1));
        }
        rows.reset(lengths);
        for (place, equations) in columns.iter().enumerate() {
            (equations.iter()).for_each(|&equation| rows.push(equation as usize, place as u32));
        }
        let Some(members) = triangular::blocks(&rows, &columns) else {
            return Ok(None);
        };
        let (mut blocks, mut elimination) = (Vec::new(), Elimination::default());
        let (mut number_of, mut matrix) = (index_vec![NONE; statuses.len()], Lists::default());
        for members in members.iter().filter(|members| members.len() > 1) {
            let unknowns = members.iter().map(|member| vars[member.1 as usize]);
            (unknowns.clone().zip(0..)).for_each(|(var, number)| number_of[var] = number);
            matrix.clear();
            for &(equation, _) in members {
                let terms = problem.equations[equation as usize].iter();
                let terms = terms.filter(|term| number_of[term.0] != NONE);
                matrix.add(terms.map(|(var, value)| (number_of[*var], value.clone())));
            }
            unknowns.for_each(|var| number_of[var] = NONE);
            match Block::new(&matrix, &mut elimination, session)? {
                Some(block) => blocks.push(block),
                None => return Ok(None),
            }
        }
        Ok(Some(Self {
            problem,
            session,
            statuses,
            vars,
            members,
            blocks,
        }))
    }

    /// The basic solution.
    pub fn point(&self) -> Result<Point, LpError> {
        let bounds = self.problem.bounds.iter().zip(self.statuses);
        let values = bounds.map(|(bounds, status)| match status {
            BasisStatus::AtLower => bounds.lower.clone(),
            BasisStatus::AtUpper => bounds.upper.clone(),
            BasisStatus::Basic | BasisStatus::Free => None,
        });
        self.complete(values.map(|it| it.unwrap_or_default().into()).collect())
    }

    /// How fast each variable rises with a non-basic one.
    pub fn edge(&self, var: Var) -> Result<Point, LpError> {
        let mut rates = index_vec![Fraction::ZERO; self.statuses.len()];
        rates[var] = Rational::ONE.into();
        self.complete(rates)
    }

    /// Fills in the basic variables, which are 0 so far.
    fn complete(&self, mut values: Point) -> Result<Point, LpError> {
        let (mut blocks, mut sides) = (self.blocks.iter(), Vec::new());
        for members in self.members.iter() {
            let sums = members.iter().map(|&(equation, _)| {
                let terms = self.problem.equations[equation as usize].iter();
                -Fraction::dot(terms.map(|(var, factor)| (factor, &values[*var])))
            });
            sides.extend(sums);
            self.solve_block(members, &mut sides, &mut blocks, false)?;
            for (value, member) in sides.drain(..).zip(members) {
                values[self.vars[member.1 as usize]] = value;
            }
        }
        Ok(values)
    }

    /// The objective in terms of the non-basic variables. Its terms are sorted and distinct.
    pub fn reduced(&self, objective: &[(Var, Rational)]) -> Result<Terms<Fraction>, LpError> {
        let mut costs = index_vec![Fraction::ZERO; self.statuses.len()];
        for (var, cost) in objective {
            costs[*var] = cost.clone().into();
        }
        // The objective plus these multiples of the equations has no basic variable.
        let mut multipliers = vec![Fraction::ZERO; self.vars.len()];
        let coefficient = |var: Var, multipliers: &[Fraction]| {
            let mut sum = FractionSum::default();
            sum.add_product(&Rational::ONE, &costs[var]);
            for (equation, factor) in &self.problem.columns[var] {
                sum.add_product(factor, &multipliers[*equation]);
            }
            sum.total()
        };
        let (mut blocks, mut sides) = (self.blocks.iter().rev(), Vec::new());
        for members in (0..self.members.count())
            .rev()
            .map(|at| self.members.get(at))
        {
            let sums = members
                .iter()
                .map(|it| -coefficient(self.vars[it.1 as usize], &multipliers));
            sides.extend(sums);
            self.solve_block(members, &mut sides, &mut blocks, true)?;
            for (value, member) in sides.drain(..).zip(members) {
                multipliers[member.0 as usize] = value;
            }
        }
        let mut reduced = Vec::new();
        for (var, status) in self.problem.bounds.indices().zip(self.statuses) {
            if *status != BasisStatus::Basic {
                let value = coefficient(var, &multipliers);
                self.session
                    .check_time_after(value.bits().1 as usize / 64)?;
                reduced.extend((!value.is_zero()).then_some((var, value)));
            }
        }
        Ok(reduced)
    }

    /// The form `var − (var in terms of the non-basic variables)`, or its negation. It is a Farkas
    /// ray if they cannot bring a variable back that is too high, or `too_low`.
    pub fn ray(&self, var: Var, too_low: bool) -> Result<Terms<Fraction>, LpError> {
        let sign = Rational::from(if too_low { 1 } else { -1 });
        let mut ray = self.reduced(&[(var, sign.clone())])?;
        ray.push((var, (-sign).into()));
        Ok(ray)
    }

    /// Replaces a block's sides by its solution.
    fn solve_block<'b>(
        &self,
        members: &[(u32, u32)],
        sides: &mut Vec<Fraction>,
        blocks: &mut impl Iterator<Item = &'b Block>,
        is_transposed: bool,
    ) -> Result<(), LpError> {
        match (members, &mut sides[..]) {
            (_, [side]) if side.is_zero() => Ok(()),
            (&[(equation, place)], [side]) => {
                let column = &self.problem.columns[self.vars[place as usize]];
                let pivot = &column[column.partition_point(|entry| entry.0 < equation as usize)].1;
                *side = mem::take(side).times(&pivot.recip());
                self.session.check_time_after(side.bits().1 as usize / 64)
            }
            _ => {
                let block = blocks.next().expect("each larger block is factorised");
                *sides = block.solve(mem::take(sides), is_transposed, self.session)?;
                Ok(())
            }
        }
    }
}
