//! The most that each back end needed, and what its proofs cost.

use super::Section;
use crate::statistics::{geometric_mean, greatest};
use crate::study::Study;
use crate::table::{Cell, Table, cells};

pub(crate) fn section(study: &Study) -> Section {
    let header = "family | back end | slowest (s) | most memory (MB) | largest proof (kB) | verify over solve";
    let mut table = Table::new("resources", "Time, memory and proofs", header);
    (table.group, table.keys) = (1, 2);
    table.rare = &[
        "most memory (MB)",
        "largest proof (kB)",
        "verify over solve",
    ];
    table.note = "Over the solved instances. The last column is the geometric mean of the time to \
        verify a certificate over that of the run. Verifying starts no process."
        .to_owned();
    for (family, instances) in study.families() {
        for (index, series) in study.series.iter().enumerate() {
            let runs = instances.iter().filter_map(|it| it.by_series[index]);
            let solved = Vec::from_iter(runs.filter_map(|it| Some((it.row, it.time?))));
            let rows = || solved.iter().map(|it| it.0);
            let shares = solved
                .iter()
                .filter_map(|(row, time)| Some(row.verify_s? / time));
            if !solved.is_empty() {
                table.rows.push(cells![
                    family,
                    &series.name,
                    greatest(solved.iter().map(|it| it.1)),
                    greatest(rows().filter_map(|row| row.peak_mb)),
                    greatest(rows().filter_map(|row| Some(row.certificate_bytes? as f64 / 1024.0))),
                    geometric_mean(shares.filter(|&share| share > 0.0)),
                ]);
            }
        }
    }
    Section {
        title: "Resources",
        tables: Vec::from_iter((!table.rows.is_empty()).then_some(table)),
        figures: Vec::new(),
    }
}
