//! From a formula to nodes. A deadline becomes an operator without one, over rows of a clock.

use modecheck_planted::PlantedFault;
use rustc_hash::FxHashMap;

use super::metric::{Metric, Temporal, constant};
use super::picks::Marks;
use super::{Automaton, Clock, Content, Literal, Node, Unmet};
use crate::plan::Bound;
use crate::{Constraint, Formula, HalfSpace, Measure, Model, NodeId, Objective, Rational};
use crate::{Row, RowId, Vector, Window};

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
        let total = of.filter(|(objective, _)| objective.measure == Measure::Total);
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
    automaton: Automaton,
    row_numbers: FxHashMap<Row, RowId>,
    node_numbers: FxHashMap<Node, NodeId>,
    zones: FxHashMap<(usize, bool), NodeId>,
}

/// The literals that compare a clock with the two ends of a window.
struct Ends {
    not_after_opening: NodeId,
    at_opening: NodeId,
    has_opened: NodeId,
    not_after_closing: NodeId,
    has_closed: NodeId,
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
    fn add_var(&mut self, rate: i32) -> usize {
        let system = &mut self.automaton.system;
        let var = system.add_var(format!("clock {}", system.vars.len()));
        let rate = Vector::from(vec![(var, rate.into())]);
        (system.modes.iter_mut()).for_each(|mode| mode.rates = mode.rates.plus(&rate));
        var
    }

    fn intern(&mut self, node: Node) -> NodeId {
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
    fn sides(&mut self, var: usize, bound: Rational) -> [NodeId; 2] {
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
        if !(self.model.modes.iter()).any(|mode| objective.rate(mode).is_negative()) {
            return Metric::all([Metric::Atom(picked), formula.marked(picked)]);
        }
        let countdown = self.add_var(-1);
        self.automaton.countdown = Some(countdown);
        let [is_over, in_time] = self.sides(countdown, Rational::ZERO);
        let latest = self.all([is_over, in_time, picked]);
        formula.ending(&Marks { in_time, latest })
    }

    fn all(&mut self, parts: impl Into<Vec<NodeId>>) -> NodeId {
        self.junction(parts.into(), true)
    }

    fn any(&mut self, parts: impl Into<Vec<NodeId>>) -> NodeId {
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
    fn untimed(&mut self, is_until: bool, left: NodeId, right: NodeId) -> NodeId {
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
                let ends = self.ends(var, &window, time);
                match is_until {
                    true => self.until_body(left, right, &ends),
                    false => self.release_body(left, right, &window, &ends),
                }
            }
            (Some(window), None) => self.deadline(is_until, left, right, &window),
        }
    }

    fn ends(&mut self, var: usize, window: &Window, offset: &Rational) -> Ends {
        let [not_after_opening, has_opened] = match window.opens().is_zero() {
            true => [Automaton::TRUE; 2],
            false => self.sides(var, offset + window.opens()),
        };
        let [not_after_closing, has_closed] = self.sides(var, offset + window.closes());
        Ends {
            not_after_opening,
            at_opening: self.all([not_after_opening, has_opened]),
            has_opened,
            not_after_closing,
            has_closed,
        }
    }

    fn until_body(&mut self, kept: NodeId, target: NodeId, ends: &Ends) -> NodeId {
        let kept = self.all([kept, ends.not_after_closing]);
        let target = self.all([target, ends.has_opened, ends.not_after_closing]);
        self.untimed(true, kept, target)
    }

    /// `end R held`, from the opening of the window to its closing.
    fn once_open(&mut self, end: NodeId, held: NodeId, window: &Window, ends: &Ends) -> NodeId {
        if window.width().is_zero() {
            return held;
        }
        let end = self.any([end, ends.has_closed]);
        let held = self.all([held, ends.not_after_closing]);
        self.untimed(false, end, held)
    }

    /// `end` holds before the window opens, or else `then` holds as it opens.
    fn once_opening(&mut self, end: NodeId, then: NodeId, ends: &Ends) -> NodeId {
        let opening = self
            .automaton
            .literal(ends.has_opened)
            .map(Literal::negated);
        let is_early = self.intern(Node::Literal(opening.expect("the window opens late")));
        let options = [self.all([end, is_early]), self.all([then, ends.at_opening])];
        let target = self.any(options);
        self.untimed(true, ends.not_after_opening, target)
    }

    fn release_body(&mut self, end: NodeId, held: NodeId, window: &Window, ends: &Ends) -> NodeId {
        let open = self.once_open(end, held, window, ends);
        match window.opens().is_zero() {
            true => open,
            false => self.once_opening(end, open, ends),
        }
    }

    /// Starts the clock, and demands `during` of the interval and `next` of the instant after it.
    fn start(&mut self, clock: usize, during: NodeId, next: NodeId) -> NodeId {
        let next = self.intern(Node::Next(next));
        let body = self.all([during, next]);
        self.intern(Node::Start(clock, body))
    }

    fn soon(&mut self, node: NodeId) -> NodeId {
        match node <= Automaton::TRUE {
            true => node,
            false => self.intern(Node::Soon(node)),
        }
    }

    /// A deadline that is counted from an unknown time, on a clock of its own.
    fn deadline(&mut self, is_until: bool, left: NodeId, right: NodeId, window: &Window) -> NodeId {
        let clock = self.add_var(1);
        let kind = match (window.opens().is_zero(), is_until) {
            (true, true) => Clock::Oldest,
            (true, false) => Clock::Newest,
            (false, _) => Clock::Sampled,
        };
        self.automaton.clocks.push(kind);
        let ends = self.ends(clock, window, &Rational::ZERO);
        let [now, during] = match kind {
            _ if is_until => self.due(clock, left, right, window, &ends),
            Clock::Newest => self.lasting(clock, left, right, window, &ends),
            _ => self.lasting_later(clock, left, right, window, &ends),
        };
        self.intern(Node::Deadline(now, during))
    }

    /// `kept U[a,b] target`. An interval has no first instant, so there it is counted from just
    /// after the interval's start, and the target may come just after the window closes.
    fn due(
        &mut self,
        clock: usize,
        kept: NodeId,
        target: NodeId,
        window: &Window,
        ends: &Ends,
    ) -> [NodeId; 2] {
        let mut just_in_time = target;
        if !self.automaton.is_closed_set(target) && !PlantedFault::DeadlineFromOpenStart.is_on() {
            let both = self.all([kept, target]);
            let soon = self.soon(both);
            let late = self.all([kept, soon, ends.has_closed]);
            just_in_time = self.any([target, late]);
        }
        let during = self.all([kept, ends.not_after_closing]);
        [target, just_in_time].map(|goal| {
            let body = self.until_body(kept, goal, ends);
            let start = self.start(clock, during, body);
            let later = self.all([kept, start]);
            match window.opens().is_zero() {
                true => self.any([target, later]),
                false => later,
            }
        })
    }

    /// `end R[0,b] held`. An interval has no last instant, so after it the window is open at its end.
    fn lasting(
        &mut self,
        clock: usize,
        end: NodeId,
        held: NodeId,
        window: &Window,
        ends: &Ends,
    ) -> [NodeId; 2] {
        let but_at_last =
            match self.automaton.is_closed_set(held) || PlantedFault::WindowKeptClosed.is_on() {
                true => held,
                false => self.any([held, ends.has_closed]),
            };
        let soon = self.soon(end);
        let [now, after_interval] = [held, but_at_last].map(|later| {
            let body = self.once_open(end, later, window, ends);
            let start = self.intern(Node::Start(clock, body));
            let options = self.any([end, soon, start]);
            self.all([held, options])
        });
        let next = self.intern(Node::Next(after_interval));
        let options = self.any([end, next]);
        [now, self.all([held, options])]
    }

    /// `end R[a,b] held`, where `a` is positive.
    fn lasting_later(
        &mut self,
        clock: usize,
        end: NodeId,
        held: NodeId,
        window: &Window,
        ends: &Ends,
    ) -> [NodeId; 2] {
        let open = self.once_open(end, held, window, ends);
        let ended_or_open = self.any([end, open]);
        let soon = self.soon(ended_or_open);
        let just_after = self.any([end, soon]);
        [open, just_after].map(|then| {
            let body = self.once_opening(end, then, ends);
            let start = self.start(clock, ends.not_after_opening, body);
            self.any([end, start])
        })
    }
}
