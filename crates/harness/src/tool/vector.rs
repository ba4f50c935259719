//! Reading a vector, wholly or not at all: a missing entry would pass for a 0.

use std::collections::HashSet;
use std::path::Path;

use super::description::{Description, Layout, Pattern};
use super::number::Printing;
use super::written::{Written, each_line};
use crate::record::lp_answer::{Key, Printed, PrintedVector};

pub(super) fn read(
    description: &Description,
    layout: &Layout,
    written: &Written,
) -> Option<PrintedVector> {
    let printing = Printing::of(description, Some(layout));
    let files = written.files(Some(description.place_of(layout)));
    let vector = files
        .iter()
        .find_map(|path| read_file(layout, &printing, path))?;
    // Two values for one key mean that the patterns have caught something else too.
    let mut seen = HashSet::new();
    let is_new = |(key, _): &(Key, Printed)| match key {
        Key::Name(name) => seen.insert((name.clone(), 0)),
        Key::Position(position) => seen.insert((String::new(), *position)),
    };
    (layout.then_columns || vector.iter().all(is_new)).then_some(vector)
}

/// The last one in a file, since a program may print its solutions as it improves them.
fn read_file(layout: &Layout, printing: &Printing, path: &Path) -> Option<PrintedVector> {
    let matches = |pattern: &Option<Pattern>, line: &str| {
        pattern.as_ref().is_some_and(|it| it.0.is_match(line))
    };
    let mut vector = Some(Vec::new());
    let (mut begun, mut is_inside, mut has_ended) = (0, layout.begin.is_empty(), false);
    let is_complete = each_line(path, |line| {
        if is_inside && matches(&layout.end, line) {
            (begun, is_inside, has_ended) = (0, false, true);
            return;
        }
        if !is_inside {
            if !layout
                .begin
                .get(begun)
                .is_some_and(|it| it.0.is_match(line))
            {
                return;
            }
            (begun, has_ended, vector) = (begun + 1, false, Some(Vec::new()));
            is_inside = begun == layout.begin.len();
            if !(is_inside && layout.inclusive) {
                return;
            }
        }
        if !line.is_empty() && !matches(&layout.skip, line) {
            vector = vector.take().and_then(|mut entries| {
                entries.push(entry(layout, printing, line, entries.len())?);
                Some(entries)
            });
        }
    });
    let is_complete = is_complete.ok()?;
    match layout.end {
        Some(_) => vector.filter(|_| has_ended),
        // With no mark at its end, nothing tells an empty vector from one that was never written.
        None => vector.filter(|it| is_inside && is_complete && !it.is_empty()),
    }
}

fn entry(layout: &Layout, printing: &Printing, line: &str, count: usize) -> Option<(Key, Printed)> {
    let groups = layout.entry.0.captures(line)?;
    let key = match (groups.name("name"), groups.name("index")) {
        (Some(name), _) => Key::Name(name.as_str().into()),
        (None, Some(index)) => Key::Position(index.as_str().parse::<usize>().ok()?.checked_sub(1)?),
        (None, None) => Key::Position(count),
    };
    Some((key, printing.read(groups.name("value")?.as_str())?))
}
