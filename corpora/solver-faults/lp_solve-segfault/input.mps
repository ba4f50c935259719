NAME          lp FREE
ROWS
 N  obj
 L  r1
 G  r2
 L  r3
 G  r4
 L  r5
 L  r6
COLUMNS
    x1        obj       2
    x1        r4        1
    x1        r6        1
    x2        obj       1
    x2        r6        1
    x3        r3        -1
    x4        obj       0
    x5        obj       0
    x6        obj       0
RHS
    rhs       r3        1
    rhs       r6        -1
BOUNDS
ENDATA
