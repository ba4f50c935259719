//! The keywords that start the sections of an LP file.

use super::scanner::{Scanner, Word};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    Minimize,
    Maximize,
    Rows,
    LazyRows,
    UserCuts,
    Bounds,
    Generals,
    /// As `Generals`, except that CPLEX has another default bound.
    Integers,
    Binaries,
    SemiContinuous,
    /// One that no linear program has, with what it holds.
    Unsupported(&'static str),
    End,
}

/// Keywords of two words, which stand on one line.
const PHRASES: [(&str, &str, Section); 7] = [
    ("subject", "to", Section::Rows),
    ("subj", "to", Section::Rows),
    ("such", "that", Section::Rows),
    ("lazy", "constraints", Section::LazyRows),
    ("user", "cuts", Section::UserCuts),
    ("general", "constraints", GENERAL_CONSTRAINTS),
    ("general", "constraint", GENERAL_CONSTRAINTS),
];

const GENERAL_CONSTRAINTS: Section = Section::Unsupported("general constraints");

impl Section {
    /// Takes a section's keyword, and gives its first word too.
    pub fn scan<'a>(scanner: &mut Scanner<'a>) -> Option<(Self, Word<'a>)> {
        let word = scanner.name()?;
        let mut phrases = PHRASES.into_iter().filter(|(first, ..)| word.is(first));
        let phrase = phrases.find(|(_, second, _)| !scanner.starts_line && scanner.keyword(second));
        if let Some((.., section)) = phrase {
            return Some((section, word));
        }
        let section = match word.text.to_ascii_lowercase().as_str() {
            "min" | "minimize" | "minimise" | "minimum" => Self::Minimize,
            "max" | "maximize" | "maximise" | "maximum" => Self::Maximize,
            "st" | "st." | "s.t." | "s.t" => Self::Rows,
            "bound" | "bounds" => Self::Bounds,
            "gen" | "general" | "generals" => Self::Generals,
            "int" | "integer" | "integers" => Self::Integers,
            "bin" | "binary" | "binaries" => Self::Binaries,
            "semi" | "semis" => {
                scanner.attempt(|it| (it.eat("-") && it.keyword("continuous")).then_some(()));
                Self::SemiContinuous
            }
            "sos" | "sos1" | "sos2" => Self::Unsupported("special ordered sets (SOS)"),
            "gencons" | "g.c." => GENERAL_CONSTRAINTS,
            "pwl" | "pwlobj" => Self::Unsupported("piecewise-linear functions"),
            "scenario" => Self::Unsupported("scenarios"),
            "end" => Self::End,
            _ => return None,
        };
        Some((section, word))
    }
}
