//! Searching the relaxation, and splitting its witnesses into joint modes.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use modecheck_lp::Session;
use modecheck_model::certificate::{self, Certificate, Leg, Refutation, Tail, Witness};
use modecheck_model::plan::{Bound, Fact, Plan};
use modecheck_model::plant::{JointMode, JointModes, Relaxation};
use modecheck_model::{Formula, ModeId, ModeVector, Model, Objective, Rational, Row, Vector};
use rustc_hash::FxBuildHasher;

use super::mix::{Mix, mix};
use crate::geometry::Geometry;
use crate::search::{Search, SearchResult};
use crate::{Options, Solved};

/// The relaxation is given up once it has this many cuts.
const MAX_CUTS: usize = 200;

/// Joint modes that leave a face are sought at this many points of a witness, and this many at each.
const MAX_POINTS: usize = 64;
const MAX_OPENERS: usize = 8;

pub(super) enum Relaxed {
    /// With the proof, if it is kept.
    Refuted(Option<Refutation>),
    /// With the witness, if each of its vectors is split. Their times are then over the joint modes.
    Met(Option<Split>),
    /// The back end gives no witness, or the cuts are too many.
    Unsettled,
}

/// A witness of the relaxation, and for each of its vectors the times of the joint modes.
pub(super) struct Split {
    pub witness: Witness,
    pub times: Vec<Vector>,
}

pub(super) struct Relaxer<'a> {
    pub relaxation: Relaxation,
    all: &'a JointModes,
    session: &'a Session,
    cuts: Vec<Row>,
    found: IndexSet<JointMode, FxBuildHasher>,
    /// Those of the tails taken as a whole, and those that leave the faces at the start.
    steady: IndexSet<JointMode, FxBuildHasher>,
    pub nodes: u64,
}

impl<'a> Relaxer<'a> {
    pub fn new(
        model: &Model,
        all: &'a JointModes,
        formula: &Formula,
        objective: Option<&Objective>,
        session: &'a Session,
    ) -> Self {
        Self {
            relaxation: Relaxation::new(model, formula, objective),
            all,
            session,
            cuts: Vec::new(),
            found: IndexSet::default(),
            steady: IndexSet::default(),
            nodes: 0,
        }
    }

    /// Those that the witnesses have been split into.
    pub fn joint_modes(&self) -> Vec<JointMode> {
        self.found.iter().cloned().collect()
    }

    pub fn steady_modes(&self) -> Vec<JointMode> {
        self.steady.iter().cloned().collect()
    }

    pub fn has_room(&self) -> bool {
        self.cuts.len() < MAX_CUTS
    }

    /// The plant's refutation, for one of the relaxation's plan.
    pub fn refutation(&self, proof: Refutation) -> Refutation {
        let cuts = Vec::from_iter(
            self.cuts
                .iter()
                .map(|it| (it.normal.clone(), it.bound.clone())),
        );
        let relaxed = match proof {
            Refutation::Clauses { steps } => certificate::Relaxed::Plan { cuts, steps },
            Refutation::Relaxed {
                relaxed: certificate::Relaxed::Shares { multipliers, .. },
            } => certificate::Relaxed::Shares { cuts, multipliers },
            other => return other,
        };
        Refutation::Relaxed { relaxed }
    }

    pub fn decide(&mut self, options: &Options) -> Solved<Relaxed> {
        if self.relaxation.is_stuck() {
            let relaxed = certificate::Relaxed::Stuck;
            let is_kept = options.certificate && options.backend.is_exact();
            return Ok(Relaxed::Refuted(
                is_kept.then_some(Refutation::Relaxed { relaxed }),
            ));
        }
        while self.has_room() {
            let plan = self.relaxation.plan(Bound::Any);
            let geometry = Geometry::of_plan(&self.relaxation.model, &plan);
            let mut search = Search::new(&plan, &geometry, options, self.session);
            let result = search.run();
            self.nodes += search.nodes();
            let witness = match result? {
                SearchResult::Refuted(proof) => {
                    return Ok(Relaxed::Refuted(proof.map(|it| self.refutation(it))));
                }
                SearchResult::Sat(Some(Certificate::Witness(witness))) => witness,
                _ => break,
            };
            if let Some(split) = self.split(witness, &[])? {
                return Ok(Relaxed::Met(split));
            }
        }
        Ok(Relaxed::Unsettled)
    }

    /// Splits a witness and its limit. `None` if that adds a cut, so that it is a witness no more.
    pub fn split(
        &mut self,
        mut witness: Witness,
        limit: &[ModeVector],
    ) -> Solved<Option<Option<Split>>> {
        let cuts = self.cuts.len();
        let vectors = Vec::from_iter(witness.times_mut().into_iter().map(|it| it.clone()));
        let times = self.split_each(&vectors)?;
        self.split_each(limit)?;
        if self.cuts.len() > cuts {
            return Ok(None);
        }
        self.add_openers(&vectors);
        if let Tail::Loop { legs, .. } = &witness.tail
            && let Some(shares) = self.shares_of(&Leg::total_times(legs).cast())
            && let Mix::Of(round) = mix(self.all, &shares, self.session)?
        {
            self.steady.extend(round.into_iter().map(|it| it.0));
        }
        Ok(Some(times.map(|times| Split { witness, times })))
    }

    /// A spiral has points at which the components are not level, so its vectors may have to be joined.
    fn split_each(&mut self, vectors: &[ModeVector]) -> Solved<Option<Vec<Vector>>> {
        let (mut all, mut joined) = (Vec::new(), Vector::default());
        let tick = self.relaxation.tick();
        for vector in vectors {
            let own = vector
                .into_iter()
                .map(|(mode, time)| (mode.index(), time.clone()));
            joined = joined.plus(&own.filter(|it| it.0 < tick + 2).collect());
            let duration = joined.get(tick) + joined.get(tick + 1);
            if joined.is_zero() {
                all.push(Vector::default());
            } else if let Some(shares) = self.shares_of(&joined) {
                joined = Vector::default();
                match mix(self.all, &shares, self.session)? {
                    Mix::Of(round) => {
                        let numbered =
                            |(joint, share)| (self.found.insert_full(joint).0, share * &duration);
                        all.push(round.into_iter().map(numbered).collect());
                    }
                    Mix::Cut(cut) => {
                        self.relaxation.joint_modes.limit(&cut);
                        self.cuts.push(cut);
                    }
                    Mix::NotFound => {}
                }
            }
        }
        Ok((all.len() == vectors.len()).then_some(all))
    }

    /// The share of each of the plant's modes, if the components are level and the limits are met.
    fn shares_of(&self, times: &Vector) -> Option<Vector> {
        let (tick, limits) = (self.relaxation.tick(), &self.relaxation.joint_modes.limits);
        let duration = Some(times.get(tick) + times.get(tick + 1)).filter(Rational::is_positive)?;
        let own = times.into_iter().filter(|it| it.0 < tick);
        let shares = Vector::from_iter(own.map(|(mode, time)| (*mode, time / &duration)));
        let is_whole = |modes: &Vec<usize>| {
            modes
                .iter()
                .map(|&it| shares.get(it))
                .sum::<Rational>()
                .is_one()
        };
        let is_level = self.all.components.iter().all(is_whole);
        (is_level && limits.iter().all(|it| it.normal.dot(&shares) <= it.bound)).then_some(shares)
    }

    /// On a face a mix can be usable though none of its joint modes is. So adds joint modes that lead
    /// away from the faces that the witness touches, and into them.
    fn add_openers(&mut self, vectors: &[ModeVector]) {
        let Relaxation { model, formula, .. } = &self.relaxation;
        let plan = Plan::new(model, formula);
        let kept = plan.blocks.iter().flatten().filter_map(|fact| match fact {
            Fact::From(_, zone) | Fact::Keep(_, zone) => Some(&plan.zones[*zone]),
            _ => None,
        });
        let kept = BTreeSet::from_iter(kept.flatten().copied());
        let mut point = model.start.to_dense(plan.system(model).vars.len());
        let mut faces = IndexSet::<_, FxBuildHasher>::default();
        for vector in vectors.iter().take(MAX_POINTS) {
            let tight = kept
                .iter()
                .filter(|&&row| plan.rows[row].slack(&point).is_zero());
            faces.insert(Vec::from_iter(tight.copied()));
            let own = vector
                .into_iter()
                .filter(|it| it.0 < ModeId::new(model.modes.len()));
            let own = own.map(|(mode, time)| (mode.index(), time.clone()));
            model
                .effect(&own.collect())
                .add_to(&Rational::ONE, &mut point);
        }
        for (position, face) in faces.into_iter().enumerate() {
            let forward = self
                .relaxation
                .not_pushing(face.iter().map(|&row| &plan.rows[row]));
            let backward = Vec::from_iter(forward.iter().map(Row::opposite));
            for rows in [forward, backward] {
                let openers = openers(self.all, rows);
                self.steady
                    .extend(openers.iter().filter(|_| position == 0).cloned());
                self.found.extend(openers);
            }
        }
    }
}

/// Joint modes that are usable in turn where these rows over the modes are tight, and loosen them.
fn openers(all: &JointModes, mut tight: Vec<Row>) -> Vec<JointMode> {
    let mut openers = Vec::new();
    while !tight.is_empty() && openers.len() < MAX_OPENERS {
        let mut usable = all.clone();
        tight.iter().for_each(|row| usable.limit(row));
        let pushes = Vector::from_iter(tight.iter().flat_map(|row| &row.normal).cloned());
        let Ok(Some((pull, joint))) = usable.heaviest(&-&pushes) else {
            break;
        };
        let running = Vector::from_iter(joint.iter().map(|&mode| (mode, Rational::ONE)));
        tight.retain(|row| pull.is_positive() && row.normal.dot(&running).is_zero());
        openers.push(joint);
    }
    openers
}
