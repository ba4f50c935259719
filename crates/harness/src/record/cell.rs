//! How text and measurements are written in a CSV cell.

use std::borrow::Cow;

/// Puts a `'` before text that a spreadsheet would evaluate, and before text that starts with
/// one already, so that [`unescape`] is its exact inverse.
pub fn escape(text: &str) -> Cow<'_, str> {
    if needs_escape(text) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// The text that [`escape`] was given.
pub fn unescape(cell: &str) -> &str {
    let escaped = cell.strip_prefix('\'').filter(|text| needs_escape(text));
    escaped.unwrap_or(cell)
}

fn needs_escape(text: &str) -> bool {
    text.starts_with(['\'', '\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// For `#[serde(with)]` on a column of text.
pub mod text {
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(text: &str, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&super::escape(text))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<String, D::Error> {
        String::deserialize(from).map(|cell| super::unescape(&cell).to_owned())
    }
}

/// Writes a measurement as a plain decimal, never with an exponent.
pub fn decimal<S: serde::Serializer>(value: &Option<f64>, to: S) -> Result<S::Ok, S::Error> {
    match value {
        Some(value) => to.collect_str(&((value * 1e6).round() / 1e6)),
        None => to.serialize_none(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_escaped_reversibly() {
        for text in ["=1+1", "+x", "-3/2", "@a", " =1", "\tx", "'", "'=1", "''a"] {
            assert_eq!(escape(text), format!("'{text}"));
            assert_eq!(unescape(&escape(text)), text);
        }
    }

    #[test]
    fn other_text_is_left_alone() {
        for text in ["", "n=3", "a-b", "it's"] {
            assert_eq!(escape(text), text);
            assert_eq!(unescape(text), text);
        }
    }
}
