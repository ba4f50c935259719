//! LTL model checking for constant-rate multi-mode systems.
