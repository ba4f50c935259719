//! The lines of an MPS file, and their fields.

use crate::format::lexer::is_blank;

/// The character positions, from 0, at which the six fixed fields start and end.
const FIXED_FIELDS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// Fields are told by their columns. Names may hold spaces, and some may be blank.
    Fixed,
    /// Fields are separated by white space.
    Free,
}

/// The lines that are neither blank nor comments.
pub(super) fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    let lines = std::iter::from_fn(move || {
        let is_break = |byte| byte == b'\n' || byte == b'\r';
        let rest = &text[text.bytes().position(|byte| !is_break(byte))?..];
        let line;
        (line, text) = rest.split_at(rest.bytes().position(is_break).unwrap_or(rest.len()));
        Some(line.trim_end_matches(is_blank))
    });
    lines.filter(|line| {
        let mut words = words(line);
        // An indented `*` that starts a word may start a name.
        !line.starts_with('*') && words.next().is_some_and(|first| first != "*")
    })
}

pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_blank).filter(|word| !word.is_empty())
}

/// The six fields, trimmed, or nothing if the line has text between them.
pub(super) fn fixed(line: &str) -> Option<[&str; 6]> {
    let ascii = line.is_ascii();
    let offset = |position: usize| match ascii {
        true => position.min(line.len()),
        false => line
            .char_indices()
            .nth(position)
            .map_or(line.len(), |(offset, _)| offset),
    };
    let part = |start, end| line[offset(start)..offset(end)].trim_matches(is_blank);
    let gap_starts = [0].into_iter().chain(FIXED_FIELDS.map(|(_, end)| end));
    let gap_ends = FIXED_FIELDS
        .map(|(start, _)| start)
        .into_iter()
        .chain([line.len()]);
    let aligned = gap_starts
        .zip(gap_ends)
        .all(|(start, end)| part(start, end.max(start)).is_empty());
    (aligned && !line.contains('\t')).then(|| FIXED_FIELDS.map(|(start, end)| part(start, end)))
}

/// Where `part`, which is a slice of `text`, starts.
pub(super) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}
