//! One interface to exact and floating-point linear programming.
