//! Negation normal form with windows, and the laws that take delays out of nested deadlines.

use super::Automaton;
use super::build::Builder;
use crate::{Formula, NodeId, Rational, Window};

#[derive(Clone)]
pub(super) enum Metric {
    /// A node that speaks of one instant.
    Atom(NodeId),
    /// A conjunction if `all`, and otherwise a disjunction.
    Junction {
        all: bool,
        parts: Vec<Metric>,
    },
    Temporal(Box<Temporal>),
}

/// `left U right`, or `left R right`. So `F φ` is `true U φ`, and `G φ` is `false R φ`.
#[derive(Clone)]
pub(super) struct Temporal {
    pub is_until: bool,
    pub window: Option<Window>,
    pub left: Metric,
    pub right: Metric,
}

pub(super) fn constant(value: bool) -> NodeId {
    match value {
        true => Automaton::TRUE,
        false => Automaton::FALSE,
    }
}

fn window(opens: Rational, closes: Rational) -> Option<Window> {
    Some(Window::new(opens, closes).expect("the sum of two windows is one"))
}

impl Temporal {
    fn is_unary(&self) -> bool {
        matches!(self.left, Metric::Atom(node) if node == constant(self.is_until))
    }

    /// Under `G[a,b]`, this is `F[0,c] G[0,d] φ` with `c ≤ d` and `c ≤ b − a`, or all is dual. The
    /// stretches of `φ` then overlap, so the whole is `G[a+c,b+d] φ`.
    fn joins_up(&self, outer: &Option<Window>, gap: &Rational) -> bool {
        let Metric::Temporal(run) = &self.right else {
            return false;
        };
        let is_long = |it: &Window| it.opens().is_zero() && it.closes() >= gap;
        run.is_unary()
            && run.is_until != self.is_until
            && run.window.as_ref().is_some_and(is_long)
            && outer.as_ref().is_none_or(|it| it.width() >= *gap)
    }
}

impl From<Temporal> for Metric {
    fn from(temporal: Temporal) -> Self {
        Self::Temporal(temporal.into())
    }
}

impl Metric {
    /// `formula` if `positive`, and otherwise its negation.
    pub fn new(formula: &Formula, positive: bool, builder: &mut Builder) -> Self {
        let mut convert = |operand: &Formula| Self::new(operand, positive, builder);
        let window = formula.window().cloned();
        match formula {
            Formula::True => Self::Atom(constant(positive)),
            Formula::False => Self::Atom(constant(!positive)),
            Formula::Zone(zone) => Self::Atom(builder.zone(*zone, positive)),
            Formula::Constraint(it) => Self::Atom(builder.constraints([it], positive)),
            Formula::Not(inner) => Self::new(inner, !positive, builder),
            Formula::And(parts) | Formula::Or(parts) => Self::Junction {
                all: matches!(formula, Formula::And(_)) == positive,
                parts: parts.iter().map(convert).collect(),
            },
            Formula::Eventually(inner) | Formula::EventuallyWithin(_, inner) => {
                Self::unary(positive, window, convert(inner))
            }
            Formula::Always(inner) | Formula::AlwaysWithin(_, inner) => {
                Self::unary(!positive, window, convert(inner))
            }
            Formula::Until(left, right) | Formula::UntilWithin(_, left, right) => Temporal {
                is_until: positive,
                window,
                left: convert(left),
                right: convert(right),
            }
            .into(),
        }
    }

    pub fn all(parts: impl Into<Vec<Self>>) -> Self {
        let (all, parts) = (true, parts.into());
        Self::Junction { all, parts }
    }

    fn unary(is_until: bool, window: Option<Window>, right: Self) -> Self {
        let left = Self::Atom(constant(is_until));
        Self::from(Temporal {
            is_until,
            window,
            left,
            right,
        })
    }

    fn map(self, change: impl Fn(Self) -> Self) -> Self {
        match self {
            Self::Atom(_) => self,
            Self::Junction { all, parts } => Self::Junction {
                all,
                parts: parts.into_iter().map(change).collect(),
            },
            Self::Temporal(it) => Self::from(Temporal {
                left: change(it.left),
                right: change(it.right),
                ..*it
            }),
        }
    }

    fn is_temporal(&self) -> bool {
        match self {
            Self::Atom(_) => false,
            Self::Junction { parts, .. } => parts.iter().any(Self::is_temporal),
            Self::Temporal(_) => true,
        }
    }

    /// A weaker formula, in which the left side of each `U` keeps only what it asks of the present.
    pub fn abstracted(self) -> Self {
        match self {
            Self::Temporal(it) if it.is_until => Self::from(Temporal {
                left: it.left.at_once(),
                right: it.right.abstracted(),
                ..*it
            }),
            other => other.map(Self::abstracted),
        }
    }

    fn at_once(self) -> Self {
        let Self::Temporal(it) = self else {
            return self.map(Self::at_once);
        };
        let opens_later = it.window.is_some_and(|it| it.opens().is_positive());
        match (it.is_until, opens_later) {
            (true, false) => Self::Junction {
                all: false,
                parts: vec![it.left.at_once(), it.right.at_once()],
            },
            (true, true) => it.left.at_once(),
            (false, false) => it.right.at_once(),
            (false, true) => Self::Atom(Automaton::TRUE),
        }
    }

    /// An equivalent formula, in which fewer windows under a `G` or an `F` open late.
    pub fn simplified(self) -> Self {
        match self.map(Self::simplified) {
            Self::Temporal(it) if it.is_unary() => Self::apply(it.is_until, it.window, it.right),
            other => other,
        }
    }

    /// `F operand` if `is_until`, and otherwise `G operand`.
    fn apply(is_until: bool, outer: Option<Window>, operand: Self) -> Self {
        let is_punctual = |it: &Window| it.width().is_zero();
        let delayed =
            |delay: &Rational, it| Self::apply(false, window(delay.clone(), delay.clone()), it);
        let inner = match operand {
            _ if outer.as_ref().is_some_and(|it| it.closes().is_zero()) => return operand,
            Self::Junction { all: true, parts } if !is_until && operand.is_temporal() => {
                let each = |part| Self::apply(false, outer.clone(), part);
                return Self::all(Vec::from_iter(parts.into_iter().map(each)));
            }
            Self::Temporal(inner) if inner.is_unary() => inner,
            _ => return Self::unary(is_until, outer, operand),
        };
        let is_alike = inner.is_until == is_until;
        match (outer, inner.window.clone()) {
            (Some(outer), Some(own)) if is_alike || is_punctual(&outer) || is_punctual(&own) => {
                let is_until = if is_punctual(&outer) {
                    inner.is_until
                } else {
                    is_until
                };
                let sum = window(outer.opens() + own.opens(), outer.closes() + own.closes());
                Self::apply(is_until, sum, inner.right)
            }
            (None, Some(own)) if is_alike || is_punctual(&own) => {
                delayed(own.opens(), Self::apply(is_until, None, inner.right))
            }
            (outer, Some(own)) if own.opens().is_positive() => {
                let rest = Self::unary(inner.is_until, window(0.into(), own.width()), inner.right);
                let Some(outer) = outer else {
                    return delayed(own.opens(), Self::apply(is_until, None, rest));
                };
                let later = window(outer.opens() + own.opens(), outer.closes() + own.opens());
                Self::apply(is_until, later, rest)
            }
            (Some(outer), None) if !is_punctual(&outer) => {
                let delay = if is_alike {
                    outer.opens()
                } else {
                    outer.closes()
                };
                delayed(delay, Self::Temporal(inner))
            }
            (outer, Some(gap)) if inner.joins_up(&outer, gap.closes()) => {
                let Self::Temporal(run) = inner.right else {
                    unreachable!("only windows join up")
                };
                let Some((outer, run_window)) = outer.zip(run.window) else {
                    return delayed(gap.closes(), Self::apply(is_until, None, run.right));
                };
                let whole = window(
                    outer.opens() + gap.closes(),
                    outer.closes() + run_window.closes(),
                );
                Self::apply(is_until, whole, run.right)
            }
            (outer, _) => Self::unary(is_until, outer, Self::Temporal(inner)),
        }
    }
}
