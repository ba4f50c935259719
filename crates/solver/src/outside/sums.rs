//! Finding the sums that an invariant needs at one leaf of a tree of cases.

use modecheck_lp::Contradiction;
use modecheck_model::automaton::{Literal, Unfolding, opposite};
use modecheck_model::certificate::Sum;
use modecheck_model::{HalfSpace, ModeId, Rational, Vector};

use rustc_hash::FxHashMap;

use super::motion::Motion;
use super::region::System;
use super::work::Worked;
use crate::usability::Way;

/// What the checker knows around an instant.
#[derive(Clone)]
pub(super) struct Facts<'a> {
    pub faces: &'a [HalfSpace],
    /// The position of each face, by its normal.
    pub normals: &'a FxHashMap<&'a Vector, usize>,
    pub unfolding: Unfolding<'a>,
    /// The modes that may run just before it, unless it is time 0.
    pub arriving: Option<Vec<ModeId>>,
    pub leaving: Vec<ModeId>,
}

/// The list of a [`Sum`] that a row of an LP belongs to, and its position there.
#[derive(Clone, Copy)]
enum Source {
    Before(usize),
    End(usize),
    At(usize),
    Start(usize),
    After(usize),
    /// A bound on the times of the modes, which the checker supplies.
    Times,
}

struct Labelled<'a> {
    system: System<'a>,
    sources: Vec<Source>,
}

/// Most sums follow from an LP over the instant alone, in which a fact is strict if every possible
/// mode makes it so. The others need the time of each mode on both sides of the instant.
pub(super) struct Prover<'f, 'a> {
    facts: &'f Facts<'a>,
    motion: &'a Motion<'a>,
    small: Labelled<'a>,
    large: Option<Labelled<'a>>,
}

fn sum_of(contradiction: Contradiction, sources: &[Source]) -> Sum {
    let mut lists = [const { Vec::new() }; 5];
    for (row, factor) in contradiction {
        let (list, position) = match sources[row] {
            Source::Before(position) => (0, position),
            Source::End(position) => (1, position),
            Source::At(position) => (2, position),
            Source::Start(position) => (3, position),
            Source::After(position) => (4, position),
            Source::Times => continue,
        };
        lists[list].push((position, factor));
    }
    let content = Rational::content(lists.iter().flatten().map(|it| &it.1));
    (lists.iter_mut().flatten()).for_each(|it| it.1.divide_exactly(&content));
    let [before, end, at, start, after] = lists.map(Vector::from);
    Sum {
        before,
        end,
        at,
        start,
        after,
    }
}

impl<'a> Labelled<'a> {
    fn new(rows: Vec<(HalfSpace, Source)>, motion: &'a Motion) -> Self {
        let (halves, sources): (Vec<_>, _) = rows.into_iter().unzip();
        let system = System::new(&halves, motion.work);
        Self { system, sources }
    }

    fn refute_with(&mut self, more: &[(HalfSpace, Source)]) -> Worked<Option<Sum>> {
        more.iter().for_each(|it| self.system.push(&it.0));
        self.sources.extend(more.iter().map(|it| it.1));
        let sum = self.system.refute()?.map(|it| sum_of(it, &self.sources));
        more.iter().for_each(|_| self.system.pop());
        self.sources.truncate(self.sources.len() - more.len());
        Ok(sum)
    }
}

fn closure(half: &HalfSpace) -> HalfSpace {
    HalfSpace::new(half.row.clone(), false)
}

impl Facts<'_> {
    /// A literal that lies beyond a face, which is what ends most cases and takes no LP.
    pub fn clash(&self, motion: &Motion) -> Option<Sum> {
        let (unfolding, rows) = (&self.unfolding, &motion.automaton.rows);
        let clashes = |(position, literal): (usize, &Literal)| {
            let beyond = &rows[opposite(literal.row)];
            let face = *self.normals.get(&beyond.normal)?;
            (self.faces[face].row.bound < beyond.bound).then(|| [face, position].map(Vector::unit))
        };
        if let Some([end, at]) = unfolding.at.iter().enumerate().find_map(clashes) {
            return Some(Sum {
                end,
                at,
                ..Sum::default()
            });
        }
        let is_kept = |it: &Literal| {
            !rows[it.row]
                .normal
                .support()
                .any(|var| unfolding.resets(var))
        };
        let [end, start] = unfolding
            .after
            .iter()
            .enumerate()
            .filter(|it| is_kept(it.1))
            .find_map(clashes)?;
        Some(Sum {
            end,
            start,
            ..Sum::default()
        })
    }

    /// A fact of the interval, over the variables of the instant.
    fn unreset(&self, half: &HalfSpace) -> HalfSpace {
        let terms = half
            .row
            .normal
            .into_iter()
            .filter(|it| !self.unfolding.resets(it.0));
        HalfSpace::from((
            terms.cloned().collect(),
            half.row.bound.clone(),
            half.strict,
        ))
    }

    fn after(&self, motion: &Motion) -> impl Iterator<Item = HalfSpace> {
        self.unfolding
            .after
            .iter()
            .map(|&it| motion.automaton.half_space(it))
    }

    fn at(&self, motion: &Motion) -> impl Iterator<Item = (HalfSpace, Source)> {
        let literals = self.unfolding.at.iter().enumerate();
        literals.map(|(position, &it)| (motion.automaton.half_space(it), Source::At(position)))
    }

    fn small_row(&self, half: &HalfSpace, position: usize, motion: &Motion) -> (HalfSpace, Source) {
        let mut row = self.unreset(half);
        row.strict = motion.keeps_slack(half, &self.leaving, Way::Forward);
        let source = if row.strict {
            Source::After
        } else {
            Source::Start
        };
        (row, source(position))
    }

    /// The times of the modes are further variables: first those before the instant.
    fn with_times(
        &self,
        mut half: HalfSpace,
        normal: &Vector,
        way: Way,
        motion: &Motion,
    ) -> HalfSpace {
        let times = self.times(way, motion).map(|(mode, var)| match way {
            Way::Forward => (var, motion.rate(normal, mode)),
            Way::Backward => (var, -motion.rate(normal, mode)),
        });
        half.row.normal = half.row.normal.plus(&times.collect());
        half
    }

    fn times(&self, way: Way, motion: &Motion) -> impl Iterator<Item = (ModeId, usize)> {
        let (modes, first) = match way {
            Way::Backward => (
                self.arriving.as_deref().unwrap_or_default(),
                motion.dimension(),
            ),
            Way::Forward => (&self.leaving[..], motion.dimension() + motion.modes.len()),
        };
        modes.iter().map(move |&mode| (mode, first + mode.index()))
    }

    fn large_rows(
        &self,
        half: &HalfSpace,
        position: usize,
        motion: &Motion,
    ) -> [(HalfSpace, Source); 2] {
        let row = self.unreset(half);
        let start = (closure(&row), Source::Start(position));
        [
            start,
            (
                self.with_times(row, &half.row.normal, Way::Forward, motion),
                Source::After(position),
            ),
        ]
    }
}

impl<'f, 'a> Prover<'f, 'a> {
    pub fn new(facts: &'f Facts<'a>, motion: &'a Motion<'a>) -> Self {
        let mut rows = Vec::new();
        for (position, face) in facts.faces.iter().enumerate() {
            let arriving = facts.arriving.as_ref();
            let is_strict = arriving.is_some_and(|it| motion.keeps_slack(face, it, Way::Backward));
            let source = if is_strict {
                Source::Before
            } else {
                Source::End
            };
            rows.push((
                HalfSpace::new(face.row.clone(), is_strict),
                source(position),
            ));
        }
        rows.extend(facts.at(motion));
        let after = facts.after(motion).enumerate();
        rows.extend(after.map(|(position, half)| facts.small_row(&half, position, motion)));
        Self {
            facts,
            motion,
            small: Labelled::new(rows, motion),
            large: None,
        }
    }

    /// Refutes the facts, or that the interval lies `beyond` a face, if the instant alone shows it.
    pub fn quickly(&mut self, beyond: Option<&HalfSpace>) -> Worked<Option<Sum>> {
        let (facts, last) = (self.facts, self.facts.unfolding.after.len());
        let Some(beyond) = beyond else {
            return self.small.refute_with(&[]);
        };
        let face = beyond.negated();
        let rows = &self.motion.automaton.rows;
        let is_face = |it: &Literal| rows[it.row] == face.row && it.strict >= face.strict;
        if let Some(position) = facts.unfolding.after.iter().position(is_face) {
            let after = [position, last]
                .map(|it| (it, Rational::ONE))
                .into_iter()
                .collect();
            return Ok(Some(Sum {
                after,
                ..Sum::default()
            }));
        }
        match self
            .motion
            .automaton
            .is_beyond_at_once(beyond, &facts.leaving)
        {
            true => self
                .small
                .refute_with(&[facts.small_row(beyond, last, self.motion)]),
            false => Ok(None),
        }
    }

    /// The same, if any sum shows it.
    pub fn thoroughly(&mut self, beyond: Option<&HalfSpace>) -> Worked<Option<Sum>> {
        if let Some(sum) = self.quickly(beyond)? {
            return Ok(Some(sum));
        }
        let (facts, motion) = (self.facts, self.motion);
        let large = self.large.get_or_insert_with(|| {
            let mut rows = Vec::from_iter(facts.at(motion));
            for (position, face) in facts.faces.iter().enumerate() {
                rows.push((closure(face), Source::End(position)));
                let before =
                    || facts.with_times(face.clone(), &face.row.normal, Way::Backward, motion);
                rows.extend(
                    facts
                        .arriving
                        .as_ref()
                        .map(|_| (before(), Source::Before(position))),
                );
            }
            let after = facts.after(motion).enumerate();
            rows.extend(
                after.flat_map(|(position, half)| facts.large_rows(&half, position, motion)),
            );
            for way in Way::BOTH
                .into_iter()
                .filter(|&it| it == Way::Forward || facts.arriving.is_some())
            {
                let signs =
                    Vec::from_iter(facts.times(way, motion).map(|it| (it.1, -Rational::ONE)));
                let bound =
                    |terms: Vec<_>, strict| HalfSpace::from((terms.into(), Rational::ZERO, strict));
                rows.extend(
                    signs
                        .iter()
                        .map(|it| (bound(vec![it.clone()], false), Source::Times)),
                );
                rows.push((bound(signs, true), Source::Times));
            }
            Labelled::new(rows, motion)
        });
        let last = facts.unfolding.after.len();
        let more = beyond.iter().flat_map(|it| {
            let is_at_once = motion.automaton.is_beyond_at_once(it, &facts.leaving);
            facts
                .large_rows(it, last, motion)
                .into_iter()
                .skip(usize::from(!is_at_once))
        });
        large.refute_with(&Vec::from_iter(more))
    }

    /// Leaving modes that cannot be first, since they push against a row that has no slack, with the
    /// sum that shows it for each group of them.
    pub fn blocked_modes(&mut self) -> Worked<Vec<(Vec<ModeId>, Sum)>> {
        let (mut left, mut groups) = (self.facts.leaving.clone(), Vec::new());
        for (position, half) in self.facts.after(self.motion).enumerate() {
            let pushes =
                |mode: &mut ModeId| self.motion.rate(&half.row.normal, *mode).is_positive();
            let with_slack = || {
                (
                    HalfSpace::new(self.facts.unreset(&half).row, true),
                    Source::After(position),
                )
            };
            if left.iter_mut().any(pushes)
                && let Some(sum) = self.small.refute_with(&[with_slack()])?
            {
                groups.push((left.extract_if(.., pushes).collect(), sum));
            }
        }
        Ok(groups)
    }
}
