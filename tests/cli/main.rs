//! The `modecheck` binary, used as its users use it.

mod bad_input;
mod check;
mod commands;
mod comparing;
mod containment;
mod examples;
mod judging;
mod manual;
mod outside;
mod plots;
mod reports;
mod resuming;
mod scripts;
mod suites;
mod support;
mod why_not;
