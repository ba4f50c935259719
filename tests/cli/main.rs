//! The `modecheck` binary, used as its users use it.

mod bad_input;
mod check;
mod commands;
mod containment;
mod examples;
mod judging;
mod outside;
mod resuming;
mod scripts;
mod comparing;
mod plots;
mod reports;
mod why_not;
mod suites;
mod support;
