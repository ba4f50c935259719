//! Names for what an encoding adds.

use rustc_hash::FxHashMap;

/// The names in use in one namespace, each with the last number that was tried after it.
#[derive(Default)]
pub struct FreshNames(FxHashMap<String, usize>);

impl FreshNames {
    /// A namespace in which these names are taken.
    pub fn avoiding<'a>(taken: impl IntoIterator<Item = &'a String>) -> Self {
        Self(taken.into_iter().map(|name| (name.clone(), 1)).collect())
    }

    /// `wanted` if it is free, or else the first free one of `wanted_2`, `wanted_3`, ….
    pub fn claim(&mut self, wanted: impl Into<String>) -> String {
        let wanted = wanted.into();
        let mut name = wanted.clone();
        while self.0.contains_key(&name) {
            let tried = self.0.entry(wanted.clone()).or_default();
            *tried += 1;
            name = format!("{wanted}_{tried}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}
