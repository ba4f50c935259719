//! Writing a linear program in the LP format.

use modecheck_model::linear_program::{Bounds, Column, LinearProgram, RangedRow};
use modecheck_model::{FreshNames, Rational};

use crate::portable::show_number;

/// A line is broken before a term that would pass this column.
const WIDTH: usize = 100;

/// A [`portable`](crate::portable) program in the CPLEX LP format, and the program that this text states.
///
/// The two programs have the same solutions, and the same columns in the same order. But the format
/// has no ranges and no free rows that all readers take. So a range keeps its lower end, and its
/// upper end becomes a row after all the others. Free rows are left out.
pub fn show_lp(program: &LinearProgram) -> (String, LinearProgram) {
    let program = expressible(program.clone());
    let objective = &program.objective;
    let term = |column: usize, factor: &Rational| {
        format!("{} {}", signed(factor), program.columns[column].name)
    };
    let mut text = format!("\\Problem name: {}\n", program.name);
    text += if objective.is_maximized {
        "Maximize\n"
    } else {
        "Minimize\n"
    };
    // Readers number the columns by first use, so the objective names them all.
    let costs = (0..program.columns.len()).map(|column| term(column, objective.terms.get(column)));
    let constant = (!objective.constant.is_zero()).then(|| signed(&objective.constant));
    add_statement(&mut text, &objective.name, costs.chain(constant));

    text += "Subject To\n";
    for row in &program.rows {
        let terms = row.terms.entries().iter();
        let terms = terms.map(|(column, factor)| term(*column, factor));
        let filler = row.terms.is_zero().then(|| term(0, &Rational::ZERO));
        let side = match (&row.bounds.lower, &row.bounds.upper) {
            (Some(lower), Some(_)) => Some(format!("= {}", show_number(lower))),
            (Some(lower), None) => Some(format!(">= {}", show_number(lower))),
            (None, upper) => upper.as_ref().map(|it| format!("<= {}", show_number(it))),
        };
        add_statement(&mut text, &row.name, terms.chain(filler).chain(side));
    }
    let bounds = String::from_iter(program.columns.iter().filter_map(bound_line));
    if !bounds.is_empty() {
        text.extend(["Bounds\n", &bounds]);
    }
    (text + "End\n", program)
}

/// The same program with one relation in each row.
fn expressible(mut program: LinearProgram) -> LinearProgram {
    let columns = program.columns.iter().map(|column| &column.name);
    let rows = program.rows.iter().map(|row| &row.name);
    let mut fresh = FreshNames::avoiding(columns.chain(rows).chain([&program.objective.name]));
    program.rows.retain(|row| row.bounds != Bounds::FREE);
    let mut upper_ends = Vec::new();
    for row in &mut program.rows {
        let Bounds { lower, upper } = &mut row.bounds;
        if lower.is_some() && upper.is_some() && lower != upper {
            upper_ends.push(RangedRow {
                name: fresh.claim(format!("{}_upper", row.name)),
                terms: row.terms.clone(),
                bounds: Bounds::new(None, upper.take()),
            });
        }
    }
    program.rows.extend(upper_ends);
    program
}

fn signed(number: &Rational) -> String {
    let sign = if number.is_negative() { '-' } else { '+' };
    format!("{sign} {}", show_number(&number.abs()))
}

fn add_statement(text: &mut String, name: &str, parts: impl Iterator<Item = String>) {
    let mut line_start = text.len();
    text.extend([" ", name, ":"]);
    for (index, part) in parts.enumerate() {
        if index > 0 && text.len() - line_start + part.len() >= WIDTH {
            line_start = text.len() + 1;
            *text += "\n  ";
        }
        let unsigned = part.strip_prefix("+ ").filter(|_| index == 0);
        text.extend([" ", unsigned.unwrap_or(&part)]);
    }
    text.push('\n');
}

/// Both ends are given: QSopt_ex refuses `x >= 1`, and a lone negative upper bound is ambiguous.
fn bound_line(Column { name, bounds, .. }: &Column) -> Option<String> {
    let [lower, upper] = [&bounds.lower, &bounds.upper].map(|end| end.as_ref().map(show_number));
    Some(match (lower.as_deref(), upper.as_deref()) {
        (Some("0"), None) => return None,
        (None, None) => format!(" {name} free\n"),
        (Some(lower), None) => format!(" {lower} <= {name} <= +inf\n"),
        (Some(lower), Some(upper)) if lower == upper => format!(" {name} = {lower}\n"),
        (lower, Some(upper)) => format!(" {} <= {name} <= {upper}\n", lower.unwrap_or("-inf")),
    })
}
