//! A deadline becomes an operator without one, over rows of a clock.

use modecheck_planted::PlantedFault;

use super::build::Builder;
use super::{Automaton, Clock, Literal, Node};
use crate::{NodeId, Rational, Window};

/// The literals that compare a clock with the two ends of a window.
struct Ends {
    not_after_opening: NodeId,
    at_opening: NodeId,
    has_opened: NodeId,
    not_after_closing: NodeId,
    has_closed: NodeId,
}

impl Builder<'_> {
    /// A deadline that is counted from a known time, on the variable `var` that is the time.
    pub fn deadline_from(
        &mut self,
        time: &Rational,
        var: usize,
        is_until: bool,
        [left, right]: [NodeId; 2],
        window: &Window,
    ) -> NodeId {
        let ends = self.ends(var, window, time);
        match is_until {
            true => self.until_body(left, right, &ends),
            false => self.release_body(left, right, window, &ends),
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
    pub fn deadline(
        &mut self,
        is_until: bool,
        left: NodeId,
        right: NodeId,
        window: &Window,
    ) -> NodeId {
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
