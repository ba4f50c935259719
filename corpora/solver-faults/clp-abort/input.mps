NAME          lp FREE
ROWS
 N  obj
 G  r1
 G  r2
 G  r3
COLUMNS
    x1        r2        1
    x1        r3        -1
    x2        r3        1
RHS
    rhs       r1        1
    rhs       r2        39199799.9
    rhs       r3        1
RANGES
    range     r2        0.1
BOUNDS
 LO bounds    x1        -1
ENDATA
