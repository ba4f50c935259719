//! Tables in each format. Each escapes users' text, so that none is taken for markup.

pub(super) mod html;
pub(crate) mod latex;
pub(super) mod markdown;

use modecheck_harness::record::cell;

use crate::table::{Cell, Table};

/// The table as CSV, with its numbers to a millionth.
pub(super) fn csv(table: &Table) -> Vec<u8> {
    write_csv(table).expect("the rows are as wide as the header, and memory takes any write")
}

fn write_csv(table: &Table) -> Result<Vec<u8>, csv::Error> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let show = |it: &Cell| match (it, it.value()) {
        (Cell::Text(text), _) => cell::escape(text).into_owned(),
        (_, Some(number)) => ((number * 1e6).round() / 1e6).to_string(),
        (_, None) => String::new(),
    };
    let mut columns = Vec::from_iter(0..table.header.len());
    columns.sort_by_key(|&it| {
        table
            .added
            .iter()
            .position(|name| *name == table.header[it])
    });
    writer.write_record(
        columns
            .iter()
            .map(|&it| cell::escape(&table.header[it]).into_owned()),
    )?;
    for row in &table.rows {
        writer.write_record(columns.iter().map(|&it| show(&row[it])))?;
    }
    Ok(writer.into_inner().map_err(|error| error.into_error())?)
}
