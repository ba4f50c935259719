//! McNaughton's wrap-around rule: from each mode's share of the time to a round of joint modes.
//!
//! The shares that a limit counts are laid end to end, and wrapped round a period of length 1. If they
//! add up to at most `k`, at most `k` of them lie over any instant. Each mode then runs once a round.

use std::cmp::Reverse;

use modecheck_model::plant::{JointMode, JointModes};
use modecheck_model::{Rational, Vector};

/// With longer denominators than this, each component begins at a decimal if the limits have room.
const SHORT_BITS: u32 = 12;
const MAX_PLACES: i32 = 6;

/// Joint modes in order, each with its share of the period.
pub(super) type Round = Vec<(JointMode, Rational)>;

/// What one component does in a round.
#[derive(Clone)]
pub(super) struct Piece {
    pub component: usize,
    /// Its modes with their shares, in order. Those that its limit counts come first.
    pub shares: Vec<(usize, Rational)>,
    /// The share of those, after which the next component begins.
    pub counted: Rational,
    pub kind: Kind,
}

/// Pieces are laid in the order of their kinds, and those of one kind can be swapped.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Kind {
    /// The limits that it has a weight in, the widest first.
    limits: Vec<(Reverse<usize>, usize)>,
    /// Its greatest weight in the widest. With like weights side by side, the load hardly varies.
    weight: Option<Reverse<Rational>>,
}

/// The components in an order in which those of one limit lie side by side, if the limits are nested or disjoint.
pub(super) fn pieces(all: &JointModes, shares: &Vector) -> Vec<Piece> {
    let piece = |(component, modes): (usize, &Vec<usize>)| {
        let used = modes.iter().map(|&mode| (mode, shares.get(mode).clone()));
        let mut shares = Vec::from_iter(used.filter(|it| it.1.is_positive()));
        let limits = shares.iter().flat_map(|it| &all.loads[it.0]).map(|it| it.0);
        let width = |limit: usize| Reverse(all.limits[limit].normal.entries().len());
        let mut limits = Vec::from_iter(limits.map(|limit| (width(limit), limit)));
        limits.sort_unstable();
        limits.dedup();
        let first = shares.first().map(|it| it.0);
        let is_counted = |mode: usize| match limits.first() {
            Some(&(_, widest)) => all.loads[mode].iter().any(|it| it.0 == widest),
            None => Some(mode) == first,
        };
        shares.sort_by_key(|it| !is_counted(it.0));
        let counted = shares.iter().filter(|it| is_counted(it.0));
        let weight = limits.first().and_then(|&(_, widest)| {
            let weights = shares.iter().map(|it| all.limits[widest].normal.get(it.0));
            weights.max().cloned().map(Reverse)
        });
        Piece {
            component,
            counted: counted.map(|it| &it.1).sum(),
            shares,
            kind: Kind { limits, weight },
        }
    };
    let mut pieces = Vec::from_iter(all.components.iter().enumerate().map(piece));
    pieces.sort_by(|a, b| a.kind.cmp(&b.kind));
    pieces
}

/// The round that the pieces make in this order, unless it breaks a limit.
pub(super) fn wrapped(all: &JointModes, pieces: &[Piece]) -> Option<Round> {
    let mut shares = pieces.iter().flat_map(|it| &it.shares);
    let mut common = Rational::ONE;
    let is_short = shares.all(|(_, share)| {
        common = Rational::common_denominator([&common.recip(), share]);
        common.bits().0 <= SHORT_BITS
    });
    let grids = (1..=MAX_PLACES).filter(|_| !is_short);
    let mut grids = grids
        .map(|places| Some(Rational::from(10).pow(places)))
        .chain([None]);
    grids.find_map(|grid| wrapped_from(all, pieces, &Rational::ZERO, grid.as_ref()))
}

/// The same, where the first piece begins at the phase `first`, and each at a multiple of the grid's reciprocal.
pub(super) fn wrapped_from(
    all: &JointModes,
    pieces: &[Piece],
    first: &Rational,
    grid: Option<&Rational>,
) -> Option<Round> {
    let switches =
        Some(Switches::new(pieces, first, grid)).filter(|it| it.sweep(all, |_, _| {}))?;
    let mut round = Vec::new();
    switches.sweep(all, |joint, share| round.push((joint.to_vec(), share)));
    Some(round)
}

pub(super) fn on_grid(phase: &Rational, grid: Option<&Rational>) -> Rational {
    grid.map_or_else(|| phase.clone(), |grid| (phase * grid).ceil() / grid)
}

struct Switch {
    at: Rational,
    component: usize,
    mode: usize,
}

struct Switches {
    /// The joint mode at the end of the period.
    last: JointMode,
    /// By their instants, which lie in `[0, 1)`.
    list: Vec<Switch>,
}

impl Switches {
    fn new(pieces: &[Piece], first: &Rational, grid: Option<&Rational>) -> Self {
        let (mut last, mut list) = (vec![0; pieces.len()], Vec::new());
        let mut begins = first.clone();
        for piece in pieces {
            let component = piece.component;
            if let [(only, _)] = piece.shares[..] {
                last[component] = only;
                continue;
            }
            begins = on_grid(&begins, grid);
            let mut next = begins.clone();
            for &(mode, ref share) in &piece.shares {
                let at = &next - next.floor();
                list.push(Switch {
                    at,
                    component,
                    mode,
                });
                next += share;
            }
            begins += &piece.counted;
        }
        list.sort_by(|a, b| a.at.cmp(&b.at));
        list.iter().for_each(|it| last[it.component] = it.mode);
        Self { last, list }
    }

    /// Visits each joint mode with its share, and returns whether all are allowed.
    fn sweep(&self, all: &JointModes, mut visit: impl FnMut(&[usize], Rational)) -> bool {
        let (mut joint, mut room) = (self.last.clone(), all.room());
        joint.iter().for_each(|&mode| all.take(mode, &mut room));
        let (mut now, mut switches) = (&Rational::ZERO, self.list.iter().peekable());
        loop {
            while let Some(switch) = switches.next_if(|it| it.at == *now) {
                all.give_back(joint[switch.component], &mut room);
                all.take(switch.mode, &mut room);
                joint[switch.component] = switch.mode;
            }
            if room.iter().any(Rational::is_negative) {
                return false;
            }
            let Some(next) = switches.peek() else {
                visit(&joint, Rational::ONE - now);
                return true;
            };
            visit(&joint, &next.at - now);
            now = &next.at;
        }
    }
}
