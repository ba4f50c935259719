//! Tables in each format. Users' text stays text in all of them.

pub(super) mod html;
pub(super) mod latex;
pub(super) mod markdown;

use super::table::{Cell, Table};
use modecheck_harness::record::cell;

/// The table as CSV, with its numbers to a millionth.
pub(super) fn csv(table: &Table) -> Vec<u8> {
    write_csv(table).expect("the rows are as wide as the header, and memory takes any write")
}

fn write_csv(table: &Table) -> Result<Vec<u8>, csv::Error> {
    let mut bytes = Vec::new();
    let mut writer = csv::Writer::from_writer(&mut bytes);
    writer.write_record(
        table
            .header
            .iter()
            .map(|name| cell::escape(name).into_owned()),
    )?;
    for row in &table.rows {
        writer.write_record(row.iter().map(|it| {
            match it {
                Cell::Text(text) => cell::escape(text).into_owned(),
                number => number
                    .value()
                    .map(|it| ((it * 1e6).round() / 1e6).to_string())
                    .unwrap_or_default(),
            }
        }))?;
    }
    writer.flush()?;
    drop(writer);
    Ok(bytes)
}
