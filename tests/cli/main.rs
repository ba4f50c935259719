//! The `modecheck` binary, used as its users use it.

mod bad_input;
mod blame;
mod check;
mod commands;
mod comparing;
mod containment;
mod examples;
mod hunting;
mod judging;
mod manual;
mod nets;
mod optima;
mod outside;
mod plots;
mod programs;
mod regressions;
mod reports;
mod resuming;
mod scripts;
mod shrinking;
mod stored;
mod suites;
mod support;
mod why_not;
