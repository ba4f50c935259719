//! The SMT-LIB export of modecheck.
