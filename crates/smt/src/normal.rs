//! Formulas with their negations pushed down to the zones, and their redundant operators removed.

use modecheck_model::{Constraint, Formula, Model, Window};

use crate::Unsupported;

/// An intersection of constraints. With none it is the whole space.
pub type Convex<'a> = Vec<&'a Constraint>;

/// A formula in negation normal form.
pub enum Normal<'a> {
    /// The point is in the set. `true` is inside the whole space.
    Inside(Convex<'a>),
    /// The point is not in the set. `false` is outside the whole space.
    Outside(Convex<'a>),
    All(Vec<Self>),
    Any(Vec<Self>),
    Eventually(Box<Self>),
    Always(Box<Self>),
    /// The left side is the union of these sets.
    Until(Vec<Convex<'a>>, Box<Self>),
    /// `U[a,b]`. `F[a,b]` has the whole space on the left.
    Within(&'a Window, Vec<Convex<'a>>, Box<Self>),
    /// `G[a,b]`
    During(&'a Window, Box<Self>),
}

use Normal::{All, Always, Any, During, Eventually, Inside, Outside, Until, Within};

impl<'a> Normal<'a> {
    /// The normal form of `formula`, or of its negation if not `positive`.
    pub fn new(
        model: &'a Model,
        formula: &'a Formula,
        positive: bool,
    ) -> Result<Self, Unsupported> {
        let convert = |operand| Self::new(model, operand, positive);
        let literal = |set, inside| if inside { Inside(set) } else { Outside(set) };
        Ok(match formula {
            Formula::True => literal(Vec::new(), positive),
            Formula::False => literal(Vec::new(), !positive),
            Formula::Zone(zone) => literal(model.constraints(*zone).collect(), positive),
            Formula::Constraint(constraint) => literal(vec![constraint], positive),
            Formula::Not(inner) => Self::new(model, inner, !positive)?,
            Formula::And(parts) | Formula::Or(parts) => {
                let conjunction = matches!(formula, Formula::And(_)) == positive;
                Self::junction(conjunction, parts.iter().map(convert))?
            }
            Formula::Eventually(inner) if positive => convert(inner)?.eventually(),
            Formula::Always(inner) if !positive => convert(inner)?.eventually(),
            Formula::Eventually(inner) | Formula::Always(inner) => convert(inner)?.always(),
            Formula::EventuallyWithin(window, inner) | Formula::AlwaysWithin(window, inner) => {
                match matches!(formula, Formula::AlwaysWithin(..)) == positive {
                    true => convert(inner)?.during(window),
                    false => Within(window, vec![Vec::new()], Box::new(convert(inner)?)),
                }
            }
            Formula::UntilWithin(window, kept, target) => Self::until_within(
                window,
                Self::new(model, kept, true)?,
                convert(target)?,
                positive,
            )?,
            Formula::Until(kept, target) => {
                Self::until(Self::new(model, kept, true), convert(target)?, positive)?
            }
        })
    }

    /// A flat conjunction or disjunction. `a & b` is one `Inside`, and `!a | !b` one `Outside`.
    fn junction(
        conjunction: bool,
        operands: impl Iterator<Item = Result<Self, Unsupported>>,
    ) -> Result<Self, Unsupported> {
        let mut set = Convex::new();
        let mut parts = Vec::new();
        let mut obstacle = None;
        for operand in operands {
            let flat = match operand {
                Ok(All(inner)) if conjunction => inner,
                Ok(Any(inner)) if !conjunction => inner,
                Ok(other) => vec![other],
                // A later constant may still settle the whole junction.
                Err(unsupported) => {
                    obstacle = obstacle.or(Some(unsupported));
                    continue;
                }
            };
            for part in flat {
                match part {
                    Inside(more) if conjunction => set.extend(more),
                    Outside(more) if !conjunction => set.extend(more),
                    constant if constant.value().is_some() => return Ok(constant),
                    other => parts.push(other),
                }
            }
        }
        if let Some(unsupported) = obstacle {
            return Err(unsupported);
        }
        if parts.is_empty() || !set.is_empty() {
            parts.push(if conjunction {
                Inside(set)
            } else {
                Outside(set)
            });
        }
        Ok(match parts.len() {
            1 => parts.remove(0),
            _ if conjunction => All(parts),
            _ => Any(parts),
        })
    }

    /// `kept U target`. If not `positive`, its negation, and `target` comes negated.
    fn until(
        kept: Result<Self, Unsupported>,
        target: Self,
        positive: bool,
    ) -> Result<Self, Unsupported> {
        if (positive && target.is_eventual()) || (!positive && target.is_universal()) {
            return Ok(target);
        }
        let kept = kept?;
        match kept.value() {
            Some(false) => Ok(target),
            Some(true) if positive => Ok(target.eventually()),
            Some(true) => Ok(target.always()),
            None if positive => Ok(Until(kept.into_union()?, Box::new(target))),
            None => Err(Unsupported::NegatedUntil),
        }
    }

    /// The same for `kept U[a,b] target`.
    fn until_within(
        window: &'a Window,
        kept: Self,
        target: Self,
        positive: bool,
    ) -> Result<Self, Unsupported> {
        match kept.value() {
            Some(false) if window.opens().is_zero() => Ok(target),
            Some(false) if positive => Ok(Outside(Vec::new())),
            Some(false) => Ok(Inside(Vec::new())),
            _ if positive => Ok(Within(window, kept.into_union()?, Box::new(target))),
            Some(true) => Ok(target.during(window)),
            None => Err(Unsupported::NegatedUntil),
        }
    }

    fn during(self, window: &'a Window) -> Self {
        match self.value() {
            Some(_) => self,
            None => During(window, Box::new(self)),
        }
    }

    /// The sets of `a`, `a | b` or `w & (a | b)`. A product of unions could be exponential.
    fn into_union(self) -> Result<Vec<Convex<'a>>, Unsupported> {
        match self {
            Inside(set) => Ok(vec![set]),
            Any(parts) => {
                let unions = parts.into_iter().map(Self::into_union);
                Ok(unions.collect::<Result<Vec<_>, _>>()?.concat())
            }
            All(parts) => match <[Self; 2]>::try_from(parts) {
                Ok([union, Inside(common)]) => {
                    let mut sets = union.into_union()?;
                    sets.iter_mut().for_each(|set| set.extend(&common));
                    Ok(sets)
                }
                _ => Err(Unsupported::LeftOfUntil),
            },
            _ => Err(Unsupported::LeftOfUntil),
        }
    }

    /// `F self`
    pub fn eventually(self) -> Self {
        match self {
            Until(_, target) => target.eventually(),
            same if same.is_eventual() => same,
            other => Eventually(Box::new(other)),
        }
    }

    /// `G self`
    pub fn always(self) -> Self {
        if self.is_universal() {
            self
        } else {
            Always(Box::new(self))
        }
    }

    /// The truth value of `true` or `false`.
    pub fn value(&self) -> Option<bool> {
        match self {
            Inside(set) if set.is_empty() => Some(true),
            Outside(set) if set.is_empty() => Some(false),
            _ => None,
        }
    }

    /// Whether its shape shows that `F self` means the same as `self`.
    pub fn is_eventual(&self) -> bool {
        match self {
            Eventually(_) => true,
            Always(inner) => inner.is_eventual(),
            All(parts) | Any(parts) => parts.iter().all(Self::is_eventual),
            _ => self.value().is_some(),
        }
    }

    /// Whether its shape shows that `G self` means the same as `self`.
    pub fn is_universal(&self) -> bool {
        match self {
            Always(_) => true,
            Eventually(inner) => inner.is_universal(),
            All(parts) | Any(parts) => parts.iter().all(Self::is_universal),
            _ => self.value().is_some(),
        }
    }

    /// The formula and all that lies under it.
    pub fn subformulas(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            match next {
                Inside(_) | Outside(_) => {}
                All(parts) | Any(parts) => pending.extend(parts),
                Eventually(inner) | Always(inner) | Until(_, inner) => pending.push(inner),
                Within(_, _, inner) | During(_, inner) => pending.push(inner),
            }
            Some(next)
        })
    }

    /// Every constraint that the formula mentions.
    pub fn constraints(&self) -> impl Iterator<Item = &'a Constraint> {
        let sets = self.subformulas().flat_map(|formula| match formula {
            Inside(set) | Outside(set) => std::slice::from_ref(set),
            Until(sets, _) | Within(_, sets, _) => sets.as_slice(),
            _ => &[],
        });
        sets.flatten().copied()
    }
}
