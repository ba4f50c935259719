//! What counts as a word of the model language, and how any other name is quoted.

use std::borrow::Cow;

use unicode_ident::{is_xid_continue, is_xid_start};

/// Whether the character is white space, visible or not.
#[inline]
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// Whether the character is a prime, or what an editor turns one into.
pub fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '′' | '’' | '‘' | '´' | 'ʹ' | 'ʼ')
}

/// Whether a word can start with it.
pub fn starts_word(c: char) -> bool {
    c == '_' || is_xid_start(c) && !is_prime(c)
}

fn continues_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii() && is_xid_continue(c) && !is_prime(c)
}

/// The length of the word that `text` starts with, or 0. A dot may join parts, as in `t.take`.
pub fn word_length(text: &str) -> usize {
    if !text.starts_with(starts_word) {
        return 0;
    }
    let ascii = text
        .bytes()
        .take_while(|&b| b.is_ascii_alphanumeric() || b == b'_');
    let (ascii, rest) = text.split_at(ascii.count());
    let joins = |index: usize| rest[index + 1..].starts_with(continues_word);
    let mut chars = rest.char_indices();
    let end = chars.find(|&(index, c)| !(continues_word(c) || c == '.' && joins(index)));
    ascii.len() + end.map_or(rest.len(), |(index, _)| index)
}

/// The words that start a statement.
pub const STATEMENTS: [&str; 5] = ["vars", "start", "mode", "zone", "check"];

/// Whether it is one of [`STATEMENTS`].
pub fn starts_statement(word: &str) -> bool {
    STATEMENTS.contains(&word)
}

/// Whether it is `U`, or made only of `F` and `G`.
pub fn is_operator_word(word: &str) -> bool {
    word == "U" || word.bytes().all(|byte| byte == b'F' || byte == b'G')
}

/// Whether it is a name only in quotes.
pub fn is_reserved(word: &str) -> bool {
    is_operator_word(word)
        || starts_statement(word)
        || matches!(word, "true" | "false" | "expect" | "minimize")
}

/// Words with a meaning in one place only. They are read as names, but printed in quotes.
fn is_contextual(word: &str) -> bool {
    matches!(
        word,
        "sat" | "unsat" | "total" | "average" | "peak" | "time"
    )
}

/// Whether it is indices as a model makes them, such as `[3]`, `[1,-2]` or `[1][2]`.
fn is_indices(text: &str) -> bool {
    let is_plain = |index: &str| index.parse::<i64>().is_ok_and(|it| it.to_string() == index);
    let inside = text.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
    inside.is_some_and(|it| it.split("][").flat_map(|it| it.split(',')).all(is_plain))
}

/// A name as a model spells it: in quotes, unless it is a word that is not reserved, perhaps with
/// indices.
pub fn show_name(name: &str) -> Cow<'_, str> {
    match name.split_at(word_length(name)) {
        (word, indices) if is_indices(indices) && !is_reserved(word) => name.into(),
        _ => show_name_avoiding(name, |word| is_reserved(word) || is_contextual(word)),
    }
}

/// The same for a name on either side of the dot of `room[1].on`, which can have no bare dot itself.
pub fn show_part(name: &str) -> Cow<'_, str> {
    match name.contains('.') {
        true => show_name_avoiding(name, |_| true),
        false => show_name(name),
    }
}

/// The same, for a language with other reserved words.
pub fn show_name_avoiding(name: &str, reserved: impl Fn(&str) -> bool) -> Cow<'_, str> {
    if !name.is_empty() && word_length(name) == name.len() && !reserved(name) {
        return name.into();
    }
    let mut quoted = String::from('"');
    for c in name.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            _ if c.is_control() || c != ' ' && is_blank(c) => quoted.extend(c.escape_unicode()),
            _ => quoted.push(c),
        }
    }
    quoted.push('"');
    quoted.into()
}
