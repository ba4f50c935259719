//! What changed from one campaign to the next.

mod change;
mod estimate;
mod timing;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use change::ChangeKind;
use modecheck_harness::record::row::{MachineRow, RunRow};
use modecheck_model::print::printable;

use crate::read::{Results, ResultsError, Samples};

/// Of each kind of change, this many are listed unless all are asked for.
const LISTED: usize = 25;

const NO_WORKLOAD: &str =
    "the machine's drift is not known, and excuses nothing: no fixed workload is in both campaigns";

/// The repetitions of one back end on one instance, in the old and in the new campaign.
#[derive(Clone, Copy, Default)]
struct Pair<'a> {
    old: &'a [RunRow],
    new: &'a [RunRow],
    /// Of the fixed workload, beside the old runs and beside the new.
    samples: [&'a [MachineRow]; 2],
}

impl<'a> Pair<'a> {
    /// A row that names the instance and the back end.
    fn named(&self) -> &'a RunRow {
        self.new.first().unwrap_or_else(|| &self.old[0])
    }

    fn describe(&self, what: &str) -> String {
        let row = self.named();
        format!("{} on {}: {what}", row.instance, row.backend)
    }
}

/// The differences between two campaigns.
pub struct Comparison {
    /// What makes the comparison less sure.
    pub warnings: Vec<String>,
    /// Whether long lists are shown in full.
    pub is_full: bool,
    changes: BTreeMap<ChangeKind, Vec<String>>,
    /// How the time of each back end, and of the fixed workload, has changed.
    overview: Vec<String>,
    common: usize,
}

impl Comparison {
    /// Compares the campaigns. A family is slower once its time has grown by `threshold`.
    pub fn new(old: &Results, new: &Results, threshold: f64) -> Self {
        let mut pairs = BTreeMap::<_, Pair>::new();
        let key = |rows: &[RunRow]| (rows[0].instance.clone(), rows[0].backend.clone());
        for rows in old.repetitions() {
            pairs.entry(key(rows)).or_default().old = rows;
        }
        for rows in new.repetitions() {
            pairs.entry(key(rows)).or_default().new = rows;
        }
        let mut pairs = Vec::from_iter(pairs.into_values());
        let (samples, unreadable) = match samples(old, new) {
            Ok(samples) => (samples, None),
            Err(error) => (Default::default(), Some(error.to_string())),
        };
        for pair in &mut pairs {
            pair.samples = samples.each_ref().map(|it| it.beside(pair.named()));
        }
        let timing = timing::compare(&pairs, threshold);
        let mut changes = BTreeMap::<_, Vec<_>>::new();
        let limit = new.timeout();
        let outcomes = pairs.iter().filter_map(|pair| {
            let is_rough = [old, new]
                .iter()
                .any(|it| it.is_floating(&pair.named().backend));
            change::between(pair, limit, is_rough)
        });
        let timeouts = limit
            .iter()
            .flat_map(|&it| change::mass_timeouts(&pairs, it, threshold));
        for (kind, line) in outcomes
            .chain(timeouts)
            .chain(timing.changes)
            .chain(versions(old, new))
        {
            changes.entry(kind).or_default().push(line);
        }
        let is_common = |pair: &&Pair| !pair.old.is_empty() && !pair.new.is_empty();
        let common = Vec::from_iter(pairs.iter().filter(is_common));
        let mut warnings = warnings(old, new, &common);
        warnings.extend(unreadable);
        let mut overview = timing.overview;
        match timing.machine {
            Some(machine) => overview.push(format!("the machine's drift: {:.2}", machine.drift)),
            None if overview.is_empty() => {}
            None => overview.push(NO_WORKLOAD.into()),
        }
        if let Some(machine) = timing
            .machine
            .filter(|it| it.drift.max(it.drift.recip()) >= threshold)
        {
            warnings.push(format!(
                "the machine has changed speed: its fixed workload takes {:.2} times as long",
                machine.drift
            ));
        }
        Self {
            warnings,
            is_full: false,
            changes,
            overview,
            common: common.len(),
        }
    }

    pub fn has_regression(&self) -> bool {
        self.changes.keys().any(|kind| kind.is_regression())
    }
}

/// There are none unless both campaigns ran the same workload.
fn samples(old: &Results, new: &Results) -> Result<[Samples; 2], ResultsError> {
    let [before, after] = [old, new].map(|it| it.meta.as_ref().map(|meta| &meta.workload));
    Ok(match before == after {
        true => [Samples::read(old)?, Samples::read(new)?],
        false => Default::default(),
    })
}

fn versions(old: &Results, new: &Results) -> Vec<(ChangeKind, String)> {
    let now = new.versions();
    let changes = old.versions().into_iter().filter_map(|(name, before)| {
        let after = now.get(name).filter(|after| **after != before)?;
        Some((ChangeKind::Version, format!("{name}: {before} -> {after}")))
    });
    changes.collect()
}

fn warnings(old: &Results, new: &Results, common: &[&Pair]) -> Vec<String> {
    let mut warnings = old.differences(new);
    for results in [old, new] {
        warnings.extend(results.warnings_for(results.folder.display()));
    }
    let [before, after] = [old, new].map(|it| it.meta.as_ref().map_or(&[][..], |it| &it.backends));
    for backend in before.iter().filter(|backend| backend.binary.is_some()) {
        let name = &backend.name;
        if after
            .iter()
            .find(|it| it.name == *name)
            .is_some_and(|it| it != backend)
        {
            warnings.push(format!(
                "the back end {name} is another program or command now"
            ));
        }
    }
    let is_edited = |pair: &&&Pair| {
        let [before, after] = [pair.old, pair.new].map(|rows| &rows[0].model_hash);
        before != after && !before.is_empty() && !after.is_empty()
    };
    let edited = common.iter().filter(is_edited);
    let edited = BTreeSet::from_iter(edited.map(|pair| &pair.named().instance));
    if let (count, Some(first)) = (edited.len(), edited.first()) {
        let warning = format!("the model of {count} instances has changed, such as {first}");
        warnings.push(warning);
    }
    warnings
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (kind, lines) in &self.changes {
            writeln!(f, "{} ({}):", kind.title(), lines.len())?;
            let shown = if self.is_full { usize::MAX } else { LISTED };
            for line in lines.iter().take(shown) {
                writeln!(f, "  {}", printable(line))?;
            }
            if shown < lines.len() {
                writeln!(f, "  and {} more, which --all lists", lines.len() - shown)?;
            }
        }
        if !self.overview.is_empty() {
            writeln!(f, "new over old:")?;
        }
        for line in &self.overview {
            writeln!(f, "  {}", printable(line))?;
        }
        let regressions = self.changes.iter().filter(|(kind, _)| kind.is_regression());
        let verdict = match regressions.map(|(_, lines)| lines.len()).sum() {
            0 => "no regression".to_owned(),
            1 => "1 regression".to_owned(),
            count => format!("{count} regressions"),
        };
        writeln!(
            f,
            "{verdict} in {} common pairs of instance and back end",
            self.common
        )
    }
}
