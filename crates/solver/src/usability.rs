//! Which modes can be used from a point, or into it, without leaving a zone.
//!
//! A mode is usable if it pushes against no tight row. After a short use of it, the rows that it
//! pulls away from are tight no more.

use modecheck_planted::Fault;

use crate::geometry::Geometry;

/// The direction of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    Forward,
    Backward,
}

impl Way {
    pub const BOTH: [Self; 2] = [Self::Forward, Self::Backward];

    /// Whether a mode that uses up slack at this rate pushes against the row.
    pub fn pushes(self, rate: &modecheck_model::Rational) -> bool {
        rate.is_positive() == (self == Self::Forward)
    }
}

/// A mode's effect on a tight row. Those of one mode form a linked list.
struct Contact {
    row: usize,
    pushes: bool,
    next: Option<usize>,
}

pub(crate) struct Usability {
    /// The usable modes, in an order in which they become so.
    pub order: Vec<usize>,
    /// For each mode, how many rows that stay tight it pushes against.
    obstacles: Vec<usize>,
    contacts: Vec<Contact>,
    first_contact: Vec<Option<usize>>,
    /// For each tight row, the first usable mode that pulls away from it.
    loosener: Vec<Option<usize>>,
}

impl Usability {
    /// Only the `allowed` modes, which must be distinct, take part.
    pub fn new(
        geometry: &Geometry,
        tight: &[usize],
        way: Way,
        allowed: impl IntoIterator<Item = usize>,
    ) -> Self {
        const FORBIDDEN: usize = usize::MAX;
        let is_ignored = way == Way::Backward && Fault::NoBackwardUsability.is_on();
        let tight = if is_ignored { &[] } else { tight };
        let mut this = Self {
            order: allowed.into_iter().collect(),
            obstacles: vec![FORBIDDEN; geometry.modes()],
            contacts: Vec::new(),
            first_contact: vec![None; geometry.modes()],
            loosener: vec![None; tight.len()],
        };
        this.order.iter().for_each(|&mode| this.obstacles[mode] = 0);
        for (index, &row) in tight.iter().enumerate() {
            for (mode, rate) in geometry.rates(row) {
                if this.obstacles[*mode] != FORBIDDEN {
                    let next = this.first_contact[*mode].replace(this.contacts.len());
                    this.contacts.push(Contact {
                        row: index,
                        pushes: way.pushes(rate),
                        next,
                    });
                    this.obstacles[*mode] += usize::from(way.pushes(rate));
                }
            }
        }
        this.order.retain(|&mode| this.obstacles[mode] == 0);

        let mut used = 0;
        while let Some(&mode) = this.order.get(used) {
            used += 1;
            for contact in contacts(&this.contacts, this.first_contact[mode]) {
                if this.loosener[contact.row].is_some() {
                    continue;
                }
                this.loosener[contact.row] = Some(mode);
                for (freed, rate) in geometry.rates(tight[contact.row]) {
                    if way.pushes(rate) && this.obstacles[*freed] != FORBIDDEN {
                        if Fault::HastyUsability.is_on() {
                            this.order.extend(
                                (std::mem::take(&mut this.obstacles[*freed]) > 0).then_some(*freed),
                            );
                            continue;
                        }
                        this.obstacles[*freed] -= 1;
                        this.order
                            .extend((this.obstacles[*freed] == 0).then_some(*freed));
                    }
                }
            }
        }
        this
    }

    pub fn allows(&self, mode: usize) -> bool {
        self.obstacles[mode] == 0
    }

    /// The part of the order that it takes to make the `wanted` modes usable.
    pub fn leading_to(&self, wanted: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut needed = vec![false; self.obstacles.len()];
        wanted.into_iter().for_each(|mode| needed[mode] = true);
        for &mode in self.order.iter().rev() {
            if needed[mode] {
                let obstacles = contacts(&self.contacts, self.first_contact[mode])
                    .filter(|contact| contact.pushes);
                obstacles
                    .filter_map(|contact| self.loosener[contact.row])
                    .for_each(|mode| needed[mode] = true);
            }
        }
        self.order
            .iter()
            .copied()
            .filter(|&mode| needed[mode])
            .collect()
    }
}

fn contacts(all: &[Contact], first: Option<usize>) -> impl Iterator<Item = &Contact> {
    std::iter::successors(first.map(|index| &all[index]), |contact| {
        contact.next.map(|index| &all[index])
    })
}
