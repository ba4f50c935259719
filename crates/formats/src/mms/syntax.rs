//! The syntax tree: what a text says, before any name is looked up or any `for` is run.

use crate::lexer::TokenKind;
use crate::names::Name;
use modecheck_model::{Measure, Rational, Relation, Verdict};

/// The most levels of parentheses and brackets in an expression, and of `for`s around anything.
pub(super) const MAX_NESTING: usize = 100;

/// A name such as `x`, `t[i+1]` or `room[i].on`.
pub(super) struct Reference<'a> {
    pub name: Name<'a>,
    pub is_quoted: bool,
    /// In a box, since most names have none.
    pub suffix: Option<Box<Suffix<'a>>>,
}

/// What follows the first word of a name.
pub(super) struct Suffix<'a> {
    pub indices: Vec<Index<'a>>,
    /// The part after the dot.
    pub member: Option<Reference<'a>>,
}

pub(super) struct Index<'a> {
    pub value: Expr<'a>,
    /// Whether it follows a comma, as the `j` of `x[i,j]` does and that of `x[i][j]` does not.
    pub follows_comma: bool,
}

impl<'a> Reference<'a> {
    /// A word with no quotes and nothing after it.
    pub fn word(word: &'a str, offset: usize) -> Self {
        let text = word.into();
        Self {
            name: Name { text, offset },
            is_quoted: false,
            suffix: None,
        }
    }

    pub fn indices(&self) -> &[Index<'a>] {
        self.suffix.as_ref().map_or(&[], |it| &it.indices)
    }

    pub fn member(&self) -> Option<&Self> {
        self.suffix.as_ref()?.member.as_ref()
    }
}

/// Arithmetic on numbers, constants, and variables or modes.
pub(super) struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub offset: usize,
    pub is_negated: bool,
    /// Whether a `/` comes before this factor.
    pub is_divisor: bool,
}

pub(super) enum ExprKind<'a> {
    Number(Rational),
    Name(Reference<'a>),
    /// A number times a bare word at an offset. Large files are mostly these, and they need no box.
    Scaled(Rational, &'a str, usize),
    /// The value that the [`For`] at this offset has reached.
    Running(usize),
    /// `(E)`
    Group(Box<Expr<'a>>),
    Sum(Vec<Expr<'a>>),
    Product(Vec<Expr<'a>>),
    /// `sum(E for …)`
    Total(Box<Each<'a, Expr<'a>>>),
}

impl<'a> Expr<'a> {
    pub fn new(kind: ExprKind<'a>, offset: usize) -> Self {
        Self {
            kind,
            offset,
            is_negated: false,
            is_divisor: false,
        }
    }

    /// The name that it consists of, if there is no more to it.
    pub fn as_name(&self) -> Option<&Reference<'a>> {
        match &self.kind {
            ExprKind::Name(name) if !self.is_negated => Some(name),
            _ => None,
        }
    }

    /// The same by value, which gives back any other expression.
    pub fn into_name(self) -> Result<Reference<'a>, Self> {
        match self.kind {
            ExprKind::Name(name) if !self.is_negated => Ok(name),
            _ => Err(self),
        }
    }

    /// Whether it is made of numbers alone.
    pub fn is_numeric(&self) -> bool {
        match &self.kind {
            ExprKind::Number(_) => true,
            ExprKind::Group(inner) => inner.is_numeric(),
            ExprKind::Sum(parts) | ExprKind::Product(parts) => parts.iter().all(Self::is_numeric),
            _ => false,
        }
    }
}

/// `for i in 1..n`, or a range in a declaration, whose index may have no name.
pub(super) struct For<'a> {
    pub index: Option<Name<'a>>,
    pub first: Expr<'a>,
    pub last: Expr<'a>,
}

impl For<'_> {
    /// Where its range starts, which tells it from any other.
    pub fn offset(&self) -> usize {
        self.first.offset
    }
}

/// An item, once for each value of its indices. The first `for` is the outermost.
pub(super) struct Each<'a, T> {
    pub item: T,
    pub fors: Vec<For<'a>>,
}

/// The names that a statement declares, such as `x`, `t[3]` or `room[i in 1..n]`.
pub(super) type Head<'a> = Each<'a, Reference<'a>>;

/// The value of a constant.
pub(super) enum Literal<'a> {
    Number(Expr<'a>),
    List(Vec<Each<'a, Literal<'a>>>),
}

/// `a <= b <= …`, with one link or more.
pub(super) struct Chain<'a> {
    pub first: Expr<'a>,
    pub links: Vec<Link<'a>>,
}

/// A comparison with the expression before. `x < 1` is the negation of `x >= 1`.
pub(super) struct Link<'a> {
    pub relation: Relation,
    pub is_negated: bool,
    pub right: Expr<'a>,
}

/// The relation that an operator states, and whether it negates it.
pub(super) fn relation(operator: TokenKind) -> Option<(Relation, bool)> {
    Some(match operator {
        TokenKind::AtMost => (Relation::AtMost, false),
        TokenKind::AtLeast => (Relation::AtLeast, false),
        TokenKind::Equal => (Relation::Equal, false),
        TokenKind::Above => (Relation::AtMost, true),
        TokenKind::Below => (Relation::AtLeast, true),
        TokenKind::Unequal => (Relation::Equal, true),
        _ => return None,
    })
}

/// `[a,b]`
pub(super) struct Deadline<'a> {
    pub offset: usize,
    pub opens: Expr<'a>,
    pub closes: Expr<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Prefix {
    Not,
    Eventually,
    Always,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Infix {
    Until,
    WeakUntil,
    Release,
    Implies,
    Iff,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Junction {
    And,
    Or,
}

/// An operator where the text has it, with its deadline.
pub(super) struct Operator<'a, Kind> {
    pub kind: Kind,
    pub offset: usize,
    pub deadline: Option<Box<Deadline<'a>>>,
}

pub(super) enum Ltl<'a> {
    Constant(bool),
    Zone(Reference<'a>),
    Chain(Box<Chain<'a>>),
    Prefix(Operator<'a, Prefix>, Box<Self>),
    Infix(Operator<'a, Infix>, Box<[Self; 2]>),
    Junction(Junction, Vec<Self>),
    /// `all(φ for …)` or `any(φ for …)`
    Quantified(Junction, Box<Each<'a, Self>>),
}

/// `minimize MEASURE EXPR` or `maximize MEASURE EXPR`
pub(super) struct Goal<'a> {
    pub is_maximized: bool,
    pub measure: Measure,
    pub expr: Expr<'a>,
}

pub(super) struct CheckSyntax<'a> {
    pub offset: usize,
    pub head: Option<Head<'a>>,
    pub formula: Ltl<'a>,
    pub goal: Option<Goal<'a>>,
    pub expect: Option<Verdict>,
}

/// `x' = 1`
pub(super) struct Rate<'a> {
    pub variable: Reference<'a>,
    pub value: Expr<'a>,
}

pub(super) struct ModeSyntax<'a> {
    pub head: Head<'a>,
    pub guard: Option<Reference<'a>>,
    pub rates: Vec<Each<'a, Rate<'a>>>,
}

pub(super) struct ComponentSyntax<'a> {
    pub head: Head<'a>,
    pub modes: Vec<ModeSyntax<'a>>,
}

pub(super) enum ZoneItem<'a> {
    True,
    Zone(Reference<'a>),
    Chain(Chain<'a>),
}
