//! Visiting the waypoints in an order that respects the tree.
//!
//! A *fork* is a waypoint with several children. Down to the first fork there is only one order,
//! and one leg for each waypoint. Below it, each waypoint records how long each mode has run since
//! the fork, and a Boolean for each pair of waypoints says which comes first.

use index_vec::{IndexVec, index_vec};

use crate::leg::Region;
use crate::script::Script;
use crate::system::{Point, System, inside};
use crate::term::{Linear, Prop};
use crate::tree::{Guarded, Tree, Waypoint, WaypointId};

/// Asserts that a schedule visits every waypoint, and returns a point from which its tail starts.
pub fn visit(script: &mut Script, system: &System, tree: &Tree) -> Point {
    let waypoints = &tree.waypoints;
    let mut children: IndexVec<WaypointId, _> = index_vec![0; waypoints.len()];
    for waypoint in waypoints.iter().skip(1) {
        children[waypoint.parent] += 1;
    }
    let mut point = system.start();
    let mut lasting = Vec::new();
    // If the formula has a deadline, the last coordinate of each point is its time.
    let mut clocks = IndexVec::<WaypointId, _>::new();
    for (index, waypoint) in waypoints.iter_enumerated() {
        if index > 0 {
            script.comment(&format!("The leg to waypoint {index}."));
            let region = Region::new(system, lasting.iter().copied().chain(&waypoint.kept));
            let times;
            (times, point) = region.leg(script, system, &point);
            let still = times.iter().map(|time| time.at_most(&Linear::ZERO));
            script.require(&!&waypoint.moves(), Prop::all(still));
        }
        arrive(script, waypoint, &point);
        lasting.extend(&waypoint.lasting);
        clocks.extend(point.last().cloned());
        if children[index] > 1 {
            let fork = Fork::new(script, system, tree, index);
            let points =
                Vec::from_iter((0..fork.waypoints.len()).map(|it| fork.place(script, &point, it)));
            clocks.extend(points.iter().filter_map(|point| point.last().cloned()));
            point = fork.visit(script, &point, &points, &lasting);
            break;
        }
    }
    for delay in &tree.delays {
        let taken = clocks[delay.to].minus(&clocks[delay.from]);
        let [least, most] = [&delay.least, &delay.most].map(|end| Linear::from(end.clone()));
        script.require(&delay.guard, least.at_most(&taken));
        script.require(&delay.guard, taken.at_most(&most));
    }
    point
}

/// How many waypoints lie below the first fork.
pub fn unordered(tree: &Tree) -> usize {
    let waypoints = tree.waypoints.iter_enumerated().skip(1);
    let branches = waypoints.filter(|(index, waypoint)| waypoint.parent + 1 != *index);
    let fork = branches.map(|(_, waypoint)| waypoint.parent).min();
    fork.map_or(0, |fork| tree.waypoints.len() - fork.index() - 1)
}

fn arrive(script: &mut Script, waypoint: &Waypoint, point: &[Linear]) {
    for Guarded { guard, set } in &waypoint.inside {
        for constraint in set.iter() {
            script.require(guard, inside(&[constraint], point));
        }
    }
    for Guarded { guard, set } in &waypoint.outside {
        script.require(guard, !&inside(set, point));
    }
}

fn precedes(earlier: &[Linear], later: &[Linear]) -> Prop {
    Prop::all(earlier.iter().zip(later).map(|(a, b)| a.at_most(b)))
}

/// The waypoints below a fork. Here a `usize` is a position among those, not a [`WaypointId`].
struct Fork<'a> {
    system: &'a System,
    waypoints: &'a [Waypoint<'a>],
    /// Each one's parent, unless that is the fork.
    parents: Vec<Option<usize>>,
    /// `earlier[w][v]`, for `v < w`, says that `v` comes before `w`.
    earlier: Vec<Vec<Prop>>,
    /// The time of each mode from the fork to each waypoint.
    arrivals: Vec<Vec<Linear>>,
    has_tail: bool,
}

impl<'a> Fork<'a> {
    fn new(script: &mut Script, system: &'a System, tree: &'a Tree<'a>, fork: WaypointId) -> Self {
        script.comment(&format!("The order of the waypoints below {fork}."));
        let first = fork.index() + 1;
        let waypoints = &tree.waypoints.raw[first..];
        let parent = |waypoint: &Waypoint| waypoint.parent.index().checked_sub(first);
        let parents: Vec<_> = waypoints.iter().map(parent).collect();
        let earlier = (0..waypoints.len()).map(|later| {
            let ancestors: Vec<_> =
                std::iter::successors(parents[later], |&it| parents[it]).collect();
            let before = |other| match ancestors.contains(&other) {
                true => Prop::True,
                false => script.boolean("before"),
            };
            (0..later).map(before).collect()
        });
        Self {
            earlier: earlier.collect(),
            arrivals: waypoints.iter().map(|_| system.times(script)).collect(),
            has_tail: tree.has_tail(),
            system,
            waypoints,
            parents,
        }
    }

    fn before(&self, first: usize, second: usize) -> Prop {
        match first.cmp(&second) {
            std::cmp::Ordering::Less => self.earlier[second][first].clone(),
            std::cmp::Ordering::Equal => Prop::False,
            std::cmp::Ordering::Greater => !&self.earlier[first][second],
        }
    }

    fn visit(
        &self,
        script: &mut Script,
        fork: &Point,
        points: &[Point],
        lasting: &[&Guarded],
    ) -> Point {
        let mut waypoints = self.waypoints.iter();
        if lasting.is_empty() && waypoints.all(|it| it.kept.is_empty() && it.lasting.is_empty()) {
            // No zone constrains the way, so any growing times can be scheduled.
            self.order(script, &self.arrivals);
            if !self.has_tail {
                return fork.clone();
            }
            let total = self.system.times(script);
            return self.finish(script, fork, &total);
        }
        // Each waypoint ends a leg. The legs do not overlap, and no leg ends after the sum of all
        // their times, so they follow one another without a gap.
        let mut departures = Vec::new();
        let mut legs = Vec::new();
        for (index, point) in points.iter().enumerate() {
            script.comment("The leg to a waypoint from the one before it.");
            let departure = self.system.times(script);
            let times = self.system.times(script);
            for ((arrival, departure), time) in
                self.arrivals[index].iter().zip(&departure).zip(&times)
            {
                script.assert(arrival.minus(departure).equals(time));
            }
            let from = self.system.advance(script, fork, &departure);
            self.region(index, lasting)
                .joins(script, &from, point, &times);
            departures.push(departure);
            legs.push(times);
        }
        self.order(script, &departures);
        let total = |mode| Linear::sum(legs.iter().map(|times: &Vec<Linear>| &times[mode]));
        self.finish(
            script,
            fork,
            &Vec::from_iter((0..self.system.modes).map(total)),
        )
    }

    /// The point of a waypoint, with what holds there.
    fn place(&self, script: &mut Script, fork: &Point, index: usize) -> Point {
        let (waypoint, arrival) = (&self.waypoints[index], &self.arrivals[index]);
        let point = self.system.advance(script, fork, arrival);
        arrive(script, waypoint, &point);
        let at_fork = vec![Linear::ZERO; arrival.len()];
        let parent = self.parents[index].map_or(&at_fork, |parent| &self.arrivals[parent]);
        script.require(&!&waypoint.moves(), precedes(arrival, parent));
        point
    }

    /// Asserts that the way to a waypoint starts only once those before it have been reached.
    fn order(&self, script: &mut Script, departures: &[Vec<Linear>]) {
        for (second, departure) in departures.iter().enumerate() {
            for (first, arrival) in self.arrivals.iter().enumerate() {
                let before = self.before(first, second);
                let open = matches!(before, Prop::Text(_));
                if open || self.parents[second] == Some(first) {
                    script.require(&before, precedes(arrival, departure));
                }
            }
        }
    }

    /// The zone of the leg that ends at the waypoint `end`.
    fn region(&self, end: usize, lasting: &[&Guarded]) -> Region {
        let mut sets: Vec<_> = lasting.iter().map(|set| (Prop::True, *set)).collect();
        for (index, waypoint) in self.waypoints.iter().enumerate() {
            let passed = self.before(index, end);
            let begun = self.parents[index].map_or(Prop::True, |parent| self.before(parent, end));
            let under_way = begun.and(&!&passed);
            sets.extend(waypoint.lasting.iter().map(|set| (passed.clone(), set)));
            sets.extend(waypoint.kept.iter().map(|set| (under_way.clone(), set)));
        }
        Region::conditional(self.system, sets)
    }

    /// Asserts that no waypoint comes after the times `total`, and returns the point they lead to.
    fn finish(&self, script: &mut Script, fork: &Point, total: &[Linear]) -> Point {
        for (index, arrival) in self.arrivals.iter().enumerate() {
            if !self.parents.contains(&Some(index)) {
                script.assert(precedes(arrival, total));
            }
        }
        self.system.advance(script, fork, total)
    }
}
