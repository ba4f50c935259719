//! The values in a model that a solver has printed.

use modecheck_formats::smtlib::{Lexer, Token, TokenKind};
use modecheck_model::Rational;
use modecheck_model::script::Value;

/// A list that is nested deeper is no value, and is not kept.
const MAX_DEPTH: usize = 16;

enum Expression<'a> {
    Word(Token<'a>),
    List(Vec<Expression<'a>>),
}

use Expression::{List, Word};

/// The name and value of each `(define-fun x () Real 1)`, `(= x 1)` and `((x 1) …)` that follows the
/// line `sat`, or in the whole text if it has no such line. Anything else is passed over.
pub(super) fn values_in(output: &str) -> Vec<(&str, Value)> {
    let mut lines = output.split_inclusive('\n');
    let mut skipped = 0;
    let has_verdict = lines.any(|line| {
        skipped += line.len();
        line.trim() == "sat"
    });
    let mut values = Vec::new();
    for expression in expressions(if has_verdict {
        &output[skipped..]
    } else {
        output
    }) {
        match (&expression, definition(&expression)) {
            (_, Some(entry)) => values.push(entry),
            (List(items), _) if items.first().is_some_and(|it| is_word(it, "model")) => {
                values.extend(items.iter().filter_map(definition));
            }
            (List(items), _) if matches!(items.first(), Some(List(_))) => {
                values.extend(items.iter().filter_map(|it| definition(it).or(pair(it))));
            }
            _ => {}
        }
    }
    values
}

/// The lists that are complete, up to the first thing that is no token.
fn expressions(text: &str) -> Vec<Expression<'_>> {
    let (mut open, mut too_deep) = (vec![Vec::new()], 0);
    for token in Lexer::new(text).map_while(Result::ok) {
        let item = match token.kind {
            TokenKind::Open if open.len() > MAX_DEPTH => {
                too_deep += 1;
                continue;
            }
            TokenKind::Open => {
                open.push(Vec::new());
                continue;
            }
            TokenKind::Close if too_deep > 0 => {
                too_deep -= 1;
                List(Vec::new())
            }
            TokenKind::Close if open.len() == 1 => continue,
            TokenKind::Close => List(open.pop().unwrap_or_default()),
            _ => Word(token),
        };
        open.last_mut().expect("the outermost stays").push(item);
    }
    open.swap_remove(0)
}

fn is_word(expression: &Expression, word: &str) -> bool {
    matches!(expression, Word(token) if token.kind == TokenKind::Symbol && token.text == word)
}

fn definition<'a>(expression: &Expression<'a>) -> Option<(&'a str, Value)> {
    let List(items) = expression else {
        return None;
    };
    match &items[..] {
        [head, name, List(parameters), _sort, value]
            if is_word(head, "define-fun") && parameters.is_empty() =>
        {
            entry(name, value)
        }
        [head, name, _sort, value] if is_word(head, "define-const") => entry(name, value),
        [head, name, value] if is_word(head, "=") => entry(name, value),
        _ => None,
    }
}

fn pair<'a>(expression: &Expression<'a>) -> Option<(&'a str, Value)> {
    match expression {
        List(items) if items.len() == 2 => entry(&items[0], &items[1]),
        _ => None,
    }
}

fn entry<'a>(name: &Expression<'a>, value: &Expression) -> Option<(&'a str, Value)> {
    let value = match value {
        _ if is_word(value, "true") => Value::Bool(true),
        _ if is_word(value, "false") => Value::Bool(false),
        _ => Value::Real(number(value)?),
    };
    match name {
        Word(token) if token.is_symbol() => Some((token.text, value)),
        _ => None,
    }
}

fn number(expression: &Expression) -> Option<Rational> {
    match expression {
        Word(token) if matches!(token.kind, TokenKind::Number | TokenKind::Symbol) => {
            token.text.parse().ok()
        }
        Word(_) => None,
        List(items) => match &items[..] {
            [op, only] if is_word(op, "-") => Some(-number(only)?),
            [op, only] if is_word(op, "to_real") => number(only),
            [op, above, below] if is_word(op, "/") => {
                Some(number(above)? / number(below).filter(|it| !it.is_zero())?)
            }
            _ => None,
        },
    }
}

#[cfg(test)]
mod tests {
    use modecheck_formats::smtlib::show_value;

    use super::*;

    #[test]
    fn each_solvers_form_is_read_and_nothing_else_is() {
        let deep = format!("(= x {}1{})", "(- ".repeat(100_000), ")".repeat(100_000));
        for (output, values) in [
            (
                "sat\n(\n (define-fun |y z| () Real\n (- (/ 5.0 4.0)))\n (define-fun p () Bool true))",
                "y z=(- 1.25) p=true",
            ),
            (
                "a \"banner (\nsat\n(model (define-fun x () Real (/ (- 1) 2)))",
                "x=(- 0.5)",
            ),
            (
                "sat\r\n(= p false)\r\n(= x -3/2)\r\n(= y",
                "p=false x=(- 1.5)",
            ),
            ("((x 1.0) ((+ x y) 2) (q true))", "x=1 q=true"),
            ("(= x 1)\nsat\n(:conflicts 3 :x 2)\n(error (x 1))", ""),
            ("sat\n((define-fun x () Real 1.0)", ""),
            (
                "sat\n((define-fun f ((a Real)) Real 1.0) (define-fun x () Real (/ 1 0)))",
                "",
            ),
            (
                "sat\n(= x 0.333?)\n(= y (root-obj (+ x 1) 2))\n(= z \"1\")",
                "",
            ),
            (&deep, ""),
        ] {
            let read = values_in(output).into_iter();
            let read = read.map(|(name, value)| format!("{name}={}", show_value(&value)));
            assert_eq!(Vec::from_iter(read).join(" "), values, "{output:.200}");
        }
    }
}
