//! Back ends that contradict one another, or the expected answer.

use modecheck_harness::judge::optima_differ;
use modecheck_harness::record::row::{Evidence, RunRow, Status};
use modecheck_model::Verdict;

use super::Section;
use crate::study::Study;
use crate::table::{Cell, Table, cells};

/// The table lists this many findings. The page's list of runs links to all of them.
const MOST_FINDINGS: usize = 200;

pub(crate) fn section(study: &Study) -> Section {
    Section {
        title: "Disagreements",
        tables: [matrix(study)].into_iter().chain(findings(study)).collect(),
        figures: Vec::new(),
    }
}

/// Whether two runs give opposite verdicts, or different optima. `is_rough` if one is floating.
pub(crate) fn conflict(a: &RunRow, b: &RunRow, is_rough: bool) -> bool {
    let Some((first, second)) = verdict(a).zip(verdict(b)) else {
        return false;
    };
    // Each was held against the proved optimum, by its own tolerance and digits.
    let is_confirmed =
        |row: &RunRow| row.status == Status::Ok && row.evidence == Evidence::Certificate;
    first != second || !(is_confirmed(a) && is_confirmed(b)) && optima_conflict(a, b, is_rough)
}

pub(crate) fn optima_conflict(a: &RunRow, b: &RunRow, is_rough: bool) -> bool {
    if [a, b].iter().any(|row| row.optimum.ends_with("inf")) {
        return a.optimum != b.optimum && !a.optimum.is_empty() && !b.optimum.is_empty();
    }
    let optima = a.claimed_optimum().zip(b.claimed_optimum());
    optima.is_some_and(|(a, b)| optima_differ(&a, &b, is_rough))
}

/// A run that is neither right nor wrong has no say, such as one that answers for tokens.
fn verdict(row: &RunRow) -> Option<Verdict> {
    row.verdict
        .filter(|_| matches!(row.status, Status::Ok | Status::Wrong))
}

fn matrix(study: &Study) -> Table {
    let featured = study.featured();
    let size = featured.len();
    let mut counts = vec![vec![0; size + 1]; size];
    for instance in &study.instances {
        let runs = instance.by_series[featured.clone()].iter().enumerate();
        let runs = Vec::from_iter(runs.filter_map(|(series, it)| Some((series, (*it)?.row))));
        for &(series, run) in &runs {
            for &(other, rival) in &runs {
                let is_rough = [series, other]
                    .iter()
                    .any(|it| study.series[featured.start + it].is_floating);
                counts[series][other] += usize::from(conflict(run, rival, is_rough));
            }
            let claims = verdict(run).zip(run.expected.or(instance.expected));
            counts[series][size] += usize::from(claims.is_some_and(|(said, known)| said != known));
        }
    }
    let mut table = Table::new("matrix", "Disagreement matrix", "back end");
    table
        .header
        .extend((1..=size).map(|number| format!("({number})")));
    table.header.push("expected".to_owned());
    table.note = "The instances on which two back ends give opposite verdicts or different \
        optima, and those on which one contradicts the expected answer."
        .to_owned();
    for (index, (series, counts)) in study.series[featured].iter().zip(counts).enumerate() {
        let mut row = vec![Cell::Text(format!("({}) {}", index + 1, series.name))];
        row.extend(counts.into_iter().map(Cell::Count));
        row[index + 1] = Cell::Empty;
        table.rows.push(row);
    }
    table
}

fn findings(study: &Study) -> Option<Table> {
    let header = "instance | kind | wrong | truth | evidence | folder";
    let mut table = Table::new("findings", "Findings", header);
    let mut all = Vec::new();
    for it in study.campaigns {
        all.extend(it.results.disagreements.iter().map(|row| (it, row)));
    }
    all.sort_by_key(|(_, row)| row.kind);
    table.note = match all.len() {
        0 => return None,
        1..=MOST_FINDINGS => "The gravest first.".to_owned(),
        count => format!("The {MOST_FINDINGS} gravest of {count}. All are in disagreements.csv."),
    };
    for (campaign, row) in all.into_iter().take(MOST_FINDINGS) {
        let truth = row.truth.map(|truth| truth.to_string()).unwrap_or_default();
        let folder = match study.campaigns.len() {
            1 => row.finding.clone(),
            _ => format!("{}: {}", campaign.label, row.finding),
        };
        let (kind, evidence) = (row.kind.to_string(), row.evidence.to_string());
        let wrong = row
            .wrong
            .split(' ')
            .filter_map(|name| campaign.label_of(name));
        let wrong = Vec::from_iter(wrong).join(" ");
        let cells = cells![&row.instance, &kind, &wrong, &truth, &evidence, &folder];
        table.rows.push(cells);
    }
    Some(table)
}
