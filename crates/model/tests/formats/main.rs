//! The file formats, through their public functions.

mod examples;
