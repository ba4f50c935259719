//! Campaigns: many instances on many back ends, into a folder of CSV files.

pub(crate) mod cell;
pub(crate) mod meta;
pub(crate) mod row;
