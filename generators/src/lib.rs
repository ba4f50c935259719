//! Seeded instance families with known answers.
