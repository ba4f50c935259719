//! The constructions of the paper, to the letter.
