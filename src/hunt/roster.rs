//! Which back ends get an instance, so that the slow ones do not set the pace.

use std::collections::HashMap;

use crate::harness::Contender;

/// After its second run into a limit, a back end is allowed one more for every this many
/// instances of the arm.
const INSTANCES_PER_LIMIT: u64 = 200;

/// For each arm and back end, how often it was due and how often it ran into a limit.
#[derive(Default)]
pub(super) struct Roster(HashMap<(usize, String), (u64, u64)>);

impl Roster {
    /// `paper` and the SMT solvers take turns. All others get every instance.
    pub fn call<'a>(&mut self, all: &'a [Contender], arm: usize, index: u64) -> Vec<&'a Contender> {
        let slow = Vec::from_iter(all.iter().filter(|each| each.is_second_opinion()));
        let on_turn = index
            .checked_rem(slow.len() as u64)
            .map(|turn| slow[turn as usize]);
        let due = all
            .iter()
            .filter(|&each| !each.is_second_opinion() || Some(each) == on_turn);
        due.filter(|each| {
            let (due, cut_short) = self.0.entry((arm, each.name.clone())).or_default();
            *due += 1;
            *cut_short <= 1 + *due / INSTANCES_PER_LIMIT
        })
        .collect()
    }

    pub fn note_limit(&mut self, backend: &str, arm: usize) {
        self.0.entry((arm, backend.into())).or_default().1 += 1;
    }
}
