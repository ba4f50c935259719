NAME          lp FREE
ROWS
 N  obj
 G  r1
 L  r2
 L  r3
 G  r4
 L  r5
COLUMNS
    x1        obj       1
    x1        r1        1
    x1        r3        2
    x1        r4        6
    x2        obj       1
    x2        r3        1
    x2        r4        3
    x3        r1        1
    x3        r3        1
    x3        r5        1
    x4        obj       -1
    x4        r3        -1
    x4        r4        -3
    x5        r2        1
    x5        r3        -1
    x5        r5        1
RHS
    rhs       r1        2
    rhs       r2        1
    rhs       r3        6
    rhs       r4        18
    rhs       r5        1
BOUNDS
ENDATA
