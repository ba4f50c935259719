//! What a campaign's `runs.csv` says of each back end on each instance.

use std::collections::BTreeMap;
use std::io::Read;

use modecheck_harness::record::row::{RunRow, Status};
use modecheck_report::Clock;

use crate::Result;
use crate::figure::Estimate;
use crate::public::PublicFile;

/// An instance with all its runs.
pub struct Instance {
    pub name: String,
    runs: Vec<RunRow>,
    clock: Clock,
}

/// Groups the rows by instance. It fails if a verdict contradicts the published answer, unless
/// `highs` gave it: floating point is expected to be wrong now and then.
pub fn read(table: impl Read, clock: Clock, files: &[PublicFile]) -> Result<Vec<Instance>> {
    let mut instances = BTreeMap::<_, Vec<_>>::new();
    for run in csv::Reader::from_reader(table).deserialize() {
        let run: RunRow = run?;
        let (name, _check) = run.instance.rsplit_once(':').unwrap_or_default();
        if let Some(file) = files.iter().find(|file| file.name() == name)
            && let Some(verdict) = run.verdict.filter(|it| it.to_string() != file.answer)
            && run.backend != "highs"
        {
            return Err(format!("{} says {verdict} on {name}, wrongly", run.backend).into());
        }
        instances.entry(name.to_owned()).or_default().push(run);
    }
    let instance = |(name, runs)| Instance { name, runs, clock };
    Ok(instances.into_iter().map(instance).collect())
}

impl Instance {
    /// Whether the generator was given this `key=value`.
    pub fn has(&self, param: &str) -> bool {
        self.runs[0].params.split(',').any(|given| given == param)
    }

    pub fn nonzeros(&self) -> f64 {
        self.runs[0].nonzeros.map_or(f64::NAN, |it| it as f64)
    }

    /// The median time to an answer, which is infinite if there is none.
    pub fn time(&self, backend: &str) -> f64 {
        let time = self.estimate(backend).filter(|time| !time.is_lower_bound);
        time.map_or(f64::INFINITY, |time| time.value)
    }

    /// The median time to an answer or to a limit. A back end that crashes or declines has none.
    pub fn estimate(&self, backend: &str) -> Option<Estimate> {
        let of_run = |run: &RunRow| {
            let is_lower_bound = match run.status {
                // The campaign passed, so a wrong run is a floating-point one. Its time counts.
                Status::Ok | Status::Wrong => false,
                Status::Timeout | Status::Memout => true,
                _ => return None,
            };
            let value = self.clock.read(run)?;
            Some(Estimate {
                value,
                is_lower_bound,
            })
        };
        Estimate::median(self.of(backend).map(of_run).collect::<Option<_>>()?)
    }

    /// The highest peak memory of its runs, or infinity if it gave no answer.
    pub fn peak_mb(&self, backend: &str) -> f64 {
        let peaks = self.of(backend).filter_map(|run| run.peak_mb);
        let peak = peaks.reduce(f64::max);
        peak.filter(|_| self.time(backend).is_finite())
            .unwrap_or(f64::INFINITY)
    }

    fn of(&self, backend: &str) -> impl Iterator<Item = &RunRow> {
        self.runs.iter().filter(move |run| run.backend == backend)
    }
}

/// The instance with the greatest value, and that value.
pub fn worst<'a>(
    instances: impl IntoIterator<Item = &'a Instance>,
    value: impl Fn(&Instance) -> f64,
) -> Result<(&'a str, f64)> {
    let valued = instances.into_iter().map(|each| (&*each.name, value(each)));
    let worst = valued.max_by(|a, b| a.1.total_cmp(&b.1));
    Ok(worst.ok_or("the campaign has no rows")?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn instances(rows: &str) -> Result<Vec<Instance>> {
        let header = "instance,backend,verdict,status,wall_s,params,cpu_s,peak_mb,nonzeros\n";
        let rows = rows
            .split(' ')
            .map(|row| format!("{row},\"n=12,a=b\",,7,\n"));
        read(
            (header.to_owned() + &String::from_iter(rows)).as_bytes(),
            Clock::Wall,
            &[PublicFile {
                file: "mps/afiro.mps".into(),
                answer: "sat".into(),
            }],
        )
    }

    #[test]
    fn a_timeout_is_a_bound_and_a_crash_is_no_time() {
        let rows = "m:1,a,sat,ok,3 m:1,a,sat,ok,1 m:1,a,sat,ok,2 m:1,b,,timeout,9 m:1,c,,crash,1";
        let instance = &instances(rows).unwrap()[0];
        assert_eq!(instance.time("a"), 2.0);
        assert_eq!(instance.time("b"), f64::INFINITY);
        assert_eq!(instance.estimate("b").unwrap().value, 9.0);
        assert_eq!(instance.estimate("c"), None);
        assert_eq!(
            ["a", "b"].map(|b| instance.peak_mb(b)),
            [7.0, f64::INFINITY]
        );
        assert!(instance.has("n=12") && !instance.has("n=1"));
    }

    #[test]
    fn a_verdict_against_the_published_answer_is_an_error() {
        assert!(instances("afiro.mps:1,exact,sat,ok,1").is_ok());
        assert!(instances("afiro.mps:1,exact,unsat,ok,1").is_err());
    }
}
