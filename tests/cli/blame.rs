//! What a floating-point solver is blamed for.
