//! What an assignment says about the plan: the options taken, and the facts that they put in force.

use modecheck_model::plan::{Fact, Plan};
use modecheck_model::{BlockId, ChoiceId, IndexVec, Lit, RowId, WaypointId, index_vec};

use super::encoding::Encoding;
use super::precedence::{Edge, Precedence};

/// A fact in force, and the literal of its option.
pub(super) type Premise = (Fact, Lit);

pub(super) struct Scenario<'p> {
    pub plan: &'p Plan,
    /// The first true option of each choice that comes up.
    pub taken: Vec<(ChoiceId, usize)>,
    /// In increasing order, from waypoint 0 on.
    pub visited: Vec<WaypointId>,
    /// By waypoint, its `At` and `Strictly` facts.
    pub local: IndexVec<WaypointId, Vec<Premise>>,
    /// The `From` and `Keep` facts.
    pub lasting: Vec<Premise>,
    /// The goals, escapes and weakenings.
    pub others: Vec<Premise>,
    pub edges: Vec<Edge>,
}

impl<'p> Scenario<'p> {
    /// Each choice that comes up must have a true option.
    pub fn new(encoding: &Encoding<'p>) -> Self {
        let (plan, solver) = (encoding.plan, &encoding.solver);
        let mut it = Self {
            plan,
            taken: Vec::new(),
            visited: vec![WaypointId::START],
            local: index_vec![Vec::new(); plan.parents.len()],
            lasting: Vec::new(),
            others: Vec::new(),
            edges: Vec::new(),
        };
        let is_true = |block: &BlockId| solver.value(encoding.options[*block]) == Some(true);
        let mut blocks = vec![BlockId::ROOT];
        while let Some(block) = blocks.pop() {
            let lit = encoding.options[block];
            for &fact in &plan.blocks[block] {
                let mut add_edge = |from, to| it.edges.push(Edge { from, to, lit });
                match fact {
                    Fact::Visit(waypoint) => {
                        it.visited.push(waypoint);
                        add_edge(plan.parents[waypoint], waypoint);
                    }
                    Fact::Same(waypoint) => add_edge(waypoint, plan.parents[waypoint]),
                    Fact::NotAfter(earlier, later) => add_edge(earlier, later),
                    Fact::At(at, _) | Fact::Strictly(at, _) => it.local[at].push((fact, lit)),
                    Fact::From(..) | Fact::Keep(..) => it.lasting.push((fact, lit)),
                    Fact::Choice(choice) => {
                        let option = plan.choices[choice].iter().position(is_true);
                        let option = option.expect("the choice is made");
                        it.taken.push((choice, option));
                        blocks.push(plan.choices[choice][option]);
                    }
                    _ => it.others.push((fact, lit)),
                }
            }
        }
        it.visited.sort_unstable();
        it.taken.sort_unstable();
        let is_visited = |waypoint| it.visited.binary_search(waypoint).is_ok();
        for (waypoints @ [low, high], &ascending) in &encoding.pairs {
            let value = solver.value(ascending);
            if let Some(value) = value.filter(|_| waypoints.iter().all(is_visited)) {
                let (from, to) = if value { (*low, *high) } else { (*high, *low) };
                it.edges.push(Edge {
                    from,
                    to,
                    lit: ascending.negated_if(!value),
                });
            }
        }
        it
    }

    pub fn is_weakened(&self) -> bool {
        (self.others.iter()).any(|(fact, _)| matches!(fact, Fact::Weakened(_)))
    }

    /// The lasting facts whose zone holds all the way from `from` to `to`, with its rows.
    pub fn between<'s>(
        &'s self,
        from: WaypointId,
        to: WaypointId,
        order: &'s Precedence,
    ) -> impl Iterator<Item = (Premise, &'p [RowId])> + 's {
        self.lasting.iter().filter_map(move |&(fact, lit)| {
            let zone = match fact {
                Fact::From(owner, zone) if order.precedes(owner, from) => zone,
                Fact::Keep(owner, zone)
                    if order.precedes(to, owner)
                        && order.precedes(self.plan.parents[owner], from) =>
                {
                    zone
                }
                _ => return None,
            };
            Some(((fact, lit), &self.plan.zones[zone][..]))
        })
    }

    /// The pairs of waypoints whose order makes a lasting fact hold from `from` to `to`.
    pub fn spans(&self, fact: Fact, from: WaypointId, to: WaypointId) -> Vec<[WaypointId; 2]> {
        match fact {
            Fact::From(owner, _) => vec![[owner, from]],
            Fact::Keep(owner, _) => vec![[self.plan.parents[owner], from], [to, owner]],
            _ => Vec::new(),
        }
    }
}
