//! The parts of a model, which are its components and the modes outside them. A picture knows a mode
//! by its *label*: its bare name, which modes of several components may share.

use std::collections::HashMap;

use modecheck_model::plant::modes_by_component;
use modecheck_model::{Model, Rational, Vector};

use super::axes::Axis;

/// The label of a path that is not the work of one part.
pub(super) const SHARED: usize = usize::MAX;

pub(super) struct Parts<'a> {
    model: &'a Model,
    /// The schedule's joint modes.
    joints: &'a [Vec<usize>],
    /// The modes of each part.
    modes: Vec<Vec<usize>>,
    /// The label of each mode.
    labels: Vec<usize>,
    /// The name of each label.
    pub names: Vec<&'a str>,
}

impl<'a> Parts<'a> {
    pub fn new(model: &'a Model, joints: &'a [Vec<usize>]) -> Self {
        let (mut names, mut known) = (Vec::new(), HashMap::new());
        let labels = model.modes.iter().map(|mode| {
            *known.entry(&mode.name).or_insert_with(|| {
                names.push(mode.name.as_str());
                names.len() - 1
            })
        });
        Self {
            model,
            joints,
            modes: modes_by_component(model),
            labels: labels.collect(),
            names,
        }
    }

    pub fn count(&self) -> usize {
        self.modes.len()
    }

    pub fn name(&self, part: usize) -> &str {
        self.model.components.get(part).map_or("mode", |it| it)
    }

    /// The part that alone moves these axes, if there is one.
    pub fn owner(&self, axes: [Axis; 2]) -> Option<usize> {
        let vars = || axes.into_iter().filter(|&axis| axis != Axis::Time);
        let moves = |&mode: &usize| vars().any(|axis| !axis.rate(self.model, mode).is_zero());
        let mut movers = (0..self.count()).filter(|&part| self.modes[part].iter().any(moves));
        match (movers.next(), movers.next()) {
            _ if self.model.components.is_empty() => Some(0),
            (only, None) => only,
            _ => None,
        }
    }

    /// The modes of the part that alone moves these axes, each with its label.
    pub fn own_modes(&self, axes: [Axis; 2]) -> impl Iterator<Item = (usize, usize)> {
        let modes = self.owner(axes).into_iter().flat_map(|it| &self.modes[it]);
        modes.map(|&mode| (mode, self.labels[mode]))
    }

    /// From the times of joint modes, those of the labels of one part.
    pub fn times_of(&self, part: Option<usize>, times: &Vector) -> Vector {
        let label = |joint: usize| part.map_or(SHARED, |it| self.labels[self.joints[joint][it]]);
        let times = times.into_iter();
        times.map(|(it, time)| (label(*it), time.clone())).collect()
    }

    /// The same, summed over all parts.
    pub fn times_of_all(&self, times: &Vector) -> Vector {
        let mut totals = Vec::new();
        for (joint, time) in times {
            let mut labels = Vec::from_iter(self.joints[*joint].iter().map(|&it| self.labels[it]));
            labels.sort_unstable();
            let alike = labels.chunk_by(|a, b| a == b);
            totals.extend(alike.map(|it| (it[0], time * Rational::from(it.len()))));
        }
        totals.into()
    }
}

/// At most `most` of the items, evenly spread from the first to the last.
pub(super) fn spread<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    match items.len() <= most {
        true => items.to_vec(),
        false => Vec::from_iter((0..most).map(|it| items[it * (items.len() - 1) / (most - 1)])),
    }
}
