//! Quantities that depend on the rounds of the enclosing repeats, and how to settle their signs.

use modecheck_model::Rational;

use super::program::Block;

/// A run of rounds that is being laid out all at once.
pub(super) struct Level<'a> {
    pub span: usize,
    pub block: &'a Block,
    /// Its rounds are numbered from 0 to this.
    pub last: Rational,
    /// The round whose times are reported.
    pub shown: Rational,
}

/// `base + Σ slope·round`, with a slope for each level from the outermost.
pub(super) struct Affine {
    pub base: Rational,
    pub slopes: Vec<Rational>,
}

/// A change to a span that brings an unknown value nearer to being known. The least is the best.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Remedy {
    /// Cut it before these rounds, which parts off rounds where the value is known.
    Peel(Vec<Rational>),
    /// Look at the steps of its rounds.
    Open,
    /// Cut off its first round and halve the rest, since the rounds of two levels interact.
    Halve,
}

impl Affine {
    /// The least and the greatest value.
    pub fn bounds(&self, levels: &[Level]) -> [Rational; 2] {
        let mut bounds = [self.base.clone(), self.base.clone()];
        for (slope, level) in self.slopes.iter().zip(levels) {
            bounds[usize::from(slope.is_positive())] += slope * &level.last;
        }
        bounds
    }

    /// The value in the rounds that are shown.
    pub fn shown(&self, levels: &[Level]) -> Rational {
        let terms = self.slopes.iter().zip(levels);
        &self.base
            + terms
                .map(|(slope, level)| slope * &level.shown)
                .sum::<Rational>()
    }

    /// The span to change, and how, when a value with these slopes and bounds has no one sign.
    pub fn remedy(&self, [low, high]: &[Rational; 2], levels: &[Level]) -> Option<(usize, Remedy)> {
        let mut moving = self.slopes.iter().zip(levels).filter(|it| !it.0.is_zero());
        let peel = moving.clone().find_map(|(slope, level)| {
            // The rounds of this level at which the least and the greatest value pass 0.
            let (least, greatest) = (-(low / slope), -(high / slope));
            let (first, last) = match slope.is_positive() {
                true => (greatest + &level.last, least),
                false => (greatest, least + &level.last),
            };
            let (from, to) = ((&first).min(&last), (&first).max(&last));
            let mut cuts = vec![from.ceil(), to.floor() + Rational::ONE];
            cuts.retain(|cut| cut.is_positive() && *cut <= level.last);
            (!cuts.is_empty()).then_some((level.span, Remedy::Peel(cuts)))
        });
        peel.or_else(|| Some((moving.next()?.1.span, Remedy::Halve)))
    }
}
