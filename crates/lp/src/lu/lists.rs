//! Many sparse vectors in one allocation.

#[derive(Debug)]
pub(super) struct Lists<T> {
    starts: Vec<usize>,
    entries: Vec<(usize, T)>,
}

impl<T: Clone + Default> Lists<T> {
    pub fn with_capacity(lists: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self {
            starts,
            entries: Vec::new(),
        }
    }

    /// The transpose of `lists`, whose indices are below `size`.
    pub fn transpose<'a>(lists: impl Iterator<Item = &'a [(usize, T)]> + Clone, size: usize) -> Self
    where
        T: 'a,
    {
        // `starts[i + 1]` is the write position of list `i`, so it ends up as the next list's start.
        let mut starts = vec![0; size + 2];
        for (index, _) in lists.clone().flatten() {
            starts[index + 2] += 1;
        }
        for index in 2..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut entries = vec![(0, T::default()); starts[size + 1]];
        for (list, members) in lists.enumerate() {
            for (index, value) in members {
                entries[starts[index + 1]] = (list, value.clone());
                starts[index + 1] += 1;
            }
        }
        starts.pop();
        Self { starts, entries }
    }

    pub fn transposed(&self, size: usize) -> Self {
        Self::transpose((1..self.starts.len()).map(|end| self.get(end - 1)), size)
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = (usize, T)>) {
        self.entries.extend(list);
        self.starts.push(self.entries.len());
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[(usize, T)] {
        &self.entries[self.starts[list]..self.starts[list + 1]]
    }

    pub fn entries(&self) -> usize {
        self.entries.len()
    }

    pub fn renumber(&mut self, numbers: &[usize]) {
        for (index, _) in &mut self.entries {
            *index = numbers[*index];
        }
    }
}
