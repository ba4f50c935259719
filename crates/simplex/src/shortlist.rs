//! Pricing without a scan: the best of many merits, few of which change at a time.

const KEPT: usize = 48;

/// Every item whose merit is above the cutoff is listed, and no other has more merit than a listed one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shortlist {
    merits: Vec<f64>,
    is_listed: Vec<bool>,
    list: Vec<u32>,
    cutoff: f64,
}

impl Shortlist {
    pub fn grow(&mut self, items: usize) {
        self.merits.resize(items, 0.0);
        self.is_listed.resize(items, false);
    }

    /// An item whose merit is 0 is never chosen.
    #[inline]
    pub fn set(&mut self, item: usize, merit: f64) {
        self.merits[item] = merit;
        if merit > self.cutoff && !std::mem::replace(&mut self.is_listed[item], true) {
            self.list.push(item as u32);
        }
    }

    pub fn merit(&self, item: usize) -> f64 {
        self.merits[item]
    }

    /// How many items can be chosen.
    pub fn count(&self) -> usize {
        self.merits.iter().filter(|&&merit| merit > 0.0).count()
    }

    pub fn best(&mut self) -> Option<usize> {
        let best = self.best_listed();
        if best.is_some() || self.cutoff == 0.0 {
            return best;
        }
        self.cutoff = 0.0;
        for item in 0..self.merits.len() {
            self.set(item, self.merits[item]);
        }
        self.best_listed()
    }

    fn best_listed(&mut self) -> Option<usize> {
        let (mut best, mut greatest) = (None, 0.0);
        let least = self.cutoff.max(f64::MIN_POSITIVE);
        self.list.retain(|&item| {
            let merit = self.merits[item as usize];
            if merit > greatest && merit >= least {
                (best, greatest) = (Some(item as usize), merit);
            }
            self.is_listed[item as usize] = merit >= least;
            merit >= least
        });
        let kept = KEPT + self.merits.len() / 128;
        if self.list.len() > 4 * kept {
            let merit = |item: &u32| self.merits[*item as usize];
            (self.list).select_nth_unstable_by(kept, |a, b| merit(b).total_cmp(&merit(a)));
            self.cutoff = merit(&self.list[kept]);
            for item in self.list.drain(kept + 1..) {
                self.is_listed[item as usize] = false;
            }
        }
        best
    }
}
