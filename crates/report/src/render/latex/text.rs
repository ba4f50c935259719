//! Users' text in LaTeX, and how wide it is.

use modecheck_model::print::printable;

use crate::drawing::shorten;

/// The two sizes that tables and plots use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Font {
    Footnote,
    Script,
}

impl Font {
    pub(super) fn command(self) -> &'static str {
        match self {
            Self::Footnote => "\\footnotesize",
            Self::Script => "\\scriptsize",
        }
    }

    /// In points, for Computer Modern at 9 pt and 7 pt.
    pub(super) fn em(self) -> f64 {
        match self {
            Self::Footnote => 9.25,
            Self::Script => 8.0,
        }
    }

    /// From one line to the next, in points.
    pub(super) fn leading(self) -> f64 {
        match self {
            Self::Footnote => 11.0,
            Self::Script => 8.0,
        }
    }

    /// The text, without as much of its middle as it takes to fit this many points.
    pub fn shortened(self, text: &str, width: f64) -> String {
        let lengths = (4..=text.chars().count().min(200)).rev();
        let fitting = lengths
            .map(|most| shorten(text, most))
            .find(|it| self.width(it) <= width);
        fitting.unwrap_or_else(|| shorten(text, 4))
    }

    /// About how many points the text takes.
    pub fn width(self, text: &str) -> f64 {
        let ems = |character: char| match character {
            'i' | 'l' | '.' | ',' | ':' | ';' | '\'' | '!' | '|' | '[' | ']' => 0.28,
            'f' | 'j' | ' ' | '-' => 0.34,
            'r' | 's' | 't' | 'I' | '(' | ')' => 0.4,
            'c' | 'e' | 'z' => 0.45,
            '0'..='9' | 'a' | 'g' | 'o' | '/' | '_' | '–' | '{' | '}' => 0.5,
            'm' | 'M' | 'W' | '%' | '#' | '…' => 1.0,
            'w' => 0.73,
            'a'..='z' => 0.56,
            _ if escape(&character.to_string()).contains("U+") => 4.6,
            _ => 0.78,
        };
        self.em() * text.chars().map(ems).sum::<f64>()
    }
}

/// Text for lines of this width. It may break after a separator, as paths must, and anywhere in a
/// word that is too long.
pub(super) fn breakable(text: &str, font: Font, width: f64) -> String {
    let piece = |piece: &str| match font.width(piece) * 1.25 > width {
        true => {
            let characters = piece.chars().map(|it| escape(&it.to_string()));
            Vec::from_iter(characters).join("\\allowbreak{}")
        }
        false => escape(piece),
    };
    let word = |word: &str| {
        let pieces = word.split_inclusive(['/', ',', ':', '_', '-', '=']);
        Vec::from_iter(pieces.map(piece)).join("\\allowbreak{}")
    };
    Vec::from_iter(text.split(' ').map(word)).join(" ")
}

/// A character that pdfLaTeX's default fonts lack is written as its code point.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        let macro_name = match character {
            '\\' => r"\textbackslash{}",
            '~' => r"\textasciitilde{}",
            '^' => r"\textasciicircum{}",
            '<' => r"\textless{}",
            '>' => r"\textgreater{}",
            '|' => r"\textbar{}",
            '"' => r#"\texttt{"}"#,
            '`' => r"\`{}",
            '–' => "--",
            '…' => r"\ldots{}",
            '∧' => r"$\land$",
            '∨' => r"$\lor$",
            '¬' => r"$\lnot$",
            '≥' => r"$\geq$",
            '×' => r"$\times$",
            '-' if escaped.ends_with('-') => "{}-",
            _ => "",
        };
        match character {
            _ if !macro_name.is_empty() => escaped += macro_name,
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            // After the `\\` of the row above, these would be read as its options.
            '[' | '*' => escaped.extend(['{', character, '}']),
            'Ð' | 'ð' | 'Þ' | 'þ' | '÷' => escaped += &code_point(character),
            ' '..='~' | 'À'..='ÿ' => escaped.push(character),
            _ => escaped += &code_point(character),
        }
    }
    escaped
}

fn code_point(character: char) -> String {
    format!("{{[}}U+{:04X}]", u32::from(character))
}
