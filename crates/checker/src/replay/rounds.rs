//! Quantities that depend on the rounds of the enclosing repeats, and how to settle their signs.

use modecheck_model::Rational;

use super::motion::Block;

index_vec::define_index_type! {
    pub(super) struct SpanId = usize;
    DISABLE_MAX_INDEX_CHECK = true;
}

/// A span that is being laid out for all its rounds at once. Nested repeats make a stack of these.
pub(super) struct Level<'a> {
    pub span: SpanId,
    pub block: &'a Block,
    /// Its rounds are numbered from 0 to this.
    pub last: Rational,
    /// The round whose times are reported.
    pub shown: Rational,
}

/// `base + Σ slope·round`, with a slope for each level from the outermost.
pub(super) struct RoundFunction {
    pub base: Rational,
    pub slopes: Vec<Rational>,
}

/// A change to a span that brings an unknown value nearer to being known. The least is the best.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Remedy {
    /// Cut it before these rounds, to separate the rounds in which the value is known.
    Split(Vec<Rational>),
    /// Look at the steps of its rounds.
    Open,
    /// Cut off its first round and halve the rest, since the rounds of two levels interact.
    Halve,
}

impl RoundFunction {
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
        let terms = (self.slopes.iter().zip(levels)).map(|(slope, level)| slope * &level.shown);
        &self.base + terms.sum::<Rational>()
    }

    /// The span to change, and how, when the sign of this value differs from round to round.
    pub fn remedy(
        &self,
        [low, high]: &[Rational; 2],
        levels: &[Level],
    ) -> Option<(SpanId, Remedy)> {
        let mut moving = self.slopes.iter().zip(levels).filter(|it| !it.0.is_zero());
        let split = moving.clone().find_map(|(slope, level)| {
            // The rounds of this level at which the least and the greatest value pass 0.
            let (least, greatest) = (-(low / slope), -(high / slope));
            let (first, last) = match slope.is_positive() {
                true => (greatest + &level.last, least),
                false => (greatest, least + &level.last),
            };
            let (from, to) = ((&first).min(&last), (&first).max(&last));
            let mut cuts = vec![from.ceil(), to.floor() + Rational::ONE];
            cuts.retain(|cut| cut.is_positive() && *cut <= level.last);
            (!cuts.is_empty()).then_some((level.span, Remedy::Split(cuts)))
        });
        split.or_else(|| Some((moving.next()?.1.span, Remedy::Halve)))
    }
}
