//! Linear arithmetic as a theory: each literal of an inequality is a bound on a variable of a simplex.

mod atoms;
mod engine;

use modecheck_cdcl::{Conflict, Theory};
use modecheck_lp::{Infeasibility, Limit, Lp, LpError, Mended, Session, Side, Tableau, Terms, Var};
use modecheck_model::certificate::StepWriter;
use modecheck_model::{BoolVar, IndexVec, Lit, Rational};
use rustc_hash::FxHashMap;

pub(crate) use atoms::add_atoms;
use engine::{Engine, Solution};

/// How many checks pass between two looks at the clock.
const CHECKS_PER_POLL: u32 = 64;

/// What a literal says: an upper bound if it is positive, and otherwise a lower one.
#[derive(Clone)]
struct Bound {
    var: Var,
    limit: Limit,
}

/// A bound that a literal has tightened.
struct Tightening {
    /// Where the literal is in the trail.
    position: usize,
    lit: Lit,
    before: Option<Lit>,
}

pub(crate) struct Arithmetic<'s> {
    session: &'s Session,
    engine: Engine<'s>,
    /// Whether an LP may take over from a tableau that has grown dense.
    may_relax: bool,
    /// By variable, the sum that it equals, unless it is a column.
    definitions: IndexVec<Var, Option<Terms>>,
    columns: FxHashMap<usize, Var>,
    /// The variable of each form of the table.
    forms: Vec<Var>,
    atom_count: usize,
    /// By literal.
    bounds: Vec<Option<Bound>>,
    /// By variable, the literals of its upper bounds, the tightest first.
    upper_bounds: IndexVec<Var, Vec<Lit>>,
    /// By variable and side, the literal of the bound in force.
    in_force: IndexVec<Var, [Option<Lit>; 2]>,
    tightenings: Vec<Tightening>,
    /// This many of those are known to have a solution, though the engine may have moved off it.
    consistent: usize,
    /// Whether the next check must be exact.
    is_doubtful: bool,
    /// How much of the trail has been read.
    seen: usize,
    conflict: Vec<Lit>,
    /// For each literal of the conflict, its variable and its multiplier.
    ray: Terms,
    checks: u32,
    /// The bounds that some other literals imply. They guide the choice of phases, and no more.
    pub consequences: FxHashMap<Lit, Vec<Lit>>,
}

fn side_of(lit: Lit) -> Side {
    if lit.is_positive() {
        Side::Upper
    } else {
        Side::Lower
    }
}

fn bound_of(bounds: &[Option<Bound>], lit: Lit) -> &Bound {
    (bounds[lit.index()].as_ref()).expect("the literal is a bound")
}

impl<'s> Arithmetic<'s> {
    /// The theory, decided exactly.
    pub fn exact(session: &'s Session) -> Self {
        Self {
            session,
            engine: Engine::Tableau(Tableau::new(session).into()),
            may_relax: false,
            definitions: IndexVec::new(),
            columns: FxHashMap::default(),
            forms: Vec::new(),
            atom_count: 0,
            bounds: Vec::new(),
            upper_bounds: IndexVec::new(),
            in_force: IndexVec::new(),
            tightenings: Vec::new(),
            consistent: 0,
            is_doubtful: false,
            seen: 0,
            conflict: Vec::new(),
            ray: Vec::new(),
            checks: 0,
            consequences: FxHashMap::default(),
        }
    }

    /// A theory that may take strict bounds for closed ones. A trusted back end solves all its LPs.
    pub fn relaxed(session: &'s Session) -> Self {
        let mut theory = Self {
            may_relax: true,
            ..Self::exact(session)
        };
        if !session.backend().is_exact() {
            theory.hand_over_to_lp();
        }
        theory
    }

    fn hand_over_to_lp(&mut self) {
        self.engine = Engine::Lp(Lp::new(self.session).into(), Solution::Stale);
        for definition in &self.definitions {
            self.engine.add_var(definition.as_ref());
        }
        for &lit in self.in_force.iter().flatten().flatten() {
            let Bound { var, limit } = bound_of(&self.bounds, lit);
            self.engine.tighten(*var, side_of(lit), limit);
        }
    }

    fn add_var(&mut self, definition: Option<Terms>) -> Var {
        self.engine.add_var(definition.as_ref());
        self.upper_bounds.push(Vec::new());
        self.in_force.push([None; 2]);
        self.definitions.push(definition)
    }

    /// Whether the last [`Self::point`] is only as good as floating point.
    pub fn is_estimated(&self) -> bool {
        matches!(self.engine, Engine::Lp(_, Solution::Estimated))
            && self.session.backend().is_exact()
    }

    /// After a check that found no conflict, the value of each variable. If floating point had missed
    /// a conflict there is none, and the next check finds it.
    pub fn point(&mut self, exactly: bool) -> Result<Option<IndexVec<Var, Rational>>, LpError> {
        if self.is_infeasible(false, exactly)? {
            (self.consistent, self.is_doubtful) = (0, true);
            return Ok(None);
        }
        Ok(Some(match &mut self.engine {
            Engine::Tableau(tableau) => tableau.point().into(),
            Engine::Lp(lp, _) => self.definitions.indices().map(|it| lp.value(it)).collect(),
        }))
    }

    /// Whether the last solution meets the literal, if that is a bound.
    pub fn meets(&mut self, lit: Lit) -> Option<bool> {
        let Bound { var, limit } = self.bounds.get(lit.index())?.as_ref()?;
        self.engine.meets(*var, side_of(lit), limit)
    }

    fn read(&mut self, trail: &[Lit], is_final: bool) {
        for (position, &lit) in trail.iter().enumerate().skip(self.seen) {
            let Some(Some(Bound { var, limit })) = self.bounds.get(lit.index()) else {
                continue;
            };
            let in_force = &mut self.in_force[*var][side_of(lit) as usize];
            let is_tighter =
                |old| (*limit < bound_of(&self.bounds, old).limit) == lit.is_positive();
            if in_force.is_none_or(is_tighter) {
                let before = in_force.replace(lit);
                self.tightenings.push(Tightening {
                    position,
                    lit,
                    before,
                });
                self.engine.tighten(*var, side_of(lit), limit);
                if is_final && let Engine::Tableau(tableau) = &mut self.engine {
                    tableau.keep_bounds(*var);
                }
            }
        }
        self.seen = trail.len();
    }

    /// Whether the bounds have no solution. If so, fills in the conflict and its ray.
    fn is_infeasible(&mut self, is_proved: bool, exactly: bool) -> Result<bool, LpError> {
        self.conflict.clear();
        match &mut self.engine {
            Engine::Tableau(tableau) => match tableau.solve(self.may_relax)? {
                Mended::Yes => return Ok(false),
                Mended::Never(var) => tableau.ray(var, is_proved, &mut self.ray),
                Mended::TooDense => {
                    log::debug!("the tableau has grown dense; the revised simplex takes over");
                    self.hand_over_to_lp();
                    return self.is_infeasible(is_proved, exactly);
                }
            },
            Engine::Lp(..) if self.definitions.is_empty() => return Ok(false),
            Engine::Lp(lp, solution) => {
                let in_force = self.in_force.iter().flatten().flatten();
                let mut why = engine::solve(lp, solution, exactly)?;
                if why.is_none() && self.consistent < self.tightenings.len() {
                    let bounds = in_force.clone().map(|&lit| bound_of(&self.bounds, lit));
                    why =
                        engine::refute_strict(lp, solution, bounds.map(|it| (it.var, &it.limit)))?;
                }
                self.ray = match why {
                    None => return Ok(false),
                    Some(Infeasibility::Ray(ray)) => ray,
                    Some(Infeasibility::CrossedBounds(var)) => {
                        [1, -1].map(|it| (var, it.into())).into()
                    }
                    Some(Infeasibility::Claimed) => {
                        self.conflict.extend(in_force.map(|&lit| !lit));
                        return Ok(true);
                    }
                };
            }
        }
        for (var, factor) in &mut self.ray {
            let side = if factor.is_positive() {
                Side::Upper
            } else {
                Side::Lower
            };
            (self.conflict).extend(self.in_force[*var][side as usize].map(|lit| !lit));
            if side == Side::Lower {
                factor.negate();
            }
        }
        Ok(true)
    }
}

impl Theory for Arithmetic<'_> {
    type Error = LpError;

    fn check(
        &mut self,
        trail: &[Lit],
        is_final: bool,
        proof: Option<&mut StepWriter>,
    ) -> Result<Option<Conflict<'_>>, LpError> {
        if self.checks.is_multiple_of(CHECKS_PER_POLL) {
            self.session.check_time()?;
        }
        self.checks = self.checks.wrapping_add(1);
        self.read(trail, is_final);
        let exactly = std::mem::take(&mut self.is_doubtful);
        let is_known = self.consistent == self.tightenings.len() && !exactly;
        if is_known || !self.is_infeasible(proof.is_some(), exactly)? {
            self.consistent = self.tightenings.len();
            return Ok(None);
        }
        let multipliers = self.ray.iter().map(|it| &it.1);
        Ok(Some(Conflict {
            clause: &self.conflict,
            id: proof.map_or(0, |proof| proof.farkas(&self.conflict, multipliers)),
        }))
    }

    fn backtrack(&mut self, length: usize) {
        self.seen = self.seen.min(length);
        while let Some(Tightening { lit, before, .. }) =
            self.tightenings.pop_if(|it| it.position >= length)
        {
            let (var, side) = (bound_of(&self.bounds, lit).var, side_of(lit));
            self.in_force[var][side as usize] = before;
            let limit = before.map(|old| &bound_of(&self.bounds, old).limit);
            self.engine.relax(var, side, limit);
        }
        self.consistent = self.consistent.min(self.tightenings.len());
    }

    /// A bound that the last solution meets costs no pivot.
    fn phase(&mut self, var: BoolVar) -> Option<bool> {
        let lit = Lit::new(var, true);
        self.meets(lit).or_else(|| {
            let [if_true, if_false] = [lit, !lit].map(|lit| {
                let bounds = self.consequences.get(&lit)?;
                let mut bounds = bounds
                    .iter()
                    .map(|&it| (side_of(it), bound_of(&self.bounds, it)));
                Some(
                    bounds
                        .all(|(side, it)| self.engine.meets(it.var, side, &it.limit) == Some(true)),
                )
            });
            if_true.filter(|_| if_true != if_false)
        })
    }
}
