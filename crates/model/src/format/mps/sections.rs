//! The sections of an MPS file.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fields::{Layout, fixed, lines, offset_in, words};
use super::header::Section;
use super::program::{Column, Program, Row, Value};
use crate::Relation;
use crate::format::error::{Fault, Parsed, quote};
use crate::format::names::{Name, Table};
use crate::format::number::{Numbers, is_minus};

const BOUND_TYPES: [&str; 10] = ["LO", "UP", "FX", "FR", "MI", "PL", "BV", "LI", "UI", "SC"];

struct Reader<'a> {
    text: &'a str,
    layout: Layout,
    section: Section,
    rows: Table<'a>,
    columns: Table<'a>,
    /// The `(row, column)` of each coefficient.
    entries: FxHashSet<(usize, usize)>,
    bounds: FxHashSet<(&'static str, usize)>,
    /// For each section, the name of its first set and that of its latest.
    sets: FxHashMap<Section, (&'a str, &'a str)>,
    last_column: Option<usize>,
    numbers: Numbers,
    program: Program,
}

pub(super) fn read(text: &str, layout: Layout) -> Parsed<Program> {
    let mut reader = Reader {
        text,
        layout,
        section: Section::Start,
        rows: Table::new("row"),
        columns: Table::new("column"),
        entries: FxHashSet::default(),
        bounds: FxHashSet::default(),
        sets: FxHashMap::default(),
        last_column: None,
        numbers: Numbers::default(),
        program: Program::default(),
    };
    let (mut fields, mut has_rows) = (Vec::new(), false);
    for line in lines(text) {
        match reader.section.after(text, line)? {
            Some(Section::End) if has_rows => return Ok(reader.program),
            Some(Section::End) => return Err(reader.fault(line, "the file has no `ROWS` section")),
            Some(section) => reader.section = section,
            None if reader.section == Section::QuadraticObjective => {}
            None => {
                reader.split(line, &mut fields)?;
                reader.data(line, &fields)?;
            }
        }
        has_rows |= reader.section == Section::Rows;
    }
    let cause = "the file ends without `ENDATA`, so it may have been cut short";
    Err(Fault::invalid(text.trim_end().len(), cause))
}

impl<'a> Reader<'a> {
    fn fault(&self, part: &str, cause: impl Into<String>) -> Box<Fault> {
        Fault::invalid(offset_in(self.text, part), cause)
    }

    fn name(&self, field: &'a str) -> Name<'a> {
        Name {
            text: field.into(),
            offset: offset_in(self.text, field),
        }
    }

    /// The fields of a data line, as the free layout has them but with any blank name in its place.
    fn split(&self, line: &'a str, fields: &mut Vec<&'a str>) -> Parsed<()> {
        fields.clear();
        if self.layout == Layout::Fixed {
            let typed = matches!(self.section, Section::Rows | Section::Bounds);
            let all = fixed(line).filter(|all| typed || all[0].is_empty());
            let cause = "the fields are not in the columns that the earlier lines use";
            fields.extend(&all.ok_or_else(|| self.fault(line, cause))?[usize::from(!typed)..]);
            fields.truncate(
                fields
                    .iter()
                    .rposition(|field| !field.is_empty())
                    .map_or(0, |i| i + 1),
            );
            return Ok(());
        }
        let declared = |word| self.rows.get(word).or(self.columns.get(word)).is_some();
        let is_data = |&(position, word): &(usize, &'a str)| {
            position < 2 || !word.starts_with('$') || declared(word)
        };
        fields.extend(
            words(line)
                .enumerate()
                .take_while(is_data)
                .take(7)
                .map(|(_, word)| word),
        );
        match (self.section, &fields[..]) {
            (Section::Sides | Section::Ranges, [_, _] | [_, _, _, _]) => {
                fields.insert(0, &line[..0])
            }
            (Section::Bounds, [_, _]) => fields.insert(1, &line[..0]),
            (Section::Bounds, [kind, column, last]) if self.lacks_set(kind, column, last) => {
                fields.insert(1, &line[..0]);
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether a bound of three words is `TYPE COLUMN VALUE`, and not `TYPE SET COLUMN`.
    fn lacks_set(&self, kind: &str, second: &str, third: &str) -> bool {
        let valued = ["LO", "UP", "FX", "LI", "UI"]
            .iter()
            .any(|k| k.eq_ignore_ascii_case(kind));
        match (self.columns.get(second), self.columns.get(third)) {
            (Some(_), Some(_)) => valued,
            (Some(_), None) => true,
            (None, None) => valued,
            (None, Some(_)) => false,
        }
    }

    fn data(&mut self, line: &str, fields: &[&'a str]) -> Parsed<()> {
        let shape = match (self.section, fields) {
            (Section::Rows, &[kind, name]) => return self.row(kind, name),
            (Section::Rows, _) => "a row's type and name",
            (Section::Columns, &[_, marker, .., kind]) if self.is_marker(marker) => {
                return self.marker(kind);
            }
            (Section::Columns, [column, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                return self.coefficients(column, pairs);
            }
            (Section::Columns, _) => "a column's name, and once or twice a row and a value",
            (Section::Sides | Section::Ranges, [set, pairs @ ..])
                if matches!(pairs.len(), 2 | 4) =>
            {
                return self.sides(set, pairs);
            }
            (Section::Sides | Section::Ranges, _) => {
                "a set's name, and once or twice a row and a value"
            }
            (Section::Bounds, &[kind, set, column, ref value @ ..]) if value.len() < 2 => {
                return self.bound(kind, set, column, value.first().copied());
            }
            (Section::Bounds, _) => "a bound's type, a set's name, a column and a value",
            _ => "a section such as `ROWS`",
        };
        Err(self.fault(line, format!("expected {shape} on this line")))
    }

    fn value(&mut self, field: &str) -> Parsed<Value> {
        let size = field
            .strip_prefix(|c| c == '+' || is_minus(c))
            .unwrap_or(field);
        if size.eq_ignore_ascii_case("inf") || size.eq_ignore_ascii_case("infinity") {
            let negative = field.starts_with(is_minus);
            return Ok(if negative {
                Value::MinusInfinity
            } else {
                Value::Infinity
            });
        }
        let offset = offset_in(self.text, field);
        // Fortran writes the exponent of a double with a D.
        let fortran =
            size.starts_with(|c: char| c.is_ascii_digit() || c == '.') && size.contains(['d', 'D']);
        Ok(Value::Finite(match fortran {
            true => self.numbers.read(&field.replace(['d', 'D'], "E"), offset)?,
            false => self.numbers.read(field, offset)?,
        }))
    }

    /// Whether the set is the first of its section. The others are alternatives to it, and a blank
    /// name continues the line before.
    fn is_first_set(&mut self, set: &'a str) -> Parsed<bool> {
        let (first, latest) = self.sets.entry(self.section).or_insert((set, set));
        if set.is_empty() {
            return Ok(first == latest);
        }
        if first.is_empty() {
            let cause = "the lines before this one name no set; name it on all of them or on none";
            return Err(self.fault(set, cause));
        }
        *latest = set;
        Ok(*first == set)
    }

    fn row(&mut self, kind: &str, name: &'a str) -> Parsed<()> {
        let relation = match kind {
            "N" | "n" => None,
            "L" | "l" => Some(Relation::AtMost),
            "G" | "g" => Some(Relation::AtLeast),
            "E" | "e" => Some(Relation::Equal),
            _ => {
                let cause = format!("unknown row type {}; write N, L, G or E", quote(kind));
                return Err(self.fault(kind, cause));
            }
        };
        self.rows.declare(&self.name(name))?;
        self.program.rows.push(Row {
            name: name.into(),
            relation,
            terms: Vec::new(),
            side: None,
            range: None,
        });
        Ok(())
    }

    fn is_marker(&self, field: &str) -> bool {
        field.trim_matches(|c: char| !c.is_ascii_alphanumeric()) == "MARKER"
            && self.rows.get(field).is_none()
    }

    fn marker(&mut self, kind: &str) -> Parsed<()> {
        if !kind.contains("INTORG") && !kind.contains("INTEND") {
            let cause = format!(
                "the marker {} is not supported in a linear program",
                quote(kind)
            );
            return Err(Fault::refused(offset_in(self.text, kind), cause));
        }
        self.program.relaxed = true;
        Ok(())
    }

    fn coefficients(&mut self, name: &'a str, pairs: &[&'a str]) -> Parsed<()> {
        let column = match self.columns.get(name) {
            Some(column) => column,
            None if name.is_empty() => self
                .last_column
                .ok_or_else(|| self.fault(name, "the column has no name"))?,
            None => {
                self.program.columns.push(Column::new(name));
                self.columns.declare(&self.name(name))?
            }
        };
        self.last_column = Some(column);
        for &[name, field] in pairs.as_chunks().0 {
            let name = self.name(name);
            let row = self.rows.find(&name)?;
            if !self.entries.insert((row, column)) {
                return Err(name.fault("is given a coefficient twice in this column; keep one"));
            }
            let value = self.value(field)?.finite();
            let value = value.ok_or_else(|| self.fault(field, "a coefficient must be finite"))?;
            self.program.rows[row].terms.push((column, value));
        }
        Ok(())
    }

    /// A line of `RHS` or of `RANGES`.
    fn sides(&mut self, set: &'a str, pairs: &[&'a str]) -> Parsed<()> {
        for &[name, field] in pairs.as_chunks().0 {
            let name = self.name(name);
            let (row, value) = (self.rows.find(&name)?, self.value(field)?);
            if !self.is_first_set(set)? {
                continue;
            }
            let row = &mut self.program.rows[row];
            let (slot, possible) = match (self.section, row.relation, &value) {
                (Section::Ranges, ..) => (&mut row.range, true),
                (_, None, _) | (.., Value::Finite(_)) => (&mut row.side, true),
                (_, Some(Relation::AtMost), Value::Infinity) => (&mut row.side, true),
                (_, Some(Relation::AtLeast), Value::MinusInfinity) => (&mut row.side, true),
                _ => (&mut row.side, false),
            };
            if slot.replace(value).is_some() {
                return Err(name.fault("is given a value twice in this section; keep one"));
            }
            if !possible {
                return Err(name.fault("cannot reach an infinite right-hand side; check its sign"));
            }
        }
        Ok(())
    }

    fn bound(
        &mut self,
        kind: &str,
        set: &'a str,
        name: &'a str,
        field: Option<&str>,
    ) -> Parsed<()> {
        let Some(known) = BOUND_TYPES
            .into_iter()
            .find(|known| known.eq_ignore_ascii_case(kind))
        else {
            let all = BOUND_TYPES.join(", ");
            return Err(self.fault(
                kind,
                format!("unknown bound type {}; write one of {all}", quote(kind)),
            ));
        };
        let name = self.name(name);
        let index = self.columns.find(&name)?;
        let value = field.map(|field| self.value(field)).transpose()?;
        if !self.is_first_set(set)? {
            return Ok(());
        }
        if !self.bounds.insert((known, index)) {
            return Err(name.fault(&format!("is given the bound {known} twice; keep one")));
        }
        self.program.relaxed |= matches!(known, "BV" | "LI" | "UI" | "SC");
        match self.program.columns[index].bound(known, value) {
            true => Ok(()),
            false => Err(name.fault(&format!("needs a finite value for the bound {known}"))),
        }
    }
}
