//! The functions that terms are built with.

/// A function of the theories Core and Reals. Each takes as many arguments as SMT-LIB lets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "`Op::symbol` spells each")]
pub enum Op {
    Not,
    Implies,
    And,
    Or,
    Xor,
    Equal,
    Distinct,
    Ite,
    Add,
    /// With one argument, its negation.
    Subtract,
    Multiply,
    Divide,
    AtMost,
    Less,
    AtLeast,
    Greater,
}

impl Op {
    /// Its name in SMT-LIB.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Not => "not",
            Self::Implies => "=>",
            Self::And => "and",
            Self::Or => "or",
            Self::Xor => "xor",
            Self::Equal => "=",
            Self::Distinct => "distinct",
            Self::Ite => "ite",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::AtMost => "<=",
            Self::Less => "<",
            Self::AtLeast => ">=",
            Self::Greater => ">",
        }
    }

    /// The function with this name in SMT-LIB.
    #[inline(always)]
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        Some(match symbol {
            "not" => Self::Not,
            "=>" => Self::Implies,
            "and" => Self::And,
            "or" => Self::Or,
            "xor" => Self::Xor,
            "=" => Self::Equal,
            "distinct" => Self::Distinct,
            "ite" => Self::Ite,
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "/" => Self::Divide,
            "<=" => Self::AtMost,
            "<" => Self::Less,
            ">=" => Self::AtLeast,
            ">" => Self::Greater,
            _ => return None,
        })
    }
}
