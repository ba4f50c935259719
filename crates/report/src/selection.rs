//! Which back ends a report shows, in which order, and what it calls them.

use std::collections::{BTreeMap, BTreeSet};

use modecheck_harness::record::row::Status;
use modecheck_model::print::printable;

use crate::read::Results;
use crate::write::ReportError;

/// A campaign with the names that the report gives to it and to its back ends.
pub(super) struct Labelled {
    pub label: String,
    pub results: Results,
    /// In their order.
    pub backends: Vec<Named>,
}

pub(super) struct Named {
    /// As in the rows.
    pub name: String,
    pub label: String,
}

impl Labelled {
    /// The back ends are in the order of the campaign's command, with their descriptions' labels.
    pub fn new(label: String, results: Results) -> Self {
        let rows = results
            .rows
            .iter()
            .filter(|row| row.status != Status::Refused);
        let mut names = Vec::from_iter(BTreeSet::from_iter(rows.map(|row| &row.backend)));
        let listed = results.meta.as_ref().map_or(&[][..], |meta| &meta.backends);
        names.sort_by_key(|name| listed.iter().take_while(|it| it.name != **name).count());
        let named = |name: &String| {
            let label = results.backend(name).and_then(|it| it.label.clone());
            Named {
                label: label
                    .filter(|it| !it.trim().is_empty())
                    .unwrap_or(name.clone()),
                name: name.clone(),
            }
        };
        Self {
            label,
            backends: names.into_iter().map(named).collect(),
            results,
        }
    }

    /// What the report calls the back end of this name, unless it leaves that out.
    pub fn label_of(&self, name: &str) -> Option<&str> {
        let found = self.backends.iter().find(|it| it.name == name);
        found.map(|it| it.label.as_str())
    }

    /// The back ends that a word of the command line means: `NAME`, a label, or `CAMPAIGN/NAME`.
    fn meant_by(&self, word: &str) -> impl Iterator<Item = usize> {
        let bare = word.strip_prefix(&format!("{}/", self.label));
        let words = [Some(word), bare].into_iter().flatten();
        (0..self.backends.len()).filter(move |&index| {
            let Named { name, label } = &self.backends[index];
            words.clone().any(|word| word == name || word == label)
        })
    }

    fn keep_only(&mut self, words: &[String]) {
        let mut ranks = BTreeMap::new();
        for index in words.iter().flat_map(|word| self.meant_by(word)) {
            let rank = ranks.len();
            ranks
                .entry(self.backends[index].name.clone())
                .or_insert(rank);
        }
        self.backends.retain(|it| ranks.contains_key(&it.name));
        self.backends.sort_by_key(|it| ranks[&it.name]);
        self.results
            .rows
            .retain(|row| ranks.contains_key(&row.backend));
        // A disagreement in which nobody is shown wrong concerns all.
        self.results.disagreements.retain(|it| {
            let is_kept = it.wrong.split(' ').any(|name| ranks.contains_key(name));
            is_kept || it.wrong.is_empty() && !ranks.is_empty()
        });
    }

    /// Adds its name to a label that two back ends have.
    fn tell_labels_apart(&mut self) {
        let labels = Vec::from_iter(self.backends.iter().map(|it| it.label.clone()));
        for Named { name, label } in &mut self.backends {
            if label != name && labels.iter().filter(|it| *it == label).count() > 1 {
                *label = format!("{label} ({name})");
            }
        }
    }
}

/// Applies `--label` and `--only`. With no words in `only`, all back ends stay.
pub(super) fn select(
    campaigns: &mut [Labelled],
    only: &[String],
    labels: &[(String, String)],
) -> Result<(), ReportError> {
    let check = |campaigns: &[Labelled], word: &String| {
        if campaigns
            .iter()
            .any(|it| it.meant_by(word).next().is_some())
        {
            return Ok(());
        }
        let all = campaigns.iter().flat_map(|it| &it.backends);
        let known = Vec::from_iter(BTreeSet::from_iter(all.map(|it| printable(&it.name))));
        let (name, known) = (word.clone(), known.join(", "));
        Err(ReportError::UnknownBackend { name, known })
    };
    labels
        .iter()
        .try_for_each(|(word, _)| check(campaigns, word))?;
    for campaign in &mut *campaigns {
        // All are looked up first, so that two back ends can swap their names.
        let meant = |(word, label): &'_ (String, String)| {
            Vec::from_iter(campaign.meant_by(word).map(|index| (index, label.clone())))
        };
        for (index, label) in Vec::from_iter(labels.iter().flat_map(meant)) {
            campaign.backends[index].label = label;
        }
    }
    only.iter().try_for_each(|word| check(campaigns, word))?;
    for campaign in campaigns {
        if !only.is_empty() {
            campaign.keep_only(only);
        }
        campaign.tell_labels_apart();
    }
    Ok(())
}
