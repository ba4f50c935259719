//! The run of a schedule up to some time, as CSV.

mod columns;
mod stays;

use std::io::{self, Write};

use modecheck_formats::decimal::{show_float, with_decimal};
use modecheck_model::schedule::JointSchedule;
use modecheck_model::{Model, Rational};

use self::stays::Switching;

pub const MAX_ROWS: usize = 2_000_000;
/// A wide table gets fewer rows, which keeps a file under about a gigabyte.
pub const MAX_CELLS: usize = 50_000_000;

/// Why a schedule gives no trajectory up to the time that was asked for.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoTrajectory {
    #[error("the schedule is listed only up to time {}", with_decimal(.0, Some(.0)))]
    Short(Rational),
    #[error("the trajectory is past the limit of {rows} rows, which reach only to time {}", show_float(.time))]
    TooLong { rows: usize, time: Rational },
}

/// A trajectory that is known to be within the limits.
pub struct Trajectory<'a> {
    model: &'a Model,
    schedule: &'a JointSchedule,
    switching: Switching,
    header: Vec<String>,
    end: &'a Rational,
}

impl<'a> Trajectory<'a> {
    /// The schedule must be a well-formed one of this model, and `end` positive.
    pub fn new(
        model: &'a Model,
        schedule: &'a JointSchedule,
        end: &'a Rational,
    ) -> Result<Self, NoTrajectory> {
        let trajectory = Self {
            model,
            schedule,
            switching: Switching::new(&schedule.steps, end),
            header: columns::header(model),
            end,
        };
        let rows = MAX_ROWS.min(MAX_CELLS / trajectory.header.len());
        let mut last = Rational::ZERO;
        for (index, (time, _)) in trajectory.rows().enumerate() {
            if index == rows {
                return Err(NoTrajectory::TooLong { rows, time: last });
            }
            last = time;
        }
        match last < *end {
            true => Err(NoTrajectory::Short(last)),
            false => Ok(trajectory),
        }
    }

    /// The time of each row, and the joint mode from then on. Where the listed steps run out, that
    /// is the last one.
    fn rows(&self) -> impl Iterator<Item = (Rational, usize)> {
        let mut stays = self.switching.stays();
        let mut next = stays.next().map(|stay| (Rational::ZERO, stay));
        std::iter::from_fn(move || {
            let (time, (mode, duration)) = next.take()?;
            if time < *self.end && duration.is_positive() {
                let (switch, last) = (&time + duration, (mode, Rational::ZERO));
                next = Some(match switch > *self.end {
                    true => (self.end.clone(), last),
                    false => (switch, stays.next().unwrap_or(last)),
                });
            }
            Some((time, mode))
        })
    }

    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let model = self.model;
        let cells = Vec::from_iter(model.modes.iter().map(|it| columns::mode_cell(&it.name)));
        let mut out = csv::Writer::from_writer(out);
        out.write_record(&self.header)?;
        let mut point = self.schedule.start.to_dense(model.vars.len());
        let mut before = Rational::ZERO;
        let mut running: &[usize] = &[];
        for (time, joint) in self.rows() {
            let passed = &time - before;
            for &mode in running {
                model.modes[mode].rates.add_to(&passed, &mut point);
            }
            running = &self.schedule.modes[joint];
            out.write_field(show_float(&time))?;
            for &mode in running {
                out.write_field(&*cells[mode])?;
            }
            out.write_record(point.iter().map(show_float))?;
            before = time;
        }
        out.flush()
    }
}
