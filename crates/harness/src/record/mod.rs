//! What is stored of a run and of a campaign, as data. Reports read the same types.

pub mod cause;
pub mod cell;
pub mod lp_answer;
pub mod meta;
pub mod progress;
pub mod result;
pub mod row;
pub mod shard;
