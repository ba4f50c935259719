//! An index of the regions seen so far, to find one that contains a new region.

use std::rc::Rc;

use modecheck_model::Rational;
use modecheck_planted::PlantedFault;
use rustc_hash::FxHashMap;

use super::region::Region;
use super::work::{Work, Worked};

/// The regions in which the same variables are fixed, by the values of those variables.
struct Bucket {
    fixed: Vec<usize>,
    regions: FxHashMap<Vec<Rational>, Vec<(usize, Rc<Region>)>>,
}

#[derive(Default)]
pub(super) struct RegionIndex {
    buckets: Vec<Bucket>,
}

fn is_fixed(region: &Region, var: usize) -> bool {
    let equation = region.shape.equations[var].as_ref();
    equation.is_some_and(|equation| equation.normal.entries().len() == 1)
}

fn values(region: &Region, vars: &[usize]) -> Vec<Rational> {
    vars.iter().map(|&var| region.sample[var].clone()).collect()
}

impl RegionIndex {
    pub fn insert(&mut self, node: usize, region: Rc<Region>) {
        let fixed = Vec::from_iter((0..region.sample.len()).filter(|&var| is_fixed(&region, var)));
        let key = values(&region, &fixed);
        let known = self.buckets.iter().position(|bucket| bucket.fixed == fixed);
        let bucket = known.unwrap_or_else(|| {
            let regions = FxHashMap::default();
            self.buckets.push(Bucket { fixed, regions });
            self.buckets.len() - 1
        });
        let regions = self.buckets[bucket].regions.entry(key).or_default();
        regions.push((node, region));
    }

    /// A node from `first` on whose region contains this one.
    pub fn find(&self, region: &Region, first: usize, work: &Work) -> Worked<Option<usize>> {
        work.spend(self.buckets.len())?;
        for Bucket { fixed, regions } in &self.buckets {
            if !fixed.iter().all(|&var| is_fixed(region, var)) {
                continue;
            }
            let candidates = regions.get(&values(region, fixed)).into_iter().flatten();
            for (node, outer) in candidates.rev().take_while(|it| it.0 >= first) {
                let is_hasty =
                    PlantedFault::SubsumedBySample.is_on() && outer.shape.contains(&region.sample);
                if is_hasty || region.is_inside(&outer.shape, work)? {
                    return Ok(Some(*node));
                }
            }
        }
        Ok(None)
    }
}
