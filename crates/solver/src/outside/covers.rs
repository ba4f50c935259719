//! The regions seen so far, and the search for one that holds a new region.

use std::rc::Rc;

use modecheck_model::Rational;
use rustc_hash::FxHashMap;

use super::region::Region;
use super::work::{Stop, Work};

/// Regions in which the same variables have just one value, by those values.
struct Shelf {
    fixed: Vec<usize>,
    regions: FxHashMap<Vec<Rational>, Vec<(usize, Rc<Region>)>>,
}

#[derive(Default)]
pub(super) struct Covers {
    shelves: Vec<Shelf>,
}

fn is_fixed(region: &Region, var: usize) -> bool {
    let equation = region.shape.equations[var].as_ref();
    equation.is_some_and(|equation| equation.normal.entries().len() == 1)
}

fn values(region: &Region, vars: &[usize]) -> Vec<Rational> {
    vars.iter().map(|&var| region.sample[var].clone()).collect()
}

impl Covers {
    pub fn insert(&mut self, node: usize, region: Rc<Region>) {
        let fixed = Vec::from_iter((0..region.sample.len()).filter(|&var| is_fixed(&region, var)));
        let key = values(&region, &fixed);
        let known = self.shelves.iter().position(|shelf| shelf.fixed == fixed);
        let shelf = known.unwrap_or_else(|| {
            let regions = FxHashMap::default();
            self.shelves.push(Shelf { fixed, regions });
            self.shelves.len() - 1
        });
        let regions = self.shelves[shelf].regions.entry(key).or_default();
        regions.push((node, region));
    }

    /// A node whose region holds all of this one.
    pub fn find(&self, region: &Region, work: &Work) -> Result<Option<usize>, Stop> {
        work.spend(self.shelves.len())?;
        for Shelf { fixed, regions } in &self.shelves {
            if !fixed.iter().all(|&var| is_fixed(region, var)) {
                continue;
            }
            let candidates = regions.get(&values(region, fixed)).into_iter().flatten();
            for (node, outer) in candidates.rev() {
                if region.is_inside(&outer.shape, work)? {
                    return Ok(Some(*node));
                }
            }
        }
        Ok(None)
    }
}
