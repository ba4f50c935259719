//! The kinds of instance that a hunt draws from. Each is an *arm*, as of a multi-armed bandit.

use std::collections::BTreeMap;

use modecheck_generators::family;
use modecheck_generators::transform::{Effect, Transform};
use modecheck_model::{OptimalValue, Verdict};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::judge::Ruling;
use crate::problem::{Benchmark, ProblemKind, Reading};

/// A family's small instances, with some keys fixed.
#[derive(Debug)]
pub(super) struct Arm {
    pub family: &'static str,
    /// `KEY=VALUE …`, where a value may be one of `A|B|…`.
    keys: &'static str,
    /// Its share of the draws, before anything is found.
    pub weight: u64,
}

impl Arm {
    pub fn kind(&self) -> ProblemKind {
        match self.family {
            PROGRAMS => ProblemKind::Linear,
            SCRIPTS => ProblemKind::Script,
            _ => ProblemKind::Temporal,
        }
    }
}

const fn arm(weight: u64, family: &'static str, keys: &'static str) -> Arm {
    Arm {
        family,
        keys,
        weight,
    }
}

/// The family whose instances are linear programs and not models.
const PROGRAMS: &str = "linear-program";

const SCRIPTS: &str = "script";

/// The families whose instances have components.
const BUILDINGS: &str = "building";
const PLANTS: &str = "plant";

pub(super) const ARMS: &[Arm] = &[
    arm(10, "random", ""),
    arm(14, "random", "fragment=decided operators=3|4|5|6|7|8"),
    arm(
        6,
        "random",
        "fragment=f-and|f-and-or vars=2|3 operators=5|7|9",
    ),
    arm(8, "random", "fragment=linear vars=2|3 modes=2|3|4|5"),
    arm(6, "random", "fragment=f-g-and vars=2|3 operators=3|4|5|6"),
    // Among many modes, one often pushes against two tight rows.
    arm(2, "random", "fragment=g-and bounded=no modes=8 operators=3"),
    arm(8, "random", "fragment=recurring bounded=no|no|yes"),
    arm(8, "random", "fragment=recurring bounded=no operators=2|3"),
    arm(4, "random", "fragment=escape vars=2|3 modes=1|1|2|3"),
    arm(6, "random", "fragment=decided|f-and deadlines=50|100"),
    arm(
        3,
        "random",
        "fragment=f-and-or deadlines=0|50 minimize=total",
    ),
    arm(
        2,
        "random",
        "fragment=recurring minimize=average|average|peak",
    ),
    arm(3, "random", "fragment=decided minimize=total"),
    arm(
        3,
        "random",
        "fragment=outside operators=2|3|4 deadlines=0|0|50",
    ),
    arm(2, "subset-sum", ""),
    arm(2, "cvp", ""),
    arm(3, "lp", ""),
    arm(2, "heating", ""),
    arm(1, BUILDINGS, ""),
    arm(5, PLANTS, ""),
    arm(3, PLANTS, "guards=1|2|3 components=2|2|3 formula=decided"),
    arm(1, "inhibitor", ""),
    arm(2, "inhibitor", "answer=unsat net=mutex|buffer|counter"),
    arm(1, "maze", ""),
    arm(3, "three-sat", ""),
    arm(3, "job-shop", ""),
    arm(2, "tour", ""),
    arm(2, "timed-tour", ""),
    arm(8, "metric", ""),
    arm(4, "metric", "modes=1 planted=0"),
    arm(16, "metric", "vars=1 modes=1|3|4 responses=1|2|3"),
    arm(2, "near-parallel", ""),
    arm(2, "thin", ""),
    arm(2, "huge-bounds", ""),
    arm(2, "scaled-chain", ""),
    arm(2, "ranged", ""),
    arm(2, "degenerate", ""),
    arm(1, "cycling", ""),
    arm(1, "klee-minty", ""),
    arm(16, PROGRAMS, "numbers=small"),
    arm(2, PROGRAMS, "numbers=small rows=15|25|40 columns=15|25|40"),
    arm(2, PROGRAMS, "numbers=decimal"),
    arm(1, PROGRAMS, "numbers=wide"),
    arm(8, SCRIPTS, "shape=terms logic=lra"),
    arm(14, SCRIPTS, "shape=terms logic=lra size=8|12|16|24"),
    arm(6, SCRIPTS, "shape=terms logic=rdl size=3|6|12|24"),
    arm(10, SCRIPTS, "shape=ite logic=lra|lra|lra|rdl"),
    arm(
        12,
        SCRIPTS,
        "shape=clauses size=3|5|7|9 answer=any|any|any|sat|unsat",
    ),
    arm(
        12,
        SCRIPTS,
        "shape=disjunctions size=2|3|3|4 answer=any|any|any|sat|unsat",
    ),
    arm(5, SCRIPTS, "shape=jobs"),
    arm(5, SCRIPTS, "shape=diamonds"),
];

/// One in this many instances is followed by a transformed copy.
const TWINS: u64 = 4;

/// The arguments of `gen` for one instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Draw {
    /// Its position in [`ARMS`], or the number of arms for a mutation of one of the user's files.
    pub arm: usize,
    pub seed: u64,
    params: BTreeMap<String, String>,
    /// The transformations that make its twins.
    twins: Vec<Transform>,
}

impl Draw {
    /// The instance at `index` of the hunt with this seed, under a weight for each arm.
    pub fn new(hunt_seed: u64, index: u64, weights: &[u64]) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&hunt_seed.to_le_bytes());
        key[8..16].copy_from_slice(&index.to_le_bytes());
        let mut rng = ChaCha8Rng::from_seed(key);
        let mut below = |limit: u64| rng.next_u64() % limit;

        let mut ticket = below(weights.iter().sum());
        let mut arm = 0;
        while let Some(rest) = ticket.checked_sub(weights[arm]) {
            (ticket, arm) = (rest, arm + 1);
        }
        let seed = below(1_000_000_000_000);
        let Some(drawn) = ARMS.get(arm) else {
            let (params, twins) = (BTreeMap::new(), Vec::new());
            return Self {
                arm,
                seed,
                params,
                twins,
            };
        };
        let family = family(drawn.family).expect("a test draws from every arm");
        let mut params = BTreeMap::from_iter(family.small_params(seed));
        for (key, values) in drawn.keys.split(' ').filter_map(|k| k.split_once('=')) {
            let values = Vec::from_iter(values.split('|'));
            params.insert(
                key.into(),
                values[below(values.len() as u64) as usize].into(),
            );
        }
        let transforms = Transform::FOR_PLAIN_MODELS;
        let transform = transforms[below(transforms.len() as u64) as usize];
        let any = (below(TWINS) == 0 && drawn.kind() == ProblemKind::Temporal).then_some(transform);
        // The solver and the checker share the joint modes, so a certificate says nothing of those.
        let listed = matches!(drawn.family, BUILDINGS | PLANTS).then_some(Transform::JointModes);
        Self {
            arm,
            seed,
            params,
            twins: listed.into_iter().chain(any).collect(),
        }
    }

    pub fn benchmark(&self) -> Benchmark {
        let params = Vec::from_iter(self.params.clone());
        let arm = &ARMS[self.arm];
        let reading = Reading {
            optimize: arm.kind() == ProblemKind::Linear,
            ..Reading::default()
        };
        Benchmark::generated(arm.family, params, self.seed, &reading)
    }

    /// One of each group of options or none, for each group with a chance of one in three.
    pub fn options(&self, groups: &[Vec<String>]) -> Vec<String> {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        let pick = |group: &Vec<String>| {
            group
                .get(rng.next_u32() as usize % (3 * group.len()).max(1))
                .cloned()
        };
        groups.iter().filter_map(pick).collect()
    }

    /// Those of its twins whose verdict follows from this instance's.
    pub fn twins(&self, ruling: &Ruling) -> Vec<Twin> {
        let twins = self.twins.iter();
        twins.filter_map(|&it| self.twin(it, ruling)).collect()
    }

    fn twin(&self, transform: Transform, ruling: &Ruling) -> Option<Twin> {
        let expected = transform.effect().carry(ruling.truth)?;
        let keeps_optimum = transform.effect() == Effect::KeepsOptimum;
        let mut draw = self.clone();
        let disguise = draw.params.entry("disguise".into());
        *disguise.and_modify(|list| list.push('+')).or_default() += transform.name();
        Some(Twin {
            draw,
            transform,
            expected,
            optimum: ruling.optimum.clone().filter(|_| keeps_optimum),
        })
    }
}

/// A transformed copy of an instance.
pub(super) struct Twin {
    pub draw: Draw,
    pub transform: Transform,
    pub expected: Verdict,
    pub optimum: Option<OptimalValue>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_family_is_hunted_and_every_arm_generates() {
        for family in modecheck_generators::families() {
            assert!(
                ARMS.iter().any(|arm| arm.family == family.name),
                "{family:?}"
            );
        }
        for (arm, index) in (0..ARMS.len()).flat_map(|arm| (0..20).map(move |i| (arm, i))) {
            let weights = Vec::from_iter((0..ARMS.len()).map(|each| u64::from(each == arm)));
            let draw = Draw::new(1, index, &weights);
            assert_eq!(draw.arm, arm);
            crate::problem::load(&draw.benchmark().source).unwrap();
        }
    }
}
