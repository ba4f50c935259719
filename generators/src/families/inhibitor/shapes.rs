//! The kinds of net. Each has exactly the number of transitions asked for.

use super::tokens::TokenNet;
use crate::rng::Rng;

/// Each transition takes from places that start with a token or that an earlier transition gives
/// to. So most transitions can fire at some time.
pub(super) fn random(places: usize, transitions: usize, reads: bool, rng: &mut Rng) -> TokenNet {
    let mut net = TokenNet::default();
    for number in 1..=places {
        net.add_place(format!("p{number}"), 0);
    }
    let mut fed = Vec::from_iter((0..rng.count(2..=4)).map(|_| rng.below(places)));
    fed.iter().for_each(|&place| net.source[place] += 1);
    let may_grow = rng.chance(1, 3);
    for number in 1..=transitions {
        let takes = Vec::from_iter((0..1 + rng.below(4) / 3).map(|_| *rng.pick(&fed)));
        let given = takes.len() + usize::from(may_grow && rng.chance(1, 3));
        let mut gives = Vec::from_iter((0..given).map(|_| rng.below(places)));
        gives.retain(|place| reads || !takes.contains(place));
        let tested = rng.below(places);
        let most = takes.iter().filter(|&&place| place == tested).count() + rng.below(4) / 3;
        let limits = Vec::from_iter(rng.chance(2, 3).then_some((tested, most)));
        fed.extend(&gives);
        net.add_rule(format!("t{number}"), &takes, &gives, &limits);
    }
    net
}

/// A Minsky machine: each line increments a counter, or decrements it unless it is 0.
pub(super) fn counter_machine(transitions: usize, rng: &mut Rng) -> TokenNet {
    let mut net = TokenNet::default();
    let counters = ["c1", "c2"].map(|name| net.add_place(name, rng.below(3)));
    let mut lines = vec![net.add_place("line1", 1)];
    while net.rules.len() < transitions {
        let number = lines.len();
        let (here, counter) = (lines[number - 1], *rng.pick(&counters));
        let next = net.add_place(format!("line{}", number + 1), 0);
        if net.rules.len() + 1 == transitions || rng.chance(1, 3) {
            net.add_rule(format!("inc{number}"), &[here], &[next, counter], &[]);
        } else {
            let back = if number == 1 {
                next
            } else {
                *rng.pick(&lines[..number - 1])
            };
            let mut jumps = [next, back];
            rng.shuffle(&mut jumps);
            net.add_rule(format!("dec{number}"), &[here, counter], &[jumps[0]], &[]);
            net.add_rule(
                format!("zero{number}"),
                &[here],
                &[jumps[1]],
                &[(counter, 0)],
            );
        }
        lines.push(next);
    }
    net
}

/// Groups of processes, each of which may enter its critical section while all are empty. A process
/// that leaves is done or idle again, depending on its group.
pub(super) fn mutual_exclusion(transitions: usize, rng: &mut Rng) -> TokenNet {
    let mut net = TokenNet::default();
    let groups = Vec::from_iter((1..=transitions.div_ceil(2)).map(|number| {
        let idle = net.add_place(format!("idle{number}"), rng.count(1..=2));
        (idle, net.add_place(format!("critical{number}"), 0))
    }));
    let nobody_inside = Vec::from_iter(groups.iter().map(|&(_, critical)| (critical, 0)));
    for (number, &(idle, critical)) in (1..).zip(&groups) {
        net.add_rule(
            format!("enter{number}"),
            &[idle],
            &[critical],
            &nobody_inside,
        );
        if net.rules.len() < transitions {
            let back = if rng.chance(1, 2) {
                idle
            } else {
                net.add_place(format!("done{number}"), 0)
            };
            net.add_rule(format!("leave{number}"), &[critical], &[back], &[]);
        }
    }
    net
}

/// Items pass from a stock through a line of buffers, each of which holds one or two.
pub(super) fn buffers(transitions: usize, rng: &mut Rng) -> TokenNet {
    let mut net = TokenNet::default();
    let mut from = net.add_place("stock", rng.count(2..=4));
    for number in 1..=transitions {
        let to = net.add_place(format!("buffer{number}"), 0);
        net.add_rule(
            format!("move{number}"),
            &[from],
            &[to],
            &[(to, rng.below(2))],
        );
        from = to;
    }
    net
}
