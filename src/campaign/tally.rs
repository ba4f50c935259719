//! The runs of one instance, as they come in.

use std::collections::HashSet;

use super::row::Row;
use crate::harness::Attempt;
use crate::harness::judge::{Known, Opinion, Ruling, judge};

pub(super) struct Tally {
    /// The columns that all its rows share.
    pub common: Row,
    pub known: Known,
    pub opinions: Vec<Opinion>,
    /// A log for each different outcome of each back end.
    pub logs: Vec<((String, u32), String)>,
    made: HashSet<(String, u32)>,
    /// The opinions without their repetitions, so that a run costs the same however many there are.
    distinct: Vec<Opinion>,
}

impl Tally {
    /// Starts from the runs that an earlier start has left.
    pub fn new(common: Row, known: Known, past: Vec<Opinion>) -> Self {
        let mut tally = Self {
            common,
            known,
            opinions: Vec::new(),
            logs: Vec::new(),
            made: HashSet::new(),
            distinct: Vec::new(),
        };
        for opinion in &past {
            tally.count(opinion);
        }
        tally.opinions = past;
        tally
    }

    pub fn has(&self, backend: &str, rep: u32) -> bool {
        self.made.contains(&(backend.into(), rep))
    }

    pub fn ruling(&self) -> Ruling {
        judge(&self.known, &self.distinct)
    }

    /// Takes in a run, and returns its row, judged by the runs so far.
    pub fn add(&mut self, backend: &str, rep: u32, attempt: Attempt) -> Row {
        let mut row = attempt.to_row(Row {
            backend: backend.into(),
            rep,
            ..self.common.clone()
        });
        if self.count(&Opinion::from(&row)) {
            let said = (attempt.verdict).map_or(attempt.status.to_string(), |v| v.to_string());
            let log = format!("{said} {}\n{}", attempt.reason, attempt.log);
            self.logs.push(((backend.into(), rep), log));
        }
        self.ruling().apply(&mut row);
        self.opinions.push(Opinion::from(&row));
        row
    }

    /// Returns whether the back end has not said this before.
    fn count(&mut self, opinion: &Opinion) -> bool {
        self.made.insert((opinion.backend.clone(), opinion.rep));
        let said = Opinion {
            rep: 0,
            ..opinion.clone()
        };
        let is_new = !self.distinct.contains(&said);
        if is_new {
            self.distinct.push(said);
        }
        is_new
    }
}
