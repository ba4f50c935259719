//! Linear programs that every solver's reader takes in the same way.

use modecheck_model::linear_program::{Bounds, Column, LinearProgram, RangedRow};
use modecheck_model::print::show_decimal;
use modecheck_model::{FreshNames, Rational, Vector};
use rustc_hash::FxHashSet;

const LONGEST_NAME: usize = 64;

/// Numbers that are longer than this are written with an exponent, if that is shorter.
const LONGEST_PLAIN_NUMBER: usize = 20;

/// CLP refuses a number of MPS that has more digits after its point.
const MOST_PLACES: usize = 23;

/// The keywords of both formats, and the names of the sets that are written in MPS.
const RESERVED: &str = "bin binaries binary bound bounds columns csection delayedrows end endata \
    free gen gencons general generals indicators int integer integers lazy lazycons marker max \
    maximise maximize maximum min minimise minimize minimum modelcuts name objname objsense \
    problem pwlcon pwlnam pwlobj qcmatrix qmatrix qsection quadobj range ranges rhs rows \
    semi semis sets sos st subject such user usercuts";

/// The relaxation, in a form that solvers read alike from free MPS and from the LP format.
///
/// Rows and columns keep their order, bounds and names, except that:
/// - a name that some reader would refuse or misread is replaced;
/// - a row with a number that has no finite decimal is scaled to integers;
/// - such a bound of a column becomes a row, and so does an upper bound below the lower one;
/// - a program with no column gets one that is fixed at 0, and one with no constraint gets `0 >= 0`;
/// - rows with no bounds go last, because some readers drop them.
///
/// The objective's numbers stay as they are. Applying this twice changes nothing more.
pub fn portable(program: &LinearProgram) -> LinearProgram {
    let mut program = program.clone().relaxed();
    move_bounds_to_rows(&mut program);
    fill_if_empty(&mut program);
    program.rows.iter_mut().for_each(scale_to_decimals);
    program.rows.sort_by_key(|row| row.bounds == Bounds::FREE);
    rename(&mut program);
    program
}

fn is_decimal(number: &Rational) -> bool {
    number.is_integer() || show_decimal(number).is_some()
}

fn move_bounds_to_rows(program: &mut LinearProgram) {
    for (index, column) in program.columns.iter_mut().enumerate() {
        let is_crossed = column.bounds.is_crossed();
        let lower = column.bounds.lower.take_if(|it| !is_decimal(it));
        let upper = (column.bounds.upper).take_if(|it| is_crossed || !is_decimal(it));
        let moved = [lower.map(Bounds::at_least), upper.map(Bounds::at_most)];
        let rows = moved.into_iter().flatten().map(|bounds| RangedRow {
            name: String::new(),
            terms: Vector::unit(index),
            bounds,
        });
        program.rows.extend(rows);
    }
}

/// Some readers refuse a file with no column, or with no constraint.
fn fill_if_empty(program: &mut LinearProgram) {
    if program.columns.is_empty() {
        program.columns.push(Column {
            bounds: Bounds::exactly(0),
            ..Column::default()
        });
    }
    if program.rows.iter().all(|row| row.bounds == Bounds::FREE) {
        program.rows.push(RangedRow {
            bounds: Bounds::at_least(0),
            ..RangedRow::default()
        });
    }
}

fn scale_to_decimals(row: &mut RangedRow) {
    let Bounds { lower, upper } = &mut row.bounds;
    let factors = row.terms.entries().iter().map(|(_, factor)| factor);
    let numbers = factors.chain(&*lower).chain(&*upper);
    if numbers.clone().all(is_decimal) {
        return;
    }
    let scale = Rational::common_denominator(numbers);
    row.terms = row.terms.scaled(&scale);
    for end in lower.iter_mut().chain(upper) {
        *end = &*end * &scale;
    }
}

/// Rows and columns share one namespace, so that a line of a solver's output names one thing.
fn rename(program: &mut LinearProgram) {
    let reserved = FxHashSet::from_iter(RESERVED.split(' '));
    let is_safe = |name: &str| is_plain(name) && !reserved.contains(&*name.to_ascii_lowercase());
    program
        .name
        .truncate(program.name.find(' ').unwrap_or(program.name.len()));
    if !is_safe(&program.name) {
        program.name = "lp".into();
    }
    let columns = program.columns.iter_mut().zip(1..);
    let rows = program.rows.iter_mut().zip(1..);
    let names = (columns.map(|(column, place)| (&mut column.name, "c", Some(place))))
        .chain(rows.map(|(row, place)| (&mut row.name, "r", Some(place))))
        .chain([(&mut program.objective.name, "obj", None::<usize>)]);
    let mut kept = FxHashSet::default();
    let replaced = names.filter(|(name, ..)| !is_safe(name) || !kept.insert(name.to_string()));
    let replaced = Vec::from_iter(replaced);
    let mut fresh = FreshNames::avoiding(&kept);
    for (name, stem, place) in replaced {
        *name = fresh.claim(place.map_or(stem.into(), |place| format!("{stem}{place}")));
    }
}

/// Whether no reader splits the name, or takes its start for a number.
fn is_plain(name: &str) -> bool {
    let is_numeric = match name.to_ascii_lowercase().as_bytes() {
        [b'i', b'n', b'f', ..] | [b'n', b'a', b'n', ..] => true,
        [b'e'] | [b'e', b'0'..=b'9', ..] => true,
        [first, ..] => !first.is_ascii_alphabetic() && *first != b'_',
        [] => true,
    };
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"_,()".contains(&byte);
    !is_numeric && name.len() <= LONGEST_NAME && name.bytes().all(is_allowed)
}

/// The exact number, without the long runs of zeros that overflow a reader's field.
pub(super) fn show_number(number: &Rational) -> String {
    let Some(plain) = show_decimal(number) else {
        return number.to_string();
    };
    if plain.len() <= LONGEST_PLAIN_NUMBER {
        return plain;
    }
    let (sign, size) = plain.split_at(usize::from(number.is_negative()));
    let (point, digits) = (size.find('.').unwrap_or(size.len()), size.replace('.', ""));
    let significant = digits.trim_start_matches('0');
    let magnitude = point as isize - (digits.len() - significant.len()) as isize;
    let significant = significant.trim_end_matches('0');
    let (whole, places) =
        significant.split_at(significant.len().saturating_sub(MOST_PLACES).max(1));
    let exponent = magnitude - whole.len() as isize;
    let short = match places {
        "" => format!("{sign}{whole}e{exponent}"),
        _ => format!("{sign}{whole}.{places}e{exponent}"),
    };
    match short.len() < plain.len() || digits.len() - point > MOST_PLACES {
        true => short,
        false => plain,
    }
}
