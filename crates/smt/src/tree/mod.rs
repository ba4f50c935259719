//! A formula as a tree of waypoints. The SMT solver chooses the side of each disjunction, so every
//! requirement has a guard: a Boolean term that says whether it is in force.

mod deadlines;
mod sharing;

use index_vec::IndexVec;
use modecheck_model::Rational;

use crate::Unsupported;
use crate::normal::Convex;
use crate::normal::Normal::{
    self, All, Always, Any, During, Eventually, Inside, Outside, Until, Within,
};
use crate::script::Script;
use crate::system::{System, inside};
use crate::term::Prop;
use sharing::Children;

index_vec::define_index_type! {
    /// A waypoint of a [`Tree`]. The start is 0.
    pub struct WaypointId = usize;
    DISPLAY_FORMAT = "{}";
}

/// A set that counts only when its guard holds.
pub struct Guarded<'a> {
    pub guard: Prop,
    pub set: &'a Convex<'a>,
}

/// The start, or the instant that a witness picks for an `F` or a `U`.
pub struct Waypoint<'a> {
    /// The start is its own parent.
    pub parent: WaypointId,
    /// For each subformula that picks it: its guard, and whether it lets time pass since the parent.
    uses: Vec<(Prop, Prop)>,
    /// What holds from its parent to it.
    pub kept: Vec<Guarded<'a>>,
    /// What holds at it.
    pub inside: Vec<Guarded<'a>>,
    /// What fails at it.
    pub outside: Vec<Guarded<'a>>,
    /// What holds from it on.
    pub lasting: Vec<Guarded<'a>>,
}

impl Waypoint<'_> {
    fn after(parent: WaypointId) -> Self {
        Self {
            parent,
            uses: Vec::new(),
            kept: Vec::new(),
            inside: Vec::new(),
            outside: Vec::new(),
            lasting: Vec::new(),
        }
    }

    /// If this is false, no time passes between its parent and it.
    pub fn moves(&self) -> Prop {
        let wanted = Prop::any(self.uses.iter().map(|(_, moves)| moves.clone()));
        // A `U` that holds at once keeps a shared waypoint still, whatever the other sides want.
        let is_shared = self.uses.len() > 1;
        let vetoes = self
            .uses
            .iter()
            .filter(|(guard, moves)| is_shared && guard != moves);
        let allowed = vetoes.map(|(guard, moves)| guard.implies(moves.clone()));
        Prop::all(allowed.chain([wanted]))
    }
}

/// Bounds on the time from one waypoint to another, which count only when the guard holds.
pub struct Delay {
    pub guard: Prop,
    pub from: WaypointId,
    pub to: WaypointId,
    pub least: Rational,
    pub most: Rational,
}

/// All that a formula asks of a schedule.
#[derive(Default)]
pub struct Tree<'a> {
    /// From the start on, each after its parent.
    pub waypoints: IndexVec<WaypointId, Waypoint<'a>>,
    /// The deadlines.
    pub delays: Vec<Delay>,
    /// What holds from some time on.
    pub settled: Vec<Guarded<'a>>,
    /// The sets to visit again and again, each an intersection.
    pub goals: Vec<Vec<Guarded<'a>>>,
    /// Whether a union was cut off at a depth.
    pub unrolled: bool,
}

impl<'a> Tree<'a> {
    /// The requirements of `formula`, which are all switched off where `guard` is false.
    pub fn new(
        script: &mut Script,
        system: &System,
        formula: &'a Normal<'a>,
        guard: &Prop,
        depth: Option<usize>,
    ) -> Result<Self, Unsupported> {
        let mut builder = TreeBuilder {
            script,
            system,
            depth,
            tree: Self::default(),
            children: IndexVec::new(),
            goals_taken: 0,
            open_disjunctions: 0,
        };
        let start = builder.new_waypoint(WaypointId::new(0));
        builder.holds_at(start, guard, formula)?;
        Ok(builder.tree)
    }

    /// Whether anything is asked of the time after the last waypoint.
    pub fn has_tail(&self) -> bool {
        !(self.settled.is_empty() && self.goals.is_empty() && self.lasting().next().is_none())
    }

    /// What holds from the last waypoint on.
    pub fn lasting(&self) -> impl Iterator<Item = &Guarded<'a>> {
        self.waypoints.iter().flat_map(|it| &it.lasting)
    }
}

struct TreeBuilder<'s, 'a> {
    script: &'s mut Script,
    system: &'s System,
    depth: Option<usize>,
    tree: Tree<'a>,
    children: IndexVec<WaypointId, Children>,
    goals_taken: usize,
    /// How many disjunctions the current subformula lies in.
    open_disjunctions: usize,
}

type Built = Result<(), Unsupported>;

fn guarded<'a>(guard: &Prop, set: &'a Convex<'a>) -> Option<Guarded<'a>> {
    let guard = guard.clone();
    (!set.is_empty()).then_some(Guarded { guard, set })
}

impl<'a> TreeBuilder<'_, 'a> {
    /// `formula` holds at the waypoint `here`.
    fn holds_at(&mut self, here: WaypointId, guard: &Prop, formula: &'a Normal<'a>) -> Built {
        match formula {
            Inside(set) => self.tree.waypoints[here].inside.extend(guarded(guard, set)),
            Outside(set) => {
                let guard = guard.clone();
                self.tree.waypoints[here]
                    .outside
                    .push(Guarded { guard, set });
            }
            All(_) | Any(_) => self.operands(Some(here), guard, formula, |this, guard, part| {
                this.holds_at(here, guard, part)
            })?,
            Always(inner) => self.holds_from(Some(here), guard, inner)?,
            Eventually(inner) if inner.is_universal() => self.holds_from(None, guard, inner)?,
            Eventually(target) => {
                let there = self.waypoint(here, guard, guard, None);
                self.holds_at(there, guard, target)?;
            }
            During(window, inner) => {
                let delays = (window.opens().clone(), window.closes().clone());
                self.holds_during(here, guard, delays, inner)?;
            }
            Until(sets, target) | Within(_, sets, target) => {
                let there = match sets.as_slice() {
                    [set] => self.leg_inside(here, guard, set),
                    union => self.unroll(here, guard, union)?,
                };
                if let Within(window, ..) = formula {
                    self.delay(guard, (here, there), window.opens(), window.closes());
                }
                self.holds_at(there, guard, target)?;
            }
        }
        Ok(())
    }

    /// The waypoint at which the target of `set U …` holds. It is at the end of a leg inside `set`,
    /// or at the instant of `from`, which then need not be in `set`.
    fn leg_inside(&mut self, from: WaypointId, guard: &Prop, set: &'a Convex<'a>) -> WaypointId {
        let moves = if from > 0 {
            self.script.boolean("moves")
        } else if inside(set, &self.system.start()) == Prop::True {
            guard.clone()
        } else {
            return from;
        };
        self.waypoint(from, guard, &moves, guarded(&moves, set))
    }

    /// The end of up to `depth` legs, each inside one set of `union`.
    fn unroll(
        &mut self,
        from: WaypointId,
        guard: &Prop,
        union: &'a [Convex<'a>],
    ) -> Result<WaypointId, Unsupported> {
        let depth = self.depth.ok_or(Unsupported::UnionWithoutDepth)?;
        self.tree.unrolled = true;
        let (mut here, mut moved) = (from, guard.clone());
        let mut previous = Vec::new();
        for _ in 0..depth {
            let moves = self.script.boolean("moves");
            let chosen = self.script.choice(&moves, union.len());
            // Symmetry breaking: unused legs come last, and consecutive legs are in different sets.
            self.script.require(&moves, moved);
            for (now, before) in chosen.iter().zip(&previous) {
                self.script.require(now, !before);
            }
            let kept = chosen.iter().zip(union);
            let kept = kept.filter_map(|(guard, set)| guarded(guard, set));
            here = self.waypoint(here, guard, &moves, kept);
            (moved, previous) = (moves, chosen);
        }
        Ok(here)
    }

    /// `G formula` holds at the waypoint `from`. With `None`, it holds at some time.
    fn holds_from(
        &mut self,
        from: Option<WaypointId>,
        guard: &Prop,
        formula: &'a Normal<'a>,
    ) -> Built {
        match formula {
            Inside(set) => match from {
                Some(from) => self.tree.waypoints[from]
                    .lasting
                    .extend(guarded(guard, set)),
                None => self.tree.settled.extend(guarded(guard, set)),
            },
            Always(inner) => self.holds_from(from, guard, inner)?,
            eventual if eventual.is_eventual() => self.goal(guard, eventual)?,
            Any(_) if !formula.is_universal() => return Err(Unsupported::DisjunctionUnderAlways),
            All(_) | Any(_) => self.operands(from, guard, formula, |this, guard, part| {
                this.holds_from(from, guard, part)
            })?,
            Outside(_) => return Err(Unsupported::NegationUnderAlways),
            During(window, inner) => {
                let opening =
                    from.map(|from| self.after(from, guard, window.opens(), window.opens()));
                self.holds_from(opening, guard, inner)?;
            }
            Within(..) => return Err(Unsupported::Deadline),
            Eventually(_) | Until(..) => return Err(Unsupported::UntilUnderAlways),
        }
        Ok(())
    }

    /// `G F formula`
    fn goal(&mut self, guard: &Prop, formula: &'a Normal<'a>) -> Built {
        let mut goal = Vec::new();
        self.recurs(&mut goal, guard, formula)?;
        if !goal.is_empty() {
            self.add_goal(goal);
        }
        Ok(())
    }

    /// `formula` holds at infinitely many visits to `goal`. For a disjunction, one of its sides then
    /// holds at infinitely many.
    fn recurs(
        &mut self,
        goal: &mut Vec<Guarded<'a>>,
        guard: &Prop,
        formula: &'a Normal<'a>,
    ) -> Built {
        match formula {
            Inside(set) => goal.extend(guarded(guard, set)),
            Outside(set) if set.is_empty() => self.script.assert(!guard),
            All(_) | Any(_) => self.operands(None, guard, formula, |this, guard, part| {
                this.recurs(goal, guard, part)
            })?,
            Eventually(inner) => self.goal(guard, inner)?,
            Always(inner) => self.holds_from(None, guard, inner)?,
            Outside(_) => return Err(Unsupported::NegationUnderAlways),
            Until(..) => return Err(Unsupported::UntilUnderAlways),
            Within(..) | During(..) => return Err(Unsupported::Deadline),
        }
        Ok(())
    }
}
