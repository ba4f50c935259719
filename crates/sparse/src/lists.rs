//! Many lists in one allocation.

use std::mem;

use crate::Entry;

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    end: u32,
    /// Where its room ends.
    limit: u32,
}

/// Lists that are numbered from 0. One that outgrows its room moves to the end of the allocation.
#[derive(Clone, Debug, Default)]
pub struct Lists<T> {
    spans: Vec<Span>,
    items: Vec<T>,
}

/// [`Lists`] for reading in an inner loop, where it stays in registers.
#[derive(Debug)]
pub struct View<'a, T> {
    spans: &'a [Span],
    items: &'a [T],
}

impl<'a, T> View<'a, T> {
    /// The items of a list.
    #[inline(always)]
    pub fn get(&self, list: usize) -> &'a [T] {
        let span = self.spans[list];
        &self.items[span.start as usize..span.end as usize]
    }
}

fn offset(length: usize) -> u32 {
    u32::try_from(length).expect("a sparse matrix has fewer than 2³² entries")
}

impl<T: Clone + Default> Lists<T> {
    /// Removes all lists, and keeps the allocation.
    pub fn clear(&mut self) {
        self.spans.clear();
        self.items.clear();
    }

    /// Starts again with empty lists that have this much room.
    pub fn reset(&mut self, rooms: impl IntoIterator<Item = u32>) {
        self.clear();
        let mut total = 0;
        self.spans.extend(rooms.into_iter().map(|room| {
            let start = total as u32;
            total += room as usize;
            let (end, limit) = (start, total as u32);
            Span { start, end, limit }
        }));
        self.items.resize(offset(total) as usize, T::default());
    }

    /// The number of lists.
    #[inline]
    pub fn count(&self) -> usize {
        self.spans.len()
    }

    /// The room that all lists take. It is the number of items if no list has changed its length.
    #[inline]
    pub fn room(&self) -> usize {
        self.items.len()
    }

    /// Adds a list.
    #[inline]
    pub fn add(&mut self, list: impl IntoIterator<Item = T>) {
        let start = self.items.len() as u32;
        self.items.extend(list);
        let end = offset(self.items.len());
        let limit = end;
        self.spans.push(Span { start, end, limit });
    }

    /// The items of a list.
    #[inline]
    pub fn get(&self, list: usize) -> &[T] {
        self.view().get(list)
    }

    /// All lists, for reading.
    #[inline(always)]
    pub fn view(&self) -> View<'_, T> {
        View {
            spans: &self.spans,
            items: &self.items,
        }
    }

    /// The items of a list.
    #[inline]
    pub fn get_mut(&mut self, list: usize) -> &mut [T] {
        let span = self.spans[list];
        &mut self.items[span.start as usize..span.end as usize]
    }

    /// The number of items in a list.
    #[inline]
    pub fn length(&self, list: usize) -> usize {
        let span = self.spans[list];
        (span.end - span.start) as usize
    }

    /// Each list in turn.
    pub fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        (0..self.count()).map(|list| self.get(list))
    }

    /// Appends an item to a list.
    #[inline]
    pub fn push(&mut self, list: usize, item: T) {
        if self.spans[list].end == self.spans[list].limit {
            self.enlarge(list);
        }
        let span = &mut self.spans[list];
        self.items[span.end as usize] = item;
        span.end += 1;
    }

    #[inline(never)]
    fn enlarge(&mut self, list: usize) {
        let (old, length) = (self.spans[list].start as usize, self.length(list));
        let start = self.items.len();
        let limit = offset(start + 2 * length + 4);
        self.items.resize(limit as usize, T::default());
        let (before, room) = self.items.split_at_mut(start);
        before[old..old + length].swap_with_slice(&mut room[..length]);
        let (start, end) = (start as u32, (start + length) as u32);
        self.spans[list] = Span { start, end, limit };
    }

    /// Takes an item out of a list. The last one takes its place.
    #[inline]
    pub fn swap_remove(&mut self, list: usize, index: usize) -> T {
        let span = &mut self.spans[list];
        span.end -= 1;
        let last = span.end as usize;
        self.items.swap(span.start as usize + index, last);
        mem::take(&mut self.items[last])
    }

    /// Keeps those items of a list that pass the test, in their order.
    pub fn retain(&mut self, list: usize, mut is_kept: impl FnMut(&T) -> bool) {
        let (items, mut kept) = (self.get_mut(list), 0);
        for place in 0..items.len() {
            if is_kept(&items[place]) {
                items.swap(kept, place);
                kept += 1;
            }
        }
        self.spans[list].end = self.spans[list].start + kept as u32;
    }

    /// Empties a list.
    #[inline]
    pub fn empty(&mut self, list: usize) {
        self.spans[list].end = self.spans[list].start;
    }
}

impl<T: Clone + Default> Lists<Entry<T>> {
    /// Becomes the transpose of `lists`, whose indices are below `size`.
    pub fn set_to_transpose<'a>(
        &mut self,
        lists: impl Iterator<Item = &'a [Entry<T>]> + Clone,
        size: usize,
    ) where
        T: 'a,
    {
        self.spans.clear();
        self.spans.resize(size, Span::default());
        for list in lists.clone() {
            for (index, _) in list {
                self.spans[*index as usize].limit += 1;
            }
        }
        let mut total = 0;
        for span in &mut self.spans {
            (span.start, span.end) = (total as u32, total as u32);
            total += span.limit as usize;
            span.limit = total as u32;
        }
        self.items.resize(offset(total) as usize, Entry::default());
        for (number, list) in lists.enumerate() {
            for (index, value) in list {
                let span = &mut self.spans[*index as usize];
                self.items[span.end as usize] = (number as u32, value.clone());
                span.end += 1;
            }
        }
    }

    /// The transpose of these lists, whose indices are below `size`.
    pub fn transposed(&self, size: usize) -> Self {
        let mut transpose = Self::default();
        transpose.set_to_transpose(self.iter(), size);
        transpose
    }

    /// Replaces each index `i` by `numbers[i]`, in lists that have not changed their length.
    pub(crate) fn renumber(&mut self, numbers: &[u32]) {
        for (index, _) in &mut self.items {
            *index = numbers[*index as usize];
        }
    }
}
