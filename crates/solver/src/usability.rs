//! Which modes can be used from a point, or into it, without leaving a zone.
//!
//! A mode is usable if it pushes against no tight row. After a short use of it, the rows that it
//! pulls away from are tight no more.

use modecheck_model::{IndexVec, ModeId, Rational, RowId, index_vec};
use modecheck_planted::PlantedFault;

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
    pub fn pushes(self, rate: &Rational) -> bool {
        rate.is_positive() == (self == Self::Forward)
    }

    /// The point of a chain from which this leg is followed: its first forward, its last backward.
    pub fn end_of(self, leg: usize) -> usize {
        leg + usize::from(self == Self::Backward)
    }
}

/// A mode's effect on a tight row. Those of one mode form a linked list.
struct Contact {
    /// The row's position among the tight ones.
    position: usize,
    pushes: bool,
    next: Option<usize>,
}

pub(crate) struct Usability {
    /// The usable modes, in an order in which they become so.
    pub order: Vec<ModeId>,
    /// For each mode, how many rows that stay tight it pushes against.
    obstacles: IndexVec<ModeId, usize>,
    contacts: Vec<Contact>,
    first_contact: IndexVec<ModeId, Option<usize>>,
    /// For each tight row, the first usable mode that pulls away from it.
    loosener: Vec<Option<ModeId>>,
}

impl Usability {
    /// Only the `allowed` modes, which must be distinct, take part.
    pub fn new(
        geometry: &Geometry,
        tight: &[RowId],
        way: Way,
        allowed: impl IntoIterator<Item = ModeId>,
    ) -> Self {
        const FORBIDDEN: usize = usize::MAX;
        let is_ignored = way == Way::Backward && PlantedFault::NoBackwardUsability.is_on();
        let tight = if is_ignored { &[] } else { tight };
        let mut this = Self {
            order: allowed.into_iter().collect(),
            obstacles: index_vec![FORBIDDEN; geometry.mode_count()],
            contacts: Vec::new(),
            first_contact: index_vec![None; geometry.mode_count()],
            loosener: vec![None; tight.len()],
        };
        this.order.iter().for_each(|&mode| this.obstacles[mode] = 0);
        for (position, &row) in tight.iter().enumerate() {
            for (mode, rate) in geometry.rates(row) {
                if this.obstacles[*mode] != FORBIDDEN {
                    let next = this.first_contact[*mode].replace(this.contacts.len());
                    this.contacts.push(Contact {
                        position,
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
                if this.loosener[contact.position].is_some() {
                    continue;
                }
                this.loosener[contact.position] = Some(mode);
                for (freed, rate) in geometry.rates(tight[contact.position]) {
                    let left = &mut this.obstacles[*freed];
                    if way.pushes(rate) && !matches!(*left, 0 | FORBIDDEN) {
                        *left -= if PlantedFault::HastyUsability.is_on() {
                            *left
                        } else {
                            1
                        };
                        this.order.extend((*left == 0).then_some(*freed));
                    }
                }
            }
        }
        this
    }

    /// Forward usability, with every mode allowed.
    pub fn of_all(geometry: &Geometry, tight: &[RowId]) -> Self {
        Self::new(geometry, tight, Way::Forward, geometry.modes())
    }

    pub fn allows(&self, mode: ModeId) -> bool {
        self.obstacles[mode] == 0
    }

    /// The part of the order that it takes to make the `wanted` modes usable.
    pub fn leading_to(&self, wanted: impl IntoIterator<Item = ModeId>) -> Vec<ModeId> {
        let mut needed = index_vec![false; self.obstacles.len()];
        wanted.into_iter().for_each(|mode| needed[mode] = true);
        for &mode in self.order.iter().rev() {
            if needed[mode] {
                let own = contacts(&self.contacts, self.first_contact[mode]);
                let looseners =
                    own.filter_map(|it| self.loosener[it.position].filter(|_| it.pushes));
                looseners.for_each(|mode| needed[mode] = true);
            }
        }
        Vec::from_iter(self.order.iter().copied().filter(|&mode| needed[mode]))
    }
}

fn contacts(all: &[Contact], first: Option<usize>) -> impl Iterator<Item = &Contact> {
    std::iter::successors(first.map(|index| &all[index]), |contact| {
        contact.next.map(|index| &all[index])
    })
}
