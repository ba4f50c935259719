//! From a formula to nodes.

use rustc_hash::FxHashMap;

use super::metric::{Metric, Temporal, constant};
use super::picks::Marks;
use super::{Automaton, Content, Literal, Node, Unmet};
use crate::plan::Bound;
use crate::{Constraint, Formula, HalfSpace, Measure, Model, NodeId, Objective, Rational};
use crate::{Row, RowId, Vector};

impl Automaton {
    /// The automaton of the formula, or with `is_abstract` of a weaker one whose `U`s do not nest
    /// on the left. With a `total`, it is that of the witnesses whose value meets the bound. The
    /// nodes are numbered alike for all bounds.
    pub fn new(
        model: &Model,
        formula: &Formula,
        of: Option<(&Objective, Bound)>,
        is_abstract: bool,
    ) -> Self {
        let total = of.filter(|(objective, _)| objective.is_taken_once());
        let mut builder = Builder::new(model);
        if formula.has_deadline() || total.is_some() {
            builder.automaton.time = Some(builder.add_var(1));
        }
        let mut metric = Metric::new(formula, true, &mut builder);
        if let Some((objective, _)) = total {
            metric = builder.mark_picks(&metric, objective);
        }
        if is_abstract {
            metric = metric.abstracted();
        }
        builder.automaton.root = builder.lower(metric.simplified(), Some(&Rational::ZERO));
        if let Some((objective, bound @ (Bound::Below(value) | Bound::AtMost(value)))) = total {
            let row = Row {
                normal: builder.automaton.expression(objective),
                bound: value - &objective.constant,
            };
            let half = HalfSpace::new(row, matches!(bound, Bound::Below(_)));
            builder.automaton.bound = match builder.number(&half) {
                Ok(literal) => Some(Ok(literal)),
                Err(holds) => (!holds).then_some(Err(Unmet)),
            };
        }
        builder.automaton
    }

    /// The terms of an objective, over the variables of the system.
    pub fn expression(&self, objective: &Objective) -> Vector {
        let time = self.time.map(|var| (var, objective.time.clone()));
        objective.terms.plus(&time.into_iter().collect())
    }
}

pub(super) struct Builder<'m> {
    model: &'m Model,
    pub automaton: Automaton,
    row_numbers: FxHashMap<Row, RowId>,
    node_numbers: FxHashMap<Node, NodeId>,
    zones: FxHashMap<(usize, bool), NodeId>,
}

impl<'m> Builder<'m> {
    fn new(model: &'m Model) -> Self {
        let system = Model {
            vars: model.vars.clone(),
            start: model.start.clone(),
            modes: model.modes.clone(),
            ..Model::default()
        };
        let mut builder = Self {
            model,
            automaton: Automaton {
                system,
                rows: Default::default(),
                nodes: Default::default(),
                contents: Default::default(),
                root: Automaton::FALSE,
                time: None,
                countdown: None,
                clocks: Vec::new(),
                bound: None,
            },
            row_numbers: FxHashMap::default(),
            node_numbers: FxHashMap::default(),
            zones: FxHashMap::default(),
        };
        builder.intern(Node::Any(Vec::new()));
        builder.intern(Node::All(Vec::new()));
        builder
    }

    /// Adds a variable that has this rate in every mode.
    pub fn add_var(&mut self, rate: i32) -> usize {
        let system = &mut self.automaton.system;
        let var = system.add_var(format!("clock {}", system.vars.len()));
        let rate = Vector::from(vec![(var, rate.into())]);
        (system.modes.iter_mut()).for_each(|mode| mode.rates = mode.rates.plus(&rate));
        var
    }

    pub fn intern(&mut self, node: Node) -> NodeId {
        let automaton = &mut self.automaton;
        *self.node_numbers.entry(node).or_insert_with_key(|node| {
            let mut content = Content {
                temporal: !matches!(node, Node::Literal(_) | Node::All(_) | Node::Any(_)),
                ..Content::default()
            };
            if let Node::Literal(literal) = node {
                (content.strict, content.closed) = (literal.strict, !literal.strict);
                let mut vars = automaton.rows[literal.row].normal.support();
                content.clock = vars.find(|var| automaton.clock_vars().contains(var));
            }
            for inner in node.operands().map(|operand| automaton.contents[operand]) {
                content.closed |= inner.closed;
                content.strict |= inner.strict;
                content.temporal |= inner.temporal;
                content.clock = content.clock.or(inner.clock);
            }
            content.clock.take_if(|_| matches!(node, Node::Start(..)));
            automaton.contents.push(content);
            automaton.nodes.push(node.clone())
        })
    }

    /// The literal of a half-space, or its truth if it has no variable.
    fn number(&mut self, half: &HalfSpace) -> Result<Literal, bool> {
        let row = (half.row.primitive()).ok_or_else(|| half.admits(&half.row.bound))?;
        if !self.row_numbers.contains_key(&row) {
            for side in [row.clone(), row.opposite()] {
                let number = self.automaton.rows.push(side.clone());
                self.row_numbers.insert(side, number);
            }
        }
        let (row, strict) = (self.row_numbers[&row], half.strict);
        Ok(Literal { row, strict })
    }

    fn row(&mut self, row: Row, positive: bool) -> NodeId {
        match self.number(&HalfSpace::new(row, false)) {
            Ok(literal) if positive => self.intern(Node::Literal(literal)),
            Ok(literal) => self.intern(Node::Literal(literal.negated())),
            Err(holds) => constant(holds == positive),
        }
    }

    /// `var ≤ value` and `var ≥ value`.
    pub fn sides(&mut self, var: usize, bound: Rational) -> [NodeId; 2] {
        let normal = Vector::unit(var);
        let row = Row { normal, bound };
        [row.clone(), row.opposite()].map(|side| self.row(side, true))
    }

    pub fn zone(&mut self, zone: usize, positive: bool) -> NodeId {
        if let Some(&node) = self.zones.get(&(zone, positive)) {
            return node;
        }
        let node = self.constraints(self.model.constraints(zone), positive);
        *self.zones.entry((zone, positive)).or_insert(node)
    }

    pub fn constraints<'c>(
        &mut self,
        constraints: impl IntoIterator<Item = &'c Constraint>,
        positive: bool,
    ) -> NodeId {
        let rows = constraints.into_iter().flat_map(Constraint::rows);
        let parts = Vec::from_iter(rows.map(|row| self.row(row, positive)));
        self.junction(parts, positive)
    }

    /// If the total cannot fall, it is enough to bound it at every picked instant.
    fn mark_picks(&mut self, formula: &Metric, objective: &Objective) -> Metric {
        let picked = self.intern(Node::Picked);
        if objective.measure == Measure::AfterSetUp {
            return formula.marked_once(picked);
        }
        if !(self.model.modes.iter()).any(|mode| objective.rate(mode).is_negative()) {
            return Metric::all([Metric::Atom(picked), formula.marked(picked)]);
        }
        let countdown = self.add_var(-1);
        self.automaton.countdown = Some(countdown);
        let [is_over, in_time] = self.sides(countdown, Rational::ZERO);
        let latest = self.all([is_over, in_time, picked]);
        formula.ending(&Marks { in_time, latest })
    }

    pub fn all(&mut self, parts: impl Into<Vec<NodeId>>) -> NodeId {
        self.junction(parts.into(), true)
    }

    pub fn any(&mut self, parts: impl Into<Vec<NodeId>>) -> NodeId {
        self.junction(parts.into(), false)
    }

    /// Flattens and sorts the parts. If a disjunction is temporal, its other options become one.
    fn junction(&mut self, mut pending: Vec<NodeId>, all: bool) -> NodeId {
        let mut flat = Vec::new();
        while let Some(part) = pending.pop() {
            match &self.automaton.nodes[part] {
                _ if part == constant(!all) => return part,
                Node::All(inner) if all => pending.extend(inner),
                Node::Any(inner) if !all => pending.extend(inner),
                _ => flat.push(part),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        let is_set = |part: &mut NodeId| !self.automaton.contents[*part].temporal;
        if !all && !flat.iter_mut().all(is_set) {
            let sets = Vec::from_iter(flat.extract_if(.., is_set));
            let union = self.any(sets);
            flat.splice(..0, (union != Automaton::FALSE).then_some(union));
        }
        match flat[..] {
            [only] => only,
            _ if all => self.intern(Node::All(flat)),
            _ => self.intern(Node::Any(flat)),
        }
    }

    /// A disjunction in which `!Z | φ` is `!Z | (Z & φ)`, so that `φ` comes up only where it must.
    fn guarded(&mut self, parts: Vec<NodeId>) -> NodeId {
        let whole = self.any(parts);
        let automaton = &self.automaton;
        let (Node::Any(options), true) =
            (&automaton.nodes[whole], automaton.contents[whole].temporal)
        else {
            return whole;
        };
        let (first, mut options) = (options[0], options.clone());
        let guard = match &automaton.nodes[first] {
            Node::Any(sides) => sides.iter().map(|&side| automaton.literal(side)).collect(),
            _ => automaton.literal(first).map(|literal| vec![literal]),
        };
        let Some(guard): Option<Vec<_>> = guard.filter(|_| !automaton.contents[first].closed)
        else {
            return whole;
        };
        let guard = guard
            .iter()
            .map(|it| self.intern(Node::Literal(it.negated())));
        let guard = Vec::from_iter(guard);
        for option in &mut options[1..] {
            *option = self.all([&guard[..], &[*option]].concat());
        }
        self.any(options)
    }

    /// `left U right`, or `left R right`.
    pub fn untimed(&mut self, is_until: bool, left: NodeId, right: NodeId) -> NodeId {
        let absorbs = |inner| inner == left || inner == constant(is_until);
        match self.automaton.nodes[right] {
            _ if right <= Automaton::TRUE || left == right || left == constant(!is_until) => right,
            Node::Until(inner, _) if is_until && absorbs(inner) => right,
            Node::Release(inner, _) if !is_until && absorbs(inner) => right,
            _ if is_until => self.intern(Node::Until(left, right)),
            _ => self.intern(Node::Release(left, right)),
        }
    }

    /// `time` is the time at which the formula is evaluated, if that is known.
    fn lower(&mut self, formula: Metric, time: Option<&Rational>) -> NodeId {
        let Temporal {
            is_until,
            window,
            left,
            right,
        } = match formula {
            Metric::Atom(node) => return node,
            Metric::Junction { all, parts } => {
                let parts = Vec::from_iter(parts.into_iter().map(|part| self.lower(part, time)));
                return if all {
                    self.all(parts)
                } else {
                    self.guarded(parts)
                };
            }
            Metric::Temporal(it) => *it,
        };
        let punctual = window.as_ref().filter(|it| it.width().is_zero());
        let then = punctual.zip(time).map(|(it, time)| it.opens() + time);
        let (left, right) = (self.lower(left, None), self.lower(right, then.as_ref()));
        match (window, time.zip(self.automaton.time)) {
            (None, _) => self.untimed(is_until, left, right),
            (Some(window), _) if window.closes().is_zero() => right,
            _ if right == constant(!is_until) => right,
            (Some(window), Some((time, var))) => {
                self.deadline_from(time, var, is_until, [left, right], &window)
            }
            (Some(window), None) => self.deadline(is_until, left, right, &window),
        }
    }
}
