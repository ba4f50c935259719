//! Which tools get an instance, so that the slow ones do not set the pace.

use std::collections::HashMap;

use crate::problem::ProblemKind;
use crate::tool::Tool;

/// After its second run into a limit, a tool is allowed one more for every this many instances of
/// the arm.
const INSTANCES_PER_LIMIT: u64 = 200;

/// For each arm and tool, how it has fared.
#[derive(Default)]
pub(super) struct Turns(HashMap<(usize, String), Counts>);

#[derive(Default)]
struct Counts {
    turns: u64,
    runs_into_a_limit: u64,
}

impl Turns {
    /// `paper` and the SMT solvers take turns, except on scripts. All others get every instance.
    pub fn tools_for<'a>(
        &mut self,
        all: &'a [Tool],
        kind: ProblemKind,
        arm: usize,
        index: u64,
    ) -> Vec<&'a Tool> {
        let slow = Vec::from_iter(all.iter().filter(|each| each.is_second_opinion()));
        let on_turn = index
            .checked_rem(slow.len() as u64)
            .map(|turn| slow[turn as usize]);
        let due = all.iter().filter(|&each| {
            kind == ProblemKind::Script || !each.is_second_opinion() || Some(each) == on_turn
        });
        due.filter(|each| {
            let counts = self.0.entry((arm, each.name.clone())).or_default();
            counts.turns += 1;
            counts.runs_into_a_limit <= 1 + counts.turns / INSTANCES_PER_LIMIT
        })
        .collect()
    }

    pub fn note_limit(&mut self, tool: &Tool, arm: usize) {
        let counts = self.0.entry((arm, tool.name.clone())).or_default();
        counts.runs_into_a_limit += 1;
    }
}
