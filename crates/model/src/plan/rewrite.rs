//! From the normal form to facts, flattening what stands under `G` as the paper does.

use modecheck_planted::PlantedFault;

use super::deadlines::Clocks;
use super::normal::Folding;
use super::normal::Normal::{self, Always, And, Constant, During, Eventually, Inside, Opaque};
use super::normal::Normal::{Or, Outside, Release, Until, Within};
use super::rows::RowTable;
use super::{Bound, Escape, Fact, Plan, Weakening};
use crate::{BlockId, GoalId, RowId, WaypointId, ZoneId, index_vec};
use crate::{Formula, Measure, Model, Objective};

impl Plan {
    /// Rewrites a formula over the zones of `model`.
    pub fn new(model: &Model, formula: &Formula) -> Self {
        Self::rewrite(model, formula, None)
    }

    pub(super) fn rewrite(
        model: &Model,
        formula: &Formula,
        of: Option<(&Objective, Bound)>,
    ) -> Self {
        let folding = match of.map(|(objective, _)| objective.measure) {
            Some(Measure::Total) => Folding::KeepPicks,
            _ => Folding::Full,
        };
        let rewrite = |sets_up| {
            let mut table = RowTable::new(model);
            let normal = Normal::new(formula, true, folding, &mut table);
            let plan = Plan {
                parents: index_vec![WaypointId::START],
                blocks: index_vec![Vec::new()],
                real_modes: model.modes.len(),
                ..Plan::default()
            };
            let mut rewriter = Rewriter {
                table,
                plan,
                block: BlockId::ROOT,
                facts: 0,
                clocks: Clocks::new(model, sets_up),
            };
            match of {
                Some((objective, bound)) => rewriter.whole_with_bound(&normal, objective, bound),
                None => rewriter.whole(&normal),
            }
            rewriter
        };
        // Only the rewriting itself shows whether there are parameters to set up.
        let mut rewriter = rewrite(false);
        if rewriter.clocks.has_parameters() {
            rewriter = rewrite(true);
        }
        rewriter.table.finish(rewriter.plan)
    }

    /// Whether its waypoints and goals say all that the formula does, with no closed form.
    pub fn is_by_waypoints(&self) -> bool {
        let is_other = |fact: &Fact| matches!(fact, Fact::Weakened(_) | Fact::Escape(..));
        !self.blocks.iter().flatten().any(is_other)
    }

    /// Why the formula is outside the decided class, if it is.
    pub fn weakening(&self) -> Option<Weakening> {
        self.blocks.iter().flatten().find_map(|fact| match fact {
            Fact::Weakened(why) => Some(*why),
            _ => None,
        })
    }
}

pub(super) struct Rewriter<'m> {
    pub table: RowTable<'m>,
    pub plan: Plan,
    /// The block that receives facts.
    block: BlockId,
    /// How many facts there are so far.
    pub facts: usize,
    pub clocks: Clocks,
}

impl Rewriter<'_> {
    pub fn demand(&mut self, fact: Fact) {
        self.facts += 1;
        self.plan.blocks[self.block].push(fact);
    }

    pub fn waypoint_after(&mut self, parent: WaypointId) -> WaypointId {
        let waypoint = self.plan.parents.push(parent);
        self.demand(Fact::Visit(waypoint));
        waypoint
    }

    pub fn new_goal(&mut self) -> GoalId {
        self.plan.goals += 1;
        GoalId::new(self.plan.goals - 1)
    }

    /// A choice with a block for each option. A single option needs none.
    pub fn choose<T>(&mut self, options: &[T], mut fill: impl FnMut(&mut Self, &T)) {
        if let [only] = options {
            return fill(self, only);
        }
        let (outer, choice) = (self.block, self.plan.choices.push(Vec::new()));
        self.demand(Fact::Choice(choice));
        for option in options {
            self.block = self.plan.blocks.push(Vec::new());
            self.plan.choices[choice].push(self.block);
            fill(self, option);
        }
        self.block = outer;
    }

    /// The whole formula: only here can `G !Z` and its like become an `Escape`.
    fn whole(&mut self, formula: &Normal) {
        let from_the_start = |this: &mut Self, part: &Normal| {
            let origin = this.set_up();
            this.now(part, origin);
        };
        let disjuncts = formula.disjuncts();
        if disjuncts.iter().all(|part| self.escape(part).is_none()) {
            return from_the_start(self, formula);
        }
        self.choose(&disjuncts, |this, part| match this.escape(part) {
            Some((how, rows)) => {
                let zone = this.table.zone_of_rows(rows);
                this.demand(Fact::Escape(how, zone));
            }
            None => from_the_start(this, part),
        });
    }

    fn escape(&self, formula: &Normal) -> Option<(Escape, Vec<RowId>)> {
        let (Always(inner) | Eventually(inner)) = formula else {
            return None;
        };
        match (formula, &**inner) {
            (Always(_), Eventually(avoided)) | (Eventually(_), Always(avoided)) => {
                Some((Escape::InTheEnd, self.avoided_rows(avoided)?))
            }
            (Always(_), avoided) => Some((Escape::Always, self.avoided_rows(avoided)?)),
            _ => None,
        }
    }

    /// The rows of `Z`, if the formula is `!Z`. That includes `!A | !B`, which is `!(A & B)`.
    fn avoided_rows(&self, formula: &Normal) -> Option<Vec<RowId>> {
        match formula {
            Outside(zone) => Some(self.table.zones[*zone].clone()),
            Or(parts) => {
                let rows = parts.iter().map(|part| self.avoided_rows(part));
                Some(rows.collect::<Option<Vec<_>>>()?.concat())
            }
            _ => None,
        }
    }

    /// `formula` holds at `waypoint`.
    pub fn now(&mut self, formula: &Normal, waypoint: WaypointId) {
        match formula {
            Constant(true) => {}
            Constant(false) => self.demand(Fact::False),
            Inside(zone) => self.demand(Fact::At(waypoint, *zone)),
            Outside(zone) => self.choose(&self.table.zones[*zone].clone(), |this, &row| {
                let violated = this.table.opposite(row);
                this.demand(Fact::Strictly(waypoint, violated));
            }),
            And(parts) => parts.iter().for_each(|part| self.now(part, waypoint)),
            Or(parts) => self.choose(parts, |this, part| this.now(part, waypoint)),
            Eventually(target) | Until(_, target) | Within(_, _, target) => {
                let later = self.pick(formula, waypoint);
                self.now(target, later);
            }
            Always(inner) => self.always(inner, waypoint),
            During(window, inner) => self.during(window, inner, waypoint),
            Release(held) => {
                self.demand(Fact::Weakened(Weakening::NegatedUntil));
                self.now(held, waypoint);
            }
            Opaque => self.demand(Fact::Weakened(Weakening::NegatedUntil)),
        }
    }

    /// The instant that a witness picks for an `F` or a `U` that holds at `waypoint`.
    pub fn pick(&mut self, formula: &Normal, waypoint: WaypointId) -> WaypointId {
        let later = match formula {
            Until(kept, _) => self.until(kept, waypoint, false),
            Within(window, kept, _) => {
                let later = self.until(kept, waypoint, window.opens().is_positive());
                self.delay(waypoint, later, window.opens(), Some(window.closes()));
                later
            }
            _ => self.waypoint_after(waypoint),
        };
        if let Some(latest) = self.plan.latest {
            self.demand(Fact::NotAfter(later, latest));
        }
        later
    }

    /// Zones are closed, so `P U φ` is `φ` at once or a leg inside `P` with both ends included.
    fn until(&mut self, kept: &Normal, waypoint: WaypointId, takes_time: bool) -> WaypointId {
        if !kept.is_convex() {
            self.demand(Fact::Weakened(Weakening::NonConvexUntil));
        }
        let later = self.waypoint_after(waypoint);
        if let Some(zone) = self.hull(kept) {
            // From a start inside the zone, a leg of length zero covers "at once".
            let (keep, same) = (Fact::Keep(later, zone), Fact::Same(later));
            let options = match waypoint == self.clocks.origin {
                _ if takes_time || PlantedFault::UntilNeedsZone.is_on() => vec![keep],
                true if self.table.holds_at_start(zone) => vec![keep],
                true => vec![same],
                false => vec![keep, same],
            };
            self.choose(&options, |this, &fact| this.demand(fact));
        }
        later
    }

    /// `G formula` holds at `waypoint`.
    pub fn always(&mut self, formula: &Normal, waypoint: WaypointId) {
        let recurs = |part: &Normal| matches!(part, Eventually(_));
        let lasts = |part: &Normal| matches!(part, Always(_));
        match formula {
            Constant(_) => self.now(formula, waypoint),
            Inside(zone) => self.demand(Fact::From(waypoint, *zone)),
            And(parts) => parts.iter().for_each(|part| self.always(part, waypoint)),
            Always(inner) | Release(inner) => self.always(inner, waypoint),
            Eventually(inner) => self.recurring(inner),
            // `G (F φ | F ψ)` is `G F φ | G F ψ`, and `G (G φ | G ψ)` is `G φ | G ψ`.
            Or(parts) if parts.iter().all(recurs) || parts.iter().all(lasts) => {
                self.choose(parts, |this, part| this.always(part, waypoint));
            }
            Or(_) | Outside(_) => {
                self.demand(Fact::Weakened(match formula {
                    Or(_) => Weakening::DisjunctionUnderAlways,
                    _ => Weakening::NegationUnderAlways,
                }));
                if let Some(zone) = self.hull(formula) {
                    self.demand(Fact::From(waypoint, zone));
                }
                self.now(formula, waypoint);
            }
            Until(_, target) => {
                self.demand(Fact::Weakened(Weakening::UntilUnderAlways));
                self.recurring(target);
            }
            During(window, inner) => {
                let opening = self.exactly_after(waypoint, window.opens());
                self.always(inner, opening);
            }
            Within(_, _, target) => {
                self.demand(Fact::Weakened(Weakening::Deadline));
                self.recurring(target);
                if self.has_room(1) {
                    self.now(formula, waypoint);
                }
            }
            Opaque => self.now(formula, waypoint),
        }
    }

    /// `G F formula` holds, which it does at every waypoint or at none.
    fn recurring(&mut self, formula: &Normal) {
        let goal = self.new_goal();
        self.at_visits(formula, goal);
    }

    /// `formula` holds at each visit of `goal`. Some option of a disjunction recurs for ever.
    fn at_visits(&mut self, formula: &Normal, goal: GoalId) {
        match formula {
            Constant(_) | Opaque => self.now(formula, WaypointId::START),
            Inside(zone) => self.demand(Fact::Goal(goal, *zone)),
            And(parts) => parts.iter().for_each(|part| self.at_visits(part, goal)),
            Or(parts) => self.choose(parts, |this, part| this.at_visits(part, goal)),
            Eventually(inner) => self.recurring(inner),
            Always(inner) if PlantedFault::SettledAtOnce.is_on() => {
                self.always(inner, WaypointId::START)
            }
            Always(inner) => {
                let settled = self.waypoint_after(self.clocks.origin);
                self.always(inner, settled);
            }
            Outside(zone) => {
                self.demand(Fact::Weakened(Weakening::NegationUnderAlways));
                self.choose(&self.table.zones[*zone].clone(), |this, &row| {
                    let closure = vec![this.table.opposite(row)];
                    let closure = this.table.zone_of_rows(closure);
                    this.demand(Fact::Goal(goal, closure));
                });
            }
            Until(_, target) => {
                self.demand(Fact::Weakened(Weakening::UntilUnderAlways));
                self.recurring(target);
            }
            Release(held) => {
                self.demand(Fact::Weakened(Weakening::NegatedUntil));
                self.at_visits(held, goal);
            }
            Within(_, _, inner) | During(_, inner) => {
                self.demand(Fact::Weakened(Weakening::Deadline));
                self.recurring(inner);
            }
        }
    }

    /// A zone that holds wherever the formula does. Of a conjunction of zones, it is just that.
    pub fn hull(&mut self, formula: &Normal) -> Option<ZoneId> {
        if let Inside(zone) = formula {
            return Some(*zone);
        }
        let rows = self.hull_rows(formula);
        (!rows.is_empty()).then(|| self.table.zone_of_rows(rows))
    }

    fn hull_rows(&mut self, formula: &Normal) -> Vec<RowId> {
        match formula {
            Inside(zone) => self.table.zones[*zone].clone(),
            Outside(zone) => match self.table.zones[*zone][..] {
                [row] => vec![self.table.opposite(row)],
                _ => Vec::new(),
            },
            And(parts) => parts.iter().flat_map(|part| self.hull_rows(part)).collect(),
            Or(parts) => {
                let hulls = parts.iter().map(|part| self.hull_rows(part));
                let shared = hulls.reduce(|mut shared, mut rows| {
                    rows.sort_unstable();
                    shared.retain(|row| rows.binary_search(row).is_ok());
                    shared
                });
                shared.unwrap_or_default()
            }
            Always(inner) | Release(inner) => self.hull_rows(inner),
            Constant(_) | Eventually(_) | Until(..) | Within(..) | During(..) | Opaque => {
                Vec::new()
            }
        }
    }
}
