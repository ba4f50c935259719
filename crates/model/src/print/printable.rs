//! Users' text, made fit for one line of any format.

use std::borrow::Cow;

/// The text with its control characters spelt out, which no format could otherwise hold on a line.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unfit = |it: char| it.is_control() || matches!(it, '\u{fffe}' | '\u{ffff}');
    if !text.contains(is_unfit) {
        return text.into();
    }
    let spell = |it: char| match is_unfit(it) {
        true => it.escape_default().to_string(),
        false => it.to_string(),
    };
    text.chars().map(spell).collect()
}
