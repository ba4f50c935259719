//! This shard's part of the plan, and what an earlier start has done of it.

use std::collections::HashMap;

use super::error::CampaignError;
use super::folder::Folder;
use super::plan::Entry;
use super::row::{Row, Status};
use super::settings::Settings;
use super::store::Store;
use crate::harness::Runner;
use crate::harness::judge::Opinion;
use crate::harness::task::Profile;

/// The `NAME` in the rows of a model that cannot be read.
pub(super) const UNREADABLE_CHECK: &str = "1";

/// For each instance, the runs that are on disk.
pub(super) type Past = HashMap<String, Vec<Opinion>>;

/// What a lane takes at a time: one check, or a model that has not been read yet.
pub(super) struct Unit<'a> {
    pub entry: &'a Entry,
    pub hash: String,
    pub profile: Option<Profile>,
}

/// This shard's units. A model with one check falls to a shard by its path, so that no other shard
/// has to read or generate it.
pub(super) fn units<'a>(
    entries: &'a [Entry],
    settings: &Settings,
) -> Result<Vec<Unit<'a>>, CampaignError> {
    let is_ours = |name: &str| settings.shard.is_none_or(|shard| shard.holds(name));
    let mut runner = Runner::start(settings.limits, settings.depth)?;
    let mut units = Vec::new();
    for entry in entries {
        let mut profiles = Vec::new();
        if entry.source.may_hold_several_checks()
            && let Ok(all) = runner.survey(&entry.source)?
        {
            let ours = |profile: &Profile| is_ours(&format!("{}:{}", entry.name, profile.name));
            profiles.extend(all.into_iter().filter(ours).map(Some));
        } else if is_ours(&entry.name) {
            profiles.push(None);
        }
        if !profiles.is_empty() {
            let hash = entry.hash();
            units.extend(profiles.into_iter().map(|profile| Unit {
                entry,
                hash: hash.clone(),
                profile,
            }));
        }
    }
    Ok(units)
}

/// Opens the folder's tables, provided that every row in them is about one of these units.
pub(super) fn resume(
    folder: &Folder,
    units: &[Unit],
    may_skip: bool,
) -> Result<(Store, Past), CampaignError> {
    let check_of = |unit: &'_ Unit| unit.profile.as_ref().map(|profile| profile.name.clone());
    let hashes = units
        .iter()
        .map(|unit| ((&*unit.entry.name, check_of(unit)), &unit.hash));
    let hashes = HashMap::<_, _>::from_iter(hashes);
    let hash_of = |instance: &str| {
        // Both a path and a check's name may hold colons.
        instance.rmatch_indices(':').find_map(|(colon, _)| {
            let (path, check) = (&instance[..colon], &instance[colon + 1..]);
            let hash = hashes.get(&(path, Some(check.to_owned())));
            hash.or_else(|| hashes.get(&(path, None))).copied().cloned()
        })
    };
    let mut past = Past::new();
    let mut objection = None;
    let store = Store::open(folder, |row: Row| {
        let why = match hash_of(&row.instance) {
            None => "is not in this one",
            Some(hash) if hash != row.model_hash => "has changed",
            Some(_) if row.status == Status::Skipped && !may_skip => "was skipped",
            Some(_) => {
                let opinion = Opinion::from(&row);
                return past.entry(row.instance).or_default().push(opinion);
            }
        };
        objection.get_or_insert_with(|| format!("its instance `{}` {why}", row.instance));
    })?;
    objection.map_or(Ok((store, past)), |why| Err(folder.stale(why)))
}
