//! Petri nets in the `.spec` format of the MIST safety checker.

use std::collections::{BTreeMap, BTreeSet};

use super::cursor::{Cursor, LineBreaks};
use super::error::{ParseError, Parsed, quote};
use super::lexer::TokenKind;
use super::names::{Name, NameTable};
use super::net_file::{NetFile, PlaceUse, transition};
use modecheck_model::net::Place;
use modecheck_model::{Constraint, Rational, Relation};

const SECTIONS: [&str; 5] = ["vars", "rules", "init", "target", "invariants"];

/// `x >= least`, `x = least` or `x in [least, most]`.
struct PlaceBounds<'a> {
    name: Name<'a>,
    place: usize,
    least: Rational,
    most: Option<Rational>,
}

struct SpecParser<'a> {
    cursor: Cursor<'a>,
    places: NameTable<'a>,
    file: NetFile,
}

pub(super) fn parse(text: &str) -> Parsed<NetFile> {
    let mut parser = SpecParser {
        cursor: Cursor::new(text, LineBreaks::Ignored),
        places: NameTable::new("place"),
        file: NetFile::default(),
    };
    parser.cursor.expect_word("vars", "`vars`")?;
    while parser.in_section() {
        parser.place()?;
    }
    parser.cursor.expect_word("rules", "a place or `rules`")?;
    while parser.in_section() {
        parser.rule()?;
    }
    parser.cursor.expect_word("init", "a rule or `init`")?;
    if parser.in_section() {
        parser.initial_amounts()?;
    }
    parser.cursor.expect_word("target", "`,` or `target`")?;
    while parser.in_section() {
        parser.target()?;
    }
    // Invariants are hints for MIST, and follow from the rules.
    if parser.cursor.eat_word("invariants") {
        while parser.in_section() {
            parser.intervals()?;
        }
    }
    parser
        .cursor
        .expect(TokenKind::End, "the end of the file")?;
    Ok(parser.file)
}

impl<'a> SpecParser<'a> {
    fn in_section(&self) -> bool {
        !self.cursor.at(TokenKind::End) && !SECTIONS.contains(&self.cursor.token.text)
    }

    fn name(&mut self, wanted: &str) -> Parsed<Name<'a>> {
        match self.in_section() {
            true => self.cursor.name(wanted),
            false => Err(self.cursor.expected(wanted)),
        }
    }

    fn place(&mut self) -> Parsed<()> {
        let name = self.name("a place or `rules`")?;
        if [TokenKind::AtLeast, TokenKind::Equal].contains(&self.cursor.token.kind) {
            return Err(name.error("starts a rule, so the line `rules` must come before it"));
        }
        self.places.declare(&name)?;
        self.file.net.places.push(Place {
            name: name.text.into_owned(),
            initial_min: Rational::ZERO,
            initial_max: None,
        });
        self.cursor.eat(TokenKind::Comma);
        Ok(())
    }

    fn amount(&mut self) -> Parsed<Rational> {
        let number = self.cursor.number("a number that is not negative")?;
        let offset = self.cursor.token.offset;
        match self.cursor.divide(number)? {
            amount if amount.is_negative() => Err(ParseError::invalid(offset, "a negative amount")),
            amount => Ok(amount),
        }
    }

    fn interval(&mut self) -> Parsed<PlaceBounds<'a>> {
        let name = self.name("a place")?;
        let place = self.places.get(&name.text);
        let place = place.ok_or_else(|| self.places.unknown_beside(&name, &SECTIONS))?;
        let (least, most) = if self.cursor.eat(TokenKind::AtLeast) {
            (self.amount()?, None)
        } else if self.cursor.eat(TokenKind::Equal) {
            let amount = self.amount()?;
            (amount.clone(), Some(amount))
        } else if self.cursor.eat_word("in") {
            self.cursor.expect(TokenKind::OpenBracket, "`[`")?;
            let least = self.amount()?;
            self.cursor.expect(TokenKind::Comma, "`,`")?;
            let most = self.amount()?;
            self.cursor.expect(TokenKind::CloseBracket, "`]`")?;
            (least, Some(most))
        } else {
            return Err(self.cursor.expected("`>=`, `=` or `in [a, b]`"));
        };
        Ok(PlaceBounds {
            name,
            place,
            least,
            most,
        })
    }

    fn intervals(&mut self) -> Parsed<Vec<PlaceBounds<'a>>> {
        let mut intervals = Vec::new();
        loop {
            if !self.cursor.eat_word("true") {
                intervals.push(self.interval()?);
            }
            if !self.cursor.eat(TokenKind::Comma) {
                return Ok(intervals);
            }
        }
    }

    fn rule(&mut self) -> Parsed<()> {
        let name = format!("t{}", self.file.net.transitions.len() + 1);
        let mut uses = BTreeMap::<usize, PlaceUse>::new();
        let guards = match self.cursor.at(TokenKind::Implies) {
            true => Vec::new(),
            false => self.intervals()?,
        };
        for guard in guards {
            let used = uses.entry(guard.place).or_default();
            used.at_least(guard.least);
            let Some(most) = guard.most else { continue };
            self.file.first_limit.get_or_insert_with(|| {
                let test = match most.is_zero() {
                    true => "a zero test",
                    false => "an upper bound, like a zero test,",
                };
                let limit = format!("rule {name} has {test} on {}", quote(&guard.name.text));
                (guard.name.offset, limit)
            });
            used.at_most(most);
        }
        self.cursor.expect(TokenKind::Implies, "`,` or `->`")?;
        let mut updated = BTreeSet::new();
        while !self.cursor.eat(TokenKind::Semicolon) {
            if !updated.is_empty() {
                self.cursor.expect(TokenKind::Comma, "`,` or `;`")?;
            }
            let target = self.name("an update such as `x' = x + 1`, or `;`")?;
            let place = self.places.find(&target)?;
            if !updated.insert(place) {
                return Err(target.error("is updated twice in this rule; keep one"));
            }
            let (change, used) = (self.change(&target, &name)?, uses.entry(place).or_default());
            match change.is_negative() {
                true => used.removes = -change,
                false => used.adds = change,
            }
        }
        self.file.net.transitions.push(transition(name, uses));
        Ok(())
    }

    /// The `k` of `' = x + k`, where `x` is the place being updated.
    fn change(&mut self, target: &Name<'_>, rule: &str) -> Parsed<Rational> {
        self.cursor
            .expect(TokenKind::Prime, "a prime, as in `x' = x + 1`,")?;
        self.cursor.expect(TokenKind::Equal, "`=`")?;
        let (mut change, mut kept, mut transfer) = (Rational::ZERO, false, false);
        loop {
            let negative = self.cursor.signs();
            if self.cursor.at(TokenKind::Number) {
                let amount = self.amount()?;
                change += &if negative { -amount } else { amount };
            } else {
                let source = self.name("a place or a number")?;
                self.places.find(&source)?;
                transfer |= negative || kept || source.text != target.text;
                kept = true;
            }
            if !self.cursor.at(TokenKind::Plus) && !self.cursor.at(TokenKind::Minus) {
                break;
            }
        }
        let feature = match (kept, transfer) {
            (_, true) => "a transfer to",
            (false, false) => "a reset of",
            (true, false) => return Ok(change),
        };
        let place = quote(&target.text);
        let cause = format!(
            "rule {rule} has {feature} {place}; resets and transfers have no constant rate and \
             are not supported"
        );
        Err(ParseError::refused(target.offset, cause))
    }

    fn initial_amounts(&mut self) -> Parsed<()> {
        let mut given = vec![false; self.file.net.places.len()];
        for interval in self.intervals()? {
            if std::mem::replace(&mut given[interval.place], true) {
                let name = interval.name;
                return Err(name.error("is given an initial amount twice; keep one"));
            }
            let place = &mut self.file.net.places[interval.place];
            (place.initial_min, place.initial_max) = (interval.least, interval.most);
        }
        Ok(())
    }

    fn target(&mut self) -> Parsed<()> {
        let mut target = Vec::new();
        for interval in self.intervals()? {
            let (place, least, most) = (interval.place, interval.least, interval.most);
            if most.as_ref() == Some(&least) {
                target.push(Constraint::on(place, Relation::Equal, least));
            } else {
                target.push(Constraint::on(place, Relation::AtLeast, least));
                target.extend(most.map(|most| Constraint::on(place, Relation::AtMost, most)));
            }
        }
        self.file.net.targets.push(target);
        Ok(())
    }
}
